"""The section of a shaft."""

import math
from dataclasses import dataclass

STEEL_MODULUS_KPA = 206e6
SQUARE_BAR_TORSION = 0.208  # Saint-Venant's torsion modulus of a square, over its side cubed


@dataclass(frozen=True)
class Tube:
    """Round, or square with sides of `outer_m`. A solid bar has no bore."""

    outer_m: float
    bore_m: float
    square: bool = False

    @property
    def outline_m2(self) -> float:
        """With the bore."""
        return self.outer_m**2 * (1 if self.square else math.pi / 4)

    @property
    def area_m2(self) -> float:
        squares_m2 = self.outer_m**2 - self.bore_m**2
        return squares_m2 if self.square else math.pi * squares_m2 / 4

    @property
    def inertia_m4(self) -> float:
        fourths_m4 = self.outer_m**4 - self.bore_m**4
        return fourths_m4 / 12 if self.square else math.pi * fourths_m4 / 64

    @property
    def modulus_m3(self) -> float:
        """In bending. A square may stop turned any way, so it is bent corner first."""
        return 2 * self.inertia_m4 / self.outer_m / (math.sqrt(2) if self.square else 1)

    @property
    def torsion_modulus_m3(self) -> float:
        """A square tube's is Bredt's, up to the solid bar's."""
        if not self.square:
            return 2 * self.modulus_m3
        thin_m3 = (self.outer_m - self.bore_m) * (self.outer_m + self.bore_m) ** 2 / 4
        return min(thin_m3, SQUARE_BAR_TORSION * self.outer_m**3)

    @property
    def ei_knm2(self) -> float:
        return STEEL_MODULUS_KPA * self.inertia_m4
