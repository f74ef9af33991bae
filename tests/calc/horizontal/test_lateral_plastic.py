import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.calc.horizontal.hinge import group_factor, influence
from pilelog.calc.methods import solve
from pilelog.calc.tables import rows
from pilelog.intake.load import read_case
from pilelog.intake.soils.cones import read_cone
from support import EXAMPLES, shared_data
from support.sideways import LOAM, SAND, case, failed, results, said, sheet

CLAY, DRY = "lateral-plastic-clay", "lateral-plastic-sand"
D = 0.114


def undrained(**soil):
    """At φ = 0, cu = kc·c."""
    return {"cohesive": True, "phi_deg": 0, "c_kpa": 20} | soil


def from_borehole(*layers, **more):
    return sheet(CLAY, soil=None, borehole={"layers": layers, **more})


@pytest.mark.parametrize("head", ["free", "fixed"])
def test_the_published_betas(head):
    for row in rows("lateral_beta_c"):
        moment = float(row["m_c"]) * 24 * D**3
        found = results(CLAY, soil=undrained(), head=head, moment_capacity_knm=moment)
        assert found["capacity_kn"] == pytest.approx(24 * D**2 * float(row[f"{head}_head"]))
    sand = {"cohesive": False, "phi_deg": 30, "unit_weight_kn_m3": 18}  # kp = 3
    for row in rows("lateral_beta_n"):
        moment = float(row["m_n"]) * 162 * D**4
        found = results(DRY, soil=sand, head=head, moment_capacity_knm=moment)
        assert found["capacity_kn"] == pytest.approx(162 * D**3 * float(row[f"{head}_head"]))


def test_the_published_kc_iu_and_kbb():
    for row in rows("undrained_kc"):
        c = float(row["c_I_kpa"])
        assert results(CLAY, soil=undrained(c_kpa=c))["cu_kpa"] == pytest.approx(
            c * float(row["k_c"])
        )
    for row in rows("lateral_Iu"):
        assert influence(float(row["Ep_over_Es"]), "free", []) == float(row["I_up_free"])
        assert influence(float(row["Ep_over_Es"]), "fixed", []) == float(row["I_uf_fixed"])
    for row in rows("lateral_group_KBB"):
        for s in (3, 4, 5, 6):
            assert group_factor(int(row["n_piles"]), s, []) == pytest.approx(float(row[f"s_{s}d"]))


@pytest.mark.parametrize(
    ("changes", "key", "value", "note"),
    [
        ({"soil": undrained(c_kpa=60)}, "cu_kpa", 150, "past the table"),
        ({"soil": undrained(c_kpa=10)}, "cu_kpa", 10, "below the table"),
        ({"soil": undrained(c_kpa=0)}, "capacity_kn", 0, "no strength"),
        ({"soil": undrained()}, "capacity_kn", 24 * D**2 * 77.1, "past the table"),
        ({"soil": undrained()}, "deflection_mm", None, "unknown"),
        (
            {"soil": undrained(), "moment_capacity_knm": 24 * D**3},
            "capacity_kn",
            24 * D**2 * 2.55,
            "below the table",
        ),
        ({"group": {"piles": 2, "spacing_m": 4 * D}}, "kbb", 0.71, "Fewer than 4"),
        ({"group": {"piles": 30, "spacing_m": 9 * D}}, "kbb", 0.73, "may be too high"),
        ({"group": {"piles": 9, "spacing_m": 0.342}}, "kbb", 0.59, "misprinted"),
    ],
)
def test_leaving_a_table_is_never_silent(changes, key, value, note):
    made = sheet(CLAY, **changes)
    assert made.results[key] == pytest.approx(value)
    assert note in said(made.notes)


def test_iu_grows_below_its_table():
    notes = []
    assert influence(10, "free", notes) == pytest.approx(0.5 * 0.5 / 0.35)
    assert "below the table" in said(notes)


def test_the_fixed_head_row_for_sand_is_flagged():
    assert "misprinted" in said(sheet(DRY, head="fixed").notes)
    assert "misprinted" not in said(sheet(DRY).notes)


