"""Gathers the samples of forward turning into short steps, in which noise has averaged out."""

import copy
import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from operator import mul, sub
from statistics import median
from typing import NamedTuple

STEP_TURNS = 1 / 16
STEP_M = 0.02  # ends a step whatever the count says
SHORT = 1e-6  # of a step's end: more than rounding can shift it
LEAST_WEIGHT = 1e-9  # for rows that a coarse clock shows as no turning at all


class Step(NamedTuple):
    """About STEP_TURNS of forward turning; more, if the rows or the pulses are further apart."""

    turns: float
    depth_m: float  # the median; NaN if it was never read
    torque_nm: float  # the mean of its rows
    between_nm: float  # the mean over the ground between its rows
    peak_nm: float
    duration_s: float
    from_m: float  # the depth just before its first row
    to_m: float  # at its last, unless noise put that further than the thread could go


def looking_back(steps: deque[Step]) -> Iterator[tuple[float, Step]]:
    """Newest first, each with the turns made since it."""
    turns = 0.0
    for step in reversed(steps):
        yield turns, step
        turns += step.turns


def advance_m(steps: deque[Step], over_turns: float) -> float:
    """Per turn; NaN if it is too soon to say."""
    for turns, step in looking_back(steps):
        if turns >= over_turns:
            return (steps[-1].depth_m - step.depth_m) / turns
    return math.nan


@dataclass(slots=True)
class Run:
    """Rows of steady turning, which only add to the step in hand. Many are quicker added at once.

    A row belongs if it has turned further, and is short of both bounds.
    """

    rows: list[float]  # time, torque, turns and depth of each, from the row before the run
    turns: float  # in the last
    until_turns: float
    until_m: float


NO_RUN = Run([], math.nan, math.nan, math.nan)


class Gatherer:
    def __init__(self, pitch_m: float) -> None:
        self._pitch_m, self._last_nm = pitch_m, math.nan
        self._clear()

    def _clear(self) -> None:
        self._turns = self._weight = self._row_nm = self._between_nm = self._duration_s = 0.0
        self._peak_nm, self._from_m = 0.0, math.nan
        self._depths_m: list[float] = []

    def add(
        self, turns: float, torque_nm: float, duration_s: float, from_m: float, depth_m: float
    ) -> Step | None:
        """The step, if this row completes it."""
        if not self._weight:
            self._from_m = from_m
        last_nm = self._last_nm if self._last_nm == self._last_nm else torque_nm
        weight, self._last_nm = turns or LEAST_WEIGHT, torque_nm
        self._turns += turns
        self._weight += weight
        self._row_nm += weight * torque_nm
        self._between_nm += weight * (torque_nm + last_nm) * 0.5
        self._duration_s += duration_s
        if torque_nm > self._peak_nm:
            self._peak_nm = torque_nm
        if depth_m == depth_m:
            self._depths_m.append(depth_m)
        return self.end() if self._turns >= STEP_TURNS or depth_m - self._from_m > STEP_M else None

    def run_from(self, time_s: float, turns: float, depth_m: float) -> Run:
        """From the row just added, until just short of the step's end."""
        until_turns, until_m = turns + STEP_TURNS - self._turns, self._from_m + STEP_M
        rows = [time_s, self._last_nm, turns, depth_m]
        return Run(rows, turns, until_turns - SHORT, until_m - SHORT)

    def add_run(self, run: Run) -> None:
        """As `add` would, row by row."""
        if len(rows := run.rows) <= 4:
            return
        before_nm, counts = rows[1::4], rows[2::4]
        torques_nm, gains = before_nm[1:], list(map(sub, counts[1:], counts))
        turns, row_nm = counts[-1] - counts[0], sum(map(mul, gains, torques_nm))
        self._turns += turns
        self._weight += turns
        self._row_nm += row_nm
        self._between_nm += (row_nm + sum(map(mul, gains, before_nm))) * 0.5
        self._duration_s += rows[-4] - rows[0]
        self._peak_nm, self._last_nm = max(self._peak_nm, *torques_nm), torques_nm[-1]
        self._depths_m += rows[7::4]

    def copy(self) -> "Gatherer":
        twin = copy.copy(self)
        twin._depths_m = list(self._depths_m)
        return twin

    def end(self, paused: bool = False) -> Step | None:
        step = self.so_far()
        self._clear()
        if paused:
            self._last_nm = math.nan
        return step

    def so_far(self) -> Step | None:
        if not self._weight:
            return None
        depths_m = self._depths_m or [math.nan]
        middle_m = median(depths_m)
        return Step(
            self._turns,
            middle_m,
            self._row_nm / self._weight,
            self._between_nm / self._weight,
            self._peak_nm,
            self._duration_s,
            self._from_m,
            min(depths_m[-1], middle_m + self._pitch_m * self._turns / 2),
        )
