"""What a job file remembers of its server: how far it has read, and what it has still to send."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlite_utils import Database

from ..sealed import chain
from .server import Edition, Mark


class Place(NamedTuple):
    mark: Mark  # the server's newest row, when it last confirmed anything
    taken: int  # the file has all of the server's rows up to this one
    agreed: Edition  # the last statuses on the server that were the file's own


class Unsent(NamedTuple):
    records: int
    piles: int


def place(db: Database) -> Place | None:
    row = db.execute("SELECT mark, stamp, taken, edition, upto FROM server").fetchone()
    return Place(Mark(*row[:2]), row[2], Edition(*row[3:])) if row else None


def start_over(db: Database, mark: Mark) -> None:
    """With a new server, or one that has lost rows, everything is compared."""
    db.execute("DELETE FROM server")
    db.execute("INSERT INTO server VALUES (?, ?, 0, 0, 0)", mark)
    db.execute("INSERT OR IGNORE INTO unsent SELECT n FROM records")
    db.execute("INSERT OR IGNORE INTO unsent_joins SELECT heads FROM joins")


def confirm(db: Database, mark: Mark, records: Sequence[int], joins: Sequence[str]) -> None:
    """The server has these, at or before its mark."""
    db.execute("UPDATE server SET mark = ?1, stamp = ?2 WHERE mark < ?1", mark)
    db.conn.executemany("DELETE FROM unsent WHERE record = ?", zip(records))
    db.conn.executemany("DELETE FROM unsent_joins WHERE heads = ?", zip(joins))


def advance(db: Database, taken: int, to: int) -> None:
    db.execute("UPDATE server SET taken = ? WHERE taken = ?", [to, taken])


def waiting(db: Database, most: int) -> tuple[list[chain.Record], list[str]]:
    """Records, each after its parents; then joins."""
    records = chain.records(db, "n IN (SELECT record FROM unsent ORDER BY record LIMIT ?)", most)
    joins = db.execute("SELECT heads FROM unsent_joins LIMIT ?", [most - len(records)])
    return records, [row[0] for row in joins]


def batches_logged(db: Database) -> int:
    return int(db.execute("SELECT total(batches) FROM unfinished").fetchone()[0])


def unsent(db: Database) -> Unsent:
    among = "unsent CROSS JOIN records ON n = record" if place(db) else "records"
    return Unsent(*db.execute(f"SELECT count(*), count(DISTINCT pile) FROM {among}").fetchone())
