"""The sheet for `lateral-plastic`."""

from collections.abc import Iterator

from ...i18n import msg
from ..foundation import GAMMA_K
from ..service.corrosion import aged, life_notes
from ..sheets.conditions import verdict
from ..sheets.parts import (
    HEADS,
    KN,
    KNM,
    MM,
    M,
    borehole_section,
    inputs,
    not_compared,
    pile_inputs,
    put,
)
from ..sheets.sheet import Section, Sheet, Step
from . import hinge
from .both_methods import PLASTIC
from .hinge_sheet import (
    allowable_step,
    deflection_step,
    deflection_steps,
    hinge_steps,
    shaft_moment_step,
    tube_steps,
)
from .lateral_plastic import Group, PlasticCase, lateral_plastic


def lateral_plastic_sheet(case: PlasticCase) -> Sheet:
    result, pile = lateral_plastic(case), aged(case.pile, case.lost_mm)
    found, group = result.hinge, result.group
    results: dict[str, object] = {
        "cu_kpa": found.strength_kpa if found.soil.cohesive else None,
        "moment_capacity_knm": result.moment_knm,
        "capacity_kn": found.capacity_kn,
        "allowable_kn": found.capacity_kn / (case.gamma_n * GAMMA_K),
        "deflection_mm": result.deflection_mm,
        "load_deflection_mm": result.load_deflection_mm,
        "kbb": group.kbb if group else None,
        "group_capacity_kn": group.capacity_kn if group else None,
        "group_deflection_mm": group.deflection_mm if group else None,
        "passed": verdict(result.conditions),
    }
    given = inputs(
        (
            (msg("Head"), "", HEADS[case.head], ""),
            (msg("Moment that the shaft can take"), "Mp", case.moment_capacity_knm, KNM),
            (msg("Horizontal load"), "H", case.horizontal_kn, KN),
        )
    )
    steps = tube_steps(pile) + ([] if case.moment_capacity_knm else [shaft_moment_step(pile, 0)])
    steps += hinge_steps(pile, found, result.moment_knm, case.gamma_n)
    if result.iu and (modulus := found.soil.modulus_mpa):
        steps += deflection_steps(pile, modulus, result.iu, found.capacity_kn)
        if case.horizontal_kn:
            steps.append(deflection_step(pile, modulus, result.iu, case.horizontal_kn))
    sections = [Section(msg("Inputs"), pile_inputs(case.pile) + given)]
    if case.borehole:
        sections.append(borehole_section(case.borehole))
    sections.append(Section(msg("One pile"), steps))
    if case.group and group:
        sections.append(
            Section(msg("Pile group"), list(_group_steps(case, case.group, found, group)))
        )
    if result.conditions:
        sections.append(Section(msg("Checks"), result.conditions))
    short = msg(
        "This method assumes a force at the ground and a hinge in the shaft, so it overstates a "
        "short screw that turns whole. Calculate the method lateral too: the lesser governs."
    )
    notes = [*life_notes(case.lost_mm), *result.notes, short, not_compared()]
    return Sheet(msg("Horizontal load: plastic method"), results, sections, notes)


def _group_steps(
    case: PlasticCase, group: Group, found: hinge.Hinge, result: hinge.Grouped
) -> Iterator[Step]:
    d, n, kbb = case.pile.diameter_mm / 1000, group.piles, result.kbb
    yield from inputs(
        (
            (msg("Piles in the group"), "n", n, ""),
            (msg("Spacing of the piles"), "s", group.spacing_m, M),
            (msg("Force on the group"), "F", group.horizontal_kn, KN),
        )
    )
    numbers = put("{}/{}", group.spacing_m, d)
    yield Step(msg("Spacing in diameters"), "s/D", numbers, group.spacing_m / d)
    yield Step(msg("From the table"), "KBB(n; s/D)", "", kbb, source=PLASTIC)
    numbers = put("{}·{}·{}", n, found.capacity_kn, kbb)
    yield Step(
        msg("Capacity of the group"), "Hg = n·Hu·KBB", numbers, result.capacity_kn, KN, PLASTIC
    )
    yield allowable_step("Hg", result.capacity_kn, case.gamma_n)
    if result.iu_free and group.horizontal_kn and (modulus := found.soil.modulus_mpa):
        d = aged(case.pile, case.lost_mm).diameter_mm / 1000
        yield Step(msg("From the table, for a free head"), "Iu", "", result.iu_free, source=PLASTIC)
        yield Step(
            msg("Deflection of the group"),
            "ug = (F/n)·Iu/(Es·D·KBB)",
            put("({}/{})·{}/({}·{}·{})", group.horizontal_kn, n, result.iu_free, modulus, d, kbb),
            result.deflection_mm,
            MM,
            PLASTIC,
        )
