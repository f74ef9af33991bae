"""The application: it polls the recorder and sees every key first, whichever screen is on top."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from textual import events
from textual.driver import Driver
from textual.geometry import Offset
from textual.message import Message
from textual.widgets import Input

from ..control.recording.messages import Ended, Finished, Notice, Refused, Snapshot
from ..control.remote import Remote, RigView
from ..device.rigfile.config import RigFile
from ..i18n import Failure, Msg, msg, tr, use_language
from ..job.labels import ALARM, EVENT, STATUS
from ..job.records import Event
from . import keys, settings, themes
from .cab import Cab
from .frames.dialogs import Help, Reading, ask
from .frames.frame import Frame
from .host import Host
from .keys import Key
from .practice import Practice
from .screens.live import Live
from .screens.phone import Phone
from .screens.piles import offer_interrupted
from .screens.site import Site
from .screens.syncing import resume_sync
from .settings import Recent, Settings
from .setup.start import Start
from .subcommands import Subcommand
from .themes import BOLD, GOOD, PLAIN, QUIET, WARN, Ink

TICK_S = 0.1
BELL_EVERY_S = 1.0
SAID_FOR_S = 8.0
FINGER = Offset(8, 3)  # cells within which a second touch is the same one
CONFIRMED = ("ground", "regrip", "extension", "zero", "gear")


class PilelogApp(Host, inherit_bindings=False):
    CSS_PATH = "app.tcss"
    TITLE = "pilelog"
    ENABLE_COMMAND_PALETTE = False  # it would swallow Space
    ALLOW_SELECT = False
    AUTO_FOCUS = None

    def __init__(
        self,
        chosen: Settings,
        opening: Callable[["PilelogApp"], object] | None = None,
        remote: Remote | None = None,
    ):
        super().__init__()
        self.settings = chosen
        self.cab = None
        self.demo = None
        self.remote = remote
        if remote:
            remote.on_stop = self.stop_rig  # on the page's thread, so a busy screen cannot delay it
        self.subcommands = []
        self.saved: list[Path] = []  # by subcommands
        self.crash: Exception | None = None
        self.touched_s = 0.0
        self.repeats = keys.Repeats()
        self._touched_at = Offset()
        self._opening = opening
        self._said: tuple[Msg, Ink, float] | None = None
        self._rang_s = self._lost_s = -math.inf
        for name in themes.COLOURS:
            self.register_theme(themes.textual_theme(name))
        self.theme = chosen.theme
        use_language(chosen.language)

    def on_mount(self) -> None:
        (self._opening or PilelogApp.show_start)(self)
        self.set_interval(TICK_S, self.tick)

    def show_start(self) -> None:
        try:
            self.leave_job()
        finally:
            self._show(Start())

    def show_site(self, pile: str | None = None) -> None:
        self._show(Site(pile))

    def show_live(self) -> None:
        self._show(Live())

    def show_help(self) -> None:
        if isinstance(screen := self.screen, Frame) and not isinstance(screen, Help):
            self.push_screen(Help(screen))

    def _show(self, screen: Frame) -> None:
        while len(self.screen_stack) > 1:
            self.pop_screen()
        self.push_screen(screen)

    def enter_job(self, cab: Cab, rig_path: Path | None = None) -> None:
        self.cab, cab.rig_path = cab, rig_path
        self.note_recent(rig_path)
        self.show_site()
        resume_sync(self, cab)
        if self.remote:
            self.push_screen(Phone(self.remote))
        offer_interrupted(self)

    def use_rig(self, rig: RigFile | Practice, path: Path | None = None) -> None:
        if self.cab:
            self.cab.connect(rig, self.settings.operator)
            self.cab.rig_path = path
            if path:
                self.note_recent(path)

    def note_recent(self, rig_path: Path | None) -> None:
        if self.cab and not self.demo:
            job, rig = self.cab.job.path.resolve(), rig_path and rig_path.absolute()
            newest = Recent(job=job, name=self.cab.name, rig=rig)
            self.choose(recent=settings.with_recent(self.settings, newest))

    def leave_job(self) -> None:
        """The permit drops, and a pile that has begun stays in the file as interrupted."""
        cab, self.cab, self.demo = self.cab, None, None
        if cab:
            cab.close()

    def leave(self, then: Callable[[], object]) -> None:
        """Do what closes the job, asking first in mid-pile."""
        now = self.cab.snapshot if self.cab else Snapshot()
        if fault := next((a for a in now.alarms if a.code == "storage_fault"), None):
            risk = "" if now.rescued else tr("Leaving now may lose what is waiting for the disk.")
            cause = f"{risk} {fault.detail or ''}".strip()
            ask(self, ALARM["storage_fault"], cause, (msg("Stop the rig and leave"), then))
        elif now.phase == "recording":
            question = msg("Pile {pile} is not finished.", pile=now.pile)
            text = msg("Leaving stops the rig. The log is kept, and the pile can be continued.")
            ask(self, question, text, (msg("Stop the rig and leave"), then))
        else:
            then()

    def choose(self, **changes: Any) -> None:
        self.settings = self.settings.model_copy(update=changes)
        settings.remember(**changes)
        use_language(self.settings.language)
        self.theme = self.settings.theme
        if self.cab and "operator" in changes:
            self.cab.send("operator", self.settings.operator)

    def say(self, text: Msg, ink: Ink = QUIET) -> None:
        """A few seconds in the banner, unless an alarm needs it."""
        self._said = (text, ink, time.monotonic() + SAID_FOR_S)

    @property
    def said(self) -> tuple[Msg, Ink] | None:
        return self._said[:2] if self._said and time.monotonic() < self._said[2] else None

    @property
    def may_type(self) -> bool:
        cab = self.cab  # read once: the keyboard's thread asks too
        return not cab or cab.may_type

    def stop_rig(self, phone: str = "") -> None:
        if cab := self.cab:
            cab.send("stop", phone)

    def acknowledge(self) -> None:
        if self.cab:
            self.cab.send("ack")

    def by_hand(self, run: Callable[[], object]) -> None:
        """Carry out what the operator asked for, and show the result at once."""
        self.touched_s = time.monotonic()
        if self._said and self._said[1] != WARN:
            self._said = None
        self.attempt(run)
        self._redraw()

    def by_touch(self, run: Callable[[], object], at: Offset, repeats: bool) -> None:
        away = at - self._touched_at
        if abs(away.x) > FINGER.x or abs(away.y) > FINGER.y:
            self._touched_at = at
        if self.repeats.allows(self._touched_at, time.monotonic(), repeats):
            self.by_hand(run)

    def attempt(self, run: Callable[[], object]) -> None:
        try:
            run()
        except (Failure, OSError) as error:
            self.push_screen(Reading(msg("That did not work"), [(str(error), BOLD)]))

    def _build_driver(self, *args: Any, **kwargs: Any) -> Driver:
        """Space stops the rig on the thread that reads the keyboard, however busy the screen is."""
        driver = super()._build_driver(*args, **kwargs)
        pass_on = driver.process_message

        def stop_first(message: Message) -> None:
            if isinstance(message, events.Key) and keys.stops(message.key) and not self.may_type:
                self.stop_rig()
            pass_on(message)  # to stop again in its turn, should an R be waiting before it

        driver.process_message = stop_first  # type: ignore[method-assign]
        return driver

    async def on_event(self, event: events.Event) -> None:
        fresh = isinstance(event, events.Key | events.Paste) and not event.is_forwarded
        if not fresh or not self._take(event):
            await super().on_event(event)

    def _take(self, event: events.Event) -> bool:
        """Act on a key here, in the order pressed. False leaves it to a text field."""
        field = self.focused if isinstance(self.focused, Input) else None
        if not isinstance(event, events.Key):
            return not self.may_type
        key, typing = keys.plain(event.key), field is not None and self.may_type
        if field is not None and typing and event.is_printable and event.character:
            # The key that opened a form must not also be typed into it.
            if not self.repeats.blocks(event.key, event.time):
                field.replace(event.character, *field.selection)
        elif field is not None and typing and key == "backspace":
            field.action_delete_left()
        elif known := self._key_for(key, field is not None and event.is_printable):
            if self.repeats.allows(event.key, event.time, known.repeats):
                self.by_hand(known.run)
        else:
            self.repeats.blocks(event.key, event.time)
            return not typing
        return True

    def _key_for(self, key: str, into_field: bool) -> Key | None:
        if keys.stops(key):
            return Key(key, "", self.stop_rig, repeats=True)
        if key == "enter" and self.cab and self.cab.unacknowledged:
            return Key(key, "", self.acknowledge)
        if key in ("ctrl+q", "ctrl+c"):
            return Key(key, "", lambda: self.leave(self.exit))
        if into_field:
            return Key(key, "", lambda: self.say(msg("Stop the rig (Space) before typing."), WARN))
        if key in ("f1", "question_mark"):
            return Key(key, "", self.show_help)
        return self.screen.key_for(key) if isinstance(self.screen, Frame) else None

    def tick(self) -> None:
        if self.cab:
            self._listen(self.cab)
        if self.remote:
            self.remote.show(self.cab.view(self.settings.units) if self.cab else RigView())
        for subcommand in [each for each in self.subcommands if each.poll()]:
            self.subcommands.remove(subcommand)
            self._subcommand_ended(subcommand)
        if self.demo:
            self.attempt(self.demo.step)
        self._redraw()

    def _redraw(self) -> None:
        if self.screen_stack and isinstance(self.screen, Frame):
            self.screen.sync()

    def _listen(self, cab: Cab) -> None:
        before = cab.snapshot
        for notice in cab.poll():
            self._hear(notice)
        now, now_s = cab.snapshot, time.monotonic()
        if {alarm.code for alarm in now.alarms} - {alarm.code for alarm in before.alarms}:
            self._said = None  # a new alarm's advice comes first
        began = now.phase == "recording" and before.phase != "recording"
        if began and not isinstance(self.screen, Live):
            self.show_live()
        if cab.link == "ended" and before.pile:
            self._lost_s = now_s
        blind = cab.link == "silent" or self._lost_s > self.touched_s
        alarming = (cab.unacknowledged or blind) and now_s - self._rang_s >= BELL_EVERY_S
        if alarming or (now.cue == "done" and before.cue != "done"):
            self._rang_s = now_s
            self.bell()

    def _hear(self, notice: Notice | Failure) -> None:
        match notice:
            case Refused():
                self.say(notice.reason, WARN)
            case Failure():
                self.say(notice.problems[0], WARN)
            case Ended() if notice.problems and not isinstance(self.screen, Live):
                lines = [(str(problem), BOLD) for problem in notice.problems]
                self.show_site()
                self.push_screen(Reading(msg("The rig is not connected"), lines))
            case Finished(installation=record) if self.cab and not self.cab.verdict:
                text = msg(
                    "Pile {pile} is closed: {status}.",
                    pile=record.pile,
                    status=STATUS[notice.status],
                )
                self.say(text, GOOD if notice.status == "accepted" else WARN)
            case Finished() | Event(kind="reset" | "back_out"):
                self._said = None  # a refusal must not outlast its cause
            case Event(kind="warning", text=Msg() as text):
                self.say(text, WARN)
            case Event() if notice.kind in CONFIRMED:
                self.say(EVENT[notice.kind])

    def _subcommand_ended(self, subcommand: Subcommand) -> None:
        ink = WARN if subcommand.error else GOOD
        self.saved += [] if subcommand.error else [subcommand.out]
        if (isinstance(self.screen, Site) and not self.focused) or (self.demo and self.may_type):
            self._said = None
            notes = "" if subcommand.error else subcommand.said
            self.push_screen(
                Reading(subcommand.name, [(str(subcommand.outcome), BOLD), (notes, PLAIN)])
            )
        else:  # nothing may cover the gauges, or a form, unasked
            self.say(subcommand.outcome, ink)

    def _handle_exception(self, error: Exception) -> None:
        # Textual would print a traceback; the command line reports the error in its own way.
        self.crash = self.crash or error
        super()._handle_exception(error)
        self._exit_renderables.clear()

    def run_to_end(self) -> None:
        try:
            self.run()
        finally:
            self.leave_job()
        if self.crash:
            raise self.crash
