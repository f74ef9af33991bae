import shutil

import pytest

from pilelog.i18n import Failure, InputError
from pilelog.job.design import ScheduledPile
from pilelog.job.entries import Note, TorqueZero
from pilelog.store.jobfile import JobFile
from pilelog.store.sealed import chain
from pilelog.store.verify import verify
from support.job_files import query, sql
from support.jobs import add_entry, concede, install, interrupt, make_job

A2 = "(SELECT record FROM installations WHERE pile = 'A2')"
PARTS = ("checks", "events", "slices", "blocks", "installations", "attempts", "entries")


def erase(pile):
    """Every row of its records, and their seals."""
    own = f"(SELECT n FROM records WHERE pile = '{pile}')"
    rows = "".join(f"DELETE FROM {table} WHERE record IN {own};" for table in PARTS)
    return f"{rows} DELETE FROM records WHERE pile = '{pile}';"


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    with make_job(tmp_path_factory.mktemp("sound")) as job:
        install(job, "A1")
        install(job, "A2", "rejected")
        install(job, "A3", "referred")
        concede(job, "A3")
        interrupt(job, "B1")
        add_entry(job, None, TorqueZero(rig="rig 1", offset_nm=4))
        job.add_pile(ScheduledPile(pile="X", type="k76"))
        install(job, "B2", rig="rig 2")
        return job.path, job.seal()


@pytest.fixture
def tampered(sound, tmp_path):
    def check(script, seal=None):
        sql(path := shutil.copyfile(sound[0], tmp_path / "job.db"), script)
        with JobFile.open(path, readonly=True) as job:
            return verify(job, seal)

    return check


def test_a_sound_file_passes_even_after_a_vacuum(sound, tampered):
    found = tampered("VACUUM", sound[1])
    assert (found.ok, found.seal, found.later_records) == (True, sound[1], 0)
    assert found.rigs == {"rig 1": 3, "rig 2": 1}


@pytest.mark.parametrize(
    ("script", "piles"),
    [
        ("UPDATE installations SET peak_torque_nm = 2000 WHERE pile = 'A2'", "A2"),
        ("UPDATE installations SET depth_m = depth_m + 1e-12 WHERE pile != 'A1'", "A2 A3 B2"),
        (f"UPDATE checks SET result = 'pass' WHERE record = {A2}", "A2"),
        (f"DELETE FROM checks WHERE result = 'fail' AND record = {A2}", "A2"),
        (f"DELETE FROM events WHERE record = {A2}", "A2"),
        (f"DELETE FROM blocks WHERE record = {A2}", "A2"),
        (f"UPDATE slices SET position = -position WHERE record = {A2}", "A2"),
        ("UPDATE installations SET operator = CAST(x'ff' AS TEXT) WHERE pile = 'A2'", "A2"),
        ("DELETE FROM installations WHERE pile = 'A2'", "A2"),
        (f"DELETE FROM records WHERE n = {A2}", "A2"),
        ("DELETE FROM entries WHERE pile = 'A3'", "A3"),
        ("DELETE FROM batches", "B1"),
        ("DELETE FROM batches; DELETE FROM unfinished", "B1"),
        (erase("A2"), "A2"),
        (erase("B2"), "B2"),
        ("UPDATE records SET clock = 1 WHERE pile = 'A3' AND kind = 'entry'", "A3"),
        (
            "UPDATE installations SET record = -record WHERE pile IN ('A1', 'A2');"
            " UPDATE installations SET record = 8 + record WHERE record < 0",
            "A1 A2",
        ),
        (
            "CREATE TEMP TABLE t AS SELECT * FROM installations WHERE pile = 'A1';"
            " UPDATE t SET record = 99, pile = 'B3'; INSERT INTO installations SELECT * FROM t",
            "B3",
        ),
        ("UPDATE revisions SET design = replace(design, '1500', '15')", "A1 A2 A3 B2"),
        ("UPDATE pile_list SET status = 'accepted' WHERE pile = 'A2'", "A2"),
        ("DELETE FROM pile_list WHERE pile = 'A2'", "A2"),
        ("UPDATE counts SET piles = 0 WHERE status = 'rejected'", ""),
        ("DELETE FROM entries WHERE pile IS NULL", ""),
        ("DROP VIEW piles; CREATE VIEW piles AS SELECT 'accepted' AS status", ""),
    ],
)
def test_meddling_is_found_and_only_its_piles_are_named(tampered, script, piles):
    found = tampered(script)
    assert not found.ok
    assert sorted(found.piles) == piles.split()


