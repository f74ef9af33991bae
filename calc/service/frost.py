"""`frost`: whether freezing ground lifts a pile out (SP24 7.1.15 and appendix Г)."""

import math
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..foundation import Installation
from ..helices.capacity import Method, soil_capacity
from ..inputs import Input
from ..piles.pile import Pile
from ..soils.borehole import SOIL_NAMES, Borehole, Soil
from ..soils.strata import HAIR_M, Stratum, require_depth, strata
from ..tables import column, interpolate
from ..vertical.axial import LEAST_DEPTH_M, AxialCase, SideRow, side_rows
from ..vertical.downdrag import Downdrag

STEEL = 0.8  # frozen soil grips untreated steel less than concrete
DEAD = 0.9
GAMMA_K = 1.1
UNHEATED = 1.1  # kh
HELIX_COVER = 3  # diameters between the frozen ground and a helix that may hold
ALTERNATING_SHARE = 0.15  # of the compression: more heave than this works a helix both ways
DEEPEST_BY_FORMULA_M = 2.5
D0_M: dict[Soil, float] = {
    "clay": 0.23,
    "loam": 0.23,
    "sandy-loam": 0.28,
    "silty-sand": 0.28,
    "fine-sand": 0.28,
    "medium-sand": 0.30,
    "coarse-sand": 0.30,
    "gravelly-sand": 0.30,
    "gravel": 0.34,
}


class FrostCase(Input):
    pile: Pile
    borehole: Borehole
    depth_m: float = Field(ge=LEAST_DEPTH_M)
    frost_depth_m: float | None = Field(None, ge=0, le=10)
    # Mt: the winter's mean monthly temperatures below zero, summed as a positive number.
    frost_index: float | None = Field(None, ge=0, le=600)
    dead_kn: float = Field(0, ge=0, le=1e6)
    uplift_load_kn: float = Field(0, ge=0, le=1e6)
    compression_load_kn: float = Field(0, ge=0, le=1e6)
    installation: Installation = "undisturbed"
    predrill_depth_m: float = Field(0, ge=0)
    predrill_diameter_mm: float | None = Field(None, gt=0)
    soaked: bool = False
    alternating: bool = False
    helical_method: Method | None = None

    @model_validator(mode="after")
    def _has_one_depth(self) -> Self:
        if (self.frost_depth_m is None) == (self.frost_index is None):
            raise InputError(msg("Give frost_depth_m or frost_index, but not both."))
        return self

    @property
    def axial(self) -> AxialCase:
        shared = FrostCase.model_fields.keys() & AxialCase.model_fields.keys()
        return AxialCase(**{key: getattr(self, key) for key in shared})


@dataclass(frozen=True)
class HeaveRow:
    stratum: Stratum
    table_kpa: float | None  # None where tests give the stress
    stress_kpa: float  # on steel


@dataclass(frozen=True)
class Frozen:
    """One pile in one winter. Nothing here depends on its loads."""

    case: AxialCase
    frost_depth_m: float
    rows: list[HeaveRow]
    sides: list[SideRow]
    heave_kn: float
    friction_kn: float  # before γk, as are the helices'
    helix_kn: tuple[float, float]  # under a steady load, and under an alternating one
    no_helix: Msg | None  # why a helix is not counted
    least_depth_m: float  # for the tip and every helix to stand below the soil that heaves

    @property
    def deep_enough(self) -> bool:
        return self.case.depth_m >= self.least_depth_m - HAIR_M

    def alternates(self, compression_kn: float) -> bool:
        return self.case.alternating or works_both_ways(self.heave_kn, compression_kn)

    def hold_kn(self, *, alternating: bool) -> float:
        return max(self.friction_kn, self.helix_kn[alternating]) / GAMMA_K

    def lift_kn(self, dead_kn: float, uplift_kn: float) -> float:
        """Uplift is a net load, so the dead load is not taken off it again (ours)."""
        return self.heave_kn + (uplift_kn or -DEAD * dead_kn) if self.heave_kn else 0


def frost(case: FrostCase) -> Frozen:
    """0.8·u·Σ τ·h − 0.9·N ≤ u·Σ f·h/1.1."""
    depth_m = case.frost_depth_m or 0
    if case.frost_index:
        depth_m = UNHEATED * open_frost_depth_m(case.borehole, case.frost_index)
    return frozen(case.axial, depth_m, case.helical_method)


def frozen(case: AxialCase, frost_depth_m: float, method: Method | None) -> Frozen:
    """The same from a pile as a job holds it."""
    pile, soil, depth_m = case.pile, case.soil, case.depth_m
    require_depth(soil, max(depth_m, frost_depth_m))
    rows = _heave_rows(soil, frost_depth_m, depth_m)
    # A square shaft cuts a hole wider than itself, so only frost is taken to grip it.
    held_from_m = max(frost_depth_m, case.open_hole_m) if pile.shaft == "round" else depth_m
    sides = side_rows(soil, held_from_m, depth_m, None)
    winter = _heave_rows(soil, frost_depth_m)
    heaving_m = max((row.stratum.bottom_m for row in winter if row.stress_kpa), default=0)
    try:
        helix_kn, no_helix = _helix_kn(case, frost_depth_m, method), None
    except InputError as error:
        helix_kn, no_helix = (0.0, 0.0), error.problems[0]
    return Frozen(
        case=case,
        frost_depth_m=frost_depth_m,
        rows=rows,
        sides=sides,
        heave_kn=_heave_kn(pile, rows),
        friction_kn=pile.perimeter_m * math.fsum(row.kn_per_m for row in sides),
        helix_kn=helix_kn,
        no_helix=no_helix,
        least_depth_m=heaving_m and heaving_m + pile.top_helix_m,
    )


