"""A job file that is lost while open, and a log that is left beside another file."""

import lzma
import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from pilelog.i18n import Failure
from pilelog.job.entries import Entry, Note
from pilelog.store import connection
from pilelog.store.backup import backup
from pilelog.store.connection import JobLost
from pilelog.store.jobfile import JobFile
from pilelog.store.merge import merge
from pilelog.store.sealed import history
from pilelog.store.verify import verify
from support import ROOT
from support.jobs import add_entry, install, interrupt, log_block, make_job
from support.mishaps import LOSSES, cp

ACCESS = ["write", "read", "peek", "trial"]


@pytest.fixture
def rig(tmp_path):
    """Open, with A1 finished. Beside it is the office's file, which has A1 and B2."""
    (tmp_path / "rig").mkdir()
    with make_job(tmp_path, "office.db") as office, make_job(tmp_path / "rig") as job:
        install(office, "B2")
        office.close()
        install(job, "A1")
        merge(office.path, [job.path])
        yield job


def crash(job, folder):
    """Its files as a power cut would leave them."""
    folder.mkdir()
    for end in ("", "-wal", "-shm"):
        cp(f"{job.path}{end}", folder / f"job.db{end}")
    return folder / "job.db"


def statuses(path):
    with JobFile.open(path, readonly=True) as job:
        assert verify(job).problems == []
        return {line.pile: line.status for line in job.piles() if line.status != "planned"}


@pytest.mark.parametrize("mid_pile", [False, True])
@pytest.mark.parametrize("loss", LOSSES)
def test_no_write_to_a_lost_file_succeeds_or_harms_the_one_in_its_place(
    rig, tmp_path, loss, mid_pile
):
    office = tmp_path / "office.db"
    if mid_pile:
        interrupt(rig, "A2")
    LOSSES[loss](rig.path, office)
    for write in (lambda: install(rig, "B1"), lambda: add_entry(rig, "A1", Note(text="late"))):
        with pytest.raises(JobLost, match="was not stored") as raised:
            write()
    rig.close()
    if loss in ("replaced", "overwritten"):
        assert rig.path.read_bytes() == office.read_bytes()
    if loss != "overwritten":
        assert str(raised.value.rescue) in str(raised.value)
        held = {"A1": "accepted"} | ({"A2": "interrupted"} if mid_pile else {})
        assert statuses(raised.value.rescue) == held


def test_an_older_copy_of_itself_is_another_file(rig, tmp_path):
    backup(rig.path, older := tmp_path / "older.db")
    install(rig, "A2")
    cp(older, rig.path)
    with pytest.raises(JobLost, match="replaced"):
        install(rig, "A3")


def test_a_reader_that_closes_last_applies_no_log_to_the_new_file(rig, tmp_path):
    interrupt(rig, "A2")
    with JobFile.open(rig.path, readonly=True):
        rig.close()
        with JobFile.open(rig.path) as writer:
            interrupt(writer, "B1")
            cp(tmp_path / "office.db", rig.path)
    assert rig.path.read_bytes() == (tmp_path / "office.db").read_bytes()


def test_a_file_that_is_moved_back_is_not_lost(rig):
    away = rig.path.rename(rig.path.with_name("away.db"))
    with pytest.raises(JobLost):
        install(rig, "A2")
    away.rename(rig.path)
    install(rig, "A2")
    assert list(statuses(rig.path)) == ["A1", "A2"]


def test_other_writers_readers_and_checkpoints_are_never_taken_for_a_loss(rig, tmp_path):
    """Nor is the log of a crash at any of those moments taken for another file's."""
    dice, path = random.Random(1), crash(rig, tmp_path / "copied")
    with JobFile.open(path) as one, JobFile.open(path) as two, closing(sqlite3.connect(path)) as db:
        attempt, count = interrupt(one, "A2", samples=0), 0
        for step in range(60):
            job = dice.choice([one, two])
            match dice.randrange(6):
                case 0:
                    add_entry(job, "A1", Note(text="seen"))
                case 1:
                    mode = dice.choice(["PASSIVE", "RESTART", "TRUNCATE"])
                    db.execute(f"PRAGMA wal_checkpoint({mode})").fetchall()
                case 2:
                    path.touch()
                    with JobFile.open(crash(job, tmp_path / str(step)), readonly=True) as crashed:
                        assert len(crashed.samples(attempt.id)) == count
                case _:
                    job.append(attempt.id, log_block(5))
                    count += 5
    assert statuses(path) == {"A1": "accepted", "A2": "interrupted"}


