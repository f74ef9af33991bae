"""The sheet for `cone`."""

from collections.abc import Iterator
from dataclasses import replace

from ...i18n import msg
from ..foundation import DIRECTIONS
from ..sheets.parts import KN, NM, not_compared, put
from ..sheets.sheet import Section, Sheet, Step, Table
from .cone import ConeCase, by_sp24, by_uwa, cone, sp24_gamma_k, uwa_torque_nm
from .holding_sheet import friction_table, holding_sheet, plates_table, sum_step
from .placed import SAFETY_FACTOR, Holding


def cone_sheet(case: ConeCase) -> Sheet:
    return _uwa_sheet(case) if case.rule == "uwa-22" else _sp24_sheet(case)


def _uwa_sheet(case: ConeCase) -> Sheet:
    sheet = holding_sheet(
        msg("Capacity from a cone test, by UWA-22"),
        case,
        by_uwa,
        lambda held: _working(held, "k", "qc", "1/230", "BITTAR"),
        dict.fromkeys(DIRECTIONS, SAFETY_FACTOR),
    )
    shaft_m, uplift_kn = case.pile.diameter_mm / 1000, cone(case)["uplift"].capacity_kn
    torque_nm = uwa_torque_nm(shaft_m, uplift_kn)
    numbers = put("{}·{}^{}·{}·1000", 0.4, shaft_m, 0.92, uplift_kn)
    name = msg("From the capacity in uplift")
    torque = Step(name, "T = 0.4·D^0.92·F", numbers, torque_nm, NM, "BITTAR")
    note = msg(
        "A helix's qc is the mean over one diameter in the load's direction. The capacity is that "
        "at a movement of a tenth of the helix's diameter, and half of it is allowed (ours)."
    )
    return replace(
        sheet,
        results=sheet.results | {"torque_nm": torque_nm},
        sections=[*sheet.sections, Section(msg("Torque to expect"), [torque])],
        notes=[*sheet.notes, note],
    )


def _sp24_sheet(case: ConeCase) -> Sheet:
    sheet = holding_sheet(
        msg("Capacity from a cone test, by SP24"),
        case,
        by_sp24,
        lambda held: _working(held, "β1", "fs", "β", "SP24 7.3.11"),
        {way: sp24_gamma_k(way, case.piles_in_foundation) for way in DIRECTIONS},
    )
    notes = (
        msg(
            "qc is the mean over one helix diameter in the load's direction, and counts up to "
            "10 MPa (ours). β1 is halved in saturated sand."
        ),
        msg(
            "β is for an electric cone. The shaft's areas are reduced by (h − d)/h. Where fs is "
            "not given there is no friction (ours)."
        ),
        not_compared(),
    )
    return replace(sheet, results=sheet.results | {"torque_nm": None}, notes=[*sheet.notes, *notes])


def _working(
    held: Holding, bearing: str, reading: str, friction: str, source: str
) -> Iterator[Step | Table]:
    yield plates_table(held.plates, "qc", bearing)
    yield sum_step(msg("Bearing of the helices"), f"Fp = Σ {bearing}·qc·A", held.plates, source)
    if held.shaft:
        yield friction_table(held.shaft, reading, friction)
    yield sum_step(
        msg("Friction on the shaft"), f"Fs = Σ {friction}·{reading}·A", held.shaft, source
    )
    numbers = put("{} + {}", held.plates_kn, held.shaft_kn)
    yield Step(msg("Capacity"), "F = Fp + Fs", numbers, held.capacity_kn, KN)
