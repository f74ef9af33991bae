"""What is found out about a pile after it is in: damage, surveys, tapes, holes and concessions."""

import pytest

from pilelog import api
from pilelog.control import amend
from pilelog.i18n import InputError
from pilelog.job.entries import Survey
from pilelog.store.merge import merge
from support.job_files import copy_of, query, run
from support.jobs import ACCEPTED, install, make_job, outcome, revise_rows
from support.logs import design

DISAGREE = ("referred", {"sources_agree": "fail"})


@pytest.fixture
def job(tmp_path):
    with make_job(tmp_path) as file:
        install(file, "A1")
        yield file


def test_an_open_remedy_refers_a_pile_until_it_is_done(job):
    assert "still open: cracked weld" in run("remedy", job.path, "A1", "cracked weld")
    install(job, "A1")  # the same screw, turned again
    assert outcome(job, "A1") == ("referred", {"damage": "fail"})
    with copy_of(job, "rig.db") as rig:
        amend.remedy(rig, "A1", "bent head", None)
        assert "A1: accepted" in run("remedy", job.path, "A1", "welded again", "--done")
        with pytest.raises(InputError, match="no open remedy"):
            amend.close_remedies(job, "A1", "again")
        merge(job.path, [rig.path])
    assert outcome(job, "A1") == ("referred", {"damage": "fail"})


def test_a_replaced_pile_is_not_accepted_and_its_replacement_needs_a_place(job):
    amend.replace(job, "A1", "A1a", "bent")
    install(job, "A1a")
    assert outcome(job, "A1")[1]["damage"] == "fail"
    assert (outcome(job, "A1a"), job.standing("A1a").awaiting) == (
        ("referred", {"spacing": "unknown"}),
        ("survey",),
    )
    with copy_of(job, "pulled.db") as other:
        amend.remove(other, "A1", "bent")
        assert outcome(other, "A1a") == ACCEPTED
    amend.survey(job, {"A1a": Survey(x_m=0.4, y_m=0)})
    assert outcome(job, "A1a") == ACCEPTED


def test_a_rejected_screw_is_the_same_steel_until_it_is_said_to_be_pulled(job):
    install(job, "A2", "rejected")
    for _ in range(2):
        install(job, "A2")
        assert outcome(job, "A2") == ("rejected", {"peak_torque": "fail"})
    assert "A2: accepted" in run("remove", job.path, "A2", "--earlier", "--reason", "new screw")
    with pytest.raises(InputError, match="no earlier attempt"):
        amend.remove(job, "A2", "again", earlier=True)


@pytest.mark.parametrize(
    ("one", "other", "agree"),
    [
        (lambda j: amend.tape(j, "A1", 1.8), lambda j: amend.tape(j, "A1", 2.0), False),
        (lambda j: amend.tape(j, "A1", 2.03), lambda j: amend.tape(j, "A1", 2.0), True),
        (lambda j: amend.predrill(j, "A1", 1.5), lambda j: amend.predrill(j, "A1", 0), False),
        (lambda j: surveyed(j, tilt_deg=9), lambda j: surveyed(j, tilt_deg=1), False),
        (lambda j: surveyed(j, x_m=0.9, y_m=0), lambda j: surveyed(j, x_m=0, y_m=0), False),
        (lambda j: surveyed(j, x_m=0.03, y_m=0), lambda j: surveyed(j, tilt_deg=1), True),
    ],
)
def test_two_files_that_disagree_refer_a_pile_until_it_is_measured_again(job, one, other, agree):
    with copy_of(job, "rig.db") as rig:
        one(job)
        other(rig)
        merge(job.path, [rig.path])
    assert ("sources_agree" not in outcome(job, "A1")[1]) == agree
    other(job)
    assert outcome(job, "A1") == ACCEPTED


def test_one_extension_entered_in_two_files_counts_once(job):
    with copy_of(job, "rig.db") as rig:
        for file in (job, rig):
            amend.extend(file, "A1", 0.5)
        merge(job.path, [rig.path])
    amend.extend(job, "A1", 0.5)
    assert job.standing("A1").measured.extension_m == 1


def test_a_tape_far_short_of_a_measured_log_is_a_disagreement(job):
    revise_rows(job, depth_m=1.4, compression_kn=2)
    amend.tape(job, "A1", 1.4)
    assert outcome(job, "A1") == DISAGREE
    amend.tape(job, "A1", 1.8)
    assert outcome(job, "A1") == ACCEPTED


def surveyed(job, pile="A1", **figures):
    amend.survey(job, {pile: Survey(**figures)})
    return outcome(job, pile)


