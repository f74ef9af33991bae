"""Decides the permit. It runs on the rig's thread, and never waits for a disk or a screen."""

import math
import threading
from collections import deque
from collections.abc import Callable

from ...device.clock import steady_s
from ...device.rig import Fault, Rig
from ...device.rigfile.config import RigFile
from ...device.samples import Block, known
from ...i18n import InputError, Msg, msg
from ...job.entries import Entry, RigEvent
from ...job.labels import ALARM
from ...job.records import AlarmCode, Event, EventKind, Mark
from ..guarding.alarms import READINGS, STOPS, Alarms
from ..guarding.signals import Signal
from .live import LivePile
from .overrun import BackingOut, Overrun
from .recent import Recent
from .writer import Item

ASLEEP_S = (0.5, 2.0)  # the rig's stale_s within these bounds: so long with no thread running
FREE_TO_TURN_S = 1.0  # a rig that had the permit this long would be turning, were its lever held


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
        self.stop_reason: Msg | None = None  # of a stop that is no alarm, until its reset
        self.stopped_by_operator = False
        self.seen_s = math.nan  # when the last good sample came, on the steady clock
        self.wake_at_s = math.inf  # chores done just after a sample are not in the next one's way
        self.crash: Exception | None = None
        self._tell, self._save, self._wake = tell, save, wake
        self._reports: deque[Fault] = deque()
        self._faults: set[tuple[str, str]] = set()
        self._overrun: Overrun | None = None
        self._asleep_s = min(max(config.rig.stale_s, ASLEEP_S[0]), ASLEEP_S[1])
        self._awake_s = math.inf
        self._lost = self._slept = False  # since the last sample
        self._barred_s = -math.inf  # the last sample's time at which there was no permit

    @property
    def marks(self) -> tuple[Mark, ...]:
        return ("simulated",) if self.rig.simulated else ()

    @property
    def fresh(self) -> bool:
        return steady_s() - self.seen_s < self.config.rig.stale_s

    @property
    def lever_released(self) -> bool:
        """The rig rests though it is free to turn. After a stop of ours, rest proves nothing."""
        if not (self.live and self.permit and self.fresh) or self.alarms.stopped:
            return False
        free_s = self.recent.last("time_s") - self._barred_s
        return free_s >= FREE_TO_TURN_S and self.live.at_rest(self.recent.torque_nm)

    def arm(self, live: LivePile) -> None:
        self.live, self.withheld, self.log_at_once = live, False, False
        self._awake_s = steady_s()
        guard = live.monitor.guard
        self.rig.trip_at(guard.limit.unloaded_nm * guard.stop_share)
        if not live.attempt:
            self.rig.new_pile()
            return
        self.note("resumed")
        if stop := live.unreset_stop:
            why = msg("The stop before the interruption has not been reset.")
            if stop.code:
                self._latch(stop.code, why)
            else:
                self.stop(why, by_operator=False)

    def notice_sleep(self) -> None:
        """Called by whichever thread wakes first, so that a waiting sample cannot hide it."""
        was_s, self._awake_s = self._awake_s, steady_s()
        guarding = self.live and not self.withheld and not math.isnan(self.seen_s)
        if guarding and self._awake_s - was_s > self._asleep_s:
            why = msg(
                "The computer slept or froze for {seconds:.1f} s, with the rig unguarded.",
                seconds=self._awake_s - was_s,
            )
            self._slept = True
            self.lose_signal(why)

    def lose_signal(self, why: Msg | None) -> None:
        self._lost = True
        self.set_alarm("signal_lost", True, why)

    def _on_block(self, block: Block) -> None:
        with self.lock:
            try:
                live, age_s = self.live, self.rig.timing.age_s
                judged = live.monitor.guard.judge(block, age_s) if live else []
                for signal in judged:
                    if signal.active and signal.code in STOPS:
                        self.rig.trip()  # before anything is tracked, stored or told
                        self.backing_out = None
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
        self.notice_sleep()
        self.heed_faults()
        live, too_old = self.live, self.rig.timing.too_old
        if live and too_old and not self.withheld:
            self.set_alarm("signal_lost", True, too_old)
        if live and not live.attempt and (self.log_at_once or live.starts(block, judged)):
            self._begin(live, block)
        if live and live.attempt:
            self._log(live, block, judged)
        elif block["torque_nm"][-1] != self.recent.torque_nm:
            self.alarms.end("sensor_fault", READINGS)  # a frozen reading outlives its pile
        self.recent.add(block)
        if not too_old:
            self.alarms.end("signal_lost")
        self.seen_s, self._slept, self._lost = steady_s(), False, False
        if not self.permit:
            self._barred_s = block["time_s"][-1]
        running = not self.alarms.stopped or self.backing_out is not None
        self._set_permit(live is not None and running and not self.withheld)
        if self.seen_s >= self.wake_at_s:
            self.wake_at_s = math.inf
            self._wake()

    def _begin(self, live: LivePile, block: Block) -> None:
        self._save(live.begin(self.marks))
        if self.rig.torque_offset_nm:
            self.note("zero", value=self.rig.torque_offset_nm)
        if self.rig.gear:
            self.note("gear", text=msg("{text}", text=self.rig.gear))
        if self.alarms.stopped:  # on the pile's own record, the stop outlives the recorder
            why = msg("The stop before this pile has not been reset.")
            self.note("stop", text=why, by_operator=False)
        if len(lead_in := live.lead_in(block)):
            self._log(live, lead_in, [])
        if live.untrue:
            self._latch("sensor_fault", live.untrue.detail)

    def _log(self, live: LivePile, block: Block, judged: list[Signal]) -> None:
        logged, raised, found = live.log(block, judged)
        for event in raised:
            if event.kind == "alarm" and event.code in STOPS:
                self._halt(event.time_s)
        for event in raised:
            self._keep(event)
        if self._lost and not found.gaps:
            silence_s, self._lost = steady_s() - self.seen_s, False
            self.note("gap", code="signal_lost" if self._slept else None, value=silence_s)
        if live.buried and (sign := live.buried.sign(logged, found.turns)):
            if self.log_at_once:  # whoever asks for that has chosen where the log begins
                self.note("warning", text=sign)
            else:
                self.stop(sign, by_operator=False)
        if self.backing_out:
            if self.backing_out.went_forward(found.turns, logged["torque_nm"].tolist()):
                self._latch("wrong_way", msg("The rig turned forward while backing out."))
        elif self._overrun:
            self._overrun.follow(logged, found.turns)
            if self._overrun.over:
                self.note_lag()

    def note_lag(self) -> None:
        overrun, self._overrun = self._overrun, None
        if overrun and overrun.seen and overrun.lag_s > 0:
            self.note("stop_lag", value=overrun.lag_s)
            if warning := overrun.warning(self.config.rig.stop_lag_s):
                self.note("warning", value=overrun.lag_s, text=warning)

    def _set_permit(self, run: bool) -> None:
        self.permit = run
        self.rig.permit(run)

    def withhold(self) -> None:
        self.withheld, self.backing_out = True, None
        self._set_permit(False)

    def _halt(self, time_s: float | None = None) -> None:
        """Drop the permit, and time the stop from this sample or the last, if that is recent."""
        live, had_permit, self.backing_out = self.live, self.permit, None
        self._set_permit(False)
        if had_permit and self.config.stop and live and live.attempt and not self._lost:
            time_s = live.monitor.tracker.time_s if time_s is None else time_s
            limit_nm = live.monitor.guard.limit.now_nm
            self._overrun = Overrun(time_s, limit_nm, self.rig.timing.age_s)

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
                self.lose_signal(fault.detail)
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

    def _latch(self, code: AlarmCode, detail: Msg | None) -> None:
        """A stop whose cause is already past."""
        self.set_alarm(code, True, detail)
        self.set_alarm(code, False)

    def note(
        self,
        kind: EventKind,
        code: AlarmCode | None = None,
        value: float | None = None,
        text: Msg | None = None,
        by_operator: bool = True,
    ) -> None:
        tracker = self.live.monitor.tracker if self.live and self.live.attempt else None
        event = Event(
            kind=kind,
            code=code,
            time_s=(tracker and known(tracker.time_s)) or 0.0,
            depth_m=tracker.depth_m if tracker else None,
            operator=self.operator if by_operator else "",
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

    def stop(self, why: Msg | None = None, by_operator: bool = True) -> None:
        running = not self.alarms.stopped or self.backing_out
        self.alarms.stopped = True
        self._halt()
        if running:
            self.stop_reason, self.stopped_by_operator = why, by_operator
            self.note("stop", text=why, by_operator=by_operator)

    def acknowledge(self) -> None:
        for code in self.alarms.acknowledge():
            self.note("ack", code=code)

    def reset(self) -> None:
        """The permit returns with the next good sample, never from here."""
        if self.alarms.stopped:
            if refusal := still_there(self.alarms.causes()):
                raise InputError(refusal)
            self.note_lag()
            self.acknowledge()
            self.alarms.reset()
            self.backing_out, self.stop_reason, self.stopped_by_operator = None, None, False
            self.note("reset")

    def back_out(self) -> None:
        if self.backing_out:  # to begin again would forget how far it has turned forward
            return
        if not (self.live and self.live.attempt and self.alarms.stopped):
            raise InputError(msg("Backing out is for a pile that has been stopped."))
        guard, causes = self.live.monitor.guard, self.alarms.causes()
        # A wound-up shaft may rest inside the deadband, and only backing out will ease it.
        eased = abs(self.recent.torque_nm) < guard.stop_level_nm
        if refusal := still_there([c for c in causes if c != "over_torque" or not eased]):
            raise InputError(refusal)
        self.note_lag()
        guard.rearm()
        self.alarms.back_out()
        self.stop_reason, self.stopped_by_operator = None, False
        self.backing_out = BackingOut(guard.limit.now_nm)
        self.note("back_out")


def still_there(causes: list[AlarmCode]) -> Msg | None:
    return msg("The cause is still there: {alarm}.", alarm=ALARM[causes[0]]) if causes else None
