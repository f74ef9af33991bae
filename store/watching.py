"""What a reader asks that watches a job from outside while others write to it."""

from datetime import date

from . import connection, pile_list
from .jobfile import Extent, JobFile, PileSummary


def writes(job: JobFile) -> int:
    """A number that differs once any other connection has changed the file."""
    with job.snapshot():
        return int(job.db.execute("PRAGMA data_version").fetchone()[0])


def is_lost(job: JobFile) -> bool:
    """Whether the file or its log is no longer the one that was opened."""
    return connection.is_lost(job.db)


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


def more_than(job: JobFile, piles: int, window: Extent) -> bool:
    """Whether the window holds more piles than so many."""
    x0, y0, x1, y1 = window
    with job.snapshot():
        beyond = f"SELECT 1 FROM pile_list WHERE {pile_list.IN_BOX} LIMIT 1 OFFSET ?"
        return job.db.execute(beyond, [x0, x1, y0, y1, piles]).fetchone() is not None


def count_begun_on(job: JobFile, day: date) -> int:
    """Of the piles in the ground."""
    with job.snapshot():
        found = job.db.execute("SELECT count(*) FROM pile_list WHERE day = ?", [str(day)])
        return int(found.fetchone()[0])


def working_days(job: JobFile, offset: int, limit: int) -> list[date]:
    """The latest first."""
    with job.snapshot():
        found = job.db.execute(
            "SELECT DISTINCT day FROM pile_list WHERE day IS NOT NULL"
            " ORDER BY day DESC LIMIT ? OFFSET ?",
            [limit, offset],
        )
        return [date.fromisoformat(day) for (day,) in found]
