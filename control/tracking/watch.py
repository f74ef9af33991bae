"""The slow conditions, looked at ten times a second: speed, lean and depth."""

import math
from collections import deque

from ...job.design import PileSpec
from ...job.records import AlarmCode
from ..guarding.signals import Switch
from .odometer import STILL_RPM
from .rotation import PULSE_TURNS, Beat

PERIOD_S = 0.0995  # not a multiple of usual sample periods, so rounding cannot shift a look
DEADBAND = 0.9
STOPPED_S = 0.35


class Watch:
    def __init__(self, spec: PileSpec) -> None:
        criteria = spec.criteria
        self.rpm = math.nan
        self.turning = self.loaded = False
        self._most_rpm = criteria.over_speed_rpm
        self._most_deg = criteria.max_tilt_deg or criteria.tilt_alarm_deg
        self._deepest_m = (spec.row.depth_m or math.inf) + criteria.depth_tolerance_mm / 1000
        self._counts: deque[tuple[float, float, int]] = deque(maxlen=5)  # time, turns, look
        self._looks = 0
        self._stirred = False  # a switch is on, or timing
        self._depths_m: deque[float] = deque(maxlen=5)
        self._beat = Beat(STOPPED_S)
        self._tilts_deg: deque[float] = deque(maxlen=10)
        self._switches: dict[AlarmCode, Switch] = {
            "over_speed": Switch(1, 1),
            "tilt": Switch(1, 1),
            "too_deep": Switch(0, 1),
        }

    @property
    def tilt_deg(self) -> float | None:
        """Over the last second, since a rig shakes."""
        known = sorted(tilt for tilt in self._tilts_deg if tilt == tilt)
        return known[len(known) // 2] if known else None

    def look(
        self, time_s: float, turns: float, depth_m: float, tilt_deg: float, loaded: bool
    ) -> list[tuple[AlarmCode, bool]]:
        """The conditions that have just begun or ended."""
        self.loaded = loaded
        self._tilts_deg.append(tilt_deg := abs(tilt_deg))
        self._depths_m.append(depth_m)
        self.rpm, least_rpm = self._speed_rpm(time_s, turns)
        if math.isnan(self.rpm):
            # With nothing to count turns, torque on the shaft is the best sign of turning.
            self.turning = loaded and not abs(depth_m - self._depths_m[0]) < 0.001
        else:
            self.turning = abs(self.rpm) > STILL_RPM
        fast, deep = loaded and least_rpm > self._most_rpm, depth_m > self._deepest_m
        leaning = tilt_deg > self._most_deg
        if not (fast or leaning or deep or self._stirred):
            return []
        tests = (
            (fast, self.rpm < self._most_rpm * DEADBAND),
            (leaning, tilt_deg < self._most_deg * DEADBAND),
            (deep, depth_m < self._deepest_m - 0.05),
        )
        flipped = [
            (code, switch.active)
            for (code, switch), (on, off) in zip(self._switches.items(), tests, strict=True)
            if switch.flips(time_s, on, off)
        ]
        self._stirred = fast or leaning or deep or any(s.active for s in self._switches.values())
        return flipped

    def _speed_rpm(self, time_s: float, turns: float) -> tuple[float, float]:
        """From count to count; and the least that it can be, since a pulse is seen a look late."""
        if math.isnan(time_s + turns):
            return math.nan, math.nan
        self._looks += 1
        if time_s > self._beat.due_s:
            self._counts.clear()
        self._beat.hear(time_s, turns)
        if not self._counts or turns != self._counts[-1][1]:
            self._counts.append((time_s, turns, self._looks))
        (from_s, from_turns, first), (to_s, to_turns, last) = self._counts[0], self._counts[-1]
        rpm = 60 * (to_turns - from_turns) / (to_s - from_s) if to_s > from_s else 0.0
        looks, pulses = last - first, len(self._counts) - 1
        coarse = looks > pulses and to_turns - from_turns >= PULSE_TURNS * pulses
        return rpm, rpm * looks / (looks + 1) if coarse else rpm
