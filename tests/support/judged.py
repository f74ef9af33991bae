"""A log followed as on import, with the checks that rest on it."""

from dataclasses import dataclass

from pilelog.control.conclusion import rig_record
from pilelog.control.monitor import Monitor
from pilelog.device.samples import Block
from pilelog.job.design import Design, PileSpec, ScheduledPile
from pilelog.job.records import Attempt, Installation, Measured, verdict_of
from pilelog.judging.log_checks import log_checks
from pilelog.store.sealed.blocks import rounded

from .field_logs import helical
from .logs import design, rig, spec

RIG = rig()


@dataclass
class Judged:
    log: Measured
    profile: tuple
    alarms: list
    checks: dict

    @property
    def verdict(self):
        return verdict_of(tuple(self.checks.values()))

    @property
    def shortfalls(self):
        return {code: c.result for code, c in self.checks.items() if c.result != "pass"}

    def as_earlier(self):
        return Installation.model_construct(measured=self.log, profile=self.profile)


def judged(log, pile=None, earlier=None, done=(), with_rig=RIG, **known):
    """`log` is a block, or its columns."""
    pile, block = pile or spec(), rounded(log if isinstance(log, Block) else Block.of(log))
    monitor = Monitor(pile, with_rig, earlier)
    alarms = [event.code for event in monitor.follow(block, done) if event.kind == "alarm"]
    measured, profile = monitor.tracker.measured(), monitor.tracker.profile()
    attempt = Attempt(pile="A1", revision="", rig=rig_record(with_rig))
    checks = log_checks(pile, attempt, measured, profile, earlier, **known)
    return Judged(measured, profile, alarms, {check.code: check for check in checks})


def helical_pile(path):
    """One of Bittar's 385 mm helices, with its true depth. Its 9 mm wall is assumed."""
    columns, true_m = helical(path)
    shaft_mm = 114.3 if path.stem.endswith("_8") else 139.7
    helix = {"kind": "helical", "diameter_mm": shaft_mm, "wall_mm": 9, "length_m": 6}
    types = {"h": helix | {"pitch_mm": 100, "helix_diameter_mm": 385}}
    job = Design.model_validate(design().model_dump() | {"pile_types": types})
    row = ScheduledPile(pile="A1", type="h", depth_m=float(true_m), compression_kn=50)
    return judged(columns, PileSpec(row, job), with_rig=rig(max_torque_nm=30_000)), true_m
