"""GeoTIFF and the other plain raster formats, read through GDAL."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import CRSError, RasterioError
from rasterio.windows import Window

from ecolang.core import limits
from ecolang.core.data.header import Bounds
from ecolang.core.reader import ReadError
from ecorun.geodata.bands import Band, arrange
from ecorun.geodata.library import GDAL_CACHE_BYTES, alone_and_quiet
from ecorun.geodata.raster import DEGREES, Floats, Georeference, fits_degrees
from ecorun.geodata.signatures import Format

_RAW = ("EHdr", "ENVI", "RRASTER")
_TEXT = ("AAIGrid", "GSAG")


class AffinePixels:
    """Pixels that one linear map places."""

    def __init__(self, transform: rasterio.Affine, columns: int, rows: int) -> None:
        self._transform = transform
        self.columns, self.rows = columns, rows
        x, y = _apply(transform, np.array([0, columns]), np.array([[0], [rows]]))
        self.bounds = Bounds(*map(float, (x.min(), y.min(), x.max(), y.max())))

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        columns, rows = _apply(~self._transform, x, y)
        # A point on the line between two pixels belongs to the later, whatever the rounding.
        return np.floor(columns + 1e-9), np.floor(rows + 1e-9)

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        across = np.arange(columns.start, columns.stop) + 0.5
        down = np.arange(rows.start, rows.stop) + 0.5
        return _apply(self._transform, across, down[:, np.newaxis])


class GdalRaster:
    place: Georeference | None

    def __init__(self, path: str, format: Format, variable: str | None) -> None:
        self._damaged = f"it is {format.phrase}, but damaged or cut short"
        with self._library():
            # Only this driver: others, such as VRT, follow links to other files and hosts.
            self._file = file = rasterio.open(Path(path), driver=format.driver)
        try:
            with self._library():
                self._refuse_unless_usable(path)
                bands = zip(
                    file.descriptions, file.units, map(file.tags, file.indexes), strict=True
                )
                described = [Band(name, unit or None, tags) for name, unit, tags in bands]
                header, self._bands = arrange(format.name, described, variable)
                self.place = place = self._georeference()
            self.header = header._replace(size=place.size, extent=place.extent)
        except BaseException:
            file.close()
            raise

    def read(self, index: int, level: int, rows: slice, columns: slice) -> Floats:
        file, band = self._file, self._bands[index][level]
        with self._library():
            stored = file.read(band + 1, window=Window.from_slices(rows, columns), masked=True)
            values: Floats = stored.astype(np.float64).filled(np.nan)
            return values * float(file.scales[band]) + float(file.offsets[band])

    def close(self) -> None:
        self._file.close()

    @contextmanager
    def _library(self) -> Iterator[None]:
        # An ASCII grid would otherwise be rounded to single precision.
        settings = rasterio.Env(GDAL_CACHEMAX=GDAL_CACHE_BYTES, AAIGRID_DATATYPE="Float64")
        try:
            with alone_and_quiet(), settings:
                yield
        except (RasterioError, CRSError, UnicodeError) as error:
            raise ReadError(self._damaged) from error

    def _refuse_unless_usable(self, path: str) -> None:
        file = self._file
        if not file.count:
            raise ReadError(self._damaged)
        if any("complex" in kind for kind in file.dtypes):
            raise ReadError("it holds complex numbers")
        if file.transform.is_degenerate or not np.isfinite(tuple(file.transform)).all():
            raise ReadError("its pixels have no size")
        rows, columns = file.block_shapes[0]
        item = np.dtype(file.dtypes[0]).itemsize
        if (claimed := rows * columns * item) > limits.LAYER_BYTES:
            raise ReadError(
                f"it claims blocks of {claimed:,} bytes, over the limit of {limits.LAYER_BYTES:,}"
            )
        # GDAL reads zeros past the end of some raw formats. The others fail at their last pixel.
        if file.driver in _RAW and "NBITS" not in file.tags(1, ns="IMAGE_STRUCTURE"):
            stored = sum(os.path.getsize(each) for each in file.files if _holds_values(each, path))
            if stored < file.width * file.height * file.count * item:
                raise ReadError(self._damaged)
        # Asked to jump past the end of a text grid, GDAL tries every line again for each line.
        first = 0 if file.driver in _TEXT else file.height - 1
        file.read(file.count, window=Window(file.width - 1, first, 1, file.height - first))

    def _georeference(self) -> Georeference:
        file = self._file
        pixels = AffinePixels(file.transform, file.width, file.height)
        crs = None
        if file.crs and (file.crs.is_geographic or file.crs.is_projected):
            crs = file.crs.to_wkt()
            crs = DEGREES if crs.endswith('AUTHORITY["EPSG","4326"]]') else crs
        elif not (file.transform.is_identity or file.crs) and fits_degrees(pixels.bounds):
            crs = DEGREES
        key = (crs, file.width, file.height, tuple(file.transform))
        return Georeference(pixels, crs, key, is_guessed=bool(crs) and not file.crs)


def _holds_values(file: str, opened: str) -> bool:
    """R's `.grd` is a header, and its values are in the `.gri` beside it."""
    return file.lower().endswith(".gri") if opened.lower().endswith(".grd") else file == opened


def _apply(transform: rasterio.Affine, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f
