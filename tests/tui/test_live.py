"""The live screen, with a scripted recorder."""

import math
from unittest import mock

import pytest

from pilelog.control.planning.prestart import prestart_warnings
from pilelog.control.recording.messages import (
    Ended,
    Finished,
    Refused,
    Selected,
    ShownAlarm,
    Snapshot,
)
from pilelog.i18n import msg
from support.screen import GOING_IN, a_rig, interrupt, screw, scripted

OVER = ShownAlarm("over_torque", "unacknowledged", stops=True)
STOPPED = {"stopped": True, "permit": False, "turning": False, "cue": "stop"}
REACHED = {"cue": "done", "missing_depth_m": 0, "missing_torque_nm": 0}


async def test_a_pile_that_turns_brings_up_the_gauges_and_says_what_is_missing(path):
    async with scripted(path) as op:
        assert op.screen == "Site"
        await op.show(GOING_IN)
        assert op.screen == "Live" and op.app.screen.cue().word == "KEEP GOING"
        for shown in ("0.75 m to go", "290 N·m more", "18.2 rpm", "5.1 kN, load 8.0", "SIMULATED"):
            assert shown in op.text
        assert "loam" in op.text and op.digits
        await op.press("o", "u", "escape")
        assert "2.46 ft to go" in op.text and "limit 3478" in op.text


async def test_letter_keys_work_under_a_russian_layout_and_caps_lock(path):
    async with scripted(path) as op:
        await op.show(GOING_IN, **STOPPED)
        await op.press("r", "R", "к", "К", "shift+r", "и", "П")
        assert op.sent() == ["reset"] * 5 + ["back_out", "regrip"]
        await op.press("Ь", "Я")
        assert op.sent() == ["ground"]


async def test_acknowledging_twice_does_nothing_else(path, monkeypatch):
    monkeypatch.setattr("pilelog.tui.keys.DEAD_S", math.inf)
    latched = (ShownAlarm("over_torque", "latched", stops=True),)
    async with scripted(path) as op:
        await op.show(GOING_IN, **STOPPED)
        await op.press("q", "down")
        await op.show(GOING_IN, alarms=(OVER,), **STOPPED)
        await op.press("enter")
        await op.show(GOING_IN, alarms=latched, **STOPPED)
        await op.stutter("enter")
        assert op.sent() == ["ack"] and op.screen == "Menu" and op.app.is_running


async def test_enter_alone_never_finishes_resets_or_arms(path):
    async with scripted(path) as op:
        for state in (REACHED, STOPPED, {"phase": "idle", "pile": None}):
            await op.show(GOING_IN, **state)
            await op.press("enter", "enter")
        assert op.sent() == [] and op.screen == "Live"


async def test_a_bouncing_finger_presses_only_stop_on_the_next_screen(path, monkeypatch):
    monkeypatch.setattr("pilelog.tui.keys.DEAD_S", math.inf)
    async with scripted(path) as op:
        await op.show(GOING_IN, **STOPPED)
        await op.press("m")
        await op.touch("Back")
        await op.touch("Piles", bounce=True)
        await op.touch("Space", bounce=True)
        await op.touch("Space", bounce=True)
        assert op.sent() == ["stop", "stop"] and op.screen == "Live"


async def test_alarms_sound_until_acknowledged(path, monkeypatch):
    monkeypatch.setattr("pilelog.tui.app.BELL_EVERY_S", 0)
    async with scripted(path) as op:
        op.app.bell = mock.Mock()
        await op.show(GOING_IN)
        assert not op.app.bell.called
        await op.show(GOING_IN, alarms=(OVER,), **STOPPED)
        assert op.app.bell.call_count > 1
        await op.show(GOING_IN, alarms=(ShownAlarm("over_torque", "latched", True),), **STOPPED)
        op.app.bell.reset_mock()
        await op.settle()
        assert not op.app.bell.called


