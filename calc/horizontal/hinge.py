"""Horizontal capacity when a hinge forms in the shaft, alone or in a group (KZ §3.2)."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ...i18n import InputError, Msg, msg
from ..foundation import Head
from ..inputs import Input
from ..piles.pile import Pile
from ..piles.sleeve import GAMMA_M
from ..soils.borehole import Borehole
from ..soils.strata import Stratum, mean, strata
from ..tables import column, interpolate

ZONE_DIAMETERS = 10
SPACINGS = (3, 4, 5, 6)  # the columns of the group table, in diameters


class NearSoil(Input):
    """One soil, as its means over the top ten diameters."""

    cohesive: bool
    phi_deg: float = Field(ge=0, le=55)
    c_kpa: float | None = Field(None, ge=0, le=1000)
    unit_weight_kn_m3: float | None = Field(None, ge=0, le=30)  # buoyant under water
    qc_kpa: float | None = Field(None, ge=0, le=200_000)
    modulus_mpa: float | None = Field(None, ge=0.01, le=2000)

    @model_validator(mode="after")
    def _has_its_strength(self) -> Self:
        if self.cohesive and self.c_kpa is None:
            raise InputError(msg("A cohesive soil needs c_kpa."))
        if not self.cohesive and self.unit_weight_kn_m3 is None:
            raise InputError(msg("A soil that is not cohesive needs unit_weight_kn_m3."))
        return self


@dataclass(frozen=True)
class Hinge:
    """H = strength·d²·β(m), m = Mp/(strength·d³). The strength is cu in clay, kp²·γ·d in sand."""

    soil: NearSoil
    factor: float  # kc in clay, kp in sand
    from_c_kpa: float | None  # cu from c and φ, before the cone limits it
    strength_kpa: float
    m: float | None  # None in a soil of no strength
    beta: float
    capacity_kn: float


def near_soils(pile: Pile, borehole: Borehole, notes: list[Msg]) -> list[NearSoil]:
    """The clayey and the sandy part of the top ten diameters, each with its own means (ours)."""
    zone = list(strata(borehole, 0, ZONE_DIAMETERS * pile.diameter_mm / 1000))
    stiff = all(s.layer.modulus_mpa for s in zone)
    soils = []
    for cohesive in (True, False):
        if part := [s for s in zone if _cohesive(s) == cohesive]:
            soils.append(
                NearSoil.model_construct(  # the borehole has been checked already
                    cohesive=cohesive,
                    phi_deg=mean(part, lambda s: s.layer.phi_deg),
                    c_kpa=mean(part, lambda s: s.layer.c_kpa),
                    unit_weight_kn_m3=mean(part, lambda s: s.unit_weight_kn_m3),
                    qc_kpa=_mean_qc_kpa(borehole, part, notes) if cohesive else None,
                    modulus_mpa=mean(zone, lambda s: s.layer.modulus_mpa or 0) if stiff else None,
                )
            )
    if len(soils) > 1:
        notes.append(
            msg("The top ten diameters hold both clayey and sandy soil: the weaker governs (ours).")
        )
    return soils


def _cohesive(s: Stratum) -> bool:
    return s.layer.il is not None if s.layer.soil == "fill" else not s.layer.sand


def _mean_qc_kpa(borehole: Borehole, zone: list[Stratum], notes: list[Msg]) -> float | None:
    """Over depth, from each layer's own qc or else from the cone profile, wherever either is."""
    depths, qc = np.array(borehole.cone).reshape(-1, 2).T
    known_m = total = 0.0
    for s in zone:
        if s.layer.qc_kpa:
            known_m += s.thickness_m
            total += s.layer.qc_kpa * s.thickness_m
        elif len(depths) and (top := max(s.top_m, depths[0])) < (
            end := min(s.bottom_m, depths[-1])
        ):
            z = np.concatenate([[top], depths[(depths > top) & (depths < end)], [end]])
            known_m += float(end - top)
            total += float(np.trapezoid(np.interp(z, depths, qc), z))
    whole_m = sum(s.thickness_m for s in zone)
    if 0 < known_m < 0.95 * whole_m:
        notes.append(
            msg(
                "qc is known for only {known:.2f} m of the {whole:.2f} m that it is averaged over.",
                known=known_m,
                whole=whole_m,
            )
        )
    return total / known_m if known_m else None


def shaft_moment_knm(pile: Pile, axial_kn: float) -> float:
    """Mp where none is given: first yield, less what the axial force uses (ours)."""
    section = pile.tube
    spare_kpa = 1000 * pile.yield_mpa / GAMMA_M - abs(axial_kn) / section.area_m2
    return section.modulus_m3 * max(spare_kpa, 0)


def weakest_hinge(
    pile: Pile, soils: list[NearSoil], head: Head, moment_knm: float, notes: list[Msg]
) -> Hinge:
    hinges = [_hinge(pile.diameter_mm / 1000, soil, head, moment_knm, notes) for soil in soils]
    return min(hinges, key=lambda hinge: hinge.capacity_kn)


