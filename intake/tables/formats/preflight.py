"""A look inside a workbook before calamine opens it.

calamine lays every sheet out as a full rectangle, so one far cell can ask for all the memory
there is. And it hands over an error such as #REF!, or a formula never computed, as a blank,
which for a load would mean "none". So the cells' places are read here first.
"""

import codecs
import io
import struct
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, reduce
from pathlib import Path
from xml.parsers import expat

from ....i18n import Msg, msg
from ..text import MEGABYTE
from .foreign import refuse_by_parts

MAX_UNPACKED_MB = 512
MAX_PACKING = 200  # real sheets pack 5 to 60 times
MAX_CELLS = 20_000_000
_FORBIDDEN = bytes(set(range(32)) - set(b"\t\n\r"))
Attributes = dict[str, str]


class TooLarge(Exception):
    def __init__(self, why: Msg) -> None:
        self.why = why


@dataclass
class Findings:
    """About one sheet. Rows and columns count from 0."""

    room: int  # the cells that the sheets before it have left
    rows: int = 0
    columns: int = 0
    filled_rows: int = 0
    uncomputed: bool = False  # written by a program that puts 0 for each formula's result
    errors: dict[int, list[int]] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)

    def filled(self, row: int, column: int, error: bool = False) -> None:
        if row >= self.rows or column >= self.columns:
            self.filled_rows += row >= self.rows
            self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
            if self.rows * self.columns > self.room:
                raise TooLarge(
                    msg(
                        "A sheet reaches row {row} and column {column}, over the limit of {limit} "
                        "cells. Delete stray cells far from the table, or save it as CSV.",
                        row=self.rows,
                        column=self.columns,
                        limit=MAX_CELLS,
                    )
                )
        if error:
            self.errors.setdefault(row, []).append(column)


