import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.calc.helices.cone import ConeCase, cone
from pilelog.calc.helices.helical import HelicalCase, helical, nq_of
from pilelog.calc.helices.sounding import mean_kpa
from pilelog.calc.soils.borehole import Borehole
from support.helices import CLAY, ONE, SQUARE, THREE, sand
from support.piles import K76, borehole, layer

FT, KN_PER_LB = 0.3048, 0.00444822
KPA_PER_PSF = KN_PER_LB / FT**2
HELIX_M2 = math.pi / 4 * 0.3**2


def by_strength(pile=THREE, soil=CLAY, depth_m=6):
    return helical(HelicalCase(pile=pile, borehole=soil, depth_m=depth_m))


def by_cone(rule, pile=ONE, soil=None, depth_m=4):
    return cone(ConeCase(rule=rule, pile=pile, borehole=soil or sand(), depth_m=depth_m))


def test_hubbells_example_in_clay():
    pile = THREE | {"helix_areas_m2": [a * FT**2 for a in (0.34, 0.53, 0.77)]}
    soil = borehole(layer(12, "clay", su_kpa=2000 * KPA_PER_PSF))
    assert by_strength(pile, soil)["uplift"].plates_kn / KN_PER_LB == pytest.approx(29_520)


def test_hubbells_example_in_sand():
    """Its overburdens of 1,836, 1,736 and 1,612 psf are set by the depths and the spacings."""
    per_psf_m = KPA_PER_PSF / 10
    pile = THREE | {
        "helix_areas_m2": [a * FT**2 for a in (0.336, 0.531, 0.771)],
        "helix_spacings_mm": [100_000 * per_psf_m, 124_000 * per_psf_m],
    }
    soil = borehole(layer(12, "fine-sand", unit_weight_kn_m3=10, nq=15))
    found = by_strength(pile, soil, 1836 * per_psf_m)["compression"]
    assert found.plates_kn / KN_PER_LB == pytest.approx(41_725, rel=1e-4)
    assert round(nq_of(31)) == 15


def test_close_helices_fail_as_a_cylinder():
    found = by_strength(THREE | {"helix_spacings_mm": [200, 200]})["compression"]
    end_kn = 9 * 95 * math.pi / 4 * (0.203**2 - 0.073**2)
    assert found.capacity_kn == pytest.approx(end_kn + math.pi * 0.254 * 0.4 * 95)
    assert found.capacity_kn < found.plates_kn


def test_a_helix_just_above_soft_clay_is_pushed_into_it_but_pulled_from_the_stiff():
    soil = borehole(layer(4.1, "clay", su_kpa=100), layer(12, "clay", su_kpa=20))
    found = by_strength(ONE, soil, 4)
    assert found["uplift"].capacity_kn == pytest.approx(5 * found["compression"].capacity_kn)


def test_uwa_adds_each_helix_to_the_shaft_above_the_highest():
    two = ONE | {"helix_diameter_mm": None, "helices_mm": [300, 300]}
    shaft_kn = 5000 / 230 * math.pi * 0.108 * 3.1
    found = by_cone("uwa-22", two)
    assert found["uplift"].capacity_kn == pytest.approx(shaft_kn + 2 * 750 * HELIX_M2)
    assert found["compression"].capacity_kn == pytest.approx(shaft_kn + 2 * 1000 * HELIX_M2)


@pytest.mark.parametrize(
    ("soil", "bearing_kpa", "friction_kpa"),
    [
        (sand(), 0.32 * 5000, 0.55 * 60),
        (sand(3750), 0.385 * 3750, 0.55 * 60),
        (sand(30_000), 0.23 * 10_000, 0.55 * 60),
        (sand(water_table_m=1), 0.16 * 5000, 0.55 * 60),
        (sand(sleeve=[]), 0.32 * 5000, 0),
        (sand(sleeve=[(3, 60), (10, 60)]), 0.32 * 5000, 0.55 * 60 / 4),
        (borehole(layer(qc_kpa=800, fs_kpa=150), water_table_m=1), 0.5 * 800, 0.3 * 150),
    ],
)
def test_sp24s_table(soil, bearing_kpa, friction_kpa):
    expected_kn = bearing_kpa * HELIX_M2 + math.pi * 0.108 * 3.7 * friction_kpa
    assert by_cone("sp24", soil=soil)["compression"].capacity_kn == pytest.approx(expected_kn)


@pytest.mark.parametrize(
    ("find", "cause"),
    [
        (lambda: by_strength(depth_m=2.89), "takes a depth of 2.90 m"),
        (lambda: by_strength(K76), "for helical piles"),
        (lambda: by_strength(soil=borehole()), "needs su_kpa"),
        (lambda: by_strength(soil=borehole(layer(5, "peat"), layer(su_kpa=50))), "only helices in"),
        (lambda: by_strength(depth_m=11.9), "borehole ends"),
        (lambda: by_cone("uwa-22", depth_m=1.45), "5 of its diameters"),
        (lambda: by_cone("uwa-22", soil=borehole(layer(qc_kpa=2000))), "in sand"),
        (lambda: by_cone("uwa-22", THREE), "2 to 4 times"),
        (lambda: by_cone("uwa-22", ONE | {"pitch_mm": 50}), "pitch"),
        (lambda: by_cone("uwa-22", SQUARE), "square shaft"),
        (
            lambda: by_cone("uwa-22", THREE | {"diameter_mm": 89, "helix_spacings_mm": [400, 900]}),
            "apart",
        ),
        (lambda: by_cone("uwa-22", depth_m=9.9), "qc is needed from 9.90 to 10.20"),
        (lambda: by_cone("sp24", THREE), "for one helix"),
        (lambda: by_cone("sp24", depth_m=1.7), "6 of its diameters"),
        (lambda: by_cone("sp24", soil=CLAY), "qc is needed"),
    ],
)
def test_what_a_method_does_not_cover_is_refused_with_the_cause(find, cause):
    with pytest.raises(ValueError, match=cause):
        find()


@given(st.sets(st.integers(1, 99), max_size=20), st.floats(0, 9), st.floats(0.05, 1))
def test_the_mean_of_a_sounding_does_not_depend_on_where_it_was_read(places, top_m, length_m):
    readings = [(dm / 10, 1000 + 50 * dm) for dm in (0, *sorted(places), 100)]
    found = mean_kpa(Borehole(**sand(cone=readings)), "qc", top_m, top_m + length_m)
    assert found == pytest.approx((1000 + 500 * (top_m + length_m / 2), 1))
