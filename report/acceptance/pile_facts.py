"""The tables of a pile's sheet."""

from collections.abc import Iterator

from ...calc.piles.pile import Pile
from ...i18n import number, tr
from ...i18n.messages import UNKNOWN
from ...i18n.units import Unit, Units, convert, figure, quantity, symbol
from ...job.design import PileSpec
from ...job.entries import Predrill
from ...job.labels import CHECK, TORQUE_SOURCE
from ...job.records import Attempt, Check, Installation, RigRecord
from ...job.standing import Standing
from ...judging.as_built import BACKSTOP_DEG
from ...judging.supports import required_torque_nm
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
from .overview import departs, worked

DERIVED = "†"


def pile_kind(pile: Pile) -> str:
    kind = tr("ground screw") if pile.kind == "ground-screw" else tr("helical pile")
    return f"{kind} {pile.size}" if pile.size else kind


def _across(*sizes_mm: float | None, units: Units) -> str:
    spec = "g" if units == "si" else ".3g"
    sizes = (number(convert(size, "mm", units), spec) for size in sizes_mm if size)
    return f"{' × '.join(sizes)} {symbol('mm', units)}"


def shaft(pile: Pile, units: Units) -> str:
    section = f"Ø{_across(pile.diameter_mm, pile.wall_mm, units=units)}"
    if pile.shaft == "square":
        wall_mm = pile.wall_mm if pile.tube.bore_m else None
        sides = _across(pile.diameter_mm, pile.diameter_mm, wall_mm, units=units)
        section = tr("square {sides}", sides=sides)
    length = quantity(pile.length_m, "m", units)
    return tr("{tube}, {length}, fy = {fy} MPa", tube=section, length=length, fy=pile.yield_mpa)


def blade(pile: Pile, units: Units) -> str:
    pitch = tr("pitch {pitch}", pitch=_across(pile.pitch_mm, units=units))
    if sizes_mm := pile.helix_sizes_mm:
        sizes = (_across(mm, pile.helix_thickness_mm, units=units) for mm in sizes_mm)
        text = f"{' + '.join(f'Ø{size}' for size in sizes)}, {pitch}"
        if pile.top_helix_m:
            height = quantity(pile.top_helix_m, "m", units)
            text += "; " + tr("the highest is {height} above the lowest", height=height)
        return text
    if pile.thread_width_mm:
        return f"{_across(pile.thread_width_mm, pile.thread_thickness_mm, units=units)}, {pitch}"
    return pitch


def rig_name(rig: RigRecord) -> str:
    return ", ".join(dict.fromkeys(filter(None, (rig.name, rig.model)))) or UNKNOWN


def torque_source(rig: RigRecord) -> str:
    accuracy = "" if rig.accuracy_pct is None else f", ±{number(rig.accuracy_pct)} %"
    return f"{TORQUE_SOURCE[rig.torque_source]}{accuracy}"


def particulars(standing: Standing, spec: PileSpec, attempt: Attempt | None, units: Units) -> Block:
    pile, row = spec.pile, spec.row
    holes = [entry.body for entry in standing.entries if isinstance(entry.body, Predrill)]
    drilled = tr("none scheduled")
    if row.predrill_depth_m:
        drilled = tr("scheduled to {depth}", depth=quantity(row.predrill_depth_m, "m", units))
    if holes and 0 < holes[-1].depth_m == row.predrill_depth_m:
        drilled = tr("made on site to {depth}", depth=quantity(row.predrill_depth_m, "m", units))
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
        rig = attempt.rig
        rows += [
            (tr("Rig"), rig_name(rig)),
            (tr("Torque measured by"), _numbered(torque_source(rig), rig.sensor_serial)),
            (tr("Calibrated on"), _numbered(day(rig.calibrated_on), rig.calibration_certificate)),
            (tr("Operator"), attempt.operator or UNKNOWN),
            *times(attempt),
        ]
    if attempt and attempt.source:
        rows.append((tr("Imported from"), attempt.source))
    return blocks.facts(rows, 35)


