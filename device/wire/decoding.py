"""Cutting a byte stream into lines or frames, the same way however the reads split it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

from ...i18n import Msg, msg
from ..clock import steady_s

# Raw readings, a list per channel. NaN: the device has no reading. Infinity: it reports a fault.
# Plain lists, because for the usual single row they are several times quicker than arrays.
Columns = dict[str, list[float]]
Row = Sequence[float]

MAX_LINE_BYTES = 1024
SIMULATOR_BANNER = b"# pilelog simulator"


def as_columns(names: Sequence[str], rows: Iterable[Row]) -> Columns:
    """Empty when there are no rows."""
    return dict(zip(names, map(list, zip(*rows, strict=True)), strict=False))


class Source:
    """What a decoder or a poller has learnt besides its readings."""

    def __init__(self) -> None:
        self.bad = 0
        self.problem: Msg | None = None
        self.problem_at = -math.inf
        self.warnings: dict[str, Msg] = {}
        self.simulated = False

    def reject(self, problem: Msg) -> None:
        self.bad += 1
        self.explain(problem)

    def explain(self, problem: Msg) -> None:
        """Say why there may be no readings."""
        self.problem, self.problem_at = problem, steady_s()


class Decoder(Source, ABC):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self.names = names
        self.pending = b""
        self.in_step = False  # `pending` begins where a line or frame does

    def restart(self) -> None:
        """The port was opened again, perhaps in the middle of a frame."""
        self.pending, self.in_step = b"", False

    @abstractmethod
    def feed(self, data: bytes) -> Columns:
        """The readings that these bytes complete."""


class TextDecoder(Decoder):
    """Lines that end in CR, LF or both. What precedes the first line end is dropped."""

    @abstractmethod
    def parse(self, line: bytes) -> Row | None:
        """None for a line that holds no reading. Call `reject` if it should have."""

    def reject_line(self, line: bytes) -> None:
        self.reject(
            msg(
                "Lines arrive that cannot be read, such as {line}. "
                "Check baud, protocol and what the sensor sends.",
                line=repr(line[:40])[1:],
            )
        )

    def parse_all(self, lines: list[bytes]) -> Columns:
        return as_columns(self.names, filter(None, map(self.parse, lines)))

    def feed(self, data: bytes) -> Columns:
        data = self.pending + data
        *lines, self.pending = data.replace(b"\r", b"\n").split(b"\n")
        if lines and not self.in_step:
            self.in_step = True
            del lines[0]
        if len(data) > MAX_LINE_BYTES and max(map(len, lines), default=0) > MAX_LINE_BYTES:
            self.bad += sum(len(line) > MAX_LINE_BYTES for line in lines)
            lines = [line for line in lines if len(line) <= MAX_LINE_BYTES]
        if len(self.pending) > MAX_LINE_BYTES:
            self.restart()
            self.reject(msg("Bytes arrive with no line end. Check baud and protocol."))
        return self.parse_all(list(filter(None, lines)))


class FrameDecoder(Decoder):
    """Binary frames. After a bad one it looks for the next a byte at a time."""

    sizes: tuple[int, ...]  # shortest first
    in_a_row = 1  # frames that must check out before it trusts a new starting point
    _skipped = 0

    @abstractmethod
    def sound(self, frame: bytes) -> bool:
        """Whether its header and checksum hold."""

    @abstractmethod
    def parse(self, frame: bytes) -> Row | None:
        """None for a sound frame that holds none of the channels."""

    def feed(self, data: bytes) -> Columns:
        data, at, rows = self.pending + data, 0, []
        while (size := self._frame_at(data, at, 1 if self.in_step else self.in_a_row)) is not None:
            if size:
                rows.append(self.parse(data[at : at + size]))
            elif self._skipped % self.sizes[-1] == 0:
                self.reject(msg("Frames fail their checksum. Check baud, protocol and the cable."))
            self._skipped = 0 if size else self._skipped + 1
            self.in_step = bool(size)
            at += size or 1
        self.pending = data[at:]
        return as_columns(self.names, filter(None, rows))

    def _frame_at(self, data: bytes, at: int, in_a_row: int) -> int | None:
        """The size of the frame that starts here; 0 if none does; None if it is too soon to say."""
        for size in self.sizes:
            if at + size > len(data):
                return None
            if self.sound(data[at : at + size]):
                following = in_a_row == 1 or self._frame_at(data, at + size, in_a_row - 1)
                return following and size
        return 0
