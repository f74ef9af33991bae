"""A list to choose from and a page to read. Both scroll by key, wheel or touch."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from textual.geometry import Region

from ..themes import INFO, QUIET, Ink
from .canvas import Canvas, Line, wrap
from .picture import Picture

T = TypeVar("T")
S = TypeVar("S")
BAR = 3  # columns for the scroll buttons


class Scrolling(Picture[S]):
    page = 1  # how many are in view

    def move(self, by: int) -> None:
        raise NotImplementedError

    def step_for(self, key: str) -> int | None:
        return {"up": -1, "down": 1, "pageup": -self.page, "pagedown": self.page}.get(key)

    def on_mouse_scroll_up(self) -> None:
        self.app.by_hand(partial(self.move, -1))

    def on_mouse_scroll_down(self) -> None:
        self.app.by_hand(partial(self.move, 1))

    def scroll_buttons(self, canvas: Canvas, above: bool, below: bool) -> None:
        x, half = canvas.width - BAR, canvas.height // 2
        for more, arrow, y, by in ((above, "▲", 0, -1), (below, "▼", canvas.height - half, 1)):
            if more:
                region = Region(x, y, BAR, half)
                canvas.fill(QUIET, region)
                canvas.text(x + 1, y + half // 2, arrow, QUIET)
                canvas.target(region, partial(self.move, by * self.page), repeats=True)


class Rows(Scrolling[tuple[int, Sequence[T]]], Generic[T]):
    """Fetches only the rows in view, so the list may be of any length."""

    def __init__(
        self,
        fetch: Callable[[int, int], Sequence[T]],
        draw: Callable[[Canvas, Region, T, Ink | None], None],
        touch: Callable[[T], object] | None = None,
        count: int | None = None,
    ) -> None:
        super().__init__(self._draw_rows, self._view)
        self._fetch, self._draw, self._touch, self._count = fetch, draw, touch, count
        self.cursor = 0
        self._window: tuple[int, int] | None = None
        self._rows: Sequence[T] = ()

    @property
    def current(self) -> T | None:
        _, rows = self._view()
        return rows[self.cursor % self.page] if self.cursor % self.page < len(rows) else None

    def reload(self, cursor: int | None = None) -> None:
        self._window = None
        self.cursor = self.cursor if cursor is None else cursor

    def move(self, by: int) -> None:
        wanted = max(0, self.cursor + by)
        if by > 0:
            wanted = self.cursor + len(self._fetch(self.cursor + 1, by))
        self.cursor = wanted

    @property
    def _pitch(self) -> int:
        """Lines to a row: a short list gets tall rows, which are easier to touch."""
        return max(1, min(3, self.outer_size.height // self._count)) if self._count else 1

    def _view(self) -> tuple[int, Sequence[T]]:
        self.page = max(1, self.outer_size.height // self._pitch)
        window = (self.cursor - self.cursor % self.page, self.page + 1)
        if window != self._window:
            self._rows, self._window = self._fetch(*window), window
        return self.cursor, self._rows

    def _draw_rows(self, canvas: Canvas, view: tuple[int, Sequence[T]]) -> None:
        cursor, rows = view
        first, pitch = cursor - cursor % self.page, self._pitch
        above, below = first > 0, len(rows) > self.page
        width = canvas.width - (BAR + 1 if above or below else 0)
        for n, row in enumerate(rows[: self.page]):
            region = Region(0, n * pitch, width, pitch)
            if chosen := first + n == cursor:
                canvas.fill(INFO, region)
            self._draw(canvas, region, row, INFO if chosen else None)
            canvas.target(region, partial(self._touched, first + n, row))
        self.scroll_buttons(canvas, above, below)

    def _touched(self, index: int, row: T) -> None:
        self.cursor = index
        if self._touch:
            self._touch(row)


class Page(Scrolling[tuple[int, Sequence[Line]]]):
    def __init__(self, lines: Callable[[], Sequence[Line]], id: str | None = None) -> None:
        super().__init__(self._draw_lines, lambda: (self.top, lines()), id)
        self.top = self._last_top = 0

    def move(self, by: int) -> None:
        self.top = max(0, min(self.top + by, self._last_top))

    def _draw_lines(self, canvas: Canvas, view: tuple[int, Sequence[Line]]) -> None:
        lines = wrap(view[1], canvas.width - 2)
        if len(lines) > canvas.height:
            lines = wrap(view[1], canvas.width - 2 - BAR)
        self.page, self._last_top = canvas.height, max(0, len(lines) - canvas.height)
        top = self.top = min(view[0], self._last_top)
        for y, (text, ink) in enumerate(lines[top : top + canvas.height]):
            canvas.text(1, y, text, ink)
        self.scroll_buttons(canvas, top > 0, top < self._last_top)
