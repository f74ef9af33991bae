"""A pile among the others in the ground: neighbours, spacing, its group, and a log in common.

The others count by their measurements and sealed facts alone, never by their status.
"""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import median
from typing import NamedTuple, Protocol

from ..i18n import Msg, msg
from ..job.design import Design, ScheduledPile
from ..job.entries import Replacement
from ..job.judgement import Judgement
from ..job.records import Check
from .acceptance import Case, Others, in_order
from .as_built import surveyed_place_m
from .compare import because, compare
from .depth_checks import HAIR_M
from .service import layout
from .sideways import Group

CODES = ("neighbours", "spacing")
LEAST_NEIGHBOURS = 5
MOST_NEIGHBOURS = 12
LIKE_DEPTH_M = 0.5
FIRST_LOOK_M = 4
FURTHEST_M = 1000
NEAR_LINES = 100  # of the schedule, for piles with no coordinates
SAME_SPOT_M = 0.001
LEAST_SAMPLES = 20  # a few readings by hand may truly be the same for two piles
Designs = Callable[[str | None], Design]  # by revision; None for the present one


class Placed(NamedTuple):
    """All that one pile in the ground is to the others."""

    pile: str
    area: str  # "" on the site's grid. Piles with no coordinates stand in a line, by the schedule
    x_m: float
    y_m: float
    kind: str  # the same for like piles
    depth_m: float | None
    torque_nm: float | None
    softer_at_m: str  # JSON
    sound: bool  # it was not rejected at its finish
    replaced: bool
    lost_torque: bool
    log: str | None  # the same for piles that have the same log
    revision: str  # that holds its type as installed
    scheduled: str  # its row, as JSON


class Site(Protocol):
    """The piles in the ground, and those still `to_come`. No answer holds `own` itself."""

    def within(self, own: Placed, radius_m: float) -> list[Placed]: ...
    def in_cap(self, own: Placed, cap: str) -> list[Placed]: ...
    def to_come(self, own: Placed, radius_m: float, cap: str | None) -> list[ScheduledPile]: ...
    def first_twin(self, own: Placed) -> str | None: ...


@dataclass(frozen=True)
class Around:
    reach_m: float = 0  # no pile further off, in no cap with it and no twin, can change this
    others: Others = field(default_factory=Others)
    checks: tuple[Check, ...] = ()
    remarks: tuple[Msg, ...] = ()

    def applied_to(self, judgement: Judgement) -> Judgement:
        own = (check for check in judgement.checks if check.code not in CODES)
        unplaced = (check.code for check in self.checks if check.result == "unknown")
        return judgement.model_copy(
            update={
                "checks": in_order([*own, *self.checks]),
                "surveyable": (*(c for c in judgement.surveyable if c not in CODES), *unplaced),
                "remarks": self.remarks,
            }
        )


NOBODY = Around()


def place(case: Case, position: int, present: Design) -> Placed:
    """`position` is the pile's line in the list."""
    row, record, log = case.spec.row, case.record, case.standing.measured
    area, at_m = "", surveyed_place_m(case.spec, case.standing)
    if not at_m and row.x_m is not None and row.y_m is not None:
        at_m = row.x_m, row.y_m
    elif not at_m:
        area, at_m = f"by {row.borehole}", (position * _radius_m(present) / NEAR_LINES, 0.0)
    revision = record.revision if case.revised_to else case.spec.revision
    # Simulated and real piles say nothing about each other.
    kind = (row.type, case.revised_to and revision, row.borehole, "simulated" in record.marks)
    return Placed(
        pile=row.pile,
        area=area,
        x_m=at_m[0],
        y_m=at_m[1],
        kind=json.dumps(kind),
        depth_m=log.depth_m,
        torque_nm=log.final_torque_nm,
        softer_at_m=json.dumps(log.softer_at_m),
        sound=record.verdict != "rejected",
        replaced=any(isinstance(entry.body, Replacement) for entry in case.standing.on_steel),
        lost_torque=case.lost_torque,
        log=(record.source_digest or record.id) if log.samples >= LEAST_SAMPLES else None,
        revision=revision,
        scheduled=row.model_dump_json(exclude_defaults=True),
    )


def reach_m(present: Design) -> float:
    """The most that any pile's own reach can be."""
    return max(_radius_m(present), layout.reach_m(present))


