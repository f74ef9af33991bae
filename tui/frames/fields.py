"""A form's field: how its text is read, and which field a refusal is about."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from typing import Any, Literal

from ...i18n import Failure, InputError, Msg, language, msg, number
from ...i18n.units import Unit, Units, convert, symbol

Values = dict[str, Any]
Texts = Mapping[str, str]
YES_NO = {"": msg("no"), "yes": msg("yes")}


@dataclass(frozen=True)
class Field:
    name: str  # the model's key where there is one, so that its refusals find the field
    label: Msg
    kind: Literal["text", "number", "numbers", "whole", "date", "choice"] = "text"
    default: str | float | date | tuple[float, ...] | None = None  # numbers are in SI
    unit: Unit = ""
    optional: bool = False
    options: Mapping[str, Msg | str] = field(default_factory=dict)  # for text, only suggestions
    hint: Msg | str = ""
    when: Callable[[Texts], bool] = lambda _texts: (
        True
    )  # it is asked only if the others call for it

    def caption(self, units: Units) -> str:
        return f"{self.label}, {symbol(self.unit, units)}" if self.unit else str(self.label)

    def first_text(self, units: Units) -> str:
        default = self.default
        if self.kind == "choice":
            name = "yes" if default is True else str(default)
            return name if name in self.options else next(iter(self.options))
        if isinstance(default, int | float | tuple):
            figures = default if isinstance(default, tuple) else (default,)
            spec = ".6g" if self.unit else ".12g"  # a grid coordinate has many digits
            return " ".join(number(convert(x, self.unit, units), spec) for x in figures)
        return str(default or "")

    def read(self, text: str, units: Units) -> str | float | date | tuple[float, ...] | None:
        text = text.strip()
        if self.kind == "choice" or (self.optional and not text):
            return text or None
        if not text:
            raise InputError(msg("Fill in “{field}”.", field=self.label))
        if text == self.first_text(units):
            return self.default  # untouched, so not rounded by the way to US units and back
        match self.kind:
            case "date":
                return self._date(text)
            case "numbers":
                return tuple(self._number(part, units) for part in re.split(r",?[\s/;]+", text))
            case "number":
                return self._number(text, units)
            case "whole":
                if not (value := self._number(text, units)).is_integer():
                    raise InputError(msg("“{field}” must be a whole number.", field=self.label))
                return int(value)
        return text

    def _number(self, text: str, units: Units) -> float:
        whole, _, decimals = text.partition(",")
        # An English 1,500 may be one and a half or fifteen hundred.
        if language() == "en" and len(decimals) == 3 and whole.strip("-0"):
            raise InputError(
                msg("In “{field}”, use a point or leave the comma out.", field=self.label)
            )
        try:
            value = float("".join(text.replace(",", ".").split()))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise InputError(msg("“{field}” must be a number.", field=self.label))
        return value / convert(1, self.unit, units)

    def _date(self, text: str) -> date:
        for pattern in ("%Y-%m-%d", "%d.%m.%Y"):
            try:
                return datetime.strptime(text, pattern).date()
            except ValueError:
                continue
        raise InputError(msg("Write “{field}” as 2026-11-30 or 30.11.2026.", field=self.label))


def given(values: Values) -> Values:
    """Without the fields that were left empty."""
    return {name: value for name, value in values.items() if value is not None}


def filled(fields: Iterable[Field], values: Mapping[str, Any]) -> list[Field]:
    """The fields, beginning with these values."""
    return [replace(each, default=values.get(each.name, each.default)) for each in fields]


def refusal(name: str, problem: Msg) -> InputError:
    """One that the form shows at the field of this name."""
    return InputError(msg("{source}: {key}: {problem}", source="", key=name, problem=problem))


def blame(error: Failure, fields: Sequence[Field]) -> tuple[Field | None, str]:
    """The field that a model's refusal is about, and the refusal in the form's own words."""
    problem, keys = error.problems[0], []
    while "source" in problem.params and isinstance(inner := problem.params.get("problem"), Msg):
        keys += re.findall(r"[a-z]\w+", str(problem.params.get("key", "")))[-1:]
        problem = inner
    by_name, named = {each.name: each for each in fields}, list[str]()

    def label(word: re.Match[str]) -> str:
        if word[0] not in by_name:
            return word[0]
        named.append(word[0])
        plain_word = "_" not in word[0] and word[0] != "il"
        return word[0] if plain_word else str(msg("“{text}”", text=by_name[word[0]].label))

    text = re.sub(r"\b[a-z][a-z0-9_]+", label, str(problem))
    return next((by_name[name] for name in (*keys, *named) if name in by_name), None), text
