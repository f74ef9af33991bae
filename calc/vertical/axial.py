"""Axial capacity from the soil: ground screws (KZ §2.5-2.9) and one helix (SP24 7.17-7.19)."""

import math
from dataclasses import dataclass

from pydantic import Field

from ...i18n import InputError, msg
from ..foundation import (
    DIRECTIONS,
    Direction,
    Foundation,
    Installation,
    gamma_k,
    open_hole_m,
    uplift_gamma_c,
)
from ..piles.pile import Pile
from ..soils.borehole import Borehole, Seismic
from ..soils.earthquake import Loosened, loosened, shaken_phi_deg
from ..soils.resistance import (
    bearing_factors,
    density_factor,
    gamma_eq1,
    gamma_eq2,
    helical_gamma_c,
    side_kpa,
)
from ..soils.strata import (
    HAIR_M,
    Stratum,
    mean,
    overburden_kpa,
    require_soil,
    soak,
    strata,
    stratum_at,
    sublayers,
)
from .downdrag import Downdrag, DowndragResult, drag_on

GAMMA_CF: dict[Direction, dict[Installation, float]] = {
    "compression": {"undisturbed": 1.1, "loosened": 0.8, "pilot-hole": 0.6},
    "uplift": {"undisturbed": 0.8, "loosened": 0.6, "pilot-hole": 0.6},
}
GAMMA_CR = 0.8
GAMMA_EQ3 = 0.9
LEAST_DEPTH_M = 0.001


class AxialCase(Foundation):
    pile: Pile
    borehole: Borehole
    depth_m: float = Field(ge=LEAST_DEPTH_M)
    compression_load_kn: float = Field(0, ge=0, le=1e6)
    uplift_load_kn: float = Field(0, ge=0, le=1e6)
    horizontal_kn: float = Field(0, ge=0, le=1e6)
    moment_knm: float = Field(0, ge=0, le=1e6)
    predrill_depth_m: float = Field(0, ge=0)
    predrill_diameter_mm: float | None = Field(None, gt=0)
    seismic: Seismic | None = None
    downdrag: Downdrag | None = None

    @property
    def soil(self) -> Borehole:
        return soak(self.borehole) if self.soaked else self.borehole

    @property
    def installed(self) -> Installation:
        return "pilot-hole" if self.predrill_depth_m else self.installation

    @property
    def open_hole_m(self) -> float:
        return open_hole_m(self.pile, self.predrill_depth_m, self.predrill_diameter_mm)


@dataclass(frozen=True)
class SideRow:
    stratum: Stratum
    table_kpa: float
    density_factor: float
    gamma_eq2: float

    @property
    def kn_per_m(self) -> float:
        """Per metre of perimeter."""
        return self.gamma_eq2 * self.density_factor * self.table_kpa * self.stratum.thickness_m


@dataclass(frozen=True)
class Bearing:
    """R = α1·c + α2·γ·h, under a tip or against a helix."""

    zone: list[Stratum]
    phi_deg: float
    c_kpa: float
    alpha1: float
    alpha2: float
    overburden_kpa: float
    area_m2: float
    gamma_eq1: float
    gamma_eq3: float

    @property
    def r_kpa(self) -> float:
        return self.alpha1 * self.c_kpa + self.alpha2 * self.overburden_kpa

    @property
    def kn(self) -> float:
        return self.gamma_eq1 * self.gamma_eq3 * self.r_kpa * self.area_m2


@dataclass(frozen=True)
class Resistance:
    """Capacity in one direction, static or in an earthquake: γc·(end + side)."""

    direction: Direction
    seismic: bool
    loosened: Loosened | None
    top_m: float  # side resistance starts here
    rows: list[SideRow]
    bearing: Bearing | None
    gamma_c: float
    gamma_cf: float
    end_kn: float
    side_kn: float
    safety_factor: float  # γn·γk

    @property
    def side_kn_per_m(self) -> float:
        return math.fsum(row.kn_per_m for row in self.rows)

    @property
    def capacity_kn(self) -> float:
        return self.gamma_c * (self.end_kn + self.side_kn)

    @property
    def allowable_kn(self) -> float:
        return self.capacity_kn / self.safety_factor


