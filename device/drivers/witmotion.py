"""A WitMotion inclinometer, from its manual. Mount it so that it lies level on a plumb pile."""

import math
import struct
from typing import Literal

from ..sensing.sensor import StreamSensor
from ..wire.decoding import Decoder, FrameDecoder, Row

_ANGLES = 0x53


class WitMotion(StreamSensor):
    from_manual = True
    gives = ("tilt_deg",)

    protocol: Literal["witmotion"] = "witmotion"

    def decoder(self) -> Decoder:
        return _Frames(self.names)


class _Frames(FrameDecoder):
    sizes = (11,)
    in_a_row = 2  # 0x55 occurs in payloads too, and the sum has only eight bits

    def sound(self, frame: bytes) -> bool:
        return frame[0] == 0x55 and sum(frame[:-1]) % 256 == frame[-1]

    def parse(self, frame: bytes) -> Row | None:
        if frame[1] != _ANGLES:
            return None
        roll, pitch = (angle * math.pi / 32768 for angle in struct.unpack_from("<hh", frame, 2))
        return (math.degrees(math.acos(math.cos(roll) * math.cos(pitch))),)
