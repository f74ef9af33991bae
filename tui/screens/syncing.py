"""Turning sync on and off. The address is remembered for the job, and the password never."""

from functools import partial

from ...i18n import msg, tr
from ...store.fleet.address import Address
from ...store.sealed.taking import thin_records
from ..cab import Cab
from ..frames.dialogs import Menu
from ..frames.fields import YES_NO, Field, Values
from ..frames.form import Form
from ..host import Host
from ..keys import Key
from ..settings import Server
from ..syncer import Syncer

TITLE = msg("Sync with a server")


def sync_key(app: Host, cab: Cab) -> Key:
    return Key("y", str(TITLE), partial(_show, app, cab), not app.demo)


def resume_sync(app: Host, cab: Cab) -> None:
    """If it was on when this job was last open."""
    if (server := app.settings.servers.get(_name(cab))) and server.on:
        app.attempt(lambda: _start(app, cab, Address.of(server.url), server.thin))


def _show(app: Host, cab: Cab) -> None:
    if not (syncer := cab.syncer):
        _ask(app, cab)
        return
    choices = [
        Key("", tr("Change the server or the password"), partial(_ask, app, cab)),
        Key("", tr("Stop syncing"), partial(_stop, app, cab)),
    ]
    app.push_screen(Menu(f"{TITLE}: {syncer.note}", lambda: choices, syncer.problem))


def _ask(app: Host, cab: Cab) -> None:
    first = Server(thin=bool(thin_records(cab.job.db, most=1)))
    last = app.settings.servers.get(_name(cab), first)
    unkept = msg("It is not kept. With a password file, none need be typed.")
    fields = [
        Field("url", msg("Server"), default=last.url, hint="postgresql://user@host:5432/database"),
        Field("password", msg("Password"), optional=True, hint=unkept),
        Field("thin", msg("Leave other rigs' samples there"), "choice", last.thin, options=YES_NO),
    ]

    def save(values: Values) -> None:
        address = Address.of(values["url"])
        if values["password"]:
            address.secrets["password"] = values["password"]
        _start(app, cab, address, bool(values["thin"]))

    form = Form(TITLE, fields, save)
    form.inputs["password"].password = True
    app.push_screen(form)


def _start(app: Host, cab: Cab, address: Address, thin: bool) -> None:
    cab.stop_sync()
    cab.syncer = Syncer(cab.job.path, address, thin)
    _remember(app, cab, url=address.url, thin=thin, on=True)


def _stop(app: Host, cab: Cab) -> None:
    cab.stop_sync()
    _remember(app, cab, on=False)


def _remember(app: Host, cab: Cab, **changes: object) -> None:
    servers = app.settings.servers
    server = servers.get(_name(cab), Server()).model_copy(update=changes)
    app.choose(servers=servers | {_name(cab): server})


def _name(cab: Cab) -> str:
    return str(cab.job.path.resolve())
