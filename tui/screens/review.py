"""One pile's record: its curve, checks, alarms and later entries."""

from functools import partial

from textual.app import ComposeResult
from textual.containers import Horizontal

from ...i18n import msg, tr
from ..cab import curve_of, neighbour_curves
from ..frames.dialogs import Menu, ask
from ..frames.frame import Frame
from ..keys import Key
from ..themes import BAD, GOOD, QUIET, WARN
from ..widgets.bars import Banner
from ..widgets.curve import Chart, paint_curve
from ..widgets.lists import Page
from ..widgets.picture import Picture
from . import amending, piles, summary
from .documents import report
from .replay import Replay

INKS = {"accepted": GOOD, "accepted-by-concession": GOOD, "referred": WARN, "rejected": BAD}


class Review(Frame):
    def __init__(self, pile: str) -> None:
        super().__init__()
        self.pile = pile
        self._read()
        self.steered = self._page = Page(lambda: self.lines, "verdict")

    def _read(self) -> None:
        job, self._changes = self.cab.job, self.cab.changes
        self.standing = job.standing(self.pile)
        latest = self._record = None if self.standing.removed else self.standing.latest
        spec = job.spec(self.pile, latest.revision if latest else None)
        self.lines = summary.review(self.standing, spec, self.app.settings.units)
        self._chart = Chart(
            curve_of(latest) if latest else (),
            neighbour_curves(job, spec),
            spec.borehole,
            latest.torque_limit_nm if latest else None,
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
        return Banner(summary.title(self.standing), ink=INKS.get(self.standing.status, QUIET))

    def buttons(self) -> list[Key]:
        app, record = self.app, self._record
        logged = bool(record and record.measured.samples)
        return [
            Key("n", tr("Start"), partial(piles.select, app, self.pile), self.cab.connected),
            Key("p", tr("Replay"), self._replay, logged and self.cab.snapshot.phase != "recording"),
            Key("a", tr("Add note"), partial(amending.note, app, self.pile)),
            Key("m", tr("Menu"), lambda: app.push_screen(Menu(msg("Menu"), self.shortcuts))),
            *super().buttons(),
        ]

    def shortcuts(self) -> list[Key]:
        app, pile, status = self.app, self.pile, self.standing.status
        installed, short = (
            status not in ("planned", "interrupted"),
            status in ("referred", "rejected"),
        )
        idle = self.cab.snapshot.pile != pile or self.cab.snapshot.phase != "recording"
        return [
            Key("t", tr("Taped depth"), partial(amending.tape, app, pile), installed),
            Key("e", tr("Add an extension"), partial(amending.extend, app, pile), installed),
            Key("c", tr("Engineer's concession"), partial(amending.concede, app, pile), short),
            Key("x", tr("The pile was taken out"), partial(amending.remove, app, pile), installed),
            Key(
                "h",
                tr("Enter a pile screwed by hand"),
                partial(amending.by_hand, app, pile),
                status == "planned" and idle,
            ),
            Key(
                "j",
                tr("Close it, and judge it as it is"),
                self._judge,
                status == "interrupted" and idle,
            ),
            Key("d", tr("This pile's record, PDF"), partial(report, app, pile), installed),
        ]

    def _judge(self) -> None:
        question = msg("Pile {pile} was interrupted.", pile=self.pile)
        close = partial(piles.judge_interrupted, self.app, self.pile)
        ask(self.app, question, "", (msg("Close it, and judge it as it is"), close))

    def _replay(self) -> None:
        if self._record:
            self.cab.disarm()  # a replay must never be taken for the rig
            self.app.push_screen(Replay(self._record, self._chart))
