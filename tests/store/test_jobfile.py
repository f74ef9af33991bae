import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime

import numpy as np
import pytest

from pilelog.device.samples import Block
from pilelog.i18n import Failure, InputError, msg
from pilelog.job.design import ScheduledPile, SiteTest
from pilelog.job.entries import Entry, LoadTest, Note, Removal, Replacement, TapedDepth
from pilelog.job.records import Attempt, Event, RigRecord
from pilelog.store.jobfile import JobFile, StorageError
from pilelog.store.sealed import chain
from pilelog.store.sealed.blocks import rounded
from pilelog.store.verify import verify
from support.job_files import copy_of
from support.jobs import (
    add_entry,
    concede,
    example_design,
    example_schedule,
    grid_schedule,
    install,
    interrupt,
    log_block,
    make_installation,
    make_job,
)


def statuses(job):
    return {pile.pile: pile.status for pile in job.piles() if pile.status != "planned"}


def test_an_installation_comes_back_as_it_went_in(job):
    text = msg("{text}", text=msg("{a} {b} {c}", a=1, b=0.1 + 0.2, c="'; DROP TABLE records;--"))
    stored = make_installation(
        job,
        "A1",
        "referred",
        rig=RigRecord(name="КР", calibrated_on=date(2026, 3, 1), settings={"a": [1, {"b": None}]}),
        marks=("imported", "inferred"),
        events=(Event(kind="gap", time_s=1, text=text),),
        source="log.csv",
        source_digest="abc",
    )
    standing = job.add_installation(stored, log_block())
    judged = {"checks": standing.checks, "capacity": standing.capacity}
    assert job.standing("A1").latest == stored.model_copy(update=judged)
    assert job.events(stored.id) == list(stored.events)
    assert (job.imported_as("abc"), job.imported_as("other")) == (["A1"], [])


def test_numpys_numbers_and_odd_file_names_do_not_lose_a_record(job):
    text = msg("{a} {b} {c}", a=np.int64(3), b=np.float32(0.5), c=float("nan"))
    install(
        job, "A1", events=(Event(kind="warning", time_s=0, text=text),), source="\udcf1\udce2.csv"
    )
    stored = job.standing("A1").latest
    assert (str(stored.events[0].text), stored.source) == ("3 0.5 —", "??.csv")


def test_a_pile_from_its_first_sample_to_its_verdict(job):
    block, alarm = log_block(1000), Event(kind="alarm", code="torque_high", time_s=3)
    attempt = Attempt(pile="A2", revision=job.revision, marks=("simulated",))
    job.begin(attempt)
    for start in range(0, 1000, 25):
        job.append(attempt.id, block.part(start, start + 25))
    job.append(attempt.id, Block.of({}), [alarm])
    assert (job.unfinished("A2"), job.interrupted()) == (attempt, ["A2"])
    assert job.events(attempt.id) == [alarm]
    assert job.piles(status="interrupted")[0].marks == ("simulated",)
    assert np.array_equal(job.samples(attempt.id).values, rounded(block).values)

    finished = make_installation(job, "A2", id=attempt.id, events=(alarm,))
    sealed = job.finish(finished).latest
    job.finish(finished)  # a retry
    with copy_of(job, "alone.db") as copy:
        assert copy.standing("A2").installations == (sealed,)
        assert np.array_equal(copy.samples(attempt.id).values, rounded(block).values)
        assert (copy.interrupted(), copy.counts()["accepted"], verify(copy).ok) == ([], 1, True)
    with pytest.raises(Failure, match="has finished it"):
        job.append(attempt.id, block)


def test_a_channel_that_comes_and_goes_is_unknown_meanwhile(job):
    attempt = interrupt(job, "A1", samples=2)
    job.append(attempt.id, Block.of({"torque_nm": [5], "crowd_kn": [2]}))
    job.finish(make_installation(job, "A1", id=attempt.id))
    samples = job.samples(attempt.id)
    assert np.array_equal(samples["crowd_kn"], [np.nan, np.nan, 2], equal_nan=True)
    assert np.isnan(samples["depth_m"][2])


def test_a_long_log_is_kept_in_several_blocks(job):
    stored = install(job, "A1", samples=70_000)
    assert np.array_equal(job.samples(stored.id).values, rounded(log_block(70_000)).values)


def test_a_recorded_pile_grows_the_file_by_under_six_bytes_a_sample(job):
    before, block = job.path.stat().st_size, log_block(9000)
    attempt = interrupt(job, "A1", samples=0)
    for start in range(0, len(block), 25):
        job.append(attempt.id, block.part(start, start + 25))
    job.finish(make_installation(job, "A1", id=attempt.id))
    assert job.path.stat().st_size - before < 6 * len(block)


