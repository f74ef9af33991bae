import random
from types import SimpleNamespace

import numpy as np
import pytest

from pilelog import api
from pilelog.control import offline
from pilelog.i18n import Failure, InputError
from pilelog.job.design import ScheduledPile
from pilelog.job.entries import Note, Removal, Replacement, Survey
from pilelog.store.derived import tables, turns
from pilelog.store.fleet import exchange, schema
from pilelog.store.fleet.sync import sync
from pilelog.store.jobfile import JobFile
from pilelog.store.merge import merge
from pilelog.store.verify import verify
from support.fleet import held, level, state, statuses, viewed
from support.job_files import copy_of, query, run, sql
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
    revise_rows,
)
from support.postgres import on_server
from support.released import unpack


def test_it_gives_what_merge_gives(job, rigs, url, tmp_path):
    one, two = rigs
    first = install(one, "A1")
    install(one, "A2", "referred")
    one.add_pile(ScheduledPile(pile="Ж'1%s", type="k76"))
    install(two, "A1", depth_m=2.1)
    interrupt(two, "B1")
    job.revise(example_design(site="Тараз"), example_schedule()[1:])
    with copy_of(job, "merged.db") as merged:
        merge(merged.path, [one.path, two.path])
        sync(one.path, url)
        assert sync(two.path, url).conflicts == ["A1"]
        level(url, job, one, two)
        assert state(job) == state(one) == state(two) == state(merged)
    printed = job.seal()
    concede(job, "A2")
    level(url, job, one)
    assert one.standing("A2").status == "accepted-by-concession"
    done = sync(tmp_path / "new.db", url)
    assert (done.sent, done.received, done.seal) == (0, held(url), job.seal())
    with JobFile.open(tmp_path / "new.db") as new:
        assert state(new) == state(job)
        assert verify(new, printed).later_piles == ("A2",)
        assert np.array_equal(new.samples(first.id).values, one.samples(first.id).values)
    assert viewed(url) == statuses(job)


@pytest.mark.parametrize("seed", range(4))
def test_files_that_work_and_sync_at_random_stay_true(tmp_path, url, seed, monkeypatch):
    monkeypatch.setattr(turns, "HOLD_S", seed % 2)
    dice, rows = random.Random(seed), grid_schedule(5)
    rows[3:] = [row.model_copy(update={"x_m": None, "y_m": None}) for row in rows[3:]]
    files = [make_job(tmp_path, f"{n}.db", schedule=rows) for n in range(3)]
    for step in range(45):
        here = dice.choice(files)
        pile = dice.choice(here.piles()).pile
        standing, act = here.standing(pile), dice.choice("ssssiiiramlvpx")
        if act == "s":
            sync(here.path, url, thin=dice.random() < 0.5)
            assert (verify(here).problems, viewed(url)) == ([], statuses(here))
        elif act == "m":
            merge(here.path, [dice.choice(files).path])
            assert verify(here).problems == []
        elif act == "r":
            here.revise(example_design(site=str(step)), dice.sample(rows, 4))
        elif act == "a":
            here.add_pile(rows[0].model_copy(update={"pile": f"X{step}", "y_m": dice.random()}))
        elif act == "p":
            add_entry(here, pile, Replacement(by=dice.choice(here.piles()).pile, reason="rock"))
        elif standing.elsewhere:
            continue
        elif standing.unfinished:
            here.finish(make_installation(here, pile, id=standing.unfinished.id))
        elif act == "l":
            interrupt(here, pile)
        elif act == "i" or not standing.latest:
            install(here, pile, final_torque_nm=dice.choice([900, 2400, 2500]))
        else:
            add_entry(here, pile, Removal(reason="x") if act == "x" else Survey(x_m=0.1, y_m=0))
    level(url, *files)
    assert state(files[0]) == state(files[1]) == state(files[2])
    for here in files:
        here.close()


def test_only_what_is_missing_travels_and_is_judged(tmp_path, proxy, monkeypatch):
    with make_job(tmp_path, schedule=grid_schedule(40)) as one, copy_of(one, "two.db") as two:
        for n in range(1, 30):
            install(one, f"P{n}", final_torque_nm=2400 + n)
        merge(two.path, [one.path])
        sync(one.path, proxy.url)
        whole, proxy.up = proxy.up, 0
        done = sync(two.path, proxy.url)
        assert (done.sent, done.received, proxy.up < whole / 8) == (0, 0, True)
        install(one, "P40")
        assert sync(one.path, proxy.url).sent == 2
        read, history = set(), tables.history
        monkeypatch.setattr(tables, "history", lambda d, r: read.add(r["pile"]) or history(d, r))
        assert (sync(two.path, proxy.url).received, read) == (2, {"P40"})


