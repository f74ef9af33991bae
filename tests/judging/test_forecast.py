import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given

from pilelog.job.records import RigRecord
from pilelog.judging.forecast import forecast, prospects
from support.helices import CLAY, ONE, THREE, sand
from support.jobs import LIMIT_NM, make_installation
from support.piles import K76, borehole, boreholes, layer, spec

SCREW = spec(K76, row={"depth_m": 2})


def screwed(torque_nm, depth_m=2.0, verdict="accepted", **fields):
    """Its torque rises evenly from nothing."""
    job = SimpleNamespace(revision="r", spec=lambda *_: SCREW)
    return make_installation(
        job, "N", verdict, depth_m=depth_m, final_torque_nm=torque_nm, **fields
    )


def at(band, depth_m):
    index = band.depth_m.index(depth_m)
    return band.low_nm[index], band.likely_nm[index], band.high_nm[index]


def codes(like, torque_nm=1500, rig_nm=None):
    return [code for code, _ in prospects(forecast(SCREW, like), 2, torque_nm, LIMIT_NM, rig_nm)]


def test_nothing_is_drawn_where_no_method_holds():
    assert forecast(SCREW) is None
    assert forecast(SCREW, [screwed(2000)] * 2) is None
    assert forecast(spec(ONE, None)) is None
    assert forecast(spec(THREE, borehole())) is None
    band = forecast(spec(ONE, sand()))
    assert math.isnan(at(band, 1.4)[1]) and at(band, 1.5)[1] > 0
    drilled = forecast(spec(ONE, sand(), {"predrill_depth_m": 3}))
    assert math.isnan(at(drilled, 3.2)[1]) and at(drilled, 3.4)[1] > 0


def test_a_cone_in_sand_comes_before_capacity_over_kt():
    band = forecast(spec(ONE, sand()))
    uplift_kn = 5000 / 230 * math.pi * 0.108 * 4 + 0.15 * 5000 * math.pi / 4 * 0.09
    assert at(band, 4)[1] == pytest.approx(400 * 0.108**0.92 * uplift_kn)
    assert str(band.basis) == "Expected from the cone test of BH, by UWA-22."
    band = forecast(spec(THREE, CLAY))
    assert at(band, 6) == pytest.approx((122_730 / 60, 122_730 / 30, 122_730 / 15), rel=1e-4)
    assert "Kt = 30.0" in str(band.basis)
    layered = sand() | {"layers": [layer(3, su_kpa=50), layer(12, "fine-sand")]}
    assert "UWA-22. Where that does not hold" in str(forecast(spec(ONE, layered)).basis)


def test_the_ground_is_foreseen_as_it_is_on_the_day():
    loaded = spec(ONE, CLAY, {"horizontal_kn": 2}, seismic={"intensity": 9})
    assert at(forecast(loaded), 4) == at(forecast(spec(ONE, CLAY)), 4)


def test_like_piles_come_before_the_soil_and_one_odd_pile_is_left_out():
    like = [screwed(nm) for nm in (300, 1800, 1900, 2100, 2200, 4000)]
    band = forecast(spec(ONE, sand()), like)
    assert at(band, 2) == pytest.approx((1800 / 1.2, 2000, 2200 * 1.2), rel=0.02)
    assert math.isnan(at(band, 2.1)[1])
    assert str(band.basis) == "Expected from 6 like piles screwed nearby."
    assert "Simulated" in str(forecast(SCREW, [screwed(2000, marks=("simulated",))] * 3).basis)


def test_piles_stopped_short_foretell_a_refusal_but_one_boulder_does_not():
    stopped = [screwed(3000, depth_m, "rejected") for depth_m in (1.2, 1.4, 1.6)]
    ((code, text),) = prospects(forecast(SCREW, stopped), 2, None, LIMIT_NM)
    assert code == "likely_refusal" and "wall's limit of 4716 N·m at about 1.5 m" in str(text)
    assert codes([stopped[0], screwed(2000), screwed(2100)]) == []
    assert codes([screwed(4500)] * 3) == []


def test_a_weak_rig_is_foreseen_to_stall():
    assert codes([screwed(3000)] * 3, rig_nm=2000) == ["likely_refusal"]
    weak = RigRecord(settings={"rig": {"max_torque_nm": 2000}})
    stalled = [screwed(1750, 1.5, "referred", rig=weak)] * 3
    assert (codes(stalled, rig_nm=2000), codes(stalled, rig_nm=4000)) == (["likely_refusal"], [])


def test_a_pile_is_likely_short_only_if_no_depth_within_its_length_gives_the_torque():
    assert codes([screwed(1200)] * 3) == ["likely_short"]
    assert codes([screwed(1550)] * 3) == []
    assert codes([screwed(1560, 2.1)] * 3) == []
    assert codes([screwed(600, 1.0)] * 3) == []  # nothing is known of its depth


def test_piles_that_each_went_on_until_they_had_their_torque_foretell_no_shortfall():
    like = [screwed(1550, depth_m) for depth_m in (2, 2.2, 2.4, 2.6, 3, 3.4, 3.5)]
    band = forecast(spec(row={"depth_m": 2}), like)
    assert np.nanmax(band.likely_nm) < 1500
    assert prospects(band, 2, 1500, LIMIT_NM) == []


@given(boreholes())
def test_a_band_is_ordered_in_any_soil(soil):
    if band := forecast(spec(ONE | {"length_m": 3}, soil)):
        curves = np.array([band.low_nm, band.likely_nm, band.high_nm])
        known = curves[:, ~np.isnan(curves[1])]
        assert known.size and (known > 0).all() and (np.diff(known, axis=0) > 0).all()
