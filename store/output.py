"""Writing an output whole or not at all, and never over a job file."""

import os
import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from ..i18n import Failure, InputError, msg
from .lock import held

APPLICATION_ID = b"PILE"  # at byte 68 of every job file, in SQLite's header
COMPANIONS = ("-wal", "-shm", "-journal", ".lock")  # what may stand beside an open job file
DRAFT = re.compile(r"\.pilelog-[0-9a-f]{12}(?=$|[.-])")
ABANDONED_S = 24 * 3600  # a draft with no lock may be release 1's, and still in use


@contextmanager
def whole_file(path: Path, protect: Path | None = None) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` if the block succeeds.

    `protect` is the job file in use. Any other job file is known by its header.
    """
    target = Path(os.path.realpath(path))
    if _belongs_to_a_job(target, protect):
        raise InputError(
            msg("{path} is a job file, or part of one. Choose another name.", path=str(path))
        )
    with draft_beside(target) as draft:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)


@contextmanager
def draft_beside(path: Path) -> Iterator[Path]:
    """An empty file in the folder of `path`, with its suffix. It is gone after the block."""
    _sweep(path.parent)
    name = f".pilelog-{uuid4().hex[:12]}"
    with ExitStack() as stack:
        with suppress(OSError, sqlite3.Error):  # some folders take files but no locks
            stack.enter_context(held(path.parent / f"{name}-lock"))
        stack.callback(_remove, path.parent, name)
        with _told(path, draft := path.parent / f"{name}{path.suffix}"):
            yield draft


@contextmanager
def _told(path: Path, draft: Path) -> Iterator[None]:
    """Makes the draft, and tells of any trouble with it under the name that the user gave."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(msg("{path} is not a file. Choose another name.", path=str(path)))
        draft.touch(exist_ok=False)
    except OSError as error:
        raise InputError(
            msg(
                "Cannot write {path}: {cause}. Choose a folder that exists and may be written to.",
                path=str(path),
                cause=error.strerror,
            )
        ) from error
    try:
        yield
    except OSError as error:
        raise Failure(
            msg(
                "Cannot write {path}: {cause}. Free disk space, or close the program that uses it.",
                path=str(path),
                cause=error.strerror or str(error),
            )
        ) from error


def _sweep(folder: Path) -> None:
    """Removes the drafts of killed commands. A running command holds its draft's lock."""
    with suppress(OSError):
        for file in list(folder.glob(".pilelog-*")):
            if name := DRAFT.match(file.name):
                with suppress(OSError, sqlite3.Error):
                    if file.name == f"{name[0]}-lock":
                        with held(file, wait_s=0):
                            _remove(folder, name[0])
                    elif time.time() - file.stat().st_mtime > ABANDONED_S:
                        with held(folder / f"{name[0]}-lock", wait_s=0):
                            file.unlink()


def _remove(folder: Path, name: str) -> None:
    """The draft, with any log or journal of its own."""
    with suppress(OSError):
        for file in list(folder.glob(f"{name}*")):
            if file.name != f"{name}-lock":
                file.unlink()


def _belongs_to_a_job(path: Path, protect: Path | None) -> bool:
    name = path.name.lower()
    owners = [path.parent / path.name[: -len(end)] for end in COMPANIONS if name.endswith(end)]
    for candidate in (path, *owners):
        with suppress(OSError):
            # By name first: closing a file drops every POSIX lock that this process has on it.
            if protect and candidate.samefile(protect):
                return True
        with suppress(OSError):
            if candidate.is_file() and _has_job_header(candidate):
                return True
    return False


def _has_job_header(path: Path) -> bool:
    with path.open("rb") as file:
        header = file.read(72)
    return header.startswith(b"SQLite format 3\0") and header[68:] == APPLICATION_ID
