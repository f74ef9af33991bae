"""Whether a log can be relied on: it covers the whole pile, and what it says can be true."""

from collections.abc import Sequence

from ...calc.steel.torsion import torque_limit_nm
from ...i18n import Msg, msg
from ...job.design import PileSpec
from ...job.records import Check, Installation, Measured, Result, RigRecord, Slice

LOADED = 0.01  # of the limit: less is a head turning in the air
READING_STEP_M = 0.65  # readings at each 0.5 m, or at each foot with one missed
MOST_ADVANCE = {"ground-screw": 1.5, "helical": 2.0}  # pitches a turn, with all the crowd there is
RESTING = 0.05  # of the limit: more than a sensor's zero drifts
RIG_MARGIN = 1.25  # on its greatest torque, for the inertia of the drive
FLAT = 0.005  # no ground is this even
FLAT_M = 0.5
FIRST_OF_LIMIT = 0.25
FIRST_OF_FINAL = 0.6


def in_ground(spec: PileSpec, start_m: float | None) -> bool:
    """The log begins with the pile already screwed in."""
    return (start_m or 0) > spec.row.predrill_depth_m + spec.criteria.unlogged_start_m


def log_complete(
    spec: PileSpec, log: Measured, earlier: Installation | None, taped_m: float | None = None
) -> Check:
    result, reason = _unbroken(spec, log) or _whole(spec, log, earlier, taped_m) or ("pass", None)
    return Check(code="log_complete", result=result, source="ours", reason=reason)


def _unbroken(spec: PileSpec, log: Measured) -> tuple[Result, Msg] | None:
    if not log.samples:
        return "unknown", msg("There is no log.")
    if log.gaps:
        return "fail", msg("Gaps in the log while the pile moved: {count}.", count=log.gaps)
    if (step_m := log.reading_step_m or 0) > READING_STEP_M:
        return "fail", msg("Readings are up to {step:.2f} m apart.", step=step_m)
    if step_m and spec.criteria.log != "readings":
        return "fail", msg(
            "These are readings up to {step:.2f} m apart, and the design asks for a continuous "
            'log. The designer may allow them with log = "readings".',
            step=step_m,
        )
    return None


def _whole(
    spec: PileSpec, log: Measured, earlier: Installation | None, taped_m: float | None
) -> tuple[Result, Msg] | None:
    tolerance_m = spec.criteria.depth_tolerance_mm / 1000
    start_m = log.start_depth_m or 0
    logged_before_m = (earlier and earlier.measured.depth_m) or 0
    unread_m = start_m - (log.reading_step_m or 0)  # the first reading is taken one step down
    if in_ground(spec, unread_m) and unread_m > logged_before_m + tolerance_m:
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
    if taped_m is None and (step_m := log.depth_step_m or 0) > 2 * tolerance_m + 0.002:
        return "unknown", msg(
            "Depth is logged in steps of {step:.2f} m, too coarse for its tolerance. Tape it.",
            step=step_m,
        )
    final_nm = log.final_torque_nm
    if final_nm is not None and final_nm < LOADED * torque_limit_nm(spec.pile):
        return "unknown", msg(
            "The pile went in with no torque read. Check the sensor and its sign."
        )
    if log.cut_short:
        return "unknown", msg("The log broke off while the pile was turning.")
    return None


def log_plausible(
    spec: PileSpec, rig: RigRecord, log: Measured, profile: Sequence[Slice], taped_m: float | None
) -> Check:
    if reason := _impossible(spec, rig, log, profile):
        return Check(code="log_plausible", result="fail", source="ours", reason=reason)
    first_nm, limit_nm = log.first_torque_nm or 0, torque_limit_nm(spec.pile)
    loaded = first_nm > max(FIRST_OF_LIMIT * limit_nm, FIRST_OF_FINAL * (log.final_torque_nm or 0))
    if loaded and taped_m is None and not spec.row.predrill_depth_m:
        reason = msg(
            "The first turn took {torque:.0f} N·m, so the pile may have been in the ground "
            "already. Tape it and enter the figure.",
            torque=first_nm,
        )
        return Check(code="log_plausible", result="unknown", source="ours", reason=reason)
    return Check(code="log_plausible", result="pass", source="ours")


def _impossible(
    spec: PileSpec, rig: RigRecord, log: Measured, profile: Sequence[Slice]
) -> Msg | None:
    pile = spec.pile
    if (log.advance_mm or 0) > MOST_ADVANCE[pile.kind] * pile.pitch_mm:
        return msg(
            "{advance:.0f} mm a turn on a pitch of {pitch:.0f} mm. "
            "Check the unit of depth, the turn count and the pile type.",
            advance=log.advance_mm,
            pitch=pile.pitch_mm,
        )
    if (log.rest_torque_nm or 0) > RESTING * torque_limit_nm(pile):
        return msg(
            "Torque read {torque:.0f} N·m at rest with nothing to turn. Check the sensor's zero.",
            torque=log.rest_torque_nm,
        )
    most_nm = rig.settings.get("rig", {}).get("max_torque_nm")
    if most_nm and (log.peak_torque_nm or 0) > RIG_MARGIN * most_nm:
        return msg(
            "{torque:.0f} N·m from a rig that makes {most:.0f}. Check the unit and calibration.",
            torque=log.peak_torque_nm,
            most=most_nm,
        )
    if profile and not log.reading_step_m and profile[-1].bottom_m - profile[0].top_m > FLAT_M:
        most_nm = max(part.peak_torque_nm for part in profile)
        if min(part.torque_nm for part in profile) > (1 - FLAT) * most_nm:
            return msg(
                "Torque is {torque:.0f} N·m at every depth. Check the sensor, or the column read.",
                torque=most_nm,
            )
    return None
