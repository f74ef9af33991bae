"""`membrane`: preliminary design of a strip-membrane foundation, per metre of length (SROP 9)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...i18n import InputError, Msg, msg
from ..sheets.conditions import ROUNDING, at_least, at_most
from ..sheets.parts import KPA, MM, M
from ..sheets.sheet import Condition
from ..soils.strata import overburden_kpa, strata
from .footing import SOFT_MPA, Resistance, resistance
from .strips import SOURCE, Edge, MembraneCase, Sharing, edge_strip, share

WIDTH_STEP_M = 0.05
WEAK_SOIL_KPA = 150
EDGE_WIDTHS, INNER_WIDTHS = (1 / 4, 1 / 2.5), (1 / 6, 1 / 4)  # as shares of the spacing


@dataclass(frozen=True)
class Strips:
    """The edge strips, or the inner ones."""

    name: Msg
    widths_m: tuple[float, float]  # the range that SROP allows
    soil: Resistance
    pressures_kpa: Sequence[float]  # with the overburden at the base

    @property
    def overloaded(self) -> bool:
        return max(self.pressures_kpa) > 0.9 * self.soil.kpa


@dataclass(frozen=True)
class MembraneResult:
    sharing: Sharing
    strips: Sequence[Strips]  # the edge ones, then any inner ones
    edge: Edge
    mean_kpa: float
    settlement_mm: float
    differential: float
    tension_kn_m: float  # with the load factor
    conditions: Sequence[Condition]


def membrane(case: MembraneCase) -> MembraneResult:
    """Size the strips, share the load between them and the mounds, and check the whole."""
    sharing, strips = _size(case)
    mean_kpa = sharing.mean_kpa + strips[0].soil.overburden_kpa
    if mean_kpa > WEAK_SOIL_KPA and _on_weak_soil(case, sharing):
        raise InputError(
            msg(
                "The mean pressure is {mean:.0f} kPa, and on weak soil SROP allows this foundation "
                "up to 150 kPa. Lessen the loads, or use piles.",
                mean=mean_kpa,
            )
        )
    sunk_mm = [s.mm for s in sharing.settlements[::2]]
    differential = max(abs(a - b) for a, b in pairwise(sunk_mm)) / 1000 / case.spacing_m
    tension = case.load_factor * max(span.tension_kn_m for span in sharing.spans)
    edge, unit = edge_strip(case, sharing.spans[0], strips[0].soil), msg("kN/m")
    clear_m = [span.clear_m for span in sharing.spans]
    conditions = [
        *(condition for kind in strips for condition in _strip_conditions(kind)),
        at_least(msg("Rise, at least L1/12"), sharing.rise_m, max(clear_m) / 12, M, SOURCE),
        at_most(msg("Rise, at most L1/5"), sharing.rise_m, min(clear_m) / 5, M, SOURCE),
        at_most(msg("Settlement"), max(sunk_mm), case.settlement_limit_mm, MM, SOURCE),
        at_most(msg("Uneven settlement, Δs/L"), differential, case.differential_limit, "", SOURCE),
        at_most(
            msg("Membrane's design tension"), tension, case.membrane_strength_kn_m, unit, SOURCE
        ),
        at_most(
            msg("Inward push on an edge strip, against friction and ties"),
            edge.friction_kn_m + edge.tie_kn_m,
            edge.grip_kn_m + case.tie_strength_kn_m,
            unit,
        ),
        at_most(
            msg("The load's offset stays on the edge strip"),
            abs(edge.offset_m),
            strips[0].soil.width_m / 2,
            M,
        ),
    ]
    return MembraneResult(
        sharing, strips, edge, mean_kpa, max(sunk_mm), differential, tension, conditions
    )


def _size(case: MembraneCase) -> tuple[Sharing, list[Strips]]:
    """From the narrowest strips, widen each kind that presses more than 0.9·R, while it may be."""
    choices = [
        _widths_m(case.edge_width_m, EDGE_WIDTHS, case.spacing_m),
        _widths_m(case.inner_width_m, INNER_WIDTHS, case.spacing_m),
    ]
    while True:
        sharing = share(case, choices[0][0], choices[1][0])
        strips = list(_strips(case, sharing))
        widen = [c for c, s in zip(choices, strips, strict=False) if s.overloaded and len(c) > 1]
        if not widen:
            return sharing, strips
        for widths in widen:
            del widths[0]


def _widths_m(given_m: float | None, shares: tuple[float, float], spacing_m: float) -> list[float]:
    least, most = (part * spacing_m / WIDTH_STEP_M for part in shares)
    sizes = range(math.ceil(least - ROUNDING), math.floor(most + ROUNDING) + 1)
    return [given_m] if given_m else [round(n * WIDTH_STEP_M, 2) for n in sizes]


def _strips(case: MembraneCase, sharing: Sharing) -> Iterator[Strips]:
    base_kpa = overburden_kpa(case.borehole, case.depth_m)
    for name, (least, most), bands in (
        (msg("Edge strips"), EDGE_WIDTHS, sharing.bands[:1]),
        (msg("Inner strips"), INNER_WIDTHS, sharing.bands[2:-1:2]),
    ):
        if bands:
            soil = resistance(
                case.borehole,
                case.depth_m,
                bands[0].width_m,
                tested=case.soil_tested,
                length_to_height=case.length_to_height,
            )
            widths = (least * case.spacing_m, most * case.spacing_m)
            yield Strips(name, widths, soil, [base_kpa + band.pressure_kpa for band in bands])


def _on_weak_soil(case: MembraneCase, sharing: Sharing) -> bool:
    """Ours: soft, loose, organic, collapsible or made ground within the compressible depth."""
    bottom_m = case.depth_m + max(s.depth_m for s in sharing.settlements)
    return any(
        layer.weak
        or layer.soil == "fill"
        or layer.density == "loose"
        or (layer.il or 0) > 0.75
        or (layer.modulus_mpa or math.inf) <= SOFT_MPA
        for layer in (s.layer for s in strata(case.borehole, case.depth_m, bottom_m))
    )


def _strip_conditions(kind: Strips) -> list[Condition]:
    name, b, r = kind.name, kind.soil.width_m, kind.soil.kpa
    least, most = min(kind.pressures_kpa), max(kind.pressures_kpa)
    width = msg("{strips}: width", strips=name)
    return [
        at_least(width, b, kind.widths_m[0], M, SOURCE),
        at_most(width, b, kind.widths_m[1], M, SOURCE),
        at_least(msg("{strips}: pressure, at least 0.5·R", strips=name), least, r / 2, KPA, SOURCE),
        at_most(msg("{strips}: pressure, at most 0.9·R", strips=name), most, 0.9 * r, KPA, SOURCE),
        at_most(msg("{strips}: pressure, never over R", strips=name), most, r, KPA, "SP22 5.7"),
    ]
