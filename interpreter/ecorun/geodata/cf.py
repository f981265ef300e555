"""The CF conventions: how a NetCDF file says which variable is data, and which is an axis."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import netCDF4
import numpy as np

from ecolang.core import limits
from ecolang.core.reader import ReadError
from ecorun.geodata.raster import Floats

Variable: TypeAlias = "netCDF4.Variable[Any]"

METRES = {"m": 1.0, "metre": 1.0, "meter": 1.0, "km": 1e3, "kilometre": 1e3, "kilometer": 1e3}
_LONGITUDE = re.compile(r"(nav_)?lon|x?long|longitude|degrees?_?e(ast)?")
_LATITUDE = re.compile(r"(nav_|x)?lat|latitude|degrees?_?n(orth)?")
_X = re.compile(r"x|rlon|easting|projection_x_coordinate|grid_longitude")
_Y = re.compile(r"y|rlat|northing|projection_y_coordinate|grid_latitude")
_TIME = re.compile(r"t|.*(time|year|step|month|day|date).*|.* since .*")


class Plane(NamedTuple):
    """What places the pixels: a list of coordinates for each side, or a table of each."""

    x: Variable
    y: Variable

    @property
    def dimensions(self) -> tuple[str, ...]:
        """That of the rows, then that of the columns."""
        if self.x.ndim == 1:
            return self.y.dimensions + self.x.dimensions
        return self.x.dimensions[-2:]

    @property
    def is_geographic(self) -> bool:
        """Some tools call any axes `longitude` and `latitude`, so their values must fit too."""
        if not (_is(_LONGITUDE, self.x) or _LONGITUDE.fullmatch(self.dimensions[1].lower())):
            return False
        if self.x.ndim > 1:
            return True
        is_length = text_of(self.x, "units").lower().removesuffix("s") in METRES
        x, y = (np.abs(values_of(each)) for each in self)
        return not (is_length or (x > 720).any() or (y > 91).any())


def text_of(owner: Any, attribute: str) -> str:
    return str(owner.getncattr(attribute)).strip() if attribute in owner.ncattrs() else ""


def values_of(coordinate: Variable) -> Floats:
    if coordinate.size > limits.CELLS:
        raise ReadError(f"it claims {coordinate.size:,} values along `{coordinate.name}`")
    # Cutting or shifting a file leaves a `valid_range` behind that no longer holds.
    if any(name.startswith("valid_") for name in coordinate.ncattrs()):
        coordinate.set_auto_mask(False)
    values: Floats = np.ma.filled(coordinate[:].astype(np.float64), np.nan)
    return values


def neighbours_of(variable: Variable) -> dict[str, Variable]:
    """The variables of its group, and of the groups around that."""
    found: dict[str, Variable] = {}
    group: netCDF4.Dataset | None = variable.group()
    while group is not None:
        found = {**group.variables, **found}
        group = group.parent
    return found


def data_variables(file: netCDF4.Dataset) -> dict[str, Variable]:
    """Those that hold numbers on a plane, or along time alone, and do not describe another."""
    every = dict(_variables_under(file, ""))
    helpers = {
        name
        for variable in every.values()
        for attribute in ("coordinates", "bounds", "climatology", "ancillary_variables")
        for name in text_of(variable, attribute).split()
    }
    numbers = {
        path: variable
        for path, variable in every.items()
        if variable.name not in (*helpers, *variable.dimensions)
        and is_numeric(variable)
        and not (_is(_LONGITUDE, variable) or _is(_LATITUDE, variable))
    }
    gridded = {path: each for path, each in numbers.items() if plane_of(each)}
    return gridded or {path: each for path, each in numbers.items() if _is_series(each)}


def plane_of(variable: Variable) -> Plane | None:
    return own_plane(variable) or geographic_plane(variable)


def _is_series(variable: Variable) -> bool:
    sizes = zip(variable.dimensions, variable.shape, strict=True)
    others = [size for name, size in sizes if not is_time(variable, name)]
    is_date = " since " in text_of(variable, "units") or variable.name.endswith(("bnds", "bounds"))
    return len(others) == variable.ndim - 1 and set(others) <= {1} and not is_date


def _variables_under(group: netCDF4.Dataset, prefix: str) -> Iterator[tuple[str, Variable]]:
    yield from ((prefix + name, variable) for name, variable in group.variables.items())
    for name, inner in group.groups.items():
        yield from _variables_under(inner, f"{prefix}{name}/")


def own_plane(variable: Variable) -> Plane | None:
    """By the coordinates of two of its dimensions."""
    axes = {name: coordinate_of(variable, name) for name in variable.dimensions}
    found = [
        axis
        for patterns in ((_LONGITUDE, _X), (_LATITUDE, _Y))
        for name, axis in axes.items()
        if axis is not None
        and is_numeric(axis)
        and any(_is(pattern, axis) or pattern.fullmatch(name.lower()) for pattern in patterns)
    ]
    return _fitting(variable, Plane(*found)) if len(found) == 2 else None


def geographic_plane(variable: Variable) -> Plane | None:
    """By any longitudes and latitudes that lie along its dimensions, such as `lat(y, x)`."""
    numbers = [each for each in neighbours_of(variable).values() if each.ndim and is_numeric(each)]
    longitudes, latitudes = (
        [each for each in numbers if _is(pattern, each)] for pattern in (_LONGITUDE, _LATITUDE)
    )
    planes = (
        _fitting(variable, Plane(x, y))
        for x, y in product(longitudes, latitudes)
        if x.ndim == y.ndim == 1 or x.dimensions == y.dimensions
    )
    return next((plane for plane in planes if plane and plane.is_geographic), None)


def _fitting(variable: Variable, plane: Plane) -> Plane | None:
    return plane if len({*plane.dimensions} & {*variable.dimensions}) == 2 else None


def coordinate_of(variable: Variable, dimension: str) -> "Variable | None":
    """The variable named as this dimension of it, else one such as `lat(y)`."""
    neighbours = neighbours_of(variable)
    along = {name: each for name, each in neighbours.items() if each.dimensions == (dimension,)}
    patterns = (_LONGITUDE, _LATITUDE, _X, _Y, _TIME)
    likely = (name for name in along if any(_is(each, along[name]) for each in patterns))
    return along.get(dimension if dimension in along else next(likely, ""))


def is_time(variable: Variable, dimension: str) -> bool:
    coordinate = coordinate_of(variable, dimension)
    is_named_so = bool(_TIME.fullmatch(dimension.lower()))
    return is_named_so or (coordinate is not None and _is(_TIME, coordinate))


def _is(pattern: re.Pattern[str], coordinate: Variable) -> bool:
    described = (text_of(coordinate, key) for key in ("standard_name", "units", "axis"))
    return any(pattern.fullmatch(clue.lower()) for clue in (coordinate.name, *described))


def is_numeric(variable: Variable) -> bool:
    return isinstance(variable.datatype, np.dtype) and variable.dtype.kind in "iuf"
