"""The master against pymodbus's server, and against units and adapters that misbehave."""

import asyncio
import os
import select
import threading
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymodbus.server import ModbusSerialServer
from pymodbus.simulator import DataType, SimData, SimDevice

from pilelog.device.rigfile.settings import OnBus
from pilelog.device.wire.modbus import BusError, Master, Refused, Unit, find_reply, framed
from pilelog.device.wire.ports import Port
from support import wait_for
from support.wires import on_bus

hexed = bytes.fromhex


@pytest.fixture
def peer(bench):
    """pymodbus's server with a sensor and a relay, joined to our port by two pseudo-terminals."""
    ours, theirs = bench.cable(), bench.cable()

    def device(address, holding, inputs):
        bits = [[SimData(0, count=16, values=False, datatype=DataType.BITS)] for _ in range(2)]
        words = [[SimData(0, values=v, datatype=DataType.REGISTERS)] for v in (holding, inputs)]
        return SimDevice(address, (*bits, *words))

    async def start():
        devices = [device(2, [0x449A, 0x5000, 0x0000, 0x4020, 0xFFFB], [0xFFFE, 0xFFFF, 2, 1])]
        server = ModbusSerialServer(
            [*devices, device(7, [0], [0])], port=theirs.port, baudrate=115200
        )
        await server.serve_forever(background=True)
        return server

    def carry():
        while not closing.is_set():
            for fd in select.select([ours.fd, theirs.fd], [], [], 0.02)[0]:
                (theirs if fd == ours.fd else ours).send(os.read(fd, 4096))

    def run(coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, loop).result(30)

    loop, closing = asyncio.new_event_loop(), threading.Event()
    threads = [threading.Thread(target=job, daemon=True) for job in (carry, loop.run_forever)]
    for thread in threads:
        thread.start()
    server = run(start())
    yield ours.port, lambda: run(server.async_getValues(7, 1, 3))[0]
    run(server.shutdown())
    closing.set()
    loop.call_soon_threadsafe(loop.stop)
    for thread in threads:
        thread.join()
    loop.close()


def test_every_register_type_and_a_relay_against_pymodbus(bench, peer):
    port, coil = peer
    unit = {"protocol": "modbus", "port": port, "baud": 115200, "timeout_s": 2}
    channels = {
        "torque_nm": {"register": 0, "type": "float32"},
        "crowd_kn": {"register": 2, "type": "float32", "word_order": "low-first"},
        "tilt_deg": {"register": 4, "type": "int16"},
        "turns": {"table": "input", "register": 0, "type": "int32", "word_order": "low-first"},
        "travel_m": {"table": "input", "register": 2, "type": "uint32", "scale": 0.5},
    }
    rig = bench.rig(
        unit | {"address": 2, "channels": channels}, stop=unit | {"address": 7, "coil": 3}
    )
    row = rig.more(2)
    assert [row[name] for name in channels] == [1234.5, 2.5, -5, -2, 65536.5]
    rig.permit(True)
    wait_for(coil)
    rig.close()
    assert not coil() and not rig.faults


@pytest.fixture
def wire(bench):
    """Unit 1, whose first two holding registers read 1 and 2, and a master for it."""
    units = bench.units({1: {(3, 0): 1, (3, 1): 2, (1, 0): 0}})
    port = Port([settings := OnBus(protocol="modbus", port=units.cable.port, baud=115200)])
    port.open()
    master = Master(port, echo=False)
    yield (
        units,
        lambda timeout_s=2: Unit(master, settings.model_copy(update={"timeout_s": timeout_s})),
    )
    port.close()


def test_requests_are_the_manuals_bytes(wire):
    units, unit = wire
    sent = []
    replies = ["01 03 04 00 01 76 3B CC 40", "01 04 10" + " 00" * 16 + " 55 2C"]
    units.tamper = lambda request, _: (
        sent.append(request) or (hexed(replies.pop(0)) if replies else request)
    )
    assert int.from_bytes(unit().read("holding", 0, 2)) == 95803
    assert unit().read("input", 0, 8) == bytes(16)
    unit().write_coil(0, True)
    unit().write_coil(0, False)
    unit().write(0x1000, 3)
    assert [request.hex(" ").upper() for request in sent] == [
        "01 03 00 00 00 02 C4 0B",
        "01 04 00 00 00 08 F1 CC",
        "01 05 00 00 FF 00 8C 3A",
        "01 05 00 00 00 00 CD CA",
        "01 06 10 00 00 03 CD 0B",
    ]


def test_an_exception_reply(wire):
    units, unit = wire
    units.tamper = lambda *_: hexed("01 85 03 02 91")
    with pytest.raises(Refused, match="exception 3"):
        unit().write_coil(0, True)


@pytest.mark.parametrize("frame", ["01 03 04 00 08 59 83", "01 03 00 5E 00 02 A5 D9"])
def test_a_misprint_and_an_echo_are_no_replies(frame):
    assert find_reply(hexed(frame), hexed("01 03 04"), 9) is None


@given(st.integers(0, 8), st.integers(1, 255))
def test_a_reply_with_one_byte_changed_is_no_reply(at, change):
    frame = bytearray(hexed("01 03 04 00 01 76 3B CC 40"))
    frame[at] ^= change
    assert find_reply(bytes(frame), hexed("01 03 04"), 9) is None


@given(st.binary(max_size=200))
def test_a_reply_is_found_after_any_noise(noise):
    frame = hexed("01 03 04 00 01 76 3B CC 40")
    assert find_reply(noise + frame, frame[:3], 9) == frame


def test_an_echo_is_learnt_and_is_not_a_relays_answer(wire):
    units, unit = wire
    units.tamper = lambda request, reply: request + reply
    assert unit().read("holding", 1, 1) == b"\0\2"
    unit().write_coil(0, True)
    units.tamper = lambda request, reply: request
    with pytest.raises(BusError):
        unit(0.05).write_coil(0, False)


def test_another_units_reply_and_a_gap_inside_the_frame(wire):
    units, unit = wire

    def tamper(_, reply):
        units.cable.send(framed(hexed("09 03 02 00 63")) + reply[:3])
        time.sleep(0.016)
        return reply[3:]

    units.tamper = tamper
    assert unit().read("holding", 0, 1) == b"\0\1"


def test_a_late_reply_is_not_taken_for_the_next(wire):
    units, unit = wire
    held = []
    units.tamper = lambda _, reply: held.append(reply) or (b"".join(held) if len(held) > 1 else b"")
    with pytest.raises(BusError, match="does not answer"):
        unit(0.02).read("holding", 0, 1)
    assert unit().read("holding", 1, 1) == b"\0\2"


def test_only_mapped_registers_are_asked_for_singly_if_need_be(bench):
    units = bench.units({2: {(3, 0): 10, (3, 1): 20, (3, 5): 30}})
    units.tamper = lambda request, reply: reply if request[5] == 1 else framed(b"\2\x83\2")
    channels = {"torque_nm": {"register": 0}, "rpm": {"register": 1}, "crowd_kn": {"register": 5}}
    rig = bench.rig(on_bus(units, 2, channels=channels, timeout_s=2))
    assert list(rig.more(3).values())[1:] == [10, 20, 30]
    assert [r[2:] for r in units.requests[:7]] == [(0, 2), *[(0, 1), (1, 1), (5, 1)] * 2]
