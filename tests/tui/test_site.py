"""The site screen, reviewing piles and adding to their records."""

import shutil
from pathlib import Path

import pytest

from pilelog.control import amend
from pilelog.control.recording.messages import Finished, Snapshot
from pilelog.job.entries import Note
from pilelog.store import rescue
from pilelog.store.derived import upkeep
from pilelog.store.jobfile import JobFile
from pilelog.store.sealed import chain, taking
from pilelog.tui.settings import Recent
from support.screen import GOING_IN, interrupt, running, screw, scripted


def plan_of(op):
    return "\n".join(line[40:] for line in op.lines[5:22])


async def test_the_plan_shows_status_by_shape_with_north_up_and_takes_a_touch(path):
    with JobFile.open(path) as job:
        screw(job, "A1"), screw(job, "A2", "torn"), screw(job, "B1", "spin-out")
    async with scripted(path) as op:
        plan = plan_of(op)
        assert plan.index("▲ B1") < plan.index("○ B2") < plan.index("● A1") < plan.index("✖ A2")
        assert "3 of 6 done" in op.text and op.app.screen.rows.current.pile == "A3"
        await op.touch("✖ A2")
        await op.touch("Review")
        assert "A2: rejected" in op.text


async def test_search_and_status_narrow_the_list(path):
    with JobFile.open(path) as job:
        screw(job, "A2")
    async with scripted(path) as op:
        await op.type("sв2\nn")  # a Cyrillic В finds the Latin B
        assert op.sent() == ["select B2"]
        await op.press("p", "v")
        await op.touch("accepted: 1")
        assert op.app.screen.rows.current.pile == "A2"
        await op.press("down")
        assert op.app.screen.rows.current.pile == "A2"


async def test_with_a_fix_the_nearest_pile_is_offered(path):
    async with scripted(path) as op:
        assert "Next: A1" in op.text
        await op.show(Snapshot(position_m=(4.0, 4.0)))
        assert "Next: B3" in op.text and "✛" in plan_of(op)
        await op.press("n")
        assert op.sent() == ["select B3"]
        await op.show(Snapshot(phase="armed", pile="B3", position_m=(2.4, 4.4)))
        assert "B2 is nearer" in op.text


@pytest.mark.parametrize("name", ["[/]", "[Nm] [b]x", "桩 007"])
async def test_a_pile_is_added_on_the_spot_and_its_name_stays_text(path, name):
    async with scripted(path) as op:
        await op.type("a")
        await op.type(name)
        await op.press("f2")
        row = op.app.cab.job.spec(name).row
        assert (row.type, row.depth_m, row.compression_kn) == ("k76", 2.0, 8)
        assert name in op.text and op.app.screen.rows.current.pile == name
        await op.press("enter", "a")
        await op.type(f"{name}\n")
        assert op.app.cab.job.entries(name)[0].body == Note(text=name)
        assert f"· {name}" in op.text


async def test_a_form_names_its_mistake_and_writes_nothing(path):
    async with scripted(path) as op:
        await op.press("a", "f2")
        assert "Fill in “Name of the pile”." in op.text
        await op.type("A1")
        await op.press("f2")
        assert op.screen == "Form" and "A1" in op.app.screen.problem
        for typed, problem in (("nan", "must be a number"), ("1,500", "use a point")):
            op.app.screen.put("depth_m", typed)
            await op.press("f2")
            assert problem in op.text
        assert len(op.app.cab.job.piles()) == 6


async def test_tape_extension_and_concession_reach_the_record(path):
    with JobFile.open(path) as job:
        screw(job, "A1", "spin-out")
    async with scripted(path, units="us", operator="Ann") as op:
        job = op.app.cab.job
        await op.press("up", "enter", "t")
        await op.type("5\n")
        await op.press("e")
        await op.type("2,5\n")
        measured = job.standing("A1").measured
        assert (measured.depth_m, measured.extension_m) == pytest.approx((1.524, 0.762))
        await op.press("c")
        await op.type("И. Инженер\tload test passed\n")
        assert "A1: accepted by concession" in op.text
        assert [entry.author for entry in job.entries("A1")] == ["Ann", "Ann", "И. Инженер"]