def test_a_locked_file_changes_nothing_and_the_call_can_be_repeated(job):
    attempt = interrupt(job, "A1", samples=10)
    finished = make_installation(job, "A1", id=attempt.id)
    with JobFile.open(job.path, busy_timeout_s=0) as writer:
        for call in (
            lambda: writer.append(attempt.id, log_block(5)),
            lambda: writer.finish(finished),
        ):
            with closing(sqlite3.connect(job.path)) as other:
                other.execute("BEGIN IMMEDIATE")
                with pytest.raises(StorageError, match="Another program"):
                    call()
            call()
    assert (len(job.samples(attempt.id)), statuses(job)) == (15, {"A1": "accepted"})


def test_a_full_disk_changes_nothing_and_the_call_can_be_repeated(job):
    attempt = interrupt(job, "A1", samples=10)
    job.db.execute("PRAGMA max_page_count = 1")
    with pytest.raises(StorageError, match="not full"):
        job.append(attempt.id, log_block(9000))
    job.db.execute("PRAGMA max_page_count = 100000")
    job.append(attempt.id, log_block(9000))
    assert (len(job.samples(attempt.id)), verify(job).ok) == (9010, True)


def test_a_long_reader_only_delays_the_checkpoint(job):
    attempt = interrupt(job, "A2")
    with JobFile.open(job.path, readonly=True) as reader:
        with reader.snapshot():
            seal = reader.seal()
            install(job, "A1")
            assert reader.seal() == seal
        job.append(attempt.id, log_block(5))
        with copy_of(job, "alone.db") as copy:
            assert copy.standing("A1").status == "accepted"


def test_order_holds_when_the_clock_goes_back(job, monkeypatch):
    install(job, "A1")
    monkeypatch.setattr(chain.time, "time_ns", lambda: 0)
    long_ago = datetime(1970, 1, 1, tzinfo=UTC)
    install(job, "A1", "rejected", started_at=long_ago, finished_at=long_ago)
    for depth_m in (1.0, 2.0, 3.0):
        add_entry(job, "A1", TapedDepth(depth_m=depth_m), at=long_ago)
    standing = job.standing("A1")
    assert (standing.status, standing.conflict, standing.measured.depth_m) == ("rejected", False, 3)


def test_entries_change_the_list(job):
    install(job, "A1", "referred")
    concede(job, "A1")
    add_entry(job, "A1", TapedDepth(depth_m=1.9), marks=("typed",))
    install(job, "A2", "rejected")
    add_entry(job, "A2", Removal(reason="torn"))
    a1, a2, *_ = job.piles()
    assert (a1.status, a1.depth_m, a1.marks) == ("accepted-by-concession", 1.9, ("typed",))
    assert (a2.status, a2.depth_m, a2.finished_at) == ("planned", None, None)
    assert {s: n for s, n in job.counts().items() if n} == {"planned": 5, a1.status: 1}
    assert verify(job).ok


def test_entries_are_stored_together_or_not_at_all(job):
    good, bad = (Entry(pile=pile, body=Note(text="x")) for pile in ("A1", "Z9"))
    with pytest.raises(InputError, match="Z9"):
        job.add_entries([good, bad])
    assert job.entries("A1") == []
    job.add_entries([good, good])
    assert (job.entries("A1"), job.entries()) == ([good], [])


def test_a_spec_has_the_last_test_of_each_name_on_its_type(job):
    curve = {"direction": "uplift", "load_kn": (0, 9), "movement_mm": (0, 5)}
    tests = [
        SiteTest(name=name, type=kind, depth_m=depth_m, **curve)
        for name, kind, depth_m in (("T1", "k76", 1), ("T2", "k114", 2), ("T1", "k76", 3))
    ]
    for test in tests:
        add_entry(job, None, LoadTest(test=test))
    assert (job.spec("A1").tests, len(job.site_tests()), len(job.entries())) == ((tests[2],), 2, 3)


@pytest.mark.parametrize(("typed", "cure"), [("в2", "mean B2\\?"), ("A11", "A1"), ("%", "list")])
def test_an_unknown_pile_gets_a_suggestion(job, typed, cure):
    with pytest.raises(InputError, match=cure):
        job.spec(typed)


