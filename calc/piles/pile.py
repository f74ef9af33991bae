"""A pile type: its shaft, and its thread or helix."""

import math
from dataclasses import dataclass
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from .sizes import read_size
from .sleeve import Splice

MAX_SLENDERNESS = 100  # D/t: a thinner wall may buckle before it yields
STEEL_MODULUS_KPA = 206e6


@dataclass(frozen=True)
class Tube:
    """The shaft's section."""

    outer_m: float
    bore_m: float

    @property
    def area_m2(self) -> float:
        return math.pi * (self.outer_m**2 - self.bore_m**2) / 4

    @property
    def inertia_m4(self) -> float:
        return math.pi * (self.outer_m**4 - self.bore_m**4) / 64

    @property
    def modulus_m3(self) -> float:
        """In bending. The polar one is twice this."""
        return 2 * self.inertia_m4 / self.outer_m

    @property
    def ei_knm2(self) -> float:
        return STEEL_MODULUS_KPA * self.inertia_m4


class Pile(Input):
    # The ranges are far wider than any real pile: they catch a figure typed in the wrong unit.
    size: str | None = Field(None, max_length=100)
    kind: Literal["ground-screw", "helical"]
    diameter_mm: float = Field(ge=10, le=2000)
    wall_mm: float = Field(ge=0.2, le=200)
    length_m: float = Field(ge=0.1, le=100)
    pitch_mm: float = Field(ge=2, le=2000)
    thread_width_mm: float | None = Field(None, ge=0.5, le=1000)
    thread_thickness_mm: float | None = Field(None, ge=0.2, le=200)
    helix_diameter_mm: float | None = Field(None, ge=10, le=5000)
    helix_thickness_mm: float | None = Field(None, ge=0.2, le=200)
    yield_mpa: float = Field(355, ge=100, le=1200)
    wall_tolerance_pct: float = Field(0, ge=0, le=50)
    rated_torque_nm: float | None = Field(None, ge=1, le=1e8)
    coupling_torque_nm: float | None = Field(None, ge=1, le=1e8)
    kt_per_m: float | None = Field(None, ge=0.1, le=200)
    splice: Splice | None = None

    @model_validator(mode="before")
    @classmethod
    def _fill_from_size(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not isinstance(size := data.get("size"), str):
            return data
        sized = read_size(size)
        for key, value in sized.items():
            if data.get(key, value) != value:
                raise InputError(
                    msg(
                        "{key} differs from the {value} in size “{size}”. Give only one of them.",
                        key=key,
                        value=value,
                        size=size,
                    )
                )
        kind = {"kind": "ground-screw"} if size.lstrip().upper().startswith("KSF") else {}
        return kind | data | sized

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        if problem := self._wall_problem() or self._blade_problem():
            raise InputError(problem)
        if self.splice:
            self.splice.check_fits(self.diameter_mm, self.wall_mm)
        return self

    def _wall_problem(self) -> Msg | None:
        if 2 * self.wall_mm > self.diameter_mm:
            return msg(
                "wall_mm = {wall} is more than half of diameter_mm = {diameter}. Check both.",
                wall=self.wall_mm,
                diameter=self.diameter_mm,
            )
        if self.diameter_mm > MAX_SLENDERNESS * self.least_wall_mm:
            return msg(
                "diameter_mm over wall_mm is {ratio:.1f}. Above D/t = 100 the wall may buckle "
                "before it yields, and no torque limit can be given. Use a thicker wall.",
                ratio=self.diameter_mm / self.least_wall_mm,
            )
        return None

    def _blade_problem(self) -> Msg | None:
        if self.kind == "ground-screw":
            if self.helix_diameter_mm or self.helix_thickness_mm:
                return msg(
                    "A ground screw has no helix. Use thread_width_mm and thread_thickness_mm, "
                    "or make its kind helical."
                )
        elif (self.helix_diameter_mm or 0) <= self.diameter_mm:
            return msg("A helical pile needs a helix_diameter_mm greater than its diameter_mm.")
        return None

    @property
    def least_wall_mm(self) -> float:
        """The wall less its tolerance."""
        return self.wall_mm * (1 - self.wall_tolerance_pct / 100)

    @property
    def tube(self) -> Tube:
        """With the wall less its tolerance."""
        return Tube(self.diameter_mm / 1000, (self.diameter_mm - 2 * self.least_wall_mm) / 1000)

    @property
    def perimeter_m(self) -> float:
        return math.pi * self.diameter_mm / 1000

    @property
    def blade_diameter_m(self) -> float:
        """Across the helix, or across the thread of a ground screw."""
        across_mm = self.helix_diameter_mm or self.diameter_mm + 2 * (self.thread_width_mm or 0)
        return across_mm / 1000
