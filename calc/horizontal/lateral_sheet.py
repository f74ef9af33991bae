"""The sheet for `lateral`."""

from collections.abc import Iterator

from ...i18n import msg
from ..service.corrosion import life_notes
from ..sheets.parts import (
    HEADS,
    KN,
    KNM,
    KPA,
    MM,
    MPA,
    M,
    anchor_note,
    borehole_section,
    extension_notes,
    inputs,
    not_compared,
    pile_inputs,
    put,
    spring_steps,
)
from ..sheets.sheet import Plot, Section, Series, Sheet, Step, Table
from ..soils.subgrade import ELASTIC
from .both_methods import LateralResult
from .elastic import XI, Sway
from .hinge_sheet import deflection_steps, hinge_steps, shaft_moment_step, tube_steps
from .lateral import LateralCase, lateral


def lateral_sheet(given: LateralCase) -> Sheet:
    result, case = lateral(given), given.old
    swayed = result.sway
    results: dict[str, object] = {
        "k_kn_m4": swayed.k_kn_m4,
        "alpha_per_m": swayed.alpha_per_m,
        "reduced_length": swayed.beam.length,
        "a0": swayed.beam.a0,
        "b0": swayed.beam.b0,
        "c0": swayed.beam.c0,
        "ground_deflection_mm": 1000 * swayed.ground_deflection_m,
        "ground_rotation_rad": swayed.ground_rotation_rad,
        "head_deflection_mm": 1000 * swayed.head_deflection_m,
        "head_moment_knm": swayed.head_moment_knm,
        "max_moment_knm": swayed.max_moment_knm,
        "max_moment_depth_m": swayed.max_moment_depth_m,
        "steel_stress_mpa": result.steel.stress_mpa,
        "plastic_capacity_kn": result.hinge.capacity_kn,
        "passed": result.passed,
    }
    sections = [
        Section(msg("Inputs"), _inputs(given)),
        borehole_section(case.borehole),
        Section(msg("Pile and soil springs"), [*tube_steps(case.pile), *_springs(case, swayed)]),
        Section(msg("Deflection"), list(_deflection(case, swayed))),
        Section(msg("Down the pile"), [_profile(swayed)]),
        Section(msg("Steel"), list(_steel(case, result))),
        Section(msg("Pressure on the soil"), list(_pressure(case, swayed))),
        Section(msg("Plastic method"), list(_plastic(case, result))),
        Section(msg("Checks"), result.conditions),
    ]
    notes = [
        *extension_notes(case.pile, case.depth_m),
        *([anchor_note()] if case.depth_m < 3 else []),
        *life_notes(case.loss_mm(case.borehole, case.depth_m)),
        *result.notes,
        msg("ξ = 0.3 for screw piles is unconfirmed; SP24 has 0.6 for driven piles."),
        *(
            [msg("Buckling is not checked here: use the method buckling.")]
            if case.axial_kn > 0
            else []
        ),
        not_compared(),
    ]
    return Sheet(msg("Horizontal load: elastic beam"), results, sections, notes, _plots(swayed))


def _inputs(case: LateralCase) -> list[Step]:
    return pile_inputs(case.pile) + inputs(
        (
            (msg("Yield strength"), "fy", case.pile.yield_mpa, MPA),
            (msg("Depth of the tip"), "l", case.depth_m, M),
            (msg("Height of the load above ground"), "l0", case.free_length_m, M),
            (msg("Head"), "", HEADS[case.head], ""),
            (msg("Horizontal load"), "H", case.horizontal_kn, KN),
            (msg("Moment"), "M", case.moment_knm, KNM),
            (msg("Axial force, compression positive"), "N", case.axial_kn, KN),
        )
    )


