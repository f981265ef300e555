"""Where the cells of a grid are. Each array has one value per cell, row by row."""

import numpy as np

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid
from ecorun.josh.ports import Floats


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
