"""What the codes' tables give for one soil: side resistance, bearing factors and reductions."""

from functools import cache

from ..foundation import Direction
from ..tables import column, interpolate, rows
from .borehole import Layer, Seismic
from .strata import Stratum

SIDE_TABLE_ENDS_M = 40
PHI_RANGE_DEG = (13, 34)
_IL_OF_COLUMNS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_SAND_READS_AS_IL = {"fine-sand": 0.3, "silty-sand": 0.4}  # coarser sand: the first column
_DENSE_CLAYEY_BELOW_E = {"sandy-loam": 0.5, "loam": 0.5, "clay": 0.6}
RECURRENCE_FACTOR = {1: 0.85, 2: 1.0, 3: 1.15}


def grips(layer: Layer) -> bool:
    """Whether the side-resistance table covers this soil."""
    return layer.density != "loose" if layer.sand else layer.clayey and (layer.il or 0) <= 1


def side_kpa(layer: Layer, depth_m: float) -> float:
    """f from SP24 table 7.3. Above its first row, the slope from 1 to 2 m goes on (ours)."""
    if not grips(layer):
        return 0.0
    f = _side_column(_SAND_READS_AS_IL.get(layer.soil, 0) if layer.sand else layer.il or 0)
    if depth_m < 1:
        return f[0] - (f[1] - f[0]) * (1 - depth_m)
    return interpolate(depth_m, column("side_resistance", "depth_m"), f)


@cache
def _side_column(il: float) -> list[float]:
    table = ([float(cell) for cell in row.values()][1:] for row in rows("side_resistance"))
    return [interpolate(il, _IL_OF_COLUMNS, cells) for cells in table]


def density_factor(layer: Layer) -> float:
    """What the table's notes add to f for dense soil."""
    if layer.sand:
        return 1.3 if layer.density == "dense" else 1.0
    dense = layer.void_ratio and layer.void_ratio < _DENSE_CLAYEY_BELOW_E.get(layer.soil, 0)
    return 1.15 if dense else 1.0


def bearing_factors(phi_deg: float) -> tuple[float, float]:
    """α1 and α2 from SP24 table 7.10: nothing below its range, the last row above it (ours)."""
    if phi_deg < PHI_RANGE_DEG[0]:
        return 0.0, 0.0
    angles = column("bearing_factors", "phi_I_deg")
    return (
        interpolate(phi_deg, angles, column("bearing_factors", "alpha1")),
        interpolate(phi_deg, angles, column("bearing_factors", "alpha2")),
    )


def gamma_eq1(soil: Stratum, seismic: Seismic) -> float:
    """On the bearing. 0 where the table has no value (ours)."""
    il = soil.layer.il or 0
    sand = "dense sand" if soil.layer.density == "dense" else "medium-dense sand"
    return _gamma_eq("gamma_eq1", soil, seismic, sand, "0<=IL<=0.5" if il <= 0.5 else "")


def gamma_eq2(soil: Stratum, seismic: Seismic) -> float:
    """On the side. IL = 0.75 stands in two of the table's columns, and takes the lower."""
    il = soil.layer.il or 0
    plastic = "0<=IL<=0.75" if il < 0.75 else "0.75<=IL<1" if il < 1 else ""
    return _gamma_eq("gamma_eq2", soil, seismic, "dense or medium-dense sand", plastic)


def _gamma_eq(which: str, soil: Stratum, seismic: Seismic, sand: str, plastic: str) -> float:
    if not grips(soil.layer) or soil.liquefiable:
        return 0.0
    if soil.layer.sand:
        kind = (sand, "saturated" if soil.saturated else "slightly moist or moist")
    else:
        kind = ("clayey", "IL<0" if (soil.layer.il or 0) < 0 else plastic)
    value = _seismic_table().get((str(seismic.intensity), which, *kind), 0.0)
    return value * RECURRENCE_FACTOR[seismic.recurrence]


@cache
def _seismic_table() -> dict[tuple[str, ...], float]:
    return {
        (row["intensity"], row["coefficient"], row["soil"], row["state"]): float(row["value"] or 0)
        for row in rows("seismic_gamma_eq")
    }


def helical_gamma_c(soil: Stratum, direction: Direction, *, alternating: bool) -> float | None:
    """γc for a helix working in this soil. None for peat, fill, and fluid loam or clay."""
    layer, il = soil.layer, soil.layer.il or 0
    if layer.sand:
        name = "2c" if soil.saturated else "2a" if layer.moisture == "slightly-moist" else "2b"
    elif layer.soil == "sandy-loam":
        name = "2a" if il < 0 else "2b" if il <= 1 else "2c"
    elif layer.clayey and il <= 1:
        name = "1a" if il <= 0.5 else "1b" if il <= 0.75 else "1c"
    else:
        return None
    row = next(row for row in rows("helical_gamma_c") if row["row"] == name)
    return float(row["alternating" if alternating else direction])
