"""The torque guard: stops the rig early enough that its lag does not overload the wall."""

from collections import deque

from ...calc.piles.pile import Pile
from ...device.samples import Block
from ...i18n import msg
from .rise import LEAST_SAMPLES, NOISE_SAMPLES, WINDOW_S, foreseen_nm
from .signals import Signal, Switch
from .wall_limit import Limit

DEADBAND = 0.95


class Guard:
    """Samples in, signals out. It goes row by row, so the size of the blocks does not matter."""

    def __init__(self, pile: Pile, stop_lag_s: float, accuracy_pct: float, warn_pct: float) -> None:
        self.limit = Limit(pile)
        self._lag_s = stop_lag_s
        self.stop_share = 1 - accuracy_pct / 100
        self._warn_share = warn_pct / 100
        self._times_s: deque[float] = deque(maxlen=1000)
        self._torques_nm: deque[float] = deque(maxlen=1000)
        self._history_nm: deque[float] = deque(maxlen=NOISE_SAMPLES)
        self._high = Switch(off_delay_s=1)
        self._over = False

    @property
    def stop_level_nm(self) -> float:
        return self.limit.now_nm * self.stop_share

    @property
    def warn_level_nm(self) -> float:
        return self.stop_level_nm * self._warn_share

    def rearm(self) -> None:
        """Signal the next breach afresh, even from inside the deadband."""
        self._over = False

    def judge(self, block: Block, age_s: float = 0.0) -> list[Signal]:
        """`age_s`: how long after it was taken a reading may be judged. It counts as lag."""
        lag_s = self._lag_s + age_s
        signals = []
        times_s, torques_nm, high = self._times_s, self._torques_nm, self._high
        history_nm = self._history_nm
        # No rise that `foreseen_nm` finds carries torque further than this many windows' climbs.
        reach = 4 * (lag_s + WINDOW_S / 4) / WINDOW_S + 1
        rows = zip(
            block["time_s"].tolist(),
            block["torque_nm"].tolist(),
            self.limit.each_nm(block),
            strict=True,
        )
        for row, (time_s, signed_nm, limit_nm) in enumerate(rows):
            if signed_nm != signed_nm:
                continue
            torque_nm, stop_nm = abs(signed_nm), limit_nm * self.stop_share
            times_s.append(time_s)
            torques_nm.append(torque_nm)
            history_nm.append(torque_nm)
            while time_s - times_s[0] > WINDOW_S and len(times_s) > LEAST_SAMPLES:
                times_s.popleft()
                torques_nm.popleft()

            warn_nm = stop_nm * self._warn_share
            if (high.active or torque_nm >= warn_nm) and high.flips(
                time_s, on=True, off=torque_nm < warn_nm * DEADBAND
            ):
                signals.append(Signal(row, "torque_high", high.active, signed_nm))

            ahead_nm = torque_nm
            if torque_nm < stop_nm <= torque_nm + reach * (torque_nm - torques_nm[0]):
                ahead_nm = foreseen_nm(list(times_s), list(torques_nm), lag_s, limit_nm, history_nm)
            if ahead_nm >= stop_nm:
                if not self._over:
                    self._over = True
                    signals.append(_breach(row, signed_nm, ahead_nm, stop_nm))
            elif self._over and torque_nm < stop_nm * DEADBAND:
                self._over = False
                signals.append(Signal(row, "over_torque", False, signed_nm))
        return signals


def _breach(row: int, torque_nm: float, ahead_nm: float, stop_nm: float) -> Signal:
    if abs(torque_nm) >= stop_nm:
        detail = msg("Reached the stop level of {stop:.0f} N·m.", stop=stop_nm)
    else:
        detail = msg(
            "Rising to {ahead:.0f} N·m; the stop level is {stop:.0f} N·m.",
            ahead=ahead_nm,
            stop=stop_nm,
        )
    return Signal(row, "over_torque", True, torque_nm, detail)
