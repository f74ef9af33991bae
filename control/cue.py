"""The one word that tells the operator what to do, and its reason, for any screen to show."""

from dataclasses import dataclass
from typing import Literal

from ..i18n import Msg, msg, tr
from ..i18n.units import Units, quantity
from ..job.labels import ADVICE, ALARM
from ..job.records import AlarmCode
from ..job.standing import Standing
from .guarding.alarms import HALTS
from .recording.messages import Snapshot

Tone = Literal["quiet", "ready", "good", "done", "awaiting", "caution", "bad"]


@dataclass(frozen=True)
class Cue:
    word: str
    line: str
    tone: Tone


def rig_cue(now: Snapshot, units: Units) -> Cue:
    """While a pile is armed the word is its name: a wrong one is the slip to catch then."""
    if now.backing_out:
        return Cue(tr("BACK OUT"), tr("Reverse only. Press R when the pile is free."), "caution")
    if now.cue == "stop":
        return Cue(tr("STOP"), _why_stopped(now), "bad")
    if now.cue == "done":
        return Cue(tr("DONE"), tr("Release the lever, then press F."), "done")
    if now.phase == "armed" and now.permit and now.pile:
        return Cue(now.pile, tr("Is this pile {pile}? Then start turning.", pile=now.pile), "ready")
    if now.cue == "wait":
        silent = now.torque_nm is None
        return Cue(tr("WAIT"), tr("There is no torque reading.") * silent, "quiet")
    return Cue(tr("KEEP GOING"), missing(now, units), "good")


def unguarded_cue() -> Cue:
    """For when the recorder is silent or gone."""
    return Cue(tr("STOP"), tr("Nothing is guarding the pile."), "bad")


def verdict_cue(done: Standing, line: str = "") -> Cue:
    if done.status in ("accepted", "accepted-by-concession"):
        return Cue(tr("ACCEPTED"), line, "good")
    if done.status == "rejected":
        return Cue(tr("REJECTED"), line, "bad")
    if done.awaiting:
        return Cue(tr("TO SURVEY"), line, "awaiting")
    return Cue(tr("REFERRED"), line, "caution")


def advice(code: AlarmCode, now: Snapshot) -> Msg:
    if code == "storage_fault" and now.rescued:
        return msg("A rescue file holds the work. Q says why, and how to put it back.")
    return ADVICE[code]


def missing(now: Snapshot, units: Units) -> str:
    """What is still lacking comes first, so that it is what a glance takes in."""
    lacking, reached = [], []
    if now.missing_depth_m:
        lacking.append(tr("{depth} to go", depth=quantity(now.missing_depth_m, "m", units)))
    elif now.missing_depth_m == 0:
        reached.append(tr("deep enough"))
    elif now.target_depth_m and now.torque_nm is not None:
        lacking.append(tr("depth is unknown"))
    if now.missing_torque_nm:
        torque = quantity(now.missing_torque_nm, "nm", units)
        lacking.append(tr("{torque} more torque needed", torque=torque))
    elif now.missing_torque_nm == 0:
        reached.append(tr("torque is enough"))
    return "   ·   ".join(lacking + reached)


def _why_stopped(now: Snapshot) -> str:
    causes = [alarm for alarm in now.alarms if alarm.stops or alarm.code in HALTS]
    if reason := now.stop_reason or (causes[0].detail if causes else None):
        return str(reason)
    if causes:
        return " · ".join(str(ALARM[alarm.code]) for alarm in causes[:2])
    return tr("You stopped the rig.") if now.stopped_by_operator else tr("The rig is stopped")
