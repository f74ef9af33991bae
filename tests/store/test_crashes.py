"""A real process writes piles as fast as it can, and is killed or backed up meanwhile."""

import random
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from pilelog.i18n import InputError
from pilelog.store.backup import backup
from pilelog.store.jobfile import JobFile
from pilelog.store.lock import file_system, on_network_share, recorder_lock
from pilelog.store.sealed.blocks import rounded
from pilelog.store.verify import verify
from support import ROOT
from support.job_files import folder_bytes
from support.jobs import grid_schedule, log_block, make_job

WRITER = """
import sys
from support.jobs import *
from pilelog.store.lock import recorder_lock

with recorder_lock(sys.argv[1]), JobFile.open(sys.argv[1]) as job:
    block = log_block(100)
    while pile := next(iter(job.interrupted()), None) or job.next_planned():
        attempt = job.unfinished(pile) or interrupt(job, pile, samples=0)
        for start in range(len(job.samples(attempt.id)), 100, 25):
            job.append(attempt.id, block.part(start, start + 25))
            print(pile, start + 25, flush=True)
        job.finish(make_installation(job, pile, id=attempt.id, depth_m=0.1))
    sys.stdin.read()
"""


@pytest.fixture
def path(tmp_path):
    make_job(tmp_path, schedule=grid_schedule(300)).close()
    return tmp_path / "job.db"


@contextmanager
def writing(path):
    command = [sys.executable, "-c", WRITER, path]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT / "tests", text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_holds(path, said):
    """The file is sound, and has every sample that the writer said was stored."""
    pile, count = said.split()
    with JobFile.open(path, readonly=True) as job:
        assert verify(job).problems == []
        standing = job.standing(pile)
        samples = job.samples((standing.unfinished or standing.latest).id)
    assert len(samples) >= int(count)
    assert np.array_equal(samples.values, rounded(log_block(100)).values[: len(samples)])


def test_killing_the_writer_loses_nothing_stored_and_frees_the_lock(path):
    dice = random.Random(1)
    for _ in range(8):
        with writing(path) as process:
            said = [process.stdout.readline() for _ in range(dice.randint(1, 12))]
            sum(range(dice.randrange(200_000)))  # into the middle of some write
            process.kill()
            said += [line for line in process.stdout if line.endswith("\n")]
        assert_holds(path, said[-1])
    with recorder_lock(path):
        pass
    assert list(folder_bytes(path.parent)) == ["job.db"]


def test_a_backup_made_while_recording_is_whole(path, tmp_path):
    (stick := tmp_path / "stick").mkdir()
    with writing(path) as process:
        said = [process.stdout.readline() for _ in range(6)]
        seal = backup(path, stick / "copy.db")
        with pytest.raises(InputError, match="Another pilelog is recording"), recorder_lock(path):
            pass
    assert list(folder_bytes(stick)) == ["copy.db"]
    assert_holds(stick / "copy.db", said[-1])
    with JobFile.open(stick / "copy.db") as copy:
        assert copy.seal() == seal


@pytest.mark.parametrize("name", ["job.db", "job.db-wal", "older.db"])
def test_a_backup_overwrites_nothing(path, name):
    backup(path, path.with_name("older.db"))
    before = folder_bytes(path.parent)
    with pytest.raises(InputError, match=name):
        backup(path, path.with_name(name))
    assert folder_bytes(path.parent) == before


def test_a_link_to_the_job_is_the_same_job(path):
    (link := path.with_name("link.db")).symlink_to(path)
    with recorder_lock(path), pytest.raises(InputError, match="recording"), recorder_lock(link):
        pass


@pytest.mark.parametrize(
    "table",
    [
        "/dev/sda1 / ext4 rw 0 0\n//nas/jobs /mnt/site\\040office smbfs rw,vers=3 0 0\n",
        "/dev/disk3 on / (ext4, local)\n//me@nas/jobs on /mnt/site office (smbfs, nodev)\n",
    ],
)
def test_a_network_share_is_known_by_its_mount(table, tmp_path):
    assert file_system(Path("/mnt/site office/a/job.db"), table) == "smbfs"
    assert file_system(Path("/mnt/site office 2/job.db"), table) == "ext4"
    assert not on_network_share(tmp_path / "job.db")
