"""A walk through every screen and dialog, checking on each what must hold on all."""

import string
from unittest import mock

import pytest
from textual import events

from pilelog.control.planning.prestart import prestart_warnings
from pilelog.control.recording.messages import Finished, Selected, ShownAlarm, Snapshot
from pilelog.job.labels import ADVICE, ALARM
from pilelog.store.jobfile import JobFile
from pilelog.tui.frames.frame import Frame
from pilelog.tui.keys import Repeats
from pilelog.tui.setup.design_forms import Steps
from pilelog.tui.setup.new_rig import Setup, ask_sensor
from pilelog.tui.setup.opening import open_job
from pilelog.tui.setup.sensors import OTHERS, TORQUE
from support.screen import GOING_IN, a_rig, interrupt, running, screw, scripted

# From the site screen, whose cursor is on A3. A1 is accepted, A2 referred and B3 interrupted.
WALKS = [
    "",
    "m",
    "a",
    "v",
    "d",
    "d f",
    "o",
    "o w",
    "t",
    "i",
    "y",
    "f1",
    "e",
    "e 1",
    "e 1 f2",
    "e 2",
    "e 2 right",
    "e 3",
    "e 6",
    "c",
    "enter",
    "enter b",
    "enter i",
    "enter h",
    "enter h down down down down f3",
    "up enter",
    "up enter m",
    "up enter a",
    "up enter t",
    "up enter e",
    "up enter c",
    "up enter x",
    "up enter s",
    "up enter v",
    "up enter l",
    "up enter r",
    "up enter f",
    "up enter p",
    "up n",
    "down down down enter j",
    "l",
    "l f1",
    "l m",
    "l m w",
]

MOVES = {"up", "down", "left", "right", "tab", "escape"}
EVERY_KEY = [*string.ascii_lowercase, *string.digits, *MOVES, "enter", "f1", "f2", "f3", "ctrl+q"]


@pytest.fixture
def job_path(path):
    with JobFile.open(path) as job:
        screw(job, "A1")
        screw(job, "A2", "spin-out")
        interrupt(job, "B3")
    return path


def kinds_of(base):
    return [each for kind in base.__subclasses__() for each in (kind, *kinds_of(kind))]


async def walks(op):
    yield "interrupted"
    for walk in WALKS:
        op.app.show_site()
        await op.settle()
        await op.press(*walk.split())
        yield walk


async def acts_on_a_repeat(op):
    """The keys that would do something here if they had just been pressed, here or elsewhere."""
    acted, screen = set(), op.app.screen
    typed = dict(getattr(screen, "texts", {}))
    for key in EVERY_KEY:
        event = events.Key(key, key if len(key) == 1 else None)
        op.app.repeats = Repeats()
        op.app.repeats.allows(key, event.time)
        with mock.patch.object(op.app, "by_hand", lambda _run, key=key: acted.add(key)):
            op.app._take(event)
    assert getattr(screen, "texts", {}) == typed
    if op.screen == "Form" and screen.key_for("enter").run != screen.submit:
        acted.discard("enter")  # on to the next field
    return acted - {"Site": {"z"}, "Replay": {"s"}}.get(op.screen, set())  # zoom; speed


async def test_every_screen_is_whole_shows_alarms_stops_the_rig_forgives_repeats_and_has_help(
    job_path,
):
    seen, alarm = set(), ShownAlarm("over_torque", "acknowledged", stops=True)
    async with scripted(job_path) as op:
        op.app.remote = mock.Mock(address="http://localhost:8000", qr_code=[[1, 0] * 14] * 29)
        async for walk in walks(op):
            seen.add(op.screen)
            assert op.cut == [], walk
            await op.show(Snapshot(), permit=True, alarms=(alarm,))
            assert "OVER-TORQUE" in op.text, walk
            op.sent()
            await op.press("space")
            await op.touch("STOP")
            assert op.sent() == ["stop", "stop"], walk
            await op.show(Snapshot())
            assert await acts_on_a_repeat(op) <= MOVES, walk
            await op.press("f1")
            assert op.screen == "Help" and op.cut == [], walk
    # No recorder is ever behind the first two. The third does not stay, and has its own test.
    assert {kind.__name__ for kind in kinds_of(Frame)} - seen == {"Start", "RigCheck", "Working"}


async def test_every_screen_of_a_job_is_whole_when_opened_in_russian_and_us_units(job_path):
    async with scripted(job_path, language="ru", units="us", theme="dark") as op:
        async for walk in walks(op):
            assert op.cut == [], walk


@pytest.mark.parametrize("size", [(80, 24), (132, 40), (200, 56)])
async def test_every_state_of_the_live_screen_is_whole(job_path, size):
    async with scripted(job_path, size) as op:
        job = op.app.cab.job
        warnings = tuple(prestart_warnings(job.spec("A3"), a_rig()))
        for language, units in (("en", "si"), ("ru", "si"), ("ru", "us")):
            op.app.choose(language=language, units=units)
            op.app.show_live()
            await op.show(GOING_IN, Selected("A3", warnings), pile="A3", phase="armed", cue="wait")
            assert op.cut == []
            big = {"torque_nm": -12345.0, "crowd_kn": 12.5, "tilt_deg": 1.5, "depth_inferred": True}
            for cue in ("keep_going", "done", "stop", "wait"):
                await op.show(GOING_IN, pile="A3", cue=cue, **big)
                assert op.cut == [], cue
                assert "█" in "".join(op.lines[4:8]), cue
            for code in ALARM if size == (80, 24) else ():
                alarms = (ShownAlarm(code, "unacknowledged", True),) * 2
                await op.show(GOING_IN, pile="A3", alarms=alarms, cue="stop")
                assert op.cut == [] and str(ADVICE[code]) in op.text
            await op.show(GOING_IN, pile="A3", stopped=True, backing_out=True)
            assert op.cut == []
            await op.show(Snapshot(stopped=True), Finished(job.standing("A2").latest))
            assert op.cut == []


async def test_nothing_hides_the_torque_of_a_turning_rig(job_path):
    async with scripted(job_path) as op:
        for walk in ("m", "m e", "m w", "f", "q", "f1", "o w", "p", "p enter", "p t", "p a"):
            op.app.show_live()
            await op.show(GOING_IN, pile="A3")
            await op.press(*walk.split())
            shown = op.lines[3:6]
            await op.show(GOING_IN, pile="A3", torque_nm=3999.0)
            assert "KEEP GOING" in shown[1] and op.lines[3:6] != shown and op.cut == [], walk


@pytest.mark.parametrize("language", ["en", "ru"])
async def test_the_screens_before_a_job_are_whole(job_path, language):
    steps = ("Shed\t", "\t76\t3\t2.1\t50", "\t6\t18\t20\t20\t0.3", "4\t2\t900")
    async with running(language=language) as op:
        for keys in ("f", "escape o", "escape f1", "escape n"):
            await op.press(*keys.split())
            assert op.cut == [], keys
        for typed in steps:
            await op.type(typed)
            await op.press("f2")
            assert op.cut == [], typed
        assert op.screen == "Outlook"
        op.app.show_start()
        await op.settle()
        open_job(op.app, job_path)
        await op.settle()
        assert op.cut == []
        await op.press("n")
        assert op.cut == []
        for protocol, kind in (TORQUE | OTHERS).items():
            ask_sensor(Setup(Steps(op.app, 3), print), {}, protocol, kind)
            await op.settle()
            assert op.cut == [], protocol
            await op.press("escape")
