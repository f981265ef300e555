"""Files of every format, as the engine sees them. Values are made to say where they lie."""

import lzma

import netCDF4
import numpy as np
import pyproj
import pytest
import rasterio

from ecolang.josh.program.layer_reads import When
from ecorun.geodata.gdal import GdalRaster
from ecorun.josh.ports import LayerError
from tests.support.analysis import SHARED, needs_shared
from tests.support.geodata import write_geotiff, write_jshd, write_netcdf
from tests.support.layers import flat, globe, places, read


def timeline(path, times, **attributes):
    """Slice n holds n everywhere."""
    axes = {"time": times, "lat": [39.0, 41.0], "lon": [-101.0, -99.0]}
    values = np.arange(len(times), dtype=float)[:, None, None] + np.zeros((2, 2))
    return write_netcdf(path / "rain.nc", axes, {"rain": values}, {"time": attributes})


@pytest.mark.parametrize("name", ["rain.jshd", "rain.jshdz"])
def test_jshd_is_indexed_by_cell_and_step_and_may_have_spare_cells(tmp_path, name):
    path = write_jshd(tmp_path / name, np.arange(24).reshape(2, 3, 4), first_step=2024)
    assert read(path, flat(), 2025, first=2024).tolist() == [12, 13, 14, 16, 17, 18]
    assert read(path, flat(), 0, When.INDEX).tolist() == [0, 1, 2, 4, 5, 6]
    with pytest.raises(LayerError, match="no step 0: it covers steps 2024 to 2025"):
        read(path, flat(), 0)


