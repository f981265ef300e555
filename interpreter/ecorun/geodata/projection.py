"""The reference system of a NetCDF variable, as CF states it and as common tools do."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ecolang.core.reader import ReadError
from ecorun.geodata.cf import Plane, Variable, neighbours_of, text_of
from ecorun.geodata.raster import DEGREES

if TYPE_CHECKING:
    from pyproj import CRS

_METRES = {"m": 1.0, "metre": 1.0, "meter": 1.0, "km": 1e3, "kilometre": 1e3, "kilometer": 1e3}
_ATTRIBUTES = (
    *("crs_wkt", "spatial_ref", "esri_pe_string", "crs", "projection"),
    *("proj4", "proj4string", "proj4text", "proj4_params", "epsg_code", "epsg"),
)
"""Where R, ArcGIS and others put well-known text, a PROJ string or an EPSG code."""


def reference_system(variable: Variable, plane: Plane) -> tuple[str | None, float]:
    """The system, and the factor that brings the coordinates into its unit."""
    if plane.is_geographic:
        return DEGREES, 1.0
    mapping = _mapping_of(variable)
    crs = next(_stated(mapping, variable), None)
    if crs is None:
        if mapping is not None:
            raise ReadError(f"its grid mapping `{mapping.name}` is incomplete or unknown")
        return None, 1.0
    metres = _METRES.get(text_of(plane.x, "units").lower().removesuffix("s"))
    if crs.is_projected and metres:
        return crs.to_wkt(), metres / crs.axis_info[0].unit_conversion_factor
    return DEGREES if crs.equals(DEGREES, ignore_axis_order=True) else crs.to_wkt(), 1.0


def _mapping_of(variable: Variable) -> "Variable | None":
    """The one that it names, else the one that the file has."""
    neighbours = neighbours_of(variable)
    marked = [name for name, each in neighbours.items() if text_of(each, "grid_mapping_name")]
    named = text_of(variable, "grid_mapping").partition(":")[0]
    names = (named, "crs", "spatial_ref", *(marked if len(marked) == 1 else ()))
    return next((neighbours[name] for name in names if name in neighbours), None)


def _stated(mapping: "Variable | None", variable: Variable) -> Iterator["CRS"]:
    """Every system that can be made out, the most trustworthy first."""
    import pyproj

    owners: list[Any] = [variable, variable.group()]
    if mapping is not None:
        owners.insert(0, mapping)
        with suppress(pyproj.exceptions.CRSError, KeyError):
            yield pyproj.CRS.from_cf({name: mapping.getncattr(name) for name in mapping.ncattrs()})
    for owner in owners:
        texts = {name.lower(): text_of(owner, name) for name in owner.ncattrs()}
        for text in filter(None, map(texts.get, _ATTRIBUTES)):
            # Given mere words, such as "Albers", PROJ would pick any system of a like name.
            if text.isdigit() or any(sign in text for sign in "[=:"):
                with suppress(pyproj.exceptions.CRSError):
                    yield pyproj.CRS(text)
