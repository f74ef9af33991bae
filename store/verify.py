"""Finds records that were changed, removed, inserted or reordered, and checks a printed seal."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache

from sqlite_utils import Database

from ..i18n import Failure, InputError, Msg, msg
from . import pile_list
from .derived import tables
from .derived.basis import Basis
from .derived.tables import Progress as Progress
from .jobfile import JobFile
from .schema import migrations
from .sealed import chain, logs, schedules, taking
from .sealed.chain import Record
from .sealed.rows import DamagedRecord

UNREADABLE = (sqlite3.Error, DamagedRecord, ValueError, TypeError, LookupError, AttributeError)
VIEWS = "SELECT name, sql FROM sqlite_master WHERE type = 'view'"
CHAIN_TABLES = ("records", "heads", "joins")
NAMES_SHOWN = 30
STILL_JUDGING = msg(
    "A sync has not yet judged every pile by what it brought. Let it finish, or sync again."
)
AS_TYPED = str.maketrans("АВСЕОOIL", "ABCE0011", " -–")


@dataclass(frozen=True)
class Fault:
    code: str
    text: Msg
    piles: tuple[str, ...] = ()

    @property
    def message(self) -> Msg:
        if not self.piles:
            return self.text
        return msg("{problem} Piles: {piles}.", problem=self.text, piles=some_names(self.piles))


@dataclass(frozen=True)
class Verification:
    seal: str | None
    records: int
    rigs: dict[str, int]  # installations by rig name
    faults: tuple[Fault, ...]
    later_records: int | None = None  # those that the printed seal does not cover
    later_piles: tuple[str, ...] = ()
    thin: int = 0  # logs whose samples were left on the server

    @property
    def ok(self) -> bool:
        return not self.faults

    @property
    def problems(self) -> list[Msg]:
        return [fault.message for fault in self.faults]

    @property
    def piles(self) -> list[str]:
        return list(dict.fromkeys(pile for fault in self.faults for pile in fault.piles))


def verify(
    job: JobFile,
    seal: str | None = None,
    progress: Progress | None = None,
    *,
    derived: bool = True,
    pile: str | None = None,
) -> Verification:
    """`seal` may be one printed earlier, from this file or from any that was merged into it.

    With a `pile`, only what bears on that one is checked. Without `derived`, only what is sealed.
    """
    printed = None if seal is None else _as_printed(seal)
    with job.snapshot():
        db = job.db
        if lost := [name for name in CHAIN_TABLES if name not in db.table_names()]:
            text = msg("The table {name} was removed, so no seal can be checked.", name=lost[0])
            return Verification(None, 0, {}, (Fault("schema", text),))
        records = chain.records(db)
        faults: list[Fault] = []
        # Each step sees what the earlier ones found, so that one act is not blamed on many piles.
        steps: list[Iterator[Fault]]
        if pile is None:
            steps = [_structure(db), _hashes(db, records, progress), _strays(db), _logs(db)]
            steps += [_list(db, faults, progress)] if derived else []
        else:
            steps = [_hashes(db, _bearing_on(db, pile), None), _logs(db, pile)]
            steps.append(_line(db, pile, faults))
        steps.append(_links(db, records, faults))
        for step in steps:
            try:
                faults.extend(list(step))
            except UNREADABLE as error:
                text = msg("Part of the file cannot be read: {cause}", cause=str(error))
                faults.append(Fault("damaged", text))
        later = None if printed is None else _after_seal(db, records, printed)
        if printed and later is None:
            text = msg(
                "Seal {seal} is not in this file. It was mistyped, or it is from a later copy or"
                " another job, or the records were rewritten.",
                seal=printed,
            )
            faults.append(Fault("seal", text))
        return Verification(
            seal=job.seal(),
            records=len(records),
            rigs=dict(Counter(str(r.rig) for r in records if r.kind == "installation")),
            faults=tuple({repr(fault): fault for fault in faults}.values()),
            later_records=None if later is None else len(later),
            later_piles=_named(record.pile for record in later or ()),
            thin=0 if faults else len(taking.thin_records(db)),
        )


def require_intact(job: JobFile, pile: str | None = None, progress: Progress | None = None) -> None:
    """Before anything is handed out: the whole job, or one pile."""
    if pile is not None and not chain.records(job.db, "pile = ?", pile):
        job.position(pile)  # a wrong name is not a fault of the file
    if problems := verify(job, progress=progress, pile=pile).problems:
        title = msg("{path} FAILS verification.", path=str(job.path))
        raise Failure(title, *problems, msg("Run pilelog verify, which says what to do."))


def as_sealed(db: Database, record: Record) -> bool:
    try:
        return chain.digest(record, chain.contents_of(db, record)) == record.hash
    except UNREADABLE:
        return False


def some_names(piles: Sequence[str]) -> Msg | str:
    shown = ", ".join(piles[:NAMES_SHOWN])
    rest = len(piles) - NAMES_SHOWN
    return shown if rest <= 0 else msg("{piles} and {count} others", piles=shown, count=rest)


def _structure(db: Database) -> Iterator[Fault]:
    (first, *_) = db.execute("PRAGMA integrity_check(1)").fetchone()
    if first != "ok":
        yield Fault("damaged", msg("Part of the file cannot be read: {cause}", cause=first))
    for name, _sql in sorted(_proper_views() - set(map(tuple, db.execute(VIEWS)))):
        yield Fault("schema", msg("The SQL view {name} was changed or removed.", name=name))
    for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
        text = msg("The SQL trigger {name} could alter records before they are sealed.", name=name)
        yield Fault("schema", text)


@cache
def _proper_views() -> set[tuple[str, str]]:
    with closing(Database(memory=True, execute_plugins=False)) as model:
        migrations.apply(model)
        return set(model.execute(VIEWS))


def _hashes(db: Database, records: Iterable[Record], progress: Progress | None) -> Iterator[Fault]:
    changed: list[Record] = []
    records = list(records)
    for done, record in enumerate(records, 1):
        if not as_sealed(db, record):
            changed.append(record)
        if progress:
            progress(done, len(records))
    if piles := _named(record.pile for record in changed):
        text = msg("Records were changed, or partly removed, after they were sealed.")
        yield Fault("changed", text, piles)
    if any(record.pile is None and record.kind != "revision" for record in changed):
        text = msg("A load test, ground works or another entry on the whole job was changed.")
        yield Fault("changed", text)
    for record in changed:
        if record.kind == "revision":
            judged = db.execute(
                "SELECT pile FROM installations WHERE scheduled_by = ?"
                " OR revision IN (SELECT id FROM revisions WHERE record = ?)",
                [record.hash, record.n],
            )
            text = msg("A design or schedule was changed after it was sealed.")
            yield Fault("changed", text, _named(row[0] for row in judged))


def _strays(db: Database) -> Iterator[Fault]:
    """Rows that belong to no sealed record."""
    rows = db.execute("SELECT * FROM batches WHERE record NOT IN (SELECT record FROM unfinished)")
    found = rows.fetchall()
    for table in dict.fromkeys(table for own in chain.TABLES.values() for table in own):
        kinds = ", ".join(f"'{kind}'" for kind, own in chain.TABLES.items() if table in own)
        owned = f"SELECT 1 FROM records WHERE n = {table}.record AND records.kind IN ({kinds})"
        found += db.execute(f"SELECT * FROM {table} WHERE NOT EXISTS ({owned})").fetchall()
    if found:
        text = msg("There are rows without a seal: they were inserted, or their seal was removed.")
        yield Fault("unsealed", text, _named(dict(row).get("pile") for row in found))


def _logs(db: Database, pile: str | None = None) -> Iterator[Fault]:
    """An attempt is either finished, or open with the samples that its running hash tells of."""
    attempts = db.execute(
        "SELECT n, hash, records.pile, batches, digest, state,"
        " EXISTS (SELECT 1 FROM installations WHERE id = attempts.id) AS finished"
        " FROM attempts JOIN records ON n = record LEFT JOIN unfinished USING (record)"
        + ("" if pile is None else " WHERE records.pile = ?"),
        [] if pile is None else [pile],
    ).fetchall()
    states = {True: (None, "overtaken"), False: ("here", "elsewhere")}
    lost = [a["pile"] for a in attempts if a["state"] not in states[a["finished"]]]
    if lost:
        yield Fault("removed", msg("An installation or its log was removed."), _named(lost))
    changed = [
        a["pile"]
        for a in attempts
        if a["digest"] is not None
        and logs.progress_of(a["hash"], logs.parts(db, "batches", a["n"]))
        != (a["batches"], a["digest"])
    ]
    if changed:
        text = msg("The samples of an interrupted pile were changed.")
        yield Fault("changed", text, _named(changed))


def _list(db: Database, faults: Sequence[Fault], progress: Progress | None) -> Iterator[Fault]:
    """The derived tables against the records."""
    if any(fault.code == "changed" and not fault.piles for fault in faults):
        return  # it may bear on every pile
    if tables.behind(db):
        yield Fault("list", STILL_JUDGING)
        return
    recorded, blamed = schedules.recorded(db), {pile for f in faults for pile in f.piles}
    positions = {line[0]: line[1] for line in db.execute("SELECT pile, position FROM pile_list")}
    basis, rows = Basis(db), list(schedules.listed(db))
    wrong, moved = [], []
    for position, row in enumerate(rows):
        pile = row["pile"]
        if positions.pop(pile, position) != position:
            moved.append(pile)
        elif not tables.agree(basis, position, row, pile in recorded):
            wrong.append(pile)
        if progress and position % 100 == 0:
            progress(position, len(rows))
    strays = db.execute(
        "SELECT pile FROM placed UNION SELECT pile FROM judged"
        " EXCEPT SELECT pile FROM pile_list WHERE installed"
    )
    wrong += [*positions, *(row[0] for row in strays)]
    piles = _named(pile for pile in wrong or moved if pile not in blamed)
    counts = Counter(line[0] for line in db.execute("SELECT status FROM pile_list"))
    if piles or (counts != Counter(pile_list.counts(db)) and not faults):
        yield Fault("list", msg("The pile list disagrees with the records."), piles)


def _line(db: Database, pile: str, faults: Sequence[Fault]) -> Iterator[Fault]:
    if not (faults or tables.behind(db) or tables.line_agrees(Basis(db), pile)):
        yield Fault("list", msg("The pile list disagrees with the records."), (pile,))


def _bearing_on(db: Database, pile: str) -> Iterator[Record]:
    """Its own records, the revisions and the job's entries."""
    yield from chain.records(
        db,
        "pile = ?1 OR pile IS NULL OR kind = 'revision'"
        " OR n IN (SELECT record FROM entries WHERE pile = ?1 OR pile IS NULL)"
        " OR n IN (SELECT record FROM attempts WHERE pile = ?1)"
        " OR n IN (SELECT record FROM installations WHERE pile = ?1)",
        pile,
    )


