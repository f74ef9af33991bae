"""The working for one direction of `axial`, static or seismic."""

from collections.abc import Iterator

from ...i18n import Msg, msg
from ..foundation import Direction, gamma_k
from ..sheets.parts import KN, KNM, KPA, M, put, soil_name, span, spring_steps
from ..sheets.sheet import Mark, Section, Step, Table
from ..soils.borehole import Seismic
from ..soils.earthquake import PHI_LOSS_DEG, Loosened, head_factors
from .axial import GAMMA_CR, AxialCase, Bearing, Resistance, SideRow

DIRECTION_NAMES = {"compression": msg("Compression"), "uplift": msg("Uplift")}


def case_name(direction: Direction, seismic: bool) -> Msg:
    name = DIRECTION_NAMES[direction]
    return msg("{direction} in an earthquake", direction=name) if seismic else name


def side_table(rows: list[SideRow], *, seismic: bool) -> Table:
    quake = ("γeq2",) if seismic else ()
    return Table(
        (msg("Depth, m"), msg("Soil"), msg("z, m"), msg("f, kPa"), "k", *quake, msg("S, kN/m")),
        [
            (
                span(row.stratum.top_m, row.stratum.bottom_m),
                soil_name(row.stratum.layer),
                row.stratum.middle_m,
                row.table_kpa,
                row.density_factor,
                *((row.gamma_eq2,) if seismic else ()),
                row.kn_per_m,
            )
            for row in rows
        ],
    )


def side_section(found: Resistance) -> Section:
    """The sublayers, which both directions share."""
    table = side_table(found.rows, seismic=found.seismic)
    total = Step(
        msg("Sum over the sublayers, f at mid-depth z and k for dense soil"),
        "ΣS = Σ γeq2·k·f·Δz" if found.seismic else "ΣS = Σ k·f·Δz",
        "",
        found.side_kn_per_m,
        msg("kN/m"),
        msg("SP24 table 7.3"),
    )
    title = msg("Side resistance in an earthquake") if found.seismic else msg("Side resistance")
    return Section(title, [table, total] if found.rows else [total])


def loosened_section(case: AxialCase, seismic: Seismic, found: Loosened) -> Section:
    a1, a2, a3 = head_factors(case.head, case.free_length_m)
    alpha, width_m, loss = found.alpha_per_m, found.width_m, PHI_LOSS_DEG[seismic.intensity]
    zone_m = min(3 / alpha, case.depth_m)
    hd_numbers = put(
        "min({}·({} + {}·{}·{})/({}·(({}/{})·{}·tan {}° + {})); 3/{})",
        *(a1, case.horizontal_kn, alpha, a3, found.moment_knm, width_m, a2, alpha),
        *(found.unit_weight_kn_m3, found.phi_deg, found.c_kpa, alpha),
    )
    steps = [
        *spring_steps(case.pile, case.soil),
        Step(
            msg("Moment at the ground"),
            "M0 = M + H·l0",
            put("{} + {}·{}", case.moment_knm, case.horizontal_kn, case.free_length_m),
            found.moment_knm,
            KNM,
        ),
        Step(msg("Depth of the means, 3/α within the pile"), "", "", zone_m, M, mark="ours"),
        Step(msg("Mean unit weight"), "γ", "", found.unit_weight_kn_m3, msg("kN/m³")),
        Step(msg("Mean friction angle, less {loss}°", loss=loss), "φ", "", found.phi_deg, "°"),
        Step(msg("Mean cohesion"), "c", "", found.c_kpa, KPA),
        Step(
            msg("Depth with no side resistance"),
            "hd = min(a1·(H + α·a3·M0)/(bp·((a2/α)·γ·tan φ + c)); 3/α)",
            hd_numbers,
            found.hd_m,
            M,
            "KZ §2.5-2.6",
        ),
    ]
    return Section(msg("Soil loosened by the earthquake"), steps)


