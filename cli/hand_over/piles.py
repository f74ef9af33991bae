"""`pilelog list`, `show` and `production`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import get_args

import click

from ...api import pile_json, summary_json
from ...control.offline import events_of, figures
from ...i18n import number, tr
from ...i18n.units import figure, quantity
from ...job.labels import ALARM, CHECK, MARK, RESULT, STATUS
from ...job.records import Attempt, Event, Installation, Status
from ...job.standing import Standing
from ...report.acceptance.pile_facts import rig_name, times, torque_source
from ...report.history import described
from ...report.phrases import check_figures, day, method_lines, moment, source_text, with_unit
from ...store.jobfile import JobFile, PileSummary, Shift
from ...store.verify import STILL_JUDGING, require_intact
from ..options import job_argument, json_option, lang_option, print_json
from ..verdict import echo, verdict_lines


@click.command("list")
@job_argument
@click.option("--status", type=click.Choice(get_args(Status)), help="Only the piles that have it.")
@json_option
@lang_option
def list_piles(job: Path, status: Status | None, as_json: bool) -> None:
    """List every pile with its status, in schedule order."""
    with JobFile.open(job, readonly=True) as opened, opened.snapshot():
        piles, counts = opened.piles(status=status), opened.counts()
        elsewhere = opened.count_elsewhere()
        if opened.is_behind():
            click.echo(str(STILL_JUDGING), err=True)
    if as_json:
        print_json([summary_json(pile) for pile in piles])
        return
    named = {str(STATUS[code]): count for code, count in counts.items()}
    named[str(STATUS["interrupted"])] -= elsewhere
    named[tr("on another rig")] = elsewhere
    totals = ", ".join(f"{name}: {count}" for name, count in named.items() if count)
    total = tr("Piles in the job: {count}", count=sum(counts.values()))
    echo("\n".join([*_aligned(list(_list_rows(piles)), "<<<>>><"), "", f"{total} ({totals})"]))


@click.command()
@job_argument
@click.argument("pile", metavar="ID")
@json_option
@lang_option
def show(job: Path, pile: str, as_json: bool) -> None:
    """Show one pile's latest installation, with every check."""
    with JobFile.open(job, readonly=True) as opened, opened.snapshot():
        require_intact(opened, pile)
        if as_json:
            data = pile_json(opened, pile)
        else:
            text = "\n".join(_pile_lines(opened, opened.standing(pile)))
    # Printed after closing: a pager would otherwise hold the file's log open.
    if as_json:
        print_json(data)
    else:
        echo(text)


@click.command()
@job_argument
@json_option
@lang_option
def production(job: Path, as_json: bool) -> None:
    """Piles, metres and piles an hour, by day, rig and operator. Removed piles do not count."""
    with JobFile.open(job, readonly=True) as opened:
        shifts = opened.production()
    if as_json:
        print_json([shift._asdict() | {"day": shift.day.isoformat()} for shift in shifts])
        return
    total = tr(
        "In the ground: piles {piles}, {metres:.1f} m in all.",
        piles=sum(shift.piles for shift in shifts),
        metres=sum(shift.metres for shift in shifts),
    )
    echo("\n".join([*_aligned(list(_shift_rows(shifts)), "<<<>>>><"), "", total]))


def _shift_rows(shifts: Sequence[Shift]) -> Iterator[Sequence[str]]:
    yield [
        *(tr("Date"), tr("Rig"), tr("Operator"), tr("Piles")),
        *(tr("Metres"), tr("Hours"), tr("Piles an hour"), ""),
    ]
    for shift in shifts:
        yield [
            *(day(shift.day), shift.rig, shift.operator, str(shift.piles)),
            *(number(value, ".1f") for value in (shift.metres, shift.hours, shift.piles_per_hour)),
            str(MARK["simulated"]) if shift.simulated else "",
        ]


def _list_rows(piles: Sequence[PileSummary]) -> Iterator[Sequence[str]]:
    yield [
        *(tr("Pile"), tr("Type"), tr("Status")),
        with_unit(tr("Depth"), "m", "si"),
        with_unit(tr("Final torque"), "nm", "si"),
        with_unit(tr("Peak"), "nm", "si"),
        "",
    ]
    words = {status: str(label) for status, label in STATUS.items()}
    for pile in piles:
        shown = ["", "", ""]
        if pile.finished_at:
            torques = (figure(nm, "nm") for nm in (pile.final_torque_nm, pile.peak_torque_nm))
            shown = [figure(pile.depth_m, "m"), *torques]
        flags = [str(MARK[mark]) for mark in pile.marks]
        if pile.conflict:
            flags.append(tr("conflict"))
        if pile.awaiting:
            flags.append(tr("awaits its survey"))
        status = tr("on another rig") if pile.elsewhere else words[pile.status]
        yield [pile.pile, pile.type, status, *shown, ", ".join(flags)]


