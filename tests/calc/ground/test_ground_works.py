import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.sideways import failed, results, said, sheet

NO_DENSITIES = {"dry_density_t_m3": None, "max_dry_density_t_m3": None}
NO_LEVELS = {"level_m": None, "design_level_m": None}


def test_tamping_checks_what_it_is_given():
    assert results("tamping")["passed"] is None
    assert results("tamping", base_dry_density_t_m3=1.6)["passed"] is True
    more = {"base_dry_density_t_m3": 1.59, "required_depth_m": 2.2, "max_dry_density_t_m3": 1.8}
    assert len(failed(sheet("tamping", target_dry_density_t_m3=1.64, **more))) == 4
    more = {"base_dry_density_t_m3": 1.6, "required_depth_m": 2.16, "max_dry_density_t_m3": 1.73}
    assert failed(sheet("tamping", **more)) == []


@pytest.mark.parametrize(
    ("ratios", "failures"),
    [
        ([0.92] * 10, []),
        ([0.95] * 9 + [0.90], []),
        ([0.95] * 9 + [0.899], ["Greatest shortfall"]),
        ([0.95] * 8 + [0.919], ["Readings that fall short"]),
        ([0.92] * 9 + [0.91], ["Mean compaction ratio"]),
    ],
)
def test_each_compaction_rule_at_its_edge(ratios, failures):
    assert failed(sheet("compaction", ratio=ratios, **NO_DENSITIES)) == failures
    densities = [round(1.8 * ratio, 4) for ratio in ratios]
    assert failed(sheet("compaction", dry_density_t_m3=densities)) == failures


@pytest.mark.parametrize(
    ("changes", "required"),
    [
        ({"pressure_kpa": 0}, 0.91),
        ({"pressure_kpa": 20}, 0.93),
        ({"pressure_kpa": 200}, 0.93),
        ({"pressure_kpa": 201}, 0.94),
        ({"pressure_kpa": 0, "under_membrane": True}, 0.92),
        ({"required_ratio": 0.9, "under_membrane": True}, 0.92),
        ({"required_ratio": 0.97, "embankment": True}, 0.97),
        ({"embankment": True}, 0.95),
    ],
)
def test_the_required_ratio(changes, required):
    given = {"required_ratio": None, "thickness_m": 1} | changes
    assert results("compaction", **given)["required_ratio"] == required


def test_a_raised_ratio_is_noted():
    assert "raised from 0.92 to 0.95" in said(sheet("compaction", embankment=True).notes)


def test_a_point_for_every_300_square_metres():
    assert results("compaction", area_m2=3000)["passed"] is True
    assert results("compaction", area_m2=3001)["passed"] is False


@given(st.lists(st.floats(0.89, 1), min_size=1, max_size=30), st.floats(0, 0.05))
def test_denser_fill_never_fails_where_looser_passed(ratios, more):
    looser = results("compaction", ratio=ratios, **NO_DENSITIES)
    denser = results("compaction", ratio=[r + more for r in ratios], **NO_DENSITIES)
    assert denser["passed"] or not looser["passed"]


@pytest.mark.parametrize(
    ("kind", "mm"), [("pit-bottom", 50), ("mound-surface", 10), ("mound-axis", 100)]
)
def test_levels_at_their_tolerance(kind, mm):
    def passed(readings):
        return results("levels", kind=kind, deviation_mm=readings, **NO_LEVELS)["passed"]

    assert passed([mm, -mm] * 5)
    assert not passed([0] * 9 + [-mm - 0.1])
    assert not passed([0] * 9 + [mm + 0.1])
    assert not passed([0] * 9)


def test_a_level_exactly_at_the_tolerance_is_within_it():
    found = results("levels")
    assert (found["max_deviation_mm"], found["readings_outside"], found["passed"]) == (50, 0, True)


def test_a_mound_has_a_design_level_for_each_point():
    design = [1 - 0.01 * i**2 for i in range(10)]
    found = results(
        "levels", kind="mound-surface", design_level_m=design, level_m=[*design[:9], 0.202]
    )
    assert (found["max_deviation_mm"], found["readings_outside"]) == (12, 1)


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("tamping", {"pressure_kpa": 14}, "pressure_kpa"),
        ("tamping", {"plastic_limit": 17}, "plastic_limit"),
        ("tamping", {"target_dry_density_t_m3": 1.5}, "cannot loosen"),
        ("compaction", {"dry_density_t_m3": []}, "Give the readings"),
        ("compaction", {"ratio": [0.95]}, "not both"),
        ("compaction", {"ratio": [95], **NO_DENSITIES}, "ratio"),
        ("compaction", {"max_dry_density_t_m3": None}, "max_dry_density_t_m3"),
        ("compaction", {"dry_density_t_m3": [1.6, 2.1]}, "over 1.1 times"),
        ("compaction", {"required_ratio": None}, "required_ratio"),
        (
            "compaction",
            {"required_ratio": None, "thickness_m": 1.1, "pressure_kpa": 0},
            "1 m thick",
        ),
        ("compaction", {"points": ["a"]}, "1 names for 10"),
        ("levels", NO_LEVELS, "Give the readings"),
        ("levels", {"design_level_m": None}, "design_level_m"),
        ("levels", {"design_level_m": [1, 2]}, "design_level_m"),
        ("levels", {"kind": "mound-axis"}, "in plan"),
    ],
)
def test_refusals(name, changes, cause):
    with pytest.raises(ValueError, match=cause):
        sheet(name, **changes)
