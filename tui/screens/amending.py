"""Forms that add to a pile's record."""

from collections.abc import Callable, Sequence
from functools import partial

from ...control import amend, reassigning
from ...control.offline import HandEntry, enter_by_hand
from ...control.typed_readings import TypedReadings, enter_readings
from ...i18n import Msg, msg, tr
from ...intake.toml_files import validate
from ...job.entries import Survey
from ...job.labels import CHECK
from ...job.standing import Standing
from ...store.jobfile import JobFile
from ..frames.fields import YES_NO, Field, Values, given, refusal
from ..frames.form import Form
from ..host import Host
from ..keys import Key
from ..setup.job_fields import PLACE

REASON = Field("reason", msg("Reason"))
DEPTH = Field("depth_m", msg("Depth of the tip"), "number", unit="m")
NEAR = 10  # piles each way along the schedule, among which a wrong name is likeliest
INSTRUMENT = (
    Field("instrument", msg("Torque wrench"), optional=True),
    Field("calibrated_on", msg("Date of calibration"), "date", optional=True),
)
STEPS_M = {"si": 0.5, "us": 0.3048}
INTACT = {"": msg("unknown"), "yes": msg("yes"), "no": msg("no")}


def keys_for(app: Host, standing: Standing) -> list[Key]:
    """All that can be entered about a pile that is not being screwed."""
    pile, done = standing.row.pile, standing.current is not None
    short, planned = standing.status in ("referred", "rejected"), standing.status == "planned"
    again = done and bool(standing.same_steel)
    forms: list[tuple[str, str, Callable[[Host, str], object], bool]] = [
        ("s", tr("Surveyed"), survey, done),
        ("t", tr("Taped depth"), tape, done),
        ("b", tr("Pre-drilled"), predrill, True),
        ("v", tr("Moved from its place"), move, done),
        ("e", tr("Add an extension"), extend, done),
        ("l", tr("Its log belongs to another pile"), reassign, done),
        ("r", tr("Replaced by another pile"), replace, standing.latest is not None),
        ("x", tr("The pile was taken out"), remove, done),
        ("y", tr("The screw before this one was taken out"), partial(remove, earlier=True), again),
        ("f", tr("Something must be put right"), remedy, done),
        ("g", tr("It has been put right"), close_remedies, bool(standing.open_remedies)),
        ("c", tr("Engineer's concession"), concede, short),
        ("h", tr("Enter a pile screwed by hand"), by_hand, planned),
        ("i", tr("Enter readings taken by hand"), take_readings, planned),
    ]
    return [Key(key, label, partial(form, app, pile), on) for key, label, form, on in forms]


def _form(
    app: Host,
    pile: str,
    what: Msg,
    fields: Sequence[Field],
    store: Callable[..., object],
    help: Msg | str = "",
) -> None:
    """`store` gets the job, the pile, each field by its name, and the operator as `author`."""
    if cab := app.cab:

        def save(values: Values) -> None:
            store(cab.job, pile, **values, author=app.settings.operator)
            cab.changed()

        app.push_screen(Form(msg("Pile {pile}: {what}", pile=pile, what=what), fields, save, help))


def note(app: Host, pile: str) -> None:
    _form(app, pile, msg("Note"), [Field("text", msg("Note"))], amend.note)


def tape(app: Host, pile: str) -> None:
    _form(app, pile, msg("Taped depth"), [DEPTH], amend.tape)


def extend(app: Host, pile: str) -> None:
    field = Field("length_m", msg("Length added"), "number", unit="m")
    help = msg("Only for one that was not entered while screwing.")
    _form(app, pile, msg("Add an extension"), [field], amend.extend, help)


def predrill(app: Host, pile: str) -> None:
    fields = [
        Field("depth_m", msg("Depth of the hole"), "number", unit="m"),
        Field("diameter_mm", msg("Diameter of the hole"), "number", unit="mm", optional=True),
    ]
    help = msg("A pilot hole lowers what the pile can carry, so it may have to go deeper.")
    _form(app, pile, msg("Pre-drilled"), fields, amend.predrill, help)


def _survey(job: JobFile, pile: str, author: str, **values: float | None) -> None:
    if not given(values):
        raise refusal("x_m", msg("Give at least one figure."))
    amend.survey(job, {pile: validate(Survey, given(values), "")}, author)


def survey(app: Host, pile: str) -> None:
    fields = [
        *PLACE,
        Field("head_level_m", msg("Level of the head, in metres"), "number", optional=True),
        Field("tilt_deg", CHECK["tilt"], "number", unit="deg", optional=True),
    ]
    help = msg("As it stands. What is left empty keeps its earlier value.")
    _form(app, pile, msg("Surveyed"), fields, _survey, help)


