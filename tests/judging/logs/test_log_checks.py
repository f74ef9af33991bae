from dataclasses import replace

import numpy as np
import pytest

from pilelog.job.design import Design
from pilelog.job.records import Loss, Measured
from pilelog.judging.bearing import capacity_at
from pilelog.judging.logs.advance import advance, as_installed
from pilelog.judging.logs.final_length import reaveraged
from pilelog.judging.logs.steel import integrity, peak_torque
from support.judged import judged
from support.logs import Drive, design, rig, soil_nm, sound, spec

TRAVEL = ("time_s", "torque_nm", "turns", "travel_m")
LOAM = {"soil": "loam", "unit_weight_kn_m3": 19, "phi_deg": 20, "c_kpa": 20}


def with_design(pile, **parts):
    return replace(pile, design=Design.model_validate(design().model_dump() | parts))


def over(upper, lower, at_m=1.0, cone=(), **row):
    layers = [LOAM | upper | {"bottom_m": at_m}, LOAM | lower | {"bottom_m": 8}]
    return with_design(spec(**row), boreholes={"BH1": {"layers": layers, "cone": cone}})


def lost(**facts):
    facts = {"depth_m": 1.0, "from_nm": 3000, "to_nm": 1200, "of_limit_pct": 64} | facts
    return Measured(torque_drop_pct=60, losses=[Loss(**{"advanced": True} | facts)])


CRUST = over({"il": 0.1}, {"il": 0.6})
CONE = [(n / 20, 6000 if n < 20 else 2000) for n in range(60)]


@pytest.mark.parametrize(
    ("pile", "log", "nearby", "result"),
    [
        (spec(), lost(), [], "unknown"),
        (CRUST, lost(), [], "pass"),
        (CRUST, lost(depth_m=1.5), [], "unknown"),
        (over({"il": 0.6}, {"il": 0.1}), lost(), [], "unknown"),
        (over({"il": 0.3}, {"il": 0.3}, cone=CONE), lost(), [], "pass"),
        (over({"il": 0.3, "su_kpa": 90}, {"il": 0.3, "su_kpa": 40}), lost(), [], "pass"),
        (spec(), lost(), [[0.9], [], [1.2]], "pass"),
        (spec(), lost(), [[0.9], [1.6]], "unknown"),
        (CRUST, lost(advanced=None), [], "unknown"),
        (CRUST, lost(advanced=False), [[1], [1]], "fail"),
        (CRUST, lost(of_limit_pct=90), [[1], [1]], "fail"),
        (CRUST, lost(advanced=False, sudden=False), [], "unknown"),
        (CRUST, lost().model_copy(update={"torque_drop_pct": None}), [], "unknown"),
        (spec({"torque_drop_pct": 70}), lost(), [], "pass"),
        (spec({"torque_drop_pct": 70}), lost(advanced=False), [], "fail"),
        (CRUST, Measured(torque_drop_pct=60), [], "fail"),  # as release 1 stored a tear
    ],
)
def test_a_loss_rejects_only_on_evidence_and_passes_only_if_explained(pile, log, nearby, result):
    assert integrity(pile, log, nearby).result == result


def test_a_layer_that_the_borehole_foretold_sounds_no_alarm():
    block = Drive(10).to(1.0, 3000).to(2.0, lambda m: 1200 + 700 * (m - 1)).block()
    assert judged(block).alarms == ["torque_drop"]
    foretold = judged(block, CRUST)
    assert (foretold.alarms, foretold.shortfalls) == ([], {})


def test_a_gradual_softening_is_evidence_for_a_neighbour():
    drive = Drive(10).to(2.0, lambda m: np.interp(m, [0, 0.9, 1.05, 2], [200, 3000, 1500, 2000]))
    log = judged(drive.block()).log
    assert (log.losses, log.softer_at_m) == ((), pytest.approx((1.0,), abs=0.06))


def test_a_weaker_steel_counts_and_a_stronger_clears_no_overload():
    log = Measured(peak_torque_nm=4000, worst_torque_nm=4000, worst_limit_nm=4716)
    weaker = design().model_dump()["pile_types"]["k76"] | {"yield_mpa": 245}
    assert peak_torque(with_design(spec(), pile_types={"k76": weaker}), log).result == "fail"
    assert peak_torque(spec(), log.model_copy(update={"worst_limit_nm": 3900})).result == "fail"


