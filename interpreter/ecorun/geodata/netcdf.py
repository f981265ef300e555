"""One variable of a NetCDF file that follows the CF conventions."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import netCDF4

from ecolang.core.data.header import Form, Header, Variable, select
from ecolang.core.reader import ReadError
from ecorun.geodata import cf
from ecorun.geodata.dimensions import survey_dimensions
from ecorun.geodata.georeference import georeference
from ecorun.geodata.library import alone_and_quiet
from ecorun.geodata.missing import MissingValues
from ecorun.geodata.raster import Floats, Georeference

_DAMAGED = "it is a NetCDF file, but damaged or cut short"
_BLOCK_VALUES = 2**16
"""The most that is read ahead. For a small slice, the call of the library is the whole cost."""

_Window = tuple[int, slice, slice]
"""A level, rows and columns."""


class _Block(NamedTuple):
    window: _Window
    indices: range
    values: Floats
    """By time slice, row and column."""


class NetCdf:
    place: Georeference | None = None
    _block: _Block | None = None

    def __init__(self, path: str, variable: str | None) -> None:
        with _library():
            self._file = netCDF4.Dataset(path)
            try:
                _refuse_if_cut_short(self._file, path)
                self.header = self._survey(variable)
            except BaseException:
                self._file.close()
                raise

    def _survey(self, name: str | None) -> Header:
        every = cf.data_variables(self._file)
        if not every:
            raise ReadError(
                "none of its variables has longitudes and latitudes, or x and y coordinates"
            )
        listed = tuple(Variable(path, _unit_of(every[path])) for path in every)
        selected = select(listed, name)
        header = Header("NetCDF", Form.RASTER, listed, selected)
        if selected is None:
            return header
        self._variable = every[selected.name]
        self._missing = MissingValues(self._variable)
        self._plane: tuple[str, ...] = ()
        if cf.plane_of(self._variable):
            self.place, self._plane, doubts = georeference(self._variable)
            header = header._replace(size=self.place.size, extent=self.place.extent, doubts=doubts)
        self._dimensions = survey_dimensions(self._variable, self._plane)
        return header._replace(time=self._dimensions.time, levels=self._dimensions.levels)

    def read(self, index: int, level: int, rows: slice, columns: slice) -> Floats:
        window, block = (level, rows, columns), self._block
        if block is None or block.window != window or index not in block.indices:
            block = self._read_ahead(index, window) or self._read_block(index, 1, window)
            self._block = block
        values: Floats = block.values[index - block.indices.start]
        return values

    def _read_ahead(self, index: int, window: _Window) -> _Block | None:
        """Reads several slices, if they are small and the read goes on from the last block."""
        last = self._block
        if last is None or (last.window, last.indices.stop) != (window, index):
            return None
        count = _BLOCK_VALUES // max(1, last.values[0].size)
        try:
            return self._read_block(index, count, window) if count > 1 else None
        except ReadError:  # The damage may lie in a slice that the run will never ask for.
            return None

    def _read_block(self, first: int, most: int, window: _Window) -> _Block:
        level, *sides = window
        time = self._dimensions.time_dimension
        wanted: dict[str, int | slice] = dict(zip(self._plane, sides, strict=False))
        if time:
            wanted[time] = slice(first, first + most)
        if self._dimensions.levels:
            wanted[self._dimensions.levels.name] = level
        with _library():
            names = self._variable.dimensions
            values = self._missing.as_nan(self._variable[tuple(wanted.get(n, 0) for n in names)])
        stored = [name for name in names if isinstance(wanted.get(name), slice)]
        values = values.transpose([stored.index(name) for name in (time, *self._plane) if name])
        values = values.reshape(-1, *(values.shape[-2:] if self._plane else (1, 1)))
        return _Block(window, range(first, first + len(values)), values)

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


def _unit_of(variable: Any) -> str | None:
    """Our own exports keep the model's spelling beside the one that CF asks for."""
    return cf.text_of(variable, "josh_units") or cf.text_of(variable, "units") or None
