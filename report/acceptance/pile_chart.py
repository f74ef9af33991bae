"""Torque against depth, beside the soil column, with the limit and the required torque."""

from collections.abc import Iterator, Sequence

from ...calc.soils.borehole import SOIL_NAMES, Borehole, Layer
from ...i18n import number, tr
from ...i18n.units import Units, convert, quantity
from ...job.design import PileSpec
from ...job.records import Installation, Slice
from ..pdf.blocks import Block
from ..pdf.drawing import Axis, Drawing, Point, draw_axes
from ..phrases import with_unit

WIDTH_MM = 100
TOP_MM, BOTTOM_MM = 8, 62
COLUMN_MM = 6  # the soil column's width
HATCH_MM = {"clay": 0.9, "loam": 1.6, "sandy-loam": 2.6, "peat": 1.2, "fill": 2.0}


def torque_chart(installation: Installation, spec: PileSpec, units: Units) -> Block:
    per_m, per_nm = convert(1, "m", units), convert(1, "nm", units)
    profile, design_m, required_nm = installation.profile, spec.row.depth_m, spec.min_torque_nm
    limit_nm = installation.torque_limit_nm
    torques = [0, limit_nm * 1.02, required_nm or 0]
    torques += [value for s in profile for value in (s.torque_nm, s.peak_torque_nm)]
    depths = [0, (design_m or 0) * 1.03, *(s.bottom_m * 1.03 for s in profile)]
    depths += [s.top_m for s in profile]
    right_mm = WIDTH_MM - (30 if spec.borehole else 3)
    x = Axis.around((value * per_nm for value in torques), 11, right_mm)
    y = Axis.around((value * per_m for value in depths), TOP_MM, BOTTOM_MM, steps=9)
    drawing = Drawing(WIDTH_MM, BOTTOM_MM)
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
        drawing.lines(pen, [[(x(torque_nm * per_nm), at) for at in (TOP_MM, BOTTOM_MM)]])
        legend.append((pen, f"{name} {quantity(torque_nm, 'nm', units)}"))

    upright("limit", limit_nm, tr("torque limit"))
    if required_nm:
        upright("required", required_nm, tr("required torque"))
    if design_m:
        drawing.lines("design", [[(at, y(design_m * per_m)) for at in (x.start_mm, x.end_mm)]])
        legend.append(("design", f"{tr('design depth')} {quantity(design_m, 'm', units)}"))
    alarms = {e.depth_m for e in installation.events if e.kind == "alarm" and e.depth_m is not None}
    if marks := [at for depth_m in alarms if TOP_MM <= (at := y(depth_m * per_m)) <= BOTTOM_MM]:
        drawing.lines("alarm", [[(x.start_mm, at), (x.start_mm + 3, at)] for at in marks])
        legend.append(("alarm", tr("alarm raised")))
    if spec.borehole:
        drawing.label(tr("Soil"), right_mm + 5, TOP_MM - 2.2)
        _soil_column(drawing, spec.borehole, right_mm + 3, y, per_m)
    drawing.legend(legend, 2, BOTTOM_MM + 3)
    return drawing.block()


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
        tr("organic") if layer.organic else "",
        densities[layer.density] if layer.density else "",
        "" if layer.il is None else f"IL = {number(layer.il, '.2f')}",
    ]
    return [line for line in lines if line]


def _hatch(layer: Layer, left: float, top: float, right: float, bottom: float) -> list[list[Point]]:
    """Specks for sand, level lines for clay, slanted for loams, upright for peat, crossed fill."""
    width, height = right - left, bottom - top
    if layer.sand:
        rows = range(int(height / 1.3))
        specks = (
            (0.8 + 1.6 * i + row % 2 * 0.8, 0.7 + 1.3 * row) for row in rows for i in range(3)
        )
        return [[(left + x, top + y), (left + x + 0.3, top + y)] for x, y in specks]
    pitch = HATCH_MM[layer.soil]

    def every(length: float) -> list[float]:
        return [pitch * index for index in range(1, int(length / pitch) + 1)]

    if layer.soil == "clay":
        return [[(left, top + y), (right, top + y)] for y in every(height)]
    if layer.soil == "peat":
        return [[(left + x, top), (left + x, bottom)] for x in every(width)]
    ends = [(c, max(0, c - height), min(width, c)) for c in every(width + height)]
    lines = [[(left + x, top + c - x) for x in (low, high)] for c, low, high in ends]
    if layer.soil == "fill":
        lines += [[(left + right - x, y) for x, y in line] for line in lines]
    return lines
