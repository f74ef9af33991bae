from datetime import date, timedelta

import pytest

from pilelog.control import amend, offline
from pilelog.control.importing import judge_log
from pilelog.control.planning.prestart import prestart_warnings
from pilelog.i18n import InputError
from pilelog.intake.logs import Log
from pilelog.intake.tables.understood import Understood
from pilelog.job.entries import Survey
from pilelog.job.records import RigRecord
from pilelog.judging import log_checks
from support.jobs import ACCEPTED, example_schedule, grid_schedule, make_job, outcome
from support.logs import Drive, design, rig, soil_nm, sound, spec

TURNS_ONLY = ("time_s", "torque_nm", "turns")


def install(job, pile, drive=None, channels=(), with_rig=rig):
    log = Log((drive or sound(10)).block(*channels), Understood("log.csv"), (), 0, None)
    job.add_installation(*judge_log(job, pile, log, "log.csv", with_rig()))
    return outcome(job, pile)


BLIND = ("peak_torque", "integrity", "log_complete")


@pytest.mark.parametrize(
    ("drive", "status", "shortfalls"),
    [
        (sound(10), *ACCEPTED),
        (Drive(10).to(2.0, 1400), "referred", {"min_torque": "fail"}),
        (Drive(10).to(2.0, advance=0.8), "referred", {"compression": "fail"}),
        (Drive(10).to(1.5, 4200).to(2.0, 1600), "rejected", {"integrity": "fail"}),
        (Drive(10).to(1.5, 3500).to(2.0, 1600), "referred", {"integrity": "unknown"}),
        (sound(10).move(0.1, -4717).rest(), "rejected", {"peak_torque": "fail"}),
        (sound(10).move(0.1, 4716).rest(), *ACCEPTED),
        (Drive(10, depth_m=1.2).to(2.0), "referred", {"log_complete": "fail"}),
        (
            Drive(10).to(2.0, 0),
            "referred",
            {"min_torque": "fail", **dict.fromkeys(BLIND, "unknown")},
        ),
        (Drive(10).to(2.2), "referred", {"design_depth": "fail"}),
    ],
)
def test_verdicts(job, drive, status, shortfalls):
    assert install(job, "A1", drive) == (status, shortfalls)


def test_a_pile_with_every_kind_of_load_is_accepted(job):
    assert install(job, "B1", Drive(10).to(3.4)) == ACCEPTED
    assert {"compression", "uplift", "horizontal"} <= {c.code for c in job.standing("B1").checks}


def test_with_no_rig_file_the_calibration_is_unknown(job):
    assert install(job, "A1", with_rig=lambda: None) == ("referred", {"calibration": "unknown"})


@pytest.mark.parametrize(
    ("calibrated", "result"),
    [(date(2025, 3, 31), "pass"), (date(2025, 3, 30), "fail"), (date(2026, 4, 1), "unknown")],
)
def test_calibration_holds_for_twelve_months(calibrated, result):
    record = RigRecord(calibrated_on=calibrated)
    assert log_checks.calibration(spec(), record, date(2026, 3, 31)).result == result


def test_a_short_pile_screwed_on_is_judged_with_its_first_attempt(job):
    assert install(job, "A1", Drive(10).to(1.9))[0] == "referred"
    assert install(job, "A1", Drive(10, depth_m=1.9).to(2.0)) == ACCEPTED
    assert job.standing("A1").measured.final_torque_nm == pytest.approx(soil_nm(1.85), rel=0.003)


def test_recording_an_overloaded_pile_again_does_not_clear_it(job):
    install(job, "A1", Drive(10).to(1.5).move(0.1, 5000))
    for start_m, end_m in ((1.5, 1.9), (1.9, 2.0)):
        status, shortfalls = install(job, "A1", Drive(10, depth_m=start_m).to(end_m))
        assert (status, shortfalls["peak_torque"]) == ("rejected", "fail")
    amend.remove(job, "A1", "yielded")
    assert outcome(job, "A1")[0] == "planned"
    assert install(job, "A1") == ACCEPTED


def test_neighbours_are_compared_once_there_are_five(tmp_path):
    with make_job(tmp_path, schedule=grid_schedule(7, per_row=3)) as job:
        for n in range(1, 6):
            assert install(job, f"P{n}", Drive(5).to(2.0, 3000 + 10 * n)) == ACCEPTED
            assert "neighbours" not in {check.code for check in job.standing(f"P{n}").checks}
        assert install(job, "P6", Drive(5).to(2.0, 2500)) == ACCEPTED
        assert install(job, "P7", Drive(5).to(2.0, 1600)) == ("referred", {"neighbours": "fail"})


@pytest.mark.parametrize(
    ("turned_to_m", "taped_m", "shortfalls"),
    [
        (2.0, 2.0, {}),
        (2.04, 2.0, {}),
        (2.2, 2.0, {"advance": "unknown", "compression": "fail"}),
        (3.0, 2.0, {"advance": "fail", "compression": "fail"}),
        (1.0, 2.0, {"log_complete": "fail"}),
        (1.95, 1.92, {"design_depth": "fail"}),
    ],
)
def test_inferred_depth_is_referred_until_it_is_taped(job, turned_to_m, taped_m, shortfalls):
    _, before = install(job, "A1", Drive(10).to(turned_to_m, 2000), TURNS_ONLY)
    assert before["log_complete"] == "fail" and "inferred" in job.standing("A1").marks
    amend.tape(job, "A1", taped_m)
    assert outcome(job, "A1")[1] == shortfalls
    assert job.standing("A1").measured.depth_m == taped_m


