"""The sensors that the rig form knows: what to ask about each, and its table in the rig file."""

from collections.abc import Callable
from dataclasses import dataclass

from ...i18n import Msg, msg
from ..frames.fields import Field, Values, refusal

LOOP_ZERO_UA, LOOP_SPAN_UA = 4000, 16000
ADDRESS = Field("address", msg("Modbus address"), "whole", 1)
SCALE = Field("scale", msg("N·m per unit of its reading"), "number")
SENSE = Field(
    "sense",
    msg("As the pile sinks, its reading"),
    "choice",
    options={"-1": msg("falls"), "1": msg("rises")},
)
CHECKSUMS: dict[str, Msg | str] = {"": msg("no"), "xor": "XOR", "crc16": "CRC-16"}
LINES = ("time_s torque_nm turns depth_m", "torque_nm rpm depth_m", "torque_nm rpm", "torque_nm")


@dataclass(frozen=True)
class SensorKind:
    label: Msg | str
    fields: tuple[Field, ...] = ()
    table: Callable[[Values], Values] = dict  # the fields' values as keys of the rig file
    help: Msg | str = ""


def _channel(name: str, *keys: str) -> Callable[[Values], Values]:
    """Moves these values into the table of one channel."""

    def table(values: Values) -> Values:
        rest = {key: value for key, value in values.items() if key not in keys}
        return rest | {"channels": {name: {key: values[key] for key in keys}}}

    return table


def _travel(values: Values) -> Values:
    scale = int(values.pop("sense")) * values.pop("mm_per_count", 1000) / 1000
    return values | {"channels": {"travel_m": {"scale": scale}}}


def _pressure(values: Values) -> Values:
    scale = values.pop("range_bar") / LOOP_SPAN_UA
    loop = {"scale": scale, "offset": -LOOP_ZERO_UA * scale}
    inputs = {name: values.pop(name) for name in ("feed_bar", "return_bar") if name in values}
    try:
        pairs = [pair.split("=") for pair in values.pop("points").replace(";", " ").split()]
        points = [[float(x.replace(",", ".")) for x in (bar, nm)] for bar, nm in pairs]
    except ValueError:
        raise refusal("points", _POINTS_HELP) from None
    channels = {name: loop | {"input": n} for name, n in inputs.items()}
    return values | {"channels": channels, "torque_from_pressure": points}


_POINTS_HELP = msg("Write the head's calibration as bar=N·m pairs with spaces between the pairs.")
TORQUE = {
    "line": SensorKind(
        msg("logger that prints lines"),
        (
            Field(
                "fields", msg("Numbers in a line"), default=LINES[0], options={o: o for o in LINES}
            ),
            Field("checksum", msg("Checksum of each line"), "choice", options=CHECKSUMS),
        ),
        lambda values: values | {"fields": values["fields"].replace(",", " ").split()},
    ),
    "dyn200": SensorKind("DYN-200, Modbus", (ADDRESS,)),
    "dyn200-binary": SensorKind(
        msg("DYN-200, binary stream"),
        (
            Field("torque_decimals", msg("Decimals of torque on its display"), "whole"),
            Field("speed_decimals", msg("Decimals of speed on its display"), "whole", 0),
        ),
    ),
    "dyn200-text": SensorKind(msg("DYN-200, text stream")),
    "t24": SensorKind(
        "Mantracourt T24",
        (Field("tag", msg("Transmitter's tag")), SCALE),
        _channel("torque_nm", "scale"),
    ),
    "waveshare-ai": SensorKind(
        msg("motor pressure, Waveshare 4-20 mA"),
        (
            ADDRESS,
            Field("feed_bar", msg("Input of the feed pressure"), "whole", 1),
            Field("return_bar", msg("Input of the return pressure"), "whole", optional=True),
            Field("range_bar", msg("Pressure at 20 mA, bar"), "number"),
            Field("points", msg("Calibration points")),
        ),
        _pressure,
        _POINTS_HELP,
    ),
    "modbus": SensorKind(
        msg("another Modbus transducer"),
        (
            ADDRESS,
            Field(
                "table",
                msg("Register table"),
                "choice",
                options={t: t for t in ("holding", "input")},
            ),
            Field("register", msg("Register, counted from 0"), "whole"),
            Field(
                "type",
                msg("Type of number"),
                "choice",
                options={t: t for t in ("int16", "uint16", "int32", "uint32", "float32")},
            ),
            Field(
                "word_order",
                msg("Word order"),
                "choice",
                options={o: o for o in ("high-first", "low-first")},
            ),
            SCALE,
        ),
        _channel("torque_nm", "table", "register", "type", "word_order", "scale"),
    ),
}
OTHERS = {
    "tf-luna": SensorKind(msg("depth: TF-Luna or TFmini laser"), (SENSE,), _travel),
    "sen0366": SensorKind(msg("depth: SEN0366 laser"), (SENSE,), _travel),
    "briter": SensorKind(
        msg("depth: Briter draw-wire"),
        (ADDRESS, Field("mm_per_count", msg("Millimetres per count"), "number"), SENSE),
        _travel,
    ),
    "witmotion": SensorKind(msg("lean: WitMotion inclinometer")),
    "nmea": SensorKind(msg("position: GNSS receiver")),
}
