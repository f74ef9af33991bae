"""One sample of separated numbers per line, from any logger or microcontroller."""

import math
import re
from collections.abc import Callable
from functools import partial, reduce
from operator import xor
from typing import Literal, Self

from pydantic import Field, FiniteFloat, TypeAdapter, field_validator, model_validator

from ...i18n import InputError, Msg, msg
from ..samples import ChannelName
from ..sensing.sensor import StreamSensor
from ..wire import labelled
from ..wire.decoding import SIMULATOR_BANNER, Columns, Row, TextDecoder
from ..wire.modbus import crc16

FieldName = Literal[ChannelName, "skip"]

_NUMBER = re.compile(labelled.NUMBER.encode())
_SEPARATORS = (b",", b", ", b";", b"; ", b" ", b"\t")
_from_json = TypeAdapter(list[FiniteFloat]).validate_json  # five times as quick as float()
_CHECKSUMS: dict[str, Callable[[bytes], bytes]] = {
    "xor": lambda text: b"%02X" % reduce(xor, text, 0),
    "crc16": lambda text: b"%04X" % crc16(text),
}


class Line(StreamSensor):
    usual_baud = 115200

    protocol: Literal["line"] = "line"
    fields: tuple[FieldName, ...] = Field(min_length=1, max_length=32)
    labels: tuple[str, ...] | None = None  # the sensor's own word for each field
    checksum: Literal["xor", "crc16"] | None = None

    @field_validator("fields")
    @classmethod
    def _each_once(cls, fields: tuple[FieldName, ...]) -> tuple[FieldName, ...]:
        if twice := [name for name in fields if name != "skip" and fields.count(name) > 1]:
            raise InputError(
                msg('{name} is listed twice. Write "skip" for a number to ignore.', name=twice[0])
            )
        return fields

    @model_validator(mode="after")
    def _a_label_each(self) -> Self:
        if self.labels is not None and len(self.labels) != len(self.fields):
            raise InputError(msg("Give as many labels as there are fields, in the same order."))
        return self

    @property
    def names(self) -> tuple[ChannelName, ...]:
        return tuple(name for name in self.fields if name != "skip")

    def decoder(self) -> TextDecoder:
        return _Numbers(self)


class _Numbers(TextDecoder):
    def __init__(self, sensor: Line) -> None:
        super().__init__(names := sensor.fields)
        self._checksum = _CHECKSUMS[sensor.checksum] if sensor.checksum else None
        self._objections = [
            None
            if name == "skip"
            else partial(
                labelled.contradiction, name=name, own_label=label, scale=sensor.channel(name).scale
            )
            for name, label in zip(names, sensor.labels or [""] * len(names), strict=True)
        ]
        # What is left of a line of plain decimals without them, and the separator that it shows.
        self._separators = {mark * (len(names) - 1): mark for mark in _SEPARATORS}

    def parse_all(self, lines: list[bytes]) -> Columns:
        if self._checksum:
            lines = list(filter(None, map(self._checked, lines)))
        if not (flat := self._plain(lines)):
            return super().parse_all(lines)
        step = len(self.names)
        return {name: flat[i::step] for i, name in enumerate(self.names)}

    def _plain(self, lines: list[bytes]) -> list[float] | None:
        """Lines of plain decimals, converted all at once. `parse` reads them alike."""
        text = b"\n".join(lines)
        shapes = text.translate(None, b"0123456789.-") + b"\n"
        first = shapes[: shapes.index(b"\n") + 1]
        mark = self._separators.get(first[:-1])
        if mark is None or shapes != first * len(lines):
            return None
        try:
            flat = _from_json(b"[%b]" % text.replace(mark, b",").replace(b"\n", b","))
        except ValueError:
            return None
        return flat if len(flat) == len(lines) * len(self.names) else None

    def _checked(self, line: bytes) -> bytes | None:
        """Without its checksum."""
        if (line := line.strip()) in (b"", SIMULATOR_BANNER):
            return line
        text, _, given = _unframed(line).removeprefix(b"$").rpartition(b"*")
        if self._checksum and given.upper() == self._checksum(text):
            return text
        self.reject(msg("Lines fail their checksum. Check baud, checksum and the cable."))
        return None

    def parse(self, line: bytes) -> Row | None:
        line = line.strip()
        if line == SIMULATOR_BANNER:
            self.simulated = True
        if line in (b"", SIMULATOR_BANNER):
            return None
        words, items = _words(text := _unframed(line)), None
        if all(map(_NUMBER.fullmatch, words)):
            row = list(map(float, words))
        else:
            items = labelled.items(_with_points(text).decode(errors="replace"))
            row = [float(item.number) for item in items or ()]
        if not row or any(map(math.isinf, row)):
            self.reject_line(line)
        elif problem := self._objection(len(row), items or []):
            sent = repr(line.decode(errors="replace")[:40])
            self.reject(msg("Lines arrive such as {line}. {problem}", line=sent, problem=problem))
        else:
            return row
        return None

    def _objection(self, count: int, items: list[labelled.Item]) -> Msg | None:
        if count != len(self.names):
            return msg(
                "Lines hold {found} numbers, but fields lists {wanted}. Correct fields.",
                found=count,
                wanted=len(self.names),
            )
        pairs = zip(self._objections, items, strict=False)
        return next(filter(None, (objection(item) for objection, item in pairs if objection)), None)


def _unframed(line: bytes) -> bytes:
    """Sketches for Serial Studio send /*…*/."""
    return line[2:-2].strip() if line.startswith(b"/*") and line.endswith(b"*/") else line


def _with_points(line: bytes) -> bytes:
    """Between semicolons or tabs a comma is a decimal mark."""
    decimal = b";" in line or (b"\t" in line and b",\t" not in line)
    return line.replace(b",", b".") if decimal else line


def _words(line: bytes) -> list[bytes]:
    """A line has one kind of separator."""
    line = _with_points(line)
    for separator in (b";", b","):
        if separator in line:
            return [word.strip() for word in line.removesuffix(separator).split(separator)]
    return line.split()
