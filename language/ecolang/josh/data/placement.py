"""Compares where a file lies with where the grid does, from its header alone."""

import math

from ecolang.core.data.header import Bounds, Extent, Form, Header
from ecolang.core.reader import ReadError
from ecolang.josh.data.slices import Doubt
from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid

NOT_ON_THE_GLOBE = "it does not say where on the globe it lies"
_MARGIN = 0.02
"""The share of its size by which a file may bulge beyond its bounds, once it is in degrees."""


def check_placement(header: Header, grid: Grid) -> list[Doubt]:
    """Raises ReadError if the file is sure to miss the grid. A run may still find that it does."""
    extent = header.extent
    doubts = [Doubt(clause, clause) for clause in header.doubts]
    if extent is None:
        return doubts
    if header.form is Form.CELLS:
        return _compare_cells(extent.own, grid)
    if header.form is Form.TABLE:
        # Stations need not be on the grid, but they must be in its kind of coordinates.
        if extent.own == extent.degrees and grid.north_west is None:
            raise ReadError(
                "its places are longitudes and latitudes, but the grid's corners are not in degrees"
            )
    elif grid.north_west is None:
        if not _overlap(extent.own, grid_bounds(grid)):
            raise misses(extent, grid)
    elif not extent.is_on_globe:
        raise ReadError(NOT_ON_THE_GLOBE)
    elif extent.degrees:
        turns = (_grown(extent.degrees, turn) for turn in (-720, -360, 0, 360, 720))
        if not any(_overlap(each, grid_bounds(grid)) for each in turns):
            raise misses(extent, grid)
    return doubts


def misses(extent: Extent, grid: Grid) -> ReadError:
    on_globe = grid.north_west is not None
    where = grid_bounds(grid).in_words(on_globe)
    covered = extent.in_words() if on_globe else extent.own.in_words(extent.own == extent.degrees)
    note = "" if on_globe else " (its corners are not in degrees)"
    return ReadError(f"it covers {covered}, which misses the grid at {where}{note}")


def grid_bounds(grid: Grid) -> Bounds:
    """In degrees for a grid on the globe, and otherwise as `here.x` and `here.y` count."""
    if grid.north_west is None:
        width, height = grid.columns * grid.pitch, grid.rows * grid.pitch
        return Bounds(grid.x, grid.y, grid.x + width, grid.y + height)
    north, west = grid.north_west
    arc = math.degrees(grid.size / EARTH_RADIUS)
    narrowest = min(math.cos(math.radians(north - row * arc)) for row in (0.5, grid.rows - 0.5))
    width = grid.columns * arc / max(narrowest, 1e-9)
    return Bounds(west, north - grid.rows * arc, west + width, north)


def _overlap(a: Bounds, b: Bounds) -> bool:
    return a.left <= b.right and b.left <= a.right and a.bottom <= b.top and b.bottom <= a.top


def _grown(bounds: Bounds, turn: float) -> Bounds:
    left, bottom, right, top = bounds
    across, down = _MARGIN * (right - left), _MARGIN * (top - bottom)
    return Bounds(left + turn - across, bottom - down, right + turn + across, top + down)


def _compare_cells(cells: Bounds, grid: Grid) -> list[Doubt]:
    left, bottom, right, top = map(int, cells)
    if not _overlap(cells, Bounds(0, 0, grid.columns - 1, grid.rows - 1)):
        raise ReadError(
            f"it covers cells {left} to {right} by {bottom} to {top}, which misses the grid's "
            f"0 to {grid.columns - 1} by 0 to {grid.rows - 1}"
        )
    spare = {right + 1 - grid.columns, top + 1 - grid.rows}
    if left == bottom == 0 and spare <= {0, 1}:
        return []
    start = f" from cell {left}, {bottom}" if left or bottom else ""
    clause = (
        f"it has {right - left + 1} by {top - bottom + 1} cells{start} and the grid has "
        f"{grid.columns} by {grid.rows}, so it was probably made for another grid"
    )
    return [Doubt("size", clause)]
