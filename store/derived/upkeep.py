"""Which piles a new record bears on, and judging them all again without holding the file."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from sqlite_utils import Database

from ...job.entries import LoadTest, Replacement
from .. import pile_list
from ..connection import transaction
from ..sealed import chain, schedules
from ..sealed.chain import Record
from ..sealed.history import entries_where
from . import placed, tables
from .basis import Basis
from .tables import Progress
from .turns import Turns

FEW_PILES = 10  # with more, and a quarter of the job, it is quicker to judge them all at once
Step = Callable[[Basis], object]


def settle(db: Database, records: Sequence[Record], progress: Progress | None = None) -> None:
    """Judges all that these new records bear on, now."""
    borne = [_borne_on(db, record) for record in records]
    piles = dict.fromkeys(pile for some in borne for pile in some or ())
    if None in borne or len(piles) > max(FEW_PILES, pile_list.size(db) / 4):
        tables.rebuild(db, progress)
    else:
        refresh(db, piles)


def follow(db: Database, record: Record) -> None:
    """The same for one record, but what takes long is left for `catch_up`."""
    if tables.behind(db) or (piles := _borne_on(db, record)) is None:
        db.execute("INSERT INTO behind VALUES (?)", [record.n])
    else:
        refresh(db, piles)


def refresh(db: Database, piles: Iterable[str]) -> None:
    for pile in piles:
        if not (tables.behind(db) or schedules.lists(db, pile)):
            _order_the_rest(db, pile)
        if row := schedules.row_of(db, pile):
            tables.refresh(db, row)


def _borne_on(db: Database, record: Record) -> list[str] | None:
    """None for any pile. Those that watch these are found as these are judged."""
    piles = [record.pile] if record.pile else []
    if record.kind == "revision":
        return None
    if record.kind == "addition":  # a second row may move the pile away from its neighbours
        rows = db.execute("SELECT count(*) FROM schedule_rows WHERE pile = ?", piles)
        return piles if rows.fetchone()[0] == 1 else None
    entries = entries_where(db, "n = ? AND kind = 'entry'", record.n)
    while entries:  # a replacement takes over loads, and hands them on to its own
        body = entries.pop().body
        if isinstance(body, LoadTest):
            return None
        if isinstance(body, Replacement) and body.by not in piles:
            piles.append(body.by)
            later = entries_where(db, "pile = ? AND kind = 'entry'", body.by)
            entries += [entry for entry in later if isinstance(entry.body, Replacement)]
    return piles


def _order_the_rest(db: Database, *new: str) -> None:
    """The piles after the schedule's stand in the order of their records, whenever those came."""
    first = schedules.size(db)
    found = db.execute("SELECT pile, position FROM pile_list WHERE position >= ?", [first])
    was = {row[0]: row[1] for row in found}
    rest = schedules.beyond(db, [*was, *new])
    moved = [pair for pair in enumerate(rest, first) if was.get(pair[1]) != pair[0]]
    for position, pile in moved:
        if row := schedules.row_of(db, pile):
            tables.refresh(db, row, position)


class _Overtaken(Exception):
    """Another program has judged the piles meanwhile, or has taken in more."""


def catch_up(turns: Turns, progress: Progress | None = None) -> None:
    """Does what `tables.rebuild` does, in short transactions. If it is cut off, it starts again."""
    db = turns.db
    while True:
        with transaction(db, turns.path):
            if not (mark := tables.behind(db)):
                return
            steps = list(_steps(db))
        try:
            turns.run(enumerate(steps, 1), partial(_work, db, mark, progress, len(steps)))
        except _Overtaken:
            continue


def _work(
    db: Database,
    mark: int,
    progress: Progress | None,
    total: int,
    steps: Iterator[tuple[int, Step]],
) -> None:
    if tables.behind(db) != mark:
        raise _Overtaken
    basis = Basis(db)
    for done, step in steps:
        step(basis)
        if progress:
            progress(done, total)


def _steps(db: Database) -> Iterator[Step]:
    rows = list(schedules.listed(db))
    listed, recorded = {row["pile"] for row in rows}, schedules.recorded(db)
    for (pile,) in db.execute("SELECT pile FROM pile_list").fetchall():
        if pile not in listed:
            yield partial(_drop, pile)
    yield from (partial(_relist, position, row) for position, row in enumerate(rows))
    yield from (partial(_look_around, pile) for pile in recorded)
    yield _end


def _drop(pile: str, basis: Basis) -> None:
    if pile not in schedules.beyond(basis.db, [pile]):  # the rig may have begun it meanwhile
        pile_list.drop(basis.db, pile)


def _relist(position: int, row: sqlite3.Row, basis: Basis) -> None:
    recorded = chain.records(basis.db, "pile = ? AND kind != 'addition'", row["pile"])
    tables.relist(basis, position, row, bool(recorded))


def _look_around(pile: str, basis: Basis) -> None:
    if place := placed.get(basis.db, pile):
        tables.look_around(basis, place)


def _end(basis: Basis) -> None:
    _order_the_rest(basis.db)
    basis.db.execute("DELETE FROM behind")