def _springs(case: LateralCase, swayed: Sway) -> Iterator[Step | Table]:
    yield from spring_steps(case.pile, case.borehole)
    yield Step(
        msg("Reduced length"),
        "α·l",
        put("{}·{}", swayed.alpha_per_m, case.depth_m),
        swayed.beam.length,
    )
    for symbol, value in (("A0", swayed.beam.a0), ("B0", swayed.beam.b0), ("C0", swayed.beam.c0)):
        yield Step(msg("Flexibility with a free tip"), f"{symbol}(α·l)", "", value, "", ELASTIC)


def _deflection(case: LateralCase, swayed: Sway) -> Iterator[Step]:
    h, l0, ei, alpha = (
        case.horizontal_kn,
        case.free_length_m,
        case.pile.tube.ei_knm2,
        swayed.alpha_per_m,
    )
    a0, b0, c0 = swayed.beam.a0, swayed.beam.b0, swayed.beam.c0
    m, m0 = swayed.head_moment_knm, swayed.ground_moment_knm
    y0, turn = swayed.ground_deflection_m, swayed.ground_rotation_rad
    if case.head == "fixed":
        yield Step(
            msg("Moment that keeps the head from turning"),
            "M = −H·(B0/α² + C0·l0/α + l0²/2)/(C0/α + l0)",
            put(
                "−{}·({}/{}² + {}·{}/{} + {}²/2)/({}/{} + {})",
                *(h, b0, alpha, c0, l0, alpha, l0, c0, alpha, l0),
            ),
            m,
            KNM,
            ELASTIC,
        )
    yield Step(msg("Moment at the ground"), "M0 = M + H·l0", put("{} + {}·{}", m, h, l0), m0, KNM)
    yield Step(
        msg("Deflection at the ground"),
        "y0 = (H·A0/α³ + M0·B0/α²)/EI",
        put("1000·({}·{}/{}³ + {}·{}/{}²)/{}", h, a0, alpha, m0, b0, alpha, ei),
        1000 * y0,
        MM,
        ELASTIC,
    )
    yield Step(
        msg("Rotation at the ground"),
        "ψ0 = (H·B0/α² + M0·C0/α)/EI",
        put("({}·{}/{}² + {}·{}/{})/{}", h, b0, alpha, m0, c0, alpha, ei),
        turn,
        msg("rad"),
        ELASTIC,
    )
    yield Step(
        msg("Deflection of the head"),
        "yh = y0 + ψ0·l0 + (H·l0³/3 + M·l0²/2)/EI",
        put("1000·({} + {}·{} + ({}·{}³/3 + {}·{}²/2)/{})", y0, turn, l0, h, l0, m, l0, ei),
        1000 * swayed.head_deflection_m,
        MM,
        ELASTIC,
    )


def _profile(swayed: Sway) -> Table:
    depth, ground = swayed.depth_m, int((swayed.depth_m < 0).sum())
    pressure = swayed.k_kn_m4 * depth.clip(0) * swayed.deflection_m
    columns = (depth, 1000 * swayed.deflection_m, swayed.moment_knm, swayed.shear_kn, pressure)
    return Table(
        (msg("Depth, m"), msg("y, mm"), msg("M, kN·m"), msg("Q, kN"), msg("K·z·y, kPa")),
        [
            [round(float(column[i]), 3) + 0.0 for column in columns]
            for i in sorted({0, *range(ground, len(depth), 10)})
        ],
    )


