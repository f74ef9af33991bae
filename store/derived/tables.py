"""Judges piles afresh, and keeps the result in `pile_list`, `counts`, `judged` and `placed`.

A pile is judged in two steps. The first needs only its own records. The second, among the others,
needs only what the first step put in `placed`: measurements, never a status. So a change spreads
one step, to the piles that were watching, and the result does not depend on order.
"""

import json
import math
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from sqlite_utils import Database

from ... import __version__
from ...job.judgement import Grounds, Judgement
from ...job.records import Installation
from ...job.standing import Standing
from ...judging import acceptance, among
from ...judging.among import Around, Placed
from ...judging.service import layout
from .. import pile_list
from ..sealed import schedules
from ..sealed.history import History, history
from ..sealed.rows import ROW, DamagedRecord, as_json
from . import placed
from .basis import Basis

Progress = Callable[[int, int], None]
UNREADABLE = (DamagedRecord, sqlite3.OperationalError, ValueError, TypeError, LookupError)


@dataclass(frozen=True)
class _Derived:
    """One pile's rows."""

    line: pile_list.Line
    judged: tuple[str, str] | None = None
    place: Placed | None = None
    around: Around = among.NOBODY


def standing(db: Database, row: sqlite3.Row) -> Standing:
    found = history(db, row).standing
    if not found.current:
        return found
    if behind(db):
        return _with(found, _judge(Basis(db), _position(db, row["pile"]), found)[0])
    return _with(found, _stored(db, row["pile"])[0])


def at_finish(db: Database, installation: Installation) -> Installation:
    """With the checks and capacity that it will have as soon as it is stored."""
    pile, basis = installation.pile, Basis(db)
    row, then = schedules.row_of(db, pile), schedules.row_of(db, pile, installation.revision)
    if row is None or then is None:
        raise DamagedRecord
    before = history(db, row).standing
    others = [one for one in before.installations if one.id != installation.id]  # if restored
    steel = [one for one in others if one in (*before.same_steel, before.in_ground)]
    after = replace(
        before,
        installations=(*others, installation),
        unfinished=None,
        same_steel=tuple(steel) if before.in_ground else (),
        row_at_finish=ROW.read(then),
    )
    found = _judge(basis, _position(db, pile), after)[0]
    return installation.model_copy(update={"checks": found.checks, "capacity": found.capacity})


def rebuild(db: Database, progress: Progress | None = None) -> None:
    basis, recorded, rows = Basis(db), schedules.recorded(db), list(schedules.listed(db))
    for table in ("pile_list", "counts", "judged", "placed", "derived_by"):
        db.execute(f"DELETE FROM {table}")
    planned = ((at, row) for at, row in enumerate(rows) if row["pile"] not in recorded)
    db.conn.executemany(pile_list.STORE, (pile_list.planned_line(*pair) for pair in planned))
    work = [(at, row) for at, row in enumerate(rows) if row["pile"] in recorded]
    places, steps = [], 4 * len(work)  # the second step is about a third of the first
    for done, (position, row) in enumerate(work):
        found = _derive_or_refer(basis, position, row, alone=True)
        _store(db, found)
        places += [found.place] if found.place else []
        if progress:
            progress(3 * done, steps)
    for done, place in enumerate(places, steps - len(places) + 1):
        look_around(basis, place)
        if progress:
            progress(done, steps)
    db.execute("DELETE FROM counts")
    db.execute("INSERT INTO counts SELECT status, count(*) FROM pile_list GROUP BY status")
    db.execute("INSERT INTO derived_by VALUES (?)", [_rules()])
    pile_list.mark_unpublished(db)
    db.execute("DELETE FROM behind")


def behind(db: Database) -> int:
    """The newest record that a sync has taken in, and not yet judged the piles by; or else 0."""
    return int(db.execute("SELECT coalesce(max(record), 0) FROM behind").fetchone()[0])


def relist(basis: Basis, position: int, row: sqlite3.Row, recorded: bool) -> None:
    """The first step, among the others as they stood, so that no status is ever too kind."""
    if recorded:
        _store(basis.db, _derive_or_refer(basis, position, row))
    else:
        pile_list.put(basis.db, pile_list.planned_line(position, row))


def refresh(db: Database, row: sqlite3.Row, position: int | None = None) -> None:
    """Bring one pile up to date, and those that it bears on."""
    pile, basis = row["pile"], Basis(db)
    position = _position(db, pile) if position is None else position
    old, found = placed.get(db, pile), _derive(basis, position, row)
    _store(db, found)
    if old and old == found.place:
        return
    design = basis.design()
    others = set(placed.grouped_with(db, ROW.read(row), layout.reach_m(design)))
    for end in filter(None, (old, found.place)):
        others.update(placed.watching(db, end, among.reach_m(design)))
    for other in others:
        with suppress(DamagedRecord):  # another pile's damage must not cost this one's record
            look_around(basis, other)


def agree(basis: Basis, position: int, row: sqlite3.Row, recorded: bool = True) -> bool:
    """Whether the tables hold for this pile what its records give."""
    db, pile = basis.db, row["pile"]
    try:
        columns = ", ".join(pile_list.COLUMNS)
        line = db.execute(f"SELECT {columns} FROM pile_list WHERE pile = ?", [pile]).fetchone()
        if not recorded:
            return tuple(line or ()) == pile_list.planned_line(position, row)
        right = _derive(basis, position, row)
        texts = db.execute("SELECT judgement, grounds FROM judged WHERE pile = ?", [pile])
        judged = next(map(tuple, texts), None)
        place = right.place and placed.row_of(right.place, right.around)
        if judged != right.judged and not _alike(_parsed(judged), _parsed(right.judged)):
            return False
        return _alike((tuple(line or ()), placed.stored(db, pile)), (right.line, place))
    except UNREADABLE:
        return False


