"""A pile's capacity at the depth it reached, and the acceptance checks on its loads."""

import math

from ..calc.foundation import DIRECTIONS, Direction
from ..calc.horizontal.both_methods import horizontal_conditions
from ..calc.sheets.sheet import Condition
from ..calc.soils.earthquake import four_metre_note
from ..calc.soils.strata import reaches, soak
from ..calc.vertical.final_torque import capacity_from_torque_kn
from ..device.samples import known
from ..i18n import Msg, msg
from ..job.design import PileSpec
from ..job.labels import CHECK
from ..job.records import Capacity, Check, Result
from .site_tests import kt_per_m
from .supports import Support, Supports, below_borehole, depth_unknown, no_borehole, weakest


def capacity_at(spec: PileSpec, depth_m: float | None, final_torque_nm: float | None) -> Capacity:
    """Never raises: a figure that cannot be found is None, with the reason in `method`.

    An allowable load is the limit of that direction's check, so torque may be what sets it.
    """
    depth_m, final_torque_nm = known(depth_m), known(final_torque_nm)
    supports = Supports(spec, depth_m)
    capacity_kn: dict[Direction, float | None] = {}
    allowable_kn: dict[Direction, float | None] = {}
    method: list[Msg] = []
    for direction in DIRECTIONS:
        ground = weakest(supports.from_ground(direction))
        torque = supports.from_torque(direction, final_torque_nm)
        governing = weakest([ground, *(t for t in torque if t.capacity_kn is not None)])
        capacity_kn[direction], allowable_kn[direction] = ground.capacity_kn, governing.allowable_kn
        method += [
            msg("{direction}. {basis}", direction=CHECK[direction], basis=found.basis)
            for found in (ground, *torque)
        ]
    if supports.downdrag_kn:
        method.append(
            msg("Downdrag adds to the static compression; the settling soil gives no support.")
        )
    method += [doubt.basis for doubt in supports.doubts("compression")]
    if spec.design.seismic and depth_m is not None and depth_m < 4:
        method.append(four_metre_note())
    kts = [kt for direction in DIRECTIONS if (kt := kt_per_m(spec, direction)) is not None]
    return Capacity(
        compression_kn=capacity_kn["compression"],
        uplift_kn=capacity_kn["uplift"],
        from_torque_kn=capacity_from_torque_kn(kts[0], final_torque_nm)
        if kts and final_torque_nm is not None
        else None,
        allowable_compression_kn=allowable_kn["compression"],
        allowable_uplift_kn=allowable_kn["uplift"],
        downdrag_kn=supports.downdrag_kn or None,
        kt_per_m=kts[0] if kts else None,
        method=tuple(method),
    )


def load_checks(
    spec: PileSpec, depth_m: float | None, final_torque_nm: float | None, extension_m: float = 0
) -> list[Check]:
    """compression, uplift and horizontal, each only where the pile has such a load."""
    depth_m, final_torque_nm = known(depth_m), known(final_torque_nm)
    supports = Supports(spec, depth_m)
    checks = [
        _axial_check(
            direction,
            load_kn(spec, direction),
            supports.from_ground(direction)
            + supports.from_torque(direction, final_torque_nm)
            + supports.doubts(direction),
        )
        for direction in DIRECTIONS
        if load_kn(spec, direction) or supports.dragged(direction)
    ]
    if spec.row.horizontal_kn or spec.row.moment_knm:
        checks.append(horizontal_check(spec, depth_m, extension_m, supports.downdrag_kn))
    return checks


def load_kn(spec: PileSpec, direction: Direction) -> float:
    return spec.row.compression_kn if direction == "compression" else spec.row.uplift_kn


def _axial_check(direction: Direction, load_kn: float, supports: list[Support]) -> Check:
    """Any one figure can fail the pile, whatever else is unknown. To pass, all must be known."""
    failed = [s for s in supports if s.capacity_kn is not None and load_kn > s.room_kn]
    governing = weakest(failed or supports)
    reason = governing.basis
    if governing.downdrag_kn:
        reason = msg(
            "{basis} The load includes {drag:.1f} kN of downdrag.",
            basis=reason,
            drag=governing.downdrag_kn,
        )
    return Check(
        code=direction,
        result="fail" if failed else "unknown" if governing.capacity_kn is None else "pass",
        value=load_kn + governing.downdrag_kn,
        limit=governing.allowable_kn,
        unit="kn",
        source=governing.source,
        reason=reason,
    )


def horizontal_check(
    spec: PileSpec, depth_m: float | None, extension_m: float, downdrag_kn: float
) -> Check:
    """The conditions are in several units, so the value is the greatest share of a limit used."""
    soil, row, foundation = spec.borehole, spec.row, spec.design.foundation
    if depth_m is None:
        return _horizontal("unknown", depth_unknown())
    if not soil:
        return _horizontal("unknown", no_borehole())
    if not reaches(soil, depth_m):
        return _horizontal("unknown", below_borehole(soil.depth_m))
    if spec.design.seismic and spec.design.seismic.intensity == 10:
        return _horizontal("unknown", msg("At intensity 10 a horizontal load needs field tests."))
    if row.predrill_depth_m and (row.predrill_diameter_mm or 0) > spec.pile.diameter_mm:
        return _horizontal("unknown", msg("The pre-drilled hole is wider than the shaft."))

    length_m = max(spec.pile.length_m + extension_m, depth_m)
    unknown: list[Msg] = []
    conditions: list[Condition] = []
    for axial_kn in [
        row.compression_kn + downdrag_kn,
        *([-row.uplift_kn] if row.uplift_kn else []),
    ]:
        found, notes = horizontal_conditions(
            spec.pile.model_copy(update={"length_m": length_m}),
            soak(soil) if foundation.soaked else soil,
            depth_m=depth_m,
            horizontal_kn=row.horizontal_kn,
            moment_knm=row.moment_knm,
            axial_kn=axial_kn,
            head=foundation.head,
            free_length_m=max(length_m - depth_m, foundation.free_length_m),
            deflection_limit_mm=foundation.deflection_limit_mm,
            permanent_share=foundation.permanent_share,
            seismic=spec.design.seismic,
            gamma_n=foundation.gamma_n,
        )
        conditions += found
        if any(condition.passed is None for condition in found):
            unknown += notes or [found[0].name]
    failed = [condition for condition in conditions if condition.passed is False]
    if unknown and not failed:
        return _horizontal("unknown", unknown[0])
    worst = max(failed or conditions, key=_share_used)
    reason = msg(
        "{condition}: {value:.1f} of {limit:.1f} {unit}.",
        condition=worst.name,
        value=worst.value,
        limit=worst.limit,
        unit=worst.unit,
    )
    if foundation.deflection_limit_mm is None:
        reason = msg("{basis} The design sets no limit on deflection.", basis=reason)
    return _horizontal("fail" if failed else "pass", reason, known(_share_used(worst)))


def _share_used(condition: Condition) -> float:
    if not condition.value:
        return 0
    return condition.value / condition.limit if condition.limit else math.inf


def _horizontal(result: Result, reason: Msg, share: float | None = None) -> Check:
    return Check(
        code="horizontal",
        result=result,
        value=None if share is None else 100 * share,
        limit=None if share is None else 100,
        unit="pct",
        source="KZ",
        reason=reason,
    )
