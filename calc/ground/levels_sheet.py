"""The sheet for `levels`."""

from ...i18n import msg, number
from ..sheets.parts import MM
from ..sheets.sheet import Section, Sheet, Step
from .levels import NAMES, SOURCE, LevelsCase, levels
from .readings import Column, readings_table


def levels_sheet(case: LevelsCase) -> Sheet:
    result = levels(case)
    deviations, tolerance = result.deviations_mm, result.tolerance_mm
    given = [
        Step(msg("What is checked"), "", "", NAMES[case.kind]),
        Step(msg("Tolerance, either way"), "", "", tolerance, MM, SOURCE),
    ]
    columns: list[Column] = []
    if case.level_m:
        # As text: a level needs its millimetres, however many figures stand before them.
        columns += [
            (msg("Design level, m"), [number(z, "z.3f") for z in case.design_levels_m]),
            (msg("Measured level, m"), [number(z, "z.3f") for z in case.level_m]),
        ]
    columns += [
        (msg("Deviation, mm"), deviations),
        (msg("Excess, mm"), [max(abs(d) - tolerance, 0) or "" for d in deviations]),
    ]
    results: dict[str, object] = {
        "tolerance_mm": tolerance,
        "max_deviation_mm": max(map(abs, deviations)),
        "readings": len(deviations),
        "readings_outside": result.outside,
        "passed": result.passed,
    }
    sections = [
        Section(msg("Inputs"), given),
        Section(msg("Readings"), [readings_table(case.points, columns)]),
        Section(msg("Checks"), result.conditions),
    ]
    return Sheet(msg("Levels: {what}", what=NAMES[case.kind]), results, sections)
