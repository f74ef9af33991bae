"""Every way to a wrong "accepted" through the loads."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pilelog.calc.vertical.axial import axial
from pilelog.judging.bearing import capacity_at, load_checks
from pilelog.judging.depth_checks import depth_checks
from support.piles import (
    BH1,
    HELICAL,
    K76,
    K114,
    axial_case,
    borehole,
    boreholes,
    layer,
    site_test,
    spec,
)

NO_KT = K114 | {"kt_per_m": None}
PUSH = {"compression_kn": 18}
DRAG = {"code": "sp24-2021", "neutral_depth_m": 1.2}
SWAY = {"amplitude_cm": 0.8, "period_s": 0.4, "il": 0.3}
SOIL_KN = 46.786  # K114 at 3.4 m in BH1


def check(pile, code="compression", depth_m=3.4, torque_nm=3000, **keys):
    return next(c for c in load_checks(pile, depth_m, torque_nm, **keys) if c.code == code)


def test_the_example_piles_pass():
    a1 = spec(K76, row={"depth_m": 2, "compression_kn": 8})
    b1 = spec(row={"depth_m": 3.4, "compression_kn": 18, "uplift_kn": 5, "horizontal_kn": 2})
    for pile, depth_m in ((a1, 2.0), (b1, 3.4)):
        checks = depth_checks(pile, depth_m) + load_checks(pile, depth_m, 3000)
        assert {c.result for c in checks} == {"pass"}
    assert [c.code for c in load_checks(b1, 3.4, 3000)] == ["compression", "uplift", "horizontal"]
    found = capacity_at(a1, 2.0, 2480)
    assert (found.compression_kn, found.uplift_kn) == approx((12.085, 4.2679), rel=1e-4)
    assert found.from_torque_kn is None
    assert (check(a1, depth_m=2).value, check(a1, depth_m=2).limit) == (8, approx(8.6318, 1e-4))


def test_a_pile_with_no_loads_has_no_load_checks():
    assert load_checks(spec(), 3.4, 3000) == []


def test_soil_and_torque_must_both_carry_the_load():
    pile = spec(row=PUSH)
    assert (check(pile, torque_nm=2590).result, check(pile, torque_nm=2589).result) == (
        "pass",
        "fail",
    )
    assert check(pile, depth_m=1.5, torque_nm=9000).result == "fail"
    assert check(pile, torque_nm=None).result == "unknown"
    assert check(pile, depth_m=1.5, torque_nm=None).result == "fail"
    assert capacity_at(pile, 3.4, 3000).from_torque_kn == approx(41.7)
    assert capacity_at(pile, 3.4, 3000).allowable_compression_kn == check(pile).limit


@pytest.mark.parametrize(
    ("pile", "depth_m", "cause"),
    [
        (spec(soil=None, row=PUSH), 3.4, "no borehole"),
        (spec(row=PUSH), 8.5, "ends at 8"),
        (spec(row=PUSH), None, "depth"),
        (spec(row=PUSH), math.nan, "depth"),
        (spec(row=PUSH, seismic={"intensity": 10}), 3.4, "load tests"),
        (spec(HELICAL, row=PUSH), 1.2, "helix diameters"),
        (spec(HELICAL, row=PUSH | {"horizontal_kn": 1}), 3.4, "horizontal"),
    ],
)
def test_what_cannot_be_calculated_is_unknown(pile, depth_m, cause):
    found, capacity = check(pile, depth_m=depth_m), capacity_at(pile, depth_m, 3000)
    assert (found.result, found.limit, capacity.compression_kn) == ("unknown", None, None)
    assert cause in str(found.reason)
    assert cause in str(capacity.method[0])


def test_a_pile_above_ground_carries_nothing():
    assert check(spec(row={"compression_kn": 0.1}), depth_m=0).result == "fail"


def test_an_earthquake_changes_the_verdict_and_agrees_with_calc():
    keys = {"seismic": {"intensity": 9}, "foundation": {"installation": "loosened"}}
    pile = spec(row=PUSH | {"horizontal_kn": 4, "moment_knm": 1}, **keys)
    assert (check(pile).result, check(pile).limit) == ("fail", approx(11.706, 1e-4))
    assert capacity_at(pile, 3.4, 3000).uplift_kn == approx(7.3751, 1e-4)
    assert "SP24 12.13" in str(capacity_at(pile, 3.4, 3000).method[-1])


def test_downdrag_adds_to_the_load_and_takes_away_support():
    pile = spec(NO_KT, row={"compression_kn": 25}, downdrag=DRAG)
    assert check(spec(NO_KT, row={"compression_kn": 25})).result == "pass"
    result = axial(axial_case(3.4, NO_KT, BH1, downdrag=DRAG))
    assert check(pile).result == "fail"
    assert check(pile).value == approx(25 + result.drag.downdrag_kn)
    assert check(pile).limit == approx(result.governing("compression").allowable_kn)
    assert check(pile).limit < SOIL_KN / 1.4
    assert capacity_at(pile, 3.4, None).downdrag_kn == result.drag.downdrag_kn


def test_downdrag_alone_is_a_load_and_may_differ_by_borehole():
    deep = DRAG | {"neutral_depth_by_borehole_m": {"BH": 2.5}}
    assert check(spec(NO_KT, downdrag=DRAG)).result == "pass"
    assert check(spec(NO_KT, downdrag=deep)).result == "fail"


def test_downdrag_is_not_combined_with_an_earthquake():
    pile = spec(NO_KT, row={"compression_kn": 5}, downdrag=DRAG, seismic={"intensity": 9})
    shaken = spec(NO_KT, row={"compression_kn": 5}, seismic={"intensity": 9})
    dragged = spec(NO_KT, row={"compression_kn": 5}, downdrag=DRAG)
    assert check(pile) in (check(shaken), check(dragged))


def test_torque_and_tests_lose_the_support_of_settling_soil():
    tests = [site_test(60), site_test(61)]
    drag_kn = capacity_at(spec(downdrag=DRAG), 3.4, None).downdrag_kn
    assert check(spec(downdrag=DRAG)).limit == approx((41.7 - drag_kn) / 2)
    assert check(spec(NO_KT, tests=tests, downdrag=DRAG)).limit == approx((60 - drag_kn) / 1.2)
    assert check(spec(NO_KT, None, tests=tests, downdrag=DRAG)).result == "unknown"


def test_a_site_that_calls_for_downdrag_must_have_considered_it():
    site = {"lowered_water_table": True}
    assert check(spec(row=PUSH, site=site)).result == "unknown"
    assert check(spec(row={"compression_kn": 99}, site=site)).result == "fail"
    assert check(spec(row=PUSH, site=site, downdrag=DRAG | {"neutral_depth_m": 0})).result == "pass"


def test_two_tests_replace_the_soil_figure_either_way():
    for ultimate_kn in (20, 60):
        pile = spec(NO_KT, row=PUSH, tests=[site_test(ultimate_kn), site_test(70)])
        assert check(pile).limit == approx(ultimate_kn / 1.2)
    assert check(spec(NO_KT, None, PUSH, [site_test(60), site_test(70)])).result == "pass"
    pulls = [site_test(20, "uplift"), site_test(30, "uplift")]
    assert check(spec(NO_KT, row={"uplift_kn": 5}, tests=pulls), "uplift").limit == approx(7.5)


@pytest.mark.parametrize(
    ("test", "row", "tables"),
    [
        ({"depth_m": 3.46}, {}, {}),
        ({"depth_m": None}, {}, {}),
        ({"depth_m": 2.0}, {}, {}),  # its tip stood in the loam, and this one's is in the sand
        # It had just entered the sand, and this one stops 2 cm short of it.
        ({"depth_m": 3.43}, {}, {"soil": borehole(layer(3.42), layer(soil="fine-sand"))}),
        ({"direction": "uplift"}, {}, {}),
        ({"borehole": "another"}, {}, {}),
        ({"tested_pile": K114 | {"diameter_mm": 140}}, {}, {}),  # the type was revised since
        ({}, {"predrill_depth_m": 1}, {}),
        ({}, {}, {"foundation": {"soaked": True}, "soil": borehole(layer(soil="fine-sand"))}),
    ],
)
def test_tests_on_a_better_or_different_pile_do_not_stand_for_this_one(test, row, tables):
    tests = [site_test(200, **test), site_test(210, **test)]
    untested = check(spec(NO_KT, row=PUSH | row, **tables))
    assert check(spec(NO_KT, row=PUSH | row, tests=tests, **tables)) == untested


def test_one_test_can_lower_capacity_but_not_raise_it():
    def limit_kn(*tests):
        return check(spec(NO_KT, row=PUSH, tests=tests)).limit

    assert limit_kn(site_test(200)) == approx(SOIL_KN / 1.4, 1e-4)
    assert limit_kn(site_test(12)) == approx(10)
    assert limit_kn(site_test(12, failed=False)) == approx(SOIL_KN / 1.4, 1e-4)
    assert limit_kn(site_test(60), site_test(70), site_test(12, depth_m=5)) == approx(10)


def test_lower_bounds_count_for_no_more_than_their_load_and_say_so():
    found = check(spec(NO_KT, row=PUSH, tests=[site_test(kn, failed=False) for kn in (48, 60)]))
    assert found.limit == approx(40)
    assert "not all taken to failure" in str(found.reason)


def proof(load_kn, last_mm=5):
    held = site_test(load_kn, failed=False, final_torque_nm=3000)
    return held.model_copy(update={"movement_mm": (0, 2, last_mm)})


@pytest.mark.parametrize("pile", [NO_KT, K114])
@pytest.mark.parametrize("others", [[], [site_test(30)], [site_test(50), site_test(60)]])
@pytest.mark.parametrize("loads_kn", [[18], [27, 27], [36, 48]])
def test_a_proof_load_that_was_held_lowers_nothing(pile, others, loads_kn):
    before = spec(pile, row=PUSH, tests=others)
    after = spec(pile, row=PUSH, tests=others + [proof(kn) for kn in loads_kn])
    assert check(after).limit >= check(before).limit
    assert capacity_at(after, 3.4, 3000).allowable_compression_kn == check(after).limit


def test_a_test_that_nearly_failed_is_no_proof_and_a_proof_hides_no_failure():
    def result(*tests, torque_nm=3000, load_kn=18):
        pile = spec(NO_KT, row={"compression_kn": load_kn}, tests=tests)
        return check(pile, torque_nm=torque_nm).result

    assert result(proof(18, 10), proof(19, 10)) == "pass"
    assert result(proof(18, 11), proof(19, 11)) == "fail"
    assert result(proof(90), proof(95), site_test(20)) == "fail"
    # Beyond the soil's figure, a pile must also have the torque of those that were proved.
    assert result(proof(90), proof(95), load_kn=40) == "pass"
    assert result(proof(90), proof(95), load_kn=40, torque_nm=2000) == "fail"


def test_frost_that_outweighs_the_compression_lowers_a_helix():
    def found(load_kn, **tables):
        return check(spec(HELICAL, row={"compression_kn": load_kn}, **tables), torque_nm=1e5)

    frost = {"site": {"frost_depth_m": 0.3}}  # lifts with π·d·0.3·0.8·90
    heave_kn = math.pi * HELICAL["diameter_mm"] / 1000 * 0.3 * 72
    steady, alternating = found(1), found(1, foundation={"alternating": True})
    assert alternating.limit < steady.limit
    assert found(heave_kn / 0.149, **frost).limit == steady.limit
    assert (light := found(heave_kn / 0.151, **frost)).limit == alternating.limit
    assert "Frost heave is over 15 %" in str(light.reason)


def test_the_sites_kt_gives_capacity_from_torque():
    tests = [site_test(60, final_torque_nm=3000), site_test(64, final_torque_nm=4000)]
    assert capacity_at(spec(tests=tests), 1.0, 2000).from_torque_kn == approx(32)
    assert capacity_at(spec(NO_KT, tests=tests[:1]), 1.0, 2000).kt_per_m == approx(20)
    assert capacity_at(spec(tests=tests[:1]), 1.0, 2000).kt_per_m == 13.9
    assert check(spec(NO_KT, row=PUSH, tests=tests), torque_nm=2000).result == "fail"


def test_a_pile_holds_no_more_pulled_than_its_tests_bore_pushed():
    def limit_kn(pile, *tests):
        return check(spec(pile, row={"uplift_kn": 5}, tests=tests), "uplift", torque_nm=1600).limit

    assert limit_kn(NO_KT, site_test(8)) == approx(0.6 * 8 / 1.6)
    assert limit_kn(NO_KT, site_test(8, depth_m=3)) == approx(0.6 * 8 / 1.6)
    assert limit_kn(NO_KT, site_test(8, depth_m=2)) == limit_kn(NO_KT)  # in the layer above
    assert limit_kn(NO_KT, site_test(8, failed=False)) == limit_kn(NO_KT)
    pushes = [site_test(kn, final_torque_nm=8000) for kn in (40, 44)]
    assert limit_kn(K114, *pushes) == limit_kn(NO_KT, *pushes) == approx(5 * 1.6 / 2)
    pulls = [site_test(kn, "uplift", final_torque_nm=4000) for kn in (32, 36)]
    assert limit_kn(K114, *pushes, *pulls) == approx(8 * 1.6 / 2)


def test_tests_are_reduced_in_an_earthquake_or_are_not_used():
    def found(ultimate_kn, **seismic):
        tests = [site_test(ultimate_kn), site_test(70)]
        return check(spec(NO_KT, row={"compression_kn": 5}, tests=tests, seismic=seismic))

    assert found(42.5, intensity=9, **SWAY).limit == approx(28.862 / 1.2, 1e-4)
    assert found(42.5, intensity=10, **SWAY).result == "pass"
    assert found(42.5, intensity=10).result == "unknown"
    assert found(60, intensity=9).source == "KZ §2.7-2.9"
    assert found(20, intensity=9).result == "unknown"


def test_a_horizontal_load_changes_the_verdict():
    def result(row, depth_m=3.4, extension_m=0, **keys):
        return check(spec(row=row, **keys), "horizontal", depth_m, extension_m=extension_m).result

    light = {"horizontal_kn": 2}
    assert (result(light), result({"horizontal_kn": 30})) == ("pass", "fail")
    assert result({"moment_knm": 20}) == "fail"
    assert result(light, foundation={"deflection_limit_mm": 2}) == "fail"
    assert result(light, extension_m=4) == "fail"
    assert result(light | {"uplift_kn": 420}) == "fail"
    assert result(light, soil=None) == result(light, 9) == result(light, None) == "unknown"
    assert result(light, seismic={"intensity": 10}) == "unknown"
    assert result(light | {"predrill_depth_m": 1, "predrill_diameter_mm": 150}) == "unknown"


@given(
    boreholes(),
    st.none() | st.floats(-1, 200),
    st.none() | st.floats(-100, 1e5),
    st.sampled_from([K114, HELICAL]),
    st.sampled_from([None, {"intensity": 9}, {"intensity": 10}]),
    st.sampled_from([0, 3, 1e300]),
)
def test_judging_never_raises_and_passes_only_within_a_known_limit(
    soil, depth_m, torque_nm, pile, seismic, load
):
    row = {"compression_kn": load, "uplift_kn": 1, "horizontal_kn": load}
    judged = spec(pile, soil | {"k_kn_m4": None}, row, seismic=seismic, downdrag=DRAG)
    capacity_at(judged, depth_m, torque_nm)
    for found in load_checks(judged, depth_m, torque_nm):
        assert found.result != "pass" or found.value <= found.limit + 1e-6
