"""A file for what a job file would not take, which `pilelog restore` puts back.

It is SQLite, with a table of logs and entries. If the job file was lost but could still be read,
it is a copy of that too.
"""

import json
import os
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from uuid import uuid4

from ..device.samples import Block
from ..i18n import Failure, InputError, Msg, msg
from ..job.entries import Entry
from ..job.records import Attempt, Event, Installation
from .place import uri_of
from .sealed import blocks
from .sealed.rows import as_json

KINDS: dict[str, type[Attempt | Entry]] = {m.__name__: m for m in (Attempt, Installation, Entry)}
TABLE = "CREATE TABLE IF NOT EXISTS rescued (job TEXT, kind TEXT, id TEXT, body TEXT, samples BLOB)"


@dataclass(frozen=True)
class Piece:
    """A stretch of an attempt's log, packed."""

    id: str
    events: Sequence[Event]
    samples: bytes


Part = Attempt | Installation | Entry | Piece


@dataclass(frozen=True)
class Rescued:
    jobs: set[str]  # the id of the job that the parts belong to, if there are any
    parts: list[Part]
    whole_job: bool


def packed(attempt_id: str, block: Block, events: Sequence[Event]) -> Iterator[Piece]:
    for start in range(0, len(block) or 1, size := 65_536):
        samples = blocks.encode(block.part(start, start + size))
        yield Piece(attempt_id, () if start else events, samples)


def start(
    job: Path, job_id: str = "", parts: Sequence[Part] = (), lost: sqlite3.Connection | None = None
) -> Path:
    """A new rescue file, in the first folder that takes it. `lost` is a job to copy into it."""
    name = f"pilelog-rescued-{datetime.now().astimezone():%m%d-%H%M}-{uuid4().hex[:4]}.db"
    cause: Exception | None = None
    for folder in _folders(job):
        path = folder.absolute() / name
        try:
            with closing(sqlite3.connect(path)) as copy:
                if lost:
                    lost.backup(copy)
                copy.execute("PRAGMA journal_mode = DELETE").fetchall()
            _add(path, job_id, parts)
        except sqlite3.Error as error:
            cause = error
            discard(path)
        else:
            return path
    raise Failure(msg("No rescue file could be written: {cause}.", cause=str(cause)))


def add(path: Path, job_id: str, parts: Iterable[Part]) -> bool:
    """True once they outlast a crash. False if this file takes no more."""
    with suppress(sqlite3.Error):
        _add(path, job_id, parts)
        return True
    return False


def _add(path: Path, job_id: str, parts: Iterable[Part]) -> None:
    with closing(sqlite3.connect(uri_of(path, "mode=rw"), uri=True)) as conn, conn:
        conn.execute(TABLE)
        conn.executemany(
            "INSERT INTO rescued VALUES (?, ?, ?, ?, ?)", ((job_id, *_row(p)) for p in parts)
        )


def drop_parts(conn: sqlite3.Connection) -> None:
    """Of a rescue file's copy, which is then a plain job file."""
    conn.execute("DROP TABLE rescued")


def discard(path: Path) -> None:
    for end in ("", "-journal", "-wal", "-shm"):
        with suppress(OSError):
            Path(f"{path}{end}").unlink()


def advice(job: Path, path: Path) -> Msg:
    return msg(
        "A rescue file holds the work. To put it back once pilelog is closed, run: pilelog restore"
        ' "{job}" "{path}"',
        job=str(job),
        path=str(path),
    )


def read(path: Path) -> Rescued:
    try:
        with closing(sqlite3.connect(uri_of(path, "mode=rw"), uri=True)) as conn:
            rows = conn.execute("SELECT * FROM rescued ORDER BY rowid").fetchall()
            (whole_job,) = conn.execute("PRAGMA application_id").fetchone()
        return Rescued({row[0] for row in rows}, [_part(*row[1:]) for row in rows], bool(whole_job))
    except (sqlite3.Error, ValueError, KeyError, TypeError) as error:
        problem = msg(
            "{path} is not a rescue file, or is damaged: {cause}. For a job file, use pilelog"
            " merge.",
            path=str(path),
            cause=str(error).partition("\n")[0],
        )
        raise InputError(problem) from error


def _row(part: Part) -> tuple[str, str, str, bytes | None]:
    if isinstance(part, Piece):
        return "Piece", part.id, as_json(part.events), part.samples
    return type(part).__name__, part.id, as_json(part), None


def _part(kind: str, part_id: str, body: str, samples: bytes) -> Part:
    if kind != "Piece":
        return KINDS[kind].model_validate_json(body)
    blocks.decode(samples)  # so that damage is found before anything is restored
    return Piece(part_id, [Event.model_validate(event) for event in json.loads(body)], samples)


def first_folder() -> Path:
    """Home, since a restart may empty the temporary folder."""
    home = os.environ.get("PILELOG_HOME") or os.path.expanduser("~")  # noqa: PTH111 (never raises)
    return Path(home).absolute()


def _folders(job: Path) -> Iterator[Path]:
    yield first_folder()
    with suppress(OSError):
        yield Path(tempfile.gettempdir())
    yield job.parent
