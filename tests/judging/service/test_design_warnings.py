import pytest

from pilelog.calc.methods import solve
from pilelog.intake.load import load_design
from pilelog.intake.schedules import load_schedule
from pilelog.job.design import PileSpec, ScheduledPile
from pilelog.judging.bearing import load_checks
from pilelog.judging.depth_checks import depth_checks
from pilelog.judging.service.checks import service_checks
from pilelog.judging.service.design_warnings import design_warnings
from support import EXAMPLES, ROOT
from support.piles import HELICAL, K76, borehole, design, layer

STARTER = ROOT / "intake" / "starter"
THIN = HELICAL | {"length_m": 3, "helix_thickness_mm": 6, "yield_mpa": 245}


def warned(pile=K76, soil=None, rows=({}, {}), site=None, foundation=None):
    site, foundation = site or {"frost_depth_m": 0}, foundation or {"corrosion_mm": 0}
    job = design(pile, soil or borehole(), site=site, foundation=foundation)
    like = {"type": "t", "borehole": "BH", "y_m": 0, "compression_kn": 1}
    schedule = [
        ScheduledPile(pile=f"P{n}", **like | {"x_m": 3 * n} | keys) for n, keys in enumerate(rows)
    ]
    return list(map(str, design_warnings(job, schedule)))


def test_a_whole_design_hears_nothing():
    assert warned() == []


def test_each_omission_is_said_once_and_names_piles_only_if_it_spares_some():
    rows = [{"depth_m": 2}, {"depth_m": 1.9}, {"x_m": None}]
    found = warned(rows=rows, site={"fill_m": 0}, foundation={"gamma_n": 1})
    assert [text.split()[0] for text in found] == ["Frost", "Corrosion", "P2:"]


def test_a_yield_strength_left_to_its_default():
    [found] = warned({key: value for key, value in K76.items() if key != "yield_mpa"})
    assert "245 MPa" in found


@pytest.mark.parametrize("loss_mm", [0, 1])
def test_a_helix_is_doubted_exactly_when_calc_blade_fails_it(loss_mm):
    blade = {"method": "blade", "shaft_radius_m": 0.054, "blade_radius_m": 0.15}
    blade |= {"root_thickness_mm": 6 - 2 * loss_mm, "strength_mpa": 245 / 1.05}
    loads_kn = range(2, 30, 3)
    bent = [not solve(blade | {"load_kn": kn}).results["passed"] for kn in loads_kn]
    rows = [{"compression_kn": kn} for kn in loads_kn]
    [found] = warned(THIN, rows=rows, foundation={"corrosion_mm": loss_mm})
    assert found.partition(":")[0] == ", ".join(f"P{n}" for n, b in enumerate(bent) if b)
    assert any(bent)
    assert warned(THIN | {"helix_thickness_mm": 16}, rows=rows) == []


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"rows": [{"dead_kn": 5}]}, "dead_kn is more"),
        ({"soil": borehole(layer(1), layer(soil="rock")), "rows": [{"depth_m": 2}]}, "pilot hole"),
    ],
)
def test_other_doubts(keys, text):
    assert [text in found for found in warned(**keys)] == [True]


@pytest.mark.parametrize(
    ("design_path", "schedule_path"),
    [
        (EXAMPLES / "job" / "job.toml", EXAMPLES / "job" / "piles.csv"),
        *((STARTER / f"{lang}-job.toml", STARTER / f"{lang}-piles.csv") for lang in ("en", "ru")),
    ],
)
def test_the_designs_that_we_ship_pass_with_frost_considered(design_path, schedule_path):
    job = load_design(design_path)
    schedule = load_schedule(schedule_path, job).rows
    assert design_warnings(job, schedule) == []
    for row in schedule:
        pile, depth_m = PileSpec(row, job), row.depth_m
        checks = service_checks(pile, depth_m)
        assert {"frost_heave", "corrosion", "buckling"} == {check.code for check in checks}
        checks += depth_checks(pile, depth_m) + load_checks(pile, depth_m, 2800)
        assert {check.result for check in checks} == {"pass"}
