"""The places of a table's rows: the cell that each is in, and the nearest to each cell."""

from functools import cached_property

import numpy as np

from ecolang.josh.data.tables.columns import Column
from ecolang.josh.data.tables.table import Table
from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid
from ecorun.extras import require
from ecorun.geodata.mesh import in_space
from ecorun.josh import geometry
from ecorun.josh.ports import Floats, Indices

_MOST_PAIRS = 200_000_000
"""Up to this many pairs of a cell and a station are simply all compared."""
_PAIRS_AT_ONCE = 2**20


def numbers_of(column: Column) -> Floats:
    """The number in each row."""
    values = np.asarray(column.values, np.float64)
    return values if isinstance(column.codes, range) else values[np.asarray(column.codes)]


class Stations:
    """Rows with the same coordinates are one station."""

    def __init__(self, table: Table, grid: Grid) -> None:
        self._grid = grid
        self._in_degrees = bool(grid.north_west and table.degrees)
        pair = table.degrees if self._in_degrees else table.xy
        assert pair is not None
        self._x, self._y = map(numbers_of, pair)

    @cached_property
    def cells(self) -> Indices:
        """The cell of each row, or -1. A row on the far edge of the grid is in the last cell."""
        if self._in_degrees:
            return geometry.cells_at(self._grid, self._x, self._y)
        grid = self._grid._replace(north_west=None)
        right, top = grid.x + grid.columns * grid.pitch, grid.y + grid.rows * grid.pitch
        x = np.where(self._x == right, right - grid.pitch / 2, self._x)
        return geometry.cells_at(grid, x, np.where(self._y == top, top - grid.pitch / 2, self._y))

    @cached_property
    def _distinct(self) -> tuple[Indices, Indices]:
        _, firsts, of_rows = np.unique(
            self._x + 1j * self._y, return_index=True, return_inverse=True
        )
        return firsts, of_rows

    @property
    def count(self) -> int:
        return len(self._distinct[0])

    @property
    def of_rows(self) -> Indices:
        return self._distinct[1]

    @property
    def cell_of_each(self) -> Indices:
        return self.cells[self._distinct[0]]

    def _points(self) -> tuple[Floats, Floats]:
        """The cells and the stations, in coordinates where straight lines measure distance."""
        x, y = self._x[self._distinct[0]], self._y[self._distinct[0]]
        if self._in_degrees and self._grid.north_west:
            latitudes, longitudes = geometry.centres(self._grid, self._grid.north_west)
            return EARTH_RADIUS * in_space(longitudes, latitudes), EARTH_RADIUS * in_space(x, y)
        return np.stack(geometry.coordinates(self._grid), axis=1), np.stack([x, y], axis=1)

    @cached_property
    def nearest(self) -> Indices:
        """The station that is nearest to each cell's centre."""
        cells, stations = self._points()
        if len(cells) * len(stations) > _MOST_PAIRS:
            require("finding the nearest of so many places", "scipy")
            from scipy.spatial import KDTree

            return np.asarray(KDTree(stations).query(cells)[1], np.intp)
        parts = np.array_split(cells, len(cells) * len(stations) // _PAIRS_AT_ONCE + 1)
        squares = (np.square(part[:, None] - stations).sum(axis=2) for part in parts)
        return np.concatenate([each.argmin(axis=1) for each in squares])

    def remoteness(self) -> str | None:
        """How far off the nearest station is, if so far that the coordinates are likely wrong."""
        cells, stations = self._points()
        distance = float(np.linalg.norm(cells - stations[self.nearest], axis=1).min())
        grid = self._grid
        if self._in_degrees:
            return f"{distance / 1000:,.0f} km" if distance > max(2e5, grid.size) else None
        is_far = distance > 1000 * grid.pitch * max(grid.columns, grid.rows)
        return f"{distance:,.0f} units" if is_far else None
