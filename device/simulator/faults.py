"""Instruments that are coarse, or that keep talking while wrong."""

import math
import random
from collections import deque

from .scenario import Kind, Reading, Scenario

_ZERO_TURNS = 8
_LASER_M, _OUTLIER_M, _OUTLIERS = 0.01, 0.15, 0.002
_BURST_S = 0.3
_LATER = 0.05  # seconds a second


class Misreading:
    """What one pile's sensors make of the truth. A fault begins at the scenario's trouble."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._chance = random.Random(f"sensors {scenario.seed}")
        self._began: Reading | None = None

    def of(self, true: Reading) -> Reading:
        if self._began is None and true.depth_m >= self._scenario.trouble_m:
            self._began = true
        began = self._began
        match self._scenario.kind:
            case "noisy-laser":
                spread_m = _OUTLIER_M if self._chance.random() < _OUTLIERS else _LASER_M
                return true._replace(depth_m=self._chance.gauss(true.depth_m, spread_m))
            case "coarse-depth":
                return true._replace(depth_m=round(true.depth_m, 1))
            case "frozen-torque" if began:
                return true._replace(torque_nm=began.torque_nm)
            case "zero-torque" if began and true.turns < began.turns + _ZERO_TURNS:
                return true._replace(torque_nm=0.0)
            case "stuck-counter" if began:
                return true._replace(turns=began.turns)
            case "lost-decimal" if began is true:
                return true._replace(torque_nm=round(true.torque_nm * 10))
        return true


class Delivery:
    """How a logger stamps its readings, and when it sends them. It runs on from pile to pile."""

    def __init__(self) -> None:
        self._waiting: deque[tuple[float, Reading]] = deque()
        self._second = -1

    def due(self, kind: Kind, read: Reading) -> list[Reading]:
        """Those to send, now that this one has been taken."""
        now_s = due_s = read.time_s
        match kind:
            case "clock-ms":
                read = read._replace(time_s=now_s * 1000)
            case "clock-seconds":
                read = read._replace(time_s=math.floor(now_s))
            case "clock-frozen":
                read = read._replace(time_s=0.0)
            case "bursts":
                due_s = math.ceil(now_s / _BURST_S) * _BURST_S
            case "ever-later":
                due_s = now_s * (1 + _LATER)
            case "whole-turns":
                if self._second == (second := math.floor(now_s)):
                    return []
                self._second, read = second, read._replace(turns=math.floor(read.turns))
        self._waiting.append((due_s, read))
        ready = []
        while self._waiting and self._waiting[0][0] <= now_s:
            ready.append(self._waiting.popleft()[1])
        return ready
