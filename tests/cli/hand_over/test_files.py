import json

import pytest

from support import pilelog
from support.job_files import run, sql
from support.jobs import install, make_job


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, piles in (("office.db", []), ("one.db", ["A1", "A2"]), ("two.db", ["A2"])):
        with make_job(tmp_path, name) as job:
            for pile in piles:
                install(job, pile)


def test_from_the_rigs_to_the_office_and_out():
    seal = run("backup", "one.db", "-o", "stick.db").split()[-1]
    said = run("merge", "office.db", "stick.db", "two.db")
    assert "installations 3" in said
    assert "both records are kept: A2." in said
    again = json.loads(run("merge", "office.db", "two.db", "--json"))
    assert (again["installations"], again["conflicts"], again["seal"]) == (
        0,
        ["A2"],
        said.split()[-1],
    )
    assert "They concern: A2." in run("verify", "office.db", "--seal", seal)
    assert "is not in this file" in run("verify", "two.db", "--seal", seal, code=1)
    assert "Conflict" in run("show", "office.db", "A2")
    assert "local metres" in pilelog("export", "office.db", "-o", "map.geojson").stderr


def test_an_altered_file_exits_1_naming_the_pile_and_is_not_merged():
    sql("one.db", "UPDATE installations SET peak_torque_nm = 1 WHERE pile = 'A2'")
    said = pilelog("verify", "one.db", code=1).stdout
    assert ("Piles: A2." in said, "A1" in said) == (True, False)
    found = json.loads(run("verify", "one.db", "--json", code=1))
    assert (found["ok"], found["piles"], found["faults"][0]["code"]) == (False, ["A2"], "changed")
    assert "one.db fails verification" in pilelog("merge", "office.db", "one.db", code=2).stderr


def test_the_pile_list_can_be_rebuilt_but_records_cannot():
    sql("one.db", "UPDATE pile_list SET status = 'accepted'")
    assert "--rebuild" in run("verify", "one.db", code=1)
    assert "intact" in run("verify", "one.db", "--rebuild")
    sql("one.db", "UPDATE checks SET value = 0")
    assert "A1, A2" in run("verify", "one.db", "--rebuild", code=1)
