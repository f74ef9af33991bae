"""The soil under long strip footings: its design resistance and its settlement (SP22 5.6, 5.7)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...i18n import InputError, msg
from ..soils.borehole import Borehole
from ..soils.strata import Stratum, mean, overburden_kpa, require_depth, strata
from ..tables import Array, interpolate, rows

SOFT_MPA = 7  # at or below this modulus, the compressible depth goes on to a fifth
BETA = 0.8


def bearing_factors(phi_deg: float) -> tuple[float, float, float]:
    """Mγ, Mq and Mc, from ψ = π/(cot φ + φ − π/2) written so that it holds at φ = 0."""
    phi = math.radians(phi_deg)
    m_c = math.pi / (1 + (phi - math.pi / 2) * math.tan(phi))
    psi = m_c * math.tan(phi)
    return psi / 4, 1 + psi, m_c


@dataclass(frozen=True)
class Resistance:
    """The soil's figures are means over half the width below the base."""

    width_m: float
    gamma_c1: float
    gamma_c2: float
    k: float
    phi_deg: float
    c_kpa: float
    unit_weight_kn_m3: float
    overburden_kpa: float  # d·γ′

    @property
    def kpa(self) -> float:
        m_gamma, m_q, m_c = bearing_factors(self.phi_deg)
        weight_kpa = m_gamma * self.width_m * self.unit_weight_kn_m3
        factor = self.gamma_c1 * self.gamma_c2 / self.k
        return factor * (weight_kpa + m_q * self.overburden_kpa + m_c * self.c_kpa)


def resistance(
    borehole: Borehole,
    depth_m: float,
    width_m: float,
    *,
    tested: bool = False,
    length_to_height: float | None = None,
) -> Resistance:
    """R for b < 10 m and no basement. `length_to_height` is given for a rigid building only."""
    require_depth(borehole, depth_m + width_m / 2)
    zone = list(strata(borehole, depth_m, depth_m + width_m / 2))
    gamma_c1, gamma_c2 = min((_gamma_c(s, length_to_height) for s in zone), key=math.prod)
    return Resistance(
        width_m=width_m,
        gamma_c1=gamma_c1,
        gamma_c2=gamma_c2,
        k=1 if tested else 1.1,
        phi_deg=mean(zone, lambda s: s.layer.phi_deg),
        c_kpa=mean(zone, lambda s: s.layer.c_kpa),
        unit_weight_kn_m3=mean(zone, lambda s: s.unit_weight_kn_m3),
        overburden_kpa=overburden_kpa(borehole, depth_m),
    )


def _gamma_c(s: Stratum, length_to_height: float | None) -> tuple[float, float]:
    layer = s.layer
    if layer.clayey and layer.il is not None:
        soil = "clayey (or clay filler): IL<=0.25"
        if layer.il > 0.25:
            soil = "clayey: 0.25<IL<=0.5" if layer.il <= 0.5 else "clayey: IL>0.5"
    elif not layer.sand or layer.density == "loose":
        soil = "loose sand"  # the lowest row, which serves peat and fill too
    elif layer.soil == "silty-sand":
        soil = "silty sand: saturated" if s.saturated else "silty sand: slightly moist or moist"
    elif layer.soil == "fine-sand":
        soil = "fine sand"
    else:
        soil = "coarse-grained with sand filler; sands except fine and silty"
    row = next(row for row in rows("footing_gamma_c") if row["soil"] == soil)
    rigid = float(row["gamma_c2_rigid_LH_le_1.5"]), float(row["gamma_c2_rigid_LH_ge_4"])
    gamma_c2 = interpolate(length_to_height, (1.5, 4), rigid) if length_to_height else 1
    return float(row["gamma_c1"]), gamma_c2


@dataclass(frozen=True)
class Band:
    """An endless strip of net pressure on the plane of the base."""

    centre_m: float
    width_m: float
    pressure_kpa: float