def test_cells_beyond_a_jshd_are_missing(tmp_path):
    path = write_jshd(tmp_path / "rain.jshd", [[[7, 8, 9]]], corner=(1, 1))
    np.testing.assert_array_equal(read(path, flat()), [np.nan] * 4 + [7, 8])
    with pytest.raises(LayerError, match=r"cells 1 to 3 by 1 to 1.*grid's 0 to 2 by 0 to 0"):
        read(path, flat(rows=1))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: data[:20], "too short"),
        (lambda data: b"\0\0\0\3" + data[4:], "version 3"),
        (lambda data: lzma.compress(data[:-8]), "cut short"),
        (lambda data: lzma.compress(data)[:-9], "cut short"),
        (lambda data: lzma.compress(data + bytes(2**23), preset=0), "far more than"),
    ],
)
def test_a_damaged_jshd_is_named(tmp_path, damage, cause):
    path = write_jshd(tmp_path / "rain.jshd", np.ones((1, 2, 3)))
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(LayerError, match=rf"rain\.jshd`: .*{cause}"):
        read(path, flat())


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4269", "EPSG:32614", "EPSG:5070", "EPSG:3857"])
def test_geotiff_gives_the_pixel_under_each_centre_in_any_crs(tmp_path, crs):
    grid = globe()
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*places(grid))
    pixel = (x.max() - x.min()) / 50.3
    left, top = x.min() - 20.5 * pixel, y.max() + 20.5 * pixel
    values = np.arange(10_000.0).reshape(100, 100)
    path = write_geotiff(tmp_path / "rain.tif", values, left, top, pixel, crs)
    expected = 100 * ((top - y) // pixel) + (x - left) // pixel
    assert read(path, grid, at=55).tolist() == expected.tolist()


def test_geotiff_bands_no_data_and_scale(tmp_path):
    bands = np.array([np.zeros((2, 2)), [[-1, 2], [3, 4]]], "int16")
    path = write_geotiff(tmp_path / "rain.tif", bands, 0, 20, 10, "EPSG:32614", nodata=-1)
    with rasterio.open(path, "r+") as file:
        file.scales, file.offsets = (1, 0.5), (0, 100)
    # Off the globe, cell (0, 0) has the least y. The third column lies beyond the file.
    expected = [101.5, 102, np.nan, np.nan, 101, np.nan]
    np.testing.assert_array_equal(read(path, flat(), band=1), expected)
    with pytest.raises(LayerError, match="bands 0 to 1, and no band 2"):
        read(path, flat(), band=2)


def test_every_pixel_whose_centre_is_in_the_cell(tmp_path):
    path = write_geotiff(tmp_path / "a.tif", np.arange(8.0).reshape(2, 4), 0, 10, 5, "EPSG:32614")
    starts, values = read(path, flat(rows=1), method="pixels")
    assert starts.tolist() == [0, 4, 8, 9]
    np.testing.assert_array_equal(values, [0, 1, 4, 5, 2, 3, 6, 7, np.nan])


def test_a_cell_that_holds_no_pixel_centre_gets_the_pixel_under_its_own(tmp_path):
    path = write_geotiff(tmp_path / "rain.tif", [[5.0]], -110, 50, 30)
    starts, values = read(path, globe(), method="pixels")
    assert (starts.tolist(), values.tolist()) == (list(range(7)), [5] * 6)


def test_pixels_of_a_projected_file_are_shared_out_by_where_they_lie(tmp_path):
    grid = globe()
    to_utm = pyproj.Transformer.from_crs(4326, 32614, always_xy=True)
    left, top = to_utm.transform(-100.1, 40.1)
    x, y = np.meshgrid(left + (np.arange(250) + 0.5) * 200, top - (np.arange(200) + 0.5) * 200)
    path = write_geotiff(tmp_path / "rain.tif", [x, y], left, top, 200, "EPSG:32614")
    for band, centres in enumerate(to_utm.transform(*places(grid))):
        starts, values = read(path, grid, method="pixels", band=band)
        assert np.diff(starts) == pytest.approx([2500] * 6, rel=0.02)
        assert np.add.reduceat(values, starts[:-1]) / np.diff(starts) == pytest.approx(
            centres, abs=60
        )


def test_only_windows_of_a_large_file_are_read(tmp_path, monkeypatch):
    values = np.zeros((3000, 3000), "uint8")
    values[1019:1029, 1019:1029] = 9
    path = write_geotiff(tmp_path / "a.tif", values, -10_220, 10_260, 10, "EPSG:32614", tiled=True)
    sizes, real = [], GdalRaster.read

    def counting(*arguments):
        sizes.append(real(*arguments).size)
        return real(*arguments)

    monkeypatch.setattr(GdalRaster, "read", counting)
    assert read(path, flat(4, 4)).tolist() == [9] * 16
    assert sum(sizes) == 16


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32631"])
def test_a_layer_that_misses_the_grid_gives_both_ranges(tmp_path, crs):
    path = write_geotiff(tmp_path / "rain.tif", np.ones((2, 2)), 10, 50, 1, crs)
    with pytest.raises(
        LayerError, match=r"covers longitude .* the grid at longitude -100 to -99\.6"
    ):
        read(path, globe())


@pytest.mark.parametrize("order", [("lat", "lon"), ("lon", "lat")])
@pytest.mark.parametrize("north_first", [False, True])
@pytest.mark.parametrize("start", [-180, 0])
@pytest.mark.parametrize("west", [-100.0, -1.5, 178.5])
def test_netcdf_in_any_order_direction_and_range(tmp_path, order, north_first, start, west):
    axes = {
        "lat": np.arange(30.5, 50)[:: -1 if north_first else 1],
        "lon": np.arange(360) + start + 0.5,
    }
    axes = {name: axes[name] for name in order}
    mesh = dict(zip(order, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
    values = 1000 * np.floor(mesh["lat"]) + np.floor(mesh["lon"] % 360)
    grid = globe(west=west, size=100_000)
    longitudes, latitudes = places(grid)
    found = read(write_netcdf(tmp_path / "rain.nc", axes, {"rain": values}), grid)
    assert found.tolist() == (1000 * np.floor(latitudes) + np.floor(longitudes % 360)).tolist()


@pytest.mark.parametrize("format", ["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET"])
def test_netcdf_scale_and_fill_and_truncation(tmp_path, format):
    axes = {"y": [5.0, 15.0], "x": [5.0, 15.0, 25.0]}
    packed = np.array([[1, 2, -9], [4, -8, 6]], "int16")
    own = {"scale_factor": 0.5, "add_offset": 10.0, "_FillValue": -9, "missing_value": np.int16(-8)}
    path = write_netcdf(tmp_path / "rain.nc", axes, {"rain": packed}, {"rain": own}, format)
    np.testing.assert_array_equal(read(path, flat(), at=99), [10.5, 11, np.nan, 12, np.nan, 13])
    path.write_bytes(path.read_bytes()[:-16])
    with pytest.raises(LayerError, match=r"rain\.nc`: .*cut short"):
        read(path, flat())


def test_netcdf_in_a_projection_with_kilometres(tmp_path):
    crs = pyproj.CRS("+proj=lcc +lat_1=25 +lat_2=60 +lat_0=42.5 +lon_0=-100 +datum=WGS84")
    axes = {"y": np.arange(-330.0, -200), "x": np.arange(-50.0, 50)}
    mapping = {key: value for key, value in crs.to_cf().items() if key != "crs_wkt"}
    attributes = {"x": {"units": "km"}, "rain": {"grid_mapping": "lcc"}, "lcc": mapping}
    values = np.add.outer(1000 * axes["y"], axes["x"])
    path = write_netcdf(tmp_path / "rain.nc", axes, {"rain": values, "lcc": 0}, attributes)
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*places(globe()))
    assert read(path, globe()).tolist() == (1000 * np.round(y / 1000) + np.round(x / 1000)).tolist()


@pytest.mark.parametrize("names", [{"y": "lat", "x": "lon"}, {"y": "y", "x": "x"}])
def test_netcdf_degrees_are_known_without_attributes(tmp_path, names):
    with netCDF4.Dataset(tmp_path / "rain.nc", "w") as file:
        for dimension, values in {"y": [39.0, 40.0], "x": [-101.0, -100.0]}.items():
            file.createDimension(dimension, 2)
            file.createVariable(names[dimension], "f8", (dimension,))[:] = values
        file.createVariable("rain", "f8", ("y", "x"))[:] = [[1, 2], [3, 4]]
    assert read(tmp_path / "rain.nc", globe()).tolist() == [4] * 6


def test_a_netcdf_variable_is_named_unless_there_is_one(tmp_path):
    variables = {"rain": np.ones((2, 2)), "snow": np.full((2, 2), 2.0)}
    path = write_netcdf(tmp_path / "a.nc", {"lat": [39.0, 41], "lon": [-101.0, -99]}, variables)
    assert read(path, globe(), variable="snow")[0] == 2
    with pytest.raises(LayerError, match=r"`rain`, `snow`.*source\.variable"):
        read(path, globe())
    with pytest.raises(LayerError, match="did you mean `snow`"):
        read(path, globe(), variable="snwo")


@pytest.mark.parametrize(
    ("times", "attributes"),
    [
        ([2024, 2025, 2026], {}),
        ([0, 366, 731], {"units": "days since 2024-01-01"}),
        ([180, 540, 900], {"units": "days since 2024-01-01", "calendar": "360_day"}),
        ([24, 25, 26], {"units": "years since 2000-01-01"}),
        ([20240701.5, 20250701.5, 20260701.5], {"units": "day as %Y%m%d.%f"}),
        (["2024", "2025", "2026"], {}),
        (["X2024.07.01", "X2025.07.01", "X2026.07.01"], {}),
    ],
)
def test_the_first_slice_is_the_first_step_unless_that_is_a_time_value(tmp_path, times, attributes):
    path = timeline(tmp_path, times, **attributes)
    assert read(path, globe(), 1, first=0)[0] == 1
    assert read(path, globe(), 7, first=5)[0] == 2
    assert read(path, globe(), 2025, first=2025)[0] == 1
    assert read(path, globe(), 2026, When.YEAR)[0] == 2
    assert read(path, globe(), 0, When.INDEX, first=2025)[0] == 0
    with pytest.raises(LayerError, match="no step 3: it covers steps 0 to 2"):
        read(path, globe(), 3)
    with pytest.raises(LayerError, match="no year 2030: it covers 2024 to 2026"):
        read(path, globe(), 2030, When.YEAR)


def test_a_step_between_two_slices_is_told_of_the_gaps(tmp_path):
    with pytest.raises(LayerError, match="no year 2021: it covers 2020 to 2030 with gaps"):
        read(timeline(tmp_path, [2020, 2025, 2030]), globe(), 2021, first=2020)


def test_monthly_slices_go_one_to_a_step_only_where_steps_are_not_years(tmp_path):
    path = timeline(tmp_path, [0, 31, 60], units="days since 2024-01-01")
    assert read(path, globe(), 1, first=0)[0] == 1
    with pytest.raises(LayerError, match=r"3 time slices in the year 2024; .*source\.aggregate"):
        read(path, globe(), 2024, first=2024)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not GeoTIFF, NetCDF"),
        (b"<VRTDataset/>", "not GeoTIFF, NetCDF"),
        (b"PK\3\4", "unpack it first"),
        (b"\n<!DOCTYPE html>", "a web page"),
        (b"NCOLS 4\n", "an ASCII grid"),
        (b"II*\0rubbish", "damaged"),
        (b"\x89HDF\r\n\x1a\nrubbish", "damaged"),
        (None, "no such file"),
    ],
)
def test_a_foreign_file_is_named(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "rain.tif").write_bytes(content)
    with pytest.raises(LayerError, match=rf"rain\.tif`: .*{cause}"):
        read(tmp_path / "rain.tif", globe())


