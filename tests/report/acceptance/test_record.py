import re
import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime

import pytest

from pilelog.i18n import Failure, InputError
from pilelog.job import entries
from pilelog.job.design import ScheduledPile
from pilelog.job.records import Event
from pilelog.report.acceptance.record import write_report
from pilelog.store.jobfile import JobFile
from pilelog.store.merge import merge
from support import pilelog
from support.jobs import (
    add_entry,
    concede,
    example_design,
    grid_schedule,
    install,
    make_job,
    revise_rows,
)
from support.reports import CERTIFICATE, KAZAKH, RIG, lacking, pages, part, printed, varied_job


@pytest.fixture(scope="module")
def varied(tmp_path_factory):
    with varied_job(tmp_path_factory.mktemp("varied")) as job:
        yield job


@pytest.fixture(scope="module")
def record(varied):
    return printed(varied)


@pytest.fixture
def job(tmp_path):
    with make_job(tmp_path) as job:
        yield job


def test_every_page_has_the_seal_and_its_number(varied, record):
    for number, text in enumerate(record, 1):
        assert not lacking(text, varied.seal(), f"Page {number} of {len(record)}")


def test_the_summary_counts_and_lists_what_is_wrong(record):
    assert not lacking(
        " ".join(part(record, "Summary") + part(record, "Pile table")),
        "Piles accepted 5 Accepted by concession 1 Awaiting only a survey 0 Referred to the "
        "designer 2 Piles rejected 1 Recording interrupted 1 Not yet installed 2",
        "of which simulated 1",
        "Plan of the piles",
        "broken rejected Peak torque: 4916 N·m (required: at most 4716 N·m)",
        "Replaced by spare: Shaft twisted",
        "motor pressure, ±10 % PT-4471",
        "C-26/118",
        "1500 2480 2710 5.0 5.5 23 10 0.7",
        "Screw deeper 2027-01-15",
        "Load halved on drawing 4",
        "pulled taken out Taken out of the ground: On a cable",
        "cut interrupted The recording was never finished.",
        "6 pulled k76 — 2.00 — 1500 — — 5.0 — — — — taken out",
        "waived by field tests: pull tests, report 12",
        KAZAKH,
    )


def test_a_sheet_has_the_whole_journal_on_one_page(record):
    (sheet,) = part(record, "Pile sound")
    assert not lacking(
        sheet,
        "ACCEPTED",
        "Ø76 × 3 mm, 2.10 m, fy = 355 MPa",
        "12 × 2.5 mm, pitch 50 mm",
        "scheduled to 0.80 m, Ø50 mm",
        "Rig 7, KR E 20",
        "motor pressure, ±10 %, No. PT-4471",
        f"Calibrated on {RIG.calibrated_on}, No. C-26/118",
        "Operator Op 1",
        "Record begun",
        "Depth, m 2.00 2.00",
        "Tip level, m 810.400 † 810.410",
        "Head level, m 812.500 812.510",
        "X (east), m 0.000 0.012",
        "Lean, ° — 0.7",
        "torque limit 4716 N·m",
        "required torque 1500 N·m",
        "loam",
        "1.50–2.00 0:40 2186 2710 15.0 49.7",
        "Compression 7.6 5.5 5.0",
        "Peak torque 2710 N·m at most 4716 N·m pass [KZ]",
        "Alarm: Torque high",
        "Note: Coating touched up",
    )


def test_what_was_not_measured_is_a_dash(record):
    (sheet,) = part(record, "Pile hand")
    assert not lacking(sheet, "Peak torque, N·m ≤ 4716 —", "X (east), m 2.500 —", "Installed on —")
    assert "no log of torque against depth" in sheet
    assert "No alarm was raised" not in sheet


def test_an_import_is_dated_only_by_its_own_log(job):
    began = datetime(2026, 5, 4, 23, 59, 59, tzinfo=UTC)
    install(job, "A1", marks=("imported",), started_at=began)
    texts = printed(job)
    assert "Record finished 2026-05-05 00:00:01 UTC+00:00" in part(texts, "Pile A1")[0]
    assert "Begun 2026-05-04, finished 2026-05-05" in part(texts, CERTIFICATE)[0]
    install(job, "A2", marks=("imported",))
    assert "Installed on —" in part(printed(job), "Pile A2")[0]


