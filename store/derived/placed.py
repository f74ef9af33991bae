"""The table of piles in the ground by place, from which each is judged among the others."""

import json
import math
from dataclasses import dataclass

from sqlite_utils import Database

from ...job.design import ScheduledPile
from ...judging.among import Around, Placed
from ..pile_list import IN_BOX, NOT_REPLACED
from ..sealed.rows import ROW

BAND_M = 8  # the index runs along strips this wide, so that a search costs the same on any site
SLACK_M = 0.001  # SQLite only sifts, and `judging.among` decides
FIELDS = ", ".join(Placed._fields)
COLUMNS = f"{FIELDS}, band, reach_m, others"
NEAR = (
    "area = :area AND band IN (SELECT value FROM json_each(:bands))"
    " AND x_m BETWEEN :x - :r AND :x + :r"
    " AND (x_m - :x) * (x_m - :x) + (y_m - :y) * (y_m - :y) <= {0} * {0} AND pile != :pile"
)


@dataclass(frozen=True)
class Table:
    db: Database

    def within(self, own: Placed, radius_m: float) -> list[Placed]:
        return _where(self.db, NEAR.format(":r"), _window(*own[:4], radius_m))

    def in_cap(self, own: Placed, cap: str) -> list[Placed]:
        return [pile for pile in in_cap(self.db, cap) if pile.pile != own.pile]

    def to_come(self, own: Placed, radius_m: float, cap: str | None) -> list[ScheduledPile]:
        if own.area and not cap:
            return []
        box = [at_m + side * radius_m for at_m in (own.x_m, own.y_m) for side in (-1, 1)]
        rows = self.db.execute(
            "SELECT s.* FROM (SELECT pile, scheduled FROM pile_list"
            f" WHERE {'cap = ?' if cap else IN_BOX} AND +installed IS NULL AND pile != ?"
            f" AND {NOT_REPLACED}) p"
            " CROSS JOIN schedule_rows s ON s.pile = p.pile AND +s.record = p.scheduled",
            [*([cap] if cap else box), own.pile],
        )
        return [ROW.read(row) for row in rows]

    def first_twin(self, own: Placed) -> str | None:
        return next((twin.pile for twin in _twins(self.db, own, 1)), None)


def watching(db: Database, own: Placed, most_m: float) -> list[Placed]:
    """The piles whose checks could change with this one."""
    near = _where(db, NEAR.format(f"(reach_m + {SLACK_M})"), _window(*own[:4], most_m))
    # Each twin's check names the first of the others, so only the first two by name are news.
    news = sum(twin.pile < own.pile for twin in _twins(db, own, 2)) < 2
    return [*near, *(_twins(db, own, -1) if news else ())]


def grouped_with(db: Database, row: ScheduledPile, radius_m: float) -> list[Placed]:
    """The piles in the ground that may count this row in their group."""
    if row.cap:
        return in_cap(db, row.cap)
    if row.x_m is None or row.y_m is None:
        return []
    return _where(db, NEAR.format(":r"), _window(row.pile, "", row.x_m, row.y_m, radius_m))


def in_cap(db: Database, cap: str) -> list[Placed]:
    return _where(db, "pile IN (SELECT pile FROM pile_list WHERE cap = ?)", (cap,))


def get(db: Database, pile: str) -> Placed | None:
    return next(iter(_where(db, "pile = ?", (pile,))), None)


def row_of(placed: Placed, around: Around) -> tuple[object, ...]:
    return (*placed, math.floor(placed.y_m / BAND_M), around.reach_m, repr(around.others))


def stored(db: Database, pile: str) -> tuple[object, ...] | None:
    found = db.execute(f"SELECT {COLUMNS} FROM placed WHERE pile = ?", [pile])
    return next(map(tuple, found), None)


def put(db: Database, placed: Placed, around: Around) -> None:
    row = row_of(placed, around)
    db.execute(f"REPLACE INTO placed ({COLUMNS}) VALUES ({', '.join('?' * len(row))})", row)


def note(db: Database, pile: str, around: Around) -> bool:
    """Keeps the pile's new reach. False if it must be judged again, as the others have changed."""
    change = "UPDATE placed SET reach_m = ? WHERE pile = ? AND others = ?"
    return bool(db.execute(change, [around.reach_m, pile, repr(around.others)]).rowcount)


def _twins(db: Database, own: Placed, limit: int) -> list[Placed]:
    return _where(db, "log = ? AND pile != ? ORDER BY pile LIMIT ?", (own.log, own.pile, limit))


def _window(pile: str, area: str, x_m: float, y_m: float, radius_m: float) -> dict[str, object]:
    radius_m += SLACK_M
    first, last = (math.floor((y_m + side * radius_m) / BAND_M) for side in (-1, 1))
    place = {"area": area, "pile": pile, "x": x_m, "y": y_m}
    return {**place, "r": radius_m, "bands": json.dumps(list(range(first, last + 1)))}


def _where(db: Database, where: str, given: dict[str, object] | tuple[object, ...]) -> list[Placed]:
    rows = db.conn.execute(f"SELECT {FIELDS} FROM placed WHERE {where}", given)
    return list(map(Placed._make, rows))
