"""Writing an output whole or not at all, and never over a job file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from ..i18n import Failure, InputError, msg

APPLICATION_ID = b"PILE"  # at byte 68 of every job file, in SQLite's header
COMPANIONS = ("-wal", "-shm", "-journal", ".lock")  # what may stand beside an open job file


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
    draft = path.parent / f".pilelog-{uuid4().hex[:12]}{path.suffix}"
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
        yield draft
    except OSError as error:
        raise Failure(
            msg(
                "Cannot write {path}: {cause}. Free disk space, or close the program that uses it.",
                path=str(path),
                cause=error.strerror or str(error),
            )
        ) from error
    finally:
        draft.unlink(missing_ok=True)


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
