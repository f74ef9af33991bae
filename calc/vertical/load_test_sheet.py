"""The sheet for `load-test`."""

from collections.abc import Iterator
from dataclasses import replace

from ...i18n import Msg, msg
from ..foundation import gamma_k
from ..sheets.parts import KN, MM, NM, PER_M, M, fig, inputs, put
from ..sheets.sheet import Plot, Section, Series, Sheet, Step, Table, Text
from ..soils.borehole import Seismic
from ..soils.earthquake import Reduction
from .direction_sheet import DIRECTION_NAMES
from .load_test import (
    STATISTICS_FROM,
    LoadTestCase,
    LoadTestResult,
    SiteValue,
    Ultimate,
    load_test,
    loading_branch,
)

MOST_ROWS = 60  # a logger's thousands of readings belong in the plot, not in a table


def load_test_sheet(case: LoadTestCase) -> Sheet:
    result = load_test(case)
    names: list[Text] = [t.name or msg("Test {n}", n=n) for n, t in enumerate(case.tests, 1)]
    sections = [Section(msg("Inputs"), _inputs(case, result))]
    for name, curve, found in zip(names, case.tests, result.ultimates, strict=True):
        branch = loading_branch(curve)
        readings = branch if len(branch) <= MOST_ROWS else found.between or branch[-2:]
        table = Table((msg("Load, kN"), msg("Movement, mm")), readings)
        steps = _ultimate_steps(found, curve.final_torque_nm)
        sections.append(Section(msg("{test}: loading branch", test=name), [table, *steps]))
    sections.append(Section(msg("Capacity from the tests"), list(_site_steps(case, result))))

    results: dict[str, object] = {
        "capacity_kn": result.capacity_kn,
        "seismic_capacity_kn": result.seismic_capacity_kn,
        "allowable_kn": result.allowable_kn,
        "kt_per_m": result.kt_per_m.value if result.kt_per_m else None,
        "lower_bound": result.lower_bound,
        "tests_needed": result.tests_needed,
        "tests": [
            {"ultimate_kn": u.load_kn, "lower_bound": u.lower_bound, "kt_per_m": u.kt_per_m}
            for u in result.ultimates
        ],
    }
    curves = [Series(n, t.load_kn, t.movement_mm) for n, t in zip(names, case.tests, strict=True)]
    limit_mm, most_kn = result.ultimates[0].criterion_mm, max(max(t.load_kn) for t in case.tests)
    curves.append(Series(msg("Limiting movement"), (0, most_kn), (limit_mm, limit_mm)))
    plot = Plot(msg("Load against movement"), msg("Load, kN"), msg("Movement, mm"), curves, True)
    notes = list(_notes(case, result, names))
    return Sheet(msg("Static load tests"), results, sections, notes, [plot])


def _inputs(case: LoadTestCase, result: LoadTestResult) -> list[Step]:
    compression = case.direction == "compression"
    formula = "min(ζ·su; 40)" if compression else "25"
    numbers = put("min({}·{}; 40)", 0.2, case.settlement_limit_mm or 0) if compression else "25"
    if case.helix_diameter_mm:
        formula = f"min({formula}; d/20)"
        numbers = put(f"min({numbers}; {{}}/20)", case.helix_diameter_mm)
    given = inputs(
        (
            (msg("Direction"), "", DIRECTION_NAMES[case.direction], ""),
            (msg("Settlement that the structure bears"), "su", case.settlement_limit_mm, MM),
            (msg("Helix diameter"), "d", case.helix_diameter_mm, MM),
            (msg("Depth of the tip"), "h", case.depth_m, M),
        )
    )
    worked = (f"s = {formula}", numbers) if formula != numbers else ("s", "")
    limit_mm, source = result.ultimates[0].criterion_mm, "SP24 7.21" if compression else "STO"
    return [*given, Step(msg("Limiting movement"), *worked, limit_mm, MM, source)]


def _ultimate_steps(found: Ultimate, torque_nm: float | None) -> list[Step]:
    if found.between:
        (p0, s0), (p1, s1) = found.between
        numbers = put(
            "{} + ({} − {})·({} − {})/({} − {})", p0, p1, p0, found.criterion_mm, s0, s1, s0
        )
        formula = "Fu = P1 + (P2 − P1)·(s − s1)/(s2 − s1)"
        steps = [Step(msg("Ultimate load"), formula, numbers, found.load_kn, KN)]
    elif found.lower_bound:
        steps = [Step(msg("Greatest load, a lower bound"), "Fu", "", found.load_kn, KN)]
    else:
        steps = [Step(msg("Last load borne before the pile ran on"), "Fu", "", found.load_kn, KN)]
    if torque_nm:
        numbers = put("{}·1000/{}", found.load_kn, torque_nm)
        steps += [
            Step(msg("Final torque"), "T", "", torque_nm, NM),
            Step(msg("Torque factor"), "Kt = Fu/T", numbers, found.kt_per_m, PER_M),
        ]
    return steps


