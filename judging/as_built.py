"""The checks on what was found after installation: surveys, damage, and sources that disagree."""

import math
from collections.abc import Iterator
from itertools import combinations

from ..i18n import Msg, msg
from ..job.design import PileSpec
from ..job.entries import Body, Predrill, Remedy, Replacement, Survey, TapedDepth
from ..job.records import Check, CheckCode
from ..job.standing import Standing
from .compare import because, compare

# Where the design sets no tolerance: past these, no design can have meant the pile to stand.
BACKSTOP_DEG = 5
BACKSTOP_MM = 500
SURE = 3  # times a survey's stated accuracy
HEAD_SLACK_M = 0.25  # a schedule's ground level is seldom better
# Two honest surveys differ by less, where the design sets no tolerance.
SURVEYS_MM = 100
SURVEYS_DEG = 2


def placement(spec: PileSpec, standing: Standing) -> tuple[list[Check], tuple[CheckCode, ...]]:
    """Lean, position and head level; and those of them that only wait for a survey."""
    criteria, row, log, survey = spec.criteria, spec.row, standing.measured, standing.survey
    place = [(row.x_m, log.x_m), (row.y_m, log.y_m)]
    level = [(row.head_level_m, survey.head_level_m)]
    found = (
        _lean(spec, log.tilt_deg),
        _offset("position", place, criteria.position_tolerance_mm, survey.accuracy_m),
        _offset("head_level", level, criteria.head_level_tolerance_mm, survey.level_accuracy_m),
    )
    checks = [check for check in found if check]
    waiting = (c.code for c in checks if c.result == "unknown" and c.reason != _undesigned())
    return checks, tuple(waiting)


def surveyed_place_m(spec: PileSpec, standing: Standing) -> tuple[float, float] | None:
    """Where the pile was found to stand, if that was measured well enough to go by."""
    log, most_mm = standing.measured, spec.criteria.position_tolerance_mm or SURVEYS_MM
    if log.x_m is None or log.y_m is None or 1000 * (standing.survey.accuracy_m or 0) > most_mm:
        return None
    return log.x_m, log.y_m


def damage(standing: Standing) -> Check | None:
    """Left out for a pile against which nothing was ever entered."""
    entries = standing.on_steel
    replaced = [e.body for e in entries if isinstance(e.body, Replacement)]
    remedies = [e.body.text for e in standing.open_remedies if isinstance(e.body, Remedy)]
    if replaced:
        reason = msg(
            "Replaced by {pile}: {reason}", pile=replaced[-1].by, reason=replaced[-1].reason
        )
    elif remedies:
        reason = msg("A remedy is still open: {text}", text="; ".join(remedies))
    elif any(isinstance(entry.body, Remedy) for entry in entries):
        return Check(
            code="damage", result="pass", source="ours", reason=msg("Every remedy is done.")
        )
    else:
        return None
    return Check(code="damage", result="fail", source="ours", reason=reason)


def disagreements(spec: PileSpec, standing: Standing, twin: str | None) -> Iterator[Msg]:
    """Two things on record that cannot both be true."""
    if twin:
        yield msg("The same log is on the record of {piles}.", piles=twin)
    if standing.apart:
        yield from _entered_apart(spec, standing)
    log, logged = standing.measured, standing.installations[-1].measured
    if log.depth_m is None:
        return
    slack_m = spec.criteria.depth_tolerance_mm / 1000 + spec.criteria.unlogged_start_m
    if logged.depth_source == "sensor" and (logged.depth_m or 0) > log.depth_m + slack_m:
        yield msg(
            "The tape gives {taped:.2f} m, but the log {logged:.2f} m.",
            taped=log.depth_m,
            logged=logged.depth_m,
        )
    if (high_m := _head_above_expected_m(spec, standing, log.depth_m)) > HEAD_SLACK_M:
        yield msg(
            "The surveyed head is {high:.2f} m higher than a depth of {depth:.2f} m allows. "
            "Tape the pile, or enter its extension.",
            high=high_m,
            depth=log.depth_m,
        )


