"""Capacity and planning grow in step with the number of piles.

Each pile is the example job's 114 mm screw on a seismic site, at its own seeded random depth, so
that no result can be reused. Planning gives each pile its own loads, a third of them too great.
Times are CPU time: the least of three runs, the two sizes taking turns.
"""

import random
import time
import tomllib
from collections.abc import Callable
from pathlib import Path

from figure import Figure

from pilelog.control.planning.plans import plan_warnings
from pilelog.job.design import Design, PileSpec, ScheduledPile
from pilelog.judging.bearing import capacity_at

JOB = Path(__file__).parents[1] / "tests" / "support" / "plain_job" / "job.toml"
MOST_RATIO = 12


def scaling(name: str, work: Callable[[int], object], small: int, large: int) -> Figure:
    def cpu_s(count: int) -> float:
        start = time.process_time()
        work(count)
        return time.process_time() - start

    small_s, large_s = map(min, zip(*((cpu_s(small), cpu_s(large)) for _ in range(3)), strict=True))
    ratio = large_s / small_s
    return Figure(
        f"{name}, {large:,} piles beside {small:,}",
        f"{large_s:.2f} s beside {small_s:.2f} s: {ratio:.1f}×",
        f"≤ {MOST_RATIO}×",
        ratio <= MOST_RATIO,
    )


def measure() -> list[Figure]:
    design = Design(**tomllib.loads(JOB.read_text("utf-8")), seismic={"intensity": 8})
    chance = random.Random(1)
    rows = [
        ScheduledPile(
            pile=str(n),
            type="k114",
            borehole="BH1",
            depth_m=3.5,
            compression_kn=chance.uniform(5, 40),
            uplift_kn=chance.uniform(0, 5),
            horizontal_kn=2,
        )
        for n in range(100_000)
    ]

    def capacities(count: int) -> None:
        for row in rows[:count]:
            capacity_at(PileSpec(row, design), chance.uniform(0.5, 3.5), 3000)

    return [
        scaling("Capacity at each pile's own depth", capacities, 1_000, 10_000),
        scaling(
            "Naming piles that can never pass",
            lambda n: plan_warnings(design, rows[:n]),
            10_000,
            100_000,
        ),
    ]