def _numbered(text: str, serial: str) -> str:
    return f"{text}, {tr('No.')}\u00a0{serial}" if serial else text


def times(attempt: Attempt) -> list[tuple[str, str]]:
    if not isinstance(attempt, Installation):
        return [(tr("Record begun"), moment(attempt.started_at)), (tr("Record finished"), UNKNOWN)]
    if span := worked(attempt):
        return [(tr("Record begun"), moment(span[0])), (tr("Record finished"), moment(span[1]))]
    return [(tr("Installed on"), UNKNOWN), (tr("Entered"), moment(attempt.finished_at))]


def required_nm(standing: Standing, spec: PileSpec) -> float | None:
    return required_torque_nm(spec, standing.measured.depth_m or spec.row.depth_m)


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
    lean = f"{figure(row.batter_deg, 'deg')} ± " if row.batter_deg else "≤ "
    tilt_deg = spec.criteria.max_tilt_deg or (BACKSTOP_DEG if row.batter_deg else None)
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
        both(tr("Lean"), "deg", lean, tilt_deg, measured.tilt_deg),
        both(tr("Final torque"), "nm", "≥ ", required_nm(standing, spec), measured.final_torque_nm),
        both(tr("Peak torque"), "nm", "≤ ", standing.torque_limit_nm, measured.peak_torque_nm),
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
        if figure(it.top_m, "m", units) != figure(it.bottom_m, "m", units)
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
    loads = (
        (tr("Downdrag"), capacity.downdrag_kn),
        (tr("Permanent"), row.dead_kn),
        (tr("Horizontal"), row.horizontal_kn),
    )
    rows += [[name, "", "", figure(load_kn, "kn", units)] for name, load_kn in loads if load_kn]
    if row.moment_knm:
        moment_nm = figure(1000 * row.moment_knm, "nm", units)
        rows.append([with_unit(tr("Bending moment"), "nm", units), "", "", moment_nm])
    yield blocks.heading(with_unit(tr("Capacity at the depth reached"), "kn", units))
    yield blocks.table(["", tr("Ultimate"), tr("Allowed"), tr("Load")], rows, "l24 r17 r20 r14")
    if capacity.method:
        method = "\n".join(method_lines(capacity))
        yield blocks.remark([styled(tr("Method: "), "strong"), method])


def checks_table(standing: Standing, spec: PileSpec, units: Units) -> Block:
    rows: list[Row] = []
    for check in standing.checks:
        figures, remark = check_figures(check, units), _remark(check, standing, spec, units)
        wordless = check.value is None and check.limit is None and check.result != "unknown"
        rows.append(
            [
                str(CHECK[check.code]),
                *(("", "") if wordless else figures),
                styled(tr("departure"), "doubt")
                if departs(check, spec)
                else result_text(check.result),
                styled(f"[{source_text(check.source)}] {remark}", "faint"),
            ]
        )
    head = [tr("Check"), tr("Value"), tr("Required"), tr("Result"), tr("[Source] and remarks")]
    return blocks.table(head, rows, "l38 r16 r27 c18 l81")


def _remark(check: Check, standing: Standing, spec: PileSpec, units: Units) -> str:
    """Its reason, or else what its figures alone would leave in doubt."""
    short = check.code in ("design_depth", "embedment") and (check.value or 0) < (check.limit or 0)
    if short and check.result == "pass" and not departs(check, spec):
        tolerance = quantity(spec.criteria.depth_tolerance_mm, "mm", units)
        within = tr("Within the tolerance of {tolerance}.", tolerance=tolerance)
        return f"{check.reason or ''} {within}".strip()
    needed_nm = required_nm(standing, spec) if check.code == "min_torque" else None
    if (needed_nm or 0) > (check.limit or 0) and needed_nm and not check.reason:
        torque = quantity(needed_nm, "nm", units)
        return tr("The loads need {torque}, and are checked below.", torque=torque)
    return str(check.reason or "")
