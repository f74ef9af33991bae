"""Streams and direct outputs on pseudo-terminals, and what happens when their cables fail."""

import errno
import math
import os
import re
from contextlib import suppress

import numpy as np
import pytest
import serial

from pilelog.device.outputs.control_line import Dtr, Rts
from pilelog.device.wire import usb
from pilelog.device.wire.ports import Port, why_not_open
from pilelog.device.wire.usb import Identity, PortInfo
from pilelog.i18n import InputError
from support import shared_data, wait_for
from support.wires import OFF, ON, Heard, lcus, line


def test_a_port_opened_mid_line_drops_only_the_fragment(bench):
    cable = bench.cable()
    rig = bench.rig(line(cable))
    cable.send(b"9,9000,9,9\r")
    cable.send(b"\n1,100,2,0.1\n1,9999,3,0.2\n2,10")
    rig.close()
    assert rig.rows(2).values.tolist() == [[1, 100, 2, 0.1], [1, 9999, 3, 0.2]]


def test_a_line_left_unfinished_is_never_completed(bench):
    cable = bench.cable()
    rig = bench.rig(line(cable, "torque_nm", stale_s=0.05))
    cable.send(b"\n100\n25")
    wait_for(lambda: rig.feeds[0].source.bad)
    cable.send(b"2500\n300\n")
    assert rig.rows(2)["torque_nm"].tolist() == [100, 300]


def test_a_fast_stream_loses_no_row_up_to_closing(bench):
    cable = bench.cable()
    rig = bench.rig(line(cable))
    cable.send(b"\n" + b"".join(b"%.2f,%d,0,0\n" % (i / 100, i) for i in range(20_000)))
    rig.close()
    assert rig.count == 20_000 and (rig.rows(1)["torque_nm"] == np.arange(20_000)).all()


def test_a_real_field_log_arrives_as_it_is(bench):
    text = shared_data("rp-test-1.std").read_text("latin-1")
    rows = [dict(re.findall(r"(\w+)=([^,]*)", row)) for row in re.findall("(?m)^D=.*", text)]
    cable = bench.cable()
    rig = bench.rig(
        line(cable, "torque_nm", "rpm", "depth_m", channels={"torque_nm": {"scale": 1e3}})
    )
    cable.send("".join(f"\n{row['V']};{row['R']};{row['D']}\r" for row in rows).encode())
    block = rig.rows(565)
    assert (len(block), block["torque_nm"].max()) == (565, 495)
    assert block["depth_m"].tolist() == [float(row["D"]) for row in rows]
    assert (np.diff(block["time_s"]) >= 0).all()


def test_ports_merge_and_a_stale_channel_is_unknown(bench):
    torque, depth, tilt = bench.cable(), bench.cable(), bench.cable()
    rig = bench.rig(
        line(torque, "skip", "torque_nm"),
        line(depth, "time_s", "depth_m"),
        line(tilt, "tilt_deg", stale_s=0.05),
    )
    depth.send(b"\n5,1.25\n")
    tilt.send(b"\n2\n")
    wait_for(lambda: rig.latest("depth_m") and rig.feeds[2].rows and not rig.latest("tilt_deg"))
    torque.send(b"\n7,100\n")
    block = rig.rows(1)
    assert block.names == ("time_s", "torque_nm", "depth_m", "tilt_deg")
    assert block.values[0, 1:] == pytest.approx([100, 1.25, math.nan], nan_ok=True)
    depth.pull()
    assert not rig.fault("port_lost").torque and rig.latest("depth_m") is None


def test_gears_and_the_torque_offset(bench):
    cable = bench.cable()
    tables = {"slow": [[0, 0], [100, 5000]], "fast": [[0, 0], [100, 2000]]}
    rig = bench.rig(line(cable, "feed_bar", "return_bar"), rig={"torque_from_pressure": tables})
    cable.send(b"\n60,10\n")
    assert (rig.rows(1)["torque_nm"][0], rig.gear) == (2500, "slow")
    rig.set_gear("fast")
    rig.set_torque_offset(40)
    cable.send(b"60,10\n")
    assert rig.rows(2)["torque_nm"][1] == 960
    with pytest.raises(InputError, match="slow, fast"):
        rig.set_gear("third")


def test_two_transmitters_share_a_gateway(bench):
    cable = bench.cable()
    t24 = {"protocol": "t24", "port": cable.port}
    rig = bench.rig(
        t24 | {"tag": "0002", "channels": {"crowd_kn": {}}},
        t24 | {"tag": "0001", "channels": {"torque_nm": {"scale": 1000}}},
    )
    cable.send(b"\r0002=7,99,0,0\r0001=1.5,99,1,0\r0001=1.6,99,0,1\r")
    assert rig.fault("sensor_fault").torque
    assert rig.rows(1).values[:, 1:].tolist() == [[1500, 7]]
    assert [code for code, _ in rig.warnings()] == ["low_battery"]


