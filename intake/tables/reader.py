"""Reading a table: find it, then turn its cells into names and numbers a batch at a time."""

import re
import sys
from collections.abc import Callable, Sequence
from itertools import chain
from pathlib import Path

import numpy as np

from ...i18n import InputError, msg
from ..mistakes import MAX_NAME, MAX_TEXT, too_long
from .body import batches, second_table
from .choice import find_table, no_rows
from .clock import Clock, is_clock
from .headers import Form, read_header
from .layout import LOOSE, Layout, no_unit
from .numbers import Numbers
from .sheets import SPARE_ROWS, Cell, Row, Sheet, as_text, too_many_rows
from .table import Table
from .understood import NO_OPTIONS, TableOptions, Tally, Understood


def read_table(
    path: Path,
    form: Form,
    options: TableOptions = NO_OPTIONS,
    revised: Callable[[Layout], Layout] = lambda layout: layout,
) -> Table:
    """Problems with the header are raised. Those with cells wait for `Table.check`, so that the
    caller can add its own and the user sees them all at once.

    `revised` is for a column whose meaning depends on those beside it.
    """
    sheet, layout, warnings = find_table(path, form, options)
    layout = revised(layout)
    if sheet.filled_rows > form.max_rows + SPARE_ROWS:
        raise too_many_rows(path, form.max_rows)
    table = Table(Understood(str(path), sheet.form, warnings=warnings))
    for doubt in layout.doubts:
        table.warn(doubt)
    found = batches(sheet, layout, table)
    if not layout.headers:
        next(found, None)  # a quote left open may be the cause
        raise no_rows(path)
    if problems := [table.at(0, "", problem) for problem in layout.problems()]:
        raise InputError(*problems, *warnings)  # a wrong code page or sheet may be the cause
    for key, place in layout.places.items():
        unit = layout.unit(key)
        symbol = unit.symbol if unit and unit.symbol != "1" else ""
        table.understood.columns[key] = (layout.headers[place.index].text, symbol)
        table.loose |= {key} if place.rank <= LOOSE else set()
    first = next(found, None)
    if first is None:
        raise no_rows(path)
    columns = _Columns(sheet, layout, table, first[1])
    numbers = []
    for rows, cells in chain([first], found):
        numbers.append(np.array(rows))
        table.understood.rows_read += len(rows)
        if table.understood.rows_read > form.max_rows:
            raise too_many_rows(path, form.max_rows)
        columns.add(rows, cells)
    table.rows = np.concatenate(numbers)
    columns.finish()
    return table


