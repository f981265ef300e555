"""The reference system of a NetCDF variable, as CF states it and as common tools do."""

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ecolang.core.reader import ReadError
from ecorun.geodata.cf import METRES, Plane, Variable, geographic_plane, neighbours_of, text_of
from ecorun.geodata.raster import DEGREES

if TYPE_CHECKING:
    from pyproj import CRS

_RADIANS = {"rad": 1.0, "radian": 1.0, "microradian": 1e-6, "urad": 1e-6}
_SYNONYMS = {
    "radius_of_sphere": "earth_radius",
    "sphere_radius": "earth_radius",
    "longitude_of_central_meridian": "longitude_of_projection_origin",
    "longitude_of_projection_origin": "longitude_of_central_meridian",
}
"""Names that files use for a parameter, and the one that pyproj looks for."""
_EQUATOR = 4e7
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
    unit = text_of(plane.x, "units").lower().removesuffix("s")
    metres = METRES.get(unit)
    crs = next(_stated(mapping, variable, metres or 1.0), None)
    if crs is None:
        if mapping is not None and geographic_plane(variable) is None:
            raise ReadError(f"its grid mapping `{mapping.name}` is incomplete or unknown")
        return None, 1.0
    if unit in _RADIANS and crs.is_projected:
        # A satellite's scan angles become lengths at its height.
        height = crs.to_cf().get("perspective_point_height")
        metres = _RADIANS[unit] * height if height else None
    if crs.is_projected and metres:
        return crs.to_wkt(), metres / crs.axis_info[0].unit_conversion_factor
    return DEGREES if crs.equals(DEGREES, ignore_axis_order=True) else crs.to_wkt(), 1.0


def _parameters(mapping: Variable, metres: float) -> dict[str, Any]:
    """The attributes of a grid mapping, as pyproj expects them. x and y are in `metres`."""
    found = {name: mapping.getncattr(name) for name in mapping.ncattrs()}
    for name in _SYNONYMS.keys() & found.keys():
        found.setdefault(_SYNONYMS[name], found[name])
    if not found.keys() & {"semi_minor_axis", "inverse_flattening"} and "semi_major_axis" in found:
        found.setdefault("earth_radius", found.pop("semi_major_axis"))
    if float(found.get("earth_radius", _EQUATOR)) < 1e4:
        found["earth_radius"] = 1e3 * float(found["earth_radius"])
    # CF gives these in the unit of x and y. Metres under axes in km would go round the Earth.
    for name in found.keys() & {"false_easting", "false_northing"}:
        if abs(offset := float(found[name]) * metres) <= _EQUATOR:
            found[name] = offset
    return found


def _mapping_of(variable: Variable) -> "Variable | None":
    """The one that it names, else the one that the file has."""
    neighbours = neighbours_of(variable)
    marked = [name for name, each in neighbours.items() if text_of(each, "grid_mapping_name")]
    named = text_of(variable, "grid_mapping").partition(":")[0]
    names = (named, "crs", "spatial_ref", *(marked if len(marked) == 1 else ()))
    return next((neighbours[name] for name in names if name in neighbours), None)


def _stated(mapping: "Variable | None", variable: Variable, metres: float) -> Iterator["CRS"]:
    """Every system that can be made out, the most trustworthy first."""
    import pyproj

    owners: list[Any] = [variable, variable.group()]
    if mapping is not None:
        owners.insert(0, mapping)
        with suppress(pyproj.exceptions.CRSError, KeyError, ValueError, TypeError):
            yield pyproj.CRS.from_cf(_parameters(mapping, metres))
    for owner in owners:
        texts = {name.lower(): text_of(owner, name) for name in owner.ncattrs()}
        for text in filter(None, map(texts.get, _ATTRIBUTES)):
            # Given mere words, such as "Albers", PROJ would pick any system of a like name.
            if text.isdigit() or any(sign in text for sign in "[=:"):
                with suppress(pyproj.exceptions.CRSError):
                    yield pyproj.CRS(text)
