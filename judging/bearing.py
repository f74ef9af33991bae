"""A pile's capacity at the depth it reached, and the acceptance checks on its loads."""

from ..calc.foundation import DIRECTIONS, Direction
from ..calc.soils.earthquake import four_metre_note
from ..calc.vertical.final_torque import capacity_from_torque_kn
from ..device.samples import known
from ..i18n import Msg, msg
from ..job.design import PileSpec
from ..job.labels import CHECK
from ..job.records import Capacity, Check
from .sideways import Group, horizontal_check
from .site_tests import kt_per_m
from .supports import Supports, weakest


def capacity_at(spec: PileSpec, depth_m: float | None, final_torque_nm: float | None) -> Capacity:
    """Never raises: a figure that cannot be found is None, with the reason in `method`.

    An allowable load is the limit of that direction's check, so torque may be what sets it.
    """
    depth_m, final_torque_nm = known(depth_m), known(final_torque_nm)
    supports = Supports(spec, depth_m)
    capacity_kn: dict[Direction, float | None] = {}
    allowable_kn: dict[Direction, float | None] = {}
    method: list[Msg] = []
    kts: list[float] = []
    for direction in DIRECTIONS:
        best = supports.best(direction, final_torque_nm)
        ground = weakest(best.from_ground(direction))
        torque = best.from_torque(direction, final_torque_nm)
        if (kt := kt_per_m(best.spec, direction)) is not None:
            kts.append(kt)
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
    spec: PileSpec,
    depth_m: float | None,
    final_torque_nm: float | None,
    extension_m: float = 0,
    group: Group | None = None,
) -> list[Check]:
    """compression, uplift and horizontal, each only where the pile has such a load."""
    depth_m, final_torque_nm = known(depth_m), known(final_torque_nm)
    supports = Supports(spec, depth_m)
    checks = [
        _axial_check(supports.best(direction, final_torque_nm), direction, final_torque_nm)
        for direction in DIRECTIONS
        if load_kn(spec, direction) or supports.dragged(direction)
    ]
    if spec.row.horizontal_kn or spec.row.moment_knm:
        checks.append(horizontal_check(spec, depth_m, extension_m, supports.downdrag_kn, group))
    return checks


def load_kn(spec: PileSpec, direction: Direction) -> float:
    return spec.row.compression_kn if direction == "compression" else spec.row.uplift_kn


def _axial_check(pile: Supports, direction: Direction, torque_nm: float | None) -> Check:
    """Any one figure can fail the pile, whatever else is unknown. To pass, all must be known."""
    on_it_kn = load_kn(pile.spec, direction)
    supports = pile.from_ground(direction) + pile.from_torque(direction, torque_nm)
    supports += pile.doubts(direction)
    failed = [s for s in supports if s.capacity_kn is not None and on_it_kn > s.room_kn]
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
        value=on_it_kn + governing.downdrag_kn,
        limit=governing.allowable_kn,
        unit="kn",
        source=governing.source,
        reason=reason,
    )