def around(own: Placed, site: Site, designs: Designs) -> Around:
    present = designs(None)
    close_m, most_m = layout.reach_m(present), _radius_m(present)
    # Look no further than is needed, so that a crowded site costs no more than an open one.
    radius_m = most_m if own.lost_torque else min(FIRST_LOOK_M, most_m)
    while True:
        found = site.within(own, max(radius_m, close_m))
        near = sorted((_apart_m(own, other), other) for other in found)
        like = [(m, p) for m, p in near if m <= radius_m and p.kind == own.kind and p.sound]
        peers = [(m, p) for m, p in like if _comparable(own, p)][:MOST_NEIGHBOURS]
        if len(peers) == MOST_NEIGHBOURS or radius_m == most_m:
            break
        radius_m = min(1.6 * radius_m, most_m)
    if len(peers) == MOST_NEIGHBOURS and not own.lost_torque:
        radius_m = peers[-1][0]
    softer = (p.softer_at_m for _, p in like if own.lost_torque and p.softer_at_m != "[]")
    close = [] if own.area else [p for m, p in near if m <= close_m + HAIR_M]
    spacing, group = _laid_out(own, close, site, designs)
    compared, remarks = _neighbours(own, [p.torque_nm or 0 for _, p in peers], present)
    return Around(
        max(radius_m, close_m),
        Others(site.first_twin(own), group, tuple(tuple(json.loads(text)) for text in softer)),
        in_order([spacing, compared]),
        remarks,
    )


def _radius_m(design: Design) -> float:
    return min(design.criteria.neighbours_radius_m, FURTHEST_M)


def _apart_m(one: Placed, other: Placed) -> float:
    return round(math.hypot(one.x_m - other.x_m, one.y_m - other.y_m), 6)


def _comparable(own: Placed, other: Placed) -> bool:
    if own.depth_m is None or other.depth_m is None or not other.torque_nm:
        return False
    return abs(other.depth_m - own.depth_m) <= LIKE_DEPTH_M


def _neighbours(
    own: Placed, torques_nm: Sequence[float], design: Design
) -> tuple[Check | None, tuple[Msg, ...]]:
    """Left out until there are five like piles. Being the stronger is only remarked on."""
    if own.torque_nm is None or len(torques_nm) < LEAST_NEIGHBOURS:
        return None, ()
    if (usual_nm := median(torques_nm)) <= 0:
        return None, ()
    reason = msg(
        "The median of {count} like piles nearby is {usual:.0f} N·m.",
        count=len(torques_nm),
        usual=usual_nm,
    )
    weaker_pct, most_pct = (
        100 * (1 - own.torque_nm / usual_nm),
        design.criteria.neighbours_tolerance_pct,
    )
    check = compare("neighbours", max(weaker_pct, 0), most_pct, "pct", "STO 4.7", lacking=reason)
    if -weaker_pct <= most_pct:
        return because(check, reason), ()
    remark = msg("Its final torque is {more:.0f} % above that of its neighbours.", more=-weaker_pct)
    return because(check, msg("{basis} {more}", basis=reason, more=remark)), (remark,)


def _laid_out(
    own: Placed, close: Sequence[Placed], site: Site, designs: Designs
) -> tuple[Check | None, Group | None]:
    """Spacing is from the piles in the ground. A group counts those to come as well."""
    design, cap = designs(None), _row(own.scheduled).cap
    grouped = bool(_row(own.scheduled).horizontal_kn) and not own.replaced
    piles = {}
    for pile in (own, *sorted({*close, *(site.in_cap(own, cap) if grouped and cap else ())})):
        row = _row(pile.scheduled)
        if (then := designs(pile.revision)) is not designs(None):
            design, row = _with_older(design, then, row, pile.revision)
        x_m, y_m = (None, None) if pile.area else (pile.x_m, pile.y_m)
        piles[pile.pile] = layout.Placed(row, x_m, y_m, pile.depth_m, pile.replaced)
    # Two piles cannot stand on one spot: a replacement has only been given the old one's place.
    unplaced = [other.pile for other in close if _apart_m(own, other) < SAME_SPOT_M]
    standing = [piles[name] for name in piles if name not in unplaced]
    spacing = layout.Layout(design, standing).spacing(piles[own.pile])
    if unplaced and spacing and spacing.result == "pass":
        reason = msg(
            "It has the same place as {pile}, which is still in the ground. Survey them, or enter "
            "the removal.",
            pile=min(unplaced),
        )
        spacing = Check(code="spacing", result="unknown", source=spacing.source, reason=reason)
    if not grouped:
        return spacing, None
    rows = site.to_come(own, layout.reach_m(designs(None)), cap)
    to_come = (layout.placed(row) for row in rows if row.type in design.pile_types)
    group = layout.Layout(design, [*standing, *to_come]).group(piles[own.pile])
    # Rounded, so that the order of a sum, or another computer, makes no other group of it.
    return spacing, group and Group(group.piles, round(group.spacing_m, 6), round(group.each_kn, 6))


def _with_older(
    design: Design, older: Design, row: ScheduledPile, revision: str
) -> tuple[Design, ScheduledPile]:
    """The design with a type that it has since changed or dropped, under a name of its own."""
    name, borehole = f"{revision} {row.type}", row.borehole
    types = design.pile_types | {name: older.pile_types[row.type]}
    known = {"type": name, "borehole": borehole if borehole in design.boreholes else None}
    return design.model_copy(update={"pile_types": types}), row.model_copy(update=known)


@lru_cache(maxsize=1024)
def _row(text: str) -> ScheduledPile:
    return ScheduledPile.model_validate_json(text)
