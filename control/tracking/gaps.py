"""Finds where a log lacks data while the pile moved."""

import math
from typing import NamedTuple

from .gauge import SLACK_M
from .rotation import MOVED_TURNS, Beat

LATE = 5.0  # times the usual interval: a coarse logger is not a broken one
MOVED_M = 0.01
ROW_TURNS = 0.05  # the most that a row's own turning may be taken for no gap
LEAST_LEAP_M = 0.05
LEAP_M = 0.3  # no log may skip more new ground than this
TURNING_S = 0.25
LEARNING = 0.1


class Gap(NamedTuple):
    row: int  # the first after it
    length_s: float


class Gaps:
    def __init__(self, stale_s: float) -> None:
        self.count = 0
        self._stale_s = stale_s
        self._time_s = self._turns = self._depth_m = self._deepest_m = math.nan
        self._usual_s = self._usual_m = math.nan
        self._row_turns = 0.0
        self._beat = Beat(TURNING_S)
        self._broken = self._resumed = False

    def resume(self) -> None:
        self._broken = self._resumed = True

    def find(
        self,
        times_s: list[float],
        torques_nm: list[float],
        turns: list[float],
        depths_m: list[float],
        ran_on: bool,
    ) -> list[Gap]:
        """Every break in the log. Only those over which the pile moved add to `count`.

        `ran_on`: the turn counter kept its count while the recorder was away.
        """
        # In this and the other loops over rows, 0.0 beside a float is much quicker than 0.
        found = []
        last_s, last_turns, last_m = self._time_s, self._turns, self._depth_m
        usual_s, usual_m, deepest_m = self._usual_s, self._usual_m, self._deepest_m
        row_turns, beat, stale_s = self._row_turns, self._beat, self._stale_s
        rows = zip(times_s, torques_nm, turns, depths_m, strict=True)
        for row, (time_s, torque_nm, turn, depth_m) in enumerate(rows):
            if torque_nm != torque_nm:
                self._broken = True
                continue
            step_s, step_m = time_s - last_s, abs(depth_m - last_m)
            late_s, new_m = LATE * usual_s, depth_m - deepest_m
            leap = new_m > LEAST_LEAP_M and (new_m > LEAP_M or new_m > LATE * usual_m)
            if (step_s > stale_s and step_s > late_s) or leap or self._broken:
                # A logger that writes a row per step of depth is silent while the pile rests.
                by_depth = not self._broken and MOVED_M < 2.5 * usual_m > step_m
                # A device that restarted shows no movement, but no pile stops dead.
                hidden = not (self._resumed and ran_on) and last_s <= beat.due_s
                moved = hidden or _moved(abs(turn - last_turns) - min(row_turns, ROW_TURNS), step_m)
                if leap or (moved and not by_depth):
                    self.count += 1
                found.append(Gap(row, step_s))
                self._broken = self._resumed = False
            elif step_m > 0.0:
                usual_m = usual_m + LEARNING * (step_m - usual_m) if usual_m > 0.0 else step_m
            if step_s > 0.0:  # a coarse clock repeats itself; one outage must not become the habit
                held_s = late_s if step_s > late_s else step_s
                usual_s = usual_s + LEARNING * (held_s - usual_s) if usual_s > 0.0 else step_s
            if not beat.low_turns <= turn <= beat.high_turns:
                beat.hear(time_s, turn)
            row_turns = turn - last_turns if turn > last_turns else 0.0
            last_s, last_turns, last_m = time_s, turn, depth_m
            if depth_m == depth_m and not depth_m <= deepest_m:
                deepest_m = depth_m
        self._time_s, self._turns, self._depth_m = last_s, last_turns, last_m
        self._usual_s, self._usual_m, self._deepest_m = usual_s, usual_m, deepest_m
        self._row_turns = row_turns
        return found

    @property
    def open(self) -> bool:
        """The last rows had no torque."""
        return self._broken


def _moved(turns: float, depth_m: float) -> bool:
    if math.isnan(turns):
        return not depth_m <= MOVED_M
    return turns > MOVED_TURNS or depth_m > SLACK_M  # with the count still, less is noise
