"""`splice`: a welded sleeve under axial force, moment and torque. All ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from pydantic import Field, model_validator

from ...i18n import InputError, msg
from ..inputs import Input
from ..piles import sleeve
from ..piles.pile import Pile
from ..piles.sleeve import Splice, Stresses
from ..sheets.sheet import Condition
from .torsion import torque_limit_nm


class SpliceCase(Input):
    pile: Pile  # with its `splice`, as in a job's pile type
    axial_kn: float = Field(0, ge=-1e6, le=1e6)
    moment_knm: float = Field(0, ge=-1e6, le=1e6)
    shear_kn: float = Field(0, ge=-1e6, le=1e6)
    torque_nm: float = Field(0, ge=-1e9, le=1e9)

    @model_validator(mode="after")
    def _has_a_splice(self) -> Self:
        _splice_of(self.pile)
        return self


def _splice_of(pile: Pile) -> Splice:
    if pile.splice is None:
        raise InputError(
            msg(
                "Add [pile.splice], with segment_width_mm, lap_mm, weld_leg_mm and "
                "weld_strength_mpa."
            )
        )
    return pile.splice


@dataclass(frozen=True)
class SpliceResult:
    stresses: Stresses
    # Both with the axial force as crowd, and no moment: the state while screwing.
    splice_limit_nm: float
    shaft_limit_nm: float
    conditions: Sequence[Condition]

    @property
    def torque_limit_nm(self) -> float:
        return min(self.splice_limit_nm, self.shaft_limit_nm)


def splice(case: SpliceCase) -> SpliceResult:
    """The stresses in the segments and their fillet welds, with all the loads at once."""
    pile, joint = case.pile, _splice_of(case.pile)
    tube = (joint, pile.diameter_mm, pile.least_wall_mm)
    loaded = sleeve.stresses(*tube, **case.model_dump(exclude={"pile"}))
    return SpliceResult(
        stresses=loaded,
        splice_limit_nm=sleeve.splice_torque_limit_nm(*tube, pile.yield_mpa, case.axial_kn),
        shaft_limit_nm=torque_limit_nm(pile.model_copy(update={"splice": None}), case.axial_kn),
        conditions=sleeve.splice_conditions(joint, loaded, pile.yield_mpa),
    )
