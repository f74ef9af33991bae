"""Cases and checks shared by the tests of horizontal load, blades and ground works."""

import csv
import json
import math
import re

from pilelog.calc.methods import solve
from pilelog.calc.sheets.sheet import Condition, Step
from pilelog.calc.soils.borehole import Borehole
from support import ROOT
from support.piles import example

LOAM = {"soil": "loam", "il": 0.45, "unit_weight_kn_m3": 18.2, "phi_deg": 19, "c_kpa": 18}
SAND = {
    "soil": "fine-sand",
    "density": "medium",
    "unit_weight_kn_m3": 19.6,
    "phi_deg": 31,
    "c_kpa": 1,
}
PEAT = {"soil": "peat", "unit_weight_kn_m3": 11, "phi_deg": 5, "c_kpa": 3}
SPLICE = {"segment_width_mm": 70, "lap_mm": 120, "weld_leg_mm": 4, "weld_strength_mpa": 180}


def published(name):
    """The rows of a code's table that pilelog computes, and so does not ship."""
    path = ROOT / "tests" / "calc" / "published" / f"{name}.csv"
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def ground(*layers, **more):
    return Borehole(layers=[soil | {"bottom_m": bottom} for bottom, soil in layers], **more)


def case(name, **changes):
    """An example's keys. A change to None leaves the key out."""
    data = example(name) | changes
    return {key: value for key, value in data.items() if value is not None}


def keys(name, **changes):
    return case(name, method=None, **changes)


def sheet(name, **changes):
    """Every sheet that a test makes is also held to being finite."""
    made = solve(case(name, **changes))
    json.dumps(made.results, allow_nan=False)
    for item in items(made, Step | Condition):
        assert not isinstance(item.value, float) or math.isfinite(item.value), item
    return made


def results(name, **changes):
    return sheet(name, **changes).results


def items(made, kind):
    return [item for part in made.sections for item in part.items if isinstance(item, kind)]


def failed(made):
    return [str(item.name) for item in items(made, Condition) if not item.passed]


def said(notes):
    return " ".join(map(str, notes))


def by_hand(numbers):
    """The value of a step's numbers, read as an engineer with a calculator would."""
    text = numbers.replace("10⁻⁸", "1e-8").replace("·", "*").replace("−", "-").replace(";", ",")
    text = re.sub(r"√([\d.]+)", r"√(\1)", text).replace("2π", "2*π")
    text = re.sub(r"tan²\(45° - ([\d.]+)°/2\)", r"tan(45 - \1/2)**2", text)
    text = re.sub(r"(sin|cos|tan|cot|ln) ([\d.]+)°?", r"\1(\2)", text)
    text = re.sub(r"\|(.*?)\|", r"abs(\1)", text).replace("√", "sqrt").replace("^", "**")
    for sign, power in zip("²³⁴⁶", "2346", strict=True):
        text = text.replace(sign, f"**{power}")
    names = {
        name: lambda x, name=name: getattr(math, name)(math.radians(x))
        for name in ("sin", "cos", "tan")
    }
    names |= {
        "cot": lambda x: 1 / math.tan(math.radians(x)),
        "arctan": lambda x: math.degrees(math.atan(x)),
        "sqrt": math.sqrt,
        "ln": math.log,
        "π": math.pi,
    }
    return eval(text, names)
