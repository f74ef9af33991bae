"""The parts that sheets share: figures for formulas, units, and the pile and borehole as given."""

import math
from collections.abc import Iterable, Iterator

from ...i18n import Msg, msg, number
from ..piles.pile import Pile
from ..soils.borehole import SOIL_NAMES, Borehole, Layer
from ..soils.subgrade import (
    ELASTIC,
    alpha_per_m,
    conventional_width_m,
    shares,
    subgrade_k_kn_m4,
    weighting_depth_m,
)
from .sheet import Cell, Section, Step, Table, Text

M, MM, KN, NM = msg("m"), msg("mm"), msg("kN"), msg("N·m")
KPA, MPA, KNM, PER_M = msg("kPa"), msg("MPa"), msg("kN·m"), msg("1/m")
HEADS = {"free": msg("free"), "fixed": msg("fixed")}
_DENSITIES = {"dense": msg("dense"), "medium": msg("medium-dense"), "loose": msg("loose")}


def fig(value: float) -> str:
    """Four significant figures, and no exponent where a person would write none."""
    if not value or not 1e-4 <= abs(value) < 1e9:
        return number(value, "z.4g")
    decimals = max(3 - math.floor(math.log10(abs(value))), 0)
    return number(round(value, decimals), ".10g")


def put(formula: str, *values: float) -> str:
    """A formula with a figure at each `{}`."""
    return formula.format(*(fig(v) if v >= 0 else f"({fig(v)})" for v in values))


def inputs(rows: Iterable[tuple[Msg, str, Cell, Text]]) -> list[Step]:
    """A step for each of name, symbol, value and unit whose value is there."""
    return [Step(name, sign, "", value, unit) for name, sign, value, unit in rows if value]


def pile_inputs(pile: Pile) -> list[Step]:
    kind = msg("helical pile") if pile.kind == "helical" else msg("ground screw")
    across = msg("Side of the square shaft") if pile.shaft == "square" else msg("Shaft diameter")
    return inputs(
        (
            (msg("Kind of pile"), "", kind, ""),
            (msg("Size"), "", pile.size, ""),
            (across, "D", pile.diameter_mm, MM),
            (msg("Wall"), "t", pile.wall_mm, MM),
            (msg("Wall tolerance"), "", pile.wall_tolerance_pct, "%"),
            (msg("Length"), "L", pile.length_m, M),
            (msg("Helix diameter"), "d", pile.helix_diameter_mm, MM),
            (msg("Helices, from the lowest up"), "d", "; ".join(map(fig, pile.helices_mm)), MM),
        )
    )


def perimeter_step(pile: Pile) -> Step:
    times = "4" if pile.shaft == "square" else "π"
    numbers = put(times + "·{}", pile.diameter_mm / 1000)
    return Step(msg("Shaft perimeter"), f"u = {times}·D", numbers, pile.perimeter_m, M)


def soil_name(layer: Layer) -> Msg:
    if layer.sand and layer.density:
        return msg("{soil}, {state}", soil=SOIL_NAMES[layer.soil], state=_DENSITIES[layer.density])
    return SOIL_NAMES[layer.soil]


def span(top_m: float, bottom_m: float) -> str:
    return f"{fig(top_m)}–{fig(bottom_m)}"


def borehole_section(borehole: Borehole) -> Section:
    tops = (0, *(layer.bottom_m for layer in borehole.layers))
    table = Table(
        (msg("Depth, m"), msg("Soil"), "IL", "e", msg("γ, kN/m³"), "φ, °", msg("c, kPa")),
        [
            (
                span(top, x.bottom_m),
                soil_name(x),
                x.il,
                x.void_ratio,
                x.unit_weight_kn_m3,
                x.phi_deg,
                x.c_kpa,
            )
            for top, x in zip(tops, borehole.layers, strict=False)
        ],
    )
    water_m = borehole.water_table_m
    water = (msg("not met"), "") if water_m is None else (water_m, M)
    return Section(msg("Borehole"), [table, Step(msg("Water table"), "", "", *water)])


def spring_steps(pile: Pile, borehole: Borehole) -> Iterator[Step | Table]:
    """bp, K and α."""
    k, alpha = subgrade_k_kn_m4(pile, borehole), alpha_per_m(pile, borehole)
    d, width = pile.diameter_mm / 1000, conventional_width_m(pile)
    yield Step(
        msg("Conventional width"), "bp = 1.5·D + 0.5", put("{}·{} + {}", 1.5, d, 0.5), width, M
    )
    name, unit = msg("Subgrade coefficient"), msg("kN/m⁴")
    if borehole.k_kn_m4:
        yield Step(name, "K", "", k, unit)
    else:
        reach, parts = weighting_depth_m(pile), shares(pile, borehole)
        numbers = put("{}·{} + {}", 3.5, d, 1.5)
        yield Step(msg("Depth over which K is weighted"), "lk = 3.5·D + 1.5", numbers, reach, M)
        yield Table(
            (msg("Depth, m"), msg("Soil"), msg("K, kN/m⁴"), "w = ((lk − z1)² − (lk − z2)²)/lk²"),
            [(span(p.top_m, p.bottom_m), soil_name(p.layer), p.k_kn_m4, p.weight) for p in parts],
        )
        numbers = " + ".join(put("{}·{}", p.k_kn_m4, p.weight) for p in parts)
        yield Step(name, "K = Σ K·w", numbers, k, unit, ELASTIC)
    numbers = put("({}·{}/{})^(1/5)", k, width, pile.tube.ei_knm2)
    yield Step(
        msg("Deformation coefficient"), "α = (K·bp/EI)^(1/5)", numbers, alpha, PER_M, ELASTIC
    )


def not_compared() -> Msg:
    return msg(
        "Checked against the codes' arithmetic only: not compared with measured screw piles."
    )


def extension_notes(pile: Pile, depth_m: float) -> list[Msg]:
    """For a calculation that counts on a shaft down to this depth."""
    note = msg(
        "The pile is {length} m long, and is taken as extended to {depth} m with the same shaft.",
        length=pile.length_m,
        depth=depth_m,
    )
    return [note] if depth_m > pile.length_m else []


def anchor_note() -> Msg:
    return msg("KZ §2.4 asks for a depth of 3 m under uplift or a horizontal load.")
