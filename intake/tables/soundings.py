"""Two geotechnical formats as sheets: SGF drilling logs and GEF cone penetration tests."""

import re
from collections import defaultdict
from functools import partial
from pathlib import Path

from ...i18n import msg
from .sheets import Rows, Sheet
from .text import Encoding

# Each may follow a byte-order mark.
SGF_START = re.compile(rb"[\x80-\xff\s]*\$[ \t]*[\r\n]")
GEF_START = re.compile(rb"[\x80-\xff\s]*#GEFID")

# Code, unit and channel. Where two give one channel, the first is taken.
_SGF = (
    ("D", "m", "depth_m"),
    ("V", "kN·m", "torque_nm"),
    ("AB", "N·m", "torque_nm"),
    ("R", "rpm", "rpm"),
    ("A", "kN", "crowd_kn"),
    ("AK", "hh:mm:ss", "time_s"),
)
# By the quantity number that ends each #COLUMNINFO. Depth corrected for lean comes first.
_GEF = (("11", "depth_m"), ("1", "depth_m"), ("2", "qc_kpa"))
_PAIR = re.compile(r"(?:^|,)\s*([A-Za-z]+)=")


def sgf_sheets(path: Path, encoding: Encoding) -> list[Sheet]:
    """A sheet for each sounding, named by its number."""
    codes: dict[int, dict[str, None]] = defaultdict(dict)
    sounding, in_data = 0, False
    with path.open(encoding=encoding.codec) as file:
        for line in map(str.strip, file):
            if line == "$":
                sounding, in_data = sounding + 1, False
            elif in_data and line.startswith("D="):
                codes[sounding].update(dict.fromkeys(_PAIR.findall(line)))
            in_data = in_data or line == "#"
    units = {code: f" ({unit})" for code, unit, _ in _SGF}
    return [
        Sheet(
            msg("SGF log"),
            partial(_sgf_rows, path, encoding, number, {c: c + units.get(c, "") for c in found}),
            name=str(number),
            columns={key: code + units[code] for code, _, key in _SGF[::-1] if code in found},
        )
        for number, found in codes.items()
    ]


def _sgf_rows(path: Path, encoding: Encoding, wanted: int, headers: dict[str, str]) -> Rows:
    """A row for each line, so that row numbers are line numbers. The header stands for `#`."""
    sounding, in_data, day = 0, False, ""
    with path.open(encoding=encoding.codec) as file:
        for line in map(str.strip, file):
            sounding += line == "$"
            parts = _PAIR.split(line)
            pairs = dict(zip(parts[1::2], parts[2::2], strict=True))
            if sounding != wanted or line == "#$":
                yield []
            elif in_data:
                if clock := re.fullmatch(r"(\d\d?)(\d\d)(\d\d)", pairs.get("AK", "")):
                    pairs["AK"] = f"{day} {':'.join(clock.groups())}"
                yield [pairs.get(code, "") for code in headers] if pairs else [line]
            elif in_data := line == "#":
                yield list(headers.values())
            else:
                if date := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", pairs.get("HD", "")):
                    day = "-".join(date.groups())
                yield []


def gef_sheets(path: Path, encoding: Encoding) -> list[Sheet]:
    lines = path.read_text(encoding.codec).rstrip().split("\n")
    end = next((i for i, line in enumerate(lines) if line.startswith("#EOH")), len(lines))
    facts: dict[str, list[str]] = defaultdict(list)
    for line in lines[:end]:
        name, _, value = line.partition("=")
        facts[name.strip("# ").upper()].append(value.strip())
    described = [[part.strip() for part in text.split(",")] for text in facts["COLUMNINFO"]]
    infos = {int(info[0]): info for info in described if len(info) > 3 and info[0].isdecimal()}
    headers = {i: f"{info[2]} ({info[1]})" for i, info in infos.items()}
    by_quantity = {info[-1]: headers[i] for i, info in infos.items()}
    voids = {i.strip(): void for i, _, void in (v.partition(",") for v in facts["COLUMNVOID"])}
    separator = "".join(facts["COLUMNSEPARATOR"][:1]) or None
    record_end = "".join(facts["RECORDSEPARATOR"][:1])

    def rows() -> Rows:
        yield from [[]] * end
        yield list(headers.values())
        for line in lines[end + 1 :]:
            for record in line.strip().removesuffix(record_end).split(record_end or "\n"):
                cells = dict(enumerate(record.split(separator), 1))
                yield [_gef_cell(cells.get(i, ""), voids.get(str(i), "nan")) for i in headers]

    columns = {key: by_quantity[number] for number, key in _GEF[::-1] if number in by_quantity}
    return [Sheet(msg("GEF cone penetration test"), rows, columns=columns)]


def _gef_cell(text: str, void: str) -> str | float:
    try:
        value = float(text)
        return "" if value == float(void) else value if abs(value) < 1e300 else text
    except ValueError:
        return text
