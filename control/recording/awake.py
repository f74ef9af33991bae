"""Keeps the computer and its display from going to sleep by themselves."""

import os
import queue
import sys
import threading
from contextlib import ExitStack

from ...i18n import Msg, msg


class Awake:
    """It asks the desktop on a thread of its own, since an answer may be slow."""

    def __init__(self) -> None:
        self.warnings: list[tuple[str, Msg]] = []
        self._wanted = False
        self._wishes: queue.SimpleQueue[bool | None] = queue.SimpleQueue()
        # On Linux it is the desktop that sleeps when idle, and a bare Raspberry Pi has none.
        if sys.platform != "linux" or "DBUS_SESSION_BUS_ADDRESS" in os.environ:
            threading.Thread(target=self._run, name="awake", daemon=True).start()

    def want(self, awake: bool) -> None:
        if awake != self._wanted:
            self._wanted = awake
            self._wishes.put(awake)

    def close(self) -> None:
        self._wishes.put(None)

    def _run(self) -> None:
        with ExitStack() as held:
            while (awake := self._wishes.get()) is not None:
                try:
                    held.close()
                    if awake:
                        from wakepy import keep

                        held.enter_context(keep.presenting(on_fail="error"))
                except Exception:  # whatever the desktop does, the pile goes on
                    text = msg("The computer could not be kept awake. Turn its sleep off.")
                    self.warnings = [("may_sleep", text)]