def heave_kn(pile: Pile, soil: Borehole, frost_depth_m: float) -> float:
    """On a pile that passes through all the ground that freezes."""
    return _heave_kn(pile, _heave_rows(soil, frost_depth_m))


def works_both_ways(heave_kn: float, compression_kn: float) -> bool:
    """Whether a helix takes the γc of alternating loads (SP24 table 7.9)."""
    return heave_kn > ALTERNATING_SHARE * compression_kn


def both_ways_note() -> Msg:
    return msg(
        "Frost heave is over 15 % of the compression, so the helix takes the lower capacity of "
        "alternating loads."
    )


def winter_torque_note() -> Msg:
    return msg(
        "The final length lies within the depth of freezing. Frozen ground raises torque, so a "
        "final torque taken in winter proves nothing."
    )


def _heave_kn(pile: Pile, rows: list[HeaveRow]) -> float:
    return pile.perimeter_m * math.fsum(row.stress_kpa * row.stratum.thickness_m for row in rows)


def _heave_rows(soil: Borehole, frost_depth_m: float, tip_m: float = math.inf) -> list[HeaveRow]:
    return [_heave_row(s, frost_depth_m) for s in strata(soil, 0, min(frost_depth_m, tip_m))]


def _heave_row(s: Stratum, frost_depth_m: float) -> HeaveRow:
    if s.layer.frost_kpa is not None:
        return HeaveRow(s, None, s.layer.frost_kpa)
    wetness, tau_kpa = _wetness(s), 0.0
    if wetness:
        depths_m = column("frost_heave", "frost_depth_m")
        tau_kpa = interpolate(frost_depth_m, depths_m, column("frost_heave", wetness))
    return HeaveRow(s, tau_kpa, STEEL * tau_kpa)


def _wetness(s: Stratum) -> str | None:
    """The table's column for this soil. None if it does not heave."""
    layer = s.layer
    if layer.clayey and layer.il is not None:
        return "wet" if layer.il > 0.5 else "moist" if layer.il > 0.25 else "dry"
    if layer.fine_sand:
        return "wet" if s.saturated else "dry" if layer.moisture == "slightly-moist" else "moist"
    return None if layer.sand or layer.soil == "rock" else "wet"


def _helix_kn(case: AxialCase, frost_depth_m: float, method: Method | None) -> tuple[float, float]:
    """Its static uplift capacity, with no friction in the frozen ground (ours)."""
    pile = case.pile
    if not pile.helices:
        return 0.0, 0.0
    least_m = frost_depth_m + HELIX_COVER * pile.helices[-1].diameter_m + pile.top_helix_m
    if case.depth_m < least_m - HAIR_M:
        raise InputError(
            msg(
                "A helix holds only from three diameters below the frozen ground, which needs a "
                "depth of {least:.2f} m.",
                least=least_m,
            )
        )
    # Frozen soil gives no support, just as soil above a neutral depth gives none.
    unheld = Downdrag(code="all", neutral_depth_m=frost_depth_m)
    still = {"horizontal_kn": 0, "moment_knm": 0, "downdrag": unheld}
    steady, alternating = (
        soil_capacity(case.model_copy(update=still | {"alternating": both}), method, "uplift", None)
        for both in (False, True)
    )
    return steady.capacity_kn, alternating.capacity_kn


def open_frost_depth_m(borehole: Borehole, frost_index: float) -> float:
    """dfn = d0·√Mt (SP22 5.5), d0 being the mean over dfn itself."""
    root, passed_m2, top_m = math.sqrt(frost_index), 0.0, 0.0
    for layer in borehole.layers:
        if layer.soil not in D0_M:
            raise InputError(
                msg(
                    "SP22 gives no depth of freezing for {soil}. Give frost_depth_m.",
                    soil=SOIL_NAMES[layer.soil],
                )
            )
        # z² = √Mt·(Σ d0·h of the layers above + d0·(z − top)), solved for z in this layer.
        d0_m = D0_M[layer.soil]
        half_m = root * d0_m / 2
        depth_m = half_m + math.sqrt(half_m**2 + root * (passed_m2 - d0_m * top_m))
        if depth_m <= layer.bottom_m:
            break
        passed_m2, top_m = passed_m2 + d0_m * (layer.bottom_m - top_m), layer.bottom_m
    if depth_m > DEEPEST_BY_FORMULA_M:
        raise InputError(
            msg(
                "d0·√Mt is {depth:.2f} m, and the formula holds only to 2.5 m. Give frost_depth_m "
                "from a thermal calculation.",
                depth=depth_m,
            )
        )
    return depth_m
