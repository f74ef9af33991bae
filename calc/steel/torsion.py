"""The torque that a pile's wall can take. KZ asks for the check; the formula is ours."""

import math
from dataclasses import dataclass

from pydantic import Field

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from ..piles.pile import Pile
from ..piles.sleeve import GAMMA_M, splice_torque_limit_nm

S355_TENSILE_MPA = (470, 630)
HIGH_RATING = 3  # of a square shaft, in torques at first yield


class TorsionCase(Input):
    pile: Pile
    crowd_kn: float = Field(0, ge=0, le=1e6)
    rig_max_torque_nm: float | None = Field(None, gt=0, le=1e9)


@dataclass(frozen=True)
class TorsionResult:
    bore_mm: float
    area_mm2: float
    modulus_mm3: float
    crowd_mpa: float
    yield_torque_nm: float
    limits_nm: dict[str, float]  # wall (unless square), and any of rated, coupling and splice
    rig_can_overload: bool | None
    notes: tuple[Msg, ...]

    @property
    def torque_limit_nm(self) -> float:
        return min(self.limits_nm.values())


def torque_limit_nm(pile: Pile, crowd_kn: float = 0.0) -> float:
    """The least of the wall, rating, coupling and splice. 0 when crowd alone yields the steel.

    A pull counts as a push does. An unknown (NaN) crowd counts as none.
    """
    return min(_limits_nm(pile, 0.0 if math.isnan(crowd_kn) else crowd_kn).values())


def torsion(case: TorsionCase) -> TorsionResult:
    """T = W·√(((fy/1.05)² − σ²)/3) in N·m, with W = π(D⁴ − d⁴)/(16·D) and σ = crowd/area."""
    pile, rig_nm = case.pile, case.rig_max_torque_nm
    bore_mm, area_mm2, modulus_mm3 = _section(pile)
    limits_nm = _limits_nm(pile, case.crowd_kn)
    if not all(limits_nm.values()):
        raise InputError(
            msg(
                "crowd_kn = {crowd} alone takes the steel to its limit, leaving nothing for "
                "torque. Lessen it, or use a thicker wall.",
                crowd=case.crowd_kn,
            )
        )
    return TorsionResult(
        bore_mm=bore_mm,
        area_mm2=area_mm2,
        modulus_mm3=modulus_mm3,
        crowd_mpa=1000 * case.crowd_kn / area_mm2,
        yield_torque_nm=_yield_torque_nm(pile),
        limits_nm=limits_nm,
        rig_can_overload=None if rig_nm is None else rig_nm > min(limits_nm.values()),
        notes=steel_notes(pile),
    )


def steel_notes(pile: Pile) -> tuple[Msg, ...]:
    if pile.shaft == "square":
        times = (pile.rated_torque_nm or 0) / _yield_torque_nm(pile)
        note = msg(
            "rated_torque_nm is {times:.1f} times the torque at first yield, where about twice is "
            "usual for a square bar. It is used as typed: check it, and yield_mpa.",
            times=times,
        )
        return (note,) if times > HIGH_RATING else ()
    if not S355_TENSILE_MPA[0] <= pile.yield_mpa <= S355_TENSILE_MPA[1]:
        return ()
    return (
        msg(
            "yield_mpa = {value} is used as typed, but it lies in the tensile range of S355, as "
            "does KZ's 532 MPa. That grade yields at 355 MPa: check the steel's certificate.",
            value=pile.yield_mpa,
        ),
    )


def _yield_torque_nm(pile: Pile) -> float:
    return _section(pile)[2] * pile.yield_mpa / math.sqrt(3) / 1000


def _section(pile: Pile) -> tuple[float, float, float]:
    """The bore, area and polar modulus, in millimetres."""
    tube = pile.tube
    return 1e3 * tube.bore_m, 1e6 * tube.area_m2, 1e9 * tube.torsion_modulus_m3


def _limits_nm(pile: Pile, crowd_kn: float) -> dict[str, float]:
    _, area_mm2, modulus_mm3 = _section(pile)
    strength_mpa, crowd_mpa = pile.yield_mpa / GAMMA_M, 1000 * abs(crowd_kn) / area_mm2
    if crowd_mpa >= strength_mpa:
        return {"wall": 0.0}
    limits = {"wall": modulus_mm3 * math.sqrt((strength_mpa**2 - crowd_mpa**2) / 3) / 1000}
    if pile.shaft == "square":  # made to twist past first yield, so its rating stands for the wall
        limits = {}
    if pile.rated_torque_nm:
        limits["rated"] = pile.rated_torque_nm
    if pile.coupling_torque_nm:
        limits["coupling"] = pile.coupling_torque_nm
    if pile.splice:
        limits["splice"] = splice_torque_limit_nm(
            pile.splice, pile.diameter_mm, pile.least_wall_mm, pile.yield_mpa, crowd_kn
        )
    return limits
