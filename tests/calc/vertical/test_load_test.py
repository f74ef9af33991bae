import csv
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pilelog.calc.methods import solve
from pilelog.calc.vertical import load_test as method
from pilelog.calc.vertical.load_test import (
    Curve,
    LoadTestCase,
    load_test,
    site_value,
    student_t95,
    ultimate,
)
from support import shared_data
from support.piles import example

CURVE = {"load_kn": [0, 10, 20, 30], "movement_mm": [0, 5, 15, 55]}


def run(*curves, direction="compression", **keys):
    keys = {"settlement_limit_mm": 100} | keys
    return load_test(LoadTestCase(direction=direction, tests=curves or [CURVE], **keys))


def read(loads, movements, direction="compression", **keys):
    found = run({"load_kn": loads, "movement_mm": movements, **keys}, direction=direction)
    return found.ultimates[0].load_kn, found.lower_bound


@pytest.mark.parametrize(
    ("keys", "load_kn"),
    [
        ({}, 21.25),
        ({"settlement_limit_mm": 400}, 26.25),
        ({"helix_diameter_mm": 200}, 15),
        ({"direction": "uplift", "depth_m": 3.9}, 0.6 * 22.5),
        ({"direction": "uplift", "depth_m": 4}, 0.8 * 22.5),
        ({"direction": "uplift", "helix_diameter_mm": 300}, 0.6 * 20),
    ],
)
def test_the_load_is_read_at_the_limiting_movement(keys, load_kn):
    assert run(**keys).capacity_kn == approx(load_kn)


def test_unloading_and_reloading_do_not_count():
    assert read([10, 20, 10, 0, 10, 20, 30, 0], [4, 10, 10.2, 6, 8, 10, 30, 22]) == (25, False)


def test_a_test_that_stopped_short_is_a_lower_bound():
    assert read([0, 10, 20, 20, 0], [0, 1, 3, 3.2, 1]) == (20, True)
    assert read([0, 10, 20, 20, 0], [0, 1, 3, 3.2, 1], "uplift") == (20, True)


def test_a_pile_that_softens_is_not_given_its_peak():
    assert read([0, 20, 40, 30], [0, 2, 10, 30]) == (35, False)
    assert read([0, 20, 40, 30], [0, 2, 10, 15]) == (30, False)


def test_uplift_is_one_step_below_continuous_movement():
    assert read([0, 10, 20, 30, 30], [0, 1, 3, 8, 40], "uplift") == (20, False)
    assert read([0, 10, 20, 30, 25], [0, 1, 3, 8, 14], "uplift") == (20, False)
    assert read([0, 10, 20, 30], [0, 1, 3, 8], "uplift", pulled_out=True) == (20, False)
    assert read([0, 10, 20, 30, 30], [0, 5, 45, 50, 90], "uplift") == (15, False)


@pytest.mark.parametrize(("freedom", "t"), [(5, 2.015), (9, 1.833), (20, 1.725), (120, 1.658)])
def test_students_t_is_the_published_table(freedom, t):
    assert student_t95(freedom) == approx(t, abs=0.001)


def test_five_tests_give_the_lowest_and_six_give_statistics():
    assert site_value([40, 50, 40, 50, 40]).value == 40
    assert site_value([40, 50] * 3).value == approx(45 - 2.015 * math.sqrt(30 / 6), abs=0.002)
    assert site_value([1, 1, 1, 1, 1, 500]).value == 1


@pytest.mark.parametrize(
    ("seismic", "factor"),
    [
        ({"intensity": 7, "density": "medium"}, 0.95 * (1 - 0.02 * math.pi)),
        ({"intensity": 8, "density": "dense"}, 0.875 * (1 - 0.05 * math.pi)),
        ({"intensity": 10, "il": -0.2}, 0.75 * (1 - 0.01 * math.pi)),
    ],
)
def test_the_seismic_reduction(seismic, factor):
    result = run(seismic=seismic | {"amplitude_cm": 0.25, "period_s": 0.5})
    assert result.seismic_capacity_kn == approx(21.25 * factor)
    assert result.allowable_kn == approx(21.25 * factor / 1.2)


@pytest.mark.parametrize(
    ("curve", "keys", "cause"),
    [
        (CURVE, {"settlement_limit_mm": None}, "settlement_limit_mm"),
        (CURVE, {"seismic": {"intensity": 9}}, "amplitude_cm"),
        (
            CURVE,
            {"seismic": {"intensity": 9, "amplitude_cm": 8, "period_s": 0.4, "il": 0.3}},
            "keq2",
        ),
        (CURVE | {"load_kn": [0, 10]}, {}, "one movement for each"),
        (CURVE | {"movement_mm": [0, -5, -15, -55]}, {}, "positive"),
        (CURVE | {"load_kn": [0, 0, 0, 0]}, {}, "above zero"),
        (CURVE | {"movement_mm": [0, 5, 2, 9]}, {}, "whole movement"),
        ({"load_kn": [], "movement_mm": []}, {}, "above zero"),
    ],
)
def test_bad_tests_are_refused(curve, keys, cause):
    with pytest.raises(ValueError, match=cause):
        run(curve, **keys)


def test_too_few_tests_are_said_to_be():
    assert [method.tests_needed(n) for n in (1, 400, 401, 2000)] == [2, 2, 3, 10]
    assert "Too few" not in str(solve(example("load-test")).notes)
    assert "Too few" in str(solve(example("load-test") | {"piles_in_job": 600}).notes[0])


def test_a_real_curve_with_unloading():
    with shared_data("olson_ltn93.csv").open() as file:
        rows = list(csv.DictReader(file))
    curve = {
        "load_kn": [4.448222 * float(row["load_kip"]) for row in rows],
        "movement_mm": [25.4 * float(row["settlement_in"]) for row in rows],
    }
    # 20 mm is 0.7874 in, between 461.36 kip at 0.7756 and 477.59 kip at 0.9086.
    assert run(curve).capacity_kn == approx(462.80 * 4.448222, rel=1e-4)
    short = run(curve, settlement_limit_mm=200)
    assert (short.capacity_kn, short.lower_bound) == (approx(498.334 * 4.448222), True)


@given(
    st.lists(st.tuples(st.floats(0.1, 50), st.floats(0.01, 20)), min_size=1, max_size=8),
    st.sampled_from(["compression", "uplift"]),
)
def test_unloading_never_changes_the_ultimate_load(steps, direction):
    loads = [sum(kn for kn, _ in steps[: i + 1]) for i in range(len(steps))]
    moves = [sum(mm for _, mm in steps[: i + 1]) for i in range(len(steps))]
    loaded = ultimate(Curve(load_kn=loads, movement_mm=moves), direction, 20)
    both = Curve(load_kn=[*loads, loads[-1] / 2, 0], movement_mm=[*moves, moves[-1], moves[-1] / 2])
    assert ultimate(both, direction, 20) == loaded
    assert 0 < loaded.load_kn <= loads[-1] + 1e-9
