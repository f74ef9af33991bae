"""The acceptance check on a horizontal load: of the pile alone, and of the group that it is in."""

import math
from functools import cached_property
from typing import NamedTuple

from ..calc.foundation import open_hole_m
from ..calc.horizontal import hinge
from ..calc.horizontal.both_methods import group_conditions, horizontal_conditions
from ..calc.piles.pile import Pile
from ..calc.service.corrosion import aged
from ..calc.sheets.sheet import Condition
from ..calc.soils.borehole import Borehole
from ..calc.soils.strata import reaches
from ..device.samples import known
from ..i18n import InputError, Msg, msg
from ..job.design import PileSpec, ScheduledPile
from ..job.records import Check, Result
from .supports import below_borehole, depth_unknown, no_borehole


class Group(NamedTuple):
    piles: int
    spacing_m: float  # from this pile to the nearest, up to the six diameters of KZ's table
    each_kn: float  # the mean horizontal load


class Sideways:
    """One pile at one depth. It keeps nothing of the row's loads, so like piles can share it."""

    def __init__(self, spec: PileSpec, depth_m: float, extension_m: float) -> None:
        self._spec, self._foundation, self._depth_m = spec, spec.design.foundation, depth_m
        self._length_m = max(spec.pile.length_m + extension_m, depth_m)
        self._free_m = max(self._length_m - depth_m, self._foundation.free_length_m)
        self._kbb: dict[tuple[int, float], float] = {}

    def alone(self, row: ScheduledPile, axial_kn: float) -> tuple[list[Condition], list[Msg]]:
        foundation = self._foundation
        return horizontal_conditions(
            self._steel,
            self._soil,
            depth_m=self._depth_m,
            horizontal_kn=row.horizontal_kn,
            moment_knm=row.moment_knm,
            axial_kn=axial_kn,
            head=foundation.head,
            free_length_m=self._free_m,
            deflection_limit_mm=foundation.deflection_limit_mm,
            permanent_share=foundation.permanent_share,
            seismic=self._spec.design.seismic,
            gamma_n=foundation.gamma_n,
        )

    def together(self, row: ScheduledPile, group: Group, downdrag_kn: float = 0) -> list[Condition]:
        """The hinge has what the axial force and the lever leave of the shaft, as when alone."""
        steel, foundation = self._steel, self._foundation
        axial_kn = max(row.compression_kn + downdrag_kn, row.uplift_kn)
        lever_knm = group.each_kn * self._free_m
        used_knm = lever_knm / 2 if foundation.head == "fixed" else lever_knm + row.moment_knm
        spare_knm = max(hinge.shaft_moment_knm(steel, axial_kn) - used_knm, 0)
        found = hinge.weakest_hinge(steel, self._near_soils, foundation.head, spare_knm, [])
        diameters = 1000 * group.spacing_m / self._spec.pile.diameter_mm
        if (key := (group.piles, diameters)) not in self._kbb:
            self._kbb[key] = hinge.group_factor(*key, [])
        force_kn = group.piles * group.each_kn
        grouped = hinge.in_group(steel, found, group.piles, self._kbb[key], force_kn, [])
        limit_mm = foundation.deflection_limit_mm if grouped.deflection_mm else None
        return group_conditions(grouped, force_kn, foundation.gamma_n, limit_mm)

    @cached_property
    def _steel(self) -> Pile:
        pile, row = self._spec.pile, self._spec.row
        pile.require_round()
        if open_hole_m(pile, row.predrill_depth_m, row.predrill_diameter_mm):
            raise InputError(msg("The pre-drilled hole is wider than the shaft."))
        old = aged(pile, self._foundation.loss_mm(self._spec.borehole, self._length_m))
        return old.model_copy(update={"length_m": self._length_m})

    @cached_property
    def _soil(self) -> Borehole:
        soil, seismic = self._spec.soil, self._spec.design.seismic
        if not soil:
            raise InputError(no_borehole())
        if not reaches(soil, self._depth_m):
            raise InputError(below_borehole(soil.depth_m))
        if seismic and seismic.intensity == 10:
            raise InputError(msg("At intensity 10 a horizontal load needs field tests."))
        return soil

    @cached_property
    def _near_soils(self) -> list[hinge.NearSoil]:
        return hinge.near_soils(self._steel, self._soil, [])


def horizontal_check(
    spec: PileSpec,
    depth_m: float | None,
    extension_m: float,
    downdrag_kn: float,
    group: Group | None = None,
) -> Check:
    """The conditions are in several units, so the value is the greatest share of a limit used."""
    if depth_m is None:
        return _horizontal("unknown", depth_unknown())
    row, pile = spec.row, Sideways(spec, depth_m, extension_m)
    unknown: list[Msg] = []
    conditions: list[Condition] = []
    try:
        for axial_kn in [
            row.compression_kn + downdrag_kn,
            *([-row.uplift_kn] if row.uplift_kn else []),
        ]:
            found, notes = pile.alone(row, axial_kn)
            conditions += found
            if any(condition.passed is None for condition in found):
                unknown += notes or [found[0].name]
        if group:
            conditions += pile.together(row, group, downdrag_kn)
    except InputError as error:
        unknown += error.problems
    failed = [condition for condition in conditions if condition.passed is False]
    if unknown and not failed:
        return _horizontal("unknown", unknown[0])
    worst = max(failed or conditions, key=_share_used)
    reason = msg(
        "{condition}: {value:.1f} of {limit:.1f} {unit}.",
        condition=worst.name,
        value=worst.value,
        limit=worst.limit,
        unit=worst.unit,
    )
    if group:
        reason = msg("{basis} It is checked in a group of {n} too.", basis=reason, n=group.piles)
    if spec.design.foundation.deflection_limit_mm is None:
        reason = msg("{basis} The design sets no limit on deflection.", basis=reason)
    return _horizontal("fail" if failed else "pass", reason, known(_share_used(worst)))


def _share_used(condition: Condition) -> float:
    if not condition.value:
        return 0
    return condition.value / condition.limit if condition.limit else math.inf


def _horizontal(result: Result, reason: Msg, share: float | None = None) -> Check:
    return Check(
        code="horizontal",
        result=result,
        value=None if share is None else 100 * share,
        limit=None if share is None else 100,
        unit="pct",
        source="KZ §3.2",
        reason=reason,
    )