def test_a_mask_beside_a_geotiff_must_be_a_tiff_too(tmp_path):
    path = write_geotiff(tmp_path / "rain.tif", np.ones((2, 2)), -101, 41, 1)
    (tmp_path / "rain.tif.MSK").write_text("<VRTDataset/>")
    with pytest.raises(LayerError, match="is not a TIFF file"):
        read(path, globe())


def test_a_geotiff_that_is_cut_short_is_named(tmp_path):
    path = write_geotiff(tmp_path / "rain.tif", np.ones((200, 200)), -101, 41, 0.01)
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(LayerError, match="cut short"):
        read(path, globe())


@needs_shared
@pytest.mark.parametrize(
    ("netcdf", "jshd"),
    [("maxtemp_synthetic.nc", "temperature.jshd"), ("precip_synthetic.nc", "precipitation.jshd")],
)
def test_netcdf_read_directly_equals_what_the_java_engine_prepared(netcdf, jshd):
    folder, grid = SHARED / "corpus/forevertree/data", globe(36.73, -119.52, 9, 7, 16_000)
    direct, prepared = (
        [read(folder / name, grid, at) for at in range(11)] for name in (netcdf, jshd)
    )
    assert np.isfinite(prepared).sum() == 693
    np.testing.assert_array_equal(direct, prepared)


@needs_shared
@pytest.mark.parametrize(
    ("name", "grid", "low", "high"),
    [
        ("CHC-CMIP6_SSP245_CHIRPS_2008_annual.tif", globe(35.5, -120), 50, 1000),
        ("grid_10x10_sequential.tiff", flat(10, 10), 0, 99),
        ("maxtemp_tulare_annual.nc", globe(36.4, -119.3), 280, 320),
        ("precip_tulare_annual.nc", globe(36.4, -119.3), 1e-7, 1e-4),
    ],
)
def test_public_data_can_be_read(name, grid, low, high):
    values = read(SHARED / "corpus/data" / name, grid)
    assert low <= values.min() < values.max() <= high
