"""The acceptance record, the pile table and a backup, made without leaving the screen."""

from datetime import datetime
from functools import partial
from pathlib import Path

from ...i18n import Msg, msg, tr
from ..frames.dialogs import Menu, browse
from ..host import Host
from ..keys import Key
from ..subcommands import Subcommand, file_stem, unused

TABLES = {".xlsx": "Excel", ".csv": "CSV", ".geojson": "GeoJSON", ".dxf": "DXF"}


def show_documents(app: Host) -> None:
    if not (cab := app.cab):
        return

    def use(folder: Path) -> None:
        cab.papers = folder
        show_documents(app)

    table = msg("Table of piles")
    choices = [
        Key("", tr("Acceptance record, PDF"), partial(report, app)),
        *(
            Key("", f"{table}, {kind}", partial(_make, app, table, "export", suffix))
            for suffix, kind in TABLES.items()
        ),
        Key(
            "",
            tr("Backup of the job"),
            partial(_make, app, msg("Backup of the job"), "backup", ".db"),
        ),
        Key(
            "f",
            tr("Save in another folder"),
            partial(browse, app, msg("Save in another folder"), cab.papers, None, use),
        ),
    ]
    where = msg("They are saved in {folder}", folder=str(cab.papers))
    app.push_screen(Menu(msg("Papers"), lambda: choices, where))


def report(app: Host, pile: str | None = None) -> None:
    options = ["--units", app.settings.units, *([f"--pile={pile}"] if pile else [])]
    _make(app, msg("Acceptance record, PDF"), "report", ".pdf", *options, about=pile or "")


def _make(app: Host, name: Msg, command: str, suffix: str, *options: str, about: str = "") -> None:
    if not (cab := app.cab):
        return
    job = cab.job.path.absolute()
    stem = file_stem(f"{job.stem[:24]} {about[:16]} {datetime.now():%Y-%m-%d %H%M}")
    out = unused(cab.papers / (stem + suffix))
    if all(subcommand.out != out for subcommand in app.subcommands):
        app.subcommands.append(Subcommand(name, out, command, job, "-o", out, *options))
    app.say(msg("{what}: being made. You can go on working.", what=name))
