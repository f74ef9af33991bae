import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from pilelog.device.samples import CHANNELS, Block
from pilelog.store.sealed.blocks import DECIMALS, decode, encode, rounded
from support import ROOT
from support.jobs import log_block

NAMES = ("time_s", "torque_nm", "глубина")
VALUES = st.floats() | st.floats(-1e4, 1e4) | st.floats(1.1e11, 1.2e14)
BLOCKS = arrays(np.float64, st.tuples(st.integers(0, 30), st.just(3)), elements=VALUES).map(
    lambda values: Block(NAMES, values)
)


def same(one, other):
    return one.names == other.names and np.array_equal(one.values, other.values, equal_nan=True)


@given(BLOCKS)
def test_what_is_stored_is_the_rounded_block_however_often_it_is_repacked(block):
    stored = decode(encode(block))
    assert same(stored, rounded(block))
    assert same(decode(encode(stored)), stored)


@given(BLOCKS)
def test_rounding_moves_a_value_half_a_step_at_most(block):
    for name in NAMES:
        was, now = block[name], rounded(block)[name]
        finite = np.isfinite(was)
        assert np.array_equal(was[~finite], now[~finite], equal_nan=True)
        slack = 0.5 * 10.0 ** -DECIMALS.get(name, 6) + np.abs(was[finite]) * 1e-15
        assert np.all(np.abs(was[finite] - now[finite]) <= slack)


def test_nothing_is_lost_at_the_stated_resolution():
    block = Block.of(
        {
            "time_s": [1_797_625_109.1234, 1_797_625_109.1235, 0.0001],
            "torque_nm": [4716.4, -0.1, 1e30],
            "turns": [0.0001, np.nan, -12345.6789],
            "depth_m": [15.825, 0.0001, -1.7e308],
        }
    )
    assert same(decode(encode(block)), block)


def test_every_channel_has_its_resolution():
    assert tuple(DECIMALS) == CHANNELS


def test_four_noisy_channels_take_under_four_bytes_a_sample():
    assert len(encode(log_block(18_000))) < 4 * 18_000


@pytest.mark.parametrize("data", [b"", b"\x02" + bytes(20), encode(log_block())[:-9], "text"])
def test_other_bytes_are_refused(data):
    with pytest.raises(ValueError):
        decode(data)


def test_the_documented_reader_reads_the_format():
    page = (ROOT / "docs" / "job-file.md").read_text("utf-8")
    (code,) = [text for text in re.findall(r"```python\n(.*?)```", page, re.S) if "zlib" in text]
    scope = {}
    exec(code, scope)
    block = log_block(700).replacing(rpm=[np.nan, 1e30, -3.25, 7] * 175)
    assert same(Block.of(scope["read_block"](encode(block))), rounded(block))
