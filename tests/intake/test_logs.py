from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.intake.logs import MAX_LOG_ROWS, read_log
from pilelog.intake.tables.body import BATCH_ROWS
from pilelog.intake.tables.understood import TableOptions
from pilelog.report.exports.sheets import write_csv
from support import EXAMPLES, shared_data
from support.tables import log_of, refusal, saved, warnings_of

SGF = (
    "$\nHD=20260201,HK=Å1\n#\nD=0.5,AK=235959,V=0.2,R=7\nD=0.6,AK=000001,V=0.3,R=7,T=Sten, stopp\n"
)


def test_the_real_rotary_sounding():
    log = read_log(shared_data("rp-test-1.std"))
    assert (len(log.block), log.block["depth_m"][-1]) == (565, 15.825)
    assert (log.block["torque_nm"].max(), log.block["time_s"][-1]) == (495, 709)
    assert (log.warnings, log.started_at) == ([], datetime(2021, 1, 27, 14, 26, 2))
    other = read_log(shared_data("rp-test-1.std"), TableOptions(column={"torque_nm": "AB"}))
    assert other.block["torque_nm"].max() == 494


def test_the_real_weight_soundings_torque_is_flagged():
    log = read_log(shared_data("wst-test-1.vim"))
    assert "implausible: it leaps to 16651 N·m" in warnings_of(log.understood)


def test_the_real_drilling_log_needs_its_pressure_named():
    path = shared_data("lim_59650240611100849D.csv")
    assert "--column" in refusal(read_log, path)
    wrong = TableOptions(column={"torque_nm": "TQ (psi)"})
    assert '--column feed_bar="TQ (psi)"' in refusal(read_log, path, wrong)
    block = read_log(path, TableOptions(column={"feed_bar": "TQ (psi)"})).block
    assert (block.names, len(block)) == (("time_s", "feed_bar", "rpm", "depth_m"), 54)
    assert block.values[1] == pytest.approx([217.4, 306.5098 * 0.0689475729, 109.4523, 0.012192])


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
def test_sgf_soundings_are_sheets(tmp_path, encoding):
    second = "$\nHK=2\n#\nD=1,AB=40\nD=2\nD=3,AB=50\n"
    path = saved(tmp_path, SGF + second, "two.std", encoding)
    assert "--sheet" in refusal(read_log, path)
    first = read_log(path, TableOptions(sheet="1"))
    assert first.block.values.tolist() == [[0, 200, 7, 0.5], [2, 300, 7, 0.6]]
    log = read_log(path, TableOptions(sheet="2"))
    assert (log.block.names, log.unreadable_rows) == (("torque_nm", "depth_m"), 1)
    assert "(row 10)" in warnings_of(log.understood)


def test_the_example_log():
    block = read_log(EXAMPLES / "tables" / "log.csv").block
    assert block.values[-1] == pytest.approx([240, 2400, 10, 2], rel=1e-3)


@pytest.mark.parametrize(
    ("times", "seconds"),
    [
        (["23:59:58", "23:59:59,5", "00:00:03"], [0, 1.5, 5]),
        (["11:59:58 PM", "12:00:00 AM", "12:00:03 AM"], [0, 2, 5]),
        (["59:58.0", "59:59.5", "60:03.0"], [0, 1.5, 5]),
        (["2026-01-31T23:59:58", "2026-02-01T00:00:00.5", "2026-02-02 00:00:00"], [0, 2.5, 86402]),
        (["01.02.2026 23:59", "02.02.2026 00:00", "02.02.26 00:02"], [0, 60, 180]),
        (["12/31/2026 23:59:58", "1/1/2027 0:00:00", "1/1/2027 0:00:03"], [0, 2, 5]),
        (["28 Feb 2026 23:59:58", "1 мар 2026 00:00:00", "1-Mar-26 00:00:03"], [0, 2, 5]),
        (
            ["2026-10-25T02:59:58+02:00", "2026-10-25T02:00:00+01:00", "2026-10-25T01:00:03Z"],
            [0, 2, 5],
        ),
    ],
)
def test_clock_times_become_seconds(tmp_path, times, seconds):
    log = log_of(tmp_path, "Время;Момент, Н·м\n" + "".join(f"{time};5\n" for time in times))
    assert (log.block["time_s"].tolist(), log.warnings) == (seconds, [])


