"""The one word that the operator reads from two metres, and what is still missing."""

from dataclasses import dataclass

from textual.geometry import Region

from ...control.guarding.alarms import HALTS
from ...control.recording.messages import Snapshot
from ...i18n import tr
from ...i18n.units import Units, quantity
from ...job.labels import ALARM
from ...job.standing import Standing
from ..themes import BAD, GOOD, INFO, NEAR, QUIET, WARN, Ink
from . import big
from .canvas import Canvas


@dataclass(frozen=True)
class Cue:
    word: str
    line: str
    ink: Ink


def paint_cue(canvas: Canvas, cue: Cue) -> None:
    canvas.fill(cue.ink)
    big.word(canvas, Region(1, 0, canvas.width - 2, canvas.height - 1), cue.word, cue.ink)
    canvas.centre(canvas.height - 1, cue.line, cue.ink)


def rig_cue(now: Snapshot, units: Units) -> Cue:
    if now.backing_out:
        return Cue(tr("BACK OUT"), tr("Reverse only. Press R when the pile is free."), WARN)
    if now.cue == "stop":
        causes = [str(ALARM[a.code]) for a in now.alarms if a.stops or a.code in HALTS]
        return Cue(tr("STOP"), " · ".join(causes[:2]) or tr("The rig is stopped"), BAD)
    if now.cue == "done":
        return Cue(tr("DONE"), tr("Release the lever, then press F."), INFO)
    if now.phase == "armed" and now.permit:
        return Cue(tr("READY"), tr("Start turning {pile}.", pile=now.pile), GOOD)
    if now.cue == "wait":
        return Cue(tr("WAIT"), tr("There is no torque reading.") * (now.torque_nm is None), QUIET)
    word, ink = {
        "keep_going": (tr("KEEP GOING"), GOOD),
        "depth_reached": (tr("DEPTH REACHED"), NEAR),
        "torque_reached": (tr("TORQUE REACHED"), NEAR),
    }[now.cue]
    return Cue(word, missing(now, units), ink)


def verdict_cue(done: Standing, line: str) -> Cue:
    if done.status in ("accepted", "accepted-by-concession"):
        return Cue(tr("ACCEPTED"), line, GOOD)
    if done.status == "rejected":
        return Cue(tr("REJECTED"), line, BAD)
    return Cue(tr("REFERRED"), line, WARN)


def missing(now: Snapshot, units: Units) -> str:
    parts = []
    if now.missing_depth_m:
        parts.append(tr("{depth} to go", depth=quantity(now.missing_depth_m, "m", units)))
    if now.missing_torque_nm:
        torque = quantity(now.missing_torque_nm, "nm", units)
        parts.append(tr("{torque} more torque needed", torque=torque))
    return "   ·   ".join(parts)
