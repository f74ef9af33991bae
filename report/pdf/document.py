"""Sets a document's parts as one PDF/A-2b file, in bounded memory however long it is.

Typst holds about 3 MB for each page of tables. So a long document is set in batches, which are
then bound together and numbered. It sets them in a thread, with the cores that it finds, while
this one makes the next.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from ...i18n import language, tr
from .blocks import Block, Part
from .fitting import fitted
from .typesetting import as_input, typeset

Batch = list[dict[str, object]]
WIDTH_MM = {False: 180, True: 267}  # within the margins, by whether the page is landscape
WAITING = 100  # batches, of about 0.4 MB each
BATCH_ROWS = 1500  # about 20 piles' sheets
PART_ROWS = 45  # what a part weighs besides its own tables
TABLE_ROWS = 400  # a longer table goes on from a new page, where a batch may end


@dataclass(frozen=True)
class Document:
    """What every page carries."""

    title: str
    header: str
    footer: str
    alert: str = ""


def write_pdf(
    document: Document, parts: Iterable[Part], out: Path, front: Iterable[Part] = ()
) -> None:
    """`front` is bound before `parts` but read after them, so that it may sum them up."""
    common = vars(document) | {
        "lang": language(),
        "numbering": tr("Page {page} of {pages}", page="{page}", pages="{pages}"),
    }
    body, head = _batches(parts), _batches(front)
    begun = list(islice(body, 2))
    opening = list(islice(head, 2)) if len(begun) < 2 else []
    if len(begun) < 2 and len(opening) < 2:
        whole = common | {"parts": [*chain(*opening, *begun)]}
        out.write_bytes(typeset("document.typ", as_input(whole)))
        return
    from .binding import bind

    setter = ThreadPoolExecutor(1)

    def queued(batches: Iterable[Batch]) -> deque[Future[bytes]]:
        pieces: deque[Future[bytes]] = deque()
        for batch in batches:
            data = as_input(common | {"parts": batch, "numbering": None})
            pieces.append(setter.submit(typeset, "document.typ", data))
            if len(pieces) > WAITING:
                pieces[-WAITING].result()
        return pieces

    try:
        last = queued(chain(begun, body))
        pieces = queued(chain(opening, head)) + last
        last.clear()
        bind(
            (pieces.popleft().result() for _ in range(len(pieces))),
            lambda pages: typeset("numbers.typ", as_input(common | {"pages": pages})),
            out,
        )
    finally:
        setter.shutdown(cancel_futures=True)


def _batches(parts: Iterable[Part]) -> Iterator[Batch]:
    batch: Batch = []
    rows = 0
    for part in chain.from_iterable(map(_divided, parts)):
        batch.append(vars(part) | {"blocks": fitted(part.blocks, WIDTH_MM[part.landscape])})
        rows += PART_ROWS + sum(_weight(block) for block in part.blocks)
        if rows >= BATCH_ROWS:
            yield batch
            batch, rows = [], 0
    if batch:
        yield batch


def _weight(block: Block) -> int:
    """A row counts once for every five cells."""
    return sum(1 + len(row) // 6 for row in block.get("rows", ()))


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