def capacity_section(case: AxialCase, found: Resistance) -> Section:
    helical = case.pile.kind == "helical"
    source = "SP24 7.17-7.19" if helical else "KZ §2.7-2.9 (2.2-2.4)"
    steps = list(_bearing_steps(case, found, found.bearing)) if found.bearing else []
    factor = gamma_k(found.direction, case.piles_in_foundation, tested=False)
    steps += [
        _side_step(case, found),
        Step(
            msg("Capacity"),
            "Fd = γc·(Fb + Fs)",
            put("{}·({} + {})", found.gamma_c, found.end_kn, found.side_kn),
            found.capacity_kn,
            KN,
            source,
            "ours" if helical and found.seismic else "",
        ),
        Step(
            msg("Allowable load"),
            "N = Fd/(γn·γk)",
            put("{}/({}·{})", found.capacity_kn, case.gamma_n, factor),
            found.allowable_kn,
            KN,
            "SP24 7.2",
        ),
    ]
    return Section(case_name(found.direction, found.seismic), steps)


def _side_step(case: AxialCase, found: Resistance) -> Step:
    formula = "Fs = u·γcf·ΣS"
    numbers = put("{}·{}·{}", case.pile.perimeter_m, found.gamma_cf, found.side_kn_per_m)
    mark: Mark = ""
    if case.pile.kind == "helical" and found.rows:
        gripped_m = case.depth_m - found.top_m
        formula += "·(l − d)/l"
        numbers += put("·{}/{}", max(gripped_m - case.pile.blade_diameter_m, 0), gripped_m)
        mark = "ours" if found.top_m or found.gamma_cf != 1 else ""
        return Step(
            msg("Side, l being the length of the sublayers"),
            formula,
            numbers,
            found.side_kn,
            KN,
            mark=mark,
        )
    return Step(msg("On the side"), formula, numbers, found.side_kn, KN)


def _bearing_steps(case: AxialCase, found: Resistance, bearing: Bearing) -> Iterator[Step]:
    helical = case.pile.kind == "helical"
    shaft_m, helix_m = case.pile.diameter_mm / 1000, case.pile.blade_diameter_m
    if helical:
        zone = span(bearing.zone[0].top_m, bearing.zone[-1].bottom_m)
        yield Step(msg("Zone that the helix presses on"), "", "", zone, M)
    else:
        yield Step(msg("Soil at the tip"), "", "", soil_name(bearing.zone[0].layer))
    if helical and found.seismic and case.seismic:
        name = msg("Mean friction angle, less {loss}°", loss=PHI_LOSS_DEG[case.seismic.intensity])
        yield Step(name, "φ", "", bearing.phi_deg, "°", "SP24 12.8")
    name = msg("Bearing factors for φ = {phi:.4g}°", phi=bearing.phi_deg)
    factors = put("α1 = {}; α2 = {}", bearing.alpha1, bearing.alpha2)
    yield Step(name, "", "", factors, source=msg("SP24 table 7.10"))
    gamma = bearing.overburden_kpa / case.depth_m
    yield Step(msg("Mean unit weight above the tip"), "γ", "", gamma, msg("kN/m³"))
    yield Step(
        msg("Bearing resistance"),
        "R = α1·c + α2·γ·h",
        put("{}·{} + {}·{}·{}", bearing.alpha1, bearing.c_kpa, bearing.alpha2, gamma, case.depth_m),
        bearing.r_kpa,
        KPA,
    )
    area = ("A = π·D²/4", put("π·{}²/4", shaft_m))
    if helical and found.direction == "uplift":
        area = ("A = π·(d² − D²)/4", put("π·({}² − {}²)/4", helix_m, shaft_m))
    elif helical:
        area = ("A = π·d²/4", put("π·{}²/4", helix_m))
    yield Step(msg("Bearing area"), *area, bearing.area_m2, msg("m²"))
    terms = {} if helical else {"γcR": GAMMA_CR}
    if found.seismic:
        terms |= {"γeq1": bearing.gamma_eq1, "γeq3": bearing.gamma_eq3}
    terms |= {"R": bearing.r_kpa, "A": bearing.area_m2}
    numbers = put("·".join(["{}"] * len(terms)), *terms.values())
    name = msg("On the helix") if helical else msg("On the tip")
    yield Step(name, "Fb = " + "·".join(terms), numbers, found.end_kn, KN)
