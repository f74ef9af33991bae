import json

import pytest
from click.testing import CliRunner

from pilelog.cli.prepare.plan import plan
from pilelog.control.planning.foresight import Foresight
from pilelog.control.planning.plans import (
    lightest_types,
    never_passes,
    plan_warnings,
    plans,
    targets,
)
from pilelog.control.planning.prestart import prestart_warnings
from pilelog.intake.load import load_rig
from pilelog.job.design import Design, PileSpec, ScheduledPile
from pilelog.job.entries import Predrill
from pilelog.judging.service.checks import service_checks
from pilelog.store.like_piles import LikePiles, expected_band
from support import EXAMPLES
from support.helices import CLAY, ONE, THREE, sand
from support.jobs import add_entry, example_design, grid_schedule, install, make_job
from support.piles import BH1, K76, K114, borehole, design, layer, spec

RIG_FILE = EXAMPLES / "walk" / "rig.toml"
RIG = load_rig(RIG_FILE)
FROST = {"frost_depth_m": 1.5}


def row(name="P", **keys):
    return ScheduledPile(**{"pile": name, "type": "t", "borehole": "BH"} | keys)


def foreseen(pile, like=()):
    found = prestart_warnings(pile, RIG, like=like)
    return [code for code, _ in found if code.startswith(("likely", "needs"))]


def planned(job, *options):
    done = CliRunner().invoke(plan, [str(job.path), *map(str, options)], catch_exceptions=False)
    return done.stdout, done.stderr


def test_the_operator_is_told_before_the_start():
    assert foreseen(spec(ONE, sand(20_000), {"depth_m": 5})) == ["likely_refusal"]
    assert foreseen(spec(ONE, sand(1000), {"depth_m": 5})) == []
    assert foreseen(spec(ONE, sand(1000), {"depth_m": 5, "min_torque_nm": 3000})) == [
        "likely_short"
    ]
    assert foreseen(spec(K76, row={"depth_m": 3})) == ["needs_extension"]
    assert foreseen(spec(K76, row={"depth_m": 2.1})) == []


def test_plan_foresees_what_the_pre_start_warnings_will(tmp_path):
    rows = [r.model_copy(update={"min_torque_nm": 1500}) for r in grid_schedule(60, 60)]
    with make_job(tmp_path, schedule=rows) as job:
        for n in (1, 2, 3):
            install(job, f"P{n}", "rejected", depth_m=1.2)
            install(job, f"P{n + 20}")
            install(job, f"P{n + 40}", final_torque_nm=900)
        foresight = Foresight(job, job.design(), RIG)
        found = {p.spec.row.pile: foresight.of(p) for p in plans(job.design(), rows)}
        for name in job.piles(status="planned"):
            pile = job.spec(name.pile)
            assert [c for c, _ in found[name.pile]] == foreseen(pile, LikePiles(job).near(pile))
        codes = {name: [code for code, _ in found[name]] for name in ("P1", "P4", "P24", "P44")}
        assert codes == {"P1": [], "P4": ["likely_refusal"], "P24": [], "P44": ["likely_short"]}
        text, warnings = planned(job)
    assert "in doubt" in text and "P4, P5, P6, P7: Likely to reach the wall's limit" in warnings


@pytest.mark.parametrize(("placed", "refused"), [(True, 1), (True, 6), (False, 1), (False, 6)])
def test_logs_are_read_only_where_several_piles_fell_short(tmp_path, monkeypatch, placed, refused):
    rows = [r.model_copy(update={} if placed else {"x_m": None}) for r in grid_schedule(16, 4)]
    read, near = [], LikePiles.near
    monkeypatch.setattr(LikePiles, "near", lambda *given: read.append(1) or near(*given))
    with make_job(tmp_path, schedule=rows) as job:
        for n, done in enumerate(rows[:10]):
            install(
                job, done.pile, *["rejected"] * (n < refused), depth_m=1.2 if n < refused else 2
            )
        foresight = Foresight(job, job.design(), RIG)
        found = [foresight.of(p) for p in plans(job.design(), rows[10:])]
    assert [bool(said) for said in found] == [refused > 1] * 6
    assert len(read) == (6 * (refused > 1) if placed else 1)


