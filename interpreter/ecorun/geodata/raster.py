"""What raster formats have in common: pixels that lie somewhere, perhaps over time."""

from collections.abc import Hashable
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ecolang.core.data.header import Bounds, Extent, Header

Floats = NDArray[np.float64]

DEGREES = "OGC:CRS84"
"""The reference system of plain longitudes and latitudes."""


class Pixels(Protocol):
    """Where the pixels of a raster lie, in its own coordinates."""

    columns: int
    rows: int
    bounds: Bounds

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The column and the row of each point, as whole numbers that may lie off the raster."""

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        """The x and y of each pixel in a window, both in its shape."""


class Georeference(NamedTuple):
    pixels: Pixels
    crs: str | None
    """DEGREES, or well-known text, or None if the file does not say."""
    key: Hashable
    """Equal for rasters whose pixels lie in the same places."""
    is_guessed: bool = False
    """The file names no system, but its coordinates would pass for degrees."""

    @property
    def extent(self) -> Extent:
        return extent_of(self.pixels.bounds, self.crs)

    @property
    def size(self) -> str:
        return f"{self.pixels.columns} by {self.pixels.rows} pixels"


class Raster(Protocol):
    """One variable of an open file. Failures are raised as ReadError."""

    header: Header
    place: Georeference | None
    """None for a series that holds everywhere, or if no variable is selected."""

    def read(self, index: int, level: int, rows: slice, columns: slice) -> Floats:
        """A window of one time slice and one level, scaled, with NaN for no-data."""

    def close(self) -> None: ...


def extent_of(bounds: Bounds, crs: str | None) -> Extent:
    if crs in (None, DEGREES):
        return Extent(bounds, bounds if crs else None, crs is not None)
    import pyproj

    try:
        to_globe = pyproj.Transformer.from_crs(crs, DEGREES, always_xy=True)
        corners = to_globe.transform([bounds.left, bounds.right] * 2, sorted(bounds[1::2] * 2))
        left, bottom, right, top = to_globe.transform_bounds(*bounds)
    except pyproj.exceptions.ProjError:
        return Extent(bounds, None, True)
    # The corners of a whole disc or a world map lie off the globe, and do not bound it.
    back = np.array(to_globe.transform(*corners, direction="INVERSE"))
    if not np.allclose(back[0], [bounds.left, bounds.right] * 2, atol=1, rtol=1e-4):
        return Extent(bounds, None, True)
    return Extent(bounds, Bounds(left, bottom, right + 360 * (right < left), top), True)


def fits_degrees(bounds: Bounds) -> bool:
    return bounds.left >= -181 and bounds.right <= 361 and bounds.bottom >= -91 and bounds.top <= 91
