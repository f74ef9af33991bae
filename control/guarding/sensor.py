"""Torque readings that cannot be true: frozen, zero while the pile goes down, or lone and wild."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import numpy as np

from ...calc.piles.pile import Pile
from ...calc.steel.torsion import torque_limit_nm
from ...device.samples import Block
from ...i18n import Msg, msg
from ...job.records import AlarmCode
from .signals import Signal

FROZEN_S = 1.5
FROZEN_TURNS = 0.05
CHANCE = 1e-6  # that a working sensor would repeat itself for so long
CHANGES = 40  # from which its noise is known
TURNING_BACK = 0.25  # of the changes: white noise gives 2 in 3, and filtered noise fewer
LEAST_REPEATS = 3.5

IDLE = 0.02  # of the limit, and at most IDLE_NM: no load to speak of
IDLE_NM = 100.0
WORKED = 5  # times idle: ground that has taken this does not let go altogether
ZERO_TURNS = 2.0
LOOK_TURNS = 0.05
FREE_M = 0.5  # below any pilot hole, a pile may go this far before it meets resistance

RIG_MARGIN = 1.25  # on its greatest torque, for the inertia of the drive
STEEL_MARGIN = 3.0  # on the limit: no shaft carries this much and turns on
LEAP = 8  # times the reading before; a lost decimal point makes 10 or more
WIND_UP = 40  # limits a second: five times what a screw jammed solid at 10 rpm gains
ALIKE = 0.25  # the readings on either side of a lone one differ by less than this share


class TorqueSensor:
    """The size of the blocks does not matter."""

    def __init__(self, pile: Pile, max_torque_nm: float | None = None, pilot_m: float = 0) -> None:
        self.lone = 0  # wild readings with an ordinary one on either side
        self.blind = 0  # times that it was frozen or read zero while the pile turned
        self._limit_nm = limit_nm = torque_limit_nm(pile)
        rig_nm = RIG_MARGIN * (max_torque_nm or math.inf)
        self._most_nm = max(limit_nm, min(rig_nm, STEEL_MARGIN * limit_nm))
        self._idle_nm = min(IDLE * limit_nm, IDLE_NM)
        self._pitch_m = pile.pitch_mm / 1000
        self._idling = _Idling(self._pitch_m, self._idle_nm, pilot_m + FREE_M)
        self._changes: deque[tuple[float, float]] = deque(maxlen=CHANGES + 1)
        self._last_nm = self._last_s = self._loaded_turns = math.nan
        self._hold = _Hold((math.nan, math.nan), math.nan)
        self._wild_nm = self._real_nm = self._worked_nm = 0.0

    @property
    def withheld_nm(self) -> float:
        """The greatest wild reading that `sift` left out, and that has not proved to be lone."""
        return max(self._real_nm, abs(self._wild_nm))

    @property
    def frozen(self) -> bool:
        return self._hold.frozen

    def sift(self, block: Block, turns: list[float]) -> tuple[list[float], list[Signal]]:
        """The torques, with NaN for those that are frozen or wild, and the faults found."""
        signals: list[Signal] = []
        torques_nm = block["torque_nm"].tolist()
        downs_m = block["depth_m" if "depth_m" in block else "travel_m"]
        start = self._pass_over(block, turns)
        last_nm, last_s, changes = self._last_nm, self._last_s, self._changes
        idle_nm, leap_nm = self._idle_nm, self._limit_nm / 2
        for row, time_s in enumerate(block["time_s"][start:].tolist(), start):
            signed_nm = torques_nm[row]
            if signed_nm != signed_nm:
                continue
            torque_nm = abs(signed_nm)
            if self._wild_nm:
                signals += self._settle(row, last_nm, signed_nm)
            elif torque_nm > leap_nm and self._is_wild(abs(last_nm), torque_nm, time_s - last_s):
                self._wild_nm, torques_nm[row] = signed_nm, math.nan
                if torque_nm > self._most_nm:
                    signals += _passing(row, "sensor_fault", signed_nm, _cannot_make(signed_nm))
                continue
            if signed_nm != last_nm:
                changes.append((time_s, signed_nm))
                if self._hold.frozen:
                    self._hold.frozen = False
                    signals.append(Signal(row, "sensor_fault", False, signed_nm))
            elif torque_nm >= idle_nm:
                turn = turns[row] if turns[row] == turns[row] else downs_m[row] / self._pitch_m
                signals += self._repeated(row, time_s, signed_nm, turn)
                if self._hold.frozen:
                    torques_nm[row] = math.nan
            if torque_nm >= idle_nm:
                if not turns[row] <= self._loaded_turns:
                    self._loaded_turns = turns[row]
                if torque_nm > self._worked_nm:
                    self._worked_nm = torque_nm
            elif self._idling.goes_down(
                signed_nm, turns[row], float(downs_m[row]), self._loaded_turns, self._worked_nm
            ):
                self.blind += 1
                text = msg("Torque reads zero while the pile goes down.")
                signals += _passing(row, "sensor_fault", signed_nm, text)
            last_nm, last_s = signed_nm, time_s
        self._last_nm, self._last_s = last_nm, last_s
        return torques_nm, signals

    def _pass_over(self, block: Block, turns: list[float]) -> int:
        """The row to begin at. With none idle, wild or frozen, only the last changes matter."""
        if len(block) <= CHANGES or not self._changes or self._wild_nm or self.frozen:
            return 0
        signed_nm = np.append(self._last_nm, block["torque_nm"])
        (changed,) = np.diff(signed_nm).nonzero()
        if len(changed) <= CHANGES or math.isnan(sum(turns)):
            return 0
        torques_nm = np.abs(signed_nm)
        least_nm, most_nm = torques_nm.min(), torques_nm.max()
        held_s = np.diff(np.append(self._changes[-1][0], block["time_s"][changed])).max()
        tame = most_nm < LEAP * least_nm and most_nm <= self._most_nm
        if not (least_nm >= self._idle_nm and tame and held_s < FROZEN_S):
            return 0
        start = changed.item(-CHANGES - 1)
        self._loaded_turns = max([*turns[:start], self._loaded_turns])
        self._worked_nm, self._last_nm = max(self._worked_nm, most_nm.item()), signed_nm.item(start)
        return start

    def _is_wild(self, before_nm: float, torque_nm: float, after_s: float) -> bool:
        """It leaps to more than the rig can make, or faster than the shaft can wind up."""
        if torque_nm > self._most_nm:
            return before_nm < self._limit_nm
        leaps = torque_nm >= LEAP * before_nm >= LEAP * self._idle_nm
        return leaps and torque_nm - before_nm > WIND_UP * self._limit_nm * after_s

    def _settle(self, row: int, before_nm: float, after_nm: float) -> list[Signal]:
        """The next reading decides. If it has not come straight back, the wild one was real."""
        wild_nm, self._wild_nm = self._wild_nm, 0.0
        alike_nm = ALIKE * abs(before_nm) + self._idle_nm
        if abs(after_nm - before_nm) <= alike_nm and abs(after_nm) < self._limit_nm:
            self.lone += 1
            stopped = abs(wild_nm) >= self._limit_nm
            return _passing(row, "sensor_fault", wild_nm, _cannot_make(wild_nm)) if stopped else []
        self._real_nm = max(self._real_nm, abs(wild_nm))
        if abs(wild_nm) <= self._most_nm:
            return []
        text = msg("The reading of {torque:.0f} N·m may be a real overload.", torque=wild_nm)
        signals = _passing(row, "over_torque", wild_nm, text)
        return signals[:1] if abs(after_nm) >= self._limit_nm else signals  # the guard ends it

    def _repeated(self, row: int, time_s: float, torque_nm: float, turns: float) -> list[Signal]:
        if self._hold.change is not self._changes[-1]:
            self._hold = _Hold(self._changes[-1], turns)
        hold, since_s = self._hold, self._changes[-1][0]
        if hold.frozen or not time_s - since_s >= FROZEN_S:
            return []
        hold.longest_s = hold.longest_s or _longest_hold_s(self._changes)
        if not (time_s - since_s >= hold.longest_s and abs(turns - hold.turns) >= FROZEN_TURNS):
            return []
        hold.frozen = True
        self.blind += 1
        text = msg(
            "Torque is frozen at {torque:.0f} N·m while the pile turns.",
            torque=torque_nm,
        )
        return [Signal(row, "sensor_fault", True, torque_nm, text)]


@dataclass
class _Hold:
    """A reading that is being repeated."""

    change: tuple[float, float]  # the time and the torque at which it began
    turns: float
    longest_s: float = 0
    frozen: bool = False


def _longest_hold_s(changes: Sequence[tuple[float, float]]) -> float:
    """How long a working sensor with this past may repeat itself: for ever, if it shows no noise.

    Noise turns back often, and by more than the sensor's least step. A coarse sensor that
    flickers between two steps does only the first, and a ramp only the second.
    """
    steps_nm = [after[1] - before[1] for before, after in pairwise(changes)]
    turned = sum(before * after < 0 for before, after in pairwise(steps_nm))
    if len(steps_nm) < CHANGES / 4 or turned < TURNING_BACK * len(steps_nm):
        return math.inf
    sizes_nm = sorted(map(abs, steps_nm))
    repeats = sizes_nm[0] / sizes_nm[len(sizes_nm) * 4 // 5]  # more than the chance of one repeat
    if repeats > 0.7:
        return math.inf
    period_s = median(after[0] - before[0] for before, after in pairwise(changes))
    return period_s * max(LEAST_REPEATS, math.log(CHANCE) / math.log(repeats))


class _Idling:
    """Turns made with no load. A head in the air, or a torn shaft, does not go down with them."""

    def __init__(self, pitch_m: float, idle_nm: float, free_m: float) -> None:
        self._pitch_m, self._idle_nm, self._free_turns = pitch_m, idle_nm, free_m / pitch_m
        self._most_turns = -math.inf
        self._since: deque[tuple[float, float, float]] = deque()  # turns, how far down, torque

    def goes_down(
        self, torque_nm: float, turns: float, down_m: float, loaded_turns: float, worked_nm: float
    ) -> bool:
        """Only turns beyond all that were made before count: ground once cut may take no torque."""
        if not turns >= self._most_turns + LOOK_TURNS or turns <= loaded_turns or down_m != down_m:
            return False
        self._most_turns, since = turns, self._since
        if since and since[0][0] <= loaded_turns:
            since.clear()
        since.append((turns, down_m, torque_nm))
        needed_turns = ZERO_TURNS if worked_nm >= WORKED * self._idle_nm else self._free_turns
        while len(since) > 2 and turns - since[1][0] >= needed_turns:
            since.popleft()
        if turns - since[0][0] < needed_turns:
            return False
        # Medians of both halves: a head that is lowered for a moment does not keep the pitch.
        looks, half = list(since), len(since) // 2
        advances = [
            (after[1] - before[1]) / (after[0] - before[0]) / self._pitch_m
            for before, after in zip(looks, looks[half:], strict=False)
        ]
        parts = advances[: len(advances) // 2 + 1], advances[len(advances) // 2 :]
        zero = abs(median(look[2] for look in looks)) < self._idle_nm / 4
        if found := zero and all(0.5 <= median(part) <= 1.5 for part in parts):
            since.clear()
        return found


def _cannot_make(torque_nm: float) -> Msg:
    return msg("A reading of {torque:.0f} N·m, which the rig cannot make.", torque=torque_nm)


def _passing(row: int, code: AlarmCode, torque_nm: float, detail: Msg) -> list[Signal]:
    """A stop whose cause is over as soon as it is seen. It stays latched."""
    return [Signal(row, code, True, torque_nm, detail), Signal(row, code, False, torque_nm)]
