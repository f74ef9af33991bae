import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pilelog.calc.steel.torsion import torque_limit_nm
from pilelog.judging.bearing import load_checks
from pilelog.judging.service.checks import InService, service_checks
from pilelog.judging.service.omissions import LACKS, not_checked, not_covered
from support.piles import HELICAL, K76, K114, borehole, boreholes, design, example, layer, spec

POST = example("buckling")["pile"]
LOOSE = {"soil": "fine-sand", "density": "loose"}
LOESS = {"collapsible": True, "il": 0, "void_ratio": 0.95, "particle_unit_weight_kn_m3": 26.5}
LOESS |= {"plastic_limit": 0.17, "liquid_limit": 0.27}


def check(pile, code, depth_m, extension_m=0):
    return next((c for c in service_checks(pile, depth_m, extension_m) if c.code == code), None)


def test_a_57_mm_post_that_carries_13_kn_fails_under_40():
    heavy, light = (check(spec(POST, row={"compression_kn": kn}), "buckling", 3) for kn in (40, 13))
    assert (heavy.result, heavy.limit, light.result) == ("fail", approx(13.298, rel=1e-3), "pass")


def test_buckling_counts_an_extension_corrosion_and_downdrag():
    row, drag = {"compression_kn": 13}, {"code": "sp24-2011", "neutral_depth_m": 1}
    assert check(spec(POST, row=row), "buckling", 3, 0.5).result == "fail"
    assert check(spec(POST, row=row, foundation={"corrosion_mm": 0.6}), "buckling", 3).limit < 11
    assert check(spec(POST, row=row, downdrag=drag), "buckling", 3).result == "fail"
    assert check(spec(POST, row={"uplift_kn": 40}), "buckling", 3) is None


@pytest.mark.parametrize("soil", [None, borehole(layer(soil="fill"), k_kn_m4=None)])
@pytest.mark.parametrize(("load_kn", "expected"), [(3, "pass"), (13, None), (40, "fail")])
def test_with_no_k_buckling_is_judged_only_where_k_cannot_matter(soil, load_kn, expected):
    pile = spec(POST, soil, row={"compression_kn": load_kn, "depth_m": 3})
    found = check(pile, "buckling", 3)
    assert (found and found.result, "buckling" in not_checked(pile)) == (expected, not expected)


@pytest.mark.parametrize(
    ("frost_m", "row", "expected"),
    [
        (0.8, {}, "fail"),
        (0.8, {"dead_kn": 8}, "fail"),
        (0.8, {"dead_kn": 9}, "pass"),
        (0.8, {"dead_kn": 9, "uplift_kn": 0.1}, "fail"),
        (0.8, {"dead_kn": 9, "batter_deg": 30}, "fail"),
        (0.3, {}, "pass"),
        (2.1, {"dead_kn": 500}, "fail"),
        (0, {}, None),
    ],
)
def test_frost_under_a_2_m_screw(frost_m, row, expected):
    found = check(spec(K76, row=row, site={"frost_depth_m": frost_m}), "frost_heave", 2)
    assert (found and found.result) == expected


def test_frost_in_a_job_is_that_of_calc():
    pile = spec(row={"dead_kn": 6}, site={"frost_depth_m": 1.8})
    found = check(pile, "frost_heave", 3.4)
    assert (found.value, found.limit) == approx((43.321 - 5.4, 17.706), rel=1e-4)
    assert [check(pile, "frost_heave", d).result for d in (None, 9)] == ["unknown", "unknown"]


def test_a_helix_well_below_2_m_of_frost_passes_where_a_bare_shaft_does_not():
    keys = {"row": {"compression_kn": 30}, "site": {"frost_depth_m": 2}}
    soil = borehole(layer(il=0.2, phi_deg=24, c_kpa=31))
    helical, bare = (spec(pile, soil, **keys) for pile in (HELICAL, K114))
    assert [check(p, "frost_heave", 3.4).result for p in (helical, bare)] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("life", "row", "expected"),
    [
        ({"design_life_years": 50}, {"compression_kn": 8}, "pass"),
        ({"design_life_years": 100}, {}, "pass"),
        ({"design_life_years": 50}, {"uplift_kn": 200}, "fail"),
        ({"corrosion_mm": 1.25}, {}, "fail"),  # the 2.5 mm thread
        ({"design_life_years": 50, "corrosion": "aggressive"}, {}, "fail"),
    ],
)
def test_corrosion(life, row, expected):
    pile = spec(K76, row=row, foundation=life)
    assert check(pile, "corrosion", 2).result == expected
    assert torque_limit_nm(pile.pile) == torque_limit_nm(spec(K76).pile)


def test_peat_at_the_top_rusts_the_wall_but_not_the_thread_below_it():
    pile = spec(K114, borehole(layer(1, "peat"), layer()), foundation={"design_life_years": 50})
    assert [check(pile, "corrosion", depth_m).result for depth_m in (1.1, 3.4)] == ["fail", "pass"]
    assert "1.75 mm" in str(check(pile, "corrosion", 3.4).reason)


