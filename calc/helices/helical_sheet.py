"""The sheet for `helical`."""

from collections.abc import Iterator
from dataclasses import replace

from ...i18n import msg
from ..foundation import DIRECTIONS
from ..sheets.parts import KN, put
from ..sheets.sheet import Sheet, Step, Table
from .helical import HelicalCase, by_strength, helical
from .holding_sheet import friction_table, holding_sheet, plates_table, sum_step
from .placed import SAFETY_FACTOR, Holding


def helical_sheet(case: HelicalCase) -> Sheet:
    title, factors = msg("Capacity of the helices"), dict.fromkeys(DIRECTIONS, SAFETY_FACTOR)
    sheet = holding_sheet(title, case, by_strength, _working, factors)
    held = helical(case)
    results = {"plates_kn": min(way.plates_kn for way in held.values())} | sheet.results
    results |= {f"cylinder_{way}_kn": held[way].cylinder_kn for way in DIRECTIONS}
    notes = (
        msg(
            "A helix bears 9·su in clayey soil, and σ′·Nq in sand, where Nq = 0.5·(12·φ)^(φ/54) "
            "unless the layer gives nq. Its area is net of the shaft."
        ),
        msg(
            "The cylinder has the helices' mean diameter. It shears at su in clayey soil, and at "
            "σ′·K·tan φ in sand, where K = 0.09·e^(0.08·φ)."
        ),
        msg(
            "A helix takes the weakest soil within one diameter in the load's direction, and no "
            "friction on the shaft is counted (ours)."
        ),
        msg("Checked against published examples only: not compared with measured piles."),
    )
    return replace(sheet, results=results, notes=[*sheet.notes, *notes])


def _working(held: Holding) -> Iterator[Step | Table]:
    yield plates_table(held.plates, "su | σ′", "Nc | Nq")
    yield sum_step(msg("Helices bearing each by itself"), "Fp = Σ A·q", held.plates, "HUBBELL")
    formula, numbers = "F = Fp", ""
    if held.cylinder:
        end, side = held.cylinder
        yield friction_table(side, "su | σ′", "1 | K·tan φ")
        name = msg("The end helix and the cylinder of soil")
        yield sum_step(name, "Fc = A·q + Σ π·d·Δh·τ", [end, *side], "HUBBELL")
        formula = "F = min(Fp; Fc)"
        numbers = put("min({}; {})", held.plates_kn, held.cylinder_kn or 0)
    yield Step(msg("Capacity"), formula, numbers, held.capacity_kn, KN)
