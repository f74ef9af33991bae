"""The first pages: counts by verdict, the plan, the non-conformances and the equipment."""

from collections import Counter
from collections.abc import Iterator

from ...i18n import tr
from ...i18n.messages import UNKNOWN
from ...i18n.units import Units
from ...job.entries import Reassignment, RemedyDone
from ..pdf import blocks
from ..pdf.blocks import Block, Part, Row, Text, styled
from ..phrases import (
    Shown,
    check_names,
    conceded,
    day,
    names,
    narrow,
    shortfalls,
    signatures,
    status_text,
    status_word,
)
from .basis import basis
from .overview import Line, Overview
from .pile_facts import blade, pile_kind, rig_name, shaft, torque_source
from .pile_table import verdict
from .site_plan import site_plan


def record_name(overview: Overview) -> str:
    return tr("Extract from the acceptance record") if overview.extract else tr("Acceptance record")


def first_pages(overview: Overview) -> Part:
    subtitle = tr("Screw piles: {job}", job=overview.design.job.name)
    if not overview.sheets:
        subtitle += " · " + tr("without the piles' own sheets")
    content = [
        blocks.title(record_name(overview), subtitle),
        *cautions(overview),
        blocks.beside([_job(overview)], [_counts(overview)], widths=[112, 63]),
        blocks.heading(tr("Plan of the piles")),
        *_plan(overview),
        blocks.heading(tr("Non-conformances")),
        _nonconformances(overview),
        *_awaiting(overview),
        *_equipment(overview),
        *basis(overview),
        signatures(tr("Installed by"), tr("Checked by")),
    ]
    return overview.part(tr("Summary"), content)


def cautions(overview: Overview) -> Iterator[Block]:
    if overview.faults:
        found = "".join(f"\n– {fault}" for fault in overview.faults[:20])
        lead = tr("The job file fails verification. Nothing in this record can be relied on.")
        more = "\n…" if len(overview.faults) > 20 else ""
        yield blocks.notice([styled(lead, "bad"), found + more], "bad")
    if overview.extract:
        yield blocks.notice(
            tr(
                "This is an extract: {count} of the job's {total} piles. It says nothing about "
                "the others.",
                count=len(overview.lines),
                total=overview.job_piles,
            ),
            "doubt",
        )


def _job(overview: Overview) -> Block:
    job, days = overview.design.job, sorted(when for line in overview.lines for when in line.days)
    rows: list[tuple[str, Text]] = [
        (tr("Site"), job.site or UNKNOWN),
        (tr("Client"), job.client or UNKNOWN),
        (tr("Installer"), job.installer or UNKNOWN),
        (
            tr("Piles recorded"),
            " – ".join(dict.fromkeys(map(day, days[:1] + days[-1:]))) or UNKNOWN,
        ),
        (tr("Design revision"), overview.revision[:8]),
        (tr("Seal of the job file"), styled(overview.seal, "strong")),
        (
            tr("Verification"),
            styled(tr("FAILED"), "bad") if overview.faults else tr("records intact"),
        ),
    ]
    return blocks.facts(rows, 32)


def _counts(overview: Overview) -> Block:
    counts = Counter(line.status for line in overview.lines)
    # A count takes another form of the word in Russian than one pile does.
    words: dict[Shown, str] = {
        "accepted": tr("Piles accepted"),
        "accepted-by-concession": tr("Accepted by concession"),
        "awaiting": tr("Awaiting only a survey"),
        "referred": tr("Referred to the designer"),
        "rejected": tr("Piles rejected"),
        "interrupted": tr("Recording interrupted"),
        "planned": tr("Not yet installed"),
    }
    rows: list[Row] = [
        [status_text(status, word) if counts[status] else word, str(counts[status])]
        for status, word in words.items()
    ]
    rows.append([styled(tr("All piles"), "strong"), styled(str(len(overview.lines)), "strong")])
    if simulated := sum("simulated" in line.marks for line in overview.lines):
        rows.append([tr("of which simulated"), str(simulated)])
    return blocks.table([tr("Verdict"), tr("Count")], rows, "l3 r1")


