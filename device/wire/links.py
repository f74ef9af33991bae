"""A thread for each port: it reads the port, and finds it again when it goes."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress

from ...i18n import InputError, Msg, msg
from ..clock import steady_s
from ..sensing.feed import Feed
from ..sensing.sensor import StreamSensor
from ..switching.output import DirectOutput, Output
from ..switching.switches import CoilSwitch, DirectSwitch, Switch
from .decoding import Decoder
from .ports import Port, PortLost

_REOPEN_S = 0.25
_IDLE_S = 0.05
_GREET_S = 2.0
_LAST_WORDS_S = 3.0  # the most that closing waits for a stream to run dry


class Link:
    """A port with sensors that send by themselves, outputs that do not answer, or both."""

    def __init__(
        self, port: Port, feeds: Sequence[Feed], on_lost: Callable[["Link", Msg, bool], None]
    ) -> None:
        self.port, self.feeds = port, feeds
        self.switches: list[DirectSwitch | CoilSwitch] = []
        self._on_lost = on_lost
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"port {port.name}", daemon=True)
        self._greeted_at = 0.0
        self._streams: list[tuple[Feed, StreamSensor, Decoder]] = []
        for feed in feeds:
            if isinstance(feed.sensor, StreamSensor):
                feed.source = decoder = feed.sensor.decoder()
                self._streams.append((feed, feed.sensor, decoder))

    def add_switch(
        self, output: Output, is_stop: bool, on_change: Callable[[Msg, bool], None]
    ) -> Switch:
        assert isinstance(output, DirectOutput)
        self.switches.append(switch := DirectSwitch(output, self.port, on_change))
        return switch

    def open(self) -> None:
        self.port.open()
        for switch in self.switches:
            switch.start()
        for _, _, decoder in self._streams:
            decoder.restart()
        for feed in self.feeds:
            feed.reopened()

    def start(self, lost: Msg | None = None) -> None:
        """Given why the port is not open, it begins by looking for it."""
        self._lost = lost
        self._thread.start()

    def close(self) -> None:
        """Ask the thread to end."""
        self._closing.set()

    def join(self) -> None:
        if self._thread.ident is None:
            self.port.close()
        elif self._thread is not threading.current_thread():
            self._thread.join(_LAST_WORDS_S + 10)

    def _run(self) -> None:
        try:
            while not self._closing.is_set():
                try:
                    if self._lost:
                        self._find_again(self._lost)
                    else:
                        self._serve()
                except PortLost as error:
                    self._lost = error.problems[0]
            with suppress(PortLost):
                self._finish()
        except BaseException as error:
            # Nothing reads the port from here on, so the rig must not be left running.
            self._lose(crashed(self.port.name, error))
            with suppress(PortLost):
                self._switch_off()
            raise
        finally:
            self.port.close()

    def _lose(self, cause: Msg) -> None:
        for feed in self.feeds:
            feed.lost = cause
        for switch in self.switches:
            switch.fail(cause)
        self._on_lost(self, cause, True)
        for switch in self.switches:
            switch.report()

    def _find_again(self, cause: Msg) -> None:
        self._lose(cause)
        self.port.close()
        while not self._closing.wait(_REOPEN_S):
            with suppress(InputError):
                self.open()
                self._lost = None
                self._on_lost(self, cause, False)
                return

    def _serve(self) -> None:
        self._take(self.port.read(_IDLE_S))
        self._tend()
        now_s = steady_s()
        for feed, sensor, _ in self._streams:
            if sensor.greeting and now_s - max(feed.read_at, self._greeted_at) > _GREET_S:
                self._greeted_at = now_s
                self.port.write(sensor.greeting)

    def _tend(self) -> None:
        for switch in self.switches:
            if isinstance(switch, DirectSwitch):
                switch.tend()

    def _take(self, data: bytes) -> None:
        now_s = steady_s()
        for feed, _, decoder in self._streams:
            if data:
                feed.heard_at = now_s
                if columns := decoder.feed(data):
                    feed.take(columns, now_s)
            elif decoder.pending and now_s - feed.heard_at > feed.stale_s:
                # The device died in mid-line, and what comes next must not complete it.
                decoder.restart()
                decoder.bad += 1

    def _switch_off(self) -> None:
        """A last try, in case an earlier "off" did not get through."""
        for switch in self.switches:
            if switch.fault:
                switch.start()

    def _finish(self) -> None:
        self._switch_off()
        deadline = steady_s() + _LAST_WORDS_S
        while self._streams and steady_s() < deadline and (data := self.port.read(0)):
            self._take(data)


def crashed(port: str, error: BaseException) -> Msg:
    cause = f"{type(error).__name__}: {error}"
    return msg("Reading {port} failed ({cause}). Start pilelog again.", port=port, cause=cause)
