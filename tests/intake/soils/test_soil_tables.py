import shutil

import pytest

from pilelog.calc.methods import solve
from pilelog.intake.load import load_design, read_case
from pilelog.intake.load_tests import read_curve
from pilelog.intake.soils.cones import read_cone
from pilelog.intake.soils.descriptions import described
from pilelog.intake.soils.layers import read_layers
from support import EXAMPLES, shared_data
from support.tables import DESIGN, refusal, saved, warnings_of

TABLES = EXAMPLES / "tables"
STRENGTH = "IL;γ, кН/м³;φ, град;c, кПа"


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Суглинок тугопластичный с прослоями песка", {"soil": "loam"}),
        ("супесь просадочная", {"soil": "sandy-loam", "collapsible": True}),
        ("Супесь песчанистая непросадочная", {"soil": "sandy-loam"}),
        ("Глина заторфованная", {"soil": "clay", "organic": True}),
        ("песок мелкий", {"soil": "fine-sand"}),
        ("Песок средней крупности, плотный", {"soil": "medium-sand", "density": "dense"}),
        ("Песок крупный средней плотности", {"soil": "coarse-sand", "density": "medium"}),
        ("Песок пылеватый водонасыщенный", {"soil": "silty-sand", "moisture": "saturated"}),
        ("Насыпной грунт: суглинок со щебнем", {"soil": "fill"}),
        ("Medium-dense fine SAND", {"soil": "fine-sand", "density": "medium"}),
        ("sandy-loam", {"soil": "sandy-loam"}),
        ("Sandy clay", {"soil": "clay"}),
        ("medium dense sand", None),
        ("песок мелкий и пылеватый", {"soil": "silty-sand"}),
        ("Medium to dense fine SAND", {"soil": "fine-sand", "density": "medium"}),
        ("Loose to medium coarse SAND", {"soil": "coarse-sand", "density": "loose"}),
        ("Dense medium to coarse SAND", {"soil": "medium-sand", "density": "dense"}),
        ("Slightly gravelly SAND", None),
        ("Песок слабогравелистый", None),
        ("Slightly gravelly slightly silty fine SAND", {"soil": "fine-sand"}),
        ("Very gravelly SAND", {"soil": "gravelly-sand"}),
        ("Fine SAND with dense gravel lenses", {"soil": "fine-sand"}),
        ("Dense fine SAND with loose pockets", {"soil": "fine-sand", "density": "loose"}),
        ("Dense fine SAND with peat lenses", {"soil": "fine-sand", "density": "dense"}),
        ("CLAY with organic pockets", {"soil": "clay", "organic": True}),
        ("SAND, occasional coarse gravel", None),
        ("Clay, no organic matter", {"soil": "clay"}),
        ("Суглинок со следами органики", {"soil": "loam"}),
        ("Суглинок с примесью органических веществ", {"soil": "loam", "organic": True}),
        ("Slightly organic CLAY", {"soil": "clay", "organic": True}),
        ("Dense sandy fine to coarse GRAVEL", {"soil": "gravel", "density": "dense"}),
        ("Галечниковый грунт с песчаным заполнителем", {"soil": "gravel"}),
        ("Суглинок, щебень до 10 %", {"soil": "loam"}),
        ("Ил суглинистый текучий", {"soil": "silt"}),
        ("Soft clayey SILT, sand partings", {"soil": "silt"}),
        ("Weathered SANDSTONE", {"soil": "rock"}),
        ("Глина средненабухающая", {"soil": "clay", "swelling": True}),
        ("Глина ненабухающая", {"soil": "clay"}),
        ("Stiff expansive CLAY", {"soil": "clay", "swelling": True}),
        ("Non-swelling clay", {"soil": "clay"}),
        ("Щебень известняка", {"soil": "gravel"}),
        ("бетон", None),
        ("Суглинок без включений просадочный", {"soil": "loam", "collapsible": True}),
        ("Песок от среднего до крупного", {"soil": "medium-sand"}),
        ("Fine SAND, little silt, trace gravel", {"soil": "fine-sand"}),
        ("суглинок, супесь", None),
        ("гранит", {"soil": "rock"}),
    ],
)
def test_soil_descriptions(text, keys):
    assert described(text) == keys


