from dataclasses import replace

import pytest

from pilelog.control.cue import rig_cue
from pilelog.control.recording.messages import ShownAlarm, Snapshot
from pilelog.i18n import msg

TURNING = Snapshot(phase="recording", pile="A2", cue="keep_going", permit=True, torque_nm=900.0)


@pytest.mark.parametrize(
    ("depth_m", "torque_nm", "line"),
    [
        (0.67, 0, "0.67 m to go   ·   torque is enough"),
        (0, 290, "290 N·m more torque needed   ·   deep enough"),
        (0.67, None, "0.67 m to go"),
    ],
)
def test_half_done_says_keep_going_with_what_is_lacking_first(depth_m, torque_nm, line):
    cue = rig_cue(replace(TURNING, missing_depth_m=depth_m, missing_torque_nm=torque_nm), "si")
    assert (cue.word, cue.line) == ("KEEP GOING", line)


def test_an_armed_pile_shows_its_name_only_once_the_rig_may_run():
    armed = replace(TURNING, phase="armed", cue="wait")
    assert rig_cue(armed, "si").word == "A2"
    assert rig_cue(replace(armed, permit=False), "si").word == "WAIT"


def test_a_stop_is_the_operators_only_if_it_was():
    stopped = replace(TURNING, stopped=True, cue="stop")
    wrong_way = (ShownAlarm("wrong_way", "unacknowledged", stops=True),)
    causes = (
        {"stopped_by_operator": True},
        {"stopped_by_operator": True, "alarms": wrong_way},
        {"stop_reason": msg("The screen froze.")},
    )
    lines = [rig_cue(replace(stopped, **cause), "si").line for cause in causes]
    assert lines == ["You stopped the rig.", "Wrong way", "The screen froze."]


def test_a_depth_that_is_asked_for_and_not_known_is_said_to_be_unknown():
    blind = replace(TURNING, missing_torque_nm=0, target_depth_m=2.0)
    assert rig_cue(blind, "si").line == "depth is unknown   ·   torque is enough"
    assert rig_cue(replace(blind, target_depth_m=None), "si").line == "torque is enough"
