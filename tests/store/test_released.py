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
from pilelog.store.jobfile import JobFile
from pilelog.store.merge import merge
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
