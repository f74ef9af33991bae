"""Joining rigs' files: the union of their records, so order and repetition do not matter."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from sqlite_utils import Database

from ..i18n import InputError, msg
from . import connection
from .derived import upkeep
from .jobfile import JobFile
from .lock import recorder_lock
from .sealed import chain, logs, schedules, taking
from .sealed.chain import Record
from .verify import Progress, verify


@dataclass(frozen=True)
class Merged:
    """What was new, and how the file stands now."""

    installations: int
    entries: int
    revisions: int
    added_piles: int
    interrupted: list[str]
    conflicts: list[str]
    seal: str


def merge(office: Path, others: Sequence[Path], progress: Progress | None = None) -> Merged:
    """All or nothing. The other files are only read."""
    with JobFile.open(office) as job, recorder_lock(office), job.writing():
        _refuse_unsound(job)
        db, new, touched = job.db, list[Record](), list[Record]()
        for done, path in enumerate(map(Path, others), 1):
            if progress:
                progress(done, len(others) + 1)
            with JobFile(path, connection.connect(path, "peek", 5)) as other, other.snapshot():
                _refuse_unsound(other)
                if schedules.job_id(other.db) != schedules.job_id(db):
                    raise _another_job(other, job)
                with connection.translated(job.path):
                    new += _take_records(db, other.db)
                    touched += _take_logs(db, other.db)
        overtaken = db.execute("SELECT record FROM unfinished WHERE state = 'overtaken'")
        for (record,) in overtaken.fetchall():  # no recorder can be adding to them now
            logs.close_log(db, record)
        taking.note_join(db, " ".join(chain.heads(db)))
        upkeep.settle(db, [*new, *touched], progress)
        added = Counter(record.kind for record in new)
        flagged = db.execute("SELECT pile FROM pile_list WHERE conflict ORDER BY position")
        return Merged(
            installations=added["installation"],
            entries=added["entry"],
            revisions=added["revision"],
            added_piles=added["addition"],
            interrupted=job.interrupted(),
            conflicts=[row[0] for row in flagged],
            seal=job.seal(),
        )


def _take_records(db: Database, other: Database) -> list[Record]:
    thin = {record.hash for record in taking.thin_records(db)}
    new = []
    for record in chain.records(other):
        if record.hash in thin:
            taking.fill(db, taking.read(other, record))
        elif not chain.has(db, record.hash):
            new.append(taking.take(db, taking.read(other, record)))
    for (heads,) in other.execute("SELECT heads FROM joins"):
        taking.note_join(db, heads)
    return list(filter(None, new))


def _take_logs(db: Database, other: Database) -> Iterator[Record]:
    """Of two unfinished copies of one attempt, the one that went on longer is kept."""
    for theirs in other.execute(
        "SELECT * FROM unfinished JOIN records ON n = record WHERE state = 'here'"
    ):
        (attempt,) = chain.records(db, "hash = ?", theirs["hash"])
        ours = db.execute(
            "SELECT state = 'here', batches, digest FROM unfinished"
            " WHERE record = ? AND state != 'overtaken'",
            [attempt.n],
        ).fetchone()
        if ours and tuple(ours) < (True, theirs["batches"], theirs["digest"]):
            logs.close_log(db, attempt.n)
            db.execute(
                "INSERT INTO unfinished VALUES (?, ?, ?, 'here')",
                [attempt.n, theirs["batches"], theirs["digest"]],
            )
            db.conn.executemany(
                f"INSERT INTO batches VALUES ({attempt.n}, :position, :data, :events)",
                map(dict, logs.parts(other, "batches", theirs["record"])),
            )
            yield attempt


def _refuse_unsound(job: JobFile) -> None:
    if problems := verify(job, derived=False).problems:
        refusal = msg(
            "{path} fails verification, so nothing was merged. Use a sound copy of it.",
            path=str(job.path),
        )
        raise InputError(refusal, *problems)


def _another_job(other: JobFile, job: JobFile) -> InputError:
    return InputError(
        msg(
            "{path} ({name}) is not the same job as {office}, so nothing was merged. The files must"
            " be copies of one file, or be made from the same design and schedule.",
            path=str(other.path),
            name=other.design().job.name,
            office=str(job.path),
        )
    )
