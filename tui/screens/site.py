"""The job at a glance: progress, the list of piles, and the plan."""

from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.geometry import Region
from textual.widgets import Input

from ...control.progress import NAME, shown
from ...i18n import msg, tr
from ...i18n.units import figure
from ...job.labels import STATUS
from ...job.records import Status
from ...store.jobfile import PileSummary
from ..frames.dialogs import Menu
from ..frames.frame import Frame
from ..keys import Key
from ..setup.edit_job import add_pile, edit_job
from ..setup.opening import choose_rig
from ..themes import BAD, FAINT, GOOD, PLAIN, Ink
from ..widgets.bars import Banner
from ..widgets.canvas import Canvas
from ..widgets.lists import Rows
from ..widgets.picture import Picture
from ..widgets.plan import Plan, paint_plan, paint_progress
from ..widgets.status import INK, NO_BREAK, SHAPE
from . import amending, piles
from .documents import show_documents
from .options import common_keys
from .review import Review
from .syncing import sync_key
from .today import show_today

PLAN_PILES = 400
ZOOMS_M = (100.0, 25.0, 6.0)  # half the width in view


class Site(Frame):
    def __init__(self, pile: str | None = None) -> None:
        """The cursor starts on `pile`, or else on the one to screw."""
        super().__init__()
        self.search = Input(select_on_focus=False, max_length=100)
        self.steered = self.rows = Rows(
            self._fetch, self._draw_row, count=self.cab.progress.counts.total()
        )
        self._status: Status | None = None
        self._zoom_m: float | None = None
        self._listed: tuple[int, str, Status | None] = (self.cab.changes, "", None)
        self._extent = self.cab.job.extent()
        self._planned: tuple[object, list[PileSummary]] = (None, [])
        self._followed = self._wanted()
        if pile := pile or self._followed:
            self._point_at(pile)

    def body(self) -> ComposeResult:
        yield Picture(paint_progress, lambda: self.cab.progress, "progress")
        with Horizontal():
            with Vertical(id="piles"):
                with Horizontal(id="search-row"):
                    yield Picture(
                        lambda c, text: c.text(1, 0, text, FAINT),
                        lambda: tr("Search"),
                        "search-label",
                    )
                    yield self.search
                yield self.rows
            yield Picture(paint_plan, self._plan, "plan")

    def sync(self) -> None:
        self._catch_up()
        super().sync()

    def _catch_up(self) -> None:
        listed = (self.cab.changes, self.search.value, self._status)
        if listed != self._listed:
            self.rows.reload(None if listed[1:] == self._listed[1:] else 0)
            self._listed, self._extent = listed, self.cab.job.extent()
            if self.rows.current is None:
                self.rows.reload(0)
        wanted, current = self._wanted(), self.rows.current
        if wanted != self._followed:
            # The cursor follows the offer, unless the operator has moved it.
            if wanted and current and current.pile == self._followed and listed[1:] == ("", None):
                self._point_at(wanted)
            self._followed = wanted

    def _wanted(self) -> str | None:
        cab = self.cab
        return cab.snapshot.pile or (cab.offered.row.pile if cab.offered else None)

    def heading(self) -> Banner:
        cab, pile = self.cab, self.rows.current
        if cab.link == "ended":
            return Banner(tr("THE RECORDER HAS ENDED"), tr("C chooses the rig again."), BAD)
        if not cab.connected:
            return Banner(tr("No rig is connected"), tr("C chooses the rig."))
        if warning := piles.lever_warning(cab):
            return warning
        offer = (
            tr("Next: {pile}", pile=cab.offered.row.pile)
            if cab.offered
            else piles.still_interrupted(cab) or tr("No pile is left to screw.")
        )
        if cab.snapshot.pile:
            offer = tr("Selected: {pile}", pile=cab.snapshot.pile)
        if not pile or pile.pile == cab.snapshot.pile:
            return Banner(offer)
        return Banner(offer, tr("N starts pile {pile}.", pile=pile.pile))

    def about(self) -> str:
        shapes = "  ".join(f"{SHAPE[status]}{NO_BREAK}{NAME[status]}" for status in NAME)
        text = tr("Choose a pile with ↑ ↓ or on the plan. Its review takes all later entries.")
        return f"{text}\n{shapes}"

    def buttons(self) -> list[Key]:
        app, pile = self.app, self.rows.current
        if self.focused is self.search:
            return [
                Key("enter", tr("Choose"), partial(self.set_focus, None)),
                Key("escape", tr("Clear"), self._clear),
            ]
        return [
            Key("n", tr("Start"), self._start, pile is not None, GOOD),
            Key("enter", tr("Review"), self._review, pile is not None),
            Key("s", tr("Search"), self._search),
            Key("l", tr("Gauges"), app.show_live, self.cab.rig is not None),
            Key("t", tr("Today"), partial(show_today, app)),
            Key("d", tr("Papers"), partial(show_documents, app)),
            Key("m", tr("Menu"), lambda: app.push_screen(Menu(msg("Menu"), self._menu))),
        ]

    def shortcuts(self) -> list[Key]:
        back = self.app.show_live if self.cab.snapshot.pile else self._clear
        return [Key("escape", "", back), *self._menu()]

    def key_for(self, key: str) -> Key | None:
        self._catch_up()  # keys may come faster than the screen is drawn
        return super().key_for(key)

    def _menu(self) -> list[Key]:
        app, current = self.app, self.rows.current
        pile = current.pile if current else None
        coming = current.pile if current and current.status == "planned" else ""
        drilled = tr("{pile} was pre-drilled", pile=coming)
        return [
            Key("a", tr("Add a pile"), partial(add_pile, app, pile, self._point_at)),
            Key("e", tr("Edit the job"), partial(edit_job, app, pile), not app.demo),
            *([Key("h", drilled, partial(amending.predrill, app, coming))] if coming else []),
            Key("v", tr("Show piles of one status"), self._filter),
            Key("z", tr("Zoom the plan"), self._zoom, self._extent is not None, repeats=True),
            Key("c", tr("Choose, edit or set up the rig"), partial(choose_rig, app), not app.demo),
            sync_key(app, self.cab),
            Key("x", tr("Close this job"), partial(app.leave, app.show_start)),
            *common_keys(app),
        ]

    def on_descendant_focus(self, _event: events.DescendantFocus) -> None:
        self.cab.disarm()

    def _search(self) -> None:
        self.cab.disarm()
        self.set_focus(self.search)
        self.search.select_all()

    def _clear(self) -> None:
        self.search.value, self._status = "", None
        self.set_focus(None)

    def _start(self) -> None:
        if not self.cab.connected:
            choose_rig(self.app)
        elif pile := self.rows.current:
            piles.select(self.app, pile.pile)

    def _review(self) -> None:
        if pile := self.rows.current:
            self.app.push_screen(Review(pile.pile))

    def _filter(self) -> None:
        def show(status: Status | None) -> None:
            self._status = status

        choices = [Key("0", tr("All piles"), partial(show, None))]
        for status, count in self.cab.job.counts().items():
            label = f"{SHAPE[status]} {STATUS[status]}: {count}"
            choices.append(Key("", label, partial(show, status), count > 0))
        self.app.push_screen(Menu(msg("Show piles of one status"), lambda: choices))

    def _zoom(self) -> None:
        west_m, south_m, east_m, north_m = self._extent or (0, 0, 0, 0)
        shown_m = self._zoom_m or max(east_m - west_m, north_m - south_m) / 2
        self._zoom_m = next((zoom_m for zoom_m in ZOOMS_M if zoom_m < shown_m), None)

    def _point_at(self, pile: str) -> None:
        self.search.value, self._status = "", None
        self._listed = (self.cab.changes, "", None)
        self._extent = self.cab.job.extent()
        self.rows.reload(self.cab.job.position(pile))

    def _fetch(self, first: int, count: int) -> list[PileSummary]:
        return self.cab.job.piles(self.search.value.strip(), self._status, first, count)

    def _draw_row(
        self, canvas: Canvas, region: Region, pile: PileSummary, chosen: Ink | None
    ) -> None:
        seen = "working" if pile.pile == self.cab.snapshot.pile else shown(pile)
        y, ink, wide = (
            region.y + (region.height - 1) // 2,
            chosen or INK[seen],
            region.width > 50,
        )
        figures = [figure(pile.depth_m, "m", canvas.units).rjust(5)] if pile.finished_at else []
        if figures and wide:
            figures = [
                canvas.amount(pile.depth_m, "m"),
                canvas.amount(pile.final_torque_nm, "nm").rjust(9),
            ]
        status = tr("conceded") if seen == "accepted-by-concession" else str(NAME[seen])
        named = 18 if wide else 15
        canvas.text(1, y, f"{SHAPE[seen]} {pile.pile}", ink, named)
        canvas.text(named + 2, y, status, ink)
        canvas.right(y, " ".join(figures), chosen or PLAIN, region.width - 1)

    def _plan(self) -> Plan:
        chosen, window = self.rows.current, None
        if (
            (half_m := self._zoom_m)
            and chosen
            and chosen.x_m is not None
            and chosen.y_m is not None
        ):
            window = (
                chosen.x_m - half_m,
                chosen.y_m - half_m,
                chosen.x_m + half_m,
                chosen.y_m + half_m,
            )
        if self._planned[0] != (key := (window, self.cab.changes)):
            self._planned = (key, self.cab.job.plan(window, PLAN_PILES))
        now, extent = self.cab.snapshot, window or self._extent
        return Plan(self._planned[1], extent, chosen, now.position_m, now.pile, self._point_at)
