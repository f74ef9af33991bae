"""The far ends of a rig's cables: pseudo-terminals, Modbus units, and a rig that is listened to."""

import os
import select
import struct
import threading
import tty
from contextlib import suppress

import pytest

from pilelog.device.rig import Rig
from pilelog.device.rigfile.config import RigFile
from pilelog.device.samples import Block
from pilelog.device.wire.modbus import framed
from support import wait_for

ON, OFF = bytes.fromhex("A0 01 01 A2"), bytes.fromhex("A0 01 00 A1")


class Cable:
    """A pseudo-terminal behind a symbolic link, so that it can return under the same name."""

    def __init__(self, link):
        self._link, self.port, self._heard = link, str(link), b""
        self.plug()

    def plug(self):
        self.fd, self.near_fd = os.openpty()
        tty.setraw(self.near_fd)
        self.device = os.ttyname(self.near_fd)
        self._link.symlink_to(self.device)

    def pull(self):
        if self._link.is_symlink():
            self._link.unlink()
            os.close(self.fd)
            os.close(self.near_fd)

    def send(self, data):
        while data:
            data = data[os.write(self.fd, data) :]

    def heard(self):
        while select.select([self.fd], [], [], 0)[0]:
            self._heard += os.read(self.fd, 65536)
        return self._heard


class Units(threading.Thread):
    """Hand-written Modbus slaves: {address: {(function, register): value}}, and nothing more.

    Coils are under function 1. `tamper(request, reply)` gives what is really sent.
    """

    def __init__(self, cable, units):
        super().__init__(daemon=True)
        self.cable, self.units, self.requests = cable, units, []
        self.tamper = lambda request, reply: reply
        self.closing = False
        self.start()

    def run(self):
        heard = b""
        while not self.closing:
            if select.select([self.cable.fd], [], [], 0.02)[0]:
                heard += os.read(self.cable.fd, 4096)
            while len(heard) >= 8:
                request, heard = heard[:8], heard[8:]
                self.requests.append(struct.unpack(">BBHH2x", request))
                self.cable.send(self.tamper(request, self._reply(request)))

    def _reply(self, request):
        address, function, start, number = struct.unpack(">BBHH2x", request)
        if (unit := self.units.get(address)) is None:
            return b""
        written = ({5: 1, 6: 3}.get(function), start)
        if written in unit:
            unit[written] = int(number != 0) if function == 5 else number
            return request
        with suppress(KeyError):
            values = [unit[function, start + i] for i in range(number or 1)]
            data = bytes(values) if function == 1 else struct.pack(f">{number}H", *values)
            return framed(bytes([address, function, len(data)]) + data)
        return framed(bytes([address, function | 0x80, 2]))

    def close(self):
        self.closing = True
        self.join()


class Heard(Rig):
    """A rig that keeps what it delivers. While `running`, each block renews the permit."""

    def __init__(self, data):
        self.blocks, self.faults, self.running = [], [], False
        config = data if isinstance(data, RigFile) else RigFile.model_validate(data)
        super().__init__(config, self._on_block, self.faults.append)

    def _on_block(self, block):
        self.blocks.append(block)
        if self.running:
            self.permit(True)

    @property
    def count(self):
        return sum(map(len, self.blocks))

    def rows(self, at_least):
        wait_for(lambda: self.count >= at_least)
        return Block.join(self.blocks[:])

    def more(self, count):
        """The last of this many further rows."""
        block = self.rows(self.count + count)
        return dict(zip(block.names, block.values[-1], strict=True))

    def fault(self, code, active=True):
        return wait_for(lambda: [f for f in self.faults if (f.code, f.active) == (code, active)])[0]


class Bench:
    def __init__(self, folder):
        self._folder, self._undo = folder, []

    def cable(self):
        cable = Cable(self._folder / f"port{len(self._undo)}")
        self._undo.append(cable.pull)
        return cable

    def units(self, units):
        units = Units(self.cable(), units)
        self._undo.append(units.close)
        return units

    def rig(self, *sensors, **tables):
        """Channels stay fresh however busy the machine is, unless a test says otherwise."""
        tables["rig"] = {"stale_s": 60} | tables.get("rig", {})
        return self.open({"sensors": sensors, **tables})

    def open(self, data):
        rig = Heard(data)
        rig.open()
        self._undo.append(rig.close)
        return rig

    def close(self):
        for undo in reversed(self._undo):
            undo()


@pytest.fixture
def bench(tmp_path):
    bench = Bench(tmp_path)
    yield bench
    bench.close()


def line(cable, *fields, **keys):
    fields = fields or ("time_s", "torque_nm", "turns", "depth_m")
    return {"protocol": "line", "port": cable.port, "fields": fields, **keys}


def lcus(cable, **keys):
    return {"protocol": "lcus", "port": cable.port, **keys}


def on_bus(units, address, protocol="modbus", **keys):
    return {
        "protocol": protocol,
        "port": units.cable.port,
        "address": address,
        "baud": 115200,
    } | keys
