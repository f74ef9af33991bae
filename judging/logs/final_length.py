"""The figures of the final length, read again from a stored profile."""

from collections.abc import Sequence

from ...calc.vertical.final_torque import final_torque_nm
from ...job.records import Measured, Slice

LEAST_COVER = 0.8  # of the final length: with less, final torque is unknown


def mean_torque_nm(profile: Sequence[Slice], over_m: float) -> float | None:
    top_m, bottom_m = [part.top_m for part in profile], [part.bottom_m for part in profile]
    return final_torque_nm(top_m, bottom_m, [part.torque_nm for part in profile], over_m)


def reaveraged(log: Measured, profile: Sequence[Slice], averaging_m: float) -> Measured:
    """For a revision that changes `averaging_m`. A typed record has no profile, and stands."""
    if not profile or log.depth_m is None:
        return log
    from_m = log.depth_m - averaging_m
    parts = [(p, p.bottom_m - max(p.top_m, from_m)) for p in profile if p.bottom_m > from_m]
    length_m = sum(within_m for _, within_m in parts)
    final_nm = advance_mm = None
    if length_m >= LEAST_COVER * min(averaging_m, log.depth_m):
        final_nm = mean_torque_nm(profile, averaging_m)
        turns = sum((p.turns or 0) * within_m / (p.bottom_m - p.top_m) for p, within_m in parts)
        if turns and log.advance_mm is not None:
            advance_mm = 1000 * length_m / turns
    return log.model_copy(update={"final_torque_nm": final_nm, "advance_mm": advance_mm})
