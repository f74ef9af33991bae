import json

import numpy as np
import pytest

from pilelog.device.samples import Block
from pilelog.job.entries import Removal, TapedDepth
from support import pilelog
from support.job_files import folder_bytes, run
from support.jobs import add_entry, concede, grid_schedule, install, interrupt, make_job


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    with make_job(tmp_path_factory.mktemp("job")) as job:
        install(job, "A1", marks=("simulated",))
        install(job, "A2", "referred")
        add_entry(job, "A2", TapedDepth(depth_m=1.92), marks=("typed",))
        concede(job, "A2")
        install(job, "A3", "rejected")
        install(job, "B1", "referred")
        interrupt(job, "B1")
        install(job, "B2", "rejected")
        add_entry(job, "B2", Removal(reason="torn"))
    return job.path


def shown(path, pile):
    return json.loads(run("show", path, pile, "--json"))


def test_list_as_json(path):
    before = folder_bytes(path.parent)
    piles = json.loads(pilelog("list", path, "--json", "--lang", "ru").stdout)
    assert [(pile["pile"], pile["status"], pile["depth_m"]) for pile in piles] == [
        ("A1", "accepted", 2.0),
        ("A2", "accepted-by-concession", 1.92),
        ("A3", "rejected", 2.0),
        ("B1", "interrupted", None),
        ("B2", "planned", None),
        ("B3", "planned", None),
    ]
    assert (piles[0]["marks"], folder_bytes(path.parent)) == (["simulated"], before)


def test_list_as_text(path):
    _, a1, *_, total = run("list", path).splitlines()
    assert a1.split() == ["A1", "k76", "accepted", "2.00", "2480", "2710", "simulated"]
    assert total.startswith("Piles in the job: 6 (planned: 2, ")
    _, a3, _, _ = run("list", path, "--status", "rejected", "--lang", "ru").splitlines()
    assert a3.split()[:4] == ["A3", "k76", "брак", "2,00"]


def test_show_has_the_promised_keys(path):
    a3 = shown(path, "A3")
    promised = {
        "pile": "A3",
        "status": "rejected",
        "samples": 200,
        "depth_m": 2.0,
        "peak_torque_nm": 4916.4,
        "final_torque_nm": 2480.0,
        "status_at_finish": "rejected",
        "not_checked": ["frost_heave", "corrosion"],
        "awaiting": [],
        "alarms": ["over_torque"],
    }
    assert a3.items() >= promised.items()
    figures = [a3["capacity"][key] for key in ("compression_kn", "uplift_kn", "from_torque_kn")]
    assert figures == pytest.approx([12.09, 4.27, None], abs=0.01)
    check, limit_nm = a3["checks"][0], pytest.approx(4716.4, abs=0.05)
    assert (check["code"], check["result"], check["value"]) == ("peak_torque", "fail", 4916.4)
    assert check["limit"] == a3["torque_limit_nm"] == limit_nm
    assert all(shown(path, pile).keys() == a3.keys() for pile in ("A2", "B1", "B2", "B3"))


def test_show_keeps_a_conceded_failure_on_the_record(path):
    a2 = shown(path, "A2")
    results = {check["code"]: check["result"] for check in a2["checks"]}
    assert (results["design_depth"], a2["depth_m"], a2["marks"]) == ("fail", 1.92, ["typed"])
    assert (a2["concession"]["author"], a2["concession"]["covers"]) == (
        "engineer",
        ["design_depth"],
    )
    assert [entry["kind"] for entry in a2["entries"]] == ["taped-depth", "concession"]


def test_an_interrupted_pile_shows_what_is_stored_and_no_verdict(path):
    b1 = shown(path, "B1")
    assert (b1["status"], b1["samples"], b1["checks"]) == ("interrupted", 100, [])
    assert (b1["depth_m"], b1["peak_torque_nm"]) == pytest.approx((1, 1200), rel=0.03)
    assert (b1["final_torque_nm"], b1["earlier"][0]["verdict"]) == (None, "referred")


@pytest.mark.parametrize(
    ("channel", "last", "depth_m", "marks"),
    [("travel_m", 1.2, 1.2, []), ("turns", 20, 1.0, ["inferred"])],
)
def test_an_interrupted_piles_depth_comes_from_whatever_was_logged(
    tmp_path, channel, last, depth_m, marks
):
    done = np.linspace(0, 1, 1000)
    with make_job(tmp_path) as job:
        block = Block.of({"time_s": 100 * done, "torque_nm": 900 + done, channel: last * done})
        job.append(interrupt(job, "A1", samples=0).id, block)
        interrupt(job, "A2", samples=0)
    a1, a2 = shown(job.path, "A1"), shown(job.path, "A2")
    assert (a1["depth_m"], a1["marks"]) == (pytest.approx(depth_m, abs=0.02), marks)
    assert (a2["samples"], a2["depth_m"], a2["peak_torque_nm"]) == (0, None, None)


@pytest.mark.parametrize(("pile", "earlier"), [("B2", 1), ("B3", 0)])
def test_a_planned_pile_has_no_figures(path, pile, earlier):
    data = shown(path, pile)
    assert (data["status"], data["samples"], data["depth_m"]) == ("planned", 0, None)
    assert (data["alarms"], data["capacity"]["uplift_kn"]) == ([], None)
    assert len(data["earlier"]) == earlier


@pytest.mark.parametrize(
    ("pile", "lang", "words"),
    [
        ("A1", "en", ["A1: accepted (simulated)", "12.1"]),
        ("A2", "en", ["Design depth: 1.92 m (required: at least 2.00 m)", "Load test passed"]),
        ("A3", "ru", ["A3: брак", "4916 Н·м", "Перегрузка по моменту"]),
        ("B1", "en", ["samples 100", "pilelog close", "referred"]),
        ("B2", "en", ["taken out again", "torn"]),
    ],
)
def test_show_as_text_gives_the_reasons(path, pile, lang, words):
    text = run("show", path, pile, "--lang", lang)
    assert [word for word in words if word not in text] == []


def test_an_unknown_pile_is_bad_input(path):
    done = pilelog("show", path, "a1", "--json", code=2)
    assert (done.stdout, "Did you mean A1?" in done.stderr) == ("", True)


def test_names_are_printed_as_text(tmp_path):
    make_job(tmp_path, schedule=grid_schedule(["[/]", "{0}", "\x1b]0;x\x07"])).close()
    names = [line[:6].rstrip() for line in run("list", tmp_path / "job.db").splitlines()[1:4]]
    assert names == ["[/]", "{0}", " ]0;x"]
    assert run("show", tmp_path / "job.db", "[/]").startswith("[/]: planned")
