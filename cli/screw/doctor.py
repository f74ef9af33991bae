"""`pilelog doctor`: the computer's ports, and what a rig's sensors and relay are doing."""

import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ...i18n import InputError, Msg, msg, number, tr
from ..options import FILE, json_option, lang_option, print_json
from .simulate import Between

if TYPE_CHECKING:
    from ...device.probe import Checkup, PortInfo, Role

PULSE_S = 1.0
LOOK_S = 0.25


@click.command()
@click.option("--rig", type=FILE, help="Check this rig file's devices.")
@click.option("--seconds", type=Between(0.1, 1e6), default=3.0, help="To watch for.  [default: 3]")
@click.option(
    "--test-relay", is_flag=True, help="Energise the stop relay for 1 s: the rig may turn."
)
@click.option("--test-horn", is_flag=True, help="Sound the horn for 1 s.")
@json_option
@lang_option
def doctor(
    rig: Path | None, seconds: float, test_relay: bool, test_horn: bool, as_json: bool
) -> None:
    """List ports; with --rig, show each sensor's values and say what is wrong."""
    from ...device.probe import list_ports

    asked: dict[Role, bool] = {"stop": test_relay, "horn": test_horn}
    roles = [role for role, wanted in asked.items() if wanted]
    if roles and not rig:
        raise InputError(msg("Give --rig, so that pilelog knows which output to test."))
    checkup = _examine(rig, seconds, roles, live=not as_json) if rig else None
    ports = list_ports()
    if as_json:
        print_json(
            {"ports": [asdict(port) for port in ports], **(_data(checkup) if checkup else {})}
        )
    else:
        click.echo("\n".join(_port_lines(ports) + (_lines(checkup) if checkup else [])))


def _examine(path: Path, seconds: float, roles: list["Role"], live: bool) -> "Checkup":
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    from ...device.probe import Probe
    from ...intake.load import load_rig

    config = load_rig(path)
    for role in roles:
        if getattr(config, role) is None:
            raise InputError(
                msg("{path} has no [{role}] table to test.", path=str(path), role=role)
            )
    console = Console(stderr=True)
    console.quiet = not (live and console.is_terminal)
    with Probe(config) as probe, Live(console=console, transient=True, auto_refresh=False) as shown:
        deadline = time.monotonic() + seconds
        with suppress(KeyboardInterrupt):
            while (left_s := deadline - time.monotonic()) > 0:
                time.sleep(min(LOOK_S, left_s))
                shown.update(Text("\n".join(_sensor_lines(probe.look()))), refresh=True)
        for role in roles:
            probe.pulse(role, PULSE_S)
        return probe.look()


def _port_lines(ports: list["PortInfo"]) -> list[str]:
    if not ports:
        return [tr("This computer has no serial ports. Plug in the sensor's adapter.")]
    lines = [tr("Serial ports:")]
    for port in ports:
        facts = (port.name, port.description, port.usb_id, port.serial_number, port.location)
        lines.append("  " + "  ".join(filter(None, facts)))
    return lines


def _sensor_lines(checkup: "Checkup") -> list[str]:
    lines = [tr("Torque now: {torque:z.0f} N·m", torque=checkup.torque_nm)]
    for sensor in checkup.sensors:
        lines.append(
            tr(
                "{protocol} on {port}: {rate:.1f} readings/s, bad frames: {bad}",
                protocol=sensor.protocol,
                port=sensor.port,
                rate=sensor.rate_hz,
                bad=sensor.bad_frames,
            )
        )
        lines += [
            f"  {name:<12}{number(value, 'z.3f'):>12}" for name, value in sensor.values.items()
        ]
    if fix := checkup.fix:
        quality = tr("RTK fixed") if fix.fixed else tr("not RTK fixed, so it cannot judge position")
        lines.append(f"GNSS: {number(fix.lat_deg, '.8f')}  {number(fix.lon_deg, '.8f')}  {quality}")
    return lines


def _lines(checkup: "Checkup") -> list[str]:
    lines = ["", *_sensor_lines(checkup)]
    for output in checkup.outputs:
        states = {True: tr("reads back on"), False: tr("reads back off"), None: tr("not read back")}
        state = states[output.read_back]
        if output.tested and not output.problem:
            state = tr("switched on and off: check that the contact moved")
        lines.append(f"[{output.role}] {output.protocol}, {output.port}: {state}")
    lines.append("")
    if checkup.simulated:
        lines.append(tr("This rig is simulated."))
    lines += [tr("Take note: {text}", text=text) for _, text in checkup.warnings]
    lines += [tr("Fault: {text}", text=problem) for problem in checkup.problems]
    return lines if checkup.problems else [*lines, tr("No fault found.")]


def _data(checkup: "Checkup") -> dict[str, object]:
    def plain(part: object) -> dict[str, object]:
        return {k: str(v) if isinstance(v, Msg) else v for k, v in vars(part).items()}

    return {
        "ok": not checkup.problems,
        "simulated": checkup.simulated,
        "torque_nm": checkup.torque_nm,
        "sensors": list(map(plain, checkup.sensors)),
        "outputs": list(map(plain, checkup.outputs)),
        "fix": checkup.fix and asdict(checkup.fix),
        "warnings": [{"code": code, "message": str(text)} for code, text in checkup.warnings],
        "problems": list(map(str, checkup.problems)),
    }
