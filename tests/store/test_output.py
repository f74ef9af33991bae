import errno

import pytest

from pilelog.i18n import Failure, InputError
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
