"""The rig's gauges, in every language at once, since each phone has its own."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from ...control.cue import Cue, rig_cue, verdict_cue
from ...control.recording.messages import Snapshot
from ...control.remote import RigView
from ...i18n import LANGUAGES, Language, Msg, msg, speaking, tr
from ...i18n.units import Units, figure, quantity, symbol
from ...job.labels import ADVICE, ALARM, MARK

AIM_AT = 0.85  # of the depth's bar
NO_RELAY = msg("There is no stop output: pilelog can only warn. Stop the rig by hand.")


@dataclass(frozen=True)
class Frame:
    """All that the server ever knows of the rig."""

    heard_s: float | None = None
    shown: dict[Language, dict[str, object]] = field(default_factory=dict)
    units: Units | None = None
    working: str | None = None  # the pile that is being logged, if in the job that is served
    held: bool = False  # stopped, until it is reset at the screen
    cannot_stop: Msg | None = None  # why the rig may be turning all the same

    @classmethod
    def of(cls, view: RigView, job: Path) -> Self:
        now, shown = view.snapshot, {}
        for lang in LANGUAGES if view.heard_s is not None else ():
            with speaking(lang):
                shown[lang] = _gauges(view)
        here = now.phase == "recording" and view.job and view.job.absolute() == job
        faulty = any(alarm.code == "relay_fault" for alarm in now.alarms)
        return cls(
            heard_s=view.heard_s,
            shown=shown,
            units=view.units if view.job else None,
            working=now.pile if here else None,
            held=now.stopped and not (now.permit or now.backing_out),
            cannot_stop=ALARM["relay_fault"] if faulty else None if view.has_relay else NO_RELAY,
        )


def silent(last: Frame) -> dict[str, object]:
    """No figure at all."""
    if last.heard_s is None:
        return _worded(Cue(tr("WAIT"), tr("No rig is connected"), "quiet"))
    line = tr("The recorder does not answer. Stop the rig by hand.")
    return _worded(Cue(tr("STOP"), line, "bad")) | {"sound": "silent"}


def _gauges(view: RigView) -> dict[str, object]:
    now, units = view.snapshot, view.units
    cue = rig_cue(now, units)
    if view.verdict and now.phase != "armed" and not now.backing_out:
        line = view.verdict.row.pile + f". {tr('The rig is stopped')}" * now.stopped
        cue = verdict_cue(view.verdict, line)
    unheard = [alarm.code for alarm in now.alarms if alarm.state in ("unacknowledged", "returned")]
    return _worded(cue) | {
        "pile": now.pile,
        "simulated": now.simulated,
        "torque": _torque(now, units),
        "depth": _depth(now, units),
        "alarms": [
            {"name": str(ALARM[a.code]), "advice": str(ADVICE[a.code]), "stops": a.stops}
            for a in now.alarms
        ],
        "warning": "" if view.has_relay else str(NO_RELAY),
        "sound": " ".join(unheard),
        "done": now.cue == "done",
        "stopped": now.stopped and not now.backing_out,
    }


def _worded(cue: Cue) -> dict[str, object]:
    return {"word": cue.word, "line": cue.line, "tone": cue.tone}


def _torque(now: Snapshot, units: Units) -> dict[str, object]:
    torque_nm = abs(now.torque_nm or 0)
    limit = quantity(now.limit_nm, "nm", units)
    return {
        "value": figure(now.torque_nm, "nm", units),
        "unit": symbol("nm", units),
        "note": f"{tr('Limit')} {limit}" if now.limit_nm else "",
        "share": _share(torque_nm, now.limit_nm),
        "aim": _share(now.target_torque_nm, now.limit_nm),
        "high": bool(now.warn_level_nm and torque_nm >= now.warn_level_nm),
    }


def _depth(now: Snapshot, units: Units) -> dict[str, object]:
    aim_m, notes = now.target_depth_m, [str(MARK["inferred"])] * now.depth_inferred
    if aim_m:
        notes.insert(0, tr("Aim {depth}", depth=quantity(aim_m, "m", units)))
    end_m = aim_m and aim_m / AIM_AT
    return {
        "value": figure(now.depth_m, "m", units),
        "unit": symbol("m", units),
        "note": " · ".join(notes),
        "share": _share(now.depth_m, end_m),
        "aim": _share(aim_m, end_m),
    }


def _share(value: float | None, whole: float | None) -> float:
    return min(max(value / whole, 0), 1) if value and whole else 0
