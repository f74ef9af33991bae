"""Tells which cells of a table may wrap. The rest are simply placed, at a fraction of the cost."""

from collections.abc import Sequence
from functools import lru_cache

from .blocks import Block, Row, Text

PT_MM = 25.4 / 72
GUTTER_MM = 5  # between blocks that stand side by side
INSET_MM = 1
AFTER_FIGURES_MM = 2.5  # words keep their distance from the figures before them
TALL_EM = 300  # of text, a line break counting as six: a lesser row stays on one page
SCALE = {"faint": 0.9, "label": 1.0}  # the other styles are bold
BOLD = 1.1
# No less than each letter's width in our font. Any other may be printed as its code.
WIDTH_EM = {
    letter: em
    for letters, em in (
        ("\u200b", 0),
        (" \u00a0.,:;·'!ijl", 0.3),
        ("()[]/-frtI", 0.38),
        ("0123456789aceszасегзт", 0.47),
        ("bdghknopquvxy–°_бвдёклорухчъьэя±×+=≤≥", 0.57),
        ("†ийнпц", 0.59),
        ("ABCDEFGHJKLNOPQRSTUVXYZØ%“”«»АБВГДЕЁЗИЙКЛНОПРСТУХЦЧЬЭЯмыф", 0.74),
        ("mwжшщю", 0.85),
        ("MW—№ЖМФШЩЪЫЮ", 1.1),
    )
    for letter in letters
}
UNKNOWN_EM = 5


def fitted(blocks: Sequence[Block], width_mm: float) -> list[Block]:
    """The same blocks, with each table laid out for this width."""
    return [_fitted(block, width_mm) for block in blocks]


def _fitted(block: Block, width_mm: float) -> Block:
    if block["kind"] == "beside":
        room_mm = width_mm - GUTTER_MM * (len(block["widths"]) - 1)
        widths_mm = [room_mm * share / sum(block["widths"]) for share in block["widths"]]
        columns = list(map(fitted, block["columns"], widths_mm))
        return block | {"columns": columns, "widths": widths_mm}
    if block["kind"] != "table":
        return block
    spans_mm, at_mm, sides = [], 0.0, block["align"]
    for share, side, before in zip(block["widths"], sides, ["l", *sides], strict=False):
        left_mm = at_mm + (AFTER_FIGURES_MM if (before, side) == ("r", "l") else INSET_MM)
        at_mm += width_mm * share / sum(block["widths"])
        spans_mm.append((left_mm, at_mm - INSET_MM))
    # The widths are overstated, and the columns have room between them.
    rooms_em = [(right - left + INSET_MM) / (block["size"] * PT_MM) for left, right in spans_mm]
    return block | {
        "spans": spans_mm,
        "width": width_mm,
        "head": _row(block["head"], rooms_em) if block["head"] else None,
        "rows": [_row(row, rooms_em) for row in block["rows"]],
    }


def _row(cells: Row, rooms_em: Sequence[float]) -> Block:
    sizes = [_size(cell) for cell in cells]
    return {
        "cells": cells,
        "lines": max(lines for _, lines in sizes),
        "wraps": [at for at, (em, _) in enumerate(sizes) if em > rooms_em[at]],
        "tall": any(em + 6 * lines > TALL_EM or em * lines > 4 * TALL_EM for em, lines in sizes),
    }


def _size(text: Text) -> tuple[float, int]:
    """Its widest line or more, in ems, and its number of lines."""
    if isinstance(text, str):
        return _plain_size(text)
    if isinstance(text, dict):
        em, lines = _plain_size(text["text"])
        return em * SCALE.get(text["style"], BOLD), lines
    sizes = [_size(span) for span in text]
    return sum(em for em, _ in sizes), 1 + sum(lines - 1 for _, lines in sizes)


@lru_cache(maxsize=4096)
def _plain_size(text: str) -> tuple[float, int]:
    lines = text.split("\n")
    return max(sum(WIDTH_EM.get(c, UNKNOWN_EM) for c in line) for line in lines), len(lines)
