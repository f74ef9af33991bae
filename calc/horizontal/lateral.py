"""`lateral`: the elastic beam, with every check that acceptance makes of the same pile."""

from typing import Self

from pydantic import model_validator

from ...i18n import InputError, msg
from .both_methods import LateralResult, judge
from .elastic import Sideways


class LateralCase(Sideways):
    @model_validator(mode="after")
    def _is_loaded(self) -> Self:
        self.pile.require_round()
        if not self.model_fields_set & {"horizontal_kn", "moment_knm"}:
            raise InputError(msg("Give horizontal_kn, moment_knm or both."))
        return self


def lateral(case: LateralCase) -> LateralResult:
    """Deflection, moment and shear down the pile, and the checks of steel and soil."""
    return judge(case)
