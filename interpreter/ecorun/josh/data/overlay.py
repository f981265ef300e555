"""Which pixels of a raster belong to which cells of a grid."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ecolang.core import limits
from ecolang.core.reader import ReadError
from ecolang.josh.data.placement import misses
from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid
from ecorun.geodata.raster import DEGREES, Floats, Georeference, Raster
from ecorun.josh import geometry
from ecorun.josh.ports import Indices

if TYPE_CHECKING:
    from pyproj import Transformer

_TILE = 1024
"""The side of the largest window read at once, so that a fine raster takes little memory."""
_OUTLINE_POINTS = 65


class _Window(NamedTuple):
    rows: slice
    columns: slice
    pixels: Indices
    """Counted row by row within the window."""
    places: Indices
    """Where each goes in the result."""


class Selection:
    """Some pixels, in a given order. A row or column of -1 is no pixel, and reads as NaN."""

    def __init__(self, rows: Indices, columns: Indices) -> None:
        self._size = len(rows)
        places = np.flatnonzero(rows >= 0)
        tiles = rows[places] // _TILE << 32 | columns[places] // _TILE
        order = np.argsort(tiles, kind="stable")
        groups = np.split(places[order], np.flatnonzero(np.diff(tiles[order])) + 1)
        self._windows = [_window(rows[each], columns[each], each) for each in groups if len(each)]

    def read(self, raster: Raster, index: int, level: int) -> Floats:
        if len(self._windows) == 1 and len(self._windows[0].places) == self._size:
            rows, columns, pixels, _ = self._windows[0]
            return raster.read(index, level, rows, columns).take(pixels)
        values = np.full(self._size, np.nan)
        for window in self._windows:
            values[window.places] = raster.read(index, level, *window[:2]).take(window.pixels)
        return values


def _window(rows: Indices, columns: Indices, places: Indices) -> _Window:
    top, left = int(rows.min()), int(columns.min())
    bottom, right = int(rows.max()) + 1, int(columns.max()) + 1
    pixels = (rows - top) * (right - left) + (columns - left)
    return _Window(slice(top, bottom), slice(left, right), pixels, places)


class Overlay:
    """An overlay serves every raster whose pixels lie where those of `place` do.

    A grid that is not on the globe is taken to be in the raster's own coordinates.
    """

    def __init__(self, grid: Grid, place: Georeference) -> None:
        self._grid = grid
        self._raster = raster = place.pixels
        self._pixels: tuple[Indices, Selection] | None = None
        self._projection: Transformer | None = None
        self._in_degrees = place.crs == DEGREES
        if grid.north_west and not self._in_degrees:
            self._project_to(place.crs or "")
        if grid.north_west:
            y, x = geometry.centres(grid, grid.north_west)
        else:
            x, y = geometry.coordinates(grid)
        columns, rows = raster.locate(*self._to_raster(x, y))
        inside = (columns >= 0) & (columns < raster.columns) & (rows >= 0) & (rows < raster.rows)
        self._rows = np.where(inside, rows, -1).astype(np.intp)
        self._columns = np.where(inside, columns, -1).astype(np.intp)
        self.cells_outside = int(np.count_nonzero(~inside))
        self.centres = Selection(self._rows, self._columns)
        if not inside.any() and not any(len(cells) for cells, _, _ in self._covered()):
            raise misses(place.extent, grid)

    def pixels(self) -> tuple[Indices, Selection]:
        """Where each cell's pixels start, and the pixels: at least one for every cell."""
        self._pixels = self._pixels or self._sort_pixels()
        return self._pixels

    def _sort_pixels(self) -> tuple[Indices, Selection]:
        count = len(self._rows)
        found, total = [], 0
        bare = np.ones(count, dtype=bool)
        for tile in self._covered():
            found.append(tile)
            bare[tile[0]] = False
            total += len(tile[0])
            if total > limits.CELLS:
                raise ReadError(
                    f"more than {limits.CELLS:,} of its pixels lie on the grid; use coarser data, "
                    "or read one pixel for each cell with `external`"
                )
        found.append((np.flatnonzero(bare), self._rows[bare], self._columns[bare]))
        cells, rows, columns = map(np.concatenate, zip(*found, strict=True))
        order = np.argsort(cells, kind="stable")
        starts = np.searchsorted(cells[order], np.arange(count + 1))
        return starts, Selection(rows[order], columns[order])

    def _covered(self) -> Iterator[tuple[Indices, Indices, Indices]]:
        """The cell, row and column of each pixel whose centre is on the grid, tile by tile."""
        raster = self._raster
        columns, rows = raster.locate(*self._to_raster(*self._lattice()))
        across, down = _reach(columns, raster.columns), _reach(rows, raster.rows)
        if len(across) * len(down) * 8 > limits.LAYER_BYTES:
            raise ReadError(f"it has {len(across) * len(down):,} pixels near the grid: too many")
        for top in down[::_TILE]:
            for left in across[::_TILE]:
                x, y = raster.centres(
                    slice(top, min(top + _TILE, down.stop)),
                    slice(left, min(left + _TILE, across.stop)),
                )
                cells = geometry.cells_at(self._grid, *self._from_raster(x, y))
                within_rows, within_columns = np.nonzero(cells >= 0)
                yield cells[within_rows, within_columns], within_rows + top, within_columns + left

    def _lattice(self) -> tuple[Floats, Floats]:
        """Points all over the grid, out to its edges."""
        grid = self._grid
        shares = np.linspace(0, 1, _OUTLINE_POINTS)
        i, j = (each.ravel() for each in np.meshgrid(shares * grid.columns, shares * grid.rows))
        if grid.north_west is None:
            return grid.x + i * grid.pitch, grid.y + j * grid.pitch
        north, west = grid.north_west
        arc = np.degrees(grid.size / EARTH_RADIUS)
        middles = north - (np.minimum(np.floor(j), grid.rows - 1) + 0.5) * arc
        return west + i * arc / np.cos(np.radians(middles)), north - j * arc

    def _project_to(self, crs: str) -> None:
        import pyproj

        try:
            self._projection = pyproj.Transformer.from_crs(DEGREES, crs, always_xy=True)
            self._in_degrees = pyproj.CRS(crs).is_geographic
        except pyproj.exceptions.ProjError as error:
            raise ReadError("its coordinate system is not one of the Earth") from error

    def _to_raster(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if self._projection:
            x, y = (
                np.where(np.isinf(each), np.nan, each) for each in self._projection.transform(x, y)
            )
        if self._in_degrees and self._grid.north_west:
            # Longitudes repeat: take each as near to the raster's middle as it comes.
            bounds = self._raster.bounds
            x = x - 360 * np.floor((x - (bounds.left + bounds.right) / 2 + 180) / 360)
        return x, y

    def _from_raster(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        if self._projection:
            x, y = self._projection.transform(x, y, direction="INVERSE")
        return x, y


def _reach(positions: Floats, size: int) -> range:
    """The pixels from the least to the greatest position, with a margin for curved edges."""
    positions = positions[np.isfinite(positions)]
    if not len(positions):
        return range(0)
    low, high = int(positions.min()), int(positions.max())
    margin = 1 + (high - low) // (_OUTLINE_POINTS - 1)
    return range(max(low - margin, 0), min(high + margin + 1, size))
