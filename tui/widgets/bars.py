"""What every screen has: the top line, the alarm banner and the row of keys."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from textual.geometry import Region

from ...i18n import tr
from ..keys import Key, cap
from ..themes import PLAIN, QUIET, Ink
from .canvas import Canvas, wrap

TOP = Ink("white", "bar", True)
MARK = Ink("white", "mark-fill", True)
OFF = Ink("faint", "page")
WIDEST_KEY = 26
LEAST_TITLE = 8  # columns: a note gives way to the pile's name


@dataclass(frozen=True)
class Top:
    help: Key
    title: str = "pilelog"
    simulated: bool = False
    rig: tuple[str, Ink] | None = None
    notes: tuple[str, ...] = ()  # the torque, or work that runs in the background


@dataclass(frozen=True)
class Banner:
    head: str
    text: str = ""
    ink: Ink = PLAIN
    touch: Callable[[], object] | None = field(default=None, compare=False)


def paint_top(canvas: Canvas, top: Top) -> None:
    canvas.fill(TOP)
    start = canvas.text(0, 0, f" {cap(top.help.key)} {top.help.label} ", QUIET)
    canvas.target(Region(0, 0, start, 1), top.help.run)
    end = canvas.width
    simulated = (tr("SIMULATED"), MARK) if top.simulated else None
    for text, ink in filter(None, (top.rig, simulated, *((note, QUIET) for note in top.notes))):
        if end - len(text) - 2 >= start + LEAST_TITLE or end == canvas.width:
            end = canvas.right(0, f" {text} ", ink, end)
    canvas.text(start + 1, 0, top.title, TOP, end - start - 2)


def paint_banner(canvas: Canvas, banner: Banner) -> None:
    ink = banner.ink
    canvas.fill(ink)
    lines = wrap([(banner.head, ink._replace(bold=True))], canvas.width - 2)
    lines += wrap([(banner.text, ink)] if banner.text else [], canvas.width - 2)
    if len(lines) > canvas.height:
        lines = [(banner.head, ink._replace(bold=True)), (banner.text, ink)]
    for y, (text, line_ink) in enumerate(lines, (canvas.height - len(lines)) // 2):
        canvas.centre(y, text, line_ink)
    if banner.touch:
        canvas.target(Region(0, 0, canvas.width, canvas.height), banner.touch)


def paint_keys(canvas: Canvas, keys: Sequence[Key]) -> None:
    """Equal buttons, so that each keeps its place under a finger."""
    span = min(canvas.width + 1, WIDEST_KEY * len(keys))
    edges = [span * n // max(len(keys), 1) for n in range(len(keys) + 1)]
    for key, (x, end) in zip(keys, pairwise(edges), strict=True):
        region = Region(x, 0, end - x - 1, canvas.height)
        ink = (key.ink or QUIET) if key.enabled else OFF
        canvas.fill(ink, region)
        y = (canvas.height - 2) // 2
        canvas.centre(y, cap(key.key), ink, x, region.width)
        canvas.centre(y + 1, key.label, ink._replace(bold=ink == key.ink), x, region.width)
        if key.enabled:
            canvas.target(region, key.run, key.repeats)
