"""The first pages: counts by verdict, the plan, the non-conformances and the pile table."""

from collections import Counter
from collections.abc import Iterator

from ...i18n import tr
from ...i18n.messages import UNKNOWN
from ...i18n.units import Units, figure, symbol
from ...job.labels import CHECK, STATUS
from ...job.records import Status
from ..pdf import blocks
from ..pdf.blocks import Block, Part, Row, Span, Text, styled
from ..phrases import (
    conceded,
    day,
    flags,
    letters,
    marks_explained,
    names,
    narrow,
    shortfalls,
    signatures,
    status_text,
    tagged,
    watermark,
)
from .overview import Line, Overview
from .pile_facts import blade, pile_kind, rig_name, shaft, torque_source
from .site_plan import site_plan

COUNTED: tuple[Status, ...] = (
    "accepted",
    "accepted-by-concession",
    "referred",
    "rejected",
    "interrupted",
    "planned",
)


def summary(overview: Overview) -> Part:
    title = (
        tr("Extract from the acceptance record") if overview.extract else tr("Acceptance record")
    )
    content = [
        blocks.title(title, tr("Screw piles: {job}", job=overview.design.job.name)),
        *cautions(overview),
        blocks.beside([_job(overview)], [_counts(overview)], widths=[112, 63]),
        blocks.heading(tr("Plan of the piles")),
        *_plan(overview),
        blocks.heading(tr("Non-conformances")),
        _nonconformances(overview),
        blocks.heading(tr("Pile table")),
        _piles(overview),
        *_equipment(overview),
        blocks.heading(tr("Basis of acceptance")),
        *_basis(overview),
        signatures(tr("Installed by"), tr("Checked by")),
    ]
    return Part(
        tr("Summary"),
        content,
        flags(overview.marks, lettered=True),
        watermark(overview.common_marks),
    )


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
    rows: list[Row] = [
        [status_text(status) if counts[status] else str(STATUS[status]), str(counts[status])]
        for status in COUNTED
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
            [styled(narrow(line.pile), "strong"), styled(tagged(line.marks), "faint")],
            _verdict(line),
            "\n".join(_found(line, overview.units)),
            "\n".join(_remedies(line)) or "\n\n",
            day(line.remedy.due_on) if line.remedy and line.remedy.due_on else "",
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


def _verdict(line: Line) -> Span:
    return tr("taken out") if line.removal else status_text(line.status)


def _found(line: Line, units: Units) -> Iterator[str]:
    if line.conflict:
        yield tr("Recorded by two rigs.")
    if line.status == "interrupted":
        yield tr("The recording was never finished.")
    if line.removal:
        yield tr("Taken out of the ground: {reason}", reason=line.removal.reason)
    yield from shortfalls(line.shortfalls, units)


def _remedies(line: Line) -> Iterator[str]:
    if line.remedy:
        yield line.remedy.text
    if line.replacement:
        replacement = line.replacement
        yield tr("Replaced by {pile}: {reason}", pile=replacement.by, reason=replacement.reason)
    if line.concession:
        yield conceded(line.concession)


def _piles(overview: Overview) -> Block:
    if not overview.lines:
        return blocks.paragraph(tr("The schedule has no piles."))
    units = overview.units
    rows: list[Row] = [
        [
            str(count),
            narrow(line.pile),
            narrow(line.spec.row.type, 8),
            day(line.days[-1] if line.days else None),
            figure(line.spec.row.depth_m, "m", units),
            figure(line.measured.depth_m, "m", units),
            figure(line.spec.min_torque_nm, "nm", units),
            figure(line.measured.final_torque_nm, "nm", units),
            figure(line.measured.peak_torque_nm, "nm", units),
            letters(line.marks),
            [_verdict(line), styled(_remark(line, overview), "faint")],
        ]
        for count, line in enumerate(overview.lines, 1)
    ]
    metre, torque = symbol("m", units), symbol("nm", units)
    head = [
        tr("No."),
        tr("Pile"),
        tr("Type"),
        tr("Date of record"),
        f"{tr('Design depth')}, {metre}",
        f"{tr('Actual depth')}, {metre}",
        f"{tr('Required torque')}, {torque}",
        f"{tr('Final torque')}, {torque}",
        f"{tr('Peak torque')}, {torque}",
        tr("Data"),
        tr("Verdict"),
    ]
    return blocks.table(head, rows, "r8 l19 l14 l16 r16 r15 r17 r16 r19 c11 l30")


def _remark(line: Line, overview: Overview) -> str:
    replaced = overview.replaces.get(line.pile)
    remarks = [
        tr("records: {count}", count=line.records) if line.records > 1 else "",
        tr("replaced by {pile}", pile=narrow(line.replacement.by, 16)) if line.replacement else "",
        tr("in place of {piles}", piles=narrow(", ".join(replaced), 16)) if replaced else "",
        tr("earlier revision") if line.days and line.spec.revision != overview.revision else "",
    ]
    return "".join(f"\n{remark}" for remark in remarks if remark)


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
        (rig_name(line.rig), torque_source(line.rig), day(line.rig.calibrated_on))
        for line in overview.lines
        if line.rig
    )
    if rigs:
        head = [tr("Rig"), tr("Torque measured by"), tr("Calibrated on"), tr("Count")]
        rows = [[*rig, str(count)] for rig, count in rigs.items()]
        yield blocks.table(head, rows, "l55 l60 l50 r15")


def waivers(overview: Overview) -> list[str]:
    """Those of every revision that judged a pile here, and of the present one."""
    cited = dict.fromkeys(
        [overview.design.waivers, *(line.spec.design.waivers for line in overview.lines)]
    )
    return list(
        dict.fromkeys(
            tr("The check “{check}” is waived by field tests: {tests}", check=name, tests=tests)
            for it in cited
            for name, tests in (
                (CHECK["embedment"], it.embedment),
                (CHECK["anchor_depth"], it.anchor_depth),
            )
            if tests
        )
    )


def _basis(overview: Overview) -> Iterator[Block]:
    yield from (blocks.notice(waiver, "doubt") for waiver in waivers(overview))
    seismic = overview.design.seismic
    texts = [
        tr(
            "A pile that fails on peak torque or integrity is rejected. Any other failed or "
            "unknown check refers it to the designer. Only a named engineer's concession accepts "
            "such a pile, and the failure stays on the record. A dash means unknown or not given."
        ),
        tr("Seismic intensity of the site: {intensity}.", intensity=seismic.intensity)
        if seismic
        else "",
        tr(
            "Sources: KZ, KazNIISA's recommendations on Krinner screw piles in seismic areas; "
            "SP24, SP 24.13330.2021; STO, STO 56947007-29.120.95-050-2010; NYC, the New York City "
            "building code; Hubbell, that maker's guidance. Calculated capacities follow these "
            "documents and have not been compared with measured screw piles."
        ),
        marks_explained(),
        tr(
            "To check a job file against this record: pilelog verify JOB.db --seal {seal}",
            seal=overview.seal,
        ),
    ]
    yield from (blocks.remark(text) for text in texts if text)
