"""The working of the plastic method, which `lateral` and `lateral-plastic` both show."""

from ...i18n import msg
from ..foundation import GAMMA_K
from ..piles.pile import Pile
from ..piles.sleeve import GAMMA_M
from ..sheets.parts import KN, KNM, KPA, MM, MPA, put
from ..sheets.sheet import Step
from .both_methods import PLASTIC
from .hinge import Hinge, deflection_mm, shaft_moment_knm, stiffness_ratio

_ROUND = "π·({}² − {}²)/4", "π·({}⁴ − {}⁴)/64", "2·{}/{}"
_SQUARE = "{}² − {}²", "({}⁴ − {}⁴)/12", "√2·{}/{}"


def tube_steps(pile: Pile) -> list[Step]:
    section, outer = pile.tube, pile.diameter_mm / 10
    bore, inertia = section.bore_m * 100, section.inertia_m4 * 1e8
    area, second, modulus = _SQUARE if section.square else _ROUND
    return [
        Step(
            msg("Area of steel"),
            "A = " + area.format("D", "d0"),
            put(area, outer, bore),
            section.area_m2 * 1e4,
            msg("cm²"),
        ),
        Step(
            msg("Second moment of area"),
            "I = " + second.format("D", "d0"),
            put(second, outer, bore),
            inertia,
            msg("cm⁴"),
        ),
        Step(
            msg("Section modulus"),
            "W = " + modulus.format("I", "D"),
            put(modulus, inertia, outer),
            section.modulus_m3 * 1e6,
            msg("cm³"),
        ),
        Step(
            msg("Bending stiffness"),
            "EI",
            put("206·10⁶·{}·10⁻⁸", inertia),
            section.ei_knm2,
            msg("kN·m²"),
        ),
    ]


def shaft_moment_step(pile: Pile, axial_kn: float) -> Step:
    area, modulus = pile.tube.area_m2 * 1e4, pile.tube.modulus_m3 * 1e6
    return Step(
        msg("Moment that the shaft can take"),
        "Mp = W·max(fy/γm − |N|/A; 0)",
        put(
            "{}·max({}/{} − 10·{}/{}; 0)/1000",
            modulus,
            pile.yield_mpa,
            GAMMA_M,
            abs(axial_kn),
            area,
        ),
        shaft_moment_knm(pile, axial_kn),
        KNM,
        mark="ours",
    )


def hinge_steps(pile: Pile, found: Hinge, moment_knm: float, gamma_n: float) -> list[Step]:
    soil, d = found.soil, pile.diameter_mm / 1000
    steps = [Step(msg("Angle of friction, mean over 10·D"), "φ", "", soil.phi_deg, "°")]
    if soil.cohesive:
        steps += _clay_steps(found)
        beta, ratio, force = "βc", "m = Mp/(cu·D³)", "Hu = cu·D²·βc"
        under, over = (put(f"{{}}·{{}}{power}", found.strength_kpa, d) for power in "³²")
    else:
        gamma = soil.unit_weight_kn_m3 or 0
        steps += [
            Step(msg("Unit weight, mean over 10·D"), "γ", "", gamma, msg("kN/m³")),
            Step(
                msg("Coefficient of passive pressure"),
                "kp = (1 + sin φ)/(1 − sin φ)",
                put("(1 + sin {}°)/(1 − sin {}°)", soil.phi_deg, soil.phi_deg),
                found.factor,
            ),
        ]
        beta, ratio, force = "βn", "m = Mp/(kp²·γ·D⁴)", "Hu = kp²·γ·D³·βn"
        under, over = (put(f"{{}}²·{{}}·{{}}{power}", found.factor, gamma, d) for power in "⁴³")
    capacity = found.capacity_kn
    return [
        *steps,
        Step(msg("Reduced moment"), ratio, put(f"{{}}/({under})", moment_knm), found.m),
        Step(msg("From the table"), f"{beta}(m)", "", found.beta, source=PLASTIC),
        Step(
            msg("Plastic capacity"), force, put(f"{over}·{{}}", found.beta), capacity, KN, PLASTIC
        ),
        allowable_step("Hu", capacity, gamma_n),
    ]


def allowable_step(symbol: str, capacity_kn: float, gamma_n: float) -> Step:
    return Step(
        msg("Allowable horizontal force"),
        f"{symbol}/(γn·γk)",
        put("{}/({}·{})", capacity_kn, gamma_n, GAMMA_K),
        capacity_kn / (gamma_n * GAMMA_K),
        KN,
        "SP24 7.2",
        "ours",
    )


def _clay_steps(found: Hinge) -> list[Step]:
    soil, from_c = found.soil, found.from_c_kpa or 0
    steps = [
        Step(msg("Cohesion, mean over 10·D"), "c", "", soil.c_kpa, KPA),
        Step(msg("From the table"), "kc(c)", "", found.factor, source=PLASTIC),
        Step(
            msg("Undrained strength"),
            "cu = kc·c/(1 + (φ − π/2)·tan φ)",
            put(
                "{}·{}/(1 + ({} − 90)·π/180·tan {}°)",
                *(found.factor, soil.c_kpa or 0, soil.phi_deg, soil.phi_deg),
            ),
            from_c,
            KPA,
            PLASTIC,
            "rebuilt",
        ),
    ]
    if soil.qc_kpa is not None:
        numbers = put("min({}; {}/20)", from_c, soil.qc_kpa)
        name = msg("No more than the cone allows, qc being its mean over 10·D")
        steps.append(Step(name, "cu = min(cu; qc/20)", numbers, found.strength_kpa, KPA, PLASTIC))
    return steps


def deflection_steps(pile: Pile, modulus_mpa: float, iu: float, force_kn: float) -> list[Step]:
    d = pile.diameter_mm / 1000
    return [
        Step(msg("Soil modulus, mean over 10·D"), "Es", "", modulus_mpa, MPA),
        Step(
            msg("Stiffness of a solid bar of equal EI, over the soil's"),
            "Ep/Es = 64·EI/(π·D⁴·Es)",
            put("64·{}/(π·{}⁴·{})", pile.tube.ei_knm2, d, 1000 * modulus_mpa),
            stiffness_ratio(pile, modulus_mpa),
            mark="ours",
        ),
        Step(msg("From the table, read in lg(Ep/Es)"), "Iu", "", iu, "", PLASTIC, "ours"),
        deflection_step(pile, modulus_mpa, iu, force_kn),
    ]


def deflection_step(pile: Pile, modulus_mpa: float, iu: float, force_kn: float) -> Step:
    return Step(
        msg("Deflection under {force:.4g} kN", force=force_kn),
        "u = Iu·H/(Es·D)",
        put("{}·{}/({}·{})", iu, force_kn, modulus_mpa, pile.diameter_mm / 1000),
        deflection_mm(pile, iu, force_kn, modulus_mpa),
        MM,
        PLASTIC,
    )
