"""`lateral-plastic`: the horizontal capacity of a pile or a group (KZ 3.3-3.13)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..foundation import GAMMA_K, Head
from ..inputs import Input
from ..piles.pile import Pile
from ..sheets.conditions import at_most
from ..sheets.parts import KN, MM
from ..sheets.sheet import Condition
from ..soils.borehole import Borehole
from ..soils.strata import require_depth
from . import hinge
from .both_methods import PLASTIC, deflection_condition, force_condition


class Group(Input):
    piles: int = Field(ge=2, le=10_000)
    spacing_m: float = Field(gt=0, le=100)
    horizontal_kn: float | None = Field(None, gt=0, le=1e7)  # on the whole group


class PlasticCase(Input):
    pile: Pile
    soil: hinge.NearSoil | None = None
    borehole: Borehole | None = None  # in place of `soil`
    head: Head = "free"
    moment_capacity_knm: float | None = Field(None, gt=0, le=1e6)
    horizontal_kn: float | None = Field(None, gt=0, le=1e6)
    deflection_limit_mm: float | None = Field(None, gt=0)
    gamma_n: float = Field(1, ge=1, le=3)
    group: Group | None = None

    @model_validator(mode="after")
    def _has_one_soil(self) -> Self:
        if (self.soil is None) == (self.borehole is None):
            raise InputError(msg("Give the ground as [soil] or as [borehole], not both."))
        if self.deflection_limit_mm and not (
            self.horizontal_kn or (self.group and self.group.horizontal_kn)
        ):
            raise InputError(msg("deflection_limit_mm needs a horizontal_kn to check it under."))
        return self


@dataclass(frozen=True)
class GroupResult:
    kbb: float
    capacity_kn: float
    iu_free: float | None
    deflection_mm: float | None


@dataclass(frozen=True)
class PlasticResult:
    moment_knm: float
    hinge: hinge.Hinge
    iu: float | None
    deflection_mm: float | None  # at the capacity
    load_deflection_mm: float | None
    group: GroupResult | None
    conditions: Sequence[Condition]
    notes: Sequence[Msg]


def lateral_plastic(case: PlasticCase) -> PlasticResult:
    """H = cu·d²·βc in clay and kp²·γ·d³·βn in sand, for a force at the ground."""
    pile, notes = case.pile, list[Msg]()
    soils = [case.soil] if case.soil else []
    if case.borehole:
        require_depth(case.borehole, hinge.ZONE_DIAMETERS * pile.diameter_mm / 1000)
        soils = hinge.near_soils(pile, case.borehole, notes)
    moment_knm = case.moment_capacity_knm or hinge.shaft_moment_knm(pile, 0)
    found = hinge.weakest_hinge(pile, soils, case.head, moment_knm, notes)

    iu = at_capacity = at_load = None
    if modulus := found.soil.modulus_mpa:
        iu = hinge.influence(hinge.stiffness_ratio(pile, modulus), case.head, notes)
        at_capacity = hinge.deflection_mm(pile, iu, found.capacity_kn, modulus)
        if case.horizontal_kn:
            at_load = hinge.deflection_mm(pile, iu, case.horizontal_kn, modulus)
    else:
        notes.append(msg("Without modulus_mpa the deflection is unknown."))

    conditions, limit_mm = [], case.deflection_limit_mm
    if case.horizontal_kn:
        conditions.append(force_condition(case.horizontal_kn, found.capacity_kn, case.gamma_n))
        if limit_mm:
            conditions.append(deflection_condition(at_load, limit_mm))
    group = _group(pile, case.group, found, notes) if case.group else None
    if group and case.group and (force_kn := case.group.horizontal_kn):
        allowable_kn = group.capacity_kn / (case.gamma_n * GAMMA_K)
        conditions.append(at_most(msg("Force on the group"), force_kn, allowable_kn, KN, PLASTIC))
        if limit_mm:
            name = msg("Deflection of the group")
            conditions.append(at_most(name, group.deflection_mm, limit_mm, MM, PLASTIC))
    once = list({repr(note): note for note in notes}.values())
    return PlasticResult(moment_knm, found, iu, at_capacity, at_load, group, conditions, once)


def _group(pile: Pile, group: Group, found: hinge.Hinge, notes: list[Msg]) -> GroupResult:
    kbb = hinge.group_factor(group.piles, 1000 * group.spacing_m / pile.diameter_mm, notes)
    iu = moved_mm = None
    if group.horizontal_kn and (modulus := found.soil.modulus_mpa):
        iu = hinge.influence(hinge.stiffness_ratio(pile, modulus), "free", notes)
        moved_mm = hinge.deflection_mm(pile, iu, group.horizontal_kn / group.piles, modulus) / kbb
    return GroupResult(kbb, group.piles * found.capacity_kn * kbb, iu, moved_mm)