def spoiled(rows, value):
    block = sound(20).block(seed=1)
    block.values[rows, 1] = block.values[rows.start - 1, 1] if value is None else value
    return judged(block)


def test_torque_that_froze_or_read_zero_is_never_accepted_but_a_lone_reading_is():
    for value in (None, 0):
        assert spoiled(slice(1500, 1900), value).shortfalls["peak_torque"] == "unknown"
    lone = spoiled(slice(1500, 1501), 133_000)
    assert (lone.shortfalls, lone.log.lone_readings) == ({}, 1)
    assert lone.log.peak_torque_nm < 2700
    assert spoiled(slice(1500, 1503), 9000).verdict == "rejected"


HELIX = {"kind": "helical", "diameter_mm": 89, "wall_mm": 6, "length_m": 3, "pitch_mm": 50}
HELICAL = with_design(spec(), pile_types={"k76": HELIX | {"helix_diameter_mm": 300}})


@pytest.mark.parametrize(
    ("pile", "share", "result", "installation"),
    [
        (spec(), 0.85, "pass", "undisturbed"),
        (spec(), 0.84, "pass", "loosened"),
        (spec(), 0.70, "pass", "loosened"),
        (spec(), 0.69, "fail", "loosened"),
        (HELICAL, 0.50, "pass", "loosened"),
        (HELICAL, 0.49, "fail", "loosened"),
        (spec({"min_advance_pct": 85}), 0.84, "fail", "undisturbed"),
        (spec({"min_advance_pct": 60}), 0.65, "pass", "undisturbed"),
    ],
)
def test_poor_advance_loosens_before_it_fails(pile, share, result, installation):
    installed = as_installed(pile, Measured(advance_mm=50 * share))
    assert advance(pile, 50 * share).result == result
    assert installed.design.foundation.installation == installation
    lower = capacity_at(installed, 2, None).uplift_kn < capacity_at(pile, 2, None).uplift_kn
    assert lower == (installation == "loosened")


def test_a_tape_that_shows_lost_advance_loosens():
    log = Measured(depth_m=2.1, depth_source="inferred")
    assert as_installed(spec(), log, 2.0).design.foundation.installation == "loosened"
    assert as_installed(spec(), log, 2.08).design.foundation.installation == "undisturbed"


def offset(block, nm):
    return block.replacing(torque_nm=block["torque_nm"] + nm)


def flat(block):
    return block.replacing(torque_nm=np.where(block["torque_nm"] > 0, 1800, 0))


@pytest.mark.parametrize(
    ("block", "words"),
    [
        (Drive(10).to(2.0, advance=3.28).block(), "mm a turn on a pitch of 50"),
        (offset(Drive(10).rest(2).to(2.0).block(), 1500), "1500 N·m at rest"),
        (offset(Drive(10).to(2.0).rest().move(3, head_m=-0.5).rest().block(*TRAVEL), 700), "700"),
        (flat(sound(10).block()), "1800 N·m at every depth"),
        (Drive(10).to(2.0, advance=1.3).block(), None),
        (offset(Drive(10).rest(2).to(2.0).block(), 150), None),
        (Drive(10).to(1.0).move(9, 1400).to(2.0).move(9, 2500).block(), None),
        (Drive(10, depth_m=1.0).move(3, 1400).to(2.0).block(), None),
    ],
)
def test_a_log_that_cannot_be_true_is_named(block, words):
    check = judged(block).checks["log_plausible"]
    assert check.result == ("fail" if words else "pass")
    assert not words or words in str(check.reason)


@pytest.mark.parametrize(("most_nm", "result"), [(6000, "fail"), (10_000, "pass")])
def test_a_rig_cannot_make_much_more_than_its_greatest_torque(most_nm, result):
    block = Drive(10).to(2.0, lambda m: 5350 * m).block()
    pile = judged(block, spec(type="k114"), with_rig=rig(max_torque_nm=most_nm))
    assert pile.checks["log_plausible"].result == result