def move(app: Host, pile: str) -> None:
    """The design keeps its place for the pile, so that the move is judged against it."""

    def store(
        job: JobFile, _pile: str, east: float, north: float, reason: str, author: str
    ) -> None:
        row = job.spec(pile).row
        text = tr(
            "Moved {east:.2f} m east and {north:.2f} m north: {reason}",
            east=east,
            north=north,
            reason=reason,
        )
        with job.writing():
            amend.note(job, pile, text, author)
            if row.x_m is not None and row.y_m is not None:
                _survey(job, pile, author, x_m=row.x_m + east, y_m=row.y_m + north)

    fields = [
        Field("east", msg("To the east"), "number", 0, "m", hint=msg("West is negative.")),
        Field("north", msg("To the north"), "number", 0, "m", hint=msg("South is negative.")),
        REASON,
    ]
    help = msg("By tape, from its designed place. It is judged where it now stands.")
    _form(app, pile, msg("Moved from its place"), fields, store, help)


def reassign(app: Host, pile: str) -> None:
    if not (cab := app.cab):
        return
    near = cab.job.piles(offset=max(0, cab.job.position(pile) - NEAR), limit=2 * NEAR)
    names = {other.pile: other.pile for other in near if other.status == "planned"}
    to = Field("to", msg("The pile that was screwed"), options=names, hint=msg("F3 lists some."))

    def store(job: JobFile, _pile: str, to: str, swap: str, reason: str, author: str) -> None:
        if to == cab.taken:
            raise refusal("to", msg("Finish pile {pile} first.", pile=to))
        if not swap and to != pile and job.standing(to).current:
            raise refusal("swap", msg("Pile {pile} has a record of its own.", pile=to))
        reassigning.reassign(job, pile, to, reason, author, swap=bool(swap))
        cab.renamed(pile, to)

    help = msg("The log is judged afresh as that pile, by its type, its limit and its loads.")
    swap = Field("swap", msg("The two names were exchanged"), "choice", options=YES_NO)
    _form(app, pile, msg("Its log belongs to another pile"), [to, REASON, swap], store, help)


def replace(app: Host, pile: str) -> None:
    hint = msg("A new name adds a pile with this one's type, loads and place.")
    fields = [Field("by", msg("The pile that replaces it"), hint=hint), REASON]
    _form(app, pile, msg("Replaced by another pile"), fields, amend.replace)


def remove(app: Host, pile: str, earlier: bool = False) -> None:
    store = partial(amend.remove, earlier=earlier)
    if earlier:
        help = msg("Until then, the last log is taken to be of the same steel.")
        _form(app, pile, msg("The screw before this one was taken out"), [REASON], store, help)
    else:
        help = msg("Its record stays, and its place is planned again.")
        _form(app, pile, msg("The pile was taken out"), [REASON], store, help)


def remedy(app: Host, pile: str) -> None:
    fields = [
        Field("text", msg("What must be done")),
        Field("due_on", msg("By what date"), "date", optional=True),
    ]
    help = msg("The pile is referred until it has been put right.")
    _form(app, pile, msg("Something must be put right"), fields, amend.remedy, help)


def close_remedies(app: Host, pile: str) -> None:
    field = Field("text", msg("What was done"))
    _form(app, pile, msg("It has been put right"), [field], amend.close_remedies)


def concede(app: Host, pile: str) -> None:
    def store(job: JobFile, _pile: str, engineer: str, reason: str, **_: str) -> None:
        amend.concede(job, pile, engineer, reason)

    fields = [Field("engineer", msg("Engineer's name")), REASON]
    help = msg("The pile is accepted in this engineer's name. Its failed checks stay on record.")
    _form(app, pile, msg("Engineer's concession"), fields, store, help)


def by_hand(app: Host, pile: str) -> None:
    fields = [
        DEPTH,
        Field("final_torque_nm", CHECK["min_torque"], "number", unit="nm", optional=True),
        Field("peak_torque_nm", CHECK["peak_torque"], "number", unit="nm", optional=True),
        Field("advance_mm", CHECK["advance"], "number", unit="mm", optional=True),
        Field("intact", msg("Torque held, with no sudden loss"), "choice", options=INTACT),
        *INSTRUMENT,
    ]

    def store(job: JobFile, _pile: str, intact: str, author: str, **values: object) -> None:
        held = {"yes": True, "no": False}.get(intact)
        typed = given(values | {"intact": held, "operator": author})
        enter_by_hand(job, pile, validate(HandEntry, typed, pile))

    help = msg("What is left out is unknown, and the pile is then referred.")
    _form(app, pile, msg("Enter a pile screwed by hand"), fields, store, help)


def take_readings(app: Host, pile: str) -> None:
    each = msg("One at the end of each step, from the top, with spaces between them.")
    fields = [
        Field("step_m", msg("Depth between readings"), "number", STEPS_M[app.settings.units], "m"),
        Field("torques_nm", msg("Torque readings"), "numbers", unit="nm", hint=each),
        DEPTH,
        Field("turns", msg("Turns made in each step"), "numbers", optional=True, hint=each),
        *INSTRUMENT,
    ]

    def store(job: JobFile, _pile: str, author: str, **values: object) -> None:
        enter_readings(job, pile, validate(TypedReadings, given(values) | {"operator": author}, ""))

    _form(app, pile, msg("Enter readings taken by hand"), fields, store)
