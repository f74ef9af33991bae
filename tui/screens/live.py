"""The screen that the operator watches while a pile goes in, and its verdict afterwards."""

import math
from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal

from ...control.cue import Cue, advice, missing, rig_cue, unguarded_cue, verdict_cue
from ...control.guarding.alarms import HALTS
from ...control.progress import shown
from ...control.recording.messages import Action
from ...i18n import msg, tr
from ...i18n.units import convert, quantity
from ...job.labels import ALARM
from ..frames.dialogs import Menu, Reading, ask
from ..frames.fields import Field
from ..frames.form import Form
from ..frames.frame import Frame
from ..keys import Key
from ..themes import BAD, BOLD, FAINT, GOOD, INFO, PLAIN, QUIET, WARN, Ink
from ..widgets.bars import Banner
from ..widgets.canvas import Line
from ..widgets.cue import TONES, paint_cue
from ..widgets.curve import Chart, paint_curve
from ..widgets.gauges import Gauges, paint_gauges
from ..widgets.lists import Page
from ..widgets.picture import Picture
from ..widgets.status import INK
from . import amending, piles, summary
from .options import common_keys
from .review import Review

EXTENSIONS = {"si": (0.5, 1, 1.5, 2, 3), "us": (3, 5, 7, 10)}  # metres; feet
CAUTION = Ink("warn", bold=True)
# What is special to this pile must stand out from what is said of the rig all day.
PRESSING = ("recorded_before", "cannot_pass", "needs_extension", "likely_refusal", "likely_short")


