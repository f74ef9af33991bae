"""Forms that add to the job: notes, tapes, extensions, concessions, and piles."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ...control import amend
from ...control.offline import HandEntry, enter_by_hand
from ...i18n import Msg, msg
from ...intake.load import resolve_row
from ...intake.toml_files import validate
from ...job.labels import CHECK
from ...store.jobfile import JobFile, PileSummary
from ..frames.form import Field, Form, Values, given
from ..host import Host
from ..setup.new_job import LOADS

REASON = Field("reason", msg("Reason"))
INTACT = {"": msg("unknown"), "yes": msg("yes"), "no": msg("no")}


def _form(
    app: Host,
    title: Msg,
    fields: Sequence[Field],
    store: Callable[[JobFile, Values], object],
    help: Msg | str = "",
) -> None:
    if cab := app.cab:

        def save(values: Values) -> None:
            store(cab.job, values)
            cab.changed()

        app.push_screen(Form(title, fields, save, help))


def _about(pile: str, what: Msg) -> Msg:
    return msg("Pile {pile}: {what}", pile=pile, what=what)


def note(app: Host, pile: str) -> None:
    field, author = Field("text", msg("Note")), app.settings.operator
    _form(
        app,
        _about(pile, field.label),
        [field],
        lambda job, v: amend.note(job, pile, v["text"], author),
    )


def tape(app: Host, pile: str) -> None:
    field, author = Field("m", msg("Depth of the tip"), "number", unit="m"), app.settings.operator
    title = _about(pile, msg("Taped depth"))
    _form(app, title, [field], lambda job, v: amend.tape(job, pile, v["m"], author))


def extend(app: Host, pile: str) -> None:
    field, author = Field("m", msg("Length added"), "number", unit="m"), app.settings.operator
    title = _about(pile, msg("Add an extension"))
    help = msg("Only for one that was not entered while screwing.")
    _form(app, title, [field], lambda job, v: amend.extend(job, pile, v["m"], author), help)


def concede(app: Host, pile: str) -> None:
    fields = [Field("engineer", msg("Engineer's name")), REASON]
    title = _about(pile, msg("Engineer's concession"))
    help = msg("The pile is accepted in this engineer's name. Its failed checks stay on record.")
    _form(app, title, fields, lambda job, v: amend.concede(job, pile, **v), help)


def remove(app: Host, pile: str) -> None:
    title, author = _about(pile, msg("The pile was taken out")), app.settings.operator
    help = msg("Its record stays, and its place is planned again.")
    _form(app, title, [REASON], lambda job, v: amend.remove(job, pile, v["reason"], author), help)


def by_hand(app: Host, pile: str) -> None:
    fields = [
        Field("depth_m", msg("Depth of the tip"), "number", unit="m"),
        Field("final_torque_nm", CHECK["min_torque"], "number", unit="nm", optional=True),
        Field("peak_torque_nm", CHECK["peak_torque"], "number", unit="nm", optional=True),
        Field("advance_mm", CHECK["advance"], "number", unit="mm", optional=True),
        Field("intact", msg("Torque held, with no sudden loss"), "choice", options=INTACT),
        Field("instrument", msg("Torque wrench"), optional=True),
        Field("calibrated_on", msg("Date of calibration"), "date", optional=True),
    ]

    def store(job: JobFile, values: Values) -> None:
        intact = {"yes": True, "no": False}.get(values["intact"])
        typed = given(values | {"intact": intact, "operator": app.settings.operator})
        enter_by_hand(job, pile, validate(HandEntry, typed, pile))

    help = msg("What is left out is unknown, and the pile is then referred.")
    _form(app, _about(pile, msg("Enter a pile screwed by hand")), fields, store, help)


def add_pile(app: Host, like: PileSummary | None, added: Callable[[str], object]) -> None:
    """It starts as a copy of the pile under the cursor, so that no load is forgotten."""
    if not app.cab:
        return
    design = app.cab.job.design()
    row = app.cab.job.spec(like.pile).row.model_dump() if like else {}
    fields = [Field("pile", msg("Name of the pile"))]
    for name, label, names in (
        ("type", msg("Type of pile"), design.pile_types),
        ("borehole", msg("Borehole"), design.boreholes),
    ):
        if names:
            default = row[name] if row.get(name) in names else None
            fields.append(Field(name, label, "choice", default, options={n: n for n in names}))
    fields += [replace(load, default=row.get(load.name) or None) for load in LOADS]
    fields += [
        Field(
            "moment_knm",
            msg("Moment at the head, kN·m"),
            "number",
            row.get("moment_knm") or None,
            optional=True,
        ),
        Field("x_m", msg("Grid x (east), in metres"), "number", optional=True),
        Field("y_m", msg("Grid y (north), in metres"), "number", optional=True),
    ]

    def store(job: JobFile, values: Values) -> None:
        new = resolve_row(design, given(values))
        job.add_pile(new)
        added(new.pile)

    _form(app, msg("Add a pile"), fields, store)
