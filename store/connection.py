"""Opening a job file without harming one that is not ours, and transactions on it."""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, cast

from sqlite_utils import Database

from ..i18n import Failure, InputError, msg
from . import rescue
from .derived.tables import rebuild, stale
from .output import APPLICATION_ID
from .place import Placed, log_of, set_log_aside, steadily, uri_of
from .schema import migrations
from .sealed.rows import DamagedRecord
from .stamps import NONE, Stamp, sound_records, tokens_in

# "read" folds a log left by a killed recorder into the .db; "peek" changes not a byte, and is
# for the sealed records alone; "trial" writes to a copy that is thrown away.
Access = Literal["write", "read", "peek", "trial"]
APPLICATION = int.from_bytes(APPLICATION_ID)
HELD = ("SQLITE_BUSY", "SQLITE_LOCKED", "SQLITE_PROTOCOL")
DISK_TROUBLE = ("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY")


class StorageError(Failure):
    """SQLite could not do it. Nothing was changed, so the same call may be made again."""


class JobLost(StorageError):
    """The open file is no longer at its path. `rescue` holds all it held, if that could be read."""

    rescue: Path | None = None


class ForeignLog(Failure):
    """The -wal beside the file is another file's or program's. It is kept, and was not applied."""


def connect(path: Path, access: Access, busy_timeout_s: float) -> Database:
    _refuse_foreign(path)
    if access == "write" and not _writable(path):
        raise InputError(
            msg("{path} is read-only. Copy it to a folder that you may write to.", path=str(path))
        )
    with translated(path):
        if _has_log(path) and steadily(path, _has_foreign_log):
            raise _keep_apart(path, move=access in ("write", "read"))
        folding = access == "read" and _writable(path) and _has_log(path)
        db = _peek(path, busy_timeout_s)
        try:
            _refuse_newer(db, path)
            if access == "write" or folding:
                db.close()
                db = _open(path, "mode=rw", busy_timeout_s)
            if access == "write":
                _prepare(db)
                _placed(db).watch(path)
            elif access == "trial" or migrations.pending(db) or (access == "read" and stale(db)):
                with closing(db):
                    db = _private_copy(db)
                migrations.apply(db)
            elif _writable(path) and log_of(path).exists():  # even a reader's closing applies it
                with suppress(sqlite3.Error):  # of a damaged file `verify` says more
                    _placed(db).watch(path)
            if access != "peek" and stale(db):
                # A file too damaged to judge must still open, for `verify` to say why.
                with suppress(DamagedRecord), transaction(db, path, write=True):
                    rebuild(db)
            db.execute(f"PRAGMA query_only = {access in ('read', 'peek')}")
        except BaseException:
            db.close()
            raise
    return db


def is_outdated(path: Path) -> bool:
    """Whether the statuses on disk are another version's, so that reading judges a copy afresh."""
    with translated(path), closing(_peek(path, 5)) as db:
        return bool(migrations.pending(db)) or stale(db)


def start(path: Path) -> Database:
    """Lay out a new job file in an empty one. It has no log yet, so it may be renamed."""
    db = _open(path, "mode=rw", 0)
    db.execute("PRAGMA auto_vacuum = FULL")  # gives back a pile's small batches once repacked
    db.execute("PRAGMA journal_mode = MEMORY")
    db.execute(f"PRAGMA application_id = {APPLICATION}")
    migrations.apply(db)
    return db


@contextmanager
def transaction(db: Database, path: Path, write: bool = False) -> Iterator[None]:
    """One state of the file to read, or changes that are made together or not at all."""
    with translated(path):
        if db.conn.in_transaction:
            yield
            return
        conn, changes = _placed(db), db.conn.total_changes
        if write:
            require_in_place(db)
        # Only a lock taken at the start waits for another writer.
        db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
        try:
            yield
            if conn.in_transaction and conn.total_changes != changes:
                require_in_place(db)
                conn.commit_stamped()
            db.commit()
        finally:
            db.rollback()


