"""Cells to numbers, whichever decimal mark and digit grouping they use."""

import math
import re
from array import array
from collections.abc import Sequence

import numpy as np

from ...device.samples import Floats
from ...i18n import InputError, Msg, msg
from .sheets import Cell
from .text import tidy
from .units import Unit, find_unit

OTHER = {".": ",", ",": "."}
_BLANK = {"", "-", "--", "–", "—", "n/a", "none", "нет"}
_NOT_PLAIN = re.compile(r"[^0-9.,eE+\-\n ]")
_NUMBER = re.compile(
    r"(?P<sign>[-+−–]?)(?=[.,]?\d)"
    r"(?P<whole>[1-9]\d{0,2}(?P<group>[\s'’.,])\d{3}(?:(?P=group)\d{3})*(?!\d)|\d*)"
    r"(?:(?P<mark>[.,])(?P<part>\d*))?(?P<power>[eE][-+]?\d+)?\s*(?P<unit>[^\d\s.,].*)?"
)
_SPAN_START = re.compile(r"^\d+(?:[.,]\d+)?\s*(?:[-–—…]|to)\s*(?=\d)")
# A mark that cannot be separating thousands.
_DECIMAL = {mark: re.compile(rf"\{mark}(?!\d{{3}}\b)|(?:\b0|\d{{4}})\{mark}") for mark in OTHER}


def is_blank(text: str) -> bool:
    return text.casefold() in _BLANK


def is_number(text: str) -> bool:
    found = _NUMBER.fullmatch(text)
    return bool(found and not found["unit"])


class Numbers:
    """One column, a batch of cells at a time. Whether 1,234 is over a thousand is settled last."""

    def __init__(
        self, unit: Unit | None, mark: str | None, may_be_thousands: bool, spans: bool = False
    ) -> None:
        self.unit = unit
        self.spans = spans
        self.may_be_thousands = may_be_thousands
        self.given = mark
        self.marks = {mark} if mark else set()  # those known to be decimal in this column
        self._parts: list[Floats] = []
        self._count = 0
        self._doubtful = {mark: array("q") for mark in OTHER}  # where cells like 1,234 stand
        self._examples: dict[str, str] = {}

    def add(self, cells: Sequence[Cell]) -> list[int]:
        """Returns where the unreadable cells are. They, and blank ones, become NaN."""
        unreadable = []
        values = self._all_plain(cells)
        if values is None:
            read = [self._one(cell, i) for i, cell in enumerate(cells, self._count)]
            unreadable = [i for i, value in enumerate(read) if value is None]
            values = np.array(read, dtype=np.float64)
        self._parts.append(values)
        self._count += len(cells)
        return unreadable

    def finish(
        self, table_marks: set[str], continental: bool
    ) -> tuple[Floats, list[tuple[int, Msg]]]:
        """The values, and warnings with their cells. The column's own evidence comes first."""
        values = np.concatenate(self._parts)
        self._parts.clear()
        marks, warnings = self.marks or table_marks, []
        for mark, where in self._doubtful.items():
            if not where or mark in self.marks or marks == {mark}:
                continue
            text = self._examples[mark]
            if marks == {OTHER[mark]}:
                values[where] = np.round(values[where] * 1000)
                warning = msg(
                    "“{text}” was read as {value:.0f}, because other numbers have the other "
                    "decimal mark. If that is wrong, mend it or give --decimal.",
                    text=text,
                    value=float(values[where[0]]),
                )
                warnings.append((where[0], warning))
            elif continental and not marks:  # such files come from where the comma is decimal
                warning = msg(
                    "“{text}” was read as {small}. If it is {large}, give --decimal {name}.",
                    text=text,
                    small=float(values[where[0]]),
                    large=round(values[where[0]] * 1000),
                    name="point" if mark == "," else "comma",
                )
                warnings.append((where[0], warning))
            elif mark == "," or marks:
                raise InputError(
                    msg(
                        "“{text}” may be {small} or {large}. Name the decimal mark with --decimal "
                        "comma or --decimal point.",
                        text=text,
                        small=float(values[where[0]]),
                        large=round(values[where[0]] * 1000),
                    )
                )
        return values, warnings

    def _all_plain(self, cells: Sequence[Cell]) -> Floats | None:
        """The quick way, for a batch that holds bare numbers with one sure decimal mark."""
        try:
            text = "\n".join(cells)  # type: ignore[arg-type]
        except TypeError:
            return None
        used = {mark for mark in OTHER if mark in text}
        if len(used) > 1 or _NOT_PLAIN.search(text):
            return None
        if any(self.given or not _DECIMAL[mark].search(text) for mark in used - self.marks):
            return None
        texts = text.replace(",", ".").split("\n") if "," in used else cells
        try:
            values = np.array([float(cell or "nan") for cell in texts])
        except ValueError:
            return None
        if len(values) != len(cells) or np.isinf(values).any():
            return None
        self.marks |= used
        return values

    def _one(self, cell: Cell, index: int) -> float | None:
        if not isinstance(cell, str):
            return cell
        text = cell.strip() if cell.isascii() and cell.isprintable() else tidy(cell)
        found = _NUMBER.fullmatch(_SPAN_START.sub("", text) if self.spans else text)
        if not found:
            return math.nan if is_blank(text) else None
        sign, whole, group, mark, part, power, unit = found.groups("")
        if unit and not (self.unit and find_unit(unit, self.unit.kind) == self.unit):
            return None
        if group in OTHER and not mark and whole.count(group) == 1:
            # One mark before three digits: it is a decimal mark unless shown to be otherwise.
            if self.given != OTHER[group] or power:
                (whole, part), mark = whole.split(group), group
                if not self.may_be_thousands:
                    self.marks.add(mark)
                elif not power and mark not in self.marks:
                    self._examples.setdefault(mark, text)
                    self._doubtful[mark].append(index)
        elif decimal := mark or OTHER.get(group):
            if mark == group or self.given not in (None, decimal):
                return None
            self.marks.add(decimal)
        digits = whole.replace(group, "") if group else whole
        value = float(f"{'' if sign in '+' else '-'}{digits}.{part}{power}")
        return value if math.isfinite(value) else None