class Live(Frame):
    has_gauges = True

    def __init__(self) -> None:
        super().__init__()
        self._gauges = Picture(paint_gauges, self._gauge_state, "gauges")
        self._curve = Picture(paint_curve, self._chart, "curve")
        self._verdict = Page(self._verdict_lines, "verdict")
        self._briefing = Page(self._briefing_lines, "briefing")

    def body(self) -> ComposeResult:
        self._arrange()
        yield Picture(paint_cue, self.cue, "cue")
        yield Horizontal(self._gauges, self._verdict, self._curve, self._briefing)

    def sync(self) -> None:
        self._arrange()
        super().sync()

    def _arrange(self) -> None:
        cab, now = self.cab, self.cab.snapshot
        judged, armed = cab.verdict is not None and not now.backing_out, now.phase == "armed"
        self.set_class(armed, "-armed")  # no figure may outshine the name
        self._gauges.display, self._verdict.display = not (judged or armed), judged
        self._curve.display = now.phase == "recording"
        self._briefing.display = now.phase != "recording"
        self.steered = self._verdict if judged and not armed else self._briefing

    def about(self) -> str:
        return tr(
            "Do what the big word says. Before a pile it is the pile's name: check it, and turn. "
            "At DONE release the lever, then press F. On the curve the red line is the limit, the "
            "blue ones are the aims, dots are the neighbours, and the blue band is the torque to "
            "expect."
        )

    def heading(self) -> Banner:
        cab, now = self.cab, self.cab.snapshot
        if cab.link == "ended":
            text = tr("Stop the rig by hand. The log is kept. C connects again.")
            return Banner(tr("THE RECORDER HAS ENDED"), text, BAD)
        if now.stopped and not now.backing_out:
            text = tr("Release the lever. R lets the rig run again; B lets it back out.")
            if now.phase != "recording":
                text = tr("Release the lever. R lets the rig run again.")
            return Banner(tr("The rig is stopped"), str(now.cannot_reset or text), QUIET)
        if warning := piles.lever_warning(cab):
            return warning
        if cab.verdict and now.pile:
            caption = str(self.app.demo.caption) if self.app.demo else ""
            return Banner(summary.title(cab.verdict), caption, TONES[verdict_cue(cab.verdict).tone])
        if self.app.demo:
            return Banner(str(self.app.demo.caption), ink=QUIET)
        if now.pile and cab.spec:
            return Banner(tr("Pile {pile}", pile=now.pile), summary.size(cab.spec))
        return Banner(tr("No pile is selected"), tr("N takes the next pile; P shows them all."))

    def cue(self) -> Cue:
        cab, now = self.cab, self.cab.snapshot
        if cab.link in ("silent", "ended"):
            return unguarded_cue()
        if not (cab.verdict or cab.unsaved) or now.phase == "armed" or now.backing_out:
            return rig_cue(now, self.app.settings.units)
        if cab.arming:
            then = tr("Lift the head off the pile.")
        elif cab.offered and now.stopped:
            then = tr("Release the lever. Press R, then N for {pile}.", pile=cab.offered.row.pile)
        elif cab.offered and cab.lever_held:
            then = tr("Release the lever, then press N for {pile}.", pile=cab.offered.row.pile)
        elif cab.offered:
            then = tr("Press N for {pile}.", pile=cab.offered.row.pile)
        else:
            then = piles.still_interrupted(cab) or tr("That was the last pile.")
        if not cab.verdict:
            title = tr("{pile}: no verdict yet", pile=cab.unsaved)
            return Cue(tr("NOT SAVED"), f"{title}. {then}", "caution")
        return verdict_cue(cab.verdict, f"{summary.title(cab.verdict)}. {then}")

    def buttons(self) -> list[Key]:
        cab, now = self.cab, self.cab.snapshot
        recording, live = now.phase == "recording", cab.link == "live"
        # Each stays in its place, so that a second touch cannot land on another.
        if cab.link == "ended" and cab.rig:
            step = Key("c", tr("Connect"), self._reconnect, ink=INFO)
        elif recording:
            step = Key("g", tr("Re-grip"), self._sends("regrip"))
        else:
            step = Key(
                "n", tr("Next"), self._next, bool(cab.offered and live and not cab.taken), GOOD
            )
        free = now.stopped and not cab.unacknowledged
        return [
            Key("enter", tr("Got it"), self.app.acknowledge, cab.unacknowledged, WARN),
            Key("f", tr("Finish"), self._finish, recording, INFO if now.cue == "done" else None),
            Key("r", tr("Reset"), self._sends("reset"), now.stopped, INFO if free else None),
            Key("b", tr("Back out"), self._sends("back_out"), now.stopped and recording),
            step,
            Key("p", tr("Piles"), self.app.show_site),
            Key("m", tr("Menu"), lambda: self.app.push_screen(Menu(msg("Menu"), self._menu))),
        ]

    def shortcuts(self) -> list[Key]:
        return [Key("escape", "", self.app.show_site), self._tape_key(), *common_keys(self.app)]

    def _tape_key(self) -> Key:
        last = self.cab.verdict.row.pile if self.cab.verdict else ""
        return Key("d", tr("Taped depth"), partial(amending.tape, self.app, last), bool(last))

    def _menu(self) -> list[Key]:
        """What changes the record takes two keys, so that a glove cannot do it by chance."""
        cab, now = self.cab, self.cab.snapshot
        selected, last = now.pile is not None, cab.verdict and cab.verdict.row.pile
        offered = cab.offered.row.pile if cab.offered else None
        coming = (now.pile or offered or "") if now.phase != "recording" else ""
        other = now.phase == "armed" and offered not in (None, now.pile)
        keys = [
            Key("n", tr("Take {pile} instead", pile=offered), self._next, other),
            Key(
                "h",
                tr("{pile} was pre-drilled", pile=coming),
                partial(amending.predrill, self.app, coming),
                bool(coming),
            ),
            Key("e", tr("Add an extension"), self._extension, now.phase == "recording"),
            Key("z", tr("The tip is at the ground now"), self._sends("ground"), selected),
            Key("t", tr("Zero the torque"), self._sends("zero"), cab.connected),
            Key("g", tr("Change gear"), self._gear, bool(cab.rig and cab.rig.gears)),
            Key("s", tr("Start logging now"), self._sends("start"), now.phase == "armed"),
            Key("a", tr("Put this pile aside"), self._sends("release"), selected),
            Key("w", tr("Alarms and warnings in full"), self._warnings),
            Key("v", tr("Review the last pile"), partial(self._review, last or ""), bool(last)),
            Key(
                "l",
                tr("The last log has the wrong name"),
                partial(amending.reassign, self.app, last or ""),
                bool(last),
            ),
            self._tape_key(),
            *common_keys(self.app),
        ]
        return [key for key in keys if key.enabled]

    def _sends(self, action: Action, text: str = "", value: float = 0) -> "partial[None]":
        return partial(self.cab.send, action, text, value)

    def _next(self) -> None:
        if self.cab.offered:
            piles.select(self.app, self.cab.offered.row.pile)

    def _finish(self) -> None:
        now = self.cab.snapshot
        # A finished pile cannot be continued, and F lies just under R.
        reached = now.torque_nm is not None and not (now.missing_depth_m or now.missing_torque_nm)
        if reached or any(alarm.code in (*HALTS, "over_torque") for alarm in now.alarms):
            self.cab.send("finish")
            return
        question = msg("Pile {pile} is not done yet.", pile=now.pile)
        ask(self.app, question, self._missing, (msg("Finish it as it is"), self._sends("finish")))

    def _missing(self) -> str:
        units = self.app.settings.units
        return missing(self.cab.snapshot, units) or tr("There is no torque reading.")

    def _reconnect(self) -> None:
        if self.cab.rig:
            self.app.use_rig(self.cab.practice or self.cab.rig, self.cab.rig_path)
            piles.offer_interrupted(self.app)

    def _review(self, pile: str) -> None:
        self.app.push_screen(Review(pile))

    def _extension(self) -> None:
        units, title = self.app.settings.units, msg("Add an extension")
        lengths_m = [length / convert(1, "m", units) for length in EXTENSIONS[units]]
        typed = [Field("length_m", msg("Length added"), "number", unit="m")]
        form = partial(Form, title, typed, lambda v: self.cab.send("extension", "", v["length_m"]))
        choices = [
            *(Key("", quantity(m, "m", units), self._sends("extension", "", m)) for m in lengths_m),
            Key("", tr("Another length"), lambda: self.app.push_screen(form())),
        ]
        self.app.push_screen(Menu(title, lambda: choices))

    def _gear(self) -> None:
        gears = self.cab.rig.gears if self.cab.rig else ()
        choices = [Key("", gear, self._sends("gear", gear)) for gear in gears]
        self.app.push_screen(Menu(msg("Change gear"), lambda: choices))

    def _warnings(self) -> None:
        lines: list[Line] = []
        now = self.cab.snapshot
        for alarm in now.alarms:
            head = f"▲ {ALARM[alarm.code]}. {advice(alarm.code, now)}"
            lines.append((head, Ink("bad", bold=True)))
            lines += [(f"› {alarm.detail}", PLAIN)] if alarm.detail else []
        lines += self._cautions() or ([] if lines else [(tr("There are none."), PLAIN)])
        if self.cab.snapshot.pile and (band := self.cab.backdrop.band):
            lines.append((f"▒ {band.basis}", FAINT))
        self.app.push_screen(Reading(msg("Alarms and warnings in full"), lines))

    def _cautions(self) -> list[Line]:
        if not self.cab.snapshot.pile:
            return [(f"! {text}", CAUTION) for text in self.cab.problems]
        lines = ((f"! {t}", WARN if code in PRESSING else CAUTION) for code, t in self.cab.warnings)
        return sorted(lines, key=lambda line: line[1] != WARN)

    def _gauge_state(self) -> Gauges:
        cab = self.cab
        return Gauges(cab.snapshot, cab.spec.row if cab.spec and cab.snapshot.pile else None)

    def _chart(self) -> Chart:
        cab = self.cab
        return Chart.of(cab.snapshot, cab.backdrop)

    def _verdict_lines(self) -> list[Line]:
        if not (done := self.cab.verdict):
            return []
        lines = summary.verdict(done, self.app.settings.units)
        if done.measured.depth_source == "inferred":
            lines.insert(0, (tr("Press D to type the taped depth."), Ink("info", bold=True)))
        # Beside the next pile's name, these figures must say whose they are.
        return [(summary.title(done), INK[shown(done)]), *lines] if self.cab.taken else lines

    def _briefing_lines(self) -> list[Line]:
        """The pile that comes next, and what to know before starting it."""
        cab, now, units = self.cab, self.cab.snapshot, self.app.settings.units
        spec = cab.spec if now.pile else cab.offered
        lines: list[Line] = [(f"▲ {a.detail}", Ink("bad")) for a in now.alarms if a.detail]
        if now.torque_nm is None and cab.last_warning:
            lines.append((f"! {cab.last_warning}", CAUTION))
        if not spec:
            left = piles.still_interrupted(cab) or tr("No pile is left to screw.")
            return [*lines, *self._cautions(), (left, FAINT)]
        row = spec.row
        head = (
            tr("Selected: {pile}", pile=row.pile) if now.pile else tr("Next: {pile}", pile=row.pile)
        )
        lines += [(head, BOLD), (summary.size(spec), PLAIN)]
        if now.position_m and row.x_m is not None and row.y_m is not None:
            away = quantity(math.dist(now.position_m, (row.x_m, row.y_m)), "m", units)
            lines.append((tr("{distance} from the rig", distance=away), PLAIN))
            if cab.offered and cab.offered.row.pile != row.pile:
                nearest = tr("{pile} is nearer: M, then N takes it.", pile=cab.offered.row.pile)
                lines.append((f"! {nearest}", CAUTION))
        if not now.pile and (row.depth_m or 0) > spec.pile.length_m:  # the recorder warns later
            lines.append(("! " + tr("It will need an extension."), WARN))
        return [*lines, *summary.aims(spec, now, units), *self._cautions()]
