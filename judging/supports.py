"""The figures that a pile's axial load must stay under: from the soil, load tests and torque."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from ..calc.foundation import Direction, Foundation, gamma_k
from ..calc.helices.capacity import method_of, soil_capacity
from ..calc.service.frost import both_ways_note, heave_kn, works_both_ways
from ..calc.sheets.conditions import ROUNDING
from ..calc.soils.borehole import Seismic
from ..calc.soils.earthquake import tested_reduction
from ..calc.soils.strata import reaches
from ..calc.vertical.axial import LEAST_DEPTH_M, AxialCase, drag, settling_support_kn
from ..calc.vertical.downdrag import downdrag_causes, downdrag_prompt
from ..calc.vertical.final_torque import TORQUE_SAFETY_FACTOR, capacity_from_torque_kn
from ..i18n import InputError, Msg, msg
from ..job.design import PileSpec
from .site_tests import Tested, is_proof, kt_per_m, tested


@dataclass(frozen=True)
class Support:
    """One figure. `basis` says how it was found, or why it is unknown."""

    basis: Msg
    source: str = "SP24"
    capacity_kn: float | None = None
    safety_factor: float = 1
    downdrag_kn: float = 0

    @property
    def allowable_kn(self) -> float | None:
        return None if self.capacity_kn is None else self.capacity_kn / self.safety_factor

    @property
    def room_kn(self) -> float:
        """What it leaves for the structure. An unknown figure leaves nothing."""
        if self.allowable_kn is None:
            return -math.inf
        return self.allowable_kn - self.downdrag_kn + ROUNDING


def weakest(supports: list[Support]) -> Support:
    return min(supports, key=lambda support: support.room_kn)


def depth_unknown() -> Msg:
    return msg("The depth reached is unknown.")


def no_borehole() -> Msg:
    return msg("The pile has no borehole, so its soil is unknown.")


def below_borehole(end_m: float) -> Msg:
    return msg("The borehole ends at {end} m, and the soil below is unknown.", end=end_m)


class Supports:
    """For one pile at one depth. Of its axial loads, only `works_both_ways` bears on this."""

    def __init__(self, spec: PileSpec, depth_m: float | None) -> None:
        self.spec, self.depth_m = spec, depth_m
        self.case = None if depth_m is None else _axial_case(spec, depth_m)
        downdrag = spec.design.downdrag
        self._neutral_m = downdrag.at(spec.row.borehole).neutral_depth_m if downdrag else 0
        # `_lost_kn` is the support that tests and torque found in soil that will settle.
        self.downdrag_kn = self._lost_kn = 0.0
        if self._neutral_m and self.case and (found := drag(self.case)):
            self.downdrag_kn = found.downdrag_kn
            self._lost_kn = max(found.downdrag_kn, settling_support_kn(self.case))
            if self.case.depth_m < self._neutral_m:
                self._lost_kn = math.inf

    def best(self, direction: Direction, torque_nm: float | None = math.inf) -> "Supports":
        """With the proof tests or without them: they may raise a figure, and never lower it."""
        if len(self._readings) == 1:
            return self
        return max(
            self._readings,
            key=lambda s: (
                weakest(s.from_ground(direction) + s.from_torque(direction, torque_nm)).room_kn
            ),
        )

    @cached_property
    def _readings(self) -> list["Supports"]:
        spec = self.spec
        others = tuple(test for test in spec.tests if not is_proof(test, spec.pile))
        if len(others) == len(spec.tests):
            return [self]
        return [self, Supports(replace(spec, tests=others), self.depth_m)]

    def from_ground(self, direction: Direction) -> list[Support]:
        """The static case and the seismic one, by tests where they stand for the pile."""
        if self.depth_m is None:
            return [Support(depth_unknown())]
        if self.depth_m < LEAST_DEPTH_M:
            return [Support(msg("The pile is not in the ground."), capacity_kn=0)]
        tests, found = tested(self.spec, direction, self.depth_m), []
        for seismic in (None, self.spec.design.seismic) if self.spec.design.seismic else (None,):
            found += self._in_one_case(direction, seismic, tests)
        return found

    def from_torque(self, direction: Direction, torque_nm: float | None) -> list[Support]:
        """Nothing where Kt is not known."""
        kt = kt_per_m(self.spec, direction)
        if kt is None:
            return []
        if torque_nm is None:
            return [Support(msg("Kt is known, but the final torque is not."), "Kt")]
        return [
            Support(
                msg("From the final torque, with Kt = {kt:.1f} /m.", kt=kt),
                "Kt",
                max(capacity_from_torque_kn(kt, torque_nm) - self._lost_kn, 0),
                TORQUE_SAFETY_FACTOR * self.spec.design.foundation.gamma_n,
                self.downdrag_on(direction),
            )
        ]

    def doubts(self, direction: Direction) -> list[Support]:
        """Downdrag that the site calls for and the design leaves out."""
        if direction == "uplift" or self.spec.design.downdrag:
            return []
        causes = downdrag_causes(self.spec.borehole, self.spec.design.site)
        return [Support(downdrag_prompt(cause)) for cause in causes[:1]]

    def dragged(self, direction: Direction) -> bool:
        """Downdrag is a load, even on a pile that carries no other."""
        return direction == "compression" and self._neutral_m > 0

    def downdrag_on(self, direction: Direction) -> float:
        return self.downdrag_kn if direction == "compression" else 0

    def required_torque_nm(self, loaded: PileSpec) -> float | None:
        """For any pile that stands as this one does."""
        needs_nm = (
            loaded.min_torque_nm,
            self._least_needed_nm("compression", loaded.row.compression_kn),
            self._least_needed_nm("uplift", loaded.row.uplift_kn),
        )
        return max(filter(None, needs_nm), default=None)

    def _least_needed_nm(self, direction: Direction, load_kn: float) -> float:
        ways = self._readings
        if len(ways) > 1:
            ways = [s for s in ways if load_kn <= weakest(s.from_ground(direction)).room_kn] or ways
        return min(way._needed_nm(direction, load_kn) or 0 for way in ways)

    def _needed_nm(self, direction: Direction, load_kn: float) -> float | None:
        """The final torque at which `from_torque` carries this load, to the next N·m."""
        kt, load_kn = kt_per_m(self.spec, direction), load_kn + self.downdrag_on(direction)
        if not kt or not load_kn:
            return None
        factor = TORQUE_SAFETY_FACTOR * self.spec.design.foundation.gamma_n
        torque_nm = 1000 * (factor * load_kn + self._lost_kn) / kt
        return float(math.ceil(torque_nm - 1e-9)) if math.isfinite(torque_nm) else None

    def _in_one_case(
        self, direction: Direction, seismic: Seismic | None, tests: Tested
    ) -> list[Support]:
        soil = self._from_soil(direction, seismic)
        try:
            factor = tested_reduction(seismic).factor if seismic else 1
            if self._neutral_m and not self.case and not seismic:
                raise InputError(no_borehole())
        except InputError as error:
            # The soil's figure stands in, unless the tests have shown it to be too high.
            static_kn = self._from_soil(direction, None).capacity_kn or 0
            tested_kn = [kn for kn in (tests.capacity_kn, tests.ceiling_kn) if kn is not None]
            if tested_kn and (soil.capacity_kn is None or min(tested_kn) < static_kn):
                return [Support(error.problems[0])]
            return [soil]

        def from_tests(basis: Msg, capacity_kn: float) -> Support:
            foundation = self.spec.design.foundation
            return Support(
                _in_earthquake(basis) if seismic else basis,
                "KZ §2.10" if seismic else "SP24 7.21" if direction == "compression" else "STO",
                factor * capacity_kn if seismic else max(capacity_kn - self._lost_kn, 0),
                foundation.gamma_n
                * gamma_k(direction, foundation.piles_in_foundation, tested=True),
                0 if seismic else self.downdrag_on(direction),
            )

        found = [soil]
        if tests.capacity_kn is not None:
            basis = (
                msg("From {n} load tests, not all taken to failure.", n=tests.count)
                if tests.lower_bound
                else msg("From {n} load tests.", n=tests.count)
            )
            found = [from_tests(basis, tests.capacity_kn)]
        if tests.ceiling_kn is not None:
            found.append(from_tests(msg("No more than a test pile failed at."), tests.ceiling_kn))
        return found

    def _from_soil(self, direction: Direction, seismic: Seismic | None) -> Support:
        if not self.case:
            return Support(no_borehole())
        if not reaches(self.case.borehole, self.case.depth_m):
            return Support(below_borehole(self.case.borehole.depth_m))
        chosen, borehole = self.spec.design.foundation.helical_method, self.spec.row.borehole
        try:
            found = soil_capacity(self.case, chosen, direction, seismic)
        except InputError as error:
            return Support(error.problems[0])
        basis = msg("From the soil of {borehole}.", borehole=borehole)
        if (method := method_of(self.case.pile, chosen)) not in (None, "sp24"):
            basis = msg(
                "From the soil of {borehole}, by the method {method}.",
                borehole=borehole,
                method=method,
            )
        if self.case.alternating and not self.spec.design.foundation.alternating:
            basis = msg("{basis} {more}", basis=basis, more=both_ways_note())
        return Support(
            _in_earthquake(basis) if seismic else basis,
            found.source,
            found.capacity_kn,
            found.safety_factor,
            0 if seismic else self.downdrag_on(direction),
        )


def required_torque_nm(spec: PileSpec, depth_m: float | None) -> float | None:
    """The least final torque that passes: the design's minimum, or what the loads need if more."""
    return Supports(spec, depth_m).required_torque_nm(spec)


