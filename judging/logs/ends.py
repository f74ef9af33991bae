"""The two ends of a log: a pilot hole at the top, and the ground at the tip."""

from collections.abc import Sequence

from ...calc.soils.resistance import grips
from ...calc.soils.strata import strata
from ...calc.steel.torsion import torque_limit_nm
from ...i18n import Msg, msg
from ...job.design import PileSpec
from ...job.records import Check, Measured, Slice
from ..compare import because, compare
from .advance import backed_out
from .final_length import mean_torque_nm

TIP_M = 0.05
SPARE_TURNS = 2.0  # that may be made backwards, beyond those that raised the pile
HOLLOW_M = 0.6  # topsoil, and the cone's first bite, take little torque too
HOLLOW_OF_FINAL = 0.1
HOLLOW_OF_LIMIT = 0.05
SOFT_IL = 0.75


def tip(spec: PileSpec, log: Measured, profile: Sequence[Slice]) -> Check | None:
    """What a mean over the final length hides. Left out where there is no such mean."""
    if reason := _disturbed(spec, log):
        return Check(code="tip", result="fail", source="ours", reason=reason)
    if not (profile and log.final_torque_nm):
        return None
    # A thread already cut takes less torque, which says nothing of the ground.
    tip_nm = log.first_cut_nm or mean_torque_nm(profile, TIP_M)
    least_nm = log.final_torque_nm * (1 - spec.criteria.torque_drop_pct / 100)
    reason = msg("Torque fell away over the last 50 mm: the tip may be in a void or soft ground.")
    check = compare("tip", tip_nm, least_nm, "nm", "ours", at_least=True, lacking=reason)
    return because(check, reason) if check.result == "fail" else check


def _disturbed(spec: PileSpec, log: Measured) -> Msg | None:
    pitch_mm = spec.pile.pitch_mm
    if log.reversed_turns - 1000 * log.backed_out_m / pitch_mm > SPARE_TURNS:
        return msg(
            "Turns made backwards at the end: {turns:.0f}. The pile did not rise with them, "
            "so the soil round the thread is churned.",
            turns=log.reversed_turns,
        )
    if backed_out(spec, log) and spec.row.compression_kn:
        return msg(
            "The pile was backed out {length:.2f} m, so the ground under it is cut through.",
            length=log.backed_out_m,
        )
    if log.spun_turns > spec.criteria.stalled_turns + 1:
        return msg("Turns made at the end with no advance: {turns:.0f}.", turns=log.spun_turns)
    return None


def pilot_hole(spec: PileSpec, log: Measured, profile: Sequence[Slice]) -> Check | None:
    """Only where the log shows a hole that neither the record nor the borehole explains."""
    little_nm = min(
        HOLLOW_OF_FINAL * (log.final_torque_nm or 0), HOLLOW_OF_LIMIT * torque_limit_nm(spec.pile)
    )
    if not profile:
        return None
    hole_m, firm_m = 0.0, 0.0
    for part in profile:
        if part.torque_nm < little_nm:
            hole_m = part.bottom_m
        elif (firm_m := firm_m + part.bottom_m - part.top_m) > HOLLOW_M / 3:  # not a mere stone
            break
    known_m = max(spec.row.predrill_depth_m, profile[0].top_m)
    soft_m = sum(
        part.thickness_m
        for part in (strata(spec.borehole, known_m, hole_m) if spec.borehole else ())
        if not grips(part.layer) or (part.layer.il or 0) > SOFT_IL
    )
    if hole_m - known_m - soft_m <= max(HOLLOW_M, 3 * spec.pile.blade_diameter_m):
        return None
    reason = msg(
        "There was almost no torque down to {depth:.2f} m. "
        "If a pilot hole was drilled, enter it with `pilelog predrill`.",
        depth=hole_m,
    )
    return Check(code="pilot_hole", result="unknown", source="ours", reason=reason)
