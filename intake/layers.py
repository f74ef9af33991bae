"""A borehole's layers from a table, and its cone resistance from a GEF file or a table."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from ..calc.soils.borehole import SOIL_NAMES, Layer
from ..i18n import InputError, msg
from ..job.names import same_name
from .mistakes import suggestion
from .soil_names import ANSWERS, DENSITIES, MOISTURES, described, one_of
from .tables.headers import Column, Form
from .tables.numbers import is_blank
from .tables.reader import read_table
from .tables.table import Table
from .tables.understood import NO_OPTIONS, TableOptions, Understood
from .vocabulary import BOREHOLE, DEEPEST_M

_STATE = "(i|ii|n|1|2|н)?"  # the subscript of a design or standard value, as in φII
_QC = Column(
    "qc_kpa",
    "qc|cone(tip)?resistance(qc)?|(лобовое|удельное)?сопротивление(конуса|конусу|подконусом)(qc)?",
    "pressure",
    "kPa",
)
LAYERS = Form(
    (
        BOREHOLE,
        Column(
            "top_m",
            "(layer|depth(of|to)?)?(top|from)(depth)?|(глубина)?(кровл[яи](слоя)?|от)",
            "length",
            "m",
        ),
        Column(
            "bottom_m",
            "(layer|depth(of|to)?)?(bottom|base|to)(depth)?"
            "|(глубина(залегания)?)?(подошв[аы](слоя)?|до|низа?(слоя)?)",
            "length",
            "m",
            loosely="depth|глубина",
            most=DEEPEST_M,
        ),
        Column(
            "thickness_m",
            "(layer)?thickness|(мощность|толщина)(слоя)?",
            "length",
            "m",
            most=DEEPEST_M,
        ),
        Column(
            "soil",
            "soil(type|name|description)?|грунт|(наименование|тип|вид|описание)грунт(а|ов)",
            loosely="description|material|type|наименование|описание",
        ),
        Column("density", "(relative)?density|плотность(сложения)?|сложение"),
        Column("moisture", "moisture"),
        Column("collapsible", "collapsible|просадочн(ый|ость)", hint="collaps|просад"),
        Column("organic", "organic|органический|заторфованный", hint="organ|органи|заторф"),
        Column(
            "il",
            "(liquidityindex|показательтекучести)(il)?|il|li|jl",
            "ratio",
            "1",
            implied=True,
        ),
        Column(
            "modulus_mpa",
            "(deformation|elastic|youngs)?modulus(es?)?|модуль(общей)?деформации[eе]?|es",
            "pressure",
            "MPa",
            loosely="e|е",
        ),
        Column(
            "void_ratio",
            "(voidratio|(коэффициент|коэф|коэфф)пористости)[eе]?|e0?|е",
            "ratio",
            "1",
            implied=True,
        ),
        Column(
            "unit_weight_kn_m3",
            f"((bulk)?unitweight|(удельный|объемный)вес(грунта)?)(γ{_STATE})?|(γ|gamma){_STATE}",
            "weight",
            "kN/m³",
            loosely=f"((bulk)?density|плотность(грунта)?)(ρ{_STATE})?|ρ{_STATE}",
        ),
        Column(
            "phi_deg",
            f"(frictionangle|угол(внутреннего|внутр)?трения)([φф]{_STATE})?|(phi|φ|ф|фи){_STATE}",
            "angle",
            "deg",
            implied=True,
        ),
        Column(
            "c_kpa",
            f"(cohesion|(удельное)?сцепление)([cс]{_STATE})?|[cс]{_STATE}",
            "pressure",
            "kPa",
        ),
        _QC,
        Column("drag_kpa", "drag|(отрицательное|негативное)трение", "pressure", "kPa"),
        Column("settlement_mm", "settlement|осадка", "length", "mm"),
        Column(
            "plastic_limit", "plasticlimit|wp|границараскатывания(wp)?", "ratio", "1", implied=True
        ),
        Column("liquid_limit", "liquidlimit|wl|границатекучести(wl)?", "ratio", "1", implied=True),
        Column(
            "particle_unit_weight_kn_m3",
            "particle(unitweight|density)|[γρ]s|(удельныйвес|плотность)частиц(грунта)?([γρ]s)?",
            "weight",
            "kN/m³",
        ),
        Column(
            "water_table_m",
            "(ground)?water(table|depth)(depth)?|gwl|угв|упв|(уровень|глубина)(грунтовых|подземных)вод",
            "length",
            "m",
            hint="water(table|level)|угв|(грунтов|подземн)\\w+вод",
        ),
    ),
    needs=(
        ("bottom_m", "thickness_m"),
        ("soil",),
        ("unit_weight_kn_m3",),
        ("phi_deg",),
        ("c_kpa",),
    ),
)
CONE = Form(
    (Column("depth_m", "(penetration)?(depth|length)|глубина", "length", "m", most=DEEPEST_M), _QC),
    needs=(("depth_m",), ("qc_kpa",)),
)
_WORDED = {"density": DENSITIES, "moisture": MOISTURES, "collapsible": ANSWERS, "organic": ANSWERS}


def read_layers(
    path: Path, options: TableOptions = NO_OPTIONS, borehole: str | None = None
) -> tuple[dict[str, Any], Understood]:
    """A borehole's `layers`, and its `water_table_m` if the table gives one."""
    table = read_table(path, LAYERS, options)
    _pick_borehole(table, borehole)
    layers, waters_m, above_m = [], set(), 0.0
    for row, data in table.records():
        data.pop("borehole", None)
        if "water_table_m" in data:
            waters_m.add(data.pop("water_table_m"))
        above_m = _place(table, row, data, above_m)
        _put_in_keys(table, row, data)
        if layer := table.build(Layer, row, data):
            layers.append(layer.model_dump(exclude_unset=True))
    if len(waters_m) > 1:
        table.refuse(msg("Give one value for the whole borehole."), key="water_table_m")
    table.check()
    water = {"water_table_m": waters_m.pop()} if waters_m else {}
    return {"layers": layers, **water}, table.understood


