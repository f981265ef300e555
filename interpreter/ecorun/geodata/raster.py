"""What GeoTIFF and NetCDF files have in common: pixels that lie somewhere, perhaps over time."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ecolang.core.reader import ReadError

Floats = NDArray[np.float64]

DEGREES = "OGC:CRS84"
"""The reference system of plain longitudes and latitudes."""


class Bounds(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def in_words(self, in_degrees: bool) -> str:
        x, y = ("longitude", "latitude") if in_degrees else ("x", "y")
        return f"{x} {self.left:.7g} to {self.right:.7g}, {y} {self.bottom:.7g} to {self.top:.7g}"


class Raster(Protocol):
    """One quantity in an open file. Failures are raised as ReadError."""

    columns: int
    rows: int
    crs: str | None
    """DEGREES, or well-known text, or None if the file does not say."""
    bounds: Bounds
    unit: str | None
    times: Sequence[int | None] | None
    """None without a time axis. Else the year or number of each slice, where it has its own."""
    geometry: Hashable
    """Equal for rasters whose pixels lie in the same places."""

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The column and the row of each point, as whole numbers that may lie off the raster."""

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        """The x and y of each pixel in a window, both in its shape."""

    def read(self, index: int, rows: slice, columns: slice) -> Floats:
        """A window of one time slice, scaled, with NaN for no-data."""

    def close(self) -> None: ...


def fits_degrees(bounds: Bounds) -> bool:
    return bounds.left >= -181 and bounds.right <= 361 and bounds.bottom >= -91 and bounds.top <= 91


def refuse_absent_band(band: int, count: int) -> None:
    if not 0 <= band < count:
        has = "only band 0" if count == 1 else f"bands 0 to {count - 1}"
        raise ReadError(f"it has {has}, and no band {band}")