def is_lost(db: Database) -> bool:
    return _placed(db).loss() is not None


def require_in_place(db: Database) -> None:
    """Raises JobLost, after copying what can still be read of the job to a rescue file."""
    conn = _placed(db)
    if not (loss := conn.loss()) or not conn.path:
        return
    db.rollback()
    if not (conn.rescue or conn.overwritten):
        with suppress(Failure):
            conn.rescue = rescue.start(conn.path, lost=conn)
    cure = msg("This change was not stored. Open the job again, and repeat it.")
    if conn.rescue:
        error = JobLost(loss, rescue.advice(conn.path, conn.rescue), cure)
    else:
        error = JobLost(loss, cure)
    error.rescue = conn.rescue
    raise error


def checkpoint(db: Database, wait_ms: int = 0) -> bool:
    """Whether the .db is now whole by itself. If not, the log beside it still holds the rest."""
    if is_lost(db):  # the log would be applied to another file
        return False
    try:
        (usual_ms,) = db.execute("PRAGMA busy_timeout").fetchone()
        db.execute(f"PRAGMA busy_timeout = {wait_ms}")
        try:
            mode = "TRUNCATE" if wait_ms else "PASSIVE"
            busy, logged, copied = db.execute(f"PRAGMA wal_checkpoint({mode})").fetchone()
        finally:
            db.execute(f"PRAGMA busy_timeout = {usual_ms}")
    except sqlite3.Error:
        return False
    return not busy and bool(logged == copied)


@contextmanager
def translated(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(HELD):
            cure = msg("Another program is writing to it: close that, or try again.")
        elif name.startswith(DISK_TROUBLE):
            cure = msg("Check that its disk is connected, writable and not full.")
        else:
            cure = msg("It may be damaged: run pilelog verify, or use a backup.")
        problem = msg(
            "Cannot use {path}: {cause}. {cure}", path=str(path), cause=str(error), cure=cure
        )
        raise StorageError(problem) from error


def _open(path: Path, options: str, busy_timeout_s: float) -> Database:
    return _database(uri_of(path, options), busy_timeout_s)


def _database(uri: str, busy_timeout_s: float = 0) -> Database:
    connection = sqlite3.connect(
        uri,
        timeout=busy_timeout_s,
        uri=True,
        isolation_level=None,
        check_same_thread=False,
        factory=Placed,
    )
    connection.row_factory = sqlite3.Row
    return Database(connection, recursive_triggers=False, execute_plugins=False)


def _placed(db: Database) -> Placed:
    return cast(Placed, db.conn)


def _writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.resolve().parent, os.W_OK)


def _refuse_foreign(path: Path) -> None:
    """Reads the header through SQLite: our own close() would drop this process's POSIX locks."""
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises in a forbidden folder)
        raise InputError(
            msg("There is no job file {path}. Check the name, or run pilelog init.", path=str(path))
        )
    if not os.access(path, os.R_OK):
        raise InputError(msg("You may not read {path}. Check its permissions.", path=str(path)))
    with suppress(sqlite3.Error), closing(_open(path, "immutable=1", 0)) as db:
        db.execute("PRAGMA writable_schema = ON")  # accepts a file caught in mid-checkpoint
        if db.execute("PRAGMA application_id").fetchone()[0] == APPLICATION:
            return
    raise InputError(
        msg("{path} is not a pilelog job file. Name one made by pilelog init.", path=str(path))
    )


def _has_foreign_log(path: Path, on_disk: Stamp | None) -> bool:
    if (tokens := tokens_in(log_of(path))) is None:
        return False
    if on_disk and on_disk.token in tokens - {NONE}:
        return False
    if on_disk and on_disk.token != NONE and tokens:
        return True
    # One of the two has no stamp. A log is foreign if it would harm a file that is sound alone.
    with closing(_open(path, "immutable=1", 0)) as db:
        alone = sound_records(db)
    if alone is None:  # as one caught in mid-checkpoint is, which its log will mend
        return False
    try:
        with closing(_peek(path, 5)) as db:
            return not alone <= (sound_records(db) or set())
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith((*DISK_TROUBLE, *HELD)):
            raise
        return True


