"""Finding a sheet's header: one row or several, or none at all."""

import re
from collections import Counter
from dataclasses import replace

from ...i18n import msg
from .clock import is_clock
from .headers import Form, Header, read_header
from .layout import Layout
from .numbers import is_number
from .sheets import Row, as_text
from .understood import NO_OPTIONS, TableOptions
from .units import kinds_of

Texts = list[list[str]]
_SEVERAL = re.compile(r"(^|\s)-?[\d.,]++[\s;|]++-?\d|\d[;|\t]")


def find_layout(
    head: list[Row], form: Form, options: TableOptions, lines: frozenset[str] = frozenset()
) -> Layout:
    """The header is the row, or the two or three rows, that names the most columns.

    `lines` are the first lines as they stand, if it is a comma that cuts them.
    """
    rows = [[as_text(cell) for cell in row[:500]] for row in head]
    if options.numbered:
        if _miscut(rows, options, bool(lines)):
            return Layout(form, options, [])
        if headless := _headless(rows, form, options):
            return headless
    worded = [any(row) and not any(map(is_number, row)) for row in rows] + [False, False]
    fullest = max(range(len(rows)), key=lambda i: sum(map(bool, rows[i])), default=0)
    best = Layout(form, options, [read_header(text) for text in rows[fullest]] if rows else [])
    best.first_row, top = fullest, (False, 0, 0)
    for i, row in enumerate(rows):
        if sum(bool(text) and not is_number(text) for text in row) <= sum(map(is_number, row)):
            continue
        plain = Layout(form, options, _ungrouped(row), i)
        layouts = [_rejoined(plain, row, rows[i + 1 :], lines) if lines else plain]
        if worded[i + 1] and sum(map(bool, row)) > 1:
            upper = [header.text for header in layouts[0].headers]
            layouts.append(Layout(form, options, _stacked(upper, rows[i + 1]), i, 2))
        for layout in layouts:
            below = i + layout.height
            if below < len(rows) and _is_units(rows[below], layout):
                units = [text * (text != "0") for text in rows[below]] + [""] * len(layout.headers)
                headers = [h.in_unit(unit) for h, unit in zip(layout.headers, units, strict=False)]
                layout = replace(layout, headers=headers, height=layout.height + 1)
            met, fit = layout.score
            if (rank := (met > 0, fit, -layout.height)) > top and fit:
                best, top = layout, rank
        if top[0] and i > best.first_row + 20:
            break
    return _doubted(best, rows)


def _is_figure(text: str) -> bool:
    return is_number(text) or (is_clock([text]) and text[0].isdigit())


def _miscut(rows: Texts, options: TableOptions, by_commas: bool) -> bool:
    """With no header to show the separator, the cells must: by holding several numbers, or by
    being the two halves of one, as 12,5 is unless the decimal mark is said to be a point."""
    named = {int(text[:9]) - 1 for text in options.column.values()}
    halved = by_commas and named == {0} and options.decimal != "point"
    wrong = sum(
        any(i in named and _SEVERAL.search(t) and not _is_figure(t) for i, t in enumerate(row))
        or (halved and len(row) == 2 and is_number(",".join(row)))
        for row in rows
    )
    return 2 * wrong > len(rows)


def _headless(rows: Texts, form: Form, options: TableOptions) -> Layout | None:
    """Columns named by their numbers alone, where no row above the figures could head them."""
    places = {key: int(text[:9]) - 1 for key, text in options.column.items()}
    numeric = [places[c.key] for c in form.columns if c.symbol and c.key in places]
    wide = [(i, row) for i, row in enumerate(rows) if len(row) > max(places.values())]
    figured = [
        (i, row) for i, row in wide if any(_is_figure(row[j]) for j in numeric or range(len(row)))
    ]
    if not figured:
        return None
    # A line of the title, such as "Rate,10", begins unlike the data.
    usual = 2 * sum(_is_figure(row[0]) for _, row in figured) >= len(figured)
    first, row = next((i, row) for i, row in figured if _is_figure(row[0]) == usual or not usual)
    counting = [[str(n + start) for n in range(len(row))] for start in (0, 1)]
    if (len(row) > 2 and row in counting) or any(
        i < first and all(above[j] for j in places.values()) and not any(map(_is_figure, above))
        for i, above in wide
    ):
        return None
    widths = Counter(len(row) for i, row in figured if i >= first)
    width = widths.most_common(1)[0][0] if form.is_log else max(widths)
    return Layout(form, options, [read_header(str(n + 1)) for n in range(width)], first, 0)


