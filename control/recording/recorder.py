"""The recorder: takes commands, watches the clock, and turns each finished pile into a record."""

import math
import queue
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from ...device.clock import steady_s
from ...device.rigfile.config import RigFile
from ...i18n import Failure, InputError, msg
from ...job.grid import shift_error_m, to_grid
from ...job.records import Installation
from ...job.standing import Standing
from ...store.jobfile import JobFile
from ...store.lock import on_network_share, recorder_lock
from . import adjustments
from .awake import Awake
from .interlock import Interlock
from .live import LivePile
from .messages import Command, Finished, Notice, Ready, Refused, Selected, Snapshot
from .snapshots import Progress, of_rig, with_pile
from .writer import Writer

TICK_S = 0.1
SAVE_TICKS = 2  # with the commit, well inside the 0.5 s that a crash may lose
PROGRESS_TICKS = 3
NO_DATA_S = 2.0
CLOCK_STEP_S = 2.0
PATIENCE_S = 60.0  # for the disk, on closing
REPEAT_S = 2.0  # one of these again so soon is a key that bounced
ONCE = ("finish", "ground", "regrip", "extension", "zero", "gear")


class Recorder:
    """`tell` is called from several threads and must not block. `send` is safe from any thread."""

    def __init__(
        self,
        path: Path,
        rig: RigFile,
        operator: str,
        tell: Callable[[Notice], None],
        snapshots: bool = True,
    ) -> None:
        self._path, self._tell, self._snapshots = path, tell, snapshots
        self._commands: queue.SimpleQueue[Command | None] = queue.SimpleQueue()
        self._writer = Writer(path, self._finished)
        self._interlock = Interlock(
            rig, operator, tell, self._writer.put, wake=lambda: self._commands.put(None)
        )
        self._progress = Progress()
        self._on_share = on_network_share(path)
        self._warned: set[str] = set()
        self._crs: str | None = None
        self._clock_s = time.time() - steady_s()
        self._silent_until_s = math.inf
        self._obeyed = (
            Command("unknown"),
            -math.inf,
            -math.inf,
        )  # when, on our clock and the rig's
        self._last_nm: float | None = None
        self._lever_released: set[str] = set()  # of the installations that are being saved

    def send(self, command: Command) -> None:
        self._commands.put(command)

    def run(self, pile: str | None = None) -> None:
        """Until told to quit. A `pile` given here is logged from the very first sample."""
        interlock = self._interlock
        with ExitStack() as stack:
            self._job = stack.enter_context(JobFile.open(self._path))
            stack.enter_context(recorder_lock(self._path))
            self._writer.open()
            stack.callback(self._writer.close, PATIENCE_S)
            self._awake = stack.enter_context(closing(Awake()))
            self._crs = self._job.design().job.crs
            live = self._prepare(pile) if pile is not None else None
            with interlock.lock:  # no sample is taken before `Ready` is told
                interlock.rig.open()
                stack.callback(self._shut_down)
                self._tell(Ready())
                self._silent_until_s = steady_s() + NO_DATA_S
                if live:
                    self._arm(live)
                    interlock.log_at_once = True
            self._loop()

    def _shut_down(self) -> None:
        with self._interlock.lock:
            self._interlock.withhold()
        self._interlock.rig.close()
        self._release()

    def _loop(self) -> None:
        interlock, ticks, tick_s = self._interlock, 0, steady_s()
        while True:
            stale_s = interlock.seen_s + interlock.config.rig.stale_s
            until_s = min(tick_s + TICK_S / 5, stale_s) if interlock.fresh else tick_s
            command = None
            with suppress(queue.Empty):
                command = self._commands.get(timeout=max(until_s - steady_s(), 0))
            with interlock.lock:
                self._look()
            if command and not self._obey(command):
                return
            if command:
                self._save()  # so that a stop outlives a recorder that is killed just after it
            if (due := steady_s() >= tick_s) or command:
                if due:
                    ticks, tick_s = ticks + 1, steady_s() + TICK_S
                    interlock.wake_at_s = tick_s
                    if ticks % SAVE_TICKS == 0:
                        self._save()
                if self._snapshots:
                    self._tell(self._snapshot(afresh=ticks % PROGRESS_TICKS == 0))

    def _look(self) -> None:
        """For what no sample will announce: silence, faults, a full disk and a stepped clock."""
        interlock, now_s = self._interlock, steady_s()
        if interlock.crash:
            raise interlock.crash
        interlock.notice_sleep()
        interlock.heed_faults()
        self._awake.want(interlock.live is not None)
        if math.isnan(interlock.seen_s):
            if now_s > self._silent_until_s:
                self._silent_until_s = math.inf
                cause = interlock.rig.diagnosis() or msg("No torque reading has arrived.")
                interlock.note("warning", text=cause)
        elif interlock.live and not interlock.fresh:
            interlock.lose_signal(interlock.rig.diagnosis())
        for code, text in interlock.rig.warnings() + self._awake.warnings:
            if code not in self._warned:
                self._warned.add(code)
                interlock.note("warning", text=text)
        interlock.set_alarm("storage_fault", self._writer.fault is not None, self._writer.fault)
        interlock.rig.horn(interlock.alarms.sounding)
        was_s, self._clock_s = self._clock_s, time.time() - steady_s()
        if abs(self._clock_s - was_s) > CLOCK_STEP_S:
            interlock.note("clock_step", value=self._clock_s - was_s)

    def _obey(self, command: Command) -> bool:
        """False once it is time to quit."""
        interlock, live = self._interlock, self._interlock.live
        last, *then_s = self._obeyed
        later = any(
            now - then > REPEAT_S for now, then in zip(self._times_s(), then_s, strict=True)
        )
        if command == last and command.action in ONCE and not later:
            return True
        try:
            match command.action:
                case "select" if live and live.spec.row.pile == command.text:
                    self._tell(self._selected(live))
                case "select":
                    live = self._prepare(command.text)
                    with interlock.lock:
                        self._arm(live)
                case "finish" | "finish_and_quit":
                    self._finish(last=command.action == "finish_and_quit")
                case "release":
                    self._release()
                case _:
                    with interlock.lock:
                        self._obey_at_once(command)
            self._obeyed = (command, *self._times_s())
        except Failure as error:
            self._tell(Refused(command.action, error.problems[0]))
        return command.action not in ("quit", "finish_and_quit")

    def _times_s(self) -> tuple[float, float]:
        with self._interlock.lock:
            return steady_s(), self._interlock.recent.last("time_s")

    def _obey_at_once(self, command: Command) -> None:
        interlock = self._interlock
        match command.action:
            case "start":
                interlock.log_at_once = True
            case "stop":
                page = msg("Stopped from the web page ({address}).", address=command.text)
                interlock.stop(page if command.text else None)
            case "frozen":
                interlock.stop(msg("The screen froze."), by_operator=False)
            case "ack":
                interlock.acknowledge()
            case "reset":
                interlock.reset()
            case "back_out":
                interlock.back_out()
            case "ground" | "regrip" | "extension":
                adjustments.adjust_depth(interlock, command)
            case "zero":
                self._writer.put(adjustments.zero_torque(interlock))
            case "gear":
                adjustments.change_gear(interlock, command.text)
            case "operator":
                interlock.operator = command.text
                if interlock.live:
                    interlock.live.monitor.operator = command.text
            case "unknown":
                raise InputError(msg("“{word}” is not a command.", word=command.text))

    def _prepare(self, pile: str) -> LivePile:
        interlock = self._interlock
        with interlock.lock:
            if interlock.live and interlock.live.attempt:
                raise InputError(msg("Finish pile {pile} first.", pile=interlock.live.attempt.pile))
            interlock.withhold()  # reading the job file may take a while
            interlock.live = None
        if not self._writer.has_saved(pile):
            raise InputError(msg("Pile {pile} is still being saved.", pile=pile))
        return LivePile(
            self._job, pile, interlock.config, interlock.operator, interlock.alarms, self._last_nm
        )

    def _arm(self, live: LivePile) -> None:
        self._progress, self._warned = Progress(), set()
        if live.attempt and live.stored:
            self._writer.put(live.attempt)
            self._writer.put(live.stored)
        self._tell(self._selected(live))
        self._interlock.arm(live)

    def _selected(self, live: LivePile) -> Selected:
        warnings = list(live.warnings)
        if self._on_share:
            text = msg(
                "The job file is on a network share, where it is not safe. Use a local disk."
            )
            warnings.append(("network_share", text))
        return Selected(live.spec.row.pile, tuple(warnings))

    def _save(self) -> None:
        interlock = self._interlock
        with interlock.lock:
            if (live := interlock.live) and (batch := live.unsaved()):
                self._writer.put(batch)

    def _release(self) -> LivePile | None:
        interlock = self._interlock
        with interlock.lock:
            interlock.withhold()
            interlock.heed_faults()  # one in the last rows has had no sample after it
            interlock.note_lag()
            interlock.alarms.leave_pile()
            live, interlock.live = interlock.live, None
        if live and (batch := live.unsaved()):
            self._writer.put(batch)
        if live and live.attempt:
            self._last_nm = live.final_torque_nm
        return live

    def _finish(self, last: bool) -> None:
        interlock = self._interlock
        if not (last or (interlock.live and interlock.live.attempt)):
            raise InputError(msg("Nothing has been logged yet."))
        silence_s = steady_s() - interlock.seen_s
        with interlock.lock:
            lever_released = interlock.lever_released
            interlock.withhold()
        self._let_it_run_out()
        tolerance_mm = interlock.live and interlock.live.spec.criteria.position_tolerance_mm
        position_m = self._position_m(tolerance_mm or None)
        if last:
            interlock.rig.close()  # hands over what has already arrived
        live = self._release()
        if interlock.crash:
            raise interlock.crash
        if not (live and live.attempt):
            raise InputError(msg("Nothing has been logged yet."))
        if lever_released:
            self._lever_released.add(live.attempt.id)
        self._writer.put(live.conclude(live.attempt, interlock.marks, silence_s, position_m))

    def _finished(self, done: Installation, standing: Standing) -> None:
        shortfalls = tuple(check.code for check in standing.shortfalls)
        self._tell(Finished(done, standing.status, shortfalls, done.id in self._lever_released))
        self._lever_released.discard(done.id)

    def _let_it_run_out(self) -> None:
        """The rig turns on for its stop lag, and that belongs in the log."""
        interlock = self._interlock
        until_s = steady_s() + interlock.config.rig.stop_lag_s + TICK_S
        while steady_s() < min(until_s, interlock.seen_s + TICK_S) and interlock.fresh:
            if not (interlock.live and interlock.live.monitor.tracker.watch.turning):
                break
            time.sleep(TICK_S / 5)

    def _position_m(self, within_mm: float | None = None) -> tuple[float, float] | None:
        """None if the fix and the grid's datum shift together are coarser than `within_mm`."""
        fix = self._interlock.rig.fix()
        if self._crs and fix and fix.fixed:
            with suppress(Failure):
                place = (self._crs, fix.lat_deg, fix.lon_deg)
                error_m = math.hypot(shift_error_m(*place), fix.sigma_m or 0) if within_mm else 0
                return None if 1000 * error_m > (within_mm or 0) else to_grid(*place)
        return None

    def _snapshot(self, afresh: bool) -> Snapshot:
        interlock, position_m = self._interlock, self._position_m()
        if (live := interlock.live) and live.attempt and afresh:
            with interlock.lock:
                passed, depth_m = live.monitor.tracker.passed(), live.monitor.tracker.depth_m
            self._progress = Progress.of(live.spec, passed, depth_m)
        with interlock.lock:
            readings = of_rig(interlock, position_m, self._writer.rescued)
            if not live:
                return readings
            return with_pile(readings, live.monitor, live.targets, self._progress)
