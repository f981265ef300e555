"""Made-up files, laid out as well-known products are, against xarray and rasterio."""

import numpy as np
import pytest
import rasterio
import xarray as xr
from pyproj import CRS, Transformer

import ecolsp
from tests.support.running import model

GRID = """grid.size = 20 km
    grid.low = 40.93 degrees latitude, -101.87 degrees longitude
    grid.high = 40.3 degrees latitude, -100.9 degrees longitude"""
YEARS = (2020, 2021)
LATITUDES, LONGITUDES = np.arange(42, 39, -0.25), np.arange(-103, -99, 0.25)
DAYMET = "+proj=lcc +lat_1=25 +lat_2=60 +lat_0=42.5 +lon_0=-100 +datum=WGS84"

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def noise(*shape):
    return np.random.default_rng(1).uniform(1, 100, shape)


def read(path, settings=""):
    """The value of each cell in each year, with the cells' longitudes and latitudes."""
    stanza = f'start external A source.location = "{path.name}" {settings} end external'
    (path.parent / "m.josh").write_text(
        model("export.a.step = external A", "", stanza, GRID, YEARS)
    )
    table = ecolsp.run(path.parent / "m.josh", seed=1)
    names = ("a", "position.longitude", "position.latitude")
    values, *places = (table[name].to_numpy().reshape(len(YEARS), -1) for name in names)
    return values, *(each[0] for each in places)


def by_xarray(path, name, how, time="time", months=range(1, 13), **places):
    with xr.open_dataset(path) as file:
        points = {axis: xr.DataArray(values, dims="cell") for axis, values in places.items()}
        data = file[name].sel(points, method="nearest")
        data = data.sel({time: data[time].dt.month.isin(list(months))})
        yearly = getattr(data.groupby(data[time].dt.year), how)().sel(year=list(YEARS))
        return pytest.approx(yearly.transpose("year", "cell").values, rel=1e-5)


def test_era5_is_packed_hourly_and_runs_from_0_to_360(tmp_path):
    times = xr.date_range("2019-12-01", "2022-02-01", freq="6h")
    axes = {"valid_time": times, "latitude": LATITUDES, "longitude": LONGITUDES + 360}
    data = xr.DataArray(noise(*map(len, axes.values())) + 200, axes, attrs={"units": "K"})
    packing = {"dtype": "int16", "scale_factor": 0.01, "add_offset": 250.0, "_FillValue": -32767}
    data.to_dataset(name="t2m").to_netcdf(path := tmp_path / "era5.nc", encoding={"t2m": packing})
    values, x, y = read(path, 'source.aggregate = "max" source.months = "6,7,8"')
    assert values == by_xarray(
        path, "t2m", "max", "valid_time", (6, 7, 8), longitude=x + 360, latitude=y
    )


@pytest.mark.parametrize("calendar", ["noleap", "360_day"])
def test_cmip6_has_its_own_calendar_and_bounds(tmp_path, calendar):
    edges = xr.date_range(
        "2015-01-01", periods=121, freq="MS", calendar=calendar, use_cftime=True
    ).values
    axes = {
        "time": edges[:-1] + (edges[1:] - edges[:-1]) / 2,
        "lat": LATITUDES[::-1],
        "lon": LONGITUDES + 360,
    }
    file = xr.DataArray(noise(*map(len, axes.values())), axes, attrs={"units": "K"}).to_dataset(
        name="tas"
    )
    file["time_bnds"] = ("time", "bnds"), np.stack([edges[:-1], edges[1:]], axis=1)
    file.time.attrs["bounds"], file.time.encoding["units"] = "time_bnds", "days since 1850-01-01"
    file.time.encoding["dtype"] = "float64"
    file.to_netcdf(path := tmp_path / "cmip.nc")
    values, x, y = read(path, 'source.aggregate = "mean"')
    assert values == by_xarray(path, "tas", "mean", lon=x + 360, lat=y)


