"""`lateral`: the elastic beam, with every check that acceptance makes of the same pile."""

from typing import Self

from pydantic import model_validator

from ...i18n import InputError, msg
from ..service.corrosion import Life, aged
from .both_methods import LateralResult, judge
from .elastic import Sideways


class LateralCase(Sideways, Life):
    @model_validator(mode="after")
    def _is_loaded(self) -> Self:
        self.pile.require_round()
        if not self.model_fields_set & {"horizontal_kn", "moment_knm"}:
            raise InputError(msg("Give horizontal_kn, moment_knm or both."))
        return self

    @property
    def old(self) -> Self:
        """With the steel that is left at the end of its life."""
        loss_mm = self.loss_mm(self.borehole, self.depth_m)
        return self.model_copy(update={"pile": aged(self.pile, loss_mm)})


def lateral(case: LateralCase) -> LateralResult:
    """Deflection, moment and shear down the pile, and the checks of steel and soil."""
    return judge(case.old)
