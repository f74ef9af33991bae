"""Numbers with words beside them: `Torque: 1250.5 Nm`, `torque:1250.5,turns:12`.

A word is never just dropped. It must agree with the field, or the line is no reading.
"""

import math
import re
from typing import NamedTuple

from ...i18n import Msg, msg

NUMBER = r"[+-]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?+[0-9]++)?+"
_LABEL = r"[^\W\d_]\w*+(?: ?[(\[][^)\]]*+[)\]])?+"
_UNIT = r"(?:[^\W\d_]|[°%])[^\s\d,;:=]*+(?: [mм]\b(?!\s*[:=]))?+"
_ITEM = re.compile(
    rf"(?:({_LABEL})\s*+[:=]\s*+)?+({NUMBER})(?: *+(?!{_LABEL}\s*[:=])({_UNIT}))?+"
    r"(?:\s*+[,;]\s*+|\s++|$)"
)

_FOOT_M, _POUND_N, _G = 0.3048, 4.4482216152605, 9.80665
_LENGTHS = {"m м": 1, "cm см": 0.01, "mm мм": 0.001, "ft": _FOOT_M, "in": _FOOT_M / 12}
_PRESSURES = {"bar бар": 1, "mpa мпа": 10, "kpa кпа": 0.01, "psi": 0.0689476}
_TORQUES = {
    "nm нм": 1,
    "knm кнм": 1000,
    "danm": 10,
    "kgfm kgm": _G,
    "ftlb ftlbs ftlbf lbft lbfft": _POUND_N * _FOOT_M,
}
# Each channel's usual labels, and the sizes of the units that it may come in.
_WORDS: dict[str, tuple[str, dict[str, float]]] = {
    "time_s": ("time время", {"s sec с": 1, "ms мс": 0.001, "us μs мкс": 1e-6}),
    "torque_nm": ("torque trq moment момент", _TORQUES),
    "feed_bar": ("feed pressure давление", _PRESSURES),
    "return_bar": ("return слив", _PRESSURES),
    "turns": ("turns revs revolutions обороты", {"turns rev revs об": 1, "deg °": 1 / 360}),
    "rpm": ("rpm speed скорость", {"rpm r/min rev/min об/мин": 1}),
    "depth_m": ("depth глубина", _LENGTHS),
    "travel_m": ("travel distance ход", _LENGTHS),
    "crowd_kn": ("crowd force усилие", {"kn кн": 1, "n н": 0.001, "kgf кгс": _G / 1000}),
    "tilt_deg": ("tilt наклон", {"deg ° град": 1, "rad": 180 / math.pi}),
}
_TRIM = 0.2  # a scale this near the unit's size is that unit, corrected by a calibration


class Item(NamedTuple):
    label: str
    number: str
    unit: str


def items(line: str) -> list[Item] | None:
    """None unless the whole line is such numbers, with a label on all of them or on none."""
    found, at = [], 0
    while at < len(line):
        if not (match := _ITEM.match(line, at)):
            return None
        found.append(Item(*match.groups("")))
        at = match.end()
    labelled = [bool(item.label) for item in found]
    worded = all(labelled) if any(labelled) else any(item.unit for item in found)
    return found if worded else None


def contradiction(item: Item, name: str, own_label: str, scale: float) -> Msg | None:
    """Why this number cannot be the channel `name`, whose raw values `scale` multiplies."""
    labels, sizes = _WORDS[name]
    label, units = item.label.casefold(), [item.unit]
    if label and label != own_label.casefold():
        word, *in_label = re.split(r" ?[_(\[]", label.rstrip(")]"), maxsplit=1)
        if word not in (own_label.casefold().split() or labels.split()):
            return msg(
                "A number labelled {label} stands where fields has {name}. "
                "Correct fields, or list the sensor's own words in labels.",
                label=item.label,
                name=name,
            )
        units += in_label
    for unit in filter(None, units):
        spelt = re.sub(r"[ ·⋅*._-]", "", unit.casefold())
        size = next((size for known, size in sizes.items() if spelt in known.split()), None)
        if size is None:
            return msg("{unit} is not a unit of {name}. Correct fields.", unit=unit, name=name)
        if not math.isclose(abs(scale), size, rel_tol=_TRIM):
            return msg(
                "{name} arrives in {unit}. Give it a scale of {size} under channels.",
                name=name,
                unit=unit,
                size=f"{size:.6g}",
            )
    return None
