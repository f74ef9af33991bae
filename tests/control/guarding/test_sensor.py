"""Torque readings that cannot be true, and odd ones that are."""

import numpy as np
import pytest

from pilelog.control.monitor import Monitor
from pilelog.device.samples import Block
from support.logs import LIMIT_NM, Drive, rig, spec

AT = 2000  # the row at which a fault begins: 20 s, and 0.25 m down


def pile(*names, hz=100, torque_nm=2000, noise=0.01, seed=1):
    return Drive(hz).to(0.6, torque_nm).block(*names, seed=seed, noise=noise)


def spoilt(log, rows, torque_nm):
    log["torque_nm"][rows] = torque_nm
    return log


def follow(log, rows=None, **settings):
    monitor, rows = Monitor(spec(), rig(**settings)), rows or len(log)
    events = [e for n in range(0, len(log), rows) for e in monitor.follow(log.part(n, n + rows))]
    stops = [e for e in events if e.kind == "alarm" and e.code in ("sensor_fault", "over_torque")]
    return monitor, stops


def codes(stops):
    return [event.code for event in stops]


@pytest.mark.parametrize("hz", [10, 100, 500])
@pytest.mark.parametrize("moves", ["turns", "rpm", "depth_m", "travel_m"])
def test_frozen_torque_stops_the_rig_within_two_seconds(hz, moves):
    log = pile("time_s", "torque_nm", moves, hz=hz)
    monitor, (stop,) = follow(spoilt(log, slice(20 * hz, None), log["torque_nm"][20 * hz]))
    assert stop.code == "sensor_fault" and 20 < stop.time_s <= 22 and "frozen" in str(stop.text)
    assert monitor.alarms.stopped and not monitor.alarms.reset()


