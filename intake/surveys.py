"""A surveyor's table of the piles as built: position, head level and lean."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..i18n import InputError, msg
from ..job.entries import Survey
from ..job.grid import to_grid
from ..job.names import look_alike, same_name
from .mistakes import nearest
from .names import check_names, drop_non_piles
from .schedules import MAX_PILES
from .tables.headers import Column, Form
from .tables.numbers import is_blank
from .tables.reader import read_table
from .tables.table import Table
from .tables.understood import NO_OPTIONS, TableOptions, Tally, Understood
from .vocabulary import HEAD_LEVEL, PILE, TILT, X, Y, qualified

_ACTUAL = "actual|surveyed|measured|asbuilt|факт|фактическ(ая|ий|ие|ое)"
_NOT_PLANNED = "(?!.*(design|planned|проект))"
_DEGREES = "(deg|°|град)?(wgs84)?"
SURVEY = Form(
    (
        PILE,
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


def read_survey(
    path: Path,
    options: TableOptions = NO_OPTIONS,
    crs: str | None = None,
    piles: Collection[str] | None = None,
) -> tuple[dict[str, Survey], Understood]:
    """By pile. `crs` is the design's grid, and `piles` are the names that the job knows."""
    table = read_table(path, SURVEY, options)
    drop_non_piles(table)
    if piles is not None:
        _as_in_job(table, set(piles))
    check_names(table)
    table.require("pile")
    if "x_m" in table:
        table.leave_out("lat_deg")
        table.leave_out("lon_deg")
    elif "lat_deg" in table and not crs:
        problem = msg("Latitude and longitude need the site's grid: set crs in the design's [job].")
        raise InputError(table.at(0, "lat_deg", problem))
    known, surveys, strangers = set(piles or ()), {}, 0
    for row, data in table.records():
        pile = data.pop("pile", "")
        if pile and piles is not None and pile not in known:
            strangers += 1  # looking for near names is slow in a large job
            near = (same_name(pile, known) or nearest(pile, known)) if strangers < 4 else None
            cure = msg("Did you mean {name}?", name=near) if near else msg("See pilelog list.")
            table.refuse(msg("The job has no “{name}”. {cure}", name=pile, cure=cure), row, "pile")
        _place(table, row, data, crs or "")
        if "tilt_deg" in data:
            data["tilt_deg"] = abs(data["tilt_deg"])
        if data and (survey := table.build(Survey, row, data)):
            surveys[pile] = survey
    if not surveys:
        table.refuse(msg("It holds no number. Check the file, --column and --decimal."))
    table.check()
    table.warn_if_loose("head_level_m")
    return surveys, table.understood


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


def _place(table: Table, row: int, data: dict[str, Any], crs: str) -> None:
    for pair in (("x_m", "y_m"), ("lat_deg", "lon_deg")):
        missing = [key for key in pair if is_blank(str(data.get(key, "")))]
        if len(missing) == 1:
            table.refuse(msg("Give both coordinates, or neither."), row, missing[0])
    lat_deg = _degrees(table, row, "lat_deg", data.pop("lat_deg", ""), 90)
    lon_deg = _degrees(table, row, "lon_deg", data.pop("lon_deg", ""), 180)
    if lat_deg is not None and lon_deg is not None:
        try:
            data["x_m"], data["y_m"] = to_grid(crs, lat_deg, lon_deg)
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
