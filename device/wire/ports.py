"""A serial port that never blocks for long, says why it will not open, and can be found again."""

import errno
import os
import select
import socket
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import Literal, NamedTuple

import serial

from ...i18n import Failure, InputError, Msg, msg
from ..clock import steady_s
from ..rigfile.settings import Wired
from . import usb

_READ_BYTES = 65536
_BACKLOG_BYTES = 1024  # a read this long was not prompt, and more may be waiting behind it
_TICK_S = 0.005  # the read time-out where a port cannot be waited on, as on Windows
_WRITE_TIMEOUT_S = 0.05


class PortLost(Failure):
    """An unplugged port raises SerialException, OSError or termios.error; this stands for all."""


class _Direct(NamedTuple):
    """A port's non-blocking descriptor. pyserial's calls are slower, and spin on a full port."""

    fd: int
    read: Callable[[int], bytes]
    write: Callable[[bytes], int]


def _direct(name: str, port: serial.Serial) -> _Direct | None:
    if name.lower().startswith("socket://") and (link := getattr(port, "_socket", None)):
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return _Direct(link.fileno(), link.recv, link.send)
    if sys.platform == "win32" or "://" in name:
        return None
    return _Direct(fd := port.fileno(), partial(os.read, fd), partial(os.write, fd))


def _with_the_rest(direct: _Direct, data: bytes) -> bytes:
    """A terminal gives a backlog 4 kB at a time, and large blocks are quicker to work off."""
    with suppress(OSError):  # a port that is lost says so at the next read
        while len(data) < _READ_BYTES and (more := direct.read(_READ_BYTES)):
            data += more
    return data


def _confirm_line(port: serial.Serial, line: Literal["dtr", "rts"], on: bool) -> None:
    """On Windows pyserial drops the answer to a change of line, so ask again and heed it."""
    if handle := getattr(port, "_port_handle", None):
        win32 = import_module("serial.win32")
        change = getattr(win32, ("SET" if on else "CLR") + line.upper())
        if not win32.EscapeCommFunction(handle, change):
            raise OSError(line)


class Port:
    """One thread opens, reads and closes it. Any thread may write."""

    def __init__(self, devices: Sequence[Wired]) -> None:
        self.name = devices[0].port
        self.baud = next((d.baud for d in devices if d.baud), devices[0].usual_baud)
        self._parity = next((d.parity for d in devices if d.parity), "none")
        self._stop_bits = next((d.stop_bits for d in devices if d.stop_bits), 1)
        self._protocols = {device.protocol for device in devices}
        self._identity: usb.Identity | None = None
        self._serial = serial.Serial()
        self._direct: _Direct | None = None
        self._writing = threading.Lock()

    def open(self) -> None:
        """The first time by its name, later by its USB identity where it has one."""
        name = self._identity.find(usb.list_ports()) if self._identity else self.name
        if name is None:
            raise InputError(self._lost())
        try:
            port = serial.serial_for_url(
                name,
                baudrate=self.baud,
                parity=self._parity[0].upper(),
                stopbits=self._stop_bits,
                exclusive=True,
                do_not_open=True,
            )
            port.timeout = _TICK_S
            if not name.startswith("rfc2217://"):  # which refuses to open with one
                port.write_timeout = _WRITE_TIMEOUT_S
            port.dtr, port.rts = "dtr" not in self._protocols, "rts" not in self._protocols
            port.open()
        except Exception as error:
            raise InputError(why_not_open(self.name, error)) from error
        if not self._identity and isinstance(port, serial.Serial) and port.port:
            self._identity = usb.Identity.of(port.port, usb.list_ports())
        with self._writing:
            self._serial, self._direct = port, _direct(name, port)

    def close(self) -> None:
        with self._writing:
            port, self._serial, self._direct = self._serial, serial.Serial(), None
        with suppress(Exception):
            port.close()

    def read(self, wait_s: float) -> bytes:
        """All that has arrived, as soon as anything has."""
        port, direct = self._serial, self._direct
        try:
            if direct:
                if not select.select((direct.fd,), (), (), wait_s)[0]:
                    return b""
                if not (data := direct.read(_READ_BYTES)):
                    raise EOFError
                return data if len(data) < _BACKLOG_BYTES else _with_the_rest(direct, data)
            deadline = steady_s() + wait_s
            data = port.read(min(port.in_waiting, _READ_BYTES))
            while not data and steady_s() < deadline:
                data = port.read(1)
                data += port.read(port.in_waiting)
            return data
        except BlockingIOError:
            return b""
        except Exception as error:
            raise PortLost(self._lost()) from error

    def write(self, data: bytes) -> None:
        with self._writing:
            try:
                written = (self._direct or self._serial).write(data)
            except (BlockingIOError, serial.SerialTimeoutException):
                written = 0
            except Exception as error:
                raise PortLost(self._lost()) from error
        if written != len(data):
            raise PortLost(
                msg("{port} takes no more bytes. Plug the device in again.", port=self.name)
            )

    def set_line(self, line: Literal["dtr", "rts"], on: bool) -> None:
        with self._writing:
            if not self._serial.is_open:
                raise PortLost(self._lost())
            try:
                setattr(self._serial, line, on)
                _confirm_line(self._serial, line, on)
            except Exception as error:
                raise PortLost(
                    msg(
                        "The {line} line of {port} will not switch. Use another port or a relay.",
                        line=line.upper(),
                        port=self.name,
                    )
                ) from error

    def _lost(self) -> Msg:
        return msg("{port} has gone. Check its cable; it will be found again.", port=self.name)


def why_not_open(port: str, error: Exception) -> Msg:
    # On Windows pyserial keeps the cause only as text, and "access denied" means busy.
    code, text = getattr(error, "errno", None), str(error)
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return msg(
            "{port} is busy. Close the other pilelog or terminal program that uses it. "
            "On Linux ModemManager may hold it: sudo systemctl stop ModemManager",
            port=port,
        )
    if code in (errno.EACCES, errno.EPERM):
        return msg(
            "No permission to use {port}. On Linux run sudo usermod -aG dialout $USER "
            "and log in again.",
            port=port,
        )
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        return msg(
            "There is no port {port}. Plug the device in, or correct port in the rig file "
            "(ports here: {present}). If a USB port vanishes on Linux as soon as it is plugged "
            "in, brltty has taken it: sudo apt remove brltty",
            port=port,
            present=", ".join(found.name for found in usb.list_ports()) or "—",
        )
    return msg(
        "{port} will not open ({cause}). Check the device, and port and baud in the rig file.",
        port=port,
        cause=text,
    )
