"""Where torque is heading: its lasting rise, told apart from noise, spikes and steps.

The recent samples are cut into thirds. Only if the medians climb from the first third to the
second and again to the third is it a rise: a spike moves no median, and a step moves only one.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean, median_low
from typing import NamedTuple

WINDOW_S = 0.205  # long enough to average out 1 % noise; not a multiple of usual sample periods
LEAST_SAMPLES = 6
STRIKE_SHARE = 0.43  # of the window: the part in which a strike is looked for
STRIKE = 0.08  # of the limit
STRIKE_SIGMAS = 7.5  # and of a sample's noise; less where several samples make each median
NOISE_SAMPLES = 100
NOISE = 0.01  # of the limit: so much may be missing from the lesser climb
BALANCE = 0.3  # the lesser climb, as a share of the greater
STEEPEST = 1.7  # the fitted line, as a multiple of the medians' slope


class Climb(NamedTuple):
    by_nm: float
    over_s: float
    to_nm: float
    at_s: float

    def carried_nm(self, until_s: float, steeper: float = 1) -> float:
        return self.to_nm + steeper * self.by_nm / self.over_s * (until_s - self.at_s)


def foreseen_nm(
    times_s: Sequence[float],
    torques_nm: Sequence[float],
    lag_s: float,
    limit_nm: float,
    history_nm: Iterable[float],
) -> float:
    """The torque after `lag_s` and one more sample, or 0 if it is not rising.

    A line through the whole window is steady but slow to tilt. A climb of STRIKE in the
    newest samples is carried forward without waiting for it, if it stands well clear of the
    noise in `history_nm`.
    """
    count, span_s = len(times_s), times_s[-1] - times_s[0]
    if count < LEAST_SAMPLES or not span_s >= WINDOW_S / 2:
        return 0.0
    then_s = times_s[-1] + lag_s + span_s / (count - 1)
    ahead_nm = 0.0
    if climb := _climb(times_s, torques_nm, count // 3, NOISE * limit_nm):
        mean_s, mean_nm = fmean(times_s), fmean(torques_nm)
        moment = sum((t - mean_s) * nm for t, nm in zip(times_s, torques_nm, strict=True))
        spread = sum((t - mean_s) ** 2 for t in times_s)
        fitted_nm = mean_nm + moment / spread * (then_s - mean_s)
        # A spike or step at the window's edge tilts the line, but not the medians.
        ahead_nm = min(fitted_nm, climb.carried_nm(then_s, STEEPEST))
        ahead_nm += _noise_nm(history_nm)  # about the line's own error: better early than late
    third = max(1, round(count * STRIKE_SHARE / 3))
    strike = _climb(times_s, torques_nm, third, 0)
    if (
        strike
        and strike.by_nm >= STRIKE * limit_nm
        and strike.by_nm >= STRIKE_SIGMAS * _noise_nm(history_nm) / third**0.5
    ):
        ahead_nm = max(ahead_nm, strike.carried_nm(then_s))
    return ahead_nm


def _noise_nm(torques_nm: Iterable[float]) -> float:
    """Its standard deviation, from the median bend: a rise has none, and a spike only three."""
    steps_nm = (after - before for before, after in pairwise(torques_nm))
    return median_low(abs(after - before) for before, after in pairwise(steps_nm)) / 1.65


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
    if to_s - from_s < WINDOW_S / 10:  # they arrived together, so their times say nothing
        return None
    return Climb(last_nm - first_nm, to_s - from_s, last_nm, to_s)
