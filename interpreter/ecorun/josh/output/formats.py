"""The formats of exports. Each has a module with a `Writer`, imported only when it is used."""

import math
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, NamedTuple, Protocol

from ecolang.josh.program.model import Grid, Simulation
from ecorun.josh.output.table import Layout

Provenance = Callable[[], str]
"""Gives the record of the run so far, as JSON."""


class Contents(NamedTuple):
    """All that one file will hold. It arrives replicate by replicate, then step by step."""

    layout: Layout
    simulation: Simulation
    replicates: Sequence[int]
    steps: Sequence[int]
    attributes: dict[str, str]
    """Notes on the run, for formats that can carry them."""
    provenance: Provenance
    doubts: dict[str, str]
    """A writer adds here, by topic, a clause on what the export's files will not show rightly."""
    texts: dict[tuple[str, int], str]
    """By field and number, the text that it first stood for in any map of the export."""

    @property
    def grid(self) -> Grid:
        return self.simulation.grid

    def closing_attributes(self) -> dict[str, str]:
        """The notes that are known only at the end, since a run may open files as it goes."""
        return {"ecolsp_run": self.provenance()}


class Writer(Protocol):
    """Fills one file, and raises OSError if it cannot."""

    def write(self, replicate: int, step: int, data: Any) -> None:
        """`data` is a Table, or for CSV the bytes that `lines.Encoder` made of one."""

    def close(self) -> None: ...


class Format(NamedTuple):
    name: str
    is_map: bool = False
    needs: tuple[str, ...] = ()
    most_images: float = math.inf
    is_one_series: bool = False
    """It holds one variable of one replicate, at steps that follow each other."""

    def open(self, path: str, contents: Contents) -> Writer:
        writer: Writer = import_module(f"{__package__}.{self.name.lower()}").Writer(path, contents)
        return writer


CSV = Format("CSV")
_NETCDF = Format("NetCDF", is_map=True, needs=("netCDF4",))
_GEOTIFF = Format("GeoTIFF", is_map=True, needs=("rasterio",), most_images=65_535)

BY_EXTENSION = {
    ".csv": CSV,
    ".parquet": Format("Parquet"),
    ".nc": _NETCDF,
    ".nc4": _NETCDF,
    ".netcdf": _NETCDF,
    ".tif": _GEOTIFF,
    ".tiff": _GEOTIFF,
    ".geotiff": _GEOTIFF,
    ".jshd": Format("JSHD", is_map=True, is_one_series=True),
}
