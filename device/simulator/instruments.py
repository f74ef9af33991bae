"""The simulated rigs' instruments: what they send, and the rig file's entry that reads it."""

import math
import struct
import time

import numpy as np

from ..wire.decoding import SIMULATOR_BANNER
from ..wire.modbus import crc16, framed
from .scenario import Reading

TORQUE_FROM_PRESSURE = ((0, 0), (50, 2200), (150, 7400), (240, 12000))
_BANNER = b"\r\n" + SIMULATOR_BANNER + b"\r\n"
_BANNER_EVERY_S = 0.5
_ADDRESS = 2


class LineLogger:
    """A torque transducer, a turn counter and a draw-wire behind the `line` protocol."""

    def __init__(self) -> None:
        self._banner_at = -math.inf

    def settings(self, depth_channel: str) -> dict[str, object]:
        fields = [*Reading._fields[:-1], depth_channel]
        return {"protocol": "line", "baud": 115200, "fields": fields}

    def announce(self) -> None:
        """Say before the next reading that this is a simulator."""
        self._banner_at = -math.inf

    def measure(self, reading: Reading) -> bytes:
        return self._banner() + b"%.2f,%.1f,%.4f,%.4f\r\n" % reading

    def hear(self, data: bytes) -> bytes:
        return b""

    def _banner(self) -> bytes:
        if time.monotonic() - self._banner_at < _BANNER_EVERY_S:
            return b""
        self._banner_at = time.monotonic()
        return _BANNER


class PressureUnit(LineLogger):
    """A Modbus unit with two 4-20 mA pressure loops for 0-400 bar, turns, depth and a clock."""

    def __init__(self) -> None:
        super().__init__()
        self._reading = Reading(0, 0, 0, 0)
        self._heard = b""

    def settings(self, depth_channel: str) -> dict[str, object]:
        loop = {"type": "uint16", "scale": 0.025, "offset": -100, "valid": [3600, 21000]}
        channels = {
            "feed_bar": {"table": "input", "register": 0, **loop},
            "return_bar": {"table": "input", "register": 1, **loop},
            "turns": {"table": "input", "register": 2, "type": "int32", "scale": 0.001},
            depth_channel: {"table": "input", "register": 4, "type": "int32", "scale": 0.0001},
            "time_s": {"table": "input", "register": 6, "type": "uint32", "scale": 0.001},
        }
        # The long time-out is for a busy computer, which has to run the unit as well.
        unit = {"address": _ADDRESS, "rate_hz": 200, "timeout_s": 0.4, "channels": channels}
        return {"protocol": "modbus", "baud": 115200, **unit}

    def measure(self, reading: Reading) -> bytes:
        self._reading = reading
        return b""

    def hear(self, data: bytes) -> bytes:
        self._heard += data
        sent = b""
        while len(self._heard) >= 8:
            request = self._heard[:8]
            sound = crc16(request) == 0
            self._heard = self._heard[8 if sound else 1 :]
            if sound and request[0] == _ADDRESS:
                # To a master the banner is noise between frames.
                sent += framed(request[:1] + self._answer(request)) + self._banner()
        return sent

    def _answer(self, request: bytes) -> bytes:
        function, start, count = struct.unpack(">xBHH2x", request)
        registers = self._registers()[2 * start : 2 * (start + count)]
        if function != 4:
            return bytes([function | 0x80, 1])
        if not registers or len(registers) < 2 * count:
            return bytes([function | 0x80, 2])
        return bytes([function, len(registers)]) + registers

    def _registers(self) -> bytes:
        time_s, torque_nm, turns, depth_m = self._reading
        bars, torques = zip(*TORQUE_FROM_PRESSURE, strict=True)
        across_bar = math.copysign(np.interp(abs(torque_nm), torques, bars), torque_nm)
        lines_bar = (8 + max(across_bar, 0), 8 + max(-across_bar, 0))
        return struct.pack(
            ">HHiiI",
            *(round(4000 + 40 * bar) for bar in lines_bar),
            round(turns * 1000),
            round(depth_m * 10000),
            round(time_s * 1000) % 2**32,
        )
