"""A calculation sheet as a PDF: its working, its notes and its plots."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from .. import __version__
from ..calc.sheets.parts import fig
from ..calc.sheets.sheet import Cell, Condition, Plot, Sheet, Step, Table
from ..i18n import tr
from ..i18n.messages import UNKNOWN
from ..job.records import now
from ..store.output import whole_file
from .pdf import blocks
from .pdf.blocks import Block, Part, Row, Span, styled
from .pdf.document import Document, write_pdf
from .pdf.drawing import Axis, Drawing, draw_axes
from .phrases import day, marks_explained, result_text, signatures

PENS = 6  # series0 to series5
ONE_LINE = 42  # characters of a formula and its numbers
STEP_COLUMNS = "l54 l68 r20 l15 l23"
NARROW = 70  # a table of fewer letters across does not take the whole page's width
FEW_POINTS = 30  # so few are readings, and each is drawn


def write_sheet(sheet: Sheet, out: Path) -> None:
    """In the present language."""
    name = str(sheet.title)
    content = [
        blocks.title(name),
        *sheet_blocks(sheet),
        signatures(tr("Calculated by"), tr("Checked by")),
    ]
    document = Document(name, tr("Calculation sheet"), f"pilelog {__version__} · {day(now())}")
    with whole_file(out) as temporary:
        write_pdf(document, [Part(name, content)], temporary)


def sheet_blocks(sheet: Sheet) -> Iterator[Block]:
    for section in sheet.sections:
        yield blocks.heading(str(section.title))
        for kind, group in groupby(section.items, type):
            items: list[Any] = list(group)
            if kind is Table:
                yield from map(_table, items)
            else:
                yield _steps(items) if kind is Step else _conditions(items)
    for first in range(0, len(sheet.plots), 2):
        pair = sheet.plots[first : first + 2]
        yield blocks.beside(*(plot_blocks(plot, 87 if len(pair) == 2 else 130) for plot in pair))
    notes = [str(note) for note in sheet.notes]
    if any(isinstance(i, Step) and i.mark for section in sheet.sections for i in section.items):
        notes.append(marks_explained())
    if notes:
        yield blocks.heading(tr("Notes"))
        yield from (blocks.paragraph(f"{n}. {note}") for n, note in enumerate(notes, 1))


def _cell(value: Cell) -> str:
    if value is None:
        return UNKNOWN
    return fig(value) if isinstance(value, int | float) else str(value)


def _steps(steps: Sequence[Step]) -> Block:
    rows: list[Row] = []
    for step in steps:
        sides = [side for side in (step.formula, step.numbers) if side]
        working = (" = " if sum(map(len, sides)) < ONE_LINE else "\n= ").join(sides)
        working = working.replace("·", "\u2009·\u2009")
        mark = {"ours": tr("ours"), "rebuilt": tr("rebuilt"), "": ""}[step.mark]
        value = _cell(step.value)
        if not working and not isinstance(step.value, int | float | None):
            working, value = value, ""  # words need more room than a figure
        rows.append(
            [
                str(step.name),
                working,
                styled(value, "strong") if step.numbers else value,
                str(step.unit),
                styled(", ".join(filter(None, (str(step.source), mark))), "faint"),
            ]
        )
    return blocks.table([], rows, STEP_COLUMNS)


def _conditions(conditions: Sequence[Condition]) -> Block:
    rows: list[Row] = [
        [
            str(it.name),
            f"{_cell(it.value)} {it.relation} {_cell(it.limit)} {it.unit}",
            _outcome(it.passed),
            "",
            styled(str(it.source), "faint"),
        ]
        for it in conditions
    ]
    return blocks.table([], rows, STEP_COLUMNS)


def _outcome(passed: bool | None) -> Span:
    return result_text("unknown" if passed is None else "pass" if passed else "fail")


def _table(table: Table) -> Block:
    """Each column as wide as its longest word; numbers to the right."""
    head = [str(heading) for heading in table.headings]
    rows = [[_cell(value) for value in row] for row in table.rows]
    columns, letters = [], 0
    for index, heading in enumerate(head):
        numeric = all(isinstance(row[index], int | float | None) for row in table.rows)
        longest = max(map(len, [*heading.split(), *(row[index] for row in rows)]), default=0)
        columns.append(f"{'r' if numeric else 'l'}{min(longest, 30) + 3}")
        letters += min(longest, 30) + 3
    if letters < NARROW:
        head, rows = [*head, ""], [[*row, ""] for row in rows]
        columns.append(f"l{NARROW - letters}")
    return blocks.table(head, rows, " ".join(columns))


def plot_blocks(plot: Plot, width_mm: float) -> list[Block]:
    curves = [
        [(x, y) for x, y in zip(s.x, s.y, strict=True) if math.isfinite(x) and math.isfinite(y)]
        for s in plot.series
    ]
    points = [point for curve in curves for point in curve]
    x = Axis.around((x for x, _ in points), 14, width_mm - 3)
    y = Axis.around((y for _, y in points), *((8, 68) if plot.y_down else (62, 2)))
    drawing = Drawing(width_mm, 70)
    draw_axes(drawing, x, y, str(plot.x_label), str(plot.y_label))
    if x.low < 0 < x.high:
        drawing.lines("frame", [[(x(0), y.start_mm), (x(0), y.end_mm)]])
    pens = [f"series{index % PENS}" for index in range(len(curves))]
    for pen, curve in zip(pens, curves, strict=True):
        placed = [(x(across), y(down)) for across, down in curve]
        drawing.lines(pen, [placed])
        if len(curve) != 2 and len(curve) <= FEW_POINTS:
            drawing.symbols("point", "circle", placed, 0.55)
    if any(series.name not in ("", plot.title) for series in plot.series):
        drawing.legend(
            [(pen, str(s.name)) for pen, s in zip(pens, plot.series, strict=True)], 3, 72
        )
    return [blocks.heading(str(plot.title)), drawing.block()]
