"""Slips of a gloved hand, which must never start the rig or change the pile."""

from pilelog.control.recording.messages import Snapshot
from pilelog.device.simulator import Scenario, Simulator
from pilelog.tui.cab import Cab
from support.screen import GOING_IN, running, scripted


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