@dataclass(frozen=True)
class AxialResult:
    resistances: list[Resistance]  # static, then seismic
    drag: DowndragResult | None

    def downdrag_kn(self, on: Resistance) -> float:
        """Downdrag adds to compression, and is not combined with an earthquake."""
        acts = on.direction == "compression" and not on.seismic
        return self.drag.downdrag_kn if self.drag and acts else 0

    def governing(self, direction: Direction) -> Resistance:
        """The case that leaves least for the structure."""
        cases = (r for r in self.resistances if r.direction == direction)
        return min(cases, key=lambda r: r.allowable_kn - self.downdrag_kn(r))


def axial(case: AxialCase) -> AxialResult:
    """Compression and uplift in kN: the static case, and the seismic one where there is one."""
    quakes = (None, case.seismic) if case.seismic else (None,)
    resistances = [resistance(case, way, quake) for quake in quakes for way in DIRECTIONS]
    return AxialResult(resistances, drag(case))


def drag(case: AxialCase) -> DowndragResult | None:
    """On as much of the settling soil as the pile reaches, at natural moisture (SP24 9.10)."""
    if not case.downdrag:
        return None
    reached_m = min(case.downdrag.neutral_depth_m, case.depth_m)
    reached = case.downdrag.model_copy(update={"neutral_depth_m": reached_m})
    return drag_on(case.pile, case.borehole, reached)


def settling_support_kn(case: AxialCase) -> float:
    """The most side resistance that the soil above the neutral depth gives before it settles."""
    settling_m = min(case.downdrag.neutral_depth_m, case.depth_m) if case.downdrag else 0
    rows = side_rows(case.borehole, 0, settling_m, None)
    gamma_cf = GAMMA_CF["compression"]["undisturbed"]
    return case.pile.perimeter_m * gamma_cf * math.fsum(row.kn_per_m for row in rows)


def resistance(case: AxialCase, direction: Direction, seismic: Seismic | None) -> Resistance:
    """One direction, in this earthquake or in none. Refuses what lies outside the method."""
    pile, soil, depth_m = case.pile, case.soil, case.depth_m
    require_soil(soil, depth_m)
    helical = pile.kind == "helical"
    if helical:
        pile.require_one_helix()
        zone, gamma_c = _helix_zone(case, soil, direction)
        # SP24 knows only undisturbed helical piles; KZ's reductions are borrowed (ours).
        gamma_cf = min(GAMMA_CF["compression"][case.installed], 1)
    else:
        tip = stratum_at(soil, depth_m)
        bears = direction == "compression" and not case.ignore_end_bearing
        zone = [tip] if tip and bears else []
        gamma_c = 1 if direction == "compression" else uplift_gamma_c(depth_m)
        gamma_cf = GAMMA_CF[direction][case.installed]

    swayed = _loosened(case, soil, seismic) if seismic else None
    settling_m = case.downdrag.neutral_depth_m if case.downdrag and not seismic else 0
    top_m = max(case.open_hole_m, settling_m, swayed.hd_m if swayed else 0)
    rows = side_rows(soil, top_m, depth_m, seismic)
    side_kn = pile.perimeter_m * gamma_cf * math.fsum(row.kn_per_m for row in rows)
    if helical and rows:
        side_kn *= max(depth_m - pile.blade_diameter_m - top_m, 0) / (depth_m - top_m)

    on_firm_soil = zone and zone[0].top_m > max(settling_m, case.predrill_depth_m) - HAIR_M
    bearing = _bearing(case, soil, zone, direction, seismic) if on_firm_soil else None
    return Resistance(
        direction=direction,
        seismic=seismic is not None,
        loosened=swayed,
        top_m=top_m,
        rows=rows,
        bearing=bearing,
        gamma_c=gamma_c,
        gamma_cf=gamma_cf,
        end_kn=bearing.kn * (1 if helical else GAMMA_CR) if bearing else 0.0,
        side_kn=side_kn,
        safety_factor=case.gamma_n * gamma_k(direction, case.piles_in_foundation, tested=False),
    )


