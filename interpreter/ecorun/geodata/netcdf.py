"""One variable of a NetCDF file that follows the CF conventions."""

import os
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import netCDF4
import numpy as np

from ecolang.core.reader import ReadError
from ecolang.core.suggest import nearest
from ecorun.geodata import cf
from ecorun.geodata.axis import Axis
from ecorun.geodata.library import alone_and_quiet
from ecorun.geodata.raster import DEGREES, Bounds, Floats, fits_degrees

_DAMAGED = "it is a NetCDF file, but damaged or cut short"


class NetCdf:
    def __init__(self, path: str, variable: str | None) -> None:
        with _library():
            self._file = netCDF4.Dataset(path)
            try:
                _refuse_if_cut_short(self._file, path)
                self._variable = _choose(self._file, variable)
                self._survey()
            except BaseException:
                self._file.close()
                raise

    def _survey(self) -> None:
        file, variable = self._file, self._variable
        self._x_name, self._y_name, self._time_name = cf.dimensions_of(file, variable)
        x, y = cf.coordinate_of(file, self._x_name), cf.coordinate_of(file, self._y_name)
        assert x is not None and y is not None
        self.crs, scale = cf.reference_system(file, variable, x)
        across, down = cf.values_of(x) * scale, cf.values_of(y) * scale
        if self.crs == DEGREES:
            across = np.unwrap(across, period=360)
        self._x = Axis(self._x_name, across, down)
        self._y = Axis(self._y_name, down, across)
        self.columns, self.rows = len(across), len(down)
        self.bounds = Bounds(self._x.low, self._y.low, self._x.high, self._y.high)
        if self.crs is None and not cf.text_of(x, "units") and fits_degrees(self.bounds):
            self.crs = DEGREES
        self.unit = cf.text_of(variable, "units") or None
        self.times: Sequence[int | None] | None = None
        if self._time_name is not None:
            self.times = cf.times_of(file, self._time_name)
        self.geometry: Hashable = (self.crs, across.tobytes(), down.tobytes())

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return self._x.locate(x), self._y.locate(y)

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        x, y = np.meshgrid(self._x.centres[columns], self._y.centres[rows])
        return x, y

    def read(self, index: int, rows: slice, columns: slice) -> Floats:
        wanted = {self._time_name: index, self._y_name: rows, self._x_name: columns}
        with _library():
            names = self._variable.dimensions
            stored = self._variable[tuple(wanted.get(name, 0) for name in names)]
            values: Floats = np.ma.filled(stored.astype(np.float64), np.nan)
        return values if names.index(self._y_name) < names.index(self._x_name) else values.T

    def close(self) -> None:
        with alone_and_quiet():
            self._file.close()


@contextmanager
def _library() -> Iterator[None]:
    with alone_and_quiet():
        try:
            yield
        except (OSError, RuntimeError, ValueError, TypeError, IndexError, AttributeError) as error:
            raise ReadError(_DAMAGED) from error


def _refuse_if_cut_short(file: netCDF4.Dataset, path: str) -> None:
    """The library reads zeros past the end of a file in the classic formats."""
    if file.data_model.startswith("NETCDF3"):
        claimed = sum(int(each.size) * each.dtype.itemsize for each in file.variables.values())
        if claimed + _header_bytes(file) > os.path.getsize(path):
            raise ReadError(_DAMAGED)


def _header_bytes(file: netCDF4.Dataset) -> int:
    """At least the size of the header, and exactly that in the first classic format."""

    def padded(size: int) -> int:
        return size + -size % 4

    def name(text: str) -> int:
        return 4 + padded(len(text.encode()))

    def attributes(owner: Any) -> int:
        values = {key: owner.getncattr(key) for key in owner.ncattrs()}
        return 8 + sum(
            name(key) + 8 + padded(len(value) if isinstance(value, str | bytes) else value.nbytes)
            for key, value in values.items()
        )

    dimensions = sum(name(key) + 4 for key in file.dimensions)
    variables = sum(
        name(key) + 16 + 4 * each.ndim + attributes(each) for key, each in file.variables.items()
    )
    return 24 + dimensions + attributes(file) + variables


def _choose(file: netCDF4.Dataset, name: str | None) -> cf.Variable:
    gridded = cf.gridded_variables(file)
    listed = ", ".join(f"`{each}`" for each in gridded)
    if name in gridded:
        return gridded[name]
    if not gridded:
        raise ReadError(
            "none of its variables lies along a longitude and a latitude, or an x and a y, "
            "that each have a list of coordinates"
        )
    if name is not None:
        near = nearest(name, gridded)
        advice = f"did you mean `{near}`?" if near else f"it has {listed}"
        raise ReadError(f"it has no gridded variable `{name}`; {advice}")
    if len(gridded) > 1:
        raise ReadError(f"it has several variables ({listed}); choose one with `source.variable`")
    return next(iter(gridded.values()))
