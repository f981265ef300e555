"""Opens a data file with the library that it needs."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from typing import TYPE_CHECKING

from ecolang.core.data.header import Form, Header
from ecolang.core.disk import DiskReader
from ecolang.josh.data import jshd
from ecolang.josh.data.headers import form_by_name, is_ascii_grid
from ecorun.extras import require
from ecorun.geodata import download
from ecorun.geodata.signatures import NETCDF, Format, format_of

if TYPE_CHECKING:
    from ecorun.geodata.polygons import Polygons
    from ecorun.geodata.raster import Raster


def form_of(path: str, stated: str | None) -> Form | None:
    """CELLS, TABLE, or None for a raster or polygons. Raises ReadError."""
    form = form_by_name(path, stated)
    return None if form is Form.TABLE and is_ascii_grid(DiskReader().head(path, 64)) else form


def open_polygons(path: str, format: Format, variable: str | None) -> "Polygons":
    """Raises ReadError and MissingExtraError."""
    require(f"reading {format.name}", "pyogrio", "shapely", "pyproj")
    from ecorun.geodata.polygons import Polygons

    return Polygons(path, format, variable)


def open_raster(path: str, format: Format, variable: str | None) -> "Raster":
    """Raises ReadError and MissingExtraError."""
    if format == NETCDF:
        require("reading NetCDF", "netCDF4", "pyproj")
        from ecorun.geodata.netcdf import NetCdf

        return NetCdf(path, variable)
    require(f"reading {format.name}", "rasterio", "pyproj")
    from ecorun.geodata.gdal import GdalRaster

    return GdalRaster(path, format, variable)


@contextmanager
def local_copy(location: str, allow_network: bool) -> Iterator[str]:
    """The path to open in the block: the location itself, unless it is on the web."""
    is_remote = download.is_url(location)
    with download.opening(location, allow_network) if is_remote else nullcontext(location) as path:
        yield path


def describe(location: str, variable: str | None, allow_network: bool) -> Header | None:
    """None for a file on the web that may not be fetched."""
    if download.is_url(location) and not (allow_network or download.is_cached(location)):
        return None
    with local_copy(location, allow_network) as path:
        form = form_of(path, None)
        if form is Form.CELLS:
            return jshd.read_header(path, DiskReader()).described(variable)
        if form is Form.TABLE:
            from ecorun.geodata.tables import load_table

            return load_table(path).header(variable)
        format = format_of(path)
        if format.has_polygons:
            return open_polygons(path, format, variable).header
        with closing(open_raster(path, format, variable)) as file:
            return file.header