def test_an_extension_entered_later_explains_the_depth(job):
    install(job, "A1", Drive(10).to(2.6))
    amend.extend(job, "A1", 1.0)
    assert outcome(job, "A1") == ACCEPTED


def test_a_survey_is_judged_and_a_correction_is_a_new_entry(tmp_path):
    tolerances = design(max_tilt_deg=2, position_tolerance_mm=50, head_level_tolerance_mm=10)
    rows = [row.model_copy(update={"head_level_m": 100.1}) for row in example_schedule()]
    with make_job(tmp_path, design=tolerances, schedule=rows) as job:
        assert install(job, "A2")[1] == dict.fromkeys(["tilt", "position", "head_level"], "unknown")
        amend.survey(job, {"A2": Survey(x_m=2.54, y_m=0.04, tilt_deg=1, head_level_m=100.11)})
        assert outcome(job, "A2") == ("referred", {"position": "fail"})
        amend.survey(job, {"A2": Survey(x_m=2.53)})
        assert outcome(job, "A2") == ACCEPTED
        with pytest.raises(InputError, match="A1"):
            amend.survey(job, {"A2": Survey(tilt_deg=9), "A1": Survey(tilt_deg=1)})
        assert len(job.entries("A2")) == 2


def test_a_concession_keeps_the_failure_and_covers_no_later_one(job):
    install(job, "A3")
    for engineer, reason in ((" ", "pull test"), ("engineer 1", " ")):
        with pytest.raises(InputError):
            amend.concede(job, "A3", engineer, reason)
    amend.concede(job, "A3", "engineer 1", "pull test")
    assert outcome(job, "A3") == ("accepted-by-concession", {"anchor_depth": "fail"})
    amend.tape(job, "A3", 1.5)
    assert outcome(job, "A3")[0] == "referred"


def test_only_a_pile_that_fell_short_can_be_conceded(job):
    install(job, "A1")
    for pile in ("A1", "A2"):
        with pytest.raises(InputError, match="nothing to concede"):
            amend.concede(job, pile, "engineer 1", "why not")


def test_a_replacement_joins_the_schedule_with_the_same_loads(job):
    install(job, "A3")
    with pytest.raises(InputError, match="not checked for the loads"):
        amend.replace(job, "A3", "A1", "boulder")
    amend.replace(job, "A3", "A3a", "boulder")
    assert (job.spec("A3a").row.uplift_kn, outcome(job, "A3a")[0]) == (2, "planned")


def test_a_pile_entered_by_hand_is_marked_and_left_to_the_engineer(job):
    figures = {"final_torque_nm": 1600, "peak_torque_nm": 1800, "advance_mm": 48, "intact": True}
    entry = offline.HandEntry(depth_m=2, calibrated_on=date.today() - timedelta(9), **figures)
    assert offline.enter_by_hand(job, "A1", entry).marks == ("typed",)
    assert outcome(job, "A1") == ("referred", {"log_complete": "unknown"})
    overloaded = offline.HandEntry(depth_m=2, final_torque_nm=4800)
    assert offline.enter_by_hand(job, "A2", overloaded).verdict == "rejected"


def test_a_replay_shows_the_cues_and_ends_on_the_record(job):
    install(job, "A1", Drive(10).to(2.0, rpm=24).rest())
    record = job.standing("A1").latest
    shown = list(offline.replay(job, record))
    assert list(dict.fromkeys(s.cue for s in shown)) == ["keep_going", "done"]
    assert shown[-1].final_torque_nm == record.measured.final_torque_nm


@pytest.mark.parametrize(
    ("row", "settings", "codes"),
    [
        ({}, {"max_torque_nm": 4000}, []),
        ({}, {}, ["rig_can_overload"]),
        ({"type": "k114", "depth_m": 3.4}, {}, ["rig_unsuitable"]),
        ({"uplift_kn": 2}, {"max_torque_nm": 4000}, ["cannot_pass"]),
        (
            {},
            {"max_torque_nm": 1000, "calibrated_on": "2020-01-01"},
            ["torque_out_of_reach", "calibration"],
        ),
    ],
)
def test_warnings_before_the_start(row, settings, codes):
    found = [code for code, _ in prestart_warnings(spec(**row), rig(**settings))]
    assert [code for code in found if code != "no_stop_output"] == codes


def test_a_revision_does_not_fill_in_a_pilot_hole(tmp_path):
    plain = example_schedule()
    bored = [row.model_copy(update={"predrill_depth_m": 1.2}) for row in plain]
    with make_job(tmp_path, schedule=bored) as job:
        assert install(job, "A1") == ("referred", {"compression": "fail"})
        job.revise(job.design(), plain)
        assert outcome(job, "A1") == ("referred", {"compression": "fail"})
        assert any("pilelog predrill" in str(check.reason) for check in job.standing("A1").checks)
        assert install(job, "A2", Drive(11).to(2.0)) == ACCEPTED
        amend.predrill(job, "A1", 0, None)
        assert outcome(job, "A1") == ACCEPTED
