"""A helical pile in the ground: what the methods here are given, and what they find."""

from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from ...i18n import InputError, msg
from ..foundation import Direction
from ..inputs import Input
from ..piles.pile import Helix, Pile
from ..soils.borehole import Borehole
from ..soils.strata import HAIR_M, Stratum, require_depth, require_soil, strata

DEEP_DIAMETERS = 5  # a shallower helix breaks out to the surface
SAFETY_FACTOR = 2


class HelixCase(Input):
    pile: Pile
    borehole: Borehole
    depth_m: float = Field(gt=0, le=100)  # of the lowest helix
    compression_load_kn: float = Field(0, ge=0, le=1e6)
    uplift_load_kn: float = Field(0, ge=0, le=1e6)
    gamma_n: float = Field(1, ge=1, le=3)

    @model_validator(mode="after")
    def _is_helical(self) -> Self:
        if self.pile.kind != "helical":
            raise InputError(msg("This method is for helical piles. For a ground screw use axial."))
        return self

    @property
    def placed(self) -> "Placed":
        return Placed(self.pile, self.borehole, self.depth_m)


@dataclass(frozen=True)
class Seat:
    """A helix, and the soil that it presses on: one diameter of it, in the load's direction."""

    helix: Helix
    depth_m: float
    zone: list[Stratum]


@dataclass(frozen=True)
class Plate:
    seat: Seat
    area_m2: float
    basis_kpa: float  # su, σ′ or qc
    factor: float

    @property
    def kn(self) -> float:
        return self.factor * self.basis_kpa * self.area_m2


@dataclass(frozen=True)
class Friction:
    """On a length of the shaft, or of the cylinder of soil between the helices."""

    top_m: float
    bottom_m: float
    basis_kpa: float  # su, σ′, qc or fs
    factor: float
    area_m2: float

    @property
    def kn(self) -> float:
        return self.factor * self.basis_kpa * self.area_m2


@dataclass(frozen=True)
class Holding:
    """One direction, before any safety factor."""

    plates: list[Plate]  # from the lowest up
    shaft: list[Friction]
    cylinder: tuple[Plate, list[Friction]] | None = None  # its end, and its side

    @property
    def plates_kn(self) -> float:
        return sum(plate.kn for plate in self.plates)

    @property
    def cylinder_kn(self) -> float | None:
        return self.cylinder[0].kn + sum(x.kn for x in self.cylinder[1]) if self.cylinder else None

    @property
    def helices_kn(self) -> float:
        return self.plates_kn if self.cylinder_kn is None else min(self.plates_kn, self.cylinder_kn)

    @property
    def shaft_kn(self) -> float:
        return sum(part.kn for part in self.shaft)

    @property
    def capacity_kn(self) -> float:
        return self.helices_kn + self.shaft_kn


@dataclass(frozen=True)
class Placed:
    pile: Pile
    soil: Borehole
    depth_m: float
    firm_m: float = 0  # no helix bears on the soil above this: it is drilled out, or will settle
    grip_m: float = 0  # nor does the shaft grip above this

    def require_deep(self, diameters: int) -> None:
        least_m = max(helix.height_m + diameters * helix.diameter_m for helix in self.pile.helices)
        if self.depth_m < least_m - HAIR_M:
            raise InputError(
                msg(
                    "The highest helix must be {n} of its diameters deep, which takes a depth of "
                    "{least:.2f} m. Go deeper, or make load tests.",
                    n=diameters,
                    least=least_m,
                )
            )

    def seats(self, direction: Direction) -> list[Seat]:
        """Of the helices that bear, from the lowest up. Refuses what no method here covers."""
        self.require_deep(DEEP_DIAMETERS)
        require_soil(self.soil, self.depth_m)
        seats = []
        for helix in self.pile.helices:
            depth_m = self.depth_m - helix.height_m
            top_m = depth_m if direction == "compression" else depth_m - helix.diameter_m
            require_depth(self.soil, top_m + helix.diameter_m)
            if top_m > self.firm_m - HAIR_M:
                zone = list(strata(self.soil, top_m, top_m + helix.diameter_m))
                seats.append(Seat(helix, depth_m, zone))
        if not all(s.layer.sand or s.layer.clayey for seat in seats for s in seat.zone):
            raise InputError(
                msg(
                    "This method covers only helices in sand or clayey soil. Change the depth, or "
                    "make load tests."
                )
            )
        return seats
