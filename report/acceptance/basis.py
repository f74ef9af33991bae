"""What the verdicts rest on, where the design departs from the rules, and what was not checked."""

from collections import defaultdict
from collections.abc import Iterator

from ...calc.sheets.sources import SOURCES
from ...i18n import number, tr
from ...i18n.messages import UNKNOWN
from ...i18n.units import quantity
from ...job.criteria import Criteria
from ...job.design import Design
from ...job.labels import CHECK
from ...job.records import CheckCode
from ...judging.depth_checks import ANCHOR_M
from ...judging.logs.advance import UNDISTURBED_PCT
from ...judging.service.design_warnings import design_doubts
from ...judging.service.omissions import LACKS, not_covered
from ..pdf import blocks
from ..pdf.blocks import Block, Span, Text, styled
from ..phrases import marks_explained, names
from .overview import Overview

# The criteria of which more lets more pass, and the check that each bears on.
EASED_BY: dict[str, CheckCode] = {
    "depth_tolerance_mm": "design_depth",
    "torque_drop_pct": "integrity",
    "calibration_months": "calibration",
    "unlogged_start_m": "log_complete",
    "neighbours_tolerance_pct": "neighbours",
}


def departures(design: Design) -> Iterator[str]:
    """Each rule that the design waives or lowers."""
    waivers, criteria = design.waivers, design.criteria
    for name, tests in (
        (CHECK["embedment"], waivers.embedment),
        (CHECK["anchor_depth"], waivers.anchor_depth),
    ):
        if tests:
            yield tr(
                "Departure: the check “{check}” is waived by field tests: {tests}",
                check=name,
                tests=tests,
            )
    eased = [(key, code, getattr(Criteria(), key), 1) for key, code in EASED_BY.items()]
    eased += [
        ("anchor_depth_m", "anchor_depth", ANCHOR_M, -1),
        ("min_advance_pct", "advance", UNDISTURBED_PCT, -1),
    ]
    for key, code, usual, way in eased:
        if (value := getattr(criteria, key)) and way * (value - usual) > 0:
            yield tr(
                "Departure: the design eases the check “{check}”, with {key} = {value} in place "
                "of {usual}.",
                check=CHECK[code],
                key=key,
                value=value,
                usual=usual,
            )


def omissions(overview: Overview) -> Block:
    """What a signature does not vouch for."""
    installed = [line.spec.row for line in overview.lines if line.days]
    by_piles: dict[str, list[str]] = defaultdict(list)
    for code, piles in _unchecked(overview).items():
        whose = tr("every pile") if len(piles) == len(installed) else names(piles, 12)
        by_piles[whose].append(str(CHECK[code]).lower())
    text: list[Span] = []
    for whose, checks in by_piles.items():
        lead = tr("Not checked: {checks}", checks=", ".join(checks))
        text += [styled(lead, "strong"), f" ({whose}).\n"]
    design = overview.design  # a revision may have dropped a pile's type or borehole
    holes = (None, *design.boreholes)
    rows = [row for row in installed if row.type in design.pile_types and row.borehole in holes]
    for doubt in design_doubts(design, rows):
        text += [styled(tr("Doubt about the design."), "strong"), f" {doubt}\n"]
    matters = ", ".join(map(str, not_covered(design)))
    text.append(tr("Not covered by this record: {matters}.", matters=matters))
    return blocks.notice(text, "doubt")


def _unchecked(overview: Overview) -> dict[CheckCode, list[str]]:
    piles = defaultdict(list)
    for line in overview.lines:
        for code in line.not_checked:
            piles[code].append(line.pile)
    return piles


def basis(overview: Overview) -> Iterator[Block]:
    yield blocks.heading(tr("Basis of acceptance"))
    yield blocks.facts(_conditions(overview), 32)
    yield from (blocks.notice(text, "doubt") for text in departures(overview.design))
    lacks = " ".join(str(LACKS[code]) for code in _unchecked(overview) if code in LACKS)
    sources = " ".join(str(SOURCES[key]) for key in ("KZ", "SP24", "SP16", "STO", "HUBBELL"))
    texts = [
        lacks,
        tr(
            "Each verdict is as the pile stands now, by the present design and all that the job "
            "knows. A pile that was overloaded or torn is rejected. Any other failed or unknown "
            "check refers it to the designer. Only a named engineer's concession accepts such a "
            "pile, and the failure stays on the record. A dash means unknown or not given."
        ),
        f"{sources} {marks_explained()}",
        tr(
            "Calculated capacities have been compared with measured piles only for helical piles "
            "in sand, and not for ground screws."
        ),
        tr(
            "To check a job file against this record: pilelog verify JOB.db --seal {seal}",
            seal=overview.seal,
        ),
    ]
    yield from (blocks.remark(text) for text in texts if text)
    yield omissions(overview)


def _conditions(overview: Overview) -> list[tuple[str, Text]]:
    design, units = overview.design, overview.units
    foundation, frost_m = design.foundation, design.site.frost_depth_m
    frost = tr("considered, and does not act") if frost_m == 0 else quantity(frost_m, "m", units)
    soaked = {True: tr("taken as soaked"), False: tr("will not be soaked"), None: UNKNOWN}
    rows: list[tuple[str, Text]] = [
        (tr("Depth of freezing"), frost),
        (tr("Design life, years"), number(foundation.design_life_years)),
        (tr("Soaking of the soil"), soaked[foundation.soaked]),
    ]
    if foundation.corrosion_mm is not None:
        rows.append((tr("Corrosion of each face, mm"), number(foundation.corrosion_mm)))
    if design.seismic:
        rows.append((tr("Seismic intensity"), str(design.seismic.intensity)))
    return rows