@pytest.mark.parametrize("loss", ["signal", "snapshots", "recorder"])
async def test_a_stale_number_never_looks_live(path, monkeypatch, loss):
    monkeypatch.setattr("pilelog.tui.cab.SILENT_AFTER_S", 0)
    async with scripted(path) as op:
        await op.show(GOING_IN)
        assert op.digits and op.depth_digits
        if loss == "signal":
            await op.show(GOING_IN, torque_nm=None, depth_m=None, rpm=None, **STOPPED)
        else:
            op.recorder.snapshot = None
            op.recorder.notices = [Ended((msg("Menu"),))] if loss == "recorder" else []
            await op.until(lambda: op.app.cab.link != "live")
            assert "NOT GUARDED" in op.text and "Stop the rig by hand" in op.text
        assert not op.digits and not op.depth_digits and "18.2" not in op.text
        assert op.app.screen.cue().word == "STOP"


async def finish(op, pile, kind="sound", lever_released=True):
    await op.show(GOING_IN, pile=pile, **REACHED)
    await op.press("f")
    assert op.sent() == ["finish"]
    finished = Finished(screw(op.app.cab.job, pile, kind), lever_released=lever_released)
    await op.show(Snapshot(torque_nm=1800.0), finished)


async def test_an_accepted_pile_arms_the_next_of_its_type_once_the_head_is_free(path):
    async with scripted(path) as op:
        await finish(op, "A1")
        assert op.app.screen.cue().word == "ACCEPTED" and op.sent() == []
        await op.show(Snapshot(torque_nm=3.0))
        assert op.sent() == ["select A2"]
        warning = ("x", msg("There are none."))
        await op.show(GOING_IN, Selected("A2", (warning,)), phase="armed", cue="wait")
        assert op.app.screen.cue().word == "A2" and "A1: accepted" in op.lines[1]
        assert "! There are none." in op.text
        await op.show(GOING_IN)
        assert op.app.screen.cue().word == "KEEP GOING"


@pytest.mark.parametrize(
    ("pile", "kind", "word", "reason", "then"),
    [
        ("A1", "spin-out", "REFERRED", "✖ Design depth", "A2"),
        ("A1", "torn", "REJECTED", "✖ Sudden torque loss", "A2"),
        ("A2", "sound", "ACCEPTED", "✓ Peak torque", "B1"),
    ],
)
async def test_any_other_verdict_or_type_takes_one_more_key(path, pile, kind, word, reason, then):
    async with scripted(path) as op:
        screw(op.app.cab.job, "A3")
        await finish(op, pile, kind)
        await op.show(Snapshot(torque_nm=0.0))
        assert op.app.screen.cue().word == word and reason in op.text and op.sent() == []
        await op.press("n")
        assert op.sent() == [f"select {then}"]


async def test_a_pile_that_will_need_an_extension_says_so_before_the_rigs_own_warnings(path):
    async with scripted(path) as op:
        job = op.app.cab.job
        job.revise(job.design(), [row.model_copy(update={"depth_m": 3}) for row in job.schedule()])
        op.app.cab.changed()
        await op.press("l")
        assert "! It will need an extension." in op.text
        warnings = dict(prestart_warnings(job.spec("A1"), a_rig()))
        selected = Selected("A1", tuple(warnings.items()))
        await op.show(GOING_IN, selected, pile="A1", phase="armed", cue="wait")
        first = next(line for line in op.lines if line.startswith(" ! "))
        assert str(warnings["needs_extension"])[:40] in first


async def test_a_taped_depth_changes_the_verdict_on_show(path):
    async with scripted(path) as op:
        await finish(op, "A1")
        await op.press("d")
        await op.type("1.5\n")
        await op.show(Snapshot(torque_nm=0.0))
        assert op.app.screen.cue().word == "REFERRED" and op.sent() == ["release"]


async def test_finishing_short_of_the_target_asks(path):
    async with scripted(path) as op:
        await op.show(GOING_IN, **STOPPED)
        await op.press("f", "f", "enter")
        assert op.sent() == [] and op.screen == "Live"
        await op.press("f", "1")
        assert op.sent() == ["finish"]


