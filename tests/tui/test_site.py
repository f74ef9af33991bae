"""The site screen, reviewing piles and adding to their records."""

from pathlib import Path

import pytest

from pilelog.control.recording.messages import Snapshot
from pilelog.job.entries import Note
from pilelog.store.jobfile import JobFile
from support.screen import screw, scripted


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
