"""The web page's address, as a code for a phone's camera."""

from collections.abc import Sequence
from functools import partial

from textual.app import ComposeResult
from textual.geometry import Region

from ...control.remote import Remote
from ...i18n import tr
from ..frames.frame import Frame
from ..host import Host
from ..keys import Key
from ..themes import BOLD, PLAIN, Ink
from ..widgets.bars import Banner
from ..widgets.canvas import Canvas, Line, wrap
from ..widgets.picture import Picture

PAPER = Ink("black", "white")  # in either theme: not every camera reads a negative
MARGIN = 4  # modules, where there is room


def phone_keys(app: Host) -> list[Key]:
    if not (remote := app.remote):
        return []
    return [Key("i", tr("Gauges on a phone"), lambda: app.push_screen(Phone(remote)))]


class Phone(Frame):
    def __init__(self, remote: Remote) -> None:
        super().__init__()
        self._remote = remote

    def body(self) -> ComposeResult:
        yield Picture(partial(paint_code, self._remote.qr_code), self._lines)

    def heading(self) -> Banner:
        return Banner(tr("Gauges on a phone"), self._remote.address)

    def shortcuts(self) -> list[Key]:
        return [Key("enter", "", self.close)]

    def _lines(self) -> list[Line]:
        if not self._remote.qr_code:
            text = tr(
                "Only this computer can open the page. For a phone, add --host with this "
                "computer's address on the site's network."
            )
            return [(text, PLAIN)]
        return [
            (tr("Join this computer's network, and point the camera at the code."), BOLD),
            ("", PLAIN),
            (tr("Whoever has the code can read the job and stop the rig, and no more."), PLAIN),
        ]


def paint_code(code: Sequence[Sequence[int]], canvas: Canvas, lines: list[Line]) -> None:
    """Two modules to a cell, so that they come out square."""
    margin = max(min(MARGIN, canvas.height - (len(code) + 1) // 2), 1)
    side = len(code) + 2 * margin if code else 0
    dark = {(x, y) for y, row in enumerate(code, margin) for x, on in enumerate(row, margin) if on}
    canvas.fill(PAPER, Region(1, 0, side, (side + 1) // 2))
    for y in range(0, side, 2):
        cells = (" ▀▄█"[((x, y) in dark) + 2 * ((x, y + 1) in dark)] for x in range(side))
        canvas.text(1, y // 2, "".join(cells), PAPER)
    for y, (text, ink) in enumerate(wrap(lines, canvas.width - side - 4), 1):
        canvas.text(side + 3, y, text, ink)
