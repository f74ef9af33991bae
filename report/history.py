"""What happened during an installation, and what was entered afterwards."""

from collections.abc import Sequence
from itertools import groupby

from ..i18n import number, tr
from ..i18n.units import Unit, Units, figure, quantity, symbol
from ..job import entries as bodies
from ..job.entries import Entry
from ..job.labels import ALARM, CHECK, EVENT, MARK
from ..job.records import Event, EventKind
from .pdf import blocks
from .pdf.blocks import Block, Row, Text, styled
from .phrases import day, level, narrow, shortfalls, with_unit

LISTED_GAPS = 3
EVENT_UNITS: dict[EventKind, Unit] = {
    "gap": "s",
    "clock_step": "s",
    "extension": "m",
}


def events_table(events: Sequence[Event], units: Units, *, imported: bool) -> Block:
    """An imported log has only its own clock. A long run of gaps takes one row."""

    def row(event: Event, text: Text) -> Row:
        when = quantity(event.time_s, "s") if imported else f"{day(event.at)} {event.at:%H:%M:%S}"
        return [when, figure(event.depth_m, "m", units), text, narrow(event.operator, 16)]

    rows: list[Row] = []
    for kind, group in groupby(events, lambda event: event.kind):
        run = list(group)
        if kind == "gap" and len(run) > LISTED_GAPS:
            rows.append(row(run[0], _gaps(run, units)))
        elif kind == "alarm":
            rows += [row(event, styled(_event(event, units), "bad")) for event in run]
        else:
            rows += [row(event, _event(event, units)) for event in run]
    head = [tr("Time"), with_unit(tr("Depth"), "m", units), tr("Event"), tr("Operator")]
    return blocks.table(head, rows, "l27 r20 l105 l28")


def _gaps(run: Sequence[Event], units: Units) -> str:
    lengths_s = [event.value for event in run if event.value is not None]
    return tr(
        "Gaps in the log: {count}, {total} in all, the last at {depth}",
        count=len(run),
        total=quantity(sum(lengths_s) if len(lengths_s) == len(run) else None, "s"),
        depth=quantity(run[-1].depth_m, "m", units),
    )


def _event(event: Event, units: Units) -> str:
    text = str(EVENT[event.kind]) + (f": {ALARM[event.code]}" if event.code else "")
    if event.kind == "stop_lag":
        text += f", {number(event.value, '.2f')} {symbol('s')}"
    elif event.code and event.value is not None and event.kind not in EVENT_UNITS:
        text += ", " + tr("at {torque}", torque=quantity(event.value, "nm", units))
    elif event.value is not None:
        text += f", {quantity(event.value, EVENT_UNITS.get(event.kind, 'nm'), units)}"
    return f"{text}. {event.text}" if event.text else text


def entries_table(entries: Sequence[Entry], units: Units) -> Block:
    rows: list[Row] = [
        [
            f"{day(entry.at)} {entry.at:%H:%M}",
            [
                described(entry, units),
                *(styled(f" ({MARK[mark]})", "faint") for mark in entry.marks),
            ],
            narrow(entry.author, 16),
        ]
        for entry in entries
    ]
    return blocks.table([tr("Time"), tr("Entry"), tr("Made by")], rows, "l27 l125 l28")


def described(entry: Entry, units: Units) -> str:
    match body := entry.body:
        case bodies.Survey():
            return tr("Surveyed: {figures}", figures=_surveyed(body, units))
        case bodies.TapedDepth():
            return tr("Depth taped: {depth}", depth=quantity(body.depth_m, "m", units))
        case bodies.Extension():
            return f"{EVENT['extension']}: {quantity(body.length_m, 'm', units)}"
        case bodies.Concession():
            covered = "".join(f"\n– {line}" for line in shortfalls(body.covers, units))
            return tr("Concession: {reason}", reason=body.reason) + covered
        case bodies.Note():
            return tr("Note: {text}", text=body.text)
        case bodies.Remedy():
            return tr("Remedy (due {date}): {text}", date=day(body.due_on), text=body.text)
        case bodies.RemedyDone():
            return tr("Remedy done: {text}", text=body.text)
        case bodies.Predrill():
            return tr(
                "Pilot hole made on site: depth {depth}, diameter {diameter}",
                depth=quantity(body.depth_m, "m", units),
                diameter=quantity(body.diameter_mm, "mm", units),
            )
        case bodies.Reassignment():
            return tr("The log was moved to {pile}: {reason}", pile=body.to, reason=body.reason)
        case bodies.Removal():
            return tr("Taken out of the ground: {reason}", reason=body.reason)
        case bodies.Replacement():
            return tr("Replaced by {pile}: {reason}", pile=body.by, reason=body.reason)
        case bodies.TorqueZero():
            return f"{body.rig} · {EVENT['zero']}: {quantity(body.offset_nm, 'nm', units)}"
        case bodies.RigEvent():
            return f"{body.rig} · {_event(body.event, units)}"
        case bodies.LoadTest():
            return tr(
                "Load test {name} added: {pile}, {direction}, up to {load} and {movement}",
                name=body.test.name,
                pile=body.test.pile or body.test.type,
                direction=str(CHECK[body.test.direction]).lower(),
                load=quantity(max(body.test.load_kn), "kn", units),
                movement=quantity(max(body.test.movement_mm), "mm", units),
            )
        case bodies.GroundWorks():
            return tr("Ground works “{name}” added", name=body.name)


def _surveyed(survey: bodies.Survey, units: Units) -> str:
    lengths = (("X", survey.x_m), ("Y", survey.y_m), (tr("Head level"), survey.head_level_m))
    figures = [f"{name} {level(value, units)}" for name, value in lengths if value is not None]
    if survey.tilt_deg is not None:
        figures.append(f"{tr('Lean')} {quantity(survey.tilt_deg, 'deg')}")
    return "; ".join(figures)
