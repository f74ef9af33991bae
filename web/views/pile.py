"""One pile, from the same record that `show --json` prints."""

import math
from collections.abc import Iterator, Sequence

from ...api import pile_json
from ...calc.soils.borehole import SOIL_NAMES
from ...control.offline import events_of
from ...i18n import tr
from ...i18n.units import Unit, Units, convert, figure, quantity
from ...job.labels import ALARM, CHECK, EVENT, RESULT, STATUS
from ...job.records import Check, Event
from ...job.standing import Standing
from ...report.acceptance.pile_facts import rig_name, torque_source
from ...report.history import described
from ...report.phrases import (
    check_figures,
    conceded,
    day,
    flags,
    method_lines,
    moment,
    source_text,
    with_unit,
)
from ...store.like_piles import expected_band
from ...store.verify import require_intact
from .scene import Cell, Json, Scene, signed, table

RESULT_ORDER = ("fail", "unknown", "pass")


def sheet(scene: Scene, name: str) -> Json:
    job, units = scene.job, scene.units
    require_intact(job, name)
    record, standing = pile_json(job, name), job.standing(name)
    figures: tuple[tuple[str, str, Unit], ...] = (
        (tr("Depth"), "depth_m", "m"),
        (tr("Final torque"), "final_torque_nm", "nm"),
        (tr("Peak torque"), "peak_torque_nm", "nm"),
        (tr("Limit"), "torque_limit_nm", "nm"),
    )
    tables = (
        _checks(standing, units),
        _changes(standing),
        _capacity(record["capacity"], units) | {"notes": method_lines(standing.capacity)}
        if standing.current
        else None,
        _events(events_of(job, standing), units),
        _entries(standing, units),
        _earlier(standing, units),
    )
    return {
        "pile": name,
        "status": signed(scene.sign(scene.status_of(name, standing), intact=True)),
        "simulated": "simulated" in record["marks"],
        "flags": flags(record["marks"]),
        "figures": [(title, quantity(record[key], unit, units)) for title, key, unit in figures],
        "notes": list(_notes(record, standing)),
        "curve": _curve(scene, standing, record["torque_limit_nm"]),
        "facts": table("", [], _facts(standing, units), "<<"),
        "tables": [found for found in tables if found and found["rows"]],
    }


def _notes(record: Json, standing: Standing) -> Iterator[str]:
    if (then := standing.status_at_finish) and then != standing.status:
        yield f"{tr('Status at its finish')}: {STATUS[then]}."
    if record["awaiting"]:
        yield tr("It only awaits its survey.")
    if record["conflict"]:
        yield tr("Conflict: it was recorded in two files, neither knowing of the other.")
    if record["concession"] and standing.concession:
        yield conceded(standing.concession)
    yield from record["remarks"]
    if unchecked := ", ".join(str(CHECK[code]) for code in record["not_checked"]):
        yield tr("Not checked, for want of data: {checks}.", checks=unchecked)


def _facts(standing: Standing, units: Units) -> Iterator[Sequence[Cell]]:
    row, record = standing.row, standing.current
    yield tr("Pile type"), row.type
    yield tr("Borehole"), row.borehole or "—"
    yield str(CHECK["design_depth"]), quantity(row.depth_m, "m", units)
    if attempt := standing.unfinished or record:
        yield tr("Rig"), {"text": rig_name(attempt.rig), "note": attempt.operator}
        yield tr("Torque measured by"), torque_source(attempt.rig)
        yield tr("Record begun"), moment(attempt.started_at)
    if record:
        yield tr("Status at its finish"), str(STATUS[record.verdict])


def _result(check: Check | None) -> Cell:
    return {"text": str(RESULT[check.result]), "sign": check.result} if check else "—"


