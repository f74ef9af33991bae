"""The screen under Textual's Pilot, with a real job file and a recorder that a test can script."""

import asyncio
import time
from contextlib import asynccontextmanager
from dataclasses import replace
from datetime import date
from unittest import mock

import numpy as np
from textual import events

from pilelog.control.importing import judge_log
from pilelog.control.recording.messages import Selected, Snapshot
from pilelog.device.rigfile.config import RigFile
from pilelog.device.samples import Block
from pilelog.device.simulator import Model, Scenario
from pilelog.intake.load import load_design, load_schedule
from pilelog.intake.logs import Log
from pilelog.intake.tables.understood import Understood
from pilelog.job.records import Attempt, Capacity
from pilelog.store.jobfile import JobFile
from pilelog.tui.app import PilelogApp
from pilelog.tui.cab import Cab
from pilelog.tui.keys import Repeats
from pilelog.tui.settings import Settings
from pilelog.tui.widgets.picture import Picture
from support import PLAIN_JOB

GOING_IN = Snapshot(
    phase="recording",
    pile="A2",
    cue="keep_going",
    permit=True,
    turning=True,
    torque_nm=1234.0,
    rpm=18.2,
    depth_m=1.25,
    limit_nm=4716.0,
    stop_level_nm=4622.0,
    warn_level_nm=3698.0,
    peak_torque_nm=1310.0,
    target_depth_m=2.0,
    target_torque_nm=1500.0,
    missing_depth_m=0.75,
    missing_torque_nm=290.0,
    capacity=Capacity(allowable_compression_kn=5.1, allowable_uplift_kn=1.2),
    curve=((0.0, 50.0), (0.6, 700.0), (1.25, 1234.0)),
)


def a_rig():
    sensor = {"protocol": "line", "port": "loop://", "fields": ["time_s", "torque_nm", "depth_m"]}
    rig = {"calibrated_on": date.today(), "simulated": True}
    return RigFile.model_validate({"rig": rig, "sensors": [sensor]})


def make_job(folder):
    """The example job, with nothing screwed yet."""
    design = load_design(PLAIN_JOB / "job.toml")
    schedule = load_schedule(PLAIN_JOB / "piles.csv", design).rows
    JobFile.create(folder / "job.db", design, schedule).close()
    return folder / "job.db"


def simulated_log(kind="sound", depth_m=2.01, seed=0):
    model, readings = Model(Scenario(kind, depth_m, seed=seed), rate_hz=10), []
    while not model.done or abs(model.torque_nm) > 10:
        readings.append(model.step(True))
    return Block(readings[0]._fields, np.array(readings))


def screw(job, pile, kind="sound", depth_m=2.01):
    """Stores a simulated installation, judged as any other."""
    log = Log(simulated_log(kind, depth_m, job.position(pile)), Understood("test"), (), 0, None)
    record, block = judge_log(job, pile, log, "test", a_rig())
    job.add_installation(record, block)
    return record


def interrupt(job, pile):
    attempt = Attempt(pile=pile, revision=job.revision)
    job.begin(attempt)
    job.append(attempt.id, simulated_log().part(0, 300))


class ScriptedRecorder:
    """Takes commands without obeying them, and says what the test tells it to."""

    def __init__(self, *_):
        self.commands, self.notices, self.snapshot, self.closed = [], [], Snapshot(), False

    def start(self):
        pass

    def send(self, command):
        self.commands.append(command)

    def poll(self, timeout_s=0):
        notices, self.notices = self.notices, []
        return notices + ([self.snapshot] if self.snapshot else [])

    def close(self):
        self.closed = True
        return []


class Operator:
    def __init__(self, app, pilot, recorder=None):
        self.app, self.pilot, self.recorder = app, pilot, recorder
        self.presses = 0

    async def press(self, *keys):
        """Each on purpose: long enough after the last not to be taken for its repeat."""
        for key in keys:
            self.app.repeats = Repeats()
            await self.stutter(key, 1)
            if self.app.is_running and self.app.screen_stack and self.screen == "Working":
                await self.until(lambda: self.screen != "Working")

    async def stutter(self, key, times=2):
        """The presses bear one time, so that a busy machine cannot part them."""
        at_s = time.monotonic()
        for _ in range(times):
            event = events.Key(key, {"space": " "}.get(key, key if len(key) == 1 else None))
            event.time, self.presses = at_s, self.presses + 1
            self.app.post_message(event)
            await self.settle()

    async def type(self, text):
        """All at once, as fast typing arrives. A tab moves to the next field."""
        self.app.repeats, self.presses = Repeats(), self.presses + len(text)
        for char in text:
            key = {" ": "space", "\t": "tab", "\n": "enter"}.get(char, char)
            self.app.post_message(events.Key(key, char))
        await self.settle()

    async def settle(self):
        done = asyncio.Event()
        self.app.call_later(done.set)
        while not done.is_set():
            if not self.app.is_running or self.app.crash:
                return
            await asyncio.sleep(0.001)
        await self.pilot.pause(0)
        self.app.tick()
        await self.pilot.pause(0)  # for the layout that the tick may have changed

    async def touch(self, label, bounce=False):
        """Press the mouse on the lowest place where this text is shown."""
        y, line = [(y, line) for y, line in enumerate(self.lines) if label in line][-1]
        if not bounce:
            self.app.repeats = Repeats()
        await self.pilot.click(offset=(line.index(label), y))
        await self.settle()

    async def show(self, snapshot, *notices, **changes):
        """Have the scripted recorder report this."""
        snapshot = replace(snapshot, **changes)
        if snapshot.pile and snapshot.pile != self.recorder.snapshot.pile and not notices:
            notices = (Selected(snapshot.pile, ()),)
        self.recorder.notices += notices
        self.recorder.snapshot = snapshot
        self.app.tick()
        await self.settle()

    async def until(self, condition, timeout_s=90):
        """The time-out only ends a hung test."""
        deadline = time.monotonic() + timeout_s
        while not condition():
            assert time.monotonic() < deadline, self.text
            await asyncio.sleep(0.03)
        await self.settle()

    def sent(self):
        """The commands since the last call."""
        commands, self.recorder.commands = self.recorder.commands, []
        return [f"{command.action} {command.text}".strip() for command in commands]

    @property
    def screen(self):
        return type(self.app.screen).__name__

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)

    @property
    def digits(self):
        """The large torque figure's first lines: blank when it shows only a dash."""
        return "".join(line[14:44] for line in self.lines[9:11]).strip()

    @property
    def depth_digits(self):
        return "".join(line[14:44] for line in self.lines[15:17]).strip()

    @property
    def cut(self):
        """What did not fit."""
        shown = [p for p in self.app.screen.query(Picture) if p.display and p.parent.display]
        hidden = [p for p in shown if not p.region or p.region not in self.app.screen.region]
        return [text for picture in shown for text in picture.canvas.cut] + hidden


@asynccontextmanager
async def running(opening=None, size=(80, 24), **settings):
    app = PilelogApp(Settings(**settings), opening)
    try:
        async with app.run_test(size=size) as pilot:
            operator = Operator(app, pilot)
            await operator.settle()
            yield operator
    finally:
        app.leave_job()


@asynccontextmanager
async def scripted(path, size=(80, 24), **settings):
    """The job open on the site screen, with a scripted recorder."""
    with mock.patch("pilelog.tui.cab.RecorderProcess", ScriptedRecorder):
        cab = Cab.open(path)
        cab.connect(a_rig(), "")
        async with running(lambda app: app.enter_job(cab), size, **settings) as operator:
            operator.recorder = cab._recorder
            yield operator
