"""Menus, questions and pages of text."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from textual.app import ComposeResult
from textual.geometry import Region

from ...i18n import Msg, tr
from ..host import Host
from ..keys import Key, cap
from ..themes import BOLD, FAINT, PLAIN, QUIET, Ink
from ..widgets.bars import Banner
from ..widgets.canvas import Canvas, Line, wrap
from ..widgets.lists import Page, Rows
from .frame import Frame

Text = Msg | str | Callable[[], str]  # the last, for words that must keep up with the rig
QUESTION_LINES = 10


def draw_choice(canvas: Canvas, region: Region, choice: Key, chosen: Ink | None) -> None:
    y = region.y + (region.height - 1) // 2
    if choice.key:
        canvas.text(1, y, f" {cap(choice.key)} ", chosen or QUIET)
    canvas.text(
        6, y, choice.label, chosen or (PLAIN if choice.enabled else FAINT), region.width - 6
    )


def numbered(choices: Sequence[Key]) -> list[Key]:
    """Choices with no key of their own take the digits."""
    digits = iter("123456789")
    return [choice if choice.key else replace(choice, key=next(digits, "")) for choice in choices]


class Menu(Frame):
    """Closes when a choice is made, unless it is to `stay`."""

    def __init__(
        self,
        title: Msg | str,
        choices: Callable[[], Sequence[Key]],
        text: Text = "",
        stay: bool = False,
    ) -> None:
        super().__init__()
        self._title, self._text, self._stay = title, text, stay
        self._source, self.choices = choices, numbered(choices())
        self.steered = self._rows = Rows(
            lambda first, count: self.choices[first : first + count],
            draw_choice,
            self._pick,
            len(self.choices),
        )

    def body(self) -> ComposeResult:
        # In the body as well, because an alarm takes the banner.
        page = Page(self._question, "question")
        lines = len(wrap(self._question(), self.app.size.width - 4))
        page.styles.height = min(lines + bool(self._text), QUESTION_LINES)
        yield page
        yield self._rows

    def _question(self) -> list[Line]:
        text = self._text() if callable(self._text) else str(self._text)
        return [(str(self._title), BOLD), *([(text, PLAIN)] if text else [])]

    def heading(self) -> Banner:
        return Banner("")

    def about(self) -> str:
        return tr("Press the key beside a line, or move with ↑ ↓ and press Enter.")

    def buttons(self) -> list[Key]:
        choose = Key("enter", tr("Choose"), lambda: self._pick(self.choices[self._rows.cursor]))
        return [choose, *super().buttons()]

    def shortcuts(self) -> list[Key]:
        return [replace(c, run=partial(self._pick, c), repeats=False) for c in self.choices]

    def on_screen_resume(self) -> None:
        if self._stay:
            self._relabel()

    def _pick(self, choice: Key) -> None:
        if not choice.enabled:
            return
        if not self._stay:
            self.close()
        choice.run()
        if self._stay:
            self._relabel()

    def _relabel(self) -> None:
        if self.app.screen is self:
            self.choices = numbered(self._source())
            self._rows.reload()


class Reading(Frame):
    def __init__(self, title: Msg | str, lines: Sequence[Line]) -> None:
        super().__init__()
        self._title, self.lines = title, lines
        self.steered = self._page = Page(lambda: [(str(title), BOLD), ("", PLAIN), *lines])

    def body(self) -> ComposeResult:
        yield self._page

    def heading(self) -> Banner:
        return Banner("")

    def buttons(self) -> list[Key]:
        return [*super().buttons(), Key("q", tr("Quit"), lambda: self.app.leave(self.app.exit))]

    def shortcuts(self) -> list[Key]:
        return [Key("enter", "", self.close)]


class Help(Reading):
    """What the screen beneath is for, and every key that it has."""

    def __init__(self, screen: Frame) -> None:
        known = (key for key in (*screen.buttons(), *screen.shortcuts()) if key.key and key.label)
        listed = {key.key: key for key in known}.values()
        about = screen.about()
        always = tr(
            "Space stops the rig. Enter silences an alarm. Esc goes back. "
            "A key pressed twice within a second counts once."
        )
        lines = [
            *([(about, PLAIN), ("", PLAIN)] if about else []),
            *(
                (f"{cap(key.key):<6} {key.label}", PLAIN if key.enabled else FAINT)
                for key in listed
            ),
            ("", PLAIN),
            (always, BOLD),
        ]
        super().__init__(tr("Help"), lines)

    def buttons(self) -> list[Key]:
        return Frame.buttons(self)


class Working(Reading):
    """Waits for long work on another thread. No pile can be taken meanwhile, and STOP works."""

    def __init__(self, title: Msg, work: Callable[[], object], then: Callable[[], object]) -> None:
        super().__init__(title, [(tr("Wait. On a large job this takes a while."), PLAIN)])
        self._work, self._then = work, then

    def on_mount(self) -> None:
        app, done = self.app, asyncio.get_running_loop().run_in_executor(None, self._work)

        def end() -> None:
            self.close()
            done.result()
            self._then()

        done.add_done_callback(lambda _: app.call_later(app.attempt, end))

    def buttons(self) -> list[Key]:
        return []

    def shortcuts(self) -> list[Key]:
        return []


def ask(app: Host, question: Msg, text: Text, *answers: tuple[Msg, Callable[[], object]]) -> None:
    """The first choice, on which a stray Enter lands, always does nothing."""
    back = Key("0", tr("Go back"), lambda: None)
    choices = [back, *(Key("", str(label), run) for label, run in answers)]
    app.push_screen(Menu(question, lambda: choices, text))


def browse(
    app: Host, title: Msg, folder: Path, suffix: str | None, take: Callable[[Path], object]
) -> None:
    """Choose a file with this suffix without typing, or a folder if there is no suffix."""
    folder = next(path for path in (folder, *folder.parents) if path.is_dir() or not path.name)
    enter = partial(browse, app, title, suffix=suffix, take=take)
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
        folders = [path for path in paths if path.is_dir()]
    except OSError:
        paths = folders = []
    if not folder.name:  # Windows has no folder above its drives
        drives = (Path(f"{letter}:\\") for letter in "CDEFGHIJKLMNOPQRSTUVWXYZ")
        folders += [d for d in drives if d.is_absolute() and d != folder and d.exists()]
    choices = [
        Key("0", "↰ " + tr("Folder above"), partial(enter, folder.parent)),
        *([] if suffix else [Key("", tr("Use this folder"), partial(take, folder))]),
        *(Key("", p.name, partial(take, p)) for p in paths if p.suffix.lower() == suffix),
        *(Key("", f"▸ {path.name or path}", partial(enter, path)) for path in folders),
    ]
    app.push_screen(Menu(title, lambda: choices, str(folder)))
