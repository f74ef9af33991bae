"""The pile on the rig now: armed, then logging, with what has not been saved yet."""

import math
from collections import deque

import numpy as np

from ...device.rigfile.config import RigFile
from ...device.samples import Block
from ...i18n import InputError, msg
from ...job.records import Attempt, Event, Installation, Mark
from ...store.jobfile import JobFile
from ...store.like_piles import LikePiles
from ...store.sealed.blocks import rounded
from ..conclusion import conclude, rig_record
from ..guarding.alarms import STOPS, Alarms
from ..guarding.signals import Signal
from ..monitor import Monitor
from ..planning.plans import targets
from ..planning.prestart import prestart_warnings
from ..tracking.tracker import Findings
from .buried import Buried
from .writer import Batch

LEAD_IN_S = 1.0  # logged from before the pile was seen to turn
LEAD_IN_M = 0.1
SURELY_LOADED = 5  # times the tracker's `loaded_nm`: starts the log even if no turning is seen
PROMPT_S = 3.0  # a log that ends at depth, this soon before `finish`, has not broken off
EASED = 0.5  # of the peak: a rig that stands still under more may be stalled, its lever held
RESUME_STEP_S = 1.0  # stands for an interruption, whose true length only the wall clock knows


class LivePile:
    def __init__(
        self,
        job: JobFile,
        pile: str,
        rig: RigFile,
        operator: str,
        alarms: Alarms,
        last_nm: float | None,
    ) -> None:
        """Reads all it needs from the job file now, so that no later step waits for the disk.

        `last_nm` is the final torque of the pile that was on the rig before.
        """
        standing = job.standing(pile)
        standing.refuse_elsewhere()
        self.attempt, self.earlier = standing.unfinished, standing.in_ground
        self.spec = job.spec(pile, self.attempt.revision if self.attempt else None)
        self.targets = targets(self.spec)
        self.warnings = prestart_warnings(
            self.spec, rig, self.earlier, LikePiles(job).near(self.spec)
        )
        self.events: list[Event] = []
        self._rig = rig
        self._lead_in: deque[Block] = deque()
        self._unsaved: list[Block] = []
        self._saved_events = 0
        self._origin_s = math.nan
        self._first_s = 0.0
        self.monitor = Monitor(self.spec, rig, self.earlier, operator)
        self.monitor.alarms = alarms
        self.untrue: Signal | None = None  # a sensor fault that began the log
        self.buried: Buried | None = None
        self.stored: Batch | None = None  # the log that is being continued
        if self.attempt:
            self._resume(job, self.attempt)
        elif not self.earlier:
            self.buried = Buried(self.spec, self.monitor.tracker.loaded_nm, last_nm)

    def _resume(self, job: JobFile, attempt: Attempt) -> None:
        was, now = attempt.rig, rig_record(self._rig)
        if (was.name, was.torque_source) != (now.name, now.torque_source):
            raise InputError(
                msg(
                    "Pile {pile} was begun with the rig “{rig}”. Continue with that rig, "
                    "or close the pile and record it again.",
                    pile=attempt.pile,
                    rig=was.name,
                )
            )
        self.events = job.events(attempt.id)
        self._saved_events = len(self.events)
        past = Monitor(self.spec, self._rig, self.earlier)
        past.follow(samples := job.samples(attempt.id), self.events)
        self.stored = Batch(attempt.pile, attempt.id, [samples], list(self.events), stored=True)
        self.monitor.tracker = past.tracker
        if past.tracker.samples:
            self._first_s = past.tracker.time_s + RESUME_STEP_S

    @property
    def unreset_stop(self) -> Event | None:
        """The first stop on its record since the last reset, be it an alarm or a person's."""
        found = None
        for event in self.events:
            if event.kind == "reset":
                found = None
            elif event.kind == "stop" or (event.kind == "alarm" and event.code in STOPS):
                found = found or event
        return found

    def at_rest(self, torque_nm: float) -> bool:
        tracker = self.monitor.tracker
        eased = abs(torque_nm) <= max(EASED * tracker.peak_nm, tracker.loaded_nm)
        return eased and not tracker.watch.turning

    @property
    def final_torque_nm(self) -> float | None:
        tracker = self.monitor.tracker
        if not self.attempt or tracker.depth_m is None:
            return None
        return tracker.passed().final_torque_nm(tracker.depth_m, self.spec.averaging_m)

    def begin(self, marks: tuple[Mark, ...]) -> Attempt:
        self.attempt = Attempt(
            pile=self.spec.row.pile,
            revision=self.spec.revision,
            operator=self.monitor.operator,
            rig=rig_record(self._rig),
            marks=marks,
        )
        self.monitor.tracker = Monitor(self.spec, self._rig, self.earlier).tracker
        return self.attempt

    def lead_in(self, block: Block) -> Block:
        """What came just before this block, unless the depth sensor was still on the last pile."""
        if not self._lead_in:
            return block.part(0, 0)
        lead_in = Block.join(self._lead_in)
        self._lead_in.clear()
        elsewhere = np.flatnonzero(np.abs(lead_in["depth_m"] - block["depth_m"][-1]) > LEAD_IN_M)
        return lead_in.part(elsewhere[-1] + 1 if len(elsewhere) else 0, len(lead_in))

    def starts(self, block: Block, judged: list[Signal]) -> bool:
        """While armed: has the pile begun to turn? A dead sensor must not hide that it has."""
        tracker = self.monitor.tracker
        faults = (s for s in tracker.feed(block).signals if s.active and s.code == "sensor_fault")
        self.untrue = next(faults, None)
        most_nm = block["torque_nm"].max()
        least_nm = tracker.loaded_nm * (1 if tracker.watch.rpm > 1 else SURELY_LOADED)
        if judged or self.untrue or most_nm > least_nm:
            return True
        self._lead_in.append(block)
        while self._lead_in[0]["time_s"][-1] < block["time_s"][-1] - LEAD_IN_S:
            self._lead_in.popleft()
        return False

    def log(self, block: Block, judged: list[Signal]) -> tuple[Block, list[Event], Findings]:
        """Track exactly what will be stored, so that a replay gives the same record."""
        if math.isnan(self._origin_s):
            self._origin_s = block["time_s"][0] - self._first_s
        values = block.values.copy(order="F")  # all that follows reads it by the column
        values[:, block.names.index("time_s")] -= self._origin_s
        block = rounded(Block(block.names, values))
        self._unsaved.append(block)
        return block, *self.monitor.track(block, judged)

    def unsaved(self) -> Batch | None:
        blocks, events = self._unsaved, self.events[self._saved_events :]
        if not self.attempt or not (blocks or events):
            return None
        self._unsaved, self._saved_events = [], len(self.events)
        return Batch(self.attempt.pile, self.attempt.id, blocks, events)

    def conclude(
        self,
        attempt: Attempt,
        marks: tuple[Mark, ...],
        silence_s: float,
        position_m: tuple[float, float] | None,
    ) -> Installation:
        """`silence_s`: how long before the operator finished it the last sample came."""
        tracker, spec = self.monitor.tracker, self.spec
        short_m = (spec.row.depth_m or 0) - (tracker.depth_m or 0)
        at_depth = short_m <= spec.criteria.depth_tolerance_mm / 1000
        unheard = math.isnan(self._origin_s)  # continued, but no sample has come since
        broke_off = unheard or silence_s > (PROMPT_S if at_depth else self._rig.rig.stale_s)
        log = tracker.measured(broke_off)
        if position_m:
            log = log.model_copy(update={"x_m": position_m[0], "y_m": position_m[1]})
        attempt = attempt.model_copy(update={"marks": (*attempt.marks, *marks)})
        return conclude(self.monitor, attempt, log, self.events)