def test_a_record_keeps_the_revision_that_judged_it(job):
    first = job.revision
    install(job, "A1")
    install(job, "B1")
    add_entry(job, "B2", Note(text="a cable runs here"))
    design = example_design(name="Revised")
    design = design.model_copy(update={"pile_types": {"k76": design.pile_types["k76"]}})
    rows = [row.model_copy(update={"depth_m": 2.05}) for row in example_schedule()[:2]]
    second = job.revise(design, rows)
    assert (job.revise(design, rows), job.schedule(), job.design()) == (second, rows, design)
    assert [pile.pile for pile in job.piles()] == ["A1", "A2", "B1", "B2"]
    assert [s.row.depth_m for s in job.standings()] == [2.05, 2.05, 3.4, 3.4]
    assert (job.spec("A1").row.depth_m, job.spec("A1", first).row.depth_m) == (2.05, 2.0)
    assert (job.spec("B1").revision, job.spec("B1").pile.diameter_mm) == (first, 114)
    with pytest.raises(InputError, match="no pile B3"):
        job.spec("B3")
    assert verify(job).ok


def test_a_pile_dropped_while_the_rig_stands_over_it_is_still_logged(job):
    armed = job.spec("B3")
    job.revise(job.design(), example_schedule()[:1])
    job.add_pile(ScheduledPile(pile="X", type="k76"))
    install(job, "X")
    install(job, "B3", revision=armed.revision)
    assert ([pile.pile for pile in job.piles()], verify(job).ok) == (["A1", "B3", "X"], True)


def test_adding_a_pile_copies_no_schedule(tmp_path):
    with make_job(tmp_path, schedule=grid_schedule(2000)) as job:
        row, size = ScheduledPile(pile="=1+1", type="k114"), job.path.stat().st_size
        job.add_pile(row)
        assert job.path.stat().st_size - size < 20_000
        assert (job.schedule()[-1], job.position("=1+1")) == (row, 2000)
        assert job.spec("=1+1", install(job, "=1+1").revision).row == row
        with pytest.raises(InputError, match="already has"):
            job.add_pile(row)
        assert verify(job).ok


def test_pages_and_search(tmp_path):
    with make_job(tmp_path, schedule=grid_schedule(["С-1", "с-2", "007", "1.10", "5%"])) as job:
        install(job, "с-2")

        def names(**options):
            return [pile.pile for pile in job.piles(**options)]

        assert names(offset=1, limit=2) == ["с-2", "007"]
        assert names(search="c-") == names(search="С") == ["С-1", "с-2"]
        assert names(search="%") == ["5%"]
        assert names(status="planned", offset=1, limit=2) == ["007", "1.10"]


def test_the_next_pile(job):
    install(job, "A2")
    install(job, "B3")
    install(job, "B1", "rejected")
    add_entry(job, "B1", Removal(reason="torn"))
    assert [job.next_planned(after) for after in (None, "A1", "A3", "B2")] == [
        "A1",
        "A3",
        "B1",
        "A1",
    ]
    assert [job.next_planned(near_m=at) for at in ((2.6, 0), (-900, 900))] == ["A3", "B1"]
    add_entry(job, "B1", Replacement(by="B2", reason="boulder"))
    assert job.next_planned("A3") == job.next_planned(near_m=(0, 4.5)) == "B2"


def test_a_crowded_plan_is_thinned_but_keeps_the_bad_piles(tmp_path):
    with make_job(tmp_path, schedule=grid_schedule(1000, per_row=10)) as job:
        install(job, "P777", "rejected")
        assert job.extent() == (0, 0, 22.5, 247.5)
        assert [pile.pile for pile in job.plan((0, 0, 3, 3))] == ["P1", "P2", "P11", "P12"]
        thinned = job.plan(limit=100)
        assert 90 < len(thinned) <= 100
        assert "P777" in [pile.pile for pile in thinned]
        assert len({pile.x_m for pile in thinned}) == 10


def test_neighbours_are_like_piles_in_the_ground(tmp_path):
    loose = [ScheduledPile(pile=name, type="k76") for name in ("N1", "N2", "N3")]
    other = ScheduledPile(pile="K", type="k114", x_m=1, y_m=0)
    with make_job(tmp_path, schedule=[*grid_schedule(7), *loose, other]) as job:
        for pile in ("P7", "P5", "P4", "P3", "P2", "P1", "K", "N2", "N1"):
            install(job, pile)
        add_entry(job, "P3", Removal(reason="test"))
        assert [near.pile for near in job.neighbours("P1", 11)] == ["P2", "P4", "P5"]
        assert [near.pile for near in job.neighbours("P1", 11, limit=1)] == ["P2"]
        assert [near.pile for near in job.neighbours("N3", 11)] == ["N1", "N2"]
