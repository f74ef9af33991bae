"""What the first moments of a log say: of the sensor's zero, and of where the pile stood."""

import math
from statistics import median

from ...job.records import Installation
from ...judging.logs.final_length import mean_torque_nm
from .rotation import MOVED_TURNS

REST_S = 1.0
MOVED_M = 0.005
LIKE_ITS_END = 0.6  # of the torque that the earlier attempt ended on
UNLIKE_ITS_START = 1.5
END_M = 0.1
MOST_LOOKS = 200


class Rest:
    """The torque shown with nothing to turn. The least of each spell, since a hand may jog it."""

    def __init__(self) -> None:
        self.before_nm: float | None = None  # before the count moved
        self.still_nm: float | None = None  # before the depth did: a coarse count moves late
        self.lifted_nm: float | None = None  # with the head off the pile
        self._from: tuple[float, float] | None = None
        self._begun = self._sank = False
        self._since_s, self._least_nm = math.nan, math.inf

    def look(
        self, time_s: float, torque_nm: float, turns: float, depth_m: float, lifted: bool
    ) -> None:
        if not self._begun:
            from_turns, from_m = self._from = self._from or (turns, depth_m)
            self._begun = not abs(turns - from_turns) <= MOVED_TURNS
            self._sank |= not depth_m - from_m <= MOVED_M
        if self._begun and not lifted:
            self._since_s, self._least_nm = math.nan, math.inf
            return
        if math.isnan(self._since_s):
            self._since_s = time_s
        self._least_nm = min(self._least_nm, torque_nm)
        if time_s - self._since_s >= REST_S:
            if self._begun:
                self.lifted_nm = self._least_nm
            else:
                self.before_nm = self._least_nm
                self.still_nm = self.still_nm if self._sank else self._least_nm


class FirstTurn:
    """Depth from travel or turns starts at zero, even on a pile that is already in the ground.

    If the first turn takes the torque that the earlier attempt ended on, and not what it began
    with, it is that pile screwed on. If not, depth counts from the surface, which can only
    understate it.
    """

    def __init__(self, pitch_m: float, earlier: Installation | None) -> None:
        self.origin_m = 0.0
        self.torque_nm: float | None = None
        self.over = False
        self._pitch_m = pitch_m
        self._torques_nm: list[float] = []
        self._earlier_m, self._least_nm = 0.0, math.inf
        if earlier and earlier.measured.depth_m:
            end_nm = mean_torque_nm(earlier.profile, END_M) or earlier.measured.final_torque_nm
            starts_nm = [part.torque_nm for part in earlier.profile if part.top_m < pitch_m]
            start_nm = UNLIKE_ITS_START * max(starts_nm, default=0)
            self._earlier_m = earlier.measured.depth_m
            self._least_nm = max(LIKE_ITS_END * (end_nm or math.inf), start_nm)

    def ground(self) -> None:
        """The operator says that the tip is at the ground."""
        self.origin_m, self.torque_nm, self.over = 0.0, None, True

    def look(self, torque_nm: float, depth_m: float) -> None:
        """While the pile is loaded. The first quarter of a turn only winds up the shaft."""
        if self._pitch_m / 4 <= depth_m <= 2 * self._pitch_m:
            self._torques_nm.append(torque_nm)
            self.torque_nm = median(self._torques_nm)
            self.origin_m = self._earlier_m if self.torque_nm >= self._least_nm else 0.0
        self.over = depth_m >= self._pitch_m or len(self._torques_nm) >= MOST_LOOKS
