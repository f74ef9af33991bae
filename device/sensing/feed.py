"""One sensor's raw readings made into values: checked, unwrapped, scaled and kept continuous."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ...i18n import Msg, msg
from ..samples import COUNTERS
from ..wire.decoding import Columns, Source
from .continuity import Continuity, Unwrapper
from .sensor import Sensor

_ANY = (-sys.float_info.max, sys.float_info.max)


@dataclass(frozen=True)
class Fault:
    code: Literal["sensor_fault", "relay_fault", "port_lost"]
    source: str  # a channel or a port
    active: bool
    detail: Msg
    torque: bool = False  # torque is unknown while it lasts


class Feed:
    def __init__(
        self,
        sensor: Sensor,
        stale_s: float,
        torque_channels: tuple[str, ...],
        on_values: Callable[["Feed", Columns, float], None],
        on_fault: Callable[[Fault], None],
    ) -> None:
        self.sensor = sensor
        self.stale_s = sensor.stale_s or stale_s
        self.carries_torque = any(name in sensor.names for name in torque_channels)
        self.source = Source()  # its link puts the decoder or poller here
        self.rows = 0
        self.read_at = self.heard_at = -math.inf  # its last reading, and last byte
        self.lost: Msg | None = None  # why its port is closed
        self.faults: dict[str, Msg] = {}
        self._torque_channels = torque_channels
        self._on_values, self._on_fault = on_values, on_fault
        channels = {name: sensor.channel(name) for name in sensor.names}
        self._valid: dict[str, tuple[float, float]] = {
            name: channel.valid or _ANY for name, channel in channels.items()
        }
        self._limited = {name: span for name, span in self._valid.items() if span != _ANY}
        self._scaled = {
            name: (channel.scale, channel.offset)
            for name, channel in channels.items()
            if (channel.scale, channel.offset) != (1, 0)
        }
        self._unwrappers: dict[str, Unwrapper] = {
            name: Unwrapper(channel.wrap)
            for name, channel in channels.items()
            if channel.wrap and name in COUNTERS
        }
        self._continuity = Continuity(sensor.names)
        self._reopened = self._new_pile = False

    def reopened(self) -> None:
        """The device is back after being out of reach, and may have restarted."""
        self.lost, self._reopened = None, self.rows > 0

    def new_pile(self) -> None:
        self._new_pile = True  # acted on by the port's own thread

    def take(self, columns: Columns, now_s: float) -> None:
        if not self.faults and self._all_valid(columns):
            self._deliver(columns, now_s)
            return
        # A fault takes its place between the rows, so that splitting the reads changes nothing.
        start, count = 0, len(next(iter(columns.values())))
        for i in range(count):
            for name, (low, high) in self._valid.items():
                raw = columns[name][i]
                invalid = raw < low or raw > high
                if invalid != (name in self.faults) and not math.isnan(raw):
                    if i > start:
                        self._deliver({key: raws[start:i] for key, raws in columns.items()}, now_s)
                    start = i
                    self._report(name, raw, invalid)
                if invalid:
                    columns[name][i] = math.nan
        self._deliver({key: raws[start:] for key, raws in columns.items()}, now_s)

    def trouble(self, now_s: float) -> Msg | None:
        """The likely reason why it has no good reading."""
        if self.lost:
            return self.lost
        if now_s - self.read_at <= self.stale_s:
            return next(iter(self.faults.copy().values()), None)
        port = self.sensor.port
        if now_s - self.heard_at > max(self.stale_s, 2):
            return msg(
                "{port} is open but silent. Check the sensor's power and cable; "
                "after the computer has slept, plug the adapter in again.",
                port=port,
            )
        cause = self.source.problem if self.source.problem_at > self.read_at else None
        return msg(
            "{port}: {cause}",
            port=port,
            cause=cause or msg("Readings have stopped. Check the sensor's power and cable."),
        )

    def _all_valid(self, columns: Columns) -> bool:
        for name, (low, high) in self._limited.items():
            if min(columns[name]) < low or max(columns[name]) > high:
                return False
        return math.isfinite(sum(map(sum, columns.values())))

    def _report(self, name: str, raw: float, invalid: bool) -> None:
        if not invalid:
            detail = self.faults.pop(name)
        elif math.isinf(raw):
            detail = self.faults[name] = msg(
                "{name}: the sensor is saturated or reports a fault. Check it and its range.",
                name=name,
            )
        else:
            detail = self.faults[name] = msg(
                "{name} reads {raw:g}, outside {low:g} to {high:g}. "
                "Look for a broken wire, a short circuit or an overloaded sensor.",
                name=name,
                raw=raw,
                low=self._valid[name][0],
                high=self._valid[name][1],
            )
        self._on_fault(Fault("sensor_fault", name, invalid, detail, name in self._torque_channels))

    def _deliver(self, columns: Columns, now_s: float) -> None:
        if self._new_pile:
            self._new_pile = False
            self._continuity.new_pile()
            if "depth_m" in self._unwrappers:
                self._unwrappers["depth_m"].added = 0
        for name, unwrap in self._unwrappers.items():
            columns[name] = unwrap(columns[name])
        for name, (scale, offset) in self._scaled.items():
            columns[name] = [raw * scale + offset for raw in columns[name]]
        if self.sensor.unsigned_rpm:
            columns["rpm"] = list(map(math.copysign, columns["rpm"], columns["torque_nm"]))
        silence_s = now_s - self.read_at if self.rows else 0
        outage = self._reopened or silence_s > self.stale_s
        self._continuity.mend(columns, silence_s if outage else 0, self._reopened)
        self._reopened, self.read_at = False, now_s
        self.rows += len(next(iter(columns.values())))
        self._on_values(self, columns, now_s)
