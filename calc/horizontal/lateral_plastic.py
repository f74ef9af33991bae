"""`lateral-plastic`: the horizontal capacity of a pile or a group (KZ §3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..foundation import Head
from ..inputs import Input
from ..piles.pile import Pile
from ..service.corrosion import Life, aged
from ..sheets.sheet import Condition
from ..soils.borehole import Borehole
from ..soils.strata import require_soil
from . import hinge
from .both_methods import deflection_condition, force_condition, group_conditions
from .hinge import Grouped


class Group(Input):
    piles: int = Field(ge=2, le=10_000)
    spacing_m: float = Field(gt=0, le=100)
    horizontal_kn: float | None = Field(None, gt=0, le=1e7)  # on the whole group


class PlasticCase(Life):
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
        self.pile.require_round()
        if (self.soil is None) == (self.borehole is None):
            raise InputError(msg("Give the ground as [soil] or as [borehole], not both."))
        if self.deflection_limit_mm and not (
            self.horizontal_kn or (self.group and self.group.horizontal_kn)
        ):
            raise InputError(msg("deflection_limit_mm needs a horizontal_kn to check it under."))
        return self

    @property
    def lost_mm(self) -> float | None:
        return self.loss_mm(self.borehole, self.pile.length_m)


@dataclass(frozen=True)
class PlasticResult:
    moment_knm: float
    hinge: hinge.Hinge
    iu: float | None
    deflection_mm: float | None  # at the capacity
    load_deflection_mm: float | None
    group: Grouped | None
    conditions: Sequence[Condition]
    notes: Sequence[Msg]


def lateral_plastic(case: PlasticCase) -> PlasticResult:
    """H = cu·d²·βc in clay and kp²·γ·d³·βn in sand, for a force at the ground."""
    pile, notes = aged(case.pile, case.lost_mm), list[Msg]()
    soils = [case.soil] if case.soil else []
    if case.borehole:
        require_soil(case.borehole, hinge.ZONE_DIAMETERS * pile.diameter_mm / 1000)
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
    group = None
    if case.group:
        piles, force_kn = case.group.piles, case.group.horizontal_kn
        kbb = hinge.group_factor(piles, 1000 * case.group.spacing_m / case.pile.diameter_mm, notes)
        group = hinge.in_group(pile, found, piles, kbb, force_kn, notes)
        if force_kn:
            conditions += group_conditions(group, force_kn, case.gamma_n, limit_mm)
    once = list({repr(note): note for note in notes}.values())
    return PlasticResult(moment_knm, found, iu, at_capacity, at_load, group, conditions, once)
