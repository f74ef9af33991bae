"""One recorder to a job, and whether the job's disk can be trusted with one."""

import ctypes
import re
import sqlite3
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..i18n import InputError, msg

NETWORK_SYSTEMS = re.compile(r"nfs\d?|cifs|smb\w*|afpfs|webdav|davfs|9p|ceph|.*sshfs|.*gvfs.*")
DRIVE_REMOTE = 4


@contextmanager
def recorder_lock(path: Path) -> Iterator[None]:
    """Held on JOB.db.lock."""
    lock = Path(f"{Path(path).resolve()}.lock")
    with ExitStack() as stack:
        try:
            stack.enter_context(held(lock))
        except (OSError, sqlite3.Error) as error:
            if getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY":
                problem = msg(
                    "Another pilelog is recording into {path}. Close it first, or give each rig"
                    " its own copy of the job and merge them later.",
                    path=str(path),
                )
            else:
                problem = msg(
                    "Cannot make {path}. Keep the job in a folder that you may write to.",
                    path=str(lock),
                )
            raise InputError(problem) from error
        yield


@contextmanager
def held(lock: Path, wait_s: float = 0.2) -> Iterator[None]:
    """Through SQLite, whose locks are portable and die with their process. Raises its errors."""
    holder = _take(lock, wait_s)
    try:
        yield
    finally:
        # POSIX must remove it while it is held. Windows cannot, nor while another has it open.
        if sys.platform == "win32":
            holder.close()
        with suppress(OSError):
            lock.unlink()
        holder.close()


def _take(lock: Path, wait_s: float) -> sqlite3.Connection:
    while True:
        holder = sqlite3.connect(
            lock, timeout=wait_s, isolation_level=None, check_same_thread=False
        )
        try:
            holder.execute("PRAGMA journal_mode = OFF")
            with suppress(FileNotFoundError):
                before = lock.stat().st_ino
                holder.execute("BEGIN EXCLUSIVE")
                if lock.stat().st_ino == before:  # else its last holder removed it meanwhile
                    return holder
        except BaseException:
            holder.close()
            raise
        holder.close()


def on_network_share(path: Path) -> bool:
    """SQLite's log and locks are not safe there. False when it cannot be told."""
    path = Path(path).resolve()
    if sys.platform == "win32":
        remote = ctypes.windll.kernel32.GetDriveTypeW(path.anchor) == DRIVE_REMOTE
        return remote or path.drive.startswith("\\\\")
    return bool(NETWORK_SYSTEMS.fullmatch(file_system(path, _mount_table())))


def file_system(path: Path, mount_table: str) -> str:
    """The kind of file system that holds `path`, from Linux's or macOS's table of mounts."""
    linux = re.findall(r"^\S+ (/\S*) (\S+) \S+ \d+ \d+$", mount_table, re.MULTILINE)
    macos = re.findall(r" on (/.*) \((\w+)", mount_table)
    mounts = {Path(point.replace("\\040", " ")): kind for point, kind in linux + macos}
    return next((str(mounts[folder]) for folder in path.parents if folder in mounts), "")


def _mount_table() -> str:
    with suppress(OSError):
        return Path("/proc/mounts").read_text(errors="replace")
    with suppress(OSError, subprocess.SubprocessError):
        return subprocess.check_output(["/sbin/mount"], text=True, errors="replace", timeout=5)
    return ""
