"""Labels, units and checksums in the `line` protocol: the right number, or none."""

import random

import pytest
from pydantic import ValidationError

from pilelog.device.drivers.line import Line
from pilelog.device.rigfile.config import RigFile

ONE, TWO = ("torque_nm",), ("torque_nm", "turns")


def read(text, fields, **keys):
    decoder = Line(port="p", fields=fields, **keys).decoder()
    data = text if isinstance(text, bytes) else text.encode()
    columns = decoder.feed(b"\n" + data + b"\r\n")
    return [value for name in fields for value in columns.get(name, ())] or str(decoder.problem)


@pytest.mark.parametrize(
    "text",
    [
        "Torque: 1250.5 Nm",
        "1250.5 Nm",
        "1250.5N.m",
        "+1.2505e3 N m",
        "TORQUE = 1250.5 N·m",
        "torque_nm:1250.5",
        "Torque (N-m): 1250.5",
        "Момент: 1250,5 Н·м;",
    ],
)
def test_one_number_with_its_words(text):
    assert read(text, ONE) == [1250.5]


@pytest.mark.parametrize(
    "text",
    [
        "torque:1250.5,turns:12.0",
        "/*1250.5,12.0*/",
        "torque:1250.5 turns:12",
        "torque:1250.5\tturns:12",
        "Torque: 1250.5 Nm  Turns [rev]: 12",
        "1250.5 Nm, 12",
    ],
)
def test_two_numbers_with_their_words(text):
    assert read(text, TWO) == [1250.5, 12]


@pytest.mark.parametrize(
    ("text", "fields", "said"),
    [
        ("Torque: 1.25 kNm", ONE, "scale of 1000"),
        ("torque_knm:1.25", ONE, "scale of 1000"),
        ("Torque (kNm): 1.25", ONE, "scale of 1000"),
        ("922 ft-lb", ONE, "scale of 1.35582"),
        ("1250 mNm", ONE, "not a unit"),
        ("12 rpm", ONE, "not a unit"),
        ("Temp: 21.5", ONE, "labelled Temp"),
        ("torque_max:5000", ONE, "not a unit"),
        ("Peak torque: 5000", ONE, "cannot be read"),
        ("Torque: 1250 Nm OVERLOAD", ONE, "cannot be read"),
        ("Torque: 1,250 Nm", ONE, "cannot be read"),
        ("1 250.5 Nm", ONE, "hold 2 numbers"),
        ("Torque: 1e999", ONE, "cannot be read"),
        ("Torque: 1250,5", TWO, "cannot be read"),
        ("turns:12,torque:1250.5", TWO, "labelled turns"),
        ("/*1250.5,12", TWO, "cannot be read"),
        ("time:1200 ms,torque:5", ("time_s", "torque_nm"), "scale of 0.001"),
    ],
)
def test_a_word_that_contradicts_its_field_is_no_reading(text, fields, said):
    assert said in read(text, fields)


def test_a_unit_must_agree_with_the_scale_that_will_be_applied():
    channels = {"torque_nm": {"scale": -1020}}
    assert read("1.25 kNm", ONE, channels=channels) == [1.25]
    assert "scale of 1 " in read("1250 Nm", ONE, channels=channels)


def test_a_sensors_own_labels():
    keys = {"fields": ("skip", *TWO), "labels": ["", "T", "ch_2"]}
    assert read("bat:3.7V,t:1250.5,CH_2:12", **keys) == [3.7, 1250.5, 12]
    assert "labelled ch_2" in read("bat:3.7V,ch_2:12,T:1250.5", **keys)
    with pytest.raises(ValidationError, match="as many labels"):
        read("", TWO, labels=["T"])


@pytest.mark.parametrize(
    ("checksum", "text"),
    [("xor", "1250.5,12.0*2C"), ("xor", "$1250.5,12.0*2c"), ("crc16", "1250.5,12.0*8EDC")],
)
def test_no_lost_or_changed_byte_passes_a_checksum_as_another_reading(checksum, text):
    data, chance = text.encode(), random.Random(1)
    assert read(data, TWO, checksum=checksum) == [1250.5, 12]
    assert "checksum" in read("1250.5,12.0", TWO, checksum=checksum)
    for at in range(len(data)):
        for put in (b"", *(bytes([chance.randrange(32, 127)]) for _ in range(10))):
            found = read(data[:at] + put + data[at + 1 :], TWO, checksum=checksum)
            assert found == [1250.5, 12] or isinstance(found, str)


def test_the_crc_is_the_standard_one():
    assert read("123456789*4B37", ONE, checksum="crc16") == [123456789]  # its published check value


def test_a_protocol_in_capitals_and_a_serial_number_without_quotes():
    sensor = {"protocol": "DYN200-Text", "port": "a"}
    data = {"sensors": [sensor], "stop": {"protocol": "LCUS", "port": "b"}}
    config = RigFile.model_validate(data | {"rig": {"sensor_serial": 20417}})
    assert (config.sensors[0].protocol, config.stop.protocol) == ("dyn200-text", "lcus")
    assert config.rig.sensor_serial == "20417"
    assert "filter_delay" in dict(config.warnings())
    told = RigFile.model_validate(data | {"rig": {"stop_lag_s": 0.3}})
    assert "filter_delay" not in dict(told.warnings())


@pytest.mark.parametrize("mark", [b",", b"; ", b" ", b"\t"])
def test_numbers_read_at_once_are_those_read_one_by_one(mark):
    chance = random.Random(1)
    words = [b"%.*f" % (chance.randrange(18), chance.uniform(-1e4, 1e4)) for _ in range(400)]
    for row in ([], [b"007", b"-0"], [b"5.", b".5"]):
        pairs = [*zip(words[::2], words[1::2], strict=True), *filter(None, [row])]
        decoder = Line(port="loop://", fields=("torque_nm", "turns")).decoder()
        found = decoder.feed(b"\n" + b"".join(mark.join(pair) + b"\n" for pair in pairs))
        assert found["torque_nm"] == [float(pair[0]) for pair in pairs]
        assert found["turns"] == [float(pair[1]) for pair in pairs]
