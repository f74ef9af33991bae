"""What an earthquake takes from a pile: the loosened top of the soil, and part of a test's load."""

import math
from dataclasses import dataclass

from ...i18n import InputError, Msg, msg
from ..foundation import Head
from ..piles.pile import Pile
from .borehole import Borehole, Seismic
from .strata import mean, strata
from .subgrade import alpha_per_m, conventional_width_m

PHI_LOSS_DEG = {7: 2, 8: 4, 9: 7}
KEQ1 = {7: 0.95, 8: 0.875, 9: 0.85, 10: 0.75}


def four_metre_note() -> Msg:
    return msg("SP24 12.13 asks for piles at least 4 m deep in seismic areas; KZ allows less.")


def head_factors(head: Head, free_length_m: float) -> tuple[float, float, float]:
    """a1, a2, a3. Only a cap on the ground counts as fixing the head (KZ §2.6, SP24 12.7)."""
    return (1.2, 1.2, 0.0) if head == "fixed" and not free_length_m else (1.5, 0.8, 0.6)


def shaken_phi_deg(phi_deg: float, seismic: Seismic) -> float:
    return max(phi_deg - PHI_LOSS_DEG[seismic.intensity], 0)


@dataclass(frozen=True)
class Loosened:
    """The depth hd down to which a swaying pile has no side resistance, with its working."""

    alpha_per_m: float
    width_m: float
    unit_weight_kn_m3: float
    phi_deg: float  # already lessened
    c_kpa: float
    moment_knm: float
    hd_m: float


def loosened(
    pile: Pile,
    borehole: Borehole,
    seismic: Seismic,
    *,
    depth_m: float,
    head: Head,
    free_length_m: float,
    horizontal_kn: float,
    moment_knm: float,
) -> Loosened:
    """hd = a1·(H + α·a3·M) / (bp·((a2/α)·γ·tan φ + c)), at most 3/α (KZ §2.5-2.6).

    H and M act at the head. γ, φ and c are means over the top 3/α of the embedment (ours).
    """
    alpha, width_m = alpha_per_m(pile, borehole), conventional_width_m(pile)
    zone = list(strata(borehole, 0, min(3 / alpha, depth_m)))
    gamma = mean(zone, lambda s: s.unit_weight_kn_m3)
    phi_deg = shaken_phi_deg(mean(zone, lambda s: s.layer.phi_deg), seismic)
    c_kpa = mean(zone, lambda s: s.layer.c_kpa)
    a1, a2, a3 = head_factors(head, free_length_m)
    moment_knm += horizontal_kn * free_length_m
    push = a1 * (horizontal_kn + alpha * a3 * moment_knm)
    hold = width_m * (a2 / alpha * gamma * math.tan(math.radians(phi_deg)) + c_kpa)
    hd_m = push / hold if push < hold * 3 / alpha else 3 / alpha
    return Loosened(alpha, width_m, gamma, phi_deg, c_kpa, moment_knm, hd_m)


@dataclass(frozen=True)
class Reduction:
    keq1: float
    a: float
    keq2: float

    @property
    def factor(self) -> float:
        return self.keq1 * self.keq2


def tested_reduction(seismic: Seismic) -> Reduction:
    """keq1·keq2 on a static test's capacity; keq2 = 1 − 2π·A·a/T (KZ §2.10; rebuilt)."""
    one_soil = (seismic.il is None) != (seismic.density is None)
    if seismic.amplitude_cm is None or seismic.period_s is None or not one_soil:
        raise InputError(
            msg(
                "To use load tests in an earthquake, [seismic] needs amplitude_cm, period_s, and "
                "either il (clayey soil) or density (sand)."
            )
        )
    if seismic.il is None:
        a = 0.05 if seismic.density == "dense" else 0.02
    else:
        a = 0.01 + 0.02 * max(seismic.il, 0)
    keq2 = 1 - 2 * math.pi * seismic.amplitude_cm * a / seismic.period_s
    if keq2 <= 0:
        raise InputError(
            msg(
                "keq2 = {keq2:.2f} leaves no capacity. Check amplitude_cm, which is in "
                "centimetres, and period_s.",
                keq2=keq2,
            )
        )
    return Reduction(KEQ1[seismic.intensity], a, keq2)
