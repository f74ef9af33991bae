"""What a job's load tests say about one of its piles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..calc.foundation import DIRECTIONS, Direction, gamma_k, uplift_gamma_c
from ..calc.piles.pile import Pile
from ..calc.vertical.final_torque import pile_kt_per_m
from ..calc.vertical.load_test import LEAST_TESTS, Ultimate, criterion_mm, site_value, ultimate
from ..i18n import msg
from ..job.design import PileSpec, SiteTest
from ..job.records import Capacity, Check
from .compare import because, compare

PROOF_MOVEMENT = 0.5  # of that at which the ultimate load is read


@dataclass(frozen=True)
class Tested:
    """Capacities before safety factors."""

    capacity_kn: float | None  # from the tests that stand for this pile, if there are enough
    count: int  # of those tests
    lower_bound: bool
    ceiling_kn: float | None  # the weakest other test to fail that bears on this pile


def ultimate_of(test: SiteTest, pile: Pile) -> Ultimate:
    return _ultimate(test, pile.mean_helix_mm)


@lru_cache(maxsize=4096)
def _ultimate(test: SiteTest, helix_diameter_mm: float | None) -> Ultimate:
    limit_mm = criterion_mm(test.direction, test.settlement_limit_mm, helix_diameter_mm)
    return ultimate(test, test.direction, limit_mm)


def is_proof(test: SiteTest, pile: Pile) -> bool:
    """It stopped so far short of failure that it shows only what the pile carries at the least."""
    found = ultimate_of(test, pile)
    return found.lower_bound and max(test.movement_mm) <= PROOF_MOVEMENT * found.criterion_mm


def capacity_kn(
    tests: Sequence[SiteTest], pile: Pile, direction: Direction, depth_m: float | None = None
) -> float:
    """Uplift takes the γc of the shallowest pile concerned."""
    depths_m = [test.depth_m or 0 for test in tests] + ([] if depth_m is None else [depth_m])
    gamma_c = uplift_gamma_c(min(depths_m)) if direction == "uplift" else 1
    return gamma_c * site_value([ultimate_of(test, pile).load_kn for test in tests]).value


def site_kt_per_m(tests: Sequence[SiteTest], pile: Pile) -> float | None:
    """From tests in one direction, else the pile's own. A lone test can only lower the pile's."""
    kts = [kt for test in tests if (kt := ultimate_of(test, pile).kt_per_m) is not None]
    own = pile_kt_per_m(pile)
    if own and len(kts) < LEAST_TESTS:
        return min([own, *kts])
    return site_value(kts).value if kts else None


def kt_per_m(spec: PileSpec, direction: Direction) -> float | None:
    """A pile holds no more pulled than pushed, so pushing caps a Kt that no pulling has set."""
    tests = relevant(spec, direction)
    kt = site_kt_per_m(tests, spec.pile)
    if direction == "compression" or sum(bool(t.final_torque_nm) for t in tests) >= LEAST_TESTS:
        return kt
    kts = (kt, kt_per_m(spec, "compression"))
    return min((found for found in kts if found is not None), default=None)


def tested(spec: PileSpec, direction: Direction, depth_m: float) -> Tested:
    """A test speaks for a pile only if the pile is at least as good; against it, more widely."""
    tolerance_m = spec.criteria.depth_tolerance_mm / 1000 + 1e-9
    tests = relevant(spec, direction)
    like = [test for test in tests if _stands_for(test, spec, depth_m, tolerance_m)]
    enough = len(like) >= LEAST_TESTS
    if direction == "uplift" and not enough:
        # What a pile could not bear when pushed, it will not hold when pulled.
        tests += relevant(spec, "compression")
    against = [
        capacity_kn([test], spec.pile, direction, depth_m)
        for test in tests
        if not ultimate_of(test, spec.pile).lower_bound
        and (not enough if test in like else _warns(test, spec, depth_m, tolerance_m))
    ]
    return Tested(
        capacity_kn(like, spec.pile, direction, depth_m) if enough else None,
        len(like),
        any(ultimate_of(test, spec.pile).lower_bound for test in like),
        min(against, default=None),
    )


def own_test(
    spec: PileSpec, depth_m: float | None, capacity: Capacity
) -> tuple[Check | None, Capacity]:
    """A pile that was itself loaded to failure carries no more than that, whatever others did."""
    tolerance_m = spec.criteria.depth_tolerance_mm / 1000
    own = [test for test in spec.tests if test.pile == spec.row.pile]
    checks: list[Check] = []
    for test in own:
        found = ultimate_of(test, spec.pile)
        if not (depth_m is None or _warns(test, spec, depth_m, tolerance_m)):
            continue
        if found.lower_bound:
            checks += _too_soft(test, spec, depth_m, capacity)
            continue
        reason = msg(
            "In test {name} it failed at {load:.1f} kN.", name=test.name, load=found.load_kn
        )
        # What it could not bear when pushed, it will not hold when pulled.
        for direction in DIRECTIONS if test.direction == "compression" else ("uplift",):
            most_kn = capacity_kn([test], spec.pile, direction, depth_m)
            allowed_kn = most_kn / _safety_factor(spec, direction)
            capacity = _at_most(capacity, f"{direction}_kn", most_kn)
            capacity = _at_most(capacity, f"allowable_{direction}_kn", allowed_kn)
            load_kn = _load_kn(spec, direction, capacity)
            check = compare("load_test", load_kn, allowed_kn, "kn", "SP24", lacking=reason)
            pulled = msg("{basis} That limits its uplift too.", basis=reason)
            checks.append(because(check, reason if direction == test.direction else pulled))
        if test.pulled_out:
            gone = msg("It was pulled out in test {name}.", name=test.name)
            checks.append(Check(code="load_test", result="fail", source="ours", reason=gone))
        capacity = capacity.model_copy(update={"method": (*capacity.method, reason)})
    return max(checks, key=_nearness, default=None), capacity


def _too_soft(
    test: SiteTest, spec: PileSpec, depth_m: float | None, capacity: Capacity
) -> list[Check]:
    """A pile only softens under load, so a test that stopped short also shows the most it bears."""
    found, moved_mm = ultimate_of(test, spec.pile), max(test.movement_mm)
    if moved_mm <= 0:
        return []
    most_kn = capacity_kn([test], spec.pile, test.direction, depth_m)
    most_kn *= max(found.criterion_mm / moved_mm, 1)
    allowed_kn = most_kn / _safety_factor(spec, test.direction)
    load_kn = _load_kn(spec, test.direction, capacity)
    reason = msg(
        "Test {name} stopped at {load:.1f} kN, but the pile had moved {moved:.1f} mm already. At "
        "that rate it cannot carry its load: test it further.",
        name=test.name,
        load=found.load_kn,
        moved=moved_mm,
    )
    check = compare("load_test", load_kn, allowed_kn, "kn", "ours", lacking=reason)
    return [because(check, reason)] if check.result == "fail" else []


def _safety_factor(spec: PileSpec, direction: Direction) -> float:
    foundation = spec.design.foundation
    return foundation.gamma_n * gamma_k(direction, foundation.piles_in_foundation, tested=True)


def _load_kn(spec: PileSpec, direction: Direction, capacity: Capacity) -> float:
    if direction == "uplift":
        return spec.row.uplift_kn
    return spec.row.compression_kn + (capacity.downdrag_kn or 0)


def _at_most(capacity: Capacity, key: str, most_kn: float) -> Capacity:
    if (getattr(capacity, key) or 0) <= most_kn:
        return capacity
    return capacity.model_copy(update={key: most_kn})


def _nearness(check: Check) -> tuple[bool, float]:
    return check.result == "fail", (check.value or 0) - (check.limit or 0)


def relevant(spec: PileSpec, direction: Direction) -> list[SiteTest]:
    """Tests in this direction, on a pile of this type and shape, not from another borehole."""
    return [
        test
        for test in spec.tests
        if (test.type, test.direction) == (spec.row.type, direction)
        and (not test.tested_pile or test.tested_pile.shape == spec.pile.shape)
        and (not test.borehole or not spec.row.borehole or test.borehole == spec.row.borehole)
    ]


def _warns(test: SiteTest, spec: PileSpec, depth_m: float, tolerance_m: float) -> bool:
    """Only a tip that has gone on into another layer escapes a failed test."""
    test_m, soil = test.depth_m or depth_m, spec.borehole
    if not soil or test_m >= depth_m - tolerance_m:
        return True
    return soil.layer_at(test_m) is soil.layer_at(depth_m)


def _stands_for(test: SiteTest, spec: PileSpec, depth_m: float, tolerance_m: float) -> bool:
    if (
        test.depth_m is None
        or depth_m < test.depth_m - tolerance_m
        or test.borehole not in (None, spec.row.borehole)
        or spec.row.predrill_depth_m > test.predrill_depth_m
        or (spec.design.foundation.soaked and not test.soaked)
    ):
        return False
    if not spec.borehole:
        return True
    # A tip in another layer is another pile, whether it stopped short of the tested one or left it.
    layer = spec.borehole.layer_at(depth_m)
    seen = layer is not None or depth_m <= test.depth_m + tolerance_m
    return seen and layer is spec.borehole.layer_at(test.depth_m)
