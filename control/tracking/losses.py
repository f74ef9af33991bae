"""Sudden, lasting losses of torque, and whether the pile went on down after each.

Like stalls they are measured in forward turns, so a pause can neither raise nor hide one.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from ...job.criteria import Criteria
from ...job.records import PROFILE_STEP_M, Loss, Slice
from ...judging.logs.steel import NEAR_LIMIT_PCT, torn
from .steps import STEP_TURNS, Step, advance_m, looking_back

SUDDEN_TURNS = 0.375
USUAL_TURNS = 4
CLIMB_TURNS = 2  # near the limit, a rise that fills half of these is no bump
COARSE_TURNS = 1.05  # with rows further apart, a sudden loss looks like a gradual one
SUSPECT_TURNS = 0.25
LASTING_TURNS = 0.75 - 2 * STEP_TURNS  # the steps at its ends may be only partly low
WIND_UP_TURNS = 1.0  # after a pause, torque may take this long to come back
WORKING = 0.1  # of the limit: a loss from a lower torque says nothing about the steel
BACK_TO_USUAL = 0.85
FOLLOWED_TURNS = 2.0
LONGEST_TURNS = 10.0
KEPT_ADVANCE = 0.5  # of what it was before
SOFTER, SOFTER_M = 0.7, 0.1


@dataclass
class _Sequel:
    """The turns since the latest loss."""

    from_m: float
    least_m: float  # a turn
    turns: float = 0


class Losses:
    def __init__(self, criteria: Criteria, limit_nm: float, pitch_m: float) -> None:
        self._falls: list[tuple[Loss, bool]] = []  # each with whether it is a loss in any case
        self._kept = 1 - criteria.torque_drop_pct / 100
        self._limit_nm, self._pitch_m = limit_nm, pitch_m
        self._stalled_m = pitch_m * criteria.stalled_advance_pct / 100
        self._steps: deque[Step] = deque(maxlen=round(USUAL_TURNS / STEP_TURNS))
        self._low: list[Step] = []
        self._before_nm = self._usual_nm = self._low_turns = self._wind_up_turns = 0.0
        self._sequel: _Sequel | None = None

    @property
    def found(self) -> list[Loss]:
        """A fall from the top of a climb may be a bump's end, so only a tear counts there."""
        return [loss for loss, counts in self._falls if counts or torn(loss)]

    @property
    def doubtful(self) -> bool:
        """Torque fell, but the log ends too soon to say whether that lasted."""
        return self._low_turns >= SUSPECT_TURNS * (1 + self._wind_up_turns) and self._counts()

    @property
    def following(self) -> bool:
        """It is too soon after the latest loss to be sure of the advance."""
        return self._sequel is not None and self._falls[-1][1]

    @property
    def near_limit(self) -> bool:
        """The last turning under load was."""
        return 100 * self._recent_nm() >= NEAR_LIMIT_PCT * self._limit_nm

    def forget(self) -> None:
        self._steps.clear()
        self._sequel = None
        self._recover()

    def paused(self) -> None:
        """One allowance until torque is back, so that working in short bursts hides nothing."""
        if self._low_turns < SUSPECT_TURNS:
            self._wind_up_turns = WIND_UP_TURNS

    def add(self, step: Step, blur_m: float) -> None:
        """`blur_m` is infinite where the log cannot show advance."""
        if self._sequel:
            self._follow(self._sequel, step.turns, step.depth_m, blur_m)
        if not self._low:
            self._before_nm = self._level_before_nm(step)
        working = self._before_nm >= WORKING * self._limit_nm
        if step.torque_nm >= self._kept * self._before_nm or not working:
            self._steps.append(step)
            self._recover()
            return
        self._low_turns += step.turns if self._low else step.turns / 2  # it fell within that one
        self._low.append(step)
        if len(self._low) > 1 and self._low_turns >= LASTING_TURNS + self._wind_up_turns:
            self._conclude(blur_m)

    def _recover(self) -> None:
        self._low.clear()
        self._low_turns = self._wind_up_turns = 0.0

    def _recent_nm(self) -> float:
        """Over two steps at least, since one may have caught the torque half way down."""
        recent_nm = 0.0
        for count, (turns, earlier) in enumerate(looking_back(self._steps)):
            if turns >= SUDDEN_TURNS and count >= 2:
                break
            recent_nm = max(recent_nm, earlier.torque_nm)
        return recent_nm

    def _level_before_nm(self, step: Step) -> float:
        """The level just before; but to come back to about the usual one is no fall."""
        recent_nm = self._recent_nm()
        if not self._steps or step.torque_nm >= self._kept * recent_nm:
            return 0.0
        turns = CLIMB_TURNS if self.near_limit else USUAL_TURNS
        self._usual_nm = median(s.torque_nm for n, s in looking_back(self._steps) if n < turns)
        return min(recent_nm, self._usual_nm * max(BACK_TO_USUAL / (self._kept or 1), 1))

    def _counts(self) -> bool:
        low_nm = median(step.torque_nm for step in self._low)
        return low_nm < self._kept * self._usual_nm or self.near_limit

    def _conclude(self, blur_m: float) -> None:
        first, last = self._low[0], self._low[-1]
        before = self._steps[-1]
        at_once = before.turns < SUDDEN_TURNS or first.torque_nm < self._kept * before.torque_nm
        loss = Loss(
            depth_m=round(first.depth_m, 3) if math.isfinite(first.depth_m) else None,
            from_nm=self._before_nm,
            to_nm=median(step.torque_nm for step in self._low),
            of_limit_pct=100 * self._recent_nm() / self._limit_nm,
            sudden=at_once and max(step.turns for step in self._low) <= COARSE_TURNS,
        )
        self._falls.append((loss, self._counts()))
        before_m = min(self._pitch_m, advance_m(self._steps, FOLLOWED_TURNS))
        self._sequel = _Sequel(first.depth_m, max(self._stalled_m, KEPT_ADVANCE * before_m))
        turns = sum(step.turns for step in self._low[1:])
        self._follow(self._sequel, turns, last.depth_m, blur_m)
        self._steps.clear()
        self._steps.extend(self._low)
        self._recover()

    def _follow(self, sequel: _Sequel, turns: float, depth_m: float, blur_m: float) -> None:
        """The log may end at any step, so each gives the best answer so far."""
        sequel.turns += turns
        spare_m = depth_m - sequel.from_m - sequel.least_m * sequel.turns
        advanced = spare_m > 0 if abs(spare_m) > 2 * blur_m else None
        loss, counts = self._falls[-1]
        if advanced is not loss.advanced:
            self._falls[-1] = loss.model_copy(update={"advanced": advanced}), counts
        if sequel.turns >= (LONGEST_TURNS if advanced is None else FOLLOWED_TURNS):
            self._sequel = None


def softer_at_m(profile: Sequence[Slice], losses: Sequence[Loss], limit_nm: float) -> list[float]:
    """Where torque fell by 30 % or more, at once or over 0.1 m. It may explain another's loss."""
    depths_m = [x.depth_m for x in losses if x.depth_m is not None and x.advanced is not False]
    span = round(SOFTER_M / PROFILE_STEP_M)
    if len(profile) >= 3 * span:
        means_nm = np.convolve([part.torque_nm for part in profile], np.ones(span) / span, "valid")
        above_nm, below_nm = means_nm[: -2 * span], means_nm[2 * span :]
        falls = np.flatnonzero((below_nm < SOFTER * above_nm) & (above_nm >= WORKING * limit_nm))
        runs = np.split(falls, np.flatnonzero(np.diff(falls) > 1) + 1)
        middles_m = [
            profile[run[len(run) // 2] + span + span // 2].top_m for run in runs if len(run)
        ]
        depths_m += [m for m in middles_m if all(abs(m - at) > SOFTER_M for at in depths_m)]
    return sorted(depths_m)