def _plan(overview: Overview) -> Iterator[Block]:
    plan = site_plan(overview.lines, overview.units)
    yield plan or blocks.paragraph(tr("No pile has coordinates."))
    if plan and (unplaced := [line.pile for line in overview.lines if not line.at_m]):
        text = tr("Not shown, for want of coordinates: {piles}.", piles=names(unplaced))
        yield blocks.remark(text)


def _nonconformances(overview: Overview) -> Block:
    rows: list[Row] = [
        [
            [styled(narrow(line.pile), "strong"), styled(overview.tag(line), "faint")],
            verdict(line),
            "\n".join(_found(line, overview.units)),
            "\n".join(_remedies(line)) or "\n\n",
            "\n".join(day(remedy.due_on) for remedy in line.remedies if remedy.due_on),
        ]
        for line in overview.lines
        if line.nonconforming
    ]
    rows += [
        [
            narrow(works.name),
            styled(tr("not satisfied"), "bad") if works.passed is False else tr("unknown"),
            tr("Ground works: see their own sheet."),
            "\n\n",
            "",
        ]
        for _, works in overview.ground_works
        if not works.passed
    ]
    if not rows:
        return blocks.paragraph(
            tr("None can be stated.") if overview.faults else tr("None on record.")
        )
    head = [tr("Pile"), tr("Verdict"), tr("What was found"), tr("Remedy"), tr("Due")]
    return blocks.table(head, rows, "l19 l23 l70 l51 l17", ruled=True)


def _awaiting(overview: Overview) -> Iterator[Block]:
    if piles := [line.pile for line in overview.lines if line.status == "awaiting"]:
        yield blocks.notice(
            tr("Not accepted until they are surveyed: {piles}.", piles=names(piles))
        )


def _found(line: Line, units: Units) -> Iterator[str]:
    if line.conflict:
        yield tr("Recorded by two rigs.")
    if line.status == "interrupted":
        yield tr("The recording was never finished.")
    if isinstance(moved := line.removal, Reassignment):
        yield tr("The log was moved to {pile}: {reason}", pile=moved.to, reason=moved.reason)
    elif line.removal:
        yield tr("Taken out of the ground: {reason}", reason=line.removal.reason)
    # The remedy's own column gives the words of the check on damage.
    yield from shortfalls([check for check in line.shortfalls if check.code != "damage"], units)
    yield from (tr("Ordered, and done: {text}", text=text) for text in line.ordered)
    if line.remedies:
        yield tr("A remedy is still open.")
    if line.at_finish and line.changed:
        yield tr(
            "At its finish: {status}. Changed since: {checks}.",
            status=status_word(line.at_finish),
            checks=check_names(line.changed),
        )


def _remedies(line: Line) -> Iterator[str]:
    for entry in line.remedied:
        if isinstance(entry.body, RemedyDone):
            yield tr("Done {date}: {text}", date=day(entry.at), text=entry.body.text)
    yield from (remedy.text for remedy in line.remedies)
    if replacement := line.replacement:
        yield tr("Replaced by {pile}: {reason}", pile=replacement.by, reason=replacement.reason)
    if line.concession:
        yield conceded(line.concession)


def _equipment(overview: Overview) -> Iterator[Block]:
    units = overview.units
    types = Counter((line.spec.row.type, line.spec.pile) for line in overview.lines)
    if types:
        head = [tr("Pile type"), tr("Shaft"), tr("Thread or helix"), tr("Count")]
        rows = [
            [f"{name}: {pile_kind(pile)}", shaft(pile, units), blade(pile, units), str(count)]
            for (name, pile), count in types.items()
        ]
        yield blocks.heading(tr("Piles and rigs"))
        yield blocks.table(head, rows, "l55 l60 l50 r15")
    rigs = Counter(
        (
            rig_name(rig),
            torque_source(rig),
            narrow(rig.sensor_serial, 14) or UNKNOWN,
            day(rig.calibrated_on),
            narrow(rig.calibration_certificate, 14) or UNKNOWN,
        )
        for line in overview.lines
        if (rig := line.rig)
    )
    if rigs:
        head = [tr("Rig"), tr("Torque measured by"), tr("Sensor's serial No.")]
        head += [tr("Calibrated on"), tr("Certificate No."), tr("Count")]
        rows = [[*rig, str(count)] for rig, count in rigs.items()]
        yield blocks.table(head, rows, "l38 l44 l29 l25 l29 r15")
