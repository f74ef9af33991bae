"""The job's own entries: load tests, ground works, and whatever else was noted."""

from collections.abc import Iterator
from dataclasses import replace

from ...calc.foundation import gamma_k
from ...calc.methods import solve
from ...calc.sheets.sheet import Plot, Series
from ...calc.vertical.load_test import tests_needed
from ...i18n import msg, number, tr
from ...i18n.messages import UNKNOWN
from ...i18n.units import Units, convert, figure, symbol
from ...job.design import SiteTest
from ...job.entries import Entry, GroundWorks
from ...job.labels import CHECK
from ...job.records import Result
from ...judging.site_tests import capacity_kn, ultimate_of
from ..history import entries_table
from ..pdf import blocks
from ..pdf.blocks import Block, Part, Row
from ..phrases import day, flags, narrow, result_text, signatures, watermark, with_unit
from ..sheet_pdf import plot_blocks, sheet_blocks
from .overview import Overview

TESTS_A_PLOT = 6


def site_works(overview: Overview) -> Iterator[Part]:
    if overview.tests:
        part = _part(tr("Static load tests"), _tests(overview), [e for e, _ in overview.tests])
        yield replace(part, landscape=True)
    for entry, works in overview.ground_works:
        name = tr("Ground works: {name}", name=works.name)
        yield _part(name, _ground(name, entry, works, overview), [entry])
    shown = {entry.id for entry, _ in (*overview.tests, *overview.ground_works)}
    if rest := [entry for entry in overview.entries if entry.id not in shown]:
        name = tr("Other entries on the job")
        yield _part(name, iter([blocks.title(name), entries_table(rest, overview.units)]), rest)


def _part(name: str, content: Iterator[Block], entries: list[Entry]) -> Part:
    marks = {mark for entry in entries for mark in entry.marks}
    return Part(name, list(content), flags(marks), watermark(marks))


def _tests(overview: Overview) -> Iterator[Block]:
    units, tests = overview.units, [body.test for _, body in overview.tests]
    yield blocks.title(
        tr("Static load tests"),
        tr(
            "Static load tests on record: {count}. STO asks for {needed}.",
            count=len(tests),
            needed=tests_needed(overview.job_piles),
        ),
    )
    head = [
        tr("Test"),
        tr("Pile"),
        tr("Pile type"),
        tr("Direction"),
        with_unit(tr("Depth"), "m", units),
        with_unit(tr("Final torque"), "nm", units),
        with_unit(tr("Read at"), "mm", units),
        with_unit(tr("Ultimate load"), "kn", units),
        f"Kt, 1/{symbol('m', units)}",
        with_unit(tr("Allowed by it"), "kn", units),
        with_unit(tr("Design load"), "kn", units),
        tr("Verdict"),
        tr("Entered"),
    ]
    rows = [_test_row(entry, body.test, overview) for entry, body in overview.tests]
    yield blocks.table(head, rows, "l22 l18 l17 l24 r16 r18 r22 r20 r13 r21 r19 l21 l30")
    note = tr("≥ marks a test that stopped short: its greatest load is only a lower bound.")
    rule = tr(
        "A test passes if it allows the load, after safety factors. For a test on no scheduled "
        "pile, the load is the greatest on its type."
    )
    yield blocks.remark(f"{note} {rule}")
    for first in range(0, len(tests), TESTS_A_PLOT):
        yield blocks.beside(plot_blocks(_curves(tests[first : first + TESTS_A_PLOT], units), 130))


def _test_row(entry: Entry, test: SiteTest, overview: Overview) -> Row:
    units, foundation = overview.units, overview.design.foundation
    types = overview.design.pile_types
    pile = test.tested_pile or types.get(test.type) or next(iter(types.values()))
    found, load_kn = ultimate_of(test, pile), _load_kn(test, overview)
    kt = found.kt_per_m and found.kt_per_m / convert(1, "m", units)
    factor = gamma_k(test.direction, foundation.piles_in_foundation, tested=True)
    allowed_kn = capacity_kn([test], pile, test.direction) / factor / foundation.gamma_n
    short: Result = "unknown" if found.lower_bound else "fail"
    least = "≥ " if found.lower_bound else ""
    return [
        narrow(test.name),
        narrow(test.pile or UNKNOWN),
        narrow(test.type),
        str(CHECK[test.direction]),
        figure(test.depth_m, "m", units),
        figure(test.final_torque_nm, "nm", units),
        figure(found.criterion_mm, "mm", units),
        least + figure(found.load_kn, "kn", units),
        number(kt, ".1f"),
        least + figure(allowed_kn, "kn", units),
        figure(load_kn, "kn", units),
        result_text("pass" if round(allowed_kn - load_kn, 9) >= 0 else short)
        if load_kn
        else UNKNOWN,
        f"{day(entry.at)} {narrow(entry.author, 16)}",
    ]


def _load_kn(test: SiteTest, overview: Overview) -> float | None:
    """That of its own pile, or else the greatest of the piles that it may stand for."""
    rows = [row for row in overview.schedule if row.pile == test.pile] or [
        row
        for row in overview.schedule
        if row.type == test.type and test.borehole in (None, row.borehole)
    ]
    if test.direction == "uplift":
        return max((row.uplift_kn for row in rows), default=None)
    drag_kn = overview.downdrag_kn
    return max((row.compression_kn + drag_kn.get(row.pile, 0) for row in rows), default=None)


def _curves(tests: list[SiteTest], units: Units) -> Plot:
    series = [
        Series(
            test.name[:60],
            [convert(load, "kn", units) for load in (0, *test.load_kn)],
            [convert(movement, "mm", units) for movement in (0, *test.movement_mm)],
        )
        for test in tests
    ]
    load = msg("Load, {unit}", unit=symbol("kn", units))
    movement = msg("Movement, {unit}", unit=symbol("mm", units))
    return Plot(msg("Load against movement"), load, movement, series, y_down=True)


def _ground(name: str, entry: Entry, works: GroundWorks, overview: Overview) -> Iterator[Block]:
    """The verdict is the sealed one; the working is set out afresh from the sealed readings."""
    sheet = solve(works.case)
    stamp, tone = {
        True: (tr("conforms"), "accepted"),
        False: (tr("does not conform"), "rejected"),
        None: (tr("unknown"), "referred"),
    }[works.passed]
    if overview.faults:
        stamp, tone = tr("not verified"), "rejected"
    entered = " · ".join(filter(None, (str(sheet.title), day(entry.at), entry.author)))
    yield blocks.title(name, entered, stamp, tone)
    yield from sheet_blocks(sheet)
    yield signatures(tr("Measured by"), tr("Checked by"))
