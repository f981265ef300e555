"""Where the cells of a grid are. Each array has one value per cell, row by row."""

import numpy as np

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid
from ecorun.josh.ports import Floats, Indices


def coordinates(grid: Grid) -> tuple[Floats, Floats]:
    """`here.x` and `here.y`."""
    x = grid.x + (np.arange(grid.columns) + 0.5) * grid.pitch
    y = grid.y + (np.arange(grid.rows) + 0.5) * grid.pitch
    return np.tile(x, grid.rows), np.repeat(y, grid.columns)


def centres(grid: Grid, north_west: tuple[float, float]) -> tuple[Floats, Floats]:
    """Latitudes and longitudes: south from the corner, then east along the cell's own latitude."""
    north, west = north_west
    arc = np.degrees(grid.size / EARTH_RADIUS)
    latitudes = north - (np.arange(grid.rows) + 0.5) * arc
    east = np.outer(arc / np.cos(np.radians(latitudes)), np.arange(grid.columns) + 0.5)
    return np.repeat(latitudes, grid.columns), (west + east).ravel()


def cells_at(grid: Grid, x: Floats, y: Floats) -> Indices:
    """The cell that each point is in, or -1. On the globe, points are longitudes and latitudes."""
    with np.errstate(invalid="ignore"):  # A projection gives infinity for what it cannot place.
        if grid.north_west is None:
            i, j = np.floor((x - grid.x) / grid.pitch), np.floor((y - grid.y) / grid.pitch)
        else:
            north, west = grid.north_west
            arc = np.degrees(grid.size / EARTH_RADIUS)
            j = np.floor((north - y) / arc)
            i = np.floor((x - west) % 360 * np.cos(np.radians(north - (j + 0.5) * arc)) / arc)
        inside = (i >= 0) & (i < grid.columns) & (j >= 0) & (j < grid.rows)
        return np.where(inside, j * grid.columns + i, -1).astype(np.intp)
