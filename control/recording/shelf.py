"""Keeps what a shift has saved, outside memory, in case the job file is copied over."""

import pickle
from collections.abc import Iterable, Iterator
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO

from ...store.rescue import Part


class Shelf:
    """A nameless file of this process's own. What it has no room for stays in memory."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._sizes: list[int] = []
        self._held: list[Part] = []

    def put(self, parts: Iterable[Part]) -> None:
        self._held += parts
        with suppress(OSError):
            self._file = self._file or TemporaryFile(buffering=0)  # noqa: SIM115
            self._file.seek(sum(self._sizes))
            if self._file.write(data := pickle.dumps(self._held)) == len(data):
                self._sizes.append(len(data))
                self._held = []

    def __iter__(self) -> Iterator[Part]:
        if self._file:
            self._file.seek(0)
            for size in self._sizes:
                yield from pickle.loads(self._file.read(size))
        yield from self._held

    def close(self) -> None:
        if self._file:
            self._file.close()
