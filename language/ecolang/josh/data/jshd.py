"""The header of `.jshd` data, and of `.jshdz`, which is the same in xz."""

import struct
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from ecolang.core import limits
from ecolang.core.data.days import GREGORIAN, Day
from ecolang.core.data.header import Bounds, Extent, Form, Header, Variable
from ecolang.core.data.time_axis import Dates, Period, TimeAxis
from ecolang.core.reader import Reader, ReadError
from ecolang.josh.data.time_units import axis_of_numbers, axis_of_steps
from ecolang.josh.program.calendar import Calendar, parse_interval

EXTENSIONS = (".jshd", ".jshdz")
XZ_MAGIC = b"\xfd7zXZ\x00"
XZ_MEMORY = 256 * 2**20
_RANGES = struct.Struct(">i6q")
_LONGEST_TEXT = 1024
_LONGEST_HEADER = 8 * _LONGEST_TEXT
_MOST_DATES = 1_000_000
_DAMAGED = "its header is damaged"
_PERIODS = {(12, 0): Period.YEAR, (1, 0): Period.MONTH, (0, 1): Period.DAY}


class JshdHeader(NamedTuple):
    """Big-endian float64 values follow at `size`, in [step][y][x] order."""

    xs: range
    ys: range
    time: TimeAxis
    unit: str
    size: int

    @property
    def file_size(self) -> int:
        return self.size + 8 * len(self.xs) * len(self.ys) * self.time.size

    def described(self, variable: str | None) -> Header:
        only = Variable("", self.unit)
        return Header(
            ".jshd",
            Form.CELLS,
            (),
            only if variable is None else None,
            f"{len(self.xs)} by {len(self.ys)} cells",
            Extent(Bounds(self.xs[0], self.ys[0], self.xs[-1], self.ys[-1])),
            self.time,
        )


class _Fields:
    """Reads the fields of a header one after another."""

    def __init__(self, data: bytes, offset: int) -> None:
        self._data = data
        self.offset = offset

    def take(self, layout: str) -> Any:
        size = struct.calcsize(layout)
        if self.offset + size > len(self._data):
            raise ReadError("it is cut short inside its header")
        self.offset += size
        return struct.unpack_from(layout, self._data, self.offset - size)[0]

    def text(self) -> str:
        length = self.take(">i")
        if not 0 <= length <= _LONGEST_TEXT:
            raise ReadError(_DAMAGED)
        return bytes(self.take(f"{length}s")).decode(errors="replace")


def parse_header(data: bytes) -> JshdHeader:
    if len(data) < _RANGES.size:
        raise ReadError("it is too short to be .jshd data")
    version, x0, x1, y0, y1, step0, step1 = _RANGES.unpack_from(data)
    if version not in (1, 2):
        if not 0 < version < 1000:
            raise ReadError("it is not .jshd data")
        raise ReadError(f"it has .jshd version {version}, and only 1 and 2 can be read")
    if x1 < x0 or y1 < y0 or step1 < step0:
        raise ReadError(_DAMAGED)
    claimed = 8 * (x1 - x0 + 1) * (y1 - y0 + 1) * (step1 - step0 + 1)
    if claimed > limits.LAYER_BYTES:
        raise ReadError(f"it claims {claimed:,} bytes, over the limit of {limits.LAYER_BYTES:,}")
    fields, steps = _Fields(data, _RANGES.size), range(step0, step1 + 1)
    unit = fields.text()
    time = _axis(fields, steps) if version == 2 and fields.take("?") else axis_of_steps(steps)
    return JshdHeader(range(x0, x1 + 1), range(y0, y1 + 1), time, unit, fields.offset)


def _axis(fields: _Fields, steps: range) -> TimeAxis:
    kind_of_value, kind_of_axis = fields.take(">i"), fields.take(">i")
    name, unit, start, increment = (fields.text() for _ in range(4))
    count = fields.take(">q")
    if kind_of_value not in (0, 1) or kind_of_axis not in (0, 1) or count > _MOST_DATES:
        raise ReadError(_DAMAGED)
    if count != len(steps):
        raise ReadError(f"its time axis has {count:,} entries for {len(steps):,} slices")
    try:
        if kind_of_value == 1:
            return TimeAxis(name, count, unit, _iso_dates(start, increment, count))
        first, gap = float(start), float(increment) if count > 1 else 0.0
    except ValueError:
        raise ReadError(f"its time axis, from `{start}` by `{increment}`, is damaged") from None
    axis = axis_of_numbers(name, [first + index * gap for index in range(count)], unit)
    return axis if axis.dates else axis_of_steps(steps, name, unit)


def _iso_dates(start: str, period: str, count: int) -> Dates:
    """Raises ValueError."""
    first, length = Day(*date.fromisoformat(start).timetuple()[:3]), parse_interval(period)
    if length is None:
        if count > 1:
            raise ValueError(period)
        return Dates(GREGORIAN, [GREGORIAN.number(first)], precision=Period.DAY)
    calendar = Calendar(first, *length)
    starts = [GREGORIAN.number(calendar.day_of(step)) for step in range(count + 1)]
    whole = _PERIODS.get(length)
    if whole and whole.around(first)[0] == first:
        return Dates(GREGORIAN, starts[:-1], precision=whole)
    return Dates(GREGORIAN, starts[:-1], list(pairwise(starts)))


def read_header(path: str, reader: Reader) -> JshdHeader:
    data = reader.head(path, 2**16)
    if data.startswith(XZ_MAGIC):
        import lzma

        try:
            decompressor = lzma.LZMADecompressor(memlimit=XZ_MEMORY)
            data = decompressor.decompress(data, _LONGEST_HEADER)
        except lzma.LZMAError as error:
            raise ReadError("its xz compression is damaged") from error
    return parse_header(data)


def header_bytes(columns: int, rows: int, steps: range, unit: str) -> bytes:
    """The header of version 1, which every Java engine reads."""
    text = unit.encode()
    ranges = _RANGES.pack(1, 0, columns - 1, 0, rows - 1, steps[0], steps[-1])
    return ranges + struct.pack(">i", len(text)) + text
