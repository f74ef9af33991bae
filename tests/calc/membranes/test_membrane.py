import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pilelog.calc.membranes.footing import (
    Band,
    added_stress_kpa,
    bearing_factors,
    resistance,
    settlement,
)
from pilelog.calc.membranes.membrane import MembraneCase, membrane
from pilelog.calc.membranes.strips import Span
from support.sideways import LOAM, PEAT, SAND, failed, ground, keys, published, results, said, sheet


def firm(modulus_mpa):
    return LOAM | {"modulus_mpa": modulus_mpa}


def designed(**changes):
    given = MembraneCase(**keys("membrane", **changes))
    return given, membrane(given)


def test_the_published_bearing_factors():
    for row in published("footing_M"):
        phi, *table = map(float, row.values())
        assert bearing_factors(phi) == pytest.approx(table, abs=0.0101), phi


def test_the_published_stress_under_a_strip():
    for row in published("footing_alpha"):
        (alpha,) = added_stress_kpa([Band(0, 2, 1)], 0, np.array([float(row["xi_2z_over_b"])]))
        assert alpha == pytest.approx(float(row["strip"]), abs=0.0011), row


def under_rectangle(eta, z):
    """Boussinesq's point load, summed over a rectangle 2 wide and 2·eta long."""
    x, y = np.meshgrid(*((np.arange(300) + 0.5) / 300 * half for half in (1, eta)))
    return 4 * eta * np.mean(1.5 / math.pi * z**3 / (x * x + y * y + z * z) ** 2.5)


def test_the_strip_is_the_long_limit_of_the_published_shapes_and_bounds_them():
    for row in published("footing_alpha")[1:]:
        z, circle, *rectangles, _ = map(float, row.values())
        (strip,) = added_stress_kpa([Band(0, 2, 1)], 0, np.array([z]))
        summed = [under_rectangle(eta, z) for eta in (1, 1.4, 1.8, 2.4, 3.2, 5)]
        assert rectangles == pytest.approx(summed, abs=0.0016), row
        assert circle == pytest.approx(1 - (1 + z**-2) ** -1.5, abs=0.0016), row
        assert strip == pytest.approx(under_rectangle(30 * z, z), abs=1e-4)
        assert strip >= max(circle, *rectangles) - 0.0005


def test_bands_side_by_side_act_as_one_and_the_stress_adds_up_to_the_load():
    z = np.linspace(0, 9, 10)
    parts = [Band(-1, 2, 50), Band(0.25, 0.5, 50), Band(1.25, 1.5, 50)]
    assert added_stress_kpa(parts, 0.3, z) == pytest.approx(
        added_stress_kpa([Band(0, 4, 50)], 0.3, z)
    )
    x = np.linspace(-40, 40, 161)
    assert np.trapezoid([added_stress_kpa(parts, at, z)[2] for at in x], x) == pytest.approx(
        200, 1e-3
    )


def test_resistance_by_hand():
    found = resistance(ground((9, LOAM)), 1.5, 1.2, tested=True)
    assert found.kpa == pytest.approx(1.2 * (0.47 * 1.2 * 18.2 + 2.89 * 27.3 + 5.48 * 18), rel=2e-3)
    assert resistance(ground((9, LOAM)), 1.5, 1.2).kpa == pytest.approx(found.kpa / 1.1)


@pytest.mark.parametrize(
    ("soil", "length_to_height", "factors"),
    [
        (SAND | {"soil": "coarse-sand"}, 2.75, (1.4, 1.3)),
        (SAND, 1, (1.3, 1.3)),
        (SAND, None, (1.3, 1)),
        (SAND | {"soil": "silty-sand"}, 5, (1.25, 1)),
        (SAND | {"soil": "silty-sand", "moisture": "saturated"}, 1.5, (1.1, 1.2)),
        (SAND | {"density": "loose"}, 1, (1, 1)),
        (LOAM | {"il": 0.25}, 1, (1.25, 1.1)),
        (LOAM | {"il": 0.5}, 1, (1.2, 1.1)),
        (LOAM | {"il": 0.6}, 1, (1.1, 1)),
        (PEAT, 1, (1, 1)),
    ],
)
def test_the_working_condition_factors(soil, length_to_height, factors):
    found = resistance(ground((9, soil)), 1, 1, length_to_height=length_to_height)
    assert (found.gamma_c1, found.gamma_c2) == pytest.approx(factors)


