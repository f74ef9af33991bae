"""`pilelog simulate`: a simulated rig on a pair of ports."""

import math
import signal
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...i18n import InputError, msg, tr
from ..options import FILE, json_option, lang_option, print_json

if TYPE_CHECKING:
    from ...device.simulator import Kind

# The simulator's KINDS, which `--help` should not have to import.
SCENARIOS = (
    *("sound", "boulder", "soft", "spin-out", "torn"),
    *("gravel", "restarts", "stick-slip", "ripple", "crust", "low-advance"),
    *("spun-free", "head-lifted", "noisy-laser", "coarse-depth", "whole-turns"),
    *("frozen-torque", "zero-torque", "stuck-counter", "lost-decimal"),
    *("clock-ms", "clock-seconds", "clock-frozen", "bursts", "ever-later"),
)


class Between(click.FloatRange):
    """click's own range lets "nan" through."""

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        number = float(super().convert(value, param, ctx))
        if math.isnan(number):
            self.fail(f"{value} is not a number.", param, ctx)
        return number


@click.command()
@click.option("--model", help="The machine.  [default: KR E 20, or KRB-60 with --hydraulic]")
@click.option("--hydraulic", is_flag=True, help="Motor pressures over Modbus.")
@click.option(
    "--scenario",
    type=click.Choice(SCENARIOS),
    default="sound",
    metavar="NAME",
    help=f"{', '.join(SCENARIOS)}.  [default: sound]",
)
@click.option("--seed", type=int, default=0, show_default=True, help="For soil and noise.")
@click.option("--speed", type=Between(0.1, 100), default=1.0, help="Times real time.")
@click.option(
    "--depth", type=Between(0.1, 50), default=2.0, help="Where it halts, m.  [default: 2]"
)
@click.option("--torque", type=Between(1, 12000), default=2500, help="Final, N·m.  [default: 2500]")
@click.option("--pty", is_flag=True, help="Pseudo-terminals in place of local sockets.")
@click.option("-o", "--output", type=FILE, help="Write its rig file here.")
@click.option("--seconds", type=Between(0, 1e6), help="End after this long, not at Ctrl-C.")
@json_option
@lang_option
def simulate(
    model: str | None,
    hydraulic: bool,
    scenario: "Kind",
    seed: int,
    speed: float,
    depth: float,
    torque: float,
    pty: bool,
    output: Path | None,
    seconds: float | None,
    as_json: bool,
) -> None:
    """Act as a rig: send real sensor bytes, and turn only while the relay is on."""
    from ...device.rigfile.text import to_toml
    from ...device.simulator import Scenario, Simulator

    pile = Scenario(scenario, depth_m=depth, final_torque_nm=torque, seed=seed)
    model = model or ("KRB-60" if hydraulic else "KR E 20")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        suppress(KeyboardInterrupt),
        Simulator(model, speed, pile, hydraulic or None, pty, repeat=True) as rig,
    ):
        text = to_toml(rig.rig_file())
        if output:
            _write(output, text)
        if as_json:
            print_json({"model": rig.model, "port": rig.port, "relay_port": rig.relay_port})
        else:
            click.echo(
                tr(
                    "Simulated {model}: sensors on {port}, relay on {relay}. Ctrl-C ends it.",
                    model=rig.model,
                    port=rig.port,
                    relay=rig.relay_port,
                )
            )
            click.echo(tr("Its rig file is {path}.", path=str(output)) if output else f"\n{text}")
        while seconds is None:
            time.sleep(60)
        time.sleep(seconds)


def _write(path: Path, text: str) -> None:
    """A real rig's file holds its calibration, so only a simulator's is replaced."""
    from ...store.output import whole_file

    with whole_file(path) as draft:
        if path.exists() and b"\nsimulated = true" not in path.read_bytes():
            raise InputError(
                msg("{path} is not a simulator's rig file. Choose another name.", path=str(path))
            )
        draft.write_text(text, "utf-8")
