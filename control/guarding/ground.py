"""What this pile's ground has shown: the torque that it takes, and the bumps that came and went."""

from collections import deque

from ..tracking.rotation import Beat

LOOK_S = 0.199  # not a multiple of usual sample periods, so rounding cannot shift a look
LOOKS = 13  # whose median is the level: a bump is much shorter than half of them
APART = 2  # looks on either side of a bump's peak
STOPPED_S = 0.1
RESTING = 0.2  # of the level: with nothing to count turns, less torque shows a pause

BUMP = 0.05  # of the level: the least that counts
MEMORY = 300  # looks, a minute of turning: ground with no bump for so long is smooth again
LEAST = 0.02  # of the limit: less is noise, however large a share of a low level
MARGIN = 1.07  # on the greatest bump, to which the sensor's accuracy is added
DOUBT = 1.0  # and so much over the number of bumps seen
NOISE = 0.02  # of the level: let pass in any ground
MIDDLING = 0.75  # of the greatest bump
MOST = 0.5  # of the level: no more is let pass, whatever has been seen
BREAKAWAY = 0.18  # of the level: it may take so much more to get a pile going again
RESTART_LOOKS = 6


class Ground:
    """Up to `usual_nm`, a rise is nothing new. It learns only while the pile turns forward."""

    def __init__(self, limit_nm: float, accuracy_pct: float) -> None:
        self.usual_nm = 0.0
        self.trend_nm_s = 0.0  # of the level, which bumps do not move
        self._least_nm = LEAST * limit_nm
        self._stop_nm = limit_nm * (1 - accuracy_pct / 100)
        self._wound_up = False  # against what stopped the rig, until torque falls to:
        self._eased_nm = RESTING * limit_nm
        self._margin = MARGIN + accuracy_pct / 100
        self._beat = Beat(STOPPED_S)
        self._turns = self._level_nm = 0.0
        self._greatest = self._allowed = 0.0  # bumps, as shares of the level
        self._times_s: deque[float] = deque(maxlen=LOOKS)
        self._torques_nm: deque[float] = deque(maxlen=LOOKS)
        self._peaks_nm: deque[float] = deque(maxlen=LOOKS)
        self._bumps = self._smooth_looks = self._restart_looks = 0

    def stopped(self) -> None:
        """What stopped the rig was not ridden out, and may be there when it starts again."""
        if self._level_nm:
            self._eased_nm = self._level_nm * (1 + BREAKAWAY)
        self.usual_nm = self._level_nm = 0.0
        self._wound_up = True
        self._torques_nm.clear()
        self._restart_looks = RESTART_LOOKS

    def look(self, time_s: float, torques_nm: list[float], turns: float, forward: bool) -> None:
        """`torques_nm`: the last reading of the look before, and those since."""
        if len(torques_nm) < 2:
            return
        torque_nm = (sum(torques_nm) - torques_nm[0]) / (len(torques_nm) - 1)
        if turns == turns:
            self._beat.hear(time_s, turns)
            turning = time_s <= self._beat.due_s and turns > self._turns - 0.005
            self._turns = turns
        else:
            turning = torque_nm > RESTING * self._level_nm
        self._wound_up &= torque_nm > self._eased_nm
        if self._wound_up or not (turning and forward):
            self._restart_looks = RESTART_LOOKS
        elif self._restart_looks:
            self._restart_looks -= 1
        else:
            self._learn(time_s, torque_nm, self._peak_nm(torques_nm))
        # Where a middling bump would itself reach the stop level, it is as bad as a strike.
        harmless = self._level_nm * (1 + MIDDLING * self._greatest) < self._stop_nm
        allowed = max(self._allowed * harmless, BREAKAWAY if self._restart_looks else 0)
        self.usual_nm = self._level_nm * (1 + NOISE + allowed)

    def _peak_nm(self, torques_nm: list[float]) -> float:
        """A spike is no bump: another reading must be half way up."""
        second_nm, peak_nm = sorted(torques_nm)[-2:]
        return min(peak_nm, 2 * second_nm - self._level_nm)

    def _learn(self, time_s: float, torque_nm: float, peak_nm: float) -> None:
        self._times_s.append(time_s)
        self._torques_nm.append(torque_nm)
        self._peaks_nm.append(peak_nm)
        if len(self._torques_nm) < LOOKS:
            return
        torques_nm, middle, newer = list(self._torques_nm), LOOKS // 2, LOOKS // 6
        self._level_nm = level_nm = sorted(torques_nm)[middle]
        newer_nm = sorted(torques_nm[-2 * newer - 1 :])[newer]
        apart_s = self._times_s[-1 - newer] - self._times_s[middle]
        self.trend_nm_s = (newer_nm - level_nm) / apart_s

        # Against the median around it, so that a rise or a step that lasts is no bump.
        bump_nm = self._peaks_nm[middle]
        if bump_nm - level_nm > max(self._least_nm, level_nm * max(BUMP, self._greatest / 2)):
            near_nm = list(self._peaks_nm)[middle - APART : middle + APART + 1]
            if near_nm.index(max(near_nm)) == APART and level_nm > self._least_nm:
                self._ridden_out(min(bump_nm / level_nm - 1, MOST))
        self._smooth_looks += 1
        if self._smooth_looks == MEMORY:
            self._bumps, self._greatest, self._allowed = 0, 0.0, 0.0

    def _ridden_out(self, bump: float) -> None:
        """The fewer have been seen, the further the next may go beyond the greatest."""
        if bump > 2 * self._greatest:  # those before were of another kind
            self._bumps = 0
        self._bumps, self._smooth_looks = self._bumps + 1, 0
        self._greatest = max(self._greatest, bump)
        self._allowed = min(self._greatest * (self._margin + DOUBT / self._bumps), MOST - NOISE)
