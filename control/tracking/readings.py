"""A log that is an inspector's readings at intervals of depth, and not a continuous record."""

import math
from itertools import pairwise

import numpy as np

from ...device.samples import Block, Floats
from ...job.design import PileSpec
from ...job.records import Loss
from .losses import WORKING
from .profile import CELL_M, Passed, Profile

MOST_ROWS = 1000
APART_M = 0.25
DEEPEST_M = 200
COUNTED_PITCHES = 10  # turns are written down whole, so advance is taken over this many or more


class Readings:
    def __init__(self, spec: PileSpec) -> None:
        self.step_m: float | None = None  # the longest, if the log so far is readings
        self._spec, self._pitch_m = spec, spec.pile.pitch_mm / 1000
        # Where the design allows readings, closer ones count as such too.
        self._apart_m = 1.5 * self._pitch_m if spec.criteria.log == "readings" else APART_M
        self._rows: Floats | None = np.empty((0, 3))  # depth, torque and turns
        self._zero_m = math.nan

    def add(self, block: Block) -> None:
        if self._rows is None or len(self._rows) + len(block) > MOST_ROWS:
            self._rows = self.step_m = None
            return
        depths_m = block["depth_m" if "depth_m" in block else "travel_m"]
        if "depth_m" not in block:
            if math.isnan(self._zero_m):
                self._zero_m = next((m for m in depths_m if m == m), math.nan)
            depths_m = depths_m - self._zero_m
        rows = np.column_stack([depths_m, block["torque_nm"], block["turns"]])
        read = (np.abs(depths_m) < DEEPEST_M) & np.isfinite(rows[:, 1])
        self._rows = np.vstack([self._rows, rows[read]])
        steps_m = np.diff(np.maximum.accumulate(self._rows[:, 0]))
        apart = np.count_nonzero(steps_m >= self._apart_m - 1e-6)
        self.step_m = round(float(steps_m.max()), 4) if 2 * apart > len(steps_m) else None
        if len(steps_m) > 3 * apart + 10:
            self._rows = None  # a continuous log: spend no more time on it

    @property
    def depths_m(self) -> list[float]:
        return [] if self._rows is None else self._rows[:, 0].tolist()

    def _downwards(self) -> list[list[float]]:
        """At each new depth, the first reading that was taken there."""
        rows = np.empty((0, 3)) if self._rows is None else self._rows
        deeper = np.diff(np.maximum.accumulate(rows[:, 0]), prepend=-np.inf) > 0
        downwards: list[list[float]] = rows[deeper].tolist()
        return downwards

    def passed(self) -> Passed:
        """Torque is taken to change evenly from one reading to the next."""
        profile, rows = Profile(), self._downwards()
        profile.restart(rows[0][0])
        for (top_m, top_nm, top_turns), (bottom_m, bottom_nm, turns) in pairwise(rows):
            count = math.ceil((bottom_m - top_m) / CELL_M)
            for n in range(1, count + 1):
                torque_nm = top_nm + (bottom_nm - top_nm) * (n - 0.5) / count
                depth_m = top_m + (bottom_m - top_m) * n / count
                profile.add(depth_m, torque_nm, torque_nm, math.nan, (turns - top_turns) / count)
        return profile.passed()

    def losses(self, limit_nm: float) -> list[Loss]:
        criteria = self._spec.criteria
        kept = 1 - criteria.torque_drop_pct / 100
        stalled_m = self._pitch_m * criteria.stalled_advance_pct / 100
        return [
            Loss(
                depth_m=round(depth_m, 3),
                from_nm=from_nm,
                to_nm=to_nm,
                of_limit_pct=100 * from_nm / limit_nm,
                sudden=False,
                advanced=not depth_m - top_m < stalled_m * (turns - top_turns),
            )
            for (top_m, from_nm, top_turns), (depth_m, to_nm, turns) in pairwise(self._downwards())
            if to_nm < kept * from_nm and from_nm >= WORKING * limit_nm
        ]
