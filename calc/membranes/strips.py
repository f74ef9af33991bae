"""How a strip-membrane foundation shares its load, per metre of length (SROP 9; the model is ours).

Across the building lie zones: an edge strip, a span, an inner strip, a span and so on. Each strip
bears its own wall. Over a span the membrane arches on a sand mound, and the strips pull it down.
Pressures here are net: the strips and backfill are taken to weigh as much as the soil dug out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ...i18n import InputError, msg
from ..inputs import Input
from ..soils.borehole import Borehole
from ..soils.strata import mean, overburden_kpa, strata
from ..tables import Array
from .footing import Band, Resistance, Settlement, settlement

SETTLED = 0.10  # the change in k at which the iteration ends
MOST_ROUNDS = 50
SOURCE = "SROP"


class MembraneCase(Input):
    borehole: Borehole
    storeys: int = Field(ge=1)
    spacing_m: float = Field(ge=1.2, le=12)  # between the strips' centres
    spans: int = Field(ge=1, le=12)
    depth_m: float = Field(ge=0.1, le=5)  # of the strips' base
    edge_load_kn_m: float = Field(ge=1, le=5000)
    inner_load_kn_m: float | None = Field(None, ge=1, le=5000)
    load_factor: float = Field(1.2, ge=1, le=2)  # on the membrane's tension
    # What is left out is sized.
    edge_width_m: float | None = Field(None, ge=0.2, lt=10)
    inner_width_m: float | None = Field(None, ge=0.2, lt=10)
    rise_m: float | None = Field(None, ge=0.02, le=5)
    strip_height_m: float = Field(0.4, ge=0.1, le=5)
    anchor_height_m: float = Field(0, ge=0)  # where the membrane leaves the strip, above its base
    membrane_strength_kn_m: float = Field(gt=0, le=1e5)
    membrane_stiffness_kn_m: float = Field(ge=10, le=1e7)  # tension over strain
    tie_strength_kn_m: float = Field(0, ge=0, le=1e5)  # of struts or a floor between the strips
    settlement_limit_mm: float = Field(gt=0, le=1000)
    differential_limit: float = Field(gt=0, le=0.05)  # Δs/L
    soil_tested: bool = False
    length_to_height: float | None = Field(None, gt=0, le=100)  # of a rigid building

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.storeys > 5:
            raise InputError(msg("SROP allows a strip-membrane foundation for up to 5 storeys."))
        if self.spans > 1 and self.inner_load_kn_m is None:
            raise InputError(msg("With more than one span, give inner_load_kn_m."))
        if max(self.edge_width_m or 0, self.inner_width_m or 0) > 0.8 * self.spacing_m:
            raise InputError(
                msg("A strip over 0.8 of spacing_m wide leaves no room for a mound. Narrow it.")
            )
        if self.anchor_height_m > self.strip_height_m:
            raise InputError(msg("anchor_height_m must not be more than strip_height_m."))
        return self

    @property
    def loads_kn_m(self) -> list[float]:
        inner = [self.inner_load_kn_m or 0] * (self.spans - 1)
        return [self.edge_load_kn_m, *inner, self.edge_load_kn_m]


@dataclass(frozen=True)
class Span:
    clear_m: float
    rise_m: float
    pressure_kpa: float

    @property
    def pull_kn_m(self) -> float:
        return self.pressure_kpa * self.clear_m**2 / (8 * self.rise_m)

    @property
    def lift_kn_m(self) -> float:
        """On each of its two strips."""
        return self.pressure_kpa * self.clear_m / 2

    @property
    def tension_kn_m(self) -> float:
        return math.hypot(self.pull_kn_m, self.lift_kn_m)

    @property
    def slope_deg(self) -> float:
        return math.degrees(math.atan(4 * self.rise_m / self.clear_m))

    def drop_m(self, from_crown_m: float) -> float:
        """The mound's template: how far its surface lies below the crown."""
        return 4 * self.rise_m * from_crown_m**2 / self.clear_m**2


@dataclass(frozen=True)
class Round:
    pressures_kpa: Sequence[float]
    settlements_mm: Sequence[float]
    k_kn_m3: Sequence[float]
    change: float | None


@dataclass(frozen=True)
class Sharing:
    """Sequences run over the zones: strips at even places, spans at odd ones."""

    rise_m: float
    width_m: float
    mean_kpa: float
    rounds: Sequence[Round]
    span_mm: float  # the settlement of one clear span alone, under the mean pressure
    whole_mm: float  # and of the whole width
    k_phi: float
    bands: Sequence[Band]
    settlements: Sequence[Settlement]

    @property
    def spans(self) -> list[Span]:
        return [Span(band.width_m, self.rise_m, band.pressure_kpa) for band in self.bands[1::2]]

    @property
    def k_kn_m3(self) -> list[float]:
        return [k * self.k_phi for k in self.rounds[-1].k_kn_m3]


