"""What a GNSS rover's export says beside its points: how good each is, and its pole's tilt."""

import math
import re
from dataclasses import replace
from typing import Any

from ...i18n import msg
from ..tables.headers import Column
from ..tables.layout import LOOSE, Layout
from ..tables.table import Table

UNFIXED_M = 1.0  # ours: the least error of a solution that is not fixed, whatever RMS it claims
_ERROR = "(rms|rmse|precision|prec|accuracy|sigma|sd|stddev|ск[оп]|точность)"


def _error(key: str, along: str, plainly: str = "(?!)") -> Column:
    names = f"({along}){_ERROR}|{_ERROR}({along})"
    return Column(key, plainly, "length", "m", rather=names, implied=True)


QUALITY = (
    _error("accuracy_m", "lateral|horizontal|horiz|hz|h|2d|xy|в?плане?", "accuracy|rms|ск[оп]"),
    _error("east_accuracy_m", "east(ing)?|e|x"),
    _error("north_accuracy_m", "north(ing)?|n|y"),
    _error("level_accuracy_m", "level|elevation|vertical|vert|vt|v|z|повысоте|высоты"),
    Column(
        "solution",
        "(solution|fix)(status|type|quality)?|(тип|статус)?решени[ея]",
        loosely="status|статус",
    ),
)
_FIXED = re.compile(r"\b(rtk|ppk)?_?fix|фикс", re.I)
_UNFIXED = re.compile(
    r"float|single|autonom|standalone|dgps|dgnss|sbas|no ?fix|not fix|[23]d|gps fix"
    r"|плав|автоном|одиноч|кодов|нет",
    re.I,
)
_ROVERS_OWN = re.compile(r"antenna|[phvg]dop$|satellites|^pole|^rod(height|ht)|антенн|вехи|спутник")
_PILES_OWN = re.compile(r"lean|plumb|vertical|pile|tilt_deg|сва|вертикал|крен", re.I)


def without_pole_tilt(layout: Layout) -> Layout:
    """A rover that corrects for its pole's tilt exports it. That says nothing of the pile."""
    place = layout.places.get("tilt_deg")
    if not place or "tilt_deg" in layout.options.column:
        return layout
    header = layout.headers[place.index]
    rover = (
        any(c.key in layout.places and layout.places[c.key].rank > LOOSE for c in QUALITY)
        or any(_ROVERS_OWN.search(other.name) for other in layout.headers)
        or (header.name == "tiltangle" and layout.places.keys() & {"x_m", "lat_deg"})
    )
    if not rover or _PILES_OWN.search(header.text):
        return layout
    doubt = msg(
        "“{header}” was not read: in a rover's file it is the tilt of the pole. If it is the "
        'lean of the pile, give --column tilt_deg="{header}".',
        header=header.text,
    )
    return replace(layout.without("tilt_deg"), doubts=(*layout.doubts, doubt))


def errors_m(table: Table, data: dict[str, Any]) -> tuple[float | None, float | None]:
    """A row's error in plan and in level, where it states one. Takes its quality out of `data`."""
    plan_m, east_m, north_m, level_m = (data.pop(column.key, None) for column in QUALITY[:4])
    if plan_m is None and (east_m, north_m) != (None, None):
        plan_m = math.hypot(east_m or 0, north_m or 0)
    level_m = plan_m if level_m is None else level_m  # a level is never the better of the two
    said = data.pop("solution", "")
    # A plain "Status" may be the pile's, and a code means one thing to each maker.
    unknown = said and "solution" not in table.loose and plan_m is None and not _FIXED.search(said)
    if unknown or _UNFIXED.search(said):
        return max(plan_m or 0, UNFIXED_M), max(level_m or 0, UNFIXED_M)
    return plan_m, level_m
