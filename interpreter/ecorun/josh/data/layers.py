"""Finds, opens and remembers the data that a simulation reads."""

import os
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Protocol

from ecolang.core.reader import ReadError
from ecolang.josh import locations
from ecolang.josh.program.layer_reads import When
from ecolang.josh.program.model import Layer, Simulation
from ecorun.extras import MissingExtraError
from ecorun.geodata import download
from ecorun.geodata.formats import foreign, open_raster
from ecorun.geodata.raster import Raster
from ecorun.josh.data.jshd import JshdSource
from ecorun.josh.data.overlay import Overlay
from ecorun.josh.ports import Floats, Indices, LayerError, Slice

_RECENT = 4
"""How many files and slices of each layer are kept: enough for `at prior` beside the present."""


class Source(Protocol):
    """An open file, as seen from the grid."""

    times: Sequence[int | None] | None

    def centres(self, index: int) -> Floats: ...

    def pixels(self, index: int) -> tuple[Indices, Floats]: ...

    def close(self) -> None: ...


class RasterSource:
    def __init__(self, raster: Raster, overlay: Overlay) -> None:
        self.times = raster.times
        self._raster = raster
        self._overlay = overlay

    def centres(self, index: int) -> Floats:
        return self._overlay.centres.read(self._raster, index)

    def pixels(self, index: int) -> tuple[Indices, Floats]:
        starts, selection = self._overlay.pixels(self._raster)
        return starts, selection.read(self._raster, index)

    def close(self) -> None:
        self._raster.close()


class OpenFile:
    """A source, with its time values looked up and its latest slices remembered."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.centres = lru_cache(_RECENT)(source.centres)
        self.pixels = lru_cache(_RECENT)(source.pixels)

    def index_of(self, wanted: Slice, first_step: int) -> int:
        times, at = self.source.times, wanted.at
        # A file chosen for this step needs no time axis of its own.
        if times is None or (wanted.location is not None and len(times) == 1):
            return 0
        if wanted.when is When.YEAR and times[0] is None:
            raise ReadError("its time slices are not one to a year; read it with `at index`")
        if wanted.when is When.INDEX:
            word, times = "index", range(len(times))
        elif wanted.when is When.YEAR:
            word = "year"
        else:
            word = "step"
            if first_step not in times and not isinstance(self.source, JshdSource):
                times = range(first_step, first_step + len(times))
        if at not in times:
            covered = "indices" if wanted.when is When.INDEX else f"{word}s"
            raise ReadError(f"it has no {word} {at}: it covers {covered} {_in_words(times)}")
        return times.index(at)


def _in_words(times: Sequence[int | None]) -> str:
    first, last = times[0] or 0, times[-1] or 0
    if len(times) == 1:
        return f"{first} to {last}; `at index 0` reads its one slice at any step"
    if abs(last - first) < len(times):
        return f"{first} to {last}"
    shown = times if len(times) <= 6 else (*times[:3], "…", last)
    return f"{first} to {last} with gaps ({', '.join(map(str, shown))})"


class FileLayers:
    """The `Layers` of ports.py, read from this machine's files."""

    def __init__(
        self,
        layers: Mapping[str, Layer],
        simulation: Simulation,
        working_folder: str,
        allow_network: bool,
    ) -> None:
        self._layers = layers
        self._simulation = simulation
        self._working_folder = working_folder
        self._allow_network = allow_network
        self._open: dict[str, dict[str, OpenFile]] = {name: {} for name in layers}
        self._overlays: dict[Hashable, Overlay] = {}
        self.paths_read: set[str] = set()

    def check(self, layer: Layer) -> None:
        """Raises LayerError if a layer whose place is known cannot be opened or misses the grid."""
        if layer.location is not None:
            with self._reading(layer, layer.location):
                self._file(layer, layer.location)

    def centres(self, wanted: Slice) -> Floats:
        with self._slice(wanted) as (file, index):
            return file.centres(index)

    def pixels(self, wanted: Slice) -> tuple[Indices, Floats]:
        with self._slice(wanted) as (file, index):
            return file.pixels(index)

    def close(self) -> None:
        for files in self._open.values():
            while files:
                files.popitem()[1].source.close()

    @contextmanager
    def _slice(self, wanted: Slice) -> Iterator[tuple[OpenFile, int]]:
        layer = self._layers[wanted.layer]
        location = wanted.location or layer.location or ""
        with self._reading(layer, location):
            file = self._file(layer, location)
            yield file, file.index_of(wanted, self._simulation.first_step)

    @contextmanager
    def _reading(self, layer: Layer, location: str) -> Iterator[None]:
        try:
            yield
        except (ReadError, MissingExtraError, OSError) as error:
            cause = (
                error.strerror.lower() if isinstance(error, OSError) and error.strerror else error
            )
            raise LayerError(f"cannot read `{layer.name}` from `{location}`: {cause}") from error

    def _file(self, layer: Layer, location: str) -> OpenFile:
        files = self._open[layer.name]
        is_open = location in files
        # The most recently used goes last.
        files[location] = (
            files.pop(location) if is_open else OpenFile(self._source(layer, location))
        )
        if len(files) > _RECENT:
            files.pop(next(iter(files))).source.close()
        return files[location]

    def _source(self, layer: Layer, location: str) -> Source:
        path = self._path(layer, location)
        self.paths_read.add(path)
        raster = open_raster(path, layer.variable, layer.band)
        if raster is None:
            if path.lower().endswith((".jshd", ".jshdz")) or layer.format in ("jshd", "jshdz"):
                return JshdSource(path, self._simulation.grid)
            raise foreign(path, "it is not GeoTIFF, NetCDF, .jshd or .jshdz data")
        try:
            return RasterSource(raster, self._overlay(raster))
        except BaseException:
            raster.close()
            raise

    def _overlay(self, raster: Raster) -> Overlay:
        if raster.geometry not in self._overlays:
            if len(self._overlays) > len(self._layers):
                self._overlays.clear()
            self._overlays[raster.geometry] = Overlay(self._simulation.grid, raster)
        return self._overlays[raster.geometry]

    def _path(self, layer: Layer, location: str) -> str:
        if download.is_url(location):
            return download.fetch(location, self._allow_network)
        if (scheme := locations.scheme_of(location)) != "file":
            raise ReadError(f"data can come from `file://` and `https://`, but not `{scheme}://`")
        places = locations.candidates(location, layer.span.path, self._working_folder)
        for path in places:
            if os.path.isfile(path):
                return path
        raise ReadError("there is no such file")
