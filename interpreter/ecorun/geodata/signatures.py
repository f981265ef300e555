"""Tells the format of a raster or of polygons by its first bytes, and not by its name."""

import os
import re
from typing import NamedTuple

from ecolang.core.disk import DiskReader
from ecolang.core.reader import ReadError


class Format(NamedTuple):
    name: str
    phrase: str
    driver: str
    """GDAL's name for it."""
    has_polygons: bool = False


GEOTIFF = Format("GeoTIFF", "a GeoTIFF file", "GTiff")
NETCDF = Format("NetCDF", "a NetCDF file", "netCDF")
GEOJSON = Format("GeoJSON", "GeoJSON", "GeoJSON", has_polygons=True)
_TIFF = rb"II[*+]\0|MM\0[*+]"
_SIGNATURES = {
    _TIFF: GEOTIFF,
    rb"CDF[\x01\x02\x05]|\x89HDF": NETCDF,
    rb"(?i)\s*(ncols|nrows)\s": Format("ASCII grid", "an ASCII grid", "AAIGrid"),
    rb"EHFA_HEADER": Format("ERDAS image", "an ERDAS image", "HFA"),
    rb"\s*\[(general|georeference)\]": Format("R raster", "a raster of R", "RRASTER"),
    rb"DSAA": Format("Surfer grid", "a Surfer grid", "GSAG"),
    rb"DSBB": Format("Surfer grid", "a Surfer grid", "GSBG"),
    rb"DSRB": Format("Surfer grid", "a Surfer grid", "GS7BG"),
    rb"(\xef\xbb\xbf)?\s*\{": GEOJSON,
    rb"SQLite format 3": Format("GeoPackage", "a GeoPackage", "GPKG", has_polygons=True),
    rb"\x00\x00\x27\x0a": Format("Shapefile", "a shapefile", "ESRI Shapefile", has_polygons=True),
}
_RAW_EXTENSIONS = (".bil", ".bip", ".bsq", ".flt", ".img", ".dat", ".envi")
_CONVERT = "convert it to GeoTIFF, as with `gdal_translate`"
_LOOK_ALIKES = {
    rb"\Z": "it is empty",
    rb"PK\x03\x04|\x1f\x8b|BZh|7z\xbc": "it is a compressed archive, so unpack it first",
    rb"(?i)\s*<(!doctype|html)": "it is a web page, perhaps left by a download that failed",
    rb"version https://git-lfs": "it is a Git LFS pointer, so run `git lfs pull`",
    rb"\s*<(OGR)?VRT": f"it is a VRT, which can point at other files and hosts, so {_CONVERT}",
    rb"\x0e\x03\x13\x01": f"it is HDF4, so {_CONVERT}",
    rb"GRIB": f"it is GRIB, so {_CONVERT}",
}


def format_of(path: str) -> Format:
    """Raises ReadError, which says what the file is instead where its first bytes tell."""
    start = DiskReader().head(path, 64)
    is_raw = path.lower().endswith(_RAW_EXTENSIONS)
    # Raw values can begin with any bytes at all, so their header file decides.
    found = _raw_format(path) if is_raw and not start.startswith(b"EHFA") else None
    found = found or next((each for key, each in _SIGNATURES.items() if re.match(key, start)), None)
    if found is not None:
        _refuse_foreign_mask(path)
        return found
    kinds = [kind for pattern, kind in _LOOK_ALIKES.items() if re.match(pattern, start)]
    if is_raw and not kinds:
        raise ReadError("it needs its `.hdr` file beside it")
    complaint = "it is not GeoTIFF, NetCDF or another format of data that ecolsp reads"
    raise ReadError("; ".join([complaint, *kinds]))


def _beside(path: str, *names: str) -> str | None:
    folder, wanted = os.path.dirname(path), [os.path.basename(name).lower() for name in names]
    found = (name for name in DiskReader().entries(folder) if name.lower() in wanted)
    return next((os.path.join(folder, name) for name in found), None)


def _raw_format(path: str) -> Format | None:
    header = _beside(path, f"{os.path.splitext(path)[0]}.hdr", f"{path}.hdr")
    if header is None:
        return None
    if DiskReader().head(header, 4) == b"ENVI":
        return Format("ENVI image", "an ENVI image", "ENVI")
    return Format("ESRI raster", "an ESRI raster with a `.hdr` file", "EHdr")


def _refuse_foreign_mask(path: str) -> None:
    """GDAL opens `name.msk` in any format that it knows, and some of those fetch from the web."""
    folder, name = os.path.split(path)
    for other in DiskReader().entries(folder):
        is_mask = other.lower() == f"{name.lower()}.msk"
        if is_mask and not re.match(_TIFF, DiskReader().head(os.path.join(folder, other), 4)):
            raise ReadError(f"its mask `{other}` is not a TIFF file")
