"""Records made without a rig at hand: typed, closed after a crash, or replayed."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Self

from pydantic import Field, PositiveFloat, model_validator

from ..calc.inputs import Input
from ..device.rigfile.config import RigFile
from ..device.samples import Block, known
from ..i18n import InputError, msg
from ..job.design import PileSpec
from ..job.records import Attempt, Event, Installation, Mark, Measured, RigRecord
from ..job.standing import Standing
from ..store.jobfile import JobFile
from .conclusion import conclude
from .monitor import Monitor
from .planning.plans import targets
from .recording.messages import Snapshot
from .recording.snapshots import Progress, with_pile


class HandEntry(Input):
    """What a crew can say of a pile screwed with no logger. What is left out is unknown."""

    depth_m: PositiveFloat = Field(le=100)
    final_torque_nm: PositiveFloat | None = None
    peak_torque_nm: PositiveFloat | None = None
    advance_mm: PositiveFloat | None = None
    intact: bool | None = None  # torque was never suddenly lost
    instrument: str = ""
    calibrated_on: date | None = None
    operator: str = ""

    @model_validator(mode="after")
    def _peak_is_greatest(self) -> Self:
        if self.peak_torque_nm and (self.final_torque_nm or 0) > self.peak_torque_nm:
            raise InputError(msg("The peak torque cannot be less than the final torque."))
        return self


def enter_by_hand(job: JobFile, pile: str, entry: HandEntry) -> Installation:
    spec, earlier = new_attempt(job, pile)
    if earlier and earlier.verdict == "rejected":
        problem = msg("Pile {pile} was rejected. Record its removal first.", pile=pile)
        raise InputError(problem)
    log = Measured(
        depth_m=entry.depth_m,
        depth_source="typed",
        peak_torque_nm=entry.peak_torque_nm,
        worst_torque_nm=entry.peak_torque_nm,
        final_torque_nm=entry.final_torque_nm,
        advance_mm=entry.advance_mm,
        torque_drop_pct={True: 0.0, False: 100.0, None: None}[entry.intact],
    )
    rig = RigRecord(name=entry.instrument, torque_source="typed", calibrated_on=entry.calibrated_on)
    attempt = Attempt(
        pile=pile, revision=spec.revision, operator=entry.operator, rig=rig, marks=("typed",)
    )
    installation = conclude(Monitor(spec, None), attempt, log, ())
    return job.finish(installation, Block.of({})).installations[-1]


def new_attempt(job: JobFile, pile: str) -> tuple[PileSpec, Installation | None]:
    standing = job.standing(pile)
    standing.refuse_elsewhere()
    if standing.unfinished:
        problem = msg("Pile {pile} is interrupted. Continue it, or close it, first.", pile=pile)
        raise InputError(problem)
    return job.spec(pile), standing.in_ground


def close_interrupted(
    job: JobFile, pile: str, operator: str = "", lost: bool = False
) -> Installation:
    """Judge an interrupted pile on what was logged. No recorder may be on that pile.

    One that is in work on another rig is closed, with no log, only if that rig's file is `lost`.
    """
    standing = job.standing(pile)
    if not (attempt := standing.unfinished):
        raise InputError(msg("Pile {pile} is not interrupted.", pile=pile))
    if lost:
        job.take_over(attempt)
    else:
        standing.refuse_elsewhere()
    monitor, events = _followed(job, attempt), job.events(attempt.id)
    log = monitor.tracker.measured(broke_off=True)
    text = msg("Closed after an interruption.")
    end_s = known(monitor.tracker.time_s) or 0
    events.append(Event(kind="warning", time_s=end_s, operator=operator, text=text))
    return job.finish(conclude(monitor, attempt, log, events)).installations[-1]


def logged_so_far(job: JobFile, attempt: Attempt) -> Measured:
    """The figures of an interrupted pile that do not wait on its being finished."""
    settled = {"samples", "duration_s", "depth_m", "depth_source", "extension_m", "peak_torque_nm"}
    return Measured(**_followed(job, attempt).tracker.measured().model_dump(include=settled))


def figures(job: JobFile, standing: Standing) -> Measured:
    """Of the installation in the ground, or what an interrupted one has stored so far."""
    if standing.unfinished:
        return logged_so_far(job, standing.unfinished)
    return standing.measured if standing.current else Measured()


def events_of(job: JobFile, standing: Standing) -> Sequence[Event]:
    if standing.unfinished:
        return job.events(standing.unfinished.id)
    return record.events if (record := standing.current) else ()


def marks_shown(standing: Standing, measured: Measured) -> list[Mark]:
    inferred: list[Mark] = ["inferred"] if measured.depth_source == "inferred" else []
    return list(dict.fromkeys([*standing.current_marks, *inferred]))


def _followed(job: JobFile, attempt: Attempt) -> Monitor:
    spec, earlier = job.spec(attempt.pile, attempt.revision), job.standing(attempt.pile).in_ground
    monitor = Monitor(spec, rig_of(attempt), earlier)
    monitor.follow(job.samples(attempt.id), job.events(attempt.id))
    return monitor


def rig_of(attempt: Attempt) -> RigFile | None:
    return RigFile.model_validate(attempt.rig.settings) if attempt.rig.settings else None


def replay(job: JobFile, installation: Installation) -> Iterator[Snapshot]:
    """What the screen showed, every 0.1 s of the log. The job file is read before the first."""
    spec = job.spec(installation.pile, installation.revision)
    monitor, aims = Monitor(spec, rig_of(installation)), targets(spec)
    blocks = monitor.run(job.samples(installation.id), installation.events, every_s=0.1)
    resets_s = [event.time_s for event in installation.events if event.kind == "reset"]

    def snapshots() -> Iterator[Snapshot]:
        progress, alarms, tracker = Progress(), monitor.alarms, monitor.tracker
        for count, (block, _) in enumerate(blocks):
            if resets_s and tracker.time_s >= resets_s[0] and alarms.reset():
                resets_s.pop(0)
            if count % 3 == 0 or tracker.samples == installation.measured.samples:
                progress = Progress.of(spec, tracker.passed(), tracker.depth_m)
            readings = Snapshot(
                phase="recording",
                stopped=alarms.stopped,
                alarms=alarms.shown(),
                torque_nm=known(float(block["torque_nm"][-1])),
                crowd_kn=known(float(block["crowd_kn"][-1])),
                tilt_deg=known(float(block["tilt_deg"][-1])),
                simulated="simulated" in installation.marks,
            )
            yield with_pile(readings, monitor, aims, progress)

    return snapshots()
