"""The tables of a pile's sheet."""

from collections.abc import Iterator

from ...calc.piles.pile import Pile
from ...i18n import number, tr
from ...i18n.messages import UNKNOWN
from ...i18n.units import Unit, Units, convert, figure, quantity, symbol
from ...job.design import PileSpec
from ...job.labels import CHECK, TORQUE_SOURCE
from ...job.records import Attempt, Installation, RigRecord
from ...job.standing import Standing
from ..pdf import blocks
from ..pdf.blocks import Block, Row, Text, styled
from ..phrases import (
    advance,
    check_figures,
    day,
    duration,
    level,
    method_lines,
    moment,
    result_text,
    source_text,
    with_unit,
)
from .intervals import INTERVAL_M, intervals
from .overview import worked

DERIVED = "†"


def pile_kind(pile: Pile) -> str:
    kind = tr("ground screw") if pile.kind == "ground-screw" else tr("helical pile")
    return f"{kind} {pile.size}" if pile.size else kind


def _across(*sizes_mm: float | None, units: Units) -> str:
    spec = "g" if units == "si" else ".3g"
    sizes = (number(convert(size, "mm", units), spec) for size in sizes_mm if size)
    return f"{' × '.join(sizes)} {symbol('mm', units)}"


def shaft(pile: Pile, units: Units) -> str:
    tube = _across(pile.diameter_mm, pile.wall_mm, units=units)
    length = quantity(pile.length_m, "m", units)
    return tr("Ø{tube}, {length}, fy = {fy} MPa", tube=tube, length=length, fy=pile.yield_mpa)


def blade(pile: Pile, units: Units) -> str:
    pitch = tr("pitch {pitch}", pitch=_across(pile.pitch_mm, units=units))
    if pile.helix_diameter_mm:
        return f"Ø{_across(pile.helix_diameter_mm, pile.helix_thickness_mm, units=units)}, {pitch}"
    if pile.thread_width_mm:
        return f"{_across(pile.thread_width_mm, pile.thread_thickness_mm, units=units)}, {pitch}"
    return pitch


def rig_name(rig: RigRecord) -> str:
    return ", ".join(dict.fromkeys(filter(None, (rig.name, rig.model)))) or UNKNOWN


def torque_source(rig: RigRecord) -> str:
    accuracy = "" if rig.accuracy_pct is None else f", ±{number(rig.accuracy_pct)} %"
    return f"{TORQUE_SOURCE[rig.torque_source]}{accuracy}"


def particulars(spec: PileSpec, attempt: Attempt | None, units: Units) -> Block:
    pile, row = spec.pile, spec.row
    drilled = tr("none scheduled")
    if row.predrill_depth_m:
        drilled = tr("scheduled to {depth}", depth=quantity(row.predrill_depth_m, "m", units))
    if row.predrill_depth_m and row.predrill_diameter_mm:
        drilled += f", Ø{_across(row.predrill_diameter_mm, units=units)}"
    rows: list[tuple[str, Text]] = [
        (tr("Pile type"), f"{row.type}: {pile_kind(pile)}"),
        (tr("Shaft"), shaft(pile, units)),
        (tr("Helix") if pile.kind == "helical" else tr("Thread"), blade(pile, units)),
        (tr("Borehole"), row.borehole or UNKNOWN),
        (tr("Pre-drilling"), drilled),
    ]
    if attempt:
        rows += [
            (tr("Rig"), rig_name(attempt.rig)),
            (tr("Torque measured by"), torque_source(attempt.rig)),
            (tr("Calibrated on"), day(attempt.rig.calibrated_on)),
            (tr("Operator"), attempt.operator or UNKNOWN),
            *_times(attempt),
        ]
    if attempt and attempt.source:
        rows.append((tr("Imported from"), attempt.source))
    return blocks.facts(rows, 35)


def _times(attempt: Attempt) -> list[tuple[str, Text]]:
    if not isinstance(attempt, Installation):
        return [(tr("Record begun"), moment(attempt.started_at)), (tr("Record finished"), UNKNOWN)]
    if times := worked(attempt):
        return [(tr("Record begun"), moment(times[0])), (tr("Record finished"), moment(times[1]))]
    return [(tr("Installed on"), UNKNOWN), (tr("Entered"), moment(attempt.finished_at))]


