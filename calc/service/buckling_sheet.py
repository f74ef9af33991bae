"""The sheet for `buckling`."""

from collections.abc import Iterator

from ...i18n import Msg, msg
from ..horizontal.hinge_sheet import tube_steps
from ..piles.section import STEEL_MODULUS_KPA
from ..piles.sleeve import GAMMA_M
from ..sheets.conditions import at_most, verdict
from ..sheets.parts import (
    HEADS,
    KN,
    MPA,
    M,
    borehole_section,
    extension_notes,
    inputs,
    not_compared,
    pile_inputs,
    put,
    spring_steps,
)
from ..sheets.sheet import Section, Sheet, Step, Table
from .buckling import SLENDER, SOLID, BucklingCase, BucklingResult, Strut, buckling, delta
from .corrosion import life_notes


def buckling_sheet(case: BucklingCase) -> Sheet:
    result = buckling(case)
    strut, load_kn = result.strut, case.compression_load_kn
    allowable_kn = strut.capacity_kn / case.gamma_n
    name = msg("Compression against the capacity over γn")
    checks = [at_most(name, load_kn, allowable_kn, KN, "SP16 7.1.3")] if load_kn else []
    results: dict[str, object] = {
        "corrosion_mm": result.loss_mm,
        "length_m": strut.length_m,
        "slenderness": strut.slenderness,
        "phi": strut.phi,
        "capacity_kn": strut.capacity_kn,
        "allowable_kn": allowable_kn,
        "passed": verdict(checks),
    }
    given = inputs(
        (
            (msg("Yield strength"), "fy", case.pile.yield_mpa, MPA),
            (msg("Depth of the tip"), "h", case.depth_m, M),
            (msg("Height above ground"), "", case.free_length_m, M),
            (msg("Head"), "", HEADS[case.head], ""),
            (msg("Importance factor"), "γn", case.gamma_n, ""),
        )
    )
    sections = [
        Section(msg("Inputs"), pile_inputs(case.pile) + given),
        borehole_section(case.borehole),
        Section(msg("Length of the bar"), list(_length(case, result))),
        Section(msg("Buckling"), list(_capacity(strut))),
        *([Section(msg("Checks"), checks)] if checks else []),
    ]
    return Sheet(msg("Buckling"), results, sections, list(_notes(case, result)))


def _length(case: BucklingCase, result: BucklingResult) -> Iterator[Step | Table]:
    held, strut, above_m = result.fixity, result.strut, case.free_length_m
    yield from tube_steps(strut.steel)
    l0_m, name = above_m + held.unheld_m, msg("Length from the head to where it is fixed")
    if not (held.firm and held.alpha_per_m):
        yield Step(
            name, "l1", put("{} + {}", above_m, case.depth_m), strut.length_m, M, mark="ours"
        )
        return
    yield from spring_steps(strut.steel, held.firm)
    unheld = msg("Length not held: above ground, in an open hole, or in peat or silt at the top")
    yield Step(unheld, "l0", put("{} + {}", above_m, held.unheld_m), l0_m, M, mark="ours")
    numbers = put("min({} + 2/{}; {} + {})", l0_m, held.alpha_per_m, above_m, case.depth_m)
    yield Step(name, "l1 = l0 + 2/α", numbers, strut.length_m, M, "SP24 7.1.8")


def _capacity(strut: Strut) -> Iterator[Step]:
    tube, slender, strength_mpa = strut.steel.tube, strut.slenderness, strut.strength_kpa / 1000
    area_cm2, (a, b), d = tube.area_m2 * 1e4, strut.curve, delta(slender, strut.curve)
    yield Step(msg("Factor on the length"), "μ", "", strut.mu)
    numbers = put("√({}/{})/100", tube.inertia_m4 * 1e8, area_cm2)
    yield Step(msg("Radius of gyration"), "i = √(I/A)", numbers, strut.radius_m, M)
    numbers = put("{}/{}", strut.steel.yield_mpa, GAMMA_M)
    yield Step(msg("Design strength"), "R = fy/1.05", numbers, strength_mpa, MPA)
    figures = strut.mu, strut.length_m, strut.radius_m, strength_mpa, STEEL_MODULUS_KPA / 1000
    numbers = put("({}·{}/{})·√({}/{})", *figures)
    yield Step(msg("Slenderness"), "λ = (μ·l1/i)·√(R/E)", numbers, slender)
    formula = f"δ = 9.87·({a} + {b}·λ) + λ²"
    numbers = put("{}·({} + {}·{}) + {}²", 9.87, a, b, slender, slender)
    yield Step(msg("Term of the buckling curve"), formula, numbers, d, mark="rebuilt")
    cap, most = ("7.6/λ²", put("{}/{}²", 7.6, slender)) if slender > SLENDER else ("1", "1")
    yield Step(
        msg("Buckling factor"),
        f"φ = min(19.74/(δ + √(δ² − 39.48·λ²)); {cap})",
        put("min({}/({} + √({}² − {}·{}²)); ", 19.74, d, d, 39.48, slender) + f"{most})",
        strut.phi,
        source="SP16 7.1.3",
        mark="rebuilt",
    )
    numbers = put("{}·{}·{}/10", strut.phi, area_cm2, strength_mpa)
    yield Step(msg("Capacity"), "Nb = φ·A·R", numbers, strut.capacity_kn, KN, "SP16 7.1.3")


def _notes(case: BucklingCase, result: BucklingResult) -> Iterator[Msg]:
    yield from extension_notes(case.pile, case.depth_m)
    yield from life_notes(result.loss_mm)
    if not result.fixity.alpha_per_m:
        yield msg(
            "The table of K has no value for this soil, so the shaft is taken as fixed only at "
            "its tip (ours). Give the borehole's k_kn_m4 for a closer figure."
        )
    elif result.fixity.depth_m >= case.depth_m:
        yield msg("2/α reaches past the tip, so the shaft is taken as fixed at the tip (ours).")
    if result.strut.curve == SOLID:
        yield msg("A solid bar takes SP16's lowest buckling curve, c (ours).")
    yield msg(
        "The load is taken as central. Couplings and soft layers deeper down are not checked."
    )
    yield not_compared()
