"""The views say what the commands say."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest

from pilelog import api
from pilelog.control.progress import NAME
from pilelog.i18n import Failure, speaking
from pilelog.job.entries import Removal, Survey
from pilelog.job.labels import CHECK
from pilelog.job.records import now
from pilelog.web.views import pile, site
from pilelog.web.views.scene import Checked, Scene
from support.job_files import run, sql
from support.jobs import add_entry, example_design, grid_schedule, install, make_job, revise_rows


def checked(job, units="si", working=None):
    return Scene(job, units, Checked(now(), True), working)


def names(table):
    return [row[0]["pile"] for row in table["rows"]]


def counts(view):
    return {each["sign"]: each["count"] for each in view["counts"]}


def surveyed_job(folder, piles):
    design = example_design()
    criteria = design.criteria.model_copy(update={"position_tolerance_mm": 50})
    design = design.model_copy(update={"criteria": criteria})
    return make_job(folder, design=design, schedule=grid_schedule(piles, per_row=10))


def test_every_pile_agrees_with_show(job):
    add_entry(job, "A3", Removal(reason="bent"))
    for summary in job.piles():
        shown, view = api.show_pile(job.path, summary.pile), pile.sheet(checked(job), summary.pile)
        json.dumps(view, allow_nan=False)
        assert view["status"]["sign"] == shown["status"]
        assert view["simulated"] == ("simulated" in shown["marks"])
        checks = next((t["rows"] for t in view["tables"] if t["title"] == "Checks"), [])
        assert {row[0]["text"]: row[-1]["sign"] for row in checks} == {
            str(CHECK[check["code"]]): check["result"] for check in shown["checks"]
        }
        assert all(str(CHECK[code]) in view["notes"][-1] for code in shown["not_checked"])


def test_a_pile_tells_its_verdict_at_the_finish_and_what_changed_it(job):
    revise_rows(job, "A1", compression_kn=80)
    view = pile.sheet(checked(job), "A1")
    assert view["status"]["sign"] == "referred"
    assert view["notes"][0] == "Status at its finish: accepted."
    (changes,) = (t["rows"] for t in view["tables"] if t["title"] == "Changed since its finish")
    assert ("Compression", "pass", "fail") in [
        (c["text"], a["sign"], b["sign"]) for c, a, b in changes
    ]


def test_figures_follow_the_units_and_the_language(job):
    with speaking("ru"):
        assert pile.sheet(checked(job), "A1")["figures"][0] == ("Глубина", "2,00 м")
    view = pile.sheet(checked(job, "us"), "A1")
    assert view["figures"][:2] == [("Depth", "6.56 ft"), ("Final torque", "1829 ft·lb")]
    assert view["curve"]["mean"][-1] == pytest.approx((6.562, 1829.2), rel=1e-3)


def test_the_site_puts_the_worst_first_and_marks_the_simulated(job):
    view = site.overview(checked(job), None)
    assert counts(view) == {status: n for status, n in job.counts().items() if n}
    assert names(view["undecided"]) == ["A2", "A3", "B1"]
    assert "peak torque" in view["undecided"]["rows"][0][1]["note"]
    assert [name for name, *_, simulated in view["map"]["piles"] if simulated] == ["A2"]
    assert view["done"] == "4 of 6 piles are in" and not view["map"]["note"]


def test_the_pile_on_the_rig_needs_no_decision(job):
    scene = checked(job, working="B1")
    view = site.overview(scene, None)
    assert names(view["undecided"]) == ["A2", "A3"] and counts(view)["working"] == 1
    assert pile.sheet(scene, "B1")["status"]["text"] == "on the rig"
    for each, listed in ((scene, (["B1"], [])), (checked(job), ([], ["B1"]))):
        lists = (site.listing(each, "", status, 0) for status in ("working", "interrupted"))
        assert tuple(names(found["piles"]) for found in lists) == listed


def test_the_list_marks_a_typed_pile(job):
    install(job, "B3", marks=("typed",))
    rows = site.listing(checked(job), "", "", 0)["piles"]["rows"]
    assert {r[0]["pile"]: r[0]["note"] for r in rows if r[0]["note"]} == {"B3": "typed by hand"}


def test_a_pile_that_only_awaits_its_survey_has_its_own_word_and_its_band(tmp_path):
    with surveyed_job(tmp_path, 6) as job:
        for name in ("P1", "P2", "P3", "P4"):
            install(job, name, "referred" if name == "P4" else "accepted")
        add_entry(job, "P1", Survey(x_m=0, y_m=0))
        scene = checked(job)
        view = site.overview(scene, None)
        assert counts(view) == {"accepted": 1, "awaiting": 2, "referred": 1, "planned": 2}
        assert names(view["undecided"]) == ["P4"]
        for status, expected in (("awaiting", ["P2", "P3"]), ("referred", ["P4"])):
            assert names(site.listing(scene, "", status, 0)["piles"]) == expected
        sheet = pile.sheet(scene, "P2")
        assert sheet["status"]["text"] == str(NAME["awaiting"])
        _, low_nm, high_nm = next(point for point in sheet["curve"]["band"] if point[0] == 1)
        assert low_nm < 1240 < high_nm and "like piles" in sheet["curve"]["basis"]


def test_a_large_site_is_thinned_without_losing_a_rejected_pile(tmp_path, monkeypatch):
    monkeypatch.setattr(site, "MAP_PILES", 40)
    with surveyed_job(tmp_path, 120) as job:
        install(job, "P77", "rejected")
        scene = checked(job)
        whole, part = (site.overview(scene, box)["map"] for box in (None, (0, 0, 5, 5)))
        assert whole["note"] and "P77" in [name for name, *_ in whole["piles"]]
        assert len(whole["piles"]) <= 40 and len(part["piles"]) == 9 and not part["note"]
        pages = [site.listing(scene, "", "", offset) for offset in (0, 50, 100)]
        assert [page["next"] for page in pages] == [50, 100, None]
        assert [n for page in pages for n in names(page["piles"])] == [p.pile for p in job.piles()]
        assert names(site.listing(scene, " р77 ", "", 0)["piles"]) == ["P77"]  # a Cyrillic letter


def test_progress_is_that_of_the_production_command(job):
    install(job, "B3", started_at=now() - timedelta(2))
    printed = json.loads(run("production", job.path, "--json"))
    days = site.progress(checked(job), 0)["days"]
    assert [day["piles"] for day in days] == [4, 1]
    assert sorted((d["title"], r[0]["text"], int(r[1])) for d in days for r in d["rows"]) == [
        (shift["day"], shift["rig"], shift["piles"]) for shift in printed
    ]


def test_a_file_that_fails_its_check_shows_no_pile_as_accepted(job):
    sound = checked(job)
    assert "accepted" in json.dumps(site.overview(sound, None)) and not sound.heading()["failed"]
    sql(job.path, "UPDATE pile_list SET status = 'accepted' WHERE pile = 'A2'")
    with pytest.raises(Failure, match="FAILS"):
        pile.sheet(sound, "A2")  # before the check of the whole file has caught up
    scene = replace(sound, checked=Checked(now(), False, ("A2",)))
    views = [site.overview(scene, None), site.listing(scene, "", "", 0)]
    assert "accepted" not in json.dumps([*views, pile.sheet(scene, "A1")["status"]])
    assert scene.heading()["failed"] and "A2" in scene.heading()["check"]


def test_until_the_first_check_only_a_piles_own_view_says_accepted(job):
    scene = Scene(job)
    views = [site.overview(scene, None), site.listing(scene, "", "", 0)]
    assert "accepted" not in json.dumps(views) and counts(views[0])["rejected"] == 1
    assert pile.sheet(scene, "A1")["status"]["sign"] == "accepted"
    assert scene.heading()["unchecked"] and not checked(job).heading()["unchecked"]
