"""Commands that add to a pile's record. Each prints where the pile then stands."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from ...control import amend, offline, reassigning
from ...i18n import Failure, InputError, msg
from ...intake.toml_files import validate
from ...store.jobfile import JobFile
from ...store.lock import recorder_lock
from ...store.verify import require_intact
from ..options import by_option, job_argument, lang_option, operator_option
from ..verdict import changed, print_changed, print_verdict

DAY = click.DateTime(["%Y-%m-%d", "%d.%m.%Y"])
pile_argument = click.argument("pile", metavar="ID")
reason_option = click.option("--reason", required=True, help="Why.")


@contextmanager
def amending(path: Path, *piles: str) -> Iterator[JobFile]:
    with JobFile.open(path) as job:
        before = job.statuses()
        yield job
        for pile in piles:
            try:
                require_intact(job, pile)
            except Failure as error:
                stored = msg("The entry is stored, but no status can be given.")
                raise Failure(stored, *error.problems) from error
            print_verdict(job, pile)
        if others := [change for change in changed(before, job) if change[0] not in piles]:
            print_changed(others)


@click.command()
@job_argument
@pile_argument
@click.option("--depth-m", type=float, required=True, help="Taped depth of the tip.")
@click.option("--final-torque-nm", type=float, help="Mean torque over the final length.")
@click.option("--peak-torque-nm", type=float, help="Greatest torque.")
@click.option("--advance-mm", type=float, help="Advance per turn over the final length.")
@click.option("--intact/--torn", default=None, help="Whether torque was suddenly lost.")
@click.option("--instrument", default="", help="What measured the torque.")
@click.option("--calibrated-on", type=DAY, help="When that was calibrated.")
@operator_option
@lang_option
def enter(job: Path, pile: str, calibrated_on: datetime | None, **figures: Any) -> None:
    """Enter a pile that was screwed with no logger. It is marked as typed."""
    figures["calibrated_on"] = calibrated_on and calibrated_on.date()
    entry = validate(offline.HandEntry, figures, pile)
    with amending(job, pile) as file:
        offline.enter_by_hand(file, pile, entry)


@click.command()
@job_argument
@pile_argument
@operator_option
@click.option("--lost", is_flag=True, help="It is in work on another rig, whose file is lost.")
@lang_option
def close(job: Path, pile: str, operator: str, lost: bool) -> None:
    """Judge an interrupted pile on what was logged."""
    with amending(job, pile) as file, recorder_lock(job):
        offline.close_interrupted(file, pile, operator, lost)


@click.command()
@job_argument
@pile_argument
@click.option("--depth-m", type=float, required=True, help="Depth of the tip below ground.")
@by_option
@lang_option
def tape(job: Path, pile: str, depth_m: float, author: str) -> None:
    """Enter a taped depth, and judge the pile at it."""
    with amending(job, pile) as file:
        amend.tape(file, pile, depth_m, author)


@click.command()
@job_argument
@pile_argument
@click.option("--length-m", type=float, required=True, help="Length of shaft added.")
@by_option
@lang_option
def extend(job: Path, pile: str, length_m: float, author: str) -> None:
    """Enter an extension that was not entered while recording."""
    with amending(job, pile) as file:
        amend.extend(file, pile, length_m, author)


@click.command()
@job_argument
@pile_argument
@click.argument("text")
@by_option
@lang_option
def note(job: Path, pile: str, text: str, author: str) -> None:
    """Add a note to a pile."""
    with amending(job, pile) as file:
        amend.note(file, pile, text, author)


@click.command()
@job_argument
@pile_argument
@click.option("--engineer", required=True, help="The engineer's name.")
@reason_option
@lang_option
def concede(job: Path, pile: str, engineer: str, reason: str) -> None:
    """Accept a pile by an engineer's concession. Its failures stay on the record."""
    with amending(job, pile) as file:
        amend.concede(file, pile, engineer, reason)


@click.command()
@job_argument
@pile_argument
@click.argument("text")
@click.option("--due", type=DAY, help="By when.")
@click.option(
    "--done", is_flag=True, help="Close the pile's open remedies. TEXT says what was done."
)
@by_option
@lang_option
def remedy(job: Path, pile: str, text: str, due: datetime | None, done: bool, author: str) -> None:
    """Say what is to be done about a pile. It is not accepted until that is done."""
    if done and due:
        raise InputError(msg("Give --due or --done, not both."))
    with amending(job, pile) as file:
        if done:
            amend.close_remedies(file, pile, text, author)
        else:
            amend.remedy(file, pile, text, due.date() if due else None, author)


@click.command()
@job_argument
@pile_argument
@reason_option
@click.option("--earlier", is_flag=True, help="The screw before the latest, which is a new one.")
@by_option
@lang_option
def remove(job: Path, pile: str, reason: str, earlier: bool, author: str) -> None:
    """Record that a pile was taken out of the ground. Its record stays."""
    with amending(job, pile) as file:
        amend.remove(file, pile, reason, author, earlier)


@click.command()
@job_argument
@pile_argument
@click.option("--depth-m", type=float, required=True, help="The hole's depth. 0: there was none.")
@click.option("--diameter-mm", type=float, help="The hole's diameter.")
@by_option
@lang_option
def predrill(job: Path, pile: str, depth_m: float, diameter_mm: float | None, author: str) -> None:
    """Enter a pilot hole that was made on site, before the pile goes in or after."""
    with amending(job, pile) as file:
        amend.predrill(file, pile, depth_m, diameter_mm, author)


@click.command()
@job_argument
@pile_argument
@click.option("--to", required=True, metavar="NEW", help="The pile that the log is really of.")
@reason_option
@click.option("--earlier", is_flag=True, help="Move the attempt before the latest.")
@click.option("--swap", is_flag=True, help="The two piles were logged under each other's names.")
@by_option
@lang_option
def reassign(job: Path, pile: str, to: str, reason: str, author: str, **how: bool) -> None:
    """Move a log to the pile that it really belongs to, and judge it as that pile."""
    with amending(job, pile, to) as file:
        reassigning.reassign(file, pile, to, reason, author, **how)


@click.command()
@job_argument
@pile_argument
@click.option("--with", "other", required=True, help="The replacement's name; added if new.")
@reason_option
@by_option
@lang_option
def replace(job: Path, pile: str, other: str, reason: str, author: str) -> None:
    """Record that another pile takes this one's place."""
    with amending(job, pile) as file:
        amend.replace(file, pile, other, reason, author)
