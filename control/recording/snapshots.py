"""What the screen shows of a monitored pile, live or replayed."""

from dataclasses import dataclass, replace

from ...device.samples import known
from ...job.design import PileSpec
from ...job.records import Capacity
from ...judging.bearing import capacity_at
from ..guarding.alarms import HALTS, Alarms
from ..monitor import Monitor
from ..planning.plans import Targets
from ..tracking.profile import Passed
from .interlock import Interlock, still_there
from .messages import Cue, Snapshot


@dataclass(frozen=True)
class Progress:
    """The part that takes milliseconds to work out, and changes slowly."""

    final_torque_nm: float | None = None
    capacity: Capacity | None = None
    curve: tuple[tuple[float, float], ...] = ()

    @classmethod
    def of(cls, spec: PileSpec, passed: Passed, depth_m: float | None) -> "Progress":
        if depth_m is None:
            return cls()
        final_nm = passed.final_torque_nm(depth_m, spec.averaging_m)
        return cls(final_nm, capacity_at(spec, depth_m, final_nm), passed.curve(depth_m))


def of_rig(interlock: Interlock, position_m: tuple[float, float] | None, rescued: bool) -> Snapshot:
    live, alarms = interlock.live, interlock.alarms
    fresh = interlock.fresh and not alarms.active("signal_lost")
    torque_nm, crowd_kn, tilt_deg = (
        known(interlock.recent.last(channel)) if fresh else None
        for channel in ("torque_nm", "crowd_kn", "tilt_deg")
    )
    return Snapshot(
        phase="idle" if not live else "recording" if live.attempt else "armed",
        cue="stop" if alarms.stopped else "wait",
        permit=interlock.permit,
        stopped=alarms.stopped,
        stop_reason=interlock.stop_reason,
        stopped_by_operator=interlock.stopped_by_operator,
        cannot_reset=still_there(alarms.causes()),
        backing_out=interlock.backing_out is not None,
        alarms=alarms.shown(),
        rescued=rescued,
        torque_nm=torque_nm,
        crowd_kn=crowd_kn,
        tilt_deg=tilt_deg,
        position_m=position_m,
        gear=interlock.rig.gear,
        simulated=interlock.rig.simulated,
    )


def with_pile(
    readings: Snapshot, monitor: Monitor, targets: Targets, progress: Progress
) -> Snapshot:
    """Adds the pile's state to the rig's. With no fresh torque, nothing else is fresh either."""
    guard, tracker, fresh = monitor.guard, monitor.tracker, readings.torque_nm is not None
    depth_m = known(tracker.depth_now_m) if fresh else None
    shown = replace(
        readings,
        pile=monitor.spec.row.pile,
        turning=fresh and tracker.watch.turning,
        rpm=known(tracker.watch.rpm) if fresh else None,
        depth_m=depth_m,
        depth_inferred=tracker.odometer.source == "inferred",
        limit_nm=guard.limit.now_nm,
        stop_level_nm=guard.stop_level_nm,
        warn_level_nm=guard.warn_level_nm,
        peak_torque_nm=tracker.peak_nm if tracker.peak_nm >= 0 else None,
        final_torque_nm=progress.final_torque_nm,
        target_depth_m=targets.depth_m,
        target_torque_nm=targets.torque_nm,
        missing_depth_m=_missing(targets.depth_m, depth_m),
        missing_torque_nm=_missing(targets.torque_nm, progress.final_torque_nm),
        capacity=progress.capacity,
        curve=progress.curve,
        samples=tracker.samples if readings.phase == "recording" else 0,
    )
    if tracker.sensor.frozen:
        shown = replace(shown, torque_nm=None, missing_torque_nm=None)
    return replace(shown, cue=_cue(shown, monitor.alarms))


def _missing(target: float | None, reached: float | None) -> float | None:
    # To the millimetre: a sensor's last digit must not keep the operator turning.
    return None if target is None or reached is None else max(round(target - reached, 3), 0)


def _cue(shown: Snapshot, alarms: Alarms) -> Cue:
    if shown.stopped or any(map(alarms.active, HALTS)):
        return "stop"
    if shown.phase != "recording" or shown.torque_nm is None:
        return "wait"
    goals = (
        (shown.target_depth_m, shown.missing_depth_m),
        (shown.target_torque_nm, shown.missing_torque_nm),
    )
    reached = [missing == 0 for target, missing in goals if target is not None]
    return "done" if reached and all(reached) else "keep_going"
