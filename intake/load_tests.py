"""A static load test's readings from a table."""

from pathlib import Path

from ..i18n import msg
from .tables.headers import Column, Form
from .tables.reader import read_table
from .tables.understood import NO_OPTIONS, TableOptions, Understood

_MOVEMENT = "settlement|movement|displacement|deflection|heave|осадка|перемещение|выход|подъем"
CURVE = Form(
    (
        Column(
            "load_kn",
            "(applied|test|total|axial)?(load|force)[pq]?|(общая|суммарная)?(нагрузка|усилие)"
            "(насваю)?[pрnf]?",
            "force",
            "kN",
            loosely="[pрqfn]",
        ),
        Column(
            "movement_mm",
            f"(total|mean|average|head|общая|полная|суммарная|средняя)?({_MOVEMENT})(сваи)?s?",
            "length",
            "mm",
            loosely="s|δ|uplift",
        ),
    ),
    needs=(("load_kn",), ("movement_mm",)),
)


def read_curve(
    path: Path, options: TableOptions = NO_OPTIONS, *names: str | None
) -> tuple[dict[str, list[float]], Understood]:
    """`load_kn` and `movement_mm`, in the order taken and with any unloading."""
    table = read_table(path, CURVE, options)
    table.require("load_kn", "movement_mm")
    table.check()
    curve = {}
    for key, values in table.numbers.items():
        if values.max() <= 0 and values.min() < 0:
            values = 0 - values
            table.warn(msg("Every value is negative, so the sign was changed."), key=key)
        curve[key] = values.tolist()
    return curve, table.understood
