"""Opening a file of any kind, and choosing the sheet or separator that holds the table."""

import re
from contextlib import closing, suppress
from itertools import dropwhile, islice
from pathlib import Path

from ...i18n import InputError, Msg, msg
from ..mistakes import suggestion
from .formats.foreign import refuse_by_start
from .formats.gef import gef_sheets
from .formats.sgf import sgf_sheets
from .formats.stated import ags_sheets, lvm_sheets, toa5_sheets
from .formats.terminal import SPACINGS, labelled, spaced
from .headers import Form
from .heads import find_layout
from .layout import Layout
from .sheets import HEAD_ROWS, Row, Sheet, check_length, separated
from .text import Encoding, find_encoding, first_bytes
from .understood import TableOptions

MAX_LOG_MB = 1024
MAX_TABLE_MB = 200
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# By how the file begins, after any byte-order mark.
_FORMATS = {
    rb"\$[ \t]*[\r\n]": sgf_sheets,
    rb"#GEFID": gef_sheets,
    rb'"?TOA5"?,': toa5_sheets,
    rb"LabVIEW Measurement": lvm_sheets,
    rb'"GROUP","[A-Z0-9]{4}"': ags_sheets,
}


def find_table(path: Path, form: Form, options: TableOptions) -> tuple[Sheet, Layout, list[Msg]]:
    """The sheet, its layout, and what is in doubt about them."""
    start = first_bytes(path, MAX_LOG_MB if form.is_log else MAX_TABLE_MB)
    if start.startswith(_WORKBOOK_STARTS):
        from .formats.workbooks import workbook_sheets

        first_bytes(path, MAX_TABLE_MB)
        return _one_sheet(path, workbook_sheets(path), form, options)
    narrow = start.replace(b"\0", b"")  # of UTF-16
    refuse_by_start(path, narrow)
    for sign, sheets_of in _FORMATS.items():
        if re.match(rb"[\x80-\xff\s]*" + sign, narrow):
            encoding = Encoding("Latin-1")  # little but numbers is read, so a doubtful one will do
            with suppress(InputError):
                encoding = find_encoding(path, start, options.encoding)
            check_length(path, encoding, form.max_rows)
            return _one_sheet(path, sheets_of(path, encoding), form, options)
    encoding = find_encoding(path, start, options.encoding)
    check_length(path, encoding, form.max_rows)
    cuts = [(sheet, _layout(sheet, form, options)) for sheet in separated(path, encoding)]
    # A comma is also found inside headers, as in "Глубина, м", so it loses a tie.
    sheet, layout = max(cuts, key=lambda cut: (cut[1].score, len(cut[1].headers) > 1))
    if not layout.score[0] or options.column.keys() - layout.places.keys():
        sheet, layout = _unseparated(path, encoding, layout) or (sheet, layout)
    understood = (layout.headers[place.index].text for place in layout.places.values())
    proven = encoding.usual and any(not header.isascii() for header in understood)
    return sheet, layout, [encoding.doubt] if encoding.doubt and not proven else []


def _unseparated(path: Path, encoding: Encoding, best: Layout) -> tuple[Sheet, Layout] | None:
    """Labelled values, or spaces. Headings and cells hold spaces too, so the rows must agree."""
    form, options = best.form, best.options
    if form.is_log and (sheet := labelled(path, encoding)):
        layout = _layout(sheet, form, options)
        if layout.score[0] or len(best.headers) < 2:
            return sheet, layout
    uneven = False
    for cell in SPACINGS:
        layout = _layout(spaced(path, encoding, cell), form, options)
        if layout.score[0] and len(layout.headers) > 1:
            sheet = spaced(path, encoding, cell, layout.first_row)
            layout = _layout(sheet, form, options)
            with closing(sheet.rows()) as rows:
                below = islice(rows, layout.first_row, layout.first_row + HEAD_ROWS)
                fits = [len(row) == len(layout.headers) for row in below if any(row)]
            if all(fits[: layout.height]) and 2 * sum(fits) > len(fits) + layout.height:
                return sheet, layout
            uneven = True
    if uneven and not best.places:
        problem = msg(
            "{file} seems to have columns parted by spaces, but its cells do not stand one under "
            "each heading. Part them with tabs or semicolons.",
            file=str(path),
        )
        raise InputError(problem)
    return None


def _layout(sheet: Sheet, form: Form, options: TableOptions) -> Layout:
    keys = {column.key for column in form.columns}
    fixed = {
        key: header
        for key, header in sheet.columns.items()
        if key in keys and not {header, header.split(" (")[0]} & set(options.ignore)
    }
    options = options.model_copy(update={"column": fixed | options.column})
    if sheet.heading is not None:
        return Layout(form, options, sheet.heading, sheet.first_row, 0)
    head: dict[int, Row] = {}
    # Quotes that are wrong for one separator are right for another.
    with closing(sheet.rows()) as rows, suppress(*([InputError] if sheet.separator else [])):
        numbered = dropwhile(lambda pair: not any(pair[1]), enumerate(rows))
        head.update(islice(numbered, HEAD_ROWS))
    layout = find_layout(list(head.values()), form, options, sheet.lines)
    layout.first_row += min(head, default=0)
    return layout


def _one_sheet(
    path: Path, sheets: list[Sheet], form: Form, options: TableOptions
) -> tuple[Sheet, Layout, list[Msg]]:
    file = str(path)
    if options.sheet is not None:
        sheet = _named_sheet(file, sheets, options.sheet)
        return sheet, _layout(sheet, form, options), []
    laid = [(sheet, _layout(sheet, form, options)) for sheet in sheets if not sheet.hidden]
    laid = [(sheet, layout) for sheet, layout in laid if layout.headers]
    if not laid:
        raise no_rows(path)
    sheet, layout = max(laid, key=lambda pair: pair[1].score)
    rivals = [s.name for s, other in laid if other.score[0] == layout.score[0] > 0]
    if len(rivals) > 1:
        raise InputError(
            msg(
                "{file} has several sheets that could be this table: {names}. Choose one with "
                "--sheet.",
                file=file,
                names=", ".join(f"“{name}”" for name in rivals),
            )
        )
    others = ", ".join(f"“{other.name}”" for other, _ in laid if other is not sheet)
    warning = msg(
        "{file}: only the sheet “{name}” was read, not {others}. --sheet chooses another.",
        file=file,
        name=sheet.name,
        others=others,
    )
    return sheet, layout, [warning] if others else []


def _named_sheet(file: str, sheets: list[Sheet], wanted: str) -> Sheet:
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    known = by_number | {sheet.name.strip().casefold(): sheet for sheet in sheets}
    if sheet := known.get(wanted.strip().casefold()):
        return sheet
    cure = suggestion(wanted, [sheet.name for sheet in sheets])
    raise InputError(msg("{file} has no sheet “{name}”. {cure}", file=file, name=wanted, cure=cure))


def no_rows(path: Path) -> InputError:
    return InputError(
        msg("{file} holds no rows of data. Add them under a header row.", file=str(path))
    )
