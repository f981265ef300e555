"""The dimensions of a NetCDF variable apart from its plane: its time axis and its levels."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import netCDF4
import numpy as np

from ecolang.core import limits
from ecolang.core.data.header import Levels
from ecolang.core.data.time_axis import TimeAxis
from ecolang.core.reader import ReadError
from ecolang.josh.data.time_units import axis_of_numbers, axis_of_steps
from ecolang.josh.data.written_dates import DateError, dates_of, parse_dates
from ecorun.geodata import cf

_LIKELY_YEARS = range(1500, 2500)


class Dimensions(NamedTuple):
    time: TimeAxis | None
    time_dimension: str | None
    levels: Levels | None


def survey_dimensions(variable: cf.Variable, plane: Sequence[str]) -> Dimensions:
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    others = [name for name in sizes if name not in plane]
    if empty := next((name for name in others if not 0 < sizes[name] <= limits.STEPS), None):
        raise ReadError(f"it claims {sizes[empty]:,} slices along `{empty}`")
    timely = [name for name in others if cf.is_time(variable, name)]
    timely = timely or [name for name in others if _holds_years(variable, name, sizes[name])]
    time = max(timely, key=lambda name: sizes[name] > 1, default=None)
    levels = [name for name in others if name != time and sizes[name] > 1]
    if len(levels) > 1:
        listed = " and ".join(f"`{name}`" for name in levels)
        raise ReadError(
            f"`{variable.name}` varies along {listed}, but a layer has only one kind of level"
        )
    return Dimensions(
        _axis(variable, time, sizes[time]) if time else None,
        time,
        Levels(levels[0], sizes[levels[0]], go_by_step=True) if levels else None,
    )


def _holds_years(variable: cf.Variable, dimension: str, size: int) -> bool:
    """R gives the layers of a stack a dimension such as `z`, whatever they stand for."""
    coordinate = cf.coordinate_of(variable, dimension)
    if coordinate is None or size == 1 or cf.text_of(coordinate, "units") not in ("", "unknown"):
        return False
    dates = _axis(variable, dimension, size).dates
    return dates is not None and all(dates.day(at).year in _LIKELY_YEARS for at in (0, size - 1))


def _axis(variable: cf.Variable, dimension: str, size: int) -> TimeAxis:
    coordinates = _dated_coordinates(variable, dimension)
    if not coordinates:
        return TimeAxis(dimension, size)
    first, *others = (_axis_along(variable, each, size) for each in coordinates)
    for other in others:
        if first.dates and other.dates and first.in_words() != other.in_words():
            guess = f"both `{first.name}` and `{other.name}` date it, and `{first.name}` is used"
            return replace(first, guess=guess)
    return first


def _axis_along(variable: cf.Variable, coordinate: cf.Variable, size: int) -> TimeAxis:
    name, unit = coordinate.name, cf.text_of(coordinate, "units")
    if not cf.is_numeric(coordinate):
        return _written(coordinate, size)
    values = cf.values_of(coordinate).tolist()
    if name == "step" and cf.text_of(variable.group(), "source") == "ecolsp":
        return axis_of_steps(list(map(int, values)))
    neighbours = cf.neighbours_of(variable)
    names = (cf.text_of(coordinate, "bounds"), f"{name}_bnds", f"{name}_bounds")
    edges = next((neighbours[each] for each in names if each in neighbours), None)
    bounds = None
    if edges is not None:
        fits = edges.shape == (size, 2) and cf.text_of(edges, "units") in ("", unit)
        bounds = np.sort(cf.values_of(edges)).tolist() if fits and cf.is_numeric(edges) else []
    return axis_of_numbers(name, values, unit, cf.text_of(coordinate, "calendar"), bounds)


def _dated_coordinates(variable: cf.Variable, dimension: str) -> list[cf.Variable]:
    """The dimension's own coordinate, unless that only counts and others give dates."""
    own = cf.coordinate_of(variable, dimension)
    if own is not None and " since " in cf.text_of(own, "units"):
        return [own]
    along = [
        each
        for each in cf.neighbours_of(variable).values()
        if each.dimensions[:1] == (dimension,)
        and (
            (each.ndim == 1 and " since " in cf.text_of(each, "units"))
            or (each.ndim == 2 and each.dtype == "S1" and own is None)
        )
    ]
    return along or ([] if own is None else [own])


def _written(coordinate: cf.Variable, size: int) -> TimeAxis:
    stored = coordinate[:]
    texts = netCDF4.chartostring(stored) if stored.ndim > 1 else stored
    try:
        # WRF puts an underscore between the date and the hour.
        written = parse_dates([str(text).replace("_", " ") for text in texts])
    except DateError as error:
        doubt = f"`{texts[error.index]}` on its time axis gives no date"
        return TimeAxis(coordinate.name, size, doubt=doubt)
    return TimeAxis(coordinate.name, size, dates=dates_of(written))
