"""One band of a GeoTIFF file."""

from collections.abc import Hashable, Sequence
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import CRSError, RasterioError
from rasterio.windows import Window

from ecolang.core import limits
from ecolang.core.reader import ReadError
from ecorun.geodata.library import GDAL_CACHE_BYTES, alone_and_quiet
from ecorun.geodata.raster import DEGREES, Bounds, Floats, fits_degrees, refuse_absent_band

_DAMAGED = "it is a GeoTIFF file, but damaged or cut short"


class GeoTiff:
    times: Sequence[int | None] | None = None

    def __init__(self, path: str, band: int) -> None:
        try:
            with alone_and_quiet():
                # Only this driver: others, such as VRT, follow links to other files and hosts.
                self._file = file = rasterio.open(Path(path), driver="GTiff")
        except (RasterioError, CRSError, UnicodeError) as error:
            raise ReadError(_DAMAGED) from error
        try:
            self._refuse_unless_usable(band)
        except ReadError:
            file.close()
            raise
        self._band = band
        self.columns: int = file.width
        self.rows: int = file.height
        # The checker asks for the unit of a file, and not of a band.
        self.unit: str | None = file.units[0] or None if len(set(file.units)) == 1 else None
        x, y = _apply(file.transform, np.array([0, self.columns]), np.array([[0], [self.rows]]))
        self.bounds = Bounds(x.min(), y.min(), x.max(), y.max())
        self.crs = self._reference_system()
        self.geometry: Hashable = (self.crs, self.columns, self.rows, tuple(file.transform))

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        columns, rows = _apply(~self._file.transform, x, y)
        # A point on the line between two pixels belongs to the later, whatever the rounding.
        return np.floor(columns + 1e-9), np.floor(rows + 1e-9)

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        across = np.arange(columns.start, columns.stop) + 0.5
        down = np.arange(rows.start, rows.stop) + 0.5
        return _apply(self._file.transform, across, down[:, np.newaxis])

    def read(self, index: int, rows: slice, columns: slice) -> Floats:
        file, band = self._file, self._band
        try:
            with alone_and_quiet(), rasterio.Env(GDAL_CACHEMAX=GDAL_CACHE_BYTES):
                stored = file.read(band + 1, window=Window.from_slices(rows, columns), masked=True)
                values: Floats = stored.astype(np.float64).filled(np.nan)
                return values * float(file.scales[band]) + float(file.offsets[band])
        except RasterioError as error:
            raise ReadError(_DAMAGED) from error

    def close(self) -> None:
        self._file.close()

    def _refuse_unless_usable(self, band: int) -> None:
        file = self._file
        refuse_absent_band(band, file.count)
        if "complex" in file.dtypes[band]:
            raise ReadError("it holds complex numbers")
        if file.transform.is_degenerate or not np.isfinite(tuple(file.transform)).all():
            raise ReadError("its pixels have no size")
        rows, columns = file.block_shapes[band]
        claimed = rows * columns * np.dtype(file.dtypes[band]).itemsize
        if claimed > limits.LAYER_BYTES:
            raise ReadError(
                f"it claims blocks of {claimed:,} bytes, over the limit of {limits.LAYER_BYTES:,}"
            )

    def _reference_system(self) -> str | None:
        crs = self._file.crs
        if not crs or not (crs.is_geographic or crs.is_projected):
            placed = not self._file.transform.is_identity and not crs
            return DEGREES if placed and fits_degrees(self.bounds) else None
        text: str = crs.to_wkt()
        return DEGREES if text.endswith('AUTHORITY["EPSG","4326"]]') else text


def _apply(transform: rasterio.Affine, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    a, b, c, d, e, f = transform[:6]
    return a * x + b * y + c, d * x + e * y + f