async def test_a_pile_screwed_by_hand_is_marked_so(path):
    async with scripted(path) as op:
        await op.press("enter", "h")
        await op.type("2\t1800\t2000")
        await op.press("f2")
        pile = op.app.cab.job.standing("A1")
        assert (pile.status, pile.measured.final_torque_nm) == ("referred", 1800)
        assert "typed by hand" in op.text


async def test_replay_plays_the_log_to_its_end(path):
    with JobFile.open(path) as job:
        record = screw(job, "A1", depth_m=0.2)
    async with scripted(path) as op:
        await op.press("up", "enter", "p", "s")
        assert "REPLAY of A1" in op.text
        await op.until(lambda: op.app.screen.ended)
        assert op.app.screen.shown.peak_torque_nm == record.measured.peak_torque_nm


async def test_a_closed_job_frees_its_rig_and_is_first_among_the_recent(path):
    async with scripted(path) as op:
        await op.press("m", "x")
        assert op.screen == "Start" and op.recorder.closed
        await op.press("1", "0")
        assert "No rig is connected" in op.text and "0 of 6 done" in op.text


async def test_papers_are_made_in_the_background(path):
    async with scripted(path) as op:
        await op.type("d3d6 ")
        assert op.sent() == ["stop"]
        await op.until(lambda: not op.app.subcommands)
        made = {saved.suffix: saved for saved in op.app.saved}
        assert "B3" in made[".csv"].read_text("utf-8")
        with JobFile.open(made[".db"]) as copy:
            assert len(copy.piles()) == 6
        await op.press("escape", "escape")
        op.app.cab.papers = Path(path, "not-a-folder")
        await op.press("d", "3")
        await op.until(lambda: not op.app.subcommands)
        assert "Not saved" in op.text and len(op.app.saved) == 2


async def test_a_log_is_moved_to_its_pile_from_the_verdict(path):
    async with scripted(path) as op:
        job = op.app.cab.job
        await op.show(GOING_IN, pile="A1")
        await op.show(Snapshot(), Finished(screw(job, "A1")))
        await op.press("m", "l")
        await op.type("A9\twrong peg\t\n")
        assert "has no pile A9" in " ".join(op.text.split())  # it wraps with the path
        op.app.screen.put("to", "A2")
        await op.press("f2")
        assert [job.standing(pile).status for pile in ("A1", "A2")] == ["planned", "accepted"]
        assert "A2: accepted" in op.text


async def test_what_happens_on_site_is_entered_from_a_piles_review(path):
    with JobFile.open(path) as job:
        screw(job, "A1")
    async with scripted(path) as op:
        job = op.app.cab.job

        async def enter(key, typed):
            await op.press(key)
            await op.type(typed)
            await op.press("f2")
            assert op.screen == "Review", op.text
            return job.standing("A1")

        await op.press("up", "enter")
        whole_kn = job.standing("A1").capacity.compression_kn
        assert (await enter("f", "cracked weld")).status == "referred"
        assert (await enter("g", "welded again")).status == "accepted"
        moved = await enter("v", "0.1\t-0.05\ta boulder")
        assert (moved.survey.x_m - moved.row.x_m, moved.survey.y_m - moved.row.y_m) == (0.1, -0.05)
        assert (await enter("s", "\t\t\t25")).status == "referred"
        assert (await enter("b", "1.2\t60")).capacity.compression_kn < whole_kn
        await enter("r", "A1a\tleaning")
        assert job.spec("A1a").row.compression_kn == moved.row.compression_kn


