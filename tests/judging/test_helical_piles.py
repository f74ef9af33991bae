"""Several helices, square shafts and the choice of a method, as a job judges them."""

import pytest

from pilelog.calc.helices.cone import ConeCase, cone
from pilelog.judging.bearing import capacity_at, load_checks
from pilelog.judging.depth_checks import depth_checks
from pilelog.judging.supports import Supports, required_torque_nm, weakest
from support.helices import CLAY, ONE, SQUARE, THREE, sand
from support.piles import K76, borehole, layer, spec


def ground(pile, direction="compression", depth_m=6):
    return weakest(Supports(pile, depth_m).from_ground(direction))


def chosen(method, pile=ONE, soil=None, row=None, foundation=None, **tables):
    foundation = {"helical_method": method} | (foundation or {})
    return spec(pile, soil or sand(), row, foundation=foundation, **tables)


def test_sp24_is_the_default_for_one_helix_and_helical_for_the_rest():
    assert ground(spec(ONE, CLAY)).source == "SP24 7.17"
    assert ground(spec(SQUARE, CLAY)).source == "HUBBELL"
    assert ground(spec(THREE, CLAY)).allowable_kn == pytest.approx(122.73 / 2, rel=1e-4)
    assert ground(chosen("helical", K76), depth_m=2) == ground(spec(K76, sand()), depth_m=2)
    refused = ground(chosen("sp24", THREE))
    assert refused.capacity_kn is None and "for one helix" in str(refused.basis)


@pytest.mark.parametrize(
    ("method", "rule", "factors"),
    [("uwa-22", "uwa-22", (2, 2)), ("sp24-cone", "sp24", (1.25, 1.6))],
)
def test_a_job_gives_what_the_cone_calculation_does(method, rule, factors):
    held = cone(ConeCase(rule=rule, pile=ONE, borehole=sand(), depth_m=6))
    for (way, alone), factor in zip(held.items(), factors, strict=True):
        assert ground(chosen(method), way).allowable_kn == pytest.approx(alone.capacity_kn / factor)


@pytest.mark.parametrize("method", ["helical", "uwa-22", "sp24-cone"])
@pytest.mark.parametrize(
    "worse",
    [
        {"seismic": {"intensity": 8}},
        {"foundation": {"alternating": True}},
        {"foundation": {"gamma_n": 1.2}},
        {"row": {"predrill_depth_m": 6.1}},
        {"row": {"batter_deg": 30}},
        {"downdrag": {"code": "all", "neutral_depth_m": 7}},
    ],
)
def test_what_weakens_a_pile_weakens_it_by_every_method(method, worse):
    assert ground(chosen(method, **worse)).allowable_kn < ground(chosen(method)).allowable_kn


def test_strength_measured_dry_says_nothing_of_soaked_clay():
    limits = {"plastic_limit": 0.2, "liquid_limit": 0.4, "particle_unit_weight_kn_m3": 27}
    clay, soaked = layer(12, "clay", su_kpa=95, **limits), {"soaked": True}
    assert ground(spec(THREE, borehole(clay), foundation=soaked)).capacity_kn is None
    assert ground(spec(THREE, borehole(clay, water_table_m=0), foundation=soaked)).capacity_kn


def test_the_highest_helix_must_pass_a_weak_layer():
    pile = spec(THREE, borehole(layer(4, "peat"), layer(su_kpa=95)))

    def result(depth_m):
        return next(c.result for c in depth_checks(pile, depth_m) if c.code == "weak_layers")

    assert (result(5.36), result(5.38)) == ("fail", "pass")


@pytest.mark.parametrize("keys", [ONE, THREE, SQUARE])
def test_the_required_torque_is_the_least_that_passes(keys):
    pile = spec(keys, CLAY, {"compression_kn": 25, "min_torque_nm": 1000})
    needed_nm = required_torque_nm(pile, 6)
    results = [load_checks(pile, 6, nm)[0].result for nm in (needed_nm - 1, needed_nm)]
    assert results == ["fail", "pass"]
    assert capacity_at(pile, 6, needed_nm).allowable_compression_kn == pytest.approx(25, abs=0.02)
    assert required_torque_nm(spec(keys, CLAY, {"min_torque_nm": 1000}), 6) == 1000


def test_a_square_shaft_under_a_horizontal_load_is_unknown():
    (check,) = load_checks(spec(SQUARE, CLAY, {"horizontal_kn": 1}), 7, 5000)
    assert check.result == "unknown" and "square shaft" in str(check.reason)
