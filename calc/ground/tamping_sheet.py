"""The sheet for `tamping`."""

from ...i18n import msg
from ..sheets.conditions import verdict
from ..sheets.parts import KPA, M, inputs, put
from ..sheets.sheet import Section, Sheet, Step
from .tamping import GRAVITY, SOURCE, TampingCase, tamping


def tamping_sheet(case: TampingCase) -> Sheet:
    result, d, unit = tamping(case), case.diameter_m, msg("t/m³")
    natural, target = case.dry_density_t_m3, case.target_dry_density_t_m3
    given = inputs(
        (
            (msg("Tamper's diameter"), "d", d, M),
            (msg("Factor for the soil"), "k", case.k, ""),
            (msg("Tamper's static pressure"), "p", case.pressure_kpa, KPA),
            (msg("Dry density before tamping"), "ρd", natural, unit),
            (msg("Dry density to reach"), "ρt", target, unit),
            (msg("Maximum dry density"), "ρmax", case.max_dry_density_t_m3, unit),
            (msg("Plastic limit"), "wP", case.plastic_limit, ""),
        )
    )
    hs, p = result.compacted_depth_m, case.pressure_kpa
    steps = [
        Step(msg("Compacted depth"), "hs = k·d", put("{}·{}", case.k, d), hs, M, SOURCE),
        Step(
            msg("Soil to leave above the design level"),
            "Δh = 1.2·hs·(1 − ρd/ρt)",
            put("{}·{}·(1 − {}/{})", 1.2, hs, natural, target),
            result.allowance_m,
            M,
            SOURCE,
        ),
        Step(
            msg("Tamper's mass"),
            "m = p·π·d²/(4·g)",
            put("{}·π·{}²/(4·{})", p, d, GRAVITY),
            result.mass_t,
            msg("t"),
            SOURCE,
        ),
        Step(
            msg("Optimum moisture"),
            "w0 = wP − 0.02",
            put("{} − {}", case.plastic_limit, 0.02),
            result.optimum_moisture,
            source=SOURCE,
        ),
    ]
    results: dict[str, object] = {
        "compacted_depth_m": hs,
        "allowance_m": result.allowance_m,
        "mass_t": result.mass_t,
        "optimum_moisture": result.optimum_moisture,
        "passed": verdict(result.conditions),
    }
    sections = [
        Section(msg("Inputs"), given),
        Section(msg("Tamper and depth"), steps),
        Section(msg("Checks"), result.conditions),
    ]
    return Sheet(msg("Heavy tamping"), results, sections, result.notes)
