"""Telling the rows of data from blanks, totals, notes and repeated headers."""

import re
from collections.abc import Iterator
from itertools import islice

from ...i18n import msg
from .layout import Layout
from .numbers import is_number
from .sheets import Row, Sheet, as_text
from .table import Table
from .understood import Tally

BATCH_ROWS = 2000
_TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|average|avg|mean|итого?|всего|сумма|среднее|σ)($|[\s:,(])", re.I
)
_EXTREME = re.compile(r"((max|min)(imum)?|peak|(макс|мин)(имум)?)[.:]?", re.I)
_FIGURES = re.compile(r"-?\d")
_CONTENT = re.compile(r"[^-–—=_*~.:+|`\s]")  # anything but a ruled line


def batches(sheet: Sheet, layout: Layout, table: Table) -> Iterator[tuple[list[int], list[Row]]]:
    """The rows of data, each as wide as the header at least, with their numbers."""
    rows = enumerate(sheet.rows(), 1)
    header: list[list[str]] = []
    for number, row in islice(rows, layout.first_row + layout.height):
        texts = [as_text(cell) for cell in row]
        if number > layout.first_row:
            header.append([text for text in texts if text])
        elif any(texts):
            table.understood.skip(number, "title")
    width = len(layout.headers)
    widest = -1  # that a row may be: some loggers end each with a separator
    label = None  # the first cell of the last row of data
    short = Tally()
    while batch := list(islice(rows, BATCH_ROWS)):
        numbers, kept = [], []
        if widest < 0 and (counting := _column_numbers(batch, header, layout)):
            table.understood.skip(counting[0], "header")
            batch.remove(counting)
        for number, row in batch:
            # Nearly every row of a long log can be told from its first cell.
            if (
                len(row) == widest
                and (width == widest or not any(row[width:]))
                and (
                    not isinstance(first := row[0], str) or first == label or _FIGURES.match(first)
                )
            ):
                table.last_figures_row = number
            else:
                texts = [as_text(cell) for cell in row]
                reason = _why_skipped(texts, header, layout, is_first=widest < 0)
                if reason == "extreme":
                    table.extreme_rows.add(number)
                elif reason:
                    table.understood.skip(number, reason)
                    continue
                if not reason and any(map(_FIGURES.match, texts)):
                    table.last_figures_row, label = number, row[0] or None
                widest = max(width, len(row)) if widest < 0 else widest
                if sheet.separator == "," and (len(row) > widest or any(texts[width:])):
                    row = _too_wide(row, number, layout, table)
                elif len(row) < width:
                    short.add(number)
                row = [*row, *[""] * (width - len(row))]
            numbers.append(number)
            kept.append(row)
        if kept:
            yield numbers, kept
    if 0 < short.count < table.understood.rows_read:
        warning = msg(
            "Row {rows} has fewer cells than the others. If one is missing from the middle, those "
            "after it were read into the wrong columns.",
            rows=str(short),
        )
        table.warn(warning)


def _why_skipped(texts: list[str], header: list[list[str]], layout: Layout, is_first: bool) -> str:
    filled = [text for text in texts if text]
    form, places = layout.form, layout.places
    if not _CONTENT.search("".join(filled)):
        # In a log of torque alone, an empty cell is a sample that is missing.
        return "" if form.is_log and len(texts) == len(layout.headers) == 1 else "blank"
    cells = {key: texts[place.index] for key, place in places.items() if place.index < len(texts)}
    named = cells.get(form.named_by or "time_s", "")
    # Directly under the header, a name's cell may be the header's own, merged downwards.
    if filled in header or (is_first and named in header[0]):
        return "header"
    # A row with a name or a time of its own is data, whatever its remark.
    summary = _TOTAL.match(filled[0]) or _EXTREME.fullmatch(filled[0])
    if summary and (named in ("", filled[0]) or (summary[0] == filled[0] and not form.is_log)):
        return "extreme" if form.is_log and summary.re is _EXTREME else "total"
    if form.is_log:  # any other text may be a damaged sample
        return "note" if re.match(r"#\s|//", filled[0]) else ""
    if any(map(is_number, filled)) or (named and not re.search(r":$|^#\s|^```", named)):
        return ""
    lone = len(filled) == 1 and len(places) > 1 and not filled[0][0].isdigit()
    return "note" if lone or not any(cells.values()) or filled[0].endswith(":") else ""


def _column_numbers(
    batch: list[tuple[int, Row]], header: list[list[str]], layout: Layout
) -> tuple[int, Row] | None:
    """Russian tables number their columns 1, 2, 3… But before a pile 2, that row is pile 1."""
    own_keys = all(layout.headers[p.index].text == key for key, p in layout.places.items())
    count = sum(bool(header.text) for header in layout.headers)
    rows = ((pair, [as_text(cell) for cell in pair[1]]) for pair in batch)
    top = list(islice((r for r in rows if not _why_skipped(r[1], header, layout, True)), 2))
    if count < 3 or own_keys or len(top) < 2:
        return None
    first, second = (list(filter(None, texts)) for _, texts in top)
    return (
        top[0][0] if first == [str(i + 1) for i in range(count)] and second[:1] != ["2"] else None
    )


def _too_wide(row: Row, number: int, layout: Layout, table: Table) -> Row:
    """A decimal comma outside quotes moves every cell after it into the wrong column."""
    if layout.form.is_log:
        return ["?"] * len(row)
    problem = msg(
        "It has {cells} cells, but the header has {headers}. Put a number or text that holds a "
        "comma in quotes, or separate the cells with semicolons.",
        cells=len(row),
        headers=len(layout.headers),
    )
    table.refuse(problem, number)
    return row
