"""What a record does not vouch for: checks that lack their data, and matters beyond pilelog."""

from ...i18n import Msg, msg
from ...job.design import Design, PileSpec, ScheduledPile
from ...job.records import CheckCode
from .checks import InService

# For each code that `not_checked` may give: what the design lacks.
LACKS: dict[CheckCode, Msg] = {
    "liquefaction": msg("Liquefaction is not checked: it needs a borehole."),
    "compression": msg("Compression is not checked: it needs compression_kn in the schedule."),
    "horizontal": msg(
        "The earthquake's horizontal load is not checked: the site is seismic, but the schedule "
        "gives no horizontal_kn."
    ),
    "frost_heave": msg(
        "Frost heave is not checked: it needs a borehole, and frost_depth_m in [site], which is 0 "
        "if frost does not act."
    ),
    "buckling": msg("Buckling is not checked: it needs a borehole with k_kn_m4."),
    "corrosion": msg(
        "Corrosion is not checked: it needs design_life_years in [foundation], and a borehole or "
        "corrosion to say what the ground is."
    ),
    "spacing": msg(
        "Spacing, and its effect on a group under horizontal load, is not checked: it needs x_m "
        "and y_m in the schedule."
    ),
}


def not_checked(
    spec: PileSpec, depth_m: float | None = None, extension_m: float = 0
) -> list[CheckCode]:
    """The checks that could bear on this pile, but that the design gives no data for."""
    service = InService(spec, depth_m or spec.row.depth_m or spec.pile.length_m, extension_m)
    return lacking(spec.design, spec.row, service)


def lacking(design: Design, row: ScheduledPile, service: InService) -> list[CheckCode]:
    """The same, for a caller that shares one `InService` among like piles."""
    frost_m, unplaced = design.site.frost_depth_m, row.x_m is None or row.y_m is None
    lacks: dict[CheckCode, object] = {
        "liquefaction": design.seismic and not row.borehole,
        "compression": not row.compression_kn,
        "horizontal": design.seismic and not (row.horizontal_kn or row.moment_knm),
        "frost_heave": frost_m is None or (frost_m and not row.borehole),
        "buckling": service.lacks_subgrade(row),
        "corrosion": service.loss_mm is None,
        "spacing": unplaced,
    }
    return [code for code, lacked in lacks.items() if lacked]


def not_covered(design: Design) -> list[Msg]:
    """What pilelog never checks, whatever the design gives. Each is an item of a list."""
    matters = [msg("settlement"), msg("permafrost"), msg("the cap"), msg("the structure above")]
    if any(layer.swelling for hole in design.boreholes.values() for layer in hole.layers):
        matters.append(msg("the heave of swelling soil"))
    return matters
