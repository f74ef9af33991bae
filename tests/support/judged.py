"""A log followed as on import, with the checks that rest on it."""

from dataclasses import dataclass

from pilelog.control.conclusion import rig_record
from pilelog.control.monitor import Monitor
from pilelog.device.samples import Block
from pilelog.job.records import Attempt, Installation, Measured, verdict_of
from pilelog.judging.log_checks import log_checks
from pilelog.store.sealed.blocks import rounded

from .logs import rig, spec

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