def test_a_pile_in_work_on_another_rig_is_left_to_it(job, rigs, url):
    one, two = rigs
    attempt = interrupt(one, "A1", rig={"name": "Rig 7"})
    level(url, one, two)
    assert (one.interrupted(), two.interrupted(), two.next_planned()) == (["A1"], [], "A2")
    assert (two.piles()[0].elsewhere, two.count_elsewhere(), one.count_elsewhere()) == (True, 1, 0)
    with pytest.raises(Failure):
        two.append(attempt.id, log_block(5))
    with pytest.raises(Failure):
        two.finish(make_installation(two, "A1", id=attempt.id))
    merge(job.path, [two.path])
    merge(one.path, [two.path])
    assert (job.interrupted(), one.interrupted()) == ([], ["A1"])
    merge(job.path, [one.path])  # the log itself comes by a stick
    assert (job.interrupted(), len(job.samples(attempt.id))) == (["A1"], 100)
    one.finish(make_installation(one, "A1", id=attempt.id))
    level(url, one, two, job)
    assert statuses(two)["A1"] == statuses(job)["A1"] == "accepted"


def test_two_rigs_on_one_pile_each_keep_their_own_attempt(rigs, url):
    attempts = [interrupt(rig, "A1") for rig in rigs]
    level(url, *rigs)
    assert [rig.unfinished("A1") for rig in rigs] == attempts
    for rig, attempt in zip(rigs, attempts, strict=True):
        rig.finish(make_installation(rig, "A1", id=attempt.id))
        level(url, *rigs)
    assert all(rig.standing("A1").conflict for rig in rigs)


def test_a_pile_closed_in_the_office_costs_its_rig_no_sample(job, rigs, url):
    one, _ = rigs
    attempt = interrupt(one, "A1", samples=10)
    merge(job.path, [one.path])
    offline.close_interrupted(job, "A1")
    level(url, job, one)
    assert state(job) == state(one)
    one.append(attempt.id, log_block(5))
    one.finish(make_installation(one, "A1", id=attempt.id))
    level(url, one, job)
    assert len(job.samples(job.standing("A1").latest.id)) == 15


def test_a_thin_file_does_all_that_needs_no_samples(job, rigs, url, tmp_path):
    one, two = rigs
    theirs, own = install(one, "A1"), install(two, "A2", samples=300)
    level(url, one, two, job, thin=True)
    assert state(two) == state(one)
    assert (len(two.samples(own.id)), verify(two).thin, verify(job).thin) == (300, 1, 2)
    api.write_report(two.path, tmp_path / "record.pdf")
    assert "A1: accepted" in run("show", two.path, "A1")
    for needs_them in (
        lambda: api.read_samples(two.path, "A1"),
        lambda: offline.replay(two, theirs),
    ):
        with pytest.raises(InputError, match="pile A1 were left on the server"):
            needs_them()
    merge(one.path, [job.path])
    merge(job.path, [two.path])
    assert (len(one.samples(theirs.id)), len(job.samples(own.id))) == (200, 300)
    assert (sync(job.path, url).filled, len(job.samples(theirs.id))) == (1, 200)
    assert (verify(job).ok, verify(job).thin, job.seal()) == (True, 0, one.seal())


def test_a_server_filled_by_a_thin_file_gets_the_samples_later(job, rigs, url, postgres, tmp_path):
    record, other = install(rigs[0], "A1"), postgres.new_database()
    level(url, rigs[0], job, thin=True)
    assert (sync(job.path, other).sent, verify(job).thin) == (3, 1)
    assert sync(rigs[0].path, other).sent == 1
    assert (sync(job.path, other).filled, len(job.samples(record.id))) == (1, 200)


@pytest.mark.parametrize(
    "meddling",
    [
        "UPDATE installations SET depth_m = 9 WHERE pile = 'A2'",
        "UPDATE blocks SET data = x'00' WHERE record = 5",
        "UPDATE records SET hash = 'z' WHERE n = 5",
        "DELETE FROM records WHERE n = 4",
    ],
)
def test_an_altered_record_is_not_sent(rigs, url, meddling):
    one, two = rigs
    install(two, "B1")
    sync(two.path, url)
    for pile in ("A1", "A2", "B2"):
        install(one, pile)
    one.close()
    sql(one.path, meddling)
    with pytest.raises(Failure, match=r"(?s)of pile A2 .*not sent from .*one\.db"):
        sync(one.path, url)
    level(url, two)
    assert two.standing("A2").latest is two.standing("B2").latest is None
    assert query(one.path, "SELECT status FROM piles WHERE pile = 'B1'") == [("accepted",)]


