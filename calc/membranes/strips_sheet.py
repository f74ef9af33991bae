"""The working on the sheet for `membrane`. The foundation is symmetric, so half of it is shown."""

from collections.abc import Iterator
from itertools import pairwise

from ...i18n import Msg, msg
from ..sheets.parts import KPA, MM, M, inputs, put, span
from ..sheets.sheet import Plot, Series, Step, Table
from ..soils.strata import overburden_kpa
from .footing import BETA, Resistance, bearing_factors
from .strips import SOURCE, Edge, MembraneCase, Sharing, Span

KN_M = msg("kN/m")


def _zones(sharing: Sharing) -> list[tuple[int, Msg]]:
    """From the edge to the middle."""
    return [
        (i, msg("span {n}", n=i // 2 + 1) if i % 2 else msg("strip {n}", n=i // 2 + 1))
        for i in range(len(sharing.bands) // 2 + 1)
    ]


def _shapes(sharing: Sharing) -> list[Span]:
    """One span of each clear width."""
    return list({round(each.clear_m, 6): each for each in sharing.spans}.values())


def given(case: MembraneCase) -> list[Step]:
    inner_kn_m = case.inner_load_kn_m if case.spans > 1 else None
    return inputs(
        (
            (msg("Storeys"), "", case.storeys, ""),
            (msg("Spacing of the strips"), "L", case.spacing_m, M),
            (msg("Spans"), "", case.spans, ""),
            (msg("Depth of the base"), "d", case.depth_m, M),
            (msg("Load on an edge strip"), "P", case.edge_load_kn_m, KN_M),
            (msg("Load on an inner strip"), "P", inner_kn_m, KN_M),
            (msg("Strip's height"), "h", case.strip_height_m, M),
            (msg("Membrane's height above the base"), "a", case.anchor_height_m, M),
            (msg("Membrane's design strength"), "", case.membrane_strength_kn_m, KN_M),
            (msg("Membrane's tensile stiffness"), "J", case.membrane_stiffness_kn_m, KN_M),
            (msg("Strength of the ties"), "", case.tie_strength_kn_m, KN_M),
            (msg("Rigid building's length over its height"), "", case.length_to_height, ""),
        )
    )


def sizes(case: MembraneCase, sharing: Sharing) -> Iterator[Step]:
    bands, whole = sharing.bands, sharing.width_m
    yield Step(msg("Edge strip's width"), "b", "", bands[0].width_m, M, SOURCE)
    if case.spans > 1:
        yield Step(msg("Inner strip's width"), "b", "", bands[2].width_m, M, SOURCE)
    for i in range(1, min(case.spans + 1, 4), 2):
        numbers = put(
            "{} − ({} + {})/2", case.spacing_m, bands[i - 1].width_m, bands[i + 1].width_m
        )
        name = msg("Clear width of span {n}", n=i // 2 + 1)
        yield Step(name, "L1 = L − (b + b′)/2", numbers, bands[i].width_m, M)
    if case.rise_m:
        yield Step(msg("Rise"), "f", "", sharing.rise_m, M)
    else:
        numbers = put("{}/6", min(each.clear_m for each in sharing.spans))
        yield Step(msg("Rise"), "f ≈ L1/6", numbers, sharing.rise_m, M, mark="ours")
    numbers = put("{}·{} + {}", case.spans, case.spacing_m, bands[0].width_m)
    yield Step(msg("Whole width"), "B = n·L + b", numbers, whole, M)
    numbers = put("{}/{}", sum(case.loads_kn_m), whole)
    yield Step(msg("Mean net pressure"), "q = ΣP/B", numbers, sharing.mean_kpa, KPA)
    base_kpa = overburden_kpa(case.borehole, case.depth_m)
    numbers = put("{} + {}", sharing.mean_kpa, base_kpa)
    name = msg("Mean pressure, at most 150 kPa on weak soil")
    yield Step(name, "p = q + d·γ′", numbers, sharing.mean_kpa + base_kpa, KPA, SOURCE)


def template(sharing: Sharing) -> list[Step | Table]:
    items: list[Step | Table] = []
    for each in _shapes(sharing):
        offsets = [each.clear_m * i / 10 for i in range(6)]
        items += [
            Step(msg("For a clear span of"), "L1", "", each.clear_m, M, SOURCE, "rebuilt"),
            Table(
                (msg("y from the crown, m"), msg("z, mm")),
                [(y, 1000 * each.drop_m(y)) for y in offsets],
            ),
        ]
    return items


def template_plot(sharing: Sharing) -> Plot:
    series = []
    for each in _shapes(sharing):
        offsets = [each.clear_m * i / 40 for i in range(-20, 21)]
        drops = [1000 * each.drop_m(y) for y in offsets]
        series.append(Series(put("L1 = {}", each.clear_m), offsets, drops))
    return Plot(
        msg("Mound template"), msg("y from the crown, m"), msg("z, mm"), series, y_down=True
    )


def soil(found: Resistance) -> list[Step]:
    m_gamma, m_q, m_c = bearing_factors(found.phi_deg)
    return [
        Step(msg("Angle of friction, mean over b/2 below the base"), "φ", "", found.phi_deg, "°"),
        Step(
            msg("Bearing factors: Mγ = ψ/4, Mq = 1 + ψ, Mc = ψ·cot φ"),
            "ψ = π/(cot φ + φ − π/2)",
            put("π/(cot {}° + ({} − 90)·π/180)", found.phi_deg, found.phi_deg),
            m_q - 1,
        ),
        Step(
            msg("Design resistance"),
            "R = (γc1·γc2/k)·(Mγ·b·γ + Mq·d·γ′ + Mc·c)",
            put(
                "({}·{}/{})·({}·{}·{} + {}·{} + {}·{})",
                *(found.gamma_c1, found.gamma_c2, found.k),
                *(m_gamma, found.width_m, found.unit_weight_kn_m3),
                *(m_q, found.overburden_kpa, m_c, found.c_kpa),
            ),
            found.kpa,
            KPA,
            "SP22 5.7",
        ),
    ]


def iteration(sharing: Sharing) -> Iterator[Step | Table]:
    yield Table(
        (msg("Round"), msg("Zone"), msg("q, kPa"), msg("s, mm"), msg("k = q/s, kN/m³")),
        [
            (str(n), name, each.pressures_kpa[i], each.settlements_mm[i], each.k_kn_m3[i])
            for n, each in enumerate(sharing.rounds, 1)
            for i, name in _zones(sharing)
        ],
    )
    name = msg("Greatest change of k in the last round, under 10 %")
    yield Step(name, "", "", 100 * (sharing.rounds[-1].change or 0), "%", SOURCE)
    k1 = sharing.span_mm / sharing.whole_mm
    numbers = put("{}/{}", sharing.span_mm, sharing.whole_mm)
    name = msg("Settlement of a mean clear span over that of the whole width")
    yield Step(name, "k1 = s(L1)/s(B)", numbers, k1, source=SOURCE)
    clear_m = sum(each.clear_m for each in sharing.spans)
    numbers = put("1 + {}·({}/{})·{}", 0.8, clear_m, sharing.width_m, k1)
    name = msg("Factor for the curved base")
    yield Step(name, "kφ = 1 + 0.8·(ΣL1/B)·k1", numbers, sharing.k_phi, source=SOURCE)


def balance(case: MembraneCase, sharing: Sharing) -> Iterator[Step | Table]:
    bands, k = sharing.bands, sharing.k_kn_m3
    base_kpa = overburden_kpa(case.borehole, case.depth_m)
    yield Table(
        (
            *(msg("Zone"), msg("Width, m"), msg("k·kφ, kN/m³"), msg("q, kPa")),
            *(msg("w = q/(k·kφ), mm"), msg("p = q + d·γ′, kPa")),
        ),
        [
            (name, bands[i].width_m, k[i], q, 1000 * q / k[i], q + base_kpa)
            for i, name in _zones(sharing)
            for q in [bands[i].pressure_kpa]
        ],
    )
    for i, name in _zones(sharing):
        width, q = bands[i].width_m, bands[i].pressure_kpa
        if i % 2:
            sunk_m = [bands[j].pressure_kpa / k[j] for j in (i - 1, i + 1)]
            yield Step(
                msg("The membrane stretches as it is pulled down: {zone}", zone=name),
                "q = ((w + w′)/2)/(1/(k·kφ) + L1⁴/(64·f²·J))",
                put(
                    "(({} + {})/2)/(1/{} + {}⁴/(64·{}²·{}))",
                    *(*sunk_m, k[i], width, sharing.rise_m, case.membrane_stiffness_kn_m),
                ),
                q,
                KPA,
                mark="ours",
            )
        else:
            beside = bands[max(i - 1, 1) : i + 2 : 2]
            lifts = "".join(put(" + {}·{}/2", b.pressure_kpa, b.width_m) for b in beside)
            yield Step(
                msg("The soil balances the load: {zone}", zone=name),
                "P = q·b + Σ q·L1/2",
                put("{}·{}", q, width) + lifts,
                q * width + sum(b.pressure_kpa * b.width_m / 2 for b in beside),
                KN_M,
                mark="ours",
            )


def settlement(case: MembraneCase, sharing: Sharing) -> Iterator[Step | Table]:
    strips = [(zone, sharing.settlements[i]) for i, zone in _zones(sharing)[::2]]
    headings = (
        *(msg("Below the base, m"), msg("Added stress σ, kPa"), msg("Overburden, kPa")),
        *(msg("E, MPa"), msg("0.8·σ·h/E, mm")),
    )
    for zone, found in strips:
        name = msg("Compressible depth, at least B/2, with every zone's stress: {zone}", zone=zone)
        yield Step(name, "Hc", "", found.depth_m, M, "SP22 5.6.41")
        yield Table(
            headings,
            [
                (
                    span(x.top_m, x.bottom_m),
                    x.stress_kpa,
                    x.overburden_kpa,
                    x.modulus_mpa,
                    x.settlement_mm,
                )
                for x in found.rows
            ],
        )
        numbers = put("{}·{}", BETA, found.mm / BETA)
        name = msg("Settlement: {zone}", zone=zone)
        yield Step(name, "s = 0.8·Σ σ·h/E", numbers, found.mm, MM, "SP22 5.6.31")
    for (_, one), (_, other) in pairwise(strips):
        numbers = put("|{} − {}|/{}", one.mm, other.mm, 1000 * case.spacing_m)
        ratio = abs(one.mm - other.mm) / 1000 / case.spacing_m
        yield Step(msg("Uneven settlement, Δs/L"), "", numbers, ratio)


def _pull_steps(each: Span) -> Iterator[Step]:
    q, clear = each.pressure_kpa, each.clear_m
    numbers = put("{}·{}²/(8·{})", q, clear, each.rise_m)
    yield Step(msg("Horizontal pull"), "H = q·L1²/(8·f)", numbers, each.pull_kn_m, KN_M, SOURCE)
    numbers = put("{}·{}/2", q, clear)
    yield Step(msg("Lift on a strip"), "V = N·sin β = q·L1/2", numbers, each.lift_kn_m, KN_M)


def pull(case: MembraneCase, sharing: Sharing) -> Iterator[Step]:
    worst = max(sharing.spans, key=lambda each: each.tension_kn_m)
    yield from _pull_steps(worst)
    numbers = put("arctan(4·{}/{})", worst.rise_m, worst.clear_m)
    yield Step(msg("Slope at the strip"), "β = arctan(4·f/L1)", numbers, worst.slope_deg, "°")
    yield Step(
        msg("Membrane's design tension"),
        "γf·N = γf·√(H² + V²)",
        put("{}·√({}² + {}²)", case.load_factor, worst.pull_kn_m, worst.lift_kn_m),
        case.load_factor * worst.tension_kn_m,
        KN_M,
    )


def offset(case: MembraneCase, sharing: Sharing, base: Resistance, edge: Edge) -> Iterator[Step]:
    first, load, d, h = sharing.spans[0], case.edge_load_kn_m, case.depth_m, case.strip_height_m
    pulled, lift, earth = first.pull_kn_m, first.lift_kn_m, edge.earth_kn_m
    yield from _pull_steps(first)
    yield Step(
        msg("Active earth pressure from outside"),
        "Ea = (d·γ′)·d/2·tan²(45° − φ′/2)",
        put("{}·{}/2·tan²(45° − {}°/2)", base.overburden_kpa, d, edge.backfill_phi_deg),
        earth,
        KN_M,
        mark="ours",
    )
    numbers = put("{} − {}", load, lift)
    yield Step(msg("Force on the base"), "Q = P − V", numbers, edge.bearing_kn_m, KN_M, SOURCE)
    numbers = put("{}·tan {}° + {}·{}", edge.bearing_kn_m, base.phi_deg, base.c_kpa, base.width_m)
    name = msg("Friction that the base can give")
    yield Step(name, "Fu = Q·tan φ + c·b", numbers, edge.grip_kn_m, KN_M, SOURCE)
    numbers = put("min({}; {} + {})", edge.grip_kn_m, pulled, earth)
    name = msg("Friction called on")
    yield Step(name, "F = min(Fu; H + Ea)", numbers, edge.friction_kn_m, KN_M, mark="ours")
    if edge.tie_kn_m:
        numbers = put("{} + {} − {}", pulled, earth, edge.friction_kn_m)
        name = msg("Force left for ties at the strip's mid-height")
        yield Step(name, "H + Ea − F", numbers, edge.tie_kn_m, KN_M, mark="ours")
    yield Step(
        msg("Offset of the load, inwards"),
        "e = (V·b/2 − H·(a − h/2) − Ea·(d/3 − h/2) − F·h/2)/P",
        put(
            "({}·{}/2 − {}·({} − {}/2) − {}·({}/3 − {}/2) − {}·{}/2)/{}",
            *(lift, base.width_m, pulled, case.anchor_height_m, h, earth, d, h),
            *(edge.friction_kn_m, h, load),
        ),
        edge.offset_m,
        M,
        SOURCE,
        "rebuilt",
    )
