"""Reading a borehole: its sublayers, overburden and means, and the same soil when soaked."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from ...i18n import InputError, Msg, msg
from .borehole import WATER_KN_M3, Borehole, Layer

SUBLAYER_M = 2.0
HAIR_M = 1e-9  # depths closer than this differ only by rounding


@dataclass(frozen=True)
class Stratum:
    """A thickness of one layer, wholly above or wholly below the water table."""

    top_m: float
    bottom_m: float
    layer: Layer
    under_water: bool

    @property
    def thickness_m(self) -> float:
        return self.bottom_m - self.top_m

    @property
    def middle_m(self) -> float:
        return (self.top_m + self.bottom_m) / 2

    @property
    def unit_weight_kn_m3(self) -> float:
        """Buoyant under water."""
        return self.layer.unit_weight_kn_m3 - WATER_KN_M3 * self.under_water

    @property
    def saturated(self) -> bool:
        return self.under_water or self.layer.moisture == "saturated"

    @property
    def liquefiable(self) -> bool:
        """As the layer says; else loose, saturated, fine or silty sand is (ours)."""
        if self.layer.liquefiable is not None:
            return self.layer.liquefiable
        return self.layer.fine_sand and self.layer.density == "loose" and self.saturated


def strata(borehole: Borehole, top_m: float, bottom_m: float) -> Iterator[Stratum]:
    """The ground between two depths, cut at layer boundaries and the water table."""
    water_m = borehole.water_table_m
    for layer in borehole.layers:
        end_m = min(layer.bottom_m, bottom_m)
        wet = water_m is not None and top_m < water_m < end_m
        for a, b in pairwise((top_m, water_m or 0, end_m) if wet else (top_m, end_m)):
            if b - a > HAIR_M:
                yield Stratum(a, b, layer, borehole.under_water(a))
        if layer.bottom_m >= bottom_m:
            return
        top_m = max(top_m, end_m)


def sublayers(borehole: Borehole, top_m: float, bottom_m: float) -> Iterator[Stratum]:
    """The strata, each cut into 2 m sublayers from its own top."""
    for whole in strata(borehole, top_m, bottom_m):
        a = whole.top_m
        while whole.bottom_m - a > HAIR_M:
            yield Stratum(a, min(a + SUBLAYER_M, whole.bottom_m), whole.layer, whole.under_water)
            a += SUBLAYER_M


def stratum_at(borehole: Borehole, depth_m: float) -> Stratum | None:
    """The soil just below a depth, if the borehole shows it."""
    layer = borehole.layer_at(depth_m)
    return Stratum(depth_m, depth_m, layer, borehole.under_water(depth_m)) if layer else None


def mean(zone: list[Stratum], of: Callable[[Stratum], float]) -> float:
    """Weighted by thickness. Rounded, so that a zone all at a table's edge stays on the edge."""
    return round(sum(of(s) * s.thickness_m for s in zone) / sum(s.thickness_m for s in zone), 9)


def overburden_kpa(borehole: Borehole, depth_m: float) -> float:
    """Effective vertical stress."""
    return sum(s.unit_weight_kn_m3 * s.thickness_m for s in strata(borehole, 0, depth_m))


def reaches(borehole: Borehole, depth_m: float) -> bool:
    return depth_m <= borehole.depth_m + HAIR_M


def require_depth(borehole: Borehole, depth_m: float) -> None:
    if not reaches(borehole, depth_m):
        raise InputError(
            msg(
                "The soil is needed down to {depth:.2f} m, but the borehole ends at {end} m. "
                "Add its deeper layers, or lessen depth_m.",
                depth=depth_m,
                end=borehole.depth_m,
            )
        )


def rock_top_m(borehole: Borehole) -> float:
    """Infinite where the borehole shows none."""
    tops_m = (0.0, *(layer.bottom_m for layer in borehole.layers))
    found = (top for top, x in zip(tops_m, borehole.layers, strict=False) if x.soil == "rock")
    return next(found, math.inf)


def require_soil(borehole: Borehole, depth_m: float) -> None:
    """For a method that counts on the ground down to this depth."""
    require_depth(borehole, depth_m)
    if depth_m > (top_m := rock_top_m(borehole)) + HAIR_M:
        raise InputError(
            msg(
                "Rock begins at {top} m. Capacity in it cannot be calculated: it needs load tests.",
                top=top_m,
            )
        )


def soaked_il(layer: Layer) -> float:
    """IL = (k·e·γw/γs − wP)/(wL − wP), before it is held within 0.4 to 1 (SP24 9.1)."""
    e, gamma_s = layer.void_ratio, layer.particle_unit_weight_kn_m3
    if not (e and gamma_s and layer.plastic_limit and layer.liquid_limit):
        raise InputError(
            msg(
                "To be soaked, the layer ending at {depth} m needs void_ratio, plastic_limit, "
                "liquid_limit and particle_unit_weight_kn_m3.",
                depth=layer.bottom_m,
            )
        )
    moisture = (1 if layer.soil == "sandy-loam" else 0.9) * e * WATER_KN_M3 / gamma_s
    return (moisture - layer.plastic_limit) / (layer.liquid_limit - layer.plastic_limit)


def soaking_unsaid() -> Msg:
    return msg(
        "The soil collapses or swells when wet. Say whether it can be soaked: "
        "soaked = true or false, in a design's [foundation]."
    )


def soak(borehole: Borehole) -> Borehole:
    """The borehole with all soil above the water table wetted. Wetting never stiffens a layer."""
    layers, top_m = [], 0.0
    for layer in borehole.layers:
        change: dict[str, object] = {}
        if layer.soaked_phi_deg is not None:
            change["phi_deg"] = min(layer.phi_deg, layer.soaked_phi_deg)
        if layer.soaked_c_kpa is not None:
            change["c_kpa"] = min(layer.c_kpa, layer.soaked_c_kpa)
        if layer.sand:
            change["moisture"] = "saturated"
        elif layer.clayey and not borehole.under_water(top_m):
            change["il"] = max(layer.il or 0, min(max(soaked_il(layer), 0.4), 1))
        layers.append(layer.model_copy(update=change))
        top_m = layer.bottom_m
    return borehole.model_copy(update={"layers": tuple(layers)})