def test_a_concession_leaves_the_failure_showing(record):
    (sheet,) = part(record, "Pile conceded")
    assert not lacking(
        sheet, "ACCEPTED BY CONCESSION", "by engineer", "1.90 m at least 2.00 m fail"
    )


def test_a_concession_that_has_lapsed_says_so(job):
    install(job, "A1", "referred")
    concede(job, "A1")
    add_entry(job, "A1", entries.Survey(tilt_deg=6))
    texts = printed(job)
    assert not lacking(part(texts, "Pile A1")[0], "REFERRED", "does not cover the pile")
    assert "Not certified: referred 1 A1" in part(texts, CERTIFICATE)[0]


def test_earlier_and_removed_records_are_given_but_not_stamped_accepted(record):
    now, before = part(record, "Pile again")
    assert not lacking(now, "record 2 of 2", "ACCEPTED")
    assert not lacking(before, "record 1 of 2", "EARLIER RECORD", "checks read: referred")
    (pulled,) = part(record, "Pile pulled")
    assert "TAKEN OUT" in pulled
    assert "ACCEPTED" not in pulled
    assert "Takes the place of broken." in part(record, "Pile spare")[0]
    assert "has not been judged" in part(record, "Pile cut")[0]
    assert not part(record, "Pile later")


def test_the_certificate_certifies_only_real_accepted_piles(record):
    (certificate,) = part(record, CERTIFICATE)
    assert not lacking(
        certificate,
        "Conforming: every check passed 4 sound, spare, again, log [I D] ",
        "by concession 1 conceded ",
        "Not certified: rejected 1 broken (replaced by spare)",
        "Not certified: referred 2 short, hand [T]",
        "Not certified: interrupted 1 cut",
        "Not certified: taken out 1 pulled",
        "Not certified: simulated 1 mock",
        "Not certified: not installed 1 later",
        "Steel frame Only on the piles that section 1 lists",
        f"Begun {date.today()}, finished",
        "Entered afterwards, with no date: hand, log.",
        "No conformity with an official form is claimed",
    )
    assert certificate.count("position and name") == 5


def test_a_sound_job_is_certified_without_limits(tmp_path):
    design = example_design(next_works="Steel frame", norms="SP 45")
    with make_job(tmp_path, design=design, schedule=grid_schedule(1)) as job:
        day = install(job, "P1").started_at.date()
        texts = printed(job)
    (certificate,) = part(texts, CERTIFICATE)
    assert not lacking(certificate, "every check passed 1 P1", f"Begun {day}", "SP 45")
    assert "Not certified" not in certificate
    assert "Only on" not in certificate
    assert "None on record" in texts[0]


def test_a_simulated_job_permits_no_work(tmp_path):
    with make_job(tmp_path, design=example_design(next_works="Steel frame")) as job:
        install(job, "A1", marks=("simulated",))
        texts = printed(job)
    assert all("SIMULATED" in text and "SIMULATION" in text for text in texts)
    (certificate,) = part(texts, CERTIFICATE)
    assert "None: no pile is certified" in certificate
    assert lacking(certificate, "Steel frame", "Conforming") == ["Steel frame", "Conforming"]


def test_marks_head_the_pages_that_show_such_data_and_no_others(record):
    flags = ("SIMULATED", "Imported from another log", "Values typed by hand", "Depth inferred")
    for text in part(record, "Summary") + part(record, CERTIFICATE):
        assert not lacking(text, *flags)
    for pile, own in {
        "mock": flags[:1],
        "log": flags[1::2],
        "hand": flags[2:3],
        "sound": (),
    }.items():
        (sheet,) = part(record, f"Pile {pile}")
        assert tuple(flag for flag in flags if flag in sheet) == own


def test_a_sheet_that_runs_on_keeps_its_marks_and_all_its_events(job):
    events = tuple(Event(kind="regrip", time_s=n) for n in range(90))
    install(job, "A1", marks=("simulated",), events=events)
    sheets = part(printed(job), "Pile A1")
    assert len(sheets) > 1
    assert all("SIMULATED" in sheet for sheet in sheets)
    assert " ".join(sheets).count("Re-grip") == 90


