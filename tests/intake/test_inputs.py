"""Made-up files in the forms that loggers, rovers and labs write, each through its commands."""

import csv
import json
import shlex
import shutil
from datetime import datetime
from pathlib import Path

import pytest
from click.testing import CliRunner

from pilelog.cli.main import cli
from pilelog.i18n import InputError
from pilelog.intake.load import load_design
from pilelog.intake.logs import read_log
from pilelog.store.jobfile import JobFile

INPUTS = Path(__file__).parent / "inputs"
with (INPUTS / "commands.tsv").open(encoding="utf-8") as listing:
    COMMANDS = dict(csv.reader(listing, delimiter="\t"))
CLEAN = read_log(INPUTS / "clean.csv").block


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a file's commands, and gives all that the last one printed."""
    shutil.copytree(INPUTS, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def commands(name, code=0):
        *earlier, last = (shlex.split(part)[1:] for part in COMMANDS[name].split("&&"))
        for args in earlier:
            invoke(args)
        return invoke(last, code)

    return commands


def invoke(args, code=0):
    result = CliRunner().invoke(cli, args)
    refused = isinstance(result.exception, InputError)
    assert (2 if refused else result.exit_code) == code, (result.output, result.exception)
    return result.output + (str(result.exception) if refused else "")


def shown(pile="P1"):
    return json.loads(invoke(["show", "job.db", pile, "--json"]))


def check(code, pile="P1"):
    with JobFile.open("job.db") as job:
        return next(check for check in job.standing(pile).checks if check.code == code)


def logged():
    with JobFile.open("job.db") as job:
        record = job.standing("P1").latest
        return record, job.samples(record.id)


def scheduled():
    with JobFile.open("job.db") as job:
        return job.schedule()


def site_tests():
    with JobFile.open("job.db") as job:
        return {test.name: (test.load_kn, test.movement_mm) for test in job.site_tests()}


def borehole(name):
    return load_design(Path(f"job-{name}.toml")).boreholes["BH1"]


@pytest.mark.parametrize(
    "name",
    [
        "clean.csv",
        "labview.lvm",
        "toa5.dat",
        "units-row-zero.guh",
        "serial-studio.csv",
        "putty-no-header.log",
        "putty-header.log",
        "spaces.txt",
    ],
)
def test_a_log_reads_as_the_clean_one(run, name):
    assert "Warning" not in run(name)
    record, samples = logged()
    assert (len(samples), samples["torque_nm"].max(), shown()["status"]) == (41, 2000, "accepted")
    for channel in CLEAN.names:
        assert samples[channel] == pytest.approx(CLEAN[channel])
    if name in ("toa5.dat", "serial-studio.csv"):
        assert record.started_at == datetime(2026, 12, 1, 10).astimezone()


@pytest.mark.parametrize(
    ("name", "count", "peak_nm"),
    [("shift-accept.tsv", 41, 666), ("labview-shift.lvm", 41, 2000), ("labelled.txt", 41, 2000)],
)
def test_the_torque_is_the_torque(run, name, count, peak_nm):
    run(name)
    samples = logged()[1]
    assert (len(samples), samples["torque_nm"].max()) == (count, peak_nm)
    assert peak_nm > 1500 or shown()["status"] == "referred"


@pytest.mark.parametrize(
    ("name", "second_nm"), [("sgf-remark.std", 140), ("sgf-v-and-ab.std", 480)]
)
def test_sgf(run, name, second_nm):
    run(name)
    samples = logged()[1]
    assert samples["torque_nm"].tolist() == [110, second_nm, 190]
    assert samples["depth_m"][-1] == pytest.approx(0.075)


def test_a_schedule_with_an_empty_last_column(run):
    run("shift-schedule.csv")
    row = scheduled()[0]
    assert (row.depth_m, row.compression_kn, shown()["status"]) == (2, 45, "referred")


def test_a_schedule_with_no_header(run):
    run("pnezd.csv")
    rows = scheduled()
    assert (len(rows), rows[0].pile, rows[0].x_m, rows[0].y_m) == (3, "P1", 650003.004, 4790000.006)


def test_piles_named_by_frame(run):
    run("solar-frames.csv")
    assert [row.pile for row in scheduled()] == ["1-1", "1-2", "2-1", "2-2"]


def test_a_workbook_with_backslashes(run):
    run("backslash.xlsx")
    assert [(row.pile, row.depth_m) for row in scheduled()] == [("P1", 2), ("P2", 2)]


def test_two_load_tests_in_one_table(run):
    run("two-tests-b.csv")
    assert site_tests() == {
        "T1": ((0, 10, 20, 30, 40), (0, 1, 4, 12, 30)),
        "T2": ((0, 20, 40, 60, 80), (0, 1, 3, 9, 25)),
    }
    assert shown()["status"] == "referred"


@pytest.mark.parametrize(
    "name", ["step-and-total.csv", "gauge-not-zeroed.csv", "two-gauges.csv", "hold-rows.csv"]
)
def test_load_tests(run, name):
    assert "34.4 kN" in run(name)


def test_a_single_fix_proves_no_position(run):
    assert "cannot prove a tolerance of 50 mm" in run("rover-single.csv")
    assert (check("position").result, shown()["status"]) == ("unknown", "referred")


def test_the_poles_tilt_is_not_the_piles(run):
    assert "tilt of the pole" in run("rover-pole-tilt.csv")
    assert (check("tilt").value, check("tilt").result) == (5, "fail")
    assert (check("tilt", "P2").result, check("position", "P2").result) == ("unknown", "pass")


def test_an_empty_grid_leaves_latitude_and_longitude(run):
    said = run("rover-empty-grid.csv", code=2)
    assert "“Easting”: It is empty, so latitude and longitude were read" in said
    assert "P1 has no finished" in said  # which is all that is wrong
    invoke(["import", "job.db", "clean.csv", "--pile", "P1"])
    invoke(["import", "job.db", "clean.csv", "--pile", "P2"])
    invoke(["survey", "job.db", "rover-empty-grid.csv", "--unit", "x_m=m", "--unit", "y_m=m"])
    with JobFile.open("job.db") as job:
        assert job.standing("P1").measured.x_m == pytest.approx(650003.004, abs=0.01)


def test_a_rovers_base_is_skipped(run):
    assert "control points, and were skipped: BASE" in run("rover-base-row.csv")
    with JobFile.open("job.db") as job:
        assert job.standing("P1").measured.x_m == 650003.004


def test_slightly_gravelly_sand_has_no_grade(run):
    assert "a sand needs its grade" in run("layers-slightly-gravelly.csv", code=2)


def test_traces_do_not_make_a_sand_organic(run):
    run("layers-trace-organic.csv")
    (layer,) = borehole("layers-trace-organic").layers
    assert (layer.soil, layer.density, layer.organic) == ("fine-sand", "dense", False)


def test_a_range_is_read_at_its_weaker_end(run):
    assert run("layers-ranges.csv").count("the weaker end") == 2
    layers = [(layer.soil, layer.density) for layer in borehole("layers-ranges").layers]
    assert layers == [("fine-sand", "medium"), ("silty-sand", "dense")]


@pytest.mark.parametrize("name", ["bro.gef", "cone-z.csv", "cone-mn.csv", "cone.ags"])
def test_cone_files(run, name):
    run(name)
    assert borehole(name.replace(".", "-")).cone == ((0.1, 1500), (1, 2500), (3, 4000))


def test_typed_points_on_a_gauss_kruger_grid(run):
    design = Path("job-tilt.toml")
    design.write_text(design.read_text().replace("32643", "28412"))
    Path("astana.csv").write_text("pile,X (m),Y (m)\nP1,5666005.647,12668165.865\n")
    invoke(["init", "job.db", "--design", str(design), "--schedule", "astana.csv"])
    invoke(["import", "job.db", "clean.csv", "--pile", "P1"])
    survey = ["survey", "job.db", "--pile", "P1"]
    assert "3000 mm cannot prove" in invoke([*survey, "--lat-deg", "51.1", "--lon-deg", "71.4"])
    assert check("position").result == "unknown"
    assert "swap them" in invoke([*survey, "--x-m", "5666005.65", "--y-m", "12668165.87"], code=2)
    invoke([*survey, "--x-m", "12668165.87", "--y-m", "5666005.65"])
    assert check("position").result == "pass"
