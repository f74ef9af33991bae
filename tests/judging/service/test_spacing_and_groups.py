import math
import random

import pytest
from pytest import approx

from pilelog.calc.methods import solve
from pilelog.control.planning.plans import plan_warnings
from pilelog.job.design import PileSpec, ScheduledPile
from pilelog.judging.bearing import load_checks
from pilelog.judging.service.design_warnings import layout_faults
from pilelog.judging.service.layout import Layout, placed
from support.piles import HELICAL, K76, K114, borehole, design, layer

SEVERAL = HELICAL | {"helix_diameter_mm": None, "helices_mm": [200, 400]}
HARD = borehole(layer(il=0.25))


def row(name, x_m, y_m=0, **keys):
    return ScheduledPile(pile=str(name), type="t", borehole="BH", x_m=x_m, y_m=y_m, **keys)


def spacing(job, *piles):
    return Layout(job, piles).spacing(piles[0])


@pytest.mark.parametrize(
    ("pile", "soil", "least_m"),
    [
        (K76, borehole(), 0.3),
        (HELICAL, borehole(), 1.3),
        (HELICAL, HARD, 0.8),
        (HELICAL, borehole(layer(3.1, il=0.1), layer(soil="fine-sand")), 1.3),
        (SEVERAL, borehole(), 1.4),
        (SEVERAL, borehole(layer(2.3), layer(il=0.1)), 1.4),
    ],
)
def test_the_least_spacing(pile, soil, least_m):
    def result(apart_m):
        piles = (placed(row(n, 7 + n * apart_m, depth_m=3)) for n in range(2))
        return spacing(design(pile, soil), *piles).result

    found = [result(m) for m in (0, 0.2, least_m - 0.001, least_m, 50)]
    assert found == ["fail", "fail", "fail", "pass", "pass"]


def test_helices_with_200_mm_between_them_fail():
    found = spacing(design(HELICAL), placed(row("A", 0)), placed(row("B", 0.5)))
    assert (found.result, found.value, found.limit) == ("fail", 0.5, approx(1.3))
    assert "B" in str(found.reason)


def test_the_designer_hears_of_crowded_piles_once():
    found = map(str, plan_warnings(design(K76), [row("A", 0), row("B", 0.1), row("C", 3)]))
    assert sum(text.startswith("A, B can never pass as designed. Spacing") for text in found) == 1


def test_the_surveyed_place_counts_and_so_does_a_pile_left_in_the_ground():
    job, a, b = design(K76), row("A", 0), row("B", 0.4)
    assert spacing(job, placed(a), placed(b)).result == "pass"
    assert spacing(job, placed(a), placed(b, 0.25, 0)).result == "fail"
    left = spacing(job, placed(a, 0.2, 0), placed(a, abandoned=True))
    assert (left.result, "left in the ground" in str(left.reason)) == ("fail", True)
    assert spacing(job, placed(row("A", None)), placed(b)) is None


def test_the_grid_finds_what_comparing_every_pair_finds():
    chance = random.Random(1)
    spots = [(chance.uniform(-6, 6), 5e6 + chance.uniform(-6, 6)) for _ in range(300)]
    spots += [(0.5, 5e6)] * 100
    rows = [row(n, *spot) for n, spot in enumerate(spots)]
    close = [
        str(n)
        for n, a in enumerate(spots)
        if any(math.dist(a, b) < 0.3 for m, b in enumerate(spots) if m != n)
    ]
    [(_, found)] = layout_faults(design(K76), rows)
    assert found == close
    assert 150 < len(close) < 350


SOFT = borehole(layer(c_kpa=40, qc_kpa=250, modulus_mpa=3))
CASE = {"method": "lateral-plastic", "pile": K114, "borehole": SOFT, "head": "fixed"}


def nine(load_kn, spacing_m=0.45, foundation=None, **keys):
    job = design(K114, SOFT, foundation={"head": "fixed"} | (foundation or {}))
    keys |= {"horizontal_kn": load_kn, "depth_m": 3.5}
    rows = [row(n, n % 3 * spacing_m, n // 3 * spacing_m, **keys) for n in range(9)]
    return job, rows


def horizontal(job, rows):
    layout = Layout(job, map(placed, rows))
    return [
        load_checks(PileSpec(r, job), 3.5, None, 0, layout.group(placed(r)))[-1].result
        for r in rows
    ]


@pytest.mark.parametrize(
    "keys", [{"cap": "C1"}, {"foundation": {"piles_in_foundation": 9}}], ids=["cap", "count"]
)
def test_nine_piles_pass_as_a_group_exactly_when_calc_says_so(keys):
    group = {"piles": 9, "spacing_m": 0.45}
    most_kn = solve(CASE | {"group": group}).results["group_capacity_kn"] / 1.4 / 9
    assert horizontal(*nine(0.99 * most_kn, **keys)) == ["pass"] * 9
    assert layout_faults(*nine(0.99 * most_kn, **keys)) == []
    job, rows = nine(1.01 * most_kn, **keys)
    assert load_checks(PileSpec(rows[0], job), 3.5, None)[-1].result == "pass"
    assert horizontal(job, rows) == ["fail"] * 9
    [(cause, piles)] = layout_faults(job, rows)
    assert ("as a group" in str(cause), len(piles)) == (True, 9)
    assert horizontal(*nine(1.01 * most_kn, 2, **keys)) == ["pass"] * 9


def test_close_piles_are_a_group_even_if_the_design_does_not_say_so():
    job, rows = nine(1)
    assert Layout(job, map(placed, rows)).group(placed(rows[4])) == (9, approx(0.45), 1)
    job, rows = nine(1, 2)
    assert Layout(job, map(placed, rows)).group(placed(rows[4])) is None


@pytest.mark.parametrize("keys", [{"cap": "C1"}, {"foundation": {"piles_in_foundation": 9}}])
def test_piles_ten_diameters_apart_act_alone(keys):
    def group(spacing_m, **place):
        job, rows = nine(1, spacing_m, **keys)
        piles = [placed(row.model_copy(update=place)) for row in rows]
        return Layout(job, piles).group(piles[4])

    assert group(1.13) == group(3, x_m=None, y_m=None) == (9, approx(0.684), 1)
    assert group(1.14) is None


def test_a_cap_shares_its_load_among_its_own_piles_only():
    rows = [row(0, 0, cap="C", horizontal_kn=4), row(1, 0.6, cap="C", horizontal_kn=2)]
    rows.append(row(2, -0.45, cap="D", horizontal_kn=9))
    layout = Layout(design(), map(placed, rows))
    assert [layout.group(placed(r)) for r in rows] == [(2, 0.6, 3), (2, 0.6, 3), None]


def test_the_groups_deflection_is_held_to_the_limit():
    group = {"piles": 9, "spacing_m": 0.45, "horizontal_kn": 18}
    moved_mm = solve(CASE | {"group": group}).results["group_deflection_mm"]
    for share, expected in ((0.99, "fail"), (1.01, "pass")):
        limit = {"deflection_limit_mm": share * moved_mm}
        assert horizontal(*nine(2, cap="C", foundation=limit)) == [expected] * 9
