"""Where torque is heading: its lasting rise, told apart from noise, spikes and steps.

The recent samples are cut into thirds. Only if the medians climb from the first third to the
second and again to the third is it a rise: a spike moves no median, and a step moves only one.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from statistics import fmean, median_low
from typing import NamedTuple

WINDOW_S = 0.205  # long enough to average out 1 % noise; not a multiple of usual sample periods
LEAST_SAMPLES = 6
MOST_SAMPLES = 1000
# The part of the window in which a strike is looked for, and its least climb as a share of the
# limit. At 100 Hz these are the newest nine samples, and the newest three.
STRIKE, SUDDEN = (0.43, 0.08), (0.15, 0.035)
CLIMB_SIGMAS = 5  # of a sample's noise; less where several samples make each median
CLEAR_SIGMAS = 7.5  # and so far above the window's median
STEP = 4  # times the climb: further above the median, it is noise on top of a step
NOISE_SAMPLES = 100
LEAST_NOISE = 0.009  # of the reading: just after a step, the noise measured is the old level's
NOISE = 0.01  # of the limit: so much may be missing from the lesser climb
BALANCE = 0.3  # the lesser climb, as a share of the greater
STEEPEST = 1.7  # the fitted line, as a multiple of the medians' slope
REACH, SUDDEN_REACH = 4, 10  # no rise that is found is steeper, as a multiple of the window's


class Climb(NamedTuple):
    by_nm: float
    over_s: float
    to_nm: float
    at_s: float

    def carried_nm(self, until_s: float, steeper: float = 1) -> float:
        return self.to_nm + steeper * self.by_nm / self.over_s * (until_s - self.at_s)


class Recent:
    """The newest readings. Adding one costs little, since most are never looked ahead from."""

    def __init__(self) -> None:
        self.times_s: deque[float] = deque(maxlen=MOST_SAMPLES)
        self.torques_nm: deque[float] = deque(maxlen=MOST_SAMPLES)

    def newest_nm(self, count: int) -> list[float]:
        return list(islice(reversed(self.torques_nm), count))[::-1]

    def foreseen_nm(self, lag_s: float, limit_nm: float, stop_nm: float, sudden: bool) -> float:
        """The torque after `lag_s` and one more sample; 0 if it is plainly short of `stop_nm`.

        `sudden`: heed even the shortest climb, which only a rise that is unusual deserves.
        """
        times_s, torques_nm = self.times_s, self.torques_nm
        since_s = times_s[-1] - WINDOW_S
        while times_s[0] < since_s and len(times_s) > LEAST_SAMPLES:
            times_s.popleft()
        count, torque_nm = len(times_s), torques_nm[-1]
        climb_nm = torque_nm - torques_nm[-count]
        sudden = sudden and climb_nm >= SUDDEN[1] * limit_nm
        reach = (SUDDEN_REACH if sudden else REACH) * (lag_s + WINDOW_S / 4) / WINDOW_S + 1
        if torque_nm + reach * climb_nm < stop_nm:
            return 0.0
        if count < LEAST_SAMPLES or not times_s[-1] - times_s[0] >= WINDOW_S / 2:
            return 0.0
        return self._carried_nm(lag_s, limit_nm, (STRIKE, SUDDEN) if sudden else (STRIKE,))

    def _carried_nm(
        self, lag_s: float, limit_nm: float, strikes: Iterable[tuple[float, float]]
    ) -> float:
        """A line through the whole window is steady but slow to tilt. A strike in the newest
        samples is carried forward without waiting for it, if it stands well clear of the noise.
        Each is raised by about its own error: better early than late.
        """
        count = len(self.times_s)
        times_s, torques_nm = list(self.times_s), self.newest_nm(count)
        then_s = times_s[-1] + lag_s + (times_s[-1] - times_s[0]) / (count - 1)
        ahead_nm = 0.0
        if climb := _climb(times_s, torques_nm, count // 3, NOISE * limit_nm):
            mean_s, mean_nm = fmean(times_s), fmean(torques_nm)
            moment = sum((t - mean_s) * nm for t, nm in zip(times_s, torques_nm, strict=True))
            spread = sum((t - mean_s) ** 2 for t in times_s)
            fitted_nm = mean_nm + moment / spread * (then_s - mean_s)
            # A spike or step at the window's edge tilts the line, but not the medians.
            ahead_nm = min(fitted_nm, climb.carried_nm(then_s, STEEPEST)) + self._noise_nm()
        for share, least in strikes:
            third = max(1, round(count * share / 3))
            strike = _climb(times_s, torques_nm, third, 0)
            if strike and strike.by_nm >= least * limit_nm:
                error_nm = max(self._noise_nm(), LEAST_NOISE * strike.to_nm) / third**0.5
                above_nm = strike.to_nm - median_low(torques_nm)
                clear = CLEAR_SIGMAS * error_nm <= above_nm <= STEP * strike.by_nm
                if clear and strike.by_nm >= CLIMB_SIGMAS * error_nm:
                    ahead_nm = max(ahead_nm, strike.carried_nm(then_s, 1 + error_nm / strike.by_nm))
        return ahead_nm

    def _noise_nm(self) -> float:
        """Its standard deviation, from the median bend: a rise has none, and a spike only three."""
        steps_nm = _steps(self.newest_nm(NOISE_SAMPLES))
        return median_low(map(abs, _steps(steps_nm))) / 1.65


def _steps(values: Iterable[float]) -> Iterable[float]:
    return (after - before for before, after in pairwise(values))


def _climb(
    times_s: Sequence[float], torques_nm: Sequence[float], third: int, slack_nm: float
) -> Climb | None:
    """Through the three newest groups of this many samples, if torque climbs in both halves."""
    groups = [slice(len(times_s) - n * third, len(times_s) - (n - 1) * third) for n in (3, 2, 1)]
    first_nm, second_nm, last_nm = (median_low(torques_nm[group]) for group in groups)
    lesser_nm, greater_nm = sorted((second_nm - first_nm, last_nm - second_nm))
    if last_nm <= first_nm or lesser_nm + slack_nm < BALANCE * greater_nm:
        return None
    from_s, to_s = median_low(times_s[groups[0]]), median_low(times_s[groups[2]])
    if to_s - from_s < WINDOW_S / 15:  # they arrived together, so their times say nothing
        return None
    return Climb(last_nm - first_nm, to_s - from_s, last_nm, to_s)
