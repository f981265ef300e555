"""The second argument is the folder of its NetCDF files."""

import sys
from collections.abc import Iterator
from pathlib import Path

import netCDF4
import numpy as np

from benchmarks.baselines.common import centres, write_csv

PLACES = centres(138, 104, 1)
ARC = np.degrees(1000 / 6_371_000)
LATITUDE = 36.73 - PLACES["y"] * ARC
LONGITUDE = -119.52 + PLACES["x"] * ARC / np.cos(np.radians(LATITUDE))


def layer(path: Path, variable: str) -> Iterator[np.ndarray]:
    with netCDF4.Dataset(path) as data:
        data.set_auto_mask(False)
        rows, columns = nearest(data["lat"][:], LATITUDE), nearest(data["lon"][:], LONGITUDE)
        pixels = rows * len(data["lon"]) + columns
        return (year.take(pixels) for year in data[variable][:])


def nearest(axis: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    return ((axis[1:] + axis[:-1]) / 2).searchsorted(wanted)


def steps(folder: Path) -> Iterator[dict]:
    random = np.random.default_rng(1)
    temperatures = layer(folder / "maxtemp_synthetic.nc", "tasmax")
    rains = layer(folder / "precip_synthetic.nc", "pr")
    cells = len(LATITUDE)
    height = np.zeros((cells, 10))
    growth = np.empty_like(height)
    for step, (kelvin, rain) in enumerate(zip(temperatures, rains, strict=True)):
        warmth = 1 - (2 * (kelvin.clip(270, 330) - 270) / 60 - 1) ** 2
        moisture = 1 / (1 + np.exp(6 - 12 * (rain * 31_536_000 - 300) / 200))
        random.standard_normal(out=growth)
        growth *= 0.05
        growth += 1
        growth *= (warmth * moisture)[:, None]
        height += growth
        yield {
            "year": np.full(cells, 2024 + step),
            "nTrees": np.full(cells, 10),
            "meanHeight": height.mean(axis=1),
        }


if __name__ == "__main__":
    places = PLACES | {"longitude": LONGITUDE, "latitude": LATITUDE}
    write_csv(sys.argv[1], places, steps(Path(sys.argv[2])))
