"""The codes' tables, kept in data/ as CSV, and reading between their rows."""

import csv
from bisect import bisect_right
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@cache
def rows(name: str) -> tuple[dict[str, str], ...]:
    """The rows of data/NAME.csv as text, by heading. They are shared: do not change them."""
    text = (files(__package__) / "data" / f"{name}.csv").read_text("utf-8")
    return tuple(csv.DictReader(text.splitlines()))


@cache
def column(name: str, heading: str) -> tuple[float, ...]:
    return tuple(float(row[heading]) for row in rows(name))


def interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Linear in rising `xs`. Past either end it gives the end's value: the caller must say so."""
    if x <= xs[0]:
        return ys[0]
    if x >= xs[-1]:
        return ys[-1]
    i = bisect_right(xs, x)
    return ys[i - 1] + (ys[i] - ys[i - 1]) * (x - xs[i - 1]) / (xs[i] - xs[i - 1])
