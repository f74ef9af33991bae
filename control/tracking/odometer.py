"""Turns and tip depth at each sample, from whichever channels the rig has."""

import math
from typing import Literal

from ...device.samples import Block
from .gauge import QUIET_M, SLACK_M, Gauge
from .head import Head
from .rotation import MOVED_TURNS
from .stalls import BITE_M

STILL_RPM = 0.5
BACK_TURNS = 1.0  # a counter that is further back after an interruption has restarted
# In a fast stream the sensor is judged afresh only this often, or when it has moved this far.
PLACE_S, CREEP_M = 0.0995, 0.005


class Odometer:
    def __init__(self, pitch_m: float, loaded_nm: float, longest_step_s: float = 5) -> None:
        self.source: Literal["sensor", "inferred", "unknown"] = "unknown"
        self.ran_on = False  # the turn counter kept its count through the last interruption
        self.stuck = self.was_stuck = False  # the count stands while the pile goes down
        self.gauge, self.head = Gauge(pitch_m), Head(pitch_m, loaded_nm)
        self._pitch_m, self._loaded_nm, self._longest_step_s = pitch_m, loaded_nm, longest_step_s
        self._time_s = self._last_turns = self._turns_zero = math.nan
        self._turns_shift, self._resumed = 0.0, False
        self._count_turns = self._depth_m = self._reading_m = self._due_s = math.nan
        self._uncounted_m, self._plain = 0.0, True

    def ground(self) -> None:
        """The tip is at the ground."""
        self._turns_zero = self._due_s = math.nan
        self.head.ground()

    def regrip(self) -> None:
        """The head is leaving the pile: hold the depth until it turns under load again."""
        self.head.on_pile, self._due_s = False, math.nan

    def resume(self) -> None:
        """After a restart the turn counter may start anywhere."""
        self._resumed, self.ran_on = True, False
        self._time_s = self._count_turns = self._due_s = math.nan
        self.gauge.resume()

    def read(self, block: Block) -> tuple[list[float], list[float]]:
        """Turns, and depths. If the `source` is a sensor, each depth has yet to be `placed`."""
        turns = self._counted(block) if "turns" in block else self._integrated(block)
        if "depth_m" in block or "travel_m" in block:
            self.source, self.head.absolute = "sensor", "depth_m" in block
            return turns, block["depth_m" if self.head.absolute else "travel_m"].tolist()
        if math.isnan(self._turns_zero):
            self._turns_zero = next((n for n in turns if n == n), math.nan)
        if not math.isnan(self._turns_zero):
            self.source = "inferred"
        return turns, [(n - self._turns_zero) * self._pitch_m for n in turns]

    def placed(self, reading_m: float, time_s: float, turns: float, torque_nm: float) -> float:
        """The tip's depth at one reading of the sensor."""
        since_m = reading_m - self._reading_m
        if time_s < self._due_s and -CREEP_M < since_m < CREEP_M:
            return self._depth_m + since_m if self._plain else self._depth_m
        gauge, head, torque_nm = self.gauge, self.head, abs(torque_nm)
        loaded = torque_nm >= head.loaded_nm
        head_m = gauge.read(reading_m, time_s, turns, loaded)
        depth_m = head.depth_m(head_m, turns, torque_nm, gauge.blur_m)
        self._due_s, self._reading_m = time_s + PLACE_S, reading_m
        self._plain = head.on_pile and gauge.blur_m == QUIET_M
        gain_m = depth_m - self._depth_m
        if depth_m == depth_m:
            self._depth_m = depth_m
        if not -MOVED_TURNS <= turns - self._count_turns <= 0:
            self._count_turns, self._uncounted_m, self.stuck = turns, 0.0, False
        elif loaded and depth_m > BITE_M and gain_m == gain_m:
            self._uncounted_m += gain_m
            between_m = self._pitch_m * (1 + 2 * head.pulse_turns)
            if self._uncounted_m > between_m + SLACK_M + 2 * gauge.blur_m:
                self.stuck = self.was_stuck = True
        return depth_m

    def _counted(self, block: Block) -> list[float]:
        turns: list[float] = block["turns"].tolist()
        if self._resumed:
            first = next((n for n in turns if n == n), None)
            if first is None:
                return turns
            step = first + self._turns_shift - self._last_turns
            self._resumed, self.ran_on = False, step >= -BACK_TURNS and abs(step) <= abs(first)
            if not (self.ran_on or math.isnan(step)):
                self._turns_shift -= step
        if self._turns_shift:
            turns = [n + self._turns_shift for n in turns]
        for last in reversed(turns):
            if last == last:
                self._last_turns = last
                break
        return turns

    def _integrated(self, block: Block) -> list[float]:
        if "rpm" not in block or "time_s" not in block:
            return [math.nan] * len(block)
        turns = []
        total = 0.0 if math.isnan(self._last_turns) else self._last_turns
        columns = (block[name].tolist() for name in ("time_s", "rpm", "torque_nm"))
        for time_s, rpm, torque_nm in zip(*columns, strict=True):
            step_s, self._time_s = time_s - self._time_s, time_s
            if abs(rpm) > STILL_RPM and step_s > 0:
                # Many speed sensors give no sign, but the torque's shows the direction.
                signed_rpm = -abs(rpm) if torque_nm < -self._loaded_nm else rpm
                total += signed_rpm / 60 * min(step_s, self._longest_step_s)
            turns.append(total if rpm == rpm else math.nan)
        self._last_turns = total
        return turns
