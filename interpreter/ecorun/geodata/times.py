"""The year or number of each time slice of a NetCDF file."""

import math
import re
from collections.abc import Sequence
from typing import Any

import netCDF4
import numpy as np

from ecolang.core import limits
from ecolang.core.reader import ReadError
from ecorun.geodata.cf import Variable, coordinate_of, is_numeric, text_of, values_of

_SINCE = re.compile(r"(\w+?)s? since +(-?\d+)(?:-(\d+))?.*", re.IGNORECASE)
_WRITTEN = re.compile(r"\D*(\d{4})(?:\D.*|\d{2}|\d{4})?")
_DIGITS = re.compile(r"([12]\d{3})(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")


def times_of(variable: Variable, dimension: str) -> Sequence[int | None]:
    """None for each, if the file gives no times or some would share one, as months do."""
    count = variable.shape[variable.dimensions.index(dimension)]
    if not 0 < count <= limits.STEPS:
        raise ReadError(f"it claims {count:,} time slices")
    coordinate = coordinate_of(variable, dimension)
    times = [] if coordinate is None else _years(coordinate)
    return times if len(set(times)) == count else [None] * count


def _years(coordinate: Variable) -> list[int]:
    if not is_numeric(coordinate):
        return _matched(_WRITTEN, coordinate[:])
    values = values_of(coordinate)
    if not np.isfinite(values).all():
        return []
    units = text_of(coordinate, "units")
    since = _SINCE.fullmatch(units)
    if since is None:
        whole = [math.floor(value) for value in values]
        return _matched(_DIGITS, whole) or whole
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


def _matched(pattern: re.Pattern[str], dates: Any) -> list[int]:
    """The years of dates such as `2024-07-01` or 20240701, if all are of that form."""
    matches = [pattern.fullmatch(str(date)) for date in dates]
    return [int(match[1]) for match in matches if match] if all(matches) else []
