"""Bad clocks and late readings, on a made-up real time, through to the guard's stop."""

import random

import numpy as np
import pytest

from pilelog.control.guarding.guard import Guard
from pilelog.device.samples import Block
from pilelog.device.sensing.timing import Timing
from support.logs import LIMIT_NM, spec

LAG_S = 0.2
CLOCKS = {
    "sound": lambda t: t + 50,
    "none": None,
    "milliseconds": lambda t: 1000 * t + 50,
    "does not count seconds": lambda t: 1e6 * t,
    "whole seconds": lambda t: float(int(t + 50.3)),
    "stands still": lambda t: 7.5,
}


def prompt(t):
    return t + 0.002


def bursts(period_s):
    return lambda t: (t // period_s + 1) * period_s


def trickled(period_s):
    """A burst that takes time on the wire, and so is read a row at a time."""
    return lambda t: bursts(period_s)(t) + t % period_s / 5


def reads(arrival, seconds, hz=100):
    """When each read is made, and the true times of its rows."""
    found = {}
    for n in range(int(seconds * hz)):
        found.setdefault(arrival(n / hz), []).append(n / hz)
    return found.items()


def stamped(timing, clock, arrival, seconds, hz=100):
    for now_s, true_s in reads(arrival, seconds, hz):
        yield now_s, true_s, timing.stamp(clock and list(map(clock, true_s)), len(true_s), now_s)


def peak_share(clock, arrival, strike_s, rise_nm_s=2000):
    """Of the limit, when a rig that meets a rise has come to rest."""
    timing, guard = Timing(0.5), Guard(spec().pile, LAG_S, 2, 80)

    def torque_nm(t):
        return 1500 + rise_nm_s * max(t - strike_s, 0)

    for now_s, true_s, times_s in stamped(timing, clock, arrival, strike_s + 3):
        block = Block.of({"time_s": times_s, "torque_nm": list(map(torque_nm, true_s))})
        signals = guard.judge(block, timing.age_s)
        if timing.too_old or any(s.active and s.code == "over_torque" for s in signals):
            return torque_nm(now_s + LAG_S) / LIMIT_NM
    return np.inf


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize(
    "arrival",
    [prompt, bursts(0.2), bursts(0.4), trickled(0.3)],
    ids=["prompt", "0.2", "0.4", "trickled"],
)
def test_the_stop_is_in_time_and_not_needlessly_early(clock, arrival):
    for strike_s in (3.0, 3.13, 3.27):
        assert 0.72 < peak_share(CLOCKS[clock], arrival, strike_s) <= 1


@pytest.mark.parametrize("slower", [1.03, 1.08, 1.5])
def test_readings_that_come_ever_later_stop_it_in_time(slower):
    assert peak_share(CLOCKS["sound"], lambda t: t * slower, 3) <= 1


@pytest.mark.parametrize("name", list(CLOCKS)[2:])
def test_a_bad_clock_is_named_and_time_goes_on_truly(name):
    timing = Timing(0.5)
    times_s = [t for *_, some in stamped(timing, CLOCKS[name], prompt, 4) for t in some]
    assert name in str(timing.clock.problem) and not timing.too_old
    assert times_s[-1] - times_s[-201] == pytest.approx(2, abs=0.02)
    assert min(np.diff(times_s)) >= 0


@pytest.mark.parametrize(
    ("clock", "arrival", "hz"),
    [
        (lambda t: t, lambda t: t / 100, 100),
        (lambda t: t, lambda t: t / 1000, 20),
        (lambda t: t, lambda t: t / 50, 1),
        (lambda t: float(int(t)), lambda t: t // 100 / 1000, 5),
        (lambda t: t * 0.995, prompt, 20),
        (lambda t: t * 1.005, prompt, 20),
        (lambda t: round(t, 1), prompt, 50),
        (lambda t: float(int(t)), prompt, 1),
    ],
    ids=["100×", "1000×", "coarse 50×", "a file", "slow", "fast", "tenths", "1 Hz"],
)
def test_a_fast_coarse_or_drifting_stream_keeps_its_own_times(clock, arrival, hz):
    timing = Timing(2)
    for _, true_s, times_s in stamped(timing, clock, arrival, 5000 / hz, hz):
        assert times_s == list(map(clock, true_s)) and timing.age_s < 0.11


def test_a_backlog_is_too_old_until_it_has_been_worked_off():
    timing = Timing(0.5)
    late = stamped(timing, CLOCKS["sound"], lambda t: t + min(t, 8 - t) / 4, 8)
    old = [bool(timing.too_old) for _ in late]
    assert [old[n] for n in (150, 250, 550, 650)] == [False, True, True, False]


def test_a_clock_that_stood_still_for_a_moment_is_trusted_again():
    timing = Timing(0.5)
    paused = stamped(timing, lambda t: min(t, 1.25) + max(t - 1.75, 0), prompt, 3)
    seen = [(bool(timing.clock.problem), times_s[-1]) for *_, times_s in paused]
    assert [seen[n][0] for n in (100, 170, 250)] == [False, True, False]
    assert max(np.abs(np.diff([time_s for _, time_s in seen]))) < 0.02 and timing.behind_s < 0.01


def test_rows_that_waited_out_a_silence_do_not_fill_it():
    timing = Timing(0.5)
    *_, (_, _, before_s) = stamped(timing, None, prompt, 2)
    assert timing.stamp(None, 200, 12.0)[0] - before_s[-1] == pytest.approx(8, abs=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_time_never_goes_back(seed):
    chance, timing, now_s, device_s, times_s = random.Random(seed), Timing(0.5), 0, 0, []
    for _ in range(60):
        step_s, wait_s = chance.choice([0, 0.01, 0.01, 1, 10]), chance.choice([0.001, 0.01, 0.7])
        for _ in range(chance.randrange(40)):
            now_s += wait_s * chance.random()
            rows = [device_s := device_s + step_s for _ in range(chance.choice([1, 1, 30]))]
            times_s += timing.stamp(rows if seed else None, len(rows), now_s)
    assert min(np.diff(times_s)) > -1e-9
