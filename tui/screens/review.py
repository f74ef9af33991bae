"""One pile's record: its curve, checks, alarms and later entries."""

from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal

from ...calc.steel.torsion import torque_limit_nm
from ...control.cue import verdict_cue
from ...i18n import msg, tr
from ..backdrop import Backdrop, curve_of
from ..frames.dialogs import Menu, ask
from ..frames.frame import Frame
from ..keys import Key
from ..themes import QUIET
from ..widgets.bars import Banner
from ..widgets.cue import TONES
from ..widgets.curve import Chart, paint_curve
from ..widgets.lists import Page
from ..widgets.picture import Picture
from . import amending, piles, summary
from .documents import report
from .replay import Replay


class Review(Frame):
    named_by_heading = True

    def __init__(self, pile: str) -> None:
        super().__init__()
        self.pile = pile
        self._read()
        self.steered = self._page = Page(lambda: self.lines, "verdict")

    def _read(self) -> None:
        job, self._changes = self.cab.job, self.cab.changes
        self.standing = job.standing(self.pile)
        latest = self._record = None if self.standing.removed else self.standing.latest
        spec = job.judged_spec(self.standing) if latest else job.spec(self.pile)
        self.lines = summary.review(self.standing, spec, self.app.settings.units)
        self._chart = Chart(
            curve_of(latest) if latest else (),
            Backdrop.of(job, spec),
            self.standing.torque_limit_nm if latest else torque_limit_nm(spec.pile),
            spec.row.depth_m,
            spec.min_torque_nm,
        )

    def body(self) -> ComposeResult:
        yield Horizontal(self._page, Picture(paint_curve, lambda: self._chart, "curve"))

    def sync(self) -> None:
        if self._changes != self.cab.changes:
            self.app.attempt(self._read)
        super().sync()

    def heading(self) -> Banner:
        ink = TONES[verdict_cue(self.standing).tone] if self.standing.current else QUIET
        return Banner(summary.title(self.standing), ink=ink)

    def about(self) -> str:
        return tr("One pile as it stands today. Nothing is ever erased: a correction is added.")

    def buttons(self) -> list[Key]:
        app, record = self.app, self._record
        logged = bool(record and record.measured.samples)
        return [
            Key(
                "n",
                tr("Start"),
                partial(piles.select, app, self.pile),
                self.cab.connected and not self.standing.elsewhere,
            ),
            Key("p", tr("Replay"), self._replay, logged and self.cab.snapshot.phase != "recording"),
            Key("a", tr("Add note"), partial(amending.note, app, self.pile)),
            Key("m", tr("Menu"), self._menu),
            *super().buttons(),
        ]

    def _menu(self) -> None:
        keys = [key for key in self.shortcuts() if key.enabled]
        self.app.push_screen(Menu(summary.title(self.standing), lambda: keys))

    def shortcuts(self) -> list[Key]:
        app, pile, now = self.app, self.pile, self.cab.snapshot
        idle = now.pile != pile or now.phase != "recording"
        interrupted = self.standing.status == "interrupted" and idle and not self.standing.elsewhere
        done = self.standing.current is not None
        return [
            *(amending.keys_for(app, self.standing) if idle else ()),
            Key("j", tr("Close it, and judge it as it is"), self._judge, interrupted),
            Key("d", tr("This pile's record, PDF"), partial(report, app, pile), done),
        ]

    def _judge(self) -> None:
        question = msg("Pile {pile} was interrupted.", pile=self.pile)
        close = partial(piles.judge_interrupted, self.app, self.pile)
        void = msg("No pile stands there: set this log aside"), partial(close, void=True)
        ask(self.app, question, "", (msg("Close it, and judge it as it is"), close), void)

    def _replay(self) -> None:
        if self._record:
            self.cab.disarm()  # a replay must never be taken for the rig
            self.app.push_screen(Replay(self._record, self._chart.behind))