def _lean(spec: PileSpec, tilt_deg: float | None) -> Check | None:
    most_deg, batter_deg = spec.criteria.max_tilt_deg, spec.row.batter_deg
    if tilt_deg is None and not most_deg:
        return None
    off_deg = None if tilt_deg is None else abs(abs(tilt_deg) - batter_deg)
    source = "design" if most_deg else "ours"
    check = compare("tilt", off_deg, most_deg or BACKSTOP_DEG, "deg", source, lacking=_unsurveyed())
    if batter_deg and tilt_deg is not None:
        return because(check, msg("From the designed batter of {batter}°.", batter=batter_deg))
    return because(check, _backstop()) if not most_deg else check


def _offset(
    code: CheckCode,
    axes_m: list[tuple[float | None, float | None]],
    most_mm: float | None,
    accuracy_m: float | None,
) -> Check | None:
    """Each axis is (as designed, as built)."""
    offs_m = [built - meant for meant, built in axes_m if meant is not None and built is not None]
    off_mm = round(1000 * math.hypot(*offs_m), 3) if len(offs_m) == len(axes_m) else None
    accuracy_mm = 1000 * (accuracy_m or 0)
    if not most_mm:
        # A coarse fix that proves nothing either way is as good as none.
        if off_mm is None or abs(off_mm - BACKSTOP_MM) < SURE * accuracy_mm > BACKSTOP_MM:
            return None
        check = compare(code, off_mm, BACKSTOP_MM, "mm", "ours", lacking=_unsurveyed())
        return because(check, _backstop())
    if off_mm is not None and round(accuracy_mm, 6) > most_mm:
        coarse = msg(
            "The survey is good to {accuracy:.0f} mm only, which cannot prove {tolerance:.0f} mm.",
            accuracy=accuracy_mm,
            tolerance=most_mm,
        )
        return compare(code, None, most_mm, "mm", "design", lacking=coarse)
    lacking = _undesigned() if any(meant is None for meant, _ in axes_m) else _unsurveyed()
    return compare(code, off_mm, most_mm, "mm", "design", lacking=lacking)


def _undesigned() -> Msg:
    return msg("The schedule gives no design value.")


def _unsurveyed() -> Msg:
    return msg("Not surveyed yet.")


def _backstop() -> Msg:
    return msg("The design sets no tolerance, so a wide one of ours applies.")


def _head_above_expected_m(spec: PileSpec, standing: Standing, depth_m: float) -> float:
    """A low head says nothing, since shafts are cut down."""
    row, survey, log = spec.row, standing.survey, standing.measured
    if survey.head_level_m is None:
        return 0
    upright = math.cos(math.radians(row.batter_deg if log.tilt_deg is None else log.tilt_deg))
    if row.ground_level_m is not None:
        expected_m = row.ground_level_m + (spec.pile.length_m + log.extension_m - depth_m) * upright
    elif row.head_level_m is not None and row.depth_m and not log.extension_m:
        expected_m = row.head_level_m + (row.depth_m - depth_m) * upright
    else:
        return 0
    return survey.head_level_m - expected_m - SURE * (survey.level_accuracy_m or 0)


def _entered_apart(spec: PileSpec, standing: Standing) -> Iterator[Msg]:
    criteria = spec.criteria
    depth_m = criteria.depth_tolerance_mm / 1000
    place_m = (criteria.position_tolerance_mm or SURVEYS_MM) / 1000
    level_m = (criteria.head_level_tolerance_mm or SURVEYS_MM) / 1000
    figures: tuple[tuple[type[Body], str, float, Msg | str], ...] = (
        (TapedDepth, "depth_m", depth_m, msg("the taped depth")),
        (Predrill, "depth_m", depth_m, msg("the pilot hole's depth")),
        (Predrill, "diameter_mm", 0, msg("the pilot hole's diameter")),
        (Survey, "x_m", place_m, "X"),
        (Survey, "y_m", place_m, "Y"),
        (Survey, "head_level_m", level_m, msg("the head's level")),
        (Survey, "tilt_deg", min(SURVEYS_DEG, criteria.max_tilt_deg or 90), msg("the lean")),
    )
    for kind, key, most, name in figures:
        values = [getattr(entry.body, key) for entry in standing.uncorrected(kind, key)]
        if pairs := [(a, b) for a, b in combinations(values, 2) if round(abs(a - b), 9) > most]:
            yield msg(
                "Two files give {what} as {one:.10g} and as {other:.10g}. Enter the right figure.",
                what=name,
                one=min(pairs[0]),
                other=max(pairs[0]),
            )
