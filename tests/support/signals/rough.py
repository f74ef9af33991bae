"""Made-up torque signals of rough ground, written apart from the simulator and the guard.

A 76 × 3 mm screw goes 2 m down at 12 to 20 rpm, through five layers of differing friction.
"""

from typing import NamedTuple

import numpy as np

LIMIT_NM = 4716.4
DEPTH_M, PITCH_M = 2.0, 0.05
BUMPS = (0.2, 0.4)
IN_GRAVEL = (0.4, 0.62)  # the final torque, as a share of the limit: with a bump, up to 87 %
HZ = 500  # of the true torque; a sensor takes every few of these


class Machine(NamedTuple):
    rate_hz: int
    lag_s: float  # as the rig file says
    true_lag_s: float
    accuracy_pct: float = 2
    noise: float = 0.01
    filter_s: float = 0  # oil and hoses smooth the pressure; this delay is part of the lag
    ripple: float = 0  # the pump's greatest


TRANSDUCER = Machine(100, 0.2, 0.2)
ELECTRIC = Machine(100, 0.2, 0.16)  # a rig file with a little in hand
SLOW_RELAY = Machine(100, 0.3, 0.3)
HYDRAULIC = Machine(50, 0.3, 0.3, accuracy_pct=10, noise=0.015, filter_s=0.03, ripple=0.03)


class Pile(NamedTuple):
    ground_nm: np.ndarray  # without what is rough
    torque_nm: np.ndarray
    turns: np.ndarray


def smooth(chance, final=(0.4, 0.86)) -> Pile:
    """`final`: the range of the torque at depth, as a share of the limit."""
    rpm = chance.uniform(12, 20)
    turns = np.arange(0, DEPTH_M / PITCH_M, rpm / 60 / HZ)
    knees = np.r_[0, np.sort(chance.uniform(2, 38, 4)), 40]
    gains = np.r_[0, np.cumsum(chance.uniform(0.2, 1.8, 5) * np.diff(knees))]
    share = (0.1 + 0.9 * np.interp(turns, knees, gains / gains[-1])) * np.minimum(turns / 0.2, 1)
    torque_nm = chance.uniform(*final) * LIMIT_NM * share
    return Pile(torque_nm, torque_nm, turns)


def hard(chance) -> Pile:
    return smooth(chance, (0.7, 0.86))


def gravel(chance, from_share=0.0, join=np.maximum) -> Pile:
    """Bumps of 20-40 % lasting 0.1-0.5 s, at random, every 2-6 s on average."""
    pile = smooth(chance, IN_GRAVEL)
    count, every_s = len(pile.turns), chance.uniform(2, 6)
    bumps = np.zeros(count + HZ)
    first = int(from_share * count)
    for start in chance.integers(first, count, chance.poisson((count - first) / HZ / every_s)):
        x = np.linspace(0, 1, round(chance.uniform(0.1, 0.5) * HZ))
        rolled, pushed_aside, crushed = np.sin(np.pi * x), 1 - abs(2 * x - 1), x
        bump = chance.uniform(*BUMPS) * (rolled, pushed_aside, crushed)[chance.integers(3)]
        bumps[start : start + len(x)] = join(bumps[start : start + len(x)], bump)
    return pile._replace(torque_nm=pile.ground_nm * (1 + bumps[:count]))


def heaped_gravel(chance) -> Pile:
    """Bumps that overlap add up, to as much as 80 %."""
    return gravel(chance, join=np.add)


def buried_gravel(chance) -> Pile:
    """Smooth ground, and then gravel from 30-90 % of the depth."""
    return gravel(chance, from_share=chance.uniform(0.3, 0.9))


