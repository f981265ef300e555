"""NetCDF and GeoTIFF, as other programs see them."""

import numpy as np
import pytest
import rasterio
import rasterio.warp
import xarray

from ecorun.job import UsageError
from tests.support.running import GLOBE, errors, model, names_in, rows_of, run_fine, run_model

WIDE = (
    "grid.size = 50 km  grid.top_left = 65 degrees latitude, 10 degrees longitude  "
    "grid.bottom_right = 58 degrees latitude, 25 degrees longitude"
)
"""So large that its southern rows are a fifth narrower in degrees than its northern ones."""
PATCH = "export.height.step = sample uniform from 0 m to 1 m"


def reference(folder, text, **options):
    run_fine(folder, text, output="reference.csv", **options)
    rows = rows_of(folder / "reference.csv")
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


@pytest.mark.parametrize("grid", [GLOBE, WIDE])
@pytest.mark.parametrize("name", ["out.tif", "out.nc"])
def test_rasterio_finds_each_value_at_its_place(tmp_path, grid, name):
    text = model(PATCH, grid=grid, steps=(0, 0))
    expected = reference(tmp_path, text)
    run_fine(tmp_path, text, output=name)
    with rasterio.open(tmp_path / name) as file:
        places = expected["position.longitude"], expected["position.latitude"]
        points = zip(*rasterio.warp.transform("EPSG:4326", file.crs, *places), strict=True)
        assert [values[0] for values in file.sample(points)] == expected["height"].tolist()
        assert file.units == ("m",)
        assert file.crs.is_geographic == (grid == GLOBE and name == "out.tif")


def test_xarray_sees_replicates_steps_places_and_units(tmp_path):
    text = model(PATCH, grid=GLOBE, steps=(2024, 2026))
    options = {"replicates": 2, "output_steps": frozenset({2024, 2026, 3000})}
    expected = reference(tmp_path, text, **options)
    run_fine(tmp_path, text, output="out.nc", **options)
    with xarray.open_dataset(tmp_path / "out.nc") as file:
        assert dict(file.height.sizes) == {"replicate": 2, "step": 2, "y": 2, "x": 3}
        assert file.height.attrs["units"] == "m"
        table = file.height.to_dataframe().reset_index()
    names = {"lon": "position.longitude", "lat": "position.latitude"}
    for name in ("height", "step", "replicate", "lon", "lat"):
        assert table[name].tolist() == expected[names.get(name, name)].tolist()


def test_geotiff_bands_say_what_they_hold(tmp_path):
    patch = (
        'export.time.step = meta.stepCount  export.side.step = "west" if here.x < 10 m else "east"'
    )
    run_fine(tmp_path, model(patch, steps=(0, 1)), output="out.tif")
    with rasterio.open(tmp_path / "out.tif") as file:
        assert file.descriptions == ("time, step 0", "side, step 0", "time, step 1", "side, step 1")
        assert file.read(3).tolist() == [[1, 1, 1]] * 2
        legend = file.tags(4)
        assert [legend[f"value_{code:.0f}"] for code in file.read(4)[0]] == ["west", "east", "east"]
        assert (file.crs, file.xy(0, 2)) == (None, (25, 5))
    assert names_in(tmp_path) == ["model.josh", "out.tif"]


def test_netcdf_explains_text_and_truths_by_flags(tmp_path):
    patch = (
        'export.x.step = here.x > 10 m  export.side.step = "far west" if here.x < 10 m else "east"'
    )
    run_fine(tmp_path, model(patch), output="out.nc")
    with xarray.open_dataset(tmp_path / "out.nc") as file:
        assert file["export.x"][0, 0, 0].values.tolist() == [0, 1, 1]
        meanings = file.side.attrs["flag_meanings"].split()
        assert [meanings[int(code)] for code in file.side[0, 0, 0]] == ["far_west", "east", "east"]
        assert file.x.values.tolist() == [5, 15, 25]


@pytest.mark.parametrize("grid", [{}, {"grid": WIDE}])
@pytest.mark.parametrize("name", ["first.tif", "first.nc"])
def test_one_models_map_is_the_next_ones_layer(tmp_path, grid, name):
    tmp_path /= "forêt #1 {50%}!"
    tmp_path.mkdir()
    first = model(PATCH, steps=(0, 0), **grid)
    run_fine(tmp_path, first, output=name)
    expected = reference(tmp_path, first)["height"]
    second = model("export.height.step = external earlier", steps=(0, 0), **grid)
    found = reference(tmp_path, second, data={"earlier": str(tmp_path / name)})["height"]
    assert found.tolist() == expected.tolist()


def test_what_cannot_be_a_map_is_refused(tmp_path):
    [message] = errors(run_model(tmp_path, model(PATCH, 'exportFiles.agent = "trees.tif"')))
    assert "GeoTIFF holds only patches" in message
    with pytest.raises(UsageError, match="nothing to map"):
        run_model(tmp_path, model("age.init = 1"), output="out.nc")
    with pytest.raises(UsageError, match="at most 65,535 bands"):
        run_model(tmp_path, model(PATCH, steps=(0, 70_000)), output="out.tif")
