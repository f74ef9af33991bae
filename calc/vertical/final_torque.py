"""The torque that a pile finished at, and the capacity that follows from it."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..piles.pile import Pile

TORQUE_SAFETY_FACTOR = 2
# Hubbell's Kt by helical shaft diameter in mm. None is published for ground screws.
HELICAL_KT_PER_M = {73: 30.0, 89: 23.0, 114: 20.0}
SQUARE_KT_PER_M = 33.0
PERKO_SHAFTS_MM = (50, 250)


def final_torque_nm(
    top_m: ArrayLike, bottom_m: ArrayLike, torque_nm: ArrayLike, averaging_m: float
) -> float | None:
    """The mean over depth in the last `averaging_m`, from slices of ground as last passed.

    Weighting by depth keeps pauses and lone spikes out. Slices with no torque are passed over.
    """
    top, bottom, torque = (np.asarray(a, dtype=float) for a in (top_m, bottom_m, torque_nm))
    placed = np.isfinite(top) & np.isfinite(bottom)
    if not placed.any():
        return None
    lengths_m = bottom - np.maximum(top, bottom[placed].max() - averaging_m)
    counted = placed & np.isfinite(torque) & (lengths_m > 0)
    if not counted.any():
        return None
    return float(np.average(torque[counted], weights=lengths_m[counted]))


def pile_kt_per_m(pile: Pile) -> float | None:
    """The pile type's own Kt, else that helical shaft's published one, else Perko's."""
    if pile.kt_per_m or pile.kind != "helical":
        return pile.kt_per_m
    if pile.shaft == "square":
        return SQUARE_KT_PER_M
    if not PERKO_SHAFTS_MM[0] <= pile.diameter_mm <= PERKO_SHAFTS_MM[1]:
        return None
    return HELICAL_KT_PER_M.get(round(pile.diameter_mm)) or perko_kt_per_m(pile.diameter_mm / 1000)


def perko_kt_per_m(shaft_m: float) -> float:
    """Kt = 2.49/d^0.92, as BITTAR quotes it. A mean of tests, not a lower bound."""
    return 2.49 / math.pow(shaft_m, 0.92)


def capacity_from_torque_kn(kt_per_m: float, torque_nm: float) -> float:
    """Before the safety factor."""
    return kt_per_m * max(torque_nm, 0) / 1000
