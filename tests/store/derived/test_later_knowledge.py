"""A status follows the design, the load tests and the neighbours, as they are today."""

import json
import random
import shutil

import pytest

from pilelog import api
from pilelog.control import amend
from pilelog.job.design import Design, ScheduledPile, SiteTest
from pilelog.job.entries import LoadTest
from pilelog.job.records import Loss
from pilelog.store.merge import merge
from pilelog.store.verify import verify
from support.job_files import copy_of, query, run
from support.jobs import (
    ACCEPTED,
    add_entry,
    example_design,
    grid_schedule,
    install,
    make_installation,
    make_job,
    outcome,
    revise_rows,
)
from support.logs import design


def with_type(name="k76", **keys):
    data = example_design().model_dump(exclude_unset=True)
    data["pile_types"][name] = data["pile_types"]["k76"] | keys
    return Design.model_validate(data)


def load_test(job, name, failed_kn, kind="k76", **keys):
    curve = {"load_kn": (0, failed_kn / 2, failed_kn, failed_kn + 1), "movement_mm": (0, 2, 20, 60)}
    keys = {"direction": "compression", "depth_m": 2, "settlement_limit_mm": 100} | curve | keys
    add_entry(job, None, LoadTest(test=SiteTest(name=name, type=kind, **keys)))


def test_revised_loads_refer_a_pile_everywhere_and_a_further_revision_clears_it(job, tmp_path):
    install(job, "A1")
    revise_rows(job, compression_kn=40)
    shown = api.show_pile(job.path, "A1")
    assert (shown["status"], shown["status_at_finish"]) == ("referred", "accepted")
    (change,) = shown["changes"]
    assert (change["code"], change["at_finish"]["value"], change["now"]["value"]) == (
        "compression",
        8,
        40,
    )
    assert "At its finish: accepted. Changed since: Compression." in run("show", job.path, "A1")
    assert api.list_piles(job.path)[0]["status"] == "referred"
    assert query(job.path, "SELECT status, status_at_finish FROM piles")[0] == (
        "referred",
        "accepted",
    )
    assert query(job.path, "SELECT code FROM pile_checks WHERE result != 'pass'") == [
        ("compression",)
    ]
    assert query(job.path, "SELECT code FROM pile_checks_at_finish WHERE result != 'pass'") == []
    run("export", job.path, "-o", tmp_path / "out.csv")
    assert "A1,k76,BH1,referred" in (tmp_path / "out.csv").read_text("utf-8-sig")
    revise_rows(job, compression_kn=8)
    assert outcome(job, "A1") == ACCEPTED


def test_a_revision_in_a_merged_file_counts_even_if_a_later_one_did_not_know_of_it(job):
    with copy_of(job, "rig.db") as rig:
        revise_rows(job, "A1", compression_kn=40)
        install(rig, "A1")
        install(rig, "A2")
        merge(job.path, [rig.path])
        assert outcome(job, "A1") == ("referred", {"compression": "fail"})
        rig.revise(example_design(site="Taraz"), rig.schedule())
        merge(job.path, [rig.path])
    assert (outcome(job, "A1"), outcome(job, "A2")) == (
        ("referred", {"sources_agree": "fail"}),
        ACCEPTED,
    )
    job.revise(job.design(), job.schedule())
    assert outcome(job, "A1") == ACCEPTED


def test_no_revision_clears_an_overload_but_one_may_reveal_it(job):
    install(job, "A1", "rejected")
    install(job, "A2", final_torque_nm=3500)
    for yield_mpa, statuses in ((245, "rejected rejected"), (500, "rejected accepted")):
        job.revise(with_type(yield_mpa=yield_mpa), job.schedule())
        assert " ".join(job.statuses().values()) == statuses


@pytest.mark.parametrize(
    ("name", "keys", "changed"),
    [
        ("k76", {"diameter_mm": 89}, True),
        ("k76", {"wall_mm": 4}, True),
        ("new", {"yield_mpa": 460}, True),
        ("new", {}, False),
        ("k76", {"kt_per_m": 20}, False),
    ],
)
def test_a_pile_whose_type_is_revised_is_referred_as_the_pile_that_it_is(job, name, keys, changed):
    capacity_kn = install(job, "A1").capacity.compression_kn
    rows = [row.model_copy(update={"type": name}) for row in job.schedule()]
    job.revise(with_type(name, **keys), rows)
    standing = job.standing("A1")
    assert outcome(job, "A1") == (("referred", {"pile_type": "fail"}) if changed else ACCEPTED)
    assert standing.capacity.compression_kn == capacity_kn
    assert job.judged_spec(standing).pile.diameter_mm == 76 and verify(job).ok


def test_a_revised_averaging_length_is_read_from_the_profile(job):
    install(job, "A1")
    job.revise(design(averaging_m=2), job.schedule())
    assert outcome(job, "A1") == ("referred", {"min_torque": "fail"})
    assert job.piles()[0].final_torque_nm == pytest.approx(1255.5)