def _together(name: Msg, symbol: str, site: SiteValue, values: list[float], unit: Msg) -> Step:
    if site.t is None or site.variation is None:
        numbers = f"min({'; '.join(map(fig, values))})" if len(values) > 1 else ""
        return Step(name, symbol, numbers, site.value, unit, "SP24")
    numbers = put("{}·(1 − {}·{}/√{})", site.mean, site.t, site.variation, site.n)
    return Step(name, f"{symbol} = x̄·(1 − t·V/√n)", numbers, site.value, unit, "GOST 20522")


def _site_steps(case: LoadTestCase, result: LoadTestResult) -> Iterator[Step]:
    loads = [u.load_kn for u in result.ultimates]
    yield _together(msg("The site's ultimate load"), "Fu,n", result.ultimate_kn, loads, KN)
    numbers = put("{}·{}", result.gamma_c, result.ultimate_kn.value)
    yield Step(msg("Capacity"), "Fd = γc·Fu,n", numbers, result.capacity_kn, KN, "SP24")
    symbol, capacity_kn = "Fd", result.capacity_kn
    if case.seismic and result.reduction and result.seismic_capacity_kn is not None:
        yield from _seismic_steps(case.seismic, result.reduction)
        numbers = put("{}·{}·{}", result.reduction.keq1, result.reduction.keq2, capacity_kn)
        symbol, capacity_kn = "Feq", result.seismic_capacity_kn
        name = msg("Capacity in an earthquake")
        yield Step(name, "Feq = keq1·keq2·Fd", numbers, capacity_kn, KN, "KZ §2.10 (2.5)")
    factor = gamma_k(case.direction, case.piles_in_foundation, tested=True)
    numbers = put("{}/({}·{})", capacity_kn, case.gamma_n, factor)
    formula = f"N = {symbol}/(γn·γk)"
    yield Step(msg("Allowable load"), formula, numbers, result.allowable_kn, KN, "SP24 7.2")
    if result.kt_per_m:
        kts = [u.kt_per_m for u in result.ultimates if u.kt_per_m is not None]
        step = _together(msg("The site's torque factor"), "Kt", result.kt_per_m, kts, PER_M)
        yield replace(step, source="", mark="ours")  # the codes know no Kt


def _seismic_steps(seismic: Seismic, reduction: Reduction) -> Iterator[Step]:
    name = msg("Factor for intensity {intensity}", intensity=seismic.intensity)
    yield Step(name, "keq1", "", reduction.keq1, source="KZ §2.10 (2.5)")
    worked = (
        ("a", "")
        if seismic.il is None
        else (put("a = {} + {}·IL", 0.01, 0.02), put("{} + {}·{}", 0.01, 0.02, max(seismic.il, 0)))
    )
    yield Step(msg("Factor for the soil"), *worked, reduction.a, source="KZ §2.10 (2.6)")
    yield Step(
        msg("Factor for sway, A in cm and T in s"),
        "keq2 = 1 − 2π·A·a/T",
        put("1 − 2π·{}·{}/{}", seismic.amplitude_cm or 0, reduction.a, seismic.period_s or 0),
        reduction.keq2,
        source="KZ §2.10 (2.6)",
        mark="rebuilt",
    )


def _notes(case: LoadTestCase, result: LoadTestResult, names: list[Text]) -> Iterator[Msg]:
    for name, found in zip(names, result.ultimates, strict=True):
        if found.lower_bound:
            yield stopped_short(name)
    if len(case.tests) < result.tests_needed:
        yield msg(
            "Too few tests: {made}, where STO asks for {needed} (0.5 % of the piles, and at "
            "least two).",
            made=len(case.tests),
            needed=result.tests_needed,
        )
    if result.ultimate_kn.t is not None:
        yield msg(
            "x̄ is the mean, V the coefficient of variation and t Student's one-sided 95 % value, "
            "after GOST 20522, whose text was not seen."
        )
    elif len(case.tests) >= STATISTICS_FROM:
        yield msg("The tests scatter too widely for statistics, so the lowest is taken (ours).")
    if case.direction == "uplift" and case.depth_m is None:
        yield msg("With no depth_m, γc is that of a pile under 4 m deep.")
    if case.seismic and case.seismic.density == "dense":
        yield msg("a = 0.05 for dense sand is as KZ prints it; it looks large.")
    if case.seismic and (case.seismic.il or 0) < 0:
        yield msg("A negative IL is taken as 0 in the factor a (ours).")


def stopped_short(test: Text) -> Msg:
    return msg(
        "{test} stopped short of the limiting movement: its greatest load is a lower bound.",
        test=test,
    )