@pytest.mark.parametrize(("modulus_mpa", "share"), [(7, 0.2), (7.1, 0.5)])
def test_settlement_against_the_closed_form(modulus_mpa, share):
    found = settlement(ground((30, firm(modulus_mpa))), 1, [Band(0, 2, 150)], 0)
    z = found.depth_m
    stress = 300 / math.pi * (math.atan(1 / z) + z / (1 + z * z))
    assert stress == pytest.approx(share * 18.2 * (1 + z), rel=1e-3)
    area = 300 / math.pi * (z * math.atan(1 / z) + math.log(1 + z * z))
    assert found.mm == pytest.approx(0.8 * area / modulus_mpa, rel=0.005)
    assert max(row.bottom_m - row.top_m for row in found.rows) <= 0.8


def test_the_compressible_depth_is_at_least_half_the_width():
    assert settlement(ground((30, firm(20))), 1, [Band(0, 8, 5)], 0).depth_m == pytest.approx(4)


def test_a_soft_layer_under_a_firm_one_counts():
    alone = settlement(ground((30, firm(20))), 1, [Band(0, 2, 150)], 0)
    over_soft = settlement(ground((6, firm(20)), (30, firm(3))), 1, [Band(0, 2, 150)], 0)
    assert alone.depth_m < 5 < over_soft.depth_m


def test_the_template_reaches_the_rise_and_the_pull_balances_half_a_span():
    span = Span(clear_m=3, rise_m=0.4, pressure_kpa=50)
    assert (span.drop_m(0), span.drop_m(0.75), span.drop_m(-1.5)) == pytest.approx((0, 0.1, 0.4))
    assert span.pull_kn_m * 0.4 == pytest.approx(50 * 1.5 * 0.75)
    assert span.tension_kn_m * math.sin(math.radians(span.slope_deg)) == pytest.approx(75)


@settings(max_examples=15)
@given(
    spans=st.integers(1, 5),
    spacing_m=st.floats(2.4, 5),
    edge_load_kn_m=st.floats(60, 130),
    membrane_stiffness_kn_m=st.floats(300, 1e5),
    anchor_height_m=st.floats(0, 0.4),
)
def test_everything_is_in_equilibrium(**changes):
    case, found = designed(edge_width_m=1.1, inner_width_m=0.8, **changes)
    bands, spans, edge = found.sharing.bands, found.sharing.spans, found.edge
    lifts = [0, *(span.lift_kn_m for span in spans), 0]
    for i, (strip, load) in enumerate(zip(bands[::2], case.loads_kn_m, strict=True)):
        assert strip.pressure_kpa * strip.width_m + lifts[i] + lifts[i + 1] == pytest.approx(load)
    pressures = [band.pressure_kpa for band in bands]
    assert min(pressures) > 0
    assert pressures == pytest.approx(pressures[::-1])
    assert found.sharing.rounds[-1].change < 0.1
    assert 1 < found.sharing.k_phi < 1.8

    # Each force on the edge strip as x, y, Fx, Fy, from its outer bottom corner.
    forces = [
        (0.55 + edge.offset_m, 0.4, 0, -case.edge_load_kn_m),
        (1.1, case.anchor_height_m, spans[0].pull_kn_m, spans[0].lift_kn_m),
        (0, case.depth_m / 3, edge.earth_kn_m, 0),
        (0.55, 0, -edge.friction_kn_m, bands[0].pressure_kpa * 1.1),
        (1.1, 0.2, -edge.tie_kn_m, 0),
    ]
    totals = np.sum([(fx, fy, x * fy - y * fx) for x, y, fx, fy in forces], axis=0)
    assert totals == pytest.approx([0, 0, 0], abs=1e-8)


