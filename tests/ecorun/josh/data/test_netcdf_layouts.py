"""NetCDF files as R, ArcGIS and climate models write them, which is not always as CF says."""

import netCDF4
import numpy as np
import pyproj
import pytest

from ecorun.josh.ports import LayerError
from tests.support.geodata import write_netcdf
from tests.support.layers import flat, globe, places, read

AROUND = {"lat": [39.0, 41.0], "lon": [-101.0, -99.0]}


def projected(crs, grid):
    """Axes of 1 km pixels around the grid, their numbers, and the one under each cell."""
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*places(grid))
    columns, rows = (np.round(each / 1000) for each in (x, y))
    across, down = (np.arange(each.min() - 90, each.max() + 20) for each in (columns, rows))
    values = np.add.outer(1e4 * down, across)
    return {"y": 1000 * down, "x": 1000 * across}, values, (1e4 * rows + columns).tolist()


@pytest.mark.parametrize(
    "attributes",
    [
        {"rain": {"grid_mapping": "m"}, "m": {"proj4": "+proj=utm +zone=14 +datum=WGS84"}},
        {"rain": {"grid_mapping": "m"}, "m": {"epsg_code": "EPSG:32614"}},
        {"rain": {"esri_pe_string": pyproj.CRS(32614).to_wkt("WKT1_ESRI")}},
        {"rain": {"projection": "UTM", "EPSG": 32614}},
        {"m": pyproj.CRS(32614).to_cf()},
    ],
)
def test_a_projection_in_any_common_form(tmp_path, attributes):
    axes, values, expected = projected(32614, globe())
    path = write_netcdf(tmp_path / "a.nc", axes, {"rain": values, "m": 0}, attributes)
    assert read(path, globe()).tolist() == expected


def test_a_projection_is_not_guessed_from_a_word(tmp_path):
    axes, values, _ = projected(5070, globe())
    path = write_netcdf(tmp_path / "a.nc", axes, {"rain": values}, {"rain": {"crs": "Albers"}})
    with pytest.raises(LayerError, match="does not say where"):
        read(path, globe())


@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize(
    ("crs", "grid"),
    [
        ("+proj=stere +lat_0=30 +lon_0=-130 +R=6371000", globe()),
        ("+proj=stere +lat_0=90 +lon_0=20 +R=6371000", globe(80, 179.5)),
    ],
)
def test_pixels_placed_only_by_tables_of_longitude_and_latitude(tmp_path, crs, grid, numbered):
    axes, values, expected = projected(crs, grid)
    to_globe = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    lon, lat = to_globe.transform(*np.meshgrid(axes["x"], axes["y"]))
    names = ("y", "x") if numbered else ("south_north", "west_east")
    sides = dict(zip(names, map(np.arange, values.shape), strict=True))
    path = write_netcdf(tmp_path / "a.nc", sides, {"XLAT": lat, "XLONG": lon, "rain": values})
    assert read(path, grid).tolist() == expected
    starts, _ = read(path, grid, method="pixels")
    in_a_cell = 100 * pyproj.Proj(crs).get_factors(*places(grid)).areal_scale
    assert np.diff(starts) == pytest.approx(in_a_cell, rel=0.1)
    for elsewhere in (globe(10, -100), globe(-40, 80)):
        with pytest.raises(LayerError, match="misses the grid"):
            read(path, elsewhere)


def test_a_variable_in_a_group_with_its_axes_outside(tmp_path):
    path = write_netcdf(tmp_path / "a.nc", AROUND, {})
    with netCDF4.Dataset(path, "a") as file:
        file.createVariable("/climate/rain", "f8", ("lat", "lon"))[:] = 7
    assert read(path, globe())[0] == read(path, globe(), variable="/climate/rain")[0] == 7


def test_a_band_picks_a_level_and_leaves_time(tmp_path):
    axes = {"time": [0, 1], "depth": [5, 15, 30], **AROUND}
    values = np.array([[0, 1, 2], [10, 11, 12]])[:, :, None, None] + np.zeros((2, 2))
    path = write_netcdf(tmp_path / "a.nc", axes, {"water": values})
    assert [read(path, globe(), step, band=2)[0] for step in (0, 1)] == [2, 12]
    with pytest.raises(LayerError, match=r"`time` and `depth`.*source\.band"):
        read(path, globe())
    with pytest.raises(LayerError, match="bands 0 to 2, and no band 3"):
        read(path, globe(), band=3)


