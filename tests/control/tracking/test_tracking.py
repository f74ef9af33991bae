import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pilelog.control.monitor import Monitor
from pilelog.device.samples import Block
from pilelog.job.records import Event
from support.logs import Drive, rig, soil_nm, sound, spec

FINAL_NM = soil_nm(2.0 - 0.15)  # the mean of a straight line over the last 3 × 100 mm
TRAVEL = ("time_s", "torque_nm", "turns", "travel_m")


def follow(block, done=(), **row):
    monitor = Monitor(spec(**row), rig())
    events = monitor.follow(block, done)
    return monitor.tracker.measured(), [e.code for e in events if e.kind == "alarm"]


def pause(drive):
    return drive.rest(5)


def pause_wound_up(drive):
    return drive.move(5, 1500)


def unwind(drive):
    return drive.rest().move(4, -900, rpm=-15).rest().move(4, soil_nm, rpm=15)


def regrip(drive):
    return drive.rest().move(3, head_m=-1.2).move(4, 5, rpm=15, advance=0).rest()


def soft_start(drive):
    return drive.rest(3).move(1, 0, rpm=1, to_nm=soil_nm(1.85))


@pytest.mark.parametrize("seed", [None, 1, 2])
@pytest.mark.parametrize("channels", [(), TRAVEL, ("time_s", "torque_nm", "rpm", "depth_m")])
@pytest.mark.parametrize("habit", [pause, pause_wound_up, unwind, regrip, soft_start])
def test_ordinary_work_raises_nothing_and_biases_nothing(habit, channels, seed):
    log, alarms = follow(habit(Drive(50).to(1.85)).to(2.0).rest().block(*channels, seed=seed))
    assert alarms == []
    assert log.depth_m == pytest.approx(2.0, abs=0.008)
    assert log.final_torque_nm == pytest.approx(FINAL_NM, rel=0.01)
    assert log.advance_mm == pytest.approx(50, rel=0.03)
    assert (log.torque_drop_pct, log.gaps, log.depth_source) == (0, 0, "sensor")


def test_ground_passed_twice_counts_as_last_passed():
    drive = Drive(20).to(2.0, 3000).rest().move(32, -900, rpm=-15).rest().to(2.0, 1200)
    log, alarms = follow(drive.block())
    assert (alarms, log.final_torque_nm) == ([], pytest.approx(1200, rel=0.005))


def test_a_lone_spike_is_the_peak_but_not_the_final_torque():
    block = sound().block()
    block.values[-500, 1] = 3600
    log, _ = follow(block)
    assert (log.peak_torque_nm, log.final_torque_nm) == (3600, pytest.approx(FINAL_NM, rel=0.001))


def test_slow_turning_weighs_no_more_than_fast():
    log, _ = follow(Drive(20).to(1.85, 2000, rpm=20).to(2.0, 3000, rpm=2).block())
    assert log.final_torque_nm == pytest.approx(2500, rel=0.002)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("fault", "codes"),
    [
        (lambda d: d.move(16, 1950, rpm=15, advance=0.05, to_nm=800), ["spin_out"]),
        (lambda d: d.move(16, 1950, rpm=15, advance=0), ["spin_out"]),
        (lambda d: d.move(6, 1950, rpm=8, advance=0.02, to_nm=3400), ["obstruction"]),
        (
            lambda d: unwind(d).rest().move(3, 200, 15, 0, to_nm=1950).move(9, 1900, 15, 0),
            ["spin_out"],
        ),
        (lambda d: d.move(24, 1950, rpm=15, advance=0.02, to_nm=3300), ["obstruction"]),
        (lambda d: d.to(2.0, 700), ["torque_drop"]),
        (lambda d: d.rest().to(2.0, 700), ["torque_drop"]),
        (lambda d: d.move(12, 20, rpm=15, advance=0), ["torque_drop", "spin_out"]),
        (lambda d: d.to(2.0, rpm=32), ["over_speed"]),
        (lambda d: d.to(2.08), ["too_deep"]),
        (lambda d: d.to(2.0, lambda m: max(1950 - 6000 * (m - 1.5), 600)), []),
        (lambda d: d.to(1.55, 3400).to(2.0), []),
        (lambda d: d.move(1, 500, rpm=15).to(2.0), []),
    ],
)
def test_each_fault_is_told_from_the_others(fault, codes, seed):
    log, alarms = follow(fault(Drive(50).to(1.5)).block(seed=seed))
    assert alarms == codes
    assert bool(log.torque_drop_pct) == ("torque_drop" in codes)


@pytest.mark.parametrize("seed", range(10))
def test_a_sudden_obstruction_is_one_alarm(seed):
    drive = Drive(50).to(0.5 + seed / 3000).move(8, 3200, rpm=15, advance=0)
    assert follow(drive.block(seed=seed, depth_noise_m=0.003))[1] == ["obstruction"]


