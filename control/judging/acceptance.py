"""Judges an installation: every check that the job calls for, in the order of the record."""

import math
from collections.abc import Iterable, Sequence
from typing import get_args

from ...device.rigfile.config import RigFile
from ...i18n import msg
from ...job.design import PileSpec
from ...job.records import Attempt, Check, CheckCode, Event, Installation, Measured, RigRecord
from ...store.jobfile import JobFile
from ..monitor import Monitor
from ..tracking.tracker import in_ground
from . import log_checks
from .bearing import capacity_at, load_checks
from .depth_checks import depth_checks
from .log_checks import compare

SEVERITY = {"pass": 0, "unknown": 1, "fail": 2}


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


def judge(
    spec: PileSpec, attempt: Attempt, log: Measured, earlier: Installation | None
) -> tuple[Check, ...]:
    """All but `neighbours`."""
    steel = (log_checks.peak_torque(spec, log), log_checks.integrity(spec, log))
    return in_order(
        [
            *(inherit(spec, log, check, earlier) for check in steel),
            *at_depth(spec, log),
            log_checks.min_torque(spec, log),
            log_checks.advance(spec, log.advance_mm),
            *placement(spec, log, head_level_m=None),
            log_checks.calibration(spec, attempt.rig, attempt.started_at.date()),
            inherit(spec, log, log_checks.log_complete(spec, log, earlier), earlier),
        ]
    )


def at_depth(spec: PileSpec, log: Measured) -> list[Check]:
    return [
        *depth_checks(spec, log.depth_m, log.extension_m),
        *load_checks(spec, log.depth_m, log.final_torque_nm, log.extension_m),
    ]


def placement(spec: PileSpec, log: Measured, head_level_m: float | None) -> list[Check]:
    """Lean, position and head level, where the job sets a tolerance."""
    criteria, row, checks = spec.criteria, spec.row, []
    unsurveyed, undesigned = msg("Not surveyed yet."), msg("The schedule gives no design value.")
    if most_deg := criteria.max_tilt_deg:
        checks.append(compare("tilt", log.tilt_deg, most_deg, "deg", "design", lacking=unsurveyed))
    tolerances: dict[CheckCode, tuple[float | None, list[float | None], list[float | None]]] = {
        "position": (criteria.position_tolerance_mm, [row.x_m, row.y_m], [log.x_m, log.y_m]),
        "head_level": (criteria.head_level_tolerance_mm, [row.head_level_m], [head_level_m]),
    }
    for code, (most_mm, designed, built) in tolerances.items():
        if most_mm:
            pairs = zip(designed, built, strict=True)
            offs_m = [b - d for d, b in pairs if d is not None and b is not None]
            off_mm = round(1000 * math.hypot(*offs_m), 3) if len(offs_m) == len(built) else None
            lacking = undesigned if None in designed else unsurveyed
            checks.append(compare(code, off_mm, most_mm, "mm", "design", lacking=lacking))
    return checks


def inherit(spec: PileSpec, log: Measured, check: Check, earlier: Installation | None) -> Check:
    """A pile that is screwed on from where it stood keeps the faults of its earlier attempt."""
    if earlier and in_ground(spec, log.start_depth_m):
        for old in earlier.checks:
            if old.code == check.code and SEVERITY[old.result] > SEVERITY[check.result]:
                reason = msg("From the earlier attempt on this same pile.")
                return old.model_copy(update={"reason": reason})
    return check


def in_order(checks: Iterable[Check | None]) -> tuple[Check, ...]:
    order = get_args(CheckCode)
    return tuple(sorted(filter(None, checks), key=lambda check: order.index(check.code)))
