"""From a recorder that cannot save, through its rescue file, to the pile's true record."""

import csv
import json
import re
import subprocess
import tomllib
from functools import partial
from pathlib import Path

import pytest

from pilelog.control.conclusion import conclude, rig_record
from pilelog.control.monitor import Monitor
from pilelog.control.offline import close_interrupted
from pilelog.control.recording import shelf
from pilelog.control.recording.writer import Batch, Writer
from pilelog.control.restoring import restore
from pilelog.device.rigfile.config import RigFile
from pilelog.i18n import Failure, InputError
from pilelog.job.entries import Note
from pilelog.job.records import Attempt
from pilelog.store import rescue
from pilelog.store.jobfile import JobFile
from pilelog.store.merge import merge
from pilelog.store.sealed.blocks import rounded
from pilelog.store.verify import verify
from support import pilelog, wait_for
from support.job_files import copy_of, run
from support.jobs import add_entry, example_design, install, make_job
from support.logs import Drive, rig_toml, sound
from support.mishaps import LOSSES

SOUND = rounded(sound(20).block())
HALF = len(SOUND) // 2


def named_in(text):
    return Path(re.search(r'pilelog restore ".+?" "(.+?)"', str(text))[1])


def samples_in(path):
    with JobFile.open(path, readonly=True) as job:
        attempt = job.unfinished("A1")
        return len(job.samples(attempt.id)) if attempt else 0


@pytest.mark.parametrize("loss", ["deleted", "overwritten"])
def test_a_recorder_whose_file_is_lost_goes_on_and_names_the_rescue(bench, tmp_path, loss):
    """The log was begun by an earlier recorder, and the file that takes its place lacks that."""
    rig = bench()
    make_job(tmp_path, "office.db").close()
    with JobFile.open(rig.job) as job:
        install(job, "B1")
    rig.start().send(SOUND.part(0, 100))
    wait_for(lambda: samples_in(rig.job) == 100)
    rig.process.kill()
    rig.process.wait()
    rig.start(stderr=subprocess.PIPE).send(SOUND.part(100, HALF))
    wait_for(lambda: samples_in(rig.job) == HALF)
    LOSSES[loss](rig.job, tmp_path / "office.db")
    saved = named_in(rig.until("alarm", "storage_fault")["message"])
    rig.send(SOUND.part(HALF, len(SOUND)))
    rig.say("finish")
    rig.end(1)
    with rig.process.stderr as said:
        assert named_in(said.read().decode()) == saved
    assert not rig.seen("finished")
    assert "A1: accepted" in pilelog("restore", rig.job, saved).stdout
    shown = json.loads(run("show", rig.job, "A1", "--json"))
    assert (shown["samples"], shown["marks"], shown["earlier"]) == (len(SOUND), [], [])
    with JobFile.open(rig.job) as job:
        assert verify(job).ok
        assert ("B1" in job.statuses()) == (loss == "deleted")


@pytest.fixture
def logged(job):
    """Makes a log's attempt and installation, as a recorder would."""

    def make(block=SOUND):
        rig = RigFile.model_validate(tomllib.loads(rig_toml("sensor", "relay")))
        attempt = Attempt(pile="A1", revision=job.revision, rig=rig_record(rig))
        monitor = Monitor(job.spec("A1"), rig)
        events = monitor.follow(block)
        return attempt, conclude(monitor, attempt, monitor.tracker.measured(), events)

    return make


def rescued_from(job, attempt, done, block=SOUND, stored=HALF):
    """The real writer, whose job file takes no more after `stored` samples."""
    writer = Writer(job.path, print)
    writer.open()
    if stored:
        writer.put(attempt)
        writer.put(Batch("A1", attempt.id, [block.part(0, stored)], []))
        assert wait_for(lambda: writer.has_saved("A1"))
    writer._job.db.execute("PRAGMA query_only = ON")
    rest = Batch("A1", attempt.id, [block.part(stored, len(block))], [])
    for item in (*([] if stored else [attempt]), rest, *([done] if done else [])):
        writer.put(item)
    with pytest.raises(Failure, match="pilelog restore") as raised:
        writer.close(patience_s=0)
    return named_in(raised.value)


