"""Judges an installation: every check that the job calls for, in the order of the record."""

import math
from collections.abc import Iterable
from typing import get_args

from ..i18n import msg
from ..job.design import PileSpec
from ..job.records import Attempt, Check, CheckCode, Installation, Measured
from . import log_checks
from .bearing import load_checks
from .depth_checks import depth_checks
from .log_checks import compare, in_ground

SEVERITY = {"pass": 0, "unknown": 1, "fail": 2}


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
