import tomllib

import numpy as np
import pytest

from pilelog.device.rigfile.calibration import torque_from_pressure
from pilelog.device.rigfile.config import RigFile
from pilelog.device.rigfile.machines import MODELS, suitable, suits
from pilelog.device.rigfile.settings import protocols
from pilelog.device.rigfile.text import to_toml
from pilelog.device.samples import Block
from pilelog.i18n import InputError
from pilelog.intake.load import load_rig
from pilelog.intake.toml_files import validate
from support import EXAMPLES, ROOT

RIGS = sorted((EXAMPLES / "rigs").glob("*.toml"))
LINE = {"protocol": "line", "port": "COM3", "fields": ["torque_nm"]}
UNIT = {"protocol": "modbus", "port": "COM3", "channels": {"torque_nm": {"register": 0}}}
FEED = LINE | {"fields": ["feed_bar"]}


def rig_file(*sensors, **tables):
    return validate(RigFile, {"sensors": list(sensors), **tables}, "rig.toml")


def test_each_machine_has_an_example():
    assert sorted(load_rig(path).rig.model for path in RIGS) == sorted(MODELS)


@pytest.mark.parametrize("path", RIGS, ids=lambda path: path.stem)
def test_a_rig_file_survives_being_stored_and_written(path):
    config = load_rig(path)
    assert RigFile.model_validate_json(config.model_dump_json()) == config
    assert RigFile.model_validate(tomllib.loads(to_toml(config))) == config


def test_awkward_names_are_written_as_text():
    tables = {"низкая 1": [[0, 0], [1, 1.5]]}
    config = rig_file(
        FEED | {"port": r"\\.\COM12"}, rig={"name": 'a"\n😀', "torque_from_pressure": tables}
    )
    assert RigFile.model_validate(tomllib.loads(to_toml(config))) == config


def test_a_torque_source_is_enough():
    config = rig_file(LINE)
    assert (config.torque_source, config.accuracy_pct, config.gears) == ("transducer", 2, ())
    config = rig_file(FEED, rig={"torque_from_pressure": [[0, 0], [1, 1]]})
    assert (config.torque_source, config.accuracy_pct) == ("pressure", 10)


@pytest.mark.parametrize(
    ("protocol", "codes"),
    [(None, ["no_stop_output"])]
    + [(name, ["output_holds"] * (name in ("lcus", "modbus"))) for name in protocols("outputs")],
)
def test_an_output_that_holds_is_warned_of(protocol, codes):
    config = rig_file(LINE, stop=protocol and {"protocol": protocol, "port": "COM4"})
    assert [code for code, _ in config.warnings()] == codes


