"""Every example case, against results that were computed apart from pilelog."""

import json
import re
from pathlib import Path

import pytest

from pilelog.calc.methods import METHODS, solve
from pilelog.cli.sheet_text import sheet_lines
from pilelog.i18n import speaking
from pilelog.intake.load import read_case
from support import EXAMPLES
from support.sideways import by_hand

CASES = {path.name: path for path in sorted((EXAMPLES / "cases").glob("*.toml"))}
EXPECTED = json.loads(Path(__file__).with_name("expected.json").read_text("utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_results_match_to_their_printed_figures(name):
    results = solve(read_case(CASES[name])).results
    assert {key: results[key] for key in EXPECTED[name]} == pytest.approx(EXPECTED[name], rel=5e-4)


def test_every_method_has_an_example():
    assert {read_case(path)["method"] for path in CASES.values()} == set(METHODS)


@pytest.mark.parametrize("name", CASES)
def test_every_sheet_is_plain_json_and_fits_80_columns_in_russian(name):
    with speaking("ru"):
        sheet = solve(read_case(CASES[name]))
        lines = list(sheet_lines(sheet, 80))
    assert json.loads(json.dumps(sheet.results, allow_nan=False)) == sheet.results
    assert [
        line for line in lines if len(line) > 80 or re.search(r"\bnan\b|\binf\b|\{", line)
    ] == []
    assert re.search("[а-я]", lines[0])


@pytest.mark.parametrize(
    "name", [n for n in CASES if re.match("axial|buck|cone|down|frost|heli|load|tors", n)]
)
def test_the_numbers_printed_in_each_formula_give_the_value_printed(name):
    steps = [
        item
        for section in solve(read_case(CASES[name])).sections
        for item in section.items
        if getattr(item, "numbers", "")
    ]
    assert steps
    for step in steps:
        assert by_hand(step.numbers) == pytest.approx(step.value, rel=0.002), step


def test_a_sheet_spells_out_the_sources_that_it_cites():
    keys = [str(note).partition(":")[0] for note in solve(read_case(CASES["axial.toml"])).notes]
    assert keys[-2:] == ["KZ", "SP24"]
