import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pilelog.calc.foundation import gamma_k
from pilelog.calc.soils.borehole import Layer, Seismic
from pilelog.calc.soils.resistance import bearing_factors, gamma_eq1, gamma_eq2, side_kpa
from pilelog.calc.soils.strata import Stratum
from pilelog.calc.soils.subgrade import alpha_per_m
from pilelog.calc.vertical.axial import axial, resistance
from pilelog.calc.vertical.axial_sheet import axial_sheet
from pilelog.i18n import InputError
from support.piles import BH1, HELICAL, LONG, axial_case, borehole, boreholes, layer

U, AREA = math.pi * 0.076, math.pi * 0.076**2 / 4
SOAKABLE = {"plastic_limit": 0.18, "liquid_limit": 0.30, "particle_unit_weight_kn_m3": 26.5}


def pushed(*args, **keys):
    return axial(axial_case(*args, **keys)).governing("compression")


def pulled(*args, **keys):
    return axial(axial_case(*args, **keys)).governing("uplift")


def notes(*args, **keys):
    return " ".join(map(str, axial_sheet(axial_case(*args, **keys)).notes))


@pytest.mark.parametrize(
    ("soil", "depth_m", "kpa"),
    [
        ({"il": 0.3}, 1, 23),
        ({"il": -0.1}, 5, 56),
        ({"il": 1.0}, 40, 7),
        ({"il": 0.45}, 2.5, (21 + 17 + 25 + 20) / 4),
        ({"il": 0.3}, 0.5, 19.5),
        ({"il": 0.3}, 45, 74),
        ({"il": 1.01}, 3, 0),
        ({"soil": "gravelly-sand"}, 3, 48),
        ({"soil": "medium-sand"}, 7, 60),
        ({"soil": "fine-sand"}, 10, 46),
        ({"soil": "silty-sand"}, 15, 38),
        ({"soil": "fine-sand", "density": "loose"}, 3, 0),
        ({"soil": "peat"}, 3, 0),
        ({"soil": "fill"}, 3, 0),
    ],
)
def test_side_resistance_is_the_published_table(soil, depth_m, kpa):
    assert side_kpa(Layer(**layer(**soil)), depth_m) == approx(kpa)


@pytest.mark.parametrize(
    ("phi_deg", "factors"),
    [(12.9, (0, 0)), (13, (7.8, 2.8)), (21, (13.55, 6.25)), (34, (64.9, 44.4)), (40, (64.9, 44.4))],
)
def test_bearing_factors_are_the_published_table(phi_deg, factors):
    assert bearing_factors(phi_deg) == approx(factors)


@pytest.mark.parametrize(
    ("soil", "wet", "seismic", "factors"),
    [
        ({"il": -0.1}, False, {"intensity": 7}, (1, 0.95)),
        ({"il": 0.5}, True, {"intensity": 8}, (0.9, 0.8)),
        ({"il": 0.6}, False, {"intensity": 8}, (0, 0.8)),
        ({"il": 0.75}, False, {"intensity": 9}, (0, 0.6)),
        ({"il": 1}, False, {"intensity": 7}, (0, 0)),
        ({"soil": "fine-sand"}, False, {"intensity": 9}, (0.75, 0.75)),
        ({"soil": "fine-sand"}, True, {"intensity": 9}, (0, 0.7)),
        ({"soil": "fine-sand", "density": "dense"}, True, {"intensity": 8}, (0.8, 0.8)),
        ({"soil": "fine-sand", "density": "loose"}, False, {"intensity": 7}, (0, 0)),
        ({"il": 0.2}, False, {"intensity": 9, "recurrence": 1}, (0.85 * 0.85, 0.7 * 0.85)),
        ({"il": 0.2}, False, {"intensity": 9, "recurrence": 3}, (0.85 * 1.15, 0.7 * 1.15)),
    ],
)
def test_seismic_factors_are_the_published_table(soil, wet, seismic, factors):
    where = Stratum(0, 1, Layer(**layer(**soil)), wet), Seismic(**seismic)
    assert (gamma_eq1(*where), gamma_eq2(*where)) == approx(factors)


@pytest.mark.parametrize(
    ("installation", "push", "pull"),
    [("undisturbed", 1.1, 0.8), ("loosened", 0.8, 0.6), ("pilot-hole", 0.6, 0.6)],
)
def test_a_ground_screw_in_one_layer_by_hand(installation, push, pull):
    end_kn = 0.8 * (12.1 * 20 + 5.5 * 19 * 2) * AREA
    assert pushed(installation=installation).capacity_kn == approx(end_kn + U * push * 23 * 2)
    assert pulled(installation=installation).capacity_kn == approx(0.6 * U * pull * 23 * 2)
    bare = pushed(installation=installation, ignore_end_bearing=True)
    assert bare.capacity_kn == approx(U * push * 23 * 2)


def test_uplift_gains_at_four_metres():
    assert (pulled(3.99).gamma_c, pulled(4).gamma_c) == (0.6, 0.8)


