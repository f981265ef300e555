"""What NetCDF and GeoTIFF share: where the grid lies, and columns spread over it.

A cell's centre lies some sizes south of the corner, and then some sizes east along its own
latitude. That is the sinusoidal projection about the grid's western edge, so in that projection
the cells are exactly the pixels of a map.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid
from ecolang.josh.program.types import Kind
from ecorun.josh.output.formats import Contents
from ecorun.josh.output.table import TRUTHS, Table, recoded
from ecorun.josh.ports import Floats, Labels


class Placement(NamedTuple):
    """The outer corner of cell (0, 0), and the way to the next column and the next row."""

    x: float
    y: float
    across: float
    down: float
    crs: str | None


def exact_placement(grid: Grid) -> Placement:
    """Off the globe, the coordinates are `here.x` and `here.y`."""
    if grid.north_west is None:
        return Placement(grid.x, grid.y, grid.pitch, grid.pitch, None)
    north, west = grid.north_west
    crs = (
        'PROJCS["Josh grid",GEOGCS["Sphere",DATUM["Sphere",'
        f'SPHEROID["Sphere",{EARTH_RADIUS:.0f},0]],PRIMEM["Greenwich",0],'
        'UNIT["degree",0.0174532925199433]],PROJECTION["Sinusoidal"],'
        f'PARAMETER["longitude_of_center",{west!r}],PARAMETER["false_easting",0],'
        'PARAMETER["false_northing",0],UNIT["metre",1]]'
    )
    return Placement(0.0, math.radians(north) * EARTH_RADIUS, grid.size, -grid.size, crs)


class Painter:
    """Turns columns into images. Truths and text become numbers, which `legends` explain."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._shape = (contents.grid.rows, contents.grid.columns)
        self.legends: list[dict[str, int]] = [
            {name: code for code, name in enumerate(TRUTHS if field.kind is Kind.TRUTH else ())}
            for field in contents.layout.fields
        ]

    def images(self, table: Table) -> Iterator[Floats]:
        fields = self._contents.layout.fields
        for field, column, legend in zip(fields, table.columns, self.legends, strict=True):
            image = np.full(self._shape, np.nan)
            if isinstance(column, Labels):
                image.ravel()[table.cells] = np.where(
                    column.codes < 0, np.nan, recoded(column, legend)
                )
                self._compare_with_other_files(field.name, legend)
            else:
                image.ravel()[table.cells] = column
            yield image

    def _compare_with_other_files(self, name: str, legend: dict[str, int]) -> None:
        for text, code in legend.items():
            if (earlier := self._contents.texts.setdefault((name, code), text)) != text:
                clause = (
                    f'in `{name}`, {code} stands for "{earlier}" in one file and "{text}" in '
                    "another, since each has a legend of its own; write one file, or export numbers"
                )
                self._contents.doubts.setdefault("legends", clause)


def write_failure(path: str, error: Exception) -> OSError:
    """The libraries hide the system's reason, so this asks it again by making the file longer."""
    try:
        with open(path, "ab") as file:
            file.write(bytes(2**20))
    except OSError as cause:
        return cause
    return OSError(str(error))
