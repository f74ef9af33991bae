"""The sheets of an XLSX, XLS or ODS workbook."""

import io
import struct
import zipfile
import zlib
from collections import defaultdict
from datetime import date, time, timedelta
from functools import partial
from pathlib import Path
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ....i18n import InputError, msg
from ..sheets import Cell, Rows, Sheet
from .preflight import Findings, TooLarge, preflight

ERROR_CELL = "#FORMULA!"  # stands for an error, or a formula with no stored result
_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    ExpatError,
    struct.error,
    LookupError,
    ValueError,
    EOFError,
    OSError,
    RuntimeError,
)


def workbook_sheets(path: Path) -> list[Sheet]:
    """The kind of workbook is told from its content: people rename files."""
    content = path.read_bytes()
    try:
        kind, findings = preflight(path, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    except TooLarge as error:
        raise InputError(msg("{source}: {problem}", source=str(path), problem=error.why)) from None
    except InputError:  # a ValueError too
        raise
    except _DAMAGE:
        raise _damaged(path) from None
    return [
        Sheet(
            msg("{kind} workbook, sheet “{name}”", kind=kind, name=about.name),
            partial(_rows, path, book, about.name, findings[key]),
            name=about.name,
            filled_rows=findings[key].filled_rows,
            hidden=about.visible != SheetVisibleEnum.Visible,
        )
        for number, about in enumerate(book.sheets_metadata)
        if (key := str(number) if kind == "XLS" else about.name) in findings
        and about.typ == SheetTypeEnum.WorkSheet
    ]


def _rows(path: Path, book: CalamineWorkbook, name: str, findings: Findings) -> Rows:
    try:
        sheet = book.get_sheet_by_name(name)
        merged = findings.merged or sheet.merged_cell_ranges or []
    except _DAMAGE:
        raise _damaged(path) from None
    # A cell merged downwards, such as one load for four piles, holds for each of its rows.
    reach: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for (top, column), (bottom, _) in merged:
        reach[top].append((column, bottom))
    carried: dict[int, tuple[int, Cell]] = {}
    margin: list[Cell] = [""] * (sheet.start[1] if sheet.start else 0)
    found = sheet.iter_rows() if sheet.start else iter(())
    for number in range(findings.rows):
        cells = next(found, [])
        row = margin + [c if isinstance(c, (str, float)) else _plain(c) for c in cells]
        row += [""] * (findings.columns - len(row))
        for column in findings.errors.get(number, ()):
            if row[column] == "" or (findings.uncomputed and row[column] == 0):
                row[column] = ERROR_CELL
        for column, (bottom, cell) in list(carried.items()):
            row[column] = row[column] if row[column] != "" else cell
            if number >= bottom:
                del carried[column]
        for column, bottom in reach.get(number, ()):
            if bottom > number and column < len(row):
                carried[column] = (bottom, row[column])
        yield row


def _plain(cell: object) -> Cell:
    if isinstance(cell, date | time):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return float(cell) if type(cell) is int else str(cell)


def _damaged(path: Path) -> InputError:
    return InputError(
        msg(
            "{file} is damaged, locked with a password, or not an XLSX, XLS or ODS workbook. Open "
            "it in a spreadsheet and save it again as XLSX or CSV.",
            file=str(path),
        )
    )
