"""A surveyor's table of the piles as built: position, head level and lean."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from ...i18n import InputError, Msg, msg
from ...job.criteria import Criteria
from ...job.entries import Survey
from ...job.grid import on_grid, shift_error_m, to_grid
from ...job.names import look_alike, same_name
from ..mistakes import nearest
from ..names import check_names, drop_non_piles, read_piles
from ..schedules import MAX_PILES
from ..tables.headers import Column, Form
from ..tables.numbers import is_blank
from ..tables.table import Table
from ..tables.understood import NO_OPTIONS, TableOptions, Tally, Understood
from ..vocabulary import HEAD_LEVEL, PILE, TILT, X, Y, qualified
from .axes import Point, settle_axes
from .rovers import QUALITY, errors_m, without_pole_tilt

_ACTUAL = "actual|surveyed|measured|asbuilt|факт|фактическ(ая|ий|ие|ое)"
_NOT_PLANNED = "(?!.*(design|planned|проект))"
_DEGREES = "(deg|°|град)?(wgs84)?"
SURVEY = Form(
    (
        PILE,
        *QUALITY,
        Column("code", "код"),
        replace(qualified(X, _ACTUAL), loosely="e", hint=f"^(x|х|east){_NOT_PLANNED}"),
        replace(qualified(Y, _ACTUAL), loosely="n", hint=f"^(y|north){_NOT_PLANNED}"),
        Column("lat_deg", f"(lat|latitude|широта){_DEGREES}"),
        Column("lon_deg", f"(lon|long|lng|longitude|долгота){_DEGREES}"),
        replace(qualified(HEAD_LEVEL, _ACTUAL), loosely="z|h|level|elevation|elev|отметка"),
        replace(qualified(TILT, _ACTUAL), hint="tilt|lean|inclin|наклон|крен"),
    ),
    needs=(("pile",), ("x_m", "lat_deg", "head_level_m", "tilt_deg")),
    max_rows=MAX_PILES,
    named_by="pile",
)
_PART = r"(\d+(?:\.\d+)?)"
_ANGLE = re.compile(
    rf"([-+−NSEW]?)\s*{_PART}(?:[°\s]+{_PART}(?:['′\s]+{_PART})?)?[°'′\"″\s]*([NSEWСЮВЗ]?)"
    r"(?:\.?\s?[ШД]\.?)?"
)


_CONTROL = re.compile(
    r"(base|ref(erence)?|control|check|bench ?mark|station|stn|t?bm|g?cp|баз[ао]|репер|рп|rp|станц)"
    r"(?![a-z])",
    re.I,
)


def read_survey(
    path: Path,
    options: TableOptions = NO_OPTIONS,
    crs: str | None = None,
    piles: Collection[str] | None = None,
    scheduled: Point | None = None,
) -> tuple[dict[str, Survey], Understood]:
    """By pile. `crs` is the design's grid, `piles` are the names that the job knows, and
    `scheduled` is where one of them is to stand."""
    known = set(piles or ())
    table = read_piles(path, SURVEY, options, known, without_pole_tilt)
    drop_non_piles(table)
    if piles is not None:
        _as_in_job(table, known)
        _drop_control_points(table, known)
    table.leave_out("code")
    check_names(table)
    table.require("pile")
    settle_axes(table, crs, options, scheduled)
    _choose_coordinates(table, crs)
    surveys, strangers = {}, 0
    for row, data in table.records():
        pile = data.pop("pile", "")
        if pile and piles is not None and pile not in known:
            strangers += 1  # looking for near names is slow in a large job
            near = (same_name(pile, known) or nearest(pile, known)) if strangers < 4 else None
            cure = msg("Did you mean {name}?", name=near) if near else msg("See pilelog list.")
            table.refuse(msg("The job has no “{name}”. {cure}", name=pile, cure=cure), row, "pile")
        plan_m, level_m = errors_m(table, data)
        _place(table, row, data, crs or "", plan_m)
        if level_m is not None and "head_level_m" in data:
            data["level_accuracy_m"] = level_m
        if "tilt_deg" in data:
            data["tilt_deg"] = abs(data["tilt_deg"])
        if data and (survey := table.build(Survey, row, data)):
            surveys[pile] = survey
    if not surveys:
        table.refuse(msg("It holds no number. Check the file, --column and --decimal."))
    table.check()
    table.warn_if_loose("head_level_m")
    return surveys, table.understood


def located(
    crs: str | None, lat_deg: float, lon_deg: float, error_m: float | None = None
) -> dict[str, float]:
    """A survey's keys for a point in WGS 84, with what the datum shift adds to its error."""
    if not crs:
        raise InputError(_needs_crs())
    x_m, y_m = to_grid(crs, lat_deg, lon_deg)
    if not on_grid(crs, x_m, y_m):
        raise InputError(msg("The point lies outside the grid {crs}. Check both.", crs=crs))
    error_m = math.hypot(error_m or 0, shift_error_m(crs, lat_deg, lon_deg))
    return {"x_m": x_m, "y_m": y_m} | ({"accuracy_m": error_m} if error_m else {})


