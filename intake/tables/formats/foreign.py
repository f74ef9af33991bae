"""Formats that users bring and pilelog does not read, so that a refusal can name them."""

import re
from pathlib import Path

from ....i18n import InputError, msg

_XML = rb"[\x80-\xff\s]*<"
# What the file's first bytes hold. The first that fits names it.
_SIGNS = {
    "DXF": rb"AutoCAD Binary DXF|[\x80-\xff\s]*(999\s*\n[^\n]*\n\s*)*0\s*\nSECTION\s",
    "LandXML": _XML + rb".*LandXML",
    "BRO XML": _XML + rb".*broservices\.nl",
    "HTML": _XML + rb"(?i:!doctype html|html|table|meta)",
    "XML": _XML + rb"\?xml",
    "JSON": rb'[\x80-\xff\s]*(\[\s*)?\{\s*"',
    "PDF": rb"%PDF-",
    "AGS3": rb'[\x80-\xff\s]*"\*\*[A-Z]{4}"',
    "NMEA": rb"\s*\$G[A-Z]{4},",
    "TDMS": rb"TDSm",
    "Campbell TOB": rb'"TOB\d"',
}
# What a ZIP archive holds.
_PARTS = {"BOR": "description.xml", "XLSB": "xl/workbook.bin", "DOCX": "word/document.xml"}


def refuse_by_start(path: Path, start: bytes) -> None:
    for name, sign in _SIGNS.items():
        if re.match(sign, start, re.S):
            raise _not_read(path, name)


def refuse_by_parts(path: Path, parts: list[str]) -> None:
    for name, part in _PARTS.items():
        if part in parts:
            raise _not_read(path, name)


def _not_read(path: Path, name: str) -> InputError:
    return InputError(
        msg(
            "{file} is in the {name} format, which pilelog does not read. Export the table from "
            "its own program as CSV or XLSX.",
            file=str(path),
            name=name,
        )
    )