@pytest.mark.parametrize(
    ("soil", "factor"),
    [
        ({"soil": "fine-sand", "density": "dense"}, 1.3),
        ({"void_ratio": 0.49}, 1.15),
        ({"void_ratio": 0.5}, 1),
        ({"soil": "clay", "void_ratio": 0.59}, 1.15),
    ],
)
def test_dense_soil_grips_harder(soil, factor):
    assert pushed(soil=borehole(layer(**soil))).side_kn == approx(factor * pushed().side_kn)


def test_a_tip_on_a_boundary_bears_on_the_lower_layer():
    assert (pushed(2.499, soil=BH1).bearing.phi_deg, pushed(2.5, soil=BH1).bearing.phi_deg) == (
        22,
        31,
    )


def test_a_tip_at_the_end_of_the_borehole_has_no_end_bearing():
    assert pushed(8, soil=BH1).end_kn == 0
    assert "borehole ends at the tip" in notes(8, soil=BH1)


def test_safety_factors_follow_source_and_pile_count():
    counts = (1, 5, 6, 10, 11, 20, 21)
    assert [gamma_k("uplift", n, tested=False) for n in counts] == [
        1.75,
        1.75,
        1.65,
        1.65,
        1.55,
        1.55,
        1.4,
    ]
    assert [gamma_k("uplift", n, tested=True) for n in counts] == [
        1.6,
        1.6,
        1.5,
        1.5,
        1.4,
        1.4,
        1.25,
    ]
    assert pushed(gamma_n=1.1).allowable_kn == approx(pushed().capacity_kn / 1.54)


def test_hd_by_hand_for_a_fixed_head_and_at_its_cap():
    keys = {"seismic": {"intensity": 8}, "head": "fixed", "moment_knm": 50}
    case = axial_case(3, horizontal_kn=5, **keys)
    alpha = alpha_per_m(case.pile, case.borehole)
    hd_m = 1.2 * 5 / (0.614 * (1.2 / alpha * 19 * math.tan(math.radians(16)) + 20))
    assert pushed(3, horizontal_kn=5, **keys).top_m == approx(hd_m)
    assert pushed(3, horizontal_kn=500, **keys).top_m == approx(3 / alpha)


def test_the_static_case_governs_where_rare_earthquakes_would_raise_capacity():
    hard = borehole(layer(il=-0.1))
    found = pulled(soil=hard, seismic={"intensity": 7, "recurrence": 3})
    assert not found.seismic
    assert found.capacity_kn == pulled(soil=hard).capacity_kn


@pytest.mark.parametrize(
    ("soil", "il"),
    [
        ({"void_ratio": 0.8}, (0.9 * 0.8 * 9.81 / 26.5 - 0.18) / 0.12),
        ({"void_ratio": 0.7, "soil": "sandy-loam"}, (0.7 * 9.81 / 26.5 - 0.18) / 0.12),
        ({"void_ratio": 0.55}, 0.4),
        ({"void_ratio": 1.2}, 1),
        ({"void_ratio": 0.55, "il": 0.6}, 0.6),
    ],
)
def test_soaking_sets_the_liquidity_index(soil, il):
    soaked = pushed(soil=borehole(layer(**SOAKABLE, **soil)), soaked=True)
    assert soaked.capacity_kn == approx(
        pushed(soil=borehole(layer(**soil | {"il": il}))).capacity_kn
    )


def test_a_helix_in_one_layer_by_hand():
    r_kpa, side_kn = 12.1 * 20 + 5.5 * 19 * 2, math.pi * 0.108 * 23 * 1.7
    assert pushed(pile=HELICAL).capacity_kn == approx(0.8 * (r_kpa * math.pi * 0.15**2 + side_kn))
    net_m2 = math.pi * (0.15**2 - 0.054**2)
    assert pulled(pile=HELICAL).capacity_kn == approx(0.7 * (r_kpa * net_m2 + side_kn))


def test_a_helix_presses_on_the_soil_below_it_or_above_it():
    soil = borehole(layer(2.1, phi_deg=18), layer(phi_deg=24, il=0.8))
    assert pushed(pile=HELICAL, soil=soil).bearing.phi_deg == approx(22)
    assert pulled(pile=HELICAL, soil=soil).bearing.phi_deg == approx(18)
    assert pushed(pile=HELICAL, soil=soil).gamma_c == 0.7