def test_a_run_of_gaps_takes_one_row(job):
    gaps = tuple(Event(kind="gap", time_s=n, value=0.5, depth_m=n / 100) for n in range(200))
    install(job, "A1", events=gaps)
    (sheet,) = part(printed(job), "Pile A1")
    assert "Gaps in the log: 200, 100.0 s in all, the last at 1.99 m" in sheet


def test_a_note_of_many_lines_does_not_run_off_the_page(job):
    install(job, "A1")
    add_entry(job, "A1", entries.Note(text="first" + "\nx" * 120 + "\nlast"))
    sheets = part(printed(job), "Pile A1")
    assert re.search(r"Note: first.* Page \d.* x last .*Checked by", " ".join(sheets))
    assert len(re.findall(r"\bx\b", " ".join(sheets))) == 120


def test_load_tests_and_other_entries_are_given(record):
    (tests,) = part(record, "Static load tests")
    assert not lacking(tests, "T1 — k76 Uplift 2.00 2000 25 25.0 12.5", "STO asks for 2")
    assert "Rig 7 · Torque zeroed: 12 N·m" in part(record, "Other entries on the job")[0]


def test_failed_ground_works_are_a_nonconformance(job):
    install(job, "A1")
    case = {"method": "levels", "kind": "pit-bottom", "deviation_mm": [4] * 9 + [-73]}
    add_entry(job, None, entries.GroundWorks(name="Pit", case=case, results={}, passed=False))
    texts = printed(job)
    assert "Pit not satisfied" in texts[0]
    assert "“Pit” are not shown to conform" in part(texts, CERTIFICATE)[0]
    assert not lacking(part(texts, "Ground works: Pit")[0], "DOES NOT CONFORM", "73 ≤ 50 mm fail")


def test_russian_has_no_english_left(varied):
    text = " ".join(printed(varied, lang="ru"))
    assert not lacking(
        text,
        "Акт освидетельствования скрытых работ",
        "Журнал погружения винтовой сваи",
        "Сводная ведомость",
        f"{RIG.calibrated_on:%d.%m.%Y}",
        "Не погружено 2",
        "812,510",
        KAZAKH,
    )
    assert not re.findall(r"\b(?:the|[Pp]iles?|[Tt]orque|[Dd]epth|of|Page)\b", text)


def test_us_units_step_by_the_foot(varied):
    (sheet,) = part(printed(varied, units="us", piles=["sound"]), "Pile sound")
    assert not lacking(sheet, "0.00–1.00", "6.00–6.56", "3479 ft·lb", "Compression 1.72")
    assert re.findall(r"\w+ \w+ N·m", sheet) == ["is 2480 N·m"]  # within a remark


def test_an_extract_says_so_and_holds_only_its_piles(varied):
    texts = printed(varied, piles=["later", "sound", "later"])
    assert all("Extract from the acceptance record" in text for text in texts)
    assert "2 of the job's 12 piles" in part(texts, CERTIFICATE)[0]
    assert "No installation is on record" in part(texts, "Pile later")[0]
    assert not any("conceded" in text or "SIMULATED" in text for text in texts)


def test_a_pile_is_shown_by_the_present_design(job):
    install(job, "A1")
    first = job.revision
    revise_rows(job, depth_m=1.96)
    sheet = part(printed(job), "Pile A1")[0]
    assert not lacking(sheet, "Depth, m 1.96 2.00", f"revision {first[:8]}.", "revised since")
    assert "Sealed at its finish as: accepted." in sheet
    assert "What has changed" not in sheet


def test_both_records_of_a_conflict_are_given(tmp_path):
    for name in ("north", "south"):
        with make_job(tmp_path, f"{name}.db") as job:
            install(job, "A1", rig=name)
    merge(tmp_path / "north.db", [tmp_path / "south.db"])
    with JobFile.open(tmp_path / "north.db") as job:
        texts = printed(job)
    sheets = part(texts, "Pile A1")
    assert {re.search(r"Rig (\w+)", sheet)[1] for sheet in sheets} == {"north", "south"}
    assert all("Two rigs recorded" in sheet and "ACCEPTED" not in sheet for sheet in sheets)
    assert "Not certified: referred 1 A1" in part(texts, CERTIFICATE)[0]


