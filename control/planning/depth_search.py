"""Searching a pile's depths for one at which every check on depth and load would pass."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, TypeVar

from ...calc.foundation import DIRECTIONS, Direction
from ...calc.steel.torsion import torque_limit_nm
from ...i18n import Msg, msg
from ...job.design import LOADS, PileSpec, ScheduledPile
from ...job.labels import CHECK
from ...job.records import Check, CheckCode
from ...judging.bearing import load_kn
from ...judging.depth_checks import anchored, depth_checks
from ...judging.forecast import reach_m
from ...judging.service.checks import InService
from ...judging.sideways import horizontal_check
from ...judging.supports import Support, Supports, weakest

STEP_CM = 5
RULES: tuple[CheckCode, ...] = ("site", "weak_layers", "anchor_depth", "embedment")
MOST_REMEMBERED = 200_000
T = TypeVar("T")
FORCES = (*LOADS, "dead_kn")
loads_of: Callable[[ScheduledPile], tuple[float, ...]] = attrgetter(*FORCES)
_place = attrgetter(
    "row.type", "row.borehole", "row.batter_deg", "row.predrill_depth_m", "row.predrill_diameter_mm"
)


@dataclass(frozen=True)
class Outlook:
    """Where to stop, and why the pile will not be accepted even so."""

    depth_m: float | None
    torque_nm: float | None
    never: tuple[Msg, ...]


def with_loads(spec: PileSpec, loads: Iterable[float]) -> PileSpec:
    return replace(spec, row=spec.row.model_copy(update=dict(zip(FORCES, loads, strict=True))))


class Planner:
    """For the piles of one design. What does not depend on a pile's loads is worked out once.

    Capacity may fall with depth, where the tip enters a softer layer, so depths are tried in turn.
    """

    def __init__(self) -> None:
        self._memory: dict[Hashable, Any] = {}

    def least_depth_m(self, spec: PileSpec) -> float | None:
        """Whatever the design depth. None if no depth will do, or if nothing calls for any."""
        return self._first(spec, self._codes(spec), None)

    def outlook(self, spec: PileSpec) -> Outlook:
        codes, design_m = self._codes(spec), spec.row.depth_m
        depth_m, never = self._first(spec, codes, design_m), []
        broken = self._rules(spec, aim_m) if (aim_m := depth_m or design_m) else {}
        if late := [code for code in RULES if code in broken and code not in codes]:
            # Nothing is amiss at the surface, but the tip would be in rock or below the borehole.
            codes, depth_m = [*codes, *late], None
        if depth_m is None and codes:
            depths_m = list(_depths_m(spec, design_m))
            lost = [c for c in codes if not any(self._passes(spec, c, d) for d in depths_m)]
            never = [self._why(spec, code, depths_m) for code in lost]
            # The operator still aims for what can be had.
            depth_m = self._first(spec, [code for code in codes if code not in lost], design_m)
            never = never or [msg("No one depth meets all the checks together.")]
        depth_m = depth_m or design_m
        torque_nm = self._supports(spec, depth_m or reach_m(spec)).required_torque_nm(spec)
        if torque_nm and torque_nm > (limit_nm := torque_limit_nm(spec.pile)):
            never.append(
                msg(
                    "The final torque needed is above the pile's limit of {limit:.0f} N·m.",
                    limit=limit_nm,
                )
            )
        return Outlook(depth_m, torque_nm, tuple(never))

    def _codes(self, spec: PileSpec) -> list[CheckCode]:
        """The checks that bear on this pile's depth, the quickest first."""
        codes = [code for code in RULES if code in self._rules(spec, 0)]
        supports = self._supports(spec, reach_m(spec))
        codes += [way for way in DIRECTIONS if load_kn(spec, way) or supports.dragged(way)]
        lasting = self._service(spec, reach_m(spec)).codes(spec.row)
        if "compression" in codes and "buckling" not in lasting:
            lasting.append("buckling")  # higher up, it may fail whatever the soil's stiffness
        if not codes:
            lasting = [code for code in lasting if not self._passes(spec, code, STEP_CM / 100)]
        codes += lasting
        return [*codes, "horizontal"] if spec.row.horizontal_kn or spec.row.moment_knm else codes

    def _first(
        self, spec: PileSpec, codes: Sequence[CheckCode], from_m: float | None
    ) -> float | None:
        """To the centimetre."""

        def passes(depth_m: float) -> bool:
            return all(self._passes(spec, code, depth_m) for code in codes)

        found_m = next(filter(passes, _depths_m(spec, from_m)), None) if codes else None
        if found_m is None or found_m == from_m:
            return found_m
        found_cm = math.ceil(round(found_m * 100, 6))
        finer_m = (cm / 100 for cm in range(found_cm - STEP_CM + 1, found_cm))
        return next((d for d in finer_m if d > (from_m or 0) and passes(d)), found_m)

    def _passes(self, spec: PileSpec, code: CheckCode, depth_m: float) -> bool:
        if code == "compression" or code == "uplift":
            return load_kn(spec, code) <= self._weakest(spec, code, depth_m).room_kn
        if code == "horizontal":
            return self._horizontal(spec, depth_m).result == "pass"
        if code in RULES:
            return code not in self._rules(spec, depth_m)
        return self._service(spec, depth_m).passes(code, spec.row)

    def _why(self, spec: PileSpec, code: CheckCode, depths_m: list[float]) -> Msg:
        """In words that hold no load of this pile's own, so that like piles share them."""
        deepest_m = depths_m[-1]
        if code == "compression" or code == "uplift":
            found = [self._weakest(spec, code, depth_m) for depth_m in reversed(depths_m)]
            best = max(found, key=lambda support: support.room_kn)
            if best.capacity_kn is None:
                return _unknown(code, best.basis)
            return msg(
                "{check}: the load is more than the {most:.1f} kN that the pile can take at any "
                "depth that its design allows. Use a longer or wider pile, or more piles.",
                check=CHECK[code],
                most=max(best.room_kn, 0),
            )
        horizontal = code == "horizontal"
        if horizontal:
            check = self._horizontal(spec, deepest_m)
        elif code in RULES:
            check = self._rules(spec, deepest_m)[code]
        else:
            check = self._service(spec, deepest_m).check(code, spec.row)
        if check.result == "unknown":
            return _unknown(code, check.reason)
        if code == "site" and check.reason:
            return check.reason
        if horizontal:
            return msg("The horizontal load is too great at any depth. Use a wider pile.")
        if code not in RULES:
            return msg(
                "{check}: not met at any depth that its design allows. {reason}",
                check=CHECK[code],
                reason=check.reason,
            )
        return msg(
            "{check}: the tip must reach {needed:.2f} m, but the pile is {length:.2f} m long. "
            "Use a longer pile, or extend it.",
            check=CHECK[code],
            needed=check.limit,
            length=deepest_m,
        )

    def _rules(self, spec: PileSpec, depth_m: float) -> dict[CheckCode, Check]:
        """Those that do not pass."""
        extension_m = reach_m(spec) - spec.pile.length_m
        return self._once(
            ("rules", _place(spec), anchored(spec), extension_m, depth_m),
            lambda: {
                c.code: c for c in depth_checks(spec, depth_m, extension_m) if c.result != "pass"
            },
        )

    def _service(self, spec: PileSpec, depth_m: float) -> InService:
        extension_m = reach_m(spec) - spec.pile.length_m
        return self._once(
            ("service", _place(spec), extension_m, depth_m),
            lambda: InService(spec, depth_m, extension_m),
        )

    def _supports(self, spec: PileSpec, depth_m: float) -> Supports:
        return self._once((_ground(spec), depth_m), lambda: Supports(spec, depth_m))

    def _weakest(self, spec: PileSpec, direction: Direction, depth_m: float) -> Support:
        def find() -> Support:
            supports = self._supports(spec, depth_m)
            return weakest(supports.from_ground(direction) + supports.doubts(direction))

        return self._once((_ground(spec), depth_m, direction), find)

    def _horizontal(self, spec: PileSpec, depth_m: float) -> Check:
        """The beam is slow to solve, so round loads, which many piles share, are tried first."""
        extension_m = reach_m(spec) - spec.pile.length_m

        def solve(loads: tuple[float, ...]) -> Check:
            drag_kn = self._supports(spec, depth_m).downdrag_kn
            return horizontal_check(with_loads(spec, loads), depth_m, extension_m, drag_kn)

        def under(loads: tuple[float, ...]) -> Check:
            return self._once((_place(spec), depth_m, extension_m, loads), lambda: solve(loads))

        loads = (*loads_of(spec.row)[:-1], 0)  # the dead load is part of the compression
        for ratio in (4, 1.2):
            above = tuple(kn and ratio ** math.ceil(math.log(min(kn, 1e9), ratio)) for kn in loads)
            if (check := under(above)).result == "pass":
                return check
            if (check := under(tuple(kn / ratio for kn in above))).result != "pass":
                return check
        return under(loads)

    def _once(self, key: Hashable, find: Callable[[], T]) -> T:
        found: T | None = self._memory.get(key)
        if found is None:
            if len(self._memory) >= MOST_REMEMBERED:
                self._memory.clear()
            found = self._memory[key] = find()
        return found


def _unknown(code: CheckCode, reason: Msg | None) -> Msg:
    return msg("{check}: cannot be confirmed. {reason}", check=CHECK[code], reason=reason)


def _ground(spec: PileSpec) -> Hashable:
    """All that axial capacity takes from a row. A horizontal load counts only in an earthquake."""
    sideways = (spec.row.horizontal_kn, spec.row.moment_knm)
    return _place(spec), sideways if spec.design.seismic else any(sideways)


def _depths_m(spec: PileSpec, from_m: float | None) -> Iterator[float]:
    deepest_m = reach_m(spec)
    if from_m:
        yield from_m
    first = math.floor(round((from_m or 0) * 100 / STEP_CM, 6)) + 1
    for step in range(first, math.ceil(round(min(deepest_m, 100) * 100 / STEP_CM, 6))):
        yield step * STEP_CM / 100
    if deepest_m != from_m:
        yield deepest_m
