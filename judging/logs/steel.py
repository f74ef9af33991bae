"""Whether the steel came through: no overload, and no tear."""

from collections.abc import Sequence
from statistics import median

from ...calc.soils.borehole import Borehole, Layer
from ...calc.soils.resistance import density_factor, side_kpa
from ...calc.steel.torsion import torque_limit_nm
from ...i18n import Msg, msg
from ...job.design import PileSpec
from ...job.records import Check, Loss, Measured
from ..compare import because, compare

NEAR_LIMIT_PCT = 85  # a sudden loss from here is the steel's, whatever the pile does next
SAME_DEPTH_M = 0.3  # a layer's boundary wanders this much between a borehole and a pile
SOFTER = 0.75  # of the strength above: ground that would show in the torque
LEAST_WITNESSES = 2

Softenings = Sequence[Sequence[float]]  # `softer_at_m` of each like pile nearby, none rejected


def peak_torque(spec: PileSpec, log: Measured) -> Check:
    """Against the limit at that moment, or the pile type's if a revision has made that worse."""
    limit_nm, worst_nm = torque_limit_nm(spec.pile), log.worst_torque_nm
    if worst_nm is not None and (then_nm := log.worst_limit_nm) is not None:
        peak_nm = log.peak_torque_nm or worst_nm
        worse_now = limit_nm - peak_nm < then_nm - worst_nm
        worst_nm, limit_nm = (peak_nm, limit_nm) if worse_now else (worst_nm, then_nm)
    lacking = msg("No torque was recorded.")
    check = compare("peak_torque", worst_nm, limit_nm, "nm", "KZ", lacking=lacking)
    if check.result != "pass":
        return check
    if _was_blind(spec, log):
        return because(check, _blind(), "unknown")
    if log.reading_step_m:
        return because(check, msg("The greatest reading. Torque between readings is not known."))
    if count := log.lone_readings:
        return because(check, msg("Lone impossible readings left out: {count}.", count=count))
    return check


def integrity(spec: PileSpec, log: Measured, nearby: Softenings = ()) -> Check:
    """It fails only on evidence that steel failed. A loss that nothing explains is unknown."""
    most_pct = spec.criteria.torque_drop_pct
    lacking = msg("The log cannot show whether torque was suddenly lost.")
    check = compare("integrity", log.torque_drop_pct, most_pct, "pct", "ours", lacking=lacking)
    if log.torque_drop_pct and not log.losses:  # typed as torn, or measured by release 1
        reason = msg("Torque fell suddenly and stayed low: the thread or shaft may be torn.")
        return because(check, reason, "fail")
    for loss in log.losses:
        if evidence := torn(loss):
            reason = msg("{loss} {cause}", loss=_told(loss), cause=evidence)
            return because(check.model_copy(update={"value": loss.pct}), reason, "fail")

    explained = None
    for loss in (loss for loss in log.losses if loss.pct >= most_pct):
        cause = _ground_explains(spec, log, loss, nearby)
        unexplained = msg("Neither the borehole nor like piles nearby explain it.")
        if not loss.advanced:
            cause, unexplained = None, msg("The log does not show that the pile went on down.")
        explained = msg("{loss} {cause}", loss=_told(loss), cause=cause or unexplained)
        if not cause:
            return because(check.model_copy(update={"value": loss.pct}), explained, "unknown")
    if _was_blind(spec, log):
        return because(check.model_copy(update={"value": None}), _blind(), "unknown")
    if log.count_stuck:
        reason = msg("The turn count stood while the pile went down, which could hide a tear.")
        return because(check.model_copy(update={"value": None}), reason, "unknown")
    if explained and check.result != "unknown":
        return because(check.model_copy(update={"value": 0.0}), explained, "pass")
    return check


def torn(loss: Loss) -> Msg | None:
    """The evidence, if there is any. It rests on the log alone, so no revision clears it."""
    if not loss.sudden:
        return None
    if loss.advanced is False:
        return msg("The pile then lost its advance: the thread or shaft is torn.")
    if loss.of_limit_pct >= NEAR_LIMIT_PCT:
        return msg("It began at {share:.0f} % of the limit: a tear.", share=loss.of_limit_pct)
    return None


def borehole_softens(spec: PileSpec, depth_m: float, above_m: float = 0) -> bool:
    """The ground gets weaker at about this depth of the tip, or up to `above_m` before it."""
    if not (soil := spec.borehole):
        return False
    # Torque also falls as the highest helix leaves a firm layer.
    return any(
        _softens(soil, at_m - above_m - SAME_DEPTH_M, at_m + SAME_DEPTH_M)
        for at_m in {depth_m, depth_m - spec.pile.top_helix_m}
    )


def _softens(soil: Borehole, top_m: float, bottom_m: float) -> bool:
    # Medians, since one hard stone under the cone is no layer.
    cone_kpa = [qc_kpa for at_m, qc_kpa in soil.cone if top_m <= at_m <= bottom_m]
    if third := len(cone_kpa) // 3:
        upper, middle, lower = (median(cone_kpa[n * third : (n + 1) * third]) for n in range(3))
        if lower < SOFTER * max(upper, middle) or middle < SOFTER * upper:
            return True
    return any(
        top_m <= upper.bottom_m <= bottom_m and _weaker(lower, upper)
        for upper, lower in zip(soil.layers, soil.layers[1:], strict=False)
    )


def _weaker(lower: Layer, upper: Layer) -> bool:
    """By the best measure that both layers have."""
    for below_kpa, above_kpa in ((lower.qc_kpa, upper.qc_kpa), (lower.su_kpa, upper.su_kpa)):
        if below_kpa and above_kpa:
            return below_kpa < SOFTER * above_kpa
    if upper.soil == "fill":  # it has no tabled strength, and is often rolled hard
        return lower.soil != "fill"
    below_kpa, above_kpa = (side_kpa(s, upper.bottom_m) * density_factor(s) for s in (lower, upper))
    return below_kpa < SOFTER * above_kpa


def _ground_explains(spec: PileSpec, log: Measured, loss: Loss, nearby: Softenings) -> Msg | None:
    if (depth_m := loss.depth_m) is None:
        return None
    if borehole_softens(spec, depth_m, log.reading_step_m or 0):
        return msg("The borehole shows softer ground there.")
    within_m = SAME_DEPTH_M + (log.reading_step_m or 0)
    count = sum(any(abs(m - depth_m) <= within_m for m in other) for other in nearby)
    if count >= LEAST_WITNESSES:
        return msg("Like piles nearby that met softer ground there: {count}.", count=count)
    return None


def _told(loss: Loss) -> Msg:
    return msg(
        "Torque fell from {before:.0f} to {after:.0f} N·m at {depth:.2f} m.",
        before=loss.from_nm,
        after=loss.to_nm,
        depth=loss.depth_m,
    )


def _was_blind(spec: PileSpec, log: Measured) -> bool:
    """No torque in a pilot hole is no fault, even if the hole was entered afterwards."""
    hole_m = spec.row.predrill_depth_m + spec.criteria.depth_tolerance_mm / 1000
    return bool(log.blind_spells) and (log.blind_to_m is None or log.blind_to_m > hole_m)


def _blind() -> Msg:
    return msg("Torque was frozen, or read zero, while the pile turned.")
