"""Means of a cone test over depth: from its readings, or else from the figures of the layers."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import Literal, NamedTuple

from ..soils.borehole import Borehole
from ..soils.strata import strata

ENOUGH = 0.8  # of a length must be sounded for its mean to stand for all of it


class Mean(NamedTuple):
    kpa: float
    share: float  # of the length that it stands for


def mean_kpa(soil: Borehole, key: Literal["qc", "fs"], top_m: float, bottom_m: float) -> Mean:
    if readings := soil.cone if key == "qc" else soil.sleeve:
        parts = list(_between(readings, top_m, bottom_m))
    else:
        layers = ((s.thickness_m, s.layer) for s in strata(soil, top_m, bottom_m))
        given = ((m, layer.qc_kpa if key == "qc" else layer.fs_kpa) for m, layer in layers)
        parts = [(m, kpa) for m, kpa in given if kpa is not None]
    if not (known_m := sum(m for m, _ in parts)):
        return Mean(0, 0)
    share = known_m / (bottom_m - top_m)
    return Mean(sum(m * kpa for m, kpa in parts) / known_m, 1 if share >= ENOUGH else share)


def _between(
    readings: Sequence[tuple[float, float]], top_m: float, bottom_m: float
) -> Iterator[tuple[float, float]]:
    """The length and the mean of each straight piece."""
    first = max(bisect_right(readings, top_m, key=itemgetter(0)) - 1, 0)
    last = bisect_left(readings, bottom_m, key=itemgetter(0))
    for (z0, q0), (z1, q1) in pairwise(readings[first : last + 1]):
        a, b = max(z0, top_m), min(z1, bottom_m)
        if b > a:
            yield b - a, q0 + (q1 - q0) * ((a + b) / 2 - z0) / (z1 - z0)
