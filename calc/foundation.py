"""What the designer assumes about the piles, and the safety factors that follow (SP24 7.2)."""

from bisect import bisect_left
from typing import Literal

from pydantic import Field

from .inputs import Input
from .piles.pile import Pile

Direction = Literal["compression", "uplift"]
DIRECTIONS: tuple[Direction, ...] = ("compression", "uplift")
Head = Literal["free", "fixed"]
Installation = Literal["undisturbed", "loosened", "pilot-hole"]
GAMMA_K = 1.4  # on a calculated capacity, in compression or sideways


class Foundation(Input):
    installation: Installation = "undisturbed"
    head: Head = "free"
    free_length_m: float = Field(0, ge=0, le=20)  # from the ground up to the horizontal load
    gamma_n: float = Field(1, ge=1, le=3)
    piles_in_foundation: int = Field(1, ge=1)
    soaked: bool | None = None  # None: the design does not say, and the natural state is used
    ignore_end_bearing: bool = False  # a ground screw's cone
    alternating: bool = False  # a helix is pushed and pulled by turns


def gamma_k(direction: Direction, piles_in_foundation: int, *, tested: bool) -> float:
    """The reliability factor on capacity. The fewer piles share an uplift, the larger it is."""
    if direction == "compression":
        return 1.2 if tested else GAMMA_K
    factors = (1.6, 1.5, 1.4, 1.25) if tested else (1.75, 1.65, 1.55, 1.4)
    return factors[bisect_left((5, 10, 20), piles_in_foundation)]


def uplift_gamma_c(depth_m: float) -> float:
    return 0.6 if depth_m < 4 else 0.8


def open_hole_m(pile: Pile, predrill_depth_m: float, predrill_diameter_mm: float | None) -> float:
    """The depth of a pre-drilled hole too wide for the shaft to touch."""
    return predrill_depth_m if (predrill_diameter_mm or 0) > pile.diameter_mm else 0
