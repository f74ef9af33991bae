"""The guard on the signals of rough.py. Nothing differs before a stop, so a free run shows it."""

import numpy as np

from pilelog.control.guarding.guard import Guard
from pilelog.device.samples import Block

from ..logs import spec
from . import rough

PILE = spec().pile


def stop_s(log, machine, cautious=False):
    guard = Guard(PILE, machine.lag_s, machine.accuracy_pct, 80, cautious)
    block = Block.of(log)
    for start in range(0, len(block), 500):
        for signal in guard.judge(block.part(start, start + 500)):
            if signal.code == "over_torque":
                return log["time_s"][start + signal.row]
    return None


def needless(ground, machine, seeds, cautious=False):
    """For each pile that never reads the stop level, whether it was stopped."""
    stopped = []
    for chance in map(np.random.default_rng, seeds):
        log = rough.sensed(ground(chance), machine, chance)
        if log["torque_nm"].max() < rough.LIMIT_NM * (1 - machine.accuracy_pct / 100):
            stopped.append(stop_s(log, machine, cautious) is not None)
    return stopped


def held(ground, machine, rate_nm_s, seeds, from_nm=None):
    """For each pile that gets as far as its boulder, whether it was saved. And whether it would be
    by a guard that knew the true torque, and stopped the instant that it passed the greatest bump.
    """
    ours, best = [], []
    for chance in map(np.random.default_rng, seeds):
        pile, row = rough.struck(ground(chance), chance, rate_nm_s, from_nm)
        at_s = stop_s(rough.sensed(pile, machine, chance), machine)
        if at_s >= row / rough.HZ:
            ours.append(rough.peak_nm(pile, machine, at_s) <= rough.LIMIT_NM)
            known_nm = pile.ground_nm[row] * (1 + rough.BUMPS[1])
            best.append(known_nm + rate_nm_s * machine.true_lag_s <= rough.LIMIT_NM)
    return ours, best
