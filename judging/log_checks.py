"""The acceptance checks that rest on the log itself."""

from collections.abc import Sequence
from datetime import date
from statistics import median

from ..calc.steel.torsion import torque_limit_nm
from ..i18n import Msg, msg
from ..i18n.units import Unit
from ..job.design import PileSpec
from ..job.records import Check, CheckCode, Installation, Measured, Result, RigRecord

LOADED = 0.01  # of the limit: less is a head turning in the air
LEAST_NEIGHBOURS = 5
LIKE_DEPTH_M = 0.5


def in_ground(spec: PileSpec, start_m: float | None) -> bool:
    """The log begins with the pile already screwed in."""
    return (start_m or 0) > spec.row.predrill_depth_m + spec.criteria.unlogged_start_m


def compare(
    code: CheckCode,
    value: float | None,
    limit: float,
    unit: Unit,
    source: str,
    *,
    at_least: bool = False,
    lacking: Msg,
) -> Check:
    """`value` must be at most, or at least, `limit`. `lacking` says why it might be unknown."""
    if value is None:
        return Check(
            code=code, result="unknown", limit=limit, unit=unit, source=source, reason=lacking
        )
    # The rounding only forgives binary fractions: 0.85 × 50 is 42.5.
    margin = round(value - limit if at_least else limit - value, 9)
    result: Result = "pass" if margin >= 0 else "fail"
    return Check(code=code, result=result, value=value, limit=limit, unit=unit, source=source)


def peak_torque(spec: PileSpec, log: Measured) -> Check:
    limit_nm = torque_limit_nm(spec.pile) if log.worst_limit_nm is None else log.worst_limit_nm
    lacking = msg("No torque was recorded.")
    return compare("peak_torque", log.worst_torque_nm, limit_nm, "nm", "KZ", lacking=lacking)


def integrity(spec: PileSpec, log: Measured) -> Check:
    lacking = msg("The log cannot show whether torque was suddenly lost.")
    limit_pct = spec.criteria.torque_drop_pct
    check = compare("integrity", log.torque_drop_pct, limit_pct, "pct", "ours", lacking=lacking)
    if log.torque_drop_pct:
        reason = msg("Torque fell suddenly and stayed low: the thread or shaft may be torn.")
        return check.model_copy(update={"result": "fail", "reason": reason})
    return check


def min_torque(spec: PileSpec, log: Measured) -> Check | None:
    if spec.min_torque_nm is None:
        return None
    lacking = msg("The log does not cover the final length.")
    return compare(
        "min_torque",
        log.final_torque_nm,
        spec.min_torque_nm,
        "nm",
        "design",
        at_least=True,
        lacking=lacking,
    )


def advance(spec: PileSpec, advance_mm: float | None) -> Check:
    least_mm = spec.pile.pitch_mm * spec.criteria.min_advance_pct / 100
    lacking = msg("It needs both turns and measured depth over the final length.")
    return compare(
        "advance", advance_mm, least_mm, "mm", "NYC 1814.12", at_least=True, lacking=lacking
    )


def advance_by_tape(spec: PileSpec, inferred_m: float, taped_m: float) -> Check:
    """The tape shows how much advance was lost, but not where. Judge only what holds either way."""
    pitch_mm, final_m = spec.pile.pitch_mm, min(spec.averaging_m, taped_m)
    lost_m = max(inferred_m - taped_m, 0)
    if_all_at_the_end = advance(spec, pitch_mm * final_m / (final_m + lost_m))
    if_spread = advance(spec, pitch_mm * taped_m / (taped_m + lost_m))
    if if_all_at_the_end.result == "pass":
        return if_all_at_the_end
    return if_spread if if_spread.result == "fail" else advance(spec, None)


def calibration(spec: PileSpec, rig: RigRecord, day: date) -> Check:
    month = day.year * 12 + day.month - 1 - spec.criteria.calibration_months
    oldest = date.fromordinal(date(month // 12, month % 12 + 1, 1).toordinal() + day.day - 1)
    age_days, lacking = None, msg("No calibration date was given.")
    if rig.calibrated_on and rig.calibrated_on > day:
        lacking = msg("The calibration date is after the installation: check it, and the clock.")
    elif rig.calibrated_on:
        age_days = (day - rig.calibrated_on).days
    return compare("calibration", age_days, (day - oldest).days, "days", "Hubbell", lacking=lacking)


def log_complete(
    spec: PileSpec, log: Measured, earlier: Installation | None, taped_m: float | None = None
) -> Check:
    result, reason = _completeness(spec, log, earlier, taped_m)
    return Check(code="log_complete", result=result, source="ours", reason=reason)


def _completeness(
    spec: PileSpec, log: Measured, earlier: Installation | None, taped_m: float | None
) -> tuple[Result, Msg | None]:
    tolerance_m = spec.criteria.depth_tolerance_mm / 1000
    if not log.samples:
        return "unknown", msg("There is no log.")
    if log.gaps:
        return "fail", msg("Gaps in the log while the pile moved: {count}.", count=log.gaps)
    start_m = log.start_depth_m or 0
    logged_before_m = (earlier and earlier.measured.depth_m) or 0
    if in_ground(spec, start_m) and start_m > logged_before_m + tolerance_m:
        return "fail", msg("The log begins {depth:.2f} m down.", depth=start_m)
    if taped_m is None and log.depth_source == "inferred":
        return "fail", msg("Depth was inferred from turns. Tape it and enter the figure.")
    if log.depth_m is None:
        return "unknown", msg("The log does not give the final depth.")
    # A draw-wire or a turn count starts from wherever the cone was stabbed in.
    unlogged_m = tolerance_m + spec.row.predrill_depth_m + spec.criteria.unlogged_start_m - start_m
    if taped_m is not None and taped_m > log.depth_m + max(unlogged_m, tolerance_m):
        return "fail", msg(
            "The log ends at {depth:.2f} m, short of the taped depth.", depth=log.depth_m
        )
    if log.final_torque_nm is not None and log.final_torque_nm < LOADED * torque_limit_nm(
        spec.pile
    ):
        return "unknown", msg(
            "The pile went in with no torque read. Check the sensor and its sign."
        )
    if log.cut_short:
        return "unknown", msg("The log broke off while the pile was turning.")
    return "pass", None


def neighbours(spec: PileSpec, log: Measured, nearby: Sequence[Installation]) -> Check | None:
    """Left out until there are five like piles: the first piles of a job have none."""
    if log.depth_m is None or log.final_torque_nm is None:
        return None
    torques_nm = [
        other.measured.final_torque_nm
        for other in nearby
        if other.measured.final_torque_nm
        and other.verdict != "rejected"
        and abs((other.measured.depth_m or 0) - log.depth_m) <= LIKE_DEPTH_M
    ]
    if len(torques_nm) < LEAST_NEIGHBOURS or (usual_nm := median(torques_nm)) <= 0:
        return None
    reason = msg(
        "The median of {count} like piles nearby is {usual:.0f} N·m.",
        count=len(torques_nm),
        usual=usual_nm,
    )
    off_pct = 100 * abs(log.final_torque_nm / usual_nm - 1)
    limit_pct = spec.criteria.neighbours_tolerance_pct
    check = compare("neighbours", off_pct, limit_pct, "pct", "STO 4.7", lacking=reason)
    return check.model_copy(update={"reason": reason})
