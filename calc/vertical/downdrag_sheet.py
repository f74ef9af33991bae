"""The sheet for `downdrag`."""

from itertools import accumulate

from ...i18n import Msg, msg
from ..piles.pile import Pile
from ..sheets.parts import (
    KN,
    M,
    borehole_section,
    extension_notes,
    not_compared,
    perimeter_step,
    pile_inputs,
    put,
    soil_name,
    span,
)
from ..sheets.sheet import Cell, Mark, Plot, Section, Series, Sheet, Step, Table
from .downdrag import (
    CODES,
    FULL_SLIP_MM,
    Code,
    Downdrag,
    DowndragCase,
    DowndragResult,
    DragRow,
    downdrag,
    downdrag_causes,
)

TITLES = {
    "sp24-2011": msg("SP 24.13330.2011"),
    "sp24-2021": msg("SP 24.13330.2021"),
    "tkp-45": msg("TKP 45-5.01-256-2012"),
}


def downdrag_sheet(case: DowndragCase) -> Sheet:
    result = downdrag(case)
    sections = [
        Section(
            msg("Inputs"), [*pile_inputs(case.pile), perimeter_step(case.pile), neutral_step(case)]
        ),
        borehole_section(case.borehole),
        *downdrag_sections(case.pile, case, result),
    ]
    notes = [
        *extension_notes(case.pile, case.neutral_depth_m),
        *result.notes,
        *(msg("The borehole shows {cause}.", cause=c) for c in downdrag_causes(case.borehole)),
        msg(
            "Downdrag adds to the compression load, and the soil above the neutral depth gives no "
            "support. It is not combined with an earthquake."
        ),
        not_compared(),
    ]
    asked = CODES if case.code == "all" else result.rows
    results: dict[str, object] = {
        "downdrag_kn": result.downdrag_kn,
        "by_code_kn": {code: result.by_code_kn.get(code) for code in asked},
    }
    curves = [
        Series(
            TITLES[code],
            list(accumulate((row.force_kn for row in rows), initial=0.0)),
            [0.0, *(row.stratum.bottom_m for row in rows)],
        )
        for code, rows in result.rows.items()
    ]
    plot = Plot(msg("Downdrag with depth"), msg("Downdrag, kN"), msg("Depth, m"), curves, True)
    return Sheet(msg("Negative skin friction"), results, sections, notes, [plot])


def neutral_step(drag: Downdrag) -> Step:
    return Step(msg("Neutral depth"), "h0", "", drag.neutral_depth_m, M)


def downdrag_sections(pile: Pile, drag: Downdrag, result: DowndragResult) -> list[Section]:
    """One for each code, and a comparison where there are several."""
    sections = [
        Section(
            msg("Downdrag by {code}", code=TITLES[code]),
            [
                *_rules(code, drag),
                _table(code, rows),
                Step(
                    msg("Downdrag"),
                    "Pn = u·Σ τ·h",
                    put("{}·{}", pile.perimeter_m, result.by_code_kn[code] / pile.perimeter_m),
                    result.by_code_kn[code],
                    KN,
                ),
            ],
        )
        for code, rows in result.rows.items()
    ]
    if drag.code == "all":
        table = Table(
            (msg("Code"), msg("Downdrag, kN")),
            [(TITLES[code], result.by_code_kn.get(code)) for code in CODES],
        )
        greatest = Step(msg("The greatest governs"), "Pn", "", result.downdrag_kn, KN, mark="ours")
        sections.append(Section(msg("The codes side by side"), [table, greatest]))
    return sections


def _rules(code: Code, drag: Downdrag) -> list[Step]:
    def rule(name: Msg, formula: str, mark: Mark = "") -> Step:
        return Step(name, "", "", formula, source=TITLES[code], mark=mark)

    if code == "tkp-45":
        slip = f"γcf = min(1; s/{FULL_SLIP_MM})" if drag.end_bearing else "γcf = 1"
        return [
            rule(msg("Drag on the shaft, fn being the given drag_kpa"), "τ = γ0·γcf·fn"),
            rule(msg("Share drawn on, s being the layer's settlement in mm"), slip),
        ]
    lateral = msg("Lateral pressure ratio, with porosity n = e/(1 + e)")
    return [
        rule(msg("Drag on the shaft, σ being the overburden at mid-depth z"), "τ = ξ·σ·tan φ + c"),
        rule(lateral, "ξ = (0.55/n)·(1 + z)^−0.5", "rebuilt")
        if code == "sp24-2011"
        else rule(lateral, "ξ = (0.6/n)·(1 + z)^−n"),
    ]


def _table(code: Code, rows: list[DragRow]) -> Table:
    tkp = code == "tkp-45"
    factors = ("γ0", "γcf", msg("fn, kPa")) if tkp else (msg("σ, kPa"), "n", "ξ")
    cells: list[tuple[Cell, ...]] = [
        (
            span(row.stratum.top_m, row.stratum.bottom_m),
            soil_name(row.stratum.layer),
            row.stratum.middle_m,
            *row.factors,
            row.stress_kpa,
            row.stress_kpa * row.stratum.thickness_m,
        )
        for row in rows
    ]
    ends = (msg("τ, kPa"), msg("τ·h, kN/m"))
    return Table((msg("Depth, m"), msg("Soil"), msg("z, m"), *factors, *ends), cells)
