"""One sample of separated numbers per line, from any logger or microcontroller."""

import math
import re
from collections.abc import Sequence
from typing import Literal

from pydantic import Field, field_validator

from ...i18n import InputError, msg
from ..samples import ChannelName
from ..sensing.sensor import StreamSensor
from ..wire.decoding import SIMULATOR_BANNER, Columns, Row, TextDecoder

FieldName = Literal[ChannelName, "skip"]

_NUMBER = re.compile(rb"[+-]?+(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?+\d++)?+")
_BLANKS = bytes.maketrans(b",;", b"  ")


class Line(StreamSensor):
    usual_baud = 115200

    protocol: Literal["line"] = "line"
    fields: tuple[FieldName, ...] = Field(min_length=1, max_length=32)

    @field_validator("fields")
    @classmethod
    def _each_once(cls, fields: tuple[FieldName, ...]) -> tuple[FieldName, ...]:
        if twice := [name for name in fields if name != "skip" and fields.count(name) > 1]:
            raise InputError(
                msg('{name} is listed twice. Write "skip" for a number to ignore.', name=twice[0])
            )
        return fields

    @property
    def names(self) -> tuple[ChannelName, ...]:
        return tuple(name for name in self.fields if name != "skip")

    def decoder(self) -> TextDecoder:
        return _Numbers(self.fields)


class _Numbers(TextDecoder):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names)
        # Lines of plain decimals, which can be converted all at once. `parse` reads them alike.
        number = rb"-?+\d{1,20}+(?:\.\d++)?+"
        self._plain = re.compile(
            b"|".join(
                rb"(?:%b(?:%b%b){%d}\n)++" % (number, separator, number, len(names) - 1)
                for separator in (rb", ?+", rb"; ?+", rb"[ \t]++")
            )
        )

    def parse_all(self, lines: list[bytes]) -> Columns:
        text = b"\n".join(lines) + b"\n"
        if not self._plain.fullmatch(text):
            return super().parse_all(lines)
        flat, step = list(map(float, text.translate(_BLANKS).split())), len(self.names)
        return {name: flat[i::step] for i, name in enumerate(self.names)}

    def parse(self, line: bytes) -> Row | None:
        line = line.strip()
        if line == SIMULATOR_BANNER:
            self.simulated = True
        if line in (b"", SIMULATOR_BANNER):
            return None
        words = _words(line)
        if not all(map(_NUMBER.fullmatch, words)) or any(math.isinf(float(w)) for w in words):
            self.reject_line(line)
        elif len(words) != len(self.names):
            self.reject(
                msg(
                    "Lines hold {found} numbers, but fields lists {wanted}. Correct fields.",
                    found=len(words),
                    wanted=len(self.names),
                )
            )
        else:
            return list(map(float, words))
        return None


def _words(line: bytes) -> list[bytes]:
    """A line has one kind of separator. Between semicolons or tabs a comma is a decimal mark."""
    if b";" in line:
        words = line.removesuffix(b";").replace(b",", b".").split(b";")
    elif b"," not in line or (b"\t" in line and b",\t" not in line):
        words = line.replace(b",", b".").split()
    else:
        words = line.removesuffix(b",").split(b",")
    return [word.strip() for word in words]
