"""Whether a fill is compacted enough, from density readings (SROP 12.3, 12.4)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from ..sheets.conditions import ROUNDING, at_least, at_most, verdict
from ..sheets.sheet import Condition
from .readings import MOST_READINGS, check_names

MOST_RATIO = 1.1  # denser than this is a wrong reading or a wrong maximum, and would lift the mean
MEMBRANE_RATIO = 0.92
EMBANKMENT_RATIO = 0.95
AREA_PER_POINT_M2 = 300
SOURCE = "SROP 12.3, 12.4"

Density = Annotated[float, Field(ge=0.5, le=3)]


class CompactionCase(Input):
    # The readings: dry densities with their maximum, or the ratios themselves.
    dry_density_t_m3: tuple[Density, ...] = Field((), max_length=MOST_READINGS)
    max_dry_density_t_m3: Density | None = None
    ratio: tuple[Annotated[float, Field(ge=0.3, le=MOST_RATIO)], ...] = Field(
        (), max_length=MOST_READINGS
    )
    points: tuple[str, ...] = ()  # the readings' names
    required_ratio: float | None = Field(None, ge=0.8, le=1.05)
    # Without `required_ratio`, these two choose SROP's for sand.
    thickness_m: float | None = Field(None, gt=0, le=100)
    pressure_kpa: float | None = Field(None, ge=0, le=10_000)
    under_membrane: bool = False
    embankment: bool = False
    area_m2: float | None = Field(None, gt=0, le=1e8)

    @model_validator(mode="after")
    def _has_readings(self) -> Self:
        if bool(self.ratio) == bool(self.dry_density_t_m3):
            raise InputError(msg("Give the readings as dry_density_t_m3 or as ratio, not both."))
        if self.dry_density_t_m3 and not self.max_dry_density_t_m3:
            raise InputError(msg("Dry densities need max_dry_density_t_m3."))
        if max(self.ratios) > MOST_RATIO + ROUNDING:
            raise InputError(
                msg(
                    "A dry density of {density} is over 1.1 times max_dry_density_t_m3. Check "
                    "both, and that the reading is of dry soil.",
                    density=max(self.dry_density_t_m3),
                )
            )
        check_names(self.points, len(self.ratios))
        return self

    @property
    def ratios(self) -> tuple[float, ...]:
        most = self.max_dry_density_t_m3 or 1
        return self.ratio or tuple(density / most for density in self.dry_density_t_m3)


@dataclass(frozen=True)
class CompactionResult:
    required_ratio: float
    mean_ratio: float
    shortfalls: tuple[float, ...]  # one a reading; 0 where it reaches the required ratio
    conditions: Sequence[Condition]
    notes: Sequence[Msg]

    @property
    def short(self) -> int:
        return sum(map(bool, self.shortfalls))

    @property
    def passed(self) -> bool | None:
        return verdict(self.conditions)


def compaction(case: CompactionCase) -> CompactionResult:
    """The mean ratio reaches the required one; at most 10 % fall short, none by over 0.02."""
    notes: list[Msg] = []
    required, ratios = _required(case, notes), case.ratios
    mean = math.fsum(ratios) / len(ratios)
    shortfalls = tuple(required - r if r < required - ROUNDING else 0.0 for r in ratios)
    short_pct = 100 * sum(map(bool, shortfalls)) / len(ratios)
    conditions = [
        at_least(msg("Mean compaction ratio"), mean, required, "", SOURCE),
        at_most(msg("Readings that fall short"), short_pct, 10, "%", SOURCE),
        at_most(msg("Greatest shortfall"), max(shortfalls), 0.02, "", SOURCE),
    ]
    if case.area_m2:
        points = math.ceil(case.area_m2 / AREA_PER_POINT_M2)
        name = msg("Test points, one per 300 m²")
        conditions.append(at_least(name, len(ratios), points, "", SOURCE))
    else:
        notes.append(msg("No area_m2 is given, so the number of test points is not checked."))
    return CompactionResult(required, mean, shortfalls, conditions, notes)


def _required(case: CompactionCase, notes: list[Msg]) -> float:
    least = max(EMBANKMENT_RATIO * case.embankment, MEMBRANE_RATIO * case.under_membrane)
    required = case.required_ratio or (least if case.embankment else _for_sand(case, notes))
    if required < least:
        notes.append(
            msg(
                "The required ratio is raised from {was} to {least}, the least for this use: 0.92 "
                "below a membrane, 0.95 in an embankment's body.",
                was=required,
                least=least,
            )
        )
    return max(required, least)


def _for_sand(case: CompactionCase, notes: list[Msg]) -> float:
    if case.pressure_kpa is None or case.thickness_m is None or case.thickness_m > 1:
        raise InputError(
            msg(
                "Give required_ratio. There is a default only for sand up to 1 m thick, which "
                "needs thickness_m and pressure_kpa (0 if unloaded)."
            )
        )
    notes.append(
        msg(
            "The required ratio is SROP's for sand up to 1 m thick: 0.91 unloaded, 0.93 under 50 "
            "to 200 kPa, 0.94 above."
        )
    )
    if 0 < case.pressure_kpa < 50:
        notes.append(msg("A load under 50 kPa takes the ratio for 50 kPa (ours)."))
    return 0.91 if case.pressure_kpa == 0 else 0.93 if case.pressure_kpa <= 200 else 0.94
