"""A grid of character cells to draw on.

Ours rather than a plotting widget's, for soil bands behind a curve and for redrawing only the
lines that changed.
"""

import textwrap
from collections.abc import Callable, Iterable
from itertools import groupby

from rich.cells import cell_len, get_character_cell_size
from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip

from ...i18n.units import Unit, Units, quantity
from ..themes import PLAIN, Ink, ThemeName, style

Line = tuple[str, Ink]


class Canvas:
    def __init__(self, width: int, height: int, units: Units = "si") -> None:
        self.width, self.height, self.units = width, height, units
        self.chars = [[" "] * width for _ in range(height)]
        self.inks = [[PLAIN] * width for _ in range(height)]
        self.targets: list[tuple[Region, Callable[[], object], bool]] = []
        self.cut: list[str] = []  # the texts that did not fit

    def amount(self, value: float | None, unit: Unit) -> str:
        return quantity(value, unit, self.units)

    def fill(self, ink: Ink, region: Region | None = None) -> None:
        whole = Region(0, 0, self.width, self.height)
        x, y, width, height = whole.intersection(whole if region is None else region)
        for row in range(y, y + height):
            self.chars[row][x : x + width] = [" "] * width
            self.inks[row][x : x + width] = [ink] * width

    def text(self, x: int, y: int, text: str, ink: Ink = PLAIN, room: int | None = None) -> int:
        """Write from x, ending in "…" if there is no room. Returns the column after the text."""
        x = max(x, 0)
        room = self.width - x if room is None else min(room, self.width - x)
        cells = _cells(text)
        if room <= 0 or not 0 <= y < self.height:
            self.cut += [text] if text else []
            return x
        if len(cells) > room:
            self.cut.append(text)
            kept = cells[: room - 1]
            if kept and not cells[room - 1]:  # half of a wide character
                kept[-1] = " "
            cells = [*kept, "…"]
        self.chars[y][x : x + len(cells)] = cells
        self.inks[y][x : x + len(cells)] = [ink] * len(cells)
        return x + len(cells)

    def centre(self, y: int, text: str, ink: Ink = PLAIN, x: int = 0, room: int = 0) -> None:
        room = room or self.width - x
        self.text(x + max(0, room - cell_len(text)) // 2, y, text, ink, room)

    def right(self, y: int, text: str, ink: Ink = PLAIN, end: int | None = None) -> int:
        """Write up to the column `end`. Returns the column where the text begins."""
        x = (self.width if end is None else end) - cell_len(text)
        self.text(x, y, text, ink)
        return x

    def over(self, x: int, y: int, text: str, colour: str, bold: bool = False) -> None:
        """Write narrow characters on whatever ground is there."""
        for column, char in enumerate(text, x):
            if 0 <= column < self.width and 0 <= y < self.height:
                self.chars[y][column] = char
                self.inks[y][column] = Ink(colour, self.inks[y][column].ground, bold)

    def target(self, region: Region, run: Callable[[], object], repeats: bool = False) -> None:
        """A place to click or touch. Later ones lie on top. `repeats` is as for a key."""
        self.targets.append((region, run, repeats))

    def strip(self, y: int, theme: ThemeName) -> Strip:
        segments, x = [], 0
        for ink, run in groupby(self.inks[y]):
            end = x + len(list(run))
            segments.append(Segment("".join(self.chars[y][x:end]), style(ink, theme)))
            x = end
        return Strip(segments, self.width)


def wrap(lines: Iterable[Line], width: int) -> list[Line]:
    """Paragraphs as lines of at most `width`. One that opens with a mark hangs from it."""
    return [
        (part, ink)
        for text, ink in lines
        for paragraph in text.split("\n")
        for part in textwrap.wrap(
            paragraph,
            max(width, 4),
            subsequent_indent="  " if paragraph[1:2] == " " and not paragraph[0].isalnum() else "",
            break_on_hyphens=False,
        )
        or [""]
    ]


def clipped(text: str, width: int, most: int) -> list[str]:
    """Wrapped, with all that is left over on the last line, where drawing will cut it."""
    lines = [line for line, _ in wrap([(text, PLAIN)], width)]
    return [*lines[: most - 1], " ".join(lines[most - 1 :])] if len(lines) > most else lines


def _cells(text: str) -> list[str]:
    """A string per cell. Control characters in users' text must not reach the terminal."""
    if text.isprintable() and cell_len(text) == len(text):
        return list(text)
    cells: list[str] = []
    for char in text:
        shown = char if char.isprintable() else " "
        if size := get_character_cell_size(shown):
            cells += [shown, ""][:size]
        elif cells:
            cells[-1] += shown
    return cells
