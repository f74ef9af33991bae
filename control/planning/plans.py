"""Design before driving: what each pile must reach, and which piles can never pass."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

from ...calc.service.frost import both_ways_note
from ...calc.soils.earthquake import four_metre_note
from ...calc.steel.torsion import steel_notes
from ...calc.vertical.downdrag import downdrag_causes, downdrag_prompt
from ...calc.vertical.load_test import LEAST_TESTS, tests_needed
from ...i18n import Msg, msg
from ...job.design import Design, PileSpec, ScheduledPile, SiteTest
from ...judging.forecast import reach_m
from ...judging.service.design_warnings import PLACE, design_warnings, layout_faults, pile_names
from .by_depth import Loads, Memory, loads_of, with_loads
from .depth_search import Outlook, Search

TRIED_SINGLY = 32  # halving so few costs more than it saves
setting_of = attrgetter(*PLACE, "depth_m", "min_torque_nm")


@dataclass(frozen=True)
class Targets:
    depth_m: float | None
    torque_nm: float | None


@dataclass(frozen=True)
class Plan:
    """One scheduled pile. The least depth is that for its loads and the depth rules alone."""

    spec: PileSpec
    least_depth_m: float | None
    outlook: Outlook  # of the pile alone
    layout_faults: tuple[Msg, ...]

    @property
    def targets(self) -> Targets:
        return Targets(self.outlook.depth_m, self.outlook.torque_nm)

    @property
    def never_passes(self) -> tuple[Msg, ...]:
        return self.outlook.never + self.layout_faults


def targets(spec: PileSpec) -> Targets:
    """The first depth from the design depth down that passes, and the final torque needed."""
    outlook = Search(spec).outlook()
    return Targets(outlook.depth_m, outlook.torque_nm)


def never_passes(spec: PileSpec) -> list[Msg]:
    """Why the pile cannot be accepted, however well it is screwed in. Empty if it can."""
    return list(Search(spec).outlook().never)


def plans(
    design: Design, schedule: Iterable[ScheduledPile], tests: Sequence[SiteTest] = ()
) -> Iterator[Plan]:
    rows, memory = list(schedule), Memory()
    faults: dict[str, tuple[Msg, ...]] = {}
    for cause, piles in layout_faults(design, rows):
        faults |= {pile: (*faults.get(pile, ()), cause) for pile in piles}
    known: dict[object, tuple[float | None, Outlook]] = {}
    for row in rows:
        spec, key = _spec(row, design, tests), (setting_of(row), loads_of(row))
        if key not in known:
            search = Search(spec, memory)
            known[key] = search.least_depth_m(), search.outlook()
        yield Plan(spec, *known[key], faults.get(row.pile, ()))


def lightest_types(
    design: Design, schedule: Iterable[ScheduledPile], tests: Sequence[SiteTest] = ()
) -> Iterator[str | None]:
    """For each pile, the type with least steel that passes in its place, taken alone.

    Only its own type may be extended to the design depth: another must be long enough as it is.
    """
    memory = Memory()
    known: dict[object, str | None] = {}
    for row in schedule:
        if (key := (setting_of(row), loads_of(row))) not in known:
            depth_m = row.depth_m or 0
            names = [
                name
                for name, pile in design.pile_types.items()
                if name == row.type or pile.length_m >= depth_m
            ]
            specs = [_spec(row.model_copy(update={"type": name}), design, tests) for name in names]
            specs.sort(key=lambda spec: (_steel_m3(spec), spec.row.type != row.type))
            known[key] = next(
                (s.row.type for s in specs if not Search(s, memory).outlook().never), None
            )
        yield known[key]


def _steel_m3(spec: PileSpec) -> float:
    """A helix of unknown thickness is taken as thick as the wall. A thread is left out."""
    pile = spec.pile
    thickness_m = (pile.helix_thickness_mm or pile.wall_mm) / 1000
    section = replace(pile.tube, bore_m=(pile.diameter_mm - 2 * pile.wall_mm) / 1000)
    return section.area_m2 * reach_m(spec) + thickness_m * sum(h.area_m2 for h in pile.helices)


def plan_warnings(
    design: Design,
    schedule: Sequence[ScheduledPile],
    tests: Sequence[SiteTest] = (),
    planned: Sequence[Plan] | None = None,
) -> list[Msg]:
    """All that the designer should hear before the first pile goes in.

    The schedule's plans, if they are at hand, save searching for the piles in trouble.
    """
    if planned is None:
        troubled, faults = _sifted(design, schedule, tests), layout_faults(design, schedule)
    else:
        troubled = (
            ([i], p.outlook) for i, p in enumerate(planned) if _in_trouble(p.spec, p.outlook)
        )
        faults = [(cause, [p.spec.row.pile]) for p in planned for cause in p.layout_faults]
    warnings = [
        *_pile_warnings(design, schedule, troubled, faults),
        *design_warnings(design, schedule),
    ]
    if not design.downdrag:
        names = dict.fromkeys(row.borehole for row in schedule)
        boreholes = [design.boreholes[name] if name else None for name in names]
        causes = {c.template: c for b in boreholes for c in downdrag_causes(b, design.site)}
        warnings += map(downdrag_prompt, causes.values())
    if tests or (design.seismic and design.seismic.intensity == 10):
        warnings += too_few_tests(len(schedule), tests)
    if design.seismic and any(reach_m(PileSpec(row, design)) < 4 for row in schedule):
        warnings.append(four_metre_note())
    return warnings + list(_type_notes(design, schedule))


def _type_notes(design: Design, schedule: Sequence[ScheduledPile]) -> Iterator[Msg]:
    memory = Memory()
    for name, pile in design.pile_types.items():
        notes = list(steel_notes(pile))
        if pile.kind == "helical" and not design.foundation.alternating:
            rows = [(row, memory.heaved(row, design)) for row in schedule if row.type == name]
            if any(heaved for _, heaved in rows):
                notes.append(both_ways_note())
            if any(row.compression_kn and row.uplift_kn and not heaved for row, heaved in rows):
                notes.append(
                    msg(
                        "It is loaded both ways. If the loads alternate, set alternating = true in "
                        "[foundation], which lowers a helix's capacity."
                    )
                )
        yield from (msg("Pile type {name}: {note}", name=name, note=note) for note in notes)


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


def _in_trouble(spec: PileSpec, outlook: Outlook) -> bool:
    return bool(outlook.never or (spec.row.depth_m and outlook.depth_m != spec.row.depth_m))


def _sifted(
    design: Design, schedule: Sequence[ScheduledPile], tests: Sequence[SiteTest]
) -> Iterator[tuple[list[int], Outlook]]:
    """The places in the schedule of the piles in trouble, found without planning each."""
    groups: dict[object, dict[Loads, list[int]]] = defaultdict(dict)
    memory = Memory()
    for index, row in enumerate(schedule):
        like = groups[setting_of(row), memory.heaved(row, design)]
        like.setdefault(loads_of(row), []).append(index)
    for rows in groups.values():
        spec = _spec(schedule[next(iter(rows.values()))[0]], design, tests)
        for loads, outlook in _troubled(memory, spec, sorted(rows)):
            yield rows[loads], outlook


def _pile_warnings(
    design: Design,
    schedule: Sequence[ScheduledPile],
    troubled: Iterable[tuple[list[int], Outlook]],
    faults: Iterable[tuple[Msg, list[str]]],
) -> Iterator[Msg]:
    """One for each cause, naming its piles in the schedule's order."""
    never: dict[str, tuple[Msg, list[int]]] = {}
    deeper: list[int] = []
    for indexes, outlook in troubled:
        for cause in outlook.never:
            never.setdefault(repr(cause), (cause, []))[1].extend(indexes)
        if not outlook.never:
            deeper += indexes
    places = {row.pile: index for index, row in enumerate(schedule)}
    for cause, piles in faults:
        never.setdefault(repr(cause), (cause, []))[1].extend(places[pile] for pile in piles)
    types = design.pile_types
    short = [i for i, row in enumerate(schedule) if (row.depth_m or 0) > types[row.type].length_m]

    def names(indexes: list[int]) -> Msg | str:
        return pile_names([schedule[index].pile for index in sorted(indexes)])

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
    memory: Memory, spec: PileSpec, loads: list[Loads]
) -> Iterator[tuple[Loads, Outlook]]:
    """Those of these loads under which the pile does not pass at its design depth.

    If it passes under the worst of each load, it passes under all. If not, they are halved.
    """
    *others_kn, deads_kn = zip(*loads, strict=True)
    worst = (*map(max, others_kn), min(deads_kn))  # the dead load holds it down against frost
    outlook = Search(with_loads(spec, worst), memory).outlook()
    if not _in_trouble(spec, outlook):
        return
    if len(loads) == 1:
        yield loads[0], outlook
        return
    size = len(loads) // 2 if len(loads) > TRIED_SINGLY else 1
    for first in range(0, len(loads), size):
        yield from _troubled(memory, spec, loads[first : first + size])
