"""Making and editing a job and a rig."""

import threading
from datetime import date
from unittest import mock

import pytest
from pypdf import PdfReader

from pilelog.device.probe import PortInfo
from pilelog.intake.load import load_rig
from pilelog.store.jobfile import JobFile
from pilelog.tui import settings
from pilelog.tui.keys import Repeats
from pilelog.tui.practice import Practice
from pilelog.tui.setup.opening import connect
from support.screen import running, screw, scripted

SITE, PILE, SOIL = "Shed\n0\n50", "\n76\n3\n2.1\n50\n12", "\n6\n18.5\n21\n23\n0.3"


async def fill(op, *steps):
    for typed in steps:
        await op.type(typed)
        await op.press("f2")


async def test_an_empty_folder_to_a_pdf_of_an_accepted_pile_takes_at_most_80_keys(monkeypatch):
    monkeypatch.setattr("pilelog.tui.setup.opening.Practice", lambda: Practice(40, pause_s=0))
    assert not list(settings.documents().iterdir())
    async with running() as op:
        await op.press("n")
        await fill(op, SITE, PILE, SOIL, "1\n2\n5\n1500", "")
        await op.press("s")
        cab = op.app.cab
        await op.until(lambda: cab.link == "live")
        await op.press("n")
        await op.until(lambda: cab.snapshot.cue == "done" and not cab.snapshot.turning)
        await op.press("f")
        await op.until(lambda: cab.verdict)
        await op.press("p", "d", "1")
        await op.until(lambda: not op.app.subcommands)
        assert (cab.verdict.status, cab.verdict.marks) == ("accepted", ("simulated",))
        assert "Shed" in PdfReader(op.app.saved[0]).pages[0].extract_text()
        assert op.presses + len("pilelog\n") <= 80, op.presses
        print("KEYS", op.presses)


async def test_piles_that_can_never_pass_are_named_before_saving_and_nothing_typed_is_lost():
    async with running() as op:
        await op.press("n")
        await fill(op, "Shed\n2\n50", PILE, SOIL, "2\n2\n5")
        assert "✖ 1, 2 can never pass" in op.text and "Step 5 of 5" in op.text
        await op.press("enter", "escape", "escape", "escape", "escape", "up")
        assert not list(settings.documents().glob("*.db"))
        await fill(op, "0", "", "", "")
        assert "The piles can pass" in op.text
        await op.press("f2")
        design = op.app.cab.job.design()
        assert (design.site.frost_depth_m, design.foundation.design_life_years) == (0, 50)
        assert [row.compression_kn for row in op.app.cab.job.schedule()] == [5, 5]


@pytest.mark.parametrize(
    ("steps", "label", "problem"),
    [
        (["Shed\n11"], "Depth of frost", "Must be at most 10"),
        ([SITE, "\n76\n40\n2.1\n50"], "Wall thickness", "“Wall thickness” = 40 is more than half"),
        ([SITE, PILE, SOIL, "0\n2"], "Number of piles", "Give 1 to 5000"),
    ],
)
async def test_a_mistake_is_shown_under_its_field_until_it_is_changed(steps, label, problem):
    async with running() as op:
        await op.press("n")
        await fill(op, *steps)
        await op.until(lambda: problem in op.text)
        (y,) = [y for y, line in enumerate(op.lines) if line.startswith(f"▸{label}")]
        assert problem in "".join(op.lines[y + 1 : y + 3])
        await op.type("3")
        await op.until(lambda: problem not in op.text)


async def test_a_second_type_with_a_square_shaft_and_three_helices_goes_to_like_piles(path):
    with JobFile.open(path) as job:
        screw(job, "A1")
    async with scripted(path) as op:
        job = op.app.cab.job
        before = {row.pile: row for row in job.schedule()}
        await op.press("e", "2", "right", "down", "right")
        await fill(op, "\n38\n\n3\n76\n203 254 305\n\n7000", "")
        made = job.design().pile_types["38×19"]
        assert (made.shaft, made.helices_mm) == ("square", (203, 254, 305))
        await op.press("e", "3", "left", "up", "right", "f2", "f2", "enter")
        changed = {row.pile for row in job.schedule() if row != before[row.pile]}
        assert "A2" in changed and changed <= {"A2", "A3"} and "□38×3000, Ø203/254/305" in op.text
        assert job.standing("A1").status == "accepted"


async def test_forms_passed_through_untouched_change_nothing_even_in_us_units(path):
    async with scripted(path, units="us") as op:
        job = op.app.cab.job
        revision = job.revision
        for choice in "13456":
            await op.press("e", choice)
            while op.screen != "Site":
                await op.press("f2")
                assert not getattr(op.app.screen, "problem", ""), choice
        assert job.revision == revision


async def test_an_edit_judges_finished_piles_afresh_and_shows_what_changed(path):
    with JobFile.open(path) as job:
        screw(job, "A1")
    async with scripted(path) as op:
        await op.press("up", "e", "3")
        op.app.screen.put("compression_kn", "40")
        await op.press("f2", "f2", "up", "enter")
        for shown in ("A1: referred", "At the finish: accepted", "Compression: pass → fail"):
            assert shown in op.text


async def test_while_a_job_is_revised_stop_works_and_no_pile_can_be_taken(path, monkeypatch):
    go, revise = threading.Event(), JobFile.revise
    monkeypatch.setattr(JobFile, "revise", lambda *given: go.wait(90) and revise(*given))
    async with scripted(path) as op:
        await op.press("e", "1")
        await fill(op, "Barn")
        op.sent()
        for key in ("f2", "escape", "enter", "n", "space"):
            op.app.repeats = Repeats()
            await op.stutter(key, 1)
        seen = op.screen, op.sent(), op.cut
        go.set()
        assert seen == ("Working", ["stop"], [])
        await op.until(lambda: op.screen == "Site")
        assert op.app.cab.job.design().job.name == "Barn" and "Barn" in op.lines[0]


async def test_an_edited_rig_keeps_what_the_form_does_not_ask_and_its_old_file(path):
    old = '# ours\n[rig]\nname = "Old"\nstale_s = 9\n'
    old += '[[sensors]]\nprotocol = "line"\nport = "loop://"\nfields = ["torque_nm"]\n'
    (rig := path.with_name("rig.toml")).write_text(old)
    async with scripted(path) as op:
        connect(op.app, rig)
        await op.press("c", "e")
        await fill(op, "1.11.2026", "", "")
        new = load_rig(rig)
        assert (new.rig.calibrated_on, new.rig.stale_s) == (date(2026, 11, 1), 9)
        assert op.app.cab.rig == new and rig.with_suffix(".bak").read_text() == old


async def test_the_one_free_port_is_offered_for_the_sensor_but_never_for_the_relay(path):
    ports = [mock.Mock(PortInfo, description="USB") for _ in range(2)]
    ports[0].name, ports[1].name = "relay-port", "sensor-port"
    async with scripted(path) as op:
        with mock.patch("pilelog.tui.setup.new_rig.list_ports", lambda: ports):
            await op.press("c", "n", "f2")
            assert "Fill in “Relay's port”." in op.text
            await op.press("f3", "1", "f2")
            assert op.app.screen.texts["port"] == "sensor-port"


async def test_the_simulator_is_not_offered_to_a_job_with_real_piles(path):
    async with scripted(path) as op:
        await op.press("enter", "h")
        await fill(op, "2")
        await op.press("escape", "c", "s")
        assert op.screen == "Menu" and not op.app.cab.practice