def test_a_time_keeps_its_zone(tmp_path):
    log = log_of(tmp_path, "timestamp,torque_nm\n2026-02-01T10:00:00+05:00,5\n")
    assert (log.started_at, log.started_at.hour) == (datetime(2026, 2, 1, 5, tzinfo=UTC), 10)


def test_a_date_that_reads_both_ways_is_day_first_and_warned_of(tmp_path):
    text = "Date,Time,torque_nm\n01/02/2026,23:59:59,5\n,23:59:59.5,5\n02/02/2026,00:00:01,5\n"
    log = log_of(tmp_path, text)
    assert (log.block["time_s"].tolist(), log.started_at.month) == ([0, 0.5, 2], 2)
    assert "--dates month-first" in warnings_of(log.understood)
    log = log_of(tmp_path, text, dates="month-first")
    assert (log.started_at.month, log.warnings) == (1, [])


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("time_s,Torque\n0,5", "--unit torque_nm="),
        ("time_s;Момент, %\n0;5", "N·m, kN·m"),
        ("Time,torque_nm\n100,5", "--unit time_s="),
        ("Time,torque_nm\n12:30,5", "--unit time_s=mm:ss"),
        ("Time,torque_nm\n31.02.2026 10:00,5", "not a date"),
        ("Depth,torque_nm\n1,5", "--unit depth_m="),
        ("Torque (Nm),Torque (ft-lb)\n1,5", "--column torque_nm="),
        ("time_s,torque_nm\n0,\n1,ERR", "holds no number"),
        ("0,100,0\n1,200,0.1\n", "Head one torque_nm"),
        ("torque_nm\n5\nTorque (kN·m)\n7", "A second table"),
        ("pile,torque_nm\nA1,5\nA2,6", "--pile"),
    ],
)
def test_what_could_be_misread_is_refused_with_its_cure(tmp_path, text, cure):
    assert cure in refusal(log_of, tmp_path, text)


def test_the_unit_settles_a_short_clock(tmp_path):
    text = "Time,torque_nm\n12:30,5\n12:31,5\n"
    assert log_of(tmp_path, text, unit={"time_s": "mm:ss"}).block["time_s"][1] == 1
    assert log_of(tmp_path, text, unit={"time_s": "hh:mm"}).block["time_s"][1] == 60


def test_a_log_needs_no_time_and_may_give_pressure_and_speed(tmp_path):
    text = "Давление, МПа;Давление слива, psi;Обороты, об/мин\n12,5;100;9\n"
    block = log_of(tmp_path, text).block
    assert block.names == ("feed_bar", "return_bar", "rpm")
    assert block.values[0] == pytest.approx([125, 6.894757, 9])


def test_rows_without_torque_stay_as_gaps(tmp_path):
    rows = ["0,100", "1,", "2,OVER", "garbled", "4,250,5", "5,9.9e37", "6,300", "7,400,5"]
    log = log_of(tmp_path, "\n".join(["time_s,torque_nm", *rows, "Total,650", "End of log"]))
    assert np.isnan(log.block["torque_nm"]).tolist() == [False, *[True] * 5, False, True]
    assert log.block["time_s"].tolist() == [0, 1, 2, 3, 4, 5, 6, 6]
    assert log.unreadable_rows == 6
    assert "6 (row 3, 4, 5, 6, 7, 9)" in warnings_of(log.understood)
    assert {why: rows.first for why, rows in log.understood.skipped.items()} == {
        "total": [10],
        "note": [11],
    }
    assert log_of(tmp_path, 'torque_nm\n5\n""\n6\n').unreadable_rows == 1


def test_a_remark_never_drops_the_peak(tmp_path):
    log = log_of(tmp_path, "Event,time_s,torque_nm\n,0,100\nTotal stall,1,900\nMax,,950\n")
    assert log.block["torque_nm"].tolist() == [100, 900, 950]