def test_a_new_pile_loaded_from_its_first_turn_waits_for_a_tape():
    block = Drive(10, depth_m=1.2).to(2.0).block(*TRAVEL)
    assert judged(block).shortfalls == {"log_plausible": "unknown"}
    assert judged(block, taped_m=2.0).shortfalls == {"log_complete": "fail"}
    assert judged(block, taped_m=0.8).shortfalls == {}
    assert judged(Drive(10).to(2.0, 2500).block(*TRAVEL)).shortfalls == {}


def back(drive, turns, advance=1.0):
    return drive.rest().move(4 * turns, -900, rpm=-15, advance=advance).rest()


@pytest.mark.parametrize(
    ("drive", "result"),
    [
        (back(Drive(10).to(2.0), 30, advance=0), "fail"),
        (back(Drive(10).to(2.0), 30, advance=0).to(2.05), "fail"),
        (back(Drive(10).to(3.0, 2500), 20), "fail"),
        (Drive(10).to(1.95, 2300).to(2.0, 550), "fail"),
        (Drive(10).to(2.0).move(16, 2400, rpm=15, advance=0), "fail"),
        (Drive(10).to(2.0).rest().move(40, -900, rpm=15, advance=0), "fail"),
        (back(Drive(10).to(2.05), 1), "pass"),
        (back(Drive(10).to(1.5), 10).to(2.0), "pass"),
        (Drive(10).to(2.0).rest().move(20, 5, rpm=-15, advance=0), "pass"),
        (Drive(10).to(1.0).move(16, 1400, rpm=15, advance=0).to(2.0), "pass"),
        (Drive(10).to(1.95).to(2.0, 1900), "pass"),
    ],
)
def test_the_end_of_the_log(drive, result):
    assert judged(drive.block()).checks["tip"].result == result


def test_a_backed_out_anchor_is_credited_where_it_stands_in_loosened_soil():
    anchor = spec(compression_kn=0, uplift_kn=2)
    pile = judged(back(Drive(10).to(3.0), 20).block(), anchor)
    assert pile.shortfalls == {}
    assert (pile.log.depth_m, pile.log.backed_out_m) == pytest.approx((2, 1), abs=0.01)
    assert pile.log.final_torque_nm == pytest.approx(soil_nm(1.85), rel=0.005)
    assert as_installed(anchor, pile.log).design.foundation.installation == "loosened"


def test_backing_out_between_two_logs_is_seen():
    earlier = judged(Drive(10).to(2.5).block()).as_earlier()
    pile = judged(Drive(10, depth_m=1.9).to(2.0).block(), earlier=earlier)
    assert pile.shortfalls == {"tip": "fail"}


@pytest.mark.parametrize("hole_nm", [5, 100])
def test_a_long_run_with_no_torque_asks_about_a_pilot_hole(hole_nm):
    block = Drive(10).to(1.2, hole_nm).to(2.0).block(seed=1)
    assert judged(block).shortfalls["pilot_hole"] == "unknown"
    assert "pilot_hole" in judged(block, spec(predrill_depth_m=0.4)).shortfalls
    # Entered afterwards, so the log is not read again.
    log, drilled = judged(block).log, spec(predrill_depth_m=1.2)
    assert peak_torque(drilled, log).result == integrity(drilled, log).result == "pass"
    assert judged(block, drilled).shortfalls == {}


def test_topsoil_and_ground_known_to_be_soft_ask_nothing():
    assert judged(Drive(10).to(0.5, 60).to(2.0).block()).shortfalls == {}
    soft = over({"il": 0.9}, {"il": 0.2}, at_m=1.1)
    assert judged(Drive(10).to(1.2, 100).to(2.0).block(), soft).shortfalls == {}


def test_a_stored_profile_gives_the_figures_of_another_final_length():
    block = Drive(10).to(1.7, advance=0.7).to(2.0).block()
    stored, wanted = judged(block), judged(block, spec({"averaging_m": 0.6})).log
    log = reaveraged(stored.log, stored.profile, 0.6)
    assert log.final_torque_nm == pytest.approx(wanted.final_torque_nm, rel=0.002)
    assert log.advance_mm == pytest.approx(wanted.advance_mm, rel=0.01)
    assert reaveraged(stored.log, stored.profile[-4:], 0.6).final_torque_nm is None