def added_stress_kpa(bands: Sequence[Band], x_m: float, below_m: Array) -> Array:
    """Vertical stress in an elastic half-space (Boussinesq), at depths below the base."""
    centre, width, pressure = np.array([(b.centre_m, b.width_m, b.pressure_kpa) for b in bands]).T
    to_edges_m = np.concatenate([width / 2 + centre - x_m, width / 2 - centre + x_m])
    angle = np.arctan2(to_edges_m[:, None], below_m)
    stress: Array = np.tile(pressure, 2) @ (angle + np.sin(2 * angle) / 2) / math.pi
    return stress


@dataclass(frozen=True)
class Squeeze:
    """One sublayer. Depths are below the base."""

    top_m: float
    bottom_m: float
    stress_kpa: float  # the mean of the added stress at its top and bottom
    overburden_kpa: float  # at its bottom
    modulus_mpa: float

    @property
    def settlement_mm(self) -> float:
        return BETA * self.stress_kpa * (self.bottom_m - self.top_m) / self.modulus_mpa


@dataclass(frozen=True)
class Settlement:
    rows: Sequence[Squeeze]

    @property
    def mm(self) -> float:
        return sum(row.settlement_mm for row in self.rows)

    @property
    def depth_m(self) -> float:
        return self.rows[-1].bottom_m


def settlement(borehole: Borehole, depth_m: float, bands: Sequence[Band], x_m: float) -> Settlement:
    """s = 0.8·Σ σ·h/E under the point x, from all the bands, which lie side by side."""
    step_m = 0.4 * min(band.width_m for band in bands)
    end_m = max(
        sum(band.width_m for band in bands) / 2, _compressible_m(borehole, depth_m, bands, x_m)
    )
    require_depth(borehole, depth_m + end_m)
    squeezes = []
    for s in strata(borehole, depth_m, depth_m + end_m):
        if not (modulus_mpa := s.layer.modulus_mpa):
            raise InputError(
                msg(
                    "Settlement needs modulus_mpa for the layer ending at {depth} m.",
                    depth=s.layer.bottom_m,
                )
            )
        z, overburden = _cut(borehole, s, depth_m, math.ceil(s.thickness_m / step_m))
        stress = added_stress_kpa(bands, x_m, z).tolist()
        squeezes += [
            Squeeze(top, bottom, sum(ends) / 2, weight, modulus_mpa)
            for (top, bottom), ends, weight in zip(
                pairwise(z.tolist()), pairwise(stress), overburden[1:].tolist(), strict=True
            )
        ]
    return Settlement(squeezes)


def _compressible_m(borehole: Borehole, depth_m: float, bands: Sequence[Band], x_m: float) -> float:
    """The deepest point where the added stress is over its share of the overburden.

    Searching from below counts a soft layer that lies under a firm one.
    """
    # No stress exceeds that under the whole load on one line, so start where that has faded.
    line_kn_m, reach_m = sum(band.width_m * band.pressure_kpa for band in bands), 1.0
    while depth_m + reach_m < borehole.depth_m and (
        2 * line_kn_m / (math.pi * reach_m) > 0.2 * overburden_kpa(borehole, depth_m + reach_m)
    ):
        reach_m *= 1.5
    for s in reversed(list(strata(borehole, depth_m, depth_m + reach_m))):
        z, overburden = _cut(borehole, s, depth_m, math.ceil(s.thickness_m / 0.1))
        share = 0.2 if (s.layer.modulus_mpa or math.inf) <= SOFT_MPA else 0.5
        excess = added_stress_kpa(bands, x_m, z) - share * overburden
        if excess[-1] > 0 and s.bottom_m == borehole.depth_m:
            raise InputError(
                msg(
                    "The load still compresses the soil at the borehole's bottom, {end} m. Add "
                    "its deeper layers.",
                    end=borehole.depth_m,
                )
            )
        if excess[-1] > 0:
            return float(z[-1])
        if len(over := np.flatnonzero(excess > 0)):
            last = over[-1]
            return float(np.interp(0, excess[[last + 1, last]], z[[last + 1, last]]))
    return 0.0


def _cut(borehole: Borehole, s: Stratum, depth_m: float, parts: int) -> tuple[Array, Array]:
    """Even depths below the base through a stratum, and the overburden at each."""
    down = np.linspace(0, s.thickness_m, parts + 1)
    return s.top_m - depth_m + down, overburden_kpa(borehole, s.top_m) + s.unit_weight_kn_m3 * down
