"""The sheet for `compaction`."""

import math

from ...i18n import msg
from ..sheets.parts import KPA, M, inputs, put
from ..sheets.sheet import Section, Sheet, Step
from .compaction import CompactionCase, compaction
from .readings import Column, readings_table


def compaction_sheet(case: CompactionCase) -> Sheet:
    result, ratios = compaction(case), case.ratios
    given = inputs(
        (
            (msg("Maximum dry density"), "ρmax", case.max_dry_density_t_m3, msg("t/m³")),
            (msg("Thickness of the fill"), "", case.thickness_m, M),
            (msg("Pressure on the fill"), "", case.pressure_kpa, KPA),
            (msg("Area of the fill"), "", case.area_m2, msg("m²")),
            (msg("Required compaction ratio"), "kreq", result.required_ratio, ""),
        )
    )
    columns: list[Column] = []
    if case.dry_density_t_m3:
        columns.append((msg("ρd, t/m³"), case.dry_density_t_m3))
    columns += [("k = ρd/ρmax", ratios), (msg("Shortfall"), [s or "" for s in result.shortfalls])]
    numbers = put("{}/{}", math.fsum(ratios), len(ratios))
    mean = Step(msg("Mean compaction ratio"), "Σ k/n", numbers, result.mean_ratio)
    results: dict[str, object] = {
        "required_ratio": result.required_ratio,
        "mean_ratio": result.mean_ratio,
        "least_ratio": min(ratios),
        "readings": len(ratios),
        "readings_short": result.short,
        "passed": result.passed,
    }
    sections = [
        Section(msg("Inputs"), given),
        Section(msg("Readings"), [readings_table(case.points, columns), mean]),
        Section(msg("Checks"), result.conditions),
    ]
    return Sheet(msg("Compaction"), results, sections, result.notes)
