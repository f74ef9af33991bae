import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.control.guarding.guard import Guard
from pilelog.device.samples import Block
from support.logs import LIMIT_NM, spec

STOP_NM = 0.98 * LIMIT_NM
LAG_S = 0.2


def signals(torque_nm, hz=100, pile=None, **channels):
    guard = Guard(pile or spec().pile, LAG_S, accuracy_pct=2, warn_pct=80)
    time_s = np.arange(len(torque_nm)) / hz
    return guard.judge(Block.of({"time_s": time_s, "torque_nm": torque_nm} | channels))


def stop_row(*args, **kwargs):
    return next((s.row for s in signals(*args, **kwargs) if s.code == "over_torque"), None)


def noisy(torque_nm, seed, share=0.01):
    return torque_nm * (1 + share * np.random.default_rng(seed).normal(size=len(torque_nm)))


def rise(rate_nm_s, short_s, hz=100):
    """Steady for 2 s, then climbing so as to reach the limit `short_s` later."""
    since_s = np.maximum(np.arange(round((3 + short_s) * hz)) / hz - 2, 0)
    return LIMIT_NM + rate_nm_s * (since_s - short_s)


@pytest.mark.parametrize("rate_nm_s", [500, 1000, 2000, 3000, 4500, 6000])
@pytest.mark.parametrize("short_s", [0.5, 0.503, 0.75])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_rise_peaks_under_the_limit(rate_nm_s, short_s, sign):
    true_nm = rise(rate_nm_s, short_s)
    for read_nm in [true_nm, *(noisy(true_nm, seed) for seed in range(30))]:
        assert true_nm[stop_row(sign * read_nm) + 21] <= LIMIT_NM


@pytest.mark.parametrize("hz", [20, 30, 1000])
def test_other_rates_are_guarded_too(hz):
    true_nm = rise(3000, 0.8, hz)
    assert true_nm[stop_row(true_nm, hz) + round(LAG_S * hz)] <= LIMIT_NM


def test_a_strike_is_caught_before_the_whole_window_tilts():
    assert stop_row(rise(15000, 0.3)) - 200 <= 9


def test_a_steady_rise_is_not_stopped_needlessly_early():
    true_nm = rise(2000, 2)
    assert true_nm[stop_row(true_nm) + 20] == pytest.approx(STOP_NM, abs=45)


@pytest.mark.parametrize("seed", range(20))
def test_a_sound_pile_with_noise_and_a_spike_is_never_stopped(seed):
    torque_nm = noisy(np.minimum(np.linspace(0.1, 1.2, 6000), 0.86) * LIMIT_NM, seed)
    torque_nm[np.random.default_rng(seed).integers(100, 6000, 12)] = 0.9 * LIMIT_NM
    assert stop_row(torque_nm) is None


@pytest.mark.parametrize("hz", [20, 25, 30])
def test_a_slow_noisy_sensor_shows_no_strike_until_there_is_one(hz):
    for seed in range(5):
        steady_nm = noisy(np.full(120 * hz, 0.7 * LIMIT_NM), seed, share=0.03)
        assert stop_row(steady_nm, hz) is None
        true_nm = rise(6000, 0.6, hz)
        peak_nm = true_nm[stop_row(noisy(true_nm, seed, 0.03), hz) + round(LAG_S * hz)]
        assert round(peak_nm, 1) <= LIMIT_NM


@pytest.mark.parametrize("seed", range(20))
def test_a_step_is_not_a_rise(seed):
    assert stop_row(noisy(np.repeat([0, 0.86, 0.3, 0.86], 100) * LIMIT_NM, seed)) is None


@given(st.integers(0, 99), st.sampled_from([1, -1]), st.floats(1.0001, 100))
def test_one_sample_over_the_stop_level_always_stops(row, sign, over):
    torque_nm = np.full(100, 1000.0)
    torque_nm[row] = sign * over * STOP_NM
    assert stop_row(torque_nm) == row


def test_crowd_lowers_the_limit_live_and_a_stale_reading_does_not_raise_it():
    pile = spec().pile.model_copy(update={"yield_mpa": 245})  # 3255 N·m, or 3019 under 60 kN
    torque_nm, crowd_kn = np.full(300, 3000.0), np.repeat([0, 60, np.nan], 100)
    found = [s for s in signals(torque_nm, pile=pile, crowd_kn=crowd_kn) if s.code == "over_torque"]
    assert [(s.row, s.active) for s in found] == [(100, True)]


def test_noise_about_the_warning_level_warns_once():
    found = signals(noisy(np.full(3000, 0.8 * STOP_NM), seed=1))
    assert [(s.code, s.active) for s in found] == [("torque_high", True)]


def test_samples_that_arrive_together_show_no_rise():
    assert stop_row(np.linspace(0, 4000, 500), hz=1e6) is None
