"""What a designer should hear of the piles' life in service, before the first one goes in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import attrgetter
from typing import get_args

from pydantic import ValidationError

from ...calc.piles.pile import Pile
from ...calc.piles.sleeve import GAMMA_M
from ...calc.service.corrosion import blade_left_mm
from ...calc.sheets.conditions import verdict
from ...calc.steel.blade import BladeCase, bears_kn
from ...i18n import InputError, Msg, msg
from ...job.design import Design, PileSpec, ScheduledPile
from ...job.records import CheckCode
from ..depth_checks import pilot_hole_lacking
from ..sideways import Sideways
from .checks import InService
from .layout import Layout, placed
from .omissions import LACKS, lacking

NAMES_SHOWN = 12
# All of a row, but for its loads and its depth, that bears on how the pile stands in the ground.
PLACE = ("type", "borehole", "batter_deg", "predrill_depth_m", "predrill_diameter_mm")
_setting = attrgetter(*PLACE, "depth_m")


def design_warnings(design: Design, schedule: Sequence[ScheduledPile]) -> list[Msg]:
    """Each cause once: checks that lack their data, then `design_doubts`."""
    unchecked: dict[CheckCode, list[str]] = defaultdict(list)
    for _, service, rows in _like_piles(design, schedule):
        for row in rows:
            for code in lacking(design, row, service):
                unchecked[code].append(row.pile)
    codes = (code for code in get_args(CheckCode) if code in unchecked)
    return [
        *(_about(unchecked[code], LACKS[code], schedule) for code in codes),
        *design_doubts(design, schedule),
    ]


def design_doubts(design: Design, schedule: Sequence[ScheduledPile]) -> list[Msg]:
    """About the steel and the soil. They refer no pile, so whoever signs must be told of them."""
    causes: dict[str, tuple[Msg, list[str]]] = {}
    for like in _like_piles(design, schedule):
        for cause, piles in _doubts(*like):
            if piles:
                causes.setdefault(repr(cause), (cause, []))[1].extend(piles)
    used = {row.type for row in schedule}
    return [
        *(
            msg(
                "Pile type {name}: yield_mpa is not given, so 355 MPa is assumed. Look-alike "
                "screws have 245 MPa: give the figure from the maker's certificate.",
                name=name,
            )
            for name, pile in design.pile_types.items()
            if name in used and "yield_mpa" not in pile.model_fields_set
        ),
        *(_about(piles, cause, schedule) for cause, piles in causes.values()),
    ]


def _like_piles(
    design: Design, schedule: Sequence[ScheduledPile]
) -> Iterator[tuple[PileSpec, InService, list[ScheduledPile]]]:
    like: dict[object, list[ScheduledPile]] = defaultdict(list)
    for row in schedule:
        like[_setting(row)].append(row)
    for rows in like.values():
        spec = PileSpec(rows[0], design)
        yield spec, InService(spec, spec.row.depth_m or spec.pile.length_m), rows


def _about(piles: list[str], cause: Msg, schedule: Sequence[ScheduledPile]) -> Msg:
    every = len(piles) == len(schedule)
    return cause if every else msg("{piles}: {cause}", piles=pile_names(piles), cause=cause)


def layout_faults(design: Design, schedule: Sequence[ScheduledPile]) -> list[tuple[Msg, list[str]]]:
    """Why piles cannot pass where the schedule puts them, each cause with its piles."""
    piles = [placed(row) for row in schedule]
    layout, crowded, overloaded = Layout(design, piles), [], []
    groups: dict[object, Sideways] = {}
    for pile in piles:
        row = pile.row
        if layout.crowded(pile):
            crowded.append(row.pile)
        elif row.borehole and (group := layout.group(pile)):
            if (key := _setting(row)) not in groups:
                spec = PileSpec(row, design)
                groups[key] = Sideways(spec, row.depth_m or spec.pile.length_m, 0)
            with suppress(InputError):  # the pile alone is refused too, and `plan` says why
                if verdict(groups[key].together(row, group)) is False:
                    overloaded.append(row.pile)
    faults = (
        (
            msg(
                "Spacing: axes must be three diameters apart, and helices 1 m clear, or 0.5 m in "
                "hard clayey soil."
            ),
            crowded,
        ),
        (
            msg(
                "Horizontal load: too great for these piles as a group. Set them further apart, or "
                "use wider or more piles."
            ),
            overloaded,
        ),
    )
    return [fault for fault in faults if fault[1]]


def pile_names(piles: Sequence[str]) -> Msg | str:
    shown, more = ", ".join(piles[:NAMES_SHOWN]), len(piles) - NAMES_SHOWN
    return msg("{piles} and {more} more piles", piles=shown, more=more) if more > 0 else shown


def _doubts(
    spec: PileSpec, service: InService, rows: list[ScheduledPile]
) -> Iterator[tuple[Msg, list[str]]]:
    """For piles that differ only in their loads: each doubt, and those that it concerns."""
    pile, foundation = spec.pile, spec.design.foundation
    if bored := pilot_hole_lacking(spec, spec.row.depth_m):
        yield bored, [row.pile for row in rows]
    yield (
        msg("dead_kn is more than compression_kn, of which it is a part. Check both."),
        [row.pile for row in rows if row.dead_kn > row.compression_kn],
    )
    layers = spec.borehole.layers if spec.borehole and foundation.soaked else ()
    if any(x.collapsible and None in (x.soaked_phi_deg, x.soaked_c_kpa) for x in layers):
        yield (
            msg(
                "A collapsible layer lacks soaked_phi_deg or soaked_c_kpa, so its phi_deg and "
                "c_kpa are taken to be those of the soaked soil."
            ),
            [row.pile for row in rows],
        )
    if pile.kind != "helical":
        return
    loads_kn = [max(row.compression_kn, row.uplift_kn) for row in rows]
    if (most_kn := _helices_bear_kn(pile, service.blade_loss_mm, max(loads_kn))) is not None:
        yield (
            msg(
                "The helix of {name} bends under more than {most:.1f} kN, which is less than its "
                "load. Check it with pilelog calc blade, or use a thicker one.",
                name=spec.row.type,
                most=most_kn,
            ),
            [row.pile for row, load_kn in zip(rows, loads_kn, strict=True) if load_kn > most_kn],
        )


def _helices_bear_kn(pile: Pile, loss_mm: float | None, load_kn: float) -> float | None:
    """The pile's load at which a helix fails, the helices sharing it by area (ours).

    None where `blade` has no answer: the thickness is not given, or is outside its range.
    """
    thickness_mm, whole_m2 = blade_left_mm(pile, loss_mm), sum(h.area_m2 for h in pile.helices)
    if not thickness_mm or not load_kn:
        return None
    widest = max(pile.helices)
    try:
        case = BladeCase(
            shaft_radius_m=pile.diameter_mm / 2000,
            blade_radius_m=widest.diameter_m / 2,
            root_thickness_mm=thickness_mm,
            load_kn=min(load_kn * widest.area_m2 / whole_m2, 1e6),
            strength_mpa=pile.yield_mpa / GAMMA_M,
        )
    except ValidationError:
        return None
    return bears_kn(case) * whole_m2 / widest.area_m2