async def test_readings_by_hand_are_counted_against_the_depth_and_marked_as_typed(path):
    async with scripted(path) as op:
        await op.press("enter", "i")
        await op.type("\t600 1300 1900\t2")
        await op.press("f2")
        assert op.app.screen.wrong.name == "torques_nm" and "takes 4 steps" in op.text
        await op.type("600 1300 1900 2300\t\t10 10 11 10")
        await op.press("f2")
        pile = op.app.cab.job.standing("A1")
        assert (pile.measured.depth_m, pile.measured.peak_torque_nm) == (2, 2300)
        assert pile.marks == ("typed",) and pile.measured.reading_step_m == 0.5


async def test_today_outlasts_quitting_and_counts_neither_a_pulled_pile_nor_the_one_in_work(path):
    with JobFile.open(path) as job:
        screw(job, "A1"), screw(job, "A2"), interrupt(job, "A3")
        amend.remove(job, "A2", "bent")
    async with scripted(path) as op:
        await op.show(GOING_IN, pile="A3")
        await op.press("p")
        assert "1 of 6 done, 1 today" in op.text
        assert "on the rig: 1" in op.text and "interrupted" not in op.text
        await op.press("t")
        assert "Piles: 1, 2.01 m in all" in op.text


async def test_a_pile_that_only_awaits_its_survey_has_its_own_word_and_the_next_is_armed(path):
    async with scripted(path) as op:
        job = op.app.cab.job
        design = job.design()
        criteria = design.criteria.model_copy(update={"position_tolerance_mm": 50})
        job.revise(design.model_copy(update={"criteria": criteria}), job.schedule())
        await op.show(GOING_IN, pile="A1")
        await op.show(Snapshot(torque_nm=0.0), Finished(screw(job, "A1"), lever_released=True))
        cue = op.app.screen.cue()
        assert (cue.word, cue.tone, op.sent()) == ("TO SURVEY", "awaiting", ["select A2"])
        await op.press("p")
        assert "◎ awaits survey: 1" in op.text and "referred" not in op.text


async def test_a_pile_in_work_on_another_rig_is_shown_so_and_cannot_be_taken_or_closed(path):
    with JobFile.open(shutil.copy(path, path.with_name("other.db"))) as other:
        interrupt(other, "A1")
        with JobFile.open(path) as job, job.writing():  # its beginning, as a sync brings it
            (begun,) = chain.records(other.db, "kind = 'attempt'")
            upkeep.follow(job.db, taking.take(job.db, taking.read(other.db, begun)))
    async with scripted(path) as op:
        assert op.screen == "Site" and "Next: A2" in op.text and "interrupted" not in op.text
        assert "▼ A1" in op.text
        await op.press("up", "enter", "j", "n")
        assert op.screen == "Review" and "in work on another rig" in op.text
        await op.show(GOING_IN)
        await op.press("p", "up", "n")
        assert "in work on another rig" in op.text and op.sent() == []


async def test_a_pilot_hole_is_entered_from_the_list_and_a_revision_keeps_the_cursor(path):
    async with scripted(path) as op:
        await op.press("down", "down", "m", "h")
        assert "Pile A3: Pre-drilled" in op.text
        await op.press("escape", "e", "3", "f2", "f2")
        assert "The job is revised." in op.text
        await op.press("n")
        assert op.sent() == ["select A3"]


async def test_a_lost_job_is_put_back_from_the_start_screen_or_taken_off_it(path):
    with JobFile.open(path) as job:
        screw(job, "A1")
        rescue.start(path, lost=job.db.conn)
    path.unlink()
    recent = (Recent(job=path, name="Lost"), Recent(job=path.with_name("old.db"), name="Old"))
    async with running(recent=recent) as op:
        await op.press("2", "3")
        assert "Missing: Lost" in op.text and "Old" not in op.text
        await op.press("1")
        assert "is not there." in " ".join(op.text.split())
        await op.press("2", "1", "0")
        assert "1 of 6 done" in op.text


async def test_a_log_begun_on_no_pile_is_set_aside_and_its_place_is_planned_again(path):
    async with scripted(path) as op:
        interrupt(job := op.app.cab.job, "A1")
        op.app.cab.changed()
        await op.press("up", "enter", "j", "2")
        assert job.standing("A1").status == "planned" and job.standing("A1").removed
