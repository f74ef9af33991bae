import json
import shutil

import pytest

from pilelog.calc.methods import solve
from pilelog.store.jobfile import JobFile
from support import EXAMPLES, pilelog
from support.jobs import make_job
from support.reports import pages

CASES = EXAMPLES / "cases"


@pytest.fixture
def job(tmp_path):
    make_job(tmp_path).close()
    return tmp_path / "job.db"


def entries(job):
    with JobFile.open(job, readonly=True) as file:
        return file.entries()


def test_tabulated_readings_are_sealed_and_outlive_their_table(job, tmp_path):
    for name in ("compaction-table.toml", "compaction-table.csv"):
        shutil.copy(CASES / name, tmp_path)
    done = pilelog(
        "ground",
        job,
        tmp_path / "compaction-table.toml",
        "--name",
        "Bed [/]",
        "--by",
        "Әлия",
        "--json",
    )
    (tmp_path / "compaction-table.csv").unlink()
    printed, (entry,) = json.loads(done.stdout), entries(job)
    assert (printed["name"], printed["passed"], entry.author) == ("Bed [/]", True, "Әлия")
    assert entry.body.results == solve(entry.body.case).results
    assert entry.body.results["mean_ratio"] == pytest.approx(1.7 / 1.8)
    pilelog("verify", job)
    pilelog("report", job, "-o", tmp_path / "record.pdf")
    text = " ".join(pages(tmp_path / "record.pdf"))
    assert "Bed [/]" in text
    assert "C/3" in text


def test_a_failure_is_stored_too_and_a_retest_is_a_new_entry(job, tmp_path):
    bad = tmp_path / "bad.toml"
    bad.write_text((CASES / "levels.toml").read_text("utf-8").replace("812.35", "812.36"))
    assert "Сохранено" in pilelog("ground", job, bad, "--name", "Pit", "--lang", "ru").stdout
    pilelog("ground", job, CASES / "levels.toml", "--name", "Pit ")
    assert [(e.body.name, e.body.passed) for e in entries(job)] == [("Pit", False), ("Pit", True)]


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        ('method = "tamping"', "x", "only the methods compaction and levels"),
        ('method = "levels"\nkind = "pit-bottom"', "x", "Give the readings"),
        ('method = "compaction"\nratio = [0.9]', "x", "required_ratio"),
        ('method = "levels"', " ", "--name"),
    ],
)
def test_bad_input_stores_nothing(job, tmp_path, text, name, cause):
    (tmp_path / "case.toml").write_text(text)
    assert cause in pilelog("ground", job, tmp_path / "case.toml", "--name", name, code=2).stderr
    assert entries(job) == []
