import os
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import pytest
from sqlite_utils import Migrations

from pilelog.i18n import InputError
from pilelog.job.design import ScheduledPile
from pilelog.job.entries import Removal
from pilelog.store import connection, schema
from pilelog.store.jobfile import JobFile
from pilelog.store.verify import verify
from support import pilelog
from support.job_files import folder_bytes, query, sql
from support.jobs import add_entry, example_design, example_schedule, install, interrupt, make_job

NEWER_MIGRATION = "INSERT INTO _sqlite_migrations (migration_set, name) VALUES ('pilelog', '0099')"


def garble_schema(path):
    path.write_bytes(path.read_bytes().replace(b"CREATE TABLE checks", b"CREATE T\xffBLE checks"))


def other_database(path):
    path.unlink()
    sql(path, "PRAGMA journal_mode = WAL; CREATE TABLE installations (pile)")


@pytest.mark.parametrize("readonly", [False, True])
@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda path: path.write_bytes(b""), "not a pilelog job file"),
        (lambda path: path.write_bytes(b"pile,type\n" * 999), "not a pilelog job file"),
        (other_database, "not a pilelog job file"),
        (lambda path: sql(path, "PRAGMA user_version = 99"), "newer pilelog"),
        (lambda path: sql(path, NEWER_MIGRATION), "newer pilelog"),
        (lambda path: path.write_bytes(path.read_bytes()[:20_000]), "cut short"),
        (garble_schema, "damaged"),
        (Path.unlink, "no job file"),
    ],
)
def test_a_file_that_is_not_ours_is_refused_and_untouched(tmp_path, spoil, said, readonly):
    make_job(tmp_path).close()
    spoil(tmp_path / "job.db")
    before = folder_bytes(tmp_path)
    with pytest.raises(InputError, match=said) as refusal:
        JobFile.open(tmp_path / "job.db", readonly=readonly)
    assert "job.db" in str(refusal.value)
    assert folder_bytes(tmp_path) == before


def test_reading_leaves_no_trace(tmp_path):
    make_job(tmp_path, "план #1 100%?.db").close()
    before = folder_bytes(tmp_path)
    with JobFile.open(tmp_path / "план #1 100%?.db", readonly=True) as job:
        assert len(job.piles()) == 6
    assert folder_bytes(tmp_path) == before


def test_the_settings_that_keep_data_safe(job):
    wanted = {"journal_mode": "wal", "synchronous": 2, "foreign_keys": 1, "user_version": 2}
    assert {name: job.db.execute(f"PRAGMA {name}").fetchone()[0] for name in wanted} == wanted


@pytest.mark.parametrize("name", ["job.db", "job.db-wal"])
def test_creating_never_overwrites(tmp_path, name):
    (tmp_path / name).write_bytes(b"precious")
    with pytest.raises(InputError, match="already exists"):
        make_job(tmp_path)
    assert folder_bytes(tmp_path) == {name: b"precious"}


@pytest.mark.parametrize(
    "row", [ScheduledPile(pile="A1", type="k76"), ScheduledPile(pile="Z", type="none")]
)
def test_a_failed_creation_leaves_nothing(tmp_path, row):
    with pytest.raises(InputError, match=row.pile):
        make_job(tmp_path, schedule=[*example_schedule(), row])
    assert folder_bytes(tmp_path) == {}


def test_creating_in_a_missing_folder_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="folder that exists"):
        make_job(tmp_path / "nowhere")


@pytest.fixture
def as_a_user():
    """A folder, and permissions that count even when the tests are run by root."""
    folder = Path(tempfile.mkdtemp())

    def lock_up():
        for path in folder.iterdir():
            path.chmod(0o444)
        folder.chmod(0o555)
        if os.getuid() == 0:
            os.setresuid(65534, 65534, 0)

    yield folder, lock_up
    if os.getresuid()[2] == 0:
        os.setresuid(0, 0, 0)
    folder.chmod(0o755)
    shutil.rmtree(folder)


@pytest.mark.skipif(not hasattr(os, "setresuid"), reason="needs Linux's permissions")
@pytest.mark.parametrize("ends", [[""], ["", "-wal"], ["", "-wal", "-shm"]])
def test_read_only_media_can_be_read(job, as_a_user, ends):
    folder, lock_up = as_a_user
    install(job, "A1")
    interrupt(job, "A2")  # in the log alone
    assert verify(job).ok
    for end in ends:
        shutil.copyfile(f"{job.path}{end}", folder / f"job.db{end}")
    before = folder_bytes(folder)
    lock_up()
    with JobFile.open(folder / "job.db", readonly=True) as copy:
        assert copy.standing("A1").status == "accepted"
        assert copy.interrupted() == (["A2"] if "-wal" in ends else [])
        assert verify(copy).ok
    with pytest.raises(InputError, match="read-only"):
        JobFile.open(folder / "job.db")
    assert folder_bytes(folder) == before


def test_a_job_on_a_full_disk_can_still_be_read(tmp_path):
    resource = pytest.importorskip("resource")
    make_job(tmp_path).close()

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    assert "intact" in pilelog("verify", tmp_path / "job.db", preexec_fn=fill_the_disk).stdout


def test_a_later_migration_keeps_the_seals(tmp_path, monkeypatch):
    with make_job(tmp_path) as job:
        install(job, "A1")
        seal = job.seal()
    later = Migrations("pilelog")
    later(name="0001_first_release")(schema.first_release)
    later(name="0002_present_status")(schema.present_status)
    later(name="0003")(lambda db: db.execute("ALTER TABLE installations ADD COLUMN heat_c REAL"))
    monkeypatch.setattr(connection, "migrations", later)
    for readonly, applied in ((True, 2), (False, 3)):
        with JobFile.open(job.path, readonly=readonly) as migrated:
            assert "heat_c" in migrated.db["installations"].columns_dict
            assert verify(migrated, seal).ok
        assert len(query(job.path, "SELECT * FROM _sqlite_migrations")) == applied


def test_the_views_work_in_plain_sqlite(job):
    first = install(job, "A1", "rejected")
    add_entry(job, "A1", Removal(reason="yielded"))
    second = install(job, "A1", depth_m=2.1, marks=("simulated",))
    with closing(sqlite3.connect(job.path)) as plain:
        views = [
            name for (name,) in plain.execute("SELECT name FROM sqlite_master WHERE type='view'")
        ]
        sizes = {view: len(plain.execute(f"SELECT * FROM {view}").fetchall()) for view in views}
    assert sizes == {
        "piles": 6,
        "pile_checks": len(first.checks + second.checks),
        "pile_checks_at_finish": len(first.checks + second.checks),
        "pile_events": 1,
        "pile_profiles": 164,
        "pile_entries": 1,
    }
    figures = "pile, depth_m, peak_torque_nm, final_torque_nm"
    assert query(job.path, f"SELECT {figures} FROM installations") == [
        ("A1", 2.0, 4916.4, 2480.0),
        ("A1", 2.1, 2710.0, 2480.0),
    ]
    first = query(job.path, "SELECT status, design_depth_m, depth_m, marks FROM piles")[0]
    assert first == ("accepted", 2.0, 2.1, "simulated")
    assert query(job.path, "SELECT DISTINCT result FROM pile_checks WHERE is_current") == [
        ("pass",)
    ]
    assert job.design() == example_design()
