"""Boundaries, in each format and in another coordinate system than the grid's."""

from pathlib import Path

import numpy as np
import pytest
import shapely
from pyogrio import raw
from pyproj import Transformer

from tests.support.data_models import run_text

MODEL = """
start simulation Main
  grid.size = 100 m
  grid.low = 47.01 degrees latitude, 8 degrees longitude
  grid.high = 47 degrees latitude, 8.015 degrees longitude
  steps.high = 0
end simulation
start external Area source.location = "{file}" end external
start patch Default {patch} end patch
"""
RING = shapely.box(8.0011, 47.0011, 8.0081, 47.0081) - shapely.box(8.003, 47.003, 8.006, 47.006)
PARTS = shapely.MultiPolygon([RING, shapely.box(8.0101, 47.0011, 8.0141, 47.0031)])
STRIP = shapely.MultiPolygon([shapely.box(8.0101, 47.0061, 8.0141, 47.0091)])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(file, crs):
    project = Transformer.from_crs(4326, crs, always_xy=True).transform
    shapes = shapely.transform([PARTS, STRIP], lambda points: np.column_stack(project(*points.T)))
    fields = [np.array(["state", "farm"], object), np.array([1.5, 4])]
    options = {"crs": crs, "geometry_type": "MultiPolygon"}
    raw.write(file, shapely.to_wkb(shapes), fields, ["owner", "rent"], **options)


def inside(shape, ran):
    return shapely.contains_xy(
        shape, ran.column("position.longitude"), ran.column("position.latitude")
    )


@pytest.mark.parametrize(
    ("file", "crs"), [("a.geojson", "EPSG:4326"), ("a.gpkg", "EPSG:2056"), ("a.shp", "EPSG:32632")]
)
def test_a_cell_reads_the_polygon_over_its_centre(file, crs):
    save(file, crs)
    patch = "export.covered.step = external Area  export.rent.step = external Area.rent"
    ran = run_text(MODEL.format(file=file, patch=patch))
    expected = np.where(inside(PARTS, ran), 1.5, np.where(inside(STRIP, ran), 4, None)).tolist()
    assert set(expected) == {1.5, 4, None}
    assert ran.column("rent") == expected
    assert ran.column("covered") == [each is not None for each in expected]


def test_a_study_area_leaves_out_the_other_cells():
    save("a.gpkg", "EPSG:2056")
    everywhere = run_text(MODEL.format(file="a.gpkg", patch="export.x.step = external Area"))
    patch = 'location = external Area.owner == "state"  export.x.step = 1'
    ran = run_text(MODEL.format(file="a.gpkg", patch=patch))
    assert inside(PARTS, ran).all()
    assert len(ran.rows) == inside(PARTS, everywhere).sum()


@pytest.mark.parametrize("file", ["a.geojson", "a.gpkg", "a.shp"])
def test_a_file_that_was_cut_short_is_refused(file):
    save(file, "EPSG:4326")
    content = Path(file).read_bytes()
    Path(file).write_bytes(content[: len(content) // 2])
    ran = run_text(MODEL.format(file=file, patch="export.x.step = external Area"))
    assert ran.status == 1
    assert f"cannot read `{file}`" in ran.messages or f"from `{file}`" in ran.messages
