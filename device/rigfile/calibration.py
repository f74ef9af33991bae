"""Torque from the pressure across a hydraulic motor."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ...i18n import InputError, msg
from ..samples import Block
from .config import RigFile


class Calibration:
    """One gear's table: straight between its points, and extended past its ends."""

    def __init__(self, config: RigFile, gear: str | None = None) -> None:
        check_gear(config, gear)
        curve = config.rig.torque_from_pressure
        if curve is None:
            raise InputError(
                msg("The rig file has no torque_from_pressure table. Add it under [rig].")
            )
        if isinstance(curve, dict):
            curve = curve[gear or config.gears[0]]
        self._knees_bar = [bar for bar, _ in curve[1:-1]]
        self._lines = [(a[0], a[1], (b[1] - a[1]) / (b[0] - a[0])) for a, b in pairwise(curve)]

    def torque_nm(self, across_bar: Iterable[float]) -> list[float]:
        torques = []
        for bar in across_bar:
            from_bar, from_nm, slope = self._lines[bisect_right(self._knees_bar, bar)]
            torques.append(from_nm + slope * (bar - from_bar))
        return torques


def check_gear(config: RigFile, gear: str | None) -> None:
    if gear is not None and gear not in config.gears:
        raise InputError(
            msg(
                "The rig file has no gear {gear}. Its gears: {gears}.",
                gear=gear,
                gears=", ".join(config.gears) or "—",
            )
        )


def torque_from_pressure(config: RigFile, block: Block, gear: str | None = None) -> Block:
    """The block with `torque_nm`. Return pressure is 0 only if the block has no such channel."""
    across_bar = block["feed_bar"]
    if "return_bar" in block:
        across_bar = across_bar - block["return_bar"]
    torque_nm = Calibration(config, gear).torque_nm(across_bar.tolist())
    return block.replacing(torque_nm=np.array(torque_nm))