@pytest.mark.parametrize(
    "meddling",
    [
        "UPDATE pilelog.records SET body = set_byte(body, 99, get_byte(body, 99) # 1) WHERE n = 5",
        "UPDATE pilelog.records SET body = (SELECT body FROM pilelog.records WHERE n = 3) WHERE n = 5",  # noqa: E501
        "UPDATE pilelog.samples SET data = data || 'x' WHERE n = 5",
        "DELETE FROM pilelog.records WHERE n = 4",
    ],
)
def test_an_altered_record_is_not_taken_and_the_server_can_be_mended(rigs, url, meddling):
    one, two = rigs
    for pile in ("A1", "A2", "B2"):
        install(one, pile)
    sync(one.path, url)
    on_server(url, meddling)
    install(two, "B1")
    with pytest.raises(Failure, match=r"(?s)of pile A2 .*not taken"):
        sync(two.path, url)
    assert (verify(two).ok, two.standing("A2").latest) == (True, None)
    level(url, one)
    assert one.standing("B1").status == "accepted"
    on_server(url, "DELETE FROM pilelog.records WHERE job = 1 AND n >= 4")
    level(url, two, one)
    assert (state(one), viewed(url)) == (state(two), statuses(one))


def test_a_status_judged_from_an_altered_record_does_not_reach_the_view(rigs, url):
    one, two = rigs
    install(one, "A1", "rejected")
    level(url, one, two)
    sql(one.path, "UPDATE installations SET peak_torque_nm = 2500, depth_m = 2.05")
    add_entry(one, "A1", Note(text="seen"))
    with pytest.raises(Failure, match="not sent: A1"):
        sync(one.path, url)
    assert viewed(url)["A1"] == "pending"
    sync(two.path, url)
    assert viewed(url)["A1"] == "rejected"


def test_a_server_holds_many_jobs(job, url, tmp_path):
    new = tmp_path / "new.db"
    with pytest.raises(InputError, match="no job yet"):
        sync(new, url)
    name = sync(job.path, url).job
    with make_job(tmp_path, "other.db", schedule=grid_schedule(2)) as other:
        with pytest.raises(InputError, match="not the same job"):
            sync(other.path, url)
        assert sync(other.path, url, "Поле 2").job == sync(other.path, url).job == "Поле 2"
        with pytest.raises(InputError, match="is “Поле 2”"):
            sync(other.path, url, name)
        for wanted in (None, "Поле 3"):
            with pytest.raises(InputError, match=f"--job: “{name}”, “Поле 2”"):
                sync(new, url, wanted)
        assert not new.exists()
        assert sync(new, url, "Поле 2").seal == other.seal() != job.seal()


def test_a_release_1_file_syncs_with_its_seal(url, tmp_path):
    old = unpack("format-1", tmp_path / "old.db")
    with JobFile.open(old, readonly=True) as job:
        before = state(job)
    sync(old, url)
    sync(tmp_path / "new.db", url)
    with JobFile.open(tmp_path / "new.db") as new:
        assert (state(new), verify(new).problems, viewed(url)) == (before, [], statuses(new))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (f"UPDATE pilelog.version SET version = {schema.VERSION + 1}", "made by a newer"),
        (f"UPDATE pilelog.version SET version = {schema.VERSION - 1}", "older than"),
        ("UPDATE pilelog.records SET format = 99", "records from a newer"),
    ],
)
def test_another_version_is_named(job, rigs, url, change, said):
    install(job, "A1")
    sync(job.path, url)
    on_server(url, change)
    with pytest.raises(InputError, match=said):
        sync(rigs[0].path, url)
    assert query(rigs[0].path, "SELECT count(*) FROM records") == [(1,)]


def test_a_revision_is_judged_in_steps_that_a_rig_can_work_between(job, rigs, url, monkeypatch):
    one, _ = rigs
    install(one, "A1")
    attempt = interrupt(one, "B1")
    level(url, one, job)
    revise_rows(job, compression_kn=400)
    job.revise(job.design(), job.schedule()[::-1][1:])
    sync(job.path, url)
    seen, writing, chances = [], turns.Turns.writing, iter([True, False, False] * 8)

    def between(self):
        if tables.behind(one.db) and next(chances, False):
            one.append(attempt.id, log_block(1))
            one.add_pile(ScheduledPile(pile=f"X{len(seen)}", type="k76"))
            add_entry(one, "A1", Note(text="meanwhile"))
            seen.append((one.standing("A1").status, verify(one).ok))
        return writing(self)

    monkeypatch.setattr(turns, "HOLD_S", 0)
    monkeypatch.setattr(turns.Turns, "writing", between)
    sync(one.path, url)
    assert (len(seen) > 4, set(seen)) == (True, {("referred", False)})
    level(url, one, job)
    assert state(one) == state(job)


def test_a_long_schedule_waits_until_the_log_stops_growing(job, rigs, url, monkeypatch):
    one, _ = rigs
    attempt, before, seen = interrupt(one, "B1"), one.revision, []
    revise_rows(job, compression_kn=9)
    sync(job.path, url)

    def meanwhile(_):
        seen.append(one.revision)
        if len(seen) < 3:
            one.append(attempt.id, log_block(1))

    monkeypatch.setattr(exchange, "MANY_ROWS", 5)
    monkeypatch.setattr(exchange, "time", SimpleNamespace(sleep=meanwhile))
    sync(one.path, url)
    assert (seen, one.revision) == ([before] * 3, job.revision)
