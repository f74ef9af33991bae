"""A Mantracourt T24 wireless gateway, from its manual. It passes on every transmitter in range."""

import math
import re
from typing import Annotated, Literal

from pydantic import StringConstraints

from ...i18n import msg
from ..sensing.sensor import OneValueSensor, StreamSensor
from ..wire.decoding import Decoder, Row, TextDecoder

# Tag, value, link quality, low battery, integrity error.
_LINE = re.compile(rb"([0-9A-F]{4})=([+-]?\d{1,12}(?:\.\d+)?),\d{1,3},([01]),([01]) ?")


class T24(OneValueSensor, StreamSensor):
    from_manual = True
    shares_port = True

    protocol: Literal["t24"] = "t24"
    tag: Annotated[str, StringConstraints(pattern=r"^[0-9A-Fa-f]{4}$", to_upper=True)]

    def decoder(self) -> Decoder:
        return _Gateway(self)


class _Gateway(TextDecoder):
    def __init__(self, sensor: T24) -> None:
        super().__init__(sensor.names)
        self._tag = sensor.tag

    def parse(self, line: bytes) -> Row | None:
        match = _LINE.fullmatch(line)
        if not match:
            self.reject_line(line)
            return None
        tag, value, low_battery, faulty = (group.decode() for group in match.groups())
        if tag != self._tag:
            self.explain(
                msg(
                    "Transmitter {heard} is heard, but not {tag}. Check tag and the battery.",
                    heard=tag,
                    tag=self._tag,
                )
            )
            return None
        if low_battery == "1":
            self.warnings["low_battery"] = msg("Transmitter {tag} has a low battery.", tag=tag)
        return (math.inf if faulty == "1" else float(value),)
