"""The record tells how the piles stand now, and what it does not vouch for."""

import re
import subprocess
import sys

import pytest

from pilelog.calc.piles.pile import Pile
from pilelog.job import entries
from pilelog.job.criteria import Criteria
from pilelog.job.design import ScheduledPile, SiteTest, Waivers
from pilelog.report.acceptance.basis import departures
from pilelog.report.acceptance.pile_facts import blade, shaft
from pilelog.report.pdf import document
from support import pilelog
from support.helices import SQUARE
from support.jobs import add_entry, example_design, install, make_job
from support.reports import CERTIFICATE, changed_job, lacking, pages, part, printed


@pytest.fixture(scope="module")
def changed(tmp_path_factory):
    with changed_job(tmp_path_factory.mktemp("changed")) as job:
        yield job


@pytest.fixture(scope="module")
def record(changed):
    return printed(changed)


def text(record, name):
    return " ".join(part(record, name))


@pytest.mark.parametrize(
    ("pile", "cause"),
    [
        ("heavier", "Compression: pass → fail. A load of 40.0 kN against 8.6 kN allowed"),
        ("tested", "In test T2 it failed at 9.0 kN"),
        ("drilled", "made on site to 1.00 m, Ø60 mm"),
        ("cracked", "A remedy is still open: Grind and reweld"),
    ],
)
def test_a_later_finding_is_shown_beside_the_sealed_verdict(record, pile, cause):
    sheet = text(record, f"Pile {pile}")
    assert not lacking(sheet, "REFERRED", "At its finish: accepted. Now: referred.", cause)
    assert re.search(
        rf"{pile} k\d+ [^a-z]* referred at its finish: accepted", text(record, "Pile table")
    )


def test_the_certificate_groups_the_piles_as_they_stand(record):
    assert not lacking(
        text(record, CERTIFICATE),
        "Conforming: every check passed 2 good, mended ",
        "by a rule waived or lowered 1 anchor ",
        "Not certified: awaits survey 2 waits, right ",
        "Not certified: referred 4 heavier, tested, drilled, cracked ",
        "Not certified: not installed 1 wrong ",
        "“Anchor depth”, with anchor_depth_m = 1.8 in place of 3",
        "Not checked: frost heave, corrosion (every pile). Doubt about the design. Pile type k114",
        "Not covered by this record: settlement, permafrost, the cap, the structure above. Client",
    )


def test_the_summary_tells_open_remedies_from_closed_and_a_wait_from_a_fault(record):
    assert not lacking(
        text(record, "Summary"),
        "Awaiting only a survey 2 Referred to the designer 4",
        "Grind and reweld 2027-01-15",
        "mended accepted Ordered, and done: ",
        "wrong log moved The log was moved to right: Wrong peg",
        "Not accepted until they are surveyed: waits, right.",
    )
    assert "AWAITS SURVEY" in text(record, "Pile waits")
    assert "LOG MOVED" in text(record, "Pile wrong")
    assert "Moved from the record of wrong" in text(record, "Pile right")


def test_the_required_torque_is_what_the_load_needs(record):
    assert "3.40 3.40 2590 3000 3230 18.0 7.5" in text(record, "Pile table")
    assert not lacking(text(record, "Pile tested"), "≥ 2590", "required torque 2590 N·m")


def test_a_check_reads_as_it_means(record):
    assert not lacking(
        text(record, "Pile anchor"),
        "Sudden torque loss none seen at most 40 % pass",
        "Anchor depth 2.00 m at least 1.80 m departure",
        "Not checked: frost heave, corrosion.",
        "like piles screwed nearby. It is no part of the verdict.",
    )


def test_a_mark_of_every_pile_is_said_once_a_page(record):
    for page in part(record, "Summary") + part(record, "Pile table") + part(record, CERTIFICATE):
        assert page.count("Imported from another log") == 1
        assert not re.search(r"\bI\b", page)


def test_a_test_has_its_pile_its_load_and_its_verdict(record):
    assert "T2 tested k114 Compression — — 20 9.0 — 7.5 18.0 fail" in text(
        record, "Static load tests"
    )


def test_a_test_that_stopped_short_of_the_load_proves_nothing(tmp_path):
    with make_job(tmp_path) as job:
        for name, load_kn in (("low", 6), ("high", 12)):
            curve = {
                "load_kn": (2, 4, load_kn),
                "movement_mm": (1, 2, 3),
                "settlement_limit_mm": 100,
            }
            test = SiteTest(name=name, type="k76", direction="compression", **curve)
            add_entry(job, None, entries.LoadTest(test=test))
        tests = text(printed(job), "Static load tests")
    assert not lacking(tests, "≥ 5.0 8.0 unknown", "≥ 10.0 8.0 pass")


