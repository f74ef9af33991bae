"""The machines and the screws that they are meant for. Their torque ratings are the owner's."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Machine:
    diameter_mm: tuple[float, float]
    length_m: tuple[float, float]
    hydraulic: bool = False


_HEAVY = Machine((89, 140), (math.nextafter(2.1, math.inf), math.inf), hydraulic=True)
MODELS = {
    "Hand lever": Machine((55, 76), (0, math.nextafter(1.0, 0))),
    "KR E 20": Machine((76, 89), (1.0, 2.1)),
    "KRD-55": _HEAVY,
    "KRB-40": _HEAVY,
    "KRB-60": _HEAVY,
    "KRB-90": _HEAVY,
}


def known_model(model: str | None) -> str | None:
    """Its name in MODELS, however it is spaced or capitalised."""

    def letters(name: str) -> str:
        return "".join(filter(str.isalnum, name)).casefold()

    return next((name for name in MODELS if letters(name) == letters(model or "")), None)


def suits(model: str | None, diameter_mm: float, length_m: float) -> bool | None:
    """None for a machine that is not known."""
    name = known_model(model)
    return None if name is None else name in suitable(diameter_mm, length_m)


def suitable(diameter_mm: float, length_m: float) -> list[str]:
    nominal_mm = round(diameter_mm)  # a 76.1 mm tube is a 76
    return [
        name
        for name, machine in MODELS.items()
        if machine.diameter_mm[0] <= nominal_mm <= machine.diameter_mm[1]
        and machine.length_m[0] <= length_m <= machine.length_m[1]
    ]
