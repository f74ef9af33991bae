"""Crashes, full disks, locked files and dead screens."""

import os
import random
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from support import pilelog, wait_for
from support.logs import Drive, sound

resource = pytest.importorskip("resource", reason="these need POSIX")
from support.recording import shortfalls, stored  # noqa: E402

OVERLOAD = Drive().to(0.5).move(0.5, 5000, rpm=15).rest().block()


def test_killed_again_and_again_it_keeps_whole_samples_and_goes_on(bench):
    rig, chance, block = bench(), random.Random(4), sound().block(seed=4)
    torques_nm, kept = block["torque_nm"], 0
    for _ in range(12):
        rig.start()
        rig.send(block.part(kept, safe := kept + chance.randrange(1, 500)))
        wait_for(lambda safe=safe: len(stored(rig.job)) == safe)
        for start in range(safe, safe + chance.randrange(1, 80) * 10, 10):
            rig.send(block.part(start, start + 10))
            time.sleep(0.003)
        rig.process.kill()
        rig.end(-signal.SIGKILL)
        kept = len(saved := stored(rig.job))
        assert kept >= safe and np.allclose(saved, torques_nm[:kept], rtol=0, atol=0.051)
        with closing(sqlite3.connect(rig.job)) as db:
            assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    assert rig.show()["status"] == "interrupted"
    rig.start().send(block.part(kept, len(block)))
    shown = rig.finish()
    assert (shown["samples"], shown["earlier"]) == (len(block), [])
    assert shortfalls(shown) == {}  # the counter ran on, and shows that no row was missed
    pilelog("verify", rig.job)


@pytest.mark.parametrize(
    ("drive", "status"),
    [
        (sound(20), "accepted"),
        (Drive(20).to(2.0), "referred"),
        (Drive(20).move(1, 4800), "rejected"),
    ],
)
def test_an_interrupted_pile_is_closed_on_what_was_logged(bench, drive, status):
    rig, block = bench().start(), drive.block()
    rig.send(block)
    wait_for(lambda: len(stored(rig.job)) == len(block))
    pilelog("close", rig.job, "A1", code=2)  # not under a running recorder
    rig.process.kill()
    rig.end(-signal.SIGKILL)
    assert pilelog("close", rig.job, "A1").stdout.startswith(f"A1: {status}")


def test_continuing_does_not_forget_an_overload(bench):
    rig = bench().start()
    rig.send(OVERLOAD)
    wait_for(lambda: len(stored(rig.job)) == len(OVERLOAD))
    rig.process.send_signal(signal.SIGHUP)
    rig.end()
    rig.start().send(Drive(20, depth_m=0.506).rest().to(2.0).rest().block())
    rig.until("gap")
    rig.say("nonsense")
    rig.until("refused")
    assert rig.switchings() == [True, False]  # the stop outlives the recorder
    shown = rig.finish()
    assert (shortfalls(shown), shown["peak_torque_nm"]) == ({"peak_torque": "fail"}, 5000)
    assert "over_torque" in shown["alarms"]


def overload_while_stuck(rig, unstick):
    rig.send(OVERLOAD.part(0, 100))
    rig.until("alarm", "storage_fault")
    rig.until_relay(True)
    rig.send(OVERLOAD.part(100, len(OVERLOAD)))
    rig.until_relay(True, False)
    rig.say("finish")
    unstick()
    rig.end()
    shown = rig.show()
    assert (shown["status"], shown["samples"]) == ("rejected", len(OVERLOAD))
    assert not list(Path(os.environ["PILELOG_HOME"]).glob("pilelog-rescued-*"))


def test_a_locked_database_delays_no_stop_and_loses_nothing(bench):
    rig = bench().start()
    with closing(sqlite3.connect(rig.job, isolation_level=None)) as db:
        db.execute("BEGIN EXCLUSIVE")
        overload_while_stuck(rig, db.rollback)


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
def test_a_full_disk_delays_no_stop_and_loses_nothing(bench):
    rig = bench().start()
    _, most = room = resource.prlimit(rig.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(rig.process.pid, resource.RLIMIT_FSIZE, (1, most))
    overload_while_stuck(
        rig, lambda: resource.prlimit(rig.process.pid, resource.RLIMIT_FSIZE, room)
    )


def test_unread_output_delays_no_stop_and_no_exit(bench):
    rig = bench().start(read_output=False)
    rig.say("x\n" * 2000)  # each is answered, until the pipe is full
    rig.send(OVERLOAD.part(0, 100))
    rig.until_relay(True)
    rig.send(OVERLOAD.part(100, len(OVERLOAD)))
    rig.until_relay(True, False)
    assert rig.finish()["samples"] == len(OVERLOAD)


SCREEN = """
import sys
from pathlib import Path
from pilelog.control.recording.client import RecorderProcess
from pilelog.control.recording.messages import Command, Selected
from pilelog.intake.load import load_rig

recorder = RecorderProcess(Path(sys.argv[1]), load_rig(Path(sys.argv[2])))
recorder.start()
recorder.send(Command("select", "A1"))
while True:
    if any(isinstance(notice, Selected) for notice in recorder.poll(0.1)):
        print(flush=True)
"""


@pytest.mark.parametrize("fate", [signal.SIGSTOP, signal.SIGKILL])
def test_a_frozen_screen_is_guarded_and_a_dead_one_stops_the_rig(bench, fate):
    rig = bench()
    command = [sys.executable, "-c", SCREEN, rig.job, rig.rig]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as screen:
        try:
            screen.stdout.readline()
            os.write(rig.sensor.fd, b"\n")
            rig.send(OVERLOAD.part(0, 100))
            rig.until_relay(True)
            screen.send_signal(fate)
            if fate == signal.SIGSTOP:
                rig.send(OVERLOAD.part(100, len(OVERLOAD)))
            rig.until_relay(True, False)
        finally:
            screen.kill()
        screen.stdout.read()  # ends when the recorder has exited too
    shown = rig.show()
    assert shown["status"] == "interrupted"
    assert shown["samples"] == (len(OVERLOAD) if fate == signal.SIGSTOP else 100)
