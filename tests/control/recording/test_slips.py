"""An operator's slips and a laptop's habits, with the recorder on a thread and real ports."""

import os
import random
import sys
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from pilelog.control.recording import interlock, process
from pilelog.control.recording.awake import Awake
from pilelog.control.recording.messages import Command, Finished, Ready, Refused, Selected, Snapshot
from pilelog.control.recording.recorder import Recorder
from pilelog.device.rig import Fix, Rig
from pilelog.job.records import Event
from support import wait_for
from support.logs import FIELDS, Drive, lines, rig, soil_nm

pytest.importorskip("termios", reason="pseudo-terminals need POSIX")
from support.recording import Bench

TRAVEL = ("time_s", "torque_nm", "turns", "travel_m")


class Cab(Bench):
    def __init__(self, job, fields):
        super().__init__(job.path.parent, job.path, fields)
        self.fields, self.drive, self._sent = fields, Drive(20), 0
        self.open()

    def open(self):
        config = rig(
            port=self.sensor.path, stop_port=self.relay.path, fields=self.fields, stale_s=60
        )
        self.notices = []
        self.recorder = Recorder(self.job, config, "crew 1", self.notices.append)
        self._thread = threading.Thread(target=self.recorder.run)
        self._thread.start()
        wait_for(lambda: self.told(Ready))
        os.write(self.sensor.fd, b"\n")

    def quit(self):
        self.recorder.send(Command("quit"))
        self._thread.join()

    def told(self, kind, /, **fields):
        found = (n for n in self.notices[:] if isinstance(n, kind))
        return [n for n in found if all(getattr(n, key) == fields[key] for key in fields)]

    def press(self, *command):
        """The snapshot after it."""
        count = len(self.told(Refused, action="unknown"))
        self.recorder.send(Command(*command))
        self.recorder.send(Command("unknown"))
        wait_for(lambda: len(self.told(Refused, action="unknown")) > count)
        return self.told(Snapshot)[-1]

    def go(self, _drive):
        """Sends what has been added to the drive: its first row, then the rest."""
        block, heard = self.drive.block(*self.fields), self.recorder._interlock.recent
        for stop in (self._sent + 1, len(block)):
            data, self._sent = lines(block.part(self._sent, stop)), stop
            while data:
                data = data[os.write(self.sensor.fd, data) :]
            wait_for(lambda stop=stop: heard.last("time_s") > block["time_s"][stop - 1] - 0.001)
        return self.press("ack")

    def finish_pile(self):
        count = len(self.told(Finished))
        self.press("finish")
        return wait_for(lambda: self.told(Finished)[count:])[0]


@pytest.fixture
def cab(job):
    made = []

    def make(fields=FIELDS):
        made.append(Cab(job, fields))
        made[-1].press("select", "A1")
        return made[-1]

    yield make
    for each in made:
        each.quit()
        each.close()


@pytest.mark.parametrize(
    ("ending", "released"),
    [
        (lambda drive: drive.rest(), True),
        (lambda drive: drive.move(1, 600), True),
        (lambda drive: drive.move(0.1, 2500, rpm=15), False),
        (lambda drive: drive.move(2, 2500), False),
    ],
    ids=["at rest", "wound up a little", "turning", "stalled"],
)
def test_finishing_says_whether_the_lever_was_released(cab, ending, released):
    cab = cab()
    assert cab.go(cab.drive.to(1.9)).cue == "keep_going"  # though torque is reached
    cab.go(ending(cab.drive.to(2.0)))
    done = cab.finish_pile()
    assert done.lever_released == released
    assert not released or (done.status, done.shortfalls) == ("accepted", ())


@pytest.mark.parametrize(("reset_s", "released"), [(None, False), (0.3, False), (2, True)])
def test_rest_after_a_stop_proves_nothing_until_the_rig_is_free_again(cab, reset_s, released):
    cab = cab()
    cab.go(cab.drive.to(0.5))
    now = cab.press("stop")
    assert (now.stopped_by_operator, now.stop_reason, now.cannot_reset) == (True, None, None)
    cab.go(cab.drive.rest(3))
    if reset_s:
        cab.press("reset")
        cab.go(cab.drive.rest(reset_s))
    assert cab.finish_pile().lever_released == released


@pytest.mark.parametrize("fields", [FIELDS, TRAVEL], ids=["depth", "travel"])
@pytest.mark.parametrize("same_pile", [True, False])
def test_a_new_pile_that_begins_in_the_ground_is_stopped(cab, fields, same_pile):
    cab = cab(fields)
    cab.go(cab.drive.to(2.0).rest())
    cab.finish_pile()
    cab.press("select", "A2")
    if not same_pile:
        cab.drive.rows.append((cab.drive.rows[-1][0] + 0.05, 0, cab.drive.rows[-1][2], 0, 2.0))
    cab.go(cab.drive.rest())
    crust = soil_nm if same_pile else lambda depth_m: 1000 if depth_m < 0.2 else soil_nm(depth_m)
    now = cab.go(cab.drive.move(3, crust, rpm=15))
    assert (now.permit, now.stopped_by_operator) == (not same_pile, False)
    if same_pile:
        assert "still on the last one" in str(now.stop_reason)
        assert cab.told(Event, kind="stop")[0].operator == ""
        cab.press("reset")
    assert cab.go(cab.drive.move(6, crust, rpm=15)).permit


