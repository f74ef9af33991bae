import pytest

from support.tables import log_of, warnings_of

FEET = "Depth (ft),Torque (ft-lb)"


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))])


@pytest.mark.parametrize("depths", [[1, 2, 3, 4], ["0-1", "1 – 2", "2 to 3", "3-4"]])
@pytest.mark.parametrize(
    ("heading", "cells", "key", "read"),
    [
        ("Remarks", ["", "", "stiff", ""], "turns", None),
        ("Turns", [4, 8, 12, 17], "turns", [4, 8, 12, 17]),
        ("Revs/ft", [4, 4, 4, 5], "turns", [4, 8, 12, 17]),
        ("Revolutions per reading", [4, 4, 4, 5], "turns", [4, 8, 12, 17]),
        ("Time per step (s)", [20, 19, 25, 24], "time_s", [20, 39, 64, 88]),
        ("Time (hh:mm)", ["9:00", "9:00", "9:00", "9:01"], "time_s", [0, 0, 0, 60]),
    ],
)
def test_readings_at_each_foot(tmp_path, depths, heading, cells, key, read):
    log = log_of(tmp_path, table(f"{FEET},{heading}", depths, [500, 700, 900, 1000], cells))
    assert (log.block["depth_m"][-1], log.warnings) == (1.2192, [])
    assert log.block["torque_nm"][-1] == pytest.approx(1355.818)
    assert log.block[key] == pytest.approx(read) if read else key not in log.block


def test_turns_that_do_not_run_are_not_taken_for_a_count(tmp_path):
    text = table(f"{FEET},Turns", [1, 2, 3, 4], [500] * 4, [4, 4, 4, 5])
    log = log_of(tmp_path, text)
    assert "turns" not in log.block and "step_turns" in warnings_of(log.understood)
    assert log_of(tmp_path, text, column={"step_turns": "Turns"}).block["turns"][-1] == 17


def test_a_loggers_stuck_counter_is_left_for_the_checks(tmp_path):
    text = table("depth_m,torque_nm,turns", [0.05, 0.1, 0.15, 0.2], [500] * 4, [4] * 4)
    assert log_of(tmp_path, text).block["turns"].tolist() == [4] * 4