def _aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    widths = (min(40, max(map(len, column))) for column in zip(*rows, strict=True))
    layout = "  ".join(f"{{:{side}{width}}}" for side, width in zip(sides, widths, strict=True))
    return [layout.format(*row).rstrip().replace("\n", " ") for row in rows]


def _pile_lines(job: JobFile, standing: Standing) -> Iterator[str]:
    record = standing.current
    yield from verdict_lines(standing, figures(job, standing))
    yield ""
    yield from _aligned(list(_facts(standing, standing.unfinished or record)), "<<")
    if record:
        yield from _section(tr("Checks"), _checks(standing), "<>><<<")
        if unchecked := ", ".join(str(CHECK[code]) for code in standing.not_checked):
            yield "  " + tr("Not checked, for want of data: {checks}.", checks=unchecked)
        yield from _section(tr("Changed since its finish"), _changes(standing), "<<")
        capacity = with_unit(tr("Capacity at the depth reached"), "kn", "si")
        yield from _section(capacity, _capacities(standing), "<>>")
        yield from (f"  {line}" for line in method_lines(standing.capacity))
    yield from _section(tr("Alarms"), _alarms(events_of(job, standing)), ">><")
    entries = [[day(e.at), e.author, described(e, "si")] for e in standing.entries]
    yield from _section(tr("Later entries"), entries, "<<<")
    others = [_other(other) for other in standing.installations if other is not record]
    yield from _section(tr("Other installations of this pile"), others, "<<<>><")


def _section(title: str, rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    return ["", title, *(f"  {line}" for line in _aligned(rows, sides))] if rows else []


def _facts(standing: Standing, attempt: Attempt | None) -> Iterator[Sequence[str]]:
    row = standing.row
    yield tr("Pile type"), row.type
    if row.borehole:
        yield tr("Borehole"), row.borehole
    yield str(CHECK["design_depth"]), quantity(row.depth_m, "m")
    if attempt:
        yield tr("Rig"), rig_name(attempt.rig)
        yield tr("Torque measured by"), torque_source(attempt.rig)
        yield tr("Calibrated on"), day(attempt.rig.calibrated_on)
        if attempt.operator:
            yield tr("Operator"), attempt.operator
        if attempt.source:
            yield tr("Imported from"), attempt.source
        yield from times(attempt)
    if isinstance(attempt, Installation):
        yield tr("Status at its finish"), str(STATUS[attempt.verdict])
        yield tr("Samples stored"), str(attempt.measured.samples)


def _checks(standing: Standing) -> list[Sequence[str]]:
    head = ["", tr("Value"), tr("Required"), tr("Result"), tr("Source"), ""]
    rows = [
        [
            str(CHECK[check.code]),
            *check_figures(check, "si"),
            str(RESULT[check.result]),
            source_text(check.source),
            str(check.reason or "") if check.result == "pass" else "",  # others are given above
        ]
        for check in standing.checks
    ]
    return [head, *rows]


def _changes(standing: Standing) -> list[Sequence[str]]:
    return [
        [str(CHECK[check.code]), " → ".join(str(RESULT[c.result]) if c else "—" for c in pair)]
        for pair in standing.changes
        if (check := pair[1] or pair[0])
    ]


def _capacities(standing: Standing) -> list[Sequence[str]]:
    found = standing.capacity
    rows = (
        (CHECK["compression"], found.compression_kn, found.allowable_compression_kn),
        (CHECK["uplift"], found.uplift_kn, found.allowable_uplift_kn),
    )
    return [
        ["", tr("Ultimate"), tr("Allowed")],
        *(
            [str(name), figure(ultimate, "kn"), figure(allowed, "kn")]
            for name, ultimate, allowed in rows
        ),
        [tr("From torque"), figure(found.from_torque_kn, "kn"), ""],
    ]


def _alarms(events: Sequence[Event]) -> list[Sequence[str]]:
    return [
        [
            quantity(event.time_s, "s"),
            quantity(event.depth_m, "m"),
            ". ".join(map(str, filter(None, (ALARM[event.code], event.text)))),
        ]
        for event in events
        if event.kind == "alarm" and event.code
    ]


def _other(installation: Installation) -> Sequence[str]:
    return [
        moment(installation.finished_at),
        rig_name(installation.rig),
        str(STATUS[installation.verdict]),
        quantity(installation.measured.depth_m, "m"),
        quantity(installation.measured.peak_torque_nm, "nm"),
        ", ".join(str(MARK[mark]) for mark in installation.marks),
    ]
