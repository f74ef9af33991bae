"""Puts a rescue file's logs and entries back into a job, as the recorder would have stored them."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from os.path import lexists
from pathlib import Path
from uuid import NAMESPACE_OID, uuid5

import numpy as np

from ..device.samples import Block, known
from ..i18n import InputError, Msg, msg
from ..intake.logs import read_log
from ..job.entries import Entry
from ..job.records import Attempt, Event, Installation
from ..job.standing import Standing
from ..store import rescue
from ..store.backup import backup
from ..store.connection import ForeignLog
from ..store.jobfile import JobFile
from ..store.lock import recorder_lock
from ..store.merge import merge
from ..store.place import log_of, set_log_aside
from ..store.sealed import blocks, logs, schedules
from .conclusion import conclude
from .monitor import Monitor
from .offline import rig_of

JOINS_S = 2.0  # release 1's rescued samples begin within this of the last one stored
CLOSED = msg("Closed after an interruption.")


@dataclass
class Restored:
    piles: list[str] = field(default_factory=list)  # whose logs were not in the job before
    notes: list[Msg] = field(default_factory=list)
    problems: list[Msg] = field(default_factory=list)  # of what was not restored


@dataclass
class _Log:
    record: Attempt  # an Installation, if the pile was finished
    samples: list[Block] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)


def restore(path: Path, source: Path, pile: str | None = None, latest: bool = False) -> Restored:
    """Repeating it changes nothing. `latest` lets a log follow a pile's newer record."""
    if source.suffix.lower() == ".csv":
        with JobFile.open(path) as job, recorder_lock(path), job.writing():
            return _restore_samples(job, source, pile)
    found, done = rescue.read(source), Restored()
    if lexists(path):
        with suppress(ForeignLog):  # sets aside the lost file's log, whose piles are in the rescue
            JobFile.open(path).close()
    if found.whole_job:
        _take_job(path, source, done)
    elif not lexists(path):
        raise InputError(
            msg(
                "There is no job file {path}. Put any copy of the job there, or make it again"
                " with pilelog init, and repeat this.",
                path=str(path),
            )
        )
    with JobFile.open(path) as job, recorder_lock(path):
        if found.jobs - {schedules.job_id(job.db)}:
            raise InputError(
                msg(
                    "{source} was rescued from another job than {path}.",
                    source=str(source),
                    path=str(path),
                )
            )
        for item in _in_order(found.parts):
            try:
                if isinstance(item, Entry):
                    job.add_entries([item])
                elif pile in (None, item.record.pile) and _restore_log(job, item, latest):
                    done.piles.append(item.record.pile)
            except InputError as error:  # one pile's trouble must not hold back the rest
                done.problems += error.problems
    return done


def _take_job(path: Path, source: Path, done: Restored) -> None:
    if lexists(path):
        try:
            if (merged := merge(path, [source])).installations or merged.entries:
                done.notes.append(
                    msg("The lost file's records were merged into {path}.", path=str(path))
                )
        except InputError as error:
            done.problems += error.problems
        return
    if log_of(path).exists():  # the lost file's, and all that it holds is in the copy
        set_log_aside(path)
    with suppress(OSError):  # `backup` says so
        path.parent.mkdir(parents=True, exist_ok=True)
    backup(source, path)
    with JobFile.open(path) as job:
        rescue.drop_parts(job.db.conn)
    done.notes.append(msg("{path} was made again from the rescue file.", path=str(path)))


def _in_order(parts: list[rescue.Part]) -> list[_Log | Entry]:
    found: dict[str, _Log | Entry] = {}
    for part in parts:
        log = found.get(part.id)
        if isinstance(part, Entry):
            found[part.id] = part
        elif isinstance(part, rescue.Piece) and isinstance(log, _Log):
            log.samples.append(blocks.decode(part.samples))
            log.events += part.events
        elif isinstance(part, Installation) and isinstance(log, _Log):
            log.record = part
        elif isinstance(part, Attempt):  # a continued log comes whole again
            found[part.id] = _Log(part)
    return list(found.values())


