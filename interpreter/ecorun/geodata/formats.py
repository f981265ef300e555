"""Opens a raster of either format, which is told by its first bytes and not by its name."""

import os
import re
from contextlib import closing

from ecolang.core.disk import DiskReader
from ecolang.core.reader import LayerInfo, ReadError
from ecorun.extras import require
from ecorun.geodata import download
from ecorun.geodata.raster import DEGREES, Raster

_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_CONVERT = "convert it to GeoTIFF, as with `gdal_translate`"
_LOOK_ALIKES = {
    rb"\Z": "it is empty",
    rb"PK\x03\x04|\x1f\x8b|BZh|7z\xbc": "it is a compressed archive, so unpack it first",
    rb"(?i)\s*<(!doctype|html)": "it is a web page, perhaps left by a download that failed",
    rb"version https://git-lfs": "it is a Git LFS pointer, so run `git lfs pull`",
    rb"(?i)\s*ncols\s": f"it is an ASCII grid, so {_CONVERT}",
    rb"\x0e\x03\x13\x01": f"it is HDF4, so {_CONVERT}",
    rb"GRIB": f"it is GRIB, so {_CONVERT}",
    rb"EHFA_HEADER": f"it is an ERDAS image, so {_CONVERT}",
    rb"\x00\x00\x27\x0a": "it is a shapefile, so turn it into a raster first",
}


def open_raster(path: str, variable: str | None, band: int | None) -> Raster | None:
    """None if the file is of neither format. Raises ReadError and MissingExtraError."""
    start = DiskReader().head(path, 4)
    if start in _TIFF:
        _refuse_foreign_mask(path)
        require("reading GeoTIFF", "rasterio", "pyproj")
        from ecorun.geodata.geotiff import GeoTiff

        return GeoTiff(path, band or 0)
    if start in _NETCDF:
        require("reading NetCDF", "netCDF4", "pyproj")
        from ecorun.geodata.netcdf import NetCdf

        return NetCdf(path, variable, band)
    return None


def foreign(path: str, complaint: str) -> ReadError:
    """Adds what the file is instead, where its first bytes tell."""
    start = DiskReader().head(path, 32)
    kinds = (kind for pattern, kind in _LOOK_ALIKES.items() if re.match(pattern, start))
    return ReadError("; ".join([complaint, *kinds]))


def _refuse_foreign_mask(path: str) -> None:
    """GDAL opens `name.msk` in any format that it knows, and some of those fetch from the web."""
    reader = DiskReader()
    folder, name = os.path.split(path)
    for other in reader.entries(folder):
        is_mask = other.lower() == f"{name.lower()}.msk"
        if is_mask and reader.head(os.path.join(folder, other), 4) not in _TIFF:
            raise ReadError(f"its mask `{other}` is not a TIFF file")


def describe(location: str, variable: str | None, allow_network: bool) -> LayerInfo | None:
    """None for a file on the web that may not be fetched."""
    path = location
    if download.is_url(location):
        if not (allow_network or download.is_cached(location)):
            return None
        path = download.fetch(location, allow_network)
    raster = open_raster(path, variable, None)
    if raster is None:
        raise foreign(path, "it is neither GeoTIFF nor NetCDF")
    with closing(raster):
        parts = [f"{raster.columns} by {raster.rows} pixels"]
        parts.append(raster.bounds.in_words(raster.crs == DEGREES))
        if times := raster.times:
            named = "" if times[0] is None else f" from {times[0]} to {times[-1]}"
            parts.append(f"{len(times)} time slices{named}")
        return LayerInfo(raster.unit, ", ".join(parts))
