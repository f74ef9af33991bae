"""`helical`: several helices, bearing each by itself or as one cylinder of soil (HUBBELL)."""

import math

from ...i18n import InputError, msg
from ..foundation import DIRECTIONS, Direction
from ..soils.borehole import Borehole, Layer
from ..soils.strata import Stratum, overburden_kpa, strata
from .placed import Friction, HelixCase, Holding, Placed, Plate, Seat

NC = 9


class HelicalCase(HelixCase):
    pass


def helical(case: HelicalCase) -> dict[Direction, Holding]:
    return {direction: by_strength(case.placed, direction) for direction in DIRECTIONS}


def by_strength(placed: Placed, direction: Direction) -> Holding:
    """The lesser of Σ A·q, and A·q of the end helix + π·D·Σ τ·h. The shaft holds nothing (ours)."""
    seats = placed.seats(direction)
    plates = [_plate(placed.soil, seat) for seat in seats]
    if len(plates) < 2:
        return Holding(plates, [])
    girth_m = math.pi * sum(seat.helix.diameter_m for seat in seats) / len(seats)
    side = [
        Friction(s.top_m, s.bottom_m, *_shear(placed.soil, s), girth_m * s.thickness_m)
        for s in strata(placed.soil, seats[-1].depth_m, seats[0].depth_m)
    ]
    return Holding(plates, [], (plates[0 if direction == "compression" else -1], side))


def nq_of(phi_deg: float) -> float:
    return 0.5 * math.pow(12 * phi_deg, phi_deg / 54)


def _plate(soil: Borehole, seat: Seat) -> Plate:
    """On the weakest soil within its diameter (ours)."""
    sigma_kpa = overburden_kpa(soil, seat.depth_m)
    bearings = (
        (sigma_kpa, layer.nq or nq_of(layer.phi_deg)) if layer.sand else (_su_kpa(layer), NC)
        for layer in (s.layer for s in seat.zone)
    )
    return Plate(seat, seat.helix.area_m2, *min(bearings, key=math.prod))


def _shear(soil: Borehole, stratum: Stratum) -> tuple[float, float]:
    """τ as a stress and its factor. In sand K = 0.09·e^(0.08·φ), after Mitsch and Clemence."""
    layer = stratum.layer
    if layer.sand:
        k = 0.09 * math.exp(0.08 * layer.phi_deg)
        return overburden_kpa(soil, stratum.middle_m), k * math.tan(math.radians(layer.phi_deg))
    return (_su_kpa(layer), 1) if layer.clayey else (0, 0)


def _su_kpa(layer: Layer) -> float:
    if layer.su_kpa is None:
        raise InputError(
            msg(
                "The layer ending at {depth} m needs su_kpa, its undrained strength, for the "
                "method helical.",
                depth=layer.bottom_m,
            )
        )
    return layer.su_kpa