@pytest.mark.filterwarnings("ignore:.*cannot be safely cast")
@pytest.mark.parametrize("mark", [-9999.9, "-9999.9"])
def test_a_mark_for_no_data_of_another_type_than_the_data(tmp_path, mark):
    axes = {"y": [5.0, 15.0], "x": [5.0, 15.0]}
    values = np.array([[1, -9999.9], [-9999.8, 0]], "float32")
    own = {"missing_value": mark}
    path = write_netcdf(tmp_path / "a.nc", axes, {"rain": values}, {"rain": own})
    assert np.isnan(read(path, flat(2, 2))).tolist() == [False, True, False, False]


def test_coordinates_that_have_left_their_valid_range(tmp_path):
    stale = {"lon": {"valid_range": np.array([0.0, 360.0])}}
    path = write_netcdf(tmp_path / "a.nc", AROUND, {"rain": np.ones((2, 2))}, stale)
    assert read(path, globe())[0] == 1


_HEIGHT = 35_786_023
IN_OTHER_UNITS = {
    "false eastings in km": (
        "+proj=tmerc +lon_0=-99 +x_0=500000 +y_0=40000 +R=6371000",
        ("km", 1000),
        {
            "grid_mapping_name": "transverse_mercator",
            "longitude_of_central_meridian": -99.0,
            "latitude_of_projection_origin": 0.0,
            "scale_factor_at_central_meridian": 1.0,
            "false_easting": 500.0,
            "false_northing": 40.0,
            "earth_radius": 6_371_000.0,
        },
    ),
    "a sphere named as MODIS does": (
        "+proj=sinu +R=6371007.181",
        ("m", 1),
        {"grid_mapping_name": "sinusoidal", "radius_of_sphere": 6_371_007.181},
    ),
    "a satellite's angles": (
        f"+proj=geos +h={_HEIGHT} +lon_0=-75 +sweep=x +R=6371000",
        ("rad", _HEIGHT),
        {
            "grid_mapping_name": "geostationary",
            "perspective_point_height": float(_HEIGHT),
            "longitude_of_projection_origin": -75.0,
            "sweep_angle_axis": "x",
            "earth_radius": 6_371_000.0,
        },
    ),
}


@pytest.mark.parametrize("case", IN_OTHER_UNITS)
def test_a_grid_mapping_as_its_makers_write_it(tmp_path, case):
    crs, (unit, metres), mapping = IN_OTHER_UNITS[case]
    axes, values, expected = projected(crs, globe())
    axes = {name: each / metres for name, each in axes.items()}
    own = {name: {"units": unit, "standard_name": f"projection_{name}_coordinate"} for name in axes}
    own |= {"rain": {"grid_mapping": "m"}, "m": mapping}
    path = write_netcdf(tmp_path / "a.nc", axes, {"rain": values, "m": 0}, own)
    assert read(path, globe()).tolist() == expected


def test_projected_axes_that_are_named_as_degrees(tmp_path):
    axes, values, expected = projected(32614, globe())
    axes = {"latitude": axes["y"], "longitude": axes["x"]}
    own = {"rain": {"grid_mapping": "m"}, "m": pyproj.CRS(32614).to_cf()}
    own |= {name: {"units": "m"} for name in axes}
    path = write_netcdf(tmp_path / "a.nc", axes, {"rain": values, "m": 0}, own)
    assert read(path, globe()).tolist() == expected


def test_a_global_mesh_has_no_gap_at_its_seam(tmp_path):
    lon, lat = np.meshgrid((np.arange(360) + 80.5) % 360, np.arange(-60, 60) + 0.5)
    axes = {"j": np.arange(120), "i": np.arange(360)}
    path = write_netcdf(tmp_path / "a.nc", axes, {"lon": lon, "lat": lat, "salt": lon})
    grid = globe(10, 79.02, columns=20)
    assert read(path, grid).tolist() == (np.floor(places(grid)[0]) + 0.5).tolist()


def test_a_valid_range_in_unpacked_units(tmp_path):
    path = write_netcdf(tmp_path / "a.nc", AROUND, {})
    with netCDF4.Dataset(path, "a") as file:
        air = file.createVariable("air", "i2", ("lat", "lon"))
        air[:] = -19_000
        air.setncatts({"scale_factor": 0.01, "add_offset": 470.0, "valid_range": [150.0, 400.0]})
    assert read(path, globe())[0] == pytest.approx(280)
