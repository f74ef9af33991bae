"""Piles among their neighbours: how far apart they stand, and which of them act as a group."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ...calc.horizontal.hinge import SPACINGS
from ...calc.soils.strata import strata
from ...i18n import msg
from ...job.design import Design, PileSpec, ScheduledPile
from ...job.records import Check
from ..depth_checks import HAIR_M
from ..sideways import Group

AXES_DIAMETERS = 3
HELICES_CLEAR_M = 1.0
HELICES_CLEAR_IN_HARD_CLAY_M = 0.5
ALONE_DIAMETERS = 10  # by here the trend of every row of KZ's table has reached 1 (ours)
CROWD = 50  # more piles than this at one place are not each measured against all the others
_AROUND = [(i, j) for i in (0, -1, 1) for j in (0, -1, 1)]


class Placed(NamedTuple):
    """A pile where it is to stand, or stands."""

    row: ScheduledPile
    x_m: float | None
    y_m: float | None
    depth_m: float | None
    abandoned: bool = False  # an earlier attempt left in the ground: it crowds, but carries nothing


def placed(
    row: ScheduledPile,
    x_m: float | None = None,
    y_m: float | None = None,
    depth_m: float | None = None,
    *,
    abandoned: bool = False,
) -> Placed:
    """As built where that is given, and otherwise as scheduled."""
    if x_m is None or y_m is None:
        x_m, y_m = row.x_m, row.y_m
    return Placed(row, x_m, y_m, depth_m or row.depth_m, abandoned)


def reach_m(design: Design) -> float:
    """Piles further apart than this bear on each other only through a named cap."""
    return max(
        max(
            ALONE_DIAMETERS * pile.diameter_mm / 1000,
            pile.blade_diameter_m + HELICES_CLEAR_M
            if pile.kind == "helical"
            else AXES_DIAMETERS * pile.blade_diameter_m,
        )
        for pile in design.pile_types.values()
    )


@dataclass(frozen=True)
class _Girth:
    """What one pile needs around it."""

    axes_m: float
    radius_m: float
    clear_m: float  # 0 for a ground screw

    def least_m(self, other: "_Girth") -> float:
        """Between axes. A helix keeps as clear of a ground screw as of another helix (ours)."""
        clear_m = max(self.clear_m, other.clear_m)
        return max(self.axes_m, other.axes_m, clear_m and clear_m + self.radius_m + other.radius_m)


class Layout:
    """Finds neighbours in a grid, so that checking every pile costs in step with their number.

    To check one pile it needs only those within `reach_m` of it, and those that share its cap.
    """

    def __init__(self, design: Design, piles: Iterable[Placed]) -> None:
        self._design, self._reach_m = design, reach_m(design)
        self._cells: dict[tuple[int, int], list[tuple[float, float, Placed]]] = defaultdict(list)
        self._girths: dict[object, _Girth] = {}
        self._in_cap: Counter[str] = Counter()
        self._on_cap_kn: dict[str, float] = defaultdict(float)
        for pile in piles:
            cap = None if pile.abandoned else pile.row.cap
            if cap:
                self._in_cap[cap] += 1
                self._on_cap_kn[cap] += pile.row.horizontal_kn
            if pile.x_m is not None and pile.y_m is not None:
                self._cells[self._cell(pile.x_m, pile.y_m)].append((pile.x_m, pile.y_m, pile))

    def spacing(self, own: Placed) -> Check | None:
        """Against the neighbour that leaves least to spare. None if the pile has no position."""
        if own.x_m is None or own.y_m is None:
            return None
        if not (found := self._tightest(own)):
            alone = msg("No other pile stands within {reach:.2f} m.", reach=self._reach_m)
            return Check(code="spacing", result="pass", source="SP24 8.13", reason=alone)
        apart_m, least_m, other = found
        return Check(
            code="spacing",
            result="pass" if apart_m >= least_m - HAIR_M else "fail",
            value=round(apart_m, 6),
            limit=least_m,
            unit="m",
            source="SP24 8.13",
            reason=msg("From its axis to that of {pile}, left in the ground.", pile=other.row.pile)
            if other.abandoned
            else msg("From its axis to that of {pile}.", pile=other.row.pile),
        )

    def crowded(self, own: Placed) -> bool:
        """Whether `spacing` fails. Quicker."""
        found = self._tightest(own)
        return bool(found and found[0] < found[1] - HAIR_M)

    def group(self, own: Placed) -> Group | None:
        """The piles that take a horizontal load together with this one. None if it is alone.

        They are those of its cap. With no cap named, they are `piles_in_foundation`, or as many
        as stand within the table's six diameters if that is more, all loaded as it is (ours).
        """
        row = own.row
        if not row.horizontal_kn:
            return None
        shaft_m = self._design.pile_types[row.type].diameter_mm / 1000
        widest_m, alone_m = SPACINGS[-1] * shaft_m, ALONE_DIAMETERS * shaft_m
        near_m: list[float] = []
        for apart_m, other in self._near(own):
            if apart_m < alone_m - HAIR_M and other.row.cap == row.cap and not other.abandoned:
                near_m.append(apart_m)
                if len(near_m) > CROWD:
                    break
        if not near_m and own.x_m is not None and own.y_m is not None:
            return None
        if row.cap:
            piles = self._in_cap[row.cap]
            each_kn = self._on_cap_kn[row.cap] / max(piles, 1)
        else:
            close = sum(apart_m <= widest_m + HAIR_M for apart_m in near_m)
            piles = max(self._design.foundation.piles_in_foundation, 1 + close)
            each_kn = row.horizontal_kn
        return Group(piles, min([widest_m, *near_m]), each_kn) if piles > 1 else None

    def _tightest(self, own: Placed) -> tuple[float, float, Placed] | None:
        best = None
        for count, (apart_m, other) in enumerate(self._near(own)):
            least_m = self._girth(own).least_m(self._girth(other))
            if not best or apart_m - least_m < best[0] - best[1]:
                best = apart_m, least_m, other
            if count > CROWD and best[0] < best[1] - HAIR_M:
                break
        return best

    def _near(self, own: Placed) -> Iterator[tuple[float, Placed]]:
        if own.x_m is None or own.y_m is None:
            return
        east, north = self._cell(own.x_m, own.y_m)
        for i, j in _AROUND:
            for x_m, y_m, other in self._cells.get((east + i, north + j), ()):
                if other.row.pile != own.row.pile or other.abandoned != own.abandoned:
                    apart_m = math.hypot(x_m - own.x_m, y_m - own.y_m)
                    if apart_m <= self._reach_m + HAIR_M:
                        yield apart_m, other

    def _cell(self, x_m: float, y_m: float) -> tuple[int, int]:
        side_m = self._reach_m + 2 * HAIR_M
        return math.floor(x_m / side_m), math.floor(y_m / side_m)

    def _girth(self, pile: Placed) -> _Girth:
        key = pile.row.type, pile.row.borehole, pile.depth_m
        if key not in self._girths:
            self._girths[key] = _girth(PileSpec(pile.row, self._design), pile.depth_m)
        return self._girths[key]


def _girth(spec: PileSpec, depth_m: float | None) -> _Girth:
    pile, across_m = spec.pile, spec.pile.blade_diameter_m
    if pile.kind != "helical":
        return _Girth(AXES_DIAMETERS * across_m, across_m / 2, 0)
    # The soil that the helices work: from a diameter above the highest to one below the lowest.
    depth_m = depth_m or pile.length_m
    top_m, bottom_m = max(depth_m - pile.top_helix_m - across_m, 0), depth_m + across_m
    hard = (
        (soil := spec.soil)
        and bottom_m <= soil.depth_m
        and all(s.layer.clayey and (s.layer.il or 0) <= 0.25 for s in strata(soil, top_m, bottom_m))
    )
    clear_m = HELICES_CLEAR_IN_HARD_CLAY_M if hard else HELICES_CLEAR_M
    return _Girth(AXES_DIAMETERS * pile.swept_mm / 1000, across_m / 2, clear_m)