def share(case: MembraneCase, edge_m: float, inner_m: float) -> Sharing:
    """Iterate k = p/s in each zone from an even pressure, then stiffen it by kφ."""
    widths = [edge_m]
    for strip_m in [inner_m] * (case.spans - 1) + [edge_m]:
        widths += [case.spacing_m - (widths[-1] + strip_m) / 2, strip_m]
    centres = [end - b / 2 for end, b in zip(accumulate(widths), widths, strict=True)]
    whole_m, clear_m = sum(widths), sum(widths[1::2])
    rise_m = case.rise_m or round(min(widths[1::2]) / 6, 2)
    mean_kpa = sum(case.loads_kn_m) / whole_m

    def settle(pressures: Array) -> tuple[list[Band], list[Settlement]]:
        bands = list(map(Band, centres, widths, pressures.tolist()))
        half = [
            settlement(case.borehole, case.depth_m, bands, x) for x in centres[: case.spans + 1]
        ]
        return bands, half + half[-2::-1]  # the other half is its mirror image

    rounds: list[Round] = []
    pressures, k, change = np.full(len(widths), mean_kpa), None, None
    while change is None or change >= SETTLED:
        if len(rounds) == MOST_ROUNDS:
            raise InputError(
                msg("The subgrade modulus does not converge. Bring the strips' loads closer.")
            )
        settled_mm = np.array([s.mm for s in settle(pressures)[1]])
        before, k = k, 1000 * pressures / settled_mm
        change = None if before is None else float(np.abs(k / before - 1).max())
        rounds.append(Round(pressures.tolist(), settled_mm.tolist(), k.tolist(), change))
        pressures = _pressures_kpa(case, widths, rise_m, k)

    span_mm, whole_mm = (
        settlement(case.borehole, case.depth_m, [Band(0, b, mean_kpa)], 0).mm
        for b in (clear_m / case.spans, whole_m)
    )
    k_phi = 1 + 0.8 * clear_m / whole_m * span_mm / whole_mm
    final = settle(_pressures_kpa(case, widths, rise_m, k_phi * np.array(rounds[-1].k_kn_m3)))
    return Sharing(rise_m, whole_m, mean_kpa, rounds, span_mm, whole_mm, k_phi, *final)


def _pressures_kpa(case: MembraneCase, widths: list[float], rise_m: float, k: Array) -> Array:
    """Each strip in vertical equilibrium on springs k, with half of each span beside it."""
    strip_m, clear_m = np.array(widths[::2]), np.array(widths[1::2])
    # As the membrane stretches its crown rises, on average by this much per kPa.
    give = clear_m**4 / (64 * rise_m**2 * case.membrane_stiffness_kn_m)
    span_k = 1 / (1 / k[1::2] + give)
    between = (np.eye(case.spans, case.spans + 1) + np.eye(case.spans, case.spans + 1, 1)) / 2
    stiffness = np.diag(k[::2] * strip_m) + between.T @ np.diag(span_k * clear_m) @ between
    sunk_m = np.linalg.solve(stiffness, case.loads_kn_m)
    if sunk_m.min() <= 0:
        raise InputError(
            msg("The membrane lifts a strip off the soil. Bring the strips' loads closer.")
        )
    pressures = np.empty(len(widths))
    pressures[::2], pressures[1::2] = k[::2] * sunk_m, span_k * (between @ sunk_m)
    return pressures


@dataclass(frozen=True)
class Edge:
    """The forces on an edge strip. The pull and the earth push it inwards."""

    bearing_kn_m: float  # Q
    backfill_phi_deg: float
    earth_kn_m: float
    grip_kn_m: float  # the most friction that the base can give
    friction_kn_m: float  # what it does give; ties at the strip's mid-height take the rest
    tie_kn_m: float
    offset_m: float  # of the wall's load from the strip's centre, inwards


def edge_strip(case: MembraneCase, span: Span, soil: Resistance) -> Edge:
    """The offset at which moments about the centre of the strip's section cancel."""
    load, b, d, half = case.edge_load_kn_m, soil.width_m, case.depth_m, case.strip_height_m / 2
    phi_deg = mean(list(strata(case.borehole, 0, d)), lambda s: s.layer.phi_deg)
    earth = overburden_kpa(case.borehole, d) * d / 2 * math.tan(math.radians(45 - phi_deg / 2)) ** 2
    bearing = load - span.lift_kn_m
    grip = bearing * math.tan(math.radians(soil.phi_deg)) + soil.c_kpa * b
    friction = min(grip, span.pull_kn_m + earth)
    moment = (
        span.lift_kn_m * b / 2
        - span.pull_kn_m * (case.anchor_height_m - half)
        - earth * (d / 3 - half)
        - friction * half
    )
    tie = span.pull_kn_m + earth - friction
    return Edge(bearing, phi_deg, earth, grip, friction, tie, moment / load)
