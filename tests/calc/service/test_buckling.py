import math

import pytest
from pytest import approx

from pilelog.calc.service.buckling import SOLID, phi
from pilelog.calc.sheets.sheet import Step
from support.piles import borehole, example, layer
from support.sideways import by_hand, items, results, said, sheet

POST = example("buckling")["pile"]
BAR = POST | {"shaft": "square", "diameter_mm": 38, "wall_mm": 19, "rated_torque_nm": 7000}
FIXITY_M = 2 / 2.380  # 2/α of the example


def test_the_formula_gives_the_codes_table():
    found = [phi(slenderness) for slenderness in range(1, 6)]
    assert found == approx([0.968, 0.877, 0.704, 0.475, 0.304], abs=0.0006)
    assert phi(0) == 1


def test_no_bar_carries_more_than_eulers_load_or_more_for_being_longer():
    slendernesses = [n / 10 for n in range(1, 300)]
    for found in ([phi(x) for x in slendernesses], [phi(x, SOLID) for x in slendernesses]):
        assert found == sorted(found, reverse=True)
        assert all(f < math.pi**2 / x**2 for f, x in zip(found, slendernesses, strict=True))


def test_a_fixed_or_braced_head_shortens_the_bar():
    free = results("buckling")["slenderness"]
    assert results("buckling", head="fixed")["slenderness"] == approx(free / 2)
    assert results("buckling", buckling_mu=0.7)["slenderness"] == approx(0.35 * free)


@pytest.mark.parametrize(
    ("keys", "below_m"),
    [
        ({}, FIXITY_M),
        ({"depth_m": 0.5}, 0.5),
        ({"predrill_depth_m": 1, "predrill_diameter_mm": 80}, 1 + FIXITY_M),
        ({"predrill_depth_m": 1, "predrill_diameter_mm": 50}, FIXITY_M),
        ({"borehole": borehole(layer(0.7, "peat"), layer(1.2, "silt"), layer())}, 1.2 + FIXITY_M),
        ({"borehole": borehole(layer(3, "peat"))}, 3),
        ({"borehole": borehole(layer(soil="fill"), k_kn_m4=None)}, 3),
    ],
)
def test_where_the_ground_fixes_the_shaft(keys, below_m):
    made = sheet("buckling", **keys)
    assert made.results["length_m"] == approx(1.5 + below_m, rel=1e-3)
    for step in (step for step in items(made, Step) if step.numbers):
        assert by_hand(step.numbers) == approx(step.value, rel=0.003), step


def test_k_is_that_of_the_soil_below_the_peat():
    def length_m(*layers):
        return results("buckling", borehole=borehole(*layers, k_kn_m4=None))["length_m"]

    assert length_m(layer(1.8, "peat"), layer()) == approx(length_m(layer()) + 1.8)


def test_the_load_is_checked_with_the_importance_factor():
    assert results("buckling", compression_load_kn=13)["passed"] is True
    assert results("buckling", compression_load_kn=13, gamma_n=1.1)["passed"] is False


def test_a_square_bar_has_its_own_section_and_the_lowest_curve():
    made = sheet("buckling", pile=BAR, free_length_m=0, head="fixed")
    found = made.results
    slenderness = found["length_m"] / (0.038 / math.sqrt(12)) * math.sqrt(245 / 1.05 / 206e3)
    assert found["capacity_kn"] == approx(phi(slenderness, SOLID) * 38**2 * 245 / 1050)
    assert found["phi"] < phi(slenderness)
    assert "solid bar" in said(made.notes)
    for step in (step for step in items(made, Step) if step.numbers):
        assert by_hand(step.numbers) == approx(step.value, rel=0.003), step
