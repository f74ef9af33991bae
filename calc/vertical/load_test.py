"""Static load tests: each test's ultimate load, and the site's capacity and Kt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import NormalDist, fmean, stdev
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...i18n import InputError, msg
from ..foundation import Direction, gamma_k, uplift_gamma_c
from ..inputs import Input
from ..soils.borehole import Seismic
from ..soils.earthquake import Reduction, tested_reduction

RUNS_ON_MM = 1.0  # ours: this much more movement with no more load is not creep, but failure
STATISTICS_FROM = 6
LEAST_TESTS = 2
Readings = Annotated[tuple[Annotated[float, Field(ge=-1e6, le=1e6)], ...], Field(max_length=10**6)]


class Curve(Input):
    """One test's readings in the order taken, with any unloading."""

    name: str = ""
    load_kn: Readings
    movement_mm: Readings
    final_torque_nm: float | None = Field(None, ge=1)
    pulled_out: bool = False  # uplift: the pile never came to rest under the greatest load

    @model_validator(mode="after")
    def _is_a_curve(self) -> Self:
        if len(self.load_kn) != len(self.movement_mm):
            raise InputError(
                msg(
                    "load_kn has {loads} readings and movement_mm has {movements}. Give one "
                    "movement for each load.",
                    loads=len(self.load_kn),
                    movements=len(self.movement_mm),
                )
            )
        branch = loading_branch(self)
        if len(branch) < 2 or min(self.load_kn) < 0 or branch[-1][1] <= 0:
            raise InputError(
                msg("A test needs a load and a movement above zero. Give both as positive numbers.")
            )
        for (_, before_mm), (load_kn, after_mm) in pairwise(branch):
            if after_mm < before_mm - RUNS_ON_MM:
                raise InputError(
                    msg(
                        "Movement falls from {before} to {after} mm as the load rises to {load} "
                        "kN. Give the whole movement since the start, not each step's.",
                        before=before_mm,
                        after=after_mm,
                        load=load_kn,
                    )
                )
        return self


class LoadTestCase(Input):
    direction: Direction
    tests: tuple[Curve, ...] = Field(min_length=1, max_length=1000)
    settlement_limit_mm: float | None = Field(None, ge=1, le=1000)  # the structure's
    helix_diameter_mm: float | None = Field(None, ge=10, le=5000)
    depth_m: float | None = Field(None, gt=0, le=100)
    gamma_n: float = Field(1, ge=1, le=3)
    piles_in_foundation: int = Field(1, ge=1)
    piles_in_job: int = Field(1, ge=1, le=10**9)
    seismic: Seismic | None = None


@dataclass(frozen=True)
class Ultimate:
    load_kn: float
    criterion_mm: float
    between: tuple[tuple[float, float], ...]  # the two readings that it was read between, if it was
    lower_bound: bool  # the test stopped short
    kt_per_m: float | None


@dataclass(frozen=True)
class SiteValue:
    """What several tests say together. `t` is None where it is simply the lowest."""

    value: float
    n: int
    mean: float
    variation: float | None = None
    t: float | None = None


@dataclass(frozen=True)
class LoadTestResult:
    ultimates: list[Ultimate]
    ultimate_kn: SiteValue
    kt_per_m: SiteValue | None
    gamma_c: float
    safety_factor: float
    reduction: Reduction | None
    tests_needed: int

    @property
    def capacity_kn(self) -> float:
        return self.gamma_c * self.ultimate_kn.value

    @property
    def seismic_capacity_kn(self) -> float | None:
        return self.capacity_kn * self.reduction.factor if self.reduction else None

    @property
    def allowable_kn(self) -> float:
        return (self.seismic_capacity_kn or self.capacity_kn) / self.safety_factor

    @property
    def lower_bound(self) -> bool:
        """Whether a test that stopped short went into the capacity."""
        lowest = self.ultimate_kn.t is None
        counted = [u for u in self.ultimates if not lowest or u.load_kn == self.ultimate_kn.value]
        return any(u.lower_bound for u in counted)


