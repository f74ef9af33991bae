import math

import pytest

from pilelog.calc.sheets.sheet import Condition, Plot, Section, Series, Sheet, Step, Table
from pilelog.i18n import Msg, speaking
from pilelog.report.sheet_pdf import write_sheet
from support.reports import pages


def printed(sheet, folder):
    write_sheet(sheet, folder / "sheet.pdf")
    return " ".join(pages(folder / "sheet.pdf"))


def test_a_sheet_shows_all_its_working(tmp_path):
    items = [
        Step(Msg("Area"), "A = b × h", "2 × 3.14159", 6.28318, "m²", "SP24 7.2", "rebuilt"),
        Table(["Layer", "z"], [["#panic()", 12345.6], ["[/]", None]]),
        Condition(Msg("Stress"), 201, "≤", 200, False, "MPa"),
        Condition(Msg("Sway"), None, "≤", 10, None, "mm"),
    ]
    plot = Plot(Msg("Curve"), Msg("Across"), Msg("Down"), [Series("S1", [0, 7], [0, 0.3])], True)
    sheet = Sheet(Msg("Trial"), {}, [Section(Msg("Part"), items)], [Msg("Mind this.")], [plot])
    text = printed(sheet, tmp_path)
    for phrase in (
        "Area A = b × h = 2 × 3.14159 6.283 m² SP24 7.2, rebuilt",
        "#panic() 12346 [/] —",
        "Stress 201 ≤ 200 MPa fail",
        "Sway — ≤ 10 mm unknown",
        "Curve 0 2 4 6 8 0.00 0.05",
        "1. Mind this.",
        "restored from a damaged print",
    ):
        assert phrase in text
    assert all(name in text for name in ("Across", "Down", "S1"))
    with speaking("ru"):
        assert "6,283" in printed(sheet, tmp_path)


@pytest.mark.parametrize(
    "values", [[], [5], [0, 0], [math.nan, math.inf], [-1e-9, 1e-9], [1e8, 1e8 + 1e-9]]
)
def test_any_series_can_be_plotted(tmp_path, values):
    plot = Plot(Msg("Curve"), Msg("x"), Msg("y"), [Series("S", values, values)])
    assert "Curve" in printed(Sheet(Msg("Trial"), {}, [], plots=[plot]), tmp_path)
