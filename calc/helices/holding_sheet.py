"""What the sheets of `helical` and `cone` share."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ...i18n import InputError, Msg, msg
from ..foundation import DIRECTIONS, Direction
from ..sheets.conditions import at_most, verdict
from ..sheets.parts import (
    KN,
    M,
    borehole_section,
    extension_notes,
    fig,
    inputs,
    pile_inputs,
    put,
    span,
)
from ..sheets.sheet import Plot, Section, Series, Sheet, Step, Table
from ..vertical.direction_sheet import DIRECTION_NAMES
from .placed import Friction, HelixCase, Holding, Placed, Plate

PLOT_STEPS = 80


def plates_table(plates: Sequence[Plate], basis: str, factor: str) -> Table:
    return Table(
        (msg("Helix, mm"), msg("Depth, m"), msg("Area, m²"), _kpa(basis), factor, msg("Force, kN")),
        [
            (1000 * p.seat.helix.diameter_m, p.seat.depth_m, p.area_m2, p.basis_kpa, p.factor, p.kn)
            for p in plates
        ],
    )


def friction_table(parts: Sequence[Friction], basis: str, factor: str) -> Table:
    return Table(
        (msg("Depth, m"), msg("Area, m²"), _kpa(basis), factor, msg("Force, kN")),
        [(span(x.top_m, x.bottom_m), x.area_m2, x.basis_kpa, x.factor, x.kn) for x in parts],
    )


def sum_step(name: Msg, formula: str, parts: Iterable[Plate | Friction], source: str) -> Step:
    kns = [part.kn for part in parts]
    return Step(name, formula, " + ".join(map(fig, kns)) if kns[1:] else "", sum(kns), KN, source)


def holding_sheet(
    title: Msg,
    case: HelixCase,
    rule: Callable[[Placed, Direction], Holding],
    working: Callable[[Holding], Iterator[Step | Table]],
    gamma_k: Mapping[Direction, float],
) -> Sheet:
    """The inputs, each direction's working and allowable load, and capacity against depth."""
    given = inputs(
        (
            (msg("Depth of the lowest helix"), "h", case.depth_m, M),
            (msg("Importance factor"), "γn", case.gamma_n, ""),
        )
    )
    sections = [Section(msg("Inputs"), pile_inputs(case.pile) + given)]
    sections.append(borehole_section(case.borehole))
    results: dict[str, object] = {}
    checks = []
    for way, load_kn in zip(
        DIRECTIONS, (case.compression_load_kn, case.uplift_load_kn), strict=True
    ):
        held, name = rule(case.placed, way), DIRECTION_NAMES[way]
        allowable_kn = held.capacity_kn / (case.gamma_n * gamma_k[way])
        numbers = put("{}/({}·{})", held.capacity_kn, case.gamma_n, gamma_k[way])
        allowed = Step(msg("Allowable load"), "N = F/(γn·γk)", numbers, allowable_kn, KN)
        sections.append(Section(name, [*working(held), allowed]))
        results |= {f"{way}_kn": held.capacity_kn, f"allowable_{way}_kn": allowable_kn}
        if load_kn:
            checks.append(at_most(name, load_kn, allowable_kn, KN))
    if checks:
        sections.append(Section(msg("Checks"), checks))
    notes = extension_notes(case.pile, case.depth_m)
    return Sheet(title, results | {"passed": verdict(checks)}, sections, notes, [_plot(case, rule)])


def _kpa(symbol: str) -> Msg:
    return msg("{symbol}, kPa", symbol=symbol)


def _plot(case: HelixCase, rule: Callable[[Placed, Direction], Holding]) -> Plot:
    deepest_m = max(case.pile.length_m, case.depth_m)
    depths_m = sorted({deepest_m * i / PLOT_STEPS for i in range(PLOT_STEPS + 1)} | {case.depth_m})
    curves = []
    for way in DIRECTIONS:
        found = {}
        for depth_m in depths_m:
            with suppress(InputError):  # the curve leaves out depths outside the method
                found[depth_m] = rule(replace(case.placed, depth_m=depth_m), way).capacity_kn
        curves.append(Series(DIRECTION_NAMES[way], list(found.values()), list(found)))
    return Plot(msg("Capacity with depth"), msg("Capacity, kN"), msg("Depth, m"), curves, True)