def _links(db: Database, records: Sequence[Record], faults: Sequence[Fault]) -> Iterator[Fault]:
    present = {record.hash for record in records}
    heads = {head: pile for head, pile in db.execute("SELECT hash, pile FROM heads")}  # noqa: C416
    orphans = [record for record in records if not present.issuperset(record.parents.split())]
    if orphans and any(fault.piles for fault in faults):
        yield Fault("removed", msg("The chain is broken: a record is missing."))
    elif orphans:
        text = msg("The chain is broken: a record is missing just before others.")
        yield Fault("removed", text, _named(record.pile for record in orphans))
    if lost := [pile for head, pile in heads.items() if head not in present]:
        yield Fault("removed", msg("The last record of a chain was removed."), _named(lost))
    tips = {record.hash: record.pile for record in chain.tips_of(records)}
    if not (orphans or lost) and tips != heads:
        text = msg("The chain does not end at its recorded head.")
        yield Fault("unsealed", text, _named(tips[tip] for tip in tips if tip not in heads))


def _after_seal(db: Database, records: Sequence[Record], seal: str) -> list[Record] | None:
    """The records that the seal does not cover, or None if this file never had that seal."""
    left = {str(record.hash): record for record in records}
    joins = [str(row[0]).split() for row in db.execute("SELECT heads FROM joins")]
    for heads in (*joins, *([head] for head in left)):
        if chain.seal_of(heads) == seal:
            break
    else:
        return None
    if not left.keys() >= set(heads):
        return None
    while heads:
        if record := left.pop(heads.pop(), None):
            heads += str(record.parents).split()
    return list(left.values())


def _as_printed(seal: str) -> str:
    digits = seal.upper().translate(AS_TYPED)
    if not re.fullmatch(f"[0-9A-F]{{{chain.SEAL_DIGITS}}}", digits):
        raise InputError(
            msg(
                "{seal} is not a seal. Type all six groups of four digits and letters A to F.",
                seal=seal,
            )
        )
    return chain.grouped(digits)


def _named(piles: Iterable[object]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(str(pile) for pile in piles if pile is not None))
