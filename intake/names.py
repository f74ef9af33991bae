"""A table's pile names: joined columns, twins in two alphabets, repeats, and rows with none."""

import math
import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from ..i18n import msg
from ..job.names import is_plain, look_alike
from .tables.headers import Column, Form, read_header
from .tables.layout import Layout
from .tables.reader import read_table
from .tables.table import Table
from .tables.understood import TableOptions, Tally
from .vocabulary import NUMBER, RU_NUMBER

_FRAME = re.compile(
    f"(block|zone|row|frame|table|tracker|rack|блок|ряд|стол|рама|трекер)({NUMBER}|{RU_NUMBER})?"
    f"|{RU_NUMBER}(блока|ряда|стола|рамы|трекера)"
)


def read_piles(
    path: Path,
    form: Form,
    options: TableOptions,
    known: Collection[str] = (),
    revised: Callable[[Layout], Layout] = lambda layout: layout,
) -> Table:
    """On a solar farm each frame counts its piles from 1, so a name takes several columns.

    They are joined as `--column pile=Frame+Pile` says; or unasked where the piles' own names
    repeat, or none is among the `known`.
    """
    *frames, own = options.column.get("pile", "").split("+")
    if not (frames and all(frames) and own):
        table = read_table(path, form, options, revised)
        names, own = list(filter(None, table.texts["pile"])), ""
        frames = [h for h in table.understood.unused if _FRAME.fullmatch(read_header(h).name)]
        repeated = sum(count for count in Counter(names).values() if count > 1)
        strange = known and set(known).isdisjoint(names)
        if not frames or not (2 * repeated > len(names) or strange):
            return table
    keys = {f"pile_{number}": header for number, header in enumerate(frames, 1)}
    form = replace(form, columns=(*form.columns, *(Column(key, key) for key in keys)))
    named = options.column | keys | ({"pile": own} if own else {})
    table = read_table(path, form, options.model_copy(update={"column": named}), revised)
    # A frame may be written only where it changes.
    parts = [accumulate(table.texts.pop(key), _or_above) for key in keys]
    table.texts["pile"] = [
        "-".join(filter(None, row)) if row[-1] else ""
        for row in zip(*parts, table.texts["pile"], strict=True)
    ]
    headers = [table.understood.columns.pop(key)[0] for key in keys]
    table.understood.columns["pile"] = ("+".join([*headers, table.header("pile")]), "")
    note = msg("Names are joined, as in “{name}”", name="".join(table.names("pile")[:1]))
    table.understood.notes.append(note)
    return table


def _or_above(above: str, text: str) -> str:
    return text or above


def drop_non_piles(table: Table) -> None:
    """Section headings and signatures stand alone in their rows; a total may have no label."""
    names = table.texts["pile"]
    valued = np.zeros(len(names), bool)
    for values in table.numbers.values():
        valued |= ~np.isnan(values)
    for key in table.texts.keys() - {"pile"}:
        valued |= np.array([bool(text) for text in table.texts[key]])
    kept, bare = np.ones(len(names), bool), Tally()
    for i in np.flatnonzero(~valued).tolist() if valued.any() else []:
        row, name = int(table.rows[i]), names[i]
        if name and (len(name) < 4 or (re.search(r"\d", name) and len(name.split()) < 3)):
            bare.add(row)
        else:
            kept[i] = False
            if name:
                table.warn(msg("“{text}” was taken for a note, not a pile.", text=name[:60]), row)
    if bare.count:
        table.warn(msg("These rows name a pile but give nothing else: {rows}.", rows=str(bare)))
    if not kept.all():
        table.keep(kept, "note")
    sums = (math.isclose(v[-1], np.nansum(v[:-1])) for v in table.numbers.values() if v[-1])
    if len(table.rows) > 2 and not table.texts["pile"][-1] and any(sums):
        table.keep(table.rows < table.rows[-1], "total")


def check_names(table: Table) -> None:
    first_rows: dict[str, int] = {}
    twins: dict[str, str] = {}
    for row, name in zip(table.rows.tolist(), table.texts["pile"], strict=True):
        if not is_plain(name):
            table.refuse(msg("A name must be one line of plain text."), row, "pile")
        elif name in first_rows:
            problem = msg(
                "“{name}” is also in row {row}. Give each pile one row and its own name.",
                name=name,
                row=first_rows[name],
            )
            table.refuse(problem, row, "pile")
        elif name:
            first_rows[name] = row
            twin = twins.setdefault(look_alike(name), name)
            if twin != name and len(table.understood.warnings) < 50:
                warning = msg(
                    "“{name}” and “{twin}” in row {row} look alike, but one has a Latin letter "
                    "where the other has a Cyrillic one. They are two piles.",
                    name=name,
                    twin=twin,
                    row=first_rows[twin],
                )
                table.warn(warning, row)
