"""Peak torque against depth, over the soil, the torque to expect and the neighbours' curves."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from textual.geometry import Region

from ...calc.soils.borehole import SOIL_NAMES, Borehole
from ...control.recording.messages import Snapshot
from ...i18n import number
from ...i18n.units import convert, figure, symbol
from ...judging.forecast import Band
from ...report.pdf.drawing import round_step
from ..backdrop import Backdrop, Curve
from ..themes import FAINT, Ink
from .canvas import Canvas, clipped

AXIS = 5  # columns for the depths
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
BRAILLE_DOTS = (0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80)
GROUNDS = {"clay": "clay", "loam": "loam", "sandy-loam": "loam", "rock": "panel"}
GROUNDS |= dict.fromkeys(("peat", "silt", "fill"), "weak")


@dataclass(frozen=True)
class Chart:
    curve: Curve = ()
    behind: Backdrop = field(default_factory=Backdrop)
    limit_nm: float | None = None
    target_depth_m: float | None = None
    target_torque_nm: float | None = None

    @classmethod
    def of(cls, now: Snapshot, behind: Backdrop) -> "Chart":
        return cls(now.curve, behind, now.limit_nm, now.target_depth_m, now.target_torque_nm)


@dataclass(frozen=True)
class _Axes:
    area: Region
    torque_nm: float
    depth_m: float

    def column(self, torque_nm: float) -> int:
        return self.area.x + min(
            self.area.width - 1, int(torque_nm / self.torque_nm * self.area.width)
        )

    def row(self, depth_m: float) -> int:
        return self.area.y + int(depth_m / self.depth_m * self.area.height)


def paint_curve(canvas: Canvas, chart: Chart) -> None:
    band = chart.behind.band
    legend = clipped(f"▒ {band.basis}", canvas.width - 2, 4) if band else []
    area = Region(AXIS, 1, canvas.width - AXIS - 1, canvas.height - 1 - len(legend))
    if area.width < 8 or area.height < 3:
        return
    deepest_m = max([chart.target_depth_m or 2, *(depth_m for depth_m, _ in chart.curve)])
    most_nm = max([chart.limit_nm or 1000, *(torque_nm for _, torque_nm in chart.curve)])
    # In steps, so that the whole picture does not shift with every sample past the target.
    axes = _Axes(area, most_nm * 1.02, math.ceil(deepest_m * 1.05 * 4) / 4)
    _soil(canvas, axes, chart.behind.borehole)
    if band:
        _band(canvas, axes, band)
    for y, text in enumerate(legend, area.bottom):
        canvas.text(1, y, text, FAINT)
    if legend:
        canvas.text(1, area.bottom, " ", Ink(ground="band"))
    _scales(canvas, axes, chart)
    for (x, y), dots in _cells(chart.behind.neighbours, axes, 4).items():
        char = chr(0x2800 + sum(dot for n, dot in enumerate(BRAILLE_DOTS) if dots >> n & 1))
        canvas.over(x, y, char, "trace")
    _soil_names(canvas, axes, chart.behind.borehole)
    for (x, y), dots in _cells((chart.curve,), axes, 2).items():
        canvas.over(x, y, QUADRANTS[dots], "text")


def _layer_rows(axes: _Axes, borehole: Borehole | None) -> list[range]:
    """The rows of each layer: a row belongs to the layer at its middle."""
    area, rows, top = axes.area, [], axes.area.y
    for layer in borehole.layers if borehole else ():
        bottom = min(area.bottom, area.y + round(layer.bottom_m / axes.depth_m * area.height))
        rows.append(range(top, bottom))
        top = bottom
    return rows


def _soil(canvas: Canvas, axes: _Axes, borehole: Borehole | None) -> None:
    layers = borehole.layers if borehole else ()
    for layer, rows in zip(layers, _layer_rows(axes, borehole), strict=True):
        ground = GROUNDS.get(layer.soil, "sand")
        canvas.fill(Ink("text", ground), Region(AXIS, rows.start, axes.area.width, len(rows)))
        if rows and rows.start > axes.area.y:
            canvas.over(AXIS, rows.start, "▔" * axes.area.width, "trace")


def _band(canvas: Canvas, axes: _Axes, band: Band) -> None:
    """It only tints the ground, so that every line stays readable over it."""
    area = axes.area
    depths_m = (np.arange(area.height) + 0.5) * axes.depth_m / area.height
    lows_nm, highs_nm = (
        np.interp(depths_m, band.depth_m, edge, right=math.nan)
        for edge in (band.low_nm, band.high_nm)
    )
    for y, low_nm, high_nm in zip(area.line_range, lows_nm, highs_nm, strict=True):
        if low_nm <= min(high_nm, axes.torque_nm):  # never so where one is NaN
            for x in range(axes.column(low_nm), axes.column(high_nm) + 1):
                canvas.inks[y][x] = canvas.inks[y][x]._replace(ground="band")


def _soil_names(canvas: Canvas, axes: _Axes, borehole: Borehole | None) -> None:
    layers = borehole.layers if borehole else ()
    for layer, rows in zip(layers, _layer_rows(axes, borehole), strict=True):
        name = str(SOIL_NAMES[layer.soil])[: axes.area.width - 3]
        if rows:
            canvas.over(axes.area.right - 2 - len(name), rows[len(rows) > 1], name, "faint")


def _scales(canvas: Canvas, axes: _Axes, chart: Chart) -> None:
    area, units = axes.area, canvas.units
    per_m = convert(1, "m", units)
    step = round_step(axes.depth_m * per_m / max(1, area.height // 2))
    for n in range(math.ceil(axes.depth_m * per_m / step)):
        canvas.right(axes.row(n * step / per_m), number(n * step), FAINT, AXIS - 1)
    canvas.right(0, symbol("m", units) + "↓", FAINT, AXIS - 1)
    canvas.text(AXIS, 0, "0", FAINT)
    if chart.target_depth_m:
        canvas.over(area.x, axes.row(chart.target_depth_m), "╌" * area.width, "info", True)
    levels = ((chart.target_torque_nm, "╎", "info"), (chart.limit_nm, "┃", "bad"))
    labels = []
    for level_nm, char, colour in levels:
        if level_nm and level_nm <= axes.torque_nm:
            x = axes.column(level_nm)
            for y in area.line_range:
                canvas.over(x, y, char, colour)
            labels.append((x, " " + figure(level_nm, "nm", units), Ink(colour, bold=True)))
    free = canvas.width  # a label gives way to the one on its right
    for x, label, ink in reversed(labels):
        free = canvas.right(0, label, ink, min(free, max(x + 1, AXIS + 1 + len(label))))


@lru_cache(maxsize=4)
def _cells(curves: tuple[Curve, ...], axes: _Axes, down: int) -> dict[tuple[int, int], int]:
    """The cells that the lines pass through, each as a mask of its 2 × `down` dots."""
    area, cells = axes.area, dict[tuple[int, int], int]()
    scale = np.array([down * area.height / axes.depth_m, 2 * area.width / axes.torque_nm])
    for curve in filter(None, curves):
        points = np.array(curve) * scale
        along = np.concatenate([[0], np.abs(np.diff(points, axis=0)).max(axis=1).cumsum()])
        steps = np.linspace(0, along[-1], min(20_000, int(2 * along[-1])) + 1)
        ys, xs = (np.interp(steps, along, points[:, n]).astype(int).tolist() for n in (0, 1))
        for x, y in set(zip(xs, ys, strict=True)):
            if 0 <= x < 2 * area.width and 0 <= y < down * area.height:
                cell = (area.x + x // 2, area.y + y // down)
                cells[cell] = cells.get(cell, 0) | 1 << (y % down * 2 + x % 2)
    return cells