def test_a_loss_of_torque_at_the_very_end_leaves_integrity_unknown():
    log, _ = follow(Drive(50).to(2.0).move(2, 500, rpm=15).rest().block())
    assert log.torque_drop_pct is None


def pulsed(block, per_turn):
    return block.replacing(turns=np.floor(block["turns"] * per_turn) / per_turn)


@pytest.mark.parametrize(("per_turn", "rpm"), [(12, 8), (4, 15), (4, 23), (1, 15)])
def test_a_few_pulses_a_turn_are_not_pauses(per_turn, rpm):
    log, alarms = follow(pulsed(Drive(25).rest().to(2.0, rpm=rpm).rest().block(), per_turn))
    assert (alarms, log.torque_drop_pct) == ([], 0)
    assert log.final_torque_nm == pytest.approx(FINAL_NM, rel=0.015)
    assert log.advance_mm == pytest.approx(50, rel=0.03)
    torn = Drive(25).to(1.85, rpm=rpm).to(2.0, 700, rpm=rpm).rest().block()
    assert follow(pulsed(torn, per_turn))[1] == ["torque_drop"]
    assert follow(pulsed(Drive(25).to(1.0, rpm=32).block(), per_turn))[1] == ["over_speed"]


def test_a_count_that_reads_far_too_low_hides_no_tear():
    block = Drive(25).to(1.8).to(2.0, 700).block()
    assert follow(block.replacing(turns=block["turns"] / 100))[1] == ["torque_drop"]


def test_travel_moves_on_between_pulses():
    log, _ = follow(pulsed(Drive(25).to(2.0).block(*TRAVEL), 1))
    assert log.depth_m == pytest.approx(2.0, abs=0.002)


@pytest.mark.parametrize(("torque_nm", "lost_pct"), [(2400, 0), (600, 75)])
def test_working_in_half_turns_hides_no_tear(torque_nm, lost_pct):
    drive = Drive(25).to(1.9, 2400)
    for _ in range(4):
        drive.rest(2).move(2, torque_nm, rpm=15)
    assert follow(drive.block())[0].torque_drop_pct == pytest.approx(lost_pct)


def test_torque_that_never_comes_back_after_a_last_pause_leaves_integrity_unknown():
    assert follow(Drive(25).to(1.96).rest(2).to(2.0, 500).block())[0].torque_drop_pct is None


def test_a_tear_for_three_quarters_of_a_turn_is_found():
    assert follow(Drive(50).to(1.96).move(3, 700, rpm=15).block())[1] == ["torque_drop"]