@pytest.mark.parametrize(
    ("depths", "read"),
    [([0, -0.5, -2], [0, 0.5, 2]), ([0.1, -0.5, -2], [-0.1, 0.5, 2]), ([-0.5, 0, 0.2], None)],
)
def test_depth_is_positive_downwards(tmp_path, depths, read):
    log = log_of(tmp_path, "depth_m,torque_nm\n" + "".join(f"{depth},5\n" for depth in depths))
    assert log.block["depth_m"].tolist() == (read or depths)
    assert bool(log.warnings) == bool(read)


def test_time_never_runs_backwards(tmp_path):
    log = log_of(tmp_path, "time_s,torque_nm\n9,3\n5,2\n4,1\n")
    assert log.block.values.tolist() == [[0, 1], [1, 2], [5, 3]]
    log = log_of(tmp_path, "Time (ms),torque_nm\n4000,1\n5000,2\n0,3\n2000,4\n")
    assert log.block["time_s"].tolist() == [4, 5, 5, 7]
    assert "steps back at row 4" in warnings_of(log.understood)


def test_one_pile_of_several(tmp_path):
    text = "Pile,torque_nm\nA1,5\n,6\nA2,7\n,8\n"
    assert log_of(tmp_path, text, pile="A2").block["torque_nm"].tolist() == [7, 8]
    other = log_of(tmp_path, "Pile,torque_nm\nA1,5\n", pile="B1")
    assert "of “A1”, not “B1”" in warnings_of(other.understood)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Torque (kN·m)\n2400\n2500\n", "implausible"),
        ("torque_nm\n" + "0\n" * 6 + "16000\n" + "0\n" * 6, "implausible"),
        ("torque_nm\n-100\n-200\n", "negative"),
        ("Момент, Н·м;Обороты\n" + "5;10\n5;12\n" * 6, "--column rpm="),
        ("Torque (Nm),Peak torque (Nm)\n5,9\n", '--column torque_nm="Peak torque (Nm)"'),
        ("torque_nm\n1500\n1600\n24\x00\x007\n", "kept as gaps"),
        ("torque_nm,depth_m\n5,\n", "holds no number"),
    ],
)
def test_doubts_are_spoken(tmp_path, text, warning):
    assert warning in warnings_of(log_of(tmp_path, text).understood)


def test_the_decimal_mark_is_settled_by_the_whole_column(tmp_path):
    assert MAX_LOG_ROWS >= 5_000_000
    early = "torque_nm\tdepth_m\n" + "1,250\t1\n" * (BATCH_ROWS + 1)
    assert log_of(tmp_path, early + "2,5\t1\n").block["torque_nm"][0] == 1.25
    assert log_of(tmp_path, early + "950.5\t1\n").block["torque_nm"][0] == 1250


@given(st.lists(st.tuples(st.floats(-1e5, 1e5), st.none() | st.floats(0, 50)), min_size=1))
def test_an_export_reads_back_exactly(tmp_path, samples):
    rows = [[i / 7, torque, depth] for i, (torque, depth) in enumerate(samples)]
    names = ("time_s", "torque_nm", "depth_m")
    marked = [[*row, "simulated typed"] for row in rows]
    write_csv(tmp_path / "out.csv", [*names, "marks"], marked, encoding="utf-8")
    log = read_log(tmp_path / "out.csv")
    assert (log.block.names, log.marks) == (names, ("simulated", "typed"))
    np.testing.assert_array_equal(log.block.values, np.array(rows, dtype=float))


@pytest.mark.parametrize(
    "text",
    [
        "Date,torque_nm\n2026-02-01 10:00:00,1250\n2026-02-01 10:00:01,2500\n",
        "Seconds\tTorque (kN·m)\n0\t1,250\n1\t2,500\n",
        "time_s,torque_nm\n0,1250\n1,2500\nMax,2500\nMin,1250\nAvg,1875\n",
        "Время, с,Момент, Н·м\n0,1250\n1,2500\n",
    ],
)
def test_ordinary_logs_give_the_same_samples(tmp_path, text):
    log = log_of(tmp_path, text)
    assert (log.block.values.tolist(), log.warnings) == ([[0, 1250], [1, 2500]], [])


def test_a_max_row_above_every_sample_keeps_the_peak(tmp_path):
    log = log_of(tmp_path, "time_s,torque_nm\n0,100\n1,200\nMax,900\nMin,100\n")
    assert log.block["torque_nm"].tolist() == [100, 200, 900]
