"""A job file of each released format opens, whole. The files in released/ are never edited.

Each holds made-up and simulated piles, in every status and with every kind of entry. The JSON
beside it is what its release printed. Later releases may add keys and reword messages.
"""

import json
import shutil

import numpy as np
import pytest
from pypdf import PdfReader

from pilelog import api
from pilelog.control import amend, offline
from pilelog.job.design import Design
from pilelog.store.jobfile import JobFile
from pilelog.store.merge import merge
from pilelog.store.sealed import logs, schedules
from pilelog.store.sealed.rows import ROW
from support import PLAIN_JOB
from support.job_files import folder_bytes, run, sql
from support.jobs import make_job
from support.released import RELEASED, kept, unpack

FILES = sorted(RELEASED.glob("*.db.xz"))


@pytest.fixture(params=FILES, ids=lambda path: path.name)
def released(request, tmp_path):
    name = request.param.name.partition(".")[0]
    printed = json.loads((RELEASED / f"{name}.json").read_text("utf-8"))
    return unpack(name, tmp_path / "job.db"), printed


def test_it_reads_as_it_did_and_keeps_its_seal(released):
    path, printed = released
    assert api.verify(path, printed["seal"]) == []
    assert kept(api.list_piles(path), printed["list"]) == printed["list"]
    for pile, shown in printed["show"].items():
        now, checks = api.show_pile(path, pile), shown.pop("checks")
        assert kept(now, shown) == shown
        # Checks are made afresh, by the present revision, and there are more of them.
        found = {check["code"]: check for check in now["checks"]}
        for check in checks:
            then = {key: check[key] for key in ("result", "value", "unit")}
            assert kept(found[check["code"]], then) == then
    for pile, sums in printed["sample_sums"].items():
        samples = api.read_samples(path, pile)
        assert {name: np.nansum(samples[name]) for name in samples} == pytest.approx(sums)


def test_work_on_it_goes_on(released, tmp_path):
    path, printed = released
    office = shutil.copy(path, tmp_path / "office.db")
    with JobFile.open(path) as job:
        for pile in job.interrupted():
            offline.close_interrupted(job, pile)
        amend.note(job, "A1", "A later note")
        assert list(offline.replay(job, job.standing("A1").latest))
    merge(office, [path])
    assert api.verify(office, printed["seal"]) == []
    api.write_report(office, tmp_path / "record.pdf")
    assert "A later note" in "".join(
        p.extract_text() for p in PdfReader(tmp_path / "record.pdf").pages
    )


def test_reading_it_changes_not_a_byte_and_gives_todays_checks(tmp_path):
    path = unpack("format-1", tmp_path / "job.db")
    before = folder_bytes(tmp_path)
    shown = api.show_pile(path, "A2")
    assert "damage" in [check["code"] for check in shown["checks"]]
    assert shown["not_checked"] == ["frost_heave", "corrosion"]
    run("revise", path, "--schedule", PLAIN_JOB / "piles.csv", "--dry-run")
    assert folder_bytes(tmp_path) == before


def test_an_altered_one_still_opens_for_verify_to_name_the_pile(tmp_path):
    path = unpack("format-1", tmp_path / "job.db")
    sql(path, "UPDATE installations SET details = 'x' WHERE pile = 'A1'")
    assert "A1" in "".join(api.verify(path))
    assert api.list_piles(path)[0]["status"] == "referred"


def test_its_defaults_are_read_strictly_and_are_no_news_to_a_revision(tmp_path):
    with JobFile.open(unpack("format-1", tmp_path / "job.db")) as job:
        design, rows, revision = job.design(), job.schedule(), job.revision
        assert (design.foundation.soaked, design.criteria.min_advance_pct) == (None, 85)
        data = design.model_dump(exclude_defaults=True)
        del data["criteria"]["min_advance_pct"]
        assert job.revise(Design.model_validate(data), rows) == revision
        job.revise(Design.model_validate(data | {"foundation": {"soaked": False}}), rows)
        design = job.design()
        assert (design.foundation.soaked, design.criteria.min_advance_pct) == (False, None)
        assert "yield_mpa" not in design.pile_types["k76"].model_fields_set


def test_the_same_inputs_still_make_the_same_job(tmp_path):
    with JobFile.open(path := unpack("format-1", tmp_path / "job.db"), readonly=True) as old:
        first = schedules.revisions(old.db)[-1]
        design = old.design(first["id"])
        stored = logs.parts(old.db, "schedule_rows", first["record"])
        rows = [ROW.read(row) for row in stored]
    make_job(tmp_path, "new.db", design, rows).close()
    merge(tmp_path / "new.db", [path])
    assert api.list_piles(tmp_path / "new.db") == api.list_piles(path)
