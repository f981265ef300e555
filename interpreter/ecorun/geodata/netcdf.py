"""One variable of a NetCDF file that follows the CF conventions."""

import os
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import netCDF4
import numpy as np

from ecolang.core.reader import ReadError
from ecolang.core.suggest import nearest
from ecorun.geodata import cf
from ecorun.geodata.axis import Axis, Lattice
from ecorun.geodata.library import alone_and_quiet
from ecorun.geodata.mesh import Mesh
from ecorun.geodata.projection import reference_system
from ecorun.geodata.raster import DEGREES, Floats, fits_degrees, refuse_absent_band
from ecorun.geodata.times import times_of

_DAMAGED = "it is a NetCDF file, but damaged or cut short"
_SINGLE_PRECISION = 2.0**-23


class NetCdf:
    def __init__(self, path: str, variable: str | None, band: int | None) -> None:
        with _library():
            self._file = netCDF4.Dataset(path)
            try:
                _refuse_if_cut_short(self._file, path)
                self._variable = _choose(self._file, variable)
                self._survey_space()
                self._survey_time(band)
                self._no_data = _no_data_of(self._variable)
                self.unit = cf.text_of(self._variable, "units") or None
            except BaseException:
                self._file.close()
                raise

    def _survey_space(self) -> None:
        plane = cf.own_plane(self._variable)
        self.crs, scale = reference_system(self._variable, plane) if plane else (None, 1.0)
        if self.crs is None and (geographic := cf.geographic_plane(self._variable)):
            plane, self.crs = geographic, DEGREES
        assert plane is not None
        self._y_name, self._x_name = plane.dimensions
        x, y = cf.values_of(plane.x) * scale, cf.values_of(plane.y) * scale
        self._pixels: Lattice | Mesh
        if x.ndim > 1:
            first = (0,) * (x.ndim - 2)  # Some models repeat the coordinates for every time.
            self._pixels = Mesh(x[first], y[first])
        else:
            x = np.unwrap(x, period=360) if self.crs == DEGREES else x
            self._pixels = Lattice(Axis(self._x_name, x, y), Axis(self._y_name, y, x))
        self.columns, self.rows = self._pixels.columns, self._pixels.rows
        self.bounds = self._pixels.bounds
        if self.crs is None and not cf.text_of(plane.x, "units") and fits_degrees(self.bounds):
            self.crs = DEGREES
        self.geometry: Hashable = (self.crs, x.shape, x.tobytes(), y.tobytes())

    def _survey_time(self, band: int | None) -> None:
        """A dimension that is not plainly time stands for it, unless a band is picked from it."""
        variable = self._variable
        sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
        others = [name for name in sizes if name not in (self._x_name, self._y_name)]
        timely = [name for name in others if cf.is_time(variable, name)]
        self._varying = [name for name in others if sizes[name] != 1]
        self._picked: dict[str, int] = {}
        if band is not None:
            levels = [name for name in self._varying if name not in timely][:1]
            refuse_absent_band(band, sizes[levels[0]] if levels else 1)
            self._picked = dict.fromkeys(levels, band)
            self._varying = [name for name in self._varying if name not in levels]
        self._time_name = next(iter(self._varying or timely), None)
        self.times: Sequence[int | None] | None = None
        if self._time_name is not None and len(self._varying) < 2:
            self.times = times_of(variable, self._time_name)

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return self._pixels.locate(x, y)

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        return self._pixels.centres(rows, columns)

    def read(self, index: int, rows: slice, columns: slice) -> Floats:
        wanted: dict[str | None, int | slice] = {self._y_name: rows, self._x_name: columns}
        wanted.update([(self._time_name, index), *self._picked.items()])
        with _library():
            # Not refused on opening: the checker opens a file without knowing the band.
            if len(self._varying) > 1:
                listed = " and ".join(f"`{name}`" for name in self._varying)
                advice = "" if self._picked else "; pick one level with `source.band`"
                raise ReadError(
                    f"`{self._variable.name}` varies along {listed}, but a layer has only one "
                    f"time axis{advice}"
                )
            names = self._variable.dimensions
            stored = self._variable[tuple(wanted.get(name, 0) for name in names)]
            values: Floats = np.ma.filled(stored.astype(np.float64), np.nan)
            for mark in self._no_data:
                values[np.isclose(values, mark, rtol=_SINGLE_PRECISION, atol=0)] = np.nan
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


def _no_data_of(variable: cf.Variable) -> list[float]:
    """The library passes over a mark that is text, or more precise than the data."""
    marks = []
    for name in {"missing_value", "_FillValue"}.intersection(variable.ncattrs()):
        given = np.atleast_1d(variable.getncattr(name))
        if given.dtype != variable.dtype:
            with suppress(ValueError):
                scale = float(getattr(variable, "scale_factor", 1))
                offset = float(getattr(variable, "add_offset", 0))
                marks += [float(mark) * scale + offset for mark in given]
    return marks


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
    if name is not None and name.lstrip("/") in gridded:
        return gridded[name.lstrip("/")]
    if not gridded:
        raise ReadError(
            "none of its variables has longitudes and latitudes, or x and y coordinates"
        )
    if name is not None:
        near = nearest(name, gridded)
        advice = f"did you mean `{near}`?" if near else f"it has {listed}"
        raise ReadError(f"it has no gridded variable `{name}`; {advice}")
    if len(gridded) > 1:
        raise ReadError(f"it has several variables ({listed}); choose one with `source.variable`")
    return next(iter(gridded.values()))
