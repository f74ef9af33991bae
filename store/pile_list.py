"""The list of piles with their status: derived from the records, so that a large job is quick."""

import json
import math
import random
import sqlite3
from collections.abc import Sequence
from datetime import datetime
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple, get_args

from sqlite_utils import Database

from ..i18n import InputError, msg
from ..job.names import look_alike
from ..job.records import Mark, Status
from .sealed.history import History
from .sealed.rows import ROW, DamagedRecord

Extent = tuple[float, float, float, float]  # least x, least y, greatest x, greatest y
Line = tuple[Any, ...]  # in the order of COLUMNS
LOOK_ALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")
IN_BOX = "x_m BETWEEN ? AND ? AND +y_m BETWEEN ? AND ?"
NOT_REPLACED = (
    "NOT EXISTS (SELECT 1 FROM records CROSS JOIN entries ON record = n"
    " WHERE records.pile = pile_list.pile AND entries.kind = 'replacement')"
)
UNDECIDED = "awaiting = '' AND status IN ('rejected', 'referred', 'interrupted') AND NOT elsewhere"
WORST_FIRST = "ORDER BY status DESC, position DESC"
STATUSES, MARKS = frozenset(get_args(Status)), frozenset(get_args(Mark))


class PileSummary(NamedTuple):
    """The figures are those of the installation in the ground, with later entries applied."""

    pile: str
    type: str
    status: Status
    x_m: float | None  # as scheduled, or else as measured
    y_m: float | None
    depth_m: float | None
    peak_torque_nm: float | None
    final_torque_nm: float | None
    marks: tuple[Mark, ...]
    conflict: bool
    finished_at: datetime | None
    awaiting: tuple[str, ...] = ()
    elsewhere: bool = False  # unfinished, and in work on another rig


COLUMNS = (
    "position",
    *PileSummary._fields,
    "borehole",
    "folded",
    "scheduled",
    "installed",
    "day",
    "cap",
)
STORE = f"REPLACE INTO pile_list ({', '.join(COLUMNS)}) VALUES (?{', ?' * (len(COLUMNS) - 1)})"


def folded(name: str) -> str:
    """For searching: one case, and Cyrillic letters as the Latin ones that they look like."""
    return name.casefold().translate(LOOK_ALIKES)


def planned_line(position: int, row: sqlite3.Row) -> Line:
    pile, unknown = row["pile"], (None, None, None, "", 0, None, "", 0)
    cap = ROW.read(row).cap if '"cap"' in str(row["details"]) else None
    place = (position, pile, row["type"], "planned", row["x_m"], row["y_m"])
    return (*place, *unknown, row["borehole"], folded(pile), row["record"], None, None, cap)


def recorded_line(position: int, stored: sqlite3.Row, found: History) -> Line:
    standing, row = found.standing, found.standing.row
    x_m, y_m, finished_at, day = row.x_m, row.y_m, None, None
    figures: tuple[float | None, ...] = (None, None, None)
    if record := standing.current:
        measured = standing.measured
        figures = (measured.depth_m, measured.peak_torque_nm, measured.final_torque_nm)
        finished_at, day = record.finished_at.isoformat(), record.started_at.date().isoformat()
        if x_m is None or y_m is None:
            x_m, y_m = measured.x_m, measured.y_m
    return (
        *(position, row.pile, row.type, standing.status, x_m, y_m, *figures),
        *(" ".join(standing.current_marks), int(standing.conflict), finished_at),
        *(" ".join(standing.awaiting), int(standing.elsewhere)),
        *(row.borehole, folded(row.pile), stored["record"], found.installed, day, row.cap),
    )


def unreadable_line(position: int, row: sqlite3.Row) -> Line:
    """Of a pile whose records are damaged."""
    planned = planned_line(position, row)
    return (*planned[:3], "referred", *planned[4:])


def recount(db: Database, was: Status | None, now: Status | None) -> None:
    count = (
        "INSERT INTO counts VALUES (?1, ?2) ON CONFLICT (status) DO UPDATE SET piles = piles + ?2"
    )
    if was != now:
        db.conn.executemany(count, [step for step in ((now, 1), (was, -1)) if step[0]])


