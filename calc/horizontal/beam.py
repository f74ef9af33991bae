"""A beam in soil that stiffens in step with depth: y'''' + z·y = 0, with a free tip.

Everything here is reduced: depth is α·z, and loads are H/(α³EI) and M/(α²EI). The solution is the
equation's power series, so it is exact and needs no mesh.
"""

from dataclasses import dataclass

import numpy as np

from ..tables import Array

# Below this reduced depth a pile moves less than 1e-4 of what its head does, and the series
# begins to lose digits. A longer pile is solved as one of this length.
LONGEST = 10.0
_POWERS = np.arange(90)


def _series() -> Array:
    """Coefficients [derivative, solution, power] of the solutions with unit y, y', y'', y'''."""
    terms = np.zeros((4, 4, len(_POWERS)))
    terms[0, :, :4] = np.diag([1, 1, 1 / 2, 1 / 6])
    for n in _POWERS[5:]:
        terms[0, :, n] = -terms[0, :, n - 5] / (n * (n - 1) * (n - 2) * (n - 3))
    for order in range(1, 4):
        terms[order, :, :-1] = terms[order - 1, :, 1:] * _POWERS[1:]
    return terms


_SERIES = _series()


@dataclass(frozen=True)
class Beam:
    """At the ground, y = H·a0 + M·b0 and the slope is −(H·b0 + M·c0)."""

    length: float
    a0: float
    b0: float
    c0: float

    def shape(self, force: float, moment: float, depths: Array) -> Array:
        """Rows y, y', y'' (moment) and y''' (shear) at each reduced depth."""
        slope = -(force * self.b0 + moment * self.c0)
        start = np.array([force * self.a0 + moment * self.b0, slope, moment, force])
        powers = np.vander(np.minimum(depths, LONGEST), len(_POWERS), increasing=True)
        shape: Array = (start @ _SERIES) @ powers.T * (depths <= LONGEST)
        return shape


def beam(length: float) -> Beam:
    """The flexibilities at the ground of a pile of this reduced length."""
    tip = _SERIES[2:] @ min(length, LONGEST) ** _POWERS.astype(float)
    # No moment and no shear at the tip fix y and y' at the ground, for a unit M and a unit H.
    (b0, a0), (minus_c0, _) = np.linalg.solve(tip[:, :2], -tip[:, 2:])
    return Beam(length, float(a0), float(b0), -float(minus_c0))
