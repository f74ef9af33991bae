"""Negative skin friction: the pull of settling soil on the shaft, by three codes."""

import math
from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from ..piles.pile import Pile
from ..soils.borehole import Borehole
from ..soils.strata import Stratum, overburden_kpa, require_depth, sublayers

Code = Literal["sp24-2011", "sp24-2021", "tkp-45"]
CODES: tuple[Code, ...] = ("sp24-2011", "sp24-2021", "tkp-45")
FULL_SLIP_MM = 50  # TKP: the settlement at which friction is fully drawn on


class Downdrag(Input):
    code: Literal[Code, "all"]  # "all": side by side, and the greatest governs
    neutral_depth_m: float = Field(ge=0, le=100)  # 0: considered, and found not to act
    end_bearing: bool = False  # TKP: the pile stands on firm ground and does not settle


class DowndragCase(Downdrag):
    pile: Pile
    borehole: Borehole


@dataclass(frozen=True)
class DragRow:
    stratum: Stratum
    factors: tuple[float, ...]  # SP24: σ, n, ξ. TKP: γ0, γcf, the given drag
    stress_kpa: float
    force_kn: float


@dataclass(frozen=True)
class DowndragResult:
    rows: dict[Code, list[DragRow]]
    notes: tuple[Msg, ...]

    @property
    def by_code_kn(self) -> dict[Code, float]:
        return {code: math.fsum(row.force_kn for row in rows) for code, rows in self.rows.items()}

    @property
    def downdrag_kn(self) -> float:
        return max(self.by_code_kn.values())


def downdrag(case: DowndragCase) -> DowndragResult:
    """Pn = u·Σ τ·h over the sublayers above the neutral depth, in kN."""
    return drag_on(case.pile, case.borehole, case)


def drag_on(pile: Pile, borehole: Borehole, drag: Downdrag) -> DowndragResult:
    """The same from its parts, as a job holds them."""
    require_depth(borehole, drag.neutral_depth_m)
    settling = list(sublayers(borehole, 0, drag.neutral_depth_m))
    rows: dict[Code, list[DragRow]] = {}
    lacking: list[Msg] = []
    for code in CODES if drag.code == "all" else (drag.code,):
        try:
            rows[code] = [_row(code, s, pile, borehole, drag.end_bearing) for s in settling]
        except InputError as error:
            lacking += error.problems
    if not rows:
        raise InputError(*lacking)
    notes = [msg("Left out of the comparison. {cause}", cause=cause) for cause in lacking]
    if rows.keys() - {"tkp-45"} and not all(s.layer.collapsible for s in settling):
        notes.append(
            msg("SP24 means its formula for collapsible soil; not every layer here is marked so.")
        )
    return DowndragResult(rows, tuple(notes))


def _row(code: Code, s: Stratum, pile: Pile, borehole: Borehole, end_bearing: bool) -> DragRow:
    def given(key: str) -> float:
        value: float | None = getattr(s.layer, key)
        if value is None:
            raise InputError(
                msg(
                    "Downdrag by {code} needs {key} for the layer ending at {depth} m.",
                    code=code,
                    key=key,
                    depth=s.layer.bottom_m,
                )
            )
        return value

    if code == "tkp-45":
        gamma_cf = min(1, given("settlement_mm") / FULL_SLIP_MM) if end_bearing else 1
        factors = (1.1 if s.layer.sand else 1, gamma_cf, given("drag_kpa"))
        stress_kpa = math.prod(factors)
    else:
        n, z = given("void_ratio") / (1 + given("void_ratio")), s.middle_m
        xi = 0.55 / n * (1 + z) ** -0.5 if code == "sp24-2011" else 0.6 / n * (1 + z) ** -n
        factors = (overburden_kpa(borehole, z), n, xi)
        stress_kpa = xi * factors[0] * math.tan(math.radians(s.layer.phi_deg)) + s.layer.c_kpa
    return DragRow(s, factors, stress_kpa, pile.perimeter_m * stress_kpa * s.thickness_m)


class Settling(Input):
    """What may make the ground settle around the piles."""

    fill_m: float = Field(0, ge=0, le=100)  # to be placed, beyond what the boreholes show
    floor_load_kpa: float = Field(0, ge=0)
    equipment_load_kpa: float = Field(0, ge=0)
    lowered_water_table: bool = False
    unconsolidated: bool = False
    vibration: bool = False
    building_alongside: bool = False


def downdrag_causes(borehole: Borehole | None, site: Settling | None = None) -> list[Msg]:
    """Each condition met for which the codes ask that downdrag be considered."""
    site = site or Settling()
    ground = list(sublayers(borehole, 0, borehole.depth_m)) if borehole else []
    fill_m = site.fill_m + sum(s.thickness_m for s in ground if s.layer.soil == "fill")
    granular = not ground or any(s.layer.sand or s.layer.soil == "fill" for s in ground)
    causes = (
        (round(fill_m, 6) > 1, msg("fill over 1 m thick")),
        (site.floor_load_kpa > 20, msg("a floor load over 20 kPa")),
        (site.equipment_load_kpa > 100, msg("equipment over 100 kPa beside the foundation")),
        (site.lowered_water_table, msg("a lowered water table")),
        (site.unconsolidated, msg("unconsolidated deposits")),
        (site.vibration and granular, msg("granular soil under vibration")),
        (any(s.layer.collapsible for s in ground), msg("soil that collapses on wetting")),
        (site.building_alongside, msg("new building alongside")),
    )
    return [cause for met, cause in causes if met]


def downdrag_prompt(cause: Msg) -> Msg:
    return msg(
        "Downdrag must be considered: {cause}. Add [downdrag], with neutral_depth_m = 0 if the "
        "soil will not settle.",
        cause=cause,
    )
