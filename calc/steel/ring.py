"""A blade as a thin ring, clamped at the shaft, under uniform pressure.

Lengths are in shaft radii and moments in q·r². The ring reaches out to `ratio` = R/r, and its
thickness falls as x^−`taper`. Positive moments bend it as the pressure does a cantilever.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..tables import Array


@dataclass(frozen=True)
class Bending:
    root: float  # the greatest moment at the shaft
    anywhere: float  # the root moment that would give the greatest stress found at any radius
    angle_deg: float | None = None  # of `root`, from the cut


def sector(ratio: float, taper: float) -> Bending:
    """Each sector as a cantilever of its own, with no help from its neighbours. Statics alone."""
    x = np.geomspace(1, ratio, 101)
    moment = (ratio - x) ** 2 * (2 * ratio + x) / (6 * x)
    return Bending(float(moment[0]), float((moment * x ** (2 * taper)).max()))


def uncut_ring(ratio: float, taper: float, poisson: float) -> float:
    """The root moment, from the exact solution for the slope φ under a stiffness D = x^k:

    x²φ'' + (1 + k)·x·φ' + (k·ν − 1)·φ = (x^(3−k) − ratio²·x^(1−k))/2
    """
    k, log = -3 * taper, math.log(ratio)
    spread = math.sqrt(k * k / 4 + 1 - k * poisson)
    high, low = -k / 2 + spread, -k / 2 - spread

    def edge_moment(power: float) -> float:
        """φ' + ν·φ/x at the edge for φ = (x^power − x^high)/(power − high), also in the limit."""
        gap = power - high
        grown = math.expm1(gap * log) / gap if gap else log
        return (1 + (power + poisson) * grown) * math.pow(ratio, high - 1)

    # Each such φ is 0 at the root and has φ' = 1 there. The free edge fixes how much of `low`.
    loads = ((3 - k, 0.5), (1 - k, -(ratio**2) / 2))
    return sum(
        load / (power - low) * (1 - edge_moment(power) / edge_moment(low)) for power, load in loads
    )


@lru_cache(maxsize=64)
def cut_ring(ratio: float, taper: float, poisson: float, cells: int = 12) -> Bending | None:
    """The ring cut along one radius, by finite elements. None without scikit-fem.

    In s = ln x and the angle θ, half of the ring is a rectangle, so smooth bicubic elements
    (Bogner-Fox-Schmit) fit it exactly. `cells` is their number along the radius.
    """
    try:
        import skfem
    except ImportError:
        return None

    def curvatures(w: Any, s: Array) -> tuple[Array, Array, Array]:
        radial, hoop = w.hess[0, 0] - w.grad[0], w.hess[1, 1] + w.grad[0]
        scale = np.exp(-2 * s)
        return radial * scale, hoop * scale, (w.hess[0, 1] - w.grad[1]) * scale

    def moments(w: Any, s: Array) -> tuple[Array, Array, Array]:
        (radial, hoop, twist), d = curvatures(w, s), np.exp(-3 * taper * s)
        return (
            d * (radial + poisson * hoop),
            d * (hoop + poisson * radial),
            d * (1 - poisson) * twist,
        )

    def energy(u: Any, v: Any, at: Any) -> Any:
        m, k = moments(u, at.x[0]), curvatures(v, at.x[0])
        return (m[0] * k[0] + m[1] * k[1] + 2 * m[2] * k[2]) * np.exp(2 * at.x[0])

    # Finer towards the shaft and the cut, where the moment changes fastest.
    mesh = skfem.MeshQuad.init_tensor(
        math.log(ratio) * np.linspace(0, 1, cells + 1) ** 1.5,
        math.pi * np.linspace(0, 1, 3 * cells // 2 + 1) ** 1.5,
    )
    element = skfem.ElementQuadBFS()
    basis = skfem.Basis(mesh, element, intorder=7)
    stiffness = skfem.BilinearForm(energy).assemble(basis)
    load = skfem.LinearForm(lambda v, at: v * np.exp(2 * at.x[0])).assemble(basis)
    shaft = mesh.facets_satisfying(lambda p: np.isclose(p[0], 0))
    mirror = basis.get_dofs(lambda p: np.isclose(p[1], math.pi)).all(["u_y", "u_xy"])
    held = np.union1d(basis.get_dofs(shaft).all(), mirror)
    w = skfem.solve(*skfem.condense(stiffness, load, D=held))

    rim = skfem.FacetBasis(mesh, element, facets=shaft, intorder=15)
    s, theta = np.asarray(rim.global_coordinates())
    at_root = moments(rim.interpolate(w), s)[0]
    s = np.asarray(basis.global_coordinates())[0]
    radial, hoop, twist = moments(basis.interpolate(w), s)
    principal = np.abs(radial + hoop) / 2 + np.hypot((radial - hoop) / 2, twist)
    root = float(at_root.max())
    anywhere = max(root, float((principal * np.exp(2 * taper * s)).max()))
    return Bending(root, anywhere, math.degrees(theta.flat[at_root.argmax()]))
