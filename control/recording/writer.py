"""Saves on its own thread. What the disk will not take waits in memory, in order."""

import csv
import tempfile
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ...device.samples import Block
from ...i18n import Failure, Msg, msg
from ...job.entries import Entry
from ...job.records import Attempt, Event, Installation, Mark
from ...job.standing import Standing
from ...store.jobfile import JobFile

BUSY_S = 1.0  # another program may hold the file this long before it is a fault
RETRY_S = 0.25


@dataclass(frozen=True)
class Batch:
    pile: str
    attempt_id: str
    blocks: list[Block]
    events: list[Event]
    marks: tuple[Mark, ...] = ()


Item = Attempt | Batch | Installation | Entry


class Writer:
    def __init__(self, path: Path, on_finished: Callable[[Installation, Standing], None]) -> None:
        self.fault: Msg | None = None
        self._path, self._on_finished = path, on_finished
        self._waiting: deque[Item] = deque()
        self._wake, self._closing, self._given_up = (threading.Event() for _ in range(3))
        self._job: JobFile | None = None
        self._thread = threading.Thread(target=self._run, name="writer", daemon=True)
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
        """Save the rest. If the job file will not take it, rescue the samples and fail."""
        self._closing.set()
        self._wake.set()
        self._thread.join(patience_s)
        self._given_up.set()
        self._thread.join(2 * BUSY_S)
        if self._waiting:
            cause = self.fault or msg("The disk does not answer.")
            raise Failure(msg("The job file could not be written."), cause, *self._rescue())

    def _run(self) -> None:
        while not self._given_up.is_set() and (self._waiting or not self._closing.is_set()):
            if not self._waiting:
                self._wake.wait()
                self._wake.clear()
                continue
            try:
                self._save_next()
                self.fault = None
            except Exception as error:  # whatever the cause, the samples must stay and be retried
                self.fault = (
                    error.problems[0]
                    if isinstance(error, Failure)
                    else msg("{text}", text=str(error))
                )
                self._given_up.wait(RETRY_S)
        if self._job:
            self._job.close()

    def _save_next(self) -> None:
        self._job = job = self._job or JobFile.open(self._path, busy_timeout_s=BUSY_S)
        item, count = self._waiting[0], 1
        match item:
            case Installation():
                standing = job.finish(item)
            case Attempt():
                job.begin(item)
            case Entry():
                job.add_entries([item])
            case Batch():
                batches = [item]
                while count < len(self._waiting) and isinstance(
                    more := self._waiting[count], Batch
                ):
                    if more.attempt_id != item.attempt_id:
                        break
                    batches.append(more)
                    count += 1
                events = [event for batch in batches for event in batch.events]
                job.append(item.attempt_id, _joined(batches), events)
        for _ in range(count):
            self._waiting.popleft()
        if isinstance(item, Installation):
            self._on_finished(standing.latest or item, standing)  # as sealed, with its neighbours

    def _rescue(self) -> list[Msg]:
        attempts: dict[str, list[Batch]] = {}
        for item in tuple(self._waiting):
            if isinstance(item, Batch) and item.blocks:
                attempts.setdefault(item.attempt_id, []).append(item)
        try:
            paths = [
                _write_csv(_joined(batches), batches[-1].marks) for batches in attempts.values()
            ]
        except OSError as error:
            return [msg("The unsaved samples could not be rescued: {cause}", cause=str(error))]
        return [
            msg("Unsaved samples are in {path}; `pilelog import` reads it.", path=p) for p in paths
        ]


def _joined(batches: list[Batch]) -> Block:
    return Block.join(block for batch in batches for block in batch.blocks)


def _write_csv(block: Block, marks: tuple[Mark, ...]) -> str:
    # An import must not pass simulated samples off as a real rig's.
    said = {"marks": " ".join(marks)} if marks else {}
    with tempfile.NamedTemporaryFile(
        "w", newline="", prefix="pilelog-rescued-", suffix=".csv", delete=False
    ) as file:
        table = csv.writer(file)
        table.writerow([*block.names, *said])
        for row in block.values.tolist():
            table.writerow([*(v if v == v else "" for v in row), *said.values()])
        return file.name