def side_rows(
    soil: Borehole, top_m: float, bottom_m: float, seismic: Seismic | None
) -> list[SideRow]:
    return [
        SideRow(
            s,
            side_kpa(s.layer, s.middle_m),
            density_factor(s.layer),
            gamma_eq2(s, seismic) if seismic else 1,
        )
        for s in sublayers(soil, top_m, bottom_m)
    ]


def _loosened(case: AxialCase, soil: Borehole, seismic: Seismic) -> Loosened | None:
    if seismic.intensity == 10:
        raise InputError(
            msg("At intensity 10 capacity cannot be calculated from the soil: it needs load tests.")
        )
    if not (case.horizontal_kn or case.moment_knm):
        return None
    return loosened(
        case.pile,
        soil,
        seismic,
        depth_m=case.depth_m,
        head=case.head,
        free_length_m=case.free_length_m,
        horizontal_kn=case.horizontal_kn,
        moment_knm=case.moment_knm,
    )


def _helix_zone(
    case: AxialCase, soil: Borehole, direction: Direction
) -> tuple[list[Stratum], float]:
    """The soil that the helix presses on, one diameter thick, and the least γc in it."""
    d_m, depth_m = case.pile.blade_diameter_m, case.depth_m
    if case.horizontal_kn or case.moment_knm:
        raise InputError(
            msg(
                "The helical formula does not hold under a horizontal load or a moment: "
                "the pile needs load tests, or another helical_method."
            )
        )
    if d_m > 1.2 or depth_m > 10:
        raise InputError(
            msg(
                "The helical formula holds for a helix up to 1.2 m across and 10 m deep: "
                "this pile needs load tests."
            )
        )
    top_m = depth_m if direction == "compression" else depth_m - d_m
    require_soil(soil, top_m + d_m)
    zone = list(strata(soil, max(top_m, 0), top_m + d_m))
    diameters = 6 if any(s.layer.sand for s in zone) else 5
    if depth_m < diameters * d_m - HAIR_M:
        raise InputError(
            msg(
                "In this soil the helical formula needs a depth of {n} helix diameters, "
                "{least:.2f} m. Go deeper, or make load tests.",
                n=diameters,
                least=diameters * d_m,
            )
        )
    factors = [helical_gamma_c(s, direction, alternating=case.alternating) or 0 for s in zone]
    if not all(factors):
        raise InputError(
            msg(
                "The helical formula does not cover a helix in peat, fill, or loam or clay with "
                "IL over 1. Go deeper, or make load tests."
            )
        )
    return zone, min(factors)


def _bearing(
    case: AxialCase,
    soil: Borehole,
    zone: list[Stratum],
    direction: Direction,
    seismic: Seismic | None,
) -> Bearing:
    area_m2 = math.pi / 4 * (case.pile.diameter_mm / 1000) ** 2
    phi_deg, c_kpa = zone[0].layer.phi_deg, zone[0].layer.c_kpa
    if case.pile.kind == "helical":
        shaft_m2 = area_m2 if direction == "uplift" else 0
        area_m2 = math.pi / 4 * case.pile.blade_diameter_m**2 - shaft_m2
        phi_deg, c_kpa = mean(zone, lambda s: s.layer.phi_deg), mean(zone, lambda s: s.layer.c_kpa)
        phi_deg = shaken_phi_deg(phi_deg, seismic) if seismic else phi_deg  # SP24 12.8
    return Bearing(
        zone,
        phi_deg,
        c_kpa,
        *bearing_factors(phi_deg),
        overburden_kpa(soil, case.depth_m),
        area_m2,
        min(gamma_eq1(s, seismic) for s in zone) if seismic else 1,
        GAMMA_EQ3 if seismic else 1,
    )
