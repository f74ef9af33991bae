"""The plan of the piles. A verdict shows by shape as well as by colour."""

from collections import Counter
from collections.abc import Sequence

from ...i18n import tr
from ...i18n.units import Units, convert
from ..pdf.blocks import Block
from ..pdf.drawing import LETTER_MM, Axis, Drawing, Point, draw_axes, round_step
from ..phrases import Shown, status_word, with_unit
from .overview import Line

# In the order drawn, so that a pile in trouble is never hidden by a sound one.
SHAPE: dict[Shown, str] = {
    "planned": "circle",
    "accepted": "circle",
    "accepted-by-concession": "diamond",
    "awaiting": "wedge",
    "interrupted": "square",
    "referred": "triangle",
    "rejected": "cross",
}
LEFT_MM, RIGHT_MM, TOP_MM = 18, 177, 2
MARGIN_MM, LEAST_MM = 7, 24
RADII_MM = (1.5, 1.1, 0.8, 0.6, 0.45)  # at the least of these, no name could be told from the next
CELL_MM = 0.8  # symbols closer than this are drawn as one, and labels keep to cells of their own


def site_plan(lines: Sequence[Line], units: Units) -> Block | None:
    """None if no pile has coordinates."""
    per_m = convert(1, "m", units)
    placed = [(line, line.at_m[0] * per_m, line.at_m[1] * per_m) for line in lines if line.at_m]
    if not placed:
        return None
    tallest_mm = 66 if len(placed) <= 40 else 150
    x, y = _axes([p[1] for p in placed], [p[2] for p in placed], tallest_mm)
    drawing = Drawing(180, y.start_mm + 13)
    draw_axes(
        drawing,
        x,
        y,
        with_unit(tr("X (east)"), "m", units),
        with_unit(tr("Y (north)"), "m", units),
    )
    points = [(line, x(east), y(north)) for line, east, north in placed]
    radius_mm = _radius_mm({(px, py) for _, px, py in points})
    left, top = x.start_mm, y.start_mm + 10.5
    for status, shape in SHAPE.items():
        cells = {_cell(px, py): (px, py) for line, px, py in points if line.status == status}
        if cells:
            size_mm = radius_mm if shape == "circle" else max(radius_mm, 1)
            drawing.symbols(status, shape, cells.values(), size_mm)
            word = status_word(status)
            if left + 3 + LETTER_MM * len(word) > RIGHT_MM:
                left, top = x.start_mm, top + 4
            drawing.symbols(status, shape, [(left, top)], 1.3)
            drawing.label(word, left + 3, top)
            left += 9 + LETTER_MM * len(word)
    drawing.height_mm = top + 2.5
    if radius_mm > RADII_MM[-1]:
        _name(drawing, points, radius_mm)
    return drawing.block()


def _axes(east: Sequence[float], north: Sequence[float], tallest_mm: float) -> tuple[Axis, Axis]:
    """To one scale both ways, in a frame of the piles' own shape."""
    width_mm = RIGHT_MM - LEFT_MM
    spans = max(east) - min(east), max(north) - min(north)
    per_mm = max(
        spans[0] / (width_mm - 2 * MARGIN_MM), spans[1] / (tallest_mm - 2 * MARGIN_MM), 0.02
    )
    wide_mm, height_mm = (max(LEAST_MM, span / per_mm + 2 * MARGIN_MM) for span in spans)
    left_mm = LEFT_MM + (width_mm - wide_mm) / 2
    step = round_step(max(12, 2 + LETTER_MM * len(f"{max(east):.1f}")) * per_mm)

    def axis(values: Sequence[float], start_mm: float, end_mm: float) -> Axis:
        middle, half = (max(values) + min(values)) / 2, abs(end_mm - start_mm) * per_mm / 2
        return Axis(middle - half, middle + half, step, start_mm, end_mm)

    return axis(east, left_mm, left_mm + wide_mm), axis(north, TOP_MM + height_mm, TOP_MM)


def _radius_mm(places: set[Point]) -> float:
    """The largest at which few symbols overlap."""
    for radius_mm in RADII_MM:
        apart = {(x // (2.6 * radius_mm), y // (2.6 * radius_mm)) for x, y in places}
        if len(apart) >= 0.95 * len(places) - 1:
            break
    return radius_mm


def _cell(x_mm: float, y_mm: float) -> tuple[int, int]:
    return round(x_mm / CELL_MM), round(y_mm / CELL_MM)


def _name(drawing: Drawing, points: Sequence[tuple[Line, float, float]], radius_mm: float) -> None:
    """Name each pile that has room above its symbol, the worst first. Of two in one place, such
    as a pile and its replacement, the second is named below."""
    places = Counter(_cell(x, y) for _, x, y in points)
    taken = set(places)
    order = list(SHAPE)
    for line, x, y in sorted(points, key=lambda point: -order.index(point[0].status)):
        name = line.pile if len(line.pile) <= 12 else line.pile[:11] + "…"
        away, half = radius_mm * 1.4 + 1.6, LETTER_MM * len(name) / 2 + 0.5
        for middle in (y - away, y + away + 0.6)[: places[_cell(x, y)]]:
            (left, top), (right, bottom) = (
                _cell(x - half, middle - 1.6),
                _cell(x + half, middle + 1),
            )
            cells = {(i, j) for i in range(left, right + 1) for j in range(top, bottom + 1)}
            if taken.isdisjoint(cells):
                taken |= cells
                drawing.label(" ".join(name.split()), x, middle, "center")
                break