def helix_heave_kn(spec: PileSpec) -> float:
    """What frost lifts a helical pile with. 0 for any other, and where that is not known."""
    frost_m = spec.design.site.frost_depth_m
    with suppress(InputError):  # soil that cannot be soaked gives no capacity either
        if frost_m and spec.pile.kind == "helical" and spec.soil:
            return heave_kn(spec.pile, spec.soil, frost_m)
    return 0


def _in_earthquake(basis: Msg) -> Msg:
    return msg("{basis} In an earthquake.", basis=basis)


def _axial_case(spec: PileSpec, depth_m: float) -> AxialCase | None:
    if not spec.borehole:
        return None
    row, design = spec.row, spec.design
    foundation = {key: getattr(design.foundation, key) for key in Foundation.model_fields}
    foundation["alternating"] |= works_both_ways(helix_heave_kn(spec), row.compression_kn)
    # Its parts are valid already, and a recorded depth is whatever it is.
    return AxialCase.model_construct(
        pile=spec.pile,
        borehole=spec.borehole,
        depth_m=spec.vertical_m(depth_m),
        horizontal_kn=row.horizontal_kn,
        moment_knm=row.moment_knm,
        predrill_depth_m=spec.vertical_m(row.predrill_depth_m),
        predrill_diameter_mm=row.predrill_diameter_mm,
        downdrag=design.downdrag.at(row.borehole) if design.downdrag else None,
        **foundation,
    )
