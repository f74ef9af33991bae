"""Polled sensors and Modbus relays sharing a bus."""

import math
import tomllib
from itertools import pairwise

import pytest

from pilelog.device.rigfile.settings import protocols
from pilelog.device.sensing.registers import PolledSensor
from support import EXAMPLES, wait_for
from support.wires import OFF, ON, on_bus

TORQUE = {"channels": {"torque_nm": {"register": 0}}, "rate_hz": 200}
PATIENT = {"timeout_s": 2}
COIL = (1, 0)

# Per protocol: its settings, the unit's registers, and what they mean.
POLLED = {
    "modbus": ({"channels": {"crowd_kn": {"register": 3}}}, {(3, 3): 7}, {"crowd_kn": 7}),
    "briter": ({"channels": {"turns": {}}}, {(3, 0): 1, (3, 1): 0x763B}, {"turns": 95803}),
    "waveshare-ai": (
        {"channels": {"crowd_kn": {"input": 2, "scale": 0.001}}},
        {(4, 1): 12000, (3, 0x1001): 3},
        {"crowd_kn": 12},
    ),
    "dyn200": (
        {},
        {(3, n): 0 for n in (2, 8, 10, 32)}
        | {(3, 0): 0xFFFF, (3, 1): 0xCFC7, (3, 3): 155, (3, 9): 1, (3, 11): 1, (3, 33): 1},
        {"torque_nm": -1234.5, "rpm": -15.5},
    ),
}


def test_the_sweep_covers_every_polled_driver():
    drivers = protocols("drivers")
    assert set(POLLED) == {name for name in drivers if issubclass(drivers[name], PolledSensor)}


@pytest.mark.parametrize("protocol", POLLED)
def test_a_polled_driver(bench, protocol):
    keys, registers, meaning = POLLED[protocol]
    units = bench.units({1: dict(registers), 2: {(3, 0): 5}})
    torque = [] if "torque_nm" in meaning else [on_bus(units, 2, **TORQUE, **PATIENT)]
    rig = bench.rig(on_bus(units, 1, protocol, **keys, **PATIENT), *torque)
    wait_for(lambda: rig.feeds[0].rows)
    row = rig.more(2)
    assert {name: row[name] for name in meaning} == pytest.approx(meaning)
    writes = [request[1:] for request in units.requests if request[1] > 4]
    assert writes == ([(6, 0x1001, 2)] if protocol == "waveshare-ai" else [])
    assert [code for code, _ in rig.warnings()] == ["zero_at_power_up"] * (protocol == "dyn200")


@pytest.mark.parametrize(("register", "raw"), [(0, 0), (0, 22000), (1, 3599)])
def test_a_broken_or_saturated_loop_is_a_fault_and_no_reading(bench, register, raw):
    unit = {(4, n): value for n, value in enumerate([8400, 4400, 0, 5000, 0, 2500])}
    units, relay = bench.units({2: unit}), bench.cable()
    data = tomllib.loads((EXAMPLES / "rigs" / "krb-60.toml").read_text("utf-8"))
    data["sensors"][0]["port"], data["stop"]["port"] = units.cable.port, relay.port
    rig = bench.open(data)
    rig.running = True
    assert list(rig.more(2).values())[1:] == pytest.approx([4800, 110, 10, 5, 0.25])
    good, unit[4, register] = unit[4, register], raw
    assert rig.fault("sensor_fault").torque and relay.heard().endswith(OFF)
    unit[4, register] = good
    rig.fault("sensor_fault", active=False)
    rig.more(2)
    assert set(rig.rows(1)["torque_nm"]) == {4800} and relay.heard().count(ON) == 1


def test_a_register_pinned_at_its_end_is_saturated_but_a_counter_wraps(bench):
    unit = {(3, 0): 100, (3, 1): 32767, (3, 2): 65535}
    units = bench.units({2: unit})
    channels = {
        "torque_nm": {"register": 0},
        "crowd_kn": {"register": 1, "type": "int16"},
        "turns": {"register": 2, "scale": 0.001},
    }
    rig = bench.rig(on_bus(units, 2, channels=channels))
    assert math.isnan(rig.more(1)["crowd_kn"])
    unit[3, 2] = 9
    assert rig.more(2)["turns"] == pytest.approx(65.545)
    assert [(f.source, f.torque) for f in rig.faults] == [("crowd_kn", False)]


def test_dead_units_do_not_starve_torque_and_are_found_again(bench):
    units = bench.units({2: {(3, 0): 100}})
    rig = bench.rig(
        on_bus(units, 2, **TORQUE | {"rate_hz": 1000}, **PATIENT),
        on_bus(units, 3, channels={"turns": {"register": 0}}, timeout_s=0.05),
        on_bus(units, 4, channels={"depth_m": {"register": 0}}, timeout_s=0.05),
    )
    wait_for(lambda: rig.feeds[1].source.bad >= 3 and rig.feeds[2].source.bad >= 3)
    assert math.isnan(rig.more(5)["turns"])
    assert all(2 in (a[0], b[0]) for a, b in pairwise(units.requests[:]))
    assert "Unit 3 does not answer" in str(rig.feeds[1].trouble(rig.feeds[1].heard_at))
    units.units[3] = {(3, 0): 7}
    wait_for(lambda: rig.latest("turns") == 7)