def put(db: Database, new: Line) -> None:
    """Another pile that has its position goes to the end, until it is given its own."""
    position, pile, _, status, *_ = new
    old = line(db, pile)
    if not old or old["position"] != position:
        db.execute("UPDATE pile_list SET position = ? WHERE position = ?", [size(db), position])
    db.execute(STORE, new)
    recount(db, old["status"] if old else None, status)
    mark_unpublished(db, pile)


def drop(db: Database, pile: str) -> None:
    if old := line(db, pile):
        db.execute("DELETE FROM pile_list WHERE pile = ?", [pile])
        recount(db, old["status"], None)
        mark_unpublished(db, pile)


def mark_unpublished(db: Database, pile: str = "") -> None:
    """For the server's statuses, if the file has met one. No name stands for every pile."""
    db.execute("REPLACE INTO unpublished (pile) SELECT ? FROM server", [pile])


def line(db: Database, pile: str) -> sqlite3.Row | None:
    found: sqlite3.Row | None = db.execute(
        "SELECT * FROM pile_list WHERE pile = ?", [pile]
    ).fetchone()
    return found


def size(db: Database) -> int:
    return int(db.execute("SELECT coalesce(max(position) + 1, 0) FROM pile_list").fetchone()[0])


def counts(db: Database) -> dict[Status, int]:
    stored = {status: piles for status, piles in db.execute("SELECT status, piles FROM counts")}  # noqa: C416
    return {status: stored.get(status, 0) for status in get_args(Status)}


def count_awaiting(db: Database) -> int:
    return int(db.execute("SELECT count(*) FROM pile_list WHERE awaiting > ''").fetchone()[0])


def count_elsewhere(db: Database) -> int:
    counting = "SELECT count(*) FROM pile_list WHERE status = 'interrupted' AND elsewhere"
    return int(db.execute(counting).fetchone()[0])


def page(
    db: Database, search: str, status: Status | None, offset: int, limit: int | None
) -> list[PileSummary]:
    tail = "ORDER BY position LIMIT ?"
    most = -1 if limit is None else limit
    if not search and not status:
        return _summaries(db, f"position >= ? {tail}", [offset, most])
    where = "instr(folded, ?) AND " + ("status = ?" if status else "? IS NULL")
    return _summaries(db, f"{where} {tail} OFFSET ?", [folded(search), status, most, offset])


def undecided(db: Database, offset: int, limit: int) -> list[PileSummary]:
    """The piles that wait for somebody's decision, the worst first."""
    return _summaries(db, f"{UNDECIDED} {WORST_FIRST} LIMIT ? OFFSET ?", [limit, offset])


def extent(db: Database) -> Extent | None:
    ends = [
        db.execute(f"SELECT {end}({axis}) FROM pile_list").fetchone()[0]
        for end in ("min", "max")
        for axis in ("x_m", "y_m")
    ]
    return None if None in ends else (ends[0], ends[1], ends[2], ends[3])


