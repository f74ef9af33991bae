"""The torque guard: stops the rig early enough that its lag does not overload the wall."""

import math

from ...calc.piles.pile import Pile
from ...device.samples import Block
from ...i18n import msg
from .ground import LOOK_S, Ground
from .rise import Recent
from .signals import Signal, Switch
from .wall_limit import Limit

DEADBAND = 0.95


class Guard:
    """Samples in, signals out. It goes row by row, so the size of the blocks does not matter."""

    def __init__(
        self,
        pile: Pile,
        stop_lag_s: float,
        accuracy_pct: float,
        warn_pct: float,
        cautious: bool = False,
    ) -> None:
        """A `cautious` guard looks ahead from every rise, however usual in this ground."""
        self.limit = Limit(pile)
        self._lag_s, self._cautious = stop_lag_s, cautious
        self.stop_share = 1 - accuracy_pct / 100
        self._warn_share = warn_pct / 100
        self._ground = Ground(self.limit.unloaded_nm, accuracy_pct)
        self._look_s = -math.inf
        self._unseen = 0  # readings since the ground was last looked at
        self._recent = Recent()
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
        self._ground.stopped()

    def judge(self, block: Block, age_s: float = 0.0) -> list[Signal]:
        """`age_s`: how long after it was taken a reading may be judged. It counts as lag."""
        signals = []
        lag_s, high, ground, recent = self._lag_s + age_s, self._high, self._ground, self._recent
        times_s, torques_nm = recent.times_s, recent.torques_nm
        cautious, trend_s = self._cautious, lag_s + LOOK_S
        counter = block.names.index("turns") if "turns" in block else -1
        clock_s, limits_nm = block["time_s"].tolist(), self.limit.each_nm(block)
        calm_nm = calm_limit_nm = 0.0  # less torque, under as high a limit, meets no test below
        for row, signed_nm in enumerate(block["torque_nm"].tolist()):
            if signed_nm != signed_nm:
                continue
            time_s, torque_nm, limit_nm = clock_s[row], abs(signed_nm), limits_nm[row]
            times_s.append(time_s)
            torques_nm.append(torque_nm)
            self._unseen += 1
            if torque_nm < calm_nm and time_s < self._look_s and limit_nm >= calm_limit_nm:
                continue

            calm_nm, stop_nm = 0.0, limit_nm * self.stop_share
            warn_nm = stop_nm * self._warn_share
            if (high.active or torque_nm >= warn_nm) and high.flips(
                time_s, on=True, off=torque_nm < warn_nm * DEADBAND
            ):
                signals.append(Signal(row, "torque_high", high.active, signed_nm))

            ahead_nm = torque_nm
            if torque_nm < stop_nm:
                unusual = torque_nm > ground.usual_nm
                if unusual or cautious or torque_nm + ground.trend_nm_s * trend_s >= stop_nm:
                    sudden = unusual and ground.usual_nm > 0
                    ahead_nm = recent.foreseen_nm(lag_s, limit_nm, stop_nm, sudden)
            if ahead_nm >= stop_nm:
                if not self._over:
                    self._over = True
                    signals.append(_breach(row, signed_nm, ahead_nm, stop_nm))
                continue
            if self._over:
                ground.stopped()
                if torque_nm < stop_nm * DEADBAND:
                    self._over = False
                    signals.append(Signal(row, "over_torque", False, signed_nm))
            if time_s >= self._look_s:
                turns = block.values.item(row, counter) if counter >= 0 else math.nan
                ground.look(time_s, recent.newest_nm(self._unseen + 1), turns, signed_nm >= 0)
                self._look_s, self._unseen = time_s + LOOK_S, 0
            if not (cautious or high.active or self._over):
                calm_nm = min(warn_nm, ground.usual_nm, stop_nm - ground.trend_nm_s * trend_s)
                calm_limit_nm = limit_nm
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
