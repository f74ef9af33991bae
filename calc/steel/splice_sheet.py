"""The sheet for `splice`."""

from collections.abc import Iterator
from dataclasses import replace

from ...i18n import msg
from ..piles import sleeve
from ..piles.sleeve import Splice, Stresses
from ..sheets.conditions import at_most, verdict
from ..sheets.parts import KN, KNM, MM, MPA, NM, inputs, pile_inputs, put
from ..sheets.sheet import Section, Sheet, Step
from .splice import SpliceCase, _splice_of, splice
from .torsion import steel_notes


def splice_sheet(case: SpliceCase) -> Sheet:
    result, pile, joint = splice(case), case.pile, _splice_of(case.pile)
    given = inputs(
        (
            (msg("Yield strength"), "fy", pile.yield_mpa, MPA),
            (msg("Number of segments"), "n", joint.segments, ""),
            (msg("Segment's width"), "b", joint.segment_width_mm, MM),
            (msg("Segment's thickness"), "ts", joint.thickness_mm(pile.least_wall_mm), MM),
            (msg("Lap on each tube"), "l", joint.lap_mm, MM),
            (msg("Weld's leg"), "kf", joint.weld_leg_mm, MM),
            (msg("Shear strength of the weld metal"), "Rwf", joint.weld_strength_mpa, MPA),
            (msg("Axial load"), "N", case.axial_kn, KN),
            (msg("Bending moment"), "M", case.moment_knm, KNM),
            (msg("Shear force"), "Q", case.shear_kn, KN),
            (msg("Applied torque"), "T", case.torque_nm, NM),
        )
    )
    limits = [
        Step(
            msg("Torque that, with N, brings the splice to its limit"),
            "",
            "",
            result.splice_limit_nm,
            NM,
            mark="ours",
        ),
        Step(msg("The shaft's, by the method torsion"), "", "", result.shaft_limit_nm, NM),
        Step(
            msg("Torque limit"),
            "Tlim",
            put("min({}; {})", result.splice_limit_nm, result.shaft_limit_nm),
            result.torque_limit_nm,
            NM,
        ),
    ]
    checks = [*result.conditions]
    if case.torque_nm:
        checks.append(
            at_most(msg("Applied torque"), abs(case.torque_nm), result.torque_limit_nm, NM)
        )
    results: dict[str, object] = {
        "segment_stress_mpa": result.stresses.segment_mpa,
        "weld_stress_mpa": result.stresses.weld_mpa,
        "splice_torque_limit_nm": result.splice_limit_nm,
        "shaft_torque_limit_nm": result.shaft_limit_nm,
        "torque_limit_nm": result.torque_limit_nm,
        "passed": verdict(checks),
    }
    sections = [
        Section(msg("Inputs"), pile_inputs(pile) + given),
        Section(msg("The most loaded segment"), _ours(_segment(case, joint, result.stresses))),
        Section(msg("Its two welds"), _ours(_welds(case, joint, result.stresses))),
        Section(msg("Torque limit"), limits),
        Section(msg("Checks"), checks),
    ]
    notes = [
        *steel_notes(pile),
        msg("IVD describes this splice but gives no check: the whole calculation is ours."),
        msg("The butt joint and any welds across the segments' ends are taken to carry nothing."),
        msg("The segments are of the pile's steel. The shaft is not checked in bending here."),
    ]
    return Sheet(msg("Welded sleeve splice"), results, sections, notes)


def _ours(steps: Iterator[Step]) -> list[Step]:
    return [replace(step, mark="ours") for step in steps]


def _segment(case: SpliceCase, joint: Splice, found: Stresses) -> Iterator[Step]:
    d, n, b = case.pile.diameter_mm / 1000, joint.segments, joint.segment_width_mm
    t, f, v = joint.thickness_mm(case.pile.least_wall_mm), found.along_n, found.across_n
    yield Step(
        msg("Force along it"),
        "F = (|N| + 4·|M|/D)/n",
        put("({} + 4·{}/{})/{}", abs(case.axial_kn), abs(case.moment_knm), d, n),
        f / 1000,
        KN,
    )
    yield Step(
        msg("Force across it"),
        "V = 2·(|T|/D + |Q|)/n",
        put("2·({}/{} + {})/{}", abs(case.torque_nm) / 1000, d, abs(case.shear_kn), n),
        v / 1000,
        KN,
    )
    yield Step(
        msg("Normal stress, with bending in its plane"),
        "σ = F/(b·ts) + (4/27)·V·l/(ts·b²/6)",
        put("{}/({}·{}) + (4/27)·{}·{}/({}·{}²/6)", f, b, t, v, joint.lap_mm, t, b),
        found.normal_mpa,
        MPA,
    )
    numbers = put("{}·{}/({}·{})", 1.5, v, b, t)
    yield Step(msg("Shear stress"), "τ = 1.5·V/(b·ts)", numbers, found.shear_mpa, MPA)
    numbers = put("√({}² + 3·{}²)", found.normal_mpa, found.shear_mpa)
    name = msg("Combined stress, limited to fy/1.05")
    yield Step(name, "√(σ² + 3·τ²)", numbers, found.segment_mpa, MPA)


def _welds(case: SpliceCase, joint: Splice, found: Stresses) -> Iterator[Step]:
    a, lw, lap = sleeve.THROAT * joint.weld_leg_mm, joint.weld_length_mm, joint.lap_mm
    b, v, polar = joint.segment_width_mm, found.across_n, found.weld_polar_mm4
    yield Step(msg("Throat"), "a = 0.7·kf", put("{}·{}", sleeve.THROAT, joint.weld_leg_mm), a, MM)
    numbers = put("min({} − 10; 85·{})", lap, a)
    yield Step(msg("Length that counts"), "lw = min(l − 10; 85·a)", numbers, lw, MM)
    numbers = put("{}·{}·({}²/6 + {}²/2)", a, lw, lw, b)
    yield Step(msg("Polar moment"), "J = a·lw·(lw²/6 + b²/2)", numbers, polar, msg("mm⁴"))
    numbers = "{}/(2·{}·{}) + {}·{}·{}/(4·{})"
    yield Step(
        msg("Stress along the weld"),
        "τ1 = F/(2·a·lw) + V·l·b/(4·J)",
        put(numbers, found.along_n, a, lw, v, lap, b, polar),
        found.weld_along_mpa,
        MPA,
    )
    yield Step(
        msg("Stress across the weld"),
        "τ2 = V/(2·a·lw) + V·l·lw/(4·J)",
        put(numbers, v, a, lw, v, lap, lw, polar),
        found.weld_across_mpa,
        MPA,
    )
    numbers = put("√({}² + {}²)", found.weld_along_mpa, found.weld_across_mpa)
    yield Step(msg("Stress in the splice's welds"), "√(τ1² + τ2²)", numbers, found.weld_mpa, MPA)
    fy = case.pile.yield_mpa
    yield Step(
        msg("Strength of the weld metal or the fusion face"),
        "min(Rwf; 0.45·fy/0.7)",
        put("min({}; {}·{}/{})", joint.weld_strength_mpa, sleeve.FUSION, fy, sleeve.THROAT),
        joint.weld_limit_mpa(fy),
        MPA,
    )
