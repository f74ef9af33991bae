"""Sealed records. Each one's hash covers its stored rows and the hashes of those before it.

A rig's file grows one chain. Merging lays chains side by side, and the next record names the
heads of them all as its parents. Copies of a file may therefore fork freely.
"""

import json
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from hashlib import sha256
from typing import Any, Literal

from sqlite_utils import Database

Kind = Literal["revision", "addition", "attempt", "installation", "entry"]
Columns = dict[str, Sequence[Any]]
Contents = dict[str, Columns]  # by table

TABLES: dict[Kind, tuple[str, ...]] = {
    "revision": ("revisions", "schedule_rows"),
    "addition": ("schedule_rows",),
    "attempt": ("attempts",),
    "installation": ("installations", "checks", "events", "slices", "blocks"),
    "entry": ("entries",),
}
ONE_ROW = ("revisions", "attempts", "installations", "entries")
THIN = "typeof(data) = 'text'"  # a block that was left on the server: only its digest is here
KEY_DIGITS = 16
SEAL_DIGITS = 24


@dataclass(frozen=True, slots=True)
class Record:
    n: int  # its number in this file alone
    hash: str
    kind: Kind
    rig: str
    pile: str | None
    clock: int  # greater than that of any record in the file when this one was made
    parents: str  # hashes
    knows: str  # keys of the pile's records that were in the file; format 1 left out entries

    @property
    def key(self) -> str:
        return self.hash[:KEY_DIGITS]

    def knew(self, other: "Record") -> bool:
        return other.key in self.knows


def records(db: Database, where: str = "1", *params: object) -> list[Record]:
    """Oldest first, in an order that is the same in every file."""
    rows = db.execute(
        "SELECT n, hash, kind, rig, pile, clock, parents, knows FROM records"
        f" WHERE {where} ORDER BY clock, hash",
        params,
    )
    return [Record(*row) for row in rows]


def has(db: Database, record_hash: str) -> bool:
    return bool(db.execute("SELECT 1 FROM records WHERE hash = ?", [record_hash]).fetchone())


def follows(db: Database, later: Record, earlier: Record) -> bool:
    """Whether `earlier`, which comes first in the order of records, was in the other's file."""
    if later.knew(earlier) or not _forked(db):
        return True
    seen, waiting = set(), later.parents.split()
    while waiting and earlier.hash not in waiting:
        if (parent := waiting.pop()) not in seen:
            seen.add(parent)
            for record in records(db, "hash = ? AND clock > ?", parent, earlier.clock):
                waiting += record.parents.split()
    return bool(waiting)


def _forked(db: Database) -> bool:
    joined = db.execute("SELECT 1 FROM records WHERE instr(parents, ' ')").fetchone()
    return bool(joined) or len(heads(db)) > 1


def columns(rows: Sequence[Mapping[str, Any]]) -> Columns:
    return {name: [row[name] for row in rows] for name in rows[0]} if rows else {}


