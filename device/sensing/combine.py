"""Several sensors at their own rates made into one stream, with a row for each torque reading."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from operator import sub

import numpy as np

from ..rigfile.calibration import Calibration, check_gear
from ..rigfile.config import RigFile
from ..samples import CHANNELS, FIX_NAMES, Block, known, stacked
from ..wire.decoding import Columns
from .feed import Feed
from .timing import Timing


@dataclass(frozen=True)
class Fix:
    """Where the GNSS antenna is. Only a fixed RTK solution may judge a pile's position."""

    lat_deg: float
    lon_deg: float
    height_m: float | None  # above the receiver's geoid
    fixed: bool
    sigma_m: float | None  # horizontal


class Merger:
    def __init__(
        self, config: RigFile, on_block: Callable[[Block], None], on_trip: Callable[[], None]
    ) -> None:
        self.names = tuple(n for n in CHANNELS if n in config.channels | {"time_s", "torque_nm"})
        self.offset_nm = 0.0
        self.trip_nm = math.inf
        self.timing = Timing(config.rig.stale_s)
        self._config, self._on_block, self._on_trip = config, on_block, on_trip
        self._lead_channel = config.torque_channels[0]
        self._latest: dict[str, tuple[float, float]] = {}  # a value, and when it goes stale
        self.set_gear(next(iter(config.gears), None))

    def set_gear(self, gear: str | None) -> None:
        check_gear(self._config, gear)
        by_pressure = self._config.torque_source == "pressure"
        self._calibration = Calibration(self._config, gear) if by_pressure else None
        self.gear = gear

    def latest(self, name: str, now_s: float) -> float:
        """NaN when stale."""
        value, until_s = self._latest.get(name, (math.nan, 0))
        return value if now_s <= until_s else math.nan

    def forget(self, feed: Feed) -> None:
        for name in feed.sensor.names or FIX_NAMES:
            self._latest.pop(name, None)

    def fix(self, now_s: float) -> Fix | None:
        lat, lon, height, fixed, sigma = (self.latest(name, now_s) for name in FIX_NAMES)
        if math.isnan(lat + lon):
            return None
        return Fix(lat, lon, known(height), fixed == 1, known(sigma))

    def take(self, feed: Feed, columns: Columns, now_s: float) -> None:
        if self._lead_channel in columns:
            self._emit(columns, now_s)
        else:
            columns.pop("time_s", None)  # only the torque sensor's clock times the samples
        until_s = now_s + feed.stale_s
        self._latest.update({name: (values[-1], until_s) for name, values in columns.items()})

    def _emit(self, own: Columns, now_s: float) -> None:
        count = len(own[self._lead_channel])
        if self._calibration:
            across_bar = own["feed_bar"]
            if "return_bar" in self.names:
                back_bar = own.get("return_bar") or [self.latest("return_bar", now_s)] * count
                across_bar = list(map(sub, across_bar, back_bar))
            own["torque_nm"] = self._calibration.torque_nm(across_bar)
        if offset_nm := self.offset_nm:
            own["torque_nm"] = [torque_nm - offset_nm for torque_nm in own["torque_nm"]]
        if max(map(abs, own["torque_nm"])) >= self.trip_nm:
            self._on_trip()
        own["time_s"] = self.timing.stamp(own.get("time_s"), count, now_s)
        columns = [own.get(name) or [self.latest(name, now_s)] * count for name in self.names]
        values = stacked(*columns).T
        if not math.isfinite(sum(own["torque_nm"]) + sum(own["time_s"])):
            values = values[np.isfinite(values[:, :2]).all(axis=1)]
        if len(values):
            self._on_block(Block(self.names, values))
