import sys

import pytest

from pilelog.i18n import Failure
from pilelog.intake.load import load_schedule
from pilelog.intake.surveying.surveys import read_survey, too_coarse
from pilelog.intake.tables.understood import TableOptions
from pilelog.job.criteria import Criteria
from pilelog.job.design import JobInfo
from pilelog.job.entries import Survey
from pilelog.job.grid import from_grid, to_grid
from support.tables import ONE_TYPE, refusal, saved, warnings_of

UTM_43N = "EPSG:32643"
PULKOVO_12 = "EPSG:28412"


def test_position_level_and_lean(tmp_path):
    text = (
        "№ сваи;X проект, м;X факт, м;Y факт, м;Отметка головы, м;Наклон, мм/м\n"
        "A1;0;0,012;-0,008;812,402;-10\nA2;2,5;;;812,398;\n"
    )
    surveys, understood = read_survey(saved(tmp_path, text))
    first = surveys["A1"]
    assert (first.x_m, first.y_m, first.head_level_m) == (0.012, -0.008, 812.402)
    assert first.tilt_deg == pytest.approx(0.572939)
    assert surveys["A2"] == Survey(head_level_m=812.398)
    assert (understood.unused, understood.warnings) == (["X проект, м"], [])


def test_a_design_level_is_not_taken_for_a_surveyed_one(tmp_path):
    path = saved(tmp_path, "pile,Design head level (m),tilt_deg\nA1,812.4,1\n")
    assert "--ignore" in refusal(read_survey, path)


@pytest.mark.parametrize(
    "place", ["0.5;75", "0,5;75,0", "0°30'00.0\"N;75°00′00″E", "0 30 с.ш.;75 0 в.д."]
)
def test_latitude_and_longitude_go_to_the_grid(tmp_path, place):
    path = saved(tmp_path, f"Point;Latitude (°);Lon\nA1;{place}\n")
    survey = read_survey(path, crs=UTM_43N)[0]["A1"]
    # On the central meridian: 0.9996 of half a degree's arc, which is 110,574.3 m at the equator.
    assert (survey.x_m, survey.y_m) == pytest.approx((500_000, 55_265.04), abs=0.05)
    assert "set crs" in refusal(read_survey, path)


def test_every_wrong_row_is_named(tmp_path):
    text = "pile,lat,lon\na1,43,76\nA2,43,\nA3,95,76\nA3,43,76\n"
    problems = refusal(read_survey, saved(tmp_path, text), crs=UTM_43N, piles=["A1", "A2", "A3"])
    parts = ["Did you mean A1?", "both coordinates", "not an angle", "also in row 4"]
    assert all(part in line for part, line in zip(parts, problems.splitlines(), strict=True))


@pytest.mark.parametrize(
    ("crs", "place"),
    [(UTM_43N, (43.24, 76.9)), ("EPSG:28413", (43.24, 76.9)), ("EPSG:2263", (40.7, -74))],
)
def test_the_grid_is_east_and_north_in_metres_whatever_its_own_axes(crs, place):
    x_m, y_m = to_grid(crs, *place)
    assert from_grid(crs, x_m, y_m) == pytest.approx(place, abs=1e-7)
    assert to_grid(crs, place[0] + 0.001, place[1]) == pytest.approx((x_m, y_m + 111), abs=3)


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.raises(Failure, match=r"pilelog\[survey\]"):
        to_grid("EPSG:32601", 0, 0)


def test_a_name_in_the_other_alphabet_is_the_pile_that_it_looks_like(tmp_path):
    table = saved(tmp_path, "pile,tilt_deg\nС-1,1\n")
    surveys, understood = read_survey(table, piles=["C-1", "C-2"])
    assert list(surveys) == ["C-1"] and "look alike" in warnings_of(understood)
    assert list(read_survey(table, piles=["C-1", "С-1"])[0]) == ["С-1"]


@pytest.mark.parametrize(
    ("quality", "cells", "errors_m"),
    [
        ("Lateral RMS,Elevation RMS,Solution status", "0.012,0.02,FIX", (0.012, 0.02)),
        ("HRMS (mm),Solution", "20,RTK Float", (1, 1)),
        ("Easting RMS,Northing RMS", "3,4", (5, 5)),
        ("Решение,СКО в плане", "Фиксированное,0.01", (0.01, 0.01)),
        ("RMS,Horizontal precision,X error", "9,0.01,-3", (0.01, 0.01)),
        ("Fix type", "5", (1, 1)),
        ("Status", "Autonomous", (1, 1)),
        ("Status", "Done", (None, None)),
    ],
)
def test_a_fix_carries_its_error(tmp_path, quality, cells, errors_m):
    path = saved(tmp_path, f"pile,x_m,y_m,head_level_m,{quality}\nA1,1,2,3,{cells}\n")
    survey = read_survey(path)[0]["A1"]
    assert (survey.accuracy_m, survey.level_accuracy_m) == errors_m