def line_agrees(basis: Basis, pile: str) -> bool:
    line, row = pile_list.line(basis.db, pile), schedules.row_of(basis.db, pile)
    return bool(line and row and agree(basis, line["position"], row))


def stale(db: Database) -> bool:
    """Whether the tables were made by other rules than this pilelog's."""
    if "derived_by" not in db.table_names():
        return False  # a fault, for `verify` to name
    return not db.execute("SELECT 1 FROM derived_by WHERE rules = ?", [_rules()]).fetchone()


@cache
def _rules() -> str:
    """Stands for the code that judges, so that no change to it can be left unannounced."""
    root, digest = Path(__file__).parents[2], sha256()
    for folder in ("calc", "job", "judging", "store"):
        for path in sorted((root / folder).rglob("*.*"), key=Path.as_posix):
            if path.suffix in (".py", ".csv"):
                digest.update(path.read_bytes().replace(b"\r", b""))
    return f"{__version__} {digest.hexdigest()[:16]}"


def _derive(basis: Basis, position: int, row: sqlite3.Row, alone: bool = False) -> _Derived:
    found = history(basis.db, row)
    if not found.standing.current:
        return _Derived(pile_list.recorded_line(position, row, found))
    judgement, place, around = _judge(basis, position, found.standing, alone)
    judged = History(_with(found.standing, judgement), found.installed)
    texts = (as_json(judgement), as_json(judged.standing.grounds))
    return _Derived(pile_list.recorded_line(position, row, judged), texts, place, around)


def _derive_or_refer(
    basis: Basis, position: int, row: sqlite3.Row, alone: bool = False
) -> _Derived:
    try:
        return _derive(basis, position, row, alone)
    except DamagedRecord:
        return _Derived(pile_list.unreadable_line(position, row))


def _position(db: Database, pile: str) -> int:
    line = pile_list.line(db, pile)
    return int(line["position"]) if line else pile_list.size(db)


def _judge(
    basis: Basis, position: int, found: Standing, alone: bool = False
) -> tuple[Judgement, Placed, Around]:
    case = basis.case(found)
    place = among.place(case, position, basis.design())
    around = among.NOBODY if alone else _around(basis, place)
    judgement = acceptance.judge(case, around.others, basis.rival_cases(found))
    return around.applied_to(judgement), place, around


def _around(basis: Basis, place: Placed) -> Around:
    return among.around(place, placed.Table(basis.db), basis.design)


def _with(found: Standing, judgement: Judgement) -> Standing:
    row = found.row
    if row.type != judgement.type:
        row = row.model_copy(update={"type": judgement.type})
    return replace(found, row=row, judgement=judgement)


def look_around(basis: Basis, place: Placed) -> None:
    """The second step. It reads the pile's records only if the others bear on its own checks."""
    db, pile, around = basis.db, place.pile, _around(basis, place)
    if not placed.note(db, pile, around):
        line, row = pile_list.line(db, pile), schedules.row_of(db, pile)
        if line and row:
            _store(db, _derive(basis, line["position"], row))
        return
    was, grounds = _stored(db, pile)
    now = around.applied_to(was)
    if now != was:
        status, awaiting = grounds.status(now.checks), " ".join(grounds.awaiting(now))
        db.execute("UPDATE judged SET judgement = ? WHERE pile = ?", [as_json(now), pile])
        pile_list.recount(db, grounds.status(was.checks), status)
        db.execute(
            "UPDATE pile_list SET status = ?, awaiting = ? WHERE pile = ?", [status, awaiting, pile]
        )
        pile_list.mark_unpublished(db, pile)


def _store(db: Database, found: _Derived) -> None:
    pile = found.line[1]
    pile_list.put(db, found.line)
    if found.judged and found.place:
        db.execute("REPLACE INTO judged VALUES (?, ?, ?)", [pile, *found.judged])
        placed.put(db, found.place, found.around)
    else:
        for table in ("judged", "placed"):
            db.execute(f"DELETE FROM {table} WHERE pile = ?", [pile])


def _stored(db: Database, pile: str) -> tuple[Judgement, Grounds]:
    texts = db.execute("SELECT judgement, grounds FROM judged WHERE pile = ?", [pile]).fetchone()
    try:
        return Judgement.model_validate_json(texts[0]), Grounds.model_validate_json(texts[1])
    except (ValidationError, TypeError) as error:
        raise DamagedRecord from error


def _parsed(texts: tuple[str, ...] | None) -> list[Any]:
    return [json.loads(text) for text in texts or ()]


def _alike(a: Any, b: Any) -> bool:
    """Another computer's mathematics may differ in the last digits."""
    if a == b:
        return True
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_alike(a[key], b[key]) for key in a)
    if isinstance(a, list | tuple) and isinstance(b, list | tuple):
        return len(a) == len(b) and all(map(_alike, a, b))
    return isinstance(a, float) and isinstance(b, float) and math.isclose(a, b, rel_tol=1e-10)
