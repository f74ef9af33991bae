"""Notices a "new" pile that is already in the ground: most often the last one, still on the rig."""

import math

from ...device.samples import Block
from ...i18n import Msg, msg
from ...job.design import PileSpec
from ...judging.logs.trust import in_ground

FIRST_TURNS = 1.0
FIRST_S = 3.0  # where nothing counts turns
LIKE_THE_LAST = 0.6  # of the last pile's final torque, which no tip meets at the surface
CRUST = 12  # times `loaded_nm`: so much a tip may meet, even if the last pile was in soft ground


class Buried:
    """Looks at the first turn under load. `last_nm` is the final torque of the pile before."""

    def __init__(self, spec: PileSpec, loaded_nm: float, last_nm: float | None) -> None:
        self._spec, self._loaded_nm = spec, loaded_nm
        self._tight_nm = max(LIKE_THE_LAST * (last_nm or math.inf), CRUST * loaded_nm)
        self._from_s = self._from_turns = math.nan
        self._over = False

    def sign(self, block: Block, turns: list[float]) -> Msg | None:
        """Given at most once."""
        if self._over:
            return None
        columns = (block[name].tolist() for name in ("time_s", "torque_nm", "depth_m"))
        for time_s, torque_nm, depth_m, turn in zip(*columns, turns, strict=True):
            if torque_nm <= self._loaded_nm:
                continue
            if math.isnan(self._from_s):
                self._from_s, self._from_turns = time_s, turn
            turned = turn - self._from_turns
            if turned > FIRST_TURNS or (math.isnan(turned) and time_s - self._from_s > FIRST_S):
                self._over = True
                return None
            if not math.isnan(depth_m):
                self._over = True
                return _deep(depth_m) if in_ground(self._spec, depth_m) else None
            if torque_nm >= self._tight_nm:
                self._over = True
                return _tight(torque_nm)
        return None


def _deep(depth_m: float) -> Msg:
    return msg(
        "This pile begins {depth:.2f} m deep. Is the head still on the last one?", depth=depth_m
    )


def _tight(torque_nm: float) -> Msg:
    return msg(
        "This pile takes {torque:.0f} N·m in its first turn. Is the head still on the last one?",
        torque=torque_nm,
    )
