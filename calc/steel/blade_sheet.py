"""The sheet for `blade`."""

from collections.abc import Iterator

from ...i18n import msg
from ..sheets.conditions import verdict
from ..sheets.parts import KN, KPA, MM, MPA, M, inputs, put
from ..sheets.sheet import Section, Sheet, Step, Table
from .blade import CUT_ALLOWANCE, FORMULAS, NARROW, BladeCase, BladeResult, blade


def blade_sheet(case: BladeCase) -> Sheet:
    result = blade(case)
    formula_mm = case.thickness_mm(result.formula) if result.formula else None
    results: dict[str, object] = {
        "pressure_kpa": result.pressure_kpa,
        "formula_moment_knm_per_m": result.formula,
        "formula_thickness_mm": formula_mm,
        "formula_in_range": result.formula_in_range,
        "uncut_moment_knm_per_m": result.uncut,
        "cut_moment_knm_per_m": result.cut,
        "cut_angle_deg": result.cut_angle_deg,
        "cantilever_moment_knm_per_m": result.cantilever,
        "moment_knm_per_m": result.governing,
        "governed_by": result.governed_by,
        "required_thickness_mm": case.thickness_mm(result.governing),
        "stress_mpa": result.stress_mpa,
        "passed": verdict(result.conditions),
    }
    sections = [
        Section(msg("Inputs"), _inputs(case)),
        Section(msg("Moment at the root"), list(_moments(case, result))),
        Section(msg("Thickness and stress"), list(_stresses(case, result))),
    ]
    if formula_mm and case.profile == "tapered":
        sections.append(_profile(case, formula_mm))
    sections.append(Section(msg("Checks"), result.conditions))
    return Sheet(msg("Blade strength"), results, sections, result.notes)


def _inputs(case: BladeCase) -> list[Step]:
    return inputs(
        (
            (msg("Shaft radius"), "r", case.shaft_radius_m, M),
            (msg("Blade radius"), "R", case.blade_radius_m, M),
            (msg("Thickness at the root"), "t", case.root_thickness_mm, MM),
            (msg("Thickness at the edge"), "te", case.taper and case.edge_thickness_mm, MM),
            (msg("Axial load"), "P", case.load_kn, KN),
            (msg("Turns that share it"), "nt", case.turns, ""),
            (msg("Design strength"), "Ry", case.strength_mpa, MPA),
            (msg("Working-condition factor"), "γc", case.gamma_c, ""),
            (msg("Poisson's ratio"), "ν", case.poisson, ""),
        )
    )


def _moments(case: BladeCase, result: BladeResult) -> Iterator[Step]:
    r, big_r, t, q = (
        case.shaft_radius_m,
        case.blade_radius_m,
        case.root_thickness_mm,
        result.pressure_kpa,
    )
    unit = msg("kN·m/m")
    numbers = put("{}/({}·π·({}² − {}²))", case.load_kn, case.turns, big_r, r)
    yield Step(msg("Pressure on the blade"), "q = P/(nt·π·(R² − r²))", numbers, q, KPA, "CS")
    yield Step(msg("Ratio of the radii"), "R/r", put("{}/{}", big_r, r), case.ratio)
    numbers = put("1000·({} − {})/{}", big_r, r, t)
    yield Step(msg("Overhang over thickness"), "(R − r)/t", numbers, case.slenderness)
    if case.taper and case.edge_thickness_mm:
        numbers = put("ln({}/{})/ln {}", t, case.edge_thickness_mm, case.ratio)
        name = msg("Power of the radius by which the thickness falls")
        yield Step(name, "n = ln(t/te)/ln(R/r)", numbers, case.taper, source="CS")
    if result.formula:
        a, b = FORMULAS[case.profile]
        numbers = put("({} − {}·{}/{})·{}·{}²/6", a, b, r, big_r, q, big_r)
        formula = put("({} − {}·r/R)·q·R²/6", a, b)
        yield Step(msg("By the published formula"), formula, numbers, result.formula, unit, "CS")
    yield Step(msg("Uncut ring, by the plate equation"), "", "", result.uncut, unit, mark="ours")
    if result.cut:
        name = msg(
            "Cut ring, by finite elements, {angle:.0f}° from the cut", angle=result.cut_angle_deg
        )
        yield Step(name, "", "", result.cut, unit, mark="ours")
    yield Step(
        msg("A lone sector, as a cantilever"),
        "Ms = q·(R − r)²·(2·R + r)/(6·r)",
        put("{}·({} − {})²·(2·{} + {})/(6·{})", q, big_r, r, big_r, r, r),
        result.cantilever,
        unit,
        mark="ours",
    )
    if not result.cut:
        yield Step(
            msg("The same, with an allowance for the cut"),
            put("{}·Ms", CUT_ALLOWANCE),
            put("{}·{}", CUT_ALLOWANCE, result.cantilever),
            CUT_ALLOWANCE * result.cantilever,
            unit,
            mark="ours",
        )
    yield Step(msg("Governing moment"), "M", "", result.governing, unit)


def _stresses(case: BladeCase, result: BladeResult) -> Iterator[Step]:
    t, moment = case.root_thickness_mm, result.governing
    yield Step(
        msg("Thickness that bending needs at the root"),
        "t0 = √(6·M/(γc·Ry))",
        put("√(6·1000·{}/({}·{}))", moment, case.gamma_c, case.strength_mpa),
        case.thickness_mm(moment),
        MM,
        "CS",
    )
    numbers = put("6·1000·{}/{}²", moment, t)
    yield Step(msg("Bending stress"), "σ = 6·M/t²", numbers, result.bending_mpa, MPA)
    numbers = put("{}/({}·2·π·{}·{})", case.load_kn, case.turns, case.shaft_radius_m, t)
    yield Step(
        msg("Shear stress"), "τ = P/(nt·2·π·r·t)", numbers, result.shear_mpa, MPA, mark="ours"
    )
    if case.ratio < NARROW:
        numbers = put("√({}² + 3·{}²)", result.bending_mpa, result.shear_mpa)
        name = msg("Stress at the root")
        yield Step(name, "√(σ² + 3·τ²)", numbers, result.stress_mpa, MPA, mark="ours")


def _profile(case: BladeCase, root_mm: float) -> Section:
    r, width, z = (
        case.shaft_radius_m,
        case.blade_radius_m - case.shaft_radius_m,
        case.profile_exponent,
    )
    exponent = Step(msg("Exponent in t0·(1 − ((x − r)/(R − r))^Z)"), "Z", "", z, source="CS")
    rows = [(r + width * i / 5, root_mm * (1 - (i / 5) ** z)) for i in range(6)]
    table = Table((msg("Radius x, m"), msg("Thickness, mm")), rows)
    return Section(msg("The published thickness profile"), [exponent, table])
