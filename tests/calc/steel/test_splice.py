import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.calc.piles.pile import Pile
from pilelog.calc.piles.sleeve import Splice, splice_conditions, splice_torque_limit_nm, stresses
from pilelog.calc.steel.torsion import torque_limit_nm
from pilelog.control.guarding.guard import Guard
from pilelog.device.samples import Block
from support.sideways import SPLICE, case, failed, results, sheet

JOINT = Splice(**SPLICE)
SCREW = case("lateral")["pile"]


def test_axial_force_spreads_evenly():
    found = stresses(JOINT, 114, 3.6, axial_kn=-100)
    assert found.segment_mpa == pytest.approx(1e5 / (4 * 70 * 3.6))
    assert found.weld_mpa == pytest.approx(1e5 / (8 * 2.8 * 110))


@pytest.mark.parametrize("n", [3, 4, 7])
def test_the_segments_balance_moment_and_torque(n):
    found = stresses(Splice(**SPLICE, segments=n), 325, 8, moment_knm=5, torque_nm=900)
    arms = np.cos(2 * math.pi * np.arange(n) / n)
    assert (found.along_n * arms * 162.5 * arms).sum() == pytest.approx(5e6)
    assert n * found.across_n * 162.5 == pytest.approx(9e5)


def test_the_weld_group_against_a_sum_over_its_length():
    x, y = np.meshgrid((np.arange(1000) - 499.5) * 0.11, [-35, 35])
    polar = ((x**2 + y**2) * 2.8 * 0.11).sum()
    v = 1e6 / (4 * 57)
    corner = math.hypot(v * 60 * 35 / polar, v / (2 * 2.8 * 110) + v * 60 * 55 / polar)
    assert stresses(JOINT, 114, 3.6, torque_nm=1000).weld_mpa == pytest.approx(corner, rel=1e-5)


def test_a_very_long_weld_counts_only_in_part():
    assert Splice(**SPLICE | {"lap_mm": 1000}).weld_length_mm == pytest.approx(85 * 2.8)


@given(st.floats(10, 80), st.floats(50, 600), st.floats(1, 4), st.floats(-300, 300))
def test_at_the_torque_limit_the_weakest_part_is_just_used_up(width, lap, leg, crowd_kn):
    joint = Splice(segment_width_mm=width, lap_mm=lap, weld_leg_mm=leg, weld_strength_mpa=180)
    limit_nm = splice_torque_limit_nm(joint, 114, 3.6, 355, crowd_kn)
    loaded = stresses(joint, 114, 3.6, axial_kn=crowd_kn, torque_nm=limit_nm)
    used = max(c.value / c.limit for c in splice_conditions(joint, loaded, 355))
    assert used == pytest.approx(1) if limit_nm else used >= 1
    assert 0 <= limit_nm <= splice_torque_limit_nm(joint, 114, 3.6, 355)
    assert limit_nm <= splice_torque_limit_nm(joint, 114, 4, 355, crowd_kn)


def test_a_pile_takes_the_weaker_of_shaft_and_splice():
    spliced = Pile(**SCREW, splice=JOINT)
    own_nm = splice_torque_limit_nm(JOINT, 114, 3.6, 355, 20)
    assert torque_limit_nm(spliced, 20) == own_nm < torque_limit_nm(Pile(**SCREW), 20)
    assert torque_limit_nm(Pile(**SCREW, splice=JOINT, rated_torque_nm=900)) == 900


@pytest.mark.parametrize("crowd_kn", [0, 60])
def test_the_live_guard_stops_at_the_splice(crowd_kn):
    def stop_nm(pile):
        time_s = np.arange(3000) / 20
        block = Block.of(
            {"time_s": time_s, "torque_nm": 100 * time_s, "crowd_kn": np.full(3000, crowd_kn)}
        )
        signals = Guard(pile, stop_lag_s=0.1, accuracy_pct=2, warn_pct=80).judge(block)
        return block["torque_nm"][next(s.row for s in signals if s.code == "over_torque")]

    level_nm = 0.98 * splice_torque_limit_nm(JOINT, 114, 3.6, 355, crowd_kn)
    assert level_nm - 30 <= stop_nm(Pile(**SCREW, splice=JOINT)) <= level_nm
    assert stop_nm(Pile(**SCREW)) > 1.1 * level_nm


def test_the_sheet_checks_every_load():
    found = results("splice")
    assert found["passed"] is True
    assert (
        found["torque_limit_nm"] == found["splice_torque_limit_nm"] < found["shaft_torque_limit_nm"]
    )
    for load in ({"axial_kn": -2000}, {"moment_knm": 150}, {"torque_nm": 1e5}):
        assert "Stress in the splice's segments" in failed(sheet("splice", **load))


@pytest.mark.parametrize(
    ("splice", "cause"),
    [
        (None, "pile.splice"),
        (SPLICE | {"segment_width_mm": 85}, "358 mm round"),
        (SPLICE | {"weld_leg_mm": 5}, "at most 4.3"),
        ({key: SPLICE[key] for key in SPLICE if "strength" not in key}, "weld_strength_mpa"),
        (SPLICE | {"segments": 2}, "segments"),
    ],
)
def test_refusals(splice, cause):
    with pytest.raises(ValueError, match=cause):
        sheet("splice", pile=SCREW | {"splice": splice})
