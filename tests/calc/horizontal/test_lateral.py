import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.calc.horizontal.beam import beam
from pilelog.calc.horizontal.both_methods import horizontal_conditions
from pilelog.calc.horizontal.lateral import LateralCase, lateral
from pilelog.calc.piles.pile import Pile
from pilelog.calc.sheets.conditions import verdict
from pilelog.calc.soils.borehole import Borehole, Seismic
from pilelog.calc.soils.subgrade import conventional_width_m, subgrade_k_kn_m4
from support.sideways import (
    LOAM,
    PEAT,
    SAND,
    SPLICE,
    case,
    failed,
    ground,
    keys,
    published,
    results,
    said,
    sheet,
)

PILE = Pile(**case("lateral")["pile"])
BOREHOLE = Borehole(**case("lateral")["borehole"])


def solved(**changes):
    return lateral(LateralCase(**keys("lateral", **changes)))


def judged(pile=PILE, borehole=BOREHOLE, **changes):
    loads = {"depth_m": 3.4, "horizontal_kn": 2, "axial_kn": 18} | changes
    return horizontal_conditions(pile, borehole, **loads)


def failing(**changes):
    return [str(c.name) for c in judged(**changes)[0] if not c.passed]


@pytest.mark.parametrize("row", published("lateral_A0_B0_C0"), ids=lambda row: row["l_reduced"])
def test_the_beam_gives_the_whole_published_table(row):
    found = beam(float(row["l_reduced"]))
    table = [float(row[f"{name}_soil"]) for name in ("A0", "B0", "C0")]
    assert [found.a0, found.b0, found.c0] == pytest.approx(table, abs=6e-4)


def test_a_stub_turns_as_a_rigid_body():
    found = beam(0.01)
    assert (found.a0, found.b0, found.c0) == pytest.approx((18e4, 24e6, 36e8))


def test_a_long_pile_forgets_its_length():
    for length in (8, 10, 500):
        found = beam(length)
        assert (found.a0, found.b0, found.c0) == pytest.approx((2.4292, 1.6194, 1.7468), abs=1e-4)


@given(
    depth_m=st.floats(0.2, 8),
    free_length_m=st.floats(0, 3),
    moment_knm=st.floats(-5, 5),
    head=st.sampled_from(["free", "fixed"]),
)
def test_the_soil_balances_the_load(**changes):
    swayed = solved(**changes).sway
    z, y = swayed.depth_m[swayed.depth_m >= 0], swayed.deflection_m[swayed.depth_m >= 0]
    push = 5000 * conventional_width_m(PILE) * z * y
    slack = 2e-3 * np.trapezoid(abs(push), z)
    assert np.trapezoid(push, z) == pytest.approx(4, abs=slack)
    assert np.trapezoid(push * z, z) == pytest.approx(-swayed.ground_moment_knm, abs=slack * z[-1])
    assert (swayed.moment_knm[-1], swayed.shear_kn[-1]) == pytest.approx((0, 0), abs=1e-6)


def test_a_fixed_head_does_not_turn():
    swayed = solved(head="fixed", free_length_m=0.01).sway
    slope = np.diff(swayed.deflection_m[:2]) / np.diff(swayed.depth_m[:2])
    assert abs(slope[0]) < 1e-5
    # The classic figure for a long pile: M = −0.93·H/α.
    assert swayed.head_moment_knm == pytest.approx(-0.93 * 4 / swayed.alpha_per_m, rel=0.01)


def test_the_soil_pressure_by_hand():
    swayed = solved(permanent_share=0).sway
    (at,), z, phi = swayed.pressures, 0.85 / 1.5361, math.radians(19)
    assert at.limit_kpa == pytest.approx(4 / math.cos(phi) * (18.2 * z * math.tan(phi) + 5.4), 1e-4)
    y = np.interp(z, swayed.depth_m, swayed.deflection_m)
    assert at.pressure_kpa == pytest.approx(5000 * z * y, rel=1e-3)
    assert solved().sway.pressures[0].limit_kpa == pytest.approx(0.4 * at.limit_kpa)


def test_a_short_pile_is_checked_at_a_third_and_at_its_tip():
    third, tip = solved(depth_m=1.2).sway.pressures
    assert (third.depth_m, tip.depth_m) == pytest.approx((0.4, 1.2))
    assert third.deflection_m > 0 > tip.deflection_m
    assert tip.pressure_kpa > 0
    assert tip.layer.c_kpa == 18  # the layer beside the tip, not the stronger one below it


@pytest.mark.parametrize(
    ("soil", "k"),
    [
        (LOAM | {"il": -0.1}, 6000),
        (LOAM | {"il": 0}, 4000),
        (LOAM | {"il": 0.5}, 4000),
        (LOAM | {"il": 0.51}, 2350),
        (LOAM | {"soil": "clay", "il": 1}, 1350),
        (LOAM | {"soil": "sandy-loam", "il": -0.1}, 4000),
        (LOAM | {"soil": "sandy-loam", "il": 0.75}, 2350),
        (SAND, 4000),
        (SAND | {"soil": "medium-sand"}, 4000),
        (SAND | {"soil": "silty-sand"}, 2350),
        (SAND | {"soil": "coarse-sand", "density": "dense"}, 6000),
        (SAND | {"soil": "gravelly-sand"}, 16750),
    ],
)
def test_k_is_the_low_end_of_the_table(soil, k):
    assert subgrade_k_kn_m4(PILE, ground((5, soil))) == pytest.approx(k)


