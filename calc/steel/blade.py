"""`blade`: the bending strength of a helix or a thread, by CS's formulas and by plate theory."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from ..sheets.conditions import at_most
from ..sheets.parts import MPA
from ..sheets.sheet import Condition
from .ring import Bending, cut_ring, sector, uncut_ring

Profile = Literal["constant", "tapered"]
FORMULAS: dict[Profile, tuple[float, float]] = {"constant": (12.94, 23.72), "tapered": (14.8, 26)}
FORMULA_RATIOS = (3, 5)  # R/r
FORMULA_SLENDERNESS = (6, 16)  # (R − r)/t
NARROW = 2  # below this R/r it is a thread: a short cantilever rather than a plate
# Beside the cut a ring bends up to a tenth more than a lone sector does. The tests hold this.
CUT_ALLOWANCE = 1.15


class BladeCase(Input):
    profile: Profile = "constant"
    shaft_radius_m: float = Field(ge=0.005, le=1)
    blade_radius_m: float = Field(ge=0.005, le=2.5)
    root_thickness_mm: float = Field(ge=0.2, le=500)
    edge_thickness_mm: float | None = Field(None, ge=0.1, le=500)
    load_kn: float = Field(gt=0, le=1e6)
    turns: float = Field(1, ge=1, le=1000)  # that share the load evenly
    strength_mpa: float = Field(ge=20, le=1200)
    gamma_c: float = Field(1, ge=0.3, le=1.2)
    poisson: float = Field(0.3, ge=0, le=0.35)
    profile_exponent: float = Field(1, gt=0, le=1)  # Z

    @model_validator(mode="after")
    def _can_be_made(self) -> Self:
        root, edge = self.root_thickness_mm, self.edge_thickness_mm
        if not 1.01 <= self.ratio <= 20:
            raise InputError(msg("blade_radius_m must be from 1.01 to 20 times shaft_radius_m."))
        if self.profile == "tapered" and not (edge and root / 10 <= edge <= root):
            raise InputError(
                msg(
                    "A tapered blade needs an edge_thickness_mm from a tenth of "
                    "root_thickness_mm up to all of it."
                )
            )
        return self

    @property
    def ratio(self) -> float:
        return round(self.blade_radius_m / self.shaft_radius_m, 9)

    @property
    def slenderness(self) -> float:
        return round(1000 * (self.blade_radius_m - self.shaft_radius_m) / self.root_thickness_mm, 9)

    @property
    def taper(self) -> float:
        """n, where the thickness falls as the radius to the power −n."""
        if self.profile == "constant" or not self.edge_thickness_mm:
            return 0.0
        return math.log(self.root_thickness_mm / self.edge_thickness_mm) / math.log(self.ratio)

    def thickness_mm(self, moment_knm_per_m: float) -> float:
        return math.sqrt(6000 * moment_knm_per_m / (self.gamma_c * self.strength_mpa))


@dataclass(frozen=True)
class BladeResult:
    """Moments are at the root, in kN·m per metre."""

    pressure_kpa: float
    formula: float | None
    formula_in_range: bool
    uncut: float
    cut: float | None
    cut_angle_deg: float | None
    cantilever: float
    governing: float
    governed_by: Literal["formula", "cut-ring", "cantilever"]
    bending_mpa: float
    shear_mpa: float  # the mean over the root
    stress_mpa: float
    conditions: Sequence[Condition]
    notes: Sequence[Msg]


def blade(case: BladeCase, *, plate: bool = True) -> BladeResult:
    """The larger of the published formula, where it applies, and the computed moment governs."""
    r, big_r, t = case.shaft_radius_m, case.blade_radius_m, case.root_thickness_mm
    load_kn, narrow = case.load_kn / case.turns, case.ratio < NARROW
    q = load_kn / (math.pi * (big_r**2 - r**2))
    unit, lone = q * r**2, sector(case.ratio, case.taper)
    cut = None if narrow or not plate else cut_ring(case.ratio, case.taper, case.poisson)
    computed = cut or Bending(CUT_ALLOWANCE * lone.root, CUT_ALLOWANCE * lone.anywhere)

    formula = None
    if FORMULA_RATIOS[0] <= case.ratio <= FORMULA_RATIOS[1]:
        a, b = FORMULAS[case.profile]
        formula = (a - b * r / big_r) * q * big_r**2 / 6
    in_range = (
        bool(formula) and FORMULA_SLENDERNESS[0] <= case.slenderness <= FORMULA_SLENDERNESS[1]
    )
    governing = max(formula or 0, unit * computed.root)

    bending, shear = 6000 * governing / t**2, load_kn / (2 * math.pi * r * t)
    stress = math.hypot(bending, math.sqrt(3) * shear) if narrow else bending
    strength = case.gamma_c * case.strength_mpa
    conditions = [
        at_most(msg("Stress at the root"), stress, strength, MPA),
        at_most(msg("Peak shear at the root, 1.5·τ"), 1.5 * shear, strength / math.sqrt(3), MPA),
    ]
    if case.taper:
        name = msg("Greatest computed stress at any radius")
        conditions.append(at_most(name, 6000 * unit * computed.anywhere / t**2, strength, MPA))
    return BladeResult(
        pressure_kpa=q,
        formula=formula,
        formula_in_range=in_range,
        uncut=unit * uncut_ring(case.ratio, case.taper, case.poisson),
        cut=unit * cut.root if cut else None,
        cut_angle_deg=computed.angle_deg,
        cantilever=unit * lone.root,
        governing=governing,
        governed_by="formula" if governing == formula else "cut-ring" if cut else "cantilever",
        bending_mpa=bending,
        shear_mpa=shear,
        stress_mpa=stress,
        conditions=conditions,
        notes=list(_notes(case, formula is not None, in_range, cut is not None)),
    )


def bears_kn(case: BladeCase) -> float:
    """The load that the blade can take, or a lower bound if that is over `load_kn` already.

    The plate elements are slow, and never give more than the cantilever, which is tried first.
    """

    def most_kn(result: BladeResult) -> float:
        return case.load_kn * min((c.limit or 0) / (c.value or 1) for c in result.conditions)

    quick_kn = most_kn(blade(case, plate=False))
    return quick_kn if quick_kn >= case.load_kn else most_kn(blade(case))


def _notes(case: BladeCase, has_formula: bool, in_range: bool, has_cut: bool) -> Iterator[Msg]:
    if case.profile == "constant" and case.edge_thickness_mm not in (None, case.root_thickness_mm):
        yield msg(
            "A constant profile has the root's thickness throughout: edge_thickness_mm is not "
            "used. If the blade thins, make its profile tapered."
        )
    if not has_formula:
        yield msg("CS's formulas are not used: they hold for R/r from 3 to 5.")
    elif not in_range:
        yield msg(
            "(R − r)/t is outside the formulas' range of 6 to 16. Their moment is kept, as the "
            "safe side, so that no blade passes merely by leaving that range (ours)."
        )
    if has_formula and case.profile == "tapered":
        yield msg("CS's example prints 2.6 in the formula, but computes with 26.")
    if case.ratio < NARROW:
        yield msg(
            "R/r is under 2: this narrow thread is checked as a cantilever, in bending and shear "
            "together (ours)."
        )
    elif not has_cut:
        yield msg(
            "The cut ring needs scikit-fem: install pilelog with its extra fem. The cantilever, "
            "which gives more, stands in for it."
        )
    yield msg("The pressure is taken as even. The weld and the shaft's wall are not checked.")
