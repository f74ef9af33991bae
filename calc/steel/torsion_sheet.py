"""The sheet for `torsion`."""

from ...i18n import msg
from ..piles.section import SQUARE_BAR_TORSION
from ..piles.sleeve import GAMMA_M
from ..sheets.parts import KN, MM, MPA, NM, fig, inputs, pile_inputs, put
from ..sheets.sheet import Condition, Plot, Section, Series, Sheet, Step
from .torsion import TorsionCase, TorsionResult, torque_limit_nm, torsion


def torsion_sheet(case: TorsionCase) -> Sheet:
    result, pile = torsion(case), case.pile
    given = inputs(
        (
            (msg("Yield strength"), "fy", pile.yield_mpa, MPA),
            (msg("Crowd force"), "N", case.crowd_kn, KN),
            (msg("Maker's rated torque"), "", pile.rated_torque_nm, NM),
            (msg("Coupling's torque"), "", pile.coupling_torque_nm, NM),
        )
    )
    steps = _square_steps if pile.shaft == "square" else _steps
    sections = [
        Section(msg("Inputs"), pile_inputs(pile) + given),
        Section(msg("Torque limit"), steps(case, result)),
    ]
    notes = list(result.notes)
    if case.rig_max_torque_nm:
        rig = Condition(
            msg("The rig's greatest torque"),
            case.rig_max_torque_nm,
            "≤",
            result.torque_limit_nm,
            not result.rig_can_overload,
            NM,
            "KZ",
        )
        sections.append(Section(msg("Checks"), [rig]))
    if result.rig_can_overload:
        notes.append(msg("The rig can overload this pile: it must be stopped at the torque limit."))
    results: dict[str, object] = {
        "yield_torque_nm": result.yield_torque_nm,
        "torque_limit_nm": result.torque_limit_nm,
        "governed_by": min(result.limits_nm, key=result.limits_nm.__getitem__),
        "rig_can_overload": result.rig_can_overload,
    }
    return Sheet(msg("Torque limit of the wall"), results, sections, notes, [_plot(case, result)])


def _square_steps(case: TorsionCase, result: TorsionResult) -> list[Step]:
    side, bore, w = case.pile.diameter_mm, result.bore_mm, result.modulus_mm3
    wall, least = (side - bore) / 2, f"min({'; '.join(map(fig, result.limits_nm.values()))})"
    modulus = put("min({}·{}³; 2·{}·({} − {})²)", SQUARE_BAR_TORSION, side, wall, side, wall)
    return [
        Step(msg("Torsion modulus"), "W = min(0.208·D³; 2·t·(D − t)²)", modulus, w, msg("mm³")),
        _yield_step(case, result),
        Step(
            msg("Torque limit, from the maker's rating"), "Tlim", least, result.torque_limit_nm, NM
        ),
    ]


def _yield_step(case: TorsionCase, result: TorsionResult) -> Step:
    numbers = put("{}·{}/√3/1000", result.modulus_mm3, case.pile.yield_mpa)
    name = msg("Torque at first yield")
    return Step(name, "Ty = W·fy/√3", numbers, result.yield_torque_nm, NM, mark="ours")


def _steps(case: TorsionCase, result: TorsionResult) -> list[Step]:
    pile, bore, w = case.pile, result.bore_mm, result.modulus_mm3
    outer, fy = pile.diameter_mm, pile.yield_mpa
    steps = [
        Step(
            msg("Bore, with the wall less its tolerance"),
            "d0 = D − 2·t",
            put("{} − 2·{}", outer, pile.least_wall_mm),
            bore,
            MM,
        ),
        Step(
            msg("Area of steel"),
            "A = π·(D² − d0²)/4",
            put("π·({}² − {}²)/4", outer, bore),
            result.area_mm2,
            msg("mm²"),
        ),
        Step(
            msg("Polar section modulus"),
            "W = π·(D⁴ − d0⁴)/(16·D)",
            put("π·({}⁴ − {}⁴)/(16·{})", outer, bore, outer),
            w,
            msg("mm³"),
        ),
        _yield_step(case, result),
        Step(
            msg("Stress from crowd"),
            "σ = N/A",
            put("{}·1000/{}", case.crowd_kn, result.area_mm2),
            result.crowd_mpa,
            MPA,
        ),
        Step(
            msg("Limit of the wall"),
            "T = W·√(((fy/γm)² − σ²)/3)",
            put("{}·√((({}/{})² − {}²)/3)/1000", w, fy, GAMMA_M, result.crowd_mpa),
            result.limits_nm["wall"],
            NM,
            "KZ",
            "ours",
        ),
    ]
    if "splice" in result.limits_nm:
        name = msg("Limit of the splice, by the method splice")
        steps.append(Step(name, "", "", result.limits_nm["splice"], NM, mark="ours"))
    if len(result.limits_nm) > 1:
        least = f"min({'; '.join(map(fig, result.limits_nm.values()))})"
        steps.append(Step(msg("Torque limit"), "Tlim", least, result.torque_limit_nm, NM))
    return steps


def _plot(case: TorsionCase, result: TorsionResult) -> Plot:
    squash_kn = result.area_mm2 * case.pile.yield_mpa / GAMMA_M / 1000
    crowds_kn = [squash_kn * i / 60 for i in range(61)]
    limit = Series(
        msg("Torque limit"), crowds_kn, [torque_limit_nm(case.pile, kn) for kn in crowds_kn]
    )
    return Plot(msg("Torque limit against crowd"), msg("Crowd, kN"), msg("Torque, N·m"), [limit])