def load_test(case: LoadTestCase) -> LoadTestResult:
    """Capacity in kN and Kt in 1/m from one direction's tests (SP24 7.21; STO; KZ §2.10)."""
    limit_mm = criterion_mm(case.direction, case.settlement_limit_mm, case.helix_diameter_mm)
    ultimates = [ultimate(curve, case.direction, limit_mm) for curve in case.tests]
    kts = [u.kt_per_m for u in ultimates if u.kt_per_m is not None]
    return LoadTestResult(
        ultimates,
        site_value([u.load_kn for u in ultimates]),
        site_value(kts) if kts else None,
        uplift_gamma_c(case.depth_m or 0) if case.direction == "uplift" else 1,
        case.gamma_n * gamma_k(case.direction, case.piles_in_foundation, tested=True),
        tested_reduction(case.seismic) if case.seismic else None,
        tests_needed(case.piles_in_job),
    )


def tests_needed(piles: int) -> int:
    """STO: 0.5 % of the piles, and at least two."""
    return max(LEAST_TESTS, math.ceil(piles / 200))


def criterion_mm(
    direction: Direction, settlement_limit_mm: float | None, helix_diameter_mm: float | None
) -> float:
    """The movement at which the ultimate load is read."""
    if direction == "uplift":
        movement_mm = 25.0
    elif settlement_limit_mm is None:
        raise InputError(
            msg("A compression test needs settlement_limit_mm, the settlement the structure bears.")
        )
    else:
        movement_mm = min(0.2 * settlement_limit_mm, 40)
    return min(movement_mm, 0.05 * helix_diameter_mm) if helix_diameter_mm else movement_mm


def loading_branch(curve: Curve) -> list[tuple[float, float]]:
    """Load and movement from the origin, without unloading and reloading.

    A falling load stays in only where the pile runs on under it.
    """
    branch, peak_kn, held_mm = [(0.0, 0.0)], 0.0, 0.0
    for load_kn, movement_mm in zip(curve.load_kn, curve.movement_mm, strict=True):
        held = load_kn == peak_kn > 0 and movement_mm > branch[-1][1]
        if load_kn > peak_kn or held:
            branch.append((load_kn, movement_mm))
            peak_kn, held_mm = load_kn, movement_mm
        elif peak_kn and movement_mm >= held_mm + RUNS_ON_MM and movement_mm > branch[-1][1]:
            branch.append((load_kn, movement_mm))
    return branch


def ultimate(curve: Curve, direction: Direction, limit_mm: float) -> Ultimate:
    """The load at `limit_mm`; in uplift, no more than one step below continuous movement."""
    branch = loading_branch(curve)
    peak_kn, peak_mm = max(branch, key=lambda reading: reading[0])
    # Of the readings while one load is held, the last is that load's settlement.
    settled = [a for a, b in pairwise([*branch, (math.nan, 0)]) if a[0] != b[0]]
    between = next((pair for pair in pairwise(settled) if pair[1][1] >= limit_mm), ())
    if between:
        (p0, s0), (p1, s1) = between
        load_kn = p0 + (p1 - p0) * (limit_mm - s0) / (s1 - s0)
    else:
        load_kn = branch[-1][0]
    lower_bound = not between and load_kn == peak_kn
    if direction == "uplift" and (curve.pulled_out or branch[-1][1] >= peak_mm + RUNS_ON_MM):
        step_below_kn = next(a for (a, _), (b, _) in pairwise(branch) if b == peak_kn)
        if step_below_kn < load_kn:
            load_kn, between, lower_bound = step_below_kn, (), False
    kt_per_m = 1000 * load_kn / curve.final_torque_nm if curve.final_torque_nm else None
    return Ultimate(load_kn, limit_mm, between, lower_bound, kt_per_m)


def site_value(values: Sequence[float]) -> SiteValue:
    """Under six tests, the lowest. From six, mean·(1 − t·V/√n), unless scatter leaves nothing."""
    n, mean = len(values), fmean(values)
    if n >= STATISTICS_FROM and mean > 0:
        variation, t = stdev(values) / mean, student_t95(n - 1)
        if (value := mean * (1 - t * variation / math.sqrt(n))) > 0:
            return SiteValue(value, n, mean, variation, t)
    return SiteValue(min(values), n, mean)


def student_t95(freedom: int) -> float:
    """One-sided 95 % point, by Abramowitz and Stegun 26.7.5: within 0.001 from five degrees up."""
    z = NormalDist().inv_cdf(0.95)
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return z + math.fsum(term / freedom**power for power, term in enumerate(terms, 1))
