"""Whatever hands a status out checks it first."""

import shutil

import pytest

from pilelog import api
from pilelog.control import amend
from support import pilelog
from support.job_files import query, run, sql
from support.jobs import install, make_job

A2 = "(SELECT record FROM installations WHERE pile = 'A2')"
REMEDY = "(SELECT n FROM records WHERE kind = 'entry')"


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    with make_job(tmp_path_factory.mktemp("sound")) as job:
        install(job, "A2", "rejected")
        amend.remedy(job, "A2", "pull it", None)
        install(job, "A1")
    return job.path


@pytest.fixture
def path(sound, tmp_path):
    return shutil.copyfile(sound, tmp_path / "job.db")


@pytest.mark.parametrize(
    "script",
    [
        f"UPDATE checks SET result = 'pass' WHERE record = {A2}",
        "UPDATE installations SET peak_torque_nm = 2000 WHERE pile = 'A2'",
        "UPDATE judged SET judgement = replace(judgement, 'fail', 'pass')",
        "UPDATE pile_list SET status = 'accepted' WHERE pile = 'A2'",
        "UPDATE revisions SET design = replace(design, '355', '500')",
        f"DELETE FROM entries; DELETE FROM records WHERE n IN {REMEDY}",
        f"UPDATE records SET pile = 'B3' WHERE n IN {REMEDY}",
    ],
)
def test_show_export_and_backup_say_so_and_exit_1(path, script):
    sql(path, script)
    out, copy = path.with_name("out.csv"), path.with_name("copy.db")
    for args in (
        ("show", path, "A2"),
        ("show", path, "A2", "--json"),
        ("export", path, "-o", out),
        ("export", path, "-o", out, "--samples", "A2"),
        ("backup", path, "-o", copy),
    ):
        with pytest.raises(api.Failure, match="FAILS verification") as raised:
            run(*args)
        assert not isinstance(raised.value, api.InputError)  # which would exit 2
    assert (out.exists(), copy.exists()) == (False, True)
    with pytest.raises(api.Failure, match="FAILS"):
        api.show_pile(path, "A2")


def test_nothing_of_an_altered_pile_is_printed(path):
    sql(path, "UPDATE installations SET depth_m = 3 WHERE pile = 'A1'")
    done = pilelog("show", path, "A1", code=1)
    assert (done.stdout, "Piles: A1." in done.stderr) == ("", True)


def test_an_entry_on_an_altered_pile_is_kept_but_brings_no_status(path):
    sql(path, "UPDATE installations SET depth_m = 3 WHERE pile = 'A1'")
    done = pilelog("note", path, "A1", "Seen again", code=1)
    assert (done.stdout, "is stored" in done.stderr) == ("", True)
    assert query(path, "SELECT 1 FROM entries WHERE details LIKE '%Seen again%'")


def test_an_untouched_pile_can_still_be_shown(path):
    sql(path, f"DELETE FROM slices WHERE record = {A2}")
    assert "A1: accepted" in run("show", path, "A1")


def test_another_computers_last_digits_are_no_alteration(path):
    limit = "'$.torque_limit_nm'"
    for factor, code in (("1 + 1e-13", 0), ("1.001", 1)):
        nudged = f"json_extract(judgement, {limit}) * ({factor})"
        sql(path, f"UPDATE judged SET judgement = json_set(judgement, {limit}, {nudged})")
        run("verify", path, code=code)


def test_statuses_left_by_other_rules_are_worked_out_again(path):
    sql(path, "UPDATE derived_by SET rules = 'older'; UPDATE pile_list SET status = 'accepted'")
    assert api.list_piles(path)[1]["status"] == "rejected"
    assert "verify --rebuild" in run("verify", path)
    assert "--rebuild" not in run("verify", path, "--rebuild")
    assert query(path, "SELECT status FROM piles WHERE pile = 'A2'") == [("rejected",)]
