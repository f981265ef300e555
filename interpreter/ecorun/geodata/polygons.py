"""Polygons and one of their fields, from GeoJSON, a GeoPackage or a shapefile."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyogrio
import shapely
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError

from ecolang.core import limits
from ecolang.core.data.header import Bounds, Form, Header, Variable, select
from ecolang.core.disk import DiskReader
from ecolang.core.reader import ReadError
from ecorun.geodata.library import alone_and_quiet
from ecorun.geodata.raster import DEGREES, Floats, extent_of, fits_degrees
from ecorun.geodata.signatures import GEOJSON, Format

_AREAS = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)


class Polygons:
    """Where a GeoPackage has several layers, its variables are `layer` and `layer/field`."""

    crs: str | None = None
    values: NDArray[Any] | None = None
    """The field of each polygon: numbers with NaN, or texts. None if no field is selected."""

    def __init__(self, path: str, format: Format, variable: str | None) -> None:
        self._damaged = f"it is {format.phrase}, but damaged or cut short"
        with self._library():
            source = _source(path, format)
            layers = [name for name, kind in pyogrio.list_layers(source) if kind is not None]
            if not layers:
                raise ReadError("it holds no polygons")
            fields = dict(_fields(source, layers))
            listed = tuple(fields)
            is_cover = variable is None and len(layers) == 1
            selected = Variable("") if is_cover else select(listed, variable)
            self.header = Header(format.name, Form.POLYGONS, listed, selected)
            if selected is not None:
                self._read(source, *fields.get(selected, (layers[0], None)))

    def _read(self, source: str | bytes, layer: str, field: str | None) -> None:
        meta, _, geometry, columns = pyogrio.raw.read(
            source, layer, columns=[field] if field else [], force_2d=True, datetime_as_string=True
        )
        shapes = shapely.from_wkb(geometry, on_invalid="fix")
        # A shapefile that is cut short gives features with no shape.
        if self.header.format == "Shapefile" and _is_cut_short(str(source)):
            raise ReadError(self._damaged)
        self.shapes, owners = _areas(shapes)
        if not len(self.shapes):
            raise ReadError("it holds no polygons; points and lines cover no cell")
        if field:
            self.values = _as_values(columns[0])[owners]
        bounds = Bounds(*map(float, shapely.total_bounds(self.shapes)))
        self.crs = _reference_system(meta["crs"], bounds)
        size = "1 polygon" if len(self.shapes) == 1 else f"{len(self.shapes):,} polygons"
        self.header = self.header._replace(size=size, extent=extent_of(bounds, self.crs))

    def covering(self, x: Floats, y: Floats) -> Iterator[tuple[int, NDArray[np.intp]]]:
        """Each polygon that covers any of the points, with those points. An edge covers too."""
        order = np.argsort(y, kind="stable")
        boxes = shapely.bounds(self.shapes)
        firsts = np.searchsorted(y[order], boxes[:, 1], side="left")
        lasts = np.searchsorted(y[order], boxes[:, 3], side="right")
        for index in np.flatnonzero(lasts > firsts).tolist():
            near = order[firsts[index] : lasts[index]]
            near = near[(x[near] >= boxes[index, 0]) & (x[near] <= boxes[index, 2])]
            shapely.prepare(self.shapes[index])
            inside = near[shapely.intersects_xy(self.shapes[index], x[near], y[near])]
            if len(inside):
                yield index, inside

    @contextmanager
    def _library(self) -> Iterator[None]:
        failures = (DataSourceError, DataLayerError, shapely.errors.ShapelyError, ValueError)
        try:
            with alone_and_quiet():
                yield
        except (*failures, RecursionError) as error:
            raise ReadError(self._damaged) from error


def _source(path: str, format: Format) -> str | bytes:
    """What to hand to GDAL, so that it opens this file alone and in this format."""
    if format == GEOJSON:
        return _plain_geojson(DiskReader().head(path, limits.LAYER_BYTES))
    if format.driver != "GPKG":
        stem, extension = os.path.splitext(path)
        if extension.lower() != ".shp":
            raise ReadError("it is a part of a shapefile; name the `.shp` file")
        if not any(os.path.isfile(stem + each) for each in (".shx", ".SHX")):
            raise ReadError("it needs its `.shx` and `.dbf` files beside it")
    elif DiskReader().head(path, 72)[68:70] != b"GP":
        raise ReadError("it is an SQLite database, but not a GeoPackage")
    return path


def _plain_geojson(content: bytes) -> bytes:
    """The features and a named reference system alone. GDAL would follow a link to either."""
    document = json.loads(content, object_hook=_without_links)
    if document.get("type") not in ("FeatureCollection", "Feature", "Polygon", "MultiPolygon"):
        raise ReadError("it is JSON, but not GeoJSON with polygons")
    kept = ("type", "crs", "features", "geometry", "properties", "coordinates")
    plain = {key: document[key] for key in kept if key in document}
    if plain["type"] != "FeatureCollection":
        crs = {"crs": plain.pop("crs")} if "crs" in plain else {}
        feature = plain if plain["type"] == "Feature" else {"type": "Feature", "geometry": plain}
        plain = {"type": "FeatureCollection", **crs, "features": [feature]}
    # Without a name, GDAL would give the layer a new one each time that it is opened.
    return json.dumps({"name": "polygons", **plain}).encode()


def _without_links(member: dict[str, Any]) -> dict[str, Any]:
    for key, crs in member.items():
        if key.lower() == "crs" and isinstance(crs, dict):
            kinds = {str(kind).lower() for name, kind in crs.items() if name.lower() == "type"}
            if kinds - {"name", "epsg"}:
                raise ReadError("its `crs` is a link, which is not followed; name an EPSG code")
    return member


def _fields(
    source: str | bytes, layers: list[str]
) -> Iterator[tuple[Variable, tuple[str, str | None]]]:
    for layer in layers:
        prefix = f"{layer}/" if len(layers) > 1 else ""
        if prefix:
            yield Variable(layer), (layer, None)
        info = pyogrio.read_info(source, layer)
        for name, kind in zip(info["fields"], info["dtypes"], strict=True):
            is_number = str(kind).startswith(("int", "float", "bool"))
            yield Variable(prefix + name, is_text=not is_number), (layer, name)


def _is_cut_short(shapefile: str) -> bool:
    claimed = 2 * int.from_bytes(DiskReader().head(shapefile, 28)[24:])
    return os.path.getsize(shapefile) < claimed


def _areas(shapes: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The polygons among some shapes and inside their collections, and the shape of each."""
    is_collection = shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    parts, within = shapely.get_parts(shapes[is_collection], return_index=True)
    every = np.concatenate([shapes, parts])
    owners = np.concatenate([np.arange(len(shapes)), np.flatnonzero(is_collection)[within]])
    kept = np.isin(shapely.get_type_id(every), _AREAS) & ~shapely.is_empty(every)
    return every[kept], owners[kept]


def _as_values(column: NDArray[Any]) -> NDArray[Any]:
    if column.dtype.kind in "iufb":
        return column.astype(np.float64)
    return np.array(["" if each is None else str(each) for each in column], dtype=object)


def _reference_system(stated: str | None, bounds: Bounds) -> str | None:
    """GDAL takes GeoJSON with no `crs` to be in degrees, even where its numbers cannot be."""
    if stated in (None, "EPSG:4326", "EPSG:4979", DEGREES):
        return DEGREES if fits_degrees(bounds) else None
    return None if stated.startswith(("LOCAL_CS", "ENGCRS")) else stated
