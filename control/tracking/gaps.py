"""Finds where a log lacks data while the pile moved."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from ...device.samples import Floats
from .gauge import SLACK_M
from .rotation import MOVED_TURNS, Beat

LATE = 5.0  # times the usual interval: a coarse logger is not a broken one
MOVED_M = 0.01
ROW_TURNS = 0.05  # the most that a row's own turning may be taken for no gap
LEAST_LEAP_M = 0.05
LEAP_M = 0.3  # no log may skip more new ground than this
TURNING_S = 0.25
LEARNING = 0.1
MEMORY = 200  # steps: older ones would count for under a billionth
TIME, TURNS, DEPTH = range(3)


class Gap(NamedTuple):
    row: int  # the first after it
    length_s: float


class _Usual:
    """The running mean of the steps forward, worked out only when it is asked for."""

    def __init__(self, most: float = math.inf) -> None:
        self._most = most  # times the mean, that one step may count for
        self._mean = math.nan
        self._steps: deque[float] = deque(maxlen=MEMORY)

    def add(self, steps: Floats) -> None:
        self._steps.extend(steps[steps > 0][-MEMORY:].tolist())

    def mean(self) -> float:
        while self._steps:
            step, mean = min(self._steps.popleft(), self._most * self._mean), self._mean
            self._mean = mean + LEARNING * (step - mean) if mean > 0 else step
        return self._mean


class Gaps:
    def __init__(self, stale_s: float) -> None:
        self.count = 0
        self._stale_s = stale_s
        self._last = np.full((3, 1), math.nan)
        self._deepest_m = math.nan
        self._usual_s, self._usual_m = _Usual(LATE), _Usual()  # an outage must not become the habit
        self._row_turns = 0.0
        self._beat = Beat(TURNING_S)
        self._broken = self._resumed = False

    def resume(self) -> None:
        self._broken = self._resumed = True

    def find(self, torques_nm: Floats, places: Floats, ran_on: bool) -> list[Gap]:
        """Every break in the log. Only those over which the pile moved add to `count`.

        `places`: the times, the turns and the depths.
        `ran_on`: the turn counter kept its count while the recorder was away.
        """
        missing = np.concatenate(([self._broken], np.isnan(torques_nm)))
        (rows,) = (~missing[1:]).nonzero()
        read = np.concatenate((self._last, places.take(rows, axis=1)), axis=1)
        steps, broken = read[:, 1:] - read[:, :-1], missing[rows]
        deepest_m = np.fmax(np.fmax.accumulate(read[DEPTH]), self._deepest_m)
        news_m = read[DEPTH, 1:] - deepest_m[:-1]
        (doubtful,) = (broken | (steps[TIME] > self._stale_s) | (news_m > LEAST_LEAP_M)).nonzero()
        found, learnt = [], 0
        for n in doubtful.tolist():
            self._learn(read[:, learnt : n + 1], steps[:, learnt:n])
            learnt, usual_m, new_m = n, self._usual_m.mean(), news_m[n]
            step_s, turned, step_m = np.abs(steps[:, n]).tolist()
            leap = new_m > LEAST_LEAP_M and (new_m > LEAP_M or new_m > LATE * usual_m)
            late = step_s > self._stale_s and step_s > LATE * self._usual_s.mean()
            if late or leap or broken[n]:
                # A logger that writes a row per step of depth is silent while the pile rests.
                by_depth = not broken[n] and MOVED_M < 2.5 * usual_m > step_m
                # A device that restarted shows no movement, but no pile stops dead.
                hidden = not (self._resumed and ran_on) and read[TIME, n] <= self._beat.due_s
                moved = hidden or _moved(turned - min(self._row_turns, ROW_TURNS), step_m)
                if leap or (moved and not by_depth):
                    self.count += 1
                found.append(Gap(rows.item(n), step_s))
                self._resumed, steps[DEPTH, n] = False, 0.0  # that was no usual step
        self._learn(read[:, learnt:], steps[:, learnt:])
        self._last, self._deepest_m, self._broken = read[:, -1:], deepest_m[-1], missing.item(-1)
        return found

    def _learn(self, read: Floats, steps: Floats) -> None:
        """From some rows, and the steps between them."""
        if steps.size:
            self._usual_s.add(steps[TIME])
            self._usual_m.add(np.abs(steps[DEPTH]))
            self._row_turns = max(0.0, steps.item(TURNS, -1))
            self._beat.follow(read[TIME, 1:], read[TURNS, 1:])

    @property
    def open(self) -> bool:
        """The last rows had no torque."""
        return self._broken


def _moved(turns: float, depth_m: float) -> bool:
    if math.isnan(turns):
        return not depth_m <= MOVED_M
    return turns > MOVED_TURNS or depth_m > SLACK_M  # with the count still, less is noise
