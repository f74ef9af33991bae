"""`pilelog`, `pilelog demo` and `pilelog run`: the screen."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...i18n import LANGUAGES, InputError, language, msg, use_language
from ..hand_over.serve import address_options, live_page
from ..options import FILE, job_argument, lang_option

if TYPE_CHECKING:
    from ...control.remote import Remote
    from ...tui.settings import Settings


def look_options(command: Callable[..., None]) -> Callable[..., None]:
    """Each holds for this run; without it the screen's own setting is used."""
    units = click.option("--units", type=click.Choice(["si", "us"]), help="Units to show.")
    theme = click.option("--theme", type=click.Choice(["daylight", "dark"]), help="Colours.")
    return lang_option(units(theme(command)))


def start() -> None:
    if not _on_terminal():
        click.echo(click.get_current_context().get_help())
        return
    from ...tui.app import PilelogApp

    PilelogApp(_settings()).run_to_end()


@click.command()
@look_options
def demo(**look: str | None) -> None:
    """Show a sample job on a simulated rig, with no set-up."""
    settings = _settings(**look)
    _need_terminal()
    from ...tui.app import PilelogApp
    from ...tui.demo import open_demo

    app = PilelogApp(settings, open_demo)
    app.run_to_end()
    for path in app.saved:
        click.echo(path)


@click.command()
@job_argument
@click.option("--rig", type=FILE, help="The rig file. Without it, the screen asks.")
@click.option("--operator", help="The operator's name, for the records.")
@click.option("--serve", is_flag=True, help="Also show the job and the gauges as a web page.")
@address_options
@look_options
def run(
    job: Path,
    rig: Path | None,
    serve: bool,
    host: str | None,
    port: int | None,
    **chosen: str | None,
) -> None:
    """Open a job on the screen, and screw its piles."""
    settings = _settings(**chosen)
    with live_page(job, serve, host, port, settings.units) as page:
        _run(job, rig, settings, page)


def _run(job: Path, rig: Path | None, settings: "Settings", page: "Remote | None") -> None:
    from ...intake.load import load_rig
    from ...tui.app import PilelogApp
    from ...tui.cab import Cab
    from ...tui.setup.opening import open_job

    config = load_rig(rig) if rig else None
    cab = Cab.open(job)
    try:
        if config:
            cab.connect(config, settings.operator)
            cab.wait_until_ready()
        _need_terminal()
    except BaseException:
        cab.close()
        raise
    if config:
        PilelogApp(settings, lambda app: app.enter_job(cab, rig), page).run_to_end()
    else:
        cab.close()
        PilelogApp(
            settings, lambda app: app.attempt(partial(open_job, app, job)), page
        ).run_to_end()


def _settings(**chosen: Any) -> "Settings":
    from ...tui.settings import load

    context = click.get_current_context()
    sources = (c.get_parameter_source("lang") for c in (context, context.find_root()))
    if click.core.ParameterSource.COMMANDLINE in sources:
        chosen["language"] = language()
    elif os.environ.get("PILELOG_LANG") in LANGUAGES:
        chosen["language"] = os.environ["PILELOG_LANG"]
    settings = load().model_copy(update={k: v for k, v in chosen.items() if v is not None})
    use_language(settings.language)
    return settings


def _on_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))


def _need_terminal() -> None:
    if not _on_terminal():
        raise InputError(msg("The screen needs a terminal. Without one, use pilelog record."))
