"""What is recorded about an installation. These fields are the job file's format."""

from datetime import UTC, date, datetime
from typing import Any, Literal
from uuid import uuid4

from pydantic import AwareDatetime, Field

from .. import __version__
from ..calc.inputs import Input
from ..i18n import Msg
from ..i18n.units import Unit

Verdict = Literal["accepted", "referred", "rejected"]
Status = Literal[
    "planned", "interrupted", "accepted", "referred", "rejected", "accepted-by-concession"
]
Result = Literal["pass", "fail", "unknown"]
Mark = Literal["simulated", "imported", "typed", "inferred"]
CheckCode = Literal[
    "peak_torque",
    "integrity",
    "damage",
    "pile_type",
    "design_depth",
    "embedment",
    "anchor_depth",
    "weak_layers",
    "site",
    "liquefaction",
    "soaking",
    "min_torque",
    "advance",
    "tip",
    "pilot_hole",
    "load_test",
    "compression",
    "uplift",
    "horizontal",
    "frost_heave",
    "buckling",
    "corrosion",
    "spacing",
    "tilt",
    "position",
    "head_level",
    "calibration",
    "log_complete",
    "log_plausible",
    "sources_agree",
    "neighbours",
]
AlarmCode = Literal[
    "torque_high",
    "over_torque",
    "wrong_way",
    "signal_lost",
    "sensor_fault",
    "relay_fault",
    "storage_fault",
    "spin_out",
    "obstruction",
    "torque_drop",
    "count_stuck",
    "over_speed",
    "tilt",
    "too_deep",
]
EventKind = Literal[
    "alarm",
    "cleared",
    "ack",
    "reset",
    "stop",  # by the operator, or with its reason
    "back_out",
    "stop_lag",
    "gap",
    "resumed",
    "ground",
    "regrip",
    "extension",
    "zero",
    "gear",
    "clock_step",
    "warning",
]
PROFILE_STEP_M = 0.025


def new_id() -> str:
    return str(uuid4())


def now() -> datetime:
    """Local time with its offset. It only labels records: order never depends on it."""
    return datetime.now(UTC).astimezone()


class Check(Input):
    code: CheckCode
    result: Result
    value: float | None = None
    limit: float | None = None
    unit: Unit = ""
    source: str = ""  # a key such as "KZ §2.4", "design" or "ours"
    reason: Msg | None = None  # what the value and the limit do not say


class Capacity(Input):
    """At the depth reached. The first three are before safety factors."""

    compression_kn: float | None = None
    uplift_kn: float | None = None
    from_torque_kn: float | None = None
    allowable_compression_kn: float | None = None
    allowable_uplift_kn: float | None = None
    downdrag_kn: float | None = None
    kt_per_m: float | None = None
    method: tuple[Msg, ...] = ()  # how these were found, with notes


class Event(Input):
    kind: EventKind
    code: AlarmCode | None = None
    time_s: float  # on the samples' clock
    at: AwareDatetime = Field(default_factory=now)
    depth_m: float | None = None
    operator: str = ""
    value: float | None = None  # seconds for a lag, gap or step; metres for an extension; else N·m
    text: Msg | None = None


class Slice(Input):
    """PROFILE_STEP_M of ground (the deepest may be less), as last passed turning forward."""

    top_m: float
    bottom_m: float
    torque_nm: float
    peak_torque_nm: float
    duration_s: float | None = None
    turns: float | None = None


class RigRecord(Input):
    """How torque was measured, and by what."""

    name: str = ""
    model: str = ""
    torque_source: Literal["transducer", "pressure", "typed", "unknown"] = "unknown"
    calibrated_on: date | None = None
    accuracy_pct: float | None = None
    sensor_serial: str = ""
    calibration_certificate: str = ""
    settings: dict[str, Any] = Field(default_factory=dict)  # the whole rig file


class Attempt(Input):
    """An installation that has begun. Until it is finished its pile is `interrupted`."""

    id: str = Field(default_factory=new_id)
    pile: str
    revision: str
    started_at: AwareDatetime = Field(default_factory=now)
    operator: str = ""
    rig: RigRecord = RigRecord()
    marks: tuple[Mark, ...] = ()
    source: str | None = None  # an imported log's file name
    source_digest: str | None = None  # of its samples, so that importing it again adds nothing


class Loss(Input):
    """A sudden, lasting loss of torque while turning forward."""

    depth_m: float | None = None
    from_nm: float
    to_nm: float
    of_limit_pct: float  # the torque just before it
    sudden: bool = True  # False where rows are too far apart to tell
    advanced: bool | None = None  # the pile kept its advance; None if the log cannot say

    @property
    def pct(self) -> float:
        return 100 * min(1 - self.to_nm / self.from_nm, 1)


class Measured(Input):
    """What the log says, before any judging."""

    samples: int = 0
    duration_s: float | None = None
    start_depth_m: float | None = None
    depth_m: float | None = None
    depth_source: Literal["sensor", "inferred", "typed", "unknown"] = "unknown"
    extension_m: float = 0
    peak_torque_nm: float | None = None
    # The sample nearest its own limit, and that limit: crowd force lowers it from moment to moment.
    worst_torque_nm: float | None = None
    worst_limit_nm: float | None = None
    final_torque_nm: float | None = None
    advance_mm: float | None = None  # per turn, over the final length
    torque_drop_pct: float | None = None  # the greatest of `losses`; 0 if none, None if unknowable
    losses: tuple[Loss, ...] = ()
    softer_at_m: tuple[float, ...] = ()  # where torque fell markedly and the pile went on down
    # At the end of the log: how far it came back up, turned backwards, and turned on the spot.
    backed_out_m: float = 0
    first_cut_nm: float | None = None  # at the tip, if it was backed out and screwed down again
    reversed_turns: float = 0
    spun_turns: float = 0
    first_torque_nm: float | None = None  # in the first turn, where depth was zeroed there
    rest_torque_nm: float | None = None  # before the first turn, or with the head lifted off
    depth_step_m: float | None = None  # where depth is logged coarsely
    reading_step_m: float | None = None  # the longest, where the log is readings at intervals
    count_stuck: bool = False  # the turn count stood while the pile went down
    blind_spells: int = 0  # times that torque was frozen, or read zero, while the pile turned
    blind_to_m: float | None = None  # the deepest of those, if all read zero: a pilot hole may too
    lone_readings: int = 0  # impossible ones, left out
    gaps: int = 0  # times that data was missing while the pile moved, or may have
    cut_short: bool = False  # the log broke off while the pile was turning
    tilt_deg: float | None = None
    x_m: float | None = None  # from a fixed RTK solution
    y_m: float | None = None


class Installation(Attempt):
    """A finished attempt with its verdict. It never changes: later entries stand beside it."""

    finished_at: AwareDatetime = Field(default_factory=now)
    software: str = __version__
    measured: Measured
    torque_limit_nm: float
    stop_level_nm: float | None = None
    capacity: Capacity
    checks: tuple[Check, ...]
    events: tuple[Event, ...] = ()
    profile: tuple[Slice, ...] = ()

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.checks)

    @property
    def alarms(self) -> list[AlarmCode]:
        """Each code once, in the order first raised."""
        return list(dict.fromkeys(e.code for e in self.events if e.kind == "alarm" and e.code))


def verdict_of(checks: tuple[Check, ...]) -> Verdict:
    if any(c.result == "fail" and c.code in ("peak_torque", "integrity") for c in checks):
        return "rejected"
    return "accepted" if checks and all(c.result == "pass" for c in checks) else "referred"
