"""What a turn count says of turning, whether it is fine and jittery or a few pulses a turn."""

import math

from ...device.samples import Floats

MOVED_TURNS = 0.02
PULSE_TURNS = 0.2  # a count in steps this large is coarse
LATE = 2.5  # times the interval before: the next count is overdue
SLOWEST_S = 6.0  # between counts: one pulse a turn at 10 rpm


class Beat:
    """The pile has stopped if the count has not moved again by `due_s`.

    A count from `low_turns` to `high_turns` is no news, and a hot loop need not pass it on.
    """

    def __init__(self, least_s: float) -> None:
        self.due_s = -math.inf
        self._least_s = least_s
        self.low_turns = self.high_turns = self._time_s = self._interval_s = math.nan

    def hear(self, time_s: float, turns: float) -> None:
        if self.low_turns <= turns <= self.high_turns or turns != turns:
            return
        if self.low_turns == self.low_turns:
            # The lesser of two intervals, since one of them may hold a pause.
            before_s, self._interval_s = self._interval_s, time_s - self._time_s
            wait_s = LATE * min(self._interval_s, before_s, SLOWEST_S)
            self.due_s = time_s + (wait_s if wait_s > self._least_s else self._least_s)
            self._time_s = time_s
        self.low_turns, self.high_turns = turns - MOVED_TURNS, turns + MOVED_TURNS

    def follow(self, times_s: Floats, counts: Floats) -> None:
        for row, turns in enumerate(counts.tolist()):
            if not self.low_turns <= turns <= self.high_turns:
                self.hear(times_s.item(row), turns)


class Ratchet:
    """Counts each forward turn once, however the count jitters."""

    def __init__(self, play_turns: float) -> None:
        self.unwinding = False
        self._play_turns = play_turns
        self._mark_turns = math.nan

    def gain(self, turns: float) -> float:
        gain = turns - self._mark_turns
        if gain > 0.0:
            self._mark_turns, self.unwinding = turns, False
            return gain
        if gain < -self._play_turns or (self.unwinding and gain < 0):
            self._mark_turns, self.unwinding = turns, True
        elif self._mark_turns != self._mark_turns:
            self._mark_turns = turns
        return 0.0
