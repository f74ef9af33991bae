"""The sheet for `membrane`."""

from ...i18n import msg
from ..sheets.conditions import verdict
from ..sheets.parts import borehole_section
from ..sheets.sheet import Section, Sheet
from . import strips_sheet
from .membrane import membrane
from .strips import MembraneCase


def membrane_sheet(case: MembraneCase) -> Sheet:
    result = membrane(case)
    sharing, edge, inner = result.sharing, result.strips[0], next(iter(result.strips[1:]), None)
    results: dict[str, object] = {
        "preliminary": True,
        "edge_width_m": edge.soil.width_m,
        "inner_width_m": inner.soil.width_m if inner else None,
        "rise_m": sharing.rise_m,
        "mean_pressure_kpa": result.mean_kpa,
        "edge_resistance_kpa": edge.soil.kpa,
        "inner_resistance_kpa": inner.soil.kpa if inner else None,
        "edge_pressure_kpa": max(edge.pressures_kpa),
        "inner_pressure_kpa": max(inner.pressures_kpa) if inner else None,
        "k_phi": sharing.k_phi,
        "subgrade_kn_m3": sharing.k_kn_m3,
        "settlement_mm": result.settlement_mm,
        "differential": result.differential,
        "pull_kn_m": max(span.pull_kn_m for span in sharing.spans),
        "design_tension_kn_m": result.tension_kn_m,
        "tie_kn_m": result.edge.tie_kn_m,
        "offset_m": result.edge.offset_m,
        "passed": verdict(result.conditions),
    }
    sections = [
        Section(msg("Inputs"), strips_sheet.given(case)),
        borehole_section(case.borehole),
        Section(msg("Sizes"), list(strips_sheet.sizes(case, sharing))),
        Section(
            msg("Mound template, z = 4·f·y²/L1² below the crown"), strips_sheet.template(sharing)
        ),
        *(
            Section(
                msg("{strips}: soil resistance", strips=kind.name), strips_sheet.soil(kind.soil)
            )
            for kind in result.strips
        ),
        Section(msg("Subgrade modulus"), list(strips_sheet.iteration(sharing))),
        Section(msg("How the load is shared"), list(strips_sheet.balance(case, sharing))),
        Section(msg("Settlement"), list(strips_sheet.settlement(case, sharing))),
        Section(msg("Membrane"), list(strips_sheet.pull(case, sharing))),
        Section(
            msg("Edge strip's offset"),
            list(strips_sheet.offset(case, sharing, edge.soil, result.edge)),
        ),
        Section(msg("Checks"), result.conditions),
    ]
    notes = [
        msg(
            "Preliminary, after SROP 9 and its appendices. SROP requires the final analysis in "
            "verified software, and publishes no worked example to check this one against."
        ),
        msg(
            "Each strip bears its own wall and settles on its own. Strips and backfill weigh as "
            "much as the soil dug out, and the membrane is not prestressed (ours)."
        ),
        msg("SROP prints the template's factor as 2f/L1, which does not reach f at the edge."),
        msg("Not checked: the strips' concrete, and the bearing of a weaker layer further down."),
    ]
    title = msg("Strip-membrane foundation: preliminary design")
    return Sheet(title, results, sections, notes, [strips_sheet.template_plot(sharing)])
