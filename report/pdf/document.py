"""Sets a document's parts as one PDF/A-2b file, in bounded memory however long it is.

Typst holds about 3 MB for each page of tables. So a long document is set in batches, which are
then bound together and numbered.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from ...i18n import language, tr
from .blocks import Block, Part
from .typesetting import typeset

BATCH_STRINGS = 12_000  # about 15 piles' sheets
TABLE_ROWS = 400  # a longer table goes on from a new page, where a batch may end


@dataclass(frozen=True)
class Document:
    """What every page carries."""

    title: str
    header: str
    footer: str
    alert: str = ""


def write_pdf(document: Document, parts: Iterable[Part], out: Path) -> None:
    common = vars(document) | {
        "lang": language(),
        "numbering": tr("Page {page} of {pages}", page="{page}", pages="{pages}"),
    }
    batches = _batches(parts)
    first, second = next(batches), next(batches, None)
    if second is None:
        out.write_bytes(typeset("document.typ", common | {"parts": first}))
        return
    pieces = (
        typeset("document.typ", common | {"parts": batch, "numbering": None})
        for batch in chain([first, second], batches)
    )
    from .binding import bind

    bind(pieces, lambda pages: typeset("numbers.typ", common | {"pages": pages}), out)


def _batches(parts: Iterable[Part]) -> Iterator[list[dict[str, object]]]:
    batch: list[dict[str, object]] = []
    strings = 0
    for part in chain.from_iterable(map(_divided, parts)):
        batch.append(vars(part))
        strings += json.dumps(vars(part)).count('"') // 2
        if strings >= BATCH_STRINGS:
            yield batch
            batch, strings = [], 0
    if batch:
        yield batch


def _divided(part: Part) -> Iterator[Part]:
    blocks: list[Block] = []
    for block in part.blocks:
        if block["kind"] != "table":
            blocks.append(block)
            continue
        for start in range(0, len(block["rows"]) or 1, TABLE_ROWS):
            if start:
                yield replace(part, blocks=blocks)
                part, blocks = replace(part, bookmark=False), []
            blocks.append(block | {"rows": block["rows"][start : start + TABLE_ROWS]})
    yield replace(part, blocks=blocks)
