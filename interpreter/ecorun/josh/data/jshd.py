"""The values of `.jshd` and `.jshdz` files, which are indexed by cell and step."""

import lzma
import os
import tempfile
from typing import IO

import numpy as np

from ecolang.core.disk import DiskReader
from ecolang.core.reader import ReadError
from ecolang.josh.data.jshd import XZ_MAGIC, XZ_MEMORY, JshdHeader
from ecolang.josh.data.slices import Choice
from ecorun.josh.data.source import Context, one_each
from ecorun.josh.ports import Column, Floats, Indices

_CHUNK = 2**20


def open_values(path: str, header: JshdHeader) -> IO[bytes]:
    """The file itself, or an unpacked copy. Raises ReadError."""
    claimed = header.file_size
    is_packed = DiskReader().head(path, len(XZ_MAGIC)) == XZ_MAGIC
    file = _unpacked(path, claimed) if is_packed else open(path, "rb")  # noqa: SIM115
    size = file.seek(0, os.SEEK_END)
    if size < claimed:
        file.close()
        raise ReadError(f"it is cut short: it has {size:,} bytes of the {claimed:,} it claims")
    return file


class JshdSource:
    def __init__(self, file: IO[bytes], header: JshdHeader, context: Context) -> None:
        grid = context.grid
        self._file, self._header, self._context, self._grid = file, header, context, grid
        self._columns = range(max(header.xs.start, 0), min(header.xs.stop, grid.columns))
        self._rows = range(max(header.ys.start, 0), min(header.ys.stop, grid.rows))

    def centres(self, chosen: Choice) -> Floats:
        return self._context.combined(map(self._slice, chosen.slices))

    def _slice(self, index: int) -> Floats:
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

    def pixels(self, chosen: Choice) -> tuple[Indices, Column]:
        return one_each(self._grid, self.centres(chosen))

    def close(self) -> None:
        self._file.close()


def _unpacked(path: str, claimed: int) -> IO[bytes]:
    """A temporary copy, since a stream cannot be read out of order."""
    copy = tempfile.TemporaryFile()  # noqa: SIM115
    decompressor = lzma.LZMADecompressor(memlimit=XZ_MEMORY)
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
