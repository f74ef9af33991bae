"""Tables as CSV and XLSX. No text can become a formula."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ...i18n import Msg, language, msg, tr
from ...job.labels import ALARM, CHECK, MARK, STATUS, TORQUE_SOURCE
from .table import COLUMNS, Cell, PileTable

Rows = Iterable[Sequence[Cell]]
XLSX_ROWS = 1_048_576
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
WORDS: dict[str, Mapping[Any, Msg]] = {
    "status": STATUS,
    "status_at_finish": STATUS,
    "awaiting": {"survey": msg("survey")},
    "not_checked": CHECK,
    "marks": MARK,
    "shortfalls": CHECK,
    "alarms": ALARM,
    "torque_source": TORQUE_SOURCE,
}


def pile_csv(table: PileTable, path: Path) -> None:
    write_csv(path, _head(), _cells(table), decimal_comma=language() == "ru")


def pile_xlsx(table: PileTable, path: Path) -> None:
    job = table.job
    about = [
        [tr("Job name"), job.design().job.name],
        [tr("Seal of the job file"), job.seal()],
        [],
        *([key, str(meaning)] for key, meaning in COLUMNS.items()),
    ]
    write_xlsx(path, [("piles", _head(), _cells(table)), ("about", [], about)])


def write_csv(
    path: Path,
    head: Sequence[str],
    rows: Rows,
    *,
    encoding: str = "utf-8-sig",  # Excel takes a file without the mark for a code page
    decimal_comma: bool = False,
) -> None:
    def text(cell: Cell) -> Cell:
        if isinstance(cell, str):
            return f"'{cell}" if cell.lstrip(" \n").startswith(FORMULA_STARTS) else cell
        if isinstance(cell, bool):
            return str(cell).lower()
        return cell

    def figure(cell: Cell) -> Cell:
        return repr(cell).replace(".", ",") if isinstance(cell, float) else text(cell)

    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        writer.writerow(head)
        writer.writerows(map(figure if decimal_comma else text, row) for row in rows)


def write_xlsx(path: Path, sheets: Sequence[tuple[str, Sequence[str], Rows]]) -> None:
    """Each sheet is a name, a heading that may be empty, and rows."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    packed = BytesIO()  # a zip file that fails on a full disk fails again when it is collected
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = Workbook(packed, {"constant_memory": True, "tmpdir": scratch})
        heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        for name, head, rows in sheets:
            sheet = book.add_worksheet(name)
            sheet.set_column(0, max(1, len(head) - 1), 18 if head else 36)
            sheet.write_row(0, 0, head, heading)
            last = 0
            for last, row in enumerate(rows, bool(head)):
                for column, cell in enumerate(row):
                    if cell is not None:
                        _write_cell(sheet, int(last), column, cell)
            if head:
                sheet.freeze_panes(1, 1)
                sheet.autofilter(0, 0, last, len(head) - 1)
        try:
            book.close()
        except FileCreateError as error:
            raise OSError(*error.args[0].args) from error
    path.write_bytes(packed.getbuffer())


def _write_cell(sheet: Any, row: int, column: int, cell: str | float) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif not isinstance(cell, str):
        sheet.write_number(row, column, cell)
    elif cell.startswith("<r>"):  # XlsxWriter would pass this on as its own XML
        sheet.write_rich_string(row, column, cell[:1], cell[1:2], cell[2:])
    else:
        sheet.write_string(row, column, cell)


def _head() -> list[str]:
    return list(COLUMNS) if language() == "en" else list(map(str, COLUMNS.values()))


def _cells(table: PileTable) -> Iterator[list[Cell]]:
    """Codes in English, which scripts rely on; words in another language, for its readers."""
    coded = language() == "en"
    answers = {True: tr("yes"), False: tr("no")}
    for row in table:
        for key, words in WORDS.items():
            codes = [row[key]] if isinstance(row[key], str) else row[key] or ()
            row[key] = (
                " ".join(codes) if coded else ", ".join(str(words[c]) for c in codes)
            ) or None
        if not coded:
            row |= {key: answers[row[key]] for key in ("conflict", "position_measured")}
        yield list(row.values())
