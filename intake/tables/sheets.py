"""A sheet is rows of cells, from whatever kind of file. Here: separated text."""

import csv
import re
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from ...i18n import InputError, Msg, msg
from ..mistakes import MAX_TEXT
from .headers import Header
from .text import MEGABYTE, Encoding, tidy

Cell = str | float
Row = Sequence[Cell]
Rows = Generator[Row, None, None]

HEAD_ROWS = 200  # the header is looked for among these
SPARE_ROWS = 1000  # for titles and totals, which do not count against a limit
_EMPTY_LINE = re.compile(r"\n[^\w\n]*+(?=\n)")


@dataclass(frozen=True)
class Sheet:
    form: Msg  # what kind of file it is in, for the report
    rows: Callable[[], Rows]
    name: str = ""
    separator: str = ""
    hidden: bool = False
    filled_rows: int = 0  # where that is known before reading
    columns: dict[str, str] = field(default_factory=dict)  # keys whose headers the format fixes
    heading: list[Header] | None = None  # where the format states it, so that none is looked for
    first_row: int = 0  # of the data under such a heading, counted from 0
    lines: frozenset[str] = frozenset()  # the first ones as they stand, if a comma cuts them


def as_text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    return cell.strip() if cell.isascii() and cell.isprintable() else tidy(cell)


def separated(path: Path, encoding: Encoding) -> list[Sheet]:
    """The file as each separator would cut it, or as the one that its `sep=` line names."""
    names = {"\t": msg("tabs"), ";": msg("semicolons"), ",": msg("commas"), "|": msg("bars")}
    with path.open(encoding=encoding.codec) as file:
        lines = list(islice(file, HEAD_ROWS))
    if told := re.fullmatch(r'"?sep=([^"\n])"?\W*', "".join(lines[:1]), re.I):
        names = {told[1]: names.get(told[1], msg("its sep= line"))}
    return [
        Sheet(
            msg("{encoding} text, separated by {marks}", encoding=encoding.name, marks=name),
            partial(records, path, encoding, separator),
            separator=separator,
            lines=frozenset(map(str.strip, lines) if separator == "," else ()),
        )
        for separator, name in names.items()
    ]


def check_length(path: Path, encoding: Encoding, max_rows: int) -> None:
    """Refuse too many rows, or an endless one, before any is parsed."""
    lines = _lines(path, encoding, lambda text: text.count("\n"))
    if lines > max_rows + SPARE_ROWS:  # Excel may write a million empty rows after the table
        lines -= _lines(path, encoding, lambda text: len(_EMPTY_LINE.findall(text)))
    if lines > max_rows + SPARE_ROWS:
        raise too_many_rows(path, max_rows)


def too_many_rows(path: Path, max_rows: int) -> InputError:
    return InputError(
        msg(
            "{file} is over the limit of {limit} rows for such a table. Split it.",
            file=str(path),
            limit=max_rows,
        )
    )


def _lines(path: Path, encoding: Encoding, count: Callable[[str], int]) -> int:
    total = 0
    with path.open(encoding=encoding.codec) as file:
        while text := file.read(MEGABYTE):
            if len(text) == MEGABYTE and "\n" not in text:
                raise InputError(
                    msg("{file} is not text or a spreadsheet. Check the path.", file=str(path))
                )
            total += count(text)
    return total


def records(path: Path, encoding: Encoding, separator: str) -> Rows:
    with path.open(encoding=encoding.codec, newline="") as file:
        # Not strict, a quote that is never closed would swallow the rows after it.
        reader = csv.reader(file, delimiter=separator, skipinitialspace=True, strict=True)
        line = 0
        try:
            for row in reader:
                yield row
                line = reader.line_num
        except csv.Error as error:
            if "field limit" in str(error):
                problem = msg(
                    "{file}, line {line}: a cell is over the limit of {limit} characters, or its "
                    "quote is left open.",
                    file=str(path),
                    line=line + 1,
                    limit=MAX_TEXT,
                )
                raise InputError(problem) from None
            raise InputError(
                msg(
                    "{file}, line {line}: a quote is left open, or has text after it. Remove it, "
                    "or save the table again from a spreadsheet.",
                    file=str(path),
                    line=line + 1,
                )
            ) from None