def test_k_is_weighted_towards_the_surface():
    half = (3.5 * 0.114 + 1.5) / 2
    assert subgrade_k_kn_m4(PILE, ground((half, PEAT), (5, SAND))) == pytest.approx(1000)
    assert subgrade_k_kn_m4(PILE, ground((half, SAND), (5, PEAT))) == pytest.approx(3000)
    assert "K = 0" in said(judged(borehole=ground((half, SAND), (5, PEAT)))[1])


@pytest.mark.parametrize(
    "soil", [PEAT, LOAM | {"il": 1.1}, SAND | {"density": "loose"}, SAND | {"void_ratio": 0.8}]
)
def test_a_soil_outside_the_table_needs_its_own_k(soil):
    with pytest.raises(ValueError, match="k_kn_m4"):
        sheet("lateral", borehole=ground((5, soil)))
    conditions, notes = judged(borehole=ground((5, soil)))
    assert verdict(conditions) is None
    assert "k_kn_m4" in said(notes)


@given(st.floats(0.05, 4.9))
def test_splitting_a_layer_changes_nothing(cut_m):
    whole = results("lateral", borehole=ground((5, LOAM)))
    assert results("lateral", borehole=ground((cut_m, LOAM), (5, LOAM))) == pytest.approx(whole)


@given(st.floats(1.2, 20), st.floats(0.3, 8))
def test_a_thicker_wall_never_deflects_more(wall_mm, depth_m):
    thin, thick = (
        solved(depth_m=depth_m, pile=case("lateral")["pile"] | {"wall_mm": wall})
        for wall in (wall_mm, 1.2 * wall_mm)
    )
    assert thick.sway.head_deflection_m < thin.sway.head_deflection_m
    assert thick.hinge.capacity_kn >= thin.hinge.capacity_kn


@given(
    depth_m=st.floats(0.01, 8),
    horizontal_kn=st.floats(1e-3, 1e6),
    moment_knm=st.floats(-1e6, 1e6),
    axial_kn=st.floats(-1e6, 1e6),
    head=st.sampled_from(["free", "fixed"]),
    phi=st.floats(0, 55),
    c=st.floats(0, 1000),
    k=st.floats(50, 1e6),
)
def test_nothing_returns_nan(phi, c, k, **loads):
    borehole = ground((8, LOAM | {"phi_deg": phi, "c_kpa": c}), k_kn_m4=k)
    assert results("lateral", borehole=borehole, **loads)["passed"] in (True, False)


def test_the_example_jobs_piles_pass_on_what_the_job_gives():
    conditions, notes = judged(free_length_m=0.1, seismic=Seismic(intensity=8))
    assert verdict(conditions) is True
    for words in ("No qc", "deflection is not checked", "earthquake"):
        assert words in said(notes)


def test_each_check_can_fail_alone():
    assert failing(horizontal_kn=8) == ["Pressure on the soil at 0.55 m"]
    assert failing(deflection_limit_mm=3) == ["Deflection"]
    assert failing(head="fixed", moment_knm=12) == ["Stress in the shaft"]
    (plastic,) = failing(borehole=BOREHOLE.model_copy(update={"cone": ((0, 20), (5, 20))}))
    assert "plastic capacity" in plastic
    soft = ground((8, LOAM | {"modulus_mpa": 0.3}), k_kn_m4=5000)
    assert failing(borehole=soft, deflection_limit_mm=10) == ["Deflection from the soil's modulus"]


def test_axial_force_counts_in_the_steel():
    assert "Stress in the shaft" in failing(axial_kn=400)
    assert "Stress in the shaft" in failing(axial_kn=-400)
    pushed, pulled = solved(axial_kn=50), solved(axial_kn=-50)
    assert pushed.steel.moment_knm - pulled.steel.moment_knm == pytest.approx(50 * 0.014915, 1e-3)


def test_a_weak_splice_fails_a_sound_shaft():
    splice = SPLICE | {"segment_width_mm": 12}
    spliced = Pile(**case("lateral")["pile"], splice=splice)
    assert failing(horizontal_kn=5) == []
    assert failing(pile=spliced, horizontal_kn=5) == ["Stress in the splice's segments"]


@given(st.floats(0.1, 30), st.floats(0.3, 8), st.sampled_from(["free", "fixed"]))
def test_more_load_never_turns_a_failure_into_a_pass(force_kn, depth_m, head):
    less, more = (
        verdict(judged(horizontal_kn=kn, depth_m=depth_m, head=head, free_length_m=0.3)[0])
        for kn in (force_kn, 1.3 * force_kn)
    )
    assert less or not more


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"depth_m": 9}, "borehole ends"),
        ({"depth_m": 0}, "depth_m"),
        ({"depth_m": math.nan}, "depth_m"),
        ({"horizontal_kn": 1e300}, "horizontal_kn"),
    ],
)
def test_what_cannot_be_calculated_is_unknown(changes, cause):
    conditions, notes = judged(**changes)
    assert [c.passed for c in conditions] == [None]
    assert cause in said(notes)
    with pytest.raises(ValueError, match=cause):
        sheet("lateral", **changes)


def test_the_sheet_plots_from_the_head_to_the_tip():
    made = sheet("lateral", deflection_limit_mm=10)
    (deflection,), (moment,) = (plot.series for plot in made.plots)
    assert (deflection.y[0], deflection.y[-1]) == (-0.3, 3.4)
    assert (deflection.x[0], moment.x[0]) == pytest.approx((14.915, 1), rel=1e-4)
    assert failed(made) == ["Deflection"]


def test_a_case_without_a_load_is_refused():
    with pytest.raises(ValueError, match="horizontal_kn"):
        sheet("lateral", horizontal_kn=None, moment_knm=None)
