"""Opening a job, and choosing the rig that it is screwed with."""

from functools import partial
from pathlib import Path

from ...control.restoring import restore
from ...i18n import Failure, InputError, msg, tr
from ...intake.load import load_rig
from ...job.labels import STATUS
from ...store.rescue import first_folder
from ..cab import Cab
from ..frames.dialogs import Menu, Working, ask, browse
from ..host import Host
from ..keys import Key
from ..practice import Practice
from ..screens.piles import offer_interrupted
from ..settings import rigs_folder
from .new_rig import set_up_rig


def open_job(app: Host, path: Path) -> None:
    """With the rig that it last had, or else asking for one."""
    known = (recent.rig for recent in app.settings.recent if recent.job == path.absolute())
    rig_path = next(known, None)
    app.enter_job(Cab.open(path), rig_path)
    if rig_path and rig_path.is_file():
        connect(app, rig_path)
    else:
        choose_rig(app)


def seek_job(app: Host, path: Path) -> None:
    """For a recent job whose file has gone."""

    def put_back(source: Path) -> None:
        def work() -> None:
            if problems := restore(path, source).problems:
                raise Failure(*problems)

        app.push_screen(Working(msg("The job is being put back."), work, opened))

    def forget() -> None:
        app.choose(recent=tuple(recent for recent in app.settings.recent if recent.job != path))

    opened, rescue = partial(open_job, app, path), msg("Put it back from a rescue file")
    text = msg(
        "If it is on a stick, plug that in and try again. If it was lost while open, the work is"
        " in the newest file named pilelog-rescued-…"
    )
    ask(
        app,
        msg("{path} is not there.", path=str(path)),
        text,
        (msg("Try again"), opened),
        (rescue, partial(browse, app, rescue, first_folder(), ".db", put_back)),
        (msg("Take it off this list"), forget),
    )


def connect(app: Host, path: Path) -> None:
    app.use_rig(load_rig(path), path)
    app.show_site()
    offer_interrupted(app)


def practise(app: Host) -> None:
    app.use_rig(Practice())
    app.show_site()


def _has_real_piles(cab: Cab) -> bool:
    """Practice must not fill the places of a job that is really being built."""
    firsts = (cab.job.piles(status=status, limit=1) for status in STATUS if status != "planned")
    return any("simulated" not in pile.marks for first in firsts for pile in first)


def choose_rig(app: Host) -> None:
    if not (cab := app.cab):
        return
    if cab.snapshot.phase == "recording":
        raise InputError(msg("Finish pile {pile} first.", pile=cab.snapshot.pile))
    cab.disarm()
    used = [recent.rig for recent in app.settings.recent if recent.rig]
    paths = dict.fromkeys([*used, *sorted(rigs_folder().glob("*.toml"))])
    find = partial(
        browse,
        app,
        msg("Open a rig file"),
        cab.job.path.absolute().parent,
        ".toml",
        partial(connect, app),
    )
    set_up = partial(set_up_rig, app, partial(connect, app))
    choices = [
        *(
            Key("", f"{path.stem}  ({path.parent.name})", partial(connect, app, path))
            for path in paths
            if path.is_file()
        ),
        Key("n", tr("Set up a new rig"), set_up),
        Key("e", tr("Edit the rig in use"), partial(set_up, cab.rig_path), bool(cab.rig_path)),
        Key(
            "s",
            tr("Simulated rig, for practice: its records are marked"),
            partial(practise, app),
            not _has_real_piles(cab),
        ),
        Key("f", tr("Open a rig file"), find),
        Key("0", tr("No rig: only look, and make papers"), cab.disconnect),
    ]
    app.push_screen(Menu(msg("Which rig?"), lambda: choices))