@pytest.mark.parametrize("seed", range(5))
def test_so_does_a_coarse_slow_sensor_whose_noise_showed(seed):
    log = pile(seed=seed)
    log["torque_nm"][:] = np.round(log["torque_nm"][np.arange(len(log)) // 5 * 5], -1)
    _, (stop,) = follow(spoilt(log, slice(AT, None), log["torque_nm"][AT]))
    assert 20 < stop.time_s <= 22


def test_a_thawed_sensor_may_be_reset():
    monitor, stops = follow(spoilt(pile(), slice(AT, AT + 300), 2001))
    assert codes(stops) == ["sensor_fault"] and monitor.tracker.sensor.blind == 1
    assert monitor.alarms.stopped and monitor.alarms.reset()


@pytest.mark.parametrize("step_nm", [1, 10, 25, 50, 100, 250])
@pytest.mark.parametrize("hold", [1, 10, 100, 200])
def test_a_coarse_or_slow_sensor_on_a_steady_load_is_no_fault(step_nm, hold):
    for seed, noise in enumerate((0, 0.002, 0.005, 0.01)):
        drive = Drive(50).to(0.2, lambda depth_m: 1800 + 1000 * depth_m).to(0.6, 2010)
        log = drive.block(seed=seed, noise=noise)
        read_nm = log["torque_nm"][np.arange(len(log)) // hold * hold]
        assert not follow(spoilt(log, slice(None), np.round(read_nm / step_nm) * step_nm))[1]


def test_a_still_reading_at_rest_is_no_fault():
    log = Drive().to(0.25, 2000).move(10, 1500).to(0.5, 2000).block(seed=1)
    assert not follow(spoilt(log, slice(AT, AT + 1000), 1500))[1]


@pytest.mark.parametrize("depth", ["depth_m", "travel_m"])
@pytest.mark.parametrize("noise_nm", [0, 10])
def test_zero_torque_on_a_pile_that_goes_down_stops_the_rig(depth, noise_nm):
    log = pile("time_s", "torque_nm", "turns", depth)
    zeros_nm = np.random.default_rng(0).normal(0, noise_nm, 2000)
    monitor, (stop,) = follow(spoilt(log, slice(AT, AT + 2000), zeros_nm))
    assert stop.code == "sensor_fault" and 20 < stop.time_s < 29 and "zero" in str(stop.text)
    assert monitor.alarms.reset()


def test_a_sensor_dead_from_the_start_is_found_half_a_metre_down():
    _, (stop,) = follow(spoilt(pile(), slice(None), 0))
    assert stop.depth_m == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("depth", ["depth_m", "travel_m"])
@pytest.mark.parametrize(
    "then",
    [
        lambda drive: drive.move(30, 0, rpm=15, advance=0),  # spun free, or torn
        lambda drive: drive.move(20, 0, rpm=15, advance=0, head_m=0.5),  # lifted off
        lambda drive: drive.move(4, 0, 15, 0).move(1, 0, 15, 0, -0.1).move(9, 0, 15, 0),  # lowered
        lambda drive: drive.move(16, -300, rpm=-15).to(0.3, 0),  # back into its own cut
        lambda drive: drive.to(0.6, 60),  # peat
    ],
)
def test_no_torque_is_no_fault_where_none_is_needed(depth, then):
    log = then(Drive().to(0.3, 2000)).block("time_s", "torque_nm", "turns", depth, seed=1)
    assert not follow(log)[1]


@pytest.mark.parametrize("rows", [1, None])
def test_a_lost_decimal_point_stops_the_rig_as_a_sensor_fault(rows):
    monitor, (stop,) = follow(spoilt(pile().part(0, AT + 50), AT, 20003), rows)
    assert (stop.code, stop.time_s) == ("sensor_fault", pytest.approx(20))
    assert monitor.tracker.measured().peak_torque_nm < 2100 and monitor.tracker.sensor.lone == 1
    assert monitor.alarms.stopped and monitor.alarms.reset()


def test_within_the_rigs_range_it_is_known_by_its_speed():
    monitor, stops = follow(spoilt(pile(torque_nm=500), AT, 5003))
    assert codes(stops) == ["over_torque", "sensor_fault"]
    assert monitor.tracker.measured().peak_torque_nm < 600 and monitor.alarms.reset()


def test_under_the_limit_it_is_only_left_out():
    monitor, stops = follow(spoilt(pile(torque_nm=400), AT, 4003))
    assert not stops and monitor.tracker.measured().peak_torque_nm < 500


@pytest.mark.parametrize(
    ("hz", "before_nm", "then_nm"),
    [
        (100, 2000, [5500, 2000]),  # the rig can make it
        (10, 500, [5500, 500]),  # and between slow readings the shaft can wind up
        (100, 2000, [9000, 9000, 2000]),  # not lone
        (100, 2000, [9000, 200]),  # it tore
        (100, 2000, [4800, 9000, 4800]),
        (100, 2000, [9000]),  # the log ends there
    ],
)
def test_a_real_overload_is_never_excused(hz, before_nm, then_nm):
    log = pile(hz=hz, torque_nm=before_nm).part(0, 10 * hz + len(then_nm))
    monitor, stops = follow(spoilt(log, slice(10 * hz, None), then_nm))
    assert monitor.tracker.measured().peak_torque_nm == max(then_nm) > LIMIT_NM
    assert stops[0].time_s == pytest.approx(10) and not monitor.tracker.sensor.lone
    assert "over_torque" in codes(stops) or len(then_nm) == 1


def test_any_overload_that_lasts_counts_and_can_be_reset():
    chance = np.random.default_rng(0)
    for _ in range(100):
        over_nm = chance.uniform(1, 8, chance.integers(2, 5)) * LIMIT_NM
        torques_nm = np.r_[[chance.uniform(0, 4400)] * 5, over_nm, chance.uniform(0, 4000, 2)]
        log = Block.of({"time_s": np.arange(len(torques_nm)) / 100, "torque_nm": torques_nm})
        monitor, stops = follow(log)
        assert monitor.tracker.measured().peak_torque_nm == over_nm.max()
        assert "over_torque" in codes(stops) and monitor.alarms.reset()
