"""The torque that simulated ground takes: smooth layers, and what is rough in them."""

import math
import random
from itertools import pairwise

from .scenario import Scenario

_SLICE_M = 0.005
_CRUST_M, _CRUST_EDGE_M = 0.3, 0.05
_TOOTH_S, _PUMP_HZ = 0.55, 7.3


class Ground:
    def __init__(self, scenario: Scenario, chance: random.Random) -> None:
        self._kind = scenario.kind
        self._soil_nm = _soil(scenario, chance)
        self._chance = random.Random(f"ground {scenario.seed}")
        self._stone_s = self._stone_for_s = self._stone = 0.0

    def torque_nm(self, depth_m: float, turning_s: float) -> float:
        """`turning_s`: how long the pile has turned, since what is rough waits while it rests."""
        place = min(max(depth_m, 0) / _SLICE_M, len(self._soil_nm) - 2)
        above, below = self._soil_nm[int(place)], self._soil_nm[int(place) + 1]
        return (above + (below - above) * (place % 1)) * (1 + self._rough(turning_s))

    def _rough(self, turning_s: float) -> float:
        if self._kind == "stick-slip":
            tooth = turning_s / _TOOTH_S % 1
            return 0.3 * min(tooth / 0.8, (1 - tooth) / 0.2) - 0.15
        if self._kind == "ripple":
            return 0.06 * math.sin(math.tau * _PUMP_HZ * turning_s)
        if self._kind != "gravel":
            return 0.0
        if turning_s >= self._stone_s + self._stone_for_s:
            self._stone_s = turning_s + self._chance.expovariate(1 / 3)
            self._stone_for_s = self._chance.uniform(0.1, 0.5)
            self._stone = self._chance.uniform(0.2, 0.4)
        passed = max(turning_s - self._stone_s, 0) / self._stone_for_s
        return self._stone * math.sin(math.pi * passed)


def _soil(scenario: Scenario, chance: random.Random) -> list[float]:
    """Torque at each slice of depth: friction grows along the shaft, layer by layer."""
    knees = [(0.0, 0.04)]
    for share in (0.2, 0.4, 0.6, 0.8):
        knees.append(
            (share + chance.uniform(-0.07, 0.07), 0.15 + share + chance.uniform(-0.1, 0.03))
        )
    knees += [(1.0, 1.0), (math.inf, 1.0)]
    phases = [chance.uniform(0, math.tau) for _ in range(2)]
    torques = []
    for index in range(int(scenario.depth_m / _SLICE_M) + 3):
        depth_m = index * _SLICE_M
        share = depth_m / scenario.depth_m
        (top, upper), (bottom, lower) = next(p for p in pairwise(knees) if share < p[1][0])
        strength = upper + (lower - upper) * (share - top) / (bottom - top)
        if scenario.kind == "soft":
            strength *= 1 - 0.62 * min(1, max(0, (share - 0.35) / 0.6))
        if scenario.kind == "crust":
            below_m = depth_m - scenario.trouble_m / 2
            strength *= 1 + 1.5 * max(0, min(1 + below_m / _CRUST_M, 1 - below_m / _CRUST_EDGE_M))
        ripple = 0.015 * math.sin(depth_m * 23 + phases[0]) + 0.01 * math.sin(
            depth_m * 61 + phases[1]
        )
        torques.append(scenario.final_torque_nm * strength * (1 + ripple))
    return torques
