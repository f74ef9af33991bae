"""A job's design and schedule: what the piles are, where they stand and what they must meet."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from ..calc.foundation import Direction, Foundation
from ..calc.helices.capacity import Method
from ..calc.inputs import Input
from ..calc.piles.pile import Pile
from ..calc.service.buckling import Mu
from ..calc.service.corrosion import Life
from ..calc.soils.borehole import Borehole, Seismic
from ..calc.soils.strata import soak
from ..calc.vertical.downdrag import Downdrag, Settling, drag_on
from ..calc.vertical.load_test import Curve, criterion_mm
from ..i18n import InputError, msg
from .criteria import Criteria

Place = Annotated[float, Field(gt=-1e9, lt=1e9)]  # a coordinate or a level, on any grid

LOADS = ("compression_kn", "uplift_kn", "horizontal_kn", "moment_knm")  # of a ScheduledPile


class JobInfo(Input):
    """The job's name, and the text for its certificate. What is left out prints as a blank."""

    name: str = Field(min_length=1)
    site: str = ""
    client: str = ""
    builder: str = ""
    supervisor: str = ""
    designer: str = ""
    installer: str = ""
    design_documents: str = ""
    materials: str = ""
    conformity_documents: str = ""
    norms: str = ""
    next_works: str = ""
    crs: str | None = None  # the grid of x_m (east) and y_m (north): an EPSG code or a PROJ string


class Site(Settling):
    """Conditions of the ground that bar screw piles, or that call for a downdrag check."""

    undermined: bool = False
    unstable: bool = False
    frost_depth_m: float | None = Field(None, ge=0, le=10)  # 0: considered, and does not act


class JobFoundation(Foundation, Life):
    helical_method: Method | None = None  # None: sp24 for one helix on a round shaft, else helical
    buckling_mu: Mu | None = None  # for a braced head
    deflection_limit_mm: PositiveFloat | None = None
    permanent_share: float = Field(1, ge=0, le=1)  # of the horizontal load and moment


class JobDowndrag(Downdrag):
    neutral_depth_by_borehole_m: dict[str, Annotated[float, Field(ge=0, le=100)]] = Field(
        default_factory=dict
    )

    def at(self, borehole: str | None) -> Downdrag:
        depth_m = self.neutral_depth_by_borehole_m.get(borehole or "", self.neutral_depth_m)
        return Downdrag(code=self.code, neutral_depth_m=depth_m, end_bearing=self.end_bearing)


class Waivers(Input):
    """Each text cites the field tests that stand in for the check."""

    embedment: str | None = Field(None, min_length=3)
    anchor_depth: str | None = Field(None, min_length=3)


class Design(Input):
    job: JobInfo
    criteria: Criteria = Criteria()
    site: Site = Site()
    waivers: Waivers = Waivers()
    foundation: JobFoundation = JobFoundation()
    seismic: Seismic | None = None
    downdrag: JobDowndrag | None = None
    pile_types: dict[str, Pile] = Field(min_length=1)
    boreholes: dict[str, Borehole] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _boreholes_serve(self) -> Self:
        """Refuse now what would leave every pile's capacity unknown later."""
        named = self.downdrag.neutral_depth_by_borehole_m if self.downdrag else {}
        problems = [
            msg("neutral_depth_by_borehole_m names {name}, which is not a borehole.", name=name)
            for name in named
            if name not in self.boreholes
        ]
        for name, borehole in self.boreholes.items():
            try:
                if self.foundation.soaked:
                    soak(borehole)
                if self.downdrag:
                    drag_on(next(iter(self.pile_types.values())), borehole, self.downdrag.at(name))
            except InputError as error:
                problems += [
                    msg("Borehole {name}: {problem}", name=name, problem=problem)
                    for problem in error.problems
                ]
        if problems:
            raise InputError(*problems)
        return self


class ScheduledPile(Input):
    """A row of the schedule, with its type and borehole filled in. None means not specified."""

    pile: str = Field(min_length=1)
    type: str
    borehole: str | None = None
    x_m: Place | None = None
    y_m: Place | None = None
    depth_m: float | None = Field(None, gt=0, le=100)
    compression_kn: NonNegativeFloat = 0
    uplift_kn: NonNegativeFloat = 0
    horizontal_kn: NonNegativeFloat = 0
    moment_knm: NonNegativeFloat = 0
    dead_kn: NonNegativeFloat = 0  # the permanent compression, which holds it down against frost
    batter_deg: float = Field(0, ge=0, le=45)  # the designed lean
    cap: str | None = None  # piles that name the same cap act as a group
    min_torque_nm: NonNegativeFloat | None = None
    ground_level_m: Place | None = None
    head_level_m: Place | None = None
    predrill_depth_m: NonNegativeFloat = 0
    predrill_diameter_mm: PositiveFloat | None = None


class SiteTest(Curve):
    """A static load test made on this job."""

    name: str = Field(min_length=1)
    type: str
    direction: Direction
    depth_m: float | None = Field(None, gt=0, le=100)
    settlement_limit_mm: float | None = Field(None, ge=1, le=1000)
    borehole: str | None = None  # None: it stands for the whole site
    tested_pile: Pile | None = None  # as its type stood then: a revision may change the type
    pile: str | None = None  # the scheduled pile that was tested, if it was one
    soaked: bool = False
    predrill_depth_m: NonNegativeFloat = 0

    @model_validator(mode="after")
    def _can_be_read(self) -> Self:
        criterion_mm(self.direction, self.settlement_limit_mm, None)
        return self


@dataclass(frozen=True)
class PileSpec:
    """All that one pile is guarded and judged by."""

    row: ScheduledPile
    design: Design
    revision: str = ""
    tests: tuple[SiteTest, ...] = ()  # the job's tests on this pile's type

    @property
    def pile(self) -> Pile:
        return self.design.pile_types[self.row.type]

    @property
    def borehole(self) -> Borehole | None:
        return self.design.boreholes[self.row.borehole] if self.row.borehole else None

    @cached_property
    def soil(self) -> Borehole | None:
        """The borehole as the design takes it: soaked, if it says so."""
        borehole = self.borehole
        return soak(borehole) if borehole and self.design.foundation.soaked else borehole

    def vertical_m(self, depth_m: float) -> float:
        """How deep a length along the shaft reaches. Lean takes off whole centimetres only."""
        lost_m = depth_m * (1 - math.cos(math.radians(self.row.batter_deg)))
        return round(depth_m - math.floor(100 * lost_m + 1e-9) / 100, 9) if lost_m else depth_m

    def leaning(self, tilt_deg: float | None) -> Self:
        """With the measured lean, if there is one, in place of the designed one."""
        if tilt_deg is None or not math.isfinite(tilt_deg):
            return self
        return replace(self, row=self.row.model_copy(update={"batter_deg": min(abs(tilt_deg), 90)}))

    @property
    def criteria(self) -> Criteria:
        return self.design.criteria

    @property
    def min_torque_nm(self) -> float | None:
        own_nm = self.row.min_torque_nm
        return (self.criteria.min_torque_nm if own_nm is None else own_nm) or None

    @property
    def averaging_m(self) -> float:
        return self.criteria.averaging_m or 3 * self.pile.blade_diameter_m
