"""The words for the codes in records, shared by the screen, the commands and the reports."""

from ..i18n import Msg, msg
from .records import AlarmCode, CheckCode, EventKind, Mark, Result, Status

STATUS: dict[Status, Msg] = {
    "planned": msg("planned"),
    "interrupted": msg("interrupted"),
    "accepted": msg("accepted"),
    "referred": msg("referred"),
    "rejected": msg("rejected"),
    "accepted-by-concession": msg("accepted by concession"),
}
RESULT: dict[Result, Msg] = {"pass": msg("pass"), "fail": msg("fail"), "unknown": msg("unknown")}
MARK: dict[Mark, Msg] = {
    "simulated": msg("simulated"),
    "imported": msg("imported"),
    "typed": msg("typed by hand"),
    "inferred": msg("depth inferred from turns"),
}
TORQUE_SOURCE: dict[str, Msg] = {
    "transducer": msg("torque transducer"),
    "pressure": msg("motor pressure"),
    "typed": msg("typed by hand"),
    "unknown": msg("unknown"),
}
CHECK: dict[CheckCode, Msg] = {
    "peak_torque": msg("Peak torque"),
    "integrity": msg("Integrity"),
    "damage": msg("Known damage"),
    "pile_type": msg("Pile type"),
    "design_depth": msg("Design depth"),
    "embedment": msg("Embedment"),
    "anchor_depth": msg("Anchor depth"),
    "weak_layers": msg("Weak layers"),
    "site": msg("Site conditions"),
    "liquefaction": msg("Liquefaction"),
    "soaking": msg("Soaking"),
    "min_torque": msg("Final torque"),
    "advance": msg("Advance per turn"),
    "tip": msg("Ground at the tip"),
    "pilot_hole": msg("Pilot hole"),
    "load_test": msg("Own load test"),
    "compression": msg("Compression"),
    "uplift": msg("Uplift"),
    "horizontal": msg("Horizontal load"),
    "frost_heave": msg("Frost heave"),
    "buckling": msg("Buckling"),
    "corrosion": msg("Corrosion"),
    "spacing": msg("Spacing"),
    "tilt": msg("Lean"),
    "position": msg("Position"),
    "head_level": msg("Head level"),
    "calibration": msg("Calibration"),
    "log_complete": msg("Complete log"),
    "log_plausible": msg("Plausible log"),
    "sources_agree": msg("Sources agree"),
    "neighbours": msg("Neighbours"),
}
ALARM: dict[AlarmCode, Msg] = {
    "torque_high": msg("Torque high"),
    "over_torque": msg("Over-torque"),
    "signal_lost": msg("Signal lost"),
    "sensor_fault": msg("Sensor fault"),
    "relay_fault": msg("Relay fault"),
    "storage_fault": msg("Not saving"),
    "spin_out": msg("Spin-out"),
    "obstruction": msg("Obstruction"),
    "torque_drop": msg("Torque drop"),
    "over_speed": msg("Too fast"),
    "tilt": msg("Leaning"),
    "too_deep": msg("Too deep"),
}
# What the operator does about it: one line of an 80-column screen.
ADVICE: dict[AlarmCode, Msg] = {
    "torque_high": msg("Slow down: the pile is near its limit."),
    "over_torque": msg("Release the lever. Back out, or call the engineer."),
    "signal_lost": msg("Release the lever. Check the sensor's cable and power."),
    "sensor_fault": msg("Release the lever. Check the sensor and its wiring."),
    "relay_fault": msg("Stop the rig by hand. Check the relay's cable and power."),
    "storage_fault": msg("Keep pilelog open. Free disk space, or close other programs."),
    "spin_out": msg("Stop turning. Add crowd, or call the engineer."),
    "obstruction": msg("Stop turning. Back out, then pre-drill or move the pile."),
    "torque_drop": msg("Stop turning. The pile may be torn: pull it and look."),
    "over_speed": msg("Slow the rotation."),
    "tilt": msg("Back out and set the pile plumb."),
    "too_deep": msg("Past the design depth. Stop before the head reaches the ground."),
}
EVENT: dict[EventKind, Msg] = {
    "alarm": msg("Alarm"),
    "cleared": msg("Back to normal"),
    "ack": msg("Acknowledged"),
    "reset": msg("Stop reset"),
    "stop": msg("Stopped by the operator"),
    "back_out": msg("Backing out allowed"),
    "stop_lag": msg("Stop lag seen"),
    "gap": msg("Gap in the log"),
    "resumed": msg("Recording continued"),
    "ground": msg("Depth zeroed at the ground"),
    "regrip": msg("Re-grip"),
    "extension": msg("Extension added"),
    "zero": msg("Torque zeroed"),
    "gear": msg("Gear changed"),
    "clock_step": msg("Computer clock stepped"),
    "warning": msg("Warning"),
}
