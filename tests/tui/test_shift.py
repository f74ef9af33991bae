"""Whole shifts, through the real recorder process and the simulated rig."""

import os
import signal
from functools import partial

from pypdf import PdfReader

from pilelog.device.simulator import Scenario, Simulator
from pilelog.intake.load import load_rig
from pilelog.store.jobfile import JobFile
from pilelog.tui import settings
from pilelog.tui.demo import open_demo
from support.screen import running


async def test_the_demo_runs_through_by_itself_to_its_pdf():
    async with running(partial(open_demo, speed=60, pause_s=0)) as op:
        await op.until(lambda: op.app.saved, timeout_s=180)
        job, (pdf,) = op.app.cab.job, op.app.saved
        sound, boulder, spun = job.standings()
        assert job.design().seismic and all("simulated" in p.marks for p in (sound, boulder, spun))
        assert [p.status for p in (sound, boulder, spun)] == ["accepted", "referred", "referred"]
        assert "over_torque" in boulder.latest.alarms and "spin_out" in spun.latest.alarms
        assert "A3" in "".join(page.extract_text() for page in PdfReader(pdf).pages)
        assert str(pdf) in "".join(line.strip() for line in op.lines)
        assert "frost_heave" in [check.code for check in sound.checks]
        await op.press("q")
        await op.until(lambda: not op.app.is_running)


async def test_a_job_and_a_rig_from_forms_then_a_pile_left_continued_and_cut_off():
    with Simulator(speed=10, scenario=Scenario(depth_m=2.01)) as rig:
        async with running() as op:
            await op.press("n")
            for typed in (
                "Shed",
                "\t76\t3\t2.1\t50\t12",
                "\t6\t18.5\t21\t23\t0.3",
                "4\t2\t5\t1500\t\t\t\t\t2\t2.5",
                "",
            ):
                await op.type(typed)
                await op.press("f2")
            job = op.app.cab.job
            assert [(p.pile, p.x_m, p.y_m) for p in job.piles()][1:3] == [
                ("2", 2.5, 0),
                ("3", 0, 2.5),
            ]

            assert "Which rig?" in op.text
            await op.press("n")
            await op.type(f"01.11.2026\t\t\t\t{rig.relay_port}\t0.2\t6000")
            await op.press("f2")
            await op.type(rig.port)
            await op.press("f2")
            await op.until(lambda: "depth_m = 0.00" in op.text)
            assert not rig.permit
            await op.press("f2")
            (recent,) = settings.load().recent
            assert load_rig(recent.rig).stop.port == rig.relay_port

            # A busy test machine must not count as a lost signal.
            text = recent.rig.read_text("utf-8").replace("[rig]", "[rig]\nstale_s = 60")
            recent.rig.write_text(text, "utf-8")
            await op.press("c", "1")

            cab = op.app.cab
            await op.until(lambda: cab.link == "live")
            await op.press("n")
            await op.until(lambda: cab.snapshot.phase == "recording")
            await op.press("space")
            await op.until(lambda: cab.snapshot.stopped and not rig.permit)
            logged = cab.snapshot.samples
            await op.press("q")
            assert "Pile 1 is not finished." in op.text
            await op.press("1")

        with JobFile.open(recent.job) as job:
            assert len(job.samples(job.unfinished("1").id)) >= logged > 0

        async with running(recent=(recent,)) as op:
            await op.press("1")
            assert "Pile 1 was interrupted." in op.text
            await op.press("1")
            await op.until(lambda: op.app.cab.snapshot.samples > logged)
            assert not rig.permit and "has not been reset" in op.text
            await op.press("r")
            await op.until(lambda: rig.permit)

            # The simulated relay holds, as a real LCUS does.
            os.kill(op.app.cab._recorder.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            await op.until(lambda: op.app.cab.link == "ended" and not rig.permit)
            assert "THE RECORDER HAS ENDED" in op.text and not op.digits
