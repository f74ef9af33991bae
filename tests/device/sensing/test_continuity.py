"""Restarts, wraps and invalid readings, fed straight to a sensor's Feed."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.device.drivers.line import Line
from pilelog.device.sensing.feed import Feed
from pilelog.device.wire.decoding import as_columns

ALL = ("time_s", "turns", "depth_m")


class Fed(Feed):
    def __init__(self, names=ALL, **channels):
        self.log = []
        sensor = Line(port="p", fields=names, channels=channels)
        super().__init__(sensor, 0.5, ("torque_nm",), self._keep, self.log.append)

    def _keep(self, _feed, columns, _now_s):
        self.log += zip(*columns.values(), strict=True)

    def give(self, *rows, at_s=0.0):
        self.take(as_columns(self.sensor.names, rows), at_s)
        return np.array([row for row in self.log if isinstance(row, tuple)])


def test_a_restart_in_mid_pile_makes_no_jump():
    found = Fed().give((9, 0, 0), (10, 20, 1), (10.1, 20.1, 1.005), (0, 0, 0), (0.1, 0.1, 0.005))
    assert found[3:] == pytest.approx(np.array([(10.2, 20.1, 1.005), (10.3, 20.2, 1.01)]))


def test_counting_up_past_the_old_values_after_a_restart():
    run = [(t, 2 * t, t / 10) for t in range(11)]
    assert Fed().give(*run, *run, *[(t, 2 * t, t / 10) for t in (11, 12)])[-1] == pytest.approx(
        (23, 44, 2.2)
    )


def test_an_absolute_depth_is_left_alone_when_only_the_clock_wraps():
    found = Fed().give((65.4, 0, 0), (65.5, 20, 1), (0.06, 20.1, 1.005))
    assert found[-1] == pytest.approx((65.6, 20.1, 1.005))


def test_a_restart_is_seen_without_a_clock():
    assert Fed(ALL[1:]).give((0, 0), (20, 1), (0, 0), (1, 0.05))[-1] == pytest.approx((21, 1.05))


def test_a_logger_restarted_for_the_next_pile_starts_at_the_ground():
    feed = Fed()
    feed.give((1, 0, 0), (2, 20, 1), (0, 0, 0), (1, 10, 0.5), (2, 20, 1))
    feed.new_pile()
    assert list(feed.give((3, 20, 1), (0, 0, 0), (1, 1, 0.05))[-3:, 2]) == [1, 0, 0.05]


def test_one_row_of_zeros_leaves_nothing_added():
    found = Fed().give((9.9, 0, 0), (10, 4, 0.2), (0, 0, 0), (10.2, 4.1, 0.205))
    assert found[-1] == pytest.approx((10.2, 4.1, 0.205))


def test_coarse_rows_and_repeated_times_are_no_restart():
    rows = [(0, 0, 1.725), (0, 0, 1.75), (0, 3, 1.775), (15, 9, 2.5), (15, 8.5, 2.475), (99, 0, 0)]
    assert Fed().give(*rows).tolist() == [list(row) for row in rows]


@pytest.mark.parametrize(("device_s", "shown_s"), [(0.0, 14), (10.01, 14), (13.9, 13.9)])
def test_an_outage_is_a_step_forward(device_s, shown_s):
    feed = Fed()
    feed.give((10, 5, 0.25), at_s=100)
    feed.reopened()
    found = feed.give((device_s, 5, 0.25), (device_s + 6, 5, 0.25), at_s=104)
    assert list(found[1:, 0]) == pytest.approx([shown_s, shown_s + 6])


def test_counters_wrap_both_ways():
    feed = Fed(("turns",), turns={"wrap": 4096, "scale": 0.001})
    found = feed.give((4090,), (4,), (4094,), (10,))
    assert list(found[:, 0]) == pytest.approx([4.09, 4.1, 4.094, 4.106])


def test_a_wrap_of_unknown_size_is_no_jump():
    found = Fed(("turns", "travel_m")).give((65.5, 6.5), (0.1, 0.01), (0.2, 0.02))
    assert found[-1] == pytest.approx((65.6, 6.51))


def test_an_invalid_reading_is_a_fault_in_its_place_among_the_rows():
    feed = Fed(("torque_nm",), torque_nm={"valid": [0, 100], "scale": 2})
    feed.give((1,), (101,), (-5,), (100,))
    first, began, second, third, ended, last = feed.log
    assert (first, last) == ((2,), (200,)) and math.isnan(second[0]) and math.isnan(third[0])
    assert (began.code, began.active, began.torque, ended.active) == (
        "sensor_fault",
        True,
        True,
        False,
    )
    assert "101" in str(began.detail)


VALUES = st.sampled_from([0.0, 0.01, 0.03, 0.5, 1.0, 1.5, 7.0, 60.0, 200.0])


@given(st.lists(st.tuples(VALUES, VALUES, VALUES, VALUES), min_size=1, max_size=20))
def test_time_never_goes_back_however_the_rows_are_split(rows):
    whole, singly = (Fed((*ALL, "travel_m"), turns={"valid": [0, 100]}) for _ in range(2))
    times = whole.give(*rows)[:, 0]
    for row in rows:
        singly.give(row)
    assert repr(whole.log) == repr(singly.log)
    assert (np.diff(times) >= 0).all()
