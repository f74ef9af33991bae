"""Saves on its own thread. What the job file will not take waits in memory and in a rescue file."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from ...device.samples import Block
from ...i18n import Failure, Msg, msg
from ...job.entries import Entry
from ...job.records import Attempt, Event, Installation
from ...job.standing import Standing
from ...store import rescue
from ...store.connection import JobLost, require_in_place
from ...store.jobfile import JobFile
from ...store.rescue import Part
from ...store.sealed.schedules import job_id
from .shelf import Shelf

BUSY_S = 1.0  # another program may hold the file this long before it is a fault
RETRY_S = 0.25
LOOK_S = 1.0  # with nothing to save, for a file that has gone


@dataclass(frozen=True)
class Batch:
    pile: str
    attempt_id: str
    blocks: list[Block]
    events: list[Event]
    stored: bool = False  # by an earlier recorder, so only a rescue needs it


Item = Attempt | Batch | Installation | Entry


class Writer:
    def __init__(self, path: Path, on_finished: Callable[[Installation, Standing], None]) -> None:
        self.fault: Msg | None = None
        self.rescued = False  # all that the job file lacks is in the rescue file that `fault` names
        self._path, self._on_finished = path.absolute(), on_finished
        self._waiting: deque[Item] = deque()
        # A file that is copied over takes the saved piles with it, so they are kept too.
        self._saved: list[Part | Batch] = []  # since the last finish
        self._shelf = Shelf()
        self._rescue: Path | None = None
        self._in_rescue = 0  # how many of those waiting are in it
        self._lost = False
        self._wake, self._closing, self._given_up = (threading.Event() for _ in range(3))
        self._thread = threading.Thread(target=self._run, name="writer", daemon=True)

    def open(self) -> None:
        self._job = JobFile.open(self._path, busy_timeout_s=BUSY_S)
        self._job_id = job_id(self._job.db)
        self._thread.start()

    def put(self, item: Item) -> None:
        self._waiting.append(item)
        self._wake.set()

    def has_saved(self, pile: str) -> bool:
        """Waits a moment for all of this pile's record to reach the file."""
        for _ in range(20):
            if all(item.pile != pile for item in tuple(self._waiting)):
                return True
            self._given_up.wait(BUSY_S / 20)
        return False

    def close(self, patience_s: float) -> None:
        """Save the rest. If the job file will not take it, fail, and say where it is."""
        self._closing.set()
        self._wake.set()
        self._thread.join(patience_s)
        self._given_up.set()
        self._thread.join(2 * BUSY_S)
        if self._thread.is_alive() and self._waiting:
            self._rescue = None  # the thread may be stuck in that file too
            self._fail(Failure(msg("The disk does not answer.")))
        if self.fault:
            raise Failure(msg("The job file could not be written."), self.fault)

    def _run(self) -> None:
        while True:
            closing, last_try = self._closing.is_set(), self._given_up.is_set()
            try:
                require_in_place(self._job.db)
                while self._waiting:
                    self._save_next()
                    self.fault, self.rescued = None, False
                self._recover()
            except Exception as error:  # whatever the cause, the samples must stay and be retried
                self._fail(error)
                if last_try or (closing and self.rescued and self._lost):
                    break
                self._given_up.wait(RETRY_S if self.rescued else LOOK_S)
                continue
            if closing:
                break
            self._wake.wait(LOOK_S)
            self._wake.clear()
        self._job.close()
        self._shelf.close()

    def _save_next(self) -> None:
        job, item, count = self._job, self._waiting[0], 1
        match item:
            case Installation():
                standing = job.finish(item)
            case Attempt():
                job.begin(item)
            case Entry():
                job.add_entries([item])
            case Batch(stored=False):
                batches = [item]
                while count < len(self._waiting) and isinstance(
                    more := self._waiting[count], Batch
                ):
                    if more.attempt_id != item.attempt_id:
                        break
                    batches.append(more)
                    count += 1
                block, events = _joined(batches)
                job.append(item.attempt_id, block, events)
                item = Batch(item.pile, item.attempt_id, [block], events)
        self._saved.append(item)
        for _ in range(count):
            self._waiting.popleft()
        self._in_rescue -= count
        if isinstance(item, Installation):
            self._on_finished(standing.latest or item, standing)  # as sealed, with its neighbours
            self._shelf.put(_packed(self._saved))
            self._saved = []

    def _recover(self) -> None:
        """The job file has everything again. A copy of a file that was once lost is left."""
        if self._rescue and not self._lost:
            rescue.discard(self._rescue)
        self.fault, self.rescued, self._rescue, self._lost = None, False, None, False

    def _fail(self, error: Exception) -> None:
        """The fault is told only once a rescue has been tried, so as to name its file."""
        self._lost = isinstance(error, JobLost)
        try:
            self._rescue = self._update_rescue(error.rescue if isinstance(error, JobLost) else None)
            cure, self.rescued = rescue.advice(self._path, self._rescue), True
        except Exception as failure:  # nothing may end this thread quietly
            cure, self.rescued = _told(failure), False
        self.fault = msg("{cause} {cure}", cause=_told(error), cure=cure)

    def _update_rescue(self, copy_of_job: Path | None) -> Path:
        waiting, path = tuple(self._waiting), copy_of_job or self._rescue
        in_step = self._rescue and path == self._rescue and self._in_rescue >= 0
        parts = list(_packed(waiting[self._in_rescue :])) if in_step else self._everything(waiting)
        if not (path and rescue.add(path, self._job_id, parts)):
            path = rescue.start(self._path, self._job_id, self._everything(waiting))
        self._in_rescue = len(waiting)
        return path

    def _everything(self, waiting: Iterable[Item]) -> list[Part]:
        return [*self._shelf, *_packed((*self._saved, *waiting))]


def _told(error: Exception) -> Msg:
    return error.problems[0] if isinstance(error, Failure) else msg("{text}", text=str(error))


def _joined(batches: list[Batch]) -> tuple[Block, list[Event]]:
    block = Block.join(block for batch in batches for block in batch.blocks if len(block))
    return block, [event for batch in batches for event in batch.events]


def _packed(items: Iterable[Part | Batch]) -> Iterator[Part]:
    for attempt_id, run in groupby(items, lambda i: i.attempt_id if isinstance(i, Batch) else None):
        group = list(run)
        yield from (item for item in group if not isinstance(item, Batch))
        if attempt_id:
            yield from rescue.packed(
                attempt_id, *_joined([i for i in group if isinstance(i, Batch)])
            )