async def test_text_is_typed_only_without_a_permit(path):
    async with scripted(path) as op:
        await op.show(GOING_IN)
        await op.press("o", "w")
        await op.type("Ann Lee")
        assert op.app.screen.inputs["name"].value == "" and op.sent() == ["stop"]
        await op.show(GOING_IN, **STOPPED)
        await op.type("Ann Lee\n")
        assert op.sent() == ["operator Ann Lee"]


async def test_a_form_or_a_search_drops_the_permit_of_a_pile_not_yet_begun(path):
    async with scripted(path) as op:
        await op.show(GOING_IN, phase="armed")
        await op.press("a", "escape", "s")
        assert set(op.sent()) == {"release"}


async def test_an_extension_needs_no_typing_and_a_refusal_is_shown(path):
    async with scripted(path) as op:
        await op.show(GOING_IN)
        await op.press("m", "e")
        await op.touch("1.50 m")
        assert [(c.action, c.value) for c in op.recorder.commands] == [("extension", 1.5)]
        await op.show(GOING_IN, Refused("zero", msg("There is no torque reading.")))
        assert "There is no torque reading." in op.lines[1]


async def test_an_interrupted_pile_is_offered_to_continue_or_to_close(path):
    async with scripted(path) as op:
        interrupt(op.app.cab.job, "A2")
        op.app.enter_job(op.app.cab)
        await op.press("1")
        assert op.sent() == ["select A2"] and op.screen == "Live"
        op.app.enter_job(op.app.cab)
        await op.press("2")
        assert op.app.cab.job.standing("A2").status == "referred" and op.screen == "Site"


async def test_a_terminal_that_is_too_small_still_stops_the_rig(path):
    async with scripted(path) as op:
        await op.show(GOING_IN, alarms=(OVER,))
        for key, size in (("p", (30, 12)), ("l", (9, 7)), ("p", (3, 20)), ("a", (50, 3))):
            await op.pilot.resize_terminal(*size)
            await op.press(key, "space")
        assert op.sent() == ["stop"] * 4


async def test_the_rig_is_said_to_be_stopped_only_by_a_relay_that_answers(path):
    fault = (ShownAlarm("relay_fault", "acknowledged", stops=True),)
    async with scripted(path) as op:
        await op.show(GOING_IN, **STOPPED)
        assert op.lines[0].endswith(" STOP BY HAND ")
        await op.show(Snapshot())
        assert op.lines[0].endswith(" no relay ")
        op.app.cab.rig = mock.Mock(stop=True)
        for alarms, state in (((), " STOPPED "), ((OVER,), " STOPPED "), (fault, " NOT GUARDED ")):
            await op.show(GOING_IN, alarms=alarms, **STOPPED)
            assert op.lines[0].endswith(state)


async def test_the_pile_interrupted_last_is_offered_first_and_none_is_forgotten(path):
    async with scripted(path) as op:
        for pile in ("A1", "A3", "B1", "B2", "B3", "A2"):
            interrupt(op.app.cab.job, pile)
        op.app.cab.changed()
        op.app.enter_job(op.app.cab)
        await op.settle()
        assert "Pile A2 was interrupted." in op.text and op.cut == []
        await op.press("4")
        assert "Pile B3 was interrupted." in op.text
        await op.press("3")
        assert "Interrupted piles are left: 6." in op.text


async def test_an_alarm_does_not_hide_whose_record_or_form_this_is(path):
    async with scripted(path) as op:
        screw(op.app.cab.job, "A1")
        await op.press("enter")
        await op.show(Snapshot(), alarms=(ShownAlarm("over_torque", "latched", True),), **STOPPED)
        assert "A1: accepted" in op.lines[0] and "OVER-TORQUE" in op.lines[1]
        await op.press("t")
        assert "Pile A1: Taped depth" in op.lines[0]
        await op.show(Snapshot())
        assert "A1" not in op.lines[0] and "Pile A1: Taped depth" in op.lines[1]


async def test_an_aim_close_to_the_limit_keeps_its_figure_on_the_curve(path):
    async with scripted(path) as op:
        await op.show(GOING_IN, target_torque_nm=4500.0)
        assert "4500 4716" in op.text
