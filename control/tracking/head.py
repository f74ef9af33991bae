"""The tip's depth from a sensor that follows the drive head, which is not always on the pile."""

import math

from .gauge import QUIET_M, SLACK_M
from .rotation import MOVED_TURNS

IDLE_SHARE = 0.08  # of the torque that the pile has been taking: the drive's own friction
BEARING = 0.4  # of that torque: the head is surely on the pile
SURELY_LOADED = 3
MOST_PITCHES = 3  # a turn, under load
UNSCREWING_PITCHES = 1.5


class Head:
    """Movement counts only so far as turning explains it; the rest is the head lifted off.

    A sensor that is `absolute` gives the tip's depth whenever the head is on the pile. Any other
    is zeroed at the start, and again at each re-grip.
    """

    def __init__(self, pitch_m: float, loaded_nm: float) -> None:
        self.absolute = False
        self.on_pile = True
        self.lifted = False  # seen to rise off it
        self.loaded_nm = self._least_nm = loaded_nm
        self.pulse_turns = 1.0  # the finest step of the count so far
        self._pitch_m = pitch_m
        self._zero_m = self._head_m = self._turns = self._unloaded_turns = math.nan
        self._working_nm = self._tip_m = 0.0
        # Where it was last seen to be driven.
        self._anchor_m, self._anchor_turns = 0.0, math.nan

    def ground(self) -> None:
        if not self.absolute:
            self._zero_m, self._anchor_m, self._tip_m = math.nan, 0.0, 0.0

    def depth_m(self, head_m: float, turns: float, torque_nm: float, blur_m: float) -> float:
        """`torque_nm` has no sign."""
        loaded = torque_nm >= self.loaded_nm
        if 0 < (counted := abs(turns - self._turns)) < self.pulse_turns:
            self.pulse_turns = counted
        self._turns = turns
        if not loaded or self._unloaded_turns != self._unloaded_turns:
            self._unloaded_turns = turns
        if head_m != head_m:
            return head_m
        if self._anchor_turns != self._anchor_turns:
            self._anchor_turns = turns
        turned = turns - self._anchor_turns
        # A noisy sensor's zero is better for every reading before the start.
        waiting = blur_m > QUIET_M and not (self._working_nm or loaded or turned)
        if waiting or self._zero_m != self._zero_m:
            self._zero_m = 0.0 if self.absolute else head_m - self._anchor_m
            self._anchor_turns, turned = turns, turns - turns
        depth_m = head_m - self._zero_m
        moved_m, sunk_m, self._head_m = depth_m - self._anchor_m, head_m - self._head_m, head_m

        if turned != turned:
            driven, explained_m, unscrewed_m = loaded, math.inf if loaded else 0.0, 0.0
        else:
            # The load must last, or noise on a head that spins in the air would pass for it.
            driven = abs(turned) >= MOVED_TURNS and abs(turns - self._unloaded_turns) >= MOVED_TURNS
            explained_m = MOST_PITCHES * self._pitch_m * abs(turned)
            # A rig that reads one pressure shows no torque in reverse.
            unscrewed_m = -UNSCREWING_PITCHES * self._pitch_m * turned if turned < 0 else 0.0
        slack_m = SLACK_M + blur_m
        play_m = slack_m + self._pitch_m * self.pulse_turns if loaded else slack_m
        up_m = play_m + explained_m if driven else max(play_m, unscrewed_m)
        near = -up_m <= moved_m <= play_m + explained_m
        if self.absolute:
            self.on_pile = (
                driven or moved_m >= -slack_m or not self._working_nm or (self.on_pile and near)
            )
        elif not near:
            # A head that bears on the pile and sinks takes it along, whatever the count says.
            bears = torque_nm > max(BEARING * self._working_nm, SURELY_LOADED * self._least_nm)
            self.on_pile = bears and moved_m > 0 and abs(sunk_m) <= slack_m
            if self.on_pile:
                self._anchor_m = depth_m
        if driven:
            share = min(abs(turned), 1) if turned == turned else MOVED_TURNS
            self._working_nm += share * (torque_nm - self._working_nm)
            self.loaded_nm = max(self._least_nm, IDLE_SHARE * self._working_nm)

        if self.on_pile:
            self.lifted = False
            if driven or (not loaded and abs(moved_m) > slack_m):
                self._anchor_m, self._anchor_turns, self._tip_m = depth_m, turns, depth_m
            elif loaded or (self.absolute and not self._working_nm):
                self._tip_m = depth_m
            return max(depth_m, self._tip_m - unscrewed_m)
        if near and loaded and not driven:  # the next count will show whether this is screwing
            return self._tip_m
        if driven and abs(moved_m) <= explained_m < math.inf:
            self._tip_m = depth_m
        self.lifted = not driven and (self.lifted or moved_m < -slack_m)
        self.on_pile, self._anchor_m = driven, self._tip_m
        if driven or not loaded:
            self._anchor_turns = turns
        if not self.absolute:
            self._zero_m = head_m - self._tip_m
        return self._tip_m
