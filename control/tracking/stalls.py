"""The pile turns but does not advance: against something hard, or in churned soil.

It is measured in forward turns, not in seconds, so a pause can neither raise nor hide a stall.
"""

from collections import deque

from ...job.criteria import Criteria
from ...job.records import AlarmCode
from .steps import STEP_TURNS, Step, advance_m, looking_back

BITE_M = 0.15  # above this the thread has not caught yet
HARD_TURNS = 0.5  # a stall with rising torque is an obstruction after this many turns
HARD_RISE = 1.2
CLIMB = 1.05  # in a turn: churned soil never stiffens
BEFORE_TURNS = 2
LONGEST_TURNS = 20


class Stalls:
    def __init__(self, criteria: Criteria, pitch_m: float) -> None:
        self.code: AlarmCode | None = None
        self.spun_turns = 0.0  # those of the latest turns that the least advance does not pay for
        self._least_m = pitch_m * criteria.stalled_advance_pct / 100
        self._turns = criteria.stalled_turns
        self._held_nm = 0.0  # before the pile was last unwound
        self._steps: deque[Step] = deque()

    def restart(self) -> None:
        self._held_nm = max((step.torque_nm for step in self._steps), default=self._held_nm)
        self._steps.clear()

    def add(self, step: Step, blur_m: float) -> None:
        """A stall must outlast what the depth sensor's `blur_m` could feign."""
        steps, least_m = self._steps, self._least_m
        if steps and (gain_m := step.depth_m - steps[-1].depth_m) == gain_m:
            self.spun_turns = max(self.spun_turns + step.turns - gain_m / least_m, 0.0)
        blur_turns = min(blur_m / least_m, LONGEST_TURNS)
        hard_turns, turns = max(HARD_TURNS, blur_turns), max(self._turns, blur_turns)
        steps.append(step)
        while len(steps) > (turns + BEFORE_TURNS) / STEP_TURNS:
            steps.popleft()
            self._held_nm = 0.0
        if self.code:
            if all(advance_m(steps, n * hard_turns) > 2 * least_m for n in (1, 2)):
                self.code = None
            elif self.code == "spin_out" and self._rose(HARD_RISE, turns):
                self.code = "obstruction"
        elif step.depth_m > BITE_M and (late_m := advance_m(steps, hard_turns)) < 2 * least_m:
            if late_m < least_m and self._rose(HARD_RISE, hard_turns):
                self.code = "obstruction"
            elif advance_m(steps, turns) < least_m:
                hard = self._rose(HARD_RISE, turns) or self._rose(CLIMB, turns / 2)
                self.code = "obstruction" if hard else "spin_out"

    def _rose(self, factor: float, over_turns: float) -> bool:
        """Above the greatest torque before then, since it builds up slowly after a pause."""
        before_nm = [s.torque_nm for turns, s in looking_back(self._steps) if turns >= over_turns]
        return self._steps[-1].torque_nm > factor * max([self._held_nm, *before_nm])
