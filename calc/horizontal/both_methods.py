"""Whether one pile bears its horizontal load, by the elastic and the plastic method both."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pydantic import ValidationError

from ...i18n import InputError, Msg, msg
from ..foundation import GAMMA_K, Head
from ..piles.pile import Pile
from ..piles.sleeve import GAMMA_M, splice_conditions, stresses
from ..sheets.conditions import at_most, verdict
from ..sheets.sheet import Condition
from ..soils.borehole import Borehole, Seismic
from ..soils.subgrade import ELASTIC, shares, weighting_depth_m
from ..steel.torsion import steel_notes
from . import hinge
from .elastic import Sideways, Sway, sway

PLASTIC = "KZ §3.2 (3.1-3.13)"


@dataclass(frozen=True)
class Steel:
    moment_knm: float  # the greatest, with what the axial force adds as the head moves
    normal_mpa: float
    shear_mpa: float

    @property
    def stress_mpa(self) -> float:
        return math.hypot(self.normal_mpa, math.sqrt(3) * self.shear_mpa)


@dataclass(frozen=True)
class LateralResult:
    sway: Sway
    steel: Steel
    shaft_moment_knm: float
    spare_moment_knm: float  # what the moment at the ground leaves of it for the hinge
    hinge: hinge.Hinge
    iu: float | None  # only where a deflection limit and the soil's modulus are given
    conditions: Sequence[Condition]
    notes: Sequence[Msg]

    @property
    def passed(self) -> bool | None:
        return verdict(self.conditions)


def horizontal_conditions(
    pile: Pile,
    borehole: Borehole,
    *,
    depth_m: float,
    horizontal_kn: float,
    moment_knm: float = 0,
    axial_kn: float = 0,
    head: Head = "free",
    free_length_m: float = 0,
    deflection_limit_mm: float | None = None,
    permanent_share: float = 1,
    seismic: Seismic | None = None,
    gamma_n: float = 1,
) -> tuple[list[Condition], list[Msg]]:
    """Every condition, and the notes. `axial_kn` is positive in compression.

    Never raises: what cannot be calculated is one unknown condition, with the cause in the notes.
    """
    try:
        result = judge(
            Sideways(
                pile=pile,
                borehole=borehole,
                depth_m=depth_m,
                horizontal_kn=horizontal_kn,
                moment_knm=moment_knm,
                axial_kn=axial_kn,
                head=head,
                free_length_m=free_length_m,
                deflection_limit_mm=deflection_limit_mm,
                permanent_share=permanent_share,
                gamma_n=gamma_n,
            )
        )
    except InputError as error:
        causes = list(error.problems)
    except ValidationError as error:
        keys = ", ".join(str(problem["loc"][0]) for problem in error.errors())
        causes = [msg("The horizontal check cannot be made: {keys} is out of range.", keys=keys)]
    else:
        notes = list(result.notes)
        if seismic:
            notes.append(msg("The horizontal force and moment must include the earthquake's."))
        return list(result.conditions), notes
    return [Condition(msg("Horizontal load"), horizontal_kn, "≤", None, None, msg("kN"))], causes


def judge(case: Sideways) -> LateralResult:
    """All the conditions must hold, so the lesser of the two methods governs."""
    pile, swayed = case.pile, sway(case)
    notes = _notes(case)
    steel = _steel(case, swayed)

    # KZ's tables are for a force at the ground. A fixed head shares the lever with a second hinge.
    whole_knm = hinge.shaft_moment_knm(pile, case.axial_kn)
    lever_knm = case.horizontal_kn * case.free_length_m
    used_knm = lever_knm / 2 if case.head == "fixed" else abs(swayed.ground_moment_knm)
    spare_knm = max(whole_knm - used_knm, 0)
    soils = hinge.near_soils(pile, case.borehole, notes)
    plastic = hinge.weakest_hinge(pile, soils, case.head, spare_knm, notes)

    strength_mpa = pile.yield_mpa / GAMMA_M
    conditions = [
        at_most(msg("Stress in the shaft"), steel.stress_mpa, strength_mpa, msg("MPa"), ELASTIC),
        *(
            at_most(
                msg("Pressure on the soil at {depth:.2f} m", depth=at.depth_m),
                at.pressure_kpa,
                at.limit_kpa,
                msg("kPa"),
                ELASTIC,
            )
            for at in swayed.pressures
        ),
        force_condition(case.horizontal_kn, plastic.capacity_kn, case.gamma_n),
    ]
    iu = None
    if limit_mm := case.deflection_limit_mm:
        # A moment against the force can leave the head nearer its place than the shaft below.
        moved_mm = 1000 * float(abs(swayed.deflection_m).max())
        conditions.append(at_most(msg("Deflection"), moved_mm, limit_mm, msg("mm"), ELASTIC))
        if modulus_mpa := plastic.soil.modulus_mpa:
            iu = hinge.influence(hinge.stiffness_ratio(pile, modulus_mpa), case.head, notes)
            moved_mm = hinge.deflection_mm(pile, iu, case.horizontal_kn, modulus_mpa)
            conditions.append(deflection_condition(moved_mm, limit_mm))
    if pile.splice:
        loaded = stresses(
            pile.splice,
            pile.diameter_mm,
            pile.least_wall_mm,
            axial_kn=case.axial_kn,
            moment_knm=steel.moment_knm,
            shear_kn=swayed.max_shear_kn,
        )
        conditions += splice_conditions(pile.splice, loaded, pile.yield_mpa)
        notes.append(msg("The splice is checked as if it stood where the moment is greatest."))
    return LateralResult(swayed, steel, whole_knm, spare_knm, plastic, iu, conditions, notes)


def force_condition(force_kn: float, capacity_kn: float, gamma_n: float) -> Condition:
    name = msg("Horizontal force against the plastic capacity over γn·γk")
    return at_most(name, force_kn, capacity_kn / (gamma_n * GAMMA_K), msg("kN"), PLASTIC)


def deflection_condition(deflection_mm: float | None, limit_mm: float) -> Condition:
    name = msg("Deflection from the soil's modulus")
    return at_most(name, deflection_mm, limit_mm, msg("mm"), PLASTIC)


def group_conditions(
    group: hinge.Grouped, force_kn: float, gamma_n: float, limit_mm: float | None
) -> list[Condition]:
    allowable_kn = group.capacity_kn / (gamma_n * GAMMA_K)
    conditions = [at_most(msg("Force on the group"), force_kn, allowable_kn, msg("kN"), PLASTIC)]
    if limit_mm:
        name = msg("Deflection of the group")
        conditions.append(at_most(name, group.deflection_mm, limit_mm, msg("mm"), PLASTIC))
    return conditions


def _steel(case: Sideways, swayed: Sway) -> Steel:
    section = case.pile.tube
    moment = swayed.max_moment_knm + max(case.axial_kn, 0) * abs(swayed.head_deflection_m)
    if case.head == "fixed":
        moment += abs(case.moment_knm)
    normal_kpa = abs(case.axial_kn) / section.area_m2 + moment / section.modulus_m3
    return Steel(moment, normal_kpa / 1000, 2 * swayed.max_shear_kn / section.area_m2 / 1000)


def _notes(case: Sideways) -> list[Msg]:
    notes = list(steel_notes(case.pile))
    if not case.borehole.k_kn_m4:
        notes.append(
            msg(
                "K is the low end of SP24's table. Other editions' K differ threefold: do not mix "
                "them."
            )
        )
        parts = shares(case.pile, case.borehole)
        if any(not part.k_kn_m4 for part in parts):
            notes.append(msg("A soil that the table of K lacks counts as K = 0 (ours)."))
        if case.borehole.depth_m < weighting_depth_m(case.pile):
            notes.append(msg("The ground below the borehole counts as K = 0 (ours)."))
    if case.head == "fixed" and case.moment_knm:
        notes.append(
            msg(
                "A fixed head does not turn, so the given moment does not move the pile. It is "
                "added in the check of the steel (ours)."
            )
        )
    elif case.moment_knm < 0 < case.horizontal_kn:
        notes.append(msg("The moment acts against the force: check each of them alone as well."))
    if case.deflection_limit_mm is None:
        notes.append(msg("No deflection_limit_mm is given, so deflection is not checked."))
    if case.pile.coupling_torque_nm:
        notes.append(msg("The couplings are not checked in bending."))
    return notes