@pytest.mark.parametrize(
    ("keys", "count"),
    [
        ({}, 0),
        ({"anchor_depth_m": 4, "depth_tolerance_mm": 20, "min_advance_pct": 90}, 0),
        ({"anchor_depth_m": 2, "depth_tolerance_mm": 500, "min_advance_pct": 40}, 3),
    ],
)
def test_only_an_eased_rule_is_a_departure(keys, count):
    design = example_design().model_copy(update={"criteria": Criteria(**keys)})
    assert len(list(departures(design))) == count


def test_a_waiver_marks_only_the_piles_that_need_it(tmp_path):
    design = example_design().model_copy(update={"waivers": Waivers(anchor_depth="report 12")})
    with make_job(tmp_path, design=design) as job:
        for pile in ("A3", "B1"):
            install(job, pile)
        certificate = text(printed(job, summary=True), CERTIFICATE)
    assert not lacking(certificate, "waived or lowered 1 A3 ", "every check passed 1 B1 ")


def test_a_square_shaft_and_its_helices():
    pile = Pile(**SQUARE)
    assert shaft(pile, "si") == "square 38 × 38 mm, 7.00 m, fy = 483 MPa"
    assert blade(pile, "si").startswith("Ø203 mm + Ø254 mm, pitch 76 mm; the highest is 0.")


def test_a_summary_is_the_record_without_the_sheets(changed, record, tmp_path):
    pilelog("report", changed.path, "-o", tmp_path / "short.pdf", "--summary")
    texts = pages(tmp_path / "short.pdf")
    assert len(texts) == sum("installation journal" not in page for page in record)
    assert "without the piles' own sheets" in texts[0]
    assert "journals" not in text(texts, CERTIFICATE)


def test_a_record_set_in_batches_reads_the_same(changed, monkeypatch):
    def words():
        texts = printed(changed, piles=["good", "tested"])
        return [re.sub(r"printed \S+ \S+", "", page).split() for page in texts]

    whole = words()
    monkeypatch.setattr(document, "BATCH_ROWS", 1)
    monkeypatch.setattr(document, "WAITING", 1)
    assert words() == whole


def test_a_script_needs_no_main_guard(changed, tmp_path):
    (tmp_path / "script.py").write_text(
        "import sys\nfrom pilelog import api\nfrom pilelog.report.pdf import document\n"
        "document.BATCH_ROWS = 1\nprint('ran')\napi.write_report(*sys.argv[1:], piles=['good'])\n"
    )
    command = [sys.executable, tmp_path / "script.py", changed.path, tmp_path / "out.pdf"]
    assert subprocess.check_output(command, text=True).split() == ["ran"]
    assert "Pile good" in pages(tmp_path / "out.pdf")[-1]


def test_the_certificate_tells_of_a_load_not_given_and_a_helix_too_thin(tmp_path):
    design, sizes = example_design(), {"diameter_mm": 89, "wall_mm": 6.5, "length_m": 3.5}
    blades = {"kind": "helical", "pitch_mm": 76, "helix_diameter_mm": 200, "yield_mpa": 355}
    types = {f"t{mm}": Pile(**sizes, **blades, helix_thickness_mm=mm) for mm in (4, 25)}
    rows = [
        ScheduledPile(pile=pile, type=kind, borehole="BH1", depth_m=3.4, compression_kn=load_kn)
        for pile, kind, load_kn in (("thin", "t4", 40), ("thick", "t25", 40), ("bare", "t25", 0))
    ]
    design = design.model_copy(update={"pile_types": types})
    with make_job(tmp_path, design=design, schedule=rows) as job:
        for row in rows:
            install(job, row.pile)
        certificate = text(printed(job), CERTIFICATE)
    assert "Not checked: compression (bare)" in certificate
    assert certificate.count("Doubt about the design.") == 1
    assert "Doubt about the design. thin: The helix of t4 bends" in certificate


@pytest.mark.parametrize(("tilt_deg", "told"), [(1, False), (3, True)])
def test_an_awaited_survey_is_a_change_only_if_it_fails(tmp_path, tilt_deg, told):
    design = example_design().model_copy(update={"criteria": Criteria(max_tilt_deg=2)})
    with make_job(tmp_path, design=design) as job:
        install(job, "A1")
        add_entry(job, "A1", entries.Survey(tilt_deg=tilt_deg))
        assert job.standing("A1").changes
        assert ("What has changed" in text(printed(job), "Pile A1")) == told
