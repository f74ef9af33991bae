"""An open job and its recorder: all that the screens show, with no widget in it."""

import math
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Literal

from ..control.progress import Progress
from ..control.recording.client import RecorderProcess
from ..control.recording.messages import (
    Action,
    Command,
    Ended,
    Finished,
    Notice,
    Refused,
    Selected,
    Snapshot,
)
from ..control.remote import RigView
from ..device.rig import Rig
from ..device.rigfile.config import RigFile
from ..i18n import Failure, InputError, Msg
from ..i18n.units import Units
from ..job.design import PileSpec
from ..job.records import Event
from ..job.standing import Standing
from ..store.jobfile import JobFile
from .backdrop import Backdrop
from .practice import Practice
from .syncer import Syncer

Link = Literal["none", "starting", "live", "silent", "ended"]
SILENT_AFTER_S = 1.0  # ten snapshots missed
MOVED_M = 0.25
FREE_SHARE = 0.02  # of the torque limit


class Cab:
    def __init__(self, job: JobFile) -> None:
        self.job = job
        self.name = job.design().job.name
        self.papers = job.path.absolute().parent  # where reports, exports and backups go
        self.rig: RigFile | None = None
        self.rig_path: Path | None = None
        self.practice: Practice | None = None  # the rig, if it is simulated here
        self.syncer: Syncer | None = None
        self.link: Link = "none"
        self.problems: tuple[Msg, ...] = ()  # why the recorder ended
        self.snapshot = Snapshot()
        self.spec: PileSpec | None = None  # of the selected pile
        self.backdrop = Backdrop()
        self.warnings: tuple[tuple[str, Msg], ...] = ()  # each with its code
        self.last_warning: Msg | None = None
        self.verdict: Standing | None = None  # of the last pile, until the next one turns
        self.offered: PileSpec | None = None
        self.lever_held = False  # or it may be: our relay stopped the last pile, not the operator
        self.progress = Progress.of(job)
        self.changes = 0  # counts changes to the job, so that lists know when to reload
        self._recorder: RecorderProcess | None = None
        self._heard_s = 0.0
        self._last_pile: str | None = None
        self._unjudged: str | None = None  # the last pile to turn, until its verdict comes
        self._unwritten: set[str] = set()  # piles that have turned, and are planned in the file
        self._selecting: str | None = None  # asked of the recorder, and not yet armed
        self._chosen: str | None = None  # disarmed for typing, and to be offered again
        self._offered_at_m: tuple[float, float] | None = None
        self._arming_below_nm: float | None = None
        self._offer()

    @classmethod
    def open(cls, path: Path) -> "Cab":
        job = JobFile.open(path)
        job.catch_up()  # with what a sync that was cut off left unjudged
        return cls(job)

    def connect(self, rig: RigFile | Practice, operator: str) -> None:
        self.disconnect()
        practice = rig if isinstance(rig, Practice) else None
        if self.practice and self.practice is not practice:
            self.practice.close()
        self.practice, self.rig = practice, rig.rig if isinstance(rig, Practice) else rig
        recorder = RecorderProcess(self.job.path, self.rig, operator)
        recorder.start()
        self._recorder, self.link, self.problems = recorder, "starting", ()

    def wait_until_ready(self) -> None:
        """Raises what kept the recorder from opening its ports."""
        while self.link == "starting":
            for notice in self.poll(0.1):
                if isinstance(notice, Ended):
                    raise (InputError if notice.bad_input else Failure)(*notice.problems)

    def disconnect(self) -> None:
        """Raises if the recorder could not save all that it had."""
        recorder, self._recorder = self._recorder, None
        self.link, self.snapshot, self.spec = "none", Snapshot(), None
        self._arming_below_nm = self._selecting = None
        for notice in recorder.close() if recorder else ():
            if isinstance(notice, Ended) and notice.problems and not notice.bad_input:
                raise Failure(*notice.problems)

    def close(self) -> None:
        with self.job, ExitStack() as afterwards:
            afterwards.callback(self.stop_sync)
            if self.practice:
                afterwards.callback(self.practice.close)
            self.disconnect()

    def stop_sync(self) -> None:
        syncer, self.syncer = self.syncer, None
        if syncer:
            syncer.close()

    @property
    def connected(self) -> bool:
        return self._recorder is not None

    @property
    def may_type(self) -> bool:
        """Only while the rig has no permit and cannot get one without a key being pressed."""
        now = self.snapshot
        return not now.permit and (now.stopped or not (self.taken or self.arming))

    @property
    def taken(self) -> str | None:
        """The pile on the rig, or on its way there."""
        return self._selecting or self.snapshot.pile

    @property
    def arming(self) -> bool:
        """The next pile will be armed as soon as the head is free of the last."""
        return self._arming_below_nm is not None

    @property
    def unsaved(self) -> str | None:
        """The pile that has just left the rig, while the job file will not take it."""
        now = self.snapshot
        stuck = any(alarm.code == "storage_fault" for alarm in now.alarms)
        return self._unjudged if stuck and not now.pile else None

    @property
    def unacknowledged(self) -> bool:
        return any(a.state in ("unacknowledged", "returned") for a in self.snapshot.alarms)

    def view(self, units: Units) -> RigView:
        unheard: dict[Link, float | None] = {"none": None, "starting": None, "ended": -math.inf}
        heard_s, has_relay = unheard.get(self.link, self._heard_s), bool(self.rig and self.rig.stop)
        return RigView(self.job.path, self.snapshot, heard_s, self.verdict, has_relay, units)

    def send(self, action: Action, text: str = "", value: float = 0.0) -> None:
        if action in ("select", "release", "stop"):
            self._arming_below_nm = None
        if recorder := self._recorder:  # read once: the web page's thread may send a stop
            if action in ("select", "release"):
                self._selecting, self._chosen = text or None, None
            recorder.send(Command(action, text, value))

    def disarm(self) -> None:
        """Drop the permit of a pile that has not begun. Nothing is lost by it."""
        if self.snapshot.phase != "recording" and (self.taken or self.arming):
            chosen = self.taken
            self.send("release")
            self._chosen = chosen

    def changed(self) -> None:
        """Call after anything was written to the job."""
        self.changes += 1
        now = self.snapshot
        self.progress = Progress.of(self.job, now.pile if now.phase == "recording" else None)
        if self.verdict:
            standing = self.job.standing(self.verdict.row.pile)
            self.verdict = standing if standing.current else None
        self._offer()

    def renamed(self, pile: str, to: str) -> None:
        """The verdict on show follows its log."""
        if self.verdict and self.verdict.row.pile == pile:
            self.verdict, self._last_pile = self.job.standing(to), to

    def poll(self, timeout_s: float = 0) -> list[Notice | Failure]:
        """Take in what the recorder has said, and pass it on with any trouble reading the job."""
        notices = self._recorder.poll(timeout_s) if self._recorder else []
        if notices:
            self._heard_s = time.monotonic()
        elif self.link == "live" and time.monotonic() - self._heard_s > SILENT_AFTER_S:
            self.link, self.snapshot = "silent", _blanked(self.snapshot)
        troubles = []
        steps: list[Callable[[], None]] = [partial(self._take, notice) for notice in notices]
        if self.syncer and self.syncer.poll():
            steps.append(self.changed)
        for step in steps:
            try:
                step()
            except Failure as trouble:  # the gauges must go on without the job file
                troubles.append(trouble)
        return [*notices, *troubles]

    def _take(self, notice: Notice) -> None:
        match notice:
            case Snapshot():
                self._see(notice)
            case Selected():
                self._selected(notice)
            case Finished():
                self._finished(notice)
            case Refused(action="select"):
                self._selecting = None
            case Event(kind="warning"):
                self.last_warning = notice.text
            case Ended():
                selected = self.snapshot.pile is not None
                self.disconnect()
                if selected and self.rig:
                    _drop_relay(self.rig)
                self.link, self.problems, self.verdict = "ended", notice.problems, None
                self.changed()

    def _see(self, now: Snapshot) -> None:
        before, self.snapshot, self.link = self.snapshot, now, "live"
        if now.pile == self._selecting:
            self._selecting = None
        if now.pile and not before.pile:
            self.lever_held = False
        anew = (now.phase, now.pile) != (before.phase, before.pile)
        if anew and now.phase == "recording" and now.pile:
            # Only a saved finish says otherwise, and that may be late or never come.
            self.verdict, self.lever_held = None, True
            self._last_pile = self._unjudged = now.pile
            self._unwritten.add(now.pile)
        if self.practice:
            self.practice.follow(now, self.spec)
        if now.torque_nm is not None and before.torque_nm is None:
            self.last_warning = None
        here_m, then_m = now.position_m, self._offered_at_m
        moved = math.dist(here_m, then_m) > MOVED_M if here_m and then_m else here_m != then_m
        if anew:
            self.changed()
        elif moved and now.phase != "recording":
            self._offer()
        below_nm = self._arming_below_nm
        if below_nm and now.torque_nm is not None and abs(now.torque_nm) < below_nm:
            self._arming_below_nm = None
            if self.offered and self._is_alike(self.offered):
                self.send("select", self.offered.row.pile)

    def _selected(self, notice: Selected) -> None:
        self.spec, self.backdrop = None, Backdrop()
        self.warnings = notice.warnings
        self.spec = self.job.spec(notice.pile)
        self.backdrop = Backdrop.of(self.job, self.spec)

    def _finished(self, notice: Finished) -> None:
        pile = notice.installation.pile
        if self._unjudged in (None, pile):  # else this is late, and another has turned since
            self._last_pile, self._unjudged = pile, None
            self.lever_held = not notice.lever_released
        if self.practice:
            self.practice.lift(pile)
        done, now = self.job.standing(pile), self.snapshot
        # After a slow disk the next pile may be turning, and no verdict may cover its gauges.
        self.verdict = None if now.phase == "recording" and now.pile != pile else done
        self.changed()
        free = self.taken in (None, pile) and not (now.stopped or self.lever_held)
        if free and (done.status == "accepted" or done.awaiting) and self._is_alike(self.offered):
            # Torque still wound into the finished pile would start the next one's log.
            self._arming_below_nm = FREE_SHARE * notice.installation.torque_limit_nm

    def _is_alike(self, spec: PileSpec | None) -> bool:
        """A pile of another type has another limit, so the operator must take it on purpose."""
        return bool(spec and self.verdict and spec.row.type == self.verdict.row.type)

    def _offer(self) -> None:
        self._offered_at_m = here_m = self.snapshot.position_m
        if self._chosen and self.job.standing(self._chosen).status != "planned":
            self._chosen = None
        pile = self._chosen or self.job.next_planned(after=self._last_pile, near_m=here_m)
        self._unwritten = {p for p in self._unwritten if self.job.standing(p).status == "planned"}
        for _ in self._unwritten:
            pile = self.job.next_planned(after=pile) if pile in self._unwritten else pile
        self.offered = self.job.spec(pile) if pile and pile not in self._unwritten else None


def _drop_relay(config: RigFile) -> None:
    """Most relays stay on when the recorder is killed. Opening the rig drives them off."""
    rig = Rig(config, lambda _block: None, lambda _fault: None)
    rig.open(partly=True)
    rig.close()


def _blanked(last: Snapshot) -> Snapshot:
    """No reading survives. Whether the rig may run is unknown, so the last word on it stands."""
    return Snapshot(
        phase=last.phase,
        pile=last.pile,
        cue="stop",
        permit=last.permit,
        stopped=last.stopped,
        curve=last.curve,
        limit_nm=last.limit_nm,
        target_depth_m=last.target_depth_m,
        simulated=last.simulated,
    )
