"""Attempts and their samples: small batches while recording, sealed blocks once finished."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Literal

import numpy as np
from sqlite_utils import Database

from ...device.samples import Block
from ...i18n import Failure, InputError, msg
from ...job.records import Attempt, Event, Installation
from . import blocks, chain, schedules
from .rows import ATTEMPT, CHECK, EVENT, INSTALLATION, SLICE, DamagedRecord, compact, plain

BLOCK_SAMPLES = 65_536
# Where an unfinished attempt's log is. One that is here is "overtaken" once another file has
# finished the attempt; it stays open, since a recorder may still be adding to it.
State = Literal["here", "elsewhere", "overtaken"]


def begin(db: Database, attempt: Attempt) -> None:
    if db.execute("SELECT 1 FROM attempts WHERE id = ?", [attempt.id]).fetchone():
        return
    fields = {
        name: value for name, value in _plain(attempt).items() if name in Attempt.model_fields
    }
    row = {**ATTEMPT.columns([fields]), "scheduled_by": [_scheduled_by(db, attempt)]}
    record = chain.add(db, "attempt", {"attempts": row}, attempt.pile, attempt.rig.name)
    open_log(db, record, "here")


def open_log(db: Database, attempt: chain.Record, state: State) -> None:
    db.execute("INSERT INTO unfinished VALUES (?, 0, ?, ?)", [attempt.n, attempt.hash, state])


def reopen(db: Database, attempt_id: str) -> None:
    """Let a finished attempt be finished again. The new record takes the old one's place."""
    db.execute(
        "INSERT OR IGNORE INTO unfinished SELECT n, 0, hash, 'here' FROM attempts"
        " JOIN records ON n = record WHERE id = ?",
        [attempt_id],
    )


def finished_elsewhere(db: Database, attempt_id: str) -> None:
    if (log := _open_log(db, attempt_id)) and log["state"] == "elsewhere":
        close_log(db, log["record"])
    elif log:
        _set_state(db, log, "overtaken")


def take_over(db: Database, attempt_id: str) -> None:
    """Another rig's attempt becomes this file's, with nothing logged."""
    if (log := _open_log(db, attempt_id)) and log["state"] == "elsewhere":
        _set_state(db, log, "here")


def is_elsewhere(db: Database, attempt_id: str) -> bool:
    return bool((log := _open_log(db, attempt_id)) and log["state"] == "elsewhere")


def _set_state(db: Database, log: sqlite3.Row, state: State) -> None:
    db.execute("UPDATE unfinished SET state = ? WHERE record = ?", [state, log["record"]])


def append(db: Database, attempt_id: str, block: Block, events: Sequence[Event]) -> None:
    log = _open_log(db, attempt_id)
    if log is None or log["state"] == "elsewhere":
        raise _not_open()
    data, text = blocks.encode(block), compact(plain(events))
    db.execute(
        "INSERT INTO batches VALUES (?, ?, ?, ?)", [log["record"], log["batches"], data, text]
    )
    db.execute(
        "UPDATE unfinished SET batches = batches + 1, digest = ? WHERE record = ?",
        [chain.hash_of([log["digest"], log["batches"], data, text]), log["record"]],
    )


def finish(db: Database, installation: Installation, block: Block | None = None) -> None:
    """Seal the installation with these samples, or else with those appended."""
    fields = _plain(installation)
    begin(db, installation)
    log = _open_log(db, installation.id)
    if log is None or log["state"] == "elsewhere":
        done = "SELECT 1 FROM installations WHERE id = ? AND finished_at = ?"
        if db.execute(done, [installation.id, fields["finished_at"]]).fetchone():
            return
        raise _not_open()
    if block is None:
        block = _decoded(db, "batches", log["record"])
    starts = range(0, len(block), BLOCK_SAMPLES)
    contents: chain.Contents = {
        "checks": CHECK.listed(fields.pop("checks")),
        "events": EVENT.listed(fields.pop("events")),
        "slices": SLICE.listed(fields.pop("profile")),
        "blocks": {
            "position": range(len(starts)),
            "data": [blocks.encode(block.part(at, at + BLOCK_SAMPLES)) for at in starts],
        },
        "installations": {
            **INSTALLATION.columns([fields]),
            "verdict": [installation.verdict],
            "scheduled_by": [_scheduled_by(db, installation)],
        },
    }
    close_log(db, log["record"])
    chain.add(db, "installation", contents, installation.pile, installation.rig.name)


