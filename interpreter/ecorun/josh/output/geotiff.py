"""GeoTIFF: one band for each replicate, step and export, nested in that order."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import rasterio
from rasterio.errors import RasterioError

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid
from ecorun.geodata.library import GDAL_CACHE_BYTES, alone_and_quiet
from ecorun.josh.output.formats import Contents
from ecorun.josh.output.maps import Painter, Placement, exact_placement, write_failure
from ecorun.josh.output.table import Table

_TOLERANCE = 0.1
"""The share of a cell by which plain degrees may misplace it."""


class Writer:
    def __init__(self, path: str, contents: Contents) -> None:
        self._path = path
        self._contents = contents
        self._painter = Painter(contents)
        self._bands_written = 0
        grid = contents.grid
        x, y, across, down, crs = _in_degrees(grid) or exact_placement(grid)
        with self._library():
            self._file = rasterio.open(
                Path(path),
                "w",
                driver="GTiff",
                width=grid.columns,
                height=grid.rows,
                count=len(contents.replicates) * len(contents.steps) * len(contents.layout.fields),
                dtype="float64",
                nodata=math.nan,
                crs=crs,
                transform=rasterio.Affine(across, 0, x, 0, down, y),
                interleave="band",
                bigtiff="if_safer",
            )

    def write(self, replicate: int, step: int, data: Table) -> None:
        with self._library():
            for image in self._painter.images(data):
                self._bands_written += 1
                self._file.write(image, self._bands_written)

    def close(self) -> None:
        with self._library():
            with self._file:
                self._describe()
            # GDAL keeps quiet about a failure while closing, so read the last thing it wrote.
            with rasterio.open(Path(self._path), driver="GTiff") as written:
                written.read(written.count)
                if written.descriptions[-1] is None:
                    raise RasterioError("the file was left incomplete")

    def _describe(self) -> None:
        contents = self._contents
        self._file.update_tags(**contents.attributes, **contents.closing_attributes())
        exports = list(zip(contents.layout.fields, self._painter.legends, strict=True))
        bands = product(contents.replicates, contents.steps, exports)
        for band, (replicate, step, (field, legend)) in enumerate(bands, 1):
            words = [field.name]
            words += [f"step {step}"] if len(contents.steps) > 1 else []
            words += [f"replicate {replicate}"] if len(contents.replicates) > 1 else []
            self._file.set_band_description(band, ", ".join(words))
            self._file.set_band_unit(band, field.unit)
            meanings = {f"value_{code}": name for name, code in legend.items()}
            if contents.simulation.calendar:
                meanings["time"] = contents.simulation.time_of(step)
            self._file.update_tags(
                band, name=field.name, step=step, replicate=replicate, **meanings
            )

    @contextmanager
    def _library(self) -> Iterator[None]:
        with (
            alone_and_quiet(),
            rasterio.Env(GDAL_CACHEMAX=GDAL_CACHE_BYTES, GDAL_PAM_ENABLED=False),
        ):
            try:
                yield
            except RasterioError as error:
                raise write_failure(self._path, error) from error


def _in_degrees(grid: Grid) -> Placement | None:
    """Longitude and latitude, which every tool knows, if the grid is small enough to fit them."""
    if grid.north_west is None:
        return None
    north, west = grid.north_west
    arc = math.degrees(grid.size / EARTH_RADIUS)
    rows = (0, (grid.rows - 1) / 2, grid.rows - 1)
    first, middle, last = (arc / math.cos(math.radians(north - (row + 0.5) * arc)) for row in rows)
    if grid.columns * max(abs(first - middle), abs(last - middle)) > _TOLERANCE * middle:
        return None
    return Placement(west, north, middle, -arc, "EPSG:4326")
