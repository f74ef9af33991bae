"""Every acceptance check that rests on the log, from stored data alone."""

from collections.abc import Sequence
from datetime import date

from ..i18n import msg
from ..job.design import PileSpec
from ..job.records import Attempt, Check, CheckCode, Installation, Measured, RigRecord, Slice
from .compare import compare
from .logs.advance import advance, advance_by_tape
from .logs.ends import pilot_hole, tip
from .logs.steel import Softenings, integrity, peak_torque
from .logs.trust import log_complete, log_plausible


def log_checks(
    spec: PileSpec,
    attempt: Attempt,
    log: Measured,
    profile: Sequence[Slice],
    earlier: Installation | None,
    nearby: Softenings = (),
    taped_m: float | None = None,
) -> list[Check]:
    """`log` is as it was logged, without the depth of a tape."""
    advanced = advance(spec, log.advance_mm)
    if taped_m and log.depth_m and log.depth_source == "inferred":
        advanced = advance_by_tape(spec, log.depth_m, taped_m)
    checks = (
        peak_torque(spec, log),
        integrity(spec, log, nearby),
        min_torque(spec, log),
        advanced,
        tip(spec, log, profile),
        pilot_hole(spec, log, profile),
        calibration(spec, attempt.rig, attempt.started_at.date()),
        log_complete(spec, log, earlier, taped_m),
        log_plausible(spec, attempt.rig, log, profile, taped_m) if log.samples else None,
    )
    unseen = not_shown(spec, log)
    # Readings prove nothing of these, but what they do show against the pile stands.
    return [
        check
        for check in checks
        if check and not (check.code in unseen and (check.result == "pass" or check.value is None))
    ]


def not_shown(spec: PileSpec, log: Measured) -> list[CheckCode]:
    """The checks that readings cannot make, where the design allows readings."""
    if not (log.reading_step_m and spec.criteria.log == "readings"):
        return []
    uncounted = log.advance_mm is None and not spec.criteria.min_advance_pct
    return ["integrity", "advance", "tip"] if uncounted else ["integrity", "tip"]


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


def calibration(spec: PileSpec, rig: RigRecord, day: date) -> Check:
    month = day.year * 12 + day.month - 1 - spec.criteria.calibration_months
    oldest = date.fromordinal(date(month // 12, month % 12 + 1, 1).toordinal() + day.day - 1)
    age_days, lacking = None, msg("No calibration date was given.")
    if rig.calibrated_on and rig.calibrated_on > day:
        lacking = msg("The calibration date is after the installation: check it, and the clock.")
    elif rig.calibrated_on:
        age_days = (day - rig.calibrated_on).days
    return compare("calibration", age_days, (day - oldest).days, "days", "Hubbell", lacking=lacking)
