"""What a table may hold, and reading a header as a name and a unit."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from .units import TO_CYRILLIC, Unit, find_unit, kinds_of, words

_BRACKETED = re.compile(r"(.*\S)\s*[(\[{（]([^(\[{（]*)[)\]}）]\W*|(.*\S)\s*[,;]([^,;]+)", re.S)
_MULTIPLIER = re.compile(r"[xх]?\d+|[kк]|тыс")


@dataclass(frozen=True)
class Column:
    """`names` and `loosely` are patterns for a header's letters and digits, without its unit."""

    key: str
    names: str
    kind: str = "text"  # or a kind of units.py
    symbol: str = ""  # the unit that `key` is in
    loosely: str = ""  # taken only with a fitting unit, and when no header fits `names`
    rather: str = ""  # outranks `names`, as the whole settlement does a plain one
    implied: bool = False  # the header may leave the unit out, as for turns or a ratio
    hint: str = ""  # found in an unread header, this suggests that it was meant for this column
    most: float = math.inf  # no real value is as great: so 2,125 m deep is not two thousand
    spans: bool = False  # a cell may be "1-2", which stands for its end

    @property
    def unit(self) -> Unit | None:
        return find_unit(self.symbol, self.kind) if self.symbol else None


@dataclass(frozen=True)
class Form:
    """One kind of table."""

    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]  # of each group of keys, one must be present
    max_rows: int = 100_000
    named_by: str | None = None  # the column that names each row
    is_log: bool = False  # a damaged cell is a gap in the data, and no reason to refuse the rest

    def column(self, key: str) -> Column:
        return next(column for column in self.columns if column.key == key)


@dataclass(frozen=True)
class Header:
    text: str
    readings: tuple[tuple[str, str], ...]  # each way to cut it into a name and a unit

    @property
    def name(self) -> str:
        return self._likeliest[0]

    @property
    def unit(self) -> str:
        """The unit that it ends in, if any."""
        return self._likeliest[1]

    @property
    def _likeliest(self) -> tuple[str, str]:
        with_unit = (reading for reading in self.readings if kinds_of(reading[1]))
        return next(with_unit, self.readings[0])

    def fit(self, column: Column) -> tuple[int, str]:
        """How well it names the column (0 for not at all), and the unit that it then gives."""
        own = squash(column.key)
        best = (0, "")
        for name, unit in self.readings:
            known = bool(unit and column.symbol and find_unit(unit, column.kind))
            if unit and not column.symbol and kinds_of(unit):
                continue
            clock = column.kind == "time" and not unit
            if name and column.rather and re.fullmatch(column.rather, name):
                rank = 6
            elif re.fullmatch(column.names, name) or (name == own and not column.symbol):
                rank = 4
            elif (
                name
                and re.fullmatch(column.loosely, name)
                and (known or clock or not column.symbol)
            ):
                rank = 1
            else:
                continue
            best = max(best, (rank + (2 if known else 0 if unit else 1), unit))
        return best

    def under(self, group: "Header") -> "Header":
        """With the heading above it, as "сжатие" under "Нагрузка, кН"."""
        if not self.text or not group.text or self.text == group.text:
            return self if self.text else group
        own = [(name, unit or group.unit) for name, unit in self.readings]
        joined = [(group.name + name, unit) for name, unit in own]
        as_unit = group.in_unit(self.text).readings if kinds_of(self.text) else ()
        return Header(f"{group.text} / {self.text}", (*as_unit, *own, *joined, *self.readings))

    def in_unit(self, unit: str) -> "Header":
        """With its cell of a row of units. Two units that differ make an unknown one."""
        if not re.search(r"[^\W_]|[%°]", unit):
            return self
        text = f"{self.text} ({unit.strip('()[] ')})"
        kinds = kinds_of(self.unit)
        if kinds and all(find_unit(self.unit, kind) != find_unit(unit, kind) for kind in kinds):
            return Header(text, ((self.name, f"{self.unit} ≠ {unit}"),))
        names = [name for name, own in self.readings[::-1] if not own or kinds_of(own)]
        return Header(text, tuple((name, unit) for name in names or [self.name]))


def squash(text: str) -> str:
    return "".join(words(text)).replace("/", "")


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    text = " ".join(text.split())
    if len(text) > 200:
        return Header(text[:200], (("", ""),))
    bare = text.lstrip("# ") or text  # NumPy and many loggers write the header as a comment
    readings = _cuts(bare)
    if re.search("[А-я]", bare):
        readings += _cuts(bare.translate(TO_CYRILLIC))
    return Header(text, tuple(dict.fromkeys(readings)))


def _cuts(text: str) -> list[tuple[str, str]]:
    readings = [(squash(text), "")]
    if re.fullmatch("(milli)?seconds|secs?|секунды", readings[0][0]):
        return [*readings, ("time", text)]
    if parts := _BRACKETED.fullmatch(text):
        # All that the brackets hold is the unit: "(1000 ft·lb)" is not in ft·lb.
        return [*readings, (squash(parts[1] or parts[3]), (parts[2] or parts[4] or "").strip())]
    spelt = words(re.sub(r"(?<=[a-z]{4})(?=(kN|[A-Z][A-Za-z]{0,3}$))", " ", text, count=1))
    for cut in range(max(1, len(spelt) - 4), len(spelt)):
        unit = " ".join(spelt[cut:])
        if kinds_of(unit) and not _MULTIPLIER.fullmatch(spelt[cut - 1]):
            readings.append((squash("".join(spelt[:cut])), unit))
    return readings
