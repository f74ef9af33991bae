"""The DFRobot SEN0366 laser, known at second hand. The raw value is in metres."""

import math
import re
from typing import Literal

from pydantic import PositiveFloat

from ..sensing.sensor import StreamSensor
from ..wire.decoding import Decoder, FrameDecoder, Row

# The digits are to 1 mm or to 0.1 mm.
_REPLY = re.compile(rb"\x80\x06[\x82\x83](?:(\d{3}\.\d{3,4})|ERR[ -~]{4,5}).", re.DOTALL)


class Sen0366(StreamSensor):
    gives = ("travel_m",)
    greeting = bytes.fromhex("80 06 03 77")  # measure continuously

    protocol: Literal["sen0366"] = "sen0366"
    stale_s: PositiveFloat | None = 1.0

    def decoder(self) -> Decoder:
        return _Frames(self.names)


class _Frames(FrameDecoder):
    sizes = (11, 12)

    def sound(self, frame: bytes) -> bool:
        return sum(frame) % 256 == 0 and _REPLY.fullmatch(frame) is not None

    def parse(self, frame: bytes) -> Row:
        return (math.nan if frame[3:6] == b"ERR" else float(frame[3:-1]),)
