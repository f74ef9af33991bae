"""A pile under a horizontal force and a moment, as an elastic beam in soil (SP24 appendix B).

Force, moment and deflection are positive the same way: a positive moment adds to the force's.
"""

import math
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from ..foundation import Head
from ..inputs import Input
from ..piles.pile import Pile
from ..soils.borehole import Borehole, Layer
from ..soils.strata import overburden_kpa, require_depth, require_soil, strata
from ..soils.subgrade import alpha_per_m, subgrade_k_kn_m4, weighting_depth_m
from ..tables import Array
from .beam import LONGEST, Beam, beam

SHORT = 2.5  # the reduced length up to which a pile turns nearly as a whole
XI = 0.3  # the share of cohesion that counts; SP24 has 0.6 for driven piles
POINTS = 201


class Sideways(Input):
    """The pile, the ground, the loads and the limits."""

    pile: Pile
    borehole: Borehole
    depth_m: float = Field(ge=0.01, le=200)
    head: Head = "free"
    free_length_m: float = Field(0, ge=0, le=20)
    horizontal_kn: float = Field(0, ge=0, le=1e6)
    moment_knm: float = Field(0, ge=-1e6, le=1e6)
    axial_kn: float = Field(0, ge=-1e6, le=1e6)  # compression is positive
    permanent_share: float = Field(1, ge=0, le=1)
    deflection_limit_mm: float | None = Field(None, gt=0)
    gamma_n: float = Field(1, ge=1, le=3)


@dataclass(frozen=True)
class Pressure:
    """What the pile presses on the soil at one depth, and what the soil can take there."""

    depth_m: float
    deflection_m: float
    pressure_kpa: float
    layer: Layer
    overburden_kpa: float
    limit_kpa: float


@dataclass(frozen=True)
class Sway:
    k_kn_m4: float
    alpha_per_m: float
    beam: Beam
    head_moment_knm: float
    ground_moment_knm: float
    ground_deflection_m: float
    ground_rotation_rad: float
    head_deflection_m: float
    # From the head down; above ground the depth is negative.
    depth_m: Array
    deflection_m: Array
    moment_knm: Array
    shear_kn: Array
    eta: float
    pressures: tuple[Pressure, ...]

    @property
    def max_moment_knm(self) -> float:
        return float(np.abs(self.moment_knm).max())

    @property
    def max_moment_depth_m(self) -> float:
        return float(self.depth_m[np.abs(self.moment_knm).argmax()])

    @property
    def max_shear_kn(self) -> float:
        return float(np.abs(self.shear_kn).max())


def sway(case: Sideways) -> Sway:
    """Solve EI·y'''' + K·bp·z·y = 0 below ground, with a plain beam above it."""
    require_depth(case.borehole, case.depth_m)
    require_soil(case.borehole, min(case.depth_m, weighting_depth_m(case.pile)))
    k, alpha = subgrade_k_kn_m4(case.pile, case.borehole), alpha_per_m(case.pile, case.borehole)
    ei, h, l0 = case.pile.tube.ei_knm2, case.horizontal_kn, case.free_length_m
    solved = beam(alpha * case.depth_m)
    if case.head == "fixed":
        turn = solved.b0 / alpha**2 + solved.c0 * l0 / alpha + l0**2 / 2
        head_moment = -h * turn / (solved.c0 / alpha + l0)
    else:
        head_moment = case.moment_knm
    m0 = head_moment + h * l0

    def shape(depth_m: Array) -> Array:
        return solved.shape(h / (alpha**3 * ei), m0 / (alpha**2 * ei), alpha * depth_m)

    z = np.linspace(0, min(case.depth_m, LONGEST / alpha), POINTS)
    y, slope, bend, shear = shape(z)
    y0, rotation = float(y[0]), float(-alpha * slope[0])
    up = np.linspace(l0, 0, 10, endpoint=False) if l0 else np.empty(0)
    deflection = np.concatenate([y0 + rotation * up + (m0 * up**2 / 2 - h * up**3 / 6) / ei, y])

    eta = 1 / (1 + 1.5 * case.permanent_share)
    checked = [case.depth_m / 3, case.depth_m] if solved.length <= SHORT else [0.85 / alpha]
    moved = shape(np.array(checked))[0]
    return Sway(
        k_kn_m4=k,
        alpha_per_m=alpha,
        beam=solved,
        head_moment_knm=head_moment,
        ground_moment_knm=m0,
        ground_deflection_m=y0,
        ground_rotation_rad=rotation,
        head_deflection_m=float(deflection[0]),
        depth_m=np.concatenate([-up, z]),
        deflection_m=deflection,
        moment_knm=np.concatenate([m0 - h * up, alpha**2 * ei * bend]),
        shear_kn=np.concatenate([np.full_like(up, h), alpha**3 * ei * shear]),
        eta=eta,
        pressures=tuple(
            _pressure(case.borehole, depth, float(by), k, eta)
            for depth, by in zip(checked, moved, strict=True)
        ),
    )


def _pressure(borehole: Borehole, z: float, y: float, k: float, eta: float) -> Pressure:
    # On a boundary the upper layer counts: a tip there has its side in that one.
    layer = list(strata(borehole, 0, z))[-1].layer
    stress, phi = overburden_kpa(borehole, z), math.radians(layer.phi_deg)
    limit = eta * 4 / math.cos(phi) * (stress * math.tan(phi) + XI * layer.c_kpa)
    return Pressure(z, y, k * z * abs(y), layer, stress, limit)
