"""The Java engine's own format for gridded data, so that its input can be prepared here."""

from itertools import islice

import numpy as np

from ecolang.josh.data.jshd import header_bytes
from ecolang.josh.program.types import Kind
from ecorun.josh.output.formats import Contents
from ecorun.josh.output.maps import Painter
from ecorun.josh.output.table import Table

_MOST_LISTED = 12


class Writer:
    def __init__(self, path: str, contents: Contents) -> None:
        self._painter = Painter(contents)
        self._doubts = contents.doubts
        grid, (field,) = contents.grid, contents.layout.fields
        self._field = field
        steps = range(contents.steps[0], contents.steps[-1] + 1)
        self._file = open(path, "wb")  # noqa: SIM115
        self._file.write(header_bytes(grid.columns, grid.rows, steps, field.unit or "count"))

    def write(self, replicate: int, step: int, data: Table) -> None:
        for image in self._painter.images(data):
            self._file.write(image.astype(">f8").tobytes())
            if np.isnan(image).any():
                clause = (
                    f"`{self._field.name}` is missing in some cells, first at step {step}, "
                    "and the Java engine fails on those by default"
                )
                self._doubts.setdefault("missing", clause)

    def close(self) -> None:
        self._file.close()
        if self._field.kind is Kind.TEXT:
            (legend,) = self._painter.legends
            listed = ", ".join(
                f'{code} for "{text}"' for text, code in islice(legend.items(), _MOST_LISTED)
            )
            clause = f"`.jshd` holds no text, so `{self._field.name}` is written as {listed}"
            self._doubts.setdefault("text", clause + ", …" * (len(legend) > _MOST_LISTED))
