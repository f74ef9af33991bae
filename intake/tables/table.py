"""A table once read: its columns in pilelog's units, and what is wrong with its rows."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ValidationError

from ...device.samples import Floats
from ...i18n import InputError, Msg, msg
from ..mistakes import explain
from .understood import Tally, Understood

MAX_LISTED = 200
Model = TypeVar("Model", bound=BaseModel)


@dataclass
class Table:
    understood: Understood
    rows: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))  # in the file
    numbers: dict[str, Floats] = field(default_factory=dict)  # NaN where blank or unreadable
    texts: dict[str, list[str]] = field(default_factory=dict)
    loose: set[str] = field(default_factory=set)  # keys whose headers were less than plain
    unreadable: dict[str, Tally] = field(default_factory=dict)  # a log's; elsewhere, problems
    last_figures_row: int = 0  # the rows after it hold only text
    extreme_rows: set[int] = field(default_factory=set)  # a log's "Max" and "Min", still kept
    started_at: datetime | None = None
    _problems: dict[tuple[int, str], Msg] = field(default_factory=dict)
    _unlisted: int = 0

    def __contains__(self, key: str) -> bool:
        return key in self.understood.columns

    def header(self, key: str) -> str:
        return self.understood.columns[key][0] if key in self else key

    def records(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each row's number, and its cells that are not blank."""
        columns = self.texts | {key: values.tolist() for key, values in self.numbers.items()}
        for row, *cells in zip(self.rows.tolist(), *columns.values(), strict=True):
            pairs = zip(columns, cells, strict=True)
            yield row, {k: v for k, v in pairs if (v if type(v) is str else not math.isnan(v))}

    def keep(self, kept: NDArray[np.bool_], reason: str) -> None:
        for row in self.rows[~kept].tolist():
            self.understood.skip(row, reason)
        self.rows = self.rows[kept]
        self.numbers = {key: values[kept] for key, values in self.numbers.items()}
        places = np.flatnonzero(kept).tolist() if self.texts else []
        self.texts = {key: [texts[i] for i in places] for key, texts in self.texts.items()}
        self.understood.rows_read = len(self.rows)

    def names(self, key: str) -> list[str]:
        return [name for name in dict.fromkeys(self.texts.get(key, ())) if name]

    def keep_named(self, key: str, wanted: str) -> None:
        """The rows of one pile or borehole. A name may be written only where it changes."""
        last = self.names(key)[0]
        self.keep(np.array([(last := name or last) == wanted for name in self.texts[key]]), "other")

    def leave_out(self, key: str) -> None:
        if key in self:
            self.understood.unused.append(self.understood.columns.pop(key)[0])
            (self.numbers if key in self.numbers else self.texts).pop(key)

    def at(self, row: int, key: str, text: Msg) -> Msg:
        """A message with its place: the file, and the row and column where they are given."""
        file, header = self.understood.source, self.header(key)
        if row and key:
            return msg(
                "{file}, row {row}, column “{header}”: {problem}",
                file=file,
                row=row,
                header=header,
                problem=text,
            )
        if row:
            return msg("{file}, row {row}: {problem}", file=file, row=row, problem=text)
        if key:
            return msg(
                "{file}, column “{header}”: {problem}", file=file, header=header, problem=text
            )
        return msg("{source}: {problem}", source=file, problem=text)

    def warn(self, text: Msg, row: int = 0, key: str = "") -> None:
        self.understood.warnings.append(self.at(row, key, text))

    def warn_if_loose(self, *keys: str) -> None:
        for key in keys:
            if key in self.loose:
                text = msg("It was read as {key}. If it is something else, use --column.", key=key)
                self.warn(text, key=key)

    def refuse(self, text: Msg, row: int = 0, key: str = "") -> None:
        """Note a problem for `check` to raise. A cell's first problem is its only one."""
        if len(self._problems) >= MAX_LISTED:
            self._unlisted += 1
        else:
            place = (row, key if row else str(len(self._problems)))
            self._problems.setdefault(place, self.at(row, key, text))

    def require(self, *keys: str) -> None:
        for key in keys:
            if key in self.numbers:
                blank = np.isnan(self.numbers[key])
            else:
                blank = np.array([not text for text in self.texts[key]], bool)
            for row in self.rows[blank].tolist():
                self.refuse(msg("This is required: add it."), row, key)

    def build(self, model: type[Model], row: int, data: dict[str, Any]) -> Model | None:
        """The row as a model, or None with its problems noted."""
        try:
            return model.model_validate(data)
        except ValidationError as error:
            for key, problem in explain(error, model, data):
                self.refuse(problem, row, str(key[0]) if key else "")
            return None

    def check(self) -> None:
        """Raise every problem noted, in the order of the rows."""
        problems = [self._problems[place] for place in sorted(self._problems, key=lambda p: p[0])]
        if self._unlisted:
            problems.append(msg("… and {count} more.", count=self._unlisted))
        if problems:
            raise InputError(*problems)