def _restore_log(job: JobFile, log: _Log, latest: bool) -> bool:
    """False if the job has it already."""
    record, block = log.record, Block.join(filter(len, log.samples))
    apart = record.model_copy(update={"id": str(uuid5(NAMESPACE_OID, record.id))})
    with job.writing():
        standing = job.standing(record.pile)
        attempts = _attempts(standing)
        record = apart if apart.id in attempts else record
        held = attempts.get(record.id)
        if isinstance(held, Installation) and held.finished_at == _last_at(record):
            return False
        stored = job.samples(record.id) if held else Block.of({})
        sealed = isinstance(held, Installation)
        if held and _begins(stored, block) and not _adds_a_verdict(record, held):
            return False
        goes_on = _begins(block, stored) and (
            not isinstance(held, Installation) or _was_closed(held)
        )
        newer = any(_last_at(a) > record.started_at for a in attempts.values() if a is not held)
        if newer or not goes_on:
            if not latest:
                raise InputError(
                    msg(
                        "Pile {pile} has been recorded again since, so its rescued log was left"
                        " out. If that log is of the pile now in the ground, add --pile {pile}"
                        " --latest.",
                        pile=record.pile,
                    )
                )
            record, stored, held, sealed = apart, Block.of({}), None, False
        if held and standing.elsewhere:  # as a file made afresh by sync has it
            job.take_over(held)
        if sealed:
            logs.reopen(job.db, record.id)
        if isinstance(record, Installation):
            job.finish(record, block)
        elif sealed:
            job.finish(_closed(job, record, block, log.events), block)
        else:
            job.begin(record)
            events = log.events[len(job.events(record.id)) :]
            job.append(record.id, block.part(len(stored), len(block)), events)
    return True


def _attempts(standing: Standing) -> dict[str, Attempt]:
    return {one.id: one for one in (*standing.installations, standing.unfinished) if one}


def _last_at(attempt: Attempt) -> datetime:
    return attempt.finished_at if isinstance(attempt, Installation) else attempt.started_at


def _begins(whole: Block, part: Block) -> bool:
    return len(part) <= len(whole) and all(
        np.array_equal(whole[name][: len(part)], part[name], equal_nan=True)
        for name in ("time_s", "torque_nm")
    )


def _was_closed(held: Installation) -> bool:
    return any(event.text == CLOSED for event in held.events)


def _adds_a_verdict(record: Attempt, held: Attempt) -> bool:
    unjudged = not isinstance(held, Installation) or _was_closed(held)
    return unjudged and isinstance(record, Installation)


def _closed(job: JobFile, attempt: Attempt, block: Block, events: list[Event]) -> Installation:
    """As `pilelog close` would have judged the whole log, with the alarms that it raises."""
    standing = job.standing(attempt.pile)
    earlier = [
        one for one in (*standing.same_steel, standing.in_ground) if one and one.id != attempt.id
    ]
    spec = job.spec(attempt.pile, attempt.revision)
    monitor = Monitor(spec, rig_of(attempt), earlier[-1] if earlier else None)
    events = [event for event in events if event.text != CLOSED]
    heard_s = max((event.time_s for event in events), default=-1)
    events += [event for event in monitor.follow(block, events) if event.time_s > heard_s]
    events.append(Event(kind="warning", time_s=known(monitor.tracker.time_s) or 0, text=CLOSED))
    return conclude(monitor, attempt, monitor.tracker.measured(broke_off=True), events)


def _restore_samples(job: JobFile, source: Path, pile: str | None) -> Restored:
    """Release 1 rescued the unsaved samples alone: no pile's name, no events and no verdict."""
    log = read_log(source)
    tail = blocks.rounded(log.block)
    names = [pile] if pile else [s.pile for s in job.piles() if s.status != "planned"]
    fits = []
    for standing in job.standings(names):
        held = standing.unfinished or standing.latest
        if held and (not isinstance(held, Installation) or _was_closed(held)):
            stored = job.samples(held.id)
            if len(stored) >= len(tail) and _begins(
                stored.part(len(stored) - len(tail), len(stored)), tail
            ):
                return Restored()
            end_s = stored["time_s"][-1] if len(stored) else -JOINS_S / 2
            if tail["time_s"][0] >= end_s and (pile or tail["time_s"][0] < end_s + JOINS_S):
                fits.append((held, stored))
    if len(fits) != 1:
        raise InputError(
            msg(
                "{source} does not continue the log of just one interrupted or closed pile. Name"
                " the pile with --pile. If the job has none of its log, use pilelog import.",
                source=str(source),
            )
        )
    held, stored = fits[0]
    block = Block.join(filter(len, [stored, tail]))
    note = msg(
        "The log's end was restored from {source}, which lacks what the operator did meanwhile,"
        " such as a re-grip or an extension.",
        source=source.name,
    )
    held = held.model_copy(update={"marks": (*held.marks, *log.marks)})
    closed = _closed(job, held, block, job.events(held.id))
    warning = Event(kind="warning", time_s=float(tail["time_s"][0]), text=note)
    logs.reopen(job.db, held.id)
    job.finish(closed.model_copy(update={"events": (*closed.events, warning)}), block)
    return Restored([held.pile], [note])
