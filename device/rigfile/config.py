"""The rig file: the machine, its sensors, its stop output and its horn."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import combinations, pairwise
from typing import Annotated, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PositiveFloat,
    SerializeAsAny,
    TypeAdapter,
    field_validator,
    model_validator,
)

from ...i18n import InputError, Msg, msg
from ..sensing.sensor import Sensor, StreamSensor
from ..switching.output import Output
from ..wire.usb import same_port
from .settings import OnBus, Settings, Wired, by_protocol

Curve = tuple[tuple[float, float], ...]  # bar across the motor, N·m
Label = Annotated[str, Field(max_length=100, coerce_numbers_to_str=True)]
AnySensor = Annotated[SerializeAsAny[Sensor], BeforeValidator(partial(by_protocol, "drivers"))]
AnyOutput = Annotated[SerializeAsAny[Output], BeforeValidator(partial(by_protocol, "outputs"))]


class RigSettings(Settings):
    name: str = ""
    model: str | None = None
    max_torque_nm: PositiveFloat | None = None
    stop_lag_s: Annotated[float, Field(ge=0, le=5)] = 0.3
    accuracy_pct: Annotated[float, Field(ge=0, le=50)] | None = None
    calibrated_on: date | None = None
    sensor_serial: Label | None = None
    calibration_certificate: Label | None = None
    stale_s: Annotated[float, Field(gt=0, le=3600)] = 0.5
    simulated: bool = False
    torque_from_pressure: Curve | dict[str, Curve] | None = None  # one table, or one per gear

    @field_validator("torque_from_pressure", mode="before")
    @classmethod
    def _rising(cls, given: object) -> object:
        if given is None:
            return None
        # Each form is checked by itself, so that an error is not reported once for each.
        if isinstance(given, dict):
            gears = TypeAdapter(dict[str, Curve], config=cls.model_config).validate_python(given)
            curves = list(gears.values()) or [()]
        else:
            curves = [TypeAdapter(Curve, config=cls.model_config).validate_python(given)]
        for curve in curves:
            if len(curve) < 2 or any(b[0] <= a[0] or b[1] < a[1] for a, b in pairwise(curve)):
                raise InputError(
                    msg("Give two or more points [bar, N·m], with pressure and torque rising.")
                )
            if curve[-1][1] == curve[-2][1]:
                raise InputError(
                    msg("The last two points have the same torque, which would hide an overload.")
                )
        return given


class RigFile(Settings):
    rig: RigSettings = RigSettings()
    sensors: tuple[AnySensor, ...] = Field(min_length=1, max_length=32)
    stop: AnyOutput | None = None
    horn: AnyOutput | None = None

    @property
    def channels(self) -> frozenset[str]:
        """Those that its sensors read."""
        return frozenset(name for sensor in self.sensors for name in sensor.names)

    @property
    def torque_source(self) -> Literal["transducer", "pressure"]:
        return "transducer" if "torque_nm" in self.channels else "pressure"

    @property
    def torque_channels(self) -> tuple[str, ...]:
        """Those without which torque is unknown. Each reading of the first makes a sample."""
        if self.torque_source == "transducer":
            return ("torque_nm",)
        return ("feed_bar", "return_bar") if "return_bar" in self.channels else ("feed_bar",)

    @property
    def accuracy_pct(self) -> float:
        if self.rig.accuracy_pct is not None:
            return self.rig.accuracy_pct
        return 2 if self.torque_source == "transducer" else 10

    @property
    def gears(self) -> tuple[str, ...]:
        """The first is taken to be engaged until another is chosen."""
        tables = self.rig.torque_from_pressure
        return tuple(tables) if isinstance(tables, dict) else ()

    def devices(self) -> dict[str, Wired]:
        """By the key that the rig file gives each."""
        sensors = {f"sensors[{n}]": sensor for n, sensor in enumerate(self.sensors, 1)}
        return sensors | {k: out for k, out in (("stop", self.stop), ("horn", self.horn)) if out}

    def warnings(self) -> list[tuple[str, Msg]]:
        """What the operator should know before the start."""
        found = []
        if self.stop is None:
            text = msg("There is no stop output: pilelog can only warn. Stop the rig by hand.")
            found.append(("no_stop_output", text))
        elif self.stop.holds:
            text = msg("The stop relay stays on if the computer dies. Keep a hand on the lever.")
            found.append(("output_holds", text))
        if len(self.gears) > 1 and self.torque_source == "pressure":
            text = msg("Torque depends on the gear. Choose in pilelog the gear that is engaged.")
            found.append(("gear", text))
        if "stop_lag_s" not in self.rig.model_fields_set and any(s.filters for s in self.sensors):
            text = msg(
                "The torque sensor's own filter delays its readings. Set the filter low, "
                "and add its delay to stop_lag_s."
            )
            found.append(("filter_delay", text))
        return found

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        problems = list(self._torque_problems())
        for (key, device), (other_key, other) in combinations(self.devices().items(), 2):
            problems += _clashes(key, device, other_key, other)
        if problems:
            raise InputError(*problems)
        return self

    def _torque_problems(self) -> Iterator[Msg]:
        if not {"torque_nm", "feed_bar"} & self.channels:
            yield msg("sensors: none reads torque. Add a torque_nm or a feed_bar channel.")
        elif self.torque_source == "pressure" and self.rig.torque_from_pressure is None:
            yield msg(
                "rig.torque_from_pressure is missing. "
                "Give the calibration as [[bar, N·m], …] to turn feed_bar into torque."
            )


def _clashes(key: str, device: Wired, other_key: str, other: Wired) -> Iterator[Msg]:
    """Why the later device, `other`, cannot be used with the earlier one."""
    keys = {"key": other_key, "other": key}
    if isinstance(device, Sensor) and isinstance(other, Sensor):
        for name in other.names:
            if name in device.names and name != "time_s":
                yield msg("{key} and {other} both read {name}. Keep one.", name=name, **keys)
    shared = same_port(device.port) == same_port(other.port)
    if isinstance(device, OnBus) and isinstance(other, OnBus) and device.address == other.address:
        # Even on two ports, since adapters swap: "relay on" tells a DYN-200 to zero its torque.
        relay_and_sensor = isinstance(device, Sensor) and isinstance(other, Output)
        unlike_sensors = isinstance(other, Sensor) and device.protocol != other.protocol
        if relay_and_sensor or (shared and unlike_sensors):
            yield msg(
                "{key}.address is the same as that of {other}, which would take its commands. "
                "Give one of the devices another address.",
                **keys,
            )
    if not shared:
        return
    if isinstance(device, Output) and isinstance(other, Output) and device.contact == other.contact:
        yield msg("{key} and {other} are the same contact. Give the horn its own.", **keys)
    elif not _can_share(device, other):
        yield msg("{key}.port is already used by {other}. Give each its own port.", **keys)
    for setting in ("baud", "parity", "stop_bits"):
        if len({getattr(device, setting), getattr(other, setting)} - {None}) > 1:
            yield msg(
                "{key}.{setting} differs from that of {other} on the same port. Make them equal.",
                setting=setting,
                **keys,
            )


def _can_share(device: Wired, other: Wired) -> bool:
    if {device.protocol, other.protocol} & {"dtr", "rts"}:
        return True
    if isinstance(device, StreamSensor) and isinstance(other, StreamSensor):
        return device.shares_port and device.protocol == other.protocol
    return isinstance(device, OnBus) == isinstance(other, OnBus)