def add(
    db: Database, kind: Kind, contents: Contents, pile: str | None = None, rig: str = ""
) -> Record:
    """Store a new record and seal it."""
    parents = heads(db)
    (last,) = db.execute(
        "SELECT max(clock) FROM records WHERE hash IN (SELECT hash FROM heads)"
    ).fetchone()
    # The first record is the same wherever and whenever the job is made. After it, the wall
    # clock only interleaves records of different files.
    clock = max((last or 0) + 1, time.time_ns() // 1_000_000) if parents else 0
    known = records(db, "pile = ? AND kind != 'addition'", pile)
    if kind == "revision":
        known = records(db, "n IN (SELECT record FROM revisions)")
    elif "load-test" in contents.get("entries", {}).get("kind", ()):
        known = records(db, "n IN (SELECT record FROM entries WHERE kind = 'load-test')")
    knows = " ".join(record.key for record in known)
    record = insert(db, Record(0, "", kind, rig, pile, clock, " ".join(parents), knows), contents)
    # Seal what SQLite holds, not what it was given.
    record = replace(record, hash=digest(record, contents_of(db, record)))
    db.execute("UPDATE records SET hash = ? WHERE n = ?", [record.hash, record.n])
    advance_heads(db, record)
    return record


def insert(db: Database, record: Record, contents: Contents) -> Record:
    """Store a record as it is, under this file's next number."""
    cursor = db.execute(
        "INSERT INTO records (hash, kind, rig, pile, clock, parents, knows)"
        " VALUES (?, ?, ?, ?, ?, ?, ?)",
        astuple(record)[1:],
    )
    record = replace(record, n=cursor.lastrowid or 0)
    for table, values in contents.items():
        if values:
            names = ", ".join('"' + name.replace('"', '""') + '"' for name in values)
            db.conn.executemany(
                f"INSERT INTO {table} (record, {names}) VALUES ({record.n}{', ?' * len(values)})",
                zip(*values.values(), strict=True),
            )
    mark_unsent(db, record)
    return record


def mark_unsent(db: Database, record: Record) -> None:
    """Only a file that has met a server keeps count."""
    db.execute("INSERT OR IGNORE INTO unsent SELECT ? FROM server", [record.n])


def contents_of(db: Database, record: Record) -> Contents:
    """Its stored rows, less `record` and any column that is NULL throughout."""
    contents = {}
    for table in TABLES.get(record.kind, ()):
        order = "record" if table in ONE_ROW else "position"
        cursor = db.execute(f"SELECT * FROM {table} WHERE record = ? ORDER BY {order}", [record.n])
        cursor.row_factory = None
        names = [name for name, *_ in cursor.description]
        found: Columns = {
            name: values
            for name, values in zip(names, zip(*cursor, strict=True), strict=False)
            if name != "record" and values.count(None) < len(values)
        }
        if found:
            contents[table] = found
    return contents


def fields(record: Record) -> list[object]:
    return [record.kind, record.rig, record.pile, record.clock, record.parents, record.knows]


def digest(record: Record, contents: Contents) -> str:
    """The same whether the samples are here, or only their digests."""
    sealed = _with_blocks(contents, lambda b: {"sha256": b} if isinstance(b, str) else b)
    return hash_of([*fields(record), sealed])


def thinned(contents: Contents) -> Contents:
    return _with_blocks(contents, lambda b: b if isinstance(b, str) else sha256(b).hexdigest())


def _with_blocks(contents: Contents, changed: Callable[[Any], object]) -> Contents:
    if not (blocks := contents.get("blocks")):
        return contents
    return contents | {"blocks": blocks | {"data": list(map(changed, blocks["data"]))}}


def hash_of(data: object) -> str:
    text = json.dumps(
        data,
        sort_keys=True,
        separators=(",", ":"),
        default=lambda blob: {"sha256": sha256(blob).hexdigest()},
    )
    return sha256(text.encode()).hexdigest()


def heads(db: Database) -> list[str]:
    return [str(row[0]) for row in db.execute("SELECT hash FROM heads ORDER BY hash")]


def advance_heads(db: Database, newest: Record) -> None:
    db.conn.executemany("DELETE FROM heads WHERE hash = ?", zip(newest.parents.split()))
    db.execute("REPLACE INTO heads VALUES (?, ?)", [newest.hash, newest.pile])


def tips_of(chain: Sequence[Record]) -> list[Record]:
    """The records that no other follows."""
    followed = {parent for record in chain for parent in str(record.parents).split()}
    return [record for record in chain if record.hash not in followed]


def seal_of(hashes: Iterable[str]) -> str:
    """Six groups of four hexadecimal digits that stand for these heads and all before them."""
    digits = sha256(" ".join(sorted(hashes)).encode()).hexdigest().upper()
    return grouped(digits[:SEAL_DIGITS])


def grouped(digits: str) -> str:
    return "-".join(digits[at : at + 4] for at in range(0, len(digits), 4))
