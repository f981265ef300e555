"""The Java engine's own format for gridded data, so that its input can be prepared here."""

from ecolang.josh.data.jshd import header_bytes
from ecorun.josh.output.formats import Contents
from ecorun.josh.output.maps import Painter
from ecorun.josh.output.table import Table


class Writer:
    def __init__(self, path: str, contents: Contents) -> None:
        self._painter = Painter(contents)
        grid, (field,) = contents.grid, contents.layout.fields
        steps = range(contents.steps[0], contents.steps[-1] + 1)
        self._file = open(path, "wb")  # noqa: SIM115
        self._file.write(header_bytes(grid.columns, grid.rows, steps, field.unit or "count"))

    def write(self, replicate: int, step: int, data: Table) -> None:
        for image in self._painter.images(data):
            self._file.write(image.astype(">f8").tobytes())

    def close(self) -> None:
        self._file.close()