def test_a_laser_is_told_to_start_and_gnss_gives_a_fix(bench):
    torque, laser, gnss = bench.cable(), bench.cable(), bench.cable()
    rig = bench.rig(
        line(torque),
        {"protocol": "sen0366", "port": laser.port},
        {"protocol": "nmea", "port": gnss.port, "stale_s": 60},
    )
    wait_for(lambda: laser.heard().startswith(bytes.fromhex("80 06 03 77")))
    assert rig.fix() is None
    gnss.send(
        b"\n$GPGGA,120000.00,4315.00000,N,07654.00000,E,4,12,0.8,800.5,M,-40.0,M,1.0,0001*68\n"
    )
    fix = wait_for(rig.fix)
    assert (fix.lat_deg, fix.lon_deg, fix.fixed, fix.sigma_m) == (43.25, 76.9, True, None)
    gnss.send(b"$GPGGA,,,,,,0,00,99.99,,,,,,*48\n")
    wait_for(lambda: rig.fix() is None)


def test_lcus_is_off_at_both_ends_and_written_in_the_call(bench):
    relay = bench.cable()
    rig = bench.rig(line(bench.cable()), stop=lcus(relay), horn=lcus(relay, relay=2))
    assert relay.heard().startswith(OFF)
    for _ in range(100):
        rig.permit(True)
    assert relay.heard().count(ON) == 1
    rig.permit(False)
    assert OFF in relay.heard().partition(ON)[2]
    rig.horn(True)
    assert bytes.fromhex("A0 02 01 A3") in relay.heard()
    wait_for(lambda: relay.heard().partition(ON)[2].count(OFF) > 1)
    rig.permit(True)
    rig.close()
    rig.permit(False)
    rig.permit(True)
    assert relay.heard().count(ON) == 2 and OFF in relay.heard().rpartition(ON)[2]


@pytest.mark.parametrize(("output", "far_line"), [(Dtr, "dsr"), (Rts, "cts")])
def test_a_control_line_is_asserted_only_to_run(output, far_line):
    stop = output(port="loop://")
    port = Port([stop])
    port.open()
    states = [getattr(port._serial, far_line)]
    for on in (True, False):
        stop.switch(port, on)
        states.append(getattr(port._serial, far_line))
    assert states == [False, True, False]


def test_a_port_that_cannot_be_waited_on_is_read_too():
    port = Port([Dtr(port="loop://")])
    port.open()
    port.write(b"1,2\n")
    assert (port.read(1), port.read(0.01)) == (b"1,2\n", b"")


def test_a_port_without_control_lines_is_a_relay_fault(bench):
    cable = bench.cable()
    rig = bench.rig(line(cable), stop={"protocol": "dtr", "port": cable.port})
    assert "DTR" in str(rig.fault("relay_fault").detail)


def test_an_unread_relay_never_blocks_but_is_a_fault(bench):
    relay = bench.cable()
    rig = bench.rig(line(bench.cable()), stop=lcus(relay))
    os.set_blocking(relay.near_fd, False)

    def stuck():
        with suppress(BlockingIOError):
            while True:
                os.write(relay.near_fd, b"\0" * 64)
        rig.permit(True)
        rig.permit(False)
        return rig.faults

    assert wait_for(stuck)[0].code == "relay_fault"
    wait_for(lambda: relay.heard() and not rig.faults[-1].active)


def test_a_relay_that_returns_stays_off_until_asked_afresh(bench):
    relay = bench.cable()
    rig = bench.rig(line(bench.cable()), stop=lcus(relay))
    rig.permit(True)
    relay.pull()
    rig.fault("relay_fault")
    rig.permit(True)
    relay.plug()
    rig.fault("relay_fault", active=False)
    rig.permit(True)
    assert relay.heard().startswith(OFF) and ON not in relay.heard()
    rig.permit(False)
    rig.permit(True)
    assert relay.heard().endswith(ON) and len(rig.faults) == 2


