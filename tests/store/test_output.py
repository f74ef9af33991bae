import errno
import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest

from pilelog.i18n import Failure, InputError
from pilelog.report.exports.sheets import write_xlsx
from pilelog.store.output import whole_file
from support.job_files import folder_bytes
from support.jobs import make_job


def test_the_old_file_stays_until_the_new_one_is_whole(tmp_path):
    (out := tmp_path / "out.csv").write_bytes(b"old")
    with whole_file(out) as draft:
        draft.write_bytes(b"new")
        assert (draft.suffix, out.read_bytes()) == (".csv", b"old")
    assert folder_bytes(tmp_path) == {"out.csv": b"new"}


@pytest.mark.parametrize(
    ("error", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), Failure), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_leaves_what_was_there(tmp_path, error, raised):
    (out := tmp_path / "out.csv").write_bytes(b"old")
    with pytest.raises(raised), whole_file(out) as draft:
        draft.write_bytes(b"half")
        raise error
    assert folder_bytes(tmp_path) == {"out.csv": b"old"}


@pytest.mark.parametrize(
    "name", ["job.db", "job.db-wal", "job.db-shm", "soft.csv", "hard.csv", "x/../job.db", "rig.pdf"]
)
def test_no_job_file_is_ever_overwritten(tmp_path, name):
    for made in ("job.db", "rig.pdf"):
        make_job(tmp_path, made).close()
    (tmp_path / "soft.csv").symlink_to(tmp_path / "job.db")
    (tmp_path / "hard.csv").hardlink_to(tmp_path / "job.db")
    before = folder_bytes(tmp_path)
    with (
        pytest.raises(InputError, match="is a job file"),
        whole_file(tmp_path / name, protect=tmp_path / "job.db"),
    ):
        pass
    assert folder_bytes(tmp_path) == before


@pytest.mark.parametrize("name", ["nowhere/out.csv", "."])
def test_an_impossible_place_is_bad_input(tmp_path, name):
    with pytest.raises(InputError), whole_file(tmp_path / name):
        pass


DRAFTING = """
import sys
from pilelog.store.output import whole_file

with whole_file(sys.argv[1]) as draft:
    draft.write_text("half")
    print(flush=True)
    sys.stdin.read()
"""


def test_a_killed_commands_draft_is_swept_but_never_a_running_ones(tmp_path):
    def write(name):
        with whole_file(tmp_path / name) as draft:
            draft.write_text("whole")
        return sorted(file.suffix for file in tmp_path.iterdir())

    command = [sys.executable, "-c", DRAFTING, tmp_path / "killed.pdf"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        for file in tmp_path.iterdir():
            os.utime(file, (0, 0))
        with whole_file(tmp_path / "ours.dxf"):
            assert {".pdf", ".dxf"} <= set(write("out.csv"))
        process.kill()
    assert write("out.csv") == [".csv", ".dxf"]


def test_release_1s_drafts_have_no_lock_and_are_swept_by_age(tmp_path):
    names = [".pilelog-0123456789ab.pdf", ".pilelog-notes.txt", ".pilelog-ba9876543210.pdf"]
    for name in names:
        (tmp_path / name).touch()
    for name in names[:2]:
        os.utime(tmp_path / name, (0, 0))
    with whole_file(tmp_path / "out.csv"):
        pass
    assert set(folder_bytes(tmp_path)) == {*names[1:], "out.csv"}


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
def test_a_workbook_on_a_full_disk_fails_once():
    with pytest.raises(OSError, match="No space"):
        write_xlsx(Path("/dev/full"), [("piles", ["pile"], [["A1"]])])
    gc.collect()