@pytest.mark.parametrize(
    ("soil", "factors"),
    [
        (borehole(layer(il=0.75)), (0.8, 0.7, 0.6)),
        (borehole(layer(il=0.76)), (0.7, 0.6, 0.4)),
        (borehole(layer(soil="fine-sand", moisture="slightly-moist")), (0.8, 0.7, 0.5)),
        (borehole(layer(soil="fine-sand")), (0.7, 0.6, 0.4)),
        (borehole(layer(soil="fine-sand"), water_table_m=0), (0.6, 0.5, 0.3)),
        (borehole(layer(soil="sandy-loam", il=1.2)), (0.6, 0.5, 0.3)),
    ],
)
def test_helical_gamma_c_is_the_published_table(soil, factors):
    keys = {"pile": HELICAL, "soil": soil}
    found = pushed(**keys), pulled(**keys), pulled(**keys, alternating=True)
    assert tuple(r.gamma_c for r in found) == factors


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"depth_m": 8.1, "soil": BH1}, "borehole ends"),
        ({"seismic": {"intensity": 10}}, "load tests"),
        ({"soaked": True}, "plastic_limit"),
        ({"pile": HELICAL, "depth_m": 1.49}, "5 helix"),
        ({"pile": HELICAL, "depth_m": 1.79, "soil": borehole(layer(soil="fine-sand"))}, "6 helix"),
        ({"pile": HELICAL, "depth_m": 10.1}, "10 m"),
        ({"pile": HELICAL | {"helix_diameter_mm": 1300}, "depth_m": 9}, "1.2 m"),
        ({"pile": HELICAL, "horizontal_kn": 1}, "horizontal"),
        ({"pile": HELICAL, "soil": borehole(layer(soil="peat"))}, "peat"),
        ({"pile": HELICAL, "depth_m": 7.8, "soil": BH1}, "borehole ends"),
    ],
)
def test_what_lies_outside_the_method_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        axial(axial_case(**keys))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"soil": borehole(layer(phi_deg=10))}, "under 13°"),
        ({"soil": borehole(layer(phi_deg=38))}, "over 34°"),
        ({"depth_m": 45}, "Below 40 m"),
        ({"depth_m": 1}, "Above 1 m"),
        ({"soil": borehole(layer(1.5, "fill"), layer())}, "Downdrag must be considered"),
        ({"soil": borehole(layer(il=0.6)), "seismic": {"intensity": 7}}, "no γeq"),
        ({"seismic": {"intensity": 7}}, "SP24 12.13"),
    ],
)
def test_no_table_is_left_silently(keys, words):
    assert words in notes(**keys)
    assert words not in notes()


def test_settling_soil_gives_no_support_except_in_an_earthquake():
    drag = {"code": "sp24-2021", "neutral_depth_m": 2}
    result = axial(axial_case(4, downdrag=drag, seismic={"intensity": 7}))
    static, _, seismic, _ = result.resistances
    assert static.side_kn == approx(U * 1.1 * 35 * 2)
    assert (seismic.top_m, result.downdrag_kn(seismic)) == (0, 0)
    assert result.downdrag_kn(static) > 0
    assert pushed(1.9, downdrag=drag).capacity_kn == 0


def test_a_predrilled_hole_lowers_or_removes_the_grip():
    narrow = pushed(4, predrill_depth_m=2, predrill_diameter_mm=60)
    assert narrow.capacity_kn == pushed(4, installation="pilot-hole").capacity_kn
    assert pushed(4, predrill_depth_m=2, predrill_diameter_mm=100).side_kn == approx(U * 0.6 * 70)
    assert pushed(4, predrill_depth_m=5).end_kn == 0


@given(st.floats(0.1, 0.8), st.floats(0.3, 10), st.floats(0.05, 0.95))
def test_splitting_a_layer_barely_moves_the_result(il, depth_m, share):
    whole = pulled(depth_m, soil=borehole(layer(il=il)))
    split = pulled(depth_m, soil=borehole(layer(depth_m * share, il=il), layer(il=il)))
    assert split.capacity_kn == approx(whole.capacity_kn, rel=0.06)


@given(boreholes(), st.floats(0.01, 11), st.sampled_from([7, 8, 9]), st.floats(0, 50))
def test_an_earthquake_never_adds_capacity(soil, depth_m, intensity, horizontal_kn):
    case = axial_case(depth_m, soil=soil, horizontal_kn=horizontal_kn)
    for way in ("compression", "uplift"):
        shaken = resistance(case, way, Seismic(intensity=intensity)).capacity_kn
        assert 0 <= shaken <= resistance(case, way, None).capacity_kn + 1e-9


@given(boreholes(), st.floats(0.01, 11), st.sampled_from([LONG, HELICAL]), st.booleans())
def test_any_soil_gives_finite_figures_or_a_refusal(soil, depth_m, pile, seismic):
    keys = {"seismic": {"intensity": 9}} if seismic else {}
    drag = {"code": "all", "neutral_depth_m": 1}
    try:
        sheet = axial_sheet(axial_case(depth_m, pile, soil, downdrag=drag, **keys))
    except InputError as refusal:
        assert "helical formula" in str(refusal)
    else:
        assert json.loads(json.dumps(sheet.results, allow_nan=False))["uplift_kn"] >= 0


def test_the_plot_survives_a_boundary_a_hair_below_the_ground():
    soil = borehole(water_table_m=1e-10)
    sheet = axial_sheet(axial_case(soil=soil, seismic={"intensity": 8}, horizontal_kn=1))
    assert all(min(series.y) >= 0.001 for series in sheet.plots[0].series)
