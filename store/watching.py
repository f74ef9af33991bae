"""What a reader asks that watches a job from outside while others write to it."""

from datetime import date

from . import pile_list
from .jobfile import JobFile, PileSummary


def writes(job: JobFile) -> int:
    """A number that differs once any other connection has changed the file."""
    with job.snapshot():
        return int(job.db.execute("PRAGMA data_version").fetchone()[0])


def undecided(job: JobFile, offset: int, limit: int) -> list[PileSummary]:
    with job.snapshot():
        return pile_list.undecided(job.db, offset, limit)


def referred(job: JobFile, awaiting: bool, offset: int, limit: int) -> list[PileSummary]:
    """Those that only await their survey, or the rest."""
    with job.snapshot():
        found = job.db.execute(
            "SELECT position FROM pile_list WHERE status = 'referred' AND (awaiting != '') = ?"
            " ORDER BY position LIMIT ? OFFSET ?",
            [awaiting, limit, offset],
        )
        return [job.piles(offset=position, limit=1)[0] for (position,) in found.fetchall()]


def working_days(job: JobFile, offset: int, limit: int) -> list[date]:
    """The latest first."""
    with job.snapshot():
        found = job.db.execute(
            "SELECT DISTINCT day FROM pile_list WHERE day IS NOT NULL"
            " ORDER BY day DESC LIMIT ? OFFSET ?",
            [limit, offset],
        )
        return [date.fromisoformat(day) for (day,) in found]
