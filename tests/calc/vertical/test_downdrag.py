import math

import pytest
from pytest import approx

from pilelog.calc.methods import solve
from pilelog.calc.soils.borehole import Borehole
from pilelog.calc.vertical.downdrag import DowndragCase, Settling, downdrag, downdrag_causes
from pilelog.i18n import InputError
from support.piles import K76, borehole, example, layer

U = math.pi * 0.076


def drag_kn(code, soil, neutral_depth_m=2, **keys):
    case = DowndragCase(pile=K76, borehole=soil, code=code, neutral_depth_m=neutral_depth_m, **keys)
    return downdrag(case).downdrag_kn


@pytest.mark.parametrize(("code", "xi"), [("sp24-2011", 1.1), ("sp24-2021", 1.2)])
def test_sp24_by_hand_at_a_porosity_of_one_half(code, xi):
    soil = borehole(layer(void_ratio=1, phi_deg=45))
    assert drag_kn(code, soil) == approx(U * 2 * (xi / math.sqrt(2) * 19 + 20))


def test_tkp_by_hand():
    sand = borehole(layer(soil="fine-sand", drag_kpa=10, settlement_mm=20))
    assert drag_kn("tkp-45", sand) == approx(U * 2 * 11)
    assert drag_kn("tkp-45", sand, end_bearing=True) == approx(U * 2 * 11 * 0.4)
    assert drag_kn("tkp-45", borehole(), 0) == 0


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (("tkp-45", borehole()), "drag_kpa"),
        (("sp24-2011", borehole(layer(void_ratio=None))), "void_ratio"),
        (("sp24-2011", borehole(layer(1))), "borehole ends"),
    ],
)
def test_missing_data_is_refused(args, cause):
    with pytest.raises(InputError, match=cause):
        drag_kn(*args)


def test_the_codes_stand_side_by_side_and_the_greatest_governs():
    results = solve(example("downdrag-all")).results
    expected = {"sp24-2011": 26.295, "sp24-2021": 27.637, "tkp-45": 12.091}
    assert results["by_code_kn"] == approx(expected, rel=1e-4)
    assert results["downdrag_kn"] == results["by_code_kn"]["sp24-2021"]


def test_a_code_that_lacks_its_data_is_unknown_in_the_comparison():
    sheet = solve(example("downdrag-sp24-2011") | {"code": "all"})
    assert sheet.results["by_code_kn"]["tkp-45"] is None
    assert "drag_kpa" in str(sheet.notes[0])


@pytest.mark.parametrize(
    ("layers", "site", "cause"),
    [
        ([layer(1, "fill")], {"floor_load_kpa": 20, "equipment_load_kpa": 100}, None),
        ([], {"vibration": True}, None),
        ([layer(1, "fine-sand")], {"vibration": True}, "granular"),
        ([layer(1.1, "fill")], {}, "fill"),
        ([layer(0.6, "fill")], {"fill_m": 0.6}, "fill"),
        ([layer(1, collapsible=True)], {}, "collapses"),
        ([], {"floor_load_kpa": 21}, "floor"),
        ([], {"equipment_load_kpa": 101}, "equipment"),
        ([], {"lowered_water_table": True}, "water"),
        ([], {"unconsolidated": True}, "unconsolidated"),
        ([], {"building_alongside": True}, "building"),
    ],
)
def test_each_condition_prompts_for_downdrag(layers, site, cause):
    causes = downdrag_causes(Borehole(**borehole(*layers, layer())), Settling(**site))
    assert [cause in str(found) for found in causes] == ([True] if cause else [])
