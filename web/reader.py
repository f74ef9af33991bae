"""The job file, read on one thread of its own so that the gauges and STOP never wait for it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from pathlib import Path
from secrets import token_hex
from typing import NamedTuple, TypeVar

from ..i18n import Failure, msg
from ..store.jobfile import JobFile
from ..store.watching import is_lost, writes

T = TypeVar("T")
MOST_WAITING = 32


class Busy(Failure):
    def __init__(self) -> None:
        super().__init__(msg("pilelog is busy with other requests. Try again in a moment."))


class State(NamedTuple):
    file: str  # differs once another file has taken the job's place
    change: str  # differs after any write


class Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._thread = ThreadPoolExecutor(1)
        self._waiting = 0
        self._job: JobFile | None = None
        self._inode: int | None = None
        self._stamp: object = None
        self._file = self._opening = ""

    def open(self) -> JobFile:
        """Afresh if the .db has changed: it may be another file, or be read through a copy."""
        inode = stamp = None
        with suppress(OSError):  # opening it says what is wrong
            found = self.path.stat()
            inode, stamp = found.st_ino, (found.st_size, found.st_mtime_ns)
        if not self._job or inode != self._inode or is_lost(self._job):
            self._file, self._stamp = token_hex(4), None
        if not (self._job and self._stamp and stamp == self._stamp):
            self._let_go()
            self._job = JobFile.open(self.path, readonly=True)
            self._inode, self._stamp, self._opening = inode, stamp, token_hex(4)
        return self._job

    async def read(self, work: Callable[[JobFile, State], T]) -> T:
        """`work` sees one state of the file, and is given a name for that state."""

        def run() -> T:
            job = self.open()
            with job.snapshot():
                return work(job, State(self._file, f"{self._opening}.{writes(job)}"))

        if self._waiting >= MOST_WAITING:
            raise Busy
        self._waiting += 1
        try:
            return await asyncio.wrap_future(self._thread.submit(copy_context().run, run))
        finally:
            self._waiting -= 1

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self._let_go()

    def _let_go(self) -> None:
        job, self._job = self._job, None
        if job:
            job.close()
