"""The certificate of hidden works. It certifies accepted, real, unaltered piles and no others."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ...calc.vertical.load_test import tests_needed
from ...i18n import tr
from ...job.entries import Removal
from ..pdf import blocks
from ..pdf.blocks import Block, Part, Row, Text, styled
from ..phrases import conceded, day, names, signatures, status_word
from .basis import departures, omissions
from .overview import ACCEPTED, Line, Overview
from .pile_facts import pile_kind, shaft
from .summary import cautions

BLANK = "_" * 14


def certificate(overview: Overview) -> Part:
    job, name = overview.design.job, tr("Certificate of inspection of hidden works")
    parties = {
        tr("Client"): job.client,
        tr("Builder"): job.builder,
        tr("Builder's supervision"): job.supervisor,
        tr("Designer"): job.designer,
        tr("Installer"): job.installer,
    }
    content = [
        blocks.title(name, tr("No. {number}     Date {date}", number=BLANK, date=BLANK)),
        *cautions(overview),
        blocks.facts(
            [(tr("Project"), job.name), (tr("Site"), job.site), *parties.items()], 27, roomy=True
        ),
        blocks.field(tr("1. Works presented for inspection"), _works(overview)),
        *_scope(overview),
        blocks.field(tr("2. Design documents"), job.design_documents),
        blocks.field(tr("3. Materials and their certificates"), job.materials),
        blocks.field(tr("4. Documents of conformity"), _documents(overview)),
        blocks.field(tr("5. Dates of the works"), _dates(overview)),
        blocks.field(tr("6. Norms that govern the works"), job.norms),
        *_next_works(overview),
        omissions(overview),
        signatures(*parties),
        blocks.remark(
            tr(
                "This certificate has no force until it is signed. No conformity with an "
                "official form is claimed."
            )
        ),
    ]
    return overview.part(name, content)


def _simulated(line: Line, overview: Overview) -> bool:
    """A simulated load test would taint the capacities that it gave."""
    return "simulated" in line.marks or line.spec.row.type in overview.simulated_types


def certified(line: Line, overview: Overview) -> bool:
    return line.status in ACCEPTED and not overview.faults and not _simulated(line, overview)


def _works(overview: Overview) -> str:
    real = (line for line in overview.lines if line.days and not _simulated(line, overview))
    types = Counter((line.spec.row.type, line.spec.pile) for line in real)
    if not types:
        return tr("None: no real installation is on record.")
    listed = (
        f"\n{count} × {name} ({pile_kind(pile)}, {shaft(pile, overview.units)})"
        for (name, pile), count in types.items()
    )
    return tr("Installation of screw piles:") + "".join(listed)


def _scope(overview: Overview) -> Iterator[Block]:
    """Every pile stands in exactly one row."""
    good: dict[str, list[str]] = defaultdict(list)
    other: dict[str, list[str]] = defaultdict(list)
    for line in overview.lines:
        name = line.pile + overview.tag(line)
        if line.replacement:
            name += f" ({tr('replaced by {pile}', pile=line.replacement.by)})"
        if not certified(line, overview):
            other[_why_not(line, overview)].append(name)
        elif line.concession:
            good[tr("Accepted with departures, by concession")].append(name)
        elif line.departs:
            good[tr("Accepted with departures, by a rule waived or lowered")].append(name)
        else:
            good[tr("Conforming: every check passed")].append(name)
    rows: list[Row] = [[group, str(len(piles)), names(piles)] for group, piles in good.items()]
    rows += [
        [styled(tr("Not certified: {why}", why=why), "bad"), str(len(piles)), names(piles)]
        for why, piles in other.items()
    ]
    if rows:
        yield blocks.table([tr("Finding"), tr("Count"), tr("Piles")], rows, "l65 c12 l103")
    yield from (blocks.paragraph(text) for text in _reservations(overview))


def _why_not(line: Line, overview: Overview) -> str:
    if overview.faults:
        return tr("not verified")
    if line.status == "planned":
        return tr("taken out") if isinstance(line.removal, Removal) else tr("not installed")
    return tr("simulated") if _simulated(line, overview) else status_word(line.status)


def _reservations(overview: Overview) -> Iterator[str]:
    concessions: dict[str, list[str]] = defaultdict(list)
    for line in overview.lines:
        if line.concession and certified(line, overview):
            concessions[conceded(line.concession)].append(line.pile)
    yield from (f"{names(piles)} – {text}" for text, piles in concessions.items())
    yield from departures(overview.design)
    needed = tests_needed(overview.job_piles)
    if len(overview.tests) < needed:
        yield tr(
            "Static load tests on record: {count}. STO asks for {needed}.",
            count=len(overview.tests),
            needed=needed,
        )
    for _, works in overview.ground_works:
        if not works.passed:
            yield tr("Ground works “{name}” are not shown to conform.", name=works.name)


def _dates(overview: Overview) -> str:
    """By the records that say when their piles went in. With none, left to be filled in."""
    real = [line for line in overview.lines if line.days and not _simulated(line, overview)]
    days = sorted(when for line in real if line.dated for when in line.days)
    first, last = (day(days[0]), day(days[-1])) if days else (BLANK, BLANK)
    text = tr("Begun {first}, finished {last}.", first=first, last=last)
    if days and (undated := [line.pile for line in real if not line.dated]):
        text += " " + tr("Entered afterwards, with no date: {piles}.", piles=names(undated, 12))
    return text


def _documents(overview: Overview) -> str:
    own = tr("The pile table and journals of this record, seal {seal}.", seal=overview.seal)
    if not overview.sheets:
        own = tr("The pile table of this record, seal {seal}.", seal=overview.seal)
    if not any(certified(line, overview) for line in overview.lines):
        own = ""
    return "\n".join(filter(None, (overview.design.job.conformity_documents, own)))


def _next_works(overview: Overview) -> Iterator[Block]:
    label, works = tr("7. Works permitted next"), overview.design.job.next_works
    sound = {line.pile for line in overview.lines if certified(line, overview)}
    if not sound:
        yield blocks.field(label, styled(tr("None: no pile is certified."), "bad"))
        return
    yield blocks.field(label, works)
    limits: list[Text] = []
    if overview.extract or len(sound) < len(overview.lines):
        limits.append(tr("Only on the piles that section 1 lists as conforming or accepted."))
    if any(
        not works.passed or "simulated" in entry.marks for entry, works in overview.ground_works
    ):
        limits.append(tr("Not on ground works that are not shown to conform."))
    yield from (blocks.notice(limit, "bad") for limit in limits)
