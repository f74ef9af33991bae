"""A borehole's layers from a table."""

import math
from pathlib import Path
from typing import Any

from ...calc.soils.borehole import SOIL_NAMES, Layer
from ...i18n import InputError, msg
from ...job.names import same_name
from ..mistakes import suggestion
from ..tables.headers import Column, Form
from ..tables.numbers import is_blank
from ..tables.reader import read_table
from ..tables.table import Table
from ..tables.understood import NO_OPTIONS, TableOptions, Understood
from ..vocabulary import BOREHOLE, DEEPEST_M, FS, QC
from .descriptions import ANSWERS, DENSITIES, FLAGS, MOISTURES, described, is_range, weakest

_STATE = "(i|ii|n|1|2|н)?"  # the subscript of a design or standard value, as in φII
_PHI = f"((frictionangle|угол(внутреннего|внутр)?трения)([φф]{_STATE})?|(phi|φ|ф|фи){_STATE})"
_C = f"((cohesion|(удельное)?сцепление)([cс]{_STATE})?|[cс]{_STATE})"
_SOAKED = (
    "(soaked|sat(urated)?|(при|после)(водонасыщени[ия]|замачивани[ия])|зам|вод"
    "|в(водонасыщенном|замоченном)состоянии)"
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
        Column("swelling", "swelling|expansive|набухающий"),
        Column("liquefiable", "liquefiable|liquefaction|разжижаем(ый|ость)|разжижение"),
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
            _PHI,
            "angle",
            "deg",
            implied=True,
        ),
        Column("c_kpa", _C, "pressure", "kPa"),
        Column("soaked_phi_deg", f"{_SOAKED}{_PHI}|{_PHI}{_SOAKED}", "angle", "deg", implied=True),
        Column("soaked_c_kpa", f"{_SOAKED}{_C}|{_C}{_SOAKED}", "pressure", "kPa"),
        Column(
            "su_kpa",
            "(undrained(shear)?strength|сопротивлениенедренированномусдвигу"
            "|недренированнаяпрочность)([scс]u)?|su",
            "pressure",
            "kPa",
            loosely="[cс]u",  # with no unit, the coefficient of uniformity
        ),
        Column(
            "frost_kpa",
            "frost(heave)?(stress)?|heavestress|adfreeze(stress)?|τfh"
            "|(удельная)?(касательная)?сила(морозного)?пучения(τfh)?",
            "pressure",
            "kPa",
            loosely="пучение",
        ),
        QC,
        FS,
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
_WORDED = {"density": DENSITIES, "moisture": MOISTURES} | dict.fromkeys(FLAGS, ANSWERS)


def read_layers(
    path: Path, options: TableOptions = NO_OPTIONS, borehole: str | None = None
) -> tuple[dict[str, Any], Understood]:
    """A borehole's `layers`, and its `water_table_m` if the table gives one."""
    table = read_table(path, LAYERS, options)
    pick_borehole(table, borehole, "layers")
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


def pick_borehole(table: Table, borehole: str | None, key: str) -> None:
    names = table.names("borehole")
    chosen = same_name(borehole, names) if borehole else None
    if chosen:
        table.keep_named("borehole", chosen)
    elif len(names) > 1 or (names and borehole):
        problem = msg(
            "It has the boreholes {names}. Choose one: "
            '{key} = { file = "…", borehole = "{first}" }.',
            key=key,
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
        if (text := data.pop(key, "")).casefold() == "нет" and key == "liquefiable":
            data[key] = False  # and no blank: a sand may be liquefiable unless it is said not to be
        elif not is_blank(text):
            word = weakest(patterns, text) or text
            data[key] = word == "yes" if word in ANSWERS else word
    text = data.get("soil", "")
    if keys := described(text):
        data.update(keys | data | {"soil": keys["soil"]})
        note = msg("“{text}” is {keys}", text=text, keys=_listed(keys))
        if keys["soil"].endswith("-sand") and is_range(text):
            note = msg("{note}: the weaker end of its range", note=note)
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
