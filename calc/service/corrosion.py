"""The steel that rusts away over a pile's life (EN 14199's table, known at second hand)."""

from typing import Literal

from pydantic import Field

from ...i18n import InputError, Msg, msg
from ..inputs import Input
from ..piles.pile import MAX_SLENDERNESS, Pile
from ..piles.sleeve import THROAT
from ..soils.borehole import Borehole, Layer
from ..soils.strata import strata
from ..tables import column, interpolate

Ground = Literal["natural", "contaminated", "organic", "fill", "aggressive"]


class Life(Input):
    """With neither a life nor a loss, the steel is taken as new."""

    design_life_years: float | None = Field(None, gt=0, le=100)  # the table ends at 100
    corrosion: Ground | None = None  # None: the worst soil that the borehole shows along the pile
    corrosion_mm: float | None = Field(None, ge=0, le=50)  # from each face, in place of the table

    def _ground(self, borehole: Borehole | None, top_m: float, depth_m: float) -> Ground | None:
        if self.corrosion or not borehole:
            return self.corrosion
        met = {_ground_of(s.layer) for s in strata(borehole, top_m, depth_m)}
        return "organic" if "organic" in met else "fill" if "fill" in met else "natural"

    def loss_mm(self, borehole: Borehole | None, depth_m: float, top_m: float = 0) -> float | None:
        """From each exposed face, with no credit for zinc (ours). None if it cannot be known."""
        if self.corrosion_mm is not None:
            return self.corrosion_mm
        if not self.design_life_years or not (ground := self._ground(borehole, top_m, depth_m)):
            return None
        years, lost_mm = column("corrosion", "years"), column("corrosion", ground)
        return interpolate(self.design_life_years, (0, *years), (0, *lost_mm))


def _ground_of(layer: Layer) -> Ground:
    return (
        "organic" if layer.mire or layer.organic else "fill" if layer.soil == "fill" else "natural"
    )


def aged(pile: Pile, loss_mm: float | None) -> Pile:
    """The shaft and its splice at the end of their life. Never for the torque limit."""
    if not loss_mm:
        return pile
    old, splice = pile.corroded(loss_mm), pile.splice
    if old and splice:
        left = {
            "segment_thickness_mm": splice.thickness_mm(pile.least_wall_mm) - loss_mm,
            "weld_leg_mm": splice.weld_leg_mm - loss_mm / THROAT,
        }
        whole = min(left.values()) > 0
        old = old.model_copy(update={"splice": splice.model_copy(update=left)}) if whole else None
    if not old or old.diameter_mm > MAX_SLENDERNESS * old.wall_mm:
        raise InputError(
            msg(
                "A loss of {loss:.2f} mm to corrosion leaves too little of the wall or its "
                "splice to count on. Use a thicker wall.",
                loss=loss_mm,
            )
        )
    return old


def life_notes(loss_mm: float | None) -> list[Msg]:
    if loss_mm is None:
        return [msg("The steel is taken as new: no design_life_years or corrosion_mm is given.")]
    return [
        msg(
            "The section is that left after {loss:.2f} mm has rusted from the outside. No credit "
            "is taken for zinc (ours).",
            loss=loss_mm,
        )
    ]


def blade_left_mm(pile: Pile, loss_mm: float | None) -> float | None:
    """A helix or a thread rusts from both faces. None if its thickness is not given."""
    new_mm = pile.helix_thickness_mm if pile.kind == "helical" else pile.thread_thickness_mm
    return None if new_mm is None else max(new_mm - 2 * (loss_mm or 0), 0)
