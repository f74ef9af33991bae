"""Forward-turning torque against depth. Ground passed twice counts as last passed."""

import copy
import math
from dataclasses import dataclass

import numpy as np

from ...calc.vertical.final_torque import final_torque_nm
from ...device.samples import Floats
from ...job.records import PROFILE_STEP_M, Slice
from ...judging.logs.final_length import LEAST_COVER

CELL_M = 0.005
SPUN_TURNS = 0.25  # more than a second pass took in one cell

# A cell: top_m, length_m, torque × length, peak_nm, duration_s, turns.
Cell = tuple[float, float, float, float, float, float]


class Profile:
    def __init__(self) -> None:
        self.front_m = math.nan  # how deep the present pass has come
        self._cells: dict[int, Cell] = {}
        self._index = 0
        self._length_m = self._area = self._peak_nm = self._duration_s = self._turns = 0.0

    def restart(self, depth_m: float) -> None:
        """The tip came here without screwing forward: unwound, pushed, or unlogged."""
        self._close()
        self.front_m, self._index = depth_m, math.floor(depth_m / CELL_M)

    def add(
        self, depth_m: float, torque_nm: float, peak_nm: float, duration_s: float, turns: float
    ) -> None:
        """The pile turned forward to this depth. Turns that gained nothing count too."""
        while depth_m > (edge_m := (self._index + 1) * CELL_M):
            gain_m = max(edge_m - self.front_m, 0.0)
            share = gain_m / (depth_m - self.front_m)
            self._length_m += gain_m
            self._area += gain_m * torque_nm
            self._peak_nm = max(self._peak_nm, peak_nm)
            self._duration_s += share * duration_s
            self._turns += share * turns
            duration_s, turns = duration_s * (1 - share), turns * (1 - share)
            self.front_m = edge_m
            self._close()
            self._index += 1
        if (gain_m := depth_m - self.front_m) > 0:
            self.front_m = depth_m
            self._length_m += gain_m
            self._area += gain_m * torque_nm
        if peak_nm > self._peak_nm:
            self._peak_nm = peak_nm
        self._duration_s += duration_s
        self._turns += turns

    def copy(self) -> "Profile":
        twin = copy.copy(self)
        twin._cells = dict(self._cells)
        return twin

    def passed(self) -> "Passed":
        """A copy that can be read while the profile grows."""
        return Passed(self._cells | self._open_cell())

    def _open_cell(self) -> dict[int, Cell]:
        if not (self._length_m or self._turns > 0):
            return {}
        earlier = self._cells.get(self._index)
        # Backing out and trying again must not wipe out the turns of a spin-out.
        turns = self._turns
        if earlier and (earlier[5] > turns + SPUN_TURNS or not self._length_m):
            turns += earlier[5]
        if earlier and not self._length_m:
            return {self._index: (*earlier[:5], turns)}
        top_m = self.front_m - self._length_m
        cell = (top_m, self._length_m, self._area, self._peak_nm, self._duration_s, turns)
        return {self._index: cell}

    def _close(self) -> None:
        self._cells |= self._open_cell()
        self._length_m = self._area = self._peak_nm = self._duration_s = self._turns = 0.0


@dataclass(frozen=True)
class Passed:
    cells: dict[int, Cell]

    def lowered(self, by_m: float) -> "Passed":
        if not by_m:
            return self
        shift = round(by_m / CELL_M)
        return Passed({n + shift: (cell[0] + by_m, *cell[1:]) for n, cell in self.cells.items()})

    def below(self, earlier: tuple[Slice, ...], start_m: float) -> "Passed":
        """With the ground above `start_m` as an earlier attempt passed it."""
        above: dict[int, Cell] = {}
        for part in earlier:
            if (length_m := min(part.bottom_m, start_m) - part.top_m) > 0:
                share = length_m / (part.bottom_m - part.top_m)
                above[math.floor(part.top_m / CELL_M + 1e-6)] = (
                    part.top_m,
                    length_m,
                    length_m * part.torque_nm,
                    part.peak_torque_nm,
                    share * (part.duration_s or math.nan),
                    share * (part.turns or math.nan),
                )
        return Passed(above | self.cells)

    def _between(self, top_m: float, bottom_m: float) -> Floats:
        rows = [cell for _, cell in sorted(self.cells.items()) if top_m <= cell[0] < bottom_m]
        return np.array(rows, dtype=np.float64).reshape(-1, 6)

    def _final(self, depth_m: float, averaging_m: float) -> Floats | None:
        cells = self._between(depth_m - averaging_m - CELL_M, depth_m)
        cells = cells[cells[:, 1] > 0]
        covered = len(cells) and cells[:, 1].sum() >= LEAST_COVER * min(averaging_m, depth_m)
        return cells if covered else None

    def final_torque_nm(self, depth_m: float, averaging_m: float) -> float | None:
        if (cells := self._final(depth_m, averaging_m)) is None:
            return None
        top_m, length_m, area = cells.T[:3]
        return final_torque_nm(top_m, top_m + length_m, area / length_m, averaging_m)

    def advance_mm(self, depth_m: float, averaging_m: float) -> float | None:
        """Per turn. Ground below the tip counts: the pile may have spun there, then backed out."""
        if self._final(depth_m, averaging_m) is None:
            return None
        cells = self._between(depth_m - averaging_m, math.inf)
        turns = cells[:, 5].sum()
        return float(1000 * cells[:, 1].sum() / turns) if turns > 0 else None

    def _sliced(self, depth_m: float) -> Floats:
        """Cells summed by PROFILE_STEP_M; the second column is the bottom, the third the mean."""
        cells = self._between(-CELL_M / 2, depth_m)
        cells = cells[cells[:, 1] > 0]
        if not len(cells):
            return cells
        steps = np.floor(cells[:, 0] / PROFILE_STEP_M + 1e-6)
        starts = np.flatnonzero(np.diff(steps, prepend=-np.inf))
        sums = np.add.reduceat(cells, starts)
        sums[:, 2] /= sums[:, 1]
        sums[:, 0] = cells[starts, 0]
        sums[:, 1] = np.maximum.reduceat(cells[:, 0] + cells[:, 1], starts)
        sums[:, 3] = np.maximum.reduceat(cells[:, 3], starts)
        return sums

    def slices(self, depth_m: float) -> tuple[Slice, ...]:
        return tuple(
            Slice(
                top_m=round(top_m, 4),
                bottom_m=round(bottom_m, 4),
                torque_nm=round(torque_nm, 1),
                peak_torque_nm=peak_nm,
                duration_s=round(duration_s, 3) if duration_s > 0 else None,
                turns=round(turns, 4) if turns > 0 else None,
            )
            for top_m, bottom_m, torque_nm, peak_nm, duration_s, turns in self._sliced(
                depth_m
            ).tolist()
            if round(bottom_m, 4) > round(top_m, 4)
        )

    def curve(self, depth_m: float, most: int = 300) -> tuple[tuple[float, float], ...]:
        """Depth and peak torque, for the screen."""
        rows = self._sliced(depth_m)
        if not len(rows):
            return ()
        starts = np.arange(0, len(rows), len(rows) // most + 1)
        bottoms_m, peaks_nm = (np.maximum.reduceat(rows[:, n], starts).tolist() for n in (1, 3))
        return tuple(zip(bottoms_m, peaks_nm, strict=True))
