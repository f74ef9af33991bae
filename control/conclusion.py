"""The finished record of a pile that a monitor has followed."""

from collections.abc import Iterable

from ..device.rigfile.config import RigFile
from ..job.records import Attempt, Capacity, Event, Installation, Measured, RigRecord
from ..job.standing import Standing
from ..judging.acceptance import Case, Others, judge
from ..judging.logs.steel import peak_torque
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
        sensor_serial=rig.rig.sensor_serial or "",
        calibration_certificate=rig.rig.calibration_certificate or "",
        settings=rig.model_dump(mode="json", exclude_none=True),
    )


def conclude(
    monitor: Monitor, attempt: Attempt, log: Measured, events: Iterable[Event]
) -> Installation:
    """The record as the rig alone can judge it. `JobFile.finish` adds all that the job knows."""
    spec = monitor.spec
    marks = (*attempt.marks, *(["inferred"] if log.depth_source == "inferred" else []))
    limit_nm = peak_torque(spec, log).limit or 0.0
    draft = Installation(
        **{key: getattr(attempt, key) for key in Attempt.model_fields}
        | {"marks": tuple(dict.fromkeys(marks))},
        measured=log,
        torque_limit_nm=limit_nm,
        stop_level_nm=limit_nm * monitor.guard.stop_share if log.samples else None,
        capacity=Capacity(),
        checks=(),
        events=tuple(events),
        profile=monitor.tracker.profile() if log.samples else (),
    )
    earlier = (monitor.earlier,) if monitor.earlier else ()
    alone = Standing(spec.row, (*earlier, draft), same_steel=earlier)
    found = judge(Case.of(spec, spec, alone), Others())
    return draft.model_copy(update={"checks": found.checks, "capacity": found.capacity})
