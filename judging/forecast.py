"""The torque to expect against depth, and what it bodes. No check reads any of this."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..calc.helices.expected_torque import SPREAD, expected_torque
from ..calc.tables import Array
from ..calc.vertical.axial import AxialCase
from ..i18n import Msg, msg
from ..job.design import PileSpec
from ..job.records import Installation
from .site_tests import kt_per_m

STEP_M = 0.1
MOST_STEPS = 120
LEAST_LIKE = 3  # piles that passed a depth, for a band there
TRIMMED_FROM = 6  # piles: the highest and the lowest of so many are left out
LIKE_SPREAD = 1.2  # beyond the piles themselves
STALLED = 0.9  # of the most that its wall and rig allowed: a pile that ends here was stopped


@dataclass(frozen=True)
class Band:
    """Downwards, along the shaft. The torques are NaN where no method holds."""

    depth_m: tuple[float, ...]
    low_nm: tuple[float, ...]
    likely_nm: tuple[float, ...]
    high_nm: tuple[float, ...]
    best_nm: tuple[float, ...]  # the most that is likely here or anywhere below
    basis: Msg


def forecast(spec: PileSpec, like: Sequence[Installation] = ()) -> Band | None:
    """From like piles already screwed nearby, or else from the soil. None if neither serves."""
    return from_piles(spec, like) or from_soil(spec)


def reach_m(spec: PileSpec) -> float:
    """A design depth beyond the pile's length means that it is to be extended."""
    return max(spec.pile.length_m, spec.row.depth_m or 0)


def from_soil(spec: PileSpec) -> Band | None:
    """For a helical pile, in the ground as it is on the day: unsoaked, unshaken and unsettled."""
    row, kt = spec.row, kt_per_m(spec, "uplift")
    if not spec.borehole or spec.pile.kind != "helical":
        return None
    hole = {key: getattr(row, key) for key in ("predrill_depth_m", "predrill_diameter_mm")}
    depths_m = _depths_m(spec)
    found = [
        expected_torque(
            AxialCase.model_construct(
                pile=spec.pile, borehole=spec.borehole, depth_m=spec.vertical_m(depth_m), **hole
            ),
            spec.design.foundation.helical_method,
            kt,
        )
        for depth_m in depths_m.tolist()
    ]
    sources = {at.source for at in found if at}
    cone = msg("Expected from the cone test of {borehole}, by UWA-22.", borehole=row.borehole)
    soil = msg(
        "Expected from the soil of {borehole}: capacity over Kt = {kt:.1f} /m.",
        borehole=row.borehole,
        kt=kt,
    )
    both = msg("{cone} Where that does not hold: {soil}", cone=cone, soil=soil)
    basis = both if len(sources) > 1 else cone if "cone" in sources else soil
    likely_nm = np.array([at.torque_nm if at else math.nan for at in found])
    spread = np.array([SPREAD[at.source] if at else math.nan for at in found])
    return _band(
        basis, depths_m, likely_nm / spread, likely_nm, likely_nm * spread, _best(likely_nm)
    )


def from_piles(spec: PileSpec, like: Sequence[Installation]) -> Band | None:
    """Below where a pile was stopped it counts at its limit, lest only the easy ones be heard."""
    like = [other for other in like if other.profile]
    if len(like) < LEAST_LIKE:
        return None
    depths_m = _depths_m(spec)
    passed_nm = np.array([_passed_nm(other, depths_m) for other in like])
    stopped_nm = np.array([_stopped_nm(other, depths_m) for other in like])
    torques_nm = np.fmax(passed_nm, stopped_nm)
    # The band ends where most were stopped: nothing is known of the ground below.
    barred = 2 * np.isfinite(stopped_nm).sum(axis=0) > np.isfinite(torques_nm).sum(axis=0)
    low_nm, likely_nm, high_nm = np.where(np.cumsum(barred) > 1, math.nan, _ranked(torques_nm))
    # Each pile's own best, since those that went on deepest are those that lacked torque.
    best_nm = _ranked(_best(torques_nm))[1]
    basis = msg("Expected from {count} like piles screwed nearby.", count=len(like))
    if any("simulated" in other.marks for other in like):
        basis = msg("{basis} Simulated logs are among them.", basis=basis)
    return _band(basis, depths_m, low_nm / LIKE_SPREAD, likely_nm, high_nm * LIKE_SPREAD, best_nm)


