"""A pile's sheets: one for each time that it was installed, the latest first."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from ...i18n import tr
from ...i18n.units import Units, quantity
from ...job.design import PileSpec
from ...job.entries import Concession, Entry, Reassignment, Removal, Replacement
from ...job.labels import CHECK, RESULT, STATUS
from ...job.records import Attempt, Event, Installation, verdict_of
from ...job.standing import Standing
from ...judging.forecast import Band, forecast
from ...store.jobfile import JobFile
from ...store.like_piles import LikePiles
from ..history import described, entries_table, events_table
from ..pdf import blocks
from ..pdf.blocks import Block, Part, styled
from ..phrases import (
    check_names,
    conceded,
    duration,
    finding,
    flags,
    signatures,
    status_word,
    watermark,
)
from .overview import Overview, marks_of, shown
from .pile_chart import torque_chart
from .pile_facts import as_built, capacities, checks_table, journal, particulars, required_nm

DEEP_ROWS = 12  # a longer journal has the column beside the chart to itself


def pile_sheets(
    job: JobFile, standing: Standing, judged: PileSpec, like: LikePiles, overview: Overview
) -> Iterator[Part]:
    """The pile in the ground is shown as it stands now, and any other record as it was sealed."""
    name, attempts = standing.row.pile, standing.installations
    known = {installation.id for installation in attempts}
    loose = [entry for entry in standing.entries if entry.installation not in known]
    if standing.unfinished or not attempts:
        yield _open_sheet(job, standing, loose, overview)
        loose = []
    for count in range(len(attempts), 0, -1):
        record = attempts[count - 1]
        current = count == len(attempts) and not standing.unfinished
        view = replace(standing, installations=attempts[:count], unfinished=None)
        entries = [e for e in standing.entries if e.installation == record.id or e in loose]
        standing_now = current and not standing.removed
        spec = judged if standing_now else job.spec(name, record.revision)
        band = forecast(spec, like.near(spec)) if standing_now and record.profile else None
        content = [
            _title(view, len(attempts), overview, current=current),
            *_notices(view, entries, overview, current=current),
            *_record(view, record, spec, band, overview.units),
            *_history(record, record.events, entries, overview.units),
            *_closing(view, record, overview),
        ]
        yield _part(view, entries, content, bookmark=current)
        loose = []


def _part(view: Standing, entries: Sequence[Entry], content: list[Block], bookmark: bool) -> Part:
    marks = {*marks_of(view), *(mark for entry in entries for mark in entry.marks)}
    name = tr("Pile {pile}", pile=view.row.pile)
    return Part(name, content, flags(marks), watermark(marks), bookmark)


def _open_sheet(job: JobFile, standing: Standing, entries: list[Entry], overview: Overview) -> Part:
    """Of a pile that is planned, or whose recording never finished."""
    attempt, view = (
        standing.unfinished,
        Standing(standing.row, (), tuple(entries), standing.unfinished),
    )
    spec = job.spec(view.row.pile, attempt.revision if attempt else None)
    words = tr("No installation is on record.")
    if attempt:
        words = tr("The recording was interrupted, so this installation has not been judged.")
    content = [
        blocks.title(
            tr("Pile {pile}", pile=view.row.pile),
            tr("Screw pile installation journal"),
            str(STATUS[view.status]),
            view.status,
        ),
        blocks.notice(words, "doubt" if attempt else "plain"),
        *_in_place_of(view, overview),
        _figures(view, spec, attempt, overview.units),
        *_history(attempt, job.events(attempt.id) if attempt else (), entries, overview.units),
    ]
    return _part(view, entries, content, bookmark=True)


def _title(view: Standing, attempts: int, overview: Overview, *, current: bool) -> Block:
    subtitle = tr("Screw pile installation journal")
    if attempts > 1:
        subtitle += " · " + tr("record {n} of {count}", n=len(view.installations), count=attempts)
    stamp, tone = status_word(shown(view)), str(shown(view))
    if overview.faults:
        stamp, tone = tr("not verified"), "rejected"
    elif view.removed:
        stamp, tone = tr("log moved") if view.bodies(Reassignment) else tr("taken out"), "planned"
    elif not current:
        stamp, tone = tr("other record") if view.conflict else tr("earlier record"), "planned"
    elif "simulated" in view.marks:
        stamp = tr("{status} (simulated)", status=stamp)
    return blocks.title(tr("Pile {pile}", pile=view.row.pile), subtitle, stamp, tone)


def _notices(
    view: Standing, entries: Sequence[Entry], overview: Overview, *, current: bool
) -> Iterator[Block]:
    if overview.faults or view.removed or not current:
        verdict = STATUS[verdict_of(view.checks)]
        yield blocks.notice(tr("This record's checks read: {verdict}.", verdict=verdict))
    elif view.news:
        yield _changes(view, overview.units)
    if view.conflict:
        yield blocks.notice(
            tr(
                "Two rigs recorded this pile, neither knowing of the other. Both records are given."
            ),
            "bad",
        )
    if view.status == "accepted-by-concession" and current and (entry := view.concession):
        stands = tr("The checks below stand as they were found.")
        yield blocks.notice([styled(conceded(entry), "strong"), f"\n{stands}"], "doubt")
    conceded_once = any(isinstance(entry.body, Concession) for entry in entries)
    if conceded_once and view.status in ("referred", "rejected"):
        lapsed = tr("The concession entered below does not cover the pile as it now stands.")
        yield blocks.notice(lapsed, "doubt")
    for entry in entries:
        if isinstance(entry.body, Removal | Replacement | Reassignment):
            yield blocks.notice(described(entry, overview.units), "doubt")
    yield from _in_place_of(view, overview)


def _changes(view: Standing, units: Units) -> Block:
    lead = tr(
        "At its finish: {then}. Now: {now}. What has changed:",
        then=STATUS[view.installations[-1].verdict],
        now=status_word(shown(view)),
    )
    lines = []
    for then, now in view.news:
        if check := now or then:
            was, result = (str(RESULT[c.result]) if c else tr("not applied") for c in (then, now))
            found = finding(now, units) if now and now.result != "pass" else ""
            cause = f". {found[0].upper()}{found[1:]}" if found else ""
            lines.append(f"\n– {CHECK[check.code]}: {was} → {result}{cause}")
    style: Literal["plain", "doubt"] = "plain" if view.status == "accepted" else "doubt"
    return blocks.notice([styled(lead, "strong"), *lines], style)


def _in_place_of(view: Standing, overview: Overview) -> Iterator[Block]:
    if replaced := overview.replaces.get(view.row.pile):
        yield blocks.notice(tr("Takes the place of {piles}.", piles=", ".join(replaced)))


def _figures(view: Standing, spec: PileSpec, attempt: Attempt | None, units: Units) -> Block:
    return blocks.beside(
        [particulars(view, spec, attempt, units)], as_built(view, spec, units), widths=[89, 86]
    )


def _record(
    view: Standing, record: Installation, spec: PileSpec, band: Band | None, units: Units
) -> Iterator[Block]:
    yield _figures(view, spec, record, units)
    capacity = list(capacities(view, spec, units))
    if record.profile:
        limit_nm = view.torque_limit_nm or record.torque_limit_nm
        chart = [
            blocks.heading(tr("Torque against depth")),
            torque_chart(record, spec, units, limit_nm, required_nm(view, spec), band),
        ]
        if band:
            chart.append(
                blocks.remark(tr("{basis} It is no part of the verdict.", basis=band.basis))
            )
        side = [blocks.heading(tr("Torque and advance by depth")), journal(record, units)]
        (chart if len(side[1]["rows"]) > DEEP_ROWS else side).extend(capacity)
        yield blocks.beside(chart, side, widths=[100, 75])
    else:
        yield blocks.notice(tr("This record has no log of torque against depth."))
        yield from capacity
    yield blocks.heading(tr("Acceptance checks"))
    yield checks_table(view, spec, units)
    if view.not_checked:
        unchecked = tr("Not checked: {checks}", checks=check_names(view.not_checked))
        yield blocks.remark(styled(f"{unchecked}.", "strong"))


def _history(
    attempt: Attempt | None, events: Sequence[Event], entries: Sequence[Entry], units: Units
) -> Iterator[Block]:
    if attempt and events:
        yield blocks.heading(tr("Alarms and events"))
        yield events_table(events, units, imported="imported" in attempt.marks)
    elif isinstance(attempt, Installation) and attempt.measured.samples:
        yield blocks.remark(tr("No alarm was raised."))
    if entries:
        yield blocks.heading(tr("Notes and later entries"))
        yield entries_table(entries, units)


def _closing(view: Standing, record: Installation, overview: Overview) -> Iterator[Block]:
    measured = view.measured
    provenance = tr(
        "Samples: {samples}. Duration: {duration}. Stop level: {stop}. Design revision "
        "{revision}. Judged by pilelog {version}. Record {record}.",
        samples=measured.samples,
        duration=duration(measured.duration_s),
        stop=quantity(record.stop_level_nm, "nm", overview.units),
        revision=record.revision[:8],
        version=record.software,
        record=record.id[:8],
    )
    provenance += " " + tr("Sealed at its finish as: {status}.", status=STATUS[record.verdict])
    if record.revision != overview.revision:
        provenance += " " + tr("The design has been revised since.")
    yield blocks.remark(provenance)
    yield signatures(tr("Installed by"), tr("Checked by"))
