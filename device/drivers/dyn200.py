"""The DYN-200 torque transducer, from its manual: polled, or in either of its streaming modes.

Nothing is ever written to it: register 2 is its factory reset and coil 0 zeroes the torque.
"""

import math
import re
import struct
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field

from ...i18n import msg
from ..samples import ChannelName
from ..sensing.registers import PolledSensor, Register
from ..sensing.sensor import Sensor, StreamSensor
from ..wire.decoding import Decoder, FrameDecoder, Row, Source, TextDecoder
from ..wire.modbus import BusError, Unit, crc16

TORQUE_DECIMALS, ZERO_AT_POWER_UP, SPEED_DECIMALS = 0x08, 0x0A, 0x20
_MOST_DECIMALS = 4
Decimals = Annotated[int, Field(ge=0, le=_MOST_DECIMALS)]


class _Dyn200(Sensor):
    usual_baud = 19200
    from_manual = True
    gives = ("torque_nm", "rpm")
    unsigned_rpm = filters = True


class Dyn200(_Dyn200, PolledSensor):
    least_gap_s = 1 / 30

    protocol: Literal["dyn200"] = "dyn200"
    rate_hz: Annotated[float, Field(ge=0.5, le=30)] = 25

    def registers(self) -> Mapping[ChannelName, Register]:
        return {"torque_nm": Register.at(0, "int32"), "rpm": Register.at(2, "int32")}

    def prepare(self, unit: Unit, source: Source) -> Mapping[str, float]:
        torque, zeroes, speed = (
            int.from_bytes(unit.read("holding", register, 2))
            for register in (TORQUE_DECIMALS, ZERO_AT_POWER_UP, SPEED_DECIMALS)
        )
        if max(torque, speed) > _MOST_DECIMALS:
            raise BusError(
                msg("Unit {address} does not answer as a DYN-200 would.", address=self.address)
            )
        if zeroes:
            source.warnings["zero_at_power_up"] = msg(
                "The DYN-200 zeroes itself at power-up, so a power dip under load falsifies "
                "the torque. Turn that off in its menu."
            )
        return {"torque_nm": 10.0**-torque, "rpm": 10.0**-speed}


class Dyn200Binary(_Dyn200, StreamSensor):
    protocol: Literal["dyn200-binary"] = "dyn200-binary"
    torque_decimals: Decimals  # as its display shows; the stream does not say
    speed_decimals: Decimals = 0

    def decoder(self) -> Decoder:
        return _Frames(self)


class _Frames(FrameDecoder):
    sizes = (6,)
    in_a_row = 2  # with no header, one starting point in 65,536 passes the CRC by chance

    def __init__(self, sensor: Dyn200Binary) -> None:
        super().__init__(sensor.names)
        self._per_nm, self._per_rpm = 10**sensor.torque_decimals, 10**sensor.speed_decimals

    def sound(self, frame: bytes) -> bool:
        return crc16(frame) == 0

    def parse(self, frame: bytes) -> Row:
        size, speed = struct.unpack(">HH2x", frame)
        torque = math.inf if size == 0xFFFF else size / self._per_nm
        return -torque if speed & 0x8000 else torque, (speed & 0x7FFF) / self._per_rpm


class Dyn200Text(StreamSensor):
    usual_baud = _Dyn200.usual_baud
    from_manual = filters = True
    gives = ("torque_nm",)

    protocol: Literal["dyn200-text"] = "dyn200-text"

    def decoder(self) -> Decoder:
        return _Text(self.names)


class _Text(TextDecoder):
    def parse(self, line: bytes) -> Row | None:
        # There is no checksum, so the fixed width is what shows a lost byte.
        if len(line) == 7 and re.fullmatch(rb"[+-]\d+\.?\d*", line):
            return (float(line),)
        self.reject_line(line)
        return None