def test_a_design_holds_what_its_tables_gave():
    borehole = load_design(TABLES / "job.toml").boreholes["BH1"]
    bare = [layer.model_copy(update={"modulus_mpa": None}) for layer in borehole.layers]
    assert tuple(bare) == DESIGN.boreholes["BH1"].layers
    assert (borehole.layers[0].modulus_mpa, borehole.cone[0]) == (11, (0.05, 1200))


def test_layers_by_thickness_in_other_units(tmp_path):
    text = (
        "Скв.;Мощность, см;Грунт;Плотность;Плотность, г/см³;φII;cII, МПа;УГВ, м;Просадочный\n"
        "1;120;Песок мелкий;рыхлый;1,80;28;0,002;2,5;нет\n;90;Торф;;1,10;10;0,01;;да\n"
        "2;500;Торф;;1,1;10;0,01;0;\n"
    )
    path = saved(tmp_path, text)
    keys, _ = read_layers(path, borehole="1")
    sand, peat = keys["layers"]
    assert (keys["water_table_m"], sand["density"], sand["c_kpa"]) == (2.5, "loose", 2)
    assert sand["unit_weight_kn_m3"] == pytest.approx(17.652, abs=1e-3)
    assert (peat["bottom_m"], peat["collapsible"]) == (2.1, True)
    assert 'borehole = "1"' in refusal(read_layers, path)


@pytest.mark.parametrize(
    "header",
    [
        "su (kPa);Heave stress (kPa);Sleeve friction (MPa);Soaked phi;Soaked c (kPa);Swelling;"
        "Liquefiable",
        "cu, кПа;Сила пучения, кПа;fs, МПа;φ при водонасыщении;с при замачивании, кПа;Набухающий;"
        "Разжижаемый",
    ],
)
def test_the_columns_for_frost_soaking_and_the_cone(tmp_path, header):
    text = f"До, м;Грунт;{STRENGTH};{header}\n9;Глина;0,3;18;15;40;60;90;0,05;9;12;да;нет\n"
    (layer,) = read_layers(saved(tmp_path, text))[0]["layers"]
    keys = ("su_kpa", "frost_kpa", "fs_kpa", "soaked_phi_deg", "soaked_c_kpa", "phi_deg", "c_kpa")
    assert [layer[key] for key in keys] == [60, 90, 50, 9, 12, 15, 40]
    assert (layer["swelling"], layer["liquefiable"]) == (True, False)


def test_each_wrong_layer_is_named(tmp_path):
    rows = "0;1;Песок;;18;30;1\n1,5;3;Глина;0,3;18;15;40\n3;4;Глина;;18;15;40\n"
    path = saved(tmp_path, f"От, м;До, м;Грунт;{STRENGTH}\n{rows}")
    first, second, third = refusal(read_layers, path).splitlines()
    assert "row 2, column “Грунт”" in first and "grade" in first
    assert "row 3: This layer must begin where the one above ends, at 1 m" in second
    assert "row 4" in third and "liquidity index" in third


def test_a_tables_errors_are_listed_with_the_designs(tmp_path):
    shutil.copytree(TABLES, tmp_path, dirs_exist_ok=True)
    text = (TABLES / "job.toml").read_text("utf-8")
    saved(tmp_path, f"Глубина;Грунт;{STRENGTH}\n9;Глина;0,3;18;15;40\n", "layers.csv")
    wrong = text.replace("pitch_mm", "pich_mm").replace("cone.gef", "absent.gef")
    problems = refusal(load_design, saved(tmp_path, wrong, "job.toml"))
    for part in ("Did you mean pitch_mm?", "absent.gef was not found", "written as a key"):
        assert part in problems
    assert "Must be a list" not in problems
    named = '{ file = "layers.csv", column = { bottom_m = "Глубина" }, unit = { bottom_m = "m" } }'
    design = load_design(saved(tmp_path, text.replace('"layers.csv"', named), "job.toml"))
    assert design.boreholes["BH1"].depth_m == 9


