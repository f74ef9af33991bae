"""Piles that go in well and are still unsound, each beside a sound twin, judged in a real file."""

import pytest

from pilelog.job.design import ScheduledPile
from support.jobs import install, make_job
from support.piles import BH1, K114, borehole, design, example, layer

POST = example("buckling")["pile"] | {"kt_per_m": 200}
SCREW = K114 | {"kt_per_m": None}
LOESS = layer(3, collapsible=True, il=0)
SOFT = borehole(layer(c_kpa=40, qc_kpa=250))


def post(load_kn):
    soil = BH1 | {"water_table_m": None}
    return design(POST, soil), [{"depth_m": 3, "compression_kn": load_kn}]


def helices(apart_m):
    return design(POST), [{"depth_m": 3, "x_m": n * apart_m} for n in range(2)]


def sand(density):
    soil = borehole(layer(2), layer(soil="fine-sand", density=density), water_table_m=1)
    return design(SCREW, soil, seismic={"intensity": 9}), [{"compression_kn": 3}]


def nine(spacing_m):
    foundation = {"head": "fixed", "piles_in_foundation": 9}
    spots = [{"x_m": n % 3 * spacing_m, "y_m": n // 3 * spacing_m} for n in range(9)]
    return design(SCREW, SOFT, foundation=foundation), [s | {"horizontal_kn": 6.2} for s in spots]


def loess(soaked):
    soil = borehole(LOESS, layer())
    return design(SCREW, soil, foundation={"soaked": soaked}), [{"uplift_kn": 10}]


def frost(depth_m):
    return design(SCREW, site={"frost_depth_m": depth_m}), [{"compression_kn": 8}]


@pytest.mark.parametrize(
    ("made", "bad", "good", "code"),
    [
        (post, 40, 12, "buckling"),
        (helices, 0.45, 1.25, "spacing"),
        (sand, "loose", "dense", "liquefaction"),
        (nine, 0.45, 1.5, "horizontal"),
        (loess, None, False, "soaking"),
        (frost, 2, 0.8, "frost_heave"),
    ],
)
def test_it_is_referred_for_that_alone_and_its_twin_is_accepted(tmp_path, made, bad, good, code):
    for value, expected in ((bad, ("referred", [code])), (good, ("accepted", []))):
        job_design, rows = made(value)
        usual = {"type": "t", "borehole": "BH", "x_m": 0, "y_m": 0, "depth_m": 3.5}
        schedule = [ScheduledPile(pile=f"P{n}", **usual | row) for n, row in enumerate(rows)]
        with make_job(tmp_path, f"{value}.db", job_design, schedule) as job:
            for row in schedule:
                install(job, row.pile, final_torque_nm=1000)
            for row in schedule:
                standing = job.standing(row.pile)
                assert (standing.status, [c.code for c in standing.shortfalls]) == expected
                assert "corrosion" in standing.not_checked
