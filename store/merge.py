"""Joining rigs' files: the union of their records, so order and repetition do not matter."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sqlite_utils import Database

from ..i18n import InputError, msg
from . import connection
from .derived import tables
from .jobfile import JobFile
from .lock import recorder_lock
from .sealed import chain, logs, schedules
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
        db, added = job.db, Counter[str]()
        for done, path in enumerate(map(Path, others), 1):
            if progress:
                progress(done, len(others) + 1)
            with JobFile(path, connection.connect(path, "peek", 5)) as other, other.snapshot():
                _refuse_unsound(other)
                if schedules.job_id(other.db) != schedules.job_id(db):
                    raise _another_job(other, job)
                with connection.translated(job.path):
                    added += _take(db, other.db)
        if added:
            _settle(db, progress)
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


def _take(db: Database, other: Database) -> Counter[str]:
    added = Counter[str]()
    for record in chain.records(other):
        if not chain.records(db, "hash = ?", record.hash):
            chain.insert(db, record, chain.contents_of(other, record))
            added[record.kind] += 1
    for theirs in other.execute("SELECT * FROM unfinished JOIN records ON n = record"):
        (attempt,) = chain.records(db, "hash = ?", theirs["hash"])
        ours = db.execute("SELECT batches, digest FROM unfinished WHERE record = ?", [attempt.n])
        # Of two unfinished copies of one attempt, the one that went on longer is kept.
        if tuple(ours.fetchone() or ()) < (theirs["batches"], theirs["digest"]):
            logs.close_log(db, attempt.n)
            db.execute(
                "INSERT INTO unfinished VALUES (?, ?, ?)",
                [attempt.n, theirs["batches"], theirs["digest"]],
            )
            db.conn.executemany(
                f"INSERT INTO batches VALUES ({attempt.n}, :position, :data, :events)",
                map(dict, logs.parts(other, "batches", theirs["record"])),
            )
            added["log"] += 1
    db.conn.executemany(
        "INSERT OR IGNORE INTO joins VALUES (?)", other.execute("SELECT heads FROM joins")
    )
    return added


def _settle(db: Database, progress: Progress | None) -> None:
    finished = db.execute(
        "SELECT record FROM unfinished JOIN attempts USING (record)"
        " WHERE id IN (SELECT id FROM installations)"
    )
    for (record,) in finished.fetchall():
        logs.close_log(db, record)
    chain.set_heads(db, chain.tips_of(chain.records(db)))
    if len(heads := chain.heads(db)) > 1:  # no one record stands for this state, so note it
        db.execute("INSERT OR IGNORE INTO joins VALUES (?)", [" ".join(heads)])
    tables.rebuild(db, progress)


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
