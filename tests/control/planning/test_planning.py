import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.control.planning.plans import Targets, never_passes, plan_warnings, plans, targets
from pilelog.job.design import PileSpec, ScheduledPile
from pilelog.judging.bearing import load_checks
from pilelog.judging.depth_checks import depth_checks
from pilelog.judging.service.checks import service_checks
from support.piles import HELICAL, K76, K114, borehole, boreholes, design, layer, site_test, spec


def passes(pile, depth_m, torque_nm):
    checks = depth_checks(pile, depth_m) + load_checks(pile, depth_m, torque_nm)
    checks += service_checks(pile, depth_m)
    return all(check.result == "pass" for check in checks)


def rows(*each):
    return [ScheduledPile(pile=f"P{n}", type="t", borehole="BH", **k) for n, k in enumerate(each)]


def warnings(job, schedule, tests=()):
    """Less those on the data that these small designs leave out."""
    found = map(str, plan_warnings(job, schedule, tests))
    return [text for text in found if "is not checked" not in text and "is not given" not in text]


@pytest.mark.parametrize(
    ("pile", "expected"),
    [
        (spec(), (None, None)),
        (spec(K76, row={"depth_m": 2, "min_torque_nm": 1500}), (2, 1500)),
        (spec(K76, row={"depth_m": 1.5, "compression_kn": 8}), (1.91, None)),
        (spec(row={"depth_m": 3.4, "compression_kn": 18, "min_torque_nm": 1500}), (3.4, 2590)),
        (spec(row={"uplift_kn": 1}), (3, 144)),
        (spec(soil=None, row={"horizontal_kn": 1}), (3, None)),
        (spec(row={"depth_m": 3.4}, seismic={"intensity": 7}), (3.45, None)),
        (spec(K76, row={"depth_m": 2, "uplift_kn": 2}), (2, None)),
    ],
)
def test_targets(pile, expected):
    assert targets(pile) == Targets(*expected)


def test_the_least_depth_is_found_above_a_softer_layer():
    soil = borehole(layer(2, "fine-sand", phi_deg=34), layer(il=0.9, phi_deg=10))
    pile = spec(K114, soil, {"compression_kn": 22})
    (plan,) = plans(pile.design, [pile.row])
    assert plan.least_depth_m < 2
    assert passes(pile, plan.least_depth_m, 5000)
    assert not passes(pile, plan.least_depth_m - 0.01, 5000)
    assert not passes(pile, 3.5, 5000)


@pytest.mark.parametrize(
    ("pile", "cause"),
    [
        (spec(K76, row={"uplift_kn": 2}), "must reach 3.00 m, but the pile is 2.10 m"),
        (spec(K76, row={"compression_kn": 50}), "more than the 9.3 kN"),
        (spec(row={"horizontal_kn": 50}), "horizontal load is too great"),
        (spec(K76, row={"min_torque_nm": 5000}), "limit of 4716"),
        (spec(K114 | {"kt_per_m": 1}, row={"compression_kn": 18}), "final torque needed"),
        (spec(soil=borehole(layer(4, "peat"), layer())), "must reach 4.00 m"),
        (spec(soil=None, row={"compression_kn": 1}), "no borehole"),
        (spec(site={"undermined": True}), "undermined"),
        (spec(row={"compression_kn": 1}, seismic={"intensity": 10}), "load tests"),
        (
            spec(
                soil=borehole(layer(2, "fine-sand", phi_deg=34), layer(il=0.9, phi_deg=10)),
                row={"compression_kn": 22, "uplift_kn": 1},
            ),
            "No one depth",
        ),
    ],
)
def test_a_pile_that_can_never_pass_is_named_with_its_cause(pile, cause):
    (found,) = never_passes(pile)
    assert cause in str(found)


def test_a_waiver_or_an_extension_makes_a_short_screw_possible():
    assert not never_passes(spec(K76, row={"uplift_kn": 2}, waivers={"anchor_depth": "tests"}))
    assert not never_passes(spec(K76, row={"uplift_kn": 2, "depth_m": 3.2}))
    (found,) = warnings(design(K76), rows({"uplift_kn": 2, "depth_m": 3.2}))
    assert "record the extension" in found