def test_screwing_back_through_a_cut_thread_raises_nothing():
    drive = Drive(50).to(1.4).rest().move(8, -900, rpm=-15).rest().move(8, 500, rpm=15)
    log, alarms = follow(drive.to(2.0).block())
    assert (alarms, log.torque_drop_pct) == ([], 0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("channels", [TRAVEL, ("time_s", "torque_nm", "rpm", "depth_m")])
def test_noise_on_a_head_spinning_in_the_air_is_no_load(channels, seed):
    drive = Drive(50).to(1.8).rest().move(3, rpm=15, advance=0, head_m=-0.9).rest().to(2.0)
    block, chance = drive.block(*channels), np.random.default_rng(seed)
    sigmas = {"torque_nm": 30, "rpm": 0.4}
    noisy = {n: chance.normal(block[n], sigma) for n, sigma in sigmas.items() if n in block}
    log, alarms = follow(block.replacing(**noisy))
    assert (alarms, log.depth_m) == ([], pytest.approx(2.0, abs=0.005))
    assert log.final_torque_nm == pytest.approx(FINAL_NM, rel=0.01)


def test_backing_out_does_not_wipe_out_a_spin_out():
    drive = Drive(20).to(2.0).move(16, 2400, rpm=15, advance=0)
    log, _ = follow(drive.move(4, -900, rpm=-15).rest().to(2.0).block())
    assert log.advance_mm == pytest.approx(300 / 10, rel=0.05)


def test_a_lasting_lean_is_an_alarm_and_a_jolt_is_not():
    block = sound(20).block()
    tilt_deg = np.full(len(block), 0.5)
    tilt_deg[100:105] = 9
    assert follow(block.replacing(tilt_deg=tilt_deg))[1] == []
    tilt_deg[2000:] = -4
    log, alarms = follow(block.replacing(tilt_deg=tilt_deg))
    assert (alarms, log.tilt_deg) == (["tilt"], 4)


def test_travel_is_zeroed_at_the_start_and_carried_across_an_extension():
    block = Drive(20).to(1.5).rest().move(5, head_m=-1.5).rest().to(3.0, 2000).block(*TRAVEL)
    block.values[:, 3] += 7.25
    done = [Event(kind="extension", time_s=120.5, value=1.5)]
    log, _ = follow(block, done, depth_m=3.0)
    assert (log.depth_m, log.extension_m) == (pytest.approx(3.0, abs=0.003), 1.5)


def test_travel_needs_no_turn_count_to_survive_a_regrip():
    block = (
        Drive(20)
        .to(1.5)
        .rest()
        .move(5, head_m=-1.5)
        .to(2.0)
        .block("time_s", "torque_nm", "travel_m")
    )
    log, _ = follow(block)
    assert log.depth_m == pytest.approx(2.0, abs=0.003)
    assert log.final_torque_nm == pytest.approx(FINAL_NM, rel=0.005)
    assert log.advance_mm is log.torque_drop_pct is None


def test_depth_from_turns_is_marked_and_gives_no_advance():
    log, _ = follow(sound(20).block("time_s", "torque_nm", "turns"))
    assert (log.depth_m, log.depth_source, log.advance_mm) == (pytest.approx(2), "inferred", None)


def test_torque_alone_leaves_the_rest_unknown():
    log, _ = follow(sound(20).block("time_s", "torque_nm"))
    assert log.peak_torque_nm == pytest.approx(2500)
    assert log.depth_m is log.final_torque_nm is log.torque_drop_pct is None


def test_a_depth_that_went_stale_is_unknown_not_its_last_value():
    block = sound(20).block()
    block.values[-200:, 3] = np.nan
    assert follow(block)[0].depth_m is None


def without(block, start, stop):
    return Block.join([block.part(0, start), block.part(stop, len(block))])


def test_a_gap_counts_only_if_the_pile_moved():
    block = Drive().to(1.0).rest(5).to(2.0).block()
    assert follow(without(block, 4000, 4070))[0].gaps == 1
    assert follow(without(block, 8100, 8400))[0].gaps == 0
    block.values[4000:4070, 1] = np.nan
    assert follow(block)[0].gaps == 1


@pytest.mark.parametrize(
    ("missed", "restarted", "gaps"),
    [(0, False, 0), (0, True, 1), (5, False, 1), (100, False, 1)],
)
def test_a_counter_that_ran_on_shows_what_an_interruption_missed(missed, restarted, gaps):
    block = without(Drive(20).to(2.0).block(*TRAVEL), 1000, 1000 + missed)
    block.values[1000:, 2] -= restarted * block["turns"][1000]
    log, _ = follow(block, [Event(kind="resumed", time_s=block["time_s"][999])])
    assert (log.gaps, log.depth_m) == (gaps, pytest.approx(2.0, abs=0.002))


def test_a_centimetre_of_laser_noise_over_a_gap_at_rest_is_no_movement():
    block = without(Drive(20).to(1.0).rest(5).to(2.0).block(), 1620, 1680)
    block.values[1620, 3] += 0.02
    assert follow(block)[0].gaps == 0


def test_a_logger_that_writes_a_row_per_step_has_no_gaps():
    block = Drive(0.5).to(2.0).block()
    block.values[40:, 0] += 60
    log, _ = follow(block)
    assert (log.gaps, log.final_torque_nm) == (0, pytest.approx(FINAL_NM, rel=0.001))
    assert follow(without(block, 20, 28))[0].gaps == 1


@settings(max_examples=15)
@given(st.lists(st.integers(0, 2600), max_size=60), st.sampled_from([(), TRAVEL]))
def test_any_split_gives_the_same_record(cuts, channels):
    drive = regrip(unwind(Drive(50).to(0.4, rpm=24))).move(10, 700, rpm=15, advance=0)
    block = drive.move(1.5, 900, rpm=2, to_nm=5000).rest().block(*channels, seed=3)
    whole, split = Monitor(spec(), rig()), Monitor(spec(), rig())
    expected, events = whole.follow(block), []
    for start, stop in zip([0, *sorted(cuts)], [*sorted(cuts), len(block)], strict=True):
        part = block.part(start, stop)
        events += split.track(part, split.guard.judge(part))[0]
    assert {e.code for e in expected} >= {"spin_out", "torque_high", "over_torque"}
    assert [e.model_dump(exclude={"at"}) for e in events] == [
        e.model_dump(exclude={"at"}) for e in expected
    ]
    assert split.tracker.measured() == whole.tracker.measured()


@given(
    st.lists(
        st.lists(st.floats(-1e9, 1e9) | st.floats(0, 3) | st.just(np.nan), min_size=3, max_size=3),
        min_size=1,
    ),
    st.sampled_from(["depth_m", "travel_m", "crowd_kn"]),
    st.sampled_from(["turns", "rpm"]),
)
def test_no_readings_break_the_tracker(rows, depth, turns):
    block = Block(("torque_nm", turns, depth), np.array(rows))
    monitor = Monitor(spec(), rig())
    monitor.follow(block.replacing(time_s=np.arange(len(rows)) / 10))
    log = monitor.tracker.measured()
    assert log.samples == len(rows)
    assert all(s.bottom_m > s.top_m for s in monitor.tracker.passed().slices(log.depth_m or 0))


def test_a_clock_that_counts_whole_seconds_has_no_gaps():
    block = sound(3).block()
    monitor = Monitor(spec(), rig())
    assert monitor.follow(block.replacing(time_s=np.floor(block["time_s"]))) == []