@pytest.mark.parametrize("level", [{"ground_level_m": 100}, {"head_level_m": 100.1}])
def test_a_head_higher_than_the_logged_depth_allows(job, level):
    revise_rows(job, **level)
    assert surveyed(job, head_level_m=101)[1]["sources_agree"] == "fail"
    assert surveyed(job, head_level_m=100.25) == surveyed(job, head_level_m=99.9) == ACCEPTED


@pytest.mark.parametrize(
    ("figures", "code"),
    [
        ({"tilt_deg": 25}, "tilt"),
        ({"x_m": 0, "y_m": -2.7}, "position"),
        ({"x_m": 0, "y_m": -20, "accuracy_m": 3}, "position"),
        ({"tilt_deg": 3, "x_m": 0.15, "y_m": 0.1}, None),
        ({"x_m": 0, "y_m": -2.7, "accuracy_m": 3}, None),
    ],
)
def test_backstops_where_no_tolerance_is_set(job, figures, code):
    status, shortfalls = surveyed(job, **figures)
    assert (status, shortfalls.get(code)) == (("referred", "fail") if code else ("accepted", None))


def test_turning_a_leaning_pile_again_does_not_straighten_it(job):
    surveyed(job, tilt_deg=25)
    install(job, "A1")
    assert outcome(job, "A1") == ("referred", {"tilt": "fail"})
    assert surveyed(job, tilt_deg=1) == ACCEPTED


def test_lean_is_from_the_batter_and_the_anchor_depth_is_vertical(job):
    revise_rows(job, "B1", batter_deg=20, compression_kn=5, horizontal_kn=0, uplift_kn=1)
    install(job, "B1")
    assert surveyed(job, "B1", tilt_deg=21) == ACCEPTED
    assert surveyed(job, "B1", tilt_deg=0)[1] == {"tilt": "fail"}
    revise_rows(job, "B1", batter_deg=30)
    assert surveyed(job, "B1", tilt_deg=30)[1] == {"anchor_depth": "fail"}


def test_a_sound_pile_only_awaits_a_survey_that_can_prove_the_tolerance(job):
    job.revise(design(position_tolerance_mm=50), job.schedule())
    install(job, "A2", "referred")
    assert [pile["awaiting"] for pile in api.list_piles(job.path)[:3]] == [["survey"], [], []]
    assert surveyed(job, x_m=0, y_m=0, accuracy_m=1) == ("referred", {"position": "unknown"})
    assert (job.count_awaiting(), query(job.path, "SELECT awaiting FROM piles")[0]) == (
        1,
        ("survey",),
    )
    assert (surveyed(job, x_m=0.01, y_m=0), job.count_awaiting()) == (ACCEPTED, 0)


def test_a_pilot_hole_made_on_site_counts_as_a_scheduled_one_does(job):
    whole_kn = job.standing("A1").capacity.compression_kn
    revise_rows(job, "A2", predrill_depth_m=1.2, predrill_diameter_mm=90)
    scheduled_kn = install(job, "A2").capacity.compression_kn
    assert "A1: referred" in run("predrill", job.path, "A1", "--depth-m", 1.2, "--diameter-mm", 90)
    assert job.standing("A1").capacity.compression_kn == scheduled_kn < whole_kn
    amend.predrill(job, "A2", 0.3)
    assert job.standing("A2").capacity.compression_kn == scheduled_kn
    amend.predrill(job, "A1", 0)
    assert outcome(job, "A1") == ACCEPTED
    amend.predrill(job, "B1", 1)  # before it goes in
    assert job.spec("B1").row.predrill_depth_m == 1


@pytest.mark.parametrize(
    ("load_kn", "status"),
    [
        (10, "accepted-by-concession"),
        (9, "accepted-by-concession"),
        (10.1, "referred"),
        (8, "accepted"),
    ],
)
def test_a_concession_stands_while_its_shortfall_gets_no_worse(job, load_kn, status):
    revise_rows(job, compression_kn=10)
    amend.concede(job, "A1", "engineer", "a proof load held")
    revise_rows(job, compression_kn=load_kn, min_torque_nm=1600)
    assert job.standing("A1").status == job.piles()[0].status == status


def test_a_concession_of_an_unknown_check_does_not_cover_a_greater_load(job):
    revise_rows(job, "B1", borehole=None)
    install(job, "B1")
    amend.concede(job, "B1", "engineer", "the soil is known from the next plot")
    revise_rows(job, "B1", horizontal_kn=1)
    assert job.standing("B1").status == "accepted-by-concession"
    revise_rows(job, "B1", horizontal_kn=20)
    assert job.standing("B1").status == "referred"