def too_coarse(surveys: Mapping[str, Survey], criteria: Criteria) -> Iterator[Msg]:
    """Warnings of what was surveyed less exactly than its tolerance."""
    for key, most_mm in (
        ("accuracy_m", criteria.position_tolerance_mm),
        ("level_accuracy_m", criteria.head_level_tolerance_mm),
    ):
        errors_mm = {pile: 1000 * (getattr(found, key) or 0) for pile, found in surveys.items()}
        if most_mm and (piles := [pile for pile, mm in errors_mm.items() if mm > most_mm]):
            yield msg(
                "{piles}: an error of up to {error:.0f} mm cannot prove a tolerance of "
                "{tolerance:.0f} mm. It comes from the fix, or from the shift of latitude and "
                "longitude to the grid's datum. Survey with a fixed solution, on the site's grid.",
                piles=", ".join(piles[:8]) + (", …" if piles[8:] else ""),
                error=max(errors_mm.values()),
                tolerance=most_mm,
            )


def _needs_crs() -> Msg:
    return msg("Latitude and longitude need the site's grid: set crs in the design's [job].")


def _choose_coordinates(table: Table, crs: str | None) -> None:
    """The grid's own where a row has them. A rover with no grid set leaves those columns empty."""
    blank = np.isnan(table.numbers.get("x_m", np.full(len(table.rows), np.nan)))
    if "lat_deg" in table and blank.all() and not crs:
        raise InputError(table.at(0, "lat_deg", _needs_crs()))
    if not (crs and blank.any()):
        table.leave_out("lat_deg")
        table.leave_out("lon_deg")
    elif "x_m" in table and "lat_deg" in table and blank.all():
        table.warn(msg("It is empty, so latitude and longitude were read."), key="x_m")


def _drop_control_points(table: Table, known: set[str]) -> None:
    """The base and the benchmarks. Any other strange name may be a pile's, mistyped."""
    names = table.texts["pile"]
    control = [
        name not in known and bool(_CONTROL.match(name) or _CONTROL.match(code))
        for name, code in zip(names, table.texts.get("code", names), strict=True)
    ]
    if any(control):
        skipped = ", ".join(list(dict.fromkeys(compress(names, control)))[:8])
        table.warn(msg("These are control points, and were skipped: {names}.", names=skipped))
        table.keep(~np.array(control), "control")


def _as_in_job(table: Table, known: set[str]) -> None:
    """The surveyor's С-1 is the schedule's C-1, if only one pile looks like that."""
    twins: dict[str, list[str]] = defaultdict(list)
    for pile in known:
        twins[look_alike(pile)].append(pile)
    names, respelt = table.texts["pile"], Tally()
    for i, name in enumerate(names):
        if name not in known and len(alike := twins[look_alike(name)]) == 1:
            names[i] = alike[0]
            respelt.add(int(table.rows[i]))
    if respelt.count:
        warning = msg(
            "Latin and Cyrillic letters that look alike were taken as the same, in row {rows}.",
            rows=str(respelt),
        )
        table.warn(warning, key="pile")


def _place(table: Table, row: int, data: dict[str, Any], crs: str, error_m: float | None) -> None:
    on_the_grid = "x_m" in data or "y_m" in data
    pair = ("x_m", "y_m") if on_the_grid else ("lat_deg", "lon_deg")
    missing = [key for key in pair if is_blank(str(data.get(key, "")))]
    if len(missing) == 1:
        table.refuse(msg("Give both coordinates, or neither."), row, missing[0])
    lat, lon = data.pop("lat_deg", ""), data.pop("lon_deg", "")
    if on_the_grid:
        data["accuracy_m"] = error_m
        return
    lat_deg = _degrees(table, row, "lat_deg", lat, 90)
    lon_deg = _degrees(table, row, "lon_deg", lon, 180)
    if lat_deg is not None and lon_deg is not None:
        try:
            data |= located(crs, lat_deg, lon_deg, error_m)
        except InputError as error:
            table.refuse(error.problems[0], row)


def _degrees(table: Table, row: int, key: str, text: str, most: int) -> float | None:
    if found := _ANGLE.fullmatch(text.upper().replace(",", ".")):
        sign, *parts, side = found.groups("")
        degrees, minutes, seconds = (float(part or 0) for part in parts)
        if max(minutes, seconds) < 60 and degrees + minutes / 60 + seconds / 3600 <= most:
            backwards = set(sign + side) & set("-−SWЮЗ")
            return (degrees + minutes / 60 + seconds / 3600) * (-1 if backwards else 1)
    if not is_blank(text):
        problem = msg(
            "“{text}” is not an angle of up to {most}°, such as 43.2389 or 43°14'20.0\"N.",
            text=text[:60],
            most=most,
        )
        table.refuse(problem, row, key)
    return None
