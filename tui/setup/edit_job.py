"""Changing an open job's design or schedule. Each change is a new revision; the old ones stay."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from ...i18n import InputError, Msg, msg, tr
from ...intake.load import resolve_row
from ...intake.schedules import fitted
from ...intake.toml_files import validate
from ...job.design import Design, ScheduledPile
from ...store.connection import require_in_place
from ...store.jobfile import JobFile
from ..cab import Cab
from ..frames.dialogs import Menu, Working
from ..frames.fields import Field, Values, filled, given
from ..frames.form import Form
from ..host import Host
from ..keys import Key
from ..themes import GOOD
from .design_forms import Outlook, Steps, ask_job, ask_soil, ask_type, type_name
from .job_fields import LOADS, PLACE

SCOPES = {"": msg("this pile alone"), "planned": msg("all planned piles like it")}


def edit_job(app: Host, pile: str | None) -> None:
    """`pile` is the one under the cursor."""
    if not (cab := app.cab):
        return
    if cab.snapshot.phase == "recording":
        raise InputError(msg("Finish pile {pile} first.", pile=cab.snapshot.pile))
    editor = _Editor(app, cab, pile)
    types, boreholes = editor.data["pile_types"], editor.data.get("boreholes", {})
    choices = [
        Key("", tr("Name, frost, design life and seismic intensity"), editor.site),
        Key("", tr("Add a pile type"), partial(editor.pile_type, None)),
        Key(
            "",
            tr("Type, depth and loads of {pile}", pile=pile),
            partial(editor.row, pile or ""),
            bool(pile),
        ),
        *(Key("", tr("Pile type {name}", name=n), partial(editor.pile_type, n)) for n in types),
        *(
            Key("", tr("Soil of borehole {name}", name=n), partial(editor.soil, n))
            for n in boreholes
        ),
    ]
    app.push_screen(Menu(msg("Edit the job"), lambda: choices))


def add_pile(app: Host, like: str | None, added: Callable[[str], object]) -> None:
    """It starts as a copy of the pile under the cursor, so that no load is forgotten."""
    if not (cab := app.cab):
        return
    design = cab.job.design()

    def save(values: Values) -> None:
        cab.job.add_pile(new := resolve_row(design, given(values)))
        cab.changed()
        added(new.pile)

    row = cab.job.spec(like).row if like else None
    fields = [Field("pile", msg("Name of the pile")), *_row_fields(design, row), *PLACE]
    app.push_screen(Form(msg("Add a pile"), fields, save))


def _row_fields(design: Design, row: ScheduledPile | None) -> list[Field]:
    named = (
        ("type", msg("Type of pile"), design.pile_types),
        ("borehole", msg("Borehole"), design.boreholes),
    )
    fields = [Field(k, label, "choice", options={n: n for n in ns}) for k, label, ns in named if ns]
    if not row:
        return [*fields, *LOADS]
    loads = (replace(load, optional=load.optional or row.depth_m is None) for load in LOADS)
    return filled([*fields, *loads], row.model_dump(exclude_defaults=True))


class _Editor:
    def __init__(self, app: Host, cab: Cab, pile: str | None) -> None:
        self._app, self._cab, self._pile, self._steps = app, cab, pile, Steps(app, 2)
        self._design = cab.job.design()
        self.data = self._design.model_dump(exclude_unset=True)

    def site(self) -> None:
        ask_job(self._steps, 1, msg("Edit the job"), self.data, self._revise)

    def pile_type(self, name: str | None) -> None:
        types = self.data["pile_types"]

        def take(pile: Values) -> None:
            base = type_name(pile)
            names = (base, *(f"{base} ({n})" for n in range(2, len(types) + 2)))
            key = name or next(free for free in names if free not in types)
            note = msg("Give piles the type {name} by adding or editing them.", name=key)
            self._revise(self.data | {"pile_types": types | {key: pile}}, note="" if name else note)

        title = msg("Pile type {name}", name=name) if name else msg("Add a pile type")
        ask_type(self._steps, 1, title, types.get(name, {}), take)

    def soil(self, name: str) -> None:
        known = self.data["boreholes"]

        def take(borehole: Values) -> None:
            self._revise(self.data | {"boreholes": known | {name: borehole}})

        ask_soil(self._steps, 1, known[name], take)

    def row(self, pile: str) -> None:
        job = self._cab.job
        schedule = job.schedule()
        if not (old := next((row for row in schedule if row.pile == pile), None)):
            raise InputError(msg("Pile {pile} is no longer on the schedule.", pile=pile))
        asked = _row_fields(self._design, old)
        keys = {each.name for each in asked}

        def take(values: Values) -> None:
            planned = {p.pile for p in job.piles(status="planned")} if values.pop("scope") else ()
            shared, setting = {key: values[key] for key in keys}, old.model_dump(include=keys)

            def changed(row: ScheduledPile) -> ScheduledPile:
                alike = row.pile in planned and row.model_dump(include=keys) == setting
                news = values if row is old else shared if alike else None
                return resolve_row(self._design, row.model_dump() | news) if news else row

            self._revise(self.data, list(map(changed, schedule)))

        scope = Field("scope", msg("Change"), "choice", options=SCOPES)
        fields = [*asked, *filled(PLACE, old.model_dump()), scope]
        self._steps.ask(1, msg("Type, depth and loads of {pile}", pile=pile), fields, take)

    def _revise(
        self, data: Values, rows: Sequence[ScheduledPile] | None = None, note: Msg | str = ""
    ) -> None:
        app, cab, design = self._app, self._cab, validate(Design, data, "")
        schedule = fitted(list(rows or cab.job.schedule()), design)

        def save() -> None:
            require_in_place(cab.job.db)  # or another file of its name would be revised
            app.push_screen(Working(msg("The job is being revised."), revise, revised))

        def revise() -> None:
            with JobFile.open(cab.job.path) as job:
                job.revise(design, schedule)

        def revised() -> None:
            cab.name = design.job.name
            cab.changed()
            app.show_site(self._pile)
            app.say(msg("The job is revised."), GOOD)

        if cab.progress.done and not note:
            note = msg("Finished piles are judged afresh by the new design. The old one is kept.")
        app.push_screen(Outlook(self._steps, design, schedule, save, cab.job.site_tests(), note))
