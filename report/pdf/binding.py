"""Joins PDF/A files that were set one by one, and lays the page numbers over them."""

import re
from collections.abc import Callable, Iterator
from io import BytesIO
from pathlib import Path
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject


def bind(pieces: Iterator[bytes], numbers: Callable[[int], bytes], out: Path) -> None:
    """The first piece lends the whole its PDF/A metadata, colour profile and identifier.

    `numbers` gives a PDF of so many pages, each holding only its number.
    """
    book = PdfWriter(clone_from=BytesIO(next(pieces)), keep_initial_header=True)
    for piece in pieces:
        book.append(BytesIO(piece))
    count = len(book.pages)
    for page, stamp in zip(book.pages, PdfReader(BytesIO(numbers(count))).pages, strict=True):
        _overlay(book, page, stamp)
    xmp: Any = book.root_object["/Metadata"]
    xmp.set_data(re.sub(rb"(?<=<xmpTPg:NPages>)\d+", b"%d" % count, xmp.get_data()))
    book.write(out)


def _overlay(book: PdfWriter, page: Any, stamp: Any) -> None:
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
    content = DecodedStreamObject()
    content.set_data(b"q\n" + page["/Contents"].get_data() + b"\nQ /Number Do")
    page.replace_contents(content.flate_encode())
