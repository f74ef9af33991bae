import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pilelog.calc.sheets.sheet import Step
from pilelog.i18n import InputError
from support.piles import HELICAL, LONG, borehole, boreholes, layer
from support.sideways import by_hand, failed, items, results, said, sheet

U = math.pi * 0.076
TRIPLE = HELICAL | {"helix_diameter_mm": None, "helices_mm": [200, 250, 300]}
SQUARE = HELICAL | {"shaft": "square", "diameter_mm": 38, "wall_mm": 19, "rated_torque_nm": 7000}


def winter(*layers, pile=LONG, **keys):
    usual = {"depth_m": 4, "frost_depth_m": 1, "dead_kn": 0}
    return sheet("frost", pile=pile, borehole=borehole(*layers), **usual | keys)


def test_the_outside_figure_a_108_mm_shaft_in_hard_clay_under_50_kg():
    pile, clay = LONG | {"diameter_mm": 108}, layer(soil="clay", il=-0.1)
    found = winter(clay, pile=pile, frost_depth_m=1.32, dead_kn=0.49).results
    assert found["net_heave_kn"] == approx(24.6, rel=0.005)


@pytest.mark.parametrize(
    ("soil", "frost_m", "tau_kpa"),
    [
        (layer(il=0.51), 1, 110),
        (layer(il=0.5), 1.5, 90),
        (layer(il=0.25), 1, 70),
        (layer(il=0.6), 2, 100),
        (layer(il=0.3), 2.75, 62.5),
        (layer(il=0), 3.5, 40),
        (layer(soil="fine-sand", moisture="saturated"), 1, 110),
        (layer(soil="silty-sand"), 1, 90),
        (layer(soil="fine-sand", moisture="slightly-moist"), 1, 70),
        *((layer(soil=soil), 1, 110) for soil in ("fill", "peat", "silt")),
        *((layer(soil=soil), 1, 0) for soil in ("medium-sand", "gravel", "rock")),
        (layer(frost_kpa=40), 1, 50),
    ],
)
def test_the_heave_stress(soil, frost_m, tau_kpa):
    heave_kn = winter(soil, frost_depth_m=frost_m).results["heave_kn"]
    assert heave_kn == approx(0.8 * tau_kpa * U * frost_m)


def test_dead_load_holds_a_pile_down_unless_it_is_pulled():
    assert results("frost", dead_kn=28.4)["passed"] is False
    assert results("frost", dead_kn=28.5)["passed"] is True
    pulled = results("frost", dead_kn=100, uplift_load_kn=2)
    assert (pulled["net_heave_kn"], pulled["passed"]) == (approx(45.321, rel=1e-4), False)


def test_no_dead_load_saves_a_tip_in_ground_that_heaves():
    made = winter(depth_m=1.5, frost_depth_m=2, dead_kn=500)
    assert ["below the soil that heaves" in name for name in failed(made)] == [True]
    assert "in winter proves nothing" in said(made.notes)
    assert winter(layer(soil="gravel"), depth_m=1.5, frost_depth_m=2).results["passed"]


def test_a_helix_holds_from_three_diameters_below_the_frost():
    def hold_kn(depth_m, **keys):
        return winter(pile=HELICAL, depth_m=depth_m, **keys).results["hold_kn"]

    # Loam with φ = 20°, c = 20: α1 = 12.1, α2 = 5.5; f = 26.15 at 1.45 m; γc = 0.7.
    u, net_m2 = math.pi * 0.108, math.pi / 4 * (0.3**2 - 0.108**2)
    uplift_kn = 0.7 * ((12.1 * 20 + 5.5 * 19 * 1.9) * net_m2 + u * 26.15 * 0.6)
    assert hold_kn(1.9) == approx(uplift_kn / 1.1, rel=1e-3)
    assert hold_kn(1.89) == approx(u * 26.115 * 0.89 / 1.1, rel=1e-3)


def test_heave_over_15_percent_of_the_compression_takes_the_alternating_factor():
    def found(load_kn):
        soil = layer(il=0.6)
        return winter(soil, pile=HELICAL, compression_load_kn=load_kn).results

    edge_kn = found(0)["heave_kn"] / 0.15
    assert found(edge_kn - 1)["hold_kn"] / found(edge_kn + 1)["hold_kn"] == approx(0.6 / 0.7)


def test_several_helices_count_only_when_the_highest_is_deep_enough():
    def made(depth_m):
        return winter(layer(su_kpa=80), pile=TRIPLE, depth_m=depth_m)

    assert made(3.25).results["passed"]
    assert "depth of 3.25 m" in said(made(3.2).notes)
    assert made(3.25).results["hold_kn"] > 2 * made(3.2).results["hold_kn"]
    assert any("helices" in name for name in failed(made(2.3)))


def test_a_square_shaft_is_gripped_by_frost_and_held_only_by_its_helix():
    shallow, deep = (winter(layer(su_kpa=80), pile=SQUARE, depth_m=d).results for d in (1.8, 3))
    assert (shallow["heave_kn"], shallow["hold_kn"]) == (approx(72 * 4 * 0.038), 0)
    assert deep["passed"]


def test_an_open_pilot_hole_does_not_hold():
    hole = {"predrill_depth_m": 4, "predrill_diameter_mm": 100}
    assert winter(**hole).results["hold_kn"] == 0


def test_the_depth_of_freezing_from_the_winters_temperatures():
    def depth_m(*layers, index=36):
        return winter(*layers, frost_depth_m=None, frost_index=index).results["frost_depth_m"]

    assert depth_m(layer()) == approx(1.1 * 0.23 * 6)
    assert depth_m(layer(soil="gravel")) == approx(1.1 * 0.34 * 6)
    open_m = depth_m(layer(1), layer(soil="coarse-sand")) / 1.1
    assert open_m == approx(6 * (0.23 + 0.30 * (open_m - 1)) / open_m)
    with pytest.raises(InputError, match=r"only to 2\.5 m"):
        depth_m(layer(), index=120)
    with pytest.raises(InputError, match="peat"):
        depth_m(layer(0.5, "peat"), layer())


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"frost_index": 30}, "but not both"),
        ({"frost_depth_m": None}, "frost_depth_m or frost_index"),
        ({"depth_m": 9}, "borehole ends"),
    ],
)
def test_refusals_name_their_cause(keys, cause):
    with pytest.raises(ValueError, match=cause):
        sheet("frost", **keys)


@settings(max_examples=40)
@given(
    boreholes(),
    st.sampled_from([LONG, HELICAL, TRIPLE, SQUARE]),
    st.floats(0.1, 9),
    st.floats(0, 4),
    st.sampled_from([0, 3]),
)
def test_any_sheet_can_be_checked_by_hand(soil, pile, depth_m, frost_m, uplift_kn):
    keys = {"depth_m": depth_m, "frost_depth_m": frost_m, "uplift_load_kn": uplift_kn}
    for step in items(sheet("frost", pile=pile, borehole=soil, **keys), Step):
        if step.numbers:
            assert by_hand(step.numbers) == approx(step.value, rel=0.003, abs=0.02), step