@pytest.mark.parametrize(
    ("sensors", "tables", "words"),
    [
        ([], {}, "sensors: Too short"),
        ([LINE | {"protocol": "lines"}], {}, r"sensors\[1\]: Set protocol to one of: briter"),
        ([LINE | {"buad": 9600}], {}, r"sensors\[1\].buad: .* Did you mean baud"),
        ([{"protocol": "line", "port": "a", "feilds": []}], {}, r"^[^\n]*Did you mean fields\?$"),
        ([LINE | {"baud": 0}], {}, r"sensors\[1\].baud: Must be at least"),
        ([LINE | {"fields": ["torque"]}], {}, r"fields\[1\]: .* Did you mean torque_nm"),
        ([LINE | {"fields": ["torque_nm"] * 2}], {}, "fields: torque_nm is listed twice"),
        ([LINE | {"fields": ["turns"]}], {}, "none reads torque"),
        ([LINE | {"channels": {"turns": {}}}], {}, "channels has turns"),
        ([LINE | {"channels": {"torque_nm": {"scale": 0}}}], {}, "channels.torque_nm.scale"),
        ([LINE | {"channels": {"torque_nm": {"valid": [2, 1]}}}], {}, "channels.torque_nm.valid"),
        ([UNIT | {"channels": {"torque_nm": {"registr": 1}}}], {}, r"Did you mean register\?"),
        ([UNIT | {"channels": {"torque_nm": {}}}], {}, "torque_nm.register: This is required"),
        ([UNIT | {"address": 248}], {}, "address: Must be at most 247"),
        ([{"protocol": "briter", "port": "a"}], {}, "exactly one channel"),
        ([{"protocol": "dyn200", "port": "a", "rate_hz": 31}], {}, "rate_hz: Must be at most 30"),
        ([LINE, LINE | {"port": "COM4"}], {}, r"sensors\[2\] and sensors\[1\] both read torque_nm"),
        ([LINE, FEED | {"port": "com3"}], {}, r"sensors\[2\].port is already used"),
        ([FEED], {}, "rig.torque_from_pressure is missing"),
        ([FEED], {"rig": {"torque_from_pressure": [[0, 0]]}}, "torque_from_pressure: Give two"),
        ([FEED], {"rig": {"torque_from_pressure": {"a": [[5, 0], [1, 1]]}}}, "rising"),
        ([FEED], {"rig": {"torque_from_pressure": [[0, 1], [1, 1]]}}, "hide an overload"),
        (
            [FEED],
            {"rig": {"torque_from_pressure": [[0, 0], [1, "x"]]}},
            r"^[^\n]*\[2\]\[2\][^\n]*$",
        ),
        ([LINE], {"rig": {"stop_lag_s": -1}}, "rig.stop_lag_s"),
        ([LINE], {"stop": "lcus"}, "stop: Must be a table"),
        ([UNIT], {"stop": {"protocol": "modbus", "port": "COM9"}}, "stop.address is the same"),
        ([UNIT], {"horn": {"protocol": "tm-r5", "port": "COM3"}}, "horn.address is the same"),
        ([UNIT], {"stop": {"protocol": "lcus", "port": "COM3"}}, "stop.port is already used"),
        ([LINE], {"stop": {"protocol": "dtr", "port": "socket://a:1"}}, "stop.port: A socket"),
        ([LINE], {k: {"protocol": "lcus", "port": "a"} for k in ("stop", "horn")}, "same contact"),
        (
            [UNIT | {"baud": 9600}],
            {"stop": {"protocol": "modbus", "port": "COM3", "address": 2, "baud": 19200}},
            "stop.baud differs",
        ),
    ],
)
def test_a_wrong_rig_file_names_the_key(sensors, tables, words):
    with pytest.raises(InputError, match=words):
        rig_file(*sensors, **tables)


def test_the_pressure_table_is_extended_past_its_ends():
    config = load_rig(EXAMPLES / "rigs" / "krb-60.toml")
    block = Block.of({"feed_bar": [60, 110, 340, 0, 50], "return_bar": [10, 10, 10, 10, np.nan]})
    torque_nm = torque_from_pressure(config, block)["torque_nm"]
    assert torque_nm == pytest.approx([2200, 4800, 16600, -440, np.nan], nan_ok=True)


def test_each_gear_has_its_table_and_return_may_be_absent():
    config, block = load_rig(EXAMPLES / "rigs" / "krb-90.toml"), Block.of({"feed_bar": [50]})
    found = [torque_from_pressure(config, block, gear)["torque_nm"][0] for gear in (None, "fast")]
    assert found == [3300, 1600]
    with pytest.raises(InputError, match="no torque_from_pressure"):
        torque_from_pressure(rig_file(LINE), block)


def test_which_machines_suit_a_screw():
    assert suitable(60, 0.8) == ["Hand lever"]
    assert suitable(76.1, 1.0) == suitable(88.9, 2.1) == ["KR E 20"]
    assert suitable(114, 3.5) == ["KRD-55", "KRB-40", "KRB-60", "KRB-90"]
    assert (suits("kr-e20", 76, 2), suits("KRB 60", 76, 2), suits("Other", 76, 2)) == (
        True,
        False,
        None,
    )


def test_the_manual_names_every_driver_and_key():
    page = (ROOT / "docs" / "rigs.md").read_text("utf-8")
    kinds = [*protocols("drivers").items(), *protocols("outputs").items()]
    words = {word for name, kind in kinds for word in (name, *kind.model_fields)}
    words |= set(type(rig_file(LINE).rig).model_fields)
    assert [word for word in sorted(words) if f"`{word}`" not in page] == []
    for name, kind in protocols("drivers").items():
        row = next(line for line in page.splitlines() if line.startswith(f"| `{name}` |"))
        assert ("maker's manual" in row) == kind.from_manual, name
