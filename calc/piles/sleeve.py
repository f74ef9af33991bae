"""A welded sleeve splice: segments of tube laid across a butt joint, and what they can carry.

No source gives a check, so all of this is ours. The butt and any welds across the segments' ends
are taken to carry nothing. Lengths here are in mm and stresses in MPa.
"""

import math
from dataclasses import dataclass

from pydantic import Field

from ...i18n import InputError, msg
from ..inputs import Input
from ..sheets.conditions import at_most
from ..sheets.sheet import Condition

GAMMA_M = 1.05
THROAT = 0.7  # of the leg, for a fillet welded by hand
CRATERS_MM = 10  # a weld's two ends do not count
LONGEST_THROATS = 85  # a flank weld longer than this is not loaded evenly
FUSION = 0.45  # shear on the fusion face, as a share of the steel's strength


class Splice(Input):
    """Equal segments, evenly spaced, each fillet-welded to both tubes along its two long edges."""

    segments: int = Field(4, ge=3, le=24)
    segment_width_mm: float = Field(ge=10, le=5000)  # along the arc
    segment_thickness_mm: float | None = Field(None, ge=1, le=100)  # the pile's wall if left out
    lap_mm: float = Field(ge=50, le=5000)  # on each side of the joint
    weld_leg_mm: float = Field(ge=1, le=50)
    weld_strength_mpa: float = Field(ge=50, le=500)  # design shear strength of the weld metal

    def thickness_mm(self, wall_mm: float) -> float:
        return self.segment_thickness_mm or wall_mm

    @property
    def weld_length_mm(self) -> float:
        return min(self.lap_mm - CRATERS_MM, LONGEST_THROATS * THROAT * self.weld_leg_mm)

    def weld_limit_mpa(self, yield_mpa: float) -> float:
        """The lesser of the weld metal and the fusion face, as a stress on the throat."""
        return min(self.weld_strength_mpa, FUSION * yield_mpa / THROAT)

    def check_fits(self, diameter_mm: float, wall_mm: float) -> None:
        """Refuse a splice that cannot be made on this tube. A pile's validator calls this."""
        needed_mm = self.segments * (self.segment_width_mm + 2 * self.weld_leg_mm)
        if needed_mm > math.pi * diameter_mm:
            raise InputError(
                msg(
                    "The splice's segments and welds need {needed:.0f} mm, but the tube is "
                    "{round:.0f} mm round. Reduce segment_width_mm or segments.",
                    needed=needed_mm,
                    round=math.pi * diameter_mm,
                )
            )
        largest_mm = min(1.2 * min(wall_mm, self.thickness_mm(wall_mm)), self.weld_length_mm / 4)
        if self.weld_leg_mm > largest_mm + 1e-9:
            raise InputError(
                msg(
                    "The splice's weld_leg_mm may be at most {largest:.1f}: 1.2 times the thinner "
                    "wall, and a quarter of the weld's length.",
                    largest=largest_mm,
                )
            )


@dataclass(frozen=True)
class Stresses:
    """In the most loaded segment, and at the corner of its pair of welds."""

    along_n: float
    across_n: float
    normal_mpa: float
    shear_mpa: float
    weld_polar_mm4: float
    weld_along_mpa: float
    weld_across_mpa: float

    @property
    def segment_mpa(self) -> float:
        return math.hypot(self.normal_mpa, math.sqrt(3) * self.shear_mpa)

    @property
    def weld_mpa(self) -> float:
        return math.hypot(self.weld_along_mpa, self.weld_across_mpa)


def stresses(
    splice: Splice,
    diameter_mm: float,
    wall_mm: float,
    *,
    axial_kn: float = 0,
    moment_knm: float = 0,
    shear_kn: float = 0,
    torque_nm: float = 0,
) -> Stresses:
    """Every load is taken at its worst in the same segment, whatever its sign."""
    n, b, lap = splice.segments, splice.segment_width_mm, splice.lap_mm
    t, length = splice.thickness_mm(wall_mm), splice.weld_length_mm
    along = (1e3 * abs(axial_kn) + 4e6 * abs(moment_knm) / diameter_mm) / n
    across = (2e3 * abs(torque_nm) / diameter_mm + 2e3 * abs(shear_kn)) / n
    throat = THROAT * splice.weld_leg_mm
    polar = throat * length * (length**2 / 6 + b**2 / 2)
    # The force across acts at the joint, half a lap from the centre of the welds.
    twist = across * lap / 2 / polar
    return Stresses(
        along_n=along,
        across_n=across,
        # As the welds pick that force up, it bends the segment in its plane by 4/27·V·lap at most.
        normal_mpa=along / (b * t) + 4 / 27 * across * lap / (t * b**2 / 6),
        shear_mpa=1.5 * across / (b * t),
        weld_polar_mm4=polar,
        weld_along_mpa=along / (2 * throat * length) + twist * b / 2,
        weld_across_mpa=across / (2 * throat * length) + twist * length / 2,
    )


def splice_conditions(splice: Splice, loaded: Stresses, yield_mpa: float) -> list[Condition]:
    return [
        at_most(name, stress_mpa, limit_mpa, msg("MPa"))
        for name, stress_mpa, limit_mpa in (
            (msg("Stress in the splice's segments"), loaded.segment_mpa, yield_mpa / GAMMA_M),
            (
                msg("Stress in the splice's welds"),
                loaded.weld_mpa,
                splice.weld_limit_mpa(yield_mpa),
            ),
        )
    ]


def splice_torque_limit_nm(
    splice: Splice, diameter_mm: float, wall_mm: float, yield_mpa: float, crowd_kn: float = 0.0
) -> float:
    """The torque that brings the segments or the welds to their limit; 0 if crowd alone does."""
    crowd = stresses(splice, diameter_mm, wall_mm, axial_kn=crowd_kn)
    unit = stresses(splice, diameter_mm, wall_mm, torque_nm=1)
    return min(
        _reach(crowd.normal_mpa, unit.normal_mpa, unit.segment_mpa, yield_mpa / GAMMA_M),
        _reach(
            crowd.weld_along_mpa,
            unit.weld_along_mpa,
            unit.weld_mpa,
            splice.weld_limit_mpa(yield_mpa),
        ),
    )


def _reach(start: float, along: float, whole: float, limit: float) -> float:
    """How many stress vectors of length `whole`, `along` of it in line with `start`, fit."""
    if start >= limit:
        return 0.0
    lead = start * along
    return (math.sqrt(lead**2 + whole**2 * (limit**2 - start**2)) - lead) / whole**2
