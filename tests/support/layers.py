"""Reads one data file onto a small grid, as the engine would."""

import math
from contextlib import closing
from types import SimpleNamespace

import numpy as np

from ecolang.core.source import Span
from ecolang.josh.program.layer_reads import When
from ecolang.josh.program.model import Grid, Layer
from ecorun.josh.data.layers import FileLayers
from ecorun.josh.ports import Slice

NOWHERE = Span("/model.josh", 0, 0)
METRES_IN_A_DEGREE = 6_371_000 * math.pi / 180


def globe(north=40.0, west=-100.0, columns=3, rows=2, size=10_000.0):
    return Grid(columns, rows, size, 0, 0, 1, (north, west), NOWHERE)


def flat(columns=3, rows=2, size=10.0):
    return Grid(columns, rows, size, 0, 0, size, None, NOWHERE)


def places(grid):
    """The longitudes and the latitudes of the cells, worked out one by one."""
    north, west = grid.north_west
    found = []
    for j in range(grid.rows):
        latitude = north - (j + 0.5) * grid.size / METRES_IN_A_DEGREE
        degree = METRES_IN_A_DEGREE * math.cos(math.radians(latitude))
        found += [(west + (i + 0.5) * grid.size / degree, latitude) for i in range(grid.columns)]
    return np.transpose(found)


def read(path, grid, at=0, when=When.STEP, *, first=0, method="centres", band=None, variable=None):
    layer = Layer("rain", NOWHERE, str(path), None, band, variable)
    simulation = SimpleNamespace(grid=grid, first_step=first, calendar=None, is_dated=first >= 1000)
    with closing(FileLayers({"rain": layer}, simulation, "/", False)) as layers:
        return getattr(layers, method)(Slice("rain", when, at, None))