def _hinge(d: float, soil: NearSoil, head: Head, moment_knm: float, notes: list[Msg]) -> Hinge:
    phi, from_c = math.radians(soil.phi_deg), None
    if soil.cohesive:
        table, argument = "lateral_beta_c", "m_c"
        factor = _kc(soil.c_kpa or 0, notes)
        # cot φ/(cot φ + φ − π/2), written so that it holds at φ = 0.
        strength = from_c = factor * (soil.c_kpa or 0) / (1 + (phi - math.pi / 2) * math.tan(phi))
        if soil.qc_kpa is None:
            notes.append(
                msg("No qc is given, so cu comes from c and φ alone; qc/20 could be less.")
            )
        else:
            strength = min(from_c, soil.qc_kpa / 20)
    else:
        table, argument = "lateral_beta_n", "m_n"
        factor = (1 + math.sin(phi)) / (1 - math.sin(phi))
        strength = factor**2 * (soil.unit_weight_kn_m3 or 0) * d
        if head == "fixed":
            notes.append(
                msg(
                    "KZ's βn for a fixed head is that for a free one plus 1.7 throughout, which "
                    "looks misprinted. It is used as printed."
                )
            )
    if strength < 1e-6:
        notes.append(msg("The soil near the surface has no strength, so the capacity is 0."))
        return Hinge(soil, factor, from_c, strength, None, 0.0, 0.0)
    m, ms = moment_knm / (strength * d**3), column(table, argument)
    if m > ms[-1]:
        notes.append(_past_top("m", m, ms[-1]))
    elif 0 < m < ms[0]:
        notes.append(
            msg(
                "m = {m:.3g} is below the table: β falls in a straight line to 0, which errs on "
                "the safe side (ours).",
                m=m,
            )
        )
    beta = interpolate(m, (0, *ms), (0, *column(table, f"{head}_head")))
    return Hinge(soil, factor, from_c, strength, m, beta, strength * d**2 * beta)


def _kc(c_kpa: float, notes: list[Msg]) -> float:
    cs, ks = column("undrained_kc", "c_I_kpa"), column("undrained_kc", "k_c")
    if c_kpa > cs[-1]:
        notes.append(_past_top("c", c_kpa, cs[-1]))
    elif c_kpa < cs[0]:
        notes.append(
            msg("c is below the table of kc, whose first slope is continued down to kc = 1 (ours).")
        )
    return interpolate(c_kpa, (15, *cs), (1, *ks))


def _past_top(symbol: str, value: float, top: float) -> Msg:
    return msg(
        "{symbol} = {value:.5g} is past the table's top, {top:.5g}: its last value is used.",
        symbol=symbol,
        value=value,
        top=top,
    )


def stiffness_ratio(pile: Pile, modulus_mpa: float) -> float:
    """Ep/Es, Ep being that of a solid bar of the same EI (ours)."""
    return (
        pile.tube.ei_knm2 / (math.pi * (pile.diameter_mm / 1000) ** 4 / 64) / (1000 * modulus_mpa)
    )


def influence(ratio: float, head: Head, notes: list[Msg]) -> float:
    """Iu, read in the logarithm of Ep/Es."""
    ratios = column("lateral_Iu", "Ep_over_Es")
    values = column("lateral_Iu", "I_uf_fixed" if head == "fixed" else "I_up_free")
    if ratio > ratios[-1]:
        notes.append(_past_top("Ep/Es", ratio, ratios[-1]))
    elif ratio < ratios[0]:
        notes.append(
            msg("Ep/Es is below the table: Iu keeps growing by the same factor per decade (ours).")
        )
        return values[0] * math.pow(values[0] / values[1], math.log10(ratios[0] / ratio))
    return interpolate(math.log10(ratio), [math.log10(r) for r in ratios], values)


def deflection_mm(pile: Pile, iu: float, force_kn: float, modulus_mpa: float) -> float:
    return iu * force_kn / (modulus_mpa * pile.diameter_mm / 1000)


def group_factor(piles: int, diameters: float, notes: list[Msg]) -> float:
    """KBB, for this many piles this many diameters apart."""
    counts, diameters = column("lateral_group_KBB", "n_piles"), round(diameters, 9)
    if diameters < SPACINGS[0]:
        raise InputError(
            msg(
                "spacing_m is {diameters:.2f} diameters, and the table of KBB starts at 3. "
                "Set the piles further apart.",
                diameters=diameters,
            )
        )
    if diameters > SPACINGS[-1]:
        notes.append(_past_top("s/d", diameters, SPACINGS[-1]))
    if piles > counts[-1]:
        notes.append(_past_top("n", piles, counts[-1]))
        notes.append(msg("KBB falls as a group grows, so for over 20 piles it may be too high."))
    elif piles < counts[0]:
        notes.append(
            msg("Fewer than 4 piles take the KBB of 4, which errs on the safe side (ours).")
        )
    if diameters < SPACINGS[1] and piles < counts[2]:
        notes.append(
            msg("KZ's KBB at 3d for 4 and 9 piles looks misprinted. It is used as printed.")
        )
    row = [interpolate(piles, counts, column("lateral_group_KBB", f"s_{s}d")) for s in SPACINGS]
    return interpolate(diameters, SPACINGS, row)


@dataclass(frozen=True)
class Grouped:
    kbb: float
    capacity_kn: float
    iu_free: float | None
    deflection_mm: float | None


def in_group(
    pile: Pile, found: Hinge, piles: int, kbb: float, force_kn: float | None, notes: list[Msg]
) -> Grouped:
    """The capacity of the whole group, and its deflection under a force on the whole."""
    iu = moved_mm = None
    if force_kn and (modulus := found.soil.modulus_mpa):
        iu = influence(stiffness_ratio(pile, modulus), "free", notes)
        moved_mm = deflection_mm(pile, iu, force_kn / piles, modulus) / kbb
    return Grouped(kbb, piles * found.capacity_kn * kbb, iu, moved_mm)
