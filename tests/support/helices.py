"""Helical piles, and made-up soils that their methods cover."""

from .piles import HELICAL, borehole, example, layer

THREE = example("helical-clay")["pile"]
SQUARE = {
    "kind": "helical",
    "shaft": "square",
    "diameter_mm": 38,
    "length_m": 7,
    "pitch_mm": 76,
    "helices_mm": [203, 254],
    "yield_mpa": 483,
    "rated_torque_nm": 7500,
}
ONE = HELICAL | {"length_m": 6}
CLAY = borehole(layer(12, "clay", su_kpa=95))


def sand(qc_kpa=5000, **keys):
    """Sounded to 10 m."""
    soundings = {"cone": [(0, qc_kpa), (10, qc_kpa)], "sleeve": [(0, 60), (10, 60)]}
    return borehole(layer(12, "medium-sand", phi_deg=33, c_kpa=0), **soundings | keys)
