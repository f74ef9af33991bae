"""The gauges' age, and what STOP may claim."""

import time
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest

from pilelog.control.cue import Tone
from pilelog.control.recording.messages import ShownAlarm
from pilelog.control.remote import RigView
from pilelog.i18n import Failure
from pilelog.web import rig as rigs
from pilelog.web.views.gauges import Frame
from pilelog.web.views.scene import SIGNS
from support import ROOT
from support.browser import fetch, serving
from support.screen import GOING_IN

JOB = Path("job.db").absolute()
STOPPED = replace(GOING_IN, stopped=True, permit=False, cue="stop")


def frame(snapshot, age_s=0.0, has_relay=True, job=JOB):
    return Frame.of(RigView(job, snapshot, time.monotonic() - age_s, has_relay=has_relay), JOB)


def test_a_reading_is_good_for_less_than_a_second_from_when_it_was_heard(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 1000.0)
    link = rigs.RigLink(print)
    assert link.gauges()["line"] == "No rig is connected"
    link.frame = frame(GOING_IN, age_s=0.5)
    shown = link.gauges()
    assert (shown["word"], shown["torque"]["value"]) == ("KEEP GOING", "1234")
    assert 0 < shown["good_for_ms"] <= 400
    link.frame = frame(GOING_IN, age_s=0.9)
    shown = link.gauges()
    assert shown["word"] == "STOP" and shown["sound"] and "1234" not in str(shown)


def test_only_a_pile_of_this_job_is_on_the_rig():
    assert frame(GOING_IN).working == "A2"
    assert frame(GOING_IN, job=Path("other.db")).working is None


@pytest.mark.parametrize(
    ("then", "problem"),
    [
        ({"snapshot": GOING_IN}, "did not confirm"),
        ({"snapshot": STOPPED, "age_s": 5}, "did not confirm"),  # it may have been reset since
        ({"snapshot": replace(STOPPED, backing_out=True)}, "did not confirm"),
        ({"snapshot": STOPPED, "has_relay": False}, "no stop output"),
        (
            {"snapshot": replace(STOPPED, alarms=(ShownAlarm("relay_fault", "latched", True),))},
            "Relay fault",
        ),
    ],
)
async def test_a_stop_is_claimed_only_when_it_has_happened(then, problem, monkeypatch):
    monkeypatch.setattr(rigs, "STOP_WITHIN_S", 0.05)
    link = rigs.RigLink(lambda _: setattr(link, "frame", frame(**then)))
    with pytest.raises(Failure, match=problem):
        await link.stop("phone")
    then = {"snapshot": STOPPED, "age_s": -0.1}
    await link.stop("phone")


def test_only_a_post_from_the_page_itself_stops_and_nothing_else_is_offered(job):
    asked = []

    def obey(phone):
        asked.append(phone)
        link.frame = frame(STOPPED, age_s=-0.1)

    link = rigs.RigLink(obey)
    with serving(job.path, rig=link) as address:
        assert fetch(address, "/stop").status == 405
        assert fetch(address, "/stop", "POST", {"Origin": "http://other.test"}).status == 403
        for action in ("reset", "ack", "select", "finish", "back_out", "quit"):
            assert fetch(address, f"/{action}", "POST").status == 404
        assert not asked
        assert fetch(address, "/stop", "POST", action="reset").status == 200
    assert asked == ["127.0.0.1"]


def test_every_tone_has_its_colour_and_every_status_its_shape():
    styles, script = (
        (ROOT / "web/static" / f).read_text("utf-8") for f in ("rig.css", "common.js")
    )
    assert [tone for tone in get_args(Tone) if f"\n.{tone} {{" not in styles] == []
    assert [sign for sign in SIGNS if f"  {sign}: [" not in script.replace('"', "")] == []
