"""Which polygon covers the centre of each cell."""

import numpy as np

from ecolang.core.reader import ReadError
from ecolang.josh.data.slices import Choice, Doubt
from ecorun.geodata.polygons import Polygons
from ecorun.geodata.raster import DEGREES
from ecorun.josh import geometry
from ecorun.josh.data.source import Context, one_each
from ecorun.josh.ports import Column, Floats, Indices, Labels

_OVERLAP = Doubt("overlap", "polygons with different values overlap, and the first is read")
_NO_CELL = Doubt("no-cell", "none of its polygons covers the centre of a cell")


class PolygonSource:
    def __init__(self, polygons: Polygons, context: Context) -> None:
        self._grid = context.grid
        owners = np.full(self._grid.columns * self._grid.rows, -1)
        field = polygons.values
        for x, y in self._centres_in(polygons.crs):
            for index, cells in polygons.covering(x, y):
                taken = owners[cells]
                if field is not None and (field[taken[taken >= 0]] != field[index]).any():
                    context.warn(_OVERLAP)
                owners[cells[taken < 0]] = index
        if (owners < 0).all():
            context.warn(_NO_CELL)
        self._values: Column
        if field is None:
            self._values = (owners >= 0).astype(np.float64)
        elif field.dtype == object:
            names, codes = np.unique(field, return_inverse=True)
            self._values = Labels(np.append(codes, -1)[owners], tuple(names))
        else:
            self._values = context.screened(np.append(field, np.nan)[owners])

    def _centres_in(self, crs: str | None) -> list[tuple[Floats, Floats]]:
        """The cells in the file's coordinates. Longitudes repeat, so those come more than once."""
        if self._grid.north_west is None:
            return [geometry.coordinates(self._grid)]
        y, x = geometry.centres(self._grid, self._grid.north_west)
        if crs == DEGREES:
            return [(x + turn, y) for turn in (0, -360, 360)]
        import pyproj

        try:
            return [pyproj.Transformer.from_crs(DEGREES, crs, always_xy=True).transform(x, y)]
        except pyproj.exceptions.ProjError as error:
            raise ReadError("its coordinate system is not one of the Earth") from error

    def centres(self, chosen: Choice) -> Column:
        return self._values

    def pixels(self, chosen: Choice) -> tuple[Indices, Column]:
        return one_each(self._grid, self._values)

    def close(self) -> None:
        """No file is open."""
