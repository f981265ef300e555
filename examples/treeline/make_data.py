"""Makes up the data of treeline.josh: `python make_data.py [FOLDER]`. It needs the geo extra."""

import sys
from pathlib import Path

import netCDF4
import numpy as np
import rasterio

PIXEL = 25


def write_elevation(path: Path) -> None:
    """A peak with a ridge, in UTM zone 32 north."""
    south, east = np.mgrid[0:160, 0:184] * PIXEL
    peak = 1150 * np.exp(-((east - 2700) ** 2 + (south - 1700) ** 2) / 1500**2)
    ridge = 350 * np.exp(-(((east + south - 4200) / 700) ** 2))
    metres = (1750 + peak + ridge).astype("int16")
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        height=metres.shape[0],
        width=metres.shape[1],
        count=1,
        dtype="int16",
        crs="EPSG:32632",
        transform=rasterio.Affine(PIXEL, 0, 561_100, 0, -PIXEL, 5_152_500),
        compress="deflate",
        predictor=2,
    ) as file:
        file.write(metres, 1)


def write_summer(path: Path) -> None:
    """Three degrees of warming, with weather on top, on a climate model's coarse grid."""
    years = np.arange(2025, 2101)
    latitudes, longitudes = np.linspace(46.45, 46.55, 3), np.linspace(9.75, 9.9, 4)
    weather = np.random.RandomState(1).normal(0, 0.5, len(years))
    by_year = 280.6 + np.linspace(0, 3, len(years)) + weather
    by_place = -2 * (latitudes[:, np.newaxis] - 46.5) + np.zeros(len(longitudes))
    with netCDF4.Dataset(path, "w", format="NETCDF3_CLASSIC") as file:
        for name, values, units in [
            ("year", years, "year"),
            ("lat", latitudes, "degrees_north"),
            ("lon", longitudes, "degrees_east"),
        ]:
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
            file[name].units = units
        temperature = file.createVariable("temperature", "f4", ("year", "lat", "lon"))
        temperature.units = "K"
        temperature[:] = np.add.outer(by_year, by_place)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    write_elevation(folder / "elevation.tif")
    write_summer(folder / "summer.nc")
