"""One pile's records, put in order for `Standing`: what followed what, and what stands beside.

Order comes from what each record's file held when it was made, so it survives merging.
"""

import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from sqlite_utils import Database

from ...job.entries import (
    Concession,
    Entry,
    Extension,
    Predrill,
    Reassignment,
    Removal,
    Survey,
    TapedDepth,
)
from ...job.records import Installation
from ...job.standing import Standing, drilled
from . import chain, schedules
from .chain import Record
from .logs import is_elsewhere, parts
from .rows import ATTEMPT, CHECK, ENTRY, EVENT, INSTALLATION, ROW, SLICE, DamagedRecord, plain


@dataclass(frozen=True)
class History:
    standing: Standing
    installed: int | None  # the record of the installation that is in the ground


@dataclass(frozen=True, eq=False)
class _Finished:
    record: Record
    begun: Record
    installation: Installation
    scheduled_by: str

    def supersedes(self, other: "_Finished") -> bool:
        """Whether this is a further attempt in one file, and not another rig's rival."""
        begun_together = self.begun.knew(other.begun) or other.begun.knew(self.begun)
        return begun_together and self.record.knew(other.record)


def history(db: Database, row: sqlite3.Row) -> History:
    """`row` is the pile's present row."""
    pile = row["pile"]
    records = chain.records(db, "pile = ?", pile)
    attempts = [(r, _row(db, "attempts", r)) for r in records if r.kind == "attempt"]
    begun = {attempt["id"]: record for record, attempt in attempts}
    rows = [(r, _row(db, "installations", r)) for r in records if r.kind == "installation"]
    # A closed log that was later restored whole, or carried on by its rig, gives way to that.
    rows = [(r, a) for r, a in rows if not any(a["id"] == b["id"] and s.knew(r) for s, b in rows)]
    ids = [found["id"] for _, found in rows]
    if not begun.keys() >= set(ids):
        raise DamagedRecord
    # An interrupted attempt may be finished in two copies of a file. Such twins go by their keys.
    finished = [
        _Finished(
            record,
            begun[found["id"]],
            _installation(db, found, found["id"] if ids.count(found["id"]) == 1 else record.key),
            found["scheduled_by"],
        )
        for record, found in rows
    ]
    entries = [(r, _entry(db, r, finished)) for r in records if r.kind == "entry"]
    moved_ids = {e.installation for _, e in entries if isinstance(e.body, Reassignment)}
    moved = [item for item in finished if item.installation.id in moved_ids]
    own = [item for item in finished if item not in moved]
    removals = [
        (record, item)
        for record, entry in entries
        for item in own
        if isinstance(entry.body, Removal) and entry.installation == item.installation.id
    ]
    ordered, rivals = _in_order(own, removals)
    waiting = [attempt for _, attempt in attempts if attempt["id"] not in ids]
    own_log = [attempt for attempt in waiting if not is_elsewhere(db, attempt["id"])]
    made = tuple(_unless_blind(entry, record, rivals) for record, entry in entries)
    last = ordered[-1] if ordered else None
    standing = Standing(
        drilled(ROW.read(row), made),
        tuple(item.installation for item in (*moved, *ordered)),
        made,
        ATTEMPT.read((own_log or waiting)[-1]) if waiting else None,
        conflict=len(rivals) > 1,
        same_steel=tuple(
            item.installation
            for item in ordered
            if last and last.supersedes(item) and not _pulled(item, removals)
        ),
        apart=_apart(db, entries),
        row_at_finish=ROW.read(schedules.row_in(db, pile, last.scheduled_by)) if last else None,
        elsewhere=bool(waiting) and not own_log,
    )
    return History(standing, rivals[-1].record.n if rivals and not waiting else None)


def add_entry(db: Database, entry: Entry) -> Record | None:
    if db.execute("SELECT 1 FROM entries WHERE id = ?", [entry.id]).fetchone():
        return None
    return chain.add(db, "entry", {"entries": ENTRY.columns([plain(entry)])}, entry.pile)


def entries_where(db: Database, where: str, *params: object) -> list[Entry]:
    return [ENTRY.read(_row(db, "entries", r)) for r in chain.records(db, where, *params)]


def _row(db: Database, table: str, record: Record) -> sqlite3.Row:
    found: sqlite3.Row | None = db.execute(
        f"SELECT * FROM {table} WHERE record = ?", [record.n]
    ).fetchone()
    if found is None:
        raise DamagedRecord
    return found


def _installation(db: Database, row: sqlite3.Row, public_id: str) -> Installation:
    return INSTALLATION.read(
        row,
        id=public_id,
        checks=[CHECK.read(part) for part in parts(db, "checks", row["record"])],
        events=[EVENT.read(part) for part in parts(db, "events", row["record"])],
        profile=[SLICE.read(part) for part in parts(db, "slices", row["record"])],
    )


def _entry(db: Database, record: Record, finished: Sequence[_Finished]) -> Entry:
    """An entry made before its installation met a twin belongs to the one that it knew."""
    entry = ENTRY.read(_row(db, "entries", record))
    for item in finished:
        twin = item.installation.id == item.record.key and record.knew(item.record)
        if twin and _row(db, "attempts", item.begun)["id"] == entry.installation:
            return entry.model_copy(update={"installation": item.installation.id})
    return entry


def _apart(db: Database, entries: Sequence[tuple[Record, Entry]]) -> frozenset[tuple[str, str]]:
    """The pairs of like measurements that were entered in different files."""
    measures = Survey | TapedDepth | Extension | Predrill
    pairs = combinations([pair for pair in entries if isinstance(pair[1].body, measures)], 2)
    return frozenset(
        (first.id, second.id)
        for (earlier, first), (later, second) in pairs
        if first.body.kind == second.body.kind and not chain.follows(db, later, earlier)
    )


def _pulled(item: _Finished, removals: Sequence[tuple[Record, _Finished]]) -> bool:
    """Pulling a pile out empties its place of every record known then, but for later attempts."""
    return any(record.knew(item.record) and not item.supersedes(t) for record, t in removals)


def _in_order(
    finished: Sequence[_Finished], removals: Sequence[tuple[Record, _Finished]]
) -> tuple[list[_Finished], list[_Finished]]:
    """All of them with the one that counts last, and those that claim to be in the ground."""
    last = [item for item in finished if not any(other.supersedes(item) for other in finished)]
    named = [item for item in last if any(item is target for _, target in removals)]
    swept = [item for item in last if item not in named and _pulled(item, removals)]
    rivals = [item for item in last if item not in named and item not in swept]
    rivals.sort(key=lambda item: item.installation.finished_at)
    earlier = [item for item in finished if item not in last]
    if not named and not rivals:  # removals in two files that contradict each other
        swept, rivals = [], swept
    return [*earlier, *swept, *named, *rivals], rivals


def _unless_blind(entry: Entry, record: Record, rivals: Sequence[_Finished]) -> Entry:
    """A concession made without knowing of a conflict stays listed, but concedes nothing."""
    blind = len(rivals) > 1 and not all(record.knew(item.record) for item in rivals)
    if blind and isinstance(entry.body, Concession):
        return entry.model_copy(update={"installation": None})
    return entry