def test_only_piles_of_the_same_shape_and_pilot_hole_are_alike(tmp_path):
    rows = grid_schedule(5)
    rows[4] = rows[4].model_copy(update={"predrill_depth_m": 1})
    with make_job(tmp_path, schedule=rows) as job:
        for name in ("P1", "P2", "P3"):
            install(job, name)
        assert expected_band(job, job.spec("P4")) and not expected_band(job, job.spec("P5"))
        add_entry(job, "P3", Predrill(depth_m=1))
        assert len(LikePiles(job).near(job.spec("P4"))) == 2
        assert len(LikePiles(job).near(job.spec("P5"))) == 1
        wider = example_design().model_dump()
        wider["pile_types"]["k76"] = K114
        job.revise(Design(**wider), rows)
        assert LikePiles(job).near(job.spec("P4")) == []


def test_plan_takes_a_rig_and_names_the_lightest_type(tmp_path):
    rig = tmp_path / "rig.toml"
    rig.write_text(RIG_FILE.read_text().replace(f"{RIG.rig.max_torque_nm:.0f}", "2500"))
    with make_job(tmp_path, design=design(THREE, CLAY), schedule=[row(depth_m=6)]) as job:
        (alone,), (found,) = (
            json.loads(planned(job, "--json", *more)[0])
            for more in ((), ("--rig", rig, "--lightest"))
        )
        assert planned(job, "--lightest")[0].split()[-2:] == ["yes", "t"]
    assert alone["likely"] == [] and found["lightest_type"] == "t"
    assert "rig's limit of 2500" in found["likely"][0]["text"]


def test_plan_counts_its_largest_group_and_names_the_others(tmp_path):
    rows = grid_schedule(102)
    rows[0] = rows[0].model_copy(update={"depth_m": 2.1})
    with make_job(tmp_path, schedule=rows) as job:
        *_, named, rest = planned(job)[0].strip().splitlines()
    assert named.split()[:2] == ["P1", "2.10"]
    assert rest.split()[:4] == ["The", "other", "101", "2.00"]


def test_the_lightest_type_that_passes():
    types = {"t": K114, "k76": K76, "long": K114 | {"length_m": 6}}
    job = Design(job={"name": "Test"}, pile_types=types, boreholes={"BH": BH1})
    loads = [{"compression_kn": kn} for kn in (5, 15, 42, 500)]
    rows = [row(**keys) for keys in (*loads, {"uplift_kn": 1}, {"depth_m": 3})]
    assert list(lightest_types(job, rows)) == ["k76", "t", "long", None, "t", "t"]


@pytest.mark.parametrize(
    ("pile", "cause"),
    [
        (spec(K76, borehole(), {"depth_m": 2}, site=FROST), "Frost to 1.5 m lifts"),
        (spec(K76, borehole(), {"compression_kn": 9}, foundation={"free_length_m": 9}), "As a bar"),
        (spec(K76, borehole(), foundation={"corrosion_mm": 4}), "Corrosion"),
        (spec(soil=borehole(layer(1, collapsible=True), layer())), "whether it can be soaked"),
        (
            spec(soil=borehole(layer(5, liquefiable=True), layer()), seismic={"intensity": 7}),
            "liquefy",
        ),
        (spec(soil=borehole(layer(2), layer(9, "rock")), row={"depth_m": 3}), "pilot hole"),
    ],
)
def test_plan_runs_the_checks_of_service(pile, cause):
    assert cause in " ".join(map(str, never_passes(pile)))


def test_the_target_depth_is_the_first_that_frost_cannot_lift():
    pile = spec(K114 | {"length_m": 6}, borehole(), {"depth_m": 2}, site=FROST)
    depth_m = targets(pile).depth_m
    results = [{c.result for c in service_checks(pile, m)} for m in (depth_m - 0.01, depth_m)]
    assert results == [{"fail"}, {"pass"}]


def test_a_light_pile_among_heavy_ones_is_named_for_frost():
    job = design(K76, borehole(), site=FROST)
    rows = [row(f"P{kn}", depth_m=2, dead_kn=kn) for kn in (0, 60, 70)]
    assert [r.pile for r in rows if never_passes(PileSpec(r, job))] == ["P0"]
    assert str(plan_warnings(job, rows)[0]).startswith("P0 can never pass")


def test_crowded_piles_can_never_pass_and_what_is_not_checked_is_said_once():
    rows = [row(f"P{n}", x_m=x_m, y_m=0) for n, x_m in enumerate((0, 0.2, 5))]
    assert [len(found.never_passes) for found in plans(design(), rows)] == [1, 1, 0]
    texts = list(map(str, plan_warnings(design(), rows)))
    assert sum("Spacing: axes" in text for text in texts) == 1
    assert sum("Frost heave is not checked" in text for text in texts) == 1