def test_a_pulled_cable_drops_the_permit_and_is_found_again(bench):
    cable, relay = bench.cable(), bench.cable()
    rig = bench.rig(line(cable), stop=lcus(relay))
    rig.running = True
    cable.send(b"\n9,100,0,0\n10,100,20,1\n10.1,10")
    wait_for(lambda: rig.count == 2 and ON in relay.heard())
    cable.pull()
    assert rig.fault("port_lost").torque and "has gone" in str(rig.diagnosis())
    assert relay.heard().endswith(OFF)
    cable.plug()
    rig.fault("port_lost", active=False)
    cable.send(b"0,20,1\n0,200,0,0\n")
    time_s, *rest = rig.rows(3).values[2]
    assert time_s >= 10.25 and rest == [200, 20, 1]  # it is looked for every 0.25 s
    rig.close()
    assert relay.heard().count(ON) == 1


def test_adapters_that_swap_names_are_told_apart(bench, monkeypatch):
    first, second = bench.cable(), bench.cable()

    def plugged(*sockets):
        ports = [PortInfo(cable.port, "", "1a86:7523", None, at) for cable, at in sockets]
        monkeypatch.setattr(usb, "list_ports", lambda: ports)

    plugged((first, "1-1"), (second, "1-2"))
    rig = bench.rig(line(first), stop=lcus(second))
    plugged()
    for step in (
        first.pull,
        second.pull,
        lambda: wait_for(lambda: len(rig.faults) == 2),
        first.plug,
        second.plug,
    ):
        step()
    plugged((second, "1-1"), (first, "1-2"))
    wait_for(lambda: len(rig.faults) == 4)
    second.send(b"\n1,100,0,0\n")
    assert rig.rows(1)["torque_nm"][0] == 100
    assert first.heard().startswith(OFF) and not second.heard()


def test_usb_identity():
    def port(name, serial_number, location):
        return PortInfo(name, "", "0403:6001", serial_number, location)

    ours = Identity.of("com12", [port("COM12", "A", "1"), port("COM4", "B", "2")])
    assert ours.find([port("COM12", "B", "1"), port("COM13", "A", "3")]) == "COM13"
    assert ours.find([port("COM12", "B", "1")]) is None
    lone = Identity.of("COM3", [port("COM3", None, "1")])
    assert lone.find([port("COM5", None, "2")]) == "COM5"
    twin = Identity.of("COM3", [port("COM3", None, "1"), port("COM4", None, "2")])
    assert twin.find([port("COM3", None, "2")]) is None
    assert Identity.of("COM1", [PortInfo("COM1")]) is None


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "open but silent"),
        (b"\xf8\x80" * 2000, "no line end. Check baud"),
        (b"\n1,2,3\n", "hold 3 numbers, but fields lists 4"),
        (b"\nT=12\n", "such as 'T=12'"),
    ],
)
def test_the_likely_cause_is_named(bench, data, cause):
    cable = bench.cable()
    rig = bench.rig(line(cable))
    cable.send(data)
    wait_for(lambda: cause in str(rig.diagnosis()))
    cable.send(b"\n1,2,3,4\n")
    assert len(rig.rows(1)) == 1 and rig.diagnosis() is None


def test_busy_and_missing_ports_are_refused_with_the_cure(bench):
    cable, relay = bench.cable(), bench.cable()
    bench.rig(line(cable))
    with pytest.raises(InputError, match="is busy"):
        bench.rig(line(cable), stop=lcus(relay))
    with pytest.raises(InputError, match=r"no port COM12\..*brltty"):
        bench.rig(line(cable, port="COM12"), stop=lcus(relay))
    with pytest.raises(InputError, match="will not open"):
        bench.rig(line(cable, port="nonsense://"), stop=lcus(relay))
    assert relay.heard() == OFF * 3


@pytest.mark.parametrize(
    ("error", "cure"),
    [
        (serial.SerialException(errno.EACCES, "Permission denied"), "dialout"),
        (serial.SerialException(errno.EBUSY, "Device or resource busy"), "ModemManager"),
        (serial.SerialException("could not open port 'COM12': PermissionError(13, ...)"), "busy"),
        (serial.SerialException("could not open port 'COM12': FileNotFoundError(2)"), "no port"),
    ],
)
def test_why_a_port_will_not_open(error, cure):
    assert cure in str(why_not_open("COM12", error))


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_reader_that_crashes_drops_the_permit(bench):
    class Broken(Heard):
        def _on_block(self, block):
            self.permit(True)
            raise RuntimeError("bug")

    cable, relay = bench.cable(), bench.cable()
    rig = Broken({"sensors": [line(cable)], "stop": lcus(relay)})
    rig.open()
    cable.send(b"\n1,2,3,4\n")
    assert "bug" in str(rig.fault("port_lost").detail)
    assert OFF in relay.heard().partition(ON)[2]
    rig.close()
