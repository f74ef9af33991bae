"""Entries made after an installation, each with the checks that it changes."""

from collections.abc import Mapping
from dataclasses import replace as changed
from datetime import date

from ..i18n import InputError, msg
from ..intake.toml_files import validate
from ..job.design import LOADS, PileSpec
from ..job.entries import (
    Body,
    Concession,
    Entry,
    Extension,
    Note,
    Remedy,
    Removal,
    Replacement,
    Survey,
    TapedDepth,
)
from ..job.labels import STATUS
from ..job.records import Check, Installation
from ..job.standing import Standing
from ..judging import log_checks
from ..judging.acceptance import at_depth, in_order, inherit, placement
from ..judging.bearing import capacity_at
from ..store.jobfile import JobFile

SURVEYED = {"x_m": "position", "y_m": "position", "head_level_m": "head_level", "tilt_deg": "tilt"}


def survey(job: JobFile, surveys: Mapping[str, Survey], author: str = "") -> None:
    """All or nothing."""
    with job.writing():
        for pile, body in surveys.items():
            _measure(job, pile, body, author)


def tape(job: JobFile, pile: str, depth_m: float, author: str = "") -> None:
    _measure(job, pile, validate(TapedDepth, {"depth_m": depth_m}, pile), author)


def extend(job: JobFile, pile: str, length_m: float, author: str = "") -> None:
    _measure(job, pile, validate(Extension, {"length_m": length_m}, pile), author)


def note(job: JobFile, pile: str, text: str, author: str = "") -> None:
    """On any pile, installed or not."""
    latest, body = job.standing(pile).in_ground, Note(text=_said(text))
    job.add_entries([Entry(author=author, pile=pile, installation=latest and latest.id, body=body)])


def concede(job: JobFile, pile: str, engineer: str, reason: str) -> None:
    if not engineer.strip():
        raise InputError(msg("A concession needs the engineer's name."))
    with job.writing():
        standing = job.standing(pile)
        if standing.status not in ("referred", "rejected"):
            status = STATUS[standing.status]
            problem = msg(
                "Pile {pile} is {status}: there is nothing to concede.", pile=pile, status=status
            )
            raise InputError(problem)
        _add(
            job,
            pile,
            Concession(reason=_said(reason), covers=standing.shortfalls),
            engineer.strip(),
        )


def remedy(job: JobFile, pile: str, text: str, due_on: date | None, author: str = "") -> None:
    _add(job, pile, Remedy(text=_said(text), due_on=due_on), author)


def remove(job: JobFile, pile: str, reason: str, author: str = "") -> None:
    _add(job, pile, Removal(reason=_said(reason)), author)


def replace(job: JobFile, pile: str, by: str, reason: str, author: str = "") -> None:
    """If `by` is not on the schedule it is added, with this pile's type, loads and place."""
    if not (by := by.strip()) or by == pile:
        raise InputError(msg("A replacement needs a name of its own."))
    with job.writing():
        if not (latest := job.standing(pile).latest):
            raise _not_installed(pile)
        row = job.spec(pile).row
        if by not in (summary.pile for summary in job.piles(search=by)):
            job.add_pile(row.model_copy(update={"pile": by}))
        elif any(getattr(job.standing(by).row, load) < getattr(row, load) for load in LOADS):
            problem = msg(
                "Pile {by} is not checked for the loads of {pile}. "
                "Give the replacement a new name, or revise its loads first.",
                by=by,
                pile=pile,
            )
            raise InputError(problem)
        body = Replacement(by=by, reason=_said(reason))
        job.add_entries([Entry(author=author, pile=pile, installation=latest.id, body=body)])


def before_latest(standing: Standing) -> Installation | None:
    return changed(standing, installations=standing.installations[:-1]).in_ground


def remeasured(spec: PileSpec, standing: Standing) -> tuple[Check, ...]:
    """The checks that a survey, a tape or an extension can change."""
    placed = placement(spec, standing.measured, standing.survey.head_level_m)
    return in_order([*_on_depth(spec, standing), *placed])


def _on_depth(spec: PileSpec, standing: Standing) -> tuple[Check, ...]:
    checks, earlier = at_depth(spec, standing.measured), before_latest(standing)
    if standing.latest and (tapes := standing.bodies(TapedDepth)):
        logged, taped_m = standing.latest.measured, tapes[-1].depth_m
        complete = log_checks.log_complete(spec, logged, earlier, taped_m)
        checks.append(inherit(spec, logged, complete, earlier))
        if logged.depth_source == "inferred" and logged.depth_m:
            checks.append(log_checks.advance_by_tape(spec, logged.depth_m, taped_m))
    return in_order(checks)


def _measure(job: JobFile, pile: str, body: Survey | TapedDepth | Extension, author: str) -> None:
    with job.writing():
        standing, latest = _installed(job, pile)
        spec = job.spec(pile, latest.revision)
        entry = Entry(author=author, pile=pile, installation=latest.id, body=body)
        after = changed(standing, entries=(*standing.entries, entry))
        log = after.measured
        # Every check that it bears on is stored, changed or not: a merge may put others before it.
        judged: dict[str, object]
        if isinstance(body, Survey):
            codes = {SURVEYED.get(key) for key in body.model_dump(exclude_none=True)}
            checks = placement(spec, log, after.survey.head_level_m)
            judged = {"checks": tuple(check for check in checks if check.code in codes)}
        else:
            judged = {
                "marks": ("typed",),
                "checks": _on_depth(spec, after),
                "capacity": capacity_at(spec, log.depth_m, log.final_torque_nm),
                "judged_at_m": log.depth_m,
            }
        job.add_entries([entry.model_copy(update=judged)])


def _add(job: JobFile, pile: str, body: Body, author: str) -> None:
    latest = _installed(job, pile)[1]
    job.add_entries([Entry(author=author, pile=pile, installation=latest.id, body=body)])


def _installed(job: JobFile, pile: str) -> tuple[Standing, Installation]:
    standing = job.standing(pile)
    if standing.unfinished or not (latest := standing.in_ground):
        raise _not_installed(pile)
    return standing, latest


def _not_installed(pile: str) -> InputError:
    return InputError(msg("Pile {pile} has no finished installation. Record it first.", pile=pile))


def _said(text: str) -> str:
    if not text.strip():
        raise InputError(msg("The text is empty. Say what was done, or why."))
    return text.strip()