def test_daymet_is_projected_and_drops_the_last_day_of_a_leap_year(tmp_path):
    days = xr.date_range("2020-01-01 12:00", "2021-12-31 12:00")
    axes = {
        "time": days[days.day_of_year < 366],
        "y": np.arange(-1e5, -3e5, -9e3),
        "x": np.arange(-2e5, 0, 9e3),
    }
    data = xr.DataArray(
        noise(*map(len, axes.values())), axes, attrs={"units": "mm", "grid_mapping": "lcc"}
    )
    file = data.to_dataset(name="prcp").assign(lcc=((), 0, CRS(DAYMET).to_cf()))
    for axis in "xy":
        file[axis].attrs = {"units": "m", "standard_name": f"projection_{axis}_coordinate"}
    file.to_netcdf(path := tmp_path / "daymet.nc")
    values, *places = read(path, 'source.aggregate = "sum"')
    x, y = Transformer.from_crs(4326, DAYMET, always_xy=True).transform(*places)
    assert values == by_xarray(path, "prcp", "sum", x=x, y=y)


def test_gridmet_calls_its_time_day(tmp_path):
    axes = {"day": xr.date_range("2018-01-01", "2021-12-31"), "lon": LONGITUDES, "lat": LATITUDES}
    data = xr.DataArray(noise(*map(len, axes.values())), axes, attrs={"units": "mm"})
    encoding = {"day": {"units": "days since 1900-01-01 00:00:00", "dtype": "float64"}}
    data.to_dataset(name="precipitation_amount").to_netcdf(
        path := tmp_path / "pr.nc", encoding=encoding
    )
    values, x, y = read(path, 'source.aggregate = "min"')
    assert values == by_xarray(path, "precipitation_amount", "min", "day", lon=x, lat=y)


RASTERS = {
    "prism.bil": ("EHdr", "EPSG:4269", -9999),
    "worldclim.tif": ("GTiff", "EPSG:4326", float(np.finfo("f4").min)),
    "grid.asc": ("AAIGrid", "EPSG:4326", -9999),
    "surfer.grd": ("GSAG", "EPSG:4326", 1.70141e38),
    "erdas.img": ("HFA", "EPSG:4326", -9999),
    "raster.grd": ("RRASTER", "EPSG:4326", -9999),
}


def write_raster(path):
    driver, crs, missing = RASTERS[path.name]
    pixels = noise(72, 96).astype("f4")
    pixels[::3] = missing
    place = {"crs": crs, "transform": rasterio.Affine(1 / 24, 0, -103, 0, -1 / 24, 42)}
    with rasterio.open(
        path, "w", driver, 96, 72, 1, dtype="float32", nodata=missing, **place
    ) as file:
        file.write(pixels, 1)
    return path


@pytest.mark.parametrize("name", RASTERS)
def test_plain_rasters_agree_with_rasterio(tmp_path, name):
    values, x, y = read(write_raster(tmp_path / name))
    with rasterio.open(tmp_path / name) as file:
        sampled = np.ma.concatenate(list(file.sample(zip(x, y, strict=True), masked=True)))
    assert 0 < sampled.count() < len(sampled)
    assert values[1] == pytest.approx(sampled.filled(np.nan), nan_ok=True)


@pytest.mark.parametrize("name", RASTERS)
@pytest.mark.parametrize(
    "damage", [lambda data: data[: len(data) // 5], lambda _: b"<html>No</html>"]
)
def test_a_cut_or_foreign_raster_is_named(tmp_path, name, damage):
    path = write_raster(tmp_path / name)
    for each in (path, *tmp_path.glob("*.gri")):
        each.write_bytes(damage(each.read_bytes()))
    with pytest.raises(ecolsp.ModelError, match=f"cannot read .*{name}"):
        read(path)


def test_a_historical_file_fails_the_check(tmp_path):
    axes = {"time": xr.date_range("1950", "1960", freq="YS"), "lat": LATITUDES, "lon": LONGITUDES}
    xr.DataArray(noise(*map(len, axes.values())), axes).to_dataset(name="a").to_netcdf(
        tmp_path / "a.nc"
    )
    with pytest.raises(ecolsp.ModelError):
        read(tmp_path / "a.nc")
    (found,) = (each for each in ecolsp.check(tmp_path / "m.josh") if each.severity == "error")
    assert "no year 2020: it covers 1950 to 1960" in found.message