@pytest.mark.parametrize("meanwhile", ["nothing", "closed", "never begun"])
@pytest.mark.parametrize(
    ("block", "status"),
    [(SOUND, "accepted"), (rounded(Drive(20).to(1.9).move(0.1, 5000).rest().block()), "rejected")],
)
def test_the_restored_record_is_the_one_that_a_sound_disk_would_hold(
    job, logged, block, status, meanwhile
):
    attempt, done = logged(block)
    with copy_of(job, "lucky.db") as lucky:
        expected = lucky.finish(done, block)
    saved = rescued_from(job, attempt, done, block, 0 if meanwhile == "never begun" else HALF)
    if meanwhile == "closed":
        assert close_interrupted(job, "A1").verdict == "referred"
        copy_of(job, "office.db").close()
    assert restore(job.path, saved).piles == ["A1"]
    assert (job.standing("A1"), expected.status) == (expected, status)
    assert len(job.samples(done.id)) == len(block) and verify(job).ok
    seal = job.seal()
    assert "already has" in run("restore", job.path, saved) and job.seal() == seal
    if meanwhile == "closed":  # and the office, which had the closed log, sees no conflict
        assert merge(job.path.with_name("office.db"), [job.path]).conflicts == []


def test_what_was_entered_about_the_closed_log_stays_with_the_pile(job, logged):
    saved = rescued_from(job, *logged())
    close_interrupted(job, "A1")
    note = add_entry(job, "A1", Note(text="cap welded"))
    restore(job.path, saved)
    assert job.standing("A1").latest.id == note.installation


@pytest.mark.parametrize("closed", [False, True])
def test_a_pile_that_was_never_finished_gets_its_samples_back(job, logged, closed):
    attempt, _ = logged()
    saved = rescued_from(job, attempt, None)
    if closed:
        close_interrupted(job, "A1")
    assert [restore(job.path, saved).piles for _ in range(2)] == [["A1"], []]
    assert job.standing("A1").status == ("accepted" if closed else "interrupted")
    assert len(job.samples(attempt.id)) == len(SOUND) and verify(job).ok


def test_an_old_log_does_not_pass_for_a_pile_that_was_screwed_again(job, logged):
    saved = rescued_from(job, *logged(), stored=0)
    newer = install(job, "A1", "referred")
    assert "recorded again" in str(restore(job.path, saved).problems[0])
    assert job.standing("A1").latest.id == newer.id
    assert [restore(job.path, saved, "A1", latest=True).piles for _ in range(2)] == [["A1"], []]
    assert len(job.standing("A1").installations) == 2


@pytest.mark.parametrize("spare", [None, "/dev/full"])
def test_piles_saved_before_the_file_was_copied_over_are_rescued_too(
    job, logged, tmp_path, monkeypatch, spare
):
    if spare:  # the temporary folder has no room
        monkeypatch.setattr(shelf, "TemporaryFile", partial(open, spare, "r+b"))
    (attempt, done), finished = logged(), []
    copy_of(job, "office.db").close()
    writer = Writer(job.path, lambda *told: finished.append(told))
    job.close()
    writer.open()
    for item in (attempt, Batch("A1", attempt.id, [SOUND], []), done):
        writer.put(item)
    wait_for(lambda: finished)
    LOSSES["overwritten"](job.path, tmp_path / "office.db")
    with pytest.raises(Failure, match="replaced") as raised:
        writer.close(patience_s=30)
    assert "A1: accepted" in run("restore", job.path, named_in(raised.value))


def test_a_rescue_goes_to_the_next_folder_or_says_that_it_failed(tmp_path, monkeypatch):
    monkeypatch.setenv("PILELOG_HOME", str(tmp_path / "gone"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "gone"))
    assert rescue.start(tmp_path / "job.db").parent == tmp_path
    with pytest.raises(Failure, match="No rescue file"):
        rescue.start(tmp_path / "gone" / "job.db")


def test_the_wrong_files_are_refused(job, logged, tmp_path):
    saved = rescued_from(job, *logged())
    make_job(tmp_path, "other.db", example_design(name="Another")).close()
    for path, source, why in [
        (tmp_path / "other.db", saved, "another job"),
        (tmp_path / "none.db", saved, "no job file"),
        (job.path, tmp_path / "other.db", "not a rescue file"),
        (job.path, tmp_path / "none.db", "not a rescue file"),
    ]:
        with pytest.raises(InputError, match=why):
            restore(path, source)


@pytest.mark.parametrize("closed", [False, True])
def test_release_1s_rescued_samples_complete_their_pile(job, logged, tmp_path, closed):
    with (saved := tmp_path / "pilelog-rescued-x.csv").open("w", newline="") as file:
        csv.writer(file).writerows([SOUND.names, *SOUND.values[HALF:].tolist()])
    with pytest.raises(InputError, match="pilelog import"):
        restore(job.path, saved)
    job.begin(attempt := logged()[0])
    job.append(attempt.id, SOUND.part(0, HALF))
    if closed:
        close_interrupted(job, "A1")
    assert [restore(job.path, saved).piles for _ in range(2)] == [["A1"], []]
    standing = job.standing("A1")
    assert (standing.status, standing.latest.marks) == ("accepted", ())
    assert standing.measured.samples == len(SOUND) and verify(job).ok