@pytest.mark.parametrize("access", ACCESS)
@pytest.mark.parametrize("merged_with_the_log", [False, True])
def test_a_log_beside_another_file_is_never_applied(rig, tmp_path, access, merged_with_the_log):
    interrupt(rig, "A2")
    path, office = crash(rig, tmp_path / "crashed"), tmp_path / "office.db"
    if merged_with_the_log:
        merge(office, [path])
    old, log = path.read_bytes(), Path(f"{path}-wal").read_bytes()
    cp(office, path)
    with pytest.raises(Failure, match="log of another file") as raised:
        connection.connect(path, access, 1)
    (kept,) = path.parent.glob("job.db-wal*")
    assert (path.read_bytes(), kept.read_bytes()) == (office.read_bytes(), log)
    assert str(kept) in str(raised.value)
    (tmp_path / "old.db").write_bytes(old)  # as the message advises
    kept.rename(tmp_path / "old.db-wal")
    merge(path, [tmp_path / "old.db"])
    assert statuses(path) == {"A1": "accepted", "A2": "interrupted", "B2": "accepted"}


def test_another_programs_log_that_removes_a_record_is_named_as_that(rig, tmp_path):
    with closing(sqlite3.connect(rig.path)) as db:
        db.executescript("DELETE FROM records WHERE kind = 'installation'")
        path = crash(rig, tmp_path / "crashed")
    with pytest.raises(Failure, match="another SQLite program"):
        JobFile.open(path)
    assert statuses(path) == {"A1": "accepted"}


def test_a_crash_in_mid_checkpoint_is_mended_by_its_log(rig, tmp_path):
    interrupt(rig, "A2", samples=5000)
    before = crash(rig, tmp_path / "before")
    connection.checkpoint(rig.db)
    new = crash(rig, tmp_path / "after").read_bytes()
    for pages in range(1, len(new) // 4096, 6):
        shutil.copytree(before.parent, folder := tmp_path / str(pages))
        with (folder / "job.db").open("r+b") as file:
            file.write(new[: pages * 4096])
        assert statuses(folder / "job.db") == {"A1": "accepted", "A2": "interrupted"}


@pytest.fixture
def released(tmp_path):
    """A release 1 file, and the same after a crash with a write in its log. Neither has a stamp."""
    packed = (ROOT / "tests/store/released/format-1.db.xz").read_bytes()
    for name in ("office.db", "rig.db"):
        (tmp_path / name).write_bytes(lzma.decompress(packed))
    with JobFile(tmp_path / "rig.db", connection._open(tmp_path / "rig.db", "mode=rw", 0)) as rig:
        unstamped_note(rig, "in the log")
        return tmp_path / "office.db", crash(rig, tmp_path / "crashed")


def unstamped_note(job, text):
    job.db.executescript("CREATE TEMP TABLE unsent (n); CREATE TEMP TABLE server (n)")  # format 2's
    history.add_entry(job.db, Entry(author="crew", body=Note(text=text)))


@pytest.mark.parametrize("access", ACCESS)
def test_release_1s_own_log_is_applied(released, access):
    with closing(connection.connect(released[1], access, 1)) as db:
        assert db.execute("SELECT 1 FROM pile_entries WHERE body LIKE '%in the log%'").fetchone()


@pytest.mark.parametrize("stamped", [False, True])
def test_release_1s_log_is_not_applied_to_another_file(released, stamped):
    office, path = released
    opened = JobFile.open(office) if stamped else JobFile(office, connection._open(office, "", 0))
    with opened as job:
        unstamped_note(job, "elsewhere")
    cp(office, path)
    with pytest.raises(Failure, match="log of another file"):
        JobFile.open(path, readonly=True)
    assert path.read_bytes() == office.read_bytes()
    assert statuses(path)
