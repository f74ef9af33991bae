"""`buckling`: the shaft as a bar fixed some way below ground (SP24 7.1.8, SP16 7.1.3)."""

import math
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from ...i18n import InputError
from ..foundation import Head, open_hole_m
from ..piles.pile import Pile
from ..piles.section import STEEL_MODULUS_KPA
from ..piles.sleeve import GAMMA_M
from ..soils.borehole import Borehole
from ..soils.strata import HAIR_M, require_depth, soak, strata
from ..soils.subgrade import alpha_per_m
from .corrosion import Life, aged

MU: dict[Head, float] = {"free": 2, "fixed": 1}
SLENDER = 3.8  # the λ above which Euler's load, with a margin, caps φ
# a and b of δ = 9.87·(a + b·λ) + λ². A solid bar takes SP16's lowest curve, c (ours).
TUBE, SOLID = (0.97, 0.06), (0.96, 0.14)
Mu = Annotated[float, Field(ge=0.5, le=4)]


class BucklingCase(Life):
    pile: Pile
    borehole: Borehole
    depth_m: float = Field(ge=0.001, le=200)
    free_length_m: float = Field(0, ge=0, le=20)
    head: Head = "free"
    buckling_mu: Mu | None = None  # for a braced head
    predrill_depth_m: float = Field(0, ge=0)
    predrill_diameter_mm: float | None = Field(None, gt=0)
    soaked: bool = False
    compression_load_kn: float = Field(0, ge=0, le=1e6)
    gamma_n: float = Field(1, ge=1, le=3)


@dataclass(frozen=True)
class Strut:
    """A bar of this steel, fixed at one end."""

    steel: Pile
    length_m: float  # l1
    mu: float

    @property
    def strength_kpa(self) -> float:
        return 1000 * self.steel.yield_mpa / GAMMA_M

    @property
    def radius_m(self) -> float:
        return math.sqrt(self.steel.tube.inertia_m4 / self.steel.tube.area_m2)

    @property
    def slenderness(self) -> float:
        ratio = self.mu * self.length_m / self.radius_m
        return ratio * math.sqrt(self.strength_kpa / STEEL_MODULUS_KPA)

    @property
    def curve(self) -> tuple[float, float]:
        return TUBE if self.steel.tube.bore_m > HAIR_M else SOLID

    @property
    def phi(self) -> float:
        return phi(self.slenderness, self.curve)

    @property
    def capacity_kn(self) -> float:
        return self.phi * self.steel.tube.area_m2 * self.strength_kpa


@dataclass(frozen=True)
class Fixity:
    """Where the ground holds the shaft."""

    unheld_m: float  # of the embedment: an open hole, peat or silt at the top
    firm: Borehole | None  # the ground below that, as if it began at the surface
    alpha_per_m: float | None
    depth_m: float  # below ground; the tip's, where α is unknown


@dataclass(frozen=True)
class BucklingResult:
    loss_mm: float | None
    fixity: Fixity
    strut: Strut


def buckling(case: BucklingCase) -> BucklingResult:
    """N = φ·A·R for a bar fixed at l1 = l0 + 2/α, and no deeper than the tip (ours)."""
    require_depth(case.borehole, case.depth_m)
    loss_mm = case.loss_mm(case.borehole, case.depth_m)
    steel = aged(case.pile, loss_mm)
    soil = soak(case.borehole) if case.soaked else case.borehole
    hole_m = open_hole_m(case.pile, case.predrill_depth_m, case.predrill_diameter_mm)
    held = fixity(steel, soil, case.depth_m, hole_m)
    strut = Strut(steel, case.free_length_m + held.depth_m, case.buckling_mu or MU[case.head])
    return BucklingResult(loss_mm, held, strut)


def fixity(steel: Pile, borehole: Borehole | None, depth_m: float, hole_m: float) -> Fixity:
    """α is that of the ground which begins where the open hole and the soft top end (ours)."""
    unheld_m = min(hole_m, depth_m)
    if not borehole:
        return Fixity(unheld_m, None, None, depth_m)
    for s in strata(borehole, unheld_m, depth_m):
        if not s.layer.mire:
            break
        unheld_m = s.bottom_m
    firm = _below(borehole, unheld_m)
    try:
        alpha = alpha_per_m(steel, firm)
    except InputError:  # the table has no K for this soil
        return Fixity(unheld_m, None, None, depth_m)
    return Fixity(unheld_m, firm, alpha, min(unheld_m + 2 / alpha, depth_m))


def _below(borehole: Borehole, top_m: float) -> Borehole:
    if not top_m:
        return borehole
    layers = [x for x in borehole.layers if x.bottom_m > top_m + HAIR_M]
    raised = tuple(x.model_copy(update={"bottom_m": x.bottom_m - top_m}) for x in layers)
    return borehole.model_copy(update={"layers": raised})


def delta(slenderness: float, curve: tuple[float, float]) -> float:
    return 9.87 * (curve[0] + curve[1] * slenderness) + slenderness**2


def phi(slenderness: float, curve: tuple[float, float] = TUBE) -> float:
    """(δ − √(δ² − 39.48·λ²))/(2·λ²) (rebuilt), turned over so that it holds at λ = 0."""
    d = delta(slenderness, curve)
    found = 19.74 / (d + math.sqrt(d**2 - 39.48 * slenderness**2))
    return min(found, 7.6 / slenderness**2 if slenderness > SLENDER else 1)
