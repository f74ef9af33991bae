"""Searching a pile's depths for one at which every check on depth and load would pass."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from ...calc.foundation import DIRECTIONS
from ...calc.steel.torsion import torque_limit_nm
from ...i18n import Msg, msg
from ...job.design import PileSpec
from ...job.labels import CHECK
from ...job.records import CheckCode
from ...judging.bearing import load_kn
from ...judging.forecast import reach_m
from .by_depth import Memory, loads_of

STEP_CM = 5
RULES: tuple[CheckCode, ...] = ("site", "weak_layers", "anchor_depth", "embedment")


@dataclass(frozen=True)
class Outlook:
    """Where to stop, and why the pile will not be accepted even so."""

    depth_m: float | None
    torque_nm: float | None
    never: tuple[Msg, ...]


class Search:
    """For one pile. Capacity may fall in a softer layer, so depths are tried in turn."""

    def __init__(self, spec: PileSpec, memory: Memory | None = None) -> None:
        self._spec, self._reach_m = spec, reach_m(spec)
        self._shaft, self._ground = (memory or Memory()).of(spec)
        self._codes = self._bearing_on_depth()

    def least_depth_m(self) -> float | None:
        """Whatever the design depth. None if no depth will do, or if nothing calls for any."""
        return self._first(self._codes, None)

    def outlook(self) -> Outlook:
        spec, codes, design_m = self._spec, self._codes, self._spec.row.depth_m
        depth_m, never = self._first(codes, design_m), []
        broken = self._shaft.broken(aim_m) if (aim_m := depth_m or design_m) else {}
        if late := [code for code in RULES if code in broken and code not in codes]:
            # Nothing is amiss at the surface, but the tip would be in rock or below the borehole.
            codes, depth_m = [*codes, *late], None
        if depth_m is None and codes:
            depths_m = _depths_m(design_m, self._reach_m)
            lost = [code for code in codes if not any(self._passing([code], depths_m))]
            never = [self._why(code, depths_m) for code in lost]
            # The operator still aims for what can be had.
            depth_m = self._first([code for code in codes if code not in lost], design_m)
            never = never or [msg("No one depth meets all the checks together.")]
        depth_m = depth_m or design_m
        torque_nm = self._ground.supports(depth_m or self._reach_m).required_torque_nm(spec)
        if torque_nm and torque_nm > (limit_nm := torque_limit_nm(spec.pile)):
            never.append(
                msg(
                    "The final torque needed is above the pile's limit of {limit:.0f} N·m.",
                    limit=limit_nm,
                )
            )
        return Outlook(depth_m, torque_nm, tuple(never))

    def _bearing_on_depth(self) -> list[CheckCode]:
        """The checks that bear on this pile's depth, the quickest first."""
        spec, row = self._spec, self._spec.row
        codes = [code for code in RULES if code in self._shaft.broken(0)]
        supports = self._ground.supports(self._reach_m)
        codes += [way for way in DIRECTIONS if load_kn(spec, way) or supports.dragged(way)]
        lasting = self._shaft.service(self._reach_m).codes(row)
        if "compression" in codes and "buckling" not in lasting:
            lasting.append("buckling")  # higher up, it may fail whatever the soil's stiffness
        codes += [code for code in lasting if codes or not self._test(code)(STEP_CM / 100)]
        return [*codes, "horizontal"] if row.horizontal_kn or row.moment_knm else codes

    def _first(self, codes: Sequence[CheckCode], from_m: float | None) -> float | None:
        """To the centimetre."""
        depths_m = _depths_m(from_m, self._reach_m) if codes else ()
        found_m = next(self._passing(codes, depths_m), None)
        if found_m is None or found_m == from_m:
            return found_m
        found_cm = math.ceil(round(found_m * 100, 6))
        finer_m = (cm / 100 for cm in range(found_cm - STEP_CM + 1, found_cm))
        return next(self._passing(codes, (m for m in finer_m if m > (from_m or 0))), found_m)

    def _passing(self, codes: Iterable[CheckCode], depths_m: Iterable[float]) -> Iterator[float]:
        for code in codes:
            depths_m = filter(self._test(code), depths_m)
        return iter(depths_m)

    def _test(self, code: CheckCode) -> Callable[[float], bool]:
        """Whether a depth passes this check."""
        shaft, row = self._shaft, self._spec.row
        if code == "compression" or code == "uplift":
            kn, room_kn = load_kn(self._spec, code), self._ground.room_kn
            return lambda depth_m: kn <= room_kn(code, depth_m)
        if code == "horizontal":
            return lambda depth_m: shaft.horizontal(loads_of(row), depth_m).result == "pass"
        if code in RULES:
            return lambda depth_m: code not in shaft.broken(depth_m)
        return lambda depth_m: shaft.service(depth_m).passes(code, row)

    def _why(self, code: CheckCode, depths_m: Sequence[float]) -> Msg:
        """In words that hold no load of this pile's own, so that like piles share them."""
        deepest_m = depths_m[-1]
        if code == "compression" or code == "uplift":
            found = [self._ground.weakest(code, depth_m) for depth_m in reversed(depths_m)]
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
            check = self._shaft.horizontal(loads_of(self._spec.row), deepest_m)
        elif code in RULES:
            check = self._shaft.broken(deepest_m)[code]
        else:
            check = self._shaft.service(deepest_m).check(code, self._spec.row)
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


def _unknown(code: CheckCode, reason: Msg | None) -> Msg:
    return msg("{check}: cannot be confirmed. {reason}", check=CHECK[code], reason=reason)


@lru_cache(maxsize=256)
def _depths_m(from_m: float | None, deepest_m: float) -> tuple[float, ...]:
    first = math.floor(round((from_m or 0) * 100 / STEP_CM, 6)) + 1
    steps = range(first, math.ceil(round(min(deepest_m, 100) * 100 / STEP_CM, 6)))
    depths_m = (from_m, *(step * STEP_CM / 100 for step in steps), deepest_m)
    return tuple(dict.fromkeys(filter(None, depths_m)))
