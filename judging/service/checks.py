"""The checks on one pile in service: frost, buckling, corrosion, liquefaction and soaking."""

from dataclasses import dataclass
from functools import cached_property

from ...calc.foundation import open_hole_m
from ...calc.piles.sleeve import GAMMA_M
from ...calc.service.buckling import MU, Strut, fixity
from ...calc.service.corrosion import aged, blade_left_mm
from ...calc.service.frost import Frozen, frozen, winter_torque_note
from ...calc.sheets.conditions import ROUNDING
from ...calc.soils.strata import soaking_unsaid, strata
from ...device.samples import known
from ...i18n import InputError, Msg, msg
from ...job.design import PileSpec, ScheduledPile
from ...job.records import Check, CheckCode, Result
from ..depth_checks import below
from ..supports import Supports, depth_unknown

SOURCES: dict[CheckCode, str] = {
    "frost_heave": "SP24 7.1.15",
    "buckling": "SP24 7.1.8",
    "corrosion": "EN 14199",
}


def service_checks(spec: PileSpec, depth_m: float | None, extension_m: float = 0) -> list[Check]:
    """Those that bear on this pile, and that the design gives the data for."""
    service, row = InService(spec, depth_m, extension_m), spec.row
    return [service.check(code, row) for code in service.codes(row)]


@dataclass(frozen=True)
class Limit:
    """The most that a load may be, and how that was found or why it is unknown."""

    basis: Msg
    kn: float | None = None
    hopeless: bool = False  # it fails under any load

    def result(self, load_kn: float | None) -> Result:
        if self.hopeless:
            return "fail"
        if self.kn is None or load_kn is None:
            return "unknown"
        return "pass" if load_kn <= self.kn + ROUNDING else "fail"