def as_built(standing: Standing, spec: PileSpec, units: Units) -> list[Block]:
    """Design beside actual. Levels that were not surveyed are worked out, and marked so."""
    row, measured, record = spec.row, standing.measured, standing.latest
    length_m = spec.pile.length_m + measured.extension_m
    head_m = standing.survey.head_level_m
    tip_m = _below(row.ground_level_m, measured.depth_m) if head_m is None else head_m - length_m
    head = level(head_m, units) if head_m is not None else _derived(_below(tip_m, -length_m), units)

    def pair(name: str, unit: Unit, design: str, actual: str) -> Row:
        return [with_unit(name, unit, units), design, actual]

    def bound(sign: str, value: float | None, unit: Unit) -> str:
        return UNKNOWN if value is None else f"{sign}{figure(value, unit, units)}"

    def both(name: str, unit: Unit, sign: str, design: float | None, actual: float | None) -> Row:
        return pair(name, unit, bound(sign, design, unit), figure(actual, unit, units))

    sources = {"inferred": tr("Depth (from turns)"), "typed": tr("Depth (typed)")}
    limit_nm = record.torque_limit_nm if record else None
    rows = [
        both(
            sources.get(measured.depth_source, tr("Depth")), "m", "", row.depth_m, measured.depth_m
        ),
        both(
            tr("Length with extensions"), "m", "", spec.pile.length_m, length_m if record else None
        ),
        pair(tr("Ground level"), "m", level(row.ground_level_m, units), UNKNOWN),
        pair(
            tr("Tip level"),
            "m",
            level(_below(row.ground_level_m, row.depth_m), units),
            _derived(tip_m, units),
        ),
        pair(tr("Head level"), "m", level(row.head_level_m, units), head),
        pair(tr("X (east)"), "m", level(row.x_m, units), level(measured.x_m, units)),
        pair(tr("Y (north)"), "m", level(row.y_m, units), level(measured.y_m, units)),
        both(tr("Lean"), "deg", "≤ ", spec.criteria.max_tilt_deg, measured.tilt_deg),
        both(tr("Final torque"), "nm", "≥ ", spec.min_torque_nm, measured.final_torque_nm),
        both(tr("Peak torque"), "nm", "≤ ", limit_nm, measured.peak_torque_nm),
    ]
    table = blocks.table(["", tr("By design"), tr("As built")], rows, "l44 r21 r21")
    if tip_m is None:
        return [table]
    note = tr("Worked out from the other levels and lengths; not surveyed.")
    return [table, blocks.remark(f"{DERIVED} {note}")]


def _below(level_m: float | None, by_m: float | None) -> float | None:
    return None if level_m is None or by_m is None else level_m - by_m


def _derived(level_m: float | None, units: Units) -> str:
    return UNKNOWN if level_m is None else f"{DERIVED} {level(level_m, units)}"


def journal(installation: Installation, units: Units) -> Block:
    rows = [
        [
            f"{figure(it.top_m, 'm', units)}–{figure(it.bottom_m, 'm', units)}",
            duration(it.duration_s),
            figure(it.torque_nm, "nm", units),
            figure(it.peak_torque_nm, "nm", units),
            figure(it.rpm, "rpm"),
            advance(it.advance_mm, units),
        ]
        for it in intervals(installation.profile, INTERVAL_M[units])
    ]
    head = [
        f"{tr('Depth')}\n{symbol('m', units)}",
        f"{tr('Time')}\n{tr('min:s')}",
        f"{tr('Mean')}\n{symbol('nm', units)}",
        f"{tr('Max.')}\n{symbol('nm', units)}",
        f"{tr('Rate')}\n{symbol('rpm')}",
        f"{tr('Advance')}\n{tr('{unit}/turn', unit=symbol('mm', units))}",
    ]
    return blocks.table(head, rows, "l17 r10.5 r13 r13 r12 r13")


def capacities(standing: Standing, spec: PileSpec, units: Units) -> Iterator[Block]:
    capacity, row = standing.capacity, spec.row

    def line(name: str, *values_kn: float | None) -> Row:
        return [name, *(figure(value, "kn", units) for value in values_kn)]

    rows = [
        line(
            tr("Compression"),
            capacity.compression_kn,
            capacity.allowable_compression_kn,
            row.compression_kn,
        ),
        line(tr("Uplift"), capacity.uplift_kn, capacity.allowable_uplift_kn, row.uplift_kn),
        [*line(tr("From torque"), capacity.from_torque_kn), "", ""],
    ]
    loads = ((tr("Downdrag"), capacity.downdrag_kn), (tr("Horizontal"), row.horizontal_kn))
    rows += [[name, "", "", figure(load_kn, "kn", units)] for name, load_kn in loads if load_kn]
    if row.moment_knm:
        moment_nm = figure(1000 * row.moment_knm, "nm", units)
        rows.append([with_unit(tr("Bending moment"), "nm", units), "", "", moment_nm])
    yield blocks.heading(with_unit(tr("Capacity at the depth reached"), "kn", units))
    yield blocks.table(["", tr("Ultimate"), tr("Allowed"), tr("Load")], rows, "l24 r17 r20 r14")
    if capacity.method:
        method = "\n".join(method_lines(capacity))
        yield blocks.remark([styled(tr("Method: "), "strong"), method])


def checks_table(standing: Standing, units: Units) -> Block:
    rows: list[Row] = []
    for check in standing.checks:
        figures = check_figures(check, units)
        wordless = check.value is None and check.limit is None and check.result != "unknown"
        rows.append(
            [
                str(CHECK[check.code]),
                *(("", "") if wordless else figures),
                result_text(check.result),
                styled(source_text(check.source), "faint"),
                styled(str(check.reason or ""), "faint"),
            ]
        )
    head = [tr("Check"), tr("Value"), tr("Limit"), tr("Result"), tr("Source"), tr("Remarks")]
    return blocks.table(head, rows, "l31 r18 r18 c19 l19 l75")
