"""What the forms ask about a job, a pile type, a soil layer and a pile."""

from ...calc.soils.borehole import SOIL_NAMES
from ...i18n import Msg, msg
from ...job.labels import CHECK
from ..frames.fields import YES_NO, Field, Texts

KINDS = {"ground-screw": msg("ground screw"), "helical": msg("helical pile")}
SHAFTS = {"round": msg("round"), "square": msg("square")}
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


def _helical(texts: Texts) -> bool:
    return texts["kind"] == "helical"


def _sandy(texts: Texts) -> bool:
    return texts["soil"].endswith("-sand") or texts["soil"] == "gravel"


def _clayey(texts: Texts) -> bool:
    return texts["soil"] in ("sandy-loam", "loam", "clay")


def _not_rock(texts: Texts) -> bool:
    return texts["soil"] != "rock"


JOB = (
    Field("name", msg("Job name"), hint=msg("It heads the acceptance record.")),
    Field(
        "frost_depth_m",
        msg("Depth of frost"),
        "number",
        unit="m",
        optional=True,
        hint=msg("The design depth of freezing. 0: frost does not act. Empty: it is not checked."),
    ),
    Field(
        "design_life_years",
        msg("Design life, years"),
        "number",
        optional=True,
        hint=msg("For the steel that rusts away. Empty: corrosion is not checked."),
    ),
    Field("intensity", msg("Seismic intensity"), "choice", options=INTENSITIES),
    Field("site", msg("Site address"), optional=True),
)
TYPE = (
    Field(
        "kind",
        msg("Kind of pile"),
        "choice",
        options=KINDS,
        hint=msg("A ground screw has a thread; a helical pile has one or more plates."),
    ),
    Field("shaft", msg("Shape of the shaft"), "choice", options=SHAFTS, when=_helical),
    Field(
        "diameter_mm",
        msg("Shaft diameter"),
        "number",
        unit="mm",
        hint=msg("Outside. Of a square shaft, its side."),
    ),
    Field(
        "wall_mm",
        msg("Wall thickness"),
        "number",
        unit="mm",
        optional=True,
        hint=msg("It sets the torque limit. Leave it empty only for a solid square bar."),
    ),
    Field("length_m", msg("Pile length"), "number", unit="m", hint=msg("Without extensions.")),
    Field(
        "pitch_mm",
        msg("Thread or helix pitch"),
        "number",
        unit="mm",
        hint=msg("How far it should sink in one turn."),
    ),
    Field(
        "thread_width_mm",
        msg("Thread width"),
        "number",
        unit="mm",
        optional=True,
        hint=msg("How far the thread stands out from the shaft."),
        when=lambda texts: not _helical(texts),
    ),
    Field(
        "helices_mm",
        msg("Helix diameters"),
        "numbers",
        unit="mm",
        hint=msg("One, or several from the lowest up with spaces between them."),
        when=_helical,
    ),
    Field(
        "yield_mpa",
        msg("Steel's yield strength, MPa"),
        "number",
        optional=True,
        hint=msg("From the steel's certificate. Empty: 355, though look-alike screws have 245."),
    ),
    Field(
        "rated_torque_nm",
        msg("Maker's torque rating"),
        "number",
        unit="nm",
        optional=True,
        hint=msg("The rig is stopped below it. A square shaft must have one."),
    ),
)
LAYER = (
    Field(
        "soil", msg("Soil"), "choice", "loam", options={str(s): n for s, n in SOIL_NAMES.items()}
    ),
    Field(
        "bottom_m",
        msg("Depth of its bottom"),
        "number",
        unit="m",
        hint=msg("From the ground, not the layer's thickness. The last must lie below the tip."),
    ),
    Field("unit_weight_kn_m3", msg("Unit weight, kN/m³"), "number"),
    Field("phi_deg", msg("Angle of friction φ"), "number", unit="deg", when=_not_rock),
    Field("c_kpa", msg("Cohesion c, kPa"), "number", when=_not_rock),
    Field(
        "il",
        msg("Liquidity index"),
        "number",
        hint=msg("Below 0 the soil is hard; above 1 it flows."),
        when=_clayey,
    ),
    Field("density", msg("Density of the soil"), "choice", options=DENSITIES, when=_sandy),
    Field("void_ratio", msg("Void ratio"), "number", optional=True, when=_not_rock),
    Field("collapsible", msg("Collapses when soaked"), "choice", options=YES_NO, when=_not_rock),
    Field("swelling", msg("Swells when wet"), "choice", options=YES_NO, when=_clayey),
    Field("more", msg("Another layer below"), "choice", options=YES_NO),
    Field(
        "water_table_m",
        msg("Depth to groundwater"),
        "number",
        unit="m",
        optional=True,
        hint=msg("Empty: the borehole met none."),
        when=lambda texts: not texts["more"],
    ),
)
_LOAD = msg("The design load on one pile. Empty: there is none.")
LOADS = (
    Field(
        "depth_m",
        CHECK["design_depth"],
        "number",
        unit="m",
        hint=msg("Of the tip, or of the lowest helix."),
    ),
    Field("compression_kn", CHECK["compression"], "number", unit="kn", optional=True, hint=_LOAD),
    Field(
        "min_torque_nm",
        msg("Least final torque"),
        "number",
        unit="nm",
        optional=True,
        hint=msg("If the design names one."),
    ),
    Field(
        "dead_kn",
        msg("Permanent compression"),
        "number",
        unit="kn",
        optional=True,
        hint=msg("The part of the load that is always there. It holds the pile down in frost."),
    ),
    Field("uplift_kn", CHECK["uplift"], "number", unit="kn", optional=True, hint=_LOAD),
    Field("horizontal_kn", CHECK["horizontal"], "number", unit="kn", optional=True, hint=_LOAD),
    Field("moment_knm", msg("Moment at the head, kN·m"), "number", optional=True, hint=_LOAD),
)
PLACE = (
    Field("x_m", msg("Grid x (east), in metres"), "number", optional=True),
    Field("y_m", msg("Grid y (north), in metres"), "number", optional=True),
)
GRID = (
    Field("per_row", msg("Piles in a row"), "whole", optional=True),
    Field(
        "spacing_m",
        msg("Spacing of piles"),
        "number",
        unit="m",
        optional=True,
        hint=msg("It sets the piles out on a grid, for the plan. Empty: they have no place."),
    ),
)
COUNT = Field("count", msg("Number of piles"), "whole", hint=msg("They are named 1, 2, 3 and on."))
