"""Where a code is easily misread, and the soils that its tables do not name."""

import pytest
from pytest import approx

from pilelog.calc.vertical.axial import axial, resistance
from pilelog.i18n import InputError
from support.piles import HELICAL, axial_case, borehole, layer
from support.sideways import said, sheet

WETTABLE = {"plastic_limit": 0.17, "liquid_limit": 0.3, "particle_unit_weight_kn_m3": 26.5}


def found(*layers, direction="compression", **keys):
    case = axial_case(soil=borehole(*layers), **{"depth_m": 3} | keys)
    return resistance(case, direction, case.seismic)


@pytest.mark.parametrize(("intensity", "loss_deg"), [(7, 2), (8, 4), (9, 7)])
@pytest.mark.parametrize("direction", ["compression", "uplift"])
def test_a_helix_in_an_earthquake_takes_the_reduced_angle(intensity, loss_deg, direction):
    sand, quake = {"soil": "fine-sand", "c_kpa": 1}, {"intensity": intensity}
    shaken = found(layer(phi_deg=33, **sand), direction=direction, pile=HELICAL, seismic=quake)
    weaker = found(layer(phi_deg=33 - loss_deg, **sand), direction=direction, pile=HELICAL)
    assert shaken.bearing.r_kpa == approx(weaker.bearing.r_kpa)
    assert found(layer(phi_deg=33, **sand), seismic=quake).bearing.phi_deg == 33  # a ground screw


def test_a_head_fixed_above_the_ground_loosens_the_soil_as_a_free_one_does():
    def hd_m(head, free_length_m):
        keys = {"head": head, "free_length_m": free_length_m, "horizontal_kn": 3}
        return found(seismic={"intensity": 8}, **keys).loosened.hd_m

    assert hd_m("fixed", 0.5) == hd_m("free", 0.5)
    assert hd_m("fixed", 0) < 0.8 * hd_m("free", 0)


def test_soaked_strengths_bear_the_pile_and_natural_ones_drag_it():
    soil = borehole(layer(soaked_phi_deg=15, soaked_c_kpa=6, **WETTABLE))
    drag = {"code": "sp24-2021", "neutral_depth_m": 1.5}
    dry, wet = (axial(axial_case(3, soil=soil, downdrag=drag, soaked=s)) for s in (False, True))
    assert wet.drag.downdrag_kn == dry.drag.downdrag_kn
    bearings = [result.resistances[0].bearing for result in (dry, wet)]
    assert [(b.phi_deg, b.c_kpa) for b in bearings] == [(20, 20), (15, 6)]


def test_gravel_reads_as_coarse_sand_and_silt_as_peat():
    for new, old in (("gravel", "coarse-sand"), ("silt", "peat")):
        assert found(layer(soil=new)).capacity_kn == found(layer(soil=old)).capacity_kn


def test_capacity_in_rock_needs_tests():
    ground = layer(3), {"bottom_m": 9, "soil": "rock", "unit_weight_kn_m3": 25}
    assert found(*ground).capacity_kn == found(*ground, ignore_end_bearing=True).capacity_kn > 0
    for keys in ({"depth_m": 3.1}, {"pile": HELICAL}):
        with pytest.raises(InputError, match=r"Rock begins at 3 m.*load tests"):
            found(*ground, **keys)


def test_soil_marked_liquefiable_gives_nothing_in_an_earthquake():
    sand = layer(soil="silty-sand", liquefiable=True)
    assert found(sand).capacity_kn > found(sand, seismic={"intensity": 7}).capacity_kn == 0
    assert "may liquefy" in said(sheet("axial-seismic", borehole=borehole(sand)).notes)
