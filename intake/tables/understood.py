"""What the user may say about a table, and what pilelog says it understood."""

from dataclasses import dataclass, field
from typing import Literal, Self

from pydantic import Field

from ...calc.inputs import Input
from ...i18n import Msg, msg, tr

ROWS_NAMED = 8


class TableOptions(Input):
    """What settles an ambiguous table. Each is a command's option, and a key in a TOML file."""

    column: dict[str, str] = Field(default_factory=dict)  # key to header
    unit: dict[str, str] = Field(default_factory=dict)  # key to unit
    ignore: tuple[str, ...] = ()  # headers
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["day-first", "month-first"] | None = None

    @property
    def numbered(self) -> bool:
        """Whether columns are named, and all by their numbers, as they must be with no header."""
        return bool(self.column) and all(text.isdecimal() for text in self.column.values())

    def reading(self, key: str, header: str) -> Self:
        return self.model_copy(update={"column": self.column | {key: header}})


NO_OPTIONS = TableOptions()


@dataclass
class Tally:
    """How many rows, and the first few of them."""

    count: int = 0
    first: list[int] = field(default_factory=list)

    @classmethod
    def of(cls, rows: list[int]) -> "Tally":
        return cls(len(rows), rows[:ROWS_NAMED])

    def add(self, row: int) -> None:
        self.count += 1
        if len(self.first) < ROWS_NAMED:
            self.first.append(row)

    def __str__(self) -> str:
        return ", ".join(map(str, sorted(self.first))) + (
            ", …" if self.count > len(self.first) else ""
        )


@dataclass
class Understood:
    """How one file was read. As text it is the report; the warnings are shown apart."""

    source: str
    form: Msg | None = None  # None for a file that is not a table
    columns: dict[str, tuple[str, str]] = field(default_factory=dict)  # key to header and unit
    unused: list[str] = field(default_factory=list)
    rows_read: int = 0
    skipped: dict[str, Tally] = field(default_factory=dict)  # by the codes of `_reason`
    notes: list[Msg] = field(default_factory=list)
    warnings: list[Msg] = field(default_factory=list)

    def skip(self, row: int, reason: str) -> None:
        self.skipped.setdefault(reason, Tally()).add(row)

    def __str__(self) -> str:
        if self.form is None:
            return ""
        width = max(map(len, self.columns), default=0)
        lines = [f"{self.source}: {self.form}"]
        for key, (header, unit) in self.columns.items():
            lines.append(f"  {key:{width}}  ← “{header}”" + (f"  [{unit}]" if unit else ""))
        if self.unused:
            headers = ", ".join(f"“{header}”" for header in self.unused)
            lines.append("  " + tr("Columns not used: {headers}", headers=headers))
        lines += [f"  {note}" for note in self.notes]
        lines.append("  " + tr("Rows read: {count}", count=self.rows_read))
        for reason, rows in self.skipped.items():
            skipped = tr(
                "Rows skipped, {reason}: {count} (row {rows})",
                reason=_reason(reason),
                count=rows.count,
                rows=str(rows),
            )
            lines.append("  " + skipped)
        return "\n".join(lines)


def _reason(code: str) -> Msg:
    return {
        "title": msg("above the header"),
        "header": msg("header or column numbers"),
        "blank": msg("blank"),
        "total": msg("totals"),
        "note": msg("text with no data"),
        "control": msg("control points"),
        "other": msg("for another pile or borehole"),
    }[code]