class InService:
    """One pile at one depth. It keeps nothing of the row's loads, so like piles can share it."""

    def __init__(self, spec: PileSpec, depth_m: float | None, extension_m: float = 0) -> None:
        self._spec, self._foundation = spec, spec.design.foundation
        self._depth_m = known(depth_m)
        self._length_m = max(spec.pile.length_m + extension_m, self._depth_m or 0)

    def codes(self, row: ScheduledPile) -> list[CheckCode]:
        pressed = self._pressing_kn(row) and not self.lacks_subgrade(row)
        return [*self._unloaded_codes, "buckling"] if pressed else list(self._unloaded_codes)

    def check(self, code: CheckCode, row: ScheduledPile) -> Check:
        if code not in SOURCES:
            return self._soaking if code == "soaking" else self._liquefaction
        load_kn, limit = self._weigh(code, row)
        return Check(
            code=code,
            result=limit.result(load_kn),
            value=load_kn,
            limit=limit.kn,
            unit="kn",
            source=SOURCES[code],
            reason=limit.basis,
        )

    def passes(self, code: CheckCode, row: ScheduledPile) -> bool:
        """Whether this check would not hold the pile up. Quicker than `check`."""
        if code not in SOURCES:
            return self.check(code, row).result == "pass"
        load_kn, limit = self._weigh(code, row)
        return limit.result(load_kn) == "pass" or (code == "buckling" and self.lacks_subgrade(row))

    def lacks_subgrade(self, row: ScheduledPile) -> bool:
        """Whether it buckles or not depends on a stiffness of the soil that is not given."""
        least, most = self._struts
        return least.result(load_kn := self._pressing_kn(row)) != most.result(load_kn)

    @cached_property
    def loss_mm(self) -> float | None:
        return self._foundation.loss_mm(self._spec.borehole, self._length_m)

    @cached_property
    def blade_loss_mm(self) -> float | None:
        """A thread or helix works near the tip, so fill or peat at the top does not rust it."""
        pile, depth_m = self._spec.pile, self._depth_m or self._length_m
        top_m = max(depth_m - pile.top_helix_m - pile.blade_diameter_m, 0)
        return self._foundation.loss_mm(self._spec.borehole, depth_m, top_m)

    @cached_property
    def _unloaded_codes(self) -> list[CheckCode]:
        design, borehole = self._spec.design, self._spec.borehole
        layers = borehole.layers if borehole else ()
        bears: dict[CheckCode, object] = {
            "soaking": any(layer.collapsible or layer.swelling for layer in layers),
            "liquefaction": design.seismic and borehole,
            "corrosion": self.loss_mm is not None,
            "frost_heave": design.site.frost_depth_m and borehole,
        }
        return [code for code, met in bears.items() if met]

    def _weigh(self, code: CheckCode, row: ScheduledPile) -> tuple[float | None, Limit]:
        if code == "corrosion":
            return max(self._pressing_kn(row), row.uplift_kn), self._section
        if code == "buckling":
            load_kn, (least, most) = self._pressing_kn(row), self._struts
            return load_kn, most if most.result(load_kn) == "fail" else least
        winter, steady, alternating = self._frost
        if not winter:
            return None, steady
        limit = alternating if winter.alternates(row.compression_kn) else steady
        return winter.lift_kn(row.dead_kn, row.uplift_kn), limit

    def _pressing_kn(self, row: ScheduledPile) -> float:
        return row.compression_kn + self._supports.downdrag_kn

    @cached_property
    def _supports(self) -> Supports:
        return Supports(self._spec, self._depth_m)

    @cached_property
    def _frost(self) -> tuple[Frozen | None, Limit, Limit]:
        """With what holds it under a steady load, and under an alternating one."""
        spec, case = self._spec, self._supports.case
        try:
            if self._depth_m is None or not case:
                raise InputError(depth_unknown())
            unloaded = case.model_copy(update={"alternating": self._foundation.alternating})
            winter = frozen(
                unloaded, spec.design.site.frost_depth_m or 0, self._foundation.helical_method
            )
        except InputError as error:
            return None, Limit(error.problems[0]), Limit(error.problems[0])
        basis = _frost_basis(winter)
        if winter.heave_kn and winter.no_helix:
            uncounted = msg("The helix is not counted. {cause}", cause=winter.no_helix)
            basis = msg("{basis} {more}", basis=basis, more=uncounted)
        if winter.heave_kn and self._depth_m - spec.averaging_m < winter.frost_depth_m:
            basis = msg("{basis} {more}", basis=basis, more=winter_torque_note())
        steady, alternating = (
            Limit(basis, winter.hold_kn(alternating=both), not winter.deep_enough)
            for both in (False, True)
        )
        return winter, steady, alternating

    @cached_property
    def _struts(self) -> tuple[Limit, Limit]:
        """The least and the most that it may carry: the same, if the soil's stiffness is known."""
        spec, foundation, depth_m = self._spec, self._foundation, self._depth_m
        if depth_m is None:
            return Limit(depth_unknown()), Limit(depth_unknown())
        try:
            steel = aged(spec.pile, self.loss_mm)
        except InputError as error:
            return Limit(error.problems[0], 0, True), Limit(error.problems[0], 0, True)
        above_m = max(self._length_m - depth_m, foundation.free_length_m)
        hole_m = open_hole_m(spec.pile, spec.row.predrill_depth_m, spec.row.predrill_diameter_mm)
        held = fixity(steel, spec.soil, depth_m, hole_m)

        def fixed_at(below_m: float) -> Limit:
            strut = Strut(steel, above_m + below_m, foundation.buckling_mu or MU[foundation.head])
            basis = msg(
                "As a bar {length:.2f} m long, {above:.2f} m of it above ground, with μ = {mu}.",
                length=strut.length_m,
                above=above_m,
                mu=strut.mu,
            )
            return Limit(basis, strut.capacity_kn / foundation.gamma_n)

        least = fixed_at(held.depth_m)
        return least, least if held.alpha_per_m else fixed_at(held.unheld_m)

    @cached_property
    def _section(self) -> Limit:
        """The axial force that the shaft carries at the end of its life."""
        pile, loss_mm = self._spec.pile, self.loss_mm
        try:
            steel = aged(pile, loss_mm)
        except InputError as error:
            return Limit(error.problems[0], 0, True)
        most_kn = steel.tube.area_m2 * 1000 * steel.yield_mpa / GAMMA_M / self._foundation.gamma_n
        if blade_left_mm(pile, self.blade_loss_mm) == 0:
            gone = msg(
                "A loss of {loss:.2f} mm from each face rusts the thread or helix through.",
                loss=self.blade_loss_mm,
            )
            return Limit(gone, 0, True)
        basis = msg(
            "The shaft's strength after a loss of {loss:.2f} mm, which leaves a wall of "
            "{wall:.2f} mm.",
            loss=loss_mm,
            wall=steel.least_wall_mm,
        )
        return Limit(basis, most_kn)

    @cached_property
    def _liquefaction(self) -> Check:
        soil = self._spec.soil
        ground = strata(soil, 0, soil.depth_m) if soil else ()
        return below(
            self._spec,
            "liquefaction",
            "SP24 12.4",
            self._depth_m,
            max((s.bottom_m for s in ground if s.liquefiable), default=None),
            rule=msg("The tip must be below all soil that may liquefy in an earthquake."),
            none=msg("The borehole shows no soil that may liquefy."),
        )

    @cached_property
    def _soaking(self) -> Check:
        soaked = self._foundation.soaked
        reasons = {
            None: soaking_unsaid(),
            True: msg("The capacity is that of the soaked soil."),
            False: msg("The design states that the soil will not be soaked."),
        }
        return Check(
            code="soaking",
            result="unknown" if soaked is None else "pass",
            source="design" if soaked is False else "KZ §2.10",
            reason=reasons[soaked],
        )


def _frost_basis(winter: Frozen) -> Msg:
    if not winter.deep_enough:
        return msg(
            "The tip or a helix stands in ground that heaves: the pile must be {least:.2f} m deep.",
            least=winter.least_depth_m,
        )
    if not winter.heave_kn:
        return msg(
            "The ground that freezes, to {depth} m, does not heave.", depth=winter.frost_depth_m
        )
    return msg(
        "Frost to {depth} m lifts with {heave:.1f} kN. With the uplift, or less the dead load, "
        "that is set against the hold of the ground below.",
        depth=winter.frost_depth_m,
        heave=winter.heave_kn,
    )
