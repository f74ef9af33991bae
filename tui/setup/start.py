"""The first screen: recent jobs, another job, a new one, or the demo."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.geometry import Region

from ... import __version__
from ...i18n import msg, tr
from ..demo import open_demo
from ..frames.dialogs import browse, draw_choice, numbered
from ..frames.frame import Frame
from ..keys import Key
from ..screens.options import common_keys, language_key, operator_key
from ..settings import Recent, documents
from ..themes import Ink
from ..widgets import big
from ..widgets.bars import Banner
from ..widgets.canvas import Canvas
from ..widgets.lists import Rows
from ..widgets.picture import Picture
from .new_job import new_job
from .opening import open_job, seek_job


class Start(Frame):
    def __init__(self) -> None:
        super().__init__()
        self._lost = {recent for recent in self.app.settings.recent if not _there(recent.job)}
        self.steered = self._rows = Rows(
            lambda first, count: self._choices()[first : first + count],
            draw_choice,
            lambda choice: choice.run(),
            len(self._choices()),
        )
        self._listed = self.app.settings

    def body(self) -> ComposeResult:
        yield Picture(_paint_logo, lambda: "PILELOG", "logo")
        yield self._rows

    def sync(self) -> None:
        if self._listed != self.app.settings:
            self._listed = self.app.settings
            self._rows.reload()
        super().sync()

    def heading(self) -> Banner:
        return Banner(tr("Guard, log and accept screw piles"), __version__)

    def about(self) -> str:
        return tr("Open a job or make one. To see how a shift goes first, watch the demo.")

    def buttons(self) -> list[Key]:
        choose = Key("enter", tr("Choose"), lambda: self._choices()[self._rows.cursor].run())
        *_, settings, leave = common_keys(self.app)
        return [choose, language_key(self.app), replace(settings, label=tr("Settings")), leave]

    def shortcuts(self) -> list[Key]:
        return self._choices()

    def _choices(self) -> list[Key]:
        app = self.app
        here = [recent for recent in app.settings.recent if recent not in self._lost]
        lost = [recent for recent in app.settings.recent if recent in self._lost]
        folder = here[0].job.parent if here else documents()
        find = partial(browse, app, msg("Open a job file"), folder, ".db", partial(open_job, app))
        return numbered(
            [
                *(Key("", _named(r), partial(open_job, app, r.job)) for r in here),
                Key("n", tr("New job"), partial(new_job, app)),
                Key("f", tr("Open a job file"), find),
                Key("d", tr("Demo: three piles on a simulated rig"), partial(open_demo, app)),
                operator_key(app),
                *(
                    Key("", tr("Missing: {job}", job=_named(r)), partial(seek_job, app, r.job))
                    for r in lost
                ),
            ]
        )


def _named(recent: Recent) -> str:
    return f"{recent.name}  ({recent.job.name})"


def _paint_logo(canvas: Canvas, name: str) -> None:
    big.word(canvas, Region(0, 0, canvas.width, canvas.height - 1), name, Ink("info"))


def _there(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a share that is out of reach
        return False
