"""Which way a table's X points. On a Gauss-Krüger grid it is north, and pilelog's x_m is east."""

import re
from contextlib import suppress

import numpy as np

from ...i18n import Failure, Msg, msg
from ...job.grid import on_grid
from ..tables.table import Table
from ..tables.understood import TableOptions

Point = tuple[float, float]


def is_swapped(crs: str | None, x_m: float, y_m: float, scheduled: Point | None = None) -> bool:
    """Whether the point is on the grid only with its two figures changed about. A job may hold
    a schedule that is so too, and then its surveys must stay the same way round."""
    if scheduled and is_swapped(crs, *scheduled):
        return False
    with suppress(Failure):  # without pyproj, nothing can be told
        return bool(crs and not on_grid(crs, x_m, y_m) and on_grid(crs, y_m, x_m))
    return False


def swapped(crs: str | None) -> Msg:
    return msg(
        "The point lies outside the grid {crs}, but inside it with x and y swapped. x_m is east "
        "and y_m is north: swap them.",
        crs=crs,
    )


def settle_axes(
    table: Table, crs: str | None, options: TableOptions, scheduled: Point | None = None
) -> None:
    """Plain X and Y are swapped where the grid's area proves it. Others that are so are refused."""
    if not crs or "x_m" not in table or "y_m" not in table:
        return
    points = np.column_stack([table.numbers["x_m"], table.numbers["y_m"]])
    points = points[~np.isnan(points).any(axis=1)]
    if not len(points):
        return
    x_m, y_m = np.median(points, axis=0)
    if is_swapped(crs, x_m, y_m, scheduled):
        told = re.search("east|восток|^e\\b|x_m", table.header("x_m"), re.I)
        if told or "x_m" in options.column:
            table.refuse(swapped(crs))
            return
        for columns in (table.numbers, table.understood.columns):
            columns["x_m"], columns["y_m"] = columns["y_m"], columns["x_m"]  # type: ignore[assignment]
        points = points[:, ::-1]
        warning = msg(
            "“{north}” was read as north and “{east}” as east: only so do the points lie on {crs}.",
            north=table.header("y_m"),
            east=table.header("x_m"),
            crs=crs,
        )
        table.warn(warning)
    with suppress(Failure):
        outermost = points[[*points.argmin(axis=0), *points.argmax(axis=0)]].tolist()
        if not all(on_grid(crs, *point) for point in outermost):
            warning = msg(
                "Some points lie outside the grid {crs}, so GNSS and maps will misplace them. "
                "Check them, their unit and crs.",
                crs=crs,
            )
            table.warn(warning)
