"""The torque that the soil should put on a helical pile at one depth."""

import math
from contextlib import suppress
from typing import Literal, NamedTuple

from ...i18n import InputError
from ..foundation import DIRECTIONS
from ..vertical.axial import AxialCase
from .capacity import Method, soil_capacity
from .cone import uwa_torque_nm

# How many times less or more may be met. The cone's is set beside measured piles in
# docs/measured.md. Nothing measured stands behind the other, so it is wider (ours).
SPREAD = {"cone": 1.5, "soil": 2.0}


class Expected(NamedTuple):
    torque_nm: float
    source: Literal["cone", "soil"]


def expected_torque(
    case: AxialCase, chosen: Method | None, kt_per_m: float | None
) -> Expected | None:
    """By uwa-22 where it holds, else from capacity over Kt. None where no method holds."""
    pile = case.pile
    in_hole = case.depth_m - pile.top_helix_m - pile.blade_diameter_m < case.predrill_depth_m
    if pile.kind != "helical" or in_hole:
        return None
    with suppress(InputError):
        uplift_kn = soil_capacity(case, "uwa-22", "uplift", None).capacity_kn
        return Expected(uwa_torque_nm(pile.diameter_mm / 1000, uplift_kn), "cone")
    methods: tuple[Method | None, ...] = (chosen, "helical", "sp24", "sp24-cone")
    for method in methods:
        with suppress(InputError):
            kns = [soil_capacity(case, method, way, None).capacity_kn for way in DIRECTIONS]
            if kt_per_m and min(kns):
                return Expected(1000 * math.sqrt(math.prod(kns)) / kt_per_m, "soil")
    return None
