"""The sheet for `axial`."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ...i18n import InputError, Msg, msg
from ..foundation import DIRECTIONS, Direction
from ..sheets.conditions import at_most, verdict
from ..sheets.parts import (
    HEADS,
    KN,
    KNM,
    KPA,
    M,
    anchor_note,
    borehole_section,
    extension_notes,
    inputs,
    not_compared,
    perimeter_step,
    pile_inputs,
    put,
)
from ..sheets.sheet import Condition, Plot, Section, Series, Sheet, Step
from ..soils.borehole import WATER_KN_M3
from ..soils.earthquake import four_metre_note
from ..soils.resistance import PHI_RANGE_DEG, RECURRENCE_FACTOR, SIDE_TABLE_ENDS_M, grips
from ..soils.strata import soaked_il, soaking_unsaid, strata
from .axial import LEAST_DEPTH_M, AxialCase, AxialResult, Resistance, axial, resistance
from .direction_sheet import (
    DIRECTION_NAMES,
    capacity_section,
    case_name,
    loosened_section,
    side_section,
)
from .downdrag import downdrag_causes, downdrag_prompt
from .downdrag_sheet import downdrag_sections, neutral_step

INSTALLATIONS = {
    "undisturbed": msg("in undisturbed soil"),
    "loosened": msg("in loosened soil"),
    "pilot-hole": msg("in a pilot hole"),
}
PLOT_STEPS = 80


def axial_sheet(case: AxialCase) -> Sheet:
    result = axial(case)
    sections = [Section(msg("Inputs"), _inputs(case)), borehole_section(case.borehole)]
    if soaking := list(_soaking_steps(case)):
        sections.append(Section(msg("Soaked soil"), soaking))
    if case.downdrag and result.drag and case.downdrag.neutral_depth_m:
        sections += downdrag_sections(case.pile, case.downdrag, result.drag)
    for found in result.resistances:
        if found.direction == "compression":
            if case.seismic and found.loosened:
                sections.append(loosened_section(case, case.seismic, found.loosened))
            sections.append(side_section(found))
        sections.append(capacity_section(case, found))
    checks = list(_checks(case, result))
    sections.append(Section(msg("Result"), [*_outcome(result), *checks]))

    compression, uplift = map(result.governing, DIRECTIONS)
    last = result.resistances[-1]
    results = {
        **_figures(compression, uplift),
        "hd_m": (last.loosened.hd_m if last.loosened else 0.0) if case.seismic else None,
        "downdrag_kn": result.drag.downdrag_kn if result.drag else None,
        "static": _figures(*result.resistances[:2]),
        "seismic": _figures(*result.resistances[2:]) if case.seismic else None,
        "passed": verdict(checks),
    }
    notes = list(_notes(case, result))
    return Sheet(msg("Axial capacity"), results, sections, notes, [_plot(case)])


def _figures(compression: Resistance, uplift: Resistance) -> dict[str, object]:
    return {
        "compression_kn": compression.capacity_kn,
        "uplift_kn": uplift.capacity_kn,
        "allowable_compression_kn": compression.allowable_kn,
        "allowable_uplift_kn": uplift.allowable_kn,
    }


def _inputs(case: AxialCase) -> list[Step]:
    seismic = case.seismic
    given = inputs(
        (
            (msg("Depth of the tip"), "h", case.depth_m, M),
            (msg("Screwed"), "", INSTALLATIONS[case.installed], ""),
            (msg("Pre-drilled to"), "", case.predrill_depth_m, M),
            (msg("Piles in the foundation"), "", case.piles_in_foundation, ""),
            (msg("Importance factor"), "γn", case.gamma_n, ""),
            (msg("Horizontal load"), "H", case.horizontal_kn, KN),
            (msg("Moment"), "M", case.moment_knm, KNM),
            (msg("Head"), "", HEADS[case.head] if seismic else None, ""),
            (msg("Seismic intensity"), "", seismic.intensity if seismic else None, ""),
            (
                msg("Factor for recurrence, within γeq1 and γeq2"),
                "",
                RECURRENCE_FACTOR[seismic.recurrence] if seismic else None,
                "",
            ),
        )
    )
    neutral = [neutral_step(case.downdrag)] if case.downdrag else []
    return [*pile_inputs(case.pile), perimeter_step(case.pile), *given, *neutral]


def _soaking_steps(case: AxialCase) -> Iterator[Step]:
    top_m = 0.0
    for dry, wet in zip(case.borehole.layers, case.soil.layers, strict=True):
        if case.soaked and dry.clayey and not case.borehole.under_water(top_m):
            k, wp = 1 if dry.soil == "sandy-loam" else 0.9, dry.plastic_limit or 0
            yield Step(
                msg("Layer ending at {depth} m", depth=dry.bottom_m),
                "IL = (k·e·γw/γs − wP)/(wL − wP)",
                put(
                    "({}·{}·{}/{} − {})/({} − {})",
                    *(k, dry.void_ratio or 0, WATER_KN_M3, dry.particle_unit_weight_kn_m3 or 0, wp),
                    *(dry.liquid_limit or 0, wp),
                ),
                soaked_il(dry),
                source="SP24 9.1",
            )
            yield Step(msg("Held within 0.4 to 1, and no less than natural"), "IL", "", wet.il)
        if (wet.phi_deg, wet.c_kpa) != (dry.phi_deg, dry.c_kpa):
            name = msg("Layer ending at {depth} m", depth=dry.bottom_m)
            yield Step(name, "φ", "", wet.phi_deg, "°")
            yield Step(name, "c", "", wet.c_kpa, KPA)
        top_m = dry.bottom_m


def _outcome(result: AxialResult) -> Iterator[Step]:
    for direction in DIRECTIONS:
        found = result.governing(direction)
        way = case_name(direction, found.seismic)
        yield Step(msg("{case}, capacity", case=way), "Fd", "", found.capacity_kn, KN)
        yield Step(msg("{case}, allowable load", case=way), "N", "", found.allowable_kn, KN)


def _load_kn(case: AxialCase, direction: Direction) -> float:
    return case.compression_load_kn if direction == "compression" else case.uplift_load_kn


def _checks(case: AxialCase, result: AxialResult) -> Iterator[Condition]:
    for direction in DIRECTIONS:
        found = result.governing(direction)
        drag_kn, limit_kn = result.downdrag_kn(found), found.allowable_kn
        if load_kn := _load_kn(case, direction) + drag_kn:
            name = msg("Compression with downdrag") if drag_kn else DIRECTION_NAMES[direction]
            yield at_most(name, load_kn, limit_kn, KN, "SP24 7.2")


def _notes(case: AxialCase, result: AxialResult) -> Iterator[Msg]:
    rows = [row for found in result.resistances for row in found.rows]
    bearings = [found.bearing for found in result.resistances if found.bearing]
    zones = [stratum for bearing in bearings for stratum in bearing.zone]
    helical, layers = case.pile.kind == "helical", case.borehole.layers
    neutral_m = case.downdrag.neutral_depth_m if case.downdrag else 0
    no_cone = case.ignore_end_bearing and not helical
    notes = (
        (
            any(row.stratum.middle_m < 1 and row.table_kpa for row in rows),
            msg("Above 1 m, f continues the table's slope from 1 to 2 m (ours)."),
        ),
        (
            any(row.stratum.middle_m > SIDE_TABLE_ENDS_M for row in rows),
            msg("Below 40 m, f is the table's last row."),
        ),
        (
            any(row.stratum.layer.soil in ("gravelly-sand", "gravel") for row in rows),
            msg("Gravelly sand and gravel read as coarse sand (ours)."),
        ),
        (
            not all(grips(row.stratum.layer) for row in rows),
            msg("Loose sand, peat, silt, fill and IL over 1 give no side resistance (ours)."),
        ),
        (
            any(bearing.phi_deg < PHI_RANGE_DEG[0] for bearing in bearings),
            msg("φ under 13° is off the table, and gives no bearing (ours)."),
        ),
        (
            any(bearing.phi_deg > PHI_RANGE_DEG[1] for bearing in bearings),
            msg("φ over 34° reads the table's last row (ours)."),
        ),
        (
            not all(x.gamma_eq1 for x in bearings) or not all(row.gamma_eq2 for row in rows),
            msg("Soil with no γeq in the table bears nothing in an earthquake (ours)."),
        ),
        (no_cone, msg("End bearing is left out: KZ finds it practically nil under a cone.")),
        (
            not no_cone and case.depth_m >= case.borehole.depth_m,
            msg("The borehole ends at the tip, so no end bearing is counted (ours)."),
        ),
        (
            case.open_hole_m or case.predrill_depth_m > case.depth_m,
            msg(
                "A pre-drilled hole gives no bearing, and no side resistance if wider than the "
                "shaft (ours)."
            ),
        ),
        (
            neutral_m > case.depth_m,
            msg("The tip is above the neutral depth: the pile will settle with the soil."),
        ),
        (
            neutral_m,
            msg("Soil above the neutral depth gives no support, except in an earthquake."),
        ),
        (
            any(layer.weak and layer.bottom_m > case.depth_m for layer in layers),
            msg("The tip is not below all peat, silt, organic and collapsible soil, as KZ asks."),
        ),
        (
            helical and any(s.layer.sand and not (s.saturated or s.layer.moisture) for s in zones),
            msg("Sand above the water table with no moisture given is taken as moist (ours)."),
        ),
        (helical and case.alternating, msg("γc is that for alternating loads.")),
        (
            case.soaked,
            msg(
                "Soaked sand counts as saturated. A layer with no soaked_phi_deg or soaked_c_kpa "
                "keeps its φ or c."
            ),
        ),
        (
            case.soaked is None and any(layer.collapsible or layer.swelling for layer in layers),
            soaking_unsaid(),
        ),
        (
            case.seismic
            and any(s.liquefiable for s in strata(case.soil, case.depth_m, case.soil.depth_m)),
            msg("Soil that may liquefy lies at or below the tip, which SP24 12.4 forbids."),
        ),
        (
            case.seismic and not (case.horizontal_kn or case.moment_knm),
            msg("With no horizontal load or moment, hd is 0."),
        ),
        (case.seismic and case.depth_m < 4, four_metre_note()),
        (
            case.depth_m < 3 and (case.uplift_load_kn or case.horizontal_kn or case.moment_knm),
            anchor_note(),
        ),
    )
    yield from extension_notes(case.pile, case.depth_m)
    yield from (note for applies, note in notes if applies)
    if result.drag:
        yield from result.drag.notes
    else:
        yield from map(downdrag_prompt, downdrag_causes(case.borehole))
    yield not_compared()


def _plot(case: AxialCase) -> Plot:
    deepest_m = min(max(case.pile.length_m, case.depth_m), case.borehole.depth_m - 0.001)
    depths_m = {deepest_m * i / PLOT_STEPS for i in range(1, PLOT_STEPS + 1)} | {case.depth_m}
    # Bearing jumps at a boundary or the water table, so both sides of each are drawn.
    tops_m = [s.top_m for s in islice(strata(case.borehole, 0, deepest_m), PLOT_STEPS)]
    edges_m = [top_m - above for top_m in tops_m for above in (0, 0.001)]
    depths_m |= {edge_m for edge_m in edges_m if LEAST_DEPTH_M <= edge_m < deepest_m}
    cases = [case.model_copy(update={"depth_m": depth_m}) for depth_m in sorted(depths_m)]
    curves = []
    for seismic in (None, case.seismic) if case.seismic else (None,):
        for direction in DIRECTIONS:
            found = {}
            for at in cases:
                with suppress(InputError):  # the curve leaves out depths outside the method
                    found[at.depth_m] = resistance(at, direction, seismic).capacity_kn
            name = case_name(direction, seismic is not None)
            curves.append(Series(name, list(found.values()), list(found)))
    return Plot(msg("Capacity with depth"), msg("Capacity, kN"), msg("Depth, m"), curves, True)
