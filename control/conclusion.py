"""The finished record of a pile that a monitor has followed."""

from collections.abc import Iterable, Sequence

from ..device.rigfile.config import RigFile
from ..job.design import PileSpec
from ..job.records import Attempt, Event, Installation, Measured, RigRecord
from ..judging import log_checks
from ..judging.acceptance import in_order, judge
from ..judging.bearing import capacity_at
from ..store.jobfile import JobFile
from .monitor import Monitor


def rig_record(rig: RigFile | None) -> RigRecord:
    if rig is None:
        return RigRecord()
    return RigRecord(
        name=rig.rig.name or "",
        model=rig.rig.model or "",
        torque_source=rig.torque_source,
        calibrated_on=rig.rig.calibrated_on,
        accuracy_pct=rig.accuracy_pct,
        settings=rig.model_dump(mode="json", exclude_none=True),
    )


def nearby(job: JobFile, spec: PileSpec) -> list[Installation]:
    return job.neighbours(spec.row.pile, spec.criteria.neighbours_radius_m)


def conclude(
    monitor: Monitor,
    attempt: Attempt,
    log: Measured,
    events: Iterable[Event],
    others: Sequence[Installation],
) -> Installation:
    """The finished record of what a monitor has followed."""
    spec = monitor.spec
    marks = (*attempt.marks, *(["inferred"] if log.depth_source == "inferred" else []))
    # Simulated and real piles say nothing about each other.
    others = [other for other in others if ("simulated" in other.marks) == ("simulated" in marks)]
    neighbours = log_checks.neighbours(spec, log, others)
    checks = [*judge(spec, attempt, log, monitor.earlier), neighbours]
    limit_nm = log_checks.peak_torque(spec, log).limit or 0.0
    return Installation(
        **dict(attempt) | {"marks": tuple(dict.fromkeys(marks))},
        measured=log,
        torque_limit_nm=limit_nm,
        stop_level_nm=limit_nm * monitor.guard.stop_share if log.samples else None,
        capacity=capacity_at(spec, log.depth_m, log.final_torque_nm),
        checks=in_order(checks),
        events=tuple(events),
        profile=() if log.depth_m is None else monitor.tracker.passed().slices(log.depth_m),
    )
