"""The recorder as a screen sees it, with the simulator obeying its relay."""

import time
from contextlib import closing

import pytest

from pilelog.control.recording.client import RecorderProcess
from pilelog.control.recording.messages import Command, Ended, Finished, Snapshot
from pilelog.control.recording.recorder import Recorder
from pilelog.device.simulator import Scenario, Simulator
from pilelog.job.records import Event
from support import wait_for
from support.logs import LIMIT_NM, rig


class Screen:
    def __init__(self, job, config):
        self.recorder, self.notices = RecorderProcess(job.path, config, "crew 1"), []
        self.recorder.start()

    def until(self, kind, test=lambda _: True):
        def found():
            self.notices += self.recorder.poll(0.02)
            while self.notices:
                if isinstance(notice := self.notices.pop(0), kind) and test(notice):
                    return notice
            return None

        return wait_for(found, 120)

    def send(self, *command):
        self.recorder.send(Command(*command))

    def close(self):
        self.recorder.close()


@pytest.mark.parametrize("model", ["KR E 20", "KRB-60"])
def test_a_shift_on_the_simulator(job, model):
    with Simulator(model, speed=25) as sim, closing(Screen(job, sim.rig_file())) as screen:
        idle = screen.until(Snapshot, lambda s: s.torque_nm is not None)
        assert (idle.phase, idle.permit, sim.permit) == ("idle", False, False)
        screen.send("select", "A1")
        screen.until(Snapshot, lambda s: s.cue == "done" and not s.turning)
        screen.send("finish")
        record = screen.until(Finished).installation
        assert (record.verdict, record.marks, record.alarms) == ("accepted", ("simulated",), [])
        assert record.measured.start_depth_m < 0.01

        wait_for(lambda: not sim.permit)
        sim.load(Scenario("boulder", trouble_at=0.2, boulder_nm_per_turn=4000))
        screen.send("select", "A2")
        screen.until(Snapshot, lambda s: s.stopped and not s.turning)
        screen.send("finish")
        record = screen.until(Finished).installation
        assert "over_torque" in record.alarms and record.verdict == "referred"
        assert sim.pile.peak_torque_nm < LIMIT_NM

        screen.send("select", "A3")
        assert not screen.until(Snapshot, lambda s: s.pile == "A3").permit  # still latched
        screen.send("reset")
        screen.until(Event, lambda e: e.kind == "reset")
    assert "reset" in [entry.body.event.kind for entry in job.entries()]


def test_a_port_that_is_not_there_is_bad_input(job, tmp_path):
    with closing(Screen(job, rig(port=tmp_path / "nothing"))) as screen:
        ended = screen.until(Ended)
    assert ended.bad_input and "nothing" in str(ended.problems[0])


def test_a_step_of_the_wall_clock_is_noted(job, monkeypatch):
    events, true_time = [], time.time

    def tell(notice):
        if isinstance(notice, Snapshot):
            monkeypatch.setattr(time, "time", lambda: true_time() + 3600)
        elif isinstance(notice, Event) and notice.kind == "clock_step":
            events.append(notice)
            recorder.send(Command("quit"))

    recorder = Recorder(job.path, rig(), "", tell)
    recorder.run()
    assert events[0].value == pytest.approx(3600, abs=1)
    assert job.entries()[-1].body.event == events[0]
