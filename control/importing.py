"""Another logger's file as a record, unless the job already holds that log."""

import hashlib

from ..device.rigfile.calibration import torque_from_pressure
from ..device.rigfile.config import RigFile
from ..device.samples import Block
from ..i18n import InputError, msg
from ..intake.logs import Log
from ..job.records import Attempt, Event, Installation, Mark, now
from ..store.jobfile import JobFile
from ..store.sealed.blocks import rounded
from ..store.verify import some_names
from .conclusion import conclude, rig_record
from .monitor import Monitor
from .offline import new_attempt


def imported(
    job: JobFile,
    pile: str,
    log: Log,
    source: str,
    rig: RigFile | None = None,
    gear: str | None = None,
    operator: str = "",
) -> tuple[Installation, Block] | None:
    """As `judge_log`, but None for a repeat. Another pile's log is warned of in `log`."""
    record, samples = judge_log(job, pile, log, source, rig, gear, operator)
    # A rig's own log that comes back as an export is known by the id of its installation.
    if live := job.recorded_live(samples):
        record = record.model_copy(update={"source_digest": live})
    holders = job.imported_as(record.source_digest or "")
    if holders and pile not in holders:
        text = msg("The same log is on the record of {piles}.", piles=some_names(holders))
        log.warnings.append(text)
        events = (Event(kind="warning", time_s=0, text=text), *record.events)
        record = record.model_copy(update={"events": events})
    # A rig file that was forgotten the first time brings the calibration, which is new.
    before = job.standing(pile).latest
    same = before and before.source_digest == record.source_digest
    rig_is_new = rig and before and same and not before.rig.settings
    if pile in holders and not rig_is_new:
        return None
    return record, samples


def judge_log(
    job: JobFile,
    pile: str,
    log: Log,
    source: str,
    rig: RigFile | None = None,
    gear: str | None = None,
    operator: str = "",
) -> tuple[Installation, Block]:
    """The record that another logger's file would make, and the samples to store with it."""
    spec, earlier = new_attempt(job, pile)
    block, record = log.block, rig_record(rig)
    if "torque_nm" not in block:
        block = _with_torque(block, source, rig, gear)
        record = record.model_copy(update={"torque_source": "pressure"})
    block = rounded(block)
    simulated: tuple[Mark, ...] = ("simulated",) if rig and rig.rig.simulated else ()
    attempt = Attempt(
        pile=pile,
        revision=spec.revision,
        started_at=log.started_at.astimezone() if log.started_at else now(),
        operator=operator,
        rig=record,
        marks=("imported", *log.marks, *simulated),
        source=source,
        source_digest=hashlib.sha256(block.values.tobytes()).hexdigest(),
    )
    monitor = Monitor(spec, rig, earlier, operator)
    events = [Event(kind="warning", time_s=0, text=text) for text in log.warnings]
    events += monitor.follow(block)
    return conclude(monitor, attempt, monitor.tracker.measured(), events), block


def _with_torque(block: Block, source: str, rig: RigFile | None, gear: str | None) -> Block:
    if rig is None or rig.rig.torque_from_pressure is None:
        problem = msg(
            "{source} has pressure but no torque. "
            "Give --rig, a rig file with torque_from_pressure.",
            source=source,
        )
        raise InputError(problem)
    if (gear is not None or len(rig.gears) > 1) and gear not in rig.gears:
        problem = msg("Give --gear, one of the rig file's: {gears}.", gears=", ".join(rig.gears))
        raise InputError(problem)
    return torque_from_pressure(rig, block, gear)