def read_cone(
    path: Path, options: TableOptions = NO_OPTIONS
) -> tuple[list[tuple[float, float]], Understood]:
    """(depth_m, qc_kpa), downwards. A reading below zero is the cone's drift, and counts as 0."""
    table = read_table(path, CONE, options)
    table.keep(~np.isnan(table.numbers["depth_m"] + table.numbers["qc_kpa"]), "blank")
    if len(table.rows) < 2:
        table.refuse(
            msg("It holds no number. Check the file, --column and --decimal."), key="qc_kpa"
        )
    table.check()
    depth_m, qc_kpa = np.abs(table.numbers["depth_m"]), np.maximum(table.numbers["qc_kpa"], 0)
    readings = zip(depth_m.tolist(), qc_kpa.tolist(), strict=True)
    return sorted(readings, key=lambda reading: reading[0]), table.understood


def _pick_borehole(table: Table, borehole: str | None) -> None:
    names = table.names("borehole")
    chosen = same_name(borehole, names) if borehole else None
    if chosen:
        table.keep_named("borehole", chosen)
    elif len(names) > 1 or (names and borehole):
        problem = msg(
            "It has the boreholes {names}. Choose one: "
            'layers = { file = "…", borehole = "{first}" }.',
            names=", ".join(names[:20]),
            first=names[0],
        )
        raise InputError(table.at(0, "borehole", problem))


def _place(table: Table, row: int, data: dict[str, Any], above_m: float) -> float:
    """Sets the layer's bottom, and checks its top and thickness against the layer above."""
    top_m, thickness_m = data.pop("top_m", above_m), data.pop("thickness_m", math.nan)
    if "bottom_m" not in data and thickness_m > 0:
        data["bottom_m"] = round(top_m + thickness_m, 6)
    bottom_m: float = data.get("bottom_m", math.nan)
    if abs(top_m - above_m) > 0.011 or abs(bottom_m - top_m - thickness_m) > 0.011:
        problem = msg(
            "This layer must begin where the one above ends, at {depth} m below the ground. Check "
            "its top, bottom and thickness.",
            depth=above_m,
        )
        table.refuse(problem, row)
    return bottom_m


def _put_in_keys(table: Table, row: int, data: dict[str, Any]) -> None:
    """Words become keys' values. A column of its own outranks the soil's description."""
    for key, patterns in _WORDED.items():
        if not is_blank(text := data.pop(key, "")):
            word = one_of(patterns, text) or text
            data[key] = word == "yes" if word in ANSWERS else word
    text = data.get("soil", "")
    if keys := described(text):
        data.update(keys | data | {"soil": keys["soil"]})
        note = msg("“{text}” is {keys}", text=text, keys=_listed(keys))
        if text != keys["soil"] and note not in table.understood.notes:
            table.understood.notes.append(note)
    elif text:
        problem = msg(
            "“{text}” does not name one known soil; a sand needs its grade. {cure}",
            text=text[:60],
            cure=suggestion(text, SOIL_NAMES),
        )
        table.refuse(problem, row, "soil")


def _listed(keys: dict[str, Any]) -> str:
    return ", ".join(key if value is True else value for key, value in keys.items())
