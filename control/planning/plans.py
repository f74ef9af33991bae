"""Design before driving: what each pile must reach, and which piles can never pass."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter

from ...calc.soils.earthquake import four_metre_note
from ...calc.steel.torsion import steel_notes
from ...calc.vertical.downdrag import downdrag_causes, downdrag_prompt
from ...calc.vertical.load_test import LEAST_TESTS, tests_needed
from ...i18n import Msg, msg
from ...job.design import Design, PileSpec, ScheduledPile, SiteTest
from ...judging.forecast import reach_m
from .depth_search import Outlook, Planner, loads_of, with_loads

NAMES_SHOWN = 12
TRIED_SINGLY = 32  # halving so few costs more than it saves
Loads = tuple[float, ...]
_setting = attrgetter(
    "type", "borehole", "depth_m", "predrill_depth_m", "predrill_diameter_mm", "min_torque_nm"
)


@dataclass(frozen=True)
class Targets:
    depth_m: float | None
    torque_nm: float | None


@dataclass(frozen=True)
class Plan:
    """One scheduled pile. The least depth is that for its loads and the depth rules alone."""

    spec: PileSpec
    least_depth_m: float | None
    targets: Targets
    never_passes: tuple[Msg, ...]


def targets(spec: PileSpec) -> Targets:
    """The first depth from the design depth down that passes, and the final torque needed."""
    outlook = Planner().outlook(spec)
    return Targets(outlook.depth_m, outlook.torque_nm)


def never_passes(spec: PileSpec) -> list[Msg]:
    """Why the pile cannot be accepted, however well it is screwed in. Empty if it can."""
    return list(Planner().outlook(spec).never)


def plans(
    design: Design, schedule: Iterable[ScheduledPile], tests: Sequence[SiteTest] = ()
) -> Iterator[Plan]:
    planner = Planner()
    known: dict[object, tuple[float | None, Targets, tuple[Msg, ...]]] = {}
    for row in schedule:
        spec, key = _spec(row, design, tests), (_setting(row), loads_of(row))
        if key not in known:
            outlook = planner.outlook(spec)
            aims = Targets(outlook.depth_m, outlook.torque_nm)
            known[key] = planner.least_depth_m(spec), aims, outlook.never
        yield Plan(spec, *known[key])


def plan_warnings(
    design: Design, schedule: Sequence[ScheduledPile], tests: Sequence[SiteTest] = ()
) -> list[Msg]:
    """All that the designer should hear before the first pile goes in."""
    warnings = list(_pile_warnings(design, schedule, tests))
    if not design.downdrag:
        names = dict.fromkeys(row.borehole for row in schedule)
        boreholes = [design.boreholes[name] if name else None for name in names]
        causes = {c.template: c for b in boreholes for c in downdrag_causes(b, design.site)}
        warnings += map(downdrag_prompt, causes.values())
    if tests or (design.seismic and design.seismic.intensity == 10):
        warnings += too_few_tests(len(schedule), tests)
    if design.seismic and any(reach_m(PileSpec(row, design)) < 4 for row in schedule):
        warnings.append(four_metre_note())
    both_ways = {row.type for row in schedule if row.compression_kn and row.uplift_kn}
    for name, pile in design.pile_types.items():
        notes = list(steel_notes(pile))
        if pile.kind == "helical" and name in both_ways and not design.foundation.alternating:
            notes.append(
                msg(
                    "It is loaded both ways. If the loads alternate, set alternating = true in "
                    "[foundation], which lowers a helix's capacity."
                )
            )
        warnings += [msg("Pile type {name}: {note}", name=name, note=note) for note in notes]
    return warnings


def too_few_tests(piles: int, tests: Sequence[SiteTest]) -> list[Msg]:
    warnings = []
    if len(tests) < (needed := tests_needed(piles)):
        warnings.append(
            msg(
                "The job has too few load tests: {made}, where STO asks for {needed} (0.5 % of "
                "the piles, and at least two).",
                made=len(tests),
                needed=needed,
            )
        )
    counts = Counter((test.type, test.direction) for test in tests)
    return warnings + [
        msg(
            "Pile type {name} has one {direction} test. It takes two to replace the capacity "
            "calculated from the soil.",
            name=name,
            direction=msg("uplift") if direction == "uplift" else msg("compression"),
        )
        for (name, direction), count in counts.items()
        if count < LEAST_TESTS
    ]


def _spec(row: ScheduledPile, design: Design, tests: Sequence[SiteTest]) -> PileSpec:
    return PileSpec(row, design, tests=tuple(test for test in tests if test.type == row.type))


def _pile_warnings(
    design: Design, schedule: Sequence[ScheduledPile], tests: Sequence[SiteTest]
) -> Iterator[Msg]:
    """One for each cause, naming its piles in the schedule's order."""
    groups: dict[object, dict[Loads, list[int]]] = defaultdict(dict)
    for index, row in enumerate(schedule):
        groups[_setting(row)].setdefault(loads_of(row), []).append(index)
    planner = Planner()
    never: dict[str, tuple[Msg, list[int]]] = {}
    deeper: list[int] = []
    for rows in groups.values():
        spec = _spec(schedule[next(iter(rows.values()))[0]], design, tests)
        for loads, outlook in _troubled(planner, spec, sorted(rows)):
            for cause in outlook.never:
                never.setdefault(repr(cause), (cause, []))[1].extend(rows[loads])
            if not outlook.never:
                deeper += rows[loads]
    types = design.pile_types
    short = [i for i, row in enumerate(schedule) if (row.depth_m or 0) > types[row.type].length_m]

    def names(indexes: list[int]) -> Msg | str:
        return _names([schedule[index].pile for index in sorted(indexes)])

    for cause, indexes in never.values():
        yield msg("{piles} can never pass as designed. {cause}", piles=names(indexes), cause=cause)
    if deeper:
        yield msg(
            "{piles}: the checks need more than the design depth. See pilelog plan.",
            piles=names(deeper),
        )
    if short:
        yield msg(
            "{piles}: the design depth is more than the pile's length, so record the extension.",
            piles=names(short),
        )


def _troubled(
    planner: Planner, spec: PileSpec, loads: list[Loads]
) -> Iterator[tuple[Loads, Outlook]]:
    """Those of these loads under which the pile does not pass at its design depth.

    If it passes under the greatest of each load, it passes under all. If not, they are halved.
    """
    outlook = planner.outlook(with_loads(spec, map(max, zip(*loads, strict=True))))
    if not outlook.never and (not spec.row.depth_m or outlook.depth_m == spec.row.depth_m):
        return
    if len(loads) == 1:
        yield loads[0], outlook
        return
    size = len(loads) // 2 if len(loads) > TRIED_SINGLY else 1
    for first in range(0, len(loads), size):
        yield from _troubled(planner, spec, loads[first : first + size])


def _names(piles: list[str]) -> Msg | str:
    shown, more = ", ".join(piles[:NAMES_SHOWN]), len(piles) - NAMES_SHOWN
    return msg("{piles} and {more} more piles", piles=shown, more=more) if more > 0 else shown
