"""Drilling logs and cone tests in the Swedish Geotechnical Society's format, SGF."""

import re
from collections import defaultdict
from functools import partial
from pathlib import Path

from ....i18n import msg
from ..numbers import is_number
from ..sheets import Rows, Sheet
from ..text import Encoding

# Code, unit and channel. Where two give one channel, the first is taken.
_SGF = (
    ("D", "m", "depth_m"),
    ("V", "kN·m", "torque_nm"),
    ("AB", "N·m", "torque_nm"),
    ("R", "rpm", "rpm"),
    ("A", "kN", "crowd_kn"),
    ("AK", "hh:mm:ss", "time_s"),
    ("QC", "MPa", "qc_kpa"),
    ("Q", "MPa", "qc_kpa"),
    ("FS", "kPa", "fs_kpa"),
    ("F", "kPa", "fs_kpa"),
)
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
    units = {code: f" ({unit})" for code, unit, _ in _SGF} | {"T": " (remark)"}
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
            # A code's first value: a remark, which comes last, may hold anything.
            pairs = dict(zip(parts[-2:0:-2], parts[:0:-2], strict=True))
            if sounding != wanted or line == "#$":
                yield []
            elif in_data:
                if clock := re.fullmatch(r"(\d\d?)(\d\d)(\d\d)", pairs.get("AK", "")):
                    pairs["AK"] = f"{day} {':'.join(clock.groups())}"
                if not pairs.get("V") and is_number(torque_nm := pairs.get("AB", "").strip()):
                    pairs["V"] = f"{torque_nm}e-3"
                yield [pairs.get(code, "") for code in headers] if pairs else [line]
            elif in_data := line == "#":
                yield list(headers.values())
            else:
                if date := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", pairs.get("HD", "")):
                    day = "-".join(date.groups())
                yield []