def test_rounding_never_hides_a_failure(job):
    install(job, "A1", final_torque_nm=1499.96)
    assert "1499.96 N·m (required: at least 1500.00 N·m)" in printed(job)[0]


def test_an_altered_file_is_marked_on_every_page_and_certifies_nothing(job):
    install(job, "A1", "rejected")
    with closing(sqlite3.connect(job.path)) as db, db:
        for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type='trigger'").fetchall():
            db.execute(f'DROP TRIGGER "{name}"')
        db.execute("UPDATE checks SET result = 'pass'")
    out = job.path.with_suffix(".pdf")
    assert "A1" in pilelog("report", job.path, "-o", out, code=1).stderr
    texts = pages(out)
    assert all("NOT VERIFIED" in text for text in texts)
    assert not any("ACCEPTED" in text or "Conforming" in text for text in texts)
    assert "no pile is certified" in part(texts, CERTIFICATE)[0]


def test_users_text_stays_text(tmp_path):
    names = ["#panic()", "=1+1", "[/]", "\"q\" 'x'", "$a_b$ *c* @d <e> \\", "{page}", "Щ" * 300]
    with make_job(tmp_path, schedule=grid_schedule([*names, "桩1", "柱1"])) as job:
        for name in (*names, "桩1", "柱1"):
            install(job, name, "referred", operator=name)
        note = "😀\x00\x1b #set text(red) // " + "word " * 3000 + "END"
        add_entry(job, "=1+1", entries.Remedy(text=note))
        text = " ".join(printed(job))
    assert not lacking(text, *(f"Pile {name} Screw" for name in names[:-1]))
    assert not lacking(
        text, "[U+6869]1", "[U+67F1]1", "[U+1F600][U+0000][U+001B] #set text(red) //"
    )
    assert text.count("word END") == 4  # the summary; the changes, the check and the entry


def test_a_job_with_nothing_but_a_name_for_its_pile(tmp_path):
    design = example_design().model_copy(update={"boreholes": {}})
    with make_job(tmp_path, design=design, schedule=[ScheduledPile(pile="1", type="k76")]) as job:
        empty = printed(job)
        install(job, "1")
        (sheet,) = part(printed(job), "Pile 1")
    assert "No pile has coordinates" in empty[0]
    assert "no pile is certified" in part(empty, CERTIFICATE)[0]
    assert not lacking(sheet, "Borehole —", "Depth, m — 2.00", "Tip level, m — —")


def test_progress_counts_the_piles(job):
    for pile in ("A1", "B2"):
        install(job, pile)
    heard = []
    printed(job, progress=lambda *step: heard.append(step))
    assert heard == [(n, 6) for n in range(1, 7)]


def test_a_failure_leaves_the_old_output_alone(job, tmp_path):
    def fail(*_):
        raise Failure

    install(job, "A1")
    out = tmp_path / "out" / "record.pdf"
    out.parent.mkdir()
    out.write_bytes(b"old")
    with pytest.raises(Failure):
        write_report(job, out, lang="en", progress=fail)
    with pytest.raises(InputError, match="no pile A9"):
        write_report(job, out, lang="en", piles=["A9"])
    assert [path.read_bytes() for path in out.parent.iterdir()] == [b"old"]


def test_the_command(job, tmp_path):
    install(job, "A1")
    out, disguised = tmp_path / "акт.pdf", tmp_path / "copy.pdf"
    pilelog("report", job.path, "-o", out, "--lang", "ru", "--pile", "A1", "--units", "us")
    assert not lacking(pages(out)[-1], "Выписка", "Свая A1", "фунт·фут")
    shutil.copy(job.path, disguised)
    assert "is a job file" in pilelog("report", job.path, "-o", disguised, code=2).stderr
    assert ".pdf" in pilelog("report", job.path, "-o", job.path, code=2).stderr
    assert disguised.read_bytes() == job.path.read_bytes()