def _keep_apart(path: Path, move: bool) -> ForeignLog:
    log = kept = log_of(path)
    cure = msg("Move the log to another folder, and run the command again.")
    with suppress(OSError):
        if move:
            kept, cure = set_log_aside(path), msg("Run the command again.")
    return ForeignLog(
        msg(
            "{log} would harm {path}. Either it is the log of another file, which {path} was copied"
            " over, or another SQLite program wrote it. The log was not applied, and {path} is"
            " unchanged.",
            log=str(log),
            path=str(path),
        ),
        msg(
            "The log is kept as {kept}. If it is an old file's, it holds that file's last writes,"
            " such as a pile that was going in."
            " If that file was merged with its log beside it, nothing is lost."
            " Otherwise put the log beside a copy of the old file, named as that copy with -wal"
            " added, and merge the copy. Without the old file it cannot be read: check this"
            " rig's last piles in pilelog list.",
            kept=str(kept),
        ),
        cure,
    )


def _refuse_newer(db: Database, path: Path) -> None:
    try:
        version = db.execute("PRAGMA user_version").fetchone()[0]
        applied = {migration.name for migration in migrations.applied(db)}
    except (sqlite3.DatabaseError, UnicodeError) as error:  # a garbled schema may give either
        if getattr(error, "sqlite_errorname", "").startswith((*DISK_TROUBLE, *HELD)):
            raise
        version, applied = 0, set()
    with closing(_database(":memory:")) as empty:
        known = {migration.name for migration in migrations.pending(empty)}
    if version > len(known) or applied - known:
        raise InputError(
            msg("{path} was written by a newer pilelog. Update pilelog.", path=str(path))
        )
    if not applied:
        raise InputError(
            msg("{path} is damaged or cut short. Copy it again, or use a backup.", path=str(path))
        )


def _peek(path: Path, busy_timeout_s: float) -> Database:
    """A connection that leaves the file, and its folder, as it found them."""
    logged = _has_log(path)
    if not logged and _writable(path):
        # A read-only connection would leave an empty log behind.
        db = _open(path, "mode=rw", busy_timeout_s)
        if _has_room(db):
            return db
        db.close()
    elif all(Path(f"{path.resolve()}{end}").exists() for end in ("-wal", "-shm")):
        return _open(path, "mode=ro", busy_timeout_s)
    if not logged:
        return _open(path, "immutable=1", 0)
    with TemporaryDirectory() as folder:  # reading a log takes an index file beside it
        for end in ("", "-wal"):
            shutil.copyfile(f"{path.resolve()}{end}", Path(folder, f"job{end}"))
        with closing(_open(Path(folder, "job"), "mode=rw", 0)) as db:
            return _private_copy(db)


def _has_log(path: Path) -> bool:
    with suppress(FileNotFoundError):
        return log_of(path).stat().st_size > 0
    return False


def _has_room(db: Database) -> bool:
    """Even reading makes an index file, which a full disk refuses."""
    try:
        db.execute("PRAGMA user_version").fetchall()
    except sqlite3.Error as error:
        return not error.sqlite_errorname.startswith(DISK_TROUBLE)
    return True


def _private_copy(db: Database) -> Database:
    copy = _database("")  # SQLite deletes it on closing
    db.conn.backup(copy.conn)
    return copy


def _prepare(db: Database) -> None:
    for setting in ("journal_mode = WAL", "synchronous = FULL", "fullfsync = ON"):
        db.execute(f"PRAGMA {setting}").fetchall()
    if migrations.pending(db):
        migrations.apply(db)
    db.execute("PRAGMA foreign_keys = ON")
