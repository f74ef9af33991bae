"""Sorts samples into screwing forward, resting and unwinding, and passes on only the first."""

import math

from ...job.design import PileSpec
from ...judging.logs.ends import TIP_M
from ...judging.logs.trust import LOADED
from .gauge import SLACK_M
from .losses import Losses
from .odometer import STILL_RPM, Odometer
from .profile import Passed, Profile
from .rotation import PULSE_TURNS, Beat, Ratchet
from .stalls import BITE_M, Stalls
from .steps import NO_RUN, STEP_TURNS, Gatherer, Step

PAUSE_S = 0.5
UNWOUND_TURNS = 0.05
LETTING_GO = 0.7
FRICTION = 0.025  # of the limit: the most that a head in the air takes
WOUND_UP = 5  # times the least load
NEW_GROUND_M = 0.01
UNDERCOUNT = 5  # pitches a turn: no screw advances so fast
LEAP_M = 1.0  # no step covers this much ground


class Screwing:
    def __init__(self, spec: PileSpec, limit_nm: float, odometer: Odometer) -> None:
        self._pitch_m, self._odometer = spec.pile.pitch_mm / 1000, odometer
        self._head, self._gauge = odometer.head, odometer.gauge
        self._profile = Profile()
        self.stalls = Stalls(spec.criteria, self._pitch_m)
        self.losses = Losses(spec.criteria, limit_nm, self._pitch_m)
        self.counted = False  # the rig has a turn count
        self.free_turns = 0.0  # turned forward with no load since the last pause
        self._friction_nm, self._dragged_turns = FRICTION * limit_nm, 0.0
        self._bare_nm = LOADED * limit_nm
        self._home_m = (spec.row.depth_m or math.inf) - spec.criteria.depth_tolerance_mm / 1000
        self.reversed_turns = 0.0  # turned back under load, and not yet made good
        self.deepest_m = -math.inf
        # The deepest that it was backed out from, and the torque that the tip first took there.
        self.cut_m = -math.inf
        self.cut_nm: float | None = None
        self.blind_turns = 0.0  # turned forward since depth was last known
        self.uncounted_m = 0.0  # advanced while the turns were unknown
        self._by_count, self._by_depth = Ratchet(UNWOUND_TURNS), Ratchet(SLACK_M / self._pitch_m)
        self._beat, self._gatherer = Beat(PAUSE_S), Gatherer(self._pitch_m)
        self._run = NO_RUN
        self._forward_s = self._seen_m = self._turns = math.nan
        self._between_nm = 0.0  # in the row before, if it lay between pulses
        self._resting = True
        self._paused = True  # and it has not turned under load since
        self._unwound = self._in_old_cut = self._let_go = False

    def take(
        self, time_s: float, torque_nm: float, turns: float, rpm: float, depth_m: float
    ) -> bool:
        """True if the faults may have changed. Any value but the torque may be NaN."""
        run, beat = self._run, self._beat
        if (
            run.turns < turns < run.until_turns
            and depth_m < run.until_m
            and time_s <= beat.due_s
            and self._head.on_pile
        ):
            run.turns = turns
            run.rows += (time_s, torque_nm, turns, depth_m)
            if turns > beat.high_turns:
                beat.hear(time_s, turns)
            return False
        if run is not NO_RUN:
            self._end_run()
        return self._sort(time_s, torque_nm, turns, rpm, depth_m)

    def _end_run(self) -> None:
        run, self._run = self._run, NO_RUN
        self._gatherer.add_run(run)
        self._forward_s, _, self._turns, self._seen_m = run.rows[-4:]
        self._by_count.gain(run.turns)

    def _sort(
        self, time_s: float, torque_nm: float, turns: float, rpm: float, depth_m: float
    ) -> bool:
        # In code that runs for each row, 0.0 beside a float is much quicker than 0.
        seen_m = self._seen_m
        if depth_m == depth_m:
            self._seen_m, self.blind_turns = depth_m, 0.0
            if depth_m < BITE_M < self.deepest_m - SLACK_M:  # out of the ground: a fresh start
                self.deepest_m, self.reversed_turns = depth_m, 0.0
                self.losses.forget()
        if turns == turns:
            self.counted, ratchet = True, self._by_count
            gain = ratchet.gain(turns)
            forward = gain > 0.0 or (rpm > STILL_RPM and not ratchet.unwinding)
            if ratchet.unwinding and turns < self._turns and abs(torque_nm) >= self._head.loaded_nm:
                self.reversed_turns += self._turns - turns
            self._turns = turns
        else:
            turns, ratchet = depth_m / self._pitch_m, self._by_depth  # depth stands in for a count
            gain = ratchet.gain(turns)
            if depth_m > seen_m and depth_m > self.deepest_m:
                self.uncounted_m += min(gain * self._pitch_m, depth_m - seen_m)
            if self.counted:
                return False
            forward = gain > 0 and torque_nm > self._head.loaded_nm and not rpm <= STILL_RPM

        changed, was_resting, lifted = False, self._resting, not self._head.on_pile
        beat = self._beat
        self._resting = ratchet.unwinding or time_s > beat.due_s or lifted
        if not beat.low_turns <= turns <= beat.high_turns:
            beat.hear(time_s, turns)
        if self._resting:
            changed = not was_resting and self._follow(self._gatherer.end(paused=True))
            self._paused, self._forward_s = True, math.nan
            self._unwound |= ratchet.unwinding
        between_nm, self._between_nm = self._between_nm, 0.0 if forward else torque_nm
        if lifted or not forward:
            return changed
        if self._paused and between_nm > WOUND_UP * self._head.loaded_nm > WOUND_UP * torque_nm:
            self._let_go = True
        elif gain >= PULSE_TURNS and torque_nm < LETTING_GO * between_nm:
            torque_nm = between_nm  # the pulse came as the lever was let go
        duration_s, self._forward_s = time_s - self._forward_s, time_s
        if depth_m != depth_m:
            self.blind_turns += gain
        duration_s = duration_s if duration_s > 0.0 else 0.0
        if step := self._gatherer.add(gain, torque_nm, duration_s, seen_m, depth_m):
            return self._follow(step)
        if self.counted and gain > 0.0 and depth_m == depth_m and not self._resting:
            self._run = self._gatherer.run_from(time_s, turns, depth_m)
        return changed

    @property
    def may_be_sheared(self) -> bool:
        """A head that spins free is off the pile, unless it broke loose or still drags."""
        drags = 2 * self._dragged_turns > self.free_turns
        return self.free_turns >= 1 and (self._let_go or drags or self.losses.near_limit)

    def passed(self) -> Passed:
        """The ground so far, with the step that is not yet complete."""
        profile, gatherer = self._profile.copy(), self._gatherer.copy()
        gatherer.add_run(self._run)
        step = gatherer.so_far()
        if step and not self._idle(step) and self._follows_on(step):
            self._lay(profile, step)
        return profile.passed()

    def _follow(self, step: Step | None) -> bool:
        if step is None:
            return False
        behind_m, blur_m = self.deepest_m - step.depth_m, self._gauge.blur_m
        idle = self._idle(step) and behind_m >= -NEW_GROUND_M - blur_m
        if idle and (self._paused or self._slipped_off(step)):
            self._paused = True
            if step.torque_nm < -self._head.loaded_nm:  # a counter that knows no direction
                self.reversed_turns += step.turns
            else:
                self.free_turns += step.turns  # the head is off the pile
                self._dragged_turns += step.turns * (step.torque_nm > self._friction_nm)
            return True
        self.reversed_turns = max(self.reversed_turns - step.turns, 0.0)
        # A thread already cut takes less torque.
        backed = self._unwound or self._in_old_cut
        self._in_old_cut = behind_m > (blur_m if backed else SLACK_M + blur_m)
        if self._paused or self._in_old_cut:
            self.losses.paused()
        if not self._in_old_cut:
            # A count that reads low must not shorten a loss of torque.
            cut_turns = -behind_m / self._pitch_m
            undercounted = UNDERCOUNT * max(step.turns, STEP_TURNS) < cut_turns < math.inf
            shows_advance = self.counted and self._odometer.source == "sensor"
            self.losses.add(
                step._replace(turns=cut_turns) if undercounted else step,
                blur_m if shows_advance else math.inf,
            )
        if step.depth_m == step.depth_m and not self._follows_on(step):
            if self._unwound and (front_m := self._profile.front_m) > self.cut_m + NEW_GROUND_M:
                self.cut_m = front_m
                self.cut_nm = self._profile.passed().final_torque_nm(front_m, TIP_M)
            self._profile.restart(_start_m(step))
            self.stalls.restart()
            self._unwound = False
        self._lay(self._profile, step)
        self.stalls.add(step, blur_m)
        if behind_m < 0:
            self.deepest_m = step.depth_m
        self._paused = self._let_go = False
        self.free_turns = self._dragged_turns = 0.0
        return True

    def _idle(self, step: Step) -> bool:
        return step.torque_nm < self._head.loaded_nm and step.depth_m > BITE_M

    def _slipped_off(self, step: Step) -> bool:
        """With no stop seen. Torn steel goes on dragging, and sound steel parts near its limit."""
        bare = step.torque_nm < self._bare_nm
        return bare and step.depth_m >= self._home_m and not self.losses.near_limit

    def _follows_on(self, step: Step) -> bool:
        """False if the tip got here without screwing: unwound, pushed, or unlogged."""
        pulse_m = self._pitch_m * min(step.turns, 1)  # it moves on between a counter's pulses
        slack_m = SLACK_M + self._gauge.blur_m
        near = step.depth_m + slack_m >= self._profile.front_m >= _start_m(step) - slack_m - pulse_m
        return near and not self._unwound

    def _lay(self, profile: Profile, step: Step) -> None:
        depth_m = step.to_m
        if depth_m != depth_m or (self._idle(step) and depth_m <= profile.front_m + NEW_GROUND_M):
            depth_m = profile.front_m  # noise at rest must not lay down ground at no torque
        if depth_m == depth_m:
            turns = step.turns if self.counted else math.nan
            profile.add(depth_m, step.between_nm, step.peak_nm, step.duration_s, turns)


def _start_m(step: Step) -> float:
    return step.from_m if 0 <= step.depth_m - step.from_m <= LEAP_M else step.depth_m
