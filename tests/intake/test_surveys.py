import sys

import pytest

from pilelog.i18n import Failure
from pilelog.intake.surveys import read_survey
from pilelog.job.entries import Survey
from pilelog.job.grid import from_grid, to_grid
from support.tables import refusal, saved, warnings_of

UTM_43N = "EPSG:32643"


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
