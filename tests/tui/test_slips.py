"""Slips of a gloved hand, which must never start the rig or change the pile."""

from dataclasses import replace

import pytest
from textual import events

from pilelog.control.recording.messages import Finished, Refused, ShownAlarm, Snapshot
from pilelog.device.simulator import Scenario, Simulator
from pilelog.i18n import Failure, msg
from pilelog.job.records import Event
from pilelog.tui.cab import Cab
from pilelog.tui.keys import Repeats
from support.screen import GOING_IN, running, screw, scripted


async def test_finishing_with_the_lever_held_does_not_start_the_rig_again(path):
    # This operator would hold the lever down to 3 m.
    with Simulator(speed=20, scenario=Scenario(depth_m=3, final_torque_nm=3000)) as rig:
        cab = Cab.open(path)
        cab.connect(rig.rig_file(), "")
        async with running(lambda app: app.enter_job(cab)) as op:
            await op.until(lambda: cab.link == "live")
            await op.press("n")
            await op.until(lambda: rig.pile.depth_m > 1.7)
            rig.speed = 5
            await op.until(lambda: cab.snapshot.cue == "done")
            await op.press("f")
            await op.until(lambda: cab.verdict and abs(cab.snapshot.torque_nm or 99) < 20)
            depth_m, then_s = rig.pile.depth_m, rig.pile.time_s
            await op.until(lambda: rig.pile.time_s > then_s + 5)
            assert cab.job.standing("A1").status == "accepted"
            assert (rig.pile.depth_m, rig.permit, cab.snapshot.pile) == (depth_m, False, None)
            assert "Release the lever, then press N for A2." in op.text


async def test_a_second_n_keeps_the_chosen_pile_however_late_it_comes(path):
    async with scripted(path) as op:
        await op.press("down", "down", "n", "n")  # before the recorder has answered
        await op.show(GOING_IN, pile="A3", phase="armed", cue="wait")
        await op.press("n")
        assert op.sent() == ["select A3"]


async def test_the_chosen_pile_is_offered_again_after_a_form_took_its_permit(path):
    async with scripted(path) as op:
        await op.press("down", "down", "n")
        await op.show(GOING_IN, pile="A3", phase="armed", cue="wait")
        await op.press("o", "w", "escape", "escape")
        await op.show(Snapshot())
        await op.press("n")
        assert op.sent() == ["select A3", "release", "select A3"]


def test_a_press_is_dead_for_a_second_and_while_held_but_an_impatient_hand_is_heard():
    def heard(*presses):
        repeats = Repeats()
        return [at_s for key, at_s in presses if repeats.allows(key, at_s)]

    assert heard(("n", 0), ("n", 0.3), ("n", 1.1)) == [0, 1.1]
    assert heard(("n", 0), *(("n", 0.66 + n / 30) for n in range(300))) == [0]
    assert heard(*(("enter", n * 0.6) for n in range(5))) == [0, 1.2, 2.4]
    assert heard(("m", 0), ("e", 0.1), ("m", 0.2)) == [0, 0.1, 0.2]


async def test_a_verdict_that_comes_late_does_not_cover_the_next_piles_gauges(path):
    async with scripted(path) as op:
        await op.show(GOING_IN)
        await op.show(GOING_IN, Finished(screw(op.app.cab.job, "A1"), "accepted"))
        assert op.app.screen.cue().word == "KEEP GOING" and op.digits
        assert "Pile A1 is closed: accepted." in op.text


async def test_a_refusal_shows_at_once_beside_the_alarm_and_goes_with_the_stop(path):
    over = (ShownAlarm("over_torque", "unacknowledged", stops=True),)
    stopped = replace(GOING_IN, stopped=True, permit=False, cue="stop", alarms=over)
    why = msg("The cause is still there: {alarm}.", alarm="Over-torque")
    async with scripted(path) as op:
        await op.show(stopped)
        await op.show(stopped, Refused("reset", why))
        assert "OVER-TORQUE" in op.lines[1] and str(why) in op.lines[2]
        await op.show(GOING_IN, Event(kind="reset", time_s=1))
        assert str(why) not in op.text


async def test_space_stops_the_rig_before_a_busy_screen_comes_to_it_and_again_after_an_r(path):
    async with scripted(path) as op:
        await op.show(GOING_IN, stopped=True, backing_out=True)
        for key, character in (("r", "r"), ("space", " ")):
            op.app._driver.process_message(events.Key(key, character))
        assert op.sent() == ["stop"]  # nothing was awaited, so the screen has not run
        await op.until(lambda: len(op.recorder.commands) == 2)
        assert op.sent() == ["reset", "stop"]


async def test_a_finished_pile_taken_in_mid_pile_is_still_asked_about(path):
    async with scripted(path) as op:
        screw(op.app.cab.job, "A1")
        await op.show(GOING_IN)
        await op.press("p", "up", "n", "1")
        assert "A1 already has a record" in op.text and op.sent() == []
        await op.press("1")
        assert op.sent() == ["release", "select A1"]


async def test_the_question_at_an_early_finish_keeps_up_with_the_pile(path):
    async with scripted(path) as op:
        await op.show(GOING_IN)
        await op.press("f")
        await op.show(GOING_IN, missing_depth_m=0.1)
        assert "0.10 m to go" in op.text


async def test_with_the_job_file_lost_the_rescue_is_named_and_no_pile_is_offered_twice(path):
    with Simulator(speed=20) as rig:
        cab = Cab.open(path)
        cab.connect(rig.rig_file(), "")
        async with running(lambda app: app.enter_job(cab)) as op:
            await op.until(lambda: cab.link == "live")
            path.unlink()
            await op.until(lambda: "A rescue file holds the work. Q says" in op.text)
            await op.press("n")
            await op.until(lambda: cab.snapshot.cue == "done")
            await op.press("f")
            await op.until(lambda: cab.unsaved)
            assert "A1: no verdict yet. Release the lever, then press N for A2." in op.text
            await op.press("q")
            assert "pilelog-rescued-" in "".join(line.strip() for line in op.lines)
            assert "may lose" not in op.text and op.cut == []
            with pytest.raises(Failure, match="pilelog restore"):
                op.app.show_start()
