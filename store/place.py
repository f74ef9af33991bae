"""A connection that knows whether its file is still the one that it opened, at the same path."""

import sqlite3
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar
from uuid import uuid4

from ..i18n import Msg, msg
from .stamps import Stamp, log_header, stamp, tokens_in

T = TypeVar("T")
TRIES = 20


class Placed(sqlite3.Connection):
    """SQLite goes on writing to a file that was deleted, and over one that took its place."""

    path: Path | None = None  # None for a copy, a draft, or a connection that cannot write
    overwritten = False  # in place, so that nothing of it is left to read
    rescue: Path | None = None  # where what it held was saved, once it was lost
    _file: tuple[int, int] | None = None

    def watch(self, path: Path) -> None:
        self._stamp = Stamp.of(self)  # the first read also makes the log
        self.path = path.resolve()
        self._file, self._log = _identity(self.path), _identity(log_of(self.path))
        self._seen = _state(self.path)

    def commit_stamped(self) -> None:
        new = stamp(self, self._inode)
        self.commit()
        self._stamp = new

    @property
    def _inode(self) -> int:
        return self._file[1] if self._file else 0

    def loss(self) -> Msg | None:
        """What became of the file, if anything. It reads the file only after a checkpoint."""
        if self.path is None:
            return None
        path, log = str(self.path), Path(f"{self.path}-wal")
        if (found := _identity(self.path)) is None:
            return msg("{path} was deleted or moved, or its disk was taken out.", path=path)
        if found == self._file and (state := _state(self.path)) != self._seen:
            ours = steadily(self.path, self._is_ours)
            self.overwritten = ours is False
            self._seen = state if ours else None
        if found != self._file or self.overwritten:
            return msg("{path} was replaced by another file while it was open.", path=path)
        # macOS renumbers a file on a FAT stick whenever it is emptied, as a log is.
        if (found := _identity(log)) != self._log and not (found and sys.platform == "darwin"):
            return msg("{path} was deleted or moved, or its disk was taken out.", path=str(log))
        return None

    def _is_ours(self, path: Path, on_disk: Stamp | None) -> bool:
        inode = self._inode
        if on_disk is None or on_disk.line_in(inode) != self._stamp.line_in(inode):
            return False
        if tokens := tokens_in(log_of(path)):
            return on_disk.token in tokens
        return on_disk.writes >= self._stamp.writes

    def close(self) -> None:
        """The last connection to close applies the log, unless it is a read-only one."""
        last = None
        with suppress(sqlite3.Error):
            if self.path and self.loss():
                last = sqlite3.connect(uri_of(self.path, "mode=ro"), uri=True)
                last.execute("PRAGMA user_version").fetchall()
        self.path = None
        super().close()
        if last:
            last.close()


def uri_of(path: Path, options: str) -> str:
    uri = path.resolve().as_uri()
    if not uri.startswith("file:///"):  # a Windows share, which SQLite wants with no authority
        uri = uri.replace("file:", "file://", 1)
    return f"{uri}?{options}"


def log_of(path: Path) -> Path:
    return Path(f"{path.resolve()}-wal")


def steadily(path: Path, look: Callable[[Path, Stamp | None], T]) -> T | None:
    """A look at the .db and its log between checkpoints. None if they never hold still."""
    for _ in range(TRIES):
        before = (_state(path), log_header(log_of(path)), _stamp_on_disk(path))
        found = look(path, before[2])
        if before == (_state(path), log_header(log_of(path)), _stamp_on_disk(path)):
            return found
    return None


def set_log_aside(path: Path) -> Path:
    """Under a name that SQLite does not look for. Its index is made afresh, so that goes."""
    kept = Path(f"{log_of(path)}.kept-{uuid4().hex[:6]}")
    log_of(path).rename(kept)
    with suppress(OSError):
        Path(f"{path.resolve()}-shm").unlink()
    return kept


def _stamp_on_disk(path: Path) -> Stamp | None:
    """Read through SQLite: our own close() would drop this process's POSIX locks."""
    with (
        suppress(sqlite3.Error, UnicodeError),
        closing(sqlite3.connect(uri_of(path, "immutable=1"), uri=True)) as conn,
    ):
        conn.execute("PRAGMA writable_schema = ON")  # accepts a file caught in mid-checkpoint
        return Stamp.of(conn)
    return None


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        found = path.stat()
        return found.st_dev, found.st_ino
    return None


def _state(path: Path) -> tuple[int, int, int] | None:
    with suppress(OSError):
        found = path.stat()
        return found.st_size, found.st_mtime_ns, found.st_ctime_ns
    return None
