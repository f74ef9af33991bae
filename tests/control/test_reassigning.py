"""Logs under the wrong name, and one log under several."""

import json

import pytest

from pilelog.control import amend, offline
from pilelog.control.importing import imported
from pilelog.control.reassigning import reassign
from pilelog.i18n import InputError
from pilelog.intake.logs import Log
from pilelog.intake.tables.understood import Understood
from pilelog.store.merge import merge
from pilelog.store.verify import verify
from support.job_files import copy_of, run
from support.jobs import ACCEPTED, install, outcome, revise_rows
from support.logs import Drive, rig, sound


def log(job, pile, drive=None, block=None):
    read = Log(
        (drive or sound(10)).block() if block is None else block, Understood("log.csv"), (), 0, None
    )
    job.add_installation(*imported(job, pile, read, "log.csv", rig()))


def test_a_log_moves_with_its_samples_and_what_was_said_of_it(job):
    log(job, "A1")
    amend.tape(job, "A1", 2.01)
    amend.remedy(job, "A1", "cracked weld", None)
    first, seal = job.standing("A1").latest, job.seal()
    printed = run("reassign", job.path, "A1", "--to", "A2", "--reason", "wrong peg", "--by", "Op")
    assert "A1: planned" in printed and "moved to A2: wrong peg" in printed
    moved = job.standing("A2")
    assert (outcome(job, "A2"), moved.measured.depth_m) == (("referred", {"damage": "fail"}), 2.01)
    assert (moved.latest.measured, moved.latest.finished_at) == (first.measured, first.finished_at)
    assert len(job.samples(moved.latest.id)) == first.measured.samples
    assert job.standing("A1").installations == (first,) and verify(job, seal).ok
    log(job, "A1", Drive(10).to(2.01))
    assert outcome(job, "A1") == ACCEPTED


def test_it_is_judged_by_the_right_piles_torque_limit(job):
    revise_rows(job, "B1", depth_m=2.0, compression_kn=8, uplift_kn=0, horizontal_kn=0)
    log(job, "B1", Drive(10).to(2.0, lambda depth_m: 2600 * depth_m))
    for pile, to, status in (("B1", "A1", "rejected"), ("A1", "B1", "accepted")):
        reassign(job, pile, to, "wrong name")
        assert job.statuses() == {to: status}


def test_the_piles_own_earlier_log_counts_again(job):
    log(job, "A1")
    log(job, "A1", Drive(10).to(1.5).move(0.1, 5000))
    reassign(job, "A1", "A2", "wrong name")
    assert job.statuses() == {"A1": "accepted", "A2": "rejected"}


def test_an_earlier_log_takes_its_overload_with_it(job):
    log(job, "A1", Drive(10).to(1.5).move(0.1, 5000))
    log(job, "A1")
    reassign(job, "A1", "A2", "wrong name", earlier=True)
    assert job.statuses() == {"A1": "accepted", "A2": "rejected"}


def test_a_pile_with_its_own_record_takes_another_only_in_a_swap(job):
    log(job, "A1")
    offline.enter_by_hand(job, "A2", offline.HandEntry(depth_m=2, final_torque_nm=4800))
    seal = job.seal()
    for to, problem in (("A2", "record of its own"), ("A1", "already"), ("Z", "no pile")):
        with pytest.raises(InputError, match=problem):
            reassign(job, "A1", to, "wrong name")
    assert job.seal() == seal
    reassign(job, "A1", "A2", "mixed up", swap=True)
    assert job.statuses() == {"A1": "rejected", "A2": "accepted"}


def test_one_log_for_three_piles_refers_them_all_until_one_is_left(job):
    revise_rows(job, "A3", uplift_kn=0)
    for pile in ("A2", "A3", "A1"):
        log(job, pile)
    assert [outcome(job, p) for p in job.statuses()] == [
        ("referred", {"sources_agree": "fail"})
    ] * 3
    amend.remove(job, "A1", "not its log")
    log(job, "A3", Drive(10).to(2.01))
    assert job.statuses() == {"A2": "accepted", "A3": "accepted"} and verify(job).ok


def test_a_rigs_own_log_imported_for_another_pile_is_known(job):
    log(job, "A2", block=job.samples(install(job, "A1").id))
    assert outcome(job, "A1") == ("referred", {"sources_agree": "fail"})


def test_a_log_moved_to_different_piles_in_two_files_passes_neither(job):
    log(job, "B1")
    with copy_of(job, "rig.db") as other:
        reassign(job, "B1", "A1", "wrong name")
        reassign(other, "B1", "A2", "wrong name")
        merge(job.path, [other.path])
    assert job.statuses() == {"A1": "referred", "A2": "referred"}


def test_production_counts_what_is_in_the_ground_by_day_rig_and_operator(job):
    began = install(job, "B3").started_at.replace(hour=8, minute=0, second=0)
    amend.remove(job, "B3", "bent")
    for pile, hour, operator in (("A1", 8, "Op 1"), ("B1", 10, "Op 1"), ("A2", 9, "Op 2")):
        install(job, pile, started_at=began.replace(hour=hour), operator=operator)
    offline.enter_by_hand(job, "A3", offline.HandEntry(depth_m=2))
    typed, one, two = json.loads(run("production", job.path, "--json"))
    assert (one["day"], one["rig"], one["operator"]) == (str(began.date()), "rig 1", "Op 1")
    assert (one["piles"], one["metres"], two["piles"]) == (2, 5.4, 1)
    assert one["piles_per_hour"] == pytest.approx(1, rel=0.001)
    assert (typed["piles"], typed["hours"], typed["piles_per_hour"]) == (1, None, None)
    assert job.production(began.date().replace(year=2000, day=1)) == []
    assert "piles 4, 9.4 m in all" in run("production", job.path)
