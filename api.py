"""The public Python API. These names, and the keys that they return, keep working in every release.

Only `__all__` is public. The `*_json` functions make the data, which the commands print too.
"""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from .calc.sheets.sheet import Sheet
from .calc.steel.torsion import torque_limit_nm
from .control.offline import events_of, figures, marks_shown
from .device.samples import Floats
from .i18n import Failure, InputError, Language, Msg
from .i18n.units import Units
from .intake.load import read_case, solve_case
from .job.entries import Entry
from .job.records import Attempt, Capacity, Check, Event, Installation
from .judging.service.omissions import not_checked
from .store import verify as seals
from .store.jobfile import JobFile, PileSummary

__all__ = [
    "Failure",
    "InputError",
    "calculate",
    "list_piles",
    "read_samples",
    "show_pile",
    "verify",
    "write_report",
]

File = str | PathLike[str]
Json = dict[str, Any]


def calculate(case: File | Mapping[str, Any]) -> dict[str, Any]:
    """The results of a case file, or of a dictionary with the same keys."""
    if isinstance(case, Mapping):
        return sheet_json(case, solve_case(case, "case"))
    data = read_case(Path(case))
    return sheet_json(data, solve_case(data, str(case)))


def list_piles(job: File) -> list[dict[str, Any]]:
    with JobFile.open(Path(job), readonly=True) as file:
        return [summary_json(pile) for pile in file.piles()]


def show_pile(job: File, pile: str) -> dict[str, Any]:
    with JobFile.open(Path(job), readonly=True) as file, file.snapshot():
        seals.require_intact(file, pile)
        return pile_json(file, pile)


def read_samples(job: File, pile: str) -> dict[str, Floats]:
    """The pile's latest raw log: an array for each channel, with NaN for unknown."""
    from .report.exports.export import pile_samples

    with JobFile.open(Path(job), readonly=True) as file, file.snapshot():
        seals.require_intact(file, pile)
        block = pile_samples(file, pile)[1]
    return {name: block[name] for name in block.names}


def verify(job: File, seal: str | None = None) -> list[str]:
    """What is wrong with the file. Empty if its records are as they were sealed."""
    with JobFile.open(Path(job), readonly=True) as file:
        return [str(problem) for problem in seals.verify(file, seal).problems]


def write_report(
    job: File,
    out: File,
    *,
    lang: Language = "en",
    units: Units = "si",
    piles: Sequence[str] = (),
    summary: bool = False,
) -> None:
    from .report.acceptance import record  # Typst is slow to load

    with JobFile.open(Path(job), readonly=True) as file:
        record.write_report(file, Path(out), lang=lang, units=units, piles=piles, summary=summary)


def sheet_json(data: Mapping[str, Any], sheet: Sheet) -> dict[str, Any]:
    return {"method": data["method"], **sheet.results, "notes": list(map(str, sheet.notes))}


def summary_json(pile: PileSummary) -> dict[str, object]:
    data = pile._asdict() | {"marks": list(pile.marks), "awaiting": list(pile.awaiting)}
    data["finished_at"] = pile.finished_at and pile.finished_at.isoformat()
    return data


def pile_json(job: JobFile, pile: str) -> Json:
    """What `show --json` prints. Every key is there whatever the status."""
    with job.snapshot():
        standing = job.standing(pile)
        record = standing.current
        attempt = standing.unfinished or record
        measured, events = figures(job, standing), events_of(job, standing)
        spec = job.spec(pile, attempt.revision if attempt else None)
    capacity = standing.capacity if record else Capacity()
    concession = standing.concession if standing.status == "accepted-by-concession" else None
    return {
        "pile": pile,
        "type": standing.row.type,
        "status": standing.status,
        "status_at_finish": standing.status_at_finish,
        "changes": [_change(*pair) for pair in standing.changes],
        "awaiting": list(standing.awaiting),
        "not_checked": list(standing.not_checked) if record else not_checked(spec),
        "remarks": list(map(str, standing.remarks)),
        "marks": marks_shown(standing, measured),
        "conflict": standing.conflict,
        "elsewhere": standing.elsewhere,
        **measured.model_dump(mode="json"),
        "gaps": measured.gaps if record else None,
        "head_level_m": standing.survey.head_level_m if record else None,
        "torque_limit_nm": standing.torque_limit_nm if record else torque_limit_nm(spec.pile),
        "stop_level_nm": record.stop_level_nm if record else None,
        "capacity": _capacity(capacity),
        "checks": [_check(check) for check in standing.checks] if record else [],
        "alarms": list(dict.fromkeys(e.code for e in events if e.kind == "alarm" and e.code)),
        "concession": concession and _entry(concession),
        **_attempt(attempt),
        "schedule": standing.row.model_dump(mode="json"),
        "events": [_event(event) for event in events],
        "entries": [_entry(entry) for entry in standing.entries],
        "earlier": [_earlier(other) for other in standing.installations if other is not record],
    }


def _attempt(attempt: Attempt | None) -> Json:
    data = attempt.model_dump(mode="json", exclude={"profile"}) if attempt else {}
    rig = data.get("rig", {})
    kept = ("operator", "started_at", "finished_at", "source", "revision", "software")
    return {
        "id": data.get("id"),
        "rig": rig.get("name"),
        "rig_model": rig.get("model"),
        **{key: rig.get(key) for key in ("torque_source", "accuracy_pct", "calibrated_on")},
        **{key: data.get(key) for key in kept},
    }


def _earlier(installation: Installation) -> Json:
    kept = {"samples", "depth_m", "peak_torque_nm", "final_torque_nm"}
    return {
        **_attempt(installation),
        "verdict": installation.verdict,
        "marks": list(installation.marks),
        **installation.measured.model_dump(include=kept),
        "checks": [_check(check) for check in installation.checks],
        "alarms": installation.alarms,
    }


def _text(message: Msg | None) -> str | None:
    return None if message is None else str(message)


def _check(check: Check) -> Json:
    return check.model_dump(mode="json") | {"reason": _text(check.reason)}


def _change(then: Check | None, now: Check | None) -> Json:
    code = next(check.code for check in (now, then) if check)
    return {"code": code, "at_finish": then and _check(then), "now": now and _check(now)}


def _capacity(capacity: Capacity) -> Json:
    return capacity.model_dump(mode="json") | {"method": list(map(str, capacity.method))}


def _event(event: Event) -> Json:
    return event.model_dump(mode="json") | {"text": _text(event.text)}


def _entry(entry: Entry) -> Json:
    data = entry.model_dump(mode="json", include={"id", "at", "author", "installation", "marks"})
    body = entry.body.model_dump(mode="json")
    if "covers" in body:
        body["covers"] = [check["code"] for check in body["covers"]]
    return data | body
