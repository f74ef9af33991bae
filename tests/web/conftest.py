import pytest

from pilelog.job.records import now
from pilelog.web.commands import Checker
from pilelog.web.views.scene import Checked
from support.jobs import concede, install, interrupt, make_job


@pytest.fixture
def job(tmp_path):
    """A1 accepted, A2 rejected and simulated, A3 referred, B1 interrupted, B2 conceded."""
    with make_job(tmp_path) as job:
        install(job, "A1")
        install(job, "A2", "rejected", marks=("simulated",), rig="rig 2")
        install(job, "A3")
        interrupt(job, "B1")
        install(job, "B2", "referred")
        concede(job, "B2")
        yield job


@pytest.fixture
def unchecked(monkeypatch):
    """Spares a test the process that checks the whole file, which is taken to have passed."""
    passed = Checked(now(), True)
    monkeypatch.setattr(Checker, "found", lambda *_: passed)
    monkeypatch.setattr(Checker, "keep_up", lambda *_: None)
