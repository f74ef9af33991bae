"""Every line of working gives the figure printed beside it."""

import pytest

from pilelog.calc.sheets.sheet import Step
from support.sideways import LOAM, SAND, by_hand, case, items, sheet

NAMES = (
    "blade",
    "blade-thread",
    "compaction",
    "lateral",
    "lateral-fixed",
    "lateral-plastic-clay",
    "lateral-plastic-sand",
    "membrane",
    "splice",
    "tamping",
)
LAYERED = {
    "layers": [
        LOAM | {"bottom_m": 0.7, "qc_kpa": 500, "modulus_mpa": 9},
        SAND | {"bottom_m": 8, "modulus_mpa": 25},
    ]
}
VARIANTS = [
    *((name, {}) for name in NAMES),
    ("lateral", {"borehole": LAYERED, "axial_kn": 30, "deflection_limit_mm": 20, "depth_m": 1.3}),
    ("lateral-fixed", {"moment_knm": 0.5, "axial_kn": -10, "permanent_share": 0.3}),
    (
        "lateral-plastic-sand",
        {"soil": None, "borehole": LAYERED, "horizontal_kn": 3, "moment_capacity_knm": None},
    ),
    ("membrane", {"membrane_stiffness_kn_m": 1e5, "anchor_height_m": 0.1, "spans": 4}),
    ("splice", {"shear_kn": -20, "pile": case("splice")["pile"] | {"wall_tolerance_pct": 10}}),
]


@pytest.mark.parametrize(("name", "changes"), VARIANTS)
def test_the_printed_numbers_give_the_printed_value(name, changes):
    worked = [step for step in items(sheet(name, **changes), Step) if step.numbers]
    assert worked
    for step in worked:
        rounded = 0.005 if "≈" in step.formula else 2e-6
        assert by_hand(step.numbers) == pytest.approx(step.value, rel=5e-3, abs=rounded), step