def restarts(chance) -> Pile:
    """Two to five pauses. Torque is back in 0.2-1 s, and breaks away up to 15 % higher."""
    ground_nm, _, turns = smooth(chance, (0.6, 0.8))
    grips, rows, last = [], [], 0
    for row in np.sort(
        chance.choice(np.arange(3, len(turns) // HZ, 3), chance.integers(2, 6), False)
    ):
        rest_s, run_s = np.arange(0, chance.uniform(1, 8), 1 / HZ), np.arange(2 * HZ) / HZ
        left, back_s = chance.choice([0, chance.uniform(0, 0.6)]), chance.uniform(0.2, 1)
        wound = (
            np.minimum(run_s / back_s, 1) if chance.random() < 0.5 else 1 - 0.02 ** (run_s / back_s)
        )
        breakaway = chance.uniform(0, 0.15) * np.exp(-np.maximum(run_s - back_s, 0) / 0.3)
        grips += [np.ones(row * HZ - last), left + (1 - left) * np.exp(-rest_s / 0.15)]
        grips.append(left + (1 + breakaway - left) * wound)
        rows += [np.arange(last, row * HZ), np.full(len(rest_s), row * HZ)]
        last = min((row + 2) * HZ, len(turns))
        rows.append(np.minimum(row * HZ + np.arange(2 * HZ), len(turns) - 1))
    at = np.concatenate([*rows, np.arange(last, len(turns))])
    grip = np.concatenate([*grips, np.ones(len(turns) - last)])
    return Pile(ground_nm[at], ground_nm[at] * grip, turns[at])


def stick_slip(chance) -> Pile:
    """A saw of ±8-20 %, with teeth of 0.3-1 s that differ by a fifth."""
    pile = smooth(chance, (0.55, 0.72))
    teeth_s = chance.uniform(0.3, 1) * chance.uniform(0.8, 1.2, 1000)
    peaks = chance.uniform(0.08, 0.2) * chance.uniform(0.8, 1.2, 1000)
    corners_s = np.cumsum(np.c_[0.8 * teeth_s, 0.2 * teeth_s].ravel())
    saw = np.interp(np.arange(len(pile.turns)) / HZ, corners_s, np.c_[peaks, -peaks].ravel())
    return pile._replace(torque_nm=pile.ground_nm * (1 + saw))


def pump_ripple(chance) -> Pile:
    """±3-8 % at 2-20 Hz."""
    pile = smooth(chance, (0.6, 0.78))
    phase = 2 * np.pi * chance.uniform(2, 20) * np.arange(len(pile.turns)) / HZ
    return pile._replace(
        torque_nm=pile.ground_nm * (1 + chance.uniform(0.03, 0.08) * np.sin(phase))
    )


def screwdriver(path, peak: float) -> Pile:
    """A real run, slowed to a mean of 15 rpm and scaled to peak at this share of the limit."""
    times_s, angles_deg, torques = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 2)).T
    return _scaled(times_s / times_s[-1] * angles_deg.max() / 360, torques, peak)


def helical(path, peak: float) -> Pile:
    """A real pile's torque by depth, at 75 mm a turn and 15 rpm, scaled likewise."""
    table = np.genfromtxt(path, delimiter=",", names=True)
    table = table[np.isfinite(table["torque_knm"])]
    return _scaled(table["depth_m"] / 0.075, table["torque_knm"], peak)


def _scaled(at_turns, torques, peak: float) -> Pile:
    turns = np.arange(0, at_turns[-1], 15 / 60 / HZ)
    torque_nm = np.interp(turns, at_turns, torques / torques.max() * peak * LIMIT_NM)
    return Pile(torque_nm, torque_nm, turns)


def struck(pile: Pile, chance, rate_nm_s: float, from_nm: float | None = None) -> tuple[Pile, int]:
    """Against a boulder, at 50-95 % of the depth or where the ground gives `from_nm`."""
    if from_nm is None:
        row = int(chance.uniform(0.5, 0.95) * len(pile.turns))
    else:
        row = int(np.argmax(pile.ground_nm >= from_nm))
    after = np.arange(round((LIMIT_NM / rate_nm_s + 1) * HZ))
    jam_nm = pile.ground_nm[row] + rate_nm_s * (after + chance.random()) / HZ
    rough_nm = np.zeros(len(after))  # a bump under way runs its course
    left_nm = (pile.torque_nm - pile.ground_nm)[row : row + HZ // 2]
    under_way = np.logical_and.accumulate(left_nm != 0)
    rough_nm[: len(left_nm)] = left_nm * under_way
    turns = pile.turns[row] + after * (pile.turns[1] - pile.turns[0])
    tails = jam_nm, jam_nm + rough_nm, turns
    return Pile(*(np.r_[head[:row], tail] for head, tail in zip(pile, tails, strict=True))), row


def sensed(pile: Pile, machine: Machine, chance) -> dict[str, np.ndarray]:
    torque_nm = pile.torque_nm
    if machine.filter_s:
        weights = np.exp(-np.arange(5 * machine.filter_s * HZ) / HZ / machine.filter_s)
        torque_nm = np.convolve(torque_nm, weights / weights.sum())[: len(torque_nm)]
    rows = np.arange(0, len(torque_nm), HZ // machine.rate_hz)
    ripple = chance.uniform(0, machine.ripple) * np.sin(chance.uniform(50, 200) * rows / HZ)
    noises = chance.normal(size=(2, len(rows)))
    read_nm = torque_nm[rows] * (1 + ripple + machine.noise * noises[0]) + 5 * noises[1]
    return {"time_s": rows / HZ, "torque_nm": read_nm, "turns": pile.turns[rows]}


def peak_nm(pile: Pile, machine: Machine, stop_s: float) -> float:
    """The true peak, if the relay is told to stop then."""
    return pile.torque_nm[: round((stop_s + machine.true_lag_s - machine.filter_s) * HZ) + 1].max()
