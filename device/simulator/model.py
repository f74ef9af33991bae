"""A screw going into layered soil, a step at a time. No I/O and no clock."""

import math
import random
from collections import deque
from dataclasses import dataclass

from .faults import Misreading
from .ground import Ground
from .scenario import Reading, Scenario

_WIND_UP_TURNS = 0.25  # torque is within 2 % of the soil's after four times this
_REWIND_TURNS = 0.03  # in hard ground, which takes its whole torque at once
_SPIN_UP_S, _RELAX_S = 0.15, 0.2
_PAUSE_S, _UNWIND_TURNS = 3.0, 1.0
_GIVE_UP_TURNS = 8  # made without advancing, before the operator lets go
_PIN_S, _FREE_S, _LIFT_M_S = 1.5, 8.0, 0.1  # the head, once it is off the pile


@dataclass(frozen=True)
class Drive:
    max_torque_nm: float
    free_rpm: float
    stop_lag_s: float  # it turns on for this long after the permit drops


ELECTRIC = Drive(max_torque_nm=6000, free_rpm=22, stop_lag_s=0.16)
HYDRAULIC = Drive(max_torque_nm=12000, free_rpm=20, stop_lag_s=0.24)


class Model:
    """`step` gives what the sensors read. The attributes hold the truth, free of noise."""

    def __init__(self, scenario: Scenario, drive: Drive = ELECTRIC, rate_hz: float = 100) -> None:
        self.scenario, self.drive, self.step_s = scenario, drive, 1 / rate_hz
        self.time_s = self.torque_nm = self.peak_torque_nm = 0.0
        self.turns = self.depth_m = self.rpm = 0.0
        self.reversing = False
        self.done = False  # the operator has let go for good
        self.troubled_at_s: float | None = None
        self._random = random.Random(scenario.seed)
        self._ground = Ground(scenario, self._random)
        self._misreading = Misreading(scenario)
        self._slip = self._random.uniform(0.94, 0.99) - 0.19 * (scenario.kind == "low-advance")
        lag_steps = round(drive.stop_lag_s * rate_hz)
        self._permits = deque([False] * lag_steps)
        sticks = scenario.kind in ("boulder", "spin-out", "torn")
        self._trouble_m = scenario.trouble_m if sticks else math.inf
        self._turning_s = self._free_s = self._lifted_m = 0.0
        self._stuck_turns = 0.0  # made without advancing
        self._grip = 0.0  # the share of the resistance that the shaft has wound up to, signed
        hard = scenario.kind == "restarts"
        self._wind_up_turns = _REWIND_TURNS if hard else _WIND_UP_TURNS
        pauses_m = [share * scenario.depth_m for share in (0.3, 0.5, 0.7, 0.9) if hard]
        self._pauses = sorted([*scenario.pause_at_m, *pauses_m], reverse=True)
        self._unwinds = sorted(scenario.unwind_at_m, reverse=True)
        self._paused_until_s, self._unwind_to = 0.0, math.inf

    @property
    def striking(self) -> bool:
        """Whether it is being driven against a boulder."""
        return self.scenario.kind == "boulder" and self._stuck_turns > 0 and self.rpm > 0

    def reverse(self, on: bool = True) -> None:
        """Back out while permitted, as far as the ground."""
        self.reversing, self.done = on, False

    def pause(self, for_s: float) -> None:
        self._paused_until_s = self.time_s + for_s

    def step(self, permit: bool) -> Reading:
        self.time_s += self.step_s
        self._permits.append(permit)
        direction = self._lever() if self._permits.popleft() else 0
        if direction and not self._off_the_pile:
            self._turn(direction)
        else:
            self.rpm = 0.0
            self._grip *= math.exp(-self.step_s / _RELAX_S)
            if direction:
                self._move_the_head()
        self.torque_nm = self._grip * self._resistance_nm()
        self.peak_torque_nm = max(self.peak_torque_nm, abs(self.torque_nm))
        noise_nm = 2 + abs(self.torque_nm) * self.scenario.noise_pct / 100
        read_nm = self._random.gauss(self.torque_nm, noise_nm)
        true = Reading(self.time_s, read_nm, self.turns, self.depth_m - self._lifted_m)
        return self._misreading.of(true)

    @property
    def _off_the_pile(self) -> bool:
        leaves = self.scenario.kind in ("spun-free", "head-lifted") and not self.reversing
        return leaves and self.depth_m >= self.scenario.depth_m

    def _move_the_head(self) -> None:
        self._free_s += self.step_s
        if self._free_s < _PIN_S:
            return
        if self.scenario.kind == "spun-free":
            self.turns += self.drive.free_rpm / 60 * self.step_s
        else:
            self._lifted_m += _LIFT_M_S * self.step_s

    def _lever(self) -> int:
        """Which way the operator turns."""
        if self.reversing:
            self.done = self.depth_m <= 0
            return 0 if self.done else -1
        if self._off_the_pile:
            self.done = self._free_s >= _FREE_S
        elif self.depth_m >= self.scenario.depth_m or self._stuck_turns >= _GIVE_UP_TURNS:
            self.done = True
        if self._pauses and self.depth_m >= self._pauses[-1]:
            self._pauses.pop()
            self.pause(_PAUSE_S)
        if self._unwinds and self.depth_m >= self._unwinds[-1]:
            self._unwinds.pop()
            self._unwind_to = self.turns - _UNWIND_TURNS
        if self.done or self.time_s < self._paused_until_s:
            return 0
        if self.turns > self._unwind_to:
            return -1
        self._unwind_to = math.inf
        return 1

    def _turn(self, direction: int) -> None:
        load = abs(self.torque_nm) / self.drive.max_torque_nm
        if load > 0.99 and direction > 0:
            self.done = True
        # It slows a little under load, and stalls at its greatest torque.
        free_rpm = direction * self.drive.free_rpm * max(0.02, 1 - 0.35 * load - 0.65 * load**30)
        self.rpm += (free_rpm - self.rpm) * (1 - math.exp(-self.step_s / _SPIN_UP_S))
        turned = self.rpm / 60 * self.step_s
        self.turns += turned
        self._turning_s += self.step_s
        full_grip = 1.0 if direction > 0 else -0.6
        self._grip += (full_grip - self._grip) * (1 - math.exp(-abs(turned) / self._wind_up_turns))
        if self.depth_m < self._trouble_m or (turned < 0 and self._stuck_turns == 0):
            self.depth_m += turned * self._slip * self.scenario.pitch_mm / 1000
            return
        if self.troubled_at_s is None:
            self.troubled_at_s = self.time_s
        if self.scenario.kind != "boulder":
            self._stuck_turns += abs(turned)  # neither soil nor steel heals, so it stays down
        else:
            self._stuck_turns = max(0.0, self._stuck_turns + turned)

    def _resistance_nm(self) -> float:
        soil_nm = self._ground.torque_nm(self.depth_m, self._turning_s)
        soil_nm = min(soil_nm, self.drive.max_torque_nm)
        if not self._stuck_turns:
            return soil_nm
        if self.scenario.kind == "boulder":
            jammed_nm = soil_nm + self.scenario.boulder_nm_per_turn * self._stuck_turns
            return min(jammed_nm, self.drive.max_torque_nm)
        left, over_turns = (0.12, 0.03) if self.scenario.kind == "torn" else (0.6, 2.5)
        return soil_nm * (left + (1 - left) * math.exp(-self._stuck_turns / over_turns))
