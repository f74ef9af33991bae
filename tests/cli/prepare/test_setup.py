import re
import sys

import pytest
from click.testing import CliRunner

from pilelog.cli.main import cli
from pilelog.control.offline import HandEntry, enter_by_hand
from pilelog.i18n import speaking
from pilelog.intake.load import load_design, load_rig, load_schedule
from pilelog.intake.starters import write_starters
from pilelog.store.jobfile import JobFile
from support import EXAMPLES, PLAIN_JOB, pilelog
from support.jobs import install, make_job
from support.tables import refusal, saved

DESIGN, PILES = PLAIN_JOB / "job.toml", PLAIN_JOB / "piles.csv"


def run(*args):
    result = CliRunner().invoke(cli, [str(arg) for arg in args], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def test_init_reports_warns_and_never_overwrites(tmp_path):
    job = tmp_path / "job.db"
    done = pilelog("init", job, "--design", DESIGN, "--schedule", PILES)
    assert "Rows read: 6" in done.stdout and "A3" in done.stderr
    before = job.read_bytes()
    again = pilelog("init", job, "--design", DESIGN, "--schedule", PILES, code=2)
    assert "never overwritten" in again.stderr and job.read_bytes() == before


def test_a_dry_run_or_a_failure_writes_nothing(tmp_path):
    table = saved(tmp_path, "Item;type;Uplift\nA;k76;1,250\n")
    init = ["init", tmp_path / "job.db", "--design", DESIGN, "--schedule", table]
    assert "--column pile=" in refusal(run, *init)
    options = ["--column", "pile=Item", "--unit", "uplift_kn=tf", "--decimal", "comma"]
    assert "uplift_kn  ← “Uplift”  [tf]" in run(*init, *options, "--dry-run")
    assert list(tmp_path.iterdir()) == [table]
    assert CliRunner().invoke(cli, [*map(str, init), "--column", "pile"]).exit_code == 2


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_starter_files_work_as_they_stand(tmp_path, lang):
    design, piles, rig = (tmp_path / "new" / name for name in ("job.toml", "piles.csv", "rig.toml"))
    run("starter", tmp_path / "new", "--lang", lang)
    output = run(
        "init", tmp_path / "job.db", "--design", design, "--schedule", piles, "--lang", "en"
    )
    assert "Piles: 4" in output and "Warning" not in output
    assert load_rig(rig).stop is not None
    design.unlink()
    assert "never overwritten" in refusal(run, "starter", tmp_path / "new")
    assert not design.exists()


def test_starters_say_the_same_in_both_languages_with_every_line_switched_on(tmp_path):
    read = []
    for lang in ("en", "ru"):
        with speaking(lang):
            design, piles, rig = write_starters(tmp_path / lang)
        for path in (design, rig):
            path.write_text(
                re.sub(r"(?m)^# (?=\w+ = |\[\w+\]$)", "", path.read_text("utf-8")), "utf-8"
            )
        full = load_design(design)
        assert full.seismic and load_rig(rig).rig.calibrated_on
        read.append((full.model_dump(exclude={"job"}), load_schedule(piles, full).rows))
    assert read[0] == read[1]


def test_revise_tells_what_would_change_and_keeps_the_record(tmp_path):
    job = tmp_path / "job.db"
    run("init", job, "--design", DESIGN, "--schedule", PILES)
    with JobFile.open(job) as file:
        first = file.revision
        enter_by_hand(file, "A1", HandEntry(depth_m=2, final_torque_nm=2500, peak_torque_nm=4000))
    text = DESIGN.read_text("utf-8").replace("yield_mpa = 355", "yield_mpa = 245")
    weaker = saved(tmp_path, text, "weaker.toml")
    assert "A1: referred → rejected" in run(
        "revise", job, "--design", weaker, "--dry-run"
    ).lower().replace("a1", "A1")
    assert "Nothing differs" in run("revise", job, "--design", DESIGN, "--schedule", PILES)
    fewer = saved(
        tmp_path, PILES.read_text("utf-8").replace("B3", "C1").replace("2.5,0,", "2.6,0,")
    )
    output = run("revise", job, "--design", weaker, "--schedule", fewer)
    for line in ("Piles added: 1 (C1)", "Piles changed: 1 (A2)", "stay): 1 (B3)", "changes: 1"):
        assert line in output
    with JobFile.open(job) as file:
        standing = file.standing("A1")
        assert (standing.status, standing.latest.revision) == ("rejected", first)
        assert standing.status_at_finish == "referred"
        assert file.spec("A2").pile.yield_mpa == 245


def test_a_design_that_strands_the_schedule_is_refused(tmp_path):
    job = tmp_path / "job.db"
    run("init", job, "--design", DESIGN, "--schedule", PILES)
    renamed = saved(tmp_path, DESIGN.read_text("utf-8").replace("k114", "k115"), "job.toml")
    assert "B1: type: The design has no “k114”" in refusal(run, "revise", job, "--design", renamed)
    assert "--design" in refusal(run, "revise", job)


def test_import_doubts_a_rig_files_code_page_and_a_log_used_twice(tmp_path):
    rig = (EXAMPLES / "rigs" / "kr-e-20.toml").read_text("utf-8")
    rig = re.sub(r"(?m)^name = .*", 'name = "Бур"', rig).encode("cp1251", "ignore")
    (tmp_path / "rig.toml").write_bytes(rig)
    with make_job(tmp_path) as job:
        command = ["import", job.path, EXAMPLES / "tables" / "log.csv", "--pile"]
        first = run(*command, "A1", "--rig", tmp_path / "rig.toml")
        assert "read as Windows-1251" in first and "same log" not in first
        assert "The same log is on the record of A1." in run(*command, "A2")
        assert "same log" in str(job.standing("A2").latest.events[0].text)


def test_a_dry_survey_meets_the_real_refusals_and_writes_nothing(tmp_path):
    with make_job(tmp_path) as job:
        install(job, "A1")
        seal, command = job.seal(), ["survey", job.path, "--tilt-deg", 1, "--dry-run", "--pile"]
        assert "A1: accepted" in run(*command, "A1")
        assert "letters that look alike" in refusal(run, *command, "А1")
        assert "no finished installation" in refusal(run, *command, "A2")
        assert job.seal() == seal


@pytest.mark.parametrize(
    ("command", "problem"),
    [
        (["tape", "A1", "--depth-m", 210], "at most 100"),
        (["survey", "--pile", "A1", "--head-level-m", 1e300], "less than"),
        (["replace", "A1", "--with", "a\nb", "--reason", "bent"], "one line"),
        pytest.param(
            ["note", "A1", "\udcff"],
            "not UTF-8",
            marks=pytest.mark.skipif(sys.platform == "win32", reason="arguments are never bytes"),
        ),
    ],
)
def test_what_could_never_be_printed_is_not_stored(tmp_path, command, problem):
    with make_job(tmp_path) as job:
        install(job, "A1")
        seal = job.seal()
        assert problem in pilelog(command[0], job.path, *command[1:], code=2).stderr
        assert job.seal() == seal


def test_a_piles_own_export_does_not_supersede_its_record(tmp_path):
    with make_job(tmp_path) as job:
        install(job, "A1")
        seal = job.seal()
        run("export", job.path, "--samples", "A1", "-o", tmp_path / "A1.csv")
        assert "Nothing was added" in run("import", job.path, tmp_path / "A1.csv", "--pile", "A1")
        assert job.seal() == seal


def test_a_log_is_imported_again_only_to_bring_a_forgotten_rig_file(tmp_path):
    with make_job(tmp_path) as job:
        command = ("import", job.path, EXAMPLES / "tables" / "log.csv", "--pile", "A1")
        rig = ("--rig", EXAMPLES / "rigs" / "kr-e-20.toml")
        for extra, records in (((), 1), ((), 1), (rig, 2), (rig, 2), ((), 2)):
            run(*command, *extra)
            assert len(job.standing("A1").installations) == records