def test_a_stop_is_the_very_next_request(bench):
    relay = {COIL: 1}
    units = bench.units({2: {(3, 0): 100, (3, 5): 1}, 7: relay})
    channels = {"torque_nm": {"register": 0}, "rpm": {"register": 5}}
    rig = bench.rig(
        on_bus(units, 2, channels=channels, **PATIENT),
        on_bus(units, 3, channels={"turns": {"register": 0}}, timeout_s=0.05),
        stop=on_bus(units, 7, **PATIENT),
    )
    rig.more(1)
    assert units.requests[0] == (7, 5, 0, 0)
    for during in ((2, 3, 0, 1), (3, 3, 0, 1)):  # half-way through a poll, and a dead unit's
        stopped_at = []

        def stop(request, reply, during=during, stopped_at=stopped_at):
            if units.requests[-1] == during and not stopped_at:
                rig.permit(False)
                stopped_at.append(len(units.requests))
            return reply

        rig.permit(True)
        wait_for(lambda: rig.stop_switch.confirmed)
        units.tamper = stop
        wait_for(lambda: rig.stop_switch.confirmed is False)
        assert (7, 5, 0, 0) in units.requests[stopped_at[0] :][: 1 if during[0] == 2 else 3]


def running(bench, relay, protocol="modbus", **keys):
    units = bench.units({2: {(3, 0): 100}, 7: relay})
    stop = on_bus(units, 7, protocol, **PATIENT | keys)
    rig = bench.rig(on_bus(units, 2, **TORQUE, **PATIENT), stop=stop)
    rig.running = True
    wait_for(lambda: rig.stop_switch.confirmed)
    return units, rig


@pytest.mark.parametrize("echo", [False, True])
def test_a_relay_that_does_not_answer_is_a_fault_and_stays_off(bench, echo):
    units, rig = running(bench, relay := {COIL: 0}, timeout_s=0.2)
    units.tamper = lambda request, reply: request * echo + reply
    del units.units[7]
    rig.fault("relay_fault")
    units.units[7] = relay
    rig.fault("relay_fault", active=False)
    rig.more(5)
    assert relay[COIL] == 0


def test_a_relay_that_drops_by_itself_is_not_switched_on_again(bench):
    _, rig = running(bench, relay := {COIL: 0})
    relay[COIL] = 0
    assert "not in the state" in str(rig.fault("relay_fault").detail)
    rig.more(5)
    assert relay[COIL] == 0


def test_a_relay_that_acknowledges_but_sticks_on_is_a_fault(bench):
    units, rig = running(bench, relay := {COIL: 0})
    units.tamper = lambda _, reply: relay.update({COIL: 1}) or reply
    rig.running = False
    rig.more(2)
    rig.permit(False)
    rig.fault("relay_fault")
    assert units.requests.count((7, 5, 0, 0)) >= 4


def test_wb_mr6c_is_set_to_drop_and_is_fed_only_by_the_permit(bench):
    relay = {(1, 2): 0, (3, 8): 10, (3, 932): 1, (3, 940): 0}
    units, rig = running(bench, relay, "wb-mr6c", coil=2)
    assert relay == {(1, 2): 1, (3, 8): 1, (3, 932): 0, (3, 940): 1}

    def polls():
        return units.requests.count((7, 1, 2, 1))

    wait_for(lambda: polls() >= 4)
    rig.running = False
    rig.more(2)
    before = polls()
    rig.more(130)  # at least three of its intervals
    assert polls() <= before + 1


def test_tm_r5_has_its_watchdog_set_and_cleared_before_it_comes_on(bench):
    relay = {(1, 1): 0, (1, 129): 1, (1, 260): 0, (1, 269): 0, (3, 488): 0}
    units, rig = running(bench, relay, "tm-r5", coil=1, watchdog_s=1.5)
    wait_for(lambda: units.requests.count((7, 5, 1, 0xFF00)) > 1)
    writes = [request[2:] for request in units.requests if request[1] > 4]
    assert writes[:6] == [(1, 0), (129, 0), (488, 15), (260, 0xFF00), (269, 0xFF00), (1, 0xFF00)]
    rig.close()
    assert relay[1, 1] == 0 and not rig.faults


def test_a_horn_sounds_and_its_failure_stops_nothing(bench):
    units = bench.units({2: {(3, 0): 100}, 8: (horn := {COIL: 0})})
    rig = bench.rig(on_bus(units, 2, **TORQUE, **PATIENT), horn=on_bus(units, 8))
    rig.horn(True)
    wait_for(lambda: horn[COIL])
    del units.units[8]
    rig.horn(False)
    wait_for(lambda: rig.horn_switch.fault)
    assert not rig.faults
