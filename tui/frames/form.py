"""A form of labelled fields. Its text can be typed only while the rig has no permit."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import partial
from typing import Any, Literal

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.geometry import Region
from textual.widget import Widget
from textual.widgets import Input

from ...i18n import Failure, InputError, Msg, language, msg, number, tr
from ...i18n.units import Unit, Units, convert, symbol
from ..keys import Key
from ..themes import BOLD, FAINT, GOOD, INFO, PLAIN, QUIET, Ink
from ..widgets.bars import Banner
from ..widgets.canvas import Canvas, Line
from ..widgets.lists import Page
from ..widgets.picture import Picture
from .dialogs import Menu
from .frame import Frame

Values = dict[str, Any]
MAX_CHARACTERS = 2000


@dataclass(frozen=True)
class Field:
    name: str
    label: Msg
    kind: Literal["text", "number", "whole", "date", "choice"] = "text"
    default: str | float | None = None  # a number is in SI
    unit: Unit = ""
    optional: bool = False
    options: Mapping[str, Msg | str] = field(default_factory=dict)  # for text, only suggestions

    def caption(self, units: Units) -> str:
        return f"{self.label}, {symbol(self.unit, units)}" if self.unit else str(self.label)

    def first_text(self, units: Units) -> str:
        if isinstance(self.default, int | float):
            return number(convert(self.default, self.unit, units), ".6g")
        return self.default or (next(iter(self.options)) if self.kind == "choice" else "")

    def read(self, text: str, units: Units) -> str | float | date | None:
        text = text.strip()
        if self.kind == "choice":
            return text or None
        if not text and self.optional:
            return None
        if not text:
            raise InputError(msg("Fill in “{field}”.", field=self.label))
        if self.kind == "date":
            return self._date(text)
        if self.kind == "text":
            return text
        if text == self.first_text(units) and isinstance(self.default, int | float):
            return self.default  # untouched, so not rounded by the way to US units and back
        value = self._number(text)
        if self.kind == "number":
            return value / convert(1, self.unit, units)
        if not value.is_integer():
            raise InputError(msg("“{field}” must be a whole number.", field=self.label))
        return int(value)

    def _number(self, text: str) -> float:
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
        return value

    def _date(self, text: str) -> date:
        for pattern in ("%Y-%m-%d", "%d.%m.%Y"):
            try:
                return datetime.strptime(text, pattern).date()
            except ValueError:
                continue
        raise InputError(msg("Write “{field}” as 2026-11-30 or 30.11.2026.", field=self.label))


class Form(Frame):
    """`save` may refuse with a Failure, or open a next step: Esc then comes back to this one."""

    def __init__(
        self,
        title: Msg,
        fields: Sequence[Field],
        save: Callable[[Values], object],
        help: Msg | str = "",
        last: bool = True,
    ) -> None:
        super().__init__()
        self._title, self.fields, self._save, self._help, self._last = (
            title,
            fields,
            save,
            help,
            last,
        )
        self.at, self.problem = 0, ""
        texts = {f.name: f.first_text(self.app.settings.units) for f in fields}
        self._chosen = {f.name: texts[f.name] for f in fields if f.kind == "choice"}
        self.inputs = {
            name: Input(text, classes="value", select_on_focus=False, max_length=MAX_CHARACTERS)
            for name, text in texts.items()
            if name not in self._chosen
        }

    def body(self) -> ComposeResult:
        with Vertical(id="fields"):
            for n, each in enumerate(self.fields):
                with Horizontal(classes="field"):
                    state = partial(self._field_state, n)
                    yield Picture(self._paint_label, state).add_class("label")
                    value: Widget | None = self.inputs.get(each.name)
                    yield value or Picture(self._paint_choice, state).add_class("value")
        yield Page(self._footnote, "problem")

    def on_mount(self) -> None:
        if self.app.cab:
            self.app.cab.disarm()
        self._go_to(0)

    def on_resize(self, event: events.Resize) -> None:
        around = 13 if event.size.height >= 32 else 8  # the frame's lines, and the footnote's
        self.set_class(2 * len(self.fields) <= event.size.height - around, "-roomy")

    def on_descendant_focus(self, _event: events.DescendantFocus) -> None:
        for n, each in enumerate(self.fields):
            if self.focused is not None and self.inputs.get(each.name) is self.focused:
                self.at = n

    def heading(self) -> Banner:
        hint = "" if self.app.may_type else tr("Stop the rig (Space) before typing.")
        return Banner(str(self._title), hint)

    def buttons(self) -> list[Key]:
        done = tr("Save") if self._last else tr("Next step")
        return [
            Key("f2", done, self.submit, self.app.may_type, GOOD),
            Key("f3", tr("List"), partial(self._list, self.at), bool(self.fields[self.at].options)),
            *super().buttons(),
        ]

    def shortcuts(self) -> list[Key]:
        down, up = partial(self._go_to, self.at + 1), partial(self._go_to, self.at - 1)
        moves = {"enter": self.submit if self.at == len(self.fields) - 1 else down}
        moves |= {"down": down, "tab": down, "up": up, "backtab": up}
        if self.fields[self.at].kind == "choice":
            moves |= {"left": partial(self._turn, -1), "right": partial(self._turn, 1)}
        return [Key(key, "", run) for key, run in moves.items()]

    def submit(self) -> None:
        if not self.app.may_type:
            return
        values = {}
        try:
            for n, each in enumerate(self.fields):
                try:
                    values[each.name] = each.read(self._text(each), self.app.settings.units)
                except InputError:
                    self._go_to(n)
                    raise
            self.problem = ""
            self._save(values)
        except (Failure, OSError) as error:
            self.problem = str(error)
        else:
            self.close()

    def put(self, name: str, text: str) -> None:
        if name in self.inputs:
            self.inputs[name].value = text
        else:
            self._chosen[name] = text

    def _text(self, each: Field) -> str:
        return self.inputs[each.name].value if each.name in self.inputs else self._chosen[each.name]

    def _go_to(self, n: int) -> None:
        self.at = n % len(self.fields)
        box = self.inputs.get(self.fields[self.at].name)
        self.set_focus(box, scroll_visible=False)
        if box is not None:
            box.select_all()

    def _turn(self, by: int) -> None:
        each = self.fields[self.at]
        names = list(each.options)
        self.put(each.name, names[(names.index(self._text(each)) + by) % len(names)])

    def _list(self, n: int) -> None:
        self._go_to(n)
        each = self.fields[n]
        choices = [
            Key("", str(label), partial(self.put, each.name, name))
            for name, label in each.options.items()
        ]
        self.app.push_screen(Menu(each.label, lambda: choices))

    def _field_state(self, n: int) -> tuple[int, bool, str]:
        return n, n == self.at, self._chosen.get(self.fields[n].name, "")

    def _paint_label(self, canvas: Canvas, state: tuple[int, bool, str]) -> None:
        n, current, _ = state
        each = self.fields[n]
        ink = BOLD if current else FAINT if each.optional else PLAIN
        canvas.text(0, 0, ("▸" if current else " ") + each.caption(canvas.units), ink)
        canvas.target(Region(0, 0, canvas.width, canvas.height), partial(self._go_to, n))

    def _paint_choice(self, canvas: Canvas, state: tuple[int, bool, str]) -> None:
        n, current, chosen = state
        ink = INFO if current else QUIET._replace(bold=False)
        canvas.fill(ink)
        canvas.text(1, 0, str(self.fields[n].options[chosen]), ink, canvas.width - 5)
        canvas.right(0, "◂▸ ", ink)
        canvas.target(Region(0, 0, canvas.width, 1), partial(self._list, n))

    def _footnote(self) -> list[Line]:
        if self.problem:
            return [(self.problem, Ink("bad", bold=True))]
        optional = tr("Grey fields may stay empty.") * any(f.optional for f in self.fields)
        return [(f"{self._help} {optional}".strip(), FAINT)]


def given(values: Values) -> Values:
    """Without the fields that were left empty."""
    return {name: value for name, value in values.items() if value is not None}
