"""Logs that were made apart from the detectors, or measured on real piles and screws."""

from pathlib import Path

import numpy as np
import pytest

from pilelog.control.monitor import Monitor
from pilelog.device.samples import Block
from pilelog.job.records import Event
from pilelog.judging.log_checks import not_shown
from support import field_logs as made
from support import shared_data
from support.judged import RIG, helical_pile, judged
from support.logs import Drive, soil_nm, spec

FAULTS = {"torque_drop", "spin_out", "obstruction", "count_stuck", "too_deep", "sensor_fault"}
TRAVEL = ("time_s", "torque_nm", "turns", "travel_m")
READINGS = spec({"log": "readings"})


def logs(make, count=3):
    return [make(np.random.default_rng(seed)) for seed in range(count)]


def good_log(name):
    rows = np.genfromtxt(
        Path(__file__).parent / f"good_logs/{name}.csv.xz", delimiter=",", names=True
    )
    return {column: rows[column] for column in rows.dtype.names}


def assert_sound(pile, true_m, within_m=0.03):
    assert (pile.shortfalls, FAULTS & set(pile.alarms)) == ({}, set())
    assert pile.log.depth_m == pytest.approx(true_m, abs=within_m)


@pytest.mark.parametrize(
    "name",
    [
        "coarse-depth",
        "gravel",
        "head-lifted-off",
        "noisy-laser",
        "restarts-in-hard-ground",
        "stick-slip",
    ],
)
def test_good_piles_are_accepted(name):
    assert_sound(judged(good_log(name)), 2.012, within_m=0.015)


def test_a_crust_is_referred_until_like_piles_explain_it():
    alone = judged(good_log("crust"))
    assert alone.shortfalls == {"integrity": "unknown"}
    assert judged(good_log("crust"), nearby=[alone.log.softer_at_m] * 2).shortfalls == {}


@pytest.mark.parametrize(
    "make", [made.noisy_laser, made.lifted_off, made.spun_free, made.poor_advance, made.levelled]
)
def test_habits_and_poor_sensors_cost_a_good_pile_nothing(make):
    for columns, true_m in logs(make):
        assert_sound(judged(columns), true_m)


@pytest.mark.parametrize(
    "coarsen", [made.in_steps, made.slowly, lambda log: made.slowly(made.in_steps(log))]
)
def test_a_coarse_log_passes_a_good_pile_and_no_bad_one(coarsen):
    for log in logs(made.plain):
        fine, coarse = judged(log[0]), judged(coarsen(log)[0])
        assert_sound(coarse, 2, within_m=0.01)
        assert coarse.log.final_torque_nm == pytest.approx(fine.log.final_torque_nm, rel=0.05)
    for log in logs(made.tear, 2):
        assert "integrity" in judged(coarsen(log)[0]).shortfalls


def test_depth_too_coarse_for_its_tolerance_needs_a_tape():
    columns, _ = logs(made.plain, 1)[0]
    columns["depth_m"] = np.round(columns["depth_m"] / 0.25) * 0.25
    assert judged(columns).shortfalls["log_complete"] == "unknown"
    assert "log_complete" not in judged(columns, taped_m=2.0).shortfalls


@pytest.mark.parametrize(
    ("make", "code", "result", "alarm"),
    [
        (made.tear, "integrity", "fail", "torque_drop"),
        (made.tear_near_limit, "integrity", "fail", "torque_drop"),
        (made.spin_out, "advance", "fail", "spin_out"),
        (made.stuck_counter, "integrity", "unknown", "count_stuck"),
        (made.void, "tip", "fail", None),
        (made.reversed_in_place, "tip", "fail", None),
        (made.pilot_hole, "pilot_hole", "unknown", None),
    ],
)
def test_real_failures_are_caught(make, code, result, alarm):
    for columns, true_m in logs(make, 2):
        pile = judged(columns)
        assert pile.shortfalls[code] == result
        assert alarm is None or alarm in pile.alarms
        assert pile.log.depth_m == pytest.approx(true_m, abs=0.03)


def test_no_crust_is_rejected():
    assert {judged(columns).verdict for columns, _ in logs(made.crust, 6)} <= {
        "accepted",
        "referred",
    }


@pytest.mark.parametrize("make", [made.noisy_laser, lambda rng: made.in_steps(made.tear(rng))])
def test_smoothing_does_not_depend_on_how_the_rows_arrive(make):
    block = Block.of(logs(make, 1)[0][0])
    whole, split = Monitor(spec(), RIG), Monitor(spec(), RIG)
    whole.follow(block)
    list(split.run(block, every_s=0.7))
    assert split.tracker.measured() == whole.tracker.measured()