def _doubted(layout: Layout, rows: Texts) -> Layout:
    """With a warning where data may have been taken for the header, or for a title."""
    below = rows[layout.first_row + layout.height :]
    if layout.options.numbered and not Layout(layout.form, NO_OPTIONS, layout.headers).places:
        worded = not any(_is_figure(header.text) for header in layout.headers)
        if not (worded and any(_is_figure(text) for row in below for text in row)):
            doubt = msg(
                "“{text}” was taken for the header. If it is data, add a header above it.",
                text=", ".join(header.text for header in layout.headers)[:60],
            )
            layout.doubts = (*layout.doubts, doubt)
    numeric = [p.index for key, p in layout.places.items() if layout.form.column(key).symbol]
    for row in rows[: layout.first_row] if len(numeric) > 1 else ():
        if len(row) > max(numeric) and all(_is_figure(row[i]) for i in numeric):
            doubt = msg(
                "“{text}” looks like data, but stands above the header and was not read.",
                text=", ".join(row)[:60],
            )
            return replace(layout, doubts=(*layout.doubts, doubt))
    return layout


def _ungrouped(row: list[str]) -> list[Header]:
    """Some loggers put one name before every channel, as in "Rig/Torque (Nm)"."""
    headers = [read_header(text) for text in row]
    group = row[-1].partition("/")[0] + "/"
    if len(row) < 3 or not all(text.startswith(group) for text in row[1:]):
        return headers
    return [
        Header(header.text, header.readings + read_header(text.removeprefix(group)).readings)
        for header, text in zip(headers, row, strict=True)
    ]


def _rejoined(cut: Layout, row: list[str], below: Texts, lines: frozenset[str]) -> Layout:
    """ "Load, kN" outside quotes is cut in two, and the header is then wider than its rows.

    So is one whose last column is empty, where "N" or "RPM" heads a column of its own. Joining
    moves every later cell, so the width alone never decides.
    """
    texts, joins = row[:1], []
    for text in row[1:]:
        if kinds_of(text) and not read_header(texts[-1]).unit:
            texts[-1] += f", {text}"
            joins.append(len(texts) - 1)
        else:
            texts.append(text)
    below = [other for other in below if any(other) and other != row]
    widths = {len(other) for other in below}
    if not joins or max(widths, default=0) > len(texts):
        return cut
    joined = replace(cut, headers=[read_header(text) for text in texts])
    if ",".join(texts) in lines:  # these commas, and no others, have a space after them
        return joined
    measured = {
        place.index
        for key, place in joined.places.items()
        if place.unit and joined.unit(key) and key not in joined.options.unit
    }
    needed = widths == {len(texts)} and any(cut.problems()) and not _is_units(below[0], cut)
    if needed and measured >= set(joins):
        doubt = msg(
            "{headers}: the comma was read as part of the heading. If it parts two columns, give "
            "each row a cell for every heading.",
            headers=", ".join(f"“{texts[i]}”" for i in joins),
        )
        return replace(joined, doubts=(doubt,))
    return cut


def _stacked(upper: list[str], lower: list[str]) -> list[Header]:
    """A merged heading holds its text in the first cell only, and stands over those after it."""
    width = max(len(upper), len(lower))
    upper, lower = (row + [""] * (width - len(row)) for row in (upper, lower))
    headers, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or (group if below else "")
        headers.append(read_header(below).under(read_header(group)))
        group = group if below and below != above else ""
    return headers


def _is_units(row: list[str], layout: Layout) -> bool:
    """A pile may be called M, so names do not count. A logger may put 0 for no unit."""
    kinds = {p.index: layout.form.column(key).symbol for key, p in layout.places.items()}
    figures = [text for text in row if is_number(text)]
    read = [t for i, t in enumerate(row) if kinds.get(i) and kinds_of(t) and not is_number(t)]
    if figures and (len(read) <= len(figures) or set(figures) - {"0", "1"}):
        return False
    others = [t for i, t in enumerate(row) if kinds.get(i, True) and re.search(r"\w|[%°]", t)]
    return bool(others) and 2 * sum(bool(kinds_of(text)) for text in others) >= len(others)
