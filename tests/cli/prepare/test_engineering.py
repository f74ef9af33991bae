"""`calc`, `plan` and `load-test`, through the real command."""

import json
from datetime import date

import pytest
from pypdf import PdfReader

from pilelog.intake.load import load_design, load_schedule
from pilelog.judging.bearing import capacity_at
from pilelog.store.jobfile import JobFile
from support import EXAMPLES, PLAIN_JOB, pilelog, shared_data
from support.screen import screw

AXIAL = EXAMPLES / "cases" / "axial.toml"
RIG = f"""
[rig]
calibrated_on = {date.today()}
[[sensors]]
port = "loop://"
protocol = "line"
fields = ["time_s", "torque_nm", "turns", "depth_m"]
"""
TEST = ["--direction", "compression", "--settlement-limit-mm", 100]


@pytest.fixture
def job(tmp_path):
    design = load_design(PLAIN_JOB / "job.toml")
    rows = load_schedule(PLAIN_JOB / "piles.csv", design).rows
    JobFile.create(tmp_path / "job.db", design, rows).close()
    return tmp_path / "job.db"


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "test.csv"
    path.write_text("load_kn,movement_mm\n0,0\n10,2\n20,10\n30,60\n0,50\n")
    return path


def test_calc_prints_json_alone_and_writes_its_plots(tmp_path):
    results = json.loads(pilelog("calc", AXIAL, "--json", "-o", tmp_path / "a.pdf").stdout)
    assert results["compression_kn"] == pytest.approx(12.085, rel=1e-4)
    text = "".join(page.extract_text() for page in PdfReader(tmp_path / "a.pdf").pages)
    assert "Capacity with depth" in text


def test_calc_shows_its_working_in_russian():
    assert "u = π·D = π·0,076 = 0,2388 м" in pilelog("calc", AXIAL, "--lang", "ru").stdout


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"axial"', '"axle"', "method must be one of"),
        ("wall_mm", "wal_mm", "Did you mean wall_mm"),
        ("depth_m = 2.0", "depth_m = 8.5", "borehole ends at 8"),
    ],
)
def test_calc_names_the_file_and_the_cause_and_writes_nothing(tmp_path, old, new, cause):
    case = tmp_path / "case.toml"
    case.write_text(AXIAL.read_text().replace(old, new))
    done = pilelog("calc", case, "--json", "-o", tmp_path / "a.pdf", code=2)
    assert cause in done.stderr and "case.toml" in done.stderr
    assert (done.stdout, list(tmp_path.iterdir())) == ("", [case])


def test_plan(job):
    done = pilelog("plan", job, "--json")
    planned = {row["pile"]: row for row in json.loads(done.stdout)}
    assert [name for name, row in planned.items() if row["never_passes"]] == ["A3"]
    assert (planned["A1"]["least_depth_m"], planned["A1"]["rigs"]) == (1.91, ["KR E 20"])
    assert (planned["B1"]["target_torque_nm"], planned["B1"]["rigs"][0]) == (2590, "KRD-55")
    assert "A3 can never pass" in done.stderr
    assert "B1, B2, B3" in pilelog("plan", job).stdout


def test_tests_give_the_job_its_kt_and_would_change_a_verdict(job, table):
    log, rig = table.with_name("log.csv"), table.with_name("rig.toml")
    rows = [f"{i / 10},{min(5 * i, 2000)},{i / 40},{i / 800}" for i in range(1601)]
    log.write_text("\n".join(["time_s,torque_nm,turns,depth_m", *rows]))
    rig.write_text(RIG)
    pilelog("import", job, log, "--pile", "A1", "--rig", rig)
    args = ["load-test", job, table, *TEST, "--json"]
    first = pilelog(*args, "--name", "T1", "--pile", "A1")
    assert json.loads(first.stdout)["ultimate_kn"] == 22
    assert "too few load tests: 1" in first.stderr
    given = ["--type", "k76", "--depth-m", 2, "--final-torque-nm", 4400]
    second = json.loads(pilelog(*args, "--name", "T2", *given).stdout)
    assert (second["tests"], second["kt_per_m"], second["enough_tests"]) == (2, 5, True)
    assert second["judged_differently"] == [{"pile": "A1", "was": "accepted", "now": "referred"}]
    with JobFile.open(job) as file:
        capacity = capacity_at(file.spec("A2"), 2.0, 3000)
    assert (capacity.compression_kn, capacity.from_torque_kn) == (22, 15)


def test_a_name_used_again_corrects_a_test_but_does_not_wipe_out_another_piles(job, table):
    def add(pile):
        with JobFile.open(job) as file:
            if not file.standing(pile).current:
                screw(file, pile)
            said = pilelog("load-test", job, table, *TEST, "--name", "T1", "--pile", pile).stderr
            piles = [test.pile for test in file.site_tests()]
        return piles, "takes the place" in said, "Both count" in said

    assert add("A1") == (["A1"], False, False)
    assert add("A2") == (["A2"], True, False)  # the same readings: it was the wrong pile
    table.write_text(table.read_text().replace("30,60", "40,60"))
    assert add("A2") == (["A2"], False, False)
    table.write_text(table.read_text().replace("40,60", "50,60"))
    assert add("A3") == (["A2", "A3"], False, True)


def test_a_test_that_lacks_its_data_is_not_stored(job, table):
    args = ["--name", "T", "--direction", "compression", "--type", "k67"]
    said = pilelog("load-test", job, table, *args, code=2).stderr
    assert all(words in said for words in ("--depth-m", "--settlement-limit-mm", "mean k76"))
    with JobFile.open(job) as file:
        assert file.site_tests() == []


def test_a_real_test_in_kips_and_inches(job):
    args = ["--name", "LTN 93", "--type", "k114", "--depth-m", 3.4, *TEST]
    done = pilelog("load-test", job, shared_data("olson_ltn93.csv"), *args)
    assert "ultimate load 2058.6 kN" in done.stdout


def test_a_test_speaks_for_other_boreholes_only_when_told_to(job, table):
    with JobFile.open(job) as file:
        design = file.design()
        boreholes = design.boreholes | {"BH2": design.boreholes["BH1"]}
        file.revise(design.model_copy(update={"boreholes": boreholes}), file.schedule())
    args = ["load-test", job, table, *TEST, "--type", "k76", "--depth-m", 2, "--name"]
    assert "--whole-site" in pilelog(*args, "T1", code=2).stderr
    pilelog(*args, "T1", "--whole-site")
    pilelog(*args, "T2", "--borehole", "BH2")
    with JobFile.open(job) as file:
        assert [test.borehole for test in file.site_tests()] == [None, "BH2"]