def _steel(case: LateralCase, result: LateralResult) -> Iterator[Step]:
    swayed, steel = result.sway, result.steel
    area, modulus = case.pile.tube.area_m2 * 1e4, case.pile.tube.modulus_m3 * 1e6
    name = msg("Greatest moment, at a depth of {depth:z.2f} m", depth=swayed.max_moment_depth_m)
    yield Step(name, "Mmax", "", swayed.max_moment_knm, KNM)
    yield Step(msg("Greatest shear"), "Qmax", "", swayed.max_shear_kn, KN)
    formula, numbers = "Md = Mmax", put("{}", swayed.max_moment_knm)
    if case.axial_kn > 0:
        formula += " + N·|yh|"
        numbers += put(" + {}·{}", case.axial_kn, abs(swayed.head_deflection_m))
    if case.head == "fixed" and case.moment_knm:
        formula += " + |M|"
        numbers += put(" + {}", abs(case.moment_knm))
    if "+" in formula:
        yield Step(msg("Design moment"), formula, numbers, steel.moment_knm, KNM, mark="ours")
    yield Step(
        msg("Normal stress"),
        f"σ = |N|/A + {'Md' if '+' in formula else 'Mmax'}/W",
        put("10·{}/{} + 1000·{}/{}", abs(case.axial_kn), area, steel.moment_knm, modulus),
        steel.normal_mpa,
        MPA,
    )
    numbers = put("10·2·{}/{}", swayed.max_shear_kn, area)
    yield Step(msg("Shear stress"), "τ = 2·Qmax/A", numbers, steel.shear_mpa, MPA)
    numbers = put("√({}² + 3·{}²)", steel.normal_mpa, steel.shear_mpa)
    name = msg("Combined stress, limited to fy/1.05")
    yield Step(name, "√(σ² + 3·τ²)", numbers, steel.stress_mpa, MPA, mark="ours")


def _pressure(case: LateralCase, swayed: Sway) -> Iterator[Step]:
    share = case.permanent_share
    yield Step(
        msg("Factor for the permanent share of the load"),
        "η = (Mc + Mt)/(2.5·Mc + Mt)",
        put("1/({}·{} + {})", 2.5, share, 1 - share),
        swayed.eta,
        source=ELASTIC,
    )
    places = ("z = 0.85/α",) if len(swayed.pressures) == 1 else ("z = l/3", "z = l")
    for place, at in zip(places, swayed.pressures, strict=True):
        phi = at.layer.phi_deg
        yield Step(msg("Depth checked"), place, "", at.depth_m, M, ELASTIC)
        numbers = put("{}·{}·{}", swayed.k_kn_m4, at.depth_m, abs(at.deflection_m))
        yield Step(msg("Pressure on the soil"), "σz = K·z·|y|", numbers, at.pressure_kpa, KPA)
        yield Step(msg("Effective overburden"), "γ·z", "", at.overburden_kpa, KPA)
        yield Step(
            msg("Pressure that the soil can take"),
            "η·(4/cos φ)·(γ·z·tan φ + ξ·c)",
            put(
                "{}·(4/cos {}°)·({}·tan {}° + {}·{})",
                *(swayed.eta, phi, at.overburden_kpa, phi, XI, at.layer.c_kpa),
            ),
            at.limit_kpa,
            KPA,
            ELASTIC,
        )


def _plastic(case: LateralCase, result: LateralResult) -> Iterator[Step]:
    whole, spare = result.shaft_moment_knm, result.spare_moment_knm
    yield shaft_moment_step(case.pile, case.axial_kn)
    if case.head == "fixed":
        formula = "max(Mp − H·l0/2; 0)"
        numbers = put("max({} − {}·{}/2; 0)", whole, case.horizontal_kn, case.free_length_m)
    else:
        formula, numbers = (
            "max(Mp − |M0|; 0)",
            put("max({} − {}; 0)", whole, abs(result.sway.ground_moment_knm)),
        )
    name = msg("What is left of it for a force at the ground")
    yield Step(name, formula, numbers, spare, KNM, mark="ours")
    yield from hinge_steps(case.pile, result.hinge, spare, case.gamma_n)
    if result.iu and (modulus_mpa := result.hinge.soil.modulus_mpa):
        yield from deflection_steps(case.pile, modulus_mpa, result.iu, case.horizontal_kn)


def _plots(swayed: Sway) -> list[Plot]:
    depth = swayed.depth_m.tolist()
    return [
        Plot(name, label, msg("Depth, m"), [Series(name, values.tolist(), depth)], y_down=True)
        for name, label, values in (
            (msg("Deflection"), msg("y, mm"), 1000 * swayed.deflection_m),
            (msg("Bending moment"), msg("M, kN·m"), swayed.moment_knm),
        )
    ]