def close_log(db: Database, record: int) -> None:
    db.execute("DELETE FROM batches WHERE record = ?", [record])
    db.execute("DELETE FROM unfinished WHERE record = ?", [record])


def samples(db: Database, attempt_id: str) -> Block:
    record, finished = _find(db, attempt_id)
    thin = f"SELECT pile FROM records JOIN blocks ON record = n WHERE n = ? AND {chain.THIN}"
    if found := db.execute(thin, [record]).fetchone():
        raise InputError(
            msg(
                "The samples of pile {pile} were left on the server. Fetch them with pilelog sync,"
                " without --thin, or merge the file of the rig that logged them.",
                pile=found["pile"],
            )
        )
    return _decoded(db, "blocks" if finished else "batches", record)


def _decoded(db: Database, table: str, record: int) -> Block:
    rows = db.execute(f"SELECT data FROM {table} WHERE record = ? ORDER BY position", [record])
    try:
        return Block.join(filter(len, (blocks.decode(data) for (data,) in rows)))
    except ValueError as error:
        raise DamagedRecord from error


def events(db: Database, attempt_id: str) -> list[Event]:
    record, finished = _find(db, attempt_id)
    if finished:
        return [EVENT.read(row) for row in parts(db, "events", record)]
    texts = (row["events"] for row in parts(db, "batches", record))
    try:
        return [Event.model_validate(event) for text in texts for event in json.loads(text)]
    except (ValueError, TypeError) as error:
        raise DamagedRecord from error


def recorded_live(db: Database, block: Block) -> str | None:
    alike = db.execute(
        "SELECT id FROM installations WHERE samples = ? AND source_digest IS NULL"
        f" AND record NOT IN (SELECT record FROM blocks WHERE {chain.THIN})",
        [len(block)],
    )
    for (found,) in alike.fetchall():
        if np.array_equal(samples(db, found)["torque_nm"], block["torque_nm"], True):
            return str(found)
    return None


def judged_row(db: Database, pile: str, revision: str) -> sqlite3.Row | None:
    """The row that last judged the pile under this revision: an added pile's is not part of it."""
    found = db.execute(
        "SELECT scheduled_by FROM records CROSS JOIN installations ON record = n"
        " WHERE records.pile = ? AND revision = ? ORDER BY clock DESC, hash DESC",
        [pile, revision],
    ).fetchone()
    return schedules.row_in(db, pile, found[0]) if found else None


def parts(db: Database, table: str, record: int) -> Iterator[sqlite3.Row]:
    return db.execute(f"SELECT * FROM {table} WHERE record = ? ORDER BY position", [record])


def progress_of(attempt_hash: str, batches: Iterable[sqlite3.Row]) -> tuple[int, str]:
    """What the attempt's row in `unfinished` must hold: the count and the running hash."""
    count, digest = 0, attempt_hash
    for batch in batches:
        digest = chain.hash_of([digest, batch["position"], batch["data"], batch["events"]])
        count += 1
    return count, digest


def _plain(attempt: Attempt) -> Any:
    """A file name or an argument in another code page must not cost the record."""
    texts = {"source": attempt.source, "operator": attempt.operator}
    legible = {key: text.encode(errors="replace").decode() for key, text in texts.items() if text}
    return plain(attempt.model_copy(update=legible))


def _open_log(db: Database, attempt_id: str) -> sqlite3.Row | None:
    found: sqlite3.Row | None = db.execute(
        "SELECT unfinished.* FROM attempts JOIN unfinished USING (record) WHERE id = ?",
        [attempt_id],
    ).fetchone()
    return found


def _find(db: Database, attempt_id: str) -> tuple[int, bool]:
    """The record that holds its samples, and whether that is an installation."""
    if (log := _open_log(db, attempt_id)) and log["state"] != "overtaken":
        return log["record"], False
    found = chain.records(db, "n IN (SELECT record FROM installations WHERE id = ?)", attempt_id)
    if not found and len(attempt_id) == chain.KEY_DIGITS:  # one of twins: see history.py
        found = chain.records(db, "hash BETWEEN ? AND ?", attempt_id, attempt_id + "g")
    if not found:
        raise InputError(msg("This job has no attempt {attempt}.", attempt=attempt_id))
    return found[-1].n, True


def _scheduled_by(db: Database, attempt: Attempt) -> str:
    row = schedules.row_of(db, attempt.pile, attempt.revision)
    if row is None:
        raise InputError(msg("This job has no pile {pile}.", pile=attempt.pile))
    return str(row["hash"])


def _not_open() -> Failure:
    return Failure(msg("This attempt was never begun, or another program has finished it."))
