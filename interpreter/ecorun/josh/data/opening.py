"""Opens the file behind a layer, as the source that suits its format."""

from collections.abc import Callable, Hashable
from contextlib import ExitStack
from typing import NamedTuple

from ecolang.core.data.header import Form, Header
from ecolang.core.disk import DiskReader
from ecolang.core.reader import ReadError
from ecolang.josh.data import jshd
from ecolang.josh.data.headers import no_such_variable
from ecolang.josh.data.placement import check_placement
from ecolang.josh.program.model import Grid, Layer, Reading
from ecorun.geodata.formats import form_of, open_polygons, open_raster
from ecorun.geodata.raster import Georeference
from ecorun.geodata.signatures import format_of
from ecorun.josh.data.jshd import JshdSource, open_values
from ecorun.josh.data.overlay import Overlay
from ecorun.josh.data.rasters import RasterSource
from ecorun.josh.data.source import Context, Source

_MOST_OVERLAYS = 16


class Overlays:
    """The files of a series mostly have their pixels in the same places, and share an overlay."""

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._known: dict[Hashable, Overlay] = {}

    def of(self, place: Georeference) -> Overlay:
        if place.key not in self._known:
            if len(self._known) >= _MOST_OVERLAYS:
                self._known.clear()
            self._known[place.key] = Overlay(self._grid, place)
        return self._known[place.key]


class Opened(NamedTuple):
    """A sound file, which may yet turn out not to suit the model."""

    header: Header
    make_source: Callable[[Context], Source]
    close: Callable[[], None] = lambda: None

    def source(self, context: Context) -> Source:
        """Raises ReadError if the file lacks the variable or misses the grid."""
        layer, selected = context.layer, self.header.selected
        with ExitStack() as failing:
            failing.callback(self.close)
            if layer.reading is not Reading.VALUES and self.header.form is not Form.TABLE:
                raise ReadError("it is not a table")
            if layer.reading is not Reading.ROWS or layer.variable is not None:
                if selected is None:
                    raise ReadError(no_such_variable(self.header, layer.variable))
                if selected.problem:
                    raise ReadError(selected.problem)
                if selected.is_text != layer.is_text:
                    kinds = ("numbers", "text")[:: -1 if selected.is_text else 1]
                    raise ReadError(f"`{selected.name}` holds {kinds[0]}, and not {kinds[1]}")
            if layer.reading is not Reading.BY_KEY:
                for doubt in check_placement(self.header, context.grid):
                    context.warn(doubt)
            source = self.make_source(context)
            failing.pop_all()
        return source


def open_file(path: str, layer: Layer, overlays: Overlays) -> Opened:
    """Raises ReadError if the file is damaged or of no known format, and MissingExtraError."""
    form = form_of(path, layer.format)
    if form is Form.CELLS:
        cells = jshd.read_header(path, DiskReader())
        stream = open_values(path, cells)
        return Opened(
            cells.described(layer.variable),
            lambda context: JshdSource(stream, cells, context),
            stream.close,
        )
    if form is Form.TABLE:
        return _open_table(path, layer)
    format = format_of(path)
    if format.has_polygons:
        polygons = open_polygons(path, format, layer.variable)
        from ecorun.josh.data.polygons import PolygonSource

        return Opened(polygons.header, lambda context: PolygonSource(polygons, context))
    file = open_raster(path, format, layer.variable)
    return Opened(
        file.header,
        lambda context: RasterSource(file, file.place and overlays.of(file.place), context),
        file.close,
    )


def _open_table(path: str, layer: Layer) -> Opened:
    from ecorun.geodata.tables import load_table
    from ecorun.josh.data.tables import InventorySource, TableSource

    table = load_table(path)
    header = table.header(layer.variable)

    def source(context: Context) -> Source:
        if layer.reading is Reading.ROWS:
            return InventorySource(table, header.selected if layer.variable else None, context)
        assert header.selected is not None
        return TableSource(table, header.selected, context)

    return Opened(header, source)
