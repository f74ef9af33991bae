import math

import pytest

from pilelog.calc.methods import solve
from pilelog.calc.piles.pile import Pile
from pilelog.calc.steel.torsion import steel_notes, torque_limit_nm
from pilelog.calc.vertical.final_torque import pile_kt_per_m
from support.helices import SQUARE, THREE
from support.piles import HELICAL, K76


def test_each_helix_stands_three_diameters_above_the_one_below():
    pile = Pile(**THREE)
    assert [h.height_m for h in pile.helices] == pytest.approx([0, 0.609, 1.371])
    assert (pile.top_helix_m, pile.blade_diameter_m, pile.mean_helix_mm) == (1.371, 0.305, 254)
    assert Pile(**THREE, helix_spacings_mm=[900, 1100]).top_helix_m == 2


def test_one_helix_is_the_same_pile_by_either_key():
    listed = Pile(**HELICAL | {"helix_diameter_mm": None, "helices_mm": [300]})
    assert listed.shape == Pile(**HELICAL).shape
    assert Pile(**THREE).shape != Pile(**THREE | {"helices_mm": [254, 254, 305]}).shape


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (THREE | {"helix_diameter_mm": 300}, "not both"),
        (THREE | {"helices_mm": [70, 300]}, "wider than the shaft"),
        (THREE | {"helices_mm": []}, "needs a helix_diameter_mm"),
        (THREE | {"helix_spacings_mm": [900]}, "one distance for each"),
        (THREE | {"helix_areas_m2": [0.03]}, "one area for each"),
        (THREE | {"helix_areas_m2": [0.34, 0.53, 0.77]}, "more than the whole circle"),
        (THREE | {"length_m": 1.3}, "take up 1.37 m"),
        (K76 | {"helices_mm": [200]}, "has no helix"),
        (K76 | {"shaft": "square"}, "Only a helical pile"),
        (SQUARE | {"rated_torque_nm": None}, "needs its maker's rated_torque_nm"),
    ],
)
def test_a_pile_that_cannot_be_made_is_refused(keys, cause):
    with pytest.raises(ValueError, match=cause):
        Pile(**keys)


def test_a_square_shaft_is_a_solid_bar_held_to_its_rating():
    pile = Pile(**SQUARE)
    assert (pile.tube.area_m2, pile.perimeter_m) == pytest.approx((0.038**2, 0.152))
    assert pile.tube.inertia_m4 == pytest.approx(0.038**4 / 12)
    assert pile.helices[0].area_m2 == pytest.approx(math.pi / 4 * 0.203**2 - 0.038**2)
    assert (torque_limit_nm(pile, 20), torque_limit_nm(pile, 700)) == (7500, 0)
    assert torque_limit_nm(Pile(**SQUARE, coupling_torque_nm=7000)) == 7000
    results = solve({"method": "torsion", "pile": SQUARE}).results
    assert results["yield_torque_nm"] == pytest.approx(0.208 * 38**3 * 0.483 / math.sqrt(3))
    assert (results["governed_by"], steel_notes(pile)) == ("rated", ())
    assert "23.6 times" in str(steel_notes(Pile(**SQUARE | {"rated_torque_nm": 75_000}))[0])


def test_rust_takes_steel_from_each_face():
    assert Pile(**SQUARE).corroded(1, 1).tube.area_m2 == pytest.approx(0.036**2)
    tube = Pile(**THREE).corroded(1).tube
    assert (tube.outer_m, tube.bore_m) == pytest.approx((0.071, 0.062))
    assert Pile(**THREE).corroded(3, 3) is None


def test_every_helical_shaft_from_50_to_250_mm_has_a_kt():
    def kt(mm):
        return pile_kt_per_m(Pile(**HELICAL | {"diameter_mm": mm}))

    assert all(8.9 < kt(mm) < 39.2 for mm in range(50, 251))
    assert (kt(49), kt(251), pile_kt_per_m(Pile(**SQUARE))) == (None, None, 33)
