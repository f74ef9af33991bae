"""What all screens share, so that an alarm shows and a stop works on every one of them."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import Screen

from ...control.cue import advice
from ...control.recording.messages import Snapshot
from ...i18n import tr
from ...i18n.units import quantity
from ...job.labels import ALARM
from ..cab import Cab
from ..host import Host
from ..keys import Key
from ..themes import BAD, GOOD, PLAIN, QUIET, WARN, Ink
from ..widgets.bars import Banner, Top, paint_banner, paint_keys, paint_top
from ..widgets.gauges import paint_strip
from ..widgets.lists import Scrolling
from ..widgets.picture import Picture

FLASH_S = 0.5


class Frame(Screen[None], inherit_bindings=False):
    app: Host
    VERTICAL_BREAKPOINTS = [(0, "-short"), (32, "-tall"), (48, "-very-tall")]  # noqa: RUF012
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012
    steered: Scrolling[Any] | None = None  # what the arrow keys move
    has_gauges = False
    named_by_heading = False  # so the top line takes the heading while the banner cannot

    def __init__(self) -> None:
        super().__init__()
        self._pictures: list[Picture[Any]] = []
        self._strip = Picture(paint_strip, self._now, "strip")

    def compose(self) -> ComposeResult:
        yield Picture(paint_top, self._top, "top")
        yield Picture(paint_banner, lambda: self._notice() or self.heading(), "banner")
        self._strip.display = self._covers_gauges
        yield self._strip
        with Vertical(id="body"):
            yield from self.body()
        yield Picture(paint_keys, self._all_buttons, "keys")

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def heading(self) -> Banner:
        """What the banner says when there is no alarm."""
        raise NotImplementedError

    def about(self) -> str:
        """What the screen is for, as its help says."""
        return ""

    def buttons(self) -> list[Key]:
        return [Key("escape", tr("Back"), self.close, repeats=True)]

    def shortcuts(self) -> list[Key]:
        """Keys that work without a button of their own."""
        return []

    @property
    def cab(self) -> Cab:
        assert self.app.cab
        return self.app.cab

    def close(self) -> None:
        if self.app.screen is self:
            self.app.pop_screen()

    def key_for(self, key: str) -> Key | None:
        for known in (*self.buttons(), *self.shortcuts()):
            if known.key == key and known.enabled:
                return known
        if self.steered is not None and (by := self.steered.step_for(key)):
            return Key(key, "", partial(self.steered.move, by), repeats=True)
        return None

    def on_mount(self) -> None:
        self._pictures = list(self.query(Picture))

    def on_screen_resume(self) -> None:
        if self.app.screen is self:
            self.sync()

    def sync(self) -> None:
        self._strip.display = self._covers_gauges
        for picture in self._pictures:
            picture.sync()

    def _now(self) -> Snapshot:
        return self.app.cab.snapshot if self.app.cab else Snapshot()

    @property
    def _covers_gauges(self) -> bool:
        return self._now().phase == "recording" and not self.has_gauges

    def _all_buttons(self) -> list[Key]:
        if not self.app.cab or not self.app.cab.rig:
            return self.buttons()
        return [Key("space", tr("STOP"), self.app.stop_rig, ink=BAD, repeats=True), *self.buttons()]

    def _top(self) -> Top:
        app, cab = self.app, self.app.cab
        help = Key("f1", tr("Help"), app.show_help)
        notes = [tr("saving…")] if app.subcommands else []
        if not cab:
            return Top(help, notes=tuple(notes))
        now = cab.snapshot
        if now.phase == "armed":  # its name has taken the gauges' place
            notes.insert(0, quantity(now.torque_nm, "nm", app.settings.units))
        notes += [cab.syncer.note] if cab.syncer else []
        title = " · ".join(filter(None, (now.pile, cab.name, app.settings.operator)))
        if self.named_by_heading and self._notice():
            title = self.heading().head
        simulated = now.simulated or bool(cab.rig and cab.rig.rig.simulated)
        return Top(help, title, simulated, _rig_state(cab), tuple(notes))

    def _notice(self) -> Banner | None:
        cab, said = self.app.cab, self.app.said
        alarm = self._alarm(cab) if cab else None
        if alarm and cab and said and cab.link == "live":  # an answer cannot wait for the alarm
            return replace(alarm, text=str(said[0]))
        if alarm:
            return alarm
        if said and not (cab and cab.link == "ended"):
            return Banner(str(said[0]), ink=said[1])
        return None

    def _alarm(self, cab: Cab) -> Banner | None:
        now = cab.snapshot
        if cab.link == "silent":
            text = tr("Stop the rig by hand: nothing on this screen is live.")
            return Banner(tr("THE RECORDER DOES NOT ANSWER"), text, _flashing(BAD))
        if not now.alarms:
            return None
        first = now.alarms[0]
        head = str(ALARM[first.code]).upper()
        if len(now.alarms) > 1:
            head += f" (+{len(now.alarms) - 1})"
        ink = BAD if first.stops else WARN
        if cab.unacknowledged:
            head, ink = f"{head}   —   {tr('Enter acknowledges')}", _flashing(ink)
        return Banner(f"▲ {head} ▲", str(advice(first.code, now)), ink, self.app.acknowledge)


def _flashing(ink: Ink) -> Ink:
    if int(time.monotonic() / FLASH_S) % 2:
        return ink
    return WARN if ink is BAD else Ink("warn-fill", "black", True)


def _rig_state(cab: Cab) -> tuple[str, Ink]:
    if cab.link != "live":
        return {
            "none": (tr("no rig"), PLAIN),
            "starting": (tr("connecting"), QUIET),
            "silent": (tr("NOT GUARDED"), BAD),
            "ended": (tr("NOT GUARDED"), BAD),
        }[cab.link]
    now = cab.snapshot
    if now.permit:
        return tr("RIG MAY RUN"), GOOD
    # Only a relay that answers can be said to hold the rig.
    if any(alarm.code == "relay_fault" for alarm in now.alarms):
        return tr("NOT GUARDED"), BAD
    if not (cab.rig and cab.rig.stop):
        return (tr("STOP BY HAND"), BAD) if now.stopped else (tr("no relay"), QUIET)
    return (tr("STOPPED"), BAD) if now.stopped else (tr("rig held"), QUIET)
