"""Whether a pit's bottom or a sand mound is where the design puts it (SROP 12.1, 12.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from ..sheets.conditions import at_least, at_most, verdict
from ..sheets.parts import MM
from ..sheets.sheet import Condition
from .readings import MOST_READINGS, check_names

Kind = Literal["pit-bottom", "mound-surface", "mound-axis"]
TOLERANCE_MM: dict[Kind, float] = {"pit-bottom": 50, "mound-surface": 10, "mound-axis": 100}
NAMES: dict[Kind, Msg] = {
    "pit-bottom": msg("the pit's finished bottom"),
    "mound-surface": msg("the sand mound's surface"),
    "mound-axis": msg("the sand mound's axis"),
}
LEAST_READINGS = 10
SOURCE = "SROP 12.1, 12.2"

Level = Annotated[float, Field(ge=-1e4, le=1e4)]


class LevelsCase(Input):
    kind: Kind
    # The readings: levels with their design level (one, or one each), or deviations from design.
    level_m: tuple[Level, ...] = Field((), max_length=MOST_READINGS)
    design_level_m: Level | tuple[Level, ...] | None = None
    deviation_mm: tuple[Annotated[float, Field(ge=-1e6, le=1e6)], ...] = Field(
        (), max_length=MOST_READINGS
    )
    points: tuple[str, ...] = ()  # the readings' names

    @model_validator(mode="after")
    def _has_readings(self) -> Self:
        if bool(self.level_m) == bool(self.deviation_mm):
            raise InputError(msg("Give the readings as level_m or as deviation_mm, not both."))
        if self.level_m and self.kind == "mound-axis":
            raise InputError(msg("A mound's axis is checked in plan: give deviation_mm."))
        if len(self.design_levels_m) != len(self.level_m):
            raise InputError(
                msg("level_m needs design_level_m: one number, or one for each reading.")
            )
        check_names(self.points, len(self.level_m or self.deviation_mm))
        return self

    @property
    def design_levels_m(self) -> tuple[float, ...]:
        design = self.design_level_m
        if design is None or not self.level_m:
            return ()
        return design if isinstance(design, tuple) else (design,) * len(self.level_m)


@dataclass(frozen=True)
class LevelsResult:
    deviations_mm: tuple[float, ...]
    tolerance_mm: float
    conditions: Sequence[Condition]

    @property
    def outside(self) -> int:
        return sum(abs(deviation) > self.tolerance_mm for deviation in self.deviations_mm)

    @property
    def passed(self) -> bool | None:
        return verdict(self.conditions)


def levels(case: LevelsCase) -> LevelsResult:
    """Each of at least ten readings is within the tolerance, either way."""
    pairs = zip(case.level_m, case.design_levels_m, strict=True)
    # Rounded to a nanometre, so that 812.35 − 812.30 is 50 mm and no more.
    deviations = case.deviation_mm or tuple(round(1000 * (a - b), 6) for a, b in pairs)
    tolerance, worst = TOLERANCE_MM[case.kind], max(map(abs, deviations))
    conditions = [
        at_most(msg("Greatest deviation"), worst, tolerance, MM, SOURCE),
        at_least(msg("Number of readings"), len(deviations), LEAST_READINGS, "", SOURCE),
    ]
    return LevelsResult(deviations, tolerance, conditions)
