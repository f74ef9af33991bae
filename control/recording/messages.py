"""What passes between a screen and the recorder's process."""

from dataclasses import dataclass
from typing import Literal

from ...i18n import Msg
from ...job.records import AlarmCode, Capacity, CheckCode, Event, Installation, Status

Action = Literal[
    "select",  # arm the pile named in `text`; an interrupted one is continued
    "start",  # log now, without waiting for the pile to turn
    "stop",  # a person's; from the web page, `text` is the phone's address
    "frozen",  # the screen no longer answers
    "ack",
    "reset",
    "back_out",  # after a stop: a permit for reverse only
    "finish",
    "release",  # put the pile aside; one that has begun stays `interrupted`
    "ground",  # the tip is at the ground now
    "regrip",  # hold the depth until the pile turns forward again
    "extension",  # a re-grip that adds `value` metres of shaft
    "zero",
    "gear",  # named in `text`
    "operator",  # named in `text`
    "quit",
    "finish_and_quit",
    "unknown",  # the word in `text` was not understood; its refusal keeps its place in the output
]
Phase = Literal["idle", "armed", "recording"]
Cue = Literal["wait", "keep_going", "done", "stop"]
AlarmState = Literal["unacknowledged", "acknowledged", "returned", "latched"]


@dataclass(frozen=True)
class Command:
    action: Action
    text: str = ""
    value: float = 0.0


@dataclass(frozen=True)
class ShownAlarm:
    code: AlarmCode
    state: AlarmState  # "returned": gone but not acknowledged; "latched": waits only for a reset
    stops: bool
    detail: Msg | None = None


@dataclass(frozen=True)
class Snapshot:
    """The recorder's state, ten times a second. A stale or absent reading is None."""

    phase: Phase = "idle"
    pile: str | None = None
    cue: Cue = "wait"  # "done": depth and torque are both reached
    permit: bool = False
    stopped: bool = False  # latched until a reset
    stop_reason: Msg | None = None  # of a stop that is no alarm
    stopped_by_operator: bool = False
    cannot_reset: Msg | None = None  # what a reset would be refused with now
    backing_out: bool = False
    turning: bool = False
    alarms: tuple[ShownAlarm, ...] = ()  # most urgent first
    rescued: bool = False  # in a `storage_fault`: a rescue file holds the work
    torque_nm: float | None = None
    rpm: float | None = None
    depth_m: float | None = None
    depth_inferred: bool = False
    crowd_kn: float | None = None
    tilt_deg: float | None = None
    limit_nm: float | None = None
    stop_level_nm: float | None = None
    warn_level_nm: float | None = None
    peak_torque_nm: float | None = None
    final_torque_nm: float | None = None
    target_depth_m: float | None = None
    target_torque_nm: float | None = None
    missing_depth_m: float | None = None  # 0 once reached; None if not required or not known
    missing_torque_nm: float | None = None
    capacity: Capacity | None = None
    curve: tuple[tuple[float, float], ...] = ()  # (depth_m, peak torque_nm), at most 300 points
    samples: int = 0
    position_m: tuple[float, float] | None = None  # a fixed RTK solution on the site's grid
    gear: str | None = None
    simulated: bool = False


@dataclass(frozen=True)
class Ready:
    """The ports are open."""


@dataclass(frozen=True)
class Selected:
    pile: str
    warnings: tuple[tuple[str, Msg], ...]  # before the start: a code and its text


@dataclass(frozen=True)
class Refused:
    """A command was not carried out. The recorder goes on."""

    action: Action
    reason: Msg


@dataclass(frozen=True)
class Finished:
    """The record is in the job file."""

    installation: Installation
    status: Status = "referred"  # as the pile stands in the whole job, which its verdict may not
    shortfalls: tuple[CheckCode, ...] = ()
    # The rig was at rest while it still had the permit. If not, the lever may be held, and arming
    # the next pile would start the rig.
    lever_released: bool = False


@dataclass(frozen=True)
class Ended:
    """The recorder is gone, with the reasons if it was not asked to quit."""

    problems: tuple[Msg, ...] = ()
    bad_input: bool = False


Notice = Snapshot | Event | Ready | Selected | Refused | Finished | Ended
