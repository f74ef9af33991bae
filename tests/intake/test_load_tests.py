import pytest

from pilelog.intake.load import read_case
from pilelog.intake.load_tests import read_curve
from pilelog.intake.tables.understood import TableOptions
from support.tables import refusal, saved, warnings_of

CURVE = {"load_kn": [0, 10, 20], "movement_mm": [0, 1, 4]}
PLAIN = "Load (kN),Settlement (mm)"
TWO = f"Test,{PLAIN}\nT2,0,0\n,50,9\nT1,0,0\n,10,1\n,20,4\n"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (f"{PLAIN},Total settlement (mm)\n0,0,0\n10,1,1\n20,3,4", ""),
        (f"{PLAIN},Sum (mm)\n0,0,0\n10,1,1\n20,3,4", "running total"),
        (f"{PLAIN},On jack (kN)\n0,0,0\n10,1,10\n10,4,20", "running total"),
        (f"{PLAIN},Step (mm),Dial 1,Dial 2\n0,0,0,5,5\n10,1,1,6,6\n20,4,3,9,9", ""),
        ("Load (kN),Dial 1 (mm),Dial 2 (mm)\n0,50,7\n10,49.1,8.1\n20,46.2,11.2", "the mean of"),
        ("Нагрузка, кН;Индикатор, мм\n0;12,5\n10;13,5\n20;16,5", "raw gauge readings"),
        (f"{PLAIN}\n0,0\n10,-1\n20,-4", "sign"),
    ],
)
def test_the_whole_movement_is_read(tmp_path, text, warning):
    curve, understood = read_curve(saved(tmp_path, text))
    assert curve == CURVE
    assert warning in warnings_of(understood) and bool(warning) == bool(understood.warnings)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (TWO, "several tests: T2, T1"),
        (f"{PLAIN}\n0,0\n50,9\nTest T1\n0,0\n10,1", "row 5: A second test"),
        (f"{PLAIN}\n40,3\n80,25\n10,1\n20,4", "row 4: A second test"),
        (f"{PLAIN}\n0,12.5\n10,13.5\n20,16.5", "raw gauge readings"),
        (f"{PLAIN}\n10,49\n20,46", "raw gauge readings"),
        (f"{PLAIN}\n,0\n10,1", "row 2"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, cure):
    assert cure in refusal(read_curve, saved(tmp_path, text))


def test_cycles_of_load_are_one_test(tmp_path):
    text = f"{PLAIN}\n0,0\n10,1.5\n0,0\n20,12\n0,7\n30,25\n0,19\n"
    assert read_curve(saved(tmp_path, text))[0]["movement_mm"] == [0, 1.5, 0, 12, 7, 25, 19]


def test_movement_left_from_an_earlier_cycle_stays_when_told(tmp_path):
    told = TableOptions(column={"movement_mm": "Settlement"})
    assert read_curve(saved(tmp_path, f"{PLAIN}\n0,7\n30,25\n"), told)[0]["movement_mm"] == [7, 25]


def test_a_case_takes_the_test_of_its_name(tmp_path):
    saved(tmp_path, TWO)
    case = saved(tmp_path, '[[tests]]\nname = "T1"\nreadings = "table.csv"\n', "case.toml")
    assert read_case(case)["tests"] == [{"name": "T1", **CURVE}]
