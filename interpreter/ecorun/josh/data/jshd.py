"""The values of `.jshd` and `.jshdz` files, which are indexed by cell and step."""

import lzma
import os
import tempfile
from collections.abc import Sequence
from typing import IO

import numpy as np

from ecolang.core.disk import DiskReader
from ecolang.core.reader import ReadError
from ecolang.josh.jshd import XZ_MAGIC, read_header
from ecolang.josh.program.model import Grid
from ecorun.josh.ports import Floats, Indices

_CHUNK = 2**20
_XZ_MEMORY = 256 * 2**20


class JshdSource:
    def __init__(self, path: str, grid: Grid) -> None:
        reader = DiskReader()
        self._header = header = read_header(path, reader)
        self._grid = grid
        self.times: Sequence[int | None] | None = header.steps
        self._columns = range(max(header.xs.start, 0), min(header.xs.stop, grid.columns))
        self._rows = range(max(header.ys.start, 0), min(header.ys.stop, grid.rows))
        if not (self._columns and self._rows):
            raise ReadError(
                f"it covers cells {header.xs[0]} to {header.xs[-1]} by {header.ys[0]} to "
                f"{header.ys[-1]}, which misses the grid's 0 to {grid.columns - 1} by 0 to "
                f"{grid.rows - 1}"
            )
        claimed = header.size + 8 * len(header.xs) * len(header.ys) * len(header.steps)
        packed = reader.head(path, len(XZ_MAGIC)) == XZ_MAGIC
        self._file = _unpacked(path, claimed) if packed else open(path, "rb")  # noqa: SIM115
        size = self._file.seek(0, os.SEEK_END)
        if size < claimed:
            self.close()
            raise ReadError(f"it is cut short: it has {size:,} bytes of the {claimed:,} it claims")

    def centres(self, index: int) -> Floats:
        header, columns = self._header, self._columns
        values = np.full((self._grid.rows, self._grid.columns), np.nan)
        for row in self._rows:
            line = index * len(header.ys) + row - header.ys.start
            first = line * len(header.xs) + columns.start - header.xs.start
            self._file.seek(header.size + 8 * first)
            stored = self._file.read(8 * len(columns))
            if len(stored) < 8 * len(columns):
                raise ReadError("it was cut short during the run")
            values[row, columns.start : columns.stop] = np.frombuffer(stored, ">f8")
        return values.ravel()

    def pixels(self, index: int) -> tuple[Indices, Floats]:
        values = self.centres(index)
        return np.arange(len(values) + 1), values

    def close(self) -> None:
        self._file.close()


def _unpacked(path: str, claimed: int) -> IO[bytes]:
    """A temporary copy, since a stream cannot be read out of order."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    decompressor = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
    try:
        with open(path, "rb") as file:
            while not decompressor.eof:
                packed = file.read(_CHUNK) if decompressor.needs_input else b""
                if decompressor.needs_input and not packed:
                    raise ReadError("its xz compression is cut short")
                copy.write(decompressor.decompress(packed, _CHUNK))
                if copy.tell() > claimed + _CHUNK:
                    raise ReadError(f"it unpacks to far more than the {claimed:,} bytes it claims")
    except BaseException as error:
        copy.close()
        if isinstance(error, lzma.LZMAError):
            raise ReadError("its xz compression is damaged") from error
        raise
    return copy
