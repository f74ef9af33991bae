"""A pile type: its shaft, and its thread or helices."""

import math
from itertools import accumulate
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from .section import Tube
from .sizes import read_size
from .sleeve import Splice

MAX_SLENDERNESS = 100  # D/t: a thinner wall may buckle before it yields
HELIX_SPACING = 3  # diameters of the helix below
MOST_HELICES = 12
_Across = Annotated[float, Field(ge=10, le=5000)]


class Helix(NamedTuple):
    diameter_m: float
    height_m: float  # above the lowest helix, whose depth is the pile's
    area_m2: float  # net of the shaft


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
    shaft: Literal["round", "square"] = "round"  # a square's diameter_mm is its side
    helices_mm: tuple[_Across, ...] = Field((), max_length=MOST_HELICES)  # from the lowest up
    helix_spacings_mm: tuple[Annotated[float, Field(ge=50, le=20_000)], ...] = ()
    helix_areas_m2: tuple[Annotated[float, Field(ge=1e-4, le=20)], ...] = ()  # the maker's, net

    @model_validator(mode="before")
    @classmethod
    def _solid_if_square(cls, data: Any) -> Any:
        """Runs after `_fill_from_size`. A square shaft with no wall is a solid bar."""
        if isinstance(data, dict) and data.get("shaft") == "square":
            side_mm = data.get("diameter_mm")
            if isinstance(side_mm, int | float):
                return {"wall_mm": side_mm / 2} | data
        return data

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
        if problem := self._wall_problem() or self._blade_problem() or self._square_problem():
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
            if self.helix_sizes_mm or self.helix_thickness_mm or self.helix_areas_m2:
                return msg(
                    "A ground screw has no helix. Use thread_width_mm and thread_thickness_mm, "
                    "or make its kind helical."
                )
        elif self.helices_mm and self.helix_diameter_mm:
            return msg("Give helix_diameter_mm for one helix, or helices_mm, but not both.")
        elif self.helices_mm and min(self.helices_mm) <= self.swept_mm:
            return msg("Each of helices_mm must be wider than the shaft.")
        elif min(self.helix_sizes_mm, default=0) <= self.swept_mm:
            return msg("A helical pile needs a helix_diameter_mm greater than its diameter_mm.")
        return self._helices_problem()

    def _helices_problem(self) -> Msg | None:
        count = len(self.helix_sizes_mm)
        if len(self.helix_spacings_mm) not in (0, count - 1):
            return msg("helix_spacings_mm needs one distance for each helix above the lowest.")
        if len(self.helix_areas_m2) not in (0, count):
            return msg("helix_areas_m2 needs one area for each helix.")
        if any(h.area_m2 > math.pi / 4 * h.diameter_m**2 for h in self.helices):
            return msg("An area in helix_areas_m2 is more than the whole circle of its helix.")
        if self.top_helix_m >= self.length_m:
            return msg(
                "The helices take up {span:.2f} m, but length_m is {length}. Give the whole "
                "pile's length, or closer helix_spacings_mm.",
                span=self.top_helix_m,
                length=self.length_m,
            )
        return None

    def _square_problem(self) -> Msg | None:
        if self.shaft == "round":
            return None
        if self.kind != "helical" or self.splice:
            return msg("Only a helical pile with no welded splice may have a square shaft.")
        if not self.rated_torque_nm:
            return msg("A square shaft needs its maker's rated_torque_nm, which is its limit.")
        return None

    @property
    def least_wall_mm(self) -> float:
        """The wall less its tolerance."""
        return self.wall_mm * (1 - self.wall_tolerance_pct / 100)

    @property
    def tube(self) -> Tube:
        """With the wall less its tolerance."""
        bore_mm = self.diameter_mm - 2 * self.least_wall_mm
        return Tube(self.diameter_mm / 1000, bore_mm / 1000, self.shaft == "square")

    @property
    def perimeter_m(self) -> float:
        return (4 if self.shaft == "square" else math.pi) * self.diameter_mm / 1000

    @property
    def swept_mm(self) -> float:
        """Across the hole that the turning shaft makes."""
        return self.diameter_mm * (math.sqrt(2) if self.shaft == "square" else 1)

    @property
    def helix_sizes_mm(self) -> tuple[float, ...]:
        """From the lowest up, whichever key gave them. A ground screw has none."""
        return (self.helix_diameter_mm,) if self.helix_diameter_mm else self.helices_mm

    @property
    def helices(self) -> tuple[Helix, ...]:
        """From the lowest up."""
        sizes_m = [mm / 1000 for mm in self.helix_sizes_mm]
        nets_m2 = [math.pi / 4 * d**2 - self.tube.outline_m2 for d in sizes_m]
        heights_m = accumulate((mm / 1000 for mm in self._gaps_mm), initial=0.0)
        return tuple(map(Helix, sizes_m, heights_m, self.helix_areas_m2 or nets_m2))

    @property
    def _gaps_mm(self) -> tuple[float, ...]:
        return self.helix_spacings_mm or tuple(HELIX_SPACING * mm for mm in self.helices_mm[:-1])

    @property
    def top_helix_m(self) -> float:
        """How far the highest helix stands above the pile's depth. 0 unless there are several."""
        return sum(self._gaps_mm) / 1000

    @property
    def mean_helix_mm(self) -> float | None:
        sizes_mm = self.helix_sizes_mm
        return sum(sizes_mm) / len(sizes_mm) if sizes_mm else None

    @property
    def blade_diameter_m(self) -> float:
        """Across the widest helix, or across the thread of a ground screw."""
        thread_mm = self.diameter_mm + 2 * (self.thread_width_mm or 0)
        return max(self.helix_sizes_mm, default=thread_mm) / 1000

    @property
    def shape(self) -> tuple[object, ...]:
        """All that the soil feels: piles of one shape take the same torque and load."""
        blades = self.blade_diameter_m, self.pitch_mm, self.helices
        return self.kind, self.shaft, self.diameter_mm, *blades

    def corroded(self, outside_mm: float, inside_mm: float = 0) -> Self | None:
        """Less this much steel on each face, for checking its section. None if none is left."""
        solid = 2 * self.wall_mm >= self.diameter_mm
        wall_mm = self.least_wall_mm - outside_mm - (0 if solid else inside_mm)
        left = {"diameter_mm": self.diameter_mm - 2 * outside_mm, "wall_mm": wall_mm}
        return self.model_copy(update=left | {"wall_tolerance_pct": 0}) if wall_mm > 0 else None

    def require_round(self) -> None:
        """For a method that counts on the soil touching the shaft."""
        if self.shaft == "square":
            raise InputError(
                msg(
                    "A square shaft cuts a hole wider than itself, and this method holds only "
                    "for a round one."
                )
            )

    def require_one_helix(self) -> None:
        """For SP24's formulas. A ground screw passes."""
        if len(self.helices_mm) > 1:
            raise InputError(
                msg("SP24's formulas are for one helix. For several, use the method helical.")
            )
        self.require_round()