def test_corrosion_thins_the_shaft_under_a_horizontal_load():
    def result(loss_mm):
        soil, row = borehole(layer(c_kpa=200)), {"horizontal_kn": 12}
        pile = spec(K114, soil, row, foundation={"corrosion_mm": loss_mm})
        return load_checks(pile, 3.4, None)[-1].result

    assert [result(mm) for mm in (0, 2, 4)] == ["pass", "fail", "unknown"]


@pytest.mark.parametrize(
    ("middle", "water_m", "depth_m", "expected"),
    [
        (LOOSE, 1, 3, "fail"),
        (LOOSE, 1, 1.5, "fail"),
        (LOOSE, 1, 4, "pass"),
        (LOOSE, 4, 3, "pass"),
        (LOOSE | {"moisture": "saturated"}, None, 3, "fail"),
        (LOOSE | {"liquefiable": False}, 1, 3, "pass"),
        (LOOSE | {"density": "medium"}, 1, 3, "pass"),
        (LOOSE | {"soil": "coarse-sand"}, 1, 3, "pass"),
        ({"soil": "sandy-loam", "liquefiable": True}, 1, 3, "fail"),
        (LOOSE, 1, None, "unknown"),
    ],
)
def test_liquefaction_at_intensity_9(middle, water_m, depth_m, expected):
    soil = borehole(layer(2), layer(4, **middle), layer(), water_table_m=water_m)
    assert check(spec(K114, soil, seismic={"intensity": 9}), "liquefaction", depth_m).result == (
        expected
    )
    assert check(spec(K114, soil), "liquefaction", depth_m) is None


def test_loess_at_five_times_its_soaked_uplift_is_not_accepted_unless_the_design_says_it_is_dry():
    def results(**foundation):
        soil = borehole(layer(3.3, **LOESS), layer(), water_table_m=3.3)
        pile = spec(K114, soil, {"uplift_kn": 10}, foundation=foundation)
        [uplift] = load_checks(pile, 3.4, 3000)
        return check(pile, "soaking", 3.4).result, uplift.result, round(10 / uplift.limit)

    assert results() == ("unknown", "pass", 1)
    assert results(soaked=False) == ("pass", "pass", 1)
    assert results(soaked=True)[:2] == ("pass", "fail")
    assert results(soaked=True)[2] >= 5


def test_swelling_soil_asks_about_soaking_and_its_heave_is_not_covered():
    soil = borehole(layer(swelling=True))
    assert check(spec(K114, soil), "soaking", 3).result == "unknown"
    assert check(spec(), "soaking", 3) is None
    usual = ["settlement", "permafrost", "the cap", "the structure above"]
    assert list(map(str, not_covered(design()))) == usual
    assert "swelling" in str(not_covered(design(K114, soil))[-1])


FULL = {"site": {"frost_depth_m": 0}, "foundation": {"design_life_years": 50}}
PLACE = {"x_m": 0, "y_m": 0, "compression_kn": 1}
QUAKE = {"seismic": {"intensity": 8}}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"row": PLACE}, ["frost_heave", "corrosion"]),
        (FULL | {"row": PLACE}, []),
        (FULL, ["compression", "spacing"]),
        (FULL | QUAKE | {"row": PLACE}, ["horizontal"]),
        (FULL | QUAKE | {"row": PLACE | {"horizontal_kn": 1}}, []),
        (
            FULL | QUAKE | {"row": PLACE, "soil": None, "site": {"frost_depth_m": 1}},
            ["liquefaction", "horizontal", "frost_heave", "corrosion"],
        ),
    ],
)
def test_what_lacks_its_data_is_named_and_refers_nothing(keys, expected):
    pile = spec(**keys)
    assert not_checked(pile) == expected
    assert set(expected) <= set(LACKS)
    assert {c.result for c in service_checks(pile, 3.4)} <= {"pass"}


@settings(max_examples=60)
@given(
    boreholes(),
    st.sampled_from([K76, POST, HELICAL | {"helix_diameter_mm": None, "helices_mm": [200, 300]}]),
    st.none() | st.floats(-1, 15),
    st.floats(0, 100),
    st.floats(0, 4),
)
def test_any_pile_is_judged_and_the_quick_answer_agrees(soil, kind, depth_m, load_kn, loss_mm):
    row, foundation = {"compression_kn": load_kn}, {"corrosion_mm": loss_mm}
    pile = spec(kind, soil, row, foundation=foundation, site={"frost_depth_m": 1.5}, **QUAKE)
    service = InService(pile, depth_m)
    for found in service_checks(pile, depth_m):
        assert service.passes(found.code, pile.row) == (found.result == "pass")
        assert "—" not in str(found.reason)
