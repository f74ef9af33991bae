"""The sheet for `frost`."""

import math
from collections.abc import Iterator

from ...i18n import Msg, msg
from ..sheets.conditions import at_least, at_most, verdict
from ..sheets.parts import (
    KN,
    M,
    borehole_section,
    extension_notes,
    inputs,
    not_compared,
    perimeter_step,
    pile_inputs,
    put,
    soil_name,
    span,
)
from ..sheets.sheet import Section, Sheet, Step, Table
from ..vertical.direction_sheet import side_table
from .frost import DEAD, GAMMA_K, UNHEATED, FrostCase, Frozen, frost, winter_torque_note

SOURCE = "SP24 7.1.15"


def frost_sheet(case: FrostCase) -> Sheet:
    winter = frost(case)
    alternating = winter.alternates(case.compression_load_kn)
    lift_kn = winter.lift_kn(case.dead_kn, case.uplift_load_kn)
    hold_kn = winter.hold_kn(alternating=alternating)
    checks = [at_most(msg("Net heave"), lift_kn, hold_kn, KN, SOURCE)]
    if winter.least_depth_m:
        name = msg("Depth, for the tip and helices to be below the soil that heaves")
        checks.append(at_least(name, case.depth_m, winter.least_depth_m, M))
    results: dict[str, object] = {
        "frost_depth_m": winter.frost_depth_m,
        "heave_kn": winter.heave_kn,
        "net_heave_kn": lift_kn,
        "hold_kn": hold_kn,
        "passed": verdict(checks),
    }
    sections = [
        Section(msg("Inputs"), list(_inputs(case, winter))),
        borehole_section(winter.case.soil),
        Section(msg("Frost heave"), list(_heave(case, winter, lift_kn))),
        Section(msg("Hold of the ground below"), list(_hold(winter, alternating))),
        Section(msg("Checks"), checks),
    ]
    return Sheet(msg("Frost heave"), results, sections, list(_notes(case, winter, alternating)))


def _inputs(case: FrostCase, winter: Frozen) -> Iterator[Step]:
    yield from pile_inputs(case.pile)
    yield perimeter_step(case.pile)
    yield from inputs(
        (
            (msg("Depth of the tip"), "h", case.depth_m, M),
            (msg("Pre-drilled to"), "", case.predrill_depth_m, M),
            (msg("Dead load"), "N", case.dead_kn, KN),
            (msg("Compression"), "", case.compression_load_kn, KN),
            (msg("Uplift"), "Nu", case.uplift_load_kn, KN),
            (msg("Sum of the winter's mean monthly frosts"), "Mt", case.frost_index, "°C"),
        )
    )
    name, depth_m = msg("Depth of freezing"), winter.frost_depth_m
    if not case.frost_index:
        yield Step(name, "df", "", depth_m, M)
        return
    d0_m = depth_m / UNHEATED / math.sqrt(case.frost_index)
    yield Step(msg("Mean over the soils that freeze"), "d0", "", d0_m, M, "SP22 5.5")
    numbers = put("{}·{}·√{}", UNHEATED, d0_m, case.frost_index)
    yield Step(name, "df = 1.1·d0·√Mt", numbers, depth_m, M, "SP22 5.5")


def _heave(case: FrostCase, winter: Frozen, lift_kn: float) -> Iterator[Step | Table]:
    rows = [(row.stratum, row.table_kpa, row.stress_kpa) for row in winter.rows]
    if rows:
        yield Table(
            (msg("Depth, m"), msg("Soil"), msg("τ, kPa"), msg("On steel, 0.8·τ or tested, kPa")),
            [(span(s.top_m, s.bottom_m), soil_name(s.layer), tau, on) for s, tau, on in rows],
        )
    terms = " + ".join(put("{}·{}", on_kpa, s.thickness_m) for s, _, on_kpa in rows)
    numbers = put("{}", case.pile.perimeter_m) + f"·({terms or 0})"
    yield Step(msg("Heave"), "Fh = u·Σ 0.8·τ·Δz", numbers, winter.heave_kn, KN, SOURCE)
    if winter.heave_kn and case.uplift_load_kn:
        numbers = put("{} + {}", winter.heave_kn, case.uplift_load_kn)
        yield Step(msg("Net heave"), "Fh + Nu", numbers, lift_kn, KN, mark="ours")
    elif winter.heave_kn:
        numbers = put("{} − {}·{}", winter.heave_kn, DEAD, case.dead_kn)
        yield Step(msg("Net heave"), "Fh − 0.9·N", numbers, lift_kn, KN)


def _hold(winter: Frozen, alternating: bool) -> Iterator[Step | Table]:
    if winter.sides:
        yield side_table(winter.sides, seismic=False)
    total = math.fsum(row.kn_per_m for row in winter.sides)
    numbers = put("{}·{}", winter.case.pile.perimeter_m, total)
    yield Step(msg("On the side"), "Fr = u·Σ k·f·Δz", numbers, winter.friction_kn, KN)
    formula, numbers = "Fr/1.1", put("{}/{}", winter.friction_kn, GAMMA_K)
    if helix_kn := winter.helix_kn[alternating]:
        name = msg("Uplift capacity with the helix, and no friction in the frozen ground")
        yield Step(name, "Fdu", "", helix_kn, KN, mark="ours")
        formula = "max(Fr; Fdu)/1.1"
        numbers = put("max({}; {})/{}", winter.friction_kn, helix_kn, GAMMA_K)
    hold_kn = winter.hold_kn(alternating=alternating)
    yield Step(msg("Hold"), formula, numbers, hold_kn, KN, SOURCE)


def _notes(case: FrostCase, winter: Frozen, alternating: bool) -> Iterator[Msg]:
    pile, layers = case.pile, [row.stratum.layer for row in winter.rows]
    yield from extension_notes(pile, case.depth_m)
    yield msg("The check is for an unheated structure, and for the time of building.")
    yield msg("τ is summed layer by layer, and read at the whole depth of freezing (ours).")
    if not all(layer.clayey for layer in layers):
        yield msg(
            "Saturated, moist and slightly moist fine or silty sand take the table's three rows, "
            "and fill, peat and silt the first. Coarser soil and rock do not heave (ours)."
        )
    if winter.no_helix:
        yield msg("The helix is not counted. {cause}", cause=winter.no_helix)
    elif pile.helices and alternating:
        yield msg("γc is that for alternating loads.")
    if pile.shaft == "square":
        yield msg("Frost grips a square shaft, but thawed soil is not taken to (ours).")
    if case.depth_m - 3 * pile.blade_diameter_m < winter.frost_depth_m:
        yield winter_torque_note()
    yield not_compared()