def test_readings_pass_only_where_the_design_allows_them():
    for columns, _ in logs(made.readings, 8):
        pile = judged(columns, READINGS)
        assert_sound(pile, 2, within_m=0)
        unseen = not_shown(READINGS, pile.log)
        assert "integrity" in unseen and not pile.checks.keys() & set(unseen)
        assert ("advance" in pile.checks) == ("turns" in columns)
        assert judged(columns).shortfalls["log_complete"] == "fail"


def read(torques_nm, depths_m=(0.5, 1, 1.5, 2), **more):
    return judged({"depth_m": depths_m, "torque_nm": torques_nm} | more, READINGS)


def test_what_readings_show_against_a_pile_stands():
    assert read([800, 1200, 1600, 2100]).log.final_torque_nm == pytest.approx(1950, rel=0.002)
    assert read([800, 1200, 4800, 3000]).verdict == "rejected"
    assert read([800, 1200, 3800, 1700]).shortfalls == {"integrity": "unknown"}
    assert read([800, np.nan, 1600, 2100]).shortfalls == {"log_complete": "fail"}
    assert read([1600, 2100], [1.5, 2]).shortfalls == {"log_complete": "fail"}
    assert read([800, 1200, 1600, 2100], turns=[10, 20, 30, 50]).shortfalls == {"advance": "fail"}


def test_a_continuous_log_is_judged_in_full_where_readings_would_do():
    assert judged(logs(made.tear, 1)[0][0], READINGS).verdict == "rejected"


@pytest.mark.parametrize("channels", [(), TRAVEL])
@pytest.mark.parametrize(("rate_hz", "turns"), [(1, 3), (10, 1), (10, 4), (100, 2)])
def test_a_head_that_slips_off_at_depth_needs_no_stop_and_no_lift(rate_hz, turns, channels):
    drive = Drive(rate_hz).to(2.0).move(4 * turns, 15, rpm=15, advance=0).rest()
    pile = judged(drive.block(*channels, seed=1))
    assert_sound(pile, 2.0, within_m=0.005)
    assert pile.log.final_torque_nm == pytest.approx(soil_nm(1.85), rel=0.02)


@pytest.mark.parametrize(
    ("drive", "left_nm"),
    [
        (Drive(20).to(1.9), 15),  # short of its depth, nobody takes the head off
        (Drive(20).to(1.9).to(2.0, 4100), 15),
        (Drive(20).to(2.0), 70),
        (Drive(20).to(2.0).move(4, 600, rpm=15, advance=0), 15),
    ],
)
def test_any_other_loss_of_the_load_in_mid_turn_is_a_tear(drive, left_nm):
    assert judged(drive.move(8, left_nm, rpm=15, advance=0).rest().block()).verdict == "rejected"


@pytest.mark.parametrize(("seconds", "result"), [(0.5, "pass"), (3, "pass"), (8, "fail")])
def test_a_fall_from_near_the_limit_ends_a_bump_but_tears_after_a_climb(seconds, result):
    drive = Drive(20).to(1.3, 2400).move(seconds, 2400, rpm=15, to_nm=4400).to(2, 2200).rest()
    assert judged(drive.block()).checks["integrity"].result == result


@pytest.mark.parametrize(("advance", "result"), [(1, "pass"), (0.1, "fail")])
def test_a_fall_from_the_top_of_a_climb_counts_only_with_lost_advance(advance, result):
    climbed = Drive(20).to(1.3, 1800).move(4, 1800, rpm=15, to_nm=2500)
    pile = judged(climbed.move(12, 1250, rpm=15, advance=advance).rest().block())
    assert pile.checks["integrity"].result == result
    assert ("torque_drop" in pile.alarms) == (result == "fail")


def test_the_tip_is_judged_as_first_cut_when_the_head_is_levelled():
    def tip(drive, to_m):
        again = drive.rest().move(8, -1200, rpm=-15).rest().to(to_m, 900).rest()
        return judged(again.block()).checks["tip"].result

    assert tip(Drive(20).to(2.03), 2.0) == tip(Drive(20).to(2.0), 2.0) == "pass"
    assert tip(Drive(20).to(1.95).to(2.0, 600), 2.0) == "fail"
    assert tip(Drive(20).to(1.98), 2.03) == "fail"  # the new ground is soft


def test_a_shaft_that_breaks_loose_from_a_load_is_not_a_head_spun_free():
    wound = Drive(20).to(2.0).rest().move(1, 0, to_nm=3500).move(8, 10, rpm=15, advance=0)
    strained = Drive(20).to(1.9).to(2.0, 4300).rest().move(8, 10, rpm=15, advance=0)
    dragging = Drive(20).to(2.0).rest().move(8, 160, rpm=15, advance=0)
    for drive in (wound, strained, dragging):
        assert judged(drive.block()).shortfalls == {"integrity": "unknown"}


