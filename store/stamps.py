"""Which .db a log belongs to. SQLite cannot tell, and applies a -wal to any file of its name.

So every write leaves a stamp, which names the stamp before it. A log then holds the stamp of
every state that its own .db can be in, and of no other file's.
"""

import re
import sqlite3
import struct
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Self
from uuid import uuid4

from sqlite_utils import Database

from .sealed import chain, logs

LINK = re.compile(rb"pilelog-write (\w{32}) (\w{32})")
NONE = "0" * 32
LOG_HEADER = struct.Struct(">8xI4x8s8x")  # page size, salt
FRAME_HEADER = struct.Struct(">4xI8s8x")  # pages in the file if this frame commits, salt


@dataclass(frozen=True)
class Stamp:
    link: str = f"pilelog-write {NONE} {NONE}"
    inode: str = ""  # of the file that was written to
    line: str = NONE  # the same for all writes to one file, and new in a copy of it
    writes: int = 0

    @classmethod
    def of(cls, conn: sqlite3.Connection) -> Self:
        if not conn.execute("SELECT 1 FROM sqlite_master WHERE name = 'last_write'").fetchone():
            return cls()
        row = conn.execute("SELECT link, inode, line, writes FROM last_write").fetchone()
        return cls(*row or ())

    @property
    def token(self) -> str:
        return self.link[-32:]

    def line_in(self, inode: int) -> str:
        return self.line if self.inode == str(inode) else self.token


def stamp(conn: sqlite3.Connection, inode: int) -> Stamp:
    """Within the transaction that it stands for."""
    last = Stamp.of(conn)
    link = f"pilelog-write {last.token} {uuid4().hex}"
    new = Stamp(link, str(inode), last.line_in(inode), last.writes + 1)
    conn.execute(
        "CREATE TABLE IF NOT EXISTS last_write (link TEXT, inode TEXT, line TEXT, writes INTEGER)"
    )
    conn.execute(
        "REPLACE INTO last_write (rowid, link, inode, line, writes) VALUES (1, ?, ?, ?, ?)",
        astuple(new),
    )
    return new


def log_header(log: Path) -> bytes:
    """It changes whenever SQLite begins the log anew. A log holds no lock, so it may be read."""
    with suppress(FileNotFoundError), log.open("rb") as file:
        return file.read(LOG_HEADER.size)
    return b""


def tokens_in(log: Path) -> set[str] | None:
    """Of the stamps that its transactions wrote or wrote over. None if it has no transaction."""
    found: set[bytes] = set()
    committed = False
    with suppress(FileNotFoundError, struct.error), log.open("rb") as file:
        page_bytes, salt = LOG_HEADER.unpack(file.read(LOG_HEADER.size))
        while True:
            commits, its_salt = FRAME_HEADER.unpack(file.read(FRAME_HEADER.size))
            if its_salt != salt:  # left over from before the log was begun anew
                break
            found.update(*LINK.findall(file.read(min(page_bytes, 65_536))))
            committed |= bool(commits)
    return {token.decode() for token in found} if committed else None


def sound_records(db: Database) -> set[str] | None:
    """The hashes of its records, or None if it is damaged. For release 1, which left no stamps."""
    with suppress(sqlite3.DatabaseError, UnicodeError):
        if db.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
            return None
        waiting = db.execute(
            "SELECT n, hash, batches, digest FROM attempts JOIN records ON n = record"
            " LEFT JOIN unfinished USING (record)"
            " WHERE digest IS NOT NULL OR id NOT IN (SELECT id FROM installations)"
        ).fetchall()
        (open_logs,) = db.execute("SELECT count(*) FROM unfinished").fetchone()
        if open_logs == len(waiting) and all(
            logs.progress_of(attempt, logs.parts(db, "batches", n)) == tuple(progress)
            for n, attempt, *progress in waiting
        ):
            return {record.hash for record in chain.records(db)}
    return None
