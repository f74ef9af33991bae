"""Latitude and longitude (WGS 84) to and from the site's grid: x east and y north, in metres."""

import math
from functools import cache
from typing import TYPE_CHECKING

from ..i18n import Failure, InputError, msg, needs_extra

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

UNKNOWN_SHIFT_M = 1000.0  # datums lie up to hundreds of metres apart
_WGS84_RADIUS_M = 6378137
_MARGIN_DEG = 3  # a zone is often used some way past its edge


def to_grid(crs: str, lat_deg: float, lon_deg: float) -> tuple[float, float]:
    transformer, unit_m = projection(crs)
    x, y = transformer.transform(lon_deg, lat_deg)
    return _finite(crs, x * unit_m, y * unit_m)


def from_grid(crs: str, x_m: float, y_m: float) -> tuple[float, float]:
    """Latitude, then longitude."""
    transformer, unit_m = projection(crs)
    lon_deg, lat_deg = transformer.transform(x_m / unit_m, y_m / unit_m, direction="INVERSE")
    return _finite(crs, lat_deg, lon_deg)


def shift_error_m(crs: str, lat_deg: float, lon_deg: float) -> float:
    """How far `to_grid` may be out at this place, for want of an exact shift between the datums.

    A PROJ string that brings its own shift (+towgs84) is taken at its word.
    """
    transformer, _ = projection(crs)
    accuracy_m: float = transformer.accuracy
    if accuracy_m < 0:  # PROJ chooses among several shifts by the place
        transformer.transform(lon_deg, lat_deg)
        accuracy_m = transformer.get_last_used_operation().accuracy
    if accuracy_m >= 0:
        return accuracy_m
    grid = _grid(crs)
    on_wgs84 = grid.ellipsoid and grid.ellipsoid.semi_major_metre == _WGS84_RADIUS_M
    return 0 if grid.is_bound or (on_wgs84 and not grid.area_of_use) else UNKNOWN_SHIFT_M


def on_grid(crs: str, x_m: float, y_m: float) -> bool:
    """Whether the point lies in the area that the grid is made for, or close by."""
    try:
        lat_deg, lon_deg = from_grid(crs, x_m, y_m)
    except InputError:
        return False
    west, south, east, north = _area(crs)
    across = (lon_deg - west + _MARGIN_DEG) % 360 <= ((east - west) % 360 or 360) + 2 * _MARGIN_DEG
    return across and south - _MARGIN_DEG <= lat_deg <= north + _MARGIN_DEG


@cache
def _area(crs: str) -> tuple[float, float, float, float]:
    """West, south, east and north. A PROJ string names no area, so its meridian must do."""
    grid = _grid(crs)
    grid = grid.source_crs if grid.is_bound and grid.source_crs else grid
    if grid.area_of_use:
        return grid.area_of_use.bounds
    given = grid.coordinate_operation.params if grid.coordinate_operation else []
    middle = next((float(p.value) for p in given if p.name.startswith("Longitude of")), None)
    return (-180, -90, 180, 90) if middle is None else (middle - 12, -90, middle + 12, 90)


@cache
def _grid(crs: str) -> "CRS":
    from pyproj import CRS

    return CRS.from_user_input(crs)


@cache
def projection(crs: str) -> "tuple[Transformer, float]":
    """With the grid's unit in metres: some are in feet."""
    try:
        import pyproj
    except ImportError:
        raise Failure(needs_extra("survey")) from None
    try:
        grid = _grid(crs)
        if grid.is_projected:
            transformer = pyproj.Transformer.from_crs("EPSG:4326", grid, always_xy=True)
            return transformer, grid.axis_info[0].unit_conversion_factor
    except pyproj.exceptions.ProjError:
        pass
    raise InputError(
        msg(
            '“{crs}” is not a known map grid. Give an EPSG code such as "EPSG:32643", or a PROJ '
            "string.",
            crs=crs,
        )
    )


def _finite(crs: str, first: float, second: float) -> tuple[float, float]:
    if not math.isfinite(first + second):
        raise InputError(msg("The point lies outside the grid {crs}. Check both.", crs=crs))
    return first, second
