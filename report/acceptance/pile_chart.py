"""Torque against depth, beside the soil column, with what was expected, required and allowed."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from textwrap import wrap

from ...calc.soils.borehole import SOIL_NAMES, Borehole, Layer
from ...i18n import number, tr
from ...i18n.units import Units, convert, quantity
from ...job.design import PileSpec
from ...job.records import Installation, Slice
from ...judging.forecast import Band
from ..pdf.blocks import Block
from ..pdf.drawing import Axis, Drawing, Point, draw_axes
from ..phrases import with_unit

WIDTH_MM = 100
TOP_MM, BOTTOM_MM = 8, 62
COLUMN_MM = 6  # the soil column's width
HATCH_MM = {"clay": 0.9, "loam": 1.6, "sandy-loam": 2.6, "peat": 1.2, "silt": 2.0, "rock": 3.0}
NAME_LETTERS = 17  # beside the soil column
FAR = 1.6  # times the curve's peak: to show a line beyond this would squash the curve


def torque_chart(
    installation: Installation,
    spec: PileSpec,
    units: Units,
    limit_nm: float,
    required_nm: float | None,
    band: Band | None = None,
) -> Block:
    per_m, per_nm = convert(1, "m", units), convert(1, "nm", units)
    profile, design_m = installation.profile, spec.row.depth_m
    torques = [0, *(value for s in profile for value in (s.torque_nm, s.peak_torque_nm))]
    far_nm = FAR * max(torques)
    others = (limit_nm * 1.02, (required_nm or 0) * 1.02, *(band.high_nm if band else ()))
    torques += [value for value in others if value <= far_nm]
    depths = [0, (design_m or 0) * 1.03, *(s.bottom_m * 1.03 for s in profile)]
    depths += [s.top_m for s in profile]
    right_mm = WIDTH_MM - (30 if spec.borehole else 3)
    x = Axis.around((value * per_nm for value in torques), 11, right_mm)
    y = Axis.around((value * per_m for value in depths), TOP_MM, BOTTOM_MM, steps=9)
    drawing = Drawing(WIDTH_MM, BOTTOM_MM)
    if band:
        drawing.lines("band", _outlines(band, x, y, per_nm, per_m), closed=True)
    draw_axes(
        drawing, x, y, with_unit(tr("Torque"), "nm", units), with_unit(tr("Depth"), "m", units)
    )

    runs = list(_runs(profile))
    for pen, name in (("peak", "peak_torque_nm"), ("torque", "torque_nm")):
        curves = [
            [(x(getattr(s, name) * per_nm), y(depth_m * per_m)) for s, depth_m in _along(run)]
            for run in runs
        ]
        drawing.lines(pen, curves)
    peak = quantity(installation.measured.peak_torque_nm, "nm", units)
    legend = [("torque", tr("mean torque")), ("peak", f"{tr('greatest torque')} {peak}")]
    top = max(profile, key=lambda s: abs(s.peak_torque_nm))
    ring = x(top.peak_torque_nm * per_nm), y((top.top_m + top.bottom_m) / 2 * per_m)
    drawing.symbols("point", "circle", [ring], 0.7)

    def upright(pen: str, torque_nm: float, name: str) -> None:
        text, at = f"{name} {quantity(torque_nm, 'nm', units)}", x(torque_nm * per_nm)
        if at <= x.end_mm:
            drawing.lines(pen, [[(at, TOP_MM), (at, BOTTOM_MM)]])
        legend.append((pen, text if at <= x.end_mm else tr("{line} (off scale)", line=text)))

    if required_nm:
        upright("required", required_nm, tr("required torque"))
    if design_m:
        drawing.lines("design", [[(at, y(design_m * per_m)) for at in (x.start_mm, x.end_mm)]])
        legend.append(("design", f"{tr('design depth')} {quantity(design_m, 'm', units)}"))
    alarms = {e.depth_m for e in installation.events if e.kind == "alarm" and e.depth_m is not None}
    if marks := [at for depth_m in alarms if TOP_MM <= (at := y(depth_m * per_m)) <= BOTTOM_MM]:
        drawing.lines("alarm", [[(x.start_mm, at), (x.start_mm + 3, at)] for at in marks])
        legend.append(("alarm", tr("alarm raised")))
    upright("limit", limit_nm, tr("torque limit"))
    if band:
        legend.append(("band-key", tr("expected torque")))
    if spec.borehole:
        drawing.label(tr("Soil"), right_mm + 5, TOP_MM - 2.2)
        _soil_column(drawing, spec.borehole, right_mm + 3, y, per_m)
    drawing.legend(legend, 2, BOTTOM_MM + 3)
    return drawing.block()


def _outlines(band: Band, x: Axis, y: Axis, per_nm: float, per_m: float) -> Iterator[list[Point]]:
    """One for each stretch where it is known, cut to the frame."""
    levels = zip(band.depth_m, band.low_nm, band.high_nm, strict=True)
    within = (level for level in levels if y(level[0] * per_m) <= y.end_mm + 1e-6)
    for unknown, stretch in groupby(within, lambda level: math.isnan(level[1])):
        if not unknown:
            low, high = zip(
                *(
                    [(min(max(x(nm * per_nm), x.start_mm), x.end_mm), y(m * per_m)) for nm in nms]
                    for m, *nms in stretch
                ),
                strict=True,
            )
            yield [*low, *reversed(high)]


def _runs(profile: Sequence[Slice]) -> Iterator[list[Slice]]:
    """No line is drawn across ground that was not logged."""
    run: list[Slice] = []
    for piece in profile:
        if run and piece.top_m - run[-1].bottom_m > 1e-6:
            yield run
            run = []
        run.append(piece)
    if run:
        yield run


def _along(run: Sequence[Slice]) -> list[tuple[Slice, float]]:
    middles = [(s, (s.top_m + s.bottom_m) / 2) for s in run]
    return [(run[0], run[0].top_m), *middles, (run[-1], run[-1].bottom_m)]


def _soil_column(drawing: Drawing, borehole: Borehole, left: float, y: Axis, per_m: float) -> None:
    right, top = left + COLUMN_MM, y(0)
    for layer in borehole.layers:
        bottom = min(y(layer.bottom_m * per_m), BOTTOM_MM)
        if bottom <= top:
            break
        pen = "sand" if layer.sand else "clay" if layer.clayey else "weak"
        pen = "rock" if layer.soil == "rock" else pen
        drawing.box(pen, left, top, right, bottom)
        drawing.lines("hatch", _hatch(layer, left, top, right, bottom))
        lines = _described(layer)[: int((bottom - top) / 2.8)]
        for index, line in enumerate(lines):
            middle = (top + bottom) / 2 + 2.8 * (index - (len(lines) - 1) / 2)
            drawing.label(line, right + 1, middle)
        top = bottom
    if borehole.water_table_m is not None and (at := y(borehole.water_table_m * per_m)) < BOTTOM_MM:
        drawing.lines("water", [[(left - 2.6, at), (right, at)]])
        drawing.symbols("water", "wedge", [(left - 1.4, at - 1.1)], 0.9)


def _described(layer: Layer) -> list[str]:
    """A line each, the most telling first: a thin layer has room for few."""
    densities = {"dense": tr("dense"), "medium": tr("medium-dense"), "loose": tr("loose")}
    lines = [
        str(SOIL_NAMES[layer.soil]),
        tr("collapsible") if layer.collapsible else "",
        tr("swelling") if layer.swelling else "",
        tr("organic") if layer.organic else "",
        densities[layer.density] if layer.density else "",
        "" if layer.il is None else f"IL = {number(layer.il, '.2f')}",
    ]
    return [part for line in lines for part in wrap(line, NAME_LETTERS)]


def _hatch(layer: Layer, left: float, top: float, right: float, bottom: float) -> list[list[Point]]:
    """Specks for sand, level lines for clay and silt, upright for peat, slanted for loams.

    Fill and rock are crossed.
    """
    width, height = right - left, bottom - top
    if layer.sand:
        rows = range(int(height / 1.3))
        specks = (
            (0.8 + 1.6 * i + row % 2 * 0.8, 0.7 + 1.3 * row) for row in rows for i in range(3)
        )
        return [[(left + x, top + y), (left + x + 0.3, top + y)] for x, y in specks]
    pitch = HATCH_MM.get(layer.soil, 2.0)

    def every(length: float) -> list[float]:
        return [pitch * index for index in range(1, int(length / pitch) + 1)]

    if layer.soil in ("clay", "silt"):
        return [[(left, top + y), (right, top + y)] for y in every(height)]
    if layer.soil == "peat":
        return [[(left + x, top), (left + x, bottom)] for x in every(width)]
    ends = [(c, max(0, c - height), min(width, c)) for c in every(width + height)]
    lines = [[(left + x, top + c - x) for x in (low, high)] for c, low, high in ends]
    if layer.soil in ("fill", "rock"):
        lines += [[(left + right - x, y) for x, y in line] for line in lines]
    return lines