def test_the_stretch_agrees_with_the_length_of_the_arc():
    case, found = designed(membrane_stiffness_kn_m=2e5, rise_m=0.24)
    bands, k, span = found.sharing.bands, found.sharing.k_kn_m3, found.sharing.spans[0]
    sunk = [band.pressure_kpa / modulus for band, modulus in zip(bands, k, strict=True)]
    rise = span.rise_m + 1.5 * ((sunk[0] + sunk[2]) / 2 - sunk[1])

    def arc(f):
        y = np.linspace(-0.5, 0.5, 999) * span.clear_m
        return np.trapezoid(np.hypot(1, 8 * f * y / span.clear_m**2), y)

    strain = arc(rise) / arc(span.rise_m) - 1
    assert strain * case.membrane_stiffness_kn_m == pytest.approx(span.pull_kn_m, rel=0.1)


def test_a_stiffer_membrane_unloads_the_strips():
    slack, taut = (
        results("membrane", membrane_stiffness_kn_m=j, edge_width_m=1, inner_width_m=0.8)
        for j in (10, 2e4)
    )
    assert slack["inner_pressure_kpa"] == pytest.approx(125 / 0.8 + 18, rel=0.01)
    assert taut["inner_pressure_kpa"] < 0.6 * slack["inner_pressure_kpa"]
    assert taut["settlement_mm"] < slack["settlement_mm"]


def test_the_example_is_sized_to_pass_and_is_called_preliminary():
    made = sheet("membrane")
    assert failed(made) == []
    assert "preliminary" in str(made.title)
    assert "verified software" in said(made.notes)
    sizes = {key: made.results[key] for key in ("edge_width_m", "inner_width_m")}
    for key, width_m in sizes.items():
        assert failed(sheet("membrane", **sizes | {key: width_m - 0.05}))


@pytest.mark.parametrize(
    ("changes", "failure"),
    [
        ({"membrane_strength_kn_m": 20}, "Membrane's design tension"),
        ({"settlement_limit_mm": 10}, "Settlement"),
        ({"differential_limit": 1e-5}, "Uneven settlement, Δs/L"),
        ({"rise_m": 0.2}, "Rise, at least L1/12"),
        ({"rise_m": 0.6}, "Rise, at most L1/5"),
        ({"edge_width_m": 1.5}, "Edge strips: width"),
        ({"inner_load_kn_m": 300}, "Inner strips: pressure, never over R"),
        ({"edge_load_kn_m": 40}, "Edge strips: pressure, at least 0.5·R"),
        (
            {"membrane_stiffness_kn_m": 1e5},
            "Inward push on an edge strip, against friction and ties",
        ),
    ],
)
def test_each_check_can_fail(changes, failure):
    assert failure in failed(sheet("membrane", **changes))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"storeys": 6}, "5 storeys"),
        ({"edge_load_kn_m": 400, "inner_load_kn_m": 500}, "150 kPa"),
        ({"inner_load_kn_m": None}, "inner_load_kn_m"),
        ({"edge_width_m": 3.5}, "no room"),
        ({"anchor_height_m": 0.5}, "strip_height_m"),
        ({"borehole": ground((30, LOAM))}, "modulus_mpa"),
        ({"borehole": ground((4, firm(5)))}, "deeper layers"),
        ({"edge_load_kn_m": 1, "membrane_stiffness_kn_m": 1e6}, "loads closer"),
    ],
)
def test_refusals(changes, cause):
    with pytest.raises(ValueError, match=cause):
        sheet("membrane", **changes)
