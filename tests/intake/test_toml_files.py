import pytest

from pilelog.i18n import speaking
from pilelog.intake.load import load_design, load_rig
from pilelog.intake.toml_files import MAX_TOML_MB, read_toml
from support import PLAIN_JOB
from support.tables import DESIGN, refusal, saved, warnings_of

JOB = (PLAIN_JOB / "job.toml").read_text("utf-8")
RIG = '[[sensors]]\nprotocol = "line"\nport = "COM3"\nfields = ["torque_nm"]\n'


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_toml_as_notepad_saves_it(tmp_path, encoding):
    text = JOB.replace("Almaty", "Алматы, участок № 7").replace("\n", "\r\n")
    understood = []
    design = load_design(saved(tmp_path, text, "job.toml", encoding), understood)
    assert (design.job.site, design.boreholes) == ("Алматы, участок № 7", DESIGN.boreholes)
    assert ["Windows-1251" in warnings_of(u) for u in understood] == [True] * (encoding == "cp1251")


def test_a_rig_on_a_windows_port(tmp_path):
    assert load_rig(saved(tmp_path, RIG, "rig.toml", "utf-8-sig")).sensors[0].port == "COM3"
    problem = refusal(load_rig, saved(tmp_path, RIG + "baudrate = 9600\n[rig]\nstop_lag = 1\n"))
    assert "sensors[1].baudrate: This key is not known. Did you mean baud?" in problem
    assert "rig.stop_lag: This key is not known. Did you mean stop_lag_s?" in problem


def test_every_mistake_is_listed_once_with_its_key(tmp_path):
    text = (
        JOB.replace("wall_mm = 3\n", "wal_mm = 3\n")
        .replace("min_torque_nm = 1500", "min_torque = 1500")
        .replace('"fine-sand"', '"fine sand"')
        .replace("length_m = 3.5", 'length_m = "long"')
        .replace('name = "Carport, plot 7"', "")
        .replace("il = 0.45", "il = nan")
    )
    path = saved(tmp_path, text + '[seismic]\nintensity = "9"\n', "job.toml")
    assert sorted(refusal(load_design, path).replace(f"{path}: ", "").splitlines()) == [
        "boreholes.BH1.layers[1].il: Must be a number, not nan.",
        "boreholes.BH1.layers[3].soil: “fine sand” is not allowed here. Did you mean fine-sand?",
        "criteria.min_torque: This key is not known. Did you mean min_torque_nm?",
        "job.name: This is required: add it.",
        "pile_types.k114.length_m: Must be a number, not “long”.",
        "pile_types.k76.wal_mm: This key is not known. Did you mean wall_mm?",
        "seismic.intensity: Must be a whole number, not “9”.",
    ]
    with speaking("ru"):
        assert "Возможно, имелось в виду wall_mm?" in refusal(load_design, path)


def test_true_is_not_the_number_one(tmp_path):
    path = saved(tmp_path, JOB.replace("min_torque_nm = 1500", "min_torque_nm = true"))
    assert "criteria.min_torque_nm: Must be a number, not true" in refusal(load_design, path)


def test_every_syntax_error_is_listed_with_its_cure(tmp_path):
    cures = {
        "a = 3,6": "decimal point",
        "b = COM3": "in quotes",
        'c = "C:\\Users"': "single quotes",
        "d = 01.11.2026": "year-month-day",
        "e = «x»": "straight quotes",
        "f\u00a0= 1": "non-breaking",
        "ok = 2": "twice",
        "[boreholes.Скв1]": "Latin",
    }
    problems = refusal(read_toml, saved(tmp_path, "\n".join(["ok = 1", *cures, "ok = 3"])))
    for line, (problem, cure) in enumerate(zip(problems.splitlines(), cures.values(), strict=True)):
        assert f"line {line + 2}:" in problem and cure in problem


def test_limits(tmp_path):
    with (tmp_path / "big.toml").open("wb") as file:
        file.truncate((MAX_TOML_MB << 20) + 1)
    assert "over the limit" in refusal(read_toml, tmp_path / "big.toml")
    assert "table.csv" in refusal(read_toml, saved(tmp_path, "a = " + "[" * 5000))


def test_a_wrong_grid_is_refused_with_the_design(tmp_path):
    path = saved(tmp_path, JOB.replace('site = "Almaty"', 'crs = "EPSG:4326"'))
    assert "job.crs: “EPSG:4326” is not a known map grid" in refusal(load_design, path)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a." * 30_000 + "a = 1", "32 dotted parts"),
        ("[" + "'a' . \"b\"." * 9000 + "a]", "32 dotted parts"),
        ("a" * 60_000 + " = 1", "length is 200"),
        ('[job]\nname = "' + "a" * 10**6 + '"', "job.name: Too long: the greatest length is 5000"),
    ],
    ids=["dotted", "quoted", "key", "text"],
)
def test_an_endless_key_or_text_is_refused_briefly(tmp_path, text, limit):
    for load in (load_design, load_rig):
        problem = refusal(load, saved(tmp_path, text, "job.toml"))
        assert limit in problem and len(problem) < 500
