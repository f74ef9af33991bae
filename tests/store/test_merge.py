import random
import shutil
from itertools import permutations

import pytest

from pilelog.api import pile_json
from pilelog.i18n import InputError
from pilelog.job.design import ScheduledPile
from pilelog.job.entries import Note, Removal, TapedDepth
from pilelog.store.jobfile import JobFile
from pilelog.store.lock import recorder_lock
from pilelog.store.merge import merge
from pilelog.store.verify import verify
from support.job_files import copy_of, folder_bytes, sql
from support.jobs import (
    add_entry,
    concede,
    example_design,
    example_schedule,
    install,
    interrupt,
    log_block,
    make_installation,
    make_job,
)


@pytest.fixture
def rigs(job):
    with copy_of(job, "one.db") as one, copy_of(job, "two.db") as two:
        yield one, two


def join(office, *others):
    merged = merge(office.path, [other.path for other in others])
    assert verify(office).problems == []
    return merged


def shown(job):
    piles = job.piles()
    return job.seal(), job.revision, piles, [pile_json(job, pile.pile) for pile in piles]


def test_any_order_any_number_of_times(job, rigs):
    one, two = rigs
    install(one, "A1")
    install(one, "A2", "referred")
    concede(one, "A2")
    one.add_pile(ScheduledPile(pile="X", type="k76"))
    install(two, "A1", depth_m=2.1)  # under the same rig name
    interrupt(two, "B1")
    add_entry(job, "B3", Note(text="from the office"))
    job.revise(example_design(site="Taraz"), example_schedule()[1:])
    results = []
    for count, (first, *rest) in enumerate(permutations([job, one, two])):
        with copy_of(first, f"office{count}.db") as office:
            for other in (*rest, office, first, rest[0]):
                join(office, other)
            results.append(shown(office))
            assert all(verify(office, part.seal()).ok for part in (job, one, two))
    assert all(result == results[0] for result in results)
    assert {pile.pile: pile.status for pile in results[0][2] if pile.status != "planned"} == {
        "A1": "referred",
        "A2": "accepted-by-concession",
        "B1": "interrupted",
    }
    assert [pile.pile for pile in results[0][2]][-2:] == ["A1", "X"]


@pytest.mark.parametrize("seed", range(4))
def test_files_that_swap_records_at_random_end_the_same(job, rigs, seed):
    dice, files, seals = random.Random(seed), [job, *rigs], []
    for _ in range(30):
        here, pile = dice.choice(files), dice.choice(["A1", "A2"])
        standing = here.standing(pile)
        act = dice.choice(["install", "log", "remove", "concede", "merge", "merge", "revise"])
        if act == "merge":
            merge(here.path, [dice.choice(files).path])
        elif act == "revise":
            here.revise(example_design(site=str(dice.random())), example_schedule())
        elif standing.unfinished and act == "log":
            here.append(standing.unfinished.id, log_block(dice.randint(1, 9)))
        elif standing.unfinished:
            here.finish(make_installation(here, pile, id=standing.unfinished.id, depth_m=0.1))
        elif act == "log":
            interrupt(here, pile)
        elif act == "install" or not standing.latest:
            install(here, pile, dice.choice(["accepted", "referred"]), depth_m=0.1)
        elif act == "remove":
            add_entry(here, pile, Removal(reason="pulled"))
        else:
            concede(here, pile)
        seals.append(here.seal())
    for here in files:
        join(here, *files)
    assert shown(files[0]) == shown(files[1]) == shown(files[2])
    assert all(verify(files[2], seal).ok for seal in dice.sample(seals, 6))


def test_the_seal_of_a_merged_file_holds_after_more_work(job, rigs):
    one, two = rigs
    install(one, "A1")
    install(two, "A2")
    merged = join(job, one, two)
    assert (merged.installations, merged.conflicts, merged.seal) == (2, [], job.seal())
    install(job, "A3")
    install(one, "B1")
    join(one, job)
    found = verify(one, merged.seal)
    assert (found.ok, found.later_piles) == (True, ("A3", "B1"))


def test_files_made_apart_from_the_same_inputs_are_one_job(job, tmp_path):
    job.revise(example_design(site="Taraz"), example_schedule())
    with make_job(tmp_path, "made later.db") as other:
        install(other, "A1")
        join(job, other)
    assert (job.standing("A1").status, job.design().job.site) == ("accepted", "Taraz")


def test_a_pile_installed_twice_keeps_both_until_it_is_settled(job, rigs):
    first, second = (install(rig, "A1") for rig in rigs)
    assert join(job, *rigs).conflicts == ["A1"]
    standing = job.standing("A1")
    assert (standing.installations, standing.status) == ((first, second), "referred")
    for name, settle, status in (
        ("again.db", lambda office: install(office, "A1"), "accepted"),
        ("pulled.db", lambda office: add_entry(office, "A1", Removal(reason="x")), "planned"),
        ("conceded.db", lambda office: concede(office, "A1"), "accepted-by-concession"),
    ):
        with copy_of(job, name) as office:
            settle(office)
            join(office, *rigs)
            assert office.piles()[0].status == status
            assert office.piles()[0].conflict == (name == "conceded.db")


