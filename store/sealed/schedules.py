"""Revisions of the design and schedule, and piles added on the spot."""

import sqlite3
from collections.abc import Iterator, Sequence

from pydantic import TypeAdapter
from sqlite_utils import Database

from ...i18n import InputError, msg
from ...job.design import Design, ScheduledPile
from ...job.names import is_plain
from ...job.records import new_id, now
from . import chain, designs
from .chain import Columns, Record
from .rows import ROW, DamagedRecord, compact, plain

SCHEDULE = TypeAdapter(list[ScheduledPile])


def add_revision(db: Database, design: Design, schedule: Sequence[ScheduledPile]) -> None:
    _refuse_misfits(design, schedule)
    rows = _columns(schedule)
    first = not chain.heads(db)
    revision = {
        "id": designs.identity(design, rows) if first else new_id(),
        "made_at": None if first else now().isoformat(),
        "replaces": " ".join(record.key for record in _additions(db)),
        "design": compact(plain(design)),
        "unsaid": compact(designs.unsaid(design)),
    }
    chain.add(db, "revision", {"revisions": chain.columns([revision]), "schedule_rows": rows})


def add_row(db: Database, row: ScheduledPile) -> None:
    if not is_plain(row.pile):
        raise InputError(msg("A name must be one line of plain text."))
    _refuse_misfits(design(db), [row])
    chain.add(db, "addition", {"schedule_rows": _columns([row])}, row.pile)


def revisions(db: Database) -> list[sqlite3.Row]:
    """Each one's record, id and what it replaces, newest first."""
    found = db.execute(
        "SELECT record, id, replaces FROM revisions CROSS JOIN records ON n = record"
        " ORDER BY clock DESC, unsaid IS NULL, hash DESC"
    ).fetchall()
    if not found:
        raise DamagedRecord
    return found


def revision(db: Database, revision_id: str | None = None) -> sqlite3.Row:
    for found in revisions(db):
        if revision_id in (None, found["id"]):
            return found
    raise InputError(msg("This job has no revision {revision}.", revision=revision_id))


def job_id(db: Database) -> str:
    return str(revisions(db)[-1]["id"])


def design(db: Database, revision_id: str | None = None) -> Design:
    return designs.parsed(*_stored(db, revision_id))


def is_present(db: Database, other: Design) -> bool:
    return designs.same(*_stored(db, None), other)


def _stored(db: Database, revision_id: str | None) -> tuple[str, str | None]:
    record = revision(db, revision_id)["record"]
    found = db.execute("SELECT design, unsaid FROM revisions WHERE record = ?", [record]).fetchone()
    return found[0], found[1]


def rival_revisions(db: Database) -> list[str]:
    """Those made in other files that no later revision knew of, the present one aside."""
    ids = {found["record"]: found["id"] for found in revisions(db)}
    made = chain.records(db, "n IN (SELECT record FROM revisions) AND clock > 0")
    return [
        ids[record.n]
        for at, record in enumerate(made[:-1])
        if not any(chain.follows(db, later, record) for later in made[at + 1 :])
    ]


def fits(design: Design, row: ScheduledPile) -> bool:
    return row.type in design.pile_types and (not row.borehole or row.borehole in design.boreholes)


def row_of(db: Database, pile: str, revision_id: str | None = None) -> sqlite3.Row | None:
    """The pile's row in this revision or else its newest, with the hash of the row's record."""
    found: sqlite3.Row | None = db.execute(
        "SELECT s.*, hash FROM schedule_rows s CROSS JOIN records ON n = record WHERE s.pile = ?"
        " ORDER BY record = ? DESC, clock DESC, hash DESC LIMIT 1",
        [pile, revision(db, revision_id)["record"]],
    ).fetchone()
    return found


def lists(db: Database, pile: str) -> bool:
    """Whether the present revision's own schedule has the pile."""
    row = row_of(db, pile)
    return bool(row and row["record"] == revision(db)["record"])


def row_in(db: Database, pile: str, record_hash: str) -> sqlite3.Row:
    found: sqlite3.Row | None = db.execute(
        "SELECT * FROM schedule_rows"
        " WHERE pile = ? AND +record = (SELECT n FROM records WHERE hash = ?)",
        [pile, record_hash],
    ).fetchone()
    if found is None:
        raise DamagedRecord
    return found


def recorded(db: Database) -> dict[str, None]:
    """The piles with an attempt or an entry, in the order of their first."""
    rows = db.execute(
        "SELECT pile FROM records WHERE pile IS NOT NULL AND kind != 'addition'"
        " ORDER BY clock, hash"
    )
    return dict.fromkeys(row[0] for row in rows)


def size(db: Database) -> int:
    """Of the present revision's own schedule."""
    last = "SELECT coalesce(max(position) + 1, 0) FROM schedule_rows WHERE record = ?"
    return int(db.execute(last, [revision(db)["record"]]).fetchone()[0])


def listed(db: Database, dropped: bool = True) -> Iterator[sqlite3.Row]:
    """The schedule, then the piles `beyond` it."""
    others = recorded(db) if dropped else {}
    for row in db.execute(
        "SELECT * FROM schedule_rows WHERE record = ? ORDER BY position", [revision(db)["record"]]
    ):
        others.pop(row["pile"], None)
        yield row
    yield from filter(None, (row_of(db, pile) for pile in beyond(db, list(others))))


def beyond(db: Database, piles: Sequence[str]) -> list[str]:
    """Those of these piles that the schedule has dropped but that have records; then added ones."""
    current = revision(db)
    added = {r.pile: None for r in _additions(db) if r.key not in current["replaces"]}
    kept = db.execute(
        "SELECT pile FROM records WHERE pile IN (SELECT value FROM json_each(?))"
        " AND kind != 'addition' ORDER BY clock, hash",
        [compact([pile for pile in piles if pile not in added])],
    )
    scheduled = "SELECT 1 FROM schedule_rows WHERE pile = ? AND +record = ?"
    return [
        pile
        for pile in dict.fromkeys([*(row[0] for row in kept), *added])
        if pile and not db.execute(scheduled, [pile, current["record"]]).fetchone()
    ]


def _additions(db: Database) -> list[Record]:
    return chain.records(db, "kind = 'addition'")


def _columns(schedule: Sequence[ScheduledPile]) -> Columns:
    return ROW.listed(SCHEDULE.dump_python(list(schedule), mode="json", exclude_defaults=True))


def _refuse_misfits(design: Design, schedule: Sequence[ScheduledPile]) -> None:
    seen = set()
    for row in schedule:
        if row.pile in seen:
            raise name_taken(row.pile)
        if not fits(design, row):
            raise InputError(
                msg(
                    "The design lacks the type or the borehole of pile {pile}. Add it there.",
                    pile=row.pile,
                )
            )
        seen.add(row.pile)


def name_taken(pile: str) -> InputError:
    return InputError(msg("The job already has a pile {pile}. Choose another name.", pile=pile))
