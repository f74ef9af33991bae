"""Keys are known by their place on the keyboard, whatever the layout or Caps Lock."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from ..i18n import tr
from .themes import Ink

DEAD_S = 1.0  # no keyboard waits longer before it repeats a held key
HELD_S = 0.25  # presses that come faster are one key held down
_TWINS = dict(zip("йцукенгшщзфывапролдячсмить", "qwertyuiopasdfghjklzxcvbnm", strict=True))
_CAPS = {"enter": "Enter", "escape": "Esc", "up": "↑", "down": "↓", "left": "←", "right": "→"}


@dataclass(frozen=True)
class Key:
    """Something the operator can do: a key, and a button or menu line for the same."""

    key: str
    label: str
    run: Callable[[], object] = field(compare=False)
    enabled: bool = True
    ink: Ink | None = None  # set on the key that is wanted now
    repeats: bool = False  # it only moves about or stops the rig, so twice is as safe as once


class Repeats:
    """A press that has just done something is dead for a second, and for as long as it is held.

    So the second half of a double press lands on nothing, whatever the first one brought up.
    """

    def __init__(self) -> None:
        self._last: object = None
        self._until_s = -math.inf

    def blocks(self, press: object, now_s: float) -> bool:
        """`press` names a key or a touch. Any other in between brings the first back to life."""
        if press == self._last and now_s < self._until_s:
            self._until_s = max(self._until_s, now_s + HELD_S)
            return True
        self._last = None
        return False

    def allows(self, press: object, now_s: float, repeats: bool = False) -> bool:
        """For a press that would do something. One that `repeats` is always allowed."""
        if self.blocks(press, now_s) and not repeats:
            return False
        self._last, self._until_s = press, now_s + DEAD_S
        return True


def plain(key: str) -> str:
    """Textual's name for a key, as it would be unshifted on a Latin layout."""
    if key == "shift+tab":
        return "backtab"
    *held, name = key.lower().split("+")
    return "+".join([*(h for h in held if h != "shift"), _TWINS.get(name, name)])


def cap(key: str) -> str:
    """What is printed on the key."""
    return tr("Space") if key == "space" else _CAPS.get(key, key.upper())


def stops(key: str) -> bool:
    """Space, with whatever a glove holds down beside it."""
    return key.endswith("space") and key != "backspace"
