"""Entries made after an installation. The job file judges the pile afresh with each."""

from collections.abc import Mapping
from datetime import date

from ..i18n import InputError, msg
from ..intake.toml_files import validate
from ..job.design import LOADS
from ..job.entries import (
    Body,
    Concession,
    Entry,
    Extension,
    Note,
    Predrill,
    Remedy,
    RemedyDone,
    Removal,
    Replacement,
    Survey,
    TapedDepth,
)
from ..job.labels import STATUS
from ..job.records import Installation, Mark
from ..job.standing import Standing
from ..store.jobfile import JobFile


def survey(job: JobFile, surveys: Mapping[str, Survey], author: str = "") -> None:
    """All or nothing."""
    with job.writing():
        job.add_entries([_entry(job, pile, body, author) for pile, body in surveys.items()])


def tape(job: JobFile, pile: str, depth_m: float, author: str = "") -> None:
    _add(job, pile, validate(TapedDepth, {"depth_m": depth_m}, pile), author, "typed")


def extend(job: JobFile, pile: str, length_m: float, author: str = "") -> None:
    _add(job, pile, validate(Extension, {"length_m": length_m}, pile), author, "typed")


def note(job: JobFile, pile: str, text: str, author: str = "") -> None:
    """On any pile, installed or not."""
    _add_at_any_time(job, pile, Note(text=said(text)), author)


def predrill(
    job: JobFile, pile: str, depth_m: float, diameter_mm: float | None = None, author: str = ""
) -> None:
    """Before the pile goes in, or after. A later one corrects it. 0 says that there was none."""
    body = validate(Predrill, {"depth_m": depth_m, "diameter_mm": diameter_mm}, pile)
    _add_at_any_time(job, pile, body, author)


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
        body = Concession(reason=said(reason), covers=standing.shortfalls, loads=standing.loads)
        _add(job, pile, body, engineer.strip())


def remedy(job: JobFile, pile: str, text: str, due_on: date | None, author: str = "") -> None:
    _add(job, pile, Remedy(text=said(text), due_on=due_on), author)


def close_remedies(job: JobFile, pile: str, text: str, author: str = "") -> None:
    """Those that are open here and now: not one that a merge may bring."""
    with job.writing():
        if not (closes := tuple(entry.id for entry in job.standing(pile).open_remedies)):
            raise InputError(msg("Pile {pile} has no open remedy.", pile=pile))
        _add(job, pile, RemedyDone(text=said(text), closes=closes), author)


def remove(job: JobFile, pile: str, reason: str, author: str = "", earlier: bool = False) -> None:
    """`earlier`: it was the screw before the latest that was pulled, and the latest is new."""
    with job.writing():
        record, body = chosen(job, pile, earlier)[1], Removal(reason=said(reason))
        job.add_entries([Entry(author=author, pile=pile, installation=record.id, body=body)])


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
        body = Replacement(by=by, reason=said(reason))
        job.add_entries([Entry(author=author, pile=pile, installation=latest.id, body=body)])


def chosen(job: JobFile, pile: str, earlier: bool) -> tuple[Standing, Installation]:
    """The installation in the ground, or the attempt before it."""
    standing = job.standing(pile)
    if not standing.current:
        raise _not_installed(pile)
    if earlier and not standing.same_steel:
        raise InputError(msg("Pile {pile} has no earlier attempt that still counts.", pile=pile))
    return standing, standing.same_steel[-1] if earlier else standing.current


def _add(job: JobFile, pile: str, body: Body, author: str, *marks: Mark) -> None:
    with job.writing():
        job.add_entries([_entry(job, pile, body, author, *marks)])


def _entry(job: JobFile, pile: str, body: Body, author: str, *marks: Mark) -> Entry:
    on = chosen(job, pile, False)[1].id
    return Entry(author=author, pile=pile, installation=on, body=body, marks=marks)


def _add_at_any_time(job: JobFile, pile: str, body: Body, author: str) -> None:
    latest = job.standing(pile).in_ground
    job.add_entries([Entry(author=author, pile=pile, installation=latest and latest.id, body=body)])


def _not_installed(pile: str) -> InputError:
    return InputError(msg("Pile {pile} has no finished installation. Record it first.", pile=pile))


def said(text: str) -> str:
    if not text.strip():
        raise InputError(msg("The text is empty. Say what was done, or why."))
    return text.strip()
