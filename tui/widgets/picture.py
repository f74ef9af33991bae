"""A widget that is a function of some state, and redraws only the lines that changed."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from ..host import Host
from ..themes import ThemeName
from .canvas import Canvas

S = TypeVar("S")


class Picture(Widget, Generic[S]):
    app: Host

    def __init__(
        self, paint: Callable[[Canvas, S], object], state: Callable[[], S], id: str | None = None
    ) -> None:
        super().__init__(id=id)
        self.auto_links = False
        self.canvas = Canvas(0, 0)
        self._paint, self._state = paint, state
        self._drawn: tuple[Any, ...] = ()
        self._theme: ThemeName | None = None

    def sync(self) -> None:
        """Bring the picture up to date. Cheap when nothing has changed."""
        size, settings = self.outer_size, self.app.settings
        if not size or not self.display:
            return
        state = self._state()
        if (size, settings, state) == self._drawn:
            return
        self._drawn = (size, settings, state)
        old, new = self.canvas, Canvas(*size, settings.units)
        self._paint(new, state)
        self.canvas = new
        if (old.width, old.height, self._theme) != (*size, settings.theme):
            self._theme = settings.theme
            self.refresh()
        elif changed := [
            Region(0, y, new.width, 1)
            for y in range(new.height)
            if new.chars[y] != old.chars[y] or new.inks[y] != old.inks[y]
        ]:
            self.refresh(*changed)

    def render_line(self, y: int) -> Strip:
        if (self.canvas.width, self.canvas.height) != self.outer_size:
            self.sync()
        if y >= self.canvas.height:
            return Strip.blank(self.outer_size.width)
        return self.canvas.strip(y, self.app.settings.theme)

    def on_mouse_down(self, event: events.MouseDown) -> None:
        # On the press, not the click: a gloved finger slides, and a stop must not wait.
        if self.screen is self.app.screen:
            for region, run, repeats in reversed(self.canvas.targets):
                if region.contains(event.x, event.y):
                    self.app.by_touch(run, event.screen_offset, repeats)
                    return