def test_a_pile_that_failed_its_own_test_is_referred_whatever_the_others_did(job):
    install(job, "A1")
    for n in range(7):
        load_test(job, f"T{n}", 40 + n)
    load_test(job, "own", 30, pile="A1")
    assert outcome(job, "A1") == ACCEPTED
    load_test(job, "own", 9, pile="A1", borehole="another")  # which no other rule applies to it
    assert outcome(job, "A1") == ("referred", {"load_test": "fail"})
    assert job.standing("A1").capacity.allowable_compression_kn == pytest.approx(9 / 1.2)


def test_a_proof_load_that_held_is_nothing_against_a_pile(job):
    install(job, "A1")
    load_test(job, "proof", 0, pile="A1", load_kn=(0, 4, 8), movement_mm=(0, 0.4, 1))
    assert outcome(job, "A1") == ACCEPTED


@pytest.mark.parametrize(("moved_mm", "carries"), [(8.3, True), (8.4, False)])
def test_a_pile_that_moves_far_under_part_of_its_load_is_referred(job, moved_mm, carries):
    """8 kN need an ultimate 9.6 kN at 20 mm. A straight line to that passes 4 kN at 8.33 mm."""
    install(job, "A1")
    load_test(job, "proof", 0, pile="A1", load_kn=(0, 2, 4), movement_mm=(0, 2, moved_mm))
    assert outcome(job, "A1") == (ACCEPTED if carries else ("referred", {"load_test": "fail"}))


def test_the_command_ties_a_test_to_its_pile_and_names_what_changed(job, tmp_path):
    install(job, "B1")
    (table := tmp_path / "test.csv").write_text("load_kn,movement_mm\n0,0\n5,3\n9,20\n10,60\n")
    given = ("--name", "T", "--direction", "compression", "--settlement-limit-mm", 100, "--json")
    printed = json.loads(run("load-test", job.path, table, "--pile", "B1", *given))
    assert printed["judged_differently"] == [{"pile": "B1", "was": "accepted", "now": "referred"}]
    assert outcome(job, "B1")[1]["load_test"] == "fail"


def test_a_lower_site_kt_refers_piles_that_are_already_in(job):
    install(job, "B1")
    assert outcome(job, "B1") == ACCEPTED
    load_test(job, "T", 60, "k114", depth_m=3.4, final_torque_nm=7000)
    assert outcome(job, "B1") == ("referred", {"compression": "fail"})


def test_a_test_of_the_same_name_from_another_file_hides_no_failure(job):
    install(job, "A1")
    with copy_of(job, "rig.db") as rig:
        load_test(job, "T1", 9, pile="A1")
        load_test(rig, "T1", 40)
        merge(job.path, [rig.path])
    assert outcome(job, "A1")[1]["load_test"] == "fail"


@pytest.mark.parametrize("placed", [True, False])
def test_a_weak_first_pile_is_found_by_later_ones_and_a_strong_one_is_only_noted(tmp_path, placed):
    rows = grid_schedule(9, per_row=3)
    rows = rows if placed else [row.model_copy(update={"x_m": None, "y_m": None}) for row in rows]
    with make_job(tmp_path, design=design(min_torque_nm=0), schedule=rows) as job:
        install(job, "P1", final_torque_nm=112)
        install(job, "P2", final_torque_nm=4000)
        for n, torque_nm in enumerate((2200, 1700, 2600, 2200, 2000), 3):
            assert job.standing("P1").status == ("accepted" if n < 7 else "referred")
            install(job, f"P{n}", final_torque_nm=torque_nm)
        assert [pile.pile for pile in job.piles(status="referred")] == ["P1"]
        assert "above that of its neighbours" in str(job.standing("P2").remarks[0])
        amend.concede(job, "P1", "engineer", "proof load held")
        install(job, "P8", final_torque_nm=2500)
        assert job.standing("P1").status == "accepted-by-concession" and verify(job).ok


def test_later_piles_that_meet_the_same_soft_ground_explain_a_loss(job):
    def met_it(pile):
        loss = Loss(depth_m=0.6, from_nm=2000, to_nm=900, of_limit_pct=42, advanced=True)
        facts = {"losses": (loss,), "softer_at_m": (0.6,), "torque_drop_pct": loss.pct}
        install(job, pile, measured=make_installation(job, pile).measured.model_copy(update=facts))

    met_it("A1")
    met_it("A2")
    assert outcome(job, "A1") == ("referred", {"integrity": "unknown"})
    met_it("A3")
    assert outcome(job, "A1") == ACCEPTED


