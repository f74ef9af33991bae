"""What a simulated pile meets: its ground, its operator's habits, or a fault of its instruments."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

Kind = Literal[
    "sound",
    "boulder",
    "soft",
    "spin-out",
    "torn",
    # Good piles in rough ground, or roughly measured.
    "gravel",
    "restarts",
    "stick-slip",
    "ripple",
    "crust",
    "low-advance",
    "spun-free",
    "head-lifted",
    "noisy-laser",
    "coarse-depth",
    "whole-turns",
    # Instruments that keep talking while wrong.
    "frozen-torque",
    "zero-torque",
    "stuck-counter",
    "lost-decimal",
    "clock-ms",
    "clock-seconds",
    "clock-frozen",
    "bursts",
    "ever-later",
]
KINDS: tuple[Kind, ...] = get_args(Kind)


@dataclass(frozen=True)
class Scenario:
    kind: Kind = "sound"
    depth_m: float = 2.0  # where the operator lets go
    pitch_mm: float = 50
    final_torque_nm: float = 2500  # of sound ground at that depth
    seed: int = 0
    trouble_at: float = 0.65  # the share of the depth at which the trouble is met
    boulder_nm_per_turn: float = 10_000
    noise_pct: float = 1.0
    pause_at_m: tuple[float, ...] = ()  # the lever is released for three seconds
    unwind_at_m: tuple[float, ...] = ()  # the pile is backed out one turn

    @property
    def trouble_m(self) -> float:
        return self.trouble_at * self.depth_m

    @property
    def depth_channel(self) -> str:
        """A laser on the mast follows the head, not the pile."""
        return "travel_m" if self.kind in ("head-lifted", "noisy-laser") else "depth_m"


class Reading(NamedTuple):
    time_s: float
    torque_nm: float
    turns: float
    depth_m: float