@pytest.mark.parametrize("channels", [(), TRAVEL])
def test_backing_out_counts_on_a_rig_that_reads_no_reverse_torque(channels):
    pile = judged(Drive(10).to(2.0).rest().move(40, 0, rpm=-15).rest().block(*channels))
    assert (pile.log.depth_m, pile.shortfalls) == (pytest.approx(1.5, abs=0.005), {"tip": "fail"})


def test_a_head_lifted_while_it_still_turns_is_no_tear():
    drive = Drive(50).to(2.0).move(4, 10, rpm=15, advance=0, head_m=-0.5).rest()
    assert_sound(judged(drive.block(*TRAVEL, seed=1)), 2.0, within_m=0.005)


@pytest.mark.parametrize("channels", [TRAVEL, TRAVEL[:3]])
def test_a_pile_screwed_on_goes_on_from_its_depth_and_a_new_one_does_not(channels):
    earlier = judged(Drive(10).to(1.8).block()).as_earlier()
    onward = Drive(10, depth_m=1.8).to(2.0).block(*channels)
    log = judged(onward, earlier=earlier).log
    assert (log.start_depth_m, log.depth_m) == pytest.approx((1.8, 2.0), abs=0.002)
    assert log.final_torque_nm == pytest.approx(soil_nm(1.85), rel=0.005)
    fresh = judged(Drive(10).to(0.5).block(*channels), earlier=earlier).log
    assert (fresh.start_depth_m, fresh.depth_m) == pytest.approx((0, 0.5), abs=0.002)
    grounded = judged(onward, earlier=earlier, done=[Event(kind="ground", time_s=-1)]).log
    assert grounded.depth_m == pytest.approx(0.2, abs=0.002)


@pytest.mark.parametrize("run", ["1596334", "1596336", "1621525"])
def test_a_real_screwdrivers_roughness_raises_nothing(run):
    path = shared_data(f"pyscrew/Ch_00000{run}.csv")
    columns, true_m = made.screwdriver(np.random.default_rng(0), path)
    assert_sound(judged(columns), true_m)


@pytest.mark.parametrize(("number", "ratio"), [(8, 0.69), (17, 0.80), (20, 1.20)])
def test_load_tested_helical_piles_are_accepted(number, ratio):
    """`ratio` is the paper's advance over pitch."""
    pile, true_m = helical_pile(shared_data(f"helical_log_{number}.csv"))
    assert (pile.shortfalls, pile.log.depth_m) == ({}, pytest.approx(true_m, abs=0.005))
    # Pile 17 did stall near 1.4 m, at a fifth of its pitch, and then went on.
    assert FAULTS & set(pile.alarms) == ({"spin_out"} if number == 17 else set())
    assert pile.log.advance_mm == pytest.approx(100 * ratio, rel=0.15)


def test_in_even_ground_a_second_log_is_credited_with_no_depth_of_the_first():
    soft = Drive(10).to(1.0, lambda m: 400 + 50 * m).block(*TRAVEL)
    assert judged(soft, earlier=judged(soft).as_earlier()).log.depth_m == pytest.approx(1.0)


def test_whole_turns_at_a_row_a_second_feign_no_speed_and_no_offset():
    for seed in range(4):
        work = made.Work(np.random.default_rng(seed))
        work.rpm = 24
        work.to(1.1).rest(2).rest(4, lift_m=0.9).rest(2).to(2).rest(2)
        pile = judged(made.slowly(work.log("travel_m"))[0])
        assert (pile.shortfalls, pile.alarms) == ({}, [])


def test_a_tear_that_one_coarse_row_catches_half_way_is_not_accepted():
    columns, _ = made.slowly(made.tear(np.random.default_rng(35)))
    assert "integrity" in judged(columns).shortfalls


def test_travel_is_followed_through_a_pause_with_the_counter_stuck():
    block = Drive(10).to(1.0).rest(2).move(3, head_m=-0.5).to(2.0).block(*TRAVEL)
    pile = judged(block.replacing(turns=np.minimum(block["turns"], 19.5)))
    assert (pile.alarms, pile.log.depth_m) == (["count_stuck"], pytest.approx(2.0, abs=0.005))
    assert pile.shortfalls["integrity"] == "unknown"


@pytest.mark.parametrize("make", [made.noisy_laser, lambda rng: made.slowly(made.plain(rng))])
def test_a_wrong_zero_shows_through_poor_sensors(make):
    for columns, _ in logs(make, 2):
        columns["torque_nm"] = columns["torque_nm"] + 1000
        assert judged(columns).shortfalls["log_plausible"] == "fail"
