"""A Modbus RTU master that is not fooled by an echo, a late reply or another unit's.

Replies are found by address, function, length and CRC, never by the silence between bytes, which
USB adapters do not preserve.
"""

import struct
import time
from collections.abc import Callable
from typing import Literal

from ...i18n import Failure, msg
from ..clock import steady_s
from ..rigfile.settings import OnBus
from .decoding import SIMULATOR_BANNER
from .ports import Port

Table = Literal["holding", "input"]

_LINGER_S = 0.03
_KEPT_BYTES = 1024


def _crc_step(crc: int) -> int:
    for _ in range(8):
        crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return crc


_CRC_STEPS = [_crc_step(byte) for byte in range(256)]


def crc16(data: bytes) -> int:
    """Zero over a whole sound frame."""
    crc = 0xFFFF
    for byte in data:
        crc = crc >> 8 ^ _CRC_STEPS[(crc ^ byte) & 0xFF]
    return crc


def framed(data: bytes) -> bytes:
    return data + crc16(data).to_bytes(2, "little")


def find_reply(data: bytes, head: bytes, size: int) -> bytes | None:
    """The last sound frame that has this head and size, or is the unit's refusal."""
    refusal = bytes([head[0], head[1] | 0x80])
    at = len(data)
    while (at := data.rfind(head[0], 0, at)) >= 0:
        for start, length in ((head, size), (refusal, 5)):
            frame = data[at : at + length]
            if len(frame) == length and frame.startswith(start) and crc16(frame) == 0:
                return frame
    return None


class BusError(Failure):
    """A unit gave no usable answer."""


class Refused(BusError):
    """A unit answered with an exception code."""


class Master:
    def __init__(self, port: Port, echo: bool, before: Callable[[], None] = lambda: None) -> None:
        self.port = port
        self.before = before  # runs ahead of every request, so that a stop can go first
        self.echo = echo  # a read shows whether it is so; a write's echo looks like its reply
        self.simulated = False
        self._byte_s = 11 / port.baud
        self._quiet_at = 0.0
        self._unanswered: set[int] = set()

    def ask(self, unit: OnBus, request: bytes, head: bytes, size: int) -> bytes:
        self.before()
        time.sleep(max(0, self._quiet_at - steady_s()))
        self.drain(0)
        self.port.write(request)
        deadline = steady_s() + unit.timeout_s + (len(request) + size) * self._byte_s
        heard, reply = b"", None
        is_write = request.startswith(head) and size == len(request)
        while True:
            left_s = deadline - steady_s()
            heard = (heard + self.port.read(max(0, left_s)))[-_KEPT_BYTES:]
            rest = heard if is_write and not self.echo else heard.replace(request, b"", 1)
            first = reply is None
            reply = find_reply(rest, head, size)
            if left_s <= 0 or (reply and unit.address not in self._unanswered):
                break
            if reply and first:
                # It may be the reply that was missed. If so, the right one follows it.
                deadline = min(deadline, steady_s() + _LINGER_S + size * self._byte_s)
        self._quiet_at = steady_s() + max(0.00175, 3.5 * self._byte_s)
        self.simulated |= SIMULATOR_BANNER in heard
        if not is_write and (reply or rest != heard):
            self.echo = rest != heard
        return self._judge(unit.address, reply, rest)

    def drain(self, wait_s: float) -> None:
        """Whatever arrives between requests answers none of them."""
        self.simulated |= SIMULATOR_BANNER in self.port.read(wait_s)

    def _judge(self, address: int, reply: bytes | None, heard: bytes) -> bytes:
        if reply is None:
            self._unanswered.add(address)
            if heard:
                raise BusError(
                    msg(
                        "Bytes arrive, but no sound reply from unit {address}. "
                        "Check baud and parity, and that no two units share the address.",
                        address=address,
                    )
                )
            raise BusError(
                msg(
                    "Unit {address} does not answer. Check its power, address, baud and the "
                    "A and B wires; raise timeout_s if it is slow.",
                    address=address,
                )
            )
        self._unanswered.discard(address)
        if reply[1] & 0x80:
            raise Refused(
                msg(
                    "Unit {address} refuses the request (Modbus exception {code}). "
                    "Check table, register or coil: they count from 0.",
                    address=address,
                    code=reply[2],
                )
            )
        return reply


class Unit:
    """One address on the bus."""

    def __init__(self, master: Master, settings: OnBus) -> None:
        self._master, self._settings = master, settings
        self._ready_at = 0.0

    def read(self, table: Table, register: int, count: int) -> bytes:
        return self._read(3 if table == "holding" else 4, register, count, 2 * count)

    def read_coil(self, coil: int) -> bool:
        return bool(self._read(1, coil, 1, 1)[0] & 1)

    def write(self, register: int, value: int) -> None:
        self._write(6, register, value)

    def write_coil(self, coil: int, on: bool) -> None:
        self._write(5, coil, 0xFF00 if on else 0)

    def ensure(self, register: int, value: int) -> None:
        """Write a stored setting only if it differs, which spares the unit's flash memory."""
        if int.from_bytes(self.read("holding", register, 1)) != value:
            self.write(register, value)

    def ensure_coil(self, coil: int, on: bool) -> None:
        if self.read_coil(coil) != on:
            self.write_coil(coil, on)

    def _read(self, function: int, start: int, count: int, size: int) -> bytes:
        if (wait_s := self._ready_at - steady_s()) > 0:
            time.sleep(wait_s)
        self._ready_at = steady_s() + self._settings.least_gap_s
        request = self._request(function, start, count)
        return self._master.ask(self._settings, request, request[:2] + bytes([size]), size + 5)[
            3:-2
        ]

    def _write(self, function: int, where: int, value: int) -> None:
        request = self._request(function, where, value)
        self._master.ask(self._settings, request, request[:6], len(request))

    def _request(self, function: int, first: int, second: int) -> bytes:
        return framed(struct.pack(">BBHH", self._settings.address, function, first, second))
