"""Joins PDF/A files that were set one by one, and lays the page numbers over them."""

import re
from collections.abc import Callable, Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, NameObject, PdfObject


def bind(pieces: Iterator[bytes], numbers: Callable[[list[bool]], bytes], out: Path) -> None:
    """The first piece lends the whole its PDF/A metadata, colour profile and identifier.

    `numbers` gives a PDF whose pages hold only their numbers; it is told which are landscape.
    """
    book = PdfWriter(clone_from=BytesIO(next(pieces)), keep_initial_header=True)
    for piece in pieces:
        book.append(BytesIO(piece))
    count = len(book.pages)
    landscape = [page.mediabox.width > page.mediabox.height for page in book.pages]
    around = [_stream(book, code) for code in (b"q\n", b"\nQ /Number Do")]
    for page, stamp in zip(book.pages, PdfReader(BytesIO(numbers(landscape))).pages, strict=True):
        _overlay(book, page, stamp, around)
    xmp: Any = book.root_object["/Metadata"]
    xmp.set_data(re.sub(rb"(?<=<xmpTPg:NPages>)\d+", b"%d" % count, xmp.get_data()))
    book.write(out)


def _stream(book: PdfWriter, code: bytes) -> PdfObject:
    stream = DecodedStreamObject()
    stream.set_data(code)
    return book._add_object(stream)


def _overlay(book: PdfWriter, page: Any, stamp: Any, around: list[PdfObject]) -> None:
    """As pypdf's merge_page, but without parsing the page, which costs more than setting it."""
    form = stamp["/Contents"].clone(book)
    form[NameObject("/Type")] = NameObject("/XObject")
    form[NameObject("/Subtype")] = NameObject("/Form")
    form[NameObject("/BBox")] = stamp.mediabox
    form[NameObject("/Resources")] = stamp.raw_get("/Resources").clone(book)
    forms = {
        **page["/Resources"].get("/XObject", {}),
        NameObject("/Number"): form.indirect_reference,
    }
    page[NameObject("/Resources")] = DictionaryObject(
        {**page["/Resources"], NameObject("/XObject"): DictionaryObject(forms)}
    )
    page[NameObject("/Contents")] = ArrayObject([around[0], page.raw_get("/Contents"), around[1]])