def test_the_real_cone_test():
    keys, understood = read_cone(shared_data("cpt.gef"))
    cone = keys["cone"]
    assert len(keys["sleeve"]) > 990 and 1 < max(fs for _, fs in keys["sleeve"]) < 500
    assert (len(cone), cone[0], cone[-1]) == (1003, (0.01, 13), (20.004, 14766))
    assert understood.columns["qc_kpa"] == ("Conusweerstand (MPa)", "MPa")


def test_a_case_takes_its_mean_qc_from_a_cone_test(tmp_path):
    text = (EXAMPLES / "cases" / "lateral-plastic-clay.toml").read_text("utf-8")
    case = saved(tmp_path, text.replace("qc_kpa = 1800", 'qc_kpa = "qc.csv"'), "case.toml")
    saved(tmp_path, "Depth (m),qc (MPa)\n0,1\n2,3\n", "qc.csv")
    assert read_case(case)["soil"]["qc_kpa"] == pytest.approx(1570)  # at half of 10 × 114 mm
    saved(tmp_path, "Depth (m),qc (MPa)\n1,1\n2,3\n", "qc.csv")
    assert "does not cover the top 1.14 m" in refusal(read_case, case)


def test_the_real_load_test_keeps_its_unloading():
    curve, _ = read_curve(shared_data("olson_ltn93.csv"))
    assert max(curve["load_kn"]) == pytest.approx(498.3340658 * 4.4482216)
    assert (curve["load_kn"][-1], curve["movement_mm"][-1]) == pytest.approx((0, 30.34559))


def test_load_tests(tmp_path):
    case = read_case(TABLES / "load-test.toml")
    assert case["tests"][0]["load_kn"][5:] == [49.03325, 24.516625, 0]
    assert solve(case).results
    curve, understood = read_curve(saved(tmp_path, "Нагрузка, кН;Осадка, мм\n0;0\n10;-1,5\n"))
    assert curve == {"load_kn": [0, 10], "movement_mm": [0, 1.5]}
    assert "sign" in warnings_of(understood)
    assert "row 3" in refusal(read_curve, saved(tmp_path, "load_kn,movement_mm\n0,0\n10,\n"))


@pytest.mark.parametrize(
    ("case", "table", "keys"),
    [
        (
            "compaction",
            "Точка;Коэффициент уплотнения, %\nТ1;95",
            {"points": ["Т1"], "ratio": [0.95]},
        ),
        ("compaction", "Dry density (g/cm3),MDD (t/m3)\n1.5,2\n1.5,1.6", {"ratio": [0.75, 0.9375]}),
        (
            "compaction",
            "Плотность, г/см3;ρd, г/см3;ρd max, г/см3;Kcom\n1,9;1,7;1,8;0,94",
            {"dry_density_t_m3": [1.7], "max_dry_density_t_m3": 1.8},
        ),
        ("levels", "Отклонение, см\n-2\n1,5", {"deviation_mm": [-20, 15]}),
        (
            "levels",
            "Отметка, м;;Отклонение, мм\nпроект;факт;\n812,3;812,31;10",
            {"level_m": [812.31], "design_level_m": [812.3]},
        ),
    ],
)
def test_ground_works_readings(tmp_path, case, table, keys):
    saved(tmp_path, table)
    path = saved(tmp_path, f'method = "{case}"\nreadings = "table.csv"\n', "case.toml")
    assert read_case(path) == {"method": case, **keys}


def test_readings_that_are_typed_as_well_must_agree(tmp_path):
    saved(tmp_path, "ratio\n0.95\n")
    case = 'method = "compaction"\nratio = [0.9]\nreadings = "table.csv"\n'
    assert "Keep one" in refusal(read_case, saved(tmp_path, case, "case.toml"))
