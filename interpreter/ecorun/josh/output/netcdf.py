"""NetCDF by the CF conventions: one variable for each export, over replicate, step, y and x."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

import netCDF4
import numpy as np

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid
from ecorun.geodata.library import alone_and_quiet
from ecorun.josh import geometry
from ecorun.josh.output.formats import Contents
from ecorun.josh.output.maps import Painter, exact_placement, write_failure
from ecorun.josh.output.table import Table
from ecorun.josh.output.udunits import udunits

_DIMENSIONS = ("replicate", "step", "y", "x")
_EPOCH = date(1970, 1, 1)


class Writer:
    def __init__(self, path: str, contents: Contents) -> None:
        self._path = path
        self._contents = contents
        self._replicates = {number: index for index, number in enumerate(contents.replicates)}
        self._steps = {number: index for index, number in enumerate(contents.steps)}
        self._painter = Painter(contents)
        with self._library():
            self._file = netCDF4.Dataset(path, "w")
            self._file.set_fill_off()  # Every value is about to be written anyway.
            title = f"The Josh simulation {contents.simulation.name}"
            about = {"title": title, "source": "ecolsp", "history": "Written by `ecolsp run`"}
            self._file.setncatts({"Conventions": "CF-1.8", **about, **contents.attributes})
            self._axis(
                "replicate", _whole(contents.replicates), standard_name="realization", units="1"
            )
            self._axis("step", _whole(contents.steps), long_name="step")
            placing = self._place(contents.grid)
            if time := self._date(contents):
                placing["coordinates"] = f"{placing.get('coordinates', '')} {time}".strip()
            self._variables = []
            headings = contents.layout.headings(self._file.variables)
            for heading, field in zip(headings, contents.layout.fields, strict=True):
                variable = self._file.createVariable(heading, "f8", _DIMENSIONS, fill_value=np.nan)
                unit = udunits(field.unit)
                variable.setncatts({"long_name": field.name, "units": unit, **placing})
                if field.unit not in ("", unit):
                    variable.josh_units = field.unit
                self._variables.append(variable)

    def write(self, replicate: int, step: int, data: Table) -> None:
        for variable, image in zip(self._variables, self._painter.images(data), strict=True):
            with self._library():
                variable[self._replicates[replicate], self._steps[step]] = image

    def close(self) -> None:
        with self._library(), self._file:
            self._file.setncatts(self._contents.closing_attributes())
            for variable, legend in zip(self._variables, self._painter.legends, strict=True):
                if legend:
                    words = (re.sub(r"\s", "_", name) or "_" for name in legend)
                    variable.flag_values = np.arange(len(legend), dtype=np.float64)
                    variable.flag_meanings = " ".join(words)

    def _axis(self, name: str, values: Any, **attributes: str) -> None:
        self._file.createDimension(name, len(values))
        self._variable(name, (name,), values, **attributes)

    def _variable(self, name: str, over: tuple[str, ...], values: Any, **attributes: Any) -> None:
        variable = self._file.createVariable(name, values.dtype, over)
        variable.setncatts(attributes)
        variable[...] = values

    def _date(self, contents: Contents) -> str | None:
        """Writes when each step begins, if the run is dated, and gives that variable's name."""
        days = [contents.simulation.date_of(step) for step in contents.steps]
        if None in days:
            return None
        name = contents.layout.spare_name("time", "meta_")
        numbers = np.array([(day - _EPOCH).days for day in days if day], np.float64)
        self._variable(
            name,
            ("step",),
            numbers,
            standard_name="time",
            units=f"days since {_EPOCH}",
            calendar="proleptic_gregorian",
        )
        return name

    def _place(self, grid: Grid) -> dict[str, str]:
        """Writes the coordinates, and gives the attributes that tie a variable to them."""
        placement = exact_placement(grid)
        y = placement.y + (np.arange(grid.rows) + 0.5) * placement.down
        x = placement.x + (np.arange(grid.columns) + 0.5) * placement.across
        if grid.north_west is None:
            self._axis("y", y, axis="Y", long_name="y in the grid")
            self._axis("x", x, axis="X", long_name="x in the grid")
            return {}
        self._axis("y", y, axis="Y", standard_name="projection_y_coordinate", units="m")
        self._axis("x", x, axis="X", standard_name="projection_x_coordinate", units="m")
        lat, lon = (
            each.reshape(len(y), len(x)) for each in geometry.centres(grid, grid.north_west)
        )
        self._variable("lat", ("y", "x"), lat, standard_name="latitude", units="degrees_north")
        self._variable("lon", ("y", "x"), lon, standard_name="longitude", units="degrees_east")
        self._variable(
            "crs",
            (),
            np.int32(0),
            grid_mapping_name="sinusoidal",
            longitude_of_projection_origin=grid.north_west[1],
            false_easting=0.0,
            false_northing=0.0,
            earth_radius=EARTH_RADIUS,
            crs_wkt=placement.crs,
        )
        return {"grid_mapping": "crs", "coordinates": "lat lon"}

    @contextmanager
    def _library(self) -> Iterator[None]:
        with alone_and_quiet():
            try:
                yield
            except (RuntimeError, OSError) as error:
                raise write_failure(self._path, error) from error


def _whole(numbers: Sequence[int]) -> Any:
    """CF 1.8 has no 64-bit integers."""
    fits = max(map(abs, numbers)) < 2**31
    return np.array(numbers, np.int32 if fits else np.float64)
