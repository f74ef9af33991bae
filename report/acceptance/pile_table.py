"""The table of all the piles: depth, torque, loads and survey, design beside actual."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...i18n import tr
from ...i18n.units import Unit, figure, symbol
from ...job.entries import Reassignment
from ..pdf import blocks
from ..pdf.blocks import Part, Span, Text, styled
from ..phrases import day, letters, narrow, signatures, status_text, status_word
from .overview import Line, Overview


class Column(NamedTuple):
    head: str
    layout: str
    cell: Callable[[Line], Text]


def pile_table(overview: Overview) -> Part:
    name, columns = tr("Pile table"), list(_columns(overview))
    rows: list[list[Text]] = [
        [str(count), *(column.cell(line) for column in columns)]
        for count, line in enumerate(overview.lines, 1)
    ]
    head = [tr("No."), *(column.head for column in columns)]
    layout = " ".join([f"r{3 + 1.5 * len(str(len(rows)))}", *(c.layout for c in columns)])
    note = tr(
        "Required torque is the design's least, or what the loads need if that is more. "
        "Compression includes downdrag. Deviations are from the design, as surveyed."
    )
    content = [
        blocks.heading(name),
        blocks.table(head, rows, layout)
        if rows
        else blocks.paragraph(tr("The schedule has no piles.")),
        blocks.remark(note),
        signatures(tr("Installed by"), tr("Checked by")),
    ]
    return overview.part(name, content, landscape=True)


def verdict(line: Line) -> Span:
    if isinstance(line.removal, Reassignment):
        return tr("log moved")
    return tr("taken out") if line.removal else status_text(line.status)


def _columns(overview: Overview) -> Iterator[Column]:
    def figures(name: str, unit: Unit, mm: float, value: Callable[[Line], float | None]) -> Column:
        head = f"{name}, {symbol(unit, overview.units)}"
        return Column(head, f"r{mm}", lambda line: figure(value(line), unit, overview.units))

    yield Column(tr("Pile"), "l17", lambda line: narrow(line.pile))
    yield Column(tr("Type"), "l12", lambda line: narrow(line.spec.row.type, 7))
    yield Column(tr("Date of record"), "l16", lambda x: day(x.days[-1] if x.days else None))
    yield figures(tr("Design depth"), "m", 15.5, lambda line: line.spec.row.depth_m)
    yield figures(tr("Actual depth"), "m", 14, lambda line: line.measured.depth_m)
    yield figures(tr("Required torque"), "nm", 16.5, lambda line: line.required_nm)
    yield figures(tr("Final torque"), "nm", 15.5, lambda line: line.measured.final_torque_nm)
    yield figures(tr("Peak torque"), "nm", 18.5, lambda line: line.measured.peak_torque_nm)
    yield figures(tr("Compr. load"), "kn", 14, _compression_kn)
    yield figures(tr("Compr. allowed"), "kn", 13, lambda x: x.capacity.allowable_compression_kn)
    if any(line.spec.row.uplift_kn for line in overview.lines):
        yield figures(tr("Uplift load"), "kn", 14, lambda line: line.spec.row.uplift_kn)
        yield figures(tr("Uplift allowed"), "kn", 13, lambda x: x.capacity.allowable_uplift_kn)
    yield figures(tr("Off in plan"), "mm", 12, _off_plan_mm)
    yield figures(tr("Off in level"), "mm", 13, _off_level_mm)
    yield figures(tr("Lean"), "deg", 13, lambda line: line.measured.tilt_deg)
    if any(line.marks - overview.common_marks for line in overview.lines):
        yield Column(tr("Data"), "c12", lambda line: letters(line.marks - overview.common_marks))
    yield Column(tr("Verdict"), "l33", lambda line: _verdict_with_remarks(line, overview))


def _compression_kn(line: Line) -> float:
    return line.spec.row.compression_kn + (line.capacity.downdrag_kn or 0)


def _off_plan_mm(line: Line) -> float | None:
    row, found = line.spec.row, line.measured
    if row.x_m is None or row.y_m is None or found.x_m is None or found.y_m is None:
        return None
    return 1000 * math.hypot(found.x_m - row.x_m, found.y_m - row.y_m)


def _off_level_mm(line: Line) -> float | None:
    meant_m, found_m = line.spec.row.head_level_m, line.head_level_m
    return None if meant_m is None or found_m is None else 1000 * (found_m - meant_m)


def _verdict_with_remarks(line: Line, overview: Overview) -> Text:
    replaced = overview.replaces.get(line.pile)
    then = line.at_finish if line.changed and line.at_finish != line.status else None
    remarks = [
        tr("at its finish: {status}", status=status_word(then)) if then else "",
        tr("with a departure") if line.departs else "",
        tr("records: {count}", count=line.records) if line.records > 1 else "",
        tr("replaced by {pile}", pile=narrow(line.replacement.by, 16)) if line.replacement else "",
        tr("in place of {piles}", piles=narrow(", ".join(replaced), 16)) if replaced else "",
    ]
    return [verdict(line), *(styled(f"\n{remark}", "faint") for remark in remarks if remark)]
