"""Watches what the rig does after a stop, and while it backs out of one."""

import math

from ...device.samples import Block
from ...i18n import Msg, msg

STILL_S = 0.5
MOVED_TURNS = 0.002
MOVED_SHARE = 0.04  # of the limit: with no turn count, a climb this large shows the motor running
FORWARD_TURNS = 0.05
LAG_SLACK_S = 0.03  # a lag is measured no finer than a few samples


class Overrun:
    """Measures the stop lag: the time from the stop to the last movement."""

    def __init__(self, time_s: float, limit_nm: float, age_s: float) -> None:
        self._age_s = age_s  # the guard allows for it by itself
        self._stop_s = self._moved_s = self._time_s = time_s
        self._climb_nm = MOVED_SHARE * limit_nm
        self._torque_nm = math.nan
        self._least_turns = self._most_turns = math.nan
        self.seen = False  # anything that could have shown movement

    @property
    def lag_s(self) -> float:
        return self._moved_s - self._stop_s

    @property
    def over(self) -> bool:
        return self._time_s - self._moved_s > STILL_S

    def warning(self, set_s: float) -> Msg | None:
        if self.lag_s <= set_s + self._age_s + LAG_SLACK_S:
            return None
        return msg(
            "The rig ran on for {seen:.2f} s after the stop, but stop_lag_s is {set:.2f} s. "
            "Check the relay, and raise stop_lag_s.",
            seen=self.lag_s,
            set=set_s,
        )

    def follow(self, block: Block, turns: list[float]) -> None:
        times_s, torques_nm = block["time_s"].tolist(), block["torque_nm"].tolist()
        for time_s, turn, torque_nm in zip(times_s, turns, torques_nm, strict=True):
            if time_s < self._stop_s or self.over:
                continue
            self._time_s = time_s
            if math.isnan(turn):
                if not abs(torque_nm) <= self._torque_nm + self._climb_nm:
                    self.seen |= not math.isnan(self._torque_nm)
                    self._torque_nm, self._moved_s = abs(torque_nm), time_s
            elif math.isnan(self._most_turns):
                self._least_turns = self._most_turns = turn
            else:
                self.seen = True
                if turn > self._most_turns + MOVED_TURNS:
                    self._most_turns, self._moved_s = turn, time_s
                elif turn < self._least_turns - 5 * FORWARD_TURNS:  # less is the shaft unwinding
                    self._least_turns, self._moved_s = turn + 5 * FORWARD_TURNS, time_s


class BackingOut:
    """A relay cannot tell the directions apart, so this does."""

    def __init__(self, limit_nm: float) -> None:
        self._climb_nm = MOVED_SHARE * limit_nm
        self._least_turns = self._least_nm = math.inf

    def went_forward(self, turns: list[float], torques_nm: list[float]) -> bool:
        for turn, torque_nm in zip(turns, torques_nm, strict=True):
            self._least_turns = min(self._least_turns, turn)
            self._least_nm = min(self._least_nm, max(torque_nm, 0))
            if turn > self._least_turns + FORWARD_TURNS:
                return True
            # Motor pressure may read the same both ways; then the turns must show the reverse.
            if torque_nm > self._least_nm + self._climb_nm and not turn <= self._least_turns:
                return True
        return False
