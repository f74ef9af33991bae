"""The soil's spring against a pile that is pushed sideways (SP24 appendix B)."""

import math
from dataclasses import dataclass
from functools import cache

from ...i18n import InputError, msg
from ..piles.pile import Pile
from ..tables import rows
from .borehole import Borehole, Layer

ELASTIC = msg("SP24 appendix B")

_SAND_ROWS = {
    "gravelly-sand": "gravelly sand; coarse-grained soil with sand filler",
    "gravel": "coarse sand",
    "coarse-sand": "coarse sand",
    "medium-sand": "medium sand",
    "fine-sand": "fine sand",
    "silty-sand": "silty sand",
}
# From hard to soft.
_SANDY_LOAM_ROWS = ("hard sandy loam", "plastic sandy loam")
_CLAY_ROWS = (
    "hard clay and loam",
    "semi-hard and stiff-plastic clay and loam",
    "soft-plastic clay and loam",
    "fluid-plastic clay and loam",
)


@dataclass(frozen=True)
class Share:
    """One layer's part in K."""

    top_m: float
    bottom_m: float
    layer: Layer
    k_kn_m4: float
    weight: float


def conventional_width_m(pile: Pile) -> float:
    return 1.5 * pile.diameter_mm / 1000 + 0.5


def weighting_depth_m(pile: Pile) -> float:
    return 3.5 * pile.diameter_mm / 1000 + 1.5


def shares(pile: Pile, borehole: Borehole) -> list[Share]:
    """The layers within the weighting depth. Their weight falls in a straight line to 0 there."""
    reach = weighting_depth_m(pile)
    found, top = [], 0.0
    for layer in borehole.layers:
        if top >= reach:
            break
        bottom = min(layer.bottom_m, reach)
        weight = ((reach - top) ** 2 - (reach - bottom) ** 2) / reach**2
        found.append(Share(top, bottom, layer, _table_k(layer), weight))
        top = bottom
    return found


def subgrade_k_kn_m4(pile: Pile, borehole: Borehole) -> float:
    """`k_kn_m4`, else the table's low end, weighted. InputError if the table has none of it."""
    k = borehole.k_kn_m4 or sum(part.k_kn_m4 * part.weight for part in shares(pile, borehole))
    if k < 1:
        raise InputError(
            msg(
                "The table of K has no value for the soil in the top {depth:.2f} m: it lacks peat, "
                "fill, loose sand and fluid soil. Give the borehole's k_kn_m4.",
                depth=weighting_depth_m(pile),
            )
        )
    return k


def alpha_per_m(pile: Pile, borehole: Borehole) -> float:
    """α = (K·bp/EI)^(1/5)."""
    spring = subgrade_k_kn_m4(pile, borehole) * conventional_width_m(pile)
    return math.pow(spring / pile.tube.ei_knm2, 0.2)


@cache
def _row(soil: str) -> tuple[float, float]:
    """The greatest void ratio or IL that the row covers, and its least K."""
    row = next(row for row in rows("subgrade_K") if row["soil"] == soil)
    return float(row["param_max"]), float(row["K_min"])


def _table_k(layer: Layer) -> float:
    """0 for a soil that is softer than any in the table (ours)."""
    if layer.sand:
        loosest, k = _row(_SAND_ROWS[layer.soil])
        return 0.0 if layer.density == "loose" or (layer.void_ratio or 0) > loosest else k
    if not layer.clayey or layer.il is None:
        return 0.0
    hard, *others = map(_row, _SANDY_LOAM_ROWS if layer.soil == "sandy-loam" else _CLAY_ROWS)
    if layer.il < 0:
        return hard[1]
    return next((k for softest, k in others if layer.il <= softest), 0.0)
