"""Vector drawings, in millimetres from the top left corner, and the axes of a chart."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from ...i18n import number
from .blocks import Block

Point = tuple[float, float]
Anchor = Literal["left", "center", "right"]
LETTER_MM = 1.35  # the mean width of a label's letter


def _ring(corners: int, radius: float = 1, turn: float = 0) -> list[Point]:
    angles = (turn + math.tau * corner / corners for corner in range(corners))
    return [(radius * math.sin(angle), -radius * math.cos(angle)) for angle in angles]


_ARM = [(0, -0.45), (0.75, -1.2), (1.2, -0.75)]
SHAPES: dict[str, list[Point]] = {
    "circle": _ring(12),
    "diamond": _ring(4, 1.3),
    "square": _ring(4, 1.25, math.tau / 8),
    "triangle": _ring(3, 1.4),
    "wedge": _ring(3, 1.2, math.pi),
    "cross": [
        (x * cos - y * sin, x * sin + y * cos)
        for cos, sin in ((1, 0), (0, 1), (-1, 0), (0, -1))
        for x, y in _ARM
    ],
}


@dataclass
class Drawing:
    """Pens, and the fills that go with them, are named in templates/drawing.typ."""

    width_mm: float
    height_mm: float
    items: list[Block] = field(default_factory=list)

    def lines(self, pen: str, lines: Iterable[Sequence[Point]], *, closed: bool = False) -> None:
        points = [
            [(round(100 * x) / 100, round(100 * y) / 100) for x, y in line]
            for line in lines
            if line
        ]
        if points:
            self.items.append({"pen": pen, "lines": points, "closed": closed})

    def box(self, pen: str, left: float, top: float, right: float, bottom: float) -> None:
        self.lines(pen, [[(left, top), (right, top), (right, bottom), (left, bottom)]], closed=True)

    def symbols(self, pen: str, shape: str, centres: Iterable[Point], radius_mm: float) -> None:
        outline = [(dx * radius_mm, dy * radius_mm) for dx, dy in SHAPES[shape]]
        self.lines(pen, ([(x + dx, y + dy) for dx, dy in outline] for x, y in centres), closed=True)

    def label(
        self, text: str, x: float, y: float, anchor: Anchor = "left", *, upright: bool = False
    ) -> None:
        """One line, whose middle is at y. An upright one reads upwards, centred on the point."""
        at = (round(x, 2), round(y, 2))
        self.items.append({"text": text, "at": at, "anchor": anchor, "upright": upright})

    def legend(self, entries: Sequence[tuple[str, str]], left: float, top: float) -> None:
        """A sample of each pen with its name, in rows. The drawing grows to hold them."""
        x, y = left, top
        for pen, name in entries:
            width_mm = 11 + LETTER_MM * len(name)
            if x > left and x + width_mm - 3 > self.width_mm:
                x, y = left, y + 3.4
            self.lines(pen, [[(x, y), (x + 7, y)]])
            self.label(name, x + 8, y)
            x += width_mm
        self.height_mm = max(self.height_mm, y + 2)

    def block(self) -> Block:
        size = {"width": self.width_mm, "height": self.height_mm}
        return {"kind": "drawing", "items": self.items} | size


@dataclass(frozen=True)
class Axis:
    """Maps values from `low` to `high` onto the paper from `start_mm` to `end_mm`."""

    low: float
    high: float
    step: float
    start_mm: float
    end_mm: float

    @classmethod
    def around(
        cls, values: Iterable[float], start_mm: float, end_mm: float, steps: int = 6
    ) -> "Axis":
        """The shortest axis with round ends that holds the values."""
        held = list(values) or [0]
        low, high = min(held), max(held)
        if math.isclose(low, high, abs_tol=1e-12):
            high = low + (abs(low) or 1)
        step = round_step((high - low) / steps)
        ends = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
        return cls(*ends, step, start_mm, end_mm)

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return self.start_mm + share * (self.end_mm - self.start_mm)

    def ticks(self) -> list[tuple[float, str]]:
        """Where each round value lies, and its text."""
        first = math.ceil(self.low / self.step - 1e-6)
        last = math.floor(self.high / self.step + 1e-6)
        spec = f"z.{max(0, -math.floor(math.log10(self.step) + 1e-9))}f"
        values = (index * self.step for index in range(first, last + 1))
        return [(self(value), number(value, spec)) for value in values]


def round_step(least: float) -> float:
    """The least of 1, 2 or 5 times a power of ten that reaches `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(m * power for m in (1, 2, 5, 10) if m * power >= least * (1 - 1e-9))


def draw_axes(drawing: Drawing, x: Axis, y: Axis, x_name: str, y_name: str) -> None:
    """The grid, the frame and the scales. The x scale stands where the y axis begins."""
    outward = math.copysign(1, y.start_mm - y.end_mm)
    across = [[(x.start_mm, at), (x.end_mm, at)] for at, _ in y.ticks()]
    down = [[(at, y.start_mm), (at, y.end_mm)] for at, _ in x.ticks()]
    drawing.lines("grid", across + down)
    drawing.box("frame", x.start_mm, y.start_mm, x.end_mm, y.end_mm)
    for at, text in x.ticks():
        drawing.label(text, at, y.start_mm + 2.2 * outward, "center")
    for at, text in y.ticks():
        drawing.label(text, x.start_mm - 1, at, "right")
    drawing.label(x_name, (x.start_mm + x.end_mm) / 2, y.start_mm + 5.6 * outward, "center")
    scale_mm = LETTER_MM * max(len(text) for _, text in y.ticks())
    drawing.label(y_name, x.start_mm - scale_mm - 3.5, (y.start_mm + y.end_mm) / 2, upright=True)