def test_like_piles_are_named_together():
    schedule = rows(*({"depth_m": 2, "compression_kn": n / 100} for n in range(2000)))
    never, deeper = warnings(design(K76), schedule)
    hopeless = [row.pile for row in schedule if row.compression_kn > 9.3]
    assert never.startswith("P9") and "can never pass" in never
    assert int(never.split(" and ")[1].split()[0]) + 12 == pytest.approx(len(hopeless), abs=5)
    assert deeper.startswith("P864, P865") and "more than the design depth" in deeper


@pytest.mark.parametrize(
    ("job", "tests", "words"),
    [
        (design(site={"fill_m": 2}), (), "Downdrag must be considered: fill"),
        (design(seismic={"intensity": 7}), (), "SP24 12.13"),
        (design(seismic={"intensity": 10}), (), "too few load tests: 0"),
        (design(), [site_test(50)], "too few load tests: 1"),
        (design(), [site_test(50), site_test(50, "uplift")], "one uplift test"),
        (design(K114 | {"yield_mpa": 532}), (), "tensile"),
        (design(HELICAL), (), "alternating"),
    ],
)
def test_the_designer_is_warned(job, tests, words):
    schedule = rows({"compression_kn": 2, "uplift_kn": 1})
    assert any(words in warning for warning in warnings(job, schedule, tests))
    assert warnings(design(), schedule) == []


def test_the_warnings_are_the_same_from_the_plans_as_from_sifting():
    job = design(K76)
    schedule = rows(*({"depth_m": 2, "compression_kn": n / 5} for n in range(100)))
    from_plans = plan_warnings(job, schedule, (), list(plans(job, schedule)))
    assert sorted(map(str, from_plans)) == sorted(map(str, plan_warnings(job, schedule)))


@given(boreholes(), st.floats(0, 40), st.floats(0, 10), st.sampled_from([None, {"intensity": 8}]))
def test_a_pile_that_reaches_its_targets_passes(soil, compression_kn, uplift_kn, seismic):
    row = {"compression_kn": compression_kn, "uplift_kn": uplift_kn, "depth_m": 1}
    pile = spec(K114 | {"length_m": 6}, soil, row, seismic=seismic)
    aims = targets(pile)
    assert passes(pile, aims.depth_m, aims.torque_nm) == (not never_passes(pile))


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 12)), min_size=1, max_size=8))
def test_sifting_names_just_the_piles_that_fail_one_by_one(loads):
    job = design()
    schedule = rows(*({"compression_kn": c, "uplift_kn": u, "depth_m": 3.4} for c, u in loads))
    lines = [line.split(" can never")[0] for line in warnings(job, schedule) if "never" in line]
    named = {name for line in lines for name in line.split(", ")}
    assert named == {row.pile for row in schedule if never_passes(PileSpec(row, job))}


@pytest.mark.parametrize("row", [{"depth_m": 9}, {"compression_kn": 140}])
def test_a_pile_that_must_go_below_its_borehole_is_named(row):
    pile = K114 | {"length_m": 10, "kt_per_m": None}
    assert never_passes(spec(pile, row=row, tests=[site_test(kn, depth_m=9) for kn in (200, 210)]))
    assert not never_passes(spec(pile, row={"depth_m": 7}))


def test_a_proof_test_asks_no_more_of_the_piles_to_come():
    held = [site_test(kn, failed=False, final_torque_nm=3000) for kn in (27, 28)]
    row = {"depth_m": 3.4, "compression_kn": 18}
    assert targets(spec(row=row, tests=held)) == targets(spec(row=row)) == Targets(3.4, 2590)


def test_helices_on_both_sides_of_frosts_share_are_planned_as_they_are_judged():
    job = design(HELICAL | {"kt_per_m": 200}, site={"frost_depth_m": 0.3})
    schedule = rows(*({"depth_m": 1.8, "compression_kn": kn} for kn in range(5, 70, 3)))
    planned = list(plans(job, schedule))
    assert [p.outlook for p in planned] == [next(plans(job, [row])).outlook for row in schedule]
    for p in planned:
        assert p.never_passes or passes(p.spec, p.outlook.depth_m, p.outlook.torque_nm)
    said = plan_warnings(job, schedule)
    assert said == plan_warnings(job, schedule, planned=planned)
    assert sum("Frost heave is over 15 %" in str(text) for text in said) == 1
