"""Compaction and level readings from a table, as keys of their calculation cases."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from .tables.headers import Column, Form
from .tables.reader import read_table
from .tables.table import Table
from .tables.understood import NO_OPTIONS, TableOptions, Understood
from .vocabulary import NUMBER, RU_NUMBER

_POINT = Column(
    "point",
    f"(test)?(point|station|location){NUMBER}?|точка{RU_NUMBER}?|{RU_NUMBER}(точки|пробы)|проба",
    loosely=f"{NUMBER}|{RU_NUMBER}|noпп",
)
_DRY = "плотность(сухогогрунта|скелета(грунта)?|всухомсостоянии)?(ρd)?"
COMPACTION = Form(
    (
        _POINT,
        Column(
            "max_dry_density_t_m3",
            f"(max|maximum)drydensity|mdd|ρdmax|(макс|максимальная){_DRY}(max)?",
            "weight",
            "t/m³",
        ),
        # Plain "плотность" is that of the moist soil.
        Column("dry_density_t_m3", f"drydensity|ρd|(?!плотность$){_DRY}", "weight", "t/m³"),
        Column(
            "ratio",
            "(relative)?compaction(ratio)?|ratio|kcom|купл|(коэффициент|коэф|коэфф)уплотнения",
            "ratio",
            "1",
            implied=True,
        ),
    ),
    needs=(("dry_density_t_m3", "ratio"),),
    named_by="point",
)
_LEVEL = "(level|elevation|elev)"
LEVELS = Form(
    (
        _POINT,
        Column(
            "design_level_m",
            f"design{_LEVEL}?|проект(ная)?(отметка)?|отметкапроект(ная)?",
            "length",
            "m",
        ),
        Column(
            "level_m",
            f"(actual|measured|surveyed){_LEVEL}?|{_LEVEL}|факт(ическая)?(отметка)?"
            "|отметка(факт|фактическая)?",
            "length",
            "m",
            loosely="z|h",
        ),
        Column("deviation_mm", "deviation|offset|отклонение", "length", "mm"),
    ),
    needs=(("level_m", "deviation_mm"),),
    named_by="point",
)


def read_compaction(
    path: Path, options: TableOptions = NO_OPTIONS, typed: Collection[str] = ()
) -> tuple[dict[str, Any], Understood]:
    """`typed` is the keys that the case has. Densities outrank ratios, which come rounded."""
    table = read_table(path, COMPACTION, options)
    dry, most = "dry_density_t_m3", "max_dry_density_t_m3"
    if dry in table and most in table:
        keys = _columns(table, dry, most)
        if len(set(keys[most])) == 1:
            keys[most] = keys[most][0]
        else:
            keys["ratio"] = [
                d / m if m else 0 for d, m in zip(keys.pop(dry), keys.pop(most), strict=True)
            ]
    else:
        keys = _columns(
            table, dry if dry in table and (most in typed or "ratio" not in table) else "ratio"
        )
    return keys, table.understood


def read_levels(
    path: Path, options: TableOptions = NO_OPTIONS, typed: Collection[str] = ()
) -> tuple[dict[str, Any], Understood]:
    """`typed` is the keys that the case has. Levels outrank deviations, which come from them."""
    table = read_table(path, LEVELS, options)
    if "level_m" in table and "design_level_m" in table:
        keys = _columns(table, "level_m", "design_level_m")
    elif "level_m" in table and ("design_level_m" in typed or "deviation_mm" not in table):
        keys = _columns(table, "level_m")
    else:
        keys = _columns(table, "deviation_mm")
    return keys, table.understood


def _columns(table: Table, *keys: str) -> dict[str, Any]:
    table.require(*keys)
    table.check()
    for key in table.numbers.keys() - set(keys):
        table.leave_out(key)
    points = {"points": table.texts["point"]} if "point" in table else {}
    return points | {key: table.numbers[key].tolist() for key in keys}
