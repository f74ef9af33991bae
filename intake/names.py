"""A table's pile names: twins in two alphabets, repeats, and rows that name no pile."""

import math
import re

import numpy as np

from ..i18n import msg
from ..job.names import is_plain, look_alike
from .tables.table import Table
from .tables.understood import Tally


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