def test_no_column_escapes(sound, tmp_path):
    shutil.copyfile(sound[0], path := tmp_path / "job.db")
    tables = query(path, "SELECT name FROM sqlite_master WHERE type = 'table'")
    unsealed = {"joins", "sqlite_sequence", "_sqlite_migrations", "derived_by", "last_write"}
    unsealed |= {"behind", "server", "unsent", "unsent_joins", "unpublished"}  # a sync's own notes
    missed = []
    with JobFile.open(path) as job:
        job.db.execute("PRAGMA foreign_keys = OFF")
        for table in {name for (name,) in tables} - unsealed:
            for column, kind in job.db[table].columns_dict.items():
                change = (
                    f"coalesce({column}, 0) + 1000" if kind in (int, float) else "'x' || " + column
                )
                job.db.execute("BEGIN")
                job.db.execute(f"UPDATE {table} SET {column} = coalesce({change}, 'x')")
                if verify(job).ok:
                    missed.append(f"{table}.{column}")
                job.db.rollback()
    assert missed == []


def test_a_dropped_table_is_a_fault_and_not_a_crash(tampered):
    assert "damaged" in [fault.code for fault in tampered("DROP TABLE checks").faults]


def test_only_a_printed_seal_defeats_a_rewritten_chain(sound, tmp_path):
    sql(path := shutil.copyfile(sound[0], tmp_path / "job.db"), erase("B2"))
    with JobFile.open(path) as job:
        job.db.execute("DELETE FROM heads")
        for tip in chain.tips_of(chain.records(job.db)):
            chain.advance_heads(job.db, tip)
        job.rebuild_list()
        install(job, "B2", rig="rig 2")
        assert verify(job).ok
        assert [fault.code for fault in verify(job, sound[1]).faults] == ["seal"]


def test_an_older_seal_holds_and_says_what_it_does_not_cover(job):
    install(job, "A1")
    seal = job.seal()
    install(job, "A2")
    add_entry(job, "A1", Note(text="later"))
    typed = seal.lower().replace("-", " ").replace("a", "а").replace("0", "O")
    found = verify(job, typed)
    assert (found.ok, found.later_records, found.later_piles) == (True, 3, ("A2", "A1"))
    assert found.seal != seal


@pytest.mark.parametrize("seal", ["", "1234", "XXXX-0000-0000-0000-0000-0000"])
def test_part_of_a_seal_proves_nothing(job, seal):
    with pytest.raises(InputError, match="not a seal"):
        verify(job, seal)


@pytest.mark.parametrize(
    "script",
    [
        "CREATE TRIGGER t AFTER INSERT ON checks BEGIN UPDATE checks SET result = 'pass'; END",
        "DROP TABLE records",
        "DROP TABLE heads",
        "DROP TABLE joins",
    ],
)
def test_a_changed_schema_is_a_finding(sound, tampered, script):
    assert [fault.code for fault in tampered(script, sound[1]).faults] == ["schema"]


def test_a_changed_entry_on_the_whole_job_is_told_from_a_piles(tampered):
    (problem,) = tampered("UPDATE entries SET author = 'x' WHERE pile IS NULL").problems
    assert "whole job" in str(problem)


@pytest.mark.parametrize("edit", ["status = 'ok'", "depth_m = 'x'", "finished_at = 'x'"])
def test_an_edited_list_sends_the_user_to_verify(sound, tmp_path, edit):
    sql(path := shutil.copyfile(sound[0], tmp_path / "job.db"), f"UPDATE pile_list SET {edit}")
    with JobFile.open(path, readonly=True) as job, pytest.raises(Failure, match="pilelog verify"):
        job.piles()