def _checks(standing: Standing, units: Units) -> Json:
    checks = standing.checks if standing.current else ()
    rows: list[list[Cell]] = [
        [
            {
                "text": str(CHECK[check.code]),
                "aside": source_text(check.source),
                "note": str(check.reason or ""),
            },
            *check_figures(check, units),
            _result(check),
        ]
        for check in sorted(checks, key=lambda check: RESULT_ORDER.index(check.result))
    ]
    return table(tr("Checks"), ["", tr("Value"), tr("Limit"), tr("Result")], rows, "<>><")


def _changes(standing: Standing) -> Json:
    rows: list[list[Cell]] = [
        [
            {"text": str(CHECK[check.code]), "note": str((now and now.reason) or "")},
            *map(_result, (then, now)),
        ]
        for then, now in standing.changes
        if (check := now or then)
    ]
    return table(tr("Changed since its finish"), ["", tr("At its finish"), tr("Now")], rows, "<<<")


def _capacity(found: Json, units: Units) -> Json:
    rows = [
        [name, *(figure(found.get(key), "kn", units) for key in (kn, f"allowable_{kn}"))]
        for name, kn in (
            (str(CHECK["compression"]), "compression_kn"),
            (str(CHECK["uplift"]), "uplift_kn"),
            (tr("From torque"), "from_torque_kn"),
        )
    ]
    title = with_unit(tr("Capacity at the depth reached"), "kn", units)
    return table(title, ["", tr("Ultimate"), tr("Allowed")], rows, "<>>")


def _events(events: Sequence[Event], units: Units) -> Json:
    rows: list[list[Cell]] = [
        [
            {"text": str(ALARM[e.code] if e.code else EVENT[e.kind]), "note": str(e.text or "")},
            quantity(e.depth_m, "m", units),
        ]
        for e in events
        if e.kind in ("alarm", "stop")
    ]
    return table(tr("Alarms and stops"), [], rows, "<>")


def _entries(standing: Standing, units: Units) -> Json:
    rows: list[list[Cell]] = [
        [
            {"text": described(e, units), "note": e.author, "simulated": "simulated" in e.marks},
            day(e.at),
        ]
        for e in standing.entries
    ]
    return table(tr("Later entries"), [], rows, "<>")


def _earlier(standing: Standing, units: Units) -> Json:
    others = (other for other in standing.installations if other is not standing.current)
    rows: list[list[Cell]] = [
        [
            {"text": moment(other.finished_at), "simulated": "simulated" in other.marks},
            str(STATUS[other.verdict]),
            quantity(other.measured.depth_m, "m", units),
        ]
        for other in others
    ]
    return table(tr("Other installations of this pile"), [], rows, "<<>")


def _curve(scene: Scene, standing: Standing, limit_nm: float | None) -> Json:
    """Along the shaft, in the units shown. The record's profile needs no raw samples."""
    units, spec = scene.units, scene.job.judged_spec(standing)
    m, nm = convert(1, "m", units), convert(1, "nm", units)
    profile = standing.current.profile if standing.current else ()
    band, layers = expected_band(scene.job, spec), spec.borehole.layers if spec.borehole else ()
    spread = zip(band.depth_m, band.low_nm, band.high_nm, strict=True) if band else ()
    return {
        "axes": [with_unit(tr("Torque"), "nm", units), with_unit(tr("Depth"), "m", units)],
        "mean": [(m * part.bottom_m, nm * part.torque_nm) for part in profile],
        "peak": [(m * part.bottom_m, nm * part.peak_torque_nm) for part in profile],
        # None parts the band where no method holds.
        "band": [None if math.isnan(lo) else (m * z, nm * lo, nm * hi) for z, lo, hi in spread],
        "basis": str(band.basis) if band else "",
        "limit": limit_nm and nm * limit_nm,
        "depth": m * (spec.row.depth_m or 0),
        "length": m * spec.pile.length_m,
        "layers": [
            (m * layer.bottom_m / spec.vertical_m(1), str(SOIL_NAMES[layer.soil]))
            for layer in layers
        ],
    }
