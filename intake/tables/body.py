"""Telling the rows of data from blanks, totals, notes and repeated headers."""

import re
from collections.abc import Iterator
from itertools import islice

from ...i18n import InputError, Msg, msg
from .layout import Layout
from .numbers import is_number
from .sheets import Row, Sheet, as_text
from .table import Table
from .understood import Tally
from .units import kinds_of

BATCH_ROWS = 2000
_TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|average|avg|mean|итого?|всего|сумма|среднее|σ)($|[\s:,(])", re.I
)
_EXTREME = re.compile(r"((max|min)(imum)?|peak|(макс|мин)(имум)?)[.:]?", re.I)
_SECTION = re.compile(
    r"(\[|[-=*~_#]{2})[\W_]*[^\W\d_]|(section|segment|extension|lead|секция|удлинитель)\b", re.I
)
# Such a line may stand in a sample's place, or begin another pile's.
_NO_SECTION = re.compile(
    r"err|over|fa[ui]l|lost|alarm|\bn/?an?\b|pile|ошиб|перегр|сбой|авар|сва[яи]", re.I
)
_REMARK = re.compile("(comment|note|remark)s?|примечани[ея]|комментари[ий]")
_FIGURES = re.compile(r"-?\d")
_CONTENT = re.compile(r"[^-–—=_*~.:+|`\s]")  # anything but a ruled line


def batches(sheet: Sheet, layout: Layout, table: Table) -> Iterator[tuple[list[int], list[Row]]]:
    """The rows of data, each as wide as the header at least, with their numbers."""
    rows = enumerate(sheet.rows(), 1)
    header: list[list[str]] = []
    for number, row in islice(rows, layout.first_row + layout.height):
        texts = [as_text(cell) for cell in row]
        if number > layout.first_row:
            header.append(_trimmed(texts))
        elif any(texts):
            table.understood.skip(number, "title")
    width = len(layout.headers)
    widest = -1  # that a row may be: some loggers end each with a separator
    label = None  # the first cell of the last row of data
    short, long, reach = Tally(), Tally(), 0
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
                if reason == "other header":
                    raise InputError(table.at(number, "", second_table()))
                if reason == "extreme":
                    table.extreme_rows.add(number)
                elif reason:
                    table.understood.skip(number, reason)
                    continue
                if not reason and any(map(_FIGURES.match, texts)):
                    table.last_figures_row, label = number, row[0] or None
                widest = max(width, len(row)) if widest < 0 else widest
                if (sheet.separator == "," and (len(row) > widest or any(texts[width:]))) or (
                    sheet.separator == " " and len(row) != width
                ):
                    row = _uneven(row, number, layout, table)
                elif any(texts[width:]):
                    long.add(number)
                elif len(row) < width and (not layout.form.is_log or any(map(is_number, texts))):
                    short.add(number)
                    reach = max(reach, len(row))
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
    elif short.count and sheet.heading is None:
        _all_short(sheet, layout, table, reach)
    if long.count:
        warning = msg(
            "Row {rows} has more cells than the header, and the last were not read. If a heading "
            "is missing, the cells after it were read into the wrong columns.",
            rows=str(long),
        )
        table.warn(warning)


def second_table() -> Msg:
    return msg("A second table begins here. Keep one table in each file or sheet.")


def _all_short(sheet: Sheet, layout: Layout, table: Table, reach: int) -> None:
    """Loggers leave an empty last column out. But a comma in a heading makes it two as well."""
    empty = {i: h for i, h in enumerate(layout.headers) if i >= reach and i not in layout.ignored}
    maybe_cut = sheet.separator == "," and any(kinds_of(h.text) for h in layout.headers[1:])
    named = [header for header in empty.values() if header.text]
    if named and (maybe_cut or not all(_REMARK.fullmatch(header.name) for header in named)):
        doubt = msg(
            "No row has a cell under “{header}”, so the cells were matched to the headings from "
            'the left. If that is right, --ignore "{header}" says so. A heading that holds a comma '
            "needs quotes.",
            header=named[0].text,
        )
        if maybe_cut and any(header.unit for header in named):
            raise InputError(table.at(0, "", doubt))
        table.warn(doubt)


def _trimmed(texts: list[str]) -> list[str]:
    return texts[: max((i + 1 for i, text in enumerate(texts) if text), default=0)]


def _why_skipped(texts: list[str], header: list[list[str]], layout: Layout, is_first: bool) -> str:
    filled = [text for text in texts if text]
    form, places = layout.form, layout.places
    if not _CONTENT.search("".join(filled)):
        # In a log of torque alone, an empty cell is a sample that is missing.
        return "" if form.is_log and len(texts) == len(layout.headers) == 1 else "blank"
    cells = {key: texts[place.index] for key, place in places.items() if place.index < len(texts)}
    named = cells.get(form.named_by or "time_s", "")
    # Directly under the header, a name's cell may be the header's own, merged downwards.
    if _trimmed(texts) in header or (is_first and named and header and named in header[0]):
        return "header"
    if header and len(filled) > 1 and sorted(filled) == sorted(filter(None, header[0])):
        return "other header"
    # A row with a name or a time of its own is data, whatever its remark.
    summary = _TOTAL.match(filled[0]) or _EXTREME.fullmatch(filled[0])
    if summary and (named in ("", filled[0]) or (summary[0] == filled[0] and not form.is_log)):
        return "extreme" if form.is_log and summary.re is _EXTREME else "total"
    if form.is_log:  # any other text may be a damaged sample
        line = " ".join(filled)
        alone = len(filled) == 1 or len(texts) != len(layout.headers)
        section = alone and _SECTION.match(line) and not _NO_SECTION.search(line)
        return "note" if section or re.match(r"#\s|//", filled[0]) else ""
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
    if count < 3 or not header or own_keys or len(top) < 2:
        return None
    first, second = (list(filter(None, texts)) for _, texts in top)
    return (
        top[0][0] if first == [str(i + 1) for i in range(count)] and second[:1] != ["2"] else None
    )


def _uneven(row: Row, number: int, layout: Layout, table: Table) -> Row:
    """A decimal comma outside quotes, or a blank among spaces, moves every cell after it."""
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
