"""Finds, opens and remembers the data that a simulation reads."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import deepcopy
from functools import lru_cache

import numpy as np

from ecolang.core.data.header import Header
from ecolang.core.diagnostics import Diagnostic
from ecolang.core.reader import ReadError
from ecolang.josh import locations
from ecolang.josh.data.reports import cannot_read, doubt_about, file_name
from ecolang.josh.data.slices import Choice, Chooser, Doubt
from ecolang.josh.program.model import Layer, Reading, Simulation
from ecorun.extras import MissingExtraError
from ecorun.geodata import download
from ecorun.geodata.formats import local_copy
from ecorun.inputs import InputFile
from ecorun.josh.data.opening import Overlays, open_file
from ecorun.josh.data.source import Context, Source
from ecorun.josh.data.usage import FileUse, Usage
from ecorun.josh.ports import Column, Indices, Labels, LayerError, Slice

_RECENT = 4
"""How many files and slices of each layer are kept: enough for `at prior` beside the present."""


class OpenFile:
    """A source with its latest slices remembered, which notes what is read of it."""

    def __init__(
        self, source: Source, header: Header, context: Context, run: Simulation, use: FileUse
    ) -> None:
        self.source = source
        self._header = header
        self._context = context
        self._chooser = Chooser(header, context.layer, run)
        self._use = use
        self.choose = lru_cache(_RECENT)(self._choose)
        self.centres = lru_cache(_RECENT)(self._centres)
        self.pixels = lru_cache(_RECENT)(self._pixels)

    def _choose(self, wanted: Slice) -> Choice:
        layer = self._context.layer
        band = layer.band if wanted.band is None else wanted.band
        chosen = self._chooser.choose(wanted.when, wanted.at, band)
        for doubt in chosen.doubts:
            self._context.warn(doubt)
        if (time := self._header.time) and chosen.slices:
            ends = (chosen.slices[0], chosen.slices[-1])
            self._use.note_slices({index: time.label(index) for index in ends})
            if chosen.is_by_position:
                self._context.note("one slice to a step")
        return chosen

    def about(self, wanted: Slice) -> Iterator[str]:
        """The variable and the dates of a read, in words."""
        time, slices = self._header.time, self.choose(wanted).slices
        if self._use.variable:
            yield self._use.variable
        if time and len(slices) > 1:
            how = self._context.layer.aggregate
            yield f"the {how} of {time.label(slices[0])} to {time.label(slices[-1])}"
        elif time:
            yield time.label(slices[0])

    def _centres(self, chosen: Choice) -> Column:
        return self._noted(self.source.centres(chosen))

    def _pixels(self, chosen: Choice) -> tuple[Indices, Column]:
        starts, values = self.source.pixels(chosen)
        return starts, self._noted(values)

    def _noted(self, values: Column) -> Column:
        if not self._use.has_values and self._context.layer.reading is Reading.VALUES:
            present = values.codes >= 0 if isinstance(values, Labels) else ~np.isnan(values)
            self._use.has_values = bool(present.any())
        return values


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
        self._open: dict[str, dict[str, OpenFile]] = {key: {} for key in layers}
        self._overlays = Overlays(simulation.grid)
        self._usage = Usage()

    @property
    def paths_read(self) -> set[str]:
        return {use.path for use in self._usage.files.values()}

    def usage(self) -> Usage:
        """What has been read so far, for a worker to send to `merge` in its parent."""
        return deepcopy(self._usage)

    def merge(self, usage: Usage) -> None:
        self._usage.merge(usage)

    def warnings(self) -> list[Diagnostic]:
        return list(self._usage.warnings(self._layers))

    def inputs(self) -> list[InputFile]:
        return list(self._usage.inputs(self._layers))

    def check(self, layer: Layer) -> None:
        """Raises LayerError if a layer whose place is known cannot be opened or misses the grid."""
        if layer.location is not None:
            key = next(key for key, each in self._layers.items() if each == layer)
            with self._reading(key, None):
                pass

    def centres(self, wanted: Slice) -> Column:
        with self._reading(wanted.layer, wanted.location) as file:
            return file.centres(file.choose(wanted))

    def pixels(self, wanted: Slice) -> tuple[Indices, Column]:
        with self._reading(wanted.layer, wanted.location) as file:
            return file.pixels(file.choose(wanted))

    def lookup(self, wanted: Slice, keys: Sequence[str]) -> Column:
        from ecorun.josh.data.tables import TableSource

        with self._reading(wanted.layer, wanted.location) as file:
            assert isinstance(file.source, TableSource)
            return file.source.lookup(file.choose(wanted), keys)

    def origin_of(self, wanted: Slice) -> str:
        """Where a value that has been read came from: `read from rain.nc: pr, 2030`."""
        layer = self._layers[wanted.layer]
        with self._reading(wanted.layer, wanted.location) as file:
            parts = ", ".join(file.about(wanted))
        name = file_name(wanted.location or layer.location or "")
        return f"read from {name}: {parts}" if parts else f"read from {name}"

    def close(self) -> None:
        for files in self._open.values():
            while files:
                files.popitem()[1].source.close()

    @contextmanager
    def _reading(self, key: str, location: str | None) -> Iterator[OpenFile]:
        layer, files = self._layers[key], self._open[key]
        location = location or layer.location or ""
        try:
            # The most recently used goes last.
            file = files.pop(location) if location in files else self._opened(key, location)
            files[location] = file
            if len(files) > _RECENT:
                files.pop(next(iter(files))).source.close()
            yield file
        except (ReadError, MissingExtraError, OSError) as error:
            cause = error.strerror if isinstance(error, OSError) else None
            message = cannot_read(layer, location, cause.lower() if cause else str(error))
            raise LayerError(message) from error

    def _opened(self, key: str, location: str) -> OpenFile:
        layer = self._layers[key]

        def warn(doubt: Doubt) -> None:
            found = doubt_about(layer, location, doubt)
            self._usage.doubts.setdefault((layer.name, doubt.topic), found)

        with local_copy(self._found(layer, location), self._allow_network) as path:
            use = self._usage.files.setdefault((key, location), FileUse(path))
            opened = open_file(path, layer, self._overlays)
        header, context = opened.header, Context(layer, self._simulation.grid, warn, use.notes.add)
        if header.selected and (layer.variable or layer.reading is not Reading.ROWS):
            use.variable, use.unit = header.selected.name, header.selected.unit or ""
        return OpenFile(opened.source(context), header, context, self._simulation, use)

    def _found(self, layer: Layer, location: str) -> str:
        """A path, or a URL."""
        if download.is_url(location):
            return location
        if (scheme := locations.scheme_of(location)) != "file":
            raise ReadError(
                f"data can come from `file://`, `https://` and `s3://`, but not `{scheme}://`"
            )
        places = locations.candidates(location, layer.span.path, self._working_folder)
        for path in places:
            if os.path.isfile(path):
                return path
        raise ReadError("there is no such file")
