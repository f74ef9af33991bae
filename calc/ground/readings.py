"""What `compaction` and `levels` share: a list of readings, each at a point that may be named."""

from collections.abc import Sequence

from ...i18n import InputError, msg
from ..sheets.sheet import Cell, Table, Text

MOST_READINGS = 10_000

Column = tuple[Text, Sequence[Cell]]


def check_names(points: Sequence[str], readings: int) -> None:
    if points and len(points) != readings:
        raise InputError(
            msg(
                "points has {names} names for {readings} readings. Give one for each.",
                names=len(points),
                readings=readings,
            )
        )


def readings_table(points: Sequence[str], columns: Sequence[Column]) -> Table:
    """A row for each reading, numbered if the points have no names."""
    headings, values = zip(*columns, strict=True)
    names = points or [str(n) for n in range(1, len(values[0]) + 1)]
    return Table((msg("Point"), *headings), list(zip(names, *values, strict=True)))
