"""The header of `.jshd` data, and of `.jshdz`, which is the same in xz."""

import struct
from typing import NamedTuple

from ecolang.core import limits
from ecolang.core.reader import LayerInfo, Reader, ReadError

XZ_MAGIC = b"\xfd7zXZ\x00"
_FIXED = struct.Struct(">i6qi")
_LONGEST_UNIT = 1024
_XZ_MEMORY = 256 * 2**20


class Header(NamedTuple):
    """Big-endian float64 values follow at `size`, in [step][y][x] order."""

    xs: range
    ys: range
    steps: range
    unit: str
    size: int

    @property
    def info(self) -> LayerInfo:
        steps = f"steps {self.steps[0]} to {self.steps[-1]}"
        return LayerInfo(self.unit, f"{len(self.xs)} by {len(self.ys)} cells, {steps}")


def parse_header(data: bytes) -> Header:
    if len(data) < _FIXED.size:
        raise ReadError("it is too short to be .jshd data")
    version, x0, x1, y0, y1, step0, step1, length = _FIXED.unpack_from(data)
    if version != 1:
        raise ReadError(f"it has .jshd version {version}, and only version 1 can be read")
    if x1 < x0 or y1 < y0 or step1 < step0 or not 0 <= length <= _LONGEST_UNIT:
        raise ReadError("its header is damaged")
    claimed = 8 * (x1 - x0 + 1) * (y1 - y0 + 1) * (step1 - step0 + 1)
    if claimed > limits.LAYER_BYTES:
        raise ReadError(f"it claims {claimed:,} bytes, over the limit of {limits.LAYER_BYTES:,}")
    size = _FIXED.size + length
    if len(data) < size:
        raise ReadError("it is cut short inside its header")
    unit = data[_FIXED.size : size].decode(errors="replace")
    return Header(range(x0, x1 + 1), range(y0, y1 + 1), range(step0, step1 + 1), unit, size)


def read_header(path: str, reader: Reader) -> Header:
    data = reader.head(path, 2**16)
    if data.startswith(XZ_MAGIC):
        import lzma

        try:
            decompressor = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
            data = decompressor.decompress(data, _FIXED.size + _LONGEST_UNIT)
        except lzma.LZMAError as error:
            raise ReadError("its xz compression is damaged") from error
    return parse_header(data)
