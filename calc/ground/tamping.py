"""Compacting collapsible soil with a falling weight (IVD)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from ..sheets.conditions import at_least
from ..sheets.parts import M
from ..sheets.sheet import Condition
from .compaction import EMBANKMENT_RATIO, Density

GRAVITY = 9.81
LOAM_K = 1.8
SOURCE = "IVD"


class TampingCase(Input):
    diameter_m: float = Field(ge=0.2, le=10)
    k: float = Field(LOAM_K, ge=0.5, le=3)
    pressure_kpa: float = Field(15, ge=15, le=200)  # the tamper's weight over its base
    dry_density_t_m3: Density
    target_dry_density_t_m3: Density  # the mean over the compacted depth
    plastic_limit: float = Field(gt=0.02, lt=1)
    base_dry_density_t_m3: Density | None = None
    # Each of these adds a check.
    required_depth_m: float | None = Field(None, gt=0, le=100)
    max_dry_density_t_m3: Density | None = None  # for an embankment's body

    @model_validator(mode="after")
    def _gets_denser(self) -> Self:
        if self.target_dry_density_t_m3 < self.dry_density_t_m3:
            raise InputError(
                msg("target_dry_density_t_m3 is below dry_density_t_m3: tamping cannot loosen.")
            )
        return self


@dataclass(frozen=True)
class TampingResult:
    compacted_depth_m: float
    allowance_m: float
    mass_t: float
    optimum_moisture: float
    conditions: Sequence[Condition]
    notes: Sequence[Msg]


def tamping(case: TampingCase) -> TampingResult:
    """hs = k·d; the surface sinks by 1.2·hs·(1 − ρd/ρd,target), which the dig must allow for."""
    depth_m, target, unit = case.k * case.diameter_m, case.target_dry_density_t_m3, msg("t/m³")
    base = case.base_dry_density_t_m3
    conditions = [
        at_least(msg("Mean dry density that removes collapse"), target, 1.65, unit, SOURCE),
        at_least(msg("Dry density at the base"), base, 1.6, unit, SOURCE),
    ]
    notes = [msg("Collapse is removed at a mean dry density of 1.65 to 1.70 t/m³.")]
    if base is None:
        notes.append(
            msg("The base of the compacted zone needs 1.6 t/m³, which is not checked here.")
        )
    if case.required_depth_m:
        conditions.append(at_least(msg("Compacted depth"), depth_m, case.required_depth_m, M))
    if most := case.max_dry_density_t_m3:
        name = msg("Compaction ratio of an embankment's body")
        conditions.append(at_least(name, target / most, EMBANKMENT_RATIO, "", SOURCE))
    if case.k == LOAM_K:
        notes.append(msg("k = 1.8 is for loam and sandy loam."))
    return TampingResult(
        compacted_depth_m=depth_m,
        allowance_m=1.2 * depth_m * (1 - case.dry_density_t_m3 / target),
        mass_t=case.pressure_kpa * math.pi * case.diameter_m**2 / 4 / GRAVITY,
        optimum_moisture=case.plastic_limit - 0.02,
        conditions=conditions,
        notes=notes,
    )
