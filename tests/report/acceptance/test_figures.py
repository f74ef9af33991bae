from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.calc.soils.borehole import SOIL_NAMES, Borehole, Layer
from pilelog.i18n import msg
from pilelog.job.records import Slice
from pilelog.job.standing import Standing
from pilelog.judging.forecast import Band
from pilelog.report.acceptance.intervals import intervals
from pilelog.report.acceptance.overview import Line
from pilelog.report.acceptance.pile_chart import torque_chart
from pilelog.report.acceptance.site_plan import site_plan
from pilelog.report.pdf.drawing import Axis
from support.jobs import grid_schedule, make_installation, make_job


def piece(top_m, bottom_m, torque_nm, **more):
    return Slice(
        top_m=top_m, bottom_m=bottom_m, torque_nm=torque_nm, peak_torque_nm=torque_nm + 9, **more
    )


def drawn(block, pen):
    return [line for item in block["items"] if item.get("pen") == pen for line in item["lines"]]


def test_an_interval_shares_the_slice_that_straddles_it():
    profile = [
        piece(0, 0.4, 100, duration_s=40, turns=8),
        piece(0.4, 0.6, 600, duration_s=40, turns=4),
    ]
    first, second = intervals(profile, 0.5)
    assert (first.torque_nm, first.peak_torque_nm) == pytest.approx((200, 609))
    assert (first.duration_s, first.rpm, first.advance_mm) == pytest.approx((60, 10, 50))
    assert (second.top_m, second.bottom_m, second.duration_s) == pytest.approx((0.5, 0.6, 20))


def test_an_interval_that_lacks_a_channel_in_part_does_not_guess():
    (only,) = intervals([piece(0, 0.2, 100, duration_s=5, turns=4), piece(0.2, 0.3, 100)], 0.5)
    assert (only.duration_s, only.rpm, only.advance_mm) == (None, None, None)


@given(st.lists(st.floats(0, 5000), min_size=1, max_size=90), st.sampled_from([0.5, 0.3048]))
def test_intervals_lose_neither_time_nor_torque(torques, step_m):
    profile = [piece(n / 40, (n + 1) / 40, t, duration_s=2) for n, t in enumerate(torques)]
    rows = intervals(profile, step_m)
    assert sum(row.duration_s for row in rows) == pytest.approx(2 * len(torques))
    work = sum(row.torque_nm * (row.bottom_m - row.top_m) for row in rows)
    assert work == pytest.approx(sum(torques) / 40, abs=1e-6)


@given(st.lists(st.floats(-1e7, 1e7), min_size=1))
def test_an_axis_holds_its_values_between_distinct_ticks(values):
    axis = Axis.around(values, 10, 110)
    assert all(9.9 < axis(value) < 110.1 for value in values)
    labels = [text for _, text in axis.ticks()]
    assert 2 <= len(set(labels)) == len(labels) <= 9


def test_the_chart_is_to_scale_and_leaves_a_gap_open(tmp_path):
    profile = (piece(0, 0.5, 1500), piece(1.5, 2, 4716.4))
    with make_job(tmp_path) as job:
        chart = torque_chart(
            make_installation(job, "A1", profile=profile), job.spec("A1"), "si", 4716.4, 1500
        )
    upper, lower, _legend = drawn(chart, "torque")
    assert upper[0][0] == drawn(chart, "required")[0][0][0]
    assert lower[-1] == (drawn(chart, "limit")[0][0][0], drawn(chart, "design")[0][0][1])
    first, second = drawn(chart, "clay")
    top, boundary, tip = upper[0][1], second[0][1], lower[-1][1]
    assert first[0][1] == top
    assert (boundary - top) / (tip - top) == pytest.approx(1.2 / 2, abs=0.001)


def test_the_plan_has_one_scale_north_up_and_a_shape_for_each_verdict(tmp_path):
    verdicts = {"P1": "accepted", "P2": "referred", "P3": "rejected"}
    with make_job(tmp_path, schedule=grid_schedule(3, per_row=2)) as job:
        specs = [job.spec(pile) for pile in verdicts]
        records = [make_installation(job, *pair) for pair in verdicts.items()]
    lines = [Line.of(Standing(s.row, (r,)), s) for s, r in zip(specs, records, strict=True)]
    plan = site_plan(lines, "si")
    shapes = [drawn(plan, verdict)[0] for verdict in verdicts.values()]
    origin, east, north = ([sum(c) / len(c) for c in zip(*s, strict=True)] for s in shapes)
    assert east[0] - origin[0] == pytest.approx(origin[1] - north[1], abs=0.02)
    assert east[0] > origin[0]
    assert all(len(a) != len(b) for a, b in pairwise(shapes))


@pytest.mark.parametrize("top_m", [-0.002, 0.499])
def test_a_sliver_at_the_top_makes_no_row_of_its_own(top_m):
    first, *_ = intervals([piece(top_m, 1.2, 100)], 0.5)
    assert first.top_m == top_m
    assert first.bottom_m - first.top_m > 0.5


def test_a_far_limit_leaves_the_curve_its_room_and_the_band_stays_in_the_frame(tmp_path):
    depths_m, unknown = (0.5, 1, 1.2, 1.5, 2, 9), float("nan")
    low_nm, high_nm = (9, 99, unknown, 500, 900, 900), (99, 900, unknown, 2000, 90_000, 2000)
    band = Band(depths_m, low_nm, low_nm, high_nm, high_nm, msg("Soil"))
    with make_job(tmp_path) as job:
        chart = torque_chart(make_installation(job, "A1"), job.spec("A1"), "si", 13043, None, band)
    (((left, _), _, (right, bottom), _),) = drawn(chart, "frame")
    assert drawn(chart, "peak")[0][-1][0] > left + 0.8 * (right - left)
    assert "torque limit 13043 N·m (off scale)" in [item.get("text") for item in chart["items"]]
    upper, lower = drawn(chart, "band")
    assert all(left <= x <= right and y <= bottom for x, y in upper + lower)


@pytest.mark.parametrize("soil", SOIL_NAMES)
def test_every_soil_has_its_hatch_and_name(tmp_path, soil):
    ground = Borehole.model_construct(layers=(Layer.model_construct(bottom_m=9, soil=soil),))
    with make_job(tmp_path) as job:
        spec, record = job.spec("A1"), make_installation(job, "A1")
    spec = replace(spec, design=spec.design.model_copy(update={"boreholes": {"BH1": ground}}))
    chart = torque_chart(record, spec, "si", 4716, None)
    assert drawn(chart, "hatch")
    assert str(SOIL_NAMES[soil]) in [item.get("text") for item in chart["items"]]


@pytest.mark.parametrize("per_row", [2, 4, 8])
def test_the_piles_fill_the_plan(tmp_path, per_row):
    with make_job(tmp_path, schedule=grid_schedule(16, per_row)) as job:
        plan = site_plan([Line.of(s, job.spec(s.row.pile)) for s in job.standings()], "si")
    (((left, bottom), _, (right, top), _),) = drawn(plan, "frame")
    xs, ys = zip(*(point for shape in drawn(plan, "planned")[:-1] for point in shape), strict=True)
    assert max(min(xs) - left, right - max(xs), min(ys) - top, bottom - max(ys)) < 8
