"""What is drawn behind a pile's curve. It is read once, when the pile is chosen."""

from dataclasses import dataclass
from typing import Self

from ..calc.soils.borehole import Borehole
from ..job.design import PileSpec
from ..job.records import Installation
from ..judging.forecast import Band
from ..store.jobfile import JobFile
from ..store.like_piles import expected_band

Curve = tuple[tuple[float, float], ...]  # (depth_m, torque_nm)


@dataclass(frozen=True, eq=False)  # a band's NaN would make it differ from itself
class Backdrop:
    borehole: Borehole | None = None
    neighbours: tuple[Curve, ...] = ()
    band: Band | None = None

    @classmethod
    def of(cls, job: JobFile, spec: PileSpec) -> Self:
        nearest = job.neighbours(spec.row.pile, spec.criteria.neighbours_radius_m, limit=4)
        return cls(spec.borehole, tuple(map(curve_of, nearest)), expected_band(job, spec))


def curve_of(installation: Installation) -> Curve:
    """The peaks, since they are what nears the limit."""
    return tuple((part.bottom_m, part.peak_torque_nm) for part in installation.profile)
