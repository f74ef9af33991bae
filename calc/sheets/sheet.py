"""A calculation's working, laid out so that it can be checked by hand.

The terminal, the PDF and `--json` all show the same Sheet.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from ...i18n import Msg

Text = Msg | str  # a plain string is a symbol or the user's own text, and is not translated
Cell = Text | float | None
Mark = Literal["", "ours", "rebuilt"]  # a choice no source makes; restored from a damaged print


@dataclass(frozen=True)
class Step:
    """`name: formula = numbers = value unit`. An input has a symbol for a formula, no numbers."""

    name: Msg
    formula: str
    numbers: str
    value: Cell
    unit: Text = ""
    source: Text = ""
    mark: Mark = ""


@dataclass(frozen=True)
class Table:
    headings: Sequence[Text]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Condition:
    """One requirement: `value relation limit`. `passed` is None where data is missing."""

    name: Msg
    value: float | None
    relation: Literal["≤", "≥"]
    limit: float | None
    passed: bool | None
    unit: Text = ""
    source: Text = ""


@dataclass(frozen=True)
class Section:
    title: Msg
    items: Sequence[Step | Table | Condition]


@dataclass(frozen=True)
class Series:
    name: Text
    x: Sequence[float]
    y: Sequence[float]


@dataclass(frozen=True)
class Plot:
    title: Msg
    x_label: Msg
    y_label: Msg
    series: Sequence[Series]
    y_down: bool = False  # depth and settlement grow downwards


@dataclass(frozen=True)
class Sheet:
    title: Msg
    results: dict[str, object]  # the top-level keys of `--json`: plain, unrounded, None if unknown
    sections: Sequence[Section]
    notes: Sequence[Msg] = field(default_factory=tuple)
    plots: Sequence[Plot] = field(default_factory=tuple)
