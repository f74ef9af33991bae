"""A cone penetration test from a table, or from a GEF, AGS4 or SGF file."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...i18n import InputError, msg
from ..tables.body import second_table
from ..tables.headers import Column, Form
from ..tables.reader import read_table
from ..tables.table import Table
from ..tables.understood import NO_OPTIONS, TableOptions, Understood
from ..vocabulary import BOREHOLE, DEEPEST_M, FS, NUMBER, QC, RU_NUMBER
from .layers import pick_borehole

Readings = list[tuple[float, float]]
CONE = Form(
    (
        replace(
            BOREHOLE,
            loosely=f"(cpt|sounding|location){NUMBER}?|тсз|{RU_NUMBER}?точк[аи]зондирования",
            hint="",
        ),
        Column(
            "depth_m",
            "(penetration)?(depth|length)z?|глубина[hz]?",
            "length",
            "m",
            loosely="z|h",
            most=DEEPEST_M,
        ),
        QC,
        FS,
    ),
    needs=(("depth_m",), ("qc_kpa",)),
)


def read_cone(
    path: Path, options: TableOptions = NO_OPTIONS, borehole: str | None = None
) -> tuple[dict[str, Readings], Understood]:
    """A borehole's `cone`, and its `sleeve` if the file has that. A reading below zero is the
    cone's drift, and counts as 0."""
    table = read_table(path, CONE, options)
    if len(table.names("borehole")) > 1:  # a lone sounding has a name of its own
        pick_borehole(table, borehole, "cone")
    table.keep(~np.isnan(table.numbers["depth_m"] + table.numbers["qc_kpa"]), "blank")
    if len(table.rows) < 2:
        table.refuse(
            msg("It holds no number. Check the file, --column and --decimal."), key="qc_kpa"
        )
    table.check()
    _check_depths(table)
    depth_m = np.abs(table.numbers["depth_m"])
    order, keys = np.argsort(depth_m, kind="stable"), {}
    for name, key in (("cone", "qc_kpa"), ("sleeve", "fs_kpa")):
        if key in table:
            pairs = np.column_stack([depth_m, np.maximum(table.numbers[key], 0)])[order]
            keys[name] = [(z, kpa) for z, kpa in pairs[~np.isnan(pairs[:, 1])].tolist()]
    return {name: readings for name, readings in keys.items() if readings}, table.understood


def _check_depths(table: Table) -> None:
    """The readings are about to be sorted, which would hide levels, or a second sounding."""
    given_m = table.numbers["depth_m"]
    steps_m = np.diff(np.abs(given_m))
    if min(given_m.max(), -given_m.min()) > 0.5 or ("depth_m" in table.loose and steps_m.sum() < 0):
        problem = msg("These look like levels. Give the depth below the ground.")
        raise InputError(table.at(0, "depth_m", problem))
    restarts = np.flatnonzero(steps_m < -np.maximum(0.5 * np.abs(given_m[:-1]), 0.3))
    if restarts.size and np.count_nonzero(steps_m >= 0) >= 4 * restarts.size:
        raise InputError(table.at(int(table.rows[restarts[0] + 1]), "depth_m", second_table()))
    table.warn_if_loose("depth_m")
