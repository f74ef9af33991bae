"""A pile's torque limit from moment to moment, as crowd force lowers it."""

import math
from functools import lru_cache

from ...calc.piles.pile import Pile
from ...calc.steel.torsion import torque_limit_nm
from ...device.samples import Block


class Limit:
    def __init__(self, pile: Pile) -> None:
        self.unloaded_nm = self.now_nm = torque_limit_nm(pile)
        self._at = lru_cache(4096)(lambda tenths_kn: torque_limit_nm(pile, tenths_kn / 10))

    def each_nm(self, block: Block) -> list[float]:
        """The limit at each row. A crowd reading that goes stale does not raise it again."""
        if "crowd_kn" not in block:
            return [self.now_nm] * len(block)
        limits_nm = []
        for crowd_kn in block["crowd_kn"].tolist():
            if math.isfinite(crowd_kn):
                self.now_nm = self._at(math.ceil(min(abs(crowd_kn), 1e6) * 10))
            limits_nm.append(self.now_nm)
        return limits_nm
