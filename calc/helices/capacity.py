"""Any pile's capacity from the soil, by the method that its design chooses.

The methods of this folder are published for a static load in undisturbed soil. What a job adds to
that is borrowed from SP24's and KZ's rules for one helix (ours).
"""

from typing import Literal, NamedTuple

from ...i18n import InputError, msg
from ..foundation import Direction
from ..piles.pile import Pile
from ..soils.borehole import Borehole, Layer, Seismic
from ..soils.earthquake import shaken_phi_deg
from ..soils.resistance import gamma_eq1, gamma_eq2, helical_gamma_c
from ..soils.strata import Stratum, strata
from ..vertical.axial import GAMMA_CF, GAMMA_EQ3, AxialCase, resistance
from .cone import by_sp24, by_uwa, sp24_gamma_k
from .helical import by_strength, nq_of
from .placed import SAFETY_FACTOR, Friction, Placed

Method = Literal["sp24", "helical", "uwa-22", "sp24-cone"]
_RULES = {
    "helical": (by_strength, "HUBBELL"),
    "uwa-22": (by_uwa, "BITTAR"),
    "sp24-cone": (by_sp24, "SP24 7.3.11"),
}


class Found(NamedTuple):
    capacity_kn: float
    safety_factor: float
    source: str


def method_of(pile: Pile, chosen: Method | None) -> Method | None:
    """None for a ground screw."""
    if pile.kind != "helical":
        return None
    return chosen or ("sp24" if not pile.top_helix_m and pile.shaft == "round" else "helical")


def soil_capacity(
    case: AxialCase, chosen: Method | None, direction: Direction, seismic: Seismic | None
) -> Found:
    """In this earthquake or in none. Refuses what lies outside the method."""
    method = method_of(case.pile, chosen)
    if method is None or method == "sp24":
        found = resistance(case, direction, seismic)
        source = "SP24 7.17" if method and not seismic else "KZ §2.7-2.9"
        return Found(found.capacity_kn, found.safety_factor, source)

    rule, source = _RULES[method]
    settling_m = case.downdrag.neutral_depth_m if case.downdrag and not seismic else 0
    firm_m, grip_m = max(settling_m, case.predrill_depth_m), max(settling_m, case.open_hole_m)
    soil = _in_earthquake(case.soil, seismic) if seismic else case.soil
    held = rule(Placed(case.pile, soil, case.depth_m, firm_m, grip_m), direction)
    zone = [stratum for plate in held.plates for stratum in plate.seat.zone]
    zone += _beside(case, held.cylinder[1]) if held.cylinder else []
    if case.soaked:
        _require_unchanged(zone + _beside(case, held.shaft))
    helices_kn = held.helices_kn
    shaft_kn = held.shaft_kn * min(GAMMA_CF["compression"][case.installed], 1)
    if case.alternating:
        helices_kn *= (share := min((_alternating(s, direction) for s in zone), default=0))
        shaft_kn *= share
    if seismic:
        helices_kn, shaft_kn = helices_kn * _gamma_eq(zone, seismic), 0
    cone_factor = sp24_gamma_k(direction, case.piles_in_foundation)
    factor = cone_factor if method == "sp24-cone" else SAFETY_FACTOR
    return Found(helices_kn + shaft_kn, case.gamma_n * factor, source)


def _beside(case: AxialCase, parts: list[Friction]) -> list[Stratum]:
    return [s for part in parts if part.kn for s in strata(case.soil, part.top_m, part.bottom_m)]


def _require_unchanged(used: list[Stratum]) -> None:
    if any((s.layer.clayey or s.layer.collapsible) and not s.under_water for s in used):
        raise InputError(
            msg(
                "su_kpa and a cone test describe the soil before it is soaked. Use the method "
                "sp24, or make load tests in soaked soil."
            )
        )


def _alternating(soil: Stratum, direction: Direction) -> float:
    """The share of γc that SP24 leaves under alternating loads."""
    steady = helical_gamma_c(soil, direction, alternating=False)
    return (helical_gamma_c(soil, direction, alternating=True) or 0) / steady if steady else 0


def _in_earthquake(soil: Borehole, seismic: Seismic) -> Borehole:
    """With its φ lowered, and a typed Nq in step with it."""
    if seismic.intensity == 10:
        raise InputError(
            msg("At intensity 10 capacity cannot be calculated from the soil: it needs load tests.")
        )

    def shaken(layer: Layer) -> Layer:
        phi_deg = shaken_phi_deg(layer.phi_deg, seismic)
        typed = layer.nq and layer.nq * nq_of(phi_deg) / nq_of(layer.phi_deg)
        return layer.model_copy(update={"phi_deg": phi_deg, "nq": typed})

    return soil.model_copy(update={"layers": tuple(map(shaken, soil.layers))})


def _gamma_eq(zone: list[Stratum], seismic: Seismic) -> float:
    if any(s.liquefiable for s in zone):
        return 0
    factors = (min(GAMMA_EQ3 * gamma_eq1(s, seismic), gamma_eq2(s, seismic)) for s in zone)
    return min(factors, default=0)
