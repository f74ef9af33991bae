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
    return replace(shown, cue=_cue(shown, monitor.alarms))


def _missing(target: float | None, reached: float | None) -> float | None:
    # To the millimetre: a sensor's last digit must not keep the operator turning.
    return None if target is None or reached is None else max(round(target - reached, 3), 0)


def _cue(shown: Snapshot, alarms: Alarms) -> Cue:
    if shown.stopped or any(map(alarms.active, HALTS)):
        return "stop"
    if shown.phase != "recording" or shown.torque_nm is None:
        return "wait"
    deep, tight = shown.missing_depth_m == 0, shown.missing_torque_nm == 0
    if deep and (tight or shown.target_torque_nm is None):
        return "done"
    if tight:
        return "done" if shown.target_depth_m is None else "torque_reached"
    return "depth_reached" if deep else "keep_going"
