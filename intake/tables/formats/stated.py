"""Separated text whose format says where the names and units stand: TOA5, LVM and AGS4."""

from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path

from ....i18n import InputError, msg
from ..headers import Header, read_header
from ..numbers import is_number
from ..sheets import HEAD_ROWS, Rows, Sheet, as_text, records
from ..text import Encoding
from ..units import kinds_of

# By the end of an AGS4 heading, in the groups SCPT and CPTT. Where two give one key, the first.
_AGS = (
    ("LOCA_ID", "borehole"),
    ("_DPTH", "depth_m"),
    ("CPTT_PLEN", "depth_m"),
    ("SCPT_RES", "qc_kpa"),
    ("CPTT_QC", "qc_kpa"),
    ("SCPT_FRES", "fs_kpa"),
    ("CPTT_FS", "fs_kpa"),
)


def toa5_sheets(path: Path, encoding: Encoding) -> list[Sheet]:
    """Campbell's: a line about the logger, then names, units, and how each was processed."""
    rows = partial(records, path, encoding, ",")
    head = _head(rows(), 3)
    names, units = head[1:] if len(head) == 3 else ([], [])
    heading = _heading(names, ["hh:mm:ss" if unit == "TS" else unit for unit in units])
    return [Sheet(msg("Campbell TOA5 log"), rows, separator=",", heading=heading, first_row=4)]


def lvm_sheets(path: Path, encoding: Encoding) -> list[Sheet]:
    """LabVIEW's: each segment has a block about its channels, with their units, above the names."""
    with path.open(encoding=encoding.codec) as file:
        separator = "," if "Separator,Comma" in file.read(500) else "\t"
    head = _head(records(path, encoding, separator), HEAD_ROWS)
    first = next((i for i, row in enumerate(head) if row[:1] == ["X_Value"]), 0)
    about = {row[0]: row[1:] for row in head[:first] if row}
    timed = about.get("X_Dimension", [])[:1] == ["Time"]
    x_unit = "".join(about.get("X_Unit_Label", [])[:1]) or ("s" if timed else "")

    def rows() -> Rows:
        in_block = False
        for number, row in enumerate(records(path, encoding, separator)):
            label = as_text(row[0]) if row else ""
            in_block = number > first and (in_block or label == "Channels") and not is_number(label)
            if in_block and label in ("Y_Unit_Label", "X_Value"):
                known = head[first][1:] if label == "X_Value" else about.get(label, [])
                if [cell for cell in row[1:] if cell] != [cell for cell in known if cell]:
                    problem = msg(
                        "{file}, line {line}: the channels change here. Keep one set in a file.",
                        file=str(path),
                        line=number + 1,
                    )
                    raise InputError(problem)
            yield [] if in_block else row
            in_block = in_block and label != "X_Value"

    sheet = Sheet(
        msg("LabVIEW measurement file"),
        rows,
        separator=separator,
        heading=_heading(head[first], [x_unit, *about.get("Y_Unit_Label", [])]),
        first_row=first + 1,
        columns={"time_s": "1"} if timed else {},
    )
    return [sheet]


def ags_sheets(path: Path, encoding: Encoding) -> list[Sheet]:
    """A sheet for each group of cone readings."""
    groups: dict[str, dict[str, list[str]]] = {}
    group: dict[str, list[str]] = {}
    for kind, *cells in filter(None, records(path, encoding, ",")):
        if kind == "GROUP" and cells:
            group = groups.setdefault(str(cells[0]), {})
        elif kind in ("HEADING", "UNIT"):
            group[str(kind)] = [as_text(cell) for cell in cells]

    def rows(wanted: str) -> Rows:
        inside = False
        for row in records(path, encoding, ","):
            inside = wanted in row[1:2] if "GROUP" in row[:1] else inside
            yield row[1:] if inside and "DATA" in row[:1] else []

    sheets = []
    for name in sorted(groups.keys() & {"SCPT", "CPTT"}):
        names = groups[name].get("HEADING", [])
        sheet = Sheet(
            msg("AGS4 file, group {name}", name=name),
            partial(rows, name),
            name=name,
            separator=",",
            heading=_heading(names, groups[name].get("UNIT", [])),
            columns={key: text for end, key in _AGS[::-1] for text in names if text.endswith(end)},
        )
        sheets.append(sheet)
    if not sheets:
        problem = msg(
            "{file} is an AGS4 file with no cone readings (SCPT or CPTT), and pilelog reads no "
            "other group. Export the table as CSV.",
            file=str(path),
        )
        raise InputError(problem)
    return sheets


def _head(rows: Rows, count: int) -> list[list[str]]:
    with closing(rows):
        return [[as_text(cell) for cell in row] for row in islice(rows, count)]


def _heading(names: list[str], units: list[str]) -> list[Header]:
    """A label such as "Volts", left at its default, does not outrank a unit in the name."""
    pairs = zip(map(read_header, names), units + [""] * len(names), strict=False)
    return [name.in_unit(unit) if kinds_of(unit) or not name.unit else name for name, unit in pairs]
