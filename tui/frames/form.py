"""A form of labelled fields. Its text can be typed only while the rig has no permit."""

from collections.abc import Callable, Sequence
from functools import partial

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.geometry import Region
from textual.widget import Widget
from textual.widgets import Input

from ...i18n import Failure, InputError, Msg, tr
from ..keys import Key
from ..themes import BOLD, FAINT, GOOD, INFO, PLAIN, QUIET, Ink
from ..widgets.bars import Banner
from ..widgets.canvas import Canvas, Line, wrap
from ..widgets.lists import Page
from ..widgets.picture import Picture
from .dialogs import Menu
from .fields import Field, Values, blame
from .frame import Frame

MAX_CHARACTERS = 2000
WRONG = Ink("bad", bold=True)
FieldState = tuple[int, bool, bool, str]  # its number; current; wrong; the choice made


class Form(Frame):
    """`save` may refuse with a Failure, or open a next step: Esc then comes back to this one.

    `step` is (this one, of how many). `draft` keeps what was typed, for coming forward again.
    """

    named_by_heading = True

    def __init__(
        self,
        title: Msg,
        fields: Sequence[Field],
        save: Callable[[Values], object],
        help: Msg | str = "",
        step: tuple[int, int] = (1, 1),
        draft: dict[str, str] | None = None,
    ) -> None:
        super().__init__()
        self._title, self.fields, self._save, self._help = title, fields, save, help
        self._step, self._draft = step, {} if draft is None else draft
        self.at, self.problem = 0, ""
        self.wrong: Field | None = None
        self._refused: dict[str, str] = {}
        units = self.app.settings.units
        texts = {f.name: self._draft.get(f.name, f.first_text(units)) for f in fields}
        self._chosen = {f.name: texts[f.name] for f in fields if f.kind == "choice"}
        self.inputs = {
            name: Input(text, classes="value", select_on_focus=False, max_length=MAX_CHARACTERS)
            for name, text in texts.items()
            if name not in self._chosen
        }
        self._rows = [self._row(n) for n in range(len(fields))]
        self._errors = [Page(self._problem_lines).add_class("error") for _ in fields]
        self._footnote = Page(self._footnote_lines, "footnote")

    def _row(self, n: int) -> Horizontal:
        state = partial(self._field_state, n)
        value: Widget | None = self.inputs.get(self.fields[n].name)
        return Horizontal(
            Picture(self._paint_label, state).add_class("label"),
            value or Picture(self._paint_choice, state).add_class("value"),
            classes="field",
        )

    def body(self) -> ComposeResult:
        self._arrange()
        with Vertical(id="fields"):
            for row, error in zip(self._rows, self._errors, strict=True):
                yield row
                yield error
        yield self._footnote

    def on_mount(self) -> None:
        if self.app.cab:
            self.app.cab.disarm()
        self._go_to(self._asked()[0])

    def on_descendant_focus(self, _event: events.DescendantFocus) -> None:
        for n, each in enumerate(self.fields):
            if self.focused is not None and self.inputs.get(each.name) is self.focused:
                self.at = n

    def sync(self) -> None:
        if self.texts != self._refused:
            self.problem, self.wrong = "", None
        self._arrange()
        super().sync()

    def _arrange(self) -> None:
        asked, (width, height) = self._asked(), self.app.size
        for n, each in enumerate(self.fields):
            self._rows[n].display = n in asked
            self._errors[n].display = each is self.wrong
            if each is self.wrong:
                self._errors[n].styles.height = min(3, len(wrap(self._problem_lines(), width - 2)))
        self._footnote.display = self.wrong is None
        around = 18 if height >= 32 else 11  # the frame's lines, the gauges' and the footnote's
        self.set_class(2 * len(self.fields) <= height - around, "-roomy")

    @property
    def texts(self) -> dict[str, str]:
        return self._chosen | {name: box.value for name, box in self.inputs.items()}

    def _asked(self) -> list[int]:
        texts = self.texts
        return [n for n, each in enumerate(self.fields) if each.when(texts)]

    def heading(self) -> Banner:
        step, steps = self._step
        where = steps_line(step, steps) if steps > 1 else ""
        hint = where if self.app.may_type else tr("Stop the rig (Space) before typing.")
        return Banner(str(self._title), hint)

    def about(self) -> str:
        keys = tr(
            "Type in each field. Enter, Tab and ↑ ↓ move between them, and ← → change a choice. "
            "Grey fields may stay empty. Nothing is saved before the last step."
        )
        return f"{self._help} {keys}".strip()

    def buttons(self) -> list[Key]:
        done = tr("Save") if self._step[0] == self._step[1] else tr("Next step")
        return [
            Key("f2", done, self.submit, self.app.may_type, GOOD),
            Key("f3", tr("List"), partial(self._list, self.at), bool(self.fields[self.at].options)),
            Key("escape", tr("Back"), self.close),
        ]

    def shortcuts(self) -> list[Key]:
        down, up = partial(self._move, 1), partial(self._move, -1)
        moves = {"enter": down, "down": down, "tab": down, "up": up, "backtab": up}
        if self.fields[self.at].kind == "choice":
            moves |= {"left": partial(self._turn, -1), "right": partial(self._turn, 1)}
        last = [Key("enter", "", self.submit)] if self.at == self._asked()[-1] else []
        return [*last, *(Key(key, "", run, repeats=True) for key, run in moves.items())]

    def close(self) -> None:
        self._draft.update(self.texts)
        super().close()

    def submit(self) -> None:
        if not self.app.may_type:
            return
        texts, asked = self.texts, [self.fields[n] for n in self._asked()]
        self._draft.update(texts)
        values: Values = dict.fromkeys(texts)
        for each in asked:
            try:
                values[each.name] = each.read(texts[each.name], self.app.settings.units)
            except InputError as error:
                self._refuse(each, str(error))
                return
        try:
            self._save(values)
        except Failure as error:
            self._refuse(*blame(error, asked))
        except OSError as error:
            self._refuse(None, str(error))
        else:
            self.close()

    def put(self, name: str, text: str) -> None:
        if name in self.inputs:
            self.inputs[name].value = text
        else:
            self._chosen[name] = text

    def _refuse(self, wrong: Field | None, problem: str) -> None:
        """It stays in view until something is changed."""
        self.wrong, self.problem, self._refused = wrong, problem, self.texts
        if wrong:
            self._go_to(self.fields.index(wrong))

    def _move(self, by: int) -> None:
        asked = self._asked()
        self._go_to(asked[(asked.index(self.at) + by) % len(asked)])

    def _go_to(self, n: int) -> None:
        self.at = n
        self._arrange()
        box = self.inputs.get(self.fields[n].name)
        self.set_focus(box, scroll_visible=False)
        if box is not None:
            box.select_all()

    def _turn(self, by: int) -> None:
        each = self.fields[self.at]
        names = list(each.options)
        self.put(each.name, names[(names.index(self._chosen[each.name]) + by) % len(names)])

    def _list(self, n: int) -> None:
        self._go_to(n)
        each = self.fields[n]
        choices = [
            Key("", str(label), partial(self.put, each.name, name))
            for name, label in each.options.items()
        ]
        self.app.push_screen(Menu(each.label, lambda: choices))

    def _field_state(self, n: int) -> FieldState:
        each = self.fields[n]
        return n, n == self.at, each is self.wrong, self._chosen.get(each.name, "")

    def _paint_label(self, canvas: Canvas, state: FieldState) -> None:
        n, current, wrong, _ = state
        each = self.fields[n]
        ink = WRONG if wrong else BOLD if current else FAINT if each.optional else PLAIN
        canvas.text(0, 0, ("▸" if current else " ") + each.caption(canvas.units), ink)
        canvas.target(Region(0, 0, canvas.width, canvas.height), partial(self._go_to, n), True)

    def _paint_choice(self, canvas: Canvas, state: FieldState) -> None:
        n, current, _, chosen = state
        ink = INFO if current else QUIET._replace(bold=False)
        canvas.fill(ink)
        canvas.text(1, 0, str(self.fields[n].options[chosen]), ink, canvas.width - 5)
        canvas.right(0, "◂▸ ", ink)
        canvas.target(Region(0, 0, canvas.width, 1), partial(self._list, n))

    def _problem_lines(self) -> list[Line]:
        return [(f"✖ {self.problem}", WRONG)]

    def _footnote_lines(self) -> list[Line]:
        if self.problem:
            return self._problem_lines()
        each = self.fields[self.at]
        hint = each.hint or (tr("It may stay empty.") if each.optional else "")
        return [
            (str(text), ink) for text, ink in ((hint, Ink("info")), (self._help, FAINT)) if text
        ]


def steps_line(step: int, steps: int) -> str:
    dots = " ".join("●" * step + "○" * (steps - step))
    return f"{dots}   {tr('Step {step} of {steps}', step=step, steps=steps)}"
