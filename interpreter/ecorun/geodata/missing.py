"""Which values of a NetCDF variable are missing, where the library would get it wrong."""

from contextlib import suppress
from typing import Any

import netCDF4
import numpy as np

from ecorun.geodata.cf import Variable
from ecorun.geodata.raster import Floats

_SINGLE_PRECISION = 2.0**-23


class MissingValues:
    def __init__(self, variable: Variable) -> None:
        self._scale = float(np.ravel(getattr(variable, "scale_factor", 1))[0])
        self._offset = float(np.ravel(getattr(variable, "add_offset", 0))[0])
        self._is_packed = variable.dtype.kind in "iu" and (self._scale, self._offset) != (1, 0)
        self._range = self._unpacked_range(variable) if self._is_packed else None
        if self._range:
            variable.set_auto_mask(False)
        self._marks = [mark * self._scale + self._offset for mark in self._passed_over(variable)]

    def _unpacked_range(self, variable: Variable) -> tuple[float, float] | None:
        """CF wants `valid_range` in packed units, but NCEP and others give it in the real ones."""
        sides = {name: np.ravel(variable.getncattr(name)) for name in variable.ncattrs()}
        given = [sides[name] for name in ("valid_range", "valid_min", "valid_max") if name in sides]
        if not given or any(each.dtype.kind != "f" for each in given):
            return None
        stored = np.iinfo(variable.dtype)
        least, most = sorted(n * self._scale + self._offset for n in (stored.min, stored.max))
        low = float(sides.get("valid_range", sides.get("valid_min", [least]))[0])
        high = float(sides.get("valid_range", sides.get("valid_max", [most]))[-1])
        fits = low < most and high > least and high - low <= 2 * (most - least)
        return (low, high) if fits else None

    def _passed_over(self, variable: Variable) -> list[float]:
        """The marks that the library does not apply: texts, and numbers of another precision."""
        marks: list[float] = []
        for name in {"missing_value", "_FillValue"}.intersection(variable.ncattrs()):
            given = np.atleast_1d(variable.getncattr(name))
            if self._range or given.dtype != variable.dtype:
                with suppress(ValueError):
                    marks += map(float, given)
        if self._range and "_FillValue" not in variable.ncattrs() and variable.dtype.itemsize > 1:
            marks.append(float(netCDF4.default_fillvals[variable.dtype.str[1:]]))
        return marks

    def as_nan(self, stored: Any) -> Floats:
        values: Floats = np.array(np.ma.filled(np.ma.asarray(stored, np.float64), np.nan))
        quantum = abs(self._scale) / 2 if self._is_packed else 0
        for mark in self._marks:
            values[np.isclose(values, mark, rtol=_SINGLE_PRECISION, atol=quantum)] = np.nan
        if self._range:
            low, high = self._range
            values[(values < low - quantum) | (values > high + quantum)] = np.nan
        return values
