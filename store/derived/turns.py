"""Long work in short transactions, with pauses in which a recorder can save."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from sqlite_utils import Database

from ..connection import transaction

T = TypeVar("T")
HOLD_S = 0.25
PAUSE_S = 0.11  # a writer that waits for SQLite's lock tries it at least every 0.1 s


class Turns:
    def __init__(self, db: Database, path: Path) -> None:
        self.db, self.path = db, path
        self._began_s = self._ended_s = -math.inf

    @contextmanager
    def writing(self) -> Iterator[None]:
        rest_s = self._ended_s + PAUSE_S - time.monotonic()
        if rest_s <= 0 or self._spent:
            time.sleep(max(rest_s, 0))
            self._began_s = time.monotonic()
        try:
            with transaction(self.db, self.path, write=True):
                yield
        finally:
            self._ended_s = time.monotonic()

    def run(self, items: Iterable[T], work: Callable[[Iterator[T]], None]) -> None:
        """In each transaction, `work` is given as many of the items as there is time for."""
        waiting = deque(items)

        def some() -> Iterator[T]:
            yield waiting.popleft()
            while waiting and not self._spent:
                yield waiting.popleft()

        while waiting:
            with self.writing():
                work(some())

    @property
    def _spent(self) -> bool:
        return time.monotonic() - self._began_s > HOLD_S
