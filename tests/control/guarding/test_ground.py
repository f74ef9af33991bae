"""The guard in rough ground: good piles go on, and a boulder among the stones is still held."""

import lzma
from pathlib import Path

import numpy as np
import pytest

from pilelog.control.guarding.guard import Guard
from pilelog.control.monitor import Monitor
from pilelog.device.samples import Block
from support import shared_data
from support.logs import LIMIT_NM, rig, spec
from support.signals import rough
from support.signals.trials import PILE, held, needless, stop_s

SEEDS = range(2000, 2004)
RIGS = pytest.mark.parametrize("machine", [rough.SLOW_RELAY, rough.HYDRAULIC])


def made_up(name):
    with lzma.open(Path(__file__).parent / "logs" / f"{name}.csv.xz", "rt") as file:
        table = np.genfromtxt(file, delimiter=",", names=True)
    return {column: table[column] for column in table.dtype.names}


def course(*parts):
    """A log of (seconds, torque at their end) at 100 Hz. "rest" after them stills the count."""
    torques_nm, turning = [0.0], [0]
    for seconds, to_nm, *rest in parts:
        count = round(seconds * 100)
        torques_nm += np.linspace(torques_nm[-1], to_nm, count + 1)[1:].tolist()
        turning += [not rest] * count
    time_s = np.arange(len(turning)) / 100
    return {"time_s": time_s, "torque_nm": np.array(torques_nm), "turns": np.cumsum(turning) / 400}


def stones(level_nm, count=12):
    return [(1, level_nm), *[(4, level_nm), (0.15, 1.35 * level_nm), (0.15, level_nm)] * count]


def stopped_at_nm(log, machine=rough.TRANSDUCER):
    return np.interp(stop_s(log, machine), log["time_s"], log["torque_nm"])


@RIGS
@pytest.mark.parametrize(
    "ground", [rough.gravel, rough.restarts, rough.stick_slip, rough.pump_ripple]
)
def test_good_piles_are_not_stopped(ground, machine):
    stopped = needless(ground, machine, SEEDS)
    assert stopped and not any(stopped)


@RIGS
@pytest.mark.parametrize("name", ["gravel", "stick-slip", "restarts-in-hard-ground"])
def test_nor_are_logs_made_elsewhere_with_turns_or_without(name, machine):
    log = made_up(name)
    assert stop_s(log, machine) is None
    del log["turns"]
    assert stop_s(log, machine) is None


@pytest.mark.parametrize(
    ("read", "name"),
    [(rough.screwdriver, f"pyscrew/Ch_00000{n}.csv") for n in (1596334, 1621524)]
    + [(rough.helical, f"helical_log_{n}.csv") for n in (8, 17, 20)],
)
def test_nor_are_real_signals(read, name):
    log = rough.sensed(read(shared_data(name), 0.7), rough.TRANSDUCER, np.random.default_rng(0))
    alarms = {event.code for event in Monitor(spec(), rig()).follow(Block.of(log))}
    assert not alarms & {"over_torque", "sensor_fault"}


@pytest.mark.parametrize(("guard", "stops"), [("adaptive", False), ("cautious", True)])
def test_the_design_chooses_the_caution(guard, stops):
    events = Monitor(spec({"guard": guard}), rig()).follow(Block.of(made_up("gravel")))
    assert any(event.code == "over_torque" for event in events) == stops


@pytest.mark.parametrize("rate_nm_s", [500, 2000, 6000])
@pytest.mark.parametrize("machine", [rough.TRANSDUCER, rough.SLOW_RELAY])
def test_a_boulder_in_gravel_is_held(machine, rate_nm_s):
    assert held(rough.gravel, machine, rate_nm_s, SEEDS, 1600)[0] == [True] * len(SEEDS)


@pytest.mark.parametrize("cautious", [False, True])
def test_a_sudden_strike_is_seen_in_three_samples(cautious):
    log = course((1, LIMIT_NM / 2), (5, LIMIT_NM / 2), (0.3, LIMIT_NM / 2 + 3600))
    assert stop_s(log, rough.ELECTRIC, cautious) <= 6.031


def test_smooth_ground_holds_eleven_kilonewton_metres_a_second():
    assert all(held(rough.hard, rough.ELECTRIC, 11_000, range(2000, 2015), LIMIT_NM / 2)[0])


def test_a_slow_climb_is_foreseen_though_it_stays_within_the_bumps():
    log = course(*stones(1500), (6, 5100))
    assert stopped_at_nm(log) + 0.2 * 600 < LIMIT_NM


@pytest.mark.parametrize(("smooth_s", "cautious_again"), [(30, False), (65, True)])
def test_gravel_left_behind_is_forgotten(smooth_s, cautious_again):
    log = course(*stones(1000), (2, 2400), (smooth_s, 2400), (0.3, 5400))
    assert (stopped_at_nm(log) < 2800) == cautious_again


def test_spikes_steps_and_softer_ground_teach_no_bumps():
    log = course((1, 2000), (5, 2000), (0.1, 3200), (5, 3200), (1, 2400), (9, 2400), (0.3, 5400))
    log["torque_nm"][[1300, 1500, 1700]] = 3400
    assert stopped_at_nm(log) < 2800


def test_bumps_that_would_overload_are_not_let_pass():
    log = course(*stones(1000), (10, 3800), (3, 3800), (0.5, 4800))
    assert stopped_at_nm(log) + 0.2 * 2000 < LIMIT_NM


def test_a_restart_may_come_back_to_its_level_but_no_further():
    pause = [(1, 2400), (6, 2400), (0.3, 0, "rest"), (20, 0, "rest")]
    assert stop_s(course(*pause, (0.3, 2700), (1, 2400)), rough.TRANSDUCER) is None
    assert stopped_at_nm(course(*pause, (0.8, 6400))) < 3100


@pytest.mark.parametrize("channels", [("time_s", "torque_nm", "turns"), ("time_s", "torque_nm")])
def test_what_stopped_the_rig_is_not_learnt(channels):
    strike = [(1, 4400), (10, 4400, "rest"), (0.5, 0, "rest"), (1, 0, "rest")]
    log = course(*stones(2400), (3, 2400), *strike, (0.6, 6000))
    signals = Guard(PILE, 0.2, 2, 80).judge(Block.of({name: log[name] for name in channels}))
    first, *_, again = (s for s in signals if s.code == "over_torque" and s.active)
    assert first.torque_nm < 4400 and again.torque_nm + 0.2 * 10_000 < LIMIT_NM


def test_the_size_of_the_blocks_does_not_matter():
    chance = np.random.default_rng(5)
    pile, _ = rough.struck(rough.buried_gravel(chance), chance, 3000)
    log = Block.of(rough.sensed(pile, rough.HYDRAULIC, chance))
    whole, guard = Guard(PILE, 0.3, 10, 80).judge(log), Guard(PILE, 0.3, 10, 80)
    starts = range(0, len(log), 7)
    parts = [s._replace(row=n + s.row) for n in starts for s in guard.judge(log.part(n, n + 7))]
    assert whole and parts == whole


@pytest.mark.parametrize("age_s", [0.1, 0.4])
def test_a_readings_age_counts_as_lag(age_s):
    log = Block.of(course((1, 1500), (5, 1500), (2, 5500)))
    aged, slow = (
        Guard(PILE, 0.2, 2, 80).judge(log, age_s),
        Guard(PILE, 0.2 + age_s, 2, 80).judge(log),
    )
    stop = next(signal for signal in aged if signal.code == "over_torque")
    assert aged == slow and 4500 < stop.torque_nm + 2000 * (0.2 + age_s) < LIMIT_NM
