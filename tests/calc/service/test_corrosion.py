import pytest
from pytest import approx

from pilelog.calc.piles.pile import Pile
from pilelog.calc.service.corrosion import Life, aged, blade_left_mm
from pilelog.calc.soils.borehole import Borehole
from pilelog.i18n import InputError
from support.piles import K76, borehole, example, layer
from support.sideways import SPLICE, results


@pytest.mark.parametrize(
    ("keys", "top", "loss_mm"),
    [
        ({}, layer(1), None),
        ({"corrosion": "aggressive"}, layer(1), None),
        ({"design_life_years": 50}, layer(1), 0.6),
        ({"design_life_years": 50}, layer(1, "fill"), 1.2),
        ({"design_life_years": 50}, layer(1, "silt"), 1.75),
        ({"design_life_years": 50}, layer(1, organic=True), 1.75),
        ({"design_life_years": 50}, None, None),
        ({"design_life_years": 50, "corrosion": "natural"}, layer(1, "peat"), 0.6),
        ({"design_life_years": 60, "corrosion": "contaminated"}, None, 1.8),
        ({"design_life_years": 100, "corrosion": "aggressive"}, None, 5.75),
        ({"design_life_years": 1, "corrosion": "aggressive"}, None, 0.1),
        ({"design_life_years": 50, "corrosion_mm": 0}, layer(1), 0),
    ],
)
def test_the_loss(keys, top, loss_mm):
    soil = Borehole(**borehole(top, layer(5), layer(soil="peat"))) if top else None
    assert Life(**keys).loss_mm(soil, 3) == approx(loss_mm)


def test_a_life_beyond_the_table_is_refused():
    with pytest.raises(ValueError, match="design_life_years"):
        Life(design_life_years=120)


def test_the_wall_rusts_from_outside_and_a_thread_from_both_faces():
    pile = Pile(**K76)
    assert (aged(pile, 1).tube.outer_m, aged(pile, 1).tube.bore_m) == approx((0.074, 0.070))
    assert blade_left_mm(pile, 1) == approx(0.5)
    for loss_mm in (2.4, 3, 40):
        with pytest.raises(InputError, match="too little of the wall"):
            aged(pile, loss_mm)


def test_a_splice_rusts_too():
    splice = aged(Pile(**K76 | {"diameter_mm": 159, "wall_mm": 5}, splice=SPLICE), 0.7).splice
    assert (splice.segment_thickness_mm, splice.weld_leg_mm) == approx((4.3, 3))


@pytest.mark.parametrize(
    ("name", "keys", "result"),
    [
        ("buckling", {}, "capacity_kn"),
        ("lateral", {}, "steel_stress_mpa"),
        ("lateral-plastic-sand", {"moment_capacity_knm": None}, "capacity_kn"),
    ],
)
def test_an_old_pile_is_calculated_as_a_thinner_new_one(name, keys, result):
    pile = example(name)["pile"]
    thin = pile | {"diameter_mm": pile["diameter_mm"] - 2, "wall_mm": pile["wall_mm"] - 1}
    old = results(name, corrosion_mm=1, **keys)[result]
    assert old == approx(results(name, pile=thin, **keys)[result])
    assert old != approx(results(name, **keys)[result], rel=0.05)
