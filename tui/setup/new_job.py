"""A small job from forms: one pile type, one borehole, and like piles on a grid."""

from functools import partial
from pathlib import Path

from ...calc.piles.pile import Pile
from ...calc.soils.borehole import SOIL_NAMES, Borehole
from ...control.planning.plans import plan_warnings
from ...i18n import InputError, Msg, msg, number
from ...intake.load import resolve_row
from ...intake.toml_files import validate
from ...job.design import Design, ScheduledPile
from ...job.labels import CHECK
from ...store.jobfile import JobFile
from ..frames.dialogs import Reading
from ..frames.form import Field, Form, Values, given
from ..host import Host
from ..settings import documents
from ..subcommands import file_stem, unused
from ..themes import BOLD
from .opening import open_job

MAX_PILES = 5000  # a larger job has a schedule of its own
YES_NO = {"": msg("no"), "yes": msg("yes")}
KINDS = {"ground-screw": msg("ground screw"), "helical": msg("helical pile")}
DENSITIES: dict[str, Msg | str] = {
    "": "—",
    "dense": msg("dense"),
    "medium": msg("of medium density"),
    "loose": msg("loose"),
}
INTENSITIES: dict[str, Msg | str] = {
    "": msg("not seismic"),
    **{n: n for n in ("7", "8", "9", "10")},
}
JOB = (
    Field("name", msg("Job name")),
    Field("site", msg("Site address"), optional=True),
    Field("kind", msg("Kind of pile"), "choice", options=KINDS),
    Field("diameter_mm", msg("Shaft diameter"), "number", unit="mm"),
    Field("wall_mm", msg("Wall thickness"), "number", unit="mm"),
    Field("length_m", msg("Pile length"), "number", unit="m"),
    Field("pitch_mm", msg("Thread or helix pitch"), "number", unit="mm"),
    Field("thread_width_mm", msg("Thread width"), "number", unit="mm", optional=True),
    Field("helix_diameter_mm", msg("Helix diameter"), "number", unit="mm", optional=True),
    Field("yield_mpa", msg("Steel's yield strength, MPa"), "number", 355),
    Field("rated_torque_nm", msg("Maker's torque rating"), "number", unit="nm", optional=True),
    Field(
        "intensity",
        msg("Seismic intensity"),
        "choice",
        options=INTENSITIES,
    ),
)
LAYER = (
    Field(
        "soil", msg("Soil"), "choice", "loam", options={str(s): n for s, n in SOIL_NAMES.items()}
    ),
    Field("bottom_m", msg("Depth of its bottom"), "number", unit="m"),
    Field("unit_weight_kn_m3", msg("Unit weight, kN/m³"), "number"),
    Field("phi_deg", msg("Angle of friction φ"), "number", unit="deg"),
    Field("c_kpa", msg("Cohesion c, kPa"), "number"),
    Field("il", msg("Liquidity index (clayey soil)"), "number", optional=True),
    Field("density", msg("Density (sand)"), "choice", options=DENSITIES),
    Field("void_ratio", msg("Void ratio"), "number", optional=True),
    Field("collapsible", msg("Collapses when soaked"), "choice", options=YES_NO),
    Field("more", msg("Another layer below"), "choice", options=YES_NO),
)
LOADS = (
    Field("depth_m", CHECK["design_depth"], "number", unit="m"),
    Field("min_torque_nm", msg("Least final torque"), "number", unit="nm", optional=True),
    Field("compression_kn", CHECK["compression"], "number", unit="kn", optional=True),
    Field("uplift_kn", CHECK["uplift"], "number", unit="kn", optional=True),
    Field("horizontal_kn", CHECK["horizontal"], "number", unit="kn", optional=True),
)
PILES = (
    Field("water_table_m", msg("Depth to groundwater"), "number", unit="m", optional=True),
    *LOADS,
    Field("count", msg("Number of piles"), "whole"),
    Field("per_row", msg("Piles in a row"), "whole", optional=True),
    Field("spacing_m", msg("Spacing of piles"), "number", unit="m", optional=True),
)


def new_job(app: Host) -> None:
    title = msg("New job: the pile")
    app.push_screen(Form(title, JOB, partial(_take_pile, app), last=False))


def _take_pile(app: Host, values: Values) -> None:
    pile = given(values)
    design: Values = {"job": {"name": pile.pop("name"), "site": pile.pop("site", "")}}
    if intensity := pile.pop("intensity", None):
        design["seismic"] = {"intensity": int(intensity)}
    made = validate(Pile, pile, str(JOB[2].label))
    name = f"{number(made.diameter_mm, '.4g')}×{number(made.wall_mm, '.3g')}"
    _ask_layer(app, design | {"pile_types": {name: pile}}, [])


def _ask_layer(app: Host, design: Values, above: list[Values]) -> None:
    title = msg("New job: soil layer {n}, from the top", n=len(above) + 1)

    def take(values: Values) -> None:
        layer = given(values) | {"collapsible": bool(values["collapsible"])}
        more, layers = layer.pop("more", None), [*above, layer]
        validate(Borehole, {"layers": layers}, str(LAYER[0].label))
        if more:
            _ask_layer(app, design, layers)
        else:
            save = partial(_create, app, design, layers)
            app.push_screen(Form(msg("New job: loads on each pile"), PILES, save))

    help = msg("Take the figures from the soil survey.")
    app.push_screen(Form(title, LAYER, take, help, last=False))


def _create(app: Host, data: Values, layers: list[Values], values: Values) -> None:
    row = given(values)
    borehole = {"layers": layers, "water_table_m": row.pop("water_table_m", None)}
    design = validate(Design, data | {"boreholes": {"1": borehole}}, data["job"]["name"])
    count, spacing_m = row.pop("count"), row.pop("spacing_m", None)
    per_row = row.pop("per_row", count)
    if not 1 <= count <= MAX_PILES or per_row < 1 or (spacing_m is not None and spacing_m <= 0):
        raise InputError(
            msg("Give 1 to {most} piles, and rows and spacing above zero.", most=MAX_PILES)
        )
    schedule = []
    for n in range(count):
        place = (
            {"x_m": n % per_row * spacing_m, "y_m": n // per_row * spacing_m} if spacing_m else {}
        )
        schedule.append(resolve_row(design, row | place | {"pile": str(n + 1)}))
    open_job(app, _write(design, schedule))
    if warnings := [(f"! {text}", BOLD) for text in plan_warnings(design, schedule)]:
        app.push_screen(Reading(msg("Before you begin"), warnings))


def _write(design: Design, schedule: list[ScheduledPile]) -> Path:
    documents().mkdir(parents=True, exist_ok=True)
    path = unused(documents() / f"{file_stem(design.job.name)}.db")
    JobFile.create(path, design, schedule).close()
    return path
