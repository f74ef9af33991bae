"""Which of a job's planned piles are likely to refuse, or to finish short of their torque."""

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from ...device.rigfile.config import RigFile
from ...i18n import Msg, msg
from ...job.design import Design, ScheduledPile
from ...judging.forecast import STEP_M, Band, from_piles, from_soil, prospects
from ...judging.service.design_warnings import pile_names
from ...store.jobfile import JobFile
from ...store.like_piles import LikePiles
from ...store.pile_list import PileSummary
from .plans import Plan, setting_of
from .prestart import limits_nm

Prospects = list[tuple[str, Msg]]


class Worst(NamedTuple):
    """Among some finished piles."""

    depth_m: float = math.inf
    final_torque_nm: float = math.inf
    peak_torque_nm: float = 0

    def __or__(self, other: "Worst") -> "Worst":
        return Worst(min(self[0], other[0]), min(self[1], other[1]), max(self[2], other[2]))


class Foresight:
    """Gives what the pre-start warnings will, but reads the logs only where there is a doubt."""

    def __init__(self, job: JobFile, design: Design, rig: RigFile | None = None) -> None:
        self._like, self._radius_m = LikePiles(job), design.criteria.neighbours_radius_m
        self._limits_nm = {name: limits_nm(pile, rig) for name, pile in design.pile_types.items()}
        self._by_soil: dict[Hashable, Band | None] = {}
        self._said: dict[Hashable, Prospects] = {}
        counts = job.counts()
        begun = sum(counts.values()) > counts["planned"]
        done = [p for p in job.piles() if p.status != "planned"] if begun else []
        self._done = {pile.pile for pile in done if pile.status != "interrupted"}
        self._worst = self._around(done)

    def of(self, plan: Plan) -> Prospects:
        """Nothing for a pile that is in the ground already."""
        spec, depth_m, torque_nm = plan.spec, plan.outlook.depth_m, plan.outlook.torque_nm
        if spec.row.pile in self._done:
            return []
        setting, limits = setting_of(spec.row), self._limits_nm[spec.row.type]
        if setting not in self._by_soil:
            self._by_soil[setting] = from_soil(spec)
        if (key := (setting, depth_m, torque_nm)) not in self._said:
            self._said[key] = prospects(self._by_soil[setting], depth_m, torque_nm, *limits)
        worst = self._worst.get(self._cell(spec.row))
        in_doubt = worst and (
            self._said[key]
            or worst.depth_m < (depth_m or 0) - STEP_M / 2
            or worst.final_torque_nm < (torque_nm or 0)
            or worst.peak_torque_nm >= min(filter(None, limits))
        )
        if in_doubt and (band := from_piles(spec, self._like.near(spec))):
            return prospects(band, depth_m, torque_nm, *limits)
        return self._said[key]

    def _around(self, done: Iterable[PileSummary]) -> dict[Hashable, Worst]:
        """For each cell, the worst of the piles that could be a neighbour to one in it."""
        within: dict[tuple[str, tuple[int, int] | None], Worst] = {}
        for pile in done:
            own = Worst(pile.depth_m or 0, pile.final_torque_nm or 0, pile.peak_torque_nm or 0)
            cell = self._cell(pile)
            within[cell] = within.get(cell, own) | own
        around: dict[Hashable, Worst] = {}
        for (kind, place), worst in within.items():
            near = [(place[0] + i, place[1] + j) for i, j in _STEPS] if place else []
            for other in (None, *near):
                around[kind, other] = around.get((kind, other), worst) | worst
        return around

    def _cell(self, pile: PileSummary | ScheduledPile) -> tuple[str, tuple[int, int] | None]:
        if pile.x_m is None or pile.y_m is None:
            return pile.type, None
        return pile.type, (int(pile.x_m // self._radius_m), int(pile.y_m // self._radius_m))


_STEPS = [(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1)]


def likely_warnings(found: Iterable[tuple[Plan, Prospects]]) -> Iterator[Msg]:
    """Each kind once for a pile type, in the figures of its first pile."""
    kinds: dict[Hashable, tuple[Msg, list[str]]] = {}
    for plan, said in found:
        for _, text in said:
            row = plan.spec.row
            kinds.setdefault((row.type, text.template), (text, []))[1].append(row.pile)
    for text, piles in kinds.values():
        if len(piles) > 1:
            text = msg("{cause} The figures are those of {pile}.", cause=text, pile=piles[0])
        yield msg("{piles}: {cause}", piles=pile_names(piles), cause=text)
