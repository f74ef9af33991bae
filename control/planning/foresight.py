"""Which of a job's planned piles are likely to refuse, or to finish short of their torque."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...calc.tables import Array
from ...device.rigfile.config import RigFile
from ...i18n import Msg, msg
from ...job.design import Design
from ...judging.forecast import LEAST_LIKE, STEP_M, Band, from_piles, from_soil, prospects
from ...judging.service.design_warnings import pile_names
from ...store.jobfile import JobFile
from ...store.like_piles import MOST, LikePiles
from ...store.pile_list import PileSummary
from .plans import Plan, setting_of
from .prestart import limits_nm

TO_COME = ("planned", "interrupted")
AT_ONCE = 100  # piles, so that a crowded site needs little memory
Cell = tuple[str, float, float]
Prospects = list[tuple[str, Msg]]


class Worst(NamedTuple):
    """Each figure is met or outdone by a third of the finished piles nearest to a planned one."""

    depth_m: float
    final_torque_nm: float
    peak_torque_nm: float


class Foresight:
    """Gives what the pre-start warnings will, but reads the logs only where there is a doubt."""

    def __init__(self, job: JobFile, design: Design, rig: RigFile | None = None) -> None:
        self._like = LikePiles(job)
        self._limits_nm = {name: limits_nm(pile, rig) for name, pile in design.pile_types.items()}
        self._by_soil: dict[Hashable, Band | None] = {}
        self._said: dict[Hashable, Prospects] = {}
        self._unplaced: dict[Hashable, Prospects] = {}
        counts = job.counts()
        piles = job.piles() if sum(counts.values()) > counts["planned"] else []
        self._done = {pile.pile for pile in piles if pile.status not in TO_COME}
        self._worst = dict(_worst_nearby(piles, design.criteria.neighbours_radius_m))

    def of(self, plan: Plan) -> Prospects:
        """Nothing for a pile that is in the ground already."""
        row, depth_m, torque_nm = plan.spec.row, plan.outlook.depth_m, plan.outlook.torque_nm
        if row.pile in self._done:
            return []
        setting, limits = setting_of(row), self._limits_nm[row.type]
        if (key := (setting, depth_m, torque_nm)) not in self._said:
            if setting not in self._by_soil:
                self._by_soil[setting] = from_soil(plan.spec)
            self._said[key] = prospects(self._by_soil[setting], depth_m, torque_nm, *limits)
        said = self._said[key]
        if self._done and (row.x_m is None or row.y_m is None):  # all such share their like piles
            if key not in self._unplaced:
                self._unplaced[key] = self._by_logs(plan, said)
            return self._unplaced[key]
        in_doubt = (worst := self._worst.get(row.pile)) and (
            said
            or worst.depth_m < (depth_m or 0) - STEP_M / 2
            or worst.final_torque_nm < (torque_nm or 0)
            or worst.peak_torque_nm >= min(filter(None, limits))
        )
        return self._by_logs(plan, said) if in_doubt else said

    def _by_logs(self, plan: Plan, by_soil: Prospects) -> Prospects:
        spec, outlook = plan.spec, plan.outlook
        if not (band := from_piles(spec, self._like.near(spec))):
            return by_soil
        return prospects(band, outlook.depth_m, outlook.torque_nm, *self._limits_nm[spec.row.type])


def _worst_nearby(piles: Iterable[PileSummary], radius_m: float) -> Iterator[tuple[str, Worst]]:
    """For each pile to come that has enough finished ones of its type within the radius.

    A warning takes half of the like ones to have fallen short. A third allows for some unlike.
    """
    done: dict[Cell, list[tuple[float, ...]]] = defaultdict(list)
    to_come: dict[Cell, list[PileSummary]] = defaultdict(list)
    for p in piles:
        if p.x_m is not None and p.y_m is not None:
            cell = p.type, p.x_m // radius_m, p.y_m // radius_m
            if p.status in TO_COME:
                to_come[cell].append(p)
            else:  # the peak is negated, so that the least of each figure is the worst
                figures = p.depth_m or 0, p.final_torque_nm or 0, -(p.peak_torque_nm or 0)
                done[cell].append((p.x_m, p.y_m, *figures))
    arrays = {cell: np.array(rows) for cell, rows in done.items()}
    for (kind, east, north), waiting in to_come.items():
        cells = ((kind, east + i, north + j) for i in (-1, 0, 1) for j in (-1, 0, 1))
        if not (found := [arrays[cell] for cell in cells if cell in arrays]):
            continue
        near = np.concatenate(found)
        for first in range(0, len(waiting), AT_ONCE):
            yield from _worst_thirds(waiting[first : first + AT_ONCE], near, radius_m)


def _worst_thirds(
    waiting: list[PileSummary], near: Array, radius_m: float
) -> Iterator[tuple[str, Worst]]:
    x_m, y_m = np.array([(pile.x_m, pile.y_m) for pile in waiting]).T[:, :, None]
    apart_m2 = (x_m - near[:, 0]) ** 2 + (y_m - near[:, 1]) ** 2
    nearest = np.argpartition(apart_m2, min(MOST, len(near)) - 1)[:, :MOST]
    within = np.take_along_axis(apart_m2, nearest, axis=1) <= radius_m**2
    ranked = np.sort(np.where(within[:, :, None], near[nearest, 2:], np.inf), axis=1)
    counts = within.sum(axis=1)
    figures = ranked[np.arange(len(waiting)), (counts - 1) // 3].tolist()
    for pile, count, (depth_m, final_nm, peak_nm) in zip(waiting, counts, figures, strict=True):
        if count >= LEAST_LIKE:
            yield pile.pile, Worst(depth_m, final_nm, -peak_nm)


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
