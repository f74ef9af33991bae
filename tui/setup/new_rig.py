"""A rig file from forms, with the sensors' live values shown before it is saved."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from textual.app import ComposeResult

from ...device.probe import Checkup, Probe, list_ports
from ...device.rigfile.config import RigFile, RigSettings
from ...device.rigfile.machines import MODELS
from ...device.rigfile.text import to_toml
from ...i18n import InputError, Msg, msg, number, tr
from ...i18n.units import Units, quantity
from ...intake.toml_files import validate
from ..frames.dialogs import Menu
from ..frames.form import Field, Form, Values, given
from ..frames.frame import Frame
from ..host import Host
from ..keys import Key
from ..settings import rigs_folder
from ..subcommands import file_stem, unused
from ..themes import BOLD, GOOD, PLAIN, Ink
from ..widgets.bars import Banner
from ..widgets.canvas import Line
from ..widgets.lists import Page
from .sensors import OTHERS, TORQUE, SensorKind

Use = Callable[[Path], object]
STOPS: dict[str, Msg | str] = {
    "lcus": "LCUS USB",
    "wb-mr6c": "Wiren Board WB-MR6C",
    "tm-r5": "ICP DAS tM-R5",
    "modbus": msg("another Modbus relay"),
    "dtr": "DTR",
    "rts": "RTS",
    "": msg("none: warnings only"),
}


def _port(name: str, label: Msg, optional: bool = False) -> Field:
    found = {port.name: f"{port.name}  {port.description}" for port in list_ports()}
    return Field(name, label, optional=optional, options=found)


def new_rig(app: Host, use: Use) -> None:
    if app.cab:
        app.cab.disconnect()  # its ports are about to be probed
    machines: dict[str, Msg | str] = {name: name for name in MODELS}
    fields = [
        Field("name", msg("Name of the rig")),
        Field(
            "model", msg("Machine"), "choice", "KR E 20", options=machines | {"": msg("another")}
        ),
        Field("max_torque_nm", msg("Nameplate torque"), "number", unit="nm", optional=True),
        Field("stop_lag_s", msg("Time it takes to stop"), "number", RigSettings().stop_lag_s, "s"),
        Field("calibrated_on", msg("Date of calibration"), "date", optional=True),
        Field(
            "sensor",
            msg("Torque sensor"),
            "choice",
            options={p: k.label for p, k in TORQUE.items()},
        ),
        Field("stop", msg("Stop relay"), "choice", options=STOPS),
        _port("stop_port", msg("Relay's port"), optional=True),
        Field("stop_address", msg("Relay's Modbus address"), "whole", optional=True),
    ]

    def take(values: Values) -> None:
        rig = given(values)
        sensor = rig.pop("sensor")
        keys = {"protocol": "stop", "port": "stop_port", "address": "stop_address"}
        stop = given({key: rig.pop(name, None) for key, name in keys.items()})
        if "protocol" in stop and "port" not in stop:
            raise InputError(msg("Fill in “{field}”.", field=msg("Relay's port")))
        validate(RigSettings, rig, rig["name"])
        data = {"rig": rig, "sensors": []} | ({"stop": stop} if "protocol" in stop else {})
        ask_sensor(app, data, sensor, TORQUE[sensor], use)

    app.push_screen(Form(msg("New rig: the machine"), fields, take, last=False))


def ask_sensor(app: Host, data: Values, protocol: str, kind: SensorKind, use: Use) -> None:
    baud = Field("baud", msg("Baud rate, if not its usual"), "whole", optional=True)

    def take(values: Values) -> None:
        sensor = kind.table(given(values)) | {"protocol": protocol}
        rig = data["rig"] | given(
            {"torque_from_pressure": sensor.pop("torque_from_pressure", None)}
        )
        whole = data | {"rig": rig, "sensors": [*data["sensors"], sensor]}
        app.push_screen(RigCheck(whole, validate(RigFile, whole, rig["name"]), use))

    title = msg("New rig: {sensor}", sensor=kind.label)
    fields = [_port("port", msg("Sensor's port")), baud, *kind.fields]
    app.push_screen(Form(title, fields, take, kind.help, last=False))


class RigCheck(Frame):
    """It holds the ports only while it is on top, and never switches the relay."""

    def __init__(self, data: Values, config: RigFile, use: Use) -> None:
        super().__init__()
        self._data, self._config, self._use = data, config, use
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
        return Banner(tr("New rig: live values"), tr("Load the sensor, and see that they move."))

    def buttons(self) -> list[Key]:
        return [
            Key("f2", tr("Save"), self._save, ink=GOOD),
            Key("a", tr("Add a sensor"), self._add),
            *super().buttons(),
        ]

    def lines(self) -> list[Line]:
        return _described(self._probe.look(), self.app.settings.units) if self._probe else []

    def _add(self) -> None:
        choices = [
            Key(
                "",
                str(kind.label),
                partial(ask_sensor, self.app, self._data, name, kind, self._use),
            )
            for name, kind in OTHERS.items()
        ]
        self.app.push_screen(Menu(msg("Add a sensor"), lambda: choices))

    def _save(self) -> None:
        rigs_folder().mkdir(parents=True, exist_ok=True)
        path = unused(rigs_folder() / f"{file_stem(self._config.rig.name)}.toml")
        path.write_text(to_toml(self._config), "utf-8")
        self._free_ports()
        self._use(path)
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
