"""Rows that hold no news are passed over or taken many at once. No record may depend on that."""

import json
from functools import partial

import numpy as np
import pytest

from pilelog.control.guarding.guard import Guard
from pilelog.control.guarding.sensor import TorqueSensor
from pilelog.control.monitor import Monitor
from pilelog.control.tracking.steps import NO_RUN, Gatherer
from pilelog.device.samples import Block
from pilelog.store.sealed.blocks import rounded
from support.logs import Drive, rig, spec

CHANNELS = [("turns", "depth_m"), ("turns", "travel_m"), ("rpm", "depth_m"), ("turns",)]


def driven(chance):
    drive = Drive(chance.choice([20, 100])).to(0.2, 900, rpm=30)
    for _ in range(7):
        torque_nm, rpm = chance.uniform(300, 4400), chance.choice([2, 15, 30])
        moves = [
            {"torque_nm": torque_nm, "rpm": rpm},
            {"torque_nm": drive.rows[-1][1], "rpm": rpm, "to_nm": 1.2 * torque_nm},
            {"torque_nm": torque_nm, "rpm": rpm, "advance": 0},
            {"torque_nm": -torque_nm / 2, "rpm": -rpm, "advance": 2},
            {"rpm": rpm, "advance": 0, "head_m": -0.2},
            {},
        ]
        drive.move(chance.uniform(1, 6), **chance.choice(moves, p=[0.4, 0.2, *[0.1] * 4]))
    return drive


def spoiled(seed):
    """A log with turning of every kind, and readings that are lost, frozen or wild."""
    chance = np.random.default_rng(seed)
    names = ("time_s", "torque_nm", *CHANNELS[seed % 4])
    block = driven(chance).block(*names, seed=seed)
    values = block.values
    for _ in range(5):
        row, column = chance.integers(len(values)), chance.integers(1, len(names))
        rows = slice(row, row + chance.choice([1, 5, 200]))
        if chance.random() < 0.25:
            values = np.delete(values, rows, axis=0)
        else:
            values[rows, column] = values[row, column] * chance.choice([np.nan, 0, 1, 1, 10])
    block = Block(names, values)
    crowd_kn = 150.0 * (np.arange(len(block)) // 333 % 2)
    return rounded(block.replacing(crowd_kn=crowd_kn) if seed % 3 == 0 else block)


def record(seed, rows, watched=False):
    block, events = spoiled(seed), []
    monitor = Monitor(spec({"guard": "cautious"} if seed % 5 == 0 else {}), rig())
    for start in range(0, len(block), rows):
        part = block.part(start, start + rows)
        events += monitor.track(part, monitor.guard.judge(part))[0]
        if watched:
            monitor.tracker.passed()
    parts = (*events, monitor.tracker.measured(), *monitor.tracker.profile())
    return [part.model_dump_json(exclude={"at"}) for part in parts]


@pytest.mark.parametrize("seed", range(12))
def test_long_blocks_give_the_record_of_single_rows(seed):
    assert record(seed, 1) == record(seed, 150) == record(seed, 700)


@pytest.mark.parametrize("seed", range(12))
def test_a_screen_that_asks_for_the_profile_changes_no_record(seed):
    assert record(seed, 37, watched=True) == record(seed, 700)


@pytest.mark.parametrize("seed", range(30))
def test_runs_add_up_as_single_rows_do(seed, monkeypatch):
    in_runs = list(map(json.loads, record(seed, 700)))
    monkeypatch.setattr(Gatherer, "run_from", lambda *_: NO_RUN)
    about = partial(json.loads, parse_float=lambda text: pytest.approx(float(text)))
    assert in_runs == list(map(about, record(seed, 700)))


def in_parts(block, rows, find):
    parts = {start: block.part(start, start + rows) for start in range(0, len(block), rows)}
    return [s._replace(row=start + s.row) for start, part in parts.items() for s in find(part)]


@pytest.mark.parametrize("warn_pct", [80, 100])
@pytest.mark.parametrize("seed", range(20))
def test_the_guard_signals_at_the_same_row_in_any_block(seed, warn_pct):
    chance = np.random.default_rng(seed)
    times_s = np.arange(3000) / 100
    level_nm = np.interp(times_s, [15, 20, 25, 30], [2500, *chance.uniform(3500, 5200, 3)])
    bumps = 1 + 0.2 * (times_s % 1.5 < 0.2) * (times_s < 15)
    torques_nm = level_nm * bumps * chance.normal(1, 0.005, 3000)
    crowd_kn = 170.0 * (times_s % 7 > 6.03) * (seed % 2)
    block = Block.of({"time_s": times_s, "torque_nm": torques_nm, "crowd_kn": crowd_kn})
    whole, single = (Guard(spec().pile, 0.5, 2, warn_pct) for _ in range(2))
    assert whole.judge(block) == in_parts(block, 1, single.judge)


@pytest.mark.parametrize(
    ("rows", "share"),
    [
        pytest.param(slice(4500, 4501), 10, id="wild"),
        pytest.param(slice(4999, 5000), 10, id="wild at a block's end"),
        pytest.param(slice(4000, None), 0.01, id="next to nothing"),
        pytest.param(slice(4300, 4600), None, id="frozen"),
        pytest.param(slice(4700, 5000), None, id="frozen to a block's end"),
    ],
)
def test_a_false_reading_is_found_in_a_long_block_of_good_ones(rows, share):
    block = Drive().to(1.0, 900).block(seed=1)
    torques_nm = block["torque_nm"]
    torques_nm[rows] = torques_nm[rows] * share if share else torques_nm[rows.start]

    def faults(size):
        sensor = TorqueSensor(spec().pile)
        return in_parts(block, size, lambda part: sensor.sift(part, part["turns"].tolist())[1])

    assert faults(1000) == faults(1) != []
