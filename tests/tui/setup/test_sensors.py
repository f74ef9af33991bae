"""Each sensor's form makes a rig file that the drivers accept."""

import pytest

from pilelog.device.rigfile.config import RigFile
from pilelog.i18n import InputError
from pilelog.tui.frames.fields import given
from pilelog.tui.setup.sensors import OTHERS, TORQUE

TYPED = {
    "torque_decimals": "1",
    "tag": "fe56",
    "scale": "0.5",
    "range_bar": "400",
    "return_bar": "2",
    "points": "0=0 50,5=2200; 150=7400",
    "register": "4",
    "mm_per_count": "0.2",
}


def table(protocol, **typed):
    kind, typed = (TORQUE | OTHERS)[protocol], TYPED | typed
    values = {f.name: f.read(typed.get(f.name, f.first_text("si")), "si") for f in kind.fields}
    return kind.table(given(values)) | {"protocol": protocol, "port": protocol}


@pytest.mark.parametrize("protocol", TORQUE | OTHERS)
def test_the_form_gives_a_valid_rig(protocol):
    sensor = table(protocol)
    rig = given({"torque_from_pressure": sensor.pop("torque_from_pressure", None)})
    sensors = [sensor] if protocol in TORQUE else [sensor, table("dyn200-text")]
    assert RigFile.model_validate({"rig": rig, "sensors": sensors}).sensors[0].protocol == protocol


def test_a_current_loop_reads_zero_at_4_ma_and_its_range_at_20():
    sensor = table("waveshare-ai")
    loop = sensor["channels"]["return_bar"]
    assert [ua * loop["scale"] + loop["offset"] for ua in (4000, 20000)] == pytest.approx([0, 400])
    assert sensor["torque_from_pressure"] == [[0, 0], [50.5, 2200], [150, 7400]]


def test_a_reading_that_falls_is_turned_into_travel_downwards():
    assert table("briter")["channels"]["travel_m"]["scale"] == pytest.approx(-0.0002)
    assert table("tf-luna", sense="1")["channels"]["travel_m"]["scale"] == 1


@pytest.mark.parametrize("points", ["0 0 50 2200", "0=0=1", "a=b"])
def test_calibration_points_in_another_form_are_refused(points):
    with pytest.raises(InputError, match="bar=N·m pairs"):
        table("waveshare-ai", points=points)