def test_the_cone_profile_is_averaged_over_depth():
    loam = LOAM | {"bottom_m": 5}
    # Crowded readings must not count for more than the depth they cover.
    cone = [(z, 200 + 400 * z) for z in (0, 0.01, 0.02, 0.03, 0.5, 3)]
    mean_kpa = 200 + 400 * 5 * D
    assert from_borehole(loam, cone=cone).results["cu_kpa"] == pytest.approx(mean_kpa / 20)
    assert from_borehole(loam | {"qc_kpa": 100}, cone=cone).results["cu_kpa"] == pytest.approx(5)
    assert "known for only 0.64 m" in said(from_borehole(loam, cone=cone[4:]).notes)
    assert "No qc" in said(from_borehole(loam, cone=[(2, 50), (3, 50)]).notes)


def test_of_clay_and_sand_the_weaker_governs():
    alone = [from_borehole(soil | {"bottom_m": 5}).results["capacity_kn"] for soil in (LOAM, SAND)]
    mixed = from_borehole(LOAM | {"bottom_m": 0.6}, SAND | {"bottom_m": 5})
    assert mixed.results["capacity_kn"] == pytest.approx(min(alone))


def test_sand_under_water_carries_less():
    dry, wet = (from_borehole(SAND | {"bottom_m": 5}, water_table_m=m) for m in (4, 0))
    assert wet.results["capacity_kn"] < 0.85 * dry.results["capacity_kn"]


def test_loads_are_checked():
    assert results(DRY)["passed"] is None
    assert results(DRY, horizontal_kn=9.9)["passed"] is True
    assert results(DRY, horizontal_kn=10)["passed"] is False  # 13.92/1.4
    assert failed(sheet(CLAY, deflection_limit_mm=1)) == ["Deflection of the group"]
    assert results(CLAY, soil=undrained(), deflection_limit_mm=1)["passed"] is None


@given(st.floats(0, 55), st.floats(0, 500), st.floats(1e-3, 1e4), st.booleans())
def test_stronger_soil_or_steel_never_carries_less(phi, c, moment, cohesive):
    def capacity_kn(times_soil, times_steel):
        soil = {
            "cohesive": cohesive,
            "phi_deg": phi,
            "c_kpa": c * times_soil,
            "unit_weight_kn_m3": 10 * times_soil,
        }
        return results(CLAY, soil=soil, moment_capacity_knm=moment * times_steel)["capacity_kn"]

    assert min(capacity_kn(1.5, 1), capacity_kn(1, 1.5)) >= capacity_kn(1, 1) * (1 - 1e-9) >= 0


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"group": {"piles": 4, "spacing_m": 0.3}}, "starts at 3"),
        ({"soil": None}, "soil"),
        ({"borehole": case("lateral")["borehole"]}, "not both"),
        ({"soil": {"cohesive": True, "phi_deg": 20}}, "c_kpa"),
        ({"soil": {"cohesive": False, "phi_deg": 30}}, "unit_weight_kn_m3"),
        ({"soil": None, "borehole": {"layers": [LOAM | {"bottom_m": 1}]}}, "borehole ends"),
        ({"group": None, "deflection_limit_mm": 5}, "horizontal_kn"),
    ],
)
def test_refusals(changes, cause):
    with pytest.raises(ValueError, match=cause):
        sheet(CLAY, **changes)


def test_a_real_cone_test_gives_qc_either_way(tmp_path):
    shutil.copy(shared_data("cpt.gef"), tmp_path)
    text = (
        (EXAMPLES / "cases" / f"{CLAY}.toml").read_text("utf-8").replace("c_kpa = 25", "c_kpa = 90")
    )
    (tmp_path / "case.toml").write_text(text.replace("1800", '"cpt.gef"'), "utf-8")
    data = read_case(tmp_path / "case.toml")
    cone = read_cone(tmp_path / "cpt.gef")[0]["cone"]
    layered = from_borehole(LOAM | {"bottom_m": 30, "c_kpa": 90, "phi_deg": 22}, cone=cone)
    assert solve(data).results["cu_kpa"] == pytest.approx(data["soil"]["qc_kpa"] / 20)
    assert layered.results["cu_kpa"] == pytest.approx(data["soil"]["qc_kpa"] / 20)
