"""The server's side of the rig: the latest gauges, and the one command that goes back."""

import asyncio
import time
from collections.abc import Callable
from contextlib import suppress

from ..i18n import Failure, language, msg
from .views.gauges import Frame, silent
from .views.scene import Json

FRESH_S = 0.8  # with the screen's tick, a figure is gone within a second of its reading
STOP_WITHIN_S = 1.0
LOOK_S = 0.02


class RigLink:
    def __init__(self, ask_to_stop: Callable[[str], object]) -> None:
        self.frame = Frame()
        self._ask_to_stop = ask_to_stop

    def gauges(self) -> Json:
        """With how long they may be shown. The phone counts that from when it asked."""
        frame = self.frame
        left_s = FRESH_S - (0 if frame.heard_s is None else time.monotonic() - frame.heard_s)
        shown = frame.shown.get(language(), {})
        if left_s <= 0 or not shown:
            shown, left_s = silent(frame), FRESH_S
        return shown | {"good_for_ms": round(1000 * left_s)}

    async def stop(self, phone: str) -> None:
        """Returns only once the recorder itself has said that the permit is dropped."""
        asked_s = time.monotonic()
        with suppress(OSError):  # the screen is gone, so no answer will come
            self._ask_to_stop(phone)
        while not ((frame := self.frame).held and (frame.heard_s or 0) > asked_s):
            if time.monotonic() > asked_s + STOP_WITHIN_S:
                raise Failure(msg("The recorder did not confirm the stop."))
            await asyncio.sleep(LOOK_S)
        if frame.cannot_stop:
            raise Failure(frame.cannot_stop)