def test_a_pile_set_too_close_refers_the_one_that_was_there(job):
    install(job, "A1")
    job.add_pile(job.spec("A1").row.model_copy(update={"pile": "X", "x_m": 0.2}))
    assert outcome(job, "A1") == ACCEPTED
    install(job, "X")
    assert outcome(job, "A1") == outcome(job, "X") == ("referred", {"spacing": "fail"})
    assert job.standing("X").status_at_finish == "referred"
    amend.remove(job, "X", "too close")
    assert outcome(job, "A1") == ACCEPTED


@pytest.mark.parametrize("cap", [None, "C"])
def test_the_first_pile_of_a_group_is_judged_with_those_to_come(tmp_path, cap):
    like = {"type": "k114", "borehole": "BH1", "depth_m": 3.4, "horizontal_kn": 2, "cap": cap}
    rows = [
        ScheduledPile(pile=f"P{n}", x_m=n % 3 * 0.42, y_m=n // 3 * 0.42, **like) for n in range(9)
    ]
    with make_job(tmp_path, schedule=rows[4:5]) as job:
        install(job, "P4")
        for row in (*rows[:4], *rows[5:]):
            job.add_pile(row)
        (check,) = (check for check in job.standing("P4").checks if check.code == "horizontal")
        assert "in a group of 9" in str(check.reason) and verify(job).ok


@pytest.mark.parametrize("count", [3, 12])
def test_one_survey_that_moves_many_piles_together(tmp_path, count):
    with make_job(tmp_path, schedule=grid_schedule(12)) as job:
        piles = [install(job, row.pile).pile for row in job.schedule()][:count]
        amend.survey(job, {pile: amend.Survey(x_m=n / 10, y_m=9) for n, pile in enumerate(piles)})
        assert all(outcome(job, pile)[1]["spacing"] == "fail" for pile in piles) and verify(job).ok


def test_a_replacement_made_on_the_spot_follows_the_revised_loads_of_its_pile(job):
    rows = job.schedule()
    install(job, "A1")
    amend.remove(job, "A1", "bent")
    amend.replace(job, "A1", "A1a", "bent")
    install(job, "A1a")
    rows[0] = rows[0].model_copy(update={"compression_kn": 40})
    job.revise(job.design(), rows)
    assert outcome(job, "A1a") == ("referred", {"compression": "fail"})
    own = rows[0].model_copy(update={"pile": "A1a", "compression_kn": 4})
    job.revise(job.design(), [*rows, own])  # the designer has given it loads of its own
    assert outcome(job, "A1a") == ACCEPTED


@pytest.mark.parametrize("seed", range(2))
def test_statuses_depend_on_what_is_known_and_not_on_its_order(tmp_path, seed):
    """`verify` works every pile out afresh, so it also proves each step-by-step update."""
    dice = random.Random(seed)
    rows = [
        row.model_copy(update={"x_m": dice.uniform(0, 4), "y_m": dice.uniform(0, 20)}).model_copy(
            update={"horizontal_kn": dice.choice([0, 0, 1]), "cap": dice.choice([None, "C"])}
        )
        for row in grid_schedule(18)
    ]
    with make_job(tmp_path, schedule=rows) as a, copy_of(a, "b.db") as b, copy_of(a, "c.db") as c:
        for _ in range(45):
            job, pile = dice.choice([a, b, c]), dice.choice(rows).pile
            standing, act = job.standing(pile), dice.randrange(12)
            if act == 0:
                merge(job.path, [dice.choice([a, b, c]).path])
            elif act == 1:
                revise_rows(job, pile, compression_kn=dice.choice([4, 40]))
            elif act == 2:
                load_test(job, dice.choice("ST"), dice.choice([9, 40]), pile=pile)
            elif act < 7 or not standing.current:
                torque_nm, digest = (
                    dice.choice([600, 2200, 2400]),
                    dice.choice([None] * 4 + ["same"]),
                )
                install(job, pile, final_torque_nm=torque_nm, source_digest=digest)
            elif act == 7:
                amend.remove(job, pile, "pulled")
            elif act == 8:
                amend.tape(job, pile, dice.choice([1.4, 2.0]))
            elif act == 9:
                amend.survey(
                    job, {pile: amend.Survey(x_m=dice.uniform(0, 4), y_m=dice.uniform(0, 20))}
                )
            elif act == 10:
                amend.replace(job, pile, f"{pile}r", "bent")
            elif standing.shortfalls and standing.status != "accepted-by-concession":
                amend.concede(job, pile, "engineer", "held")
        assert [verify(job).problems for job in (a, b, c)] == [[], [], []]
        ends = []
        for count, (first, *rest) in enumerate(((a, b, c), (c, a, b), (b, c, a))):
            office = shutil.copyfile(first.path, tmp_path / f"office{count}.db")
            for other in rest:
                merge(office, [other.path])
            ends.append(
                [query(office, f"SELECT * FROM {view}") for view in ("piles", "judged ORDER BY 1")]
            )
        assert ends[0] == ends[1] == ends[2]
