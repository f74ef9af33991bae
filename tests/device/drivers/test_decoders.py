"""Every streaming driver, swept by the same properties, and each against its known bytes."""

import math
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.device.rigfile.settings import protocols
from pilelog.device.sensing.sensor import StreamSensor
from pilelog.device.wire.decoding import MAX_LINE_BYTES
from pilelog.device.wire.modbus import framed
from support import shared_data

FIELDS = ["time_s", "torque_nm", "turns"]


def summed(data):
    return data + bytes([sum(data) % 256])


def wit(kind, *words):
    return summed(struct.pack("<BB4h", 0x55, kind, *words))


def luna(distance_cm, strength):
    return summed(b"YY" + struct.pack("<3H", distance_cm, strength, 2300))


# Per protocol: its settings, a frame, what the frame means, and whether it has a checksum.
KNOWN = {
    "line": ({"fields": FIELDS}, b"1.5,-20,3e1\r\n", [1.5, -20, 30], False),
    "dyn200-text": ({}, bytes.fromhex("2B 30 2E 30 30 30 31 0D"), [0.0001], False),
    "dyn200-binary": ({"torque_decimals": 1}, framed(b"\x30\x39\x80\x0c"), [-1234.5, 12], True),
    "t24": (
        {"tag": "fe56", "channels": {"torque_nm": {}}},
        b"FE56=123.156,100,0,0\r",
        [123.156],
        False,
    ),
    "witmotion": ({}, wit(0x53, 0, 0x0555, 0x5555, 0), [0x555 * 180 / 32768], True),
    "tf-luna": ({}, luna(345, 800), [3.45], True),
    "sen0366": ({}, bytes.fromhex("80 06 82 30 30 30 2E 33 36 33 9E"), [0.363], True),
    "nmea": (
        {},
        b"$GPGGA,120000.00,4315.00000,N,07654.00000,E,4,12,0.8,800.5,M,-40.0,M,1.0,0001*68\r\n",
        [43.25, 76.9, 800.5, 1, math.nan],
        True,
    ),
}
every_driver = pytest.mark.parametrize("protocol", KNOWN)


def decoder(protocol, **keys):
    made = protocols("drivers")[protocol](port="p", **KNOWN[protocol][0] | keys).decoder()
    made.feed(b"\n")
    return made


def rows(decoder, *chunks):
    return [list(row) for c in chunks for row in zip(*decoder.feed(c).values(), strict=True)]


def test_the_sweep_covers_every_streaming_driver():
    drivers = protocols("drivers")
    assert set(KNOWN) == {name for name in drivers if issubclass(drivers[name], StreamSensor)}


@every_driver
def test_a_known_frame(protocol):
    _, frame, meaning, _ = KNOWN[protocol]
    assert rows(decoder(protocol), frame * 3) == [pytest.approx(meaning, nan_ok=True)] * 3