def plan(db: Database, window: Extent | None, limit: int) -> list[PileSummary]:
    whole = extent(db)
    if whole is None:
        return []
    x0, y0, x1, y1 = window or whole
    box, total = [x0, x1, y0, y1], size(db)
    inside = total
    if window:
        inside = db.execute(f"SELECT count(*) FROM pile_list WHERE {IN_BOX}", box).fetchone()[0]
    if inside <= limit:
        return _summaries(db, f"{IN_BOX} ORDER BY position", box)
    among = f"+{IN_BOX}"  # the plus keeps SQLite off the index of places
    # A status too common to draw in full is only sampled: its first few would seem a bad patch.
    urgent = f"{UNDECIDED} AND {among}"
    beyond = f"SELECT status FROM pile_list WHERE {urgent} {WORST_FIRST} LIMIT 1 OFFSET ?"
    (common,) = db.execute(beyond, [*box, limit // 2]).fetchone() or ("",)
    shown = _summaries(db, f"{urgent} AND status > ? {WORST_FIRST}", [*box, common])
    # One at random from each stretch of the schedule, since any fixed step beats against its rows.
    stretches, dice = (limit - len(shown)) * total // inside, random.Random(0)
    picks = [int((n + dice.random()) * total / stretches) for n in range(stretches)]
    picked = f"position IN (SELECT value FROM json_each(?)) AND {among} ORDER BY position"
    others = _summaries(db, picked, [json.dumps(picks), *box])
    return list(dict.fromkeys([*shown, *others]))[:limit]


def next_planned(db: Database, after: str | None) -> str | None:
    start = found["position"] if after and (found := line(db, after)) else -1
    where = f"status = 'planned' AND position > ? AND {NOT_REPLACED} ORDER BY position LIMIT 1"
    return next(iter(_names(db, where, [start]) or _names(db, where, [-1])), None)


def nearest_planned(db: Database, x_m: float, y_m: float) -> str | None:
    whole = extent(db)
    if whole is None or not counts(db)["planned"]:
        return None
    reach_m = math.dist(whole[:2], whole[2:]) + math.dist(whole[:2], (x_m, y_m))
    radius_m, wanted = 10.0, f"+status = 'planned' AND {NOT_REPLACED}"
    while not (near := _around(db, x_m, y_m, radius_m, wanted, [], 1)):
        if not radius_m <= reach_m:
            return None
        radius_m *= 4
    return near[0]


def neighbours(db: Database, own: sqlite3.Row, radius_m: float, limit: int) -> list[str]:
    alike, params = "installed IS NOT NULL AND type = ? AND pile != ?", [own["type"], own["pile"]]
    if own["x_m"] is None or own["y_m"] is None:
        recent = f"{alike} AND borehole IS ? ORDER BY installed DESC LIMIT ?"
        return _names(db, recent, [*params, own["borehole"], limit])
    return _around(db, own["x_m"], own["y_m"], radius_m, f"+{alike}", params, limit)


def no_such_pile(db: Database, path: Path, pile: str) -> InputError:
    names = near_names(db, pile)
    near = ", ".join(names)
    cure = msg("Did you mean {piles}?", piles=near) if near else msg("See pilelog list.")
    if look_alike(pile) in map(look_alike, names):
        cure = msg("{cure} Latin and Cyrillic letters that look alike differ.", cure=cure)
    return InputError(
        msg("{path} has no pile {pile}. {cure}", path=str(path), pile=pile, cure=cure)
    )


def near_names(db: Database, pile: str) -> list[str]:
    wanted = folded(pile.strip())
    if same := _names(db, "folded = ? LIMIT 3", [wanted]):
        return same
    # Comparing with every name would take seconds in a large job.
    for length in range(len(wanted[:40]), -1, -1):
        starting = _names(db, "substr(folded, 1, ?) = ? LIMIT 500", [length, wanted[:length]])
        names = {folded(name): name for name in starting}
        if close := get_close_matches(wanted, names, cutoff=0.5):
            return [names[name] for name in close]
    return []


def _around(
    db: Database,
    x_m: float,
    y_m: float,
    radius_m: float,
    where: str,
    params: Sequence[object],
    limit: int,
) -> list[str]:
    square = "(x_m - ?) * (x_m - ?) + (y_m - ?) * (y_m - ?)"
    centre = [x_m, x_m, y_m, y_m]
    box = [x_m - radius_m, x_m + radius_m, y_m - radius_m, y_m + radius_m]
    return _names(
        db,
        f"{IN_BOX} AND {where} AND {square} <= ? ORDER BY {square}, position LIMIT ?",
        [*box, *params, *centre, radius_m * radius_m, *centre, limit],
    )


def _names(db: Database, where: str, params: Sequence[object]) -> list[str]:
    return [row[0] for row in db.execute(f"SELECT pile FROM pile_list WHERE {where}", params)]


def _summaries(db: Database, where: str, params: Sequence[object]) -> list[PileSummary]:
    rows = db.execute(
        f"SELECT {', '.join(PileSummary._fields)} FROM pile_list WHERE {where}", params
    )
    try:
        return [_summary(row) for row in rows]
    except (ValueError, TypeError, AttributeError) as error:
        raise DamagedRecord from error


def _summary(row: sqlite3.Row) -> PileSummary:
    marks, figures = tuple(row[8].split()), set(map(type, row[3:8]))
    if row[2] not in STATUSES or not MARKS.issuperset(marks) or figures & {str, bytes}:
        raise ValueError(row[0])
    finished_at = row[10] and datetime.fromisoformat(row[10])
    later = (finished_at, tuple(row[11].split()), bool(row[12]))
    return PileSummary._make((*row[:8], marks, bool(row[9]), *later))
