"""When each torque reading was taken, and how old it is by the time that it can be judged.

A delay that never changes cannot be seen from here: that belongs in `stop_lag_s`.
"""

import math
from itertools import pairwise

from ...i18n import Msg, msg

DRIFT = 0.006  # a microcontroller's ceramic resonator may be 0.5 % slow
AHEAD_S = 0.05  # a clock that gains this much in one read is faster than real time
HOLD_S = 1.0  # the worst age counts for one to two of these
COARSE_S = 0.15  # the guard's window is 0.2 s, so a clock with longer steps shows it no rise
PROOF_READS = 3
PROOF_S = 0.03
TRUSTED_READS = 20
SLOWEST_STEP_S = 0.1
CATCH_UP = 1.05


class _Lately:
    """The worst delay, and the mean interval between rows, over the last second or two."""

    def __init__(self, now_s: float) -> None:
        self._began_s = self._turned_s = now_s
        self._worst_s = self._worst_before_s = 0.0
        self._rows = self._rows_before = 0

    def add(self, delay_s: float, rows: int, now_s: float) -> float:
        """The worst delay."""
        self._rows += rows
        if delay_s > self._worst_s:
            self._worst_s = delay_s
        worst_s = max(self._worst_s, self._worst_before_s)
        if now_s - self._turned_s > HOLD_S:
            self._began_s, self._turned_s = self._turned_s, now_s
            self._worst_before_s, self._rows_before = self._worst_s, self._rows
            self._worst_s, self._rows = 0.0, 0
        return worst_s

    def step_s(self, now_s: float) -> float:
        rows = self._rows + self._rows_before
        return (now_s - self._began_s) / rows if rows else SLOWEST_STEP_S


class _Arrivals:
    """Times for rows that have none. A burst is spread out again, however the reads split it."""

    def __init__(self, stale_s: float) -> None:
        self._stale_s = stale_s
        self._read_s = self._time_s = -math.inf
        self._step_s = SLOWEST_STEP_S
        self._lately = _Lately(0)

    def stamp(self, count: int, now_s: float) -> list[float]:
        waited_s, self._read_s = now_s - self._read_s, now_s
        if waited_s > self._stale_s:
            # Rows that waited in a buffer must not be stretched to fill the silence.
            self._lately, last_s = _Lately(now_s), now_s
            step_s = min(self._step_s, SLOWEST_STEP_S, waited_s / count)
        else:
            longest_s = self._lately.add(waited_s, count, now_s)
            self._step_s = self._lately.step_s(now_s)
            paced_s = self._time_s + CATCH_UP * self._step_s * count
            last_s = min(now_s, max(paced_s, now_s - longest_s))
            step_s = (last_s - self._time_s) / count
        self._time_s = last_s
        return [last_s - step_s * back for back in range(count - 1, -1, -1)]


class _DeviceClock:
    """Sets a device's clock beside ours, to find one that cannot be counting seconds."""

    def __init__(self) -> None:
        self.problem: Msg | None = None
        self.rate = math.nan  # its seconds in one of ours
        self._last_s = self._from_s = self._from_real_s = self._moved_at_s = math.nan
        self._reads = self._rows = self._still = self._fine = 0

    def hear(self, times_s: list[float], now_s: float, afresh: bool) -> None:
        last_s = times_s[-1]
        step_s, self._last_s = (last_s - self._last_s) / len(times_s), last_s
        if afresh or step_s != step_s:
            self._from_s, self._from_real_s, self._moved_at_s = last_s, now_s, now_s
            self._reads = self._rows = self._still = 0
            return
        self._reads += 1
        self._rows += len(times_s)
        ran_s, real_s = last_s - self._from_s, now_s - self._from_real_s
        if self._reads >= PROOF_READS and real_s >= PROOF_S:
            self.rate = ran_s / real_s
        if step_s > 0:
            self._still, self._moved_at_s = 0, now_s
        else:
            self._still += 1
        if self.problem:
            # Rows that come in a burst hide a coarse clock's repeats, so look at each.
            pairs = pairwise(times_s)
            fine = 0 < step_s < COARSE_S and all(0 < b - a < COARSE_S for a, b in pairs)
            self._fine = self._fine + 1 if fine else 0
            if self._fine >= TRUSTED_READS:
                self.problem = None
        if self._still or step_s >= COARSE_S or times_s[0] == last_s:
            self.problem = self._fault(ran_s / self._rows, now_s) or self.problem

    def _fault(self, step_s: float, now_s: float) -> Msg | None:
        # A fast stream has a fast clock too, but its rows are a fraction of a second apart.
        if step_s >= 0.5 and 500 < self.rate < 2000:
            return msg("The sensor's clock counts milliseconds. Give time_s a scale of 0.001.")
        if step_s >= 5 and self.rate > 500:
            return msg("The sensor's clock does not count seconds. Give time_s its scale.")
        if self._still >= PROOF_READS - 1 and now_s - self._moved_at_s > COARSE_S:
            if self._last_s > self._from_s and self._last_s % 1 == 0:
                return msg("The sensor's clock counts whole seconds. Send fractions, or skip it.")
            return msg(
                "The sensor's clock stands still, or moves only each second. Mend or skip it."
            )
        return None


class Timing:
    """Rows keep the device's times while its clock is sound, and otherwise get arrival times."""

    def __init__(self, stale_s: float) -> None:
        self.age_s = 0.0  # the greatest lately: the next reading may be as long in coming
        self.behind_s = 0.0  # the newest row's age
        self.clock = _DeviceClock()
        self._stale_s = stale_s
        self._arrivals = _Arrivals(stale_s)
        self._lately = _Lately(0)
        self._read_s = self._time_s = -math.inf
        self._least_s = math.inf  # our clock less the row's, for the promptest row
        self._on_device: bool | None = None
        self._shift_s = 0.0

    @property
    def too_old(self) -> Msg | None:
        if self.behind_s <= self._stale_s:
            return None
        return msg(
            "Readings arrive {late:.1f} s late. Raise baud or send fewer, and restart the sensor. "
            "If its clock runs slow, skip time_s.",
            late=self.behind_s,
        )

    def stamp(self, device_s: list[float] | None, count: int, now_s: float) -> list[float]:
        """The rows' times, which never go back."""
        waited_s, self._read_s = now_s - self._read_s, now_s
        afresh = waited_s > self._stale_s  # an outage is an alarm of its own
        if device_s:
            if not math.isfinite(sum(device_s)):
                return device_s
            self.clock.hear(device_s, now_s, afresh)
        sound_s = None if self.clock.problem else device_s
        times_s = sound_s or self._arrivals.stamp(count, now_s)
        if bool(sound_s) is not self._on_device:
            if self._on_device is not None:
                self._shift_s = self._time_s + waited_s / count - times_s[0]
            self._on_device, afresh = bool(sound_s), True
        if self._shift_s:
            times_s = [time_s + self._shift_s for time_s in times_s]
        self._time_s = times_s[-1]
        self._age(times_s, now_s, waited_s, afresh)
        return times_s

    def _age(self, times_s: list[float], now_s: float, waited_s: float, afresh: bool) -> None:
        newest_s, least_s = now_s - times_s[-1], self._least_s + DRIFT * waited_s
        if afresh or newest_s < least_s - AHEAD_S:
            self._least_s, self._lately = newest_s, _Lately(now_s)
            self.age_s = self.behind_s = 0.0
        else:
            self._least_s = min(least_s, newest_s)
            self.behind_s = newest_s - self._least_s
            self.age_s = self._lately.add(now_s - times_s[0] - least_s, 0, now_s)