@pytest.mark.parametrize(
    ("crs", "error_m"),
    [
        ("EPSG:32642", None),
        (PULKOVO_12, 3),
        ("+proj=tmerc +lon_0=71 +ellps=WGS84", None),
        ("+proj=tmerc +lon_0=71 +ellps=krass", 1000),
        ("+proj=tmerc +lon_0=71 +ellps=krass +towgs84=24,-141,-80", None),
    ],
)
def test_a_datum_shift_adds_its_error(tmp_path, crs, error_m):
    surveys, _ = read_survey(saved(tmp_path, "pile,lat,lon\nA1,51.1,71.4\n"), crs=crs)
    assert surveys["A1"].accuracy_m == error_m
    assert len(list(too_coarse(surveys, Criteria(position_tolerance_mm=50)))) == bool(error_m)


def test_latitude_and_longitude_changed_about_are_off_the_grid(tmp_path):
    path = saved(tmp_path, "pile,lat,lon\nA1,71.4,51.1\n")
    assert "outside the grid" in refusal(read_survey, path, crs=PULKOVO_12)


def test_x_to_the_north_is_swapped_and_said(tmp_path):
    east, north = 12668165.9, 5666005.6  # Astana
    design = ONE_TYPE.model_copy(update={"job": JobInfo(name="Astana", crs=PULKOVO_12)})
    path = saved(tmp_path, f"Свая;X, м;Y, м\nA1;{north};{east}\n")
    surveys, understood = read_survey(path, crs=PULKOVO_12)
    for point in (surveys["A1"], load_schedule(path, design).rows[0]):
        assert (point.x_m, point.y_m) == (east, north)
    assert "“X, м” was read as north" in warnings_of(understood)
    assert read_survey(path, crs=PULKOVO_12, scheduled=(north, east))[0]["A1"].x_m == north
    named = saved(tmp_path, f"pile,x_m,y_m\nA1,{north},{east}\n")
    assert "swap them" in refusal(load_schedule, named, design)
    right = load_schedule(saved(tmp_path, f"pile,X (m),Y (m)\nA1,{east},{north}\n"), design)
    assert (right.rows[0].x_m, right.understood.warnings) == (east, [])
    local = load_schedule(saved(tmp_path, "pile,x_m,y_m\nA1,0,3\n"), design)
    assert "outside the grid" in warnings_of(local.understood)


@pytest.mark.parametrize(
    ("header", "column", "tilt_deg"),
    [
        ("Tilt (deg),Antenna height", {}, None),
        ("Tilt angle,Note", {}, None),
        ("Tilt (deg),Antenna height", {"tilt_deg": "Tilt"}, 2),
        ("Lean (deg),HRMS", {}, 2),
        ("Tilt (deg),Note", {}, 2),
    ],
)
def test_a_rovers_tilt_is_its_poles(tmp_path, header, column, tilt_deg):
    path = saved(tmp_path, f"pile,x_m,y_m,{header}\nA1,1,2,2,0\n")
    assert read_survey(path, TableOptions(column=column))[0]["A1"].tilt_deg == tilt_deg


def test_control_points_are_skipped_but_a_mistyped_pile_is_not(tmp_path):
    text = "Point,x_m,y_m,Code\nbase point,0,0,\nРп1,0,0,\n900,0,0,BM\nCP1,1,2,\n"
    assert list(read_survey(saved(tmp_path, text), piles=["CP1"])[0]) == ["CP1"]
    assert "no “P11”" in refusal(read_survey, saved(tmp_path, text + "P11,1,2,\n"), piles=["CP1"])


def test_a_survey_by_frame_finds_the_joined_names(tmp_path):
    path = saved(tmp_path, "Frame,Pile,tilt_deg\n2,1,1\n,2,1\n")
    assert list(read_survey(path, piles=["1-1", "2-1", "2-2"])[0]) == ["2-1", "2-2"]