def prospects(
    band: Band | None,
    depth_m: float | None,
    torque_nm: float | None,
    wall_nm: float,
    rig_nm: float | None = None,
) -> list[tuple[str, Msg]]:
    """For a pile that must reach this depth and this torque, under these limits."""
    if band is None:
        return []
    points = zip(band.depth_m, band.likely_nm, strict=True)
    most_nm, aim_m = min(wall_nm, rig_nm or math.inf), depth_m or 0
    stop_m = next((z for z, nm in points if nm >= most_nm), math.inf)
    if stop_m < aim_m - STEP_M / 2:
        by_wall = msg(
            "Likely to reach the wall's limit of {limit:.0f} N·m at about {depth:.1f} m, before "
            "its depth. Pre-drill, or take a stronger pile. {basis}",
            limit=most_nm,
            depth=stop_m,
            basis=band.basis,
        )
        by_rig = msg(
            "Likely to reach the rig's limit of {limit:.0f} N·m at about {depth:.1f} m, before "
            "its depth. Pre-drill, or take a stronger rig. {basis}",
            limit=most_nm,
            depth=stop_m,
            basis=band.basis,
        )
        return [("likely_refusal", by_wall if most_nm == wall_nm else by_rig)]
    # It may be screwed on below its depth until the torque comes.
    best_nm = band.best_nm[max(bisect_right(band.depth_m, aim_m) - 1, 0)]
    if best_nm < (torque_nm or 0):
        text = msg(
            "Likely to finish short of its torque, at about {torque:.0f} N·m. Have an extension "
            "or a larger pile at hand. {basis}",
            torque=math.floor(best_nm / 50) * 50,
            basis=band.basis,
        )
        return [("likely_short", text)]
    return []


def _depths_m(spec: PileSpec) -> Array:
    deepest_m = reach_m(spec)
    step_m = STEP_M * math.ceil(deepest_m / (STEP_M * MOST_STEPS))
    steps_m = step_m * np.arange(1, math.ceil(round(deepest_m / step_m, 6)) + 1)
    depths_m: Array = np.minimum(steps_m.round(6), deepest_m)
    return depths_m


def _passed_nm(pile: Installation, depths_m: Array) -> Array:
    """Its mean torque over the step above each depth."""
    middles_m, torques_nm = np.array(
        [((part.top_m + part.bottom_m) / 2, part.torque_nm) for part in pile.profile]
    ).T
    steps, size = np.searchsorted(depths_m, middles_m), len(depths_m) + 1
    with np.errstate(invalid="ignore"):
        means_nm: Array = np.bincount(steps, torques_nm, size) / np.bincount(steps, None, size)
    return means_nm[:-1]


def _stopped_nm(pile: Installation, depths_m: Array) -> Array:
    """The limit that it met, at the depths that this kept it from."""
    end_m, wall_nm = pile.profile[-1].bottom_m, pile.torque_limit_nm
    most_nm = min(wall_nm, pile.rig.settings.get("rig", {}).get("max_torque_nm") or wall_nm)
    tripped = any(
        event.code == "over_torque" and (event.depth_m or 0) > end_m - STEP_M
        for event in pile.events
    )
    stalled = max(part.peak_torque_nm for part in pile.profile[-2:]) >= STALLED * most_nm
    limit_nm = wall_nm if tripped else most_nm if stalled else math.nan
    return np.where(depths_m > end_m + 1e-6, limit_nm, math.nan)


def _ranked(torques_nm: Array) -> Array:
    """The low, the median and the high of the piles at each depth."""
    ranked_nm, counts = np.sort(torques_nm, axis=0), np.isfinite(torques_nm).sum(axis=0)
    trimmed = 1 * (counts >= TRIMMED_FROM)
    ranks = np.array([trimmed, (counts - 1) // 2, counts // 2, counts - 1 - trimmed])
    low, under, over, high = np.take_along_axis(ranked_nm, ranks, axis=0)
    return np.where(counts >= LEAST_LIKE, [low, (under + over) / 2, high], math.nan)


def _best(torques_nm: Array) -> Array:
    """The greatest at or below each depth."""
    upwards_nm: Array = np.fmax.accumulate(torques_nm[..., ::-1], axis=-1)
    return upwards_nm[..., ::-1]


def _band(basis: Msg, *columns: Array) -> Band | None:
    depth_m, low_nm, likely_nm, high_nm, best_nm = (tuple(column.tolist()) for column in columns)
    known = not all(map(math.isnan, likely_nm))
    return Band(depth_m, low_nm, likely_nm, high_nm, best_nm, basis) if known else None
