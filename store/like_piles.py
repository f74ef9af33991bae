"""The finished piles whose torque tells what another will meet."""

from functools import cache, lru_cache

from ..job.design import PileSpec
from ..job.records import Installation
from ..judging.forecast import Band, forecast
from . import pile_list
from .jobfile import JobFile

MOST = 12
KEPT = 600  # standings: a few rows of a wide site


def expected_band(job: JobFile, spec: PileSpec) -> Band | None:
    """The torque to expect of a pile of this job."""
    return forecast(spec, LikePiles(job).near(spec))


class LikePiles:
    """It keeps the piles that it reads, so make a new one when the job may have changed."""

    def __init__(self, job: JobFile) -> None:
        self._job, self._design = job, cache(job.design)
        self.standing = lru_cache(KEPT)(job.standing)

    def near(self, spec: PileSpec) -> list[Installation]:
        """Those of the nearest of its type that have its shape and its pilot hole."""
        job, row = self._job, spec.row
        with job.snapshot():
            line, radius_m = pile_list.line(job.db, row.pile), spec.criteria.neighbours_radius_m
            names = pile_list.neighbours(job.db, line, radius_m, MOST) if line else []
            shape = spec.pile.shape
            return [
                other.latest
                for other in map(self.standing, names)
                if other.latest
                and other.row.predrill_depth_m == row.predrill_depth_m
                and (then := self._design(other.latest.revision).pile_types.get(row.type))
                and then.shape == shape
            ]
