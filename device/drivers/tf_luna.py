"""Benewake TF-Luna and TFmini lasers, from their manuals. The raw value is in metres."""

import math
import struct
from typing import Literal

from ..sensing.sensor import StreamSensor
from ..wire.decoding import Decoder, FrameDecoder, Row


class TfLuna(StreamSensor):
    usual_baud = 115200
    from_manual = True
    gives = ("travel_m",)

    protocol: Literal["tf-luna"] = "tf-luna"

    def decoder(self) -> Decoder:
        return _Frames(self.names)


class _Frames(FrameDecoder):
    sizes = (9,)

    def sound(self, frame: bytes) -> bool:
        return frame.startswith(b"\x59\x59") and sum(frame[:-1]) % 256 == frame[-1]

    def parse(self, frame: bytes) -> Row:
        distance_cm, strength = struct.unpack_from("<HH", frame, 2)
        return (distance_cm / 100 if 100 <= strength < 65535 else math.nan,)