def test_a_further_attempt_that_knew_of_the_first_is_no_conflict(job, rigs):
    one, two = rigs
    install(one, "A1", "referred")
    join(two, one)
    install(two, "A1")
    assert (join(job, two, one).conflicts, job.standing("A1").status) == ([], "accepted")


def test_a_concession_made_in_ignorance_does_not_clear_a_conflict(job, rigs):
    one, two = rigs
    install(one, "A1", "rejected")
    install(two, "A1", "referred")
    concession = concede(two, "A1")
    join(job, one, two)
    assert job.standing("A1").status == "referred"
    assert [entry.id for entry in job.entries("A1")] == [concession.id]


def test_a_removal_made_in_ignorance_leaves_the_other_rigs_pile(job, rigs):
    one, two = rigs
    kept = install(one, "A1")
    install(two, "A1", "rejected")
    add_entry(two, "A1", Removal(reason="torn"))
    assert join(job, one, two).conflicts == []
    assert (job.standing("A1").latest, job.standing("A1").status) == (kept, "accepted")


def test_an_interrupted_pile_follows_its_rig(job, rigs):
    one, stale = rigs
    attempt = interrupt(one, "A1", samples=10)
    join(stale, one)
    one.append(attempt.id, log_block(5))
    assert join(job, one, stale).interrupted == ["A1"]
    assert len(job.samples(attempt.id)) == 15
    one.finish(make_installation(one, "A1", id=attempt.id))
    join(job, one, stale)
    assert (job.standing("A1").status, len(job.samples(attempt.id))) == ("accepted", 15)


def test_closing_one_rigs_attempt_does_not_hide_anothers_pile(job, rigs):
    attempt = interrupt(rigs[0], "A1")
    install(rigs[1], "A1", "rejected")
    join(job, *rigs)
    job.finish(make_installation(job, "A1", id=attempt.id))
    assert (job.standing("A1").conflict, job.standing("A1").status) == (True, "referred")


def test_one_attempt_finished_in_two_files_keeps_both_logs(job, rigs):
    one, _ = rigs
    attempt = interrupt(one, "A1", samples=10)
    join(job, one)
    job.finish(make_installation(job, "A1", "referred", id=attempt.id))
    add_entry(job, "A1", TapedDepth(depth_m=1))
    one.append(attempt.id, log_block(5))
    one.finish(make_installation(one, "A1", id=attempt.id))
    join(job, one)
    standing = job.standing("A1")
    assert [len(job.samples(twin.id)) for twin in standing.installations] == [10, 15]
    assert (standing.conflict, standing.measured.depth_m) == (True, 2.0)
    assert standing.entries[0].installation == standing.installations[0].id
    concede(job, "A1")
    assert job.standing("A1").status == "accepted-by-concession"


def test_two_rigs_may_add_the_same_name(job, rigs):
    for rig, kind in zip(rigs, ("k76", "k114"), strict=True):
        rig.add_pile(ScheduledPile(pile="X", type=kind))
    install(rigs[0], "X")
    join(job, *rigs)
    assert job.standing("X").row.type == job.spec("X", job.revision).row.type == "k76"


@pytest.mark.parametrize("fault", ["another job", "altered", "garbage", "missing"])
def test_one_bad_file_is_named_and_nothing_is_merged(tmp_path, fault):
    for name, pile in (("office.db", "A1"), ("good.db", "A2"), ("bad.db", "A3")):
        design = (
            example_design(name="Other") if (name, fault) == ("bad.db", "another job") else None
        )
        with make_job(tmp_path, name, design) as made:
            install(made, pile)
    bad = tmp_path / "bad.db"
    if fault == "altered":
        sql(bad, "UPDATE installations SET depth_m = 9")
    elif fault == "garbage":
        bad.write_text("hello")
    elif fault == "missing":
        bad.unlink()
    before = folder_bytes(tmp_path)
    with pytest.raises(InputError, match=r"bad\.db"):
        merge(tmp_path / "office.db", [tmp_path / "good.db", bad])
    assert folder_bytes(tmp_path) == before


def test_a_killed_rigs_log_is_merged_and_left_as_it_was(job, rigs, tmp_path):
    interrupt(rigs[0], "A1")
    (stick := tmp_path / "stick").mkdir()
    for end in ("", "-wal"):
        shutil.copyfile(f"{rigs[0].path}{end}", stick / f"rig.db{end}")
    before = folder_bytes(stick)
    assert merge(job.path, [stick / "rig.db"]).interrupted == ["A1"]
    assert folder_bytes(stick) == before


def test_merging_into_a_file_that_is_being_recorded_is_refused(job, rigs):
    with recorder_lock(job.path), pytest.raises(InputError, match="recording"):
        merge(job.path, [rigs[0].path])
    with JobFile.open(job.path) as still_open:
        assert verify(still_open).ok
