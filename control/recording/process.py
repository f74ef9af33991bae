"""Readies a process to be a recorder."""

import ctypes
import gc
import signal
import sys
import time
from collections.abc import Callable

GIL_SLICE_S = 0.0002  # Python's 5 ms would be the guard's wait behind any other thread
CONSOLE_GONE = (2, 5, 6)  # Windows: its window was closed, the user logs off, the system shuts down
LAST_MOMENTS_S = 20.0  # longer than Windows waits

_handlers: list[object] = []  # Windows calls them, so they must never be collected


def dedicate_process(interrupt: Callable[[], None], hang_up: Callable[[], None]) -> None:
    """Signals then end it in good order, and none suspends it with the relay held on."""
    gc.freeze()  # so that no collection ever walks the imported modules
    sys.setswitchinterval(GIL_SLICE_S)
    handlers = {
        "SIGINT": lambda *_: interrupt(),
        "SIGTERM": lambda *_: interrupt(),
        "SIGBREAK": lambda *_: interrupt(),
        "SIGHUP": lambda *_: hang_up(),
        "SIGTSTP": signal.SIG_IGN,
        "SIGTTIN": signal.SIG_IGN,
        "SIGTTOU": signal.SIG_IGN,
    }
    for name, handler in handlers.items():
        if hasattr(signal, name):  # each system has only some
            signal.signal(getattr(signal, name), handler)  # type: ignore[arg-type]
    if sys.platform == "win32":
        kind = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)
        _handlers.append(kind(lambda event: on_console_event(event, hang_up)))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(_handlers[-1], True)


def on_console_event(event: int, hang_up: Callable[[], None]) -> bool:
    """Windows ends the process once this returns, so it waits for the recorder to end first."""
    if event not in CONSOLE_GONE:
        return False  # Ctrl-C and Ctrl-Break go on to the signal handlers
    hang_up()
    time.sleep(LAST_MOMENTS_S)
    return True
