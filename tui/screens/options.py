"""Language, units, theme and the operator's name."""

from functools import partial

from ...i18n import msg, tr
from ..frames.dialogs import Menu
from ..frames.fields import Field
from ..frames.form import Form
from ..host import Host
from ..keys import Key
from .phone import phone_keys


def common_keys(app: Host) -> list[Key]:
    # In both languages, for whoever cannot read the present one.
    label = "Settings · Настройки"
    return [
        *phone_keys(app),
        Key("o", label, lambda: show_settings(app)),
        Key("q", tr("Quit"), lambda: app.leave(app.exit)),
    ]


def language_key(app: Host) -> Key:
    name, other = ("Русский", "ru") if app.settings.language == "en" else ("English", "en")
    return Key("l", name, lambda: app.choose(language=other))


def operator_key(app: Host) -> Key:
    name = Field("name", msg("Name"), default=app.settings.operator, optional=True)
    form = partial(Form, msg("Operator"), [name], lambda v: app.choose(operator=v["name"] or ""))
    return Key("w", f"{tr('Operator')}: {name.default or '—'}", lambda: app.push_screen(form()))


def show_settings(app: Host) -> None:
    def choices() -> list[Key]:
        now = app.settings
        si, day = now.units == "si", now.theme == "daylight"
        units = tr("Show US units") if si else tr("Show SI units")
        theme = tr("Dark theme") if day else tr("Daylight theme")
        return [
            language_key(app),
            Key("u", units, lambda: app.choose(units="us" if si else "si")),
            Key("t", theme, lambda: app.choose(theme="dark" if day else "daylight")),
            operator_key(app),
        ]

    app.push_screen(Menu(msg("Settings"), choices, stay=True))
