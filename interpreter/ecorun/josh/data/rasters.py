"""The values of a raster on the grid, and of a NetCDF series that holds everywhere."""

import numpy as np

from ecolang.josh.data.slices import Choice, Doubt
from ecorun.geodata.raster import DEGREES, Georeference, Raster
from ecorun.josh.data.overlay import Overlay, Selection
from ecorun.josh.data.source import Context, one_each
from ecorun.josh.ports import Column, Floats, Indices


class RasterSource:
    def __init__(self, raster: Raster, overlay: Overlay | None, context: Context) -> None:
        """A series has no overlay."""
        self._raster = raster
        self._overlay = overlay
        self._context = context
        if raster.place and overlay:
            _tell_of_placing(raster.place, overlay, context)

    def centres(self, chosen: Choice) -> Floats:
        if self._overlay:
            return self._read(self._overlay.centres, chosen)
        only, grid = np.zeros(1, np.intp), self._context.grid
        return np.repeat(self._read(Selection(only, only), chosen), grid.columns * grid.rows)

    def pixels(self, chosen: Choice) -> tuple[Indices, Column]:
        if self._overlay is None:
            return one_each(self._context.grid, self.centres(chosen))
        starts, selection = self._overlay.pixels()
        return starts, self._read(selection, chosen)

    def close(self) -> None:
        self._raster.close()

    def _read(self, selection: Selection, chosen: Choice) -> Floats:
        slices = (selection.read(self._raster, index, chosen.level) for index in chosen.slices)
        return self._context.combined(slices)


def _tell_of_placing(place: Georeference, overlay: Overlay, context: Context) -> None:
    grid = context.grid
    if overlay.cells_outside:
        context.note(
            f"{overlay.cells_outside:,} of the {grid.columns * grid.rows:,} cells lie off it"
        )
    if grid.north_west and place.is_guessed:
        context.note("taken to be in degrees")
    if grid.north_west is None and grid.unit and place.crs == DEGREES and not place.is_guessed:
        clause = f"it is in degrees and the grid is in {grid.unit}, so one is taken for the other"
        context.warn(Doubt("system", clause))
