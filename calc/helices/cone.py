"""`cone`: a helical pile from a cone test, by UWA-22 (BITTAR) or by SP24 7.3.11."""

import math
from itertools import pairwise
from typing import Literal

from pydantic import Field

from ...i18n import InputError, msg
from ..foundation import DIRECTIONS, Direction, gamma_k
from ..piles.pile import Pile
from ..soils.strata import HAIR_M, strata
from ..tables import interpolate
from .placed import Friction, HelixCase, Holding, Placed, Plate, Seat
from .sounding import mean_kpa

UWA_K: dict[Direction, float] = {"compression": 0.20, "uplift": 0.15}
UWA_SHAFT = 230  # qc over the friction on the shaft

# SP24 table 7.16, for an electric cone.
QC_KPA = (1000, 2500, 5000, 7500, 10_000)
BETA_1: dict[Direction, tuple[float, ...]] = {
    "compression": (0.50, 0.45, 0.32, 0.26, 0.23),
    "uplift": (0.40, 0.38, 0.27, 0.22, 0.19),
}
FS_KPA = (20, 40, 60, 80, 100, 120)
BETA_SAND = (0.75, 0.60, 0.55, 0.50, 0.45, 0.40)
BETA_CLAYEY = (1.00, 0.75, 0.60, 0.45, 0.40, 0.30)
SP24_GAMMA_K = 1.25
SP24_SAND_DIAMETERS = 6


class ConeCase(HelixCase):
    rule: Literal["uwa-22", "sp24"]
    piles_in_foundation: int = Field(1, ge=1)


def cone(case: ConeCase) -> dict[Direction, Holding]:
    rule = by_uwa if case.rule == "uwa-22" else by_sp24
    return {direction: rule(case.placed, direction) for direction in DIRECTIONS}


def by_uwa(placed: Placed, direction: Direction) -> Holding:
    """Q = qc/230·π·d·L + Σ k·qc·π·D²/4, at a movement of a tenth of D."""
    pile = placed.pile
    require_uwa_shape(pile)
    seats = placed.seats(direction)
    if not all(s.layer.sand for seat in seats for s in seat.zone):
        raise InputError(msg("The rule uwa-22 holds only for helices in sand."))
    plates = [
        Plate(seat, _circle_m2(seat), _qc_kpa(placed, seat), UWA_K[direction]) for seat in seats
    ]
    top_m, bottom_m = placed.grip_m, placed.depth_m - pile.top_helix_m
    qc_kpa, share = mean_kpa(placed.soil, "qc", top_m, bottom_m)
    area_m2 = pile.perimeter_m * (bottom_m - top_m) * share
    shaft = [Friction(top_m, bottom_m, qc_kpa, 1 / UWA_SHAFT, area_m2)] if share else []
    return Holding(plates, shaft)


def uwa_torque_nm(shaft_m: float, uplift_kn: float) -> float:
    """T = 0.4·d^0.92·Q in kN·m, with d in metres."""
    return 400 * math.pow(shaft_m, 0.92) * uplift_kn


def require_uwa_shape(pile: Pile) -> None:
    pile.require_round()
    if not all(2 <= mm / pile.diameter_mm <= 4 for mm in pile.helix_sizes_mm):
        raise InputError(
            msg("The rule uwa-22 holds for helices 2 to 4 times as wide as the shaft.")
        )
    if not 75 <= pile.pitch_mm <= 200:
        raise InputError(msg("The rule uwa-22 holds for a pitch of 75 to 200 mm."))
    for lower, upper in pairwise(pile.helices):
        if upper.height_m - lower.height_m < 2 * max(lower.diameter_m, upper.diameter_m) - HAIR_M:
            raise InputError(msg("The rule uwa-22 holds for helices at least 2 diameters apart."))


def by_sp24(placed: Placed, direction: Direction) -> Holding:
    """F = β1·qc·A + u·(h − D)·mean(β·fs). qc counts up to the table's last column (ours)."""
    pile, top_m = placed.pile, placed.grip_m
    pile.require_one_helix()
    plates = []
    for seat in placed.seats(direction):
        sands = [s for s in seat.zone if s.layer.sand]
        if sands:
            placed.require_deep(SP24_SAND_DIAMETERS)
        qc_kpa = min(_qc_kpa(placed, seat), QC_KPA[-1])
        beta = interpolate(qc_kpa, QC_KPA, BETA_1[direction])
        area_m2 = _circle_m2(seat) if direction == "compression" else seat.helix.area_m2
        wet = any(s.saturated for s in sands)
        plates.append(Plate(seat, area_m2, qc_kpa, beta / 2 if wet else beta))
    shaft, length_m = [], placed.depth_m - top_m
    for s in strata(placed.soil, top_m, placed.depth_m):
        fs_kpa, share = mean_kpa(placed.soil, "fs", s.top_m, s.bottom_m)
        if share and (s.layer.sand or s.layer.clayey):
            beta = interpolate(fs_kpa, FS_KPA, BETA_SAND if s.layer.sand else BETA_CLAYEY)
            gripped = share * max(1 - pile.blade_diameter_m / length_m, 0)
            area_m2 = pile.perimeter_m * s.thickness_m * gripped
            shaft.append(Friction(s.top_m, s.bottom_m, fs_kpa, beta, area_m2))
    return Holding(plates, shaft)


def sp24_gamma_k(direction: Direction, piles_in_foundation: int) -> float:
    """In uplift, few piles take a greater factor even when load-tested: so too here (ours)."""
    return max(SP24_GAMMA_K, gamma_k(direction, piles_in_foundation, tested=True))


def _circle_m2(seat: Seat) -> float:
    return math.pi / 4 * seat.helix.diameter_m**2


def _qc_kpa(placed: Placed, seat: Seat) -> float:
    top_m, bottom_m = seat.zone[0].top_m, seat.zone[-1].bottom_m
    qc_kpa, share = mean_kpa(placed.soil, "qc", top_m, bottom_m)
    if share < 1:
        raise InputError(
            msg(
                "The cone's qc is needed from {top:.2f} to {bottom:.2f} m. Give the borehole a "
                "cone that reaches there, or qc_kpa in its layers.",
                top=top_m,
                bottom=bottom_m,
            )
        )
    return qc_kpa
