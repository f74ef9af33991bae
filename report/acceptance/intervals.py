"""An installation's profile, summed over the journal's depth intervals."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from ...i18n.units import Units
from ...job.records import Slice

INTERVAL_M: dict[Units, float] = {"si": 0.5, "us": 0.3048}
SLIVER_M = 1e-6
TAIL_M = 0.05  # a shorter first or last interval says nothing by itself, and joins its neighbour


@dataclass(frozen=True)
class Interval:
    """Only the ground that was logged counts. None means that some of it lacks the channel."""

    top_m: float
    bottom_m: float
    duration_s: float | None
    torque_nm: float  # the mean over depth
    peak_torque_nm: float
    rpm: float | None
    advance_mm: float | None  # per turn


def intervals(profile: Sequence[Slice], step_m: float) -> list[Interval]:
    """A slice that straddles a boundary is shared in proportion."""
    pieces: dict[int, list[tuple[Slice, float, float]]] = defaultdict(list)
    for piece in profile:
        for index in range(math.floor(piece.top_m / step_m), math.ceil(piece.bottom_m / step_m)):
            top_m = max(piece.top_m, index * step_m)
            bottom_m = min(piece.bottom_m, (index + 1) * step_m)
            if bottom_m - top_m > SLIVER_M:
                pieces[index].append((piece, top_m, bottom_m))
    last = max(pieces, default=0)
    if last - 1 in pieces and pieces[last][-1][2] - last * step_m < TAIL_M:
        pieces[last - 1] += pieces.pop(last)
    first = min(pieces, default=0)
    if first + 1 in pieces and (first + 1) * step_m - pieces[first][0][1] < TAIL_M:
        pieces[first + 1][:0] = pieces.pop(first)
    return [_summed(pieces[index]) for index in sorted(pieces)]


def _summed(pieces: Sequence[tuple[Slice, float, float]]) -> Interval:
    def total(name: str) -> float | None:
        amount = 0.0
        for piece, top_m, bottom_m in pieces:
            if (value := getattr(piece, name)) is None:
                return None
            amount += value * (bottom_m - top_m) / (piece.bottom_m - piece.top_m)
        return amount

    length_m = math.fsum(bottom_m - top_m for _, top_m, bottom_m in pieces)
    duration_s, turns = total("duration_s"), total("turns")
    return Interval(
        top_m=min(top_m for _, top_m, _ in pieces),
        bottom_m=max(bottom_m for _, _, bottom_m in pieces),
        duration_s=duration_s,
        torque_nm=math.fsum(p.torque_nm * (bottom - top) for p, top, bottom in pieces) / length_m,
        peak_torque_nm=max((piece.peak_torque_nm for piece, _, _ in pieces), key=abs),
        rpm=60 * turns / duration_s if turns is not None and duration_s else None,
        advance_mm=1000 * length_m / turns if turns else None,
    )
