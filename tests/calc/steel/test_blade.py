import math
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.calc.sheets.sheet import Table
from pilelog.calc.steel.blade import CUT_ALLOWANCE
from pilelog.calc.steel.ring import cut_ring, sector, uncut_ring
from support.sideways import failed, items, results, said, sheet

RATIO, UNIT = 0.525 / 0.1555, 760 * 0.1555**2
CONSTANT = {"profile": "constant", "edge_thickness_mm": None}


@pytest.fixture
def no_fem(monkeypatch):
    monkeypatch.setitem(sys.modules, "skfem", None)
    monkeypatch.setattr("pilelog.calc.steel.blade.cut_ring", cut_ring.__wrapped__)  # not its cache


@pytest.fixture
def fem():
    pytest.importorskip("skfem")


@pytest.mark.parametrize(("taper", "moment"), [(0, 88.1), (1, 102.9)])
def test_the_uncut_ring(taper, moment):
    assert UNIT * uncut_ring(RATIO, taper, 0.25) == pytest.approx(moment, abs=0.05)


@given(st.floats(1.05, 20), st.floats(0, 0.35))
def test_the_uncut_ring_of_one_thickness_is_the_textbooks(k, nu):
    top = 4 * (1 + nu) * k**4 * math.log(k) - (1 + 3 * nu) * k**4 + 4 * nu * k**2 + 1 - nu
    textbook = top / (8 * ((1 + nu) * k**2 + 1 - nu))
    assert uncut_ring(k, 0, nu) == pytest.approx(textbook)
    assert uncut_ring(k, 1e-9, nu) == pytest.approx(textbook)


def test_a_very_narrow_ring_is_a_cantilever():
    assert uncut_ring(1.001, 0, 0.3) == pytest.approx(0.001**2 / 2, rel=1e-3)
    assert sector(1.001, 0).root == pytest.approx(0.001**2 / 2, rel=1e-3)


@pytest.mark.parametrize(("taper", "moment", "angle"), [(0, 110, 37), (1, 126, 26)])
def test_the_cut_ring(fem, taper, moment, angle):
    found = cut_ring(RATIO, taper, 0.25)
    assert UNIT * found.root == pytest.approx(moment, rel=0.01)
    assert found.angle_deg == pytest.approx(angle, rel=0.03)
    assert cut_ring(RATIO, taper, 0.25, cells=18).root == pytest.approx(found.root, rel=2e-3)


@pytest.mark.parametrize("ratio", [1.2, 2, 20])
@pytest.mark.parametrize("thinning", [1, 10])
def test_the_cantilever_with_its_allowance_covers_the_cut_ring(fem, ratio, thinning):
    taper = math.log(thinning) / math.log(ratio)
    cut, lone = cut_ring(ratio, taper, 0.35), sector(ratio, taper)
    assert uncut_ring(ratio, taper, 0.35) < cut.root < CUT_ALLOWANCE * lone.root
    assert cut.anywhere < CUT_ALLOWANCE * lone.anywhere


def test_in_their_range_the_formulas_govern_and_both_are_reported(fem):
    found = results("blade", **CONSTANT)
    assert found["moment_knm_per_m"] == pytest.approx(206, rel=0.005)
    assert found["cut_moment_knm_per_m"] == pytest.approx(110, rel=0.01)
    assert (found["governed_by"], found["formula_in_range"]) == ("formula", True)
    assert results("blade", blade_radius_m=0.4)["governed_by"] == "cut-ring"


def test_without_scikit_fem_the_cantilever_stands_in(no_fem):
    made = sheet("blade", blade_radius_m=0.4)
    assert made.results["cut_moment_knm_per_m"] is None
    assert made.results["governed_by"] == "cantilever"
    assert "extra fem" in said(made.notes)


def test_the_published_pile_is_too_thin_and_its_profile_is_given(no_fem):
    made = sheet("blade", profile_exponent=0.5)
    assert "Stress at the root" in failed(made)
    (table,) = items(made, Table)
    assert table.rows[1] == pytest.approx((0.2294, 74.192 * (1 - 0.2**0.5)), rel=1e-4)
    assert table.rows[-1] == pytest.approx((0.525, 0))


def test_a_thread_never_gets_the_formulas():
    found = results("blade-thread")
    assert found["formula_moment_knm_per_m"] is found["formula_thickness_mm"] is None
    # The thread as a straight strip: its load per metre of root acts at about half its width.
    strip = 12 / 8 / (2 * math.pi * 0.038) * 0.006
    assert found["cantilever_moment_knm_per_m"] == pytest.approx(strip, rel=0.05)
    assert found["passed"] is True
    assert results("blade-thread", turns=1)["passed"] is False


def test_a_sharp_taper_fails_away_from_the_root():
    made = sheet("blade-thread", profile="tapered", edge_thickness_mm=0.25, load_kn=45)
    assert failed(made) == ["Greatest computed stress at any radius"]


@given(st.floats(1.02, 16), st.floats(1, 200), st.floats(0.11, 1))
def test_a_thicker_blade_is_never_more_stressed(no_fem, ratio, root_mm, thinning):
    thin, thick = (
        results(
            "blade",
            blade_radius_m=0.1555 * ratio,
            root_thickness_mm=t,
            edge_thickness_mm=t * thinning,
        )
        for t in (root_mm, 1.05 * root_mm)
    )
    assert 0 < thick["stress_mpa"] < thin["stress_mpa"]
    assert thick["moment_knm_per_m"] == pytest.approx(thin["moment_knm_per_m"])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"blade_radius_m": 0.1}, "times shaft_radius_m"),
        ({"edge_thickness_mm": None}, "needs an edge_thickness_mm"),
        ({"edge_thickness_mm": 61}, "needs an edge_thickness_mm"),
        ({"profile_exponent": 1.5}, "profile_exponent"),
    ],
)
def test_refusals(changes, cause):
    with pytest.raises(ValueError, match=cause):
        sheet("blade", **changes)
