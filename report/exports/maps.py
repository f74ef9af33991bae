"""The pile table on the ground: GeoJSON for maps, and an as-built DXF drawing."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ...i18n import Failure, InputError, Msg, msg, needs_extra, tr
from ...i18n.units import quantity
from ...job.grid import from_grid
from ...job.labels import MARK, STATUS
from ...job.records import Status
from .table import PileTable, Row

if TYPE_CHECKING:
    from ezdxf.layouts.layout import Modelspace

# AutoCAD's colour numbers.
COLOURS: dict[Status, int] = {
    "planned": 8,
    "interrupted": 6,
    "accepted": 3,
    "referred": 30,
    "rejected": 1,
    "accepted-by-concession": 5,
}
RADIUS_M, TEXT_M = 0.15, 0.12


def write_geojson(table: PileTable, path: Path) -> list[Msg]:
    info, notes, unplaced = table.job.design().job, [], 0
    if not info.crs:
        notes.append(
            msg(
                "The job has no crs, so the coordinates are local metres, not WGS 84: a map will"
                " misplace them. Set crs under [job] to mend that."
            )
        )
    about = {
        "type": "FeatureCollection",
        "name": info.name,
        "seal": table.job.seal(),
        "coordinate_system": "WGS84" if info.crs else "local",
        "note": str(notes[0]) if notes else None,
    }
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(json.dumps(about, ensure_ascii=False).removesuffix("}") + ', "features": [')
        for count, row in enumerate(table):
            point = _place(row)
            unplaced += point is None
            if point and info.crs:
                lat_deg, lon_deg = from_grid(info.crs, *point)
                point = (lon_deg, lat_deg)
            geometry = point and {"type": "Point", "coordinates": point}
            feature = {"type": "Feature", "geometry": geometry, "properties": row}
            file.write(("," if count else "") + "\n" + json.dumps(feature, ensure_ascii=False))
        file.write("\n]}\n")
    return notes + _not_placed(unplaced)


def write_dxf(table: PileTable, path: Path) -> list[Msg]:
    try:
        from ezdxf.filemanagement import new
    except ImportError as error:
        raise Failure(needs_extra("survey")) from error

    drawing = new("R2010", units=6)  # metres
    drawing.styles.get("Standard").dxf.font = "arial.ttf"  # the default font lacks Cyrillic
    for status, colour in COLOURS.items():
        drawing.layers.add(_layer(status), color=colour)
    for name in ("NAMES", "DATA", "DESIGN", "TITLE"):
        drawing.layers.add(_layer(name))
    space, places, unplaced, marks = drawing.modelspace(), [], 0, set()
    for row in table:
        if place := _place(row):
            _draw_pile(space, row, *place)
            places.append(place)
            marks.update(row["marks"])
        else:
            unplaced += 1
    if not places:
        raise InputError(
            msg("No pile has coordinates to draw. Give x_m and y_m in the schedule, or a survey.")
        )
    (west_m, east_m), (south_m, north_m) = ((min(a), max(a)) for a in zip(*places, strict=True))
    title = [
        tr("As built: {job}", job=table.job.design().job.name),
        tr("Seal: {seal}", seal=table.job.seal()),
        *(str(word).upper() for mark, word in MARK.items() if mark in marks),
    ]
    for line, text in enumerate(reversed(title)):
        _label(space, text, west_m, north_m + 1 + 3 * TEXT_M * line, "TITLE", 2 * TEXT_M)
    centre = ((west_m + east_m) / 2, (south_m + north_m) / 2)
    drawing.set_modelspace_vport(max(east_m - west_m, north_m - south_m) + 6, centre)
    drawing.saveas(path)
    return _not_placed(unplaced)


def dxf_text(text: str) -> str:
    """As a TEXT entity must hold it to show just this."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text).replace("^", "^ ")
    text = re.sub(r"%(?=[%<])|(?<=%)%", "%%%", text)  # %%c is a symbol, and %< opens a field
    return re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)


def _draw_pile(space: "Modelspace", row: Row, x_m: float, y_m: float) -> None:
    layer = {"layer": _layer(row["status"])}
    space.add_circle((x_m, y_m), RADIUS_M, dxfattribs=layer)
    if row["position_measured"]:
        space.add_point((x_m, y_m), dxfattribs=layer)
        if design := _place(row, "design_"):
            space.add_line(design, (x_m, y_m), dxfattribs={"layer": _layer("DESIGN")})
    left_m = x_m + 1.5 * RADIUS_M
    _label(space, row["pile"], left_m, y_m + TEXT_M, "NAMES", 1.5 * TEXT_M)
    for line, text in enumerate(_data(row)):
        _label(space, text, left_m, y_m - TEXT_M * (1 + 1.5 * line), "DATA", TEXT_M)


def _data(row: Row) -> Iterator[str]:
    if row["status"] != "planned":
        yield str(STATUS[row["status"]])
    if row["finished_at"]:
        yield f"{quantity(row['depth_m'], 'm')}; {quantity(row['final_torque_nm'], 'nm')}"
        if not row["position_measured"]:
            yield tr("not surveyed")
    if row["conflict"]:
        yield tr("conflict")
    yield from (str(MARK[mark]) for mark in row["marks"])


def _label(
    space: "Modelspace", text: str, x_m: float, y_m: float, layer: str, height_m: float
) -> None:
    where = {"layer": _layer(layer), "insert": (x_m, y_m)}
    space.add_text(dxf_text(text), height=height_m, dxfattribs=where)


def _layer(name: str) -> str:
    return f"PILE-{name.upper()}"


def _place(row: Row, prefix: str = "") -> tuple[float, float] | None:
    x_m, y_m = row[f"{prefix}x_m"], row[f"{prefix}y_m"]
    return None if x_m is None or y_m is None else (x_m, y_m)


def _not_placed(count: int) -> list[Msg]:
    note = msg("Piles with no coordinates, which a map cannot show: {count}.", count=count)
    return [note] if count else []