class _Columns:
    def __init__(self, sheet: Sheet, layout: Layout, table: Table, first: list[Row]) -> None:
        self.sheet, self.layout, self.table = sheet, layout, table
        self.indices = {key: place.index for key, place in layout.places.items()}
        self.numbers: dict[str, Numbers] = {}
        self.clocks: dict[str, Clock] = {}
        self.numeric_names: dict[str, int] = {}
        unread = set(range(len(layout.headers))) - set(self.indices.values())
        table.understood.unused = [
            h.text for i, h in enumerate(layout.headers) if i in unread and h.text
        ]
        # Unread columns that matter if they hold anything, with the keys they may be meant for.
        self.watched = {
            i: key
            for i in sorted(unread - layout.ignored)
            if (key := layout.resembles(i)) or not layout.headers[i].text
        }
        mark = {"point": ".", "comma": ",", None: None}[layout.options.decimal]
        for key, index in self.indices.items():
            column, unit = layout.form.column(key), layout.unit(key)
            cells = [row[index] for row in first]
            if not column.symbol:
                table.texts[key] = []
            elif column.kind == "time" and is_clock(cells):
                self.clocks[key] = Clock(unit.symbol if unit else "")
            elif (unit and ":" not in unit.symbol) or not any(map(as_text, cells)):
                thousand = 1000 * unit.size / column.unit.size if unit and column.unit else 0
                self.numbers[key] = Numbers(unit, mark, thousand < column.most, column.spans)
            else:
                raise InputError(table.at(0, "", no_unit(table.header(key), column)))

    def add(self, rows: list[int], batch: list[Row]) -> None:
        cells = list(zip(*batch, strict=False))
        by_key = {key: cells[index] for key, index in self.indices.items()}
        for index, meant in list(self.watched.items()):
            filled = "[0-9]" if not meant or self.layout.form.column(meant).symbol else r"\w"
            if any(re.match(rf"\W*{filled}", as_text(cell)) for cell in cells[index]):
                self._unread(index, self.watched.pop(index))
        for key, texts in self.table.texts.items():
            texts += self._texts(key, rows, by_key[key])
        for key, numbers in self.numbers.items():
            for i in numbers.add(by_key[key]):
                self._unreadable(key, rows[i], by_key[key][i])
        for key, clock in self.clocks.items():
            try:
                for i in clock.add(by_key[key], by_key.get("date")):
                    self._unreadable(key, rows[i], by_key[key][i])
            except InputError as error:
                raise InputError(self.table.at(0, key, error.problems[0])) from None

    def finish(self) -> None:
        table = self.table
        marks = {mark for numbers in self.numbers.values() for mark in numbers.marks}
        ambiguous = []
        for key in [*self.numbers, *self.clocks]:
            try:
                self._finish_clock(key) if key in self.clocks else self._finish_numbers(key, marks)
            except InputError as error:
                ambiguous.append(table.at(0, key, error.problems[0]))
        if ambiguous:
            raise InputError(*ambiguous)
        for key, row in self.numeric_names.items():
            warning = msg(
                "Names are stored as numbers, so a spreadsheet may have changed 007 to 7 or 1.10 "
                "to 1.1. If so, format the column as text and type them again."
            )
            table.warn(warning, row, key)

    def _finish_numbers(self, key: str, marks: set[str]) -> None:
        separator, russian = self.sheet.separator, re.search("[А-я]", self.table.header(key))
        continental = separator == ";" or (separator != "," and bool(russian))
        values, warnings = self.numbers[key].finish(marks, continental)
        unit, wanted = self.layout.unit(key), self.layout.form.column(key).unit
        self.table.numbers[key] = unit.convert(values, wanted) if unit and wanted else values
        if unit and unit.symbol == "%" and self.sheet.name and not (np.abs(values) > 0.2).any():
            warning = msg(
                "All its values are very small. A cell formatted to show 1.5% holds 0.015: if so, "
                "make the cells plain numbers of per cent."
            )
            self.table.warn(warning, key=key)
        for index, warning in warnings:
            self.table.warn(warning, int(self.table.rows[index]), key)

    def _finish_clock(self, key: str) -> None:
        table = self.table
        seconds, table.started_at, warnings = self.clocks[key].finish(self.layout.options.dates)
        table.numbers[key] = seconds
        for warning in warnings:
            table.warn(warning, key=key)

    def _texts(self, key: str, rows: list[int], cells: Sequence[Cell]) -> list[str]:
        spelt = {cell: sys.intern(as_text(cell)) for cell in set(cells)}
        most = MAX_NAME if key == self.layout.form.named_by else MAX_TEXT
        if max(map(len, spelt.values())) > most:
            row = next(
                row for row, cell in zip(rows, cells, strict=True) if len(spelt[cell]) > most
            )
            raise InputError(self.table.at(row, key, too_long(most)))
        if key == self.layout.form.named_by:
            for row, cell in zip(rows, cells, strict=True):
                if not isinstance(cell, str):
                    self.numeric_names.setdefault(key, row)
                elif re.match(r"\d{4}-\d\d-\d\d($|T)|#[A-ZА-Я/0]+[!?]$|#N/A$|#Н/Д$", cell):
                    problem = msg(
                        "“{text}” is a date or an error that a spreadsheet put in place of a "
                        "name. Format the column as text and type the name again.",
                        text=cell,
                    )
                    self.table.refuse(problem, row, key)
        return [spelt[cell] for cell in cells]

    def _unreadable(self, key: str, row: int, cell: Cell) -> None:
        heading = read_header(as_text(cell))
        # In any column: the second table may have them in another order.
        if heading.unit and any(heading.fit(column)[0] for column in self.layout.form.columns):
            raise InputError(self.table.at(row, key, second_table()))
        if row in self.table.extreme_rows:
            return
        if self.layout.form.is_log:
            self.table.unreadable.setdefault(key, Tally()).add(row)
        else:
            problem = msg(
                "“{text}” is not a number. Type one in the column's unit, or empty the cell.",
                text=as_text(cell)[:60],
            )
            self.table.refuse(problem, row, key)

    def _unread(self, index: int, key: str | None) -> None:
        """A column that holds something, but was not understood, must not vanish unremarked."""
        layout, header = self.layout, self.layout.headers[index].text
        if not key:
            self.table.warn(
                msg(
                    "Column {number} has values but no header, so it was not read.",
                    number=index + 1,
                )
            )
        elif not (layout.form.is_log and key in layout.options.column):
            doubt = msg(
                "The column “{header}” was not understood, and may be {key}. Read it with --column "
                '{key}="{header}", or leave it out with --ignore "{header}".',
                header=header,
                key=key,
            )
            # A second depth may be the frost's; a second load may be the greater.
            is_load = layout.form.column(key).kind in ("force", "torque")
            vital = not layout.form.is_log and (is_load or key not in self.indices)
            (self.table.refuse if vital else self.table.warn)(doubt)
