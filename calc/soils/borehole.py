"""A borehole: its layers and its water table. And the earthquake that the site must bear."""

from itertools import pairwise
from typing import Any, Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from ...i18n import InputError, Msg, msg
from ..inputs import Input

Soil = Literal[
    "gravelly-sand",
    "coarse-sand",
    "medium-sand",
    "fine-sand",
    "silty-sand",
    "sandy-loam",
    "loam",
    "clay",
    "peat",
    "fill",
    "gravel",
    "silt",
    "rock",
]
Density = Literal["dense", "medium", "loose"]

SOIL_NAMES: dict[Soil, Msg] = {
    "gravelly-sand": msg("gravelly sand"),
    "coarse-sand": msg("coarse sand"),
    "medium-sand": msg("medium sand"),
    "fine-sand": msg("fine sand"),
    "silty-sand": msg("silty sand"),
    "sandy-loam": msg("sandy loam"),
    "loam": msg("loam"),
    "clay": msg("clay"),
    "peat": msg("peat"),
    "fill": msg("fill"),
    "gravel": msg("gravel"),
    "silt": msg("silt"),
    "rock": msg("rock"),
}
WATER_KN_M3 = 9.81


class Layer(Input):
    # The ranges are far wider than any real soil: they catch a figure typed in the wrong unit.
    bottom_m: float = Field(gt=0, le=500)
    soil: Soil
    density: Density | None = None
    moisture: Literal["slightly-moist", "moist", "saturated"] | None = None  # of sand above water
    il: float | None = Field(None, ge=-3, le=5)
    void_ratio: float | None = Field(None, ge=0.1, le=30)
    unit_weight_kn_m3: float = Field(ge=5, le=30)
    phi_deg: float = Field(ge=0, le=55)
    c_kpa: float = Field(ge=0, le=1000)
    collapsible: bool = False
    organic: bool = False
    drag_kpa: float | None = Field(None, ge=0, le=1000)
    settlement_mm: float | None = Field(None, ge=0, le=10_000)
    qc_kpa: float | None = Field(None, gt=0, le=200_000)
    fs_kpa: float | None = Field(None, ge=0, le=5000)  # the cone's sleeve friction
    su_kpa: float | None = Field(None, gt=0, le=2000)  # undrained strength
    nq: float | None = Field(None, ge=1, le=500)  # a helix's bearing factor in sand, if given
    frost_kpa: float | None = Field(None, ge=0, le=500)  # heave stress, from tests
    liquefiable: bool | None = None
    swelling: bool = False
    modulus_mpa: float | None = Field(None, gt=0, le=2000)
    # For soaking. The limits are fractions, not per cent.
    plastic_limit: float | None = Field(None, gt=0, le=2)
    liquid_limit: float | None = Field(None, gt=0, le=5)
    particle_unit_weight_kn_m3: float | None = Field(None, ge=12, le=35)
    soaked_phi_deg: float | None = Field(None, ge=0, le=55)
    soaked_c_kpa: float | None = Field(None, ge=0, le=1000)

    @model_validator(mode="before")
    @classmethod
    def _rock_needs_no_strength(cls, data: Any) -> Any:
        """Nothing is calculated from it, and a borehole log seldom gives it."""
        rock = isinstance(data, dict) and data.get("soil") == "rock"
        return {"phi_deg": 0, "c_kpa": 0} | data if rock else data

    @model_validator(mode="after")
    def _has_its_state(self) -> Self:
        if self.soil.endswith("-sand") and self.density is None:
            raise InputError(msg("Sand needs a density: dense, medium or loose."))
        if self.clayey and self.il is None:
            raise InputError(msg("Sandy loam, loam and clay need il, the liquidity index."))
        if self.plastic_limit and self.liquid_limit and self.liquid_limit <= self.plastic_limit:
            raise InputError(msg("liquid_limit must be greater than plastic_limit."))
        return self

    @property
    def sand(self) -> bool:
        """Gravel too, which reads as coarse sand (ours)."""
        return self.soil.endswith("-sand") or self.soil == "gravel"

    @property
    def clayey(self) -> bool:
        return self.soil in ("sandy-loam", "loam", "clay")

    @property
    def weak(self) -> bool:
        """Whether a pile must pass right through it."""
        return self.mire or self.organic or self.collapsible

    @property
    def mire(self) -> bool:
        """Peat, or the silt of a lake or river bed: it holds a pile in no direction."""
        return self.soil in ("peat", "silt")

    @property
    def fine_sand(self) -> bool:
        """Sand fine enough to hold water, so that it may heave or liquefy."""
        return self.soil in ("fine-sand", "silty-sand")


class Borehole(Input):
    water_table_m: NonNegativeFloat | None = None
    k_kn_m4: float | None = Field(None, ge=50, le=1e6)
    layers: tuple[Layer, ...] = Field(min_length=1, max_length=1000)
    cone: tuple[tuple[float, float], ...] = ()  # (depth_m, qc_kpa), downwards
    sleeve: tuple[tuple[float, float], ...] = ()  # the cone's (depth_m, fs_kpa), downwards

    @model_validator(mode="after")
    def _runs_downwards(self) -> Self:
        for upper, lower in pairwise(self.layers):
            if lower.bottom_m <= upper.bottom_m:
                raise InputError(
                    msg(
                        "A layer with bottom_m = {lower} follows one with {upper}. List the layers "
                        "from the top down, each with the depth of its bottom, not its thickness.",
                        lower=lower.bottom_m,
                        upper=upper.bottom_m,
                    )
                )
        for layer in self.layers:
            under_water = self.water_table_m is not None and layer.bottom_m > self.water_table_m
            if under_water and layer.unit_weight_kn_m3 < WATER_KN_M3:
                raise InputError(
                    msg(
                        "The layer ending at {depth} m lies under water and is lighter than water. "
                        "Give its whole unit_weight_kn_m3: pilelog takes off the buoyancy.",
                        depth=layer.bottom_m,
                    )
                )
        if any(b[0] < a[0] for a, b in pairwise(self.cone)) or any(q < 0 for _, q in self.cone):
            raise InputError(msg("cone must list depth and qc from the top down, with qc ≥ 0."))
        return self

    @property
    def depth_m(self) -> float:
        return self.layers[-1].bottom_m

    def layer_at(self, depth_m: float) -> Layer | None:
        """On a boundary, the lower layer. None from the borehole's bottom down."""
        return next((layer for layer in self.layers if depth_m < layer.bottom_m), None)

    def under_water(self, depth_m: float) -> bool:
        return self.water_table_m is not None and depth_m >= self.water_table_m


class Seismic(Input):
    intensity: Literal[7, 8, 9, 10]
    recurrence: Literal[1, 2, 3] = 2
    # Only load tests need the rest: the head's sway, and the soil's `il` or, for sand, `density`.
    amplitude_cm: float | None = Field(None, ge=0, le=100)
    period_s: float | None = Field(None, ge=0.01, le=30)
    il: float | None = Field(None, ge=-3, le=5)
    density: Literal["dense", "medium"] | None = None
