"""Advance per turn, and what poor advance or backing out does to the ground."""

from dataclasses import replace

from ...i18n import msg
from ...job.design import PileSpec
from ...job.records import Check, Measured
from ..compare import because, compare

UNDISTURBED_PCT = 85  # of the pitch: with less, the thread has churned the soil
LEAST_PCT = {"ground-screw": 70, "helical": 50}


def advance(spec: PileSpec, advance_mm: float | None) -> Check:
    own_pct = spec.criteria.min_advance_pct
    least_mm = spec.pile.pitch_mm * (own_pct or LEAST_PCT[spec.pile.kind]) / 100
    lacking = msg("It needs both turns and measured depth over the final length.")
    source = "design" if own_pct else "ours"
    check = compare("advance", advance_mm, least_mm, "mm", source, at_least=True, lacking=lacking)
    if _churned(spec, advance_mm):
        reason = msg("Under 85 % of the pitch, so the capacity is that of loosened soil.")
        return because(check, reason)
    return check


def advance_by_tape(spec: PileSpec, inferred_m: float, taped_m: float) -> Check:
    """The tape shows how much advance was lost, but not where. Judge only what holds either way."""
    if_all_at_the_end = advance(spec, _least_mm(spec, inferred_m, taped_m))
    if_spread = advance(spec, spec.pile.pitch_mm * taped_m / max(inferred_m, taped_m))
    if if_all_at_the_end.result == "pass":
        return if_all_at_the_end
    return if_spread if if_spread.result == "fail" else advance(spec, None)


def as_installed(spec: PileSpec, log: Measured, taped_m: float | None = None) -> PileSpec:
    """What to calculate capacity by: `loosened`, if the pile churned the soil or was backed out.

    `log` is as it was logged, without the tape's depth.
    """
    advance_mm, foundation = log.advance_mm, spec.design.foundation
    if taped_m and log.depth_m and log.depth_source == "inferred":
        advance_mm = _least_mm(spec, log.depth_m, taped_m)
    loosened = _churned(spec, advance_mm) or backed_out(spec, log)
    if foundation.installation != "undisturbed" or not loosened:
        return spec
    foundation = foundation.model_copy(update={"installation": "loosened"})
    return replace(spec, design=spec.design.model_copy(update={"foundation": foundation}))


def backed_out(spec: PileSpec, log: Measured) -> bool:
    """By more than setting the head's level, or lining up its holes, would take."""
    allowed_mm = spec.pile.pitch_mm + spec.criteria.depth_tolerance_mm
    return 1000 * log.backed_out_m > allowed_mm


def _churned(spec: PileSpec, advance_mm: float | None) -> bool:
    """A design that sets its own least advance has said what it takes for sound."""
    if advance_mm is None or spec.criteria.min_advance_pct:
        return False
    return round(100 * advance_mm / spec.pile.pitch_mm, 9) < UNDISTURBED_PCT


def _least_mm(spec: PileSpec, inferred_m: float, taped_m: float) -> float:
    final_m = min(spec.averaging_m, taped_m)
    return spec.pile.pitch_mm * final_m / (final_m + max(inferred_m - taped_m, 0))