def preflight(path: Path, content: bytes) -> tuple[str, dict[str, Findings]]:
    """The kind of workbook, and the findings by sheet name; of an XLS, by its number from 0."""
    sheets: dict[str, Findings] = {}

    def new_sheet(name: str) -> Findings:
        sheets[name] = Findings(MAX_CELLS - sum(s.rows * s.columns for s in sheets.values()))
        return sheets[name]

    if not content.startswith(b"PK"):
        _xls(_workbook_stream(content), new_sheet)
        return "XLS", sheets
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(part.file_size for part in archive.infolist())
    limit_mb = min(MAX_UNPACKED_MB, max(16, MAX_PACKING * len(content) // MEGABYTE))
    if unpacked > limit_mb * MEGABYTE:
        raise TooLarge(
            msg(
                "It unpacks to {size} MB, over the limit of {limit} MB for a workbook of its size. "
                "Save the table alone as CSV.",
                size=unpacked // MEGABYTE,
                limit=limit_mb,
            )
        )
    if archive.testzip():  # also shows that the sizes above are true
        raise zipfile.BadZipFile
    refuse_by_parts(path, archive.namelist())
    if "content.xml" in archive.namelist():
        _ods(archive, new_sheet)
        return "ODS", sheets
    parts, uncomputed = _xlsx_parts(archive)
    for name, part in parts.items():
        if _member(archive, part):  # a macro or a dialog may be listed, and have no part
            _xlsx(archive, part, new_sheet(name))
            sheets[name].uncomputed = uncomputed
    return "XLSX", sheets


def _parse(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    unread: bytes = _FORBIDDEN,
) -> None:
    """Without what XML forbids, but programs write and calamine passes over."""
    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open(_member(archive, part)) as file:
        chunk = file.read(MEGABYTE).removeprefix(codecs.BOM_UTF8).lstrip()
        try:
            while chunk:
                parser.Parse(chunk.translate(None, unread))
                chunk = file.read(MEGABYTE)
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            if expat.ErrorString(error.code) != expat.errors.XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
                raise


def _member(archive: zipfile.ZipFile, part: str) -> str:
    """As the archive spells it, in any case and with either slash. Empty if it is not there."""
    names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    return names.get(part.lower().replace("\\", "/"), "")


@cache
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _xlsx_parts(archive: zipfile.ZipFile) -> tuple[dict[str, str], bool]:
    found: list[Attributes] = []
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _parse(archive, part, lambda _, given: found.append({_local(k): given[k] for k in given}))
    targets = {item["Id"]: item["Target"] for item in found if "Target" in item}
    parts = {
        item["name"]: targets[item["id"]]
        for item in found
        if "name" in item and item.get("id") in targets
    }
    paths = {name: "xl/" + part.lstrip("/").removeprefix("xl/") for name, part in parts.items()}
    return paths, any(item.get("fullCalcOnLoad") in ("1", "true") for item in found)


@cache
def _column_number(letters: str) -> int:
    return reduce(lambda number, letter: 26 * number + ord(letter) - 64, letters.upper(), 0) - 1


def _xlsx(archive: zipfile.ZipFile, part: str, sheet: Findings) -> None:
    row = column = -1
    kind = ""

    def start(tag: str, given: Attributes) -> None:
        nonlocal row, column, kind
        tag = _local(tag)
        if tag == "c":
            kind = given.get("t", "")
            if place := given.get("r"):
                letters = place.rstrip("0123456789")
                row, column = int(place[len(letters) :]) - 1, _column_number(letters)
            else:
                column += 1
        elif tag in ("v", "is") and column >= 0:
            sheet.filled(row, column, kind == "e")
        elif tag == "f" and column >= 0 and kind != "str":
            sheet.filled(row, column, error=True)  # taken as one only if it comes without a value
        elif tag == "row":
            row, column = int(given.get("r", row + 2)) - 1, -1
        elif tag == "extLst":
            column = -1  # it has "f" elements of its own

    _parse(archive, part, start, _FORBIDDEN + b"&")  # no text is read here


def _ods(archive: zipfile.ZipFile, new_sheet: Callable[[str], Findings]) -> None:
    sheet = Findings(0)
    top = below = column = 0

    def start(tag: str, given: Attributes) -> None:
        nonlocal sheet, top, below, column
        if tag == "table:table":
            sheet, below = new_sheet(given["table:name"]), 0
        elif tag == "table:table-row":
            top, below, column = below, below + int(given.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            left, column = column, column + int(given.get("table:number-columns-repeated", 1))
            valued = any(name.startswith("office:") for name in given)
            if valued or "table:formula" in given:
                sheet.filled(below - 1, column - 1)
                if not valued or given.get("calcext:value-type") == "error":
                    for row in range(top, below):
                        sheet.errors.setdefault(row, []).extend(range(left, column))
            if spanned := given.get("table:number-rows-spanned"):
                sheet.merged.append(((top, left), (top + int(spanned) - 1, left)))

    _parse(archive, "content.xml", start)


def _xls(stream: bytes, new_sheet: Callable[[str], Findings]) -> None:
    """Record types and layouts are those of [MS-XLS]. Excel 95 places its cells alike, but spells
    names otherwise, so sheets go by their number here."""
    starts = [about for kind, about in _records(stream, 0) if kind == 0x85]  # BoundSheet8
    for number, about in enumerate(starts):
        sheet, (start,) = new_sheet(str(number)), struct.unpack_from("<I", about)
        for kind, body in _records(stream, start):
            if kind in (0x06, 0xBD, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E):  # cells with values
                row, column = struct.unpack_from("<HH", body)
                if kind == 0xBD:  # MulRk ends with its last column
                    column = int.from_bytes(body[-2:], "little")
                failed = kind == 0x06 and body[6] == 2 and body[12:14] == b"\xff\xff"  # Formula
                sheet.filled(row, column, failed or (kind == 0x205 and body[7] == 1))  # BoolErr


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, length = struct.unpack_from("<HH", stream, at)
        if kind == 0x0A:  # EOF
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _workbook_stream(content: bytes) -> bytes:
    """From the compound file ([MS-CFB]) that an XLS is kept in."""
    size = 1 << content[30]
    directory, _, cutoff, small_table, _, extra, extras = struct.unpack_from("<7I", content, 48)
    body = content[size:]

    def numbers(data: bytes) -> list[int]:
        return list(struct.unpack_from(f"<{len(data) // 4}I", data))

    def chain(first: int, links: list[int], store: bytes = body, step: int = size) -> bytes:
        sectors: dict[int, bytes] = {}
        while first < len(links) and first not in sectors:
            sectors[first], first = store[first * step : (first + 1) * step], links[first]
        return b"".join(sectors.values())

    homes = numbers(content[76:512])
    for _ in range(min(extras, len(body) // size)):
        *more, extra = numbers(body[extra * size : (extra + 1) * size])
        homes += more
    links = numbers(b"".join(body[i * size : (i + 1) * size] for i in dict.fromkeys(homes)))
    listing = chain(directory, links)
    entries = [struct.unpack_from("<18s98xII", listing, at) for at in range(0, len(listing), 128)]
    streams = {e[0].decode("utf-16-le", "replace").lower().partition("\0")[0]: e for e in entries}
    _, first, length = streams.get("workbook") or streams["book"]
    if length >= cutoff:
        return chain(first, links)
    return chain(first, numbers(chain(small_table, links)), chain(entries[0][1], links), 64)