def test_a_repeated_command_is_harmless(cab):
    cab = cab(TRAVEL)
    cab.go(cab.drive.rest())
    cab.press("select", "A1")
    cab.go(cab.drive.to(0.5).rest())
    for command in (("select", "A1"), ("regrip",), ("extension", "", 0.5)):
        cab.recorder.send(Command(*command))
        cab.press(*command)
    cab.press("ack")
    cab.press("extension", "", 0.5)
    assert "already entered" in str(cab.told(Refused, action="extension")[0].reason)
    assert cab.switchings() == [True] and len(cab.told(Event, kind="regrip")) == 1
    cab.go(cab.drive.to(1.0).rest())
    cab.press("extension", "", 0.5)
    cab.recorder.send(Command("finish"))
    assert cab.finish_pile().installation.measured.extension_m == 1
    assert {refused.action for refused in cab.told(Refused)} == {"unknown", "extension"}
    assert {selected.pile for selected in cab.told(Selected)} == {"A1"}


def test_a_stop_while_backing_out_has_its_own_reason(cab):
    cab = cab()
    cab.go(cab.drive.to(0.5).rest())
    cab.press("stop")
    for _ in range(2):  # the second B must not forgive the first 0.04 of a turn
        cab.press("back_out")
        now = cab.go(cab.drive.move(0.2, 20, rpm=14))
    assert [alarm.code for alarm in now.alarms] == ["wrong_way"]
    assert (now.permit, now.stopped_by_operator) == (False, False)
    assert [len(cab.told(Event, kind=kind)) for kind in ("stop", "back_out")] == [1, 1]


@pytest.mark.parametrize("keys", [["stop"], ["stop", "back_out"], ["stop", "reset"]])
def test_a_stop_outlives_the_recorder(cab, keys):
    cab = cab()
    cab.go(cab.drive.to(0.5).rest())
    for key in keys:
        cab.press(key)
    cab.quit()
    cab.open()
    cab.press("select", "A1")
    assert cab.go(cab.drive.rest()).permit == ("reset" in keys)
    cab.press("reset")
    assert cab.go(cab.drive.rest()).permit


def test_a_stop_from_before_the_pile_began_outlives_the_recorder_too(cab):
    cab = cab()
    cab.press("stop")
    cab.go(cab.drive.to(0.1))
    cab.quit()
    cab.open()
    cab.press("select", "A1")
    now = cab.go(cab.drive.rest())
    assert not now.permit and "not been reset" in str(now.stop_reason)


@pytest.mark.parametrize(("sigma_m", "place_m"), [(0.02, (1, 2)), (0.045, None)])
def test_a_fix_coarser_than_the_tolerance_is_not_recorded(cab, monkeypatch, sigma_m, place_m):
    cab, module = cab(), "pilelog.control.recording.recorder"
    monkeypatch.setattr(f"{module}.to_grid", lambda *_: (1, 2))
    monkeypatch.setattr(f"{module}.shift_error_m", lambda *_: 0.03)
    monkeypatch.setattr(Rig, "fix", lambda _: Fix(51, 71, None, True, sigma_m))
    cab.recorder._crs = "EPSG:32642"
    assert cab.recorder._position_m(within_mm=50) == place_m
    assert cab.press("ack").position_m == (1, 2)  # still good for finding the pile


@pytest.mark.parametrize(("turning", "gaps"), [(True, 1), (False, 0)])
def test_sleep_is_a_stop_and_a_gap_though_no_sample_was_lost(cab, monkeypatch, turning, gaps):
    cab, true_s = cab(), interlock.steady_s
    cab.go(cab.drive.to(0.5).rest(0 if turning else 2))
    for module in ("control.recording.interlock", "control.recording.recorder"):
        monkeypatch.setattr(f"pilelog.{module}.steady_s", lambda: true_s() + 30)
    now = cab.go(cab.drive.to(0.6) if turning else cab.drive.rest())
    assert not now.permit and "slept" in str(now.alarms[0].detail)
    assert cab.told(Event, kind="gap")[0].value == pytest.approx(30, abs=20)
    assert cab.finish_pile().installation.measured.gaps == gaps
    assert not cab.told(Event, kind="stop_lag")


@pytest.mark.parametrize("works", [True, False])
def test_the_computer_is_kept_awake_only_while_asked(monkeypatch, works):
    states = []

    @contextmanager
    def presenting(on_fail):
        if not works:
            raise RuntimeError(on_fail)
        states.append(True)
        yield
        states.append(False)

    desktop = SimpleNamespace(keep=SimpleNamespace(presenting=presenting))
    monkeypatch.setitem(sys.modules, "wakepy", desktop)
    monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", "")
    awake = Awake()
    for wanted in (False, True, True, False, True):
        awake.want(wanted)
    awake.close()
    wait_for(lambda: states == [True, False] * 2 if works else awake.warnings)
    assert bool(awake.warnings) != works


@pytest.mark.parametrize(("event", "calls"), [(0, []), (1, []), (2, ["hang up", "wait"])])
def test_closing_a_windows_console_ends_the_recorder_before_the_process(monkeypatch, event, calls):
    made = []
    monkeypatch.setattr(process, "time", SimpleNamespace(sleep=lambda _: made.append("wait")))
    assert process.on_console_event(event, lambda: made.append("hang up")) == bool(calls)
    assert made == calls


def test_a_frozen_torque_and_one_from_a_lost_port_are_not_shown(cab):
    cab, chance = cab(), random.Random(1)
    assert cab.go(cab.drive.to(0.5, lambda m: chance.gauss(3000 * m, 10))).torque_nm
    wait_for(lambda: cab.told(Snapshot)[-1].missing_torque_nm is not None)
    now = cab.go(cab.drive.move(4, 1600, rpm=15))
    assert (now.torque_nm, now.missing_torque_nm, now.turning) == (None, None, True)
    assert cab.go(cab.drive.rest()).torque_nm == 0
    cab.sensor.pull()
    wait_for(lambda: "signal_lost" in [alarm.code for alarm in cab.press("ack").alarms])
    assert cab.press("ack").torque_nm is None
    cab.sensor.plug()
