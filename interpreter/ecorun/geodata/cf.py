"""The CF conventions: how a NetCDF file says which axis is which, and where and when it lies."""

import math
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import netCDF4
import numpy as np

from ecolang.core import limits
from ecolang.core.reader import ReadError
from ecorun.geodata.raster import DEGREES, Floats

Variable: TypeAlias = "netCDF4.Variable[Any]"

_LONGITUDE = re.compile(r"lon|long|longitude|degrees?_?e(ast)?")
_LATITUDE = re.compile(r"lat|latitude|degrees?_?n(orth)?")
_X = re.compile(r"x|rlon|easting|projection_x_coordinate|grid_longitude")
_Y = re.compile(r"y|rlat|northing|projection_y_coordinate|grid_latitude")
_TIME = re.compile(r"t|.*(time|year|step|month|day|date).*|.* since .*")
_SINCE = re.compile(r"(\w+?)s? since +(-?\d+)(?:-(\d+))?.*", re.IGNORECASE)
_METRES = {"m": 1.0, "metre": 1.0, "meter": 1.0, "km": 1e3, "kilometre": 1e3, "kilometer": 1e3}


def text_of(owner: Any, attribute: str) -> str:
    return str(owner.getncattr(attribute)).strip() if attribute in owner.ncattrs() else ""


def values_of(coordinate: Variable) -> Floats:
    if coordinate.size > limits.CELLS:
        raise ReadError(f"it claims {coordinate.size:,} values along `{coordinate.name}`")
    values: Floats = np.ma.filled(coordinate[:].astype(np.float64), np.nan)
    return values


def gridded_variables(file: netCDF4.Dataset) -> dict[str, Variable]:
    """Those that hold numbers on an x and a y axis, and do not merely describe another."""
    helpers = {
        name
        for variable in file.variables.values()
        for attribute in ("coordinates", "bounds", "ancillary_variables")
        for name in text_of(variable, attribute).split()
    }
    return {
        name: variable
        for name, variable in file.variables.items()
        if name not in helpers and _is_numeric(variable) and _plane_of(file, variable)
    }


def dimensions_of(file: netCDF4.Dataset, variable: Variable) -> tuple[str, str, str | None]:
    """The names of its x, y and time dimensions. Any other has a length of one."""
    x, y = _plane_of(file, variable)
    others = [name for name in variable.dimensions if name not in (x, y)]
    several = [name for name in others if len(file.dimensions[name]) != 1]
    if len(several) > 1:
        listed = " and ".join(f"`{name}`" for name in several)
        raise ReadError(
            f"`{variable.name}` varies along {listed}, but a layer has only one time axis"
        )
    timely = [name for name in others if _is(_TIME, name, coordinate_of(file, name))]
    return x, y, next(iter(several or timely), None)


def reference_system(
    file: netCDF4.Dataset, variable: Variable, x: Variable
) -> tuple[str | None, float]:
    """The system, and the factor that brings the coordinates into its unit."""
    if _is(_LONGITUDE, x.name, x):
        return DEGREES, 1.0
    mapping = file.variables.get(text_of(variable, "grid_mapping").partition(":")[0])
    for name in ("crs", "spatial_ref"):
        mapping = file.variables.get(name) if mapping is None else mapping
    if mapping is None:
        return None, 1.0
    import pyproj

    try:
        crs = pyproj.CRS.from_cf({name: mapping.getncattr(name) for name in mapping.ncattrs()})
    except (pyproj.exceptions.CRSError, KeyError) as error:
        raise ReadError(f"its grid mapping `{mapping.name}` is incomplete or unknown") from error
    metres = _METRES.get(text_of(x, "units").lower().removesuffix("s"))
    if crs.is_projected and metres:
        return crs.to_wkt(), metres / crs.axis_info[0].unit_conversion_factor
    return DEGREES if crs.equals(DEGREES, ignore_axis_order=True) else crs.to_wkt(), 1.0


def times_of(file: netCDF4.Dataset, dimension: str) -> Sequence[int | None]:
    """The year or number of each slice, unless some would share one, as months do."""
    count = len(file.dimensions[dimension])
    if not 0 < count <= limits.STEPS:
        raise ReadError(f"it claims {count:,} time slices")
    coordinate = coordinate_of(file, dimension)
    if coordinate is not None:
        values = values_of(coordinate)
        if np.isfinite(values).all():
            times = _years(coordinate, values)
            if len(set(times)) == count:
                return times
    return [None] * count


def _years(coordinate: Variable, values: Floats) -> list[int]:
    units = text_of(coordinate, "units")
    since = _SINCE.fullmatch(units)
    if since is None:
        return [math.floor(value) for value in values]
    period, year, month = since[1].lower(), int(since[2]), int(since[3] or 1)
    if period in ("year", "month"):  # These have no fixed length, so the library refuses them.
        months = values * (12 if period == "year" else 1)
        return [year + math.floor((month - 1 + value) / 12) for value in months]
    calendar: Any = text_of(coordinate, "calendar").lower() or "standard"
    try:
        dates: Any = netCDF4.num2date(values, units, calendar)
    except (ValueError, OverflowError):
        return []
    return [date.year for date in dates]


def _plane_of(file: netCDF4.Dataset, variable: Variable) -> tuple[str, ...]:
    """The names of its x and y dimensions, or none."""
    axes = {name: coordinate_of(file, name) for name in variable.dimensions}
    found = [
        name
        for patterns in ((_LONGITUDE, _X), (_LATITUDE, _Y))
        for name, axis in axes.items()
        if axis is not None and any(_is(pattern, name, axis) for pattern in patterns)
    ]
    return tuple(found) if len(found) == len(set(found)) == 2 else ()


def coordinate_of(file: netCDF4.Dataset, dimension: str) -> "Variable | None":
    """The variable of the same name, else one such as `lat(y)`."""
    along = {
        name: variable
        for name, variable in file.variables.items()
        if variable.dimensions == (dimension,) and _is_numeric(variable)
    }
    patterns = (_LONGITUDE, _LATITUDE, _X, _Y, _TIME)
    likely = (name for name in along if any(_is(each, name, along[name]) for each in patterns))
    return along.get(dimension if dimension in along else next(likely, ""))


def _is(pattern: re.Pattern[str], name: str, coordinate: "Variable | None") -> bool:
    clues = [name]
    if coordinate is not None:
        clues.append(coordinate.name)
        clues += [text_of(coordinate, key) for key in ("standard_name", "units", "axis")]
    return any(pattern.fullmatch(clue.lower()) for clue in clues)


def _is_numeric(variable: Variable) -> bool:
    return isinstance(variable.datatype, np.dtype) and variable.dtype.kind in "iuf"
