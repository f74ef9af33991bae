"""A new or changed rig file from forms, with the sensors' live values shown before it is saved."""

import shutil
import tomllib
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from textual.app import ComposeResult

from ...device.probe import Checkup, Probe, list_ports
from ...device.rigfile.config import RigFile, RigSettings
from ...device.rigfile.machines import MODELS
from ...device.rigfile.text import to_toml
from ...i18n import Msg, msg, number, tr
from ...i18n.units import Units, quantity
from ...intake.load import load_rig
from ...intake.toml_files import validate
from ...store.output import whole_file
from ..frames.dialogs import Menu
from ..frames.fields import Field, Values, filled, given, refusal
from ..frames.form import steps_line
from ..frames.frame import Frame
from ..host import Host
from ..keys import Key
from ..settings import rigs_folder
from ..subcommands import file_stem, unused
from ..themes import BOLD, GOOD, PLAIN, Ink
from ..widgets.bars import Banner
from ..widgets.canvas import Line
from ..widgets.lists import Page
from .design_forms import Steps
from .sensors import OTHERS, TORQUE, SensorKind

STOPS: dict[str, Msg | str] = {
    "lcus": "LCUS USB",
    "wb-mr6c": "Wiren Board WB-MR6C",
    "tm-r5": "ICP DAS tM-R5",
    "modbus": msg("another Modbus relay"),
    "dtr": "DTR",
    "rts": "RTS",
    "": msg("none: warnings only"),
}


BUS_STOPS = ("wb-mr6c", "tm-r5", "modbus")
STOP_KEYS = {"stop": "protocol", "stop_port": "port", "stop_address": "address"}
BAUD = Field("baud", msg("Baud rate, if not its usual"), "whole", optional=True)


@dataclass(frozen=True)
class Setup:
    steps: Steps
    use: Callable[[Path], object]  # once it is saved
    path: Path | None = None  # of the file that is being changed


def _port(name: str, label: Msg, taken: Collection[str] | None = None) -> Field:
    """It begins as the one port found that is not `taken`. A relay's is never guessed."""
    found = {port.name: f"{port.name}  {port.description}" for port in list_ports()}
    free = [] if taken is None else [port for port in found if port not in taken]
    hint = msg("F3 lists the ports found.") if found else msg("No port was found: plug it in.")
    return Field(name, label, default=free[0] if len(free) == 1 else None, options=found, hint=hint)


def _machine_fields(old: Values) -> list[Field]:
    rig = old.get("rig", {})
    machines: dict[str, Msg | str] = {n: n for n in (*MODELS, rig.get("model")) if n}
    sensors: dict[str, Msg | str] = {"": msg("as it is")} if old else {}
    sensors |= {protocol: kind.label for protocol, kind in TORQUE.items()}
    fields = [
        Field(
            "calibrated_on",
            msg("Date of calibration"),
            "date",
            optional=True,
            hint=msg("Of the torque sensor. Without it every pile is referred."),
        ),
        Field("model", msg("Machine"), "choice", options=machines | {"": msg("another")}),
        Field("sensor", msg("Torque sensor"), "choice", options=sensors),
        Field(
            "stop",
            msg("Stop relay"),
            "choice",
            options=STOPS,
            hint=msg("Without one, pilelog can only warn."),
        ),
        replace(_port("stop_port", msg("Relay's port")), when=lambda texts: bool(texts["stop"])),
        Field(
            "stop_address",
            msg("Relay's Modbus address"),
            "whole",
            optional=True,
            when=lambda texts: texts["stop"] in BUS_STOPS,
        ),
        Field(
            "stop_lag_s",
            msg("Time it takes to stop"),
            "number",
            RigSettings().stop_lag_s,
            "s",
            hint=msg("From the relay dropping to the head standing still. If unsure, give more."),
        ),
        Field("max_torque_nm", msg("Nameplate torque"), "number", unit="nm", optional=True),
        Field("name", msg("Name of the rig"), optional=True, hint=msg("Empty: the machine's.")),
        Field("sensor_serial", msg("Sensor's serial number"), optional=True),
        Field("calibration_certificate", msg("Calibration certificate"), optional=True),
    ]
    if not old:
        return filled(fields, {"model": "KR E 20"})
    stop = {name: old.get("stop", {}).get(key, "") for name, key in STOP_KEYS.items()}
    return filled(fields, {"model": ""} | rig | stop)


def set_up_rig(app: Host, use: Callable[[Path], object], path: Path | None = None) -> None:
    """A new rig, or the one in `path`, of which all that the forms do not ask is kept."""
    old = tomllib.loads(to_toml(load_rig(path))) if path else {}
    if app.cab:
        app.cab.disconnect()  # its ports are about to be probed
    setup = Setup(Steps(app, 3), use, path)

    def take(values: Values) -> None:
        sensor, stop = values.pop("sensor"), {k: values.pop(name) for name, k in STOP_KEYS.items()}
        if not (name := values["name"] or values["model"]):
            raise refusal("name", msg("Fill in “{field}”.", field=msg("Name of the rig")))
        rig = given(old.get("rig", {}) | values | {"name": name})
        validate(RigSettings, rig, "")
        was = old.get("stop", {})
        kept = was if was.get("protocol") == stop["protocol"] else {}
        data = given(old | {"rig": rig, "stop": stop["protocol"] and given(kept | stop)})
        if sensor:
            ask_sensor(setup, _without_torque(data), sensor, TORQUE[sensor])
        else:
            _ask_ports(setup, data)

    title = msg("Rig: the machine and its stop")
    setup.steps.ask(1, title, _machine_fields(old), take)


