"""What a pile meets at each depth, remembered for all the piles that stand as it does."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import cache, lru_cache
from operator import attrgetter

from ...calc.foundation import Direction
from ...calc.service.frost import works_both_ways
from ...job.design import LOADS, Design, PileSpec, ScheduledPile
from ...job.records import Check, CheckCode
from ...judging.depth_checks import anchored, depth_checks
from ...judging.forecast import reach_m
from ...judging.service.checks import InService
from ...judging.service.design_warnings import PLACE
from ...judging.sideways import horizontal_check
from ...judging.supports import Support, Supports, helix_heave_kn, weakest

FORCES = (*LOADS, "dead_kn")
MOST_SETTINGS = 1000
MOST_BEAMS = 20_000
Loads = tuple[float, ...]
loads_of = attrgetter(*FORCES)
_place = attrgetter(*PLACE)


def with_loads(spec: PileSpec, loads: Iterable[float]) -> PileSpec:
    return replace(spec, row=spec.row.model_copy(update=dict(zip(FORCES, loads, strict=True))))


class Shaft:
    """The depth rules, the checks of service and the beam, for one place and one length."""

    def __init__(self, spec: PileSpec) -> None:
        self._spec, self._extension_m = spec, reach_m(spec) - spec.pile.length_m
        self.broken = cache(self._broken)
        self.service = cache(lambda depth_m: InService(spec, depth_m, self._extension_m))
        self._drag_kn = cache(lambda depth_m: Supports(spec, depth_m).downdrag_kn)
        self._beam = lru_cache(MOST_BEAMS)(self._solve)

    def horizontal(self, loads: Loads, depth_m: float) -> Check:
        """The beam is slow to solve, so round loads, which many piles share, are tried first."""
        loads = loads[: len(LOADS)]
        for above, below in _round_loads(loads):
            if (check := self._beam(above, depth_m)).result == "pass":
                return check
            if (check := self._beam(below, depth_m)).result != "pass":
                return check
        return self._beam(loads, depth_m)

    def _broken(self, depth_m: float) -> dict[CheckCode, Check]:
        checks = depth_checks(self._spec, depth_m, self._extension_m)
        return {check.code: check for check in checks if check.result != "pass"}

    def _solve(self, loads: Loads, depth_m: float) -> Check:
        loaded = with_loads(self._spec, (*loads, 0))
        return horizontal_check(loaded, depth_m, self._extension_m, self._drag_kn(depth_m))


class Ground:
    """Axial capacity, for one place."""

    def __init__(self, spec: PileSpec) -> None:
        self.supports = cache(lambda depth_m: Supports(spec, depth_m))
        self.weakest = cache(self._weakest)
        self.room_kn = cache(lambda way, depth_m: self.weakest(way, depth_m).room_kn)

    def _weakest(self, direction: Direction, depth_m: float) -> Support:
        supports = self.supports(depth_m).best(direction)
        return weakest(supports.from_ground(direction) + supports.doubts(direction))


class Memory:
    """For the piles of one design."""

    def __init__(self) -> None:
        self._shafts: dict[Hashable, Shaft] = {}
        self._grounds: dict[Hashable, Ground] = {}
        self._heaves_kn: dict[Hashable, float] = {}

    def heaved(self, row: ScheduledPile, design: Design) -> bool:
        """Whether frost works its helix both ways."""
        if (key := (row.type, row.borehole)) not in self._heaves_kn:
            self._heaves_kn[key] = helix_heave_kn(PileSpec(row, design))
        return works_both_ways(self._heaves_kn[key], row.compression_kn)

    def of(self, spec: PileSpec) -> tuple[Shaft, Ground]:
        row, place = spec.row, _place(spec.row)
        # The size of a horizontal load bears on axial capacity only in an earthquake.
        sideways = (row.horizontal_kn, row.moment_knm)
        shaft = place, reach_m(spec), anchored(spec)
        heaved = self.heaved(row, spec.design)
        ground = place, heaved, sideways if spec.design.seismic else any(sideways)
        for kept in (self._shafts, self._grounds):
            if len(kept) > MOST_SETTINGS:
                kept.clear()
        if shaft not in self._shafts:
            self._shafts[shaft] = Shaft(spec)
        if ground not in self._grounds:
            self._grounds[ground] = Ground(spec)
        return self._shafts[shaft], self._grounds[ground]


@lru_cache(maxsize=16)
def _round_loads(loads: Loads) -> list[tuple[Loads, Loads]]:
    """Just above and just below these, coarsely and then finely."""
    brackets = []
    for ratio in (4, 1.2):
        above = tuple(kn and ratio ** math.ceil(math.log(min(kn, 1e9), ratio)) for kn in loads)
        brackets.append((above, tuple(kn / ratio for kn in above)))
    return brackets
