"""Decides the permit. It runs on the rig's thread, and never waits for a disk or a screen."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable

from ...device.rig import Fault, Rig
from ...device.rigfile.config import RigFile
from ...device.samples import Block, known
from ...i18n import InputError, Msg, msg
from ...job.entries import Entry, RigEvent
from ...job.labels import ALARM
from ...job.records import AlarmCode, Event, EventKind, Mark
from ..guarding.alarms import STOPS, Alarms
from ..guarding.signals import Signal
from .live import LivePile
from .overrun import BackingOut, Overrun
from .recent import Recent
from .writer import Item

LET_OUT_S = 0.0005  # frees the processor, so that the system sends the stop at once
LAG_SLACK_S = 0.03  # a lag is measured no finer than a few samples


class Interlock:
    """Callers on other threads hold `lock`. `tell` and `save` must not block."""

    def __init__(
        self,
        config: RigFile,
        operator: str,
        tell: Callable[[Event], None],
        save: Callable[[Item], None],
        wake: Callable[[], None],
    ) -> None:
        self.lock = threading.Lock()
        self.config, self.operator = config, operator
        self.rig = Rig(config, self._on_block, self._on_fault)
        self.alarms = Alarms()
        self.recent = Recent()
        self.live: LivePile | None = None
        self.permit = False
        self.withheld = False  # a pile is being finished, or the recorder is closing
        self.log_at_once = False
        self.backing_out: BackingOut | None = None
        self.seen_s = math.nan  # when the last good sample came, on the monotonic clock
        self.wake_at_s = math.inf  # chores done just after a sample are not in the next one's way
        self.crash: Exception | None = None
        self._tell, self._save, self._wake = tell, save, wake
        self._reports: deque[Fault] = deque()
        self._faults: set[tuple[str, str]] = set()
        self._overrun: Overrun | None = None

    @property
    def marks(self) -> tuple[Mark, ...]:
        return ("simulated",) if self.rig.simulated else ()

    @property
    def fresh(self) -> bool:
        return time.monotonic() - self.seen_s < self.config.rig.stale_s

    def _on_block(self, block: Block) -> None:
        with self.lock:
            try:
                judged = self.live.monitor.guard.judge(block) if self.live else []
                for signal in judged:
                    if signal.active and signal.code == "over_torque":
                        self.rig.permit(False)  # before anything is tracked, stored or told
                        time.sleep(LET_OUT_S)
                        if self.backing_out:
                            self.stop(signal.detail)
                self._take(block, judged)
            except Exception as error:  # a guard that has failed must not leave the rig running
                self.rig.permit(False)
                self.crash, self.withheld = error, True
                self._wake()

    def _on_fault(self, fault: Fault) -> None:
        # Queued, so that a port's thread never waits for the lock.
        self._reports.append(fault)
        self._wake()

    def _take(self, block: Block, judged: list[Signal]) -> None:
        self.heed_faults()
        silence_s = time.monotonic() - self.seen_s
        live, events = self.live, []
        if live and not live.attempt and (self.log_at_once or live.starts(block, judged)):
            self._save(live.begin(self.marks))
            if self.rig.torque_offset_nm:
                self.note("zero", value=self.rig.torque_offset_nm)
            if self.rig.gear:
                self.note("gear", text=msg("{text}", text=self.rig.gear))
            if len(lead_in := live.lead_in(block)):
                events += live.log(lead_in, [])[1]
        if live and live.attempt:
            logged, raised, found = live.log(block, judged)
            events += raised
            if self.alarms.active("signal_lost") and not found.gaps:
                self.note("gap", value=silence_s)
            self._follow_stop(logged, found.turns, raised)
        self.recent.add(block)
        self.alarms.end("signal_lost")
        self.seen_s = time.monotonic()
        running = not self.alarms.stopped or self.backing_out is not None
        self._set_permit(live is not None and running and not self.withheld)
        for event in events:
            self._keep(event)
        if self.seen_s >= self.wake_at_s:
            self.wake_at_s = math.inf
            self._wake()

    def _follow_stop(self, logged: Block, turns: list[float], raised: list[Event]) -> None:
        if not (self.alarms.stopped or self._overrun):
            return
        torques_nm = logged["torque_nm"].tolist()
        if self.backing_out:
            if self.backing_out.went_forward(turns, torques_nm):
                self.stop(msg("The rig turned forward while backing out."))
            return
        for event in raised:
            if event.kind == "alarm" and event.code == "over_torque":
                self._time_the_stop(event.time_s)
        if self._overrun:
            self._overrun.follow(logged["time_s"].tolist(), turns, torques_nm)
            if self._overrun.over:
                self.note_lag()

    def _time_the_stop(self, time_s: float) -> None:
        if self.permit and self.config.stop and self.live and self.live.attempt:
            self._overrun = Overrun(time_s, self.live.monitor.guard.limit.now_nm)

    def note_lag(self) -> None:
        overrun, self._overrun = self._overrun, None
        if not overrun or not overrun.seen or not overrun.lag_s > 0:
            return
        self.note("stop_lag", value=overrun.lag_s)
        if overrun.lag_s > (set_s := self.config.rig.stop_lag_s) + LAG_SLACK_S:
            text = msg(
                "The rig ran on for {seen:.2f} s after the stop, but stop_lag_s is {set:.2f} s. "
                "Check the relay, and raise stop_lag_s.",
                seen=overrun.lag_s,
                set=set_s,
            )
            self.note("warning", value=overrun.lag_s, text=text)

    def _set_permit(self, run: bool) -> None:
        self.permit = run
        self.rig.permit(run)

    def withhold(self) -> None:
        self.withheld, self.backing_out = True, None
        self._set_permit(False)

    def _halt(self) -> None:
        if self.live:
            self._time_the_stop(self.live.monitor.tracker.time_s)
        self.backing_out = None
        self._set_permit(False)

    def heed_faults(self) -> None:
        while self._reports:
            fault = self._reports.popleft()
            if fault.code != "port_lost":
                key = (fault.code, fault.source)
                self._faults = self._faults | {key} if fault.active else self._faults - {key}
                self.set_alarm(
                    fault.code, any(c == fault.code for c, _ in self._faults), fault.detail
                )
                if fault.active and fault.torque and self._spoils_the_log():
                    self.note("gap", code=fault.code)  # its alarm was latched already
            elif fault.active and fault.torque and self.live and not self.withheld:
                self.set_alarm("signal_lost", True, fault.detail)
            elif fault.active:
                self.note("warning", text=fault.detail)

    def _spoils_the_log(self) -> bool:
        tracker = self.live.monitor.tracker if self.live and self.live.attempt else None
        return tracker is not None and tracker.working and not tracker.gaps.count

    def set_alarm(self, code: AlarmCode, active: bool, detail: Msg | None = None) -> None:
        news = self.alarms.begin(code, detail) if active else self.alarms.end(code)
        if active and code in STOPS:
            self._halt()
        if news:
            self.note("alarm" if active else "cleared", code=code, text=detail if active else None)

    def note(
        self,
        kind: EventKind,
        code: AlarmCode | None = None,
        value: float | None = None,
        text: Msg | None = None,
    ) -> None:
        tracker = self.live.monitor.tracker if self.live and self.live.attempt else None
        event = Event(
            kind=kind,
            code=code,
            time_s=(tracker and known(tracker.time_s)) or 0.0,
            depth_m=tracker.depth_m if tracker else None,
            operator=self.operator,
            value=None if value is None else known(value),
            text=text,
        )
        self._keep(event)

    def _keep(self, event: Event) -> None:
        if self.live and self.live.attempt:
            self.live.events.append(event)
            self.live.monitor.tracker.apply(event)
        else:
            body = RigEvent(rig=self.config.rig.name or "", event=event)
            self._save(Entry(author=self.operator, body=body, marks=self.marks))
        self._tell(event)

    def stop(self, why: Msg | None = None) -> None:
        running = not self.alarms.stopped or self.backing_out
        self.alarms.stopped = True
        self._halt()
        if running:
            self.note("stop", text=why)

    def acknowledge(self) -> None:
        for code in self.alarms.acknowledge():
            self.note("ack", code=code)

    def reset(self) -> None:
        """The permit returns with the next good sample, never from here."""
        if self.alarms.stopped:
            self._refuse_while(self.alarms.causes())
            self.note_lag()
            self.acknowledge()
            self.alarms.reset()
            self.backing_out = None
            self.note("reset")

    def back_out(self) -> None:
        if not (self.live and self.live.attempt and self.alarms.stopped):
            raise InputError(msg("Backing out is for a pile that has been stopped."))
        guard, causes = self.live.monitor.guard, self.alarms.causes()
        # A wound-up shaft may rest inside the deadband, and only backing out will ease it.
        eased = abs(self.recent.torque_nm) < guard.stop_level_nm
        self._refuse_while([code for code in causes if code != "over_torque" or not eased])
        self.note_lag()
        guard.rearm()
        self.alarms.end("over_torque")
        self.backing_out = BackingOut(guard.limit.now_nm)
        self.note("back_out")

    def _refuse_while(self, causes: list[AlarmCode]) -> None:
        if causes:
            raise InputError(msg("The cause is still there: {alarm}.", alarm=ALARM[causes[0]]))