@every_driver
@given(data=st.data())
def test_any_split_gives_the_same_readings(protocol, data):
    frame = KNOWN[protocol][1]
    pieces = [frame * 2, frame[3:], frame[:-3], b"\r", b"\n", b"7" * MAX_LINE_BYTES]
    stream = b"".join(data.draw(st.lists(st.sampled_from(pieces) | st.binary(max_size=8))))
    cuts = sorted(data.draw(st.lists(st.integers(0, len(stream)))))
    chunks = [stream[a:b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
    assert repr(rows(decoder(protocol), *chunks)) == repr(rows(decoder(protocol), stream))


@every_driver
@given(noise=st.lists(st.binary(max_size=60), max_size=5), repeats=st.integers(1, 30))
def test_noise_is_survived_in_bounded_memory(protocol, noise, repeats):
    decoding, frame = decoder(protocol), KNOWN[protocol][1]
    for chunk in noise * repeats:
        decoding.feed(chunk)
        assert len(decoding.pending) <= MAX_LINE_BYTES
    assert rows(decoding, frame * 4)[-1] == pytest.approx(KNOWN[protocol][2], nan_ok=True)


@pytest.mark.parametrize("protocol", [name for name in KNOWN if KNOWN[name][3]])
@given(data=st.data())
def test_a_frame_with_one_byte_changed_gives_no_reading(protocol, data):
    _, frame, meaning, _ = KNOWN[protocol]
    broken = bytearray(frame)
    end = len(frame) - 3 if protocol == "nmea" else len(frame)  # "5b" is still "5B"
    broken[data.draw(st.integers(0, end - 1))] ^= data.draw(st.integers(1, 255))
    found = rows(decoder(protocol), frame * 2, bytes(broken), frame * 2)
    assert found == [pytest.approx(meaning, nan_ok=True)] * 4


@pytest.mark.parametrize(
    "text",
    [
        b"1.5,20,3\n",
        b"1.5, 20, 3\r",
        b"1.5;20;3\r\n",
        b"1.5 20   3\n",
        b"1.5\t20\t3\t\n",
        b"  +1.5 , 2e1 , 3., \n",
        b"1,5;20,0;3;\n",
        b"1,5\t20\t3\n",
        b"1.5,\t20,\t3\n",
    ],
)
def test_line_separators_and_ends(text):
    assert rows(decoder("line"), text) == [[1.5, 20, 3]]


@pytest.mark.parametrize(
    "text",
    [
        b"1.5,20",
        b"1.5,20,",
        b"1.5,,20,3",
        b"1,5 2,0 3",
        b"1.5,21.6,20,3",
        b"1.1.6,20,3",
        b"1.5,2\x000,3",
        b"1.5,nan,3",
        b"1.5,inf,3",
        b"1.5,ovf,3",
        b"1.5,1e999,3",
        b"1.5,1_0,3",
        b"1,5;20",
        b"ets Jan  8 2013,rst cause:2",
        b"\xff\xfe\x80",
        b"1,2," + b"0" * 2000,
    ],
)
def test_a_bad_line_is_counted_and_skipped(text):
    decoding = decoder("line")
    assert rows(decoding, b"1,2,3\n" + text + b"\n4,5,6\n") == [[1, 2, 3], [4, 5, 6]]
    assert rows(decoding, text + b"\n") == []
    assert decoding.bad == 2


def test_the_simulators_banner_is_no_bad_line():
    decoding = decoder("line")
    assert rows(decoding, b"# pilelog simulator\r\n1,2,3\r\n") == [[1, 2, 3]]
    assert (decoding.simulated, decoding.bad) == (True, 0)


def test_dyn200_text_with_a_byte_lost_is_no_reading():
    assert rows(decoder("dyn200-text"), b"+123.45\r+12345\r123.45\r") == [[123.45]]


def test_dyn200_saturation_is_a_fault():
    assert rows(decoder("dyn200-binary"), framed(b"\xff\xff\x00\x01") * 2)[0][0] == math.inf


def test_t24_takes_only_its_tag_and_reports_its_flags():
    decoding = decoder("t24")
    assert rows(decoding, b"AB12=9,100,1,0\r") == [] and not decoding.warnings
    assert "AB12 is heard" in str(decoding.problem)
    assert rows(decoding, b"FE56=-1.5,90,1,0 \rFE56=2,90,0,1\r") == [[-1.5], [math.inf]]
    assert (list(decoding.warnings), decoding.bad) == (["low_battery"], 0)


def test_witmotion_joins_roll_and_pitch_and_skips_other_frames():
    frames = wit(0x51, 0x5555, 0x5355, 1, 2) + wit(0x53, 546, -728, 9000, 0)  # 3° and -4°
    assert rows(decoder("witmotion"), frames[4:] + frames)[-1] == [pytest.approx(5, abs=0.01)]


def test_a_laser_that_cannot_measure_reads_unknown():
    error = b"\x80\x06\x83ERR--15"
    found = rows(decoder("tf-luna"), luna(100, 99) + luna(100, 65535))
    found += rows(decoder("sen0366"), error + bytes([-sum(error) % 256]))
    assert len(found) == 3 and all(math.isnan(row[0]) for row in found)


def test_sen0366_to_a_tenth_of_a_millimetre():
    frame = bytes.fromhex("80 06 82 30 30 33 2E 35 36 39 35 5E")
    assert rows(decoder("sen0366"), frame) == [[3.5695]]


def test_nmea_between_binary_messages_and_cut_short():
    frame = KNOWN["nmea"][1]
    stream = b"\xb5b\x01$\x07" + frame + frame[:40] + b"\r\n" + frame[:30] + frame
    assert [row[0] for row in rows(decoder("nmea"), stream)] == [43.25, 43.25]


def test_a_trimble_capture():
    found = rows(decoder("nmea"), shared_data("trimble_rtk.nmea").read_bytes())
    assert (len(found), sum(row[3] for row in found)) == (122, 18)
    assert found[0][:3] == pytest.approx(
        [41 + 34.49795459 / 60, -93 - 45.03431408 / 60, 278.161], abs=1e-9
    )


def test_a_ublox_capture_is_float_with_its_deviation():
    found = rows(decoder("nmea"), shared_data("ublox_f9r_rtk_gga_gst.nmea").read_bytes())
    assert (len(found), sum(row[3] for row in found)) == (30, 0)
    assert found[1][4] == pytest.approx(math.hypot(0.049, 0.078))
