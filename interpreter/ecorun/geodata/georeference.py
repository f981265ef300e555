"""Places the pixels of a NetCDF variable, by its axes or by tables of longitude and latitude."""

import numpy as np

from ecolang.core.reader import ReadError
from ecorun.geodata import cf
from ecorun.geodata.axis import Axis, Lattice
from ecorun.geodata.mesh import Mesh
from ecorun.geodata.projection import reference_system
from ecorun.geodata.raster import DEGREES, Georeference, fits_degrees

_SAMPLES_ALONG_A_SIDE = 5


def georeference(variable: cf.Variable) -> tuple[Georeference, tuple[str, ...], tuple[str, ...]]:
    """Also gives the dimensions of the rows and the columns, and what was in doubt."""
    plane, tables = cf.own_plane(variable), cf.geographic_plane(variable)
    crs, scale = reference_system(variable, plane) if plane else (None, 1.0)
    if crs is None and tables:
        return _placed(tables, DEGREES, 1.0), tables.dimensions, ()
    assert plane is not None
    place = _placed(plane, crs, scale)
    has_both = tables and crs != DEGREES and tables.x.dimensions[-2:] == plane.dimensions
    if not (tables and has_both) or (distance := _disagreement(place, tables)) <= 1:
        return place, plane.dimensions, ()
    doubt = (
        f"its projection and its tables of latitude and longitude are {distance:.1f} pixels apart"
    )
    try:
        return _placed(tables, DEGREES, 1.0), tables.dimensions, (f"{doubt}; the tables are used",)
    except ReadError:
        return (
            place,
            plane.dimensions,
            (f"{doubt}; the projection is used, as the tables have gaps",),
        )


def _placed(plane: cf.Plane, crs: str | None, scale: float) -> Georeference:
    x, y = cf.values_of(plane.x) * scale, cf.values_of(plane.y) * scale
    pixels: Lattice | Mesh
    if x.ndim > 1:
        first = (0,) * (x.ndim - 2)  # Some models repeat the coordinates for every time.
        pixels = Mesh(x[first], y[first])
    else:
        x = np.unwrap(x, period=360) if crs == DEGREES else x
        y_name, x_name = plane.dimensions
        pixels = Lattice(Axis(x_name, x, y), Axis(y_name, y, x))
    stated = crs
    if crs is None and not cf.text_of(plane.x, "units") and fits_degrees(pixels.bounds):
        is_ours = cf.text_of(plane.x.group(), "source") == "ecolsp"
        crs = None if is_ours else DEGREES
    return Georeference(pixels, crs, (crs, x.shape, x.tobytes(), y.tobytes()), crs != stated)


def _disagreement(place: Georeference, tables: cf.Plane) -> float:
    """How far, in pixels, the projection puts a sample of pixels from where the tables do."""
    import pyproj

    pixels = place.pixels
    rows, columns = (
        np.unique(np.linspace(0, size - 1, _SAMPLES_ALONG_A_SIDE).astype(int))
        for size in (pixels.rows, pixels.columns)
    )
    sample = (*(0,) * (tables.x.ndim - 2), rows, columns)
    longitudes, latitudes = (np.ma.filled(each[sample].astype(float), np.nan) for each in tables)
    try:
        project = pyproj.Transformer.from_crs(DEGREES, place.crs, always_xy=True).transform
    except pyproj.exceptions.ProjError as error:
        raise ReadError("its coordinate system is not one of the Earth") from error
    x, y = project(longitudes, latitudes)
    own = [[pixels.centres(slice(j, j + 1), slice(i, i + 1)) for i in columns] for j in rows]
    own_x, own_y = np.moveaxis(np.array(own)[..., 0, 0], -1, 0)
    across = np.abs(x - own_x)
    if pyproj.CRS(place.crs).is_geographic:  # The longitudes about a rotated pole repeat.
        across = np.abs((across + 180) % 360 - 180)
    left, bottom, right, top = pixels.bounds
    apart = np.hypot(
        across * pixels.columns / (right - left), (y - own_y) * pixels.rows / (top - bottom)
    )
    return float(apart[np.isfinite(apart)].max(initial=0))
