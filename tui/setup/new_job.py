"""A small job from forms: one pile type, one borehole, and like piles on a grid."""

from functools import partial

from ...i18n import msg
from ...intake.load import resolve_row
from ...intake.toml_files import validate
from ...job.design import Design, ScheduledPile
from ...store.jobfile import JobFile
from ..frames.fields import Values, given, refusal
from ..host import Host
from ..settings import documents
from ..subcommands import file_stem, unused
from .design_forms import Outlook, Steps, ask_job, ask_soil, ask_type, type_name
from .job_fields import COUNT, GRID, LOADS
from .opening import open_job

MAX_PILES = 5000  # a larger job has a schedule of its own


def new_job(app: Host) -> None:
    steps = Steps(app, 5)

    def pile(design: Values) -> None:
        ask_type(steps, 2, msg("New job: the pile"), {}, partial(soil, design))

    def soil(design: Values, made: Values) -> None:
        ask_soil(steps, 3, {}, partial(piles, design | {"pile_types": {type_name(made): made}}))

    def piles(data: Values, borehole: Values) -> None:
        design = validate(Design, data | {"boreholes": {"1": borehole}}, "")
        title = msg("New job: the piles and their loads")
        steps.ask(4, title, (COUNT, *LOADS, *GRID), partial(outlook, design))

    def outlook(design: Design, values: Values) -> None:
        schedule = _schedule(design, given(values))
        app.push_screen(Outlook(steps, design, schedule, partial(_create, app, design, schedule)))

    ask_job(steps, 1, msg("New job: the site"), {}, pile)


def _schedule(design: Design, row: Values) -> list[ScheduledPile]:
    count, spacing_m = row.pop("count"), row.pop("spacing_m", None)
    per_row = row.pop("per_row", count)
    if not 1 <= count <= MAX_PILES:
        raise refusal("count", msg("Give 1 to {most} piles.", most=MAX_PILES))
    for name, value in (("per_row", per_row), ("spacing_m", spacing_m)):
        if value is not None and value <= 0:
            raise refusal(name, msg("It must be more than zero."))
    places = (
        {"x_m": n % per_row * spacing_m, "y_m": n // per_row * spacing_m} if spacing_m else {}
        for n in range(count)
    )
    return [
        resolve_row(design, row | place | {"pile": str(n)}) for n, place in enumerate(places, 1)
    ]


def _create(app: Host, design: Design, schedule: list[ScheduledPile]) -> None:
    documents().mkdir(parents=True, exist_ok=True)
    path = unused(documents() / f"{file_stem(design.job.name)}.db")
    JobFile.create(path, design, schedule).close()
    open_job(app, path)
