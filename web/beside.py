"""The page in a process of its own beside the screen, so that no request costs a key its time.

Gauges go out through one pipe. The other brings back only the addresses of those who ask for a
stop, so the server has no means to give the rig any other command.
"""

import multiprocessing
import threading
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from multiprocessing.connection import Connection
from pathlib import Path

from ..control.remote import RigView
from ..i18n import Language, language, use_language
from ..i18n.units import Units
from .address import Address
from .views.gauges import Frame

LAST_MOMENTS_S = 3.0
MOST_ADDRESS_BYTES = 100


class PageProcess:
    """A `Remote` for the screen."""

    def __init__(self, job: Path, address: Address, units: Units) -> None:
        self.address = address.url
        self.qr_code: Sequence[Sequence[int]] = address.qr_code()
        self.on_stop: Callable[[str], object] = lambda _: None
        self._job = job.absolute()
        self._view: RigView | None = RigView()  # None, to end
        self._news = threading.Event()
        context = multiprocessing.get_context("spawn")
        (far_frames, frames), (stops, far_stops) = context.Pipe(False), context.Pipe(False)
        arguments = (self._job, address, units, language(), far_frames, far_stops)
        self._process = context.Process(target=_serve, args=arguments, name="pilelog-page")
        self._process.start()
        for held in (far_frames, far_stops, address):  # or a dead server would seem only slow
            held.close()
        threading.Thread(target=self._speak, args=(frames,), daemon=True).start()
        threading.Thread(target=self._listen, args=(stops,), daemon=True).start()

    @property
    def pid(self) -> int | None:
        return self._process.pid

    def show(self, view: RigView) -> None:
        self._view = view
        self._news.set()

    def close(self) -> None:
        self._view = None
        self._news.set()
        self._process.join(LAST_MOMENTS_S)
        self._process.kill()

    def _speak(self, frames: Connection) -> None:
        """Only the latest view is sent, so none piles up behind a slow server."""
        with frames, suppress(OSError):
            while self._news.wait():
                self._news.clear()
                if not (view := self._view):
                    return
                frames.send(Frame.of(view, self._job))

    def _listen(self, stops: Connection) -> None:
        with stops, suppress(EOFError, OSError):
            while True:
                self.on_stop(stops.recv_bytes(MOST_ADDRESS_BYTES).decode("ascii", "replace"))


def _serve(
    job: Path, address: Address, units: Units, lang: Language, frames: Connection, stops: Connection
) -> None:
    from .reader import Reader  # the screen's own process never loads the server
    from .rig import RigLink
    from .server import Server

    def follow() -> None:
        with suppress(EOFError, OSError):
            while True:
                rig.frame = frames.recv()
        server.should_exit = True  # the screen has ended, or died

    use_language(lang)
    rig = RigLink(lambda phone: stops.send_bytes(phone.encode()[:MOST_ADDRESS_BYTES]))
    with closing(Reader(job)) as reader:
        server = Server(reader, address, units, rig)
        threading.Thread(target=follow, daemon=True).start()
        server.serve_until_told()