def _without_torque(data: Values) -> Values:
    """Less the sensors that the new torque sensor takes the place of."""
    if "sensors" not in data:
        return data | {"sensors": []}
    read = zip(data["sensors"], validate(RigFile, data, "").sensors, strict=True)
    others = [keys for keys, sensor in read if not {"torque_nm", "feed_bar"} & set(sensor.names)]
    return data | {"sensors": others, "rig": given(data["rig"] | {"torque_from_pressure": None})}


def _ask_ports(setup: Setup, data: Values) -> None:
    sensors = data["sensors"]
    fields = [
        replace(_port(str(n), msg("Port of {sensor}", sensor=s["protocol"])), default=s["port"])
        for n, s in enumerate(sensors)
    ]

    def take(ports: Values) -> None:
        moved = [sensor | {"port": ports[str(n)]} for n, sensor in enumerate(sensors)]
        setup.steps.app.push_screen(RigCheck(setup, data | {"sensors": moved}))

    setup.steps.ask(2, msg("Rig: the sensors' ports"), fields, take)


def ask_sensor(setup: Setup, data: Values, protocol: str, kind: SensorKind) -> None:
    def take(values: Values) -> None:
        sensor = kind.table(given(values)) | {"protocol": protocol}
        curve = given({"torque_from_pressure": sensor.pop("torque_from_pressure", None)})
        whole = data | {"rig": data["rig"] | curve, "sensors": [*data["sensors"], sensor]}
        setup.steps.app.push_screen(RigCheck(setup, whole))

    taken = [device.get("port") for device in (*data.get("sensors", ()), data.get("stop", {}))]
    fields = [_port("port", msg("Sensor's port"), taken), BAUD, *kind.fields]
    setup.steps.ask(2, msg("Rig: {sensor}", sensor=kind.label), fields, take, kind.help)


class RigCheck(Frame):
    """It holds the ports only while it is on top, and never switches the relay."""

    def __init__(self, setup: Setup, data: Values) -> None:
        config = validate(RigFile, data, "")
        super().__init__()
        self._setup, self._data, self._config = setup, data, config
        self._probe: Probe | None = None
        self.steered = self._page = Page(self.lines)

    def body(self) -> ComposeResult:
        yield self._page

    def on_screen_resume(self) -> None:
        if self.app.screen is self and not self._probe:
            self._probe = Probe(self._config)
            self.app.attempt(self._probe.open)

    def on_screen_suspend(self) -> None:
        self._free_ports()

    def on_unmount(self) -> None:
        self._free_ports()

    def _free_ports(self) -> None:
        probe, self._probe = self._probe, None
        if probe:
            probe.close()

    def heading(self) -> Banner:
        return Banner(tr("Load the sensor, and see that its values move."), steps_line(3, 3))

    def about(self) -> str:
        return tr("The sensors are read as they will be at work. The relay is never switched here.")

    def buttons(self) -> list[Key]:
        return [
            Key("f2", tr("Save"), self._save, ink=GOOD),
            Key("a", tr("Add a sensor"), self._add),
            Key("escape", tr("Back"), self.close),
        ]

    def lines(self) -> list[Line]:
        return _described(self._probe.look(), self.app.settings.units) if self._probe else []

    def _add(self) -> None:
        choices = [
            Key("", str(kind.label), partial(ask_sensor, self._setup, self._data, name, kind))
            for name, kind in OTHERS.items()
        ]
        self.app.push_screen(Menu(msg("Add a sensor"), lambda: choices))

    def _save(self) -> None:
        if path := self._setup.path:  # its comments would be lost, and its calibration may be
            shutil.copy2(path, unused(path.with_suffix(".bak")))
        else:
            rigs_folder().mkdir(parents=True, exist_ok=True)
            path = unused(rigs_folder() / f"{file_stem(self._config.rig.name)}.toml")
        with whole_file(path) as draft:
            draft.write_text(to_toml(self._config), "utf-8")
        self._free_ports()
        self._setup.use(path)
        self.app.say(msg("Saved as {path}", path=str(path)), GOOD)


def _described(seen: Checkup, units: Units) -> list[Line]:
    lines = [(f"{tr('Torque')}: {quantity(seen.torque_nm, 'nm', units)}", BOLD)]
    for sensor in seen.sensors:
        rate = tr(
            "{rate:.0f} readings a second, {bad} bad", rate=sensor.rate_hz, bad=sensor.bad_frames
        )
        values = (f"{name} = {number(value, 'z.2f')}" for name, value in sensor.values.items())
        lines += [("", PLAIN), (f"{sensor.protocol}, {sensor.port}: {rate}", BOLD)]
        lines.append(("   ".join(values), PLAIN))
    if seen.fix:
        lines.append((tr("RTK fixed") if seen.fix.fixed else tr("No RTK fix"), PLAIN))
    lines.append(("", PLAIN))
    lines += [(f"✖ {problem}", Ink("bad", bold=True)) for problem in seen.problems]
    return lines + [(f"! {text}", Ink("warn", bold=True)) for _, text in seen.warnings]
