"""A table with the roles of its columns worked out: time, place, key and data."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

from ecolang.core.data.header import Bounds, Extent, Form, Header, Variable, plain_name, select
from ecolang.core.data.time_axis import TimeAxis
from ecolang.core.encoding import decode
from ecolang.core.reader import ReadError
from ecolang.josh.data.tables.columns import Column, bad_cell, columns_of, first_row
from ecolang.josh.data.tables.layout import data_rows, find_layout, heading_offsets
from ecolang.josh.data.tables.row_times import RowTimes, row_times, time_columns

SAVE_AS_CSV = "it is a workbook; save the sheet that you need as CSV"
SMALL_BYTES = 2**18
"""A larger table is read with pyarrow, which takes longer to import than this does to parse."""

_DEGREES = (
    ("longitude", "lon", "long", "decimallongitude"),
    ("latitude", "lat", "decimallatitude"),
)
_SUMMARIES = ("total", "totals", "grandtotal", "sum", "mean", "average")


class Table:
    def __init__(self, columns: Sequence[Column], row_numbers: Sequence[int]) -> None:
        if not len(row_numbers):
            raise ReadError("it has a header but no rows")
        self.row_numbers = row_numbers
        self._all = columns
        self._time_columns = time_columns(self._named)
        self.degrees = self._pair(*_DEGREES)
        """The columns of longitude and latitude."""
        self.xy = self._pair(("x",), ("y",))
        coordinates = [*self._time_columns, *(self.degrees or ()), *(self.xy or ())]
        first = next((each for each in columns if not _numbers_the_rows(each)), columns[0])
        is_key = first.variable.is_text or (first.variable.problem and not first.variable.unit)
        self.key = first if is_key and not any(first is each for each in coordinates) else None
        self.columns = {
            each.variable._replace(
                is_coordinate=any(each is other for other in (self.key, *coordinates))
            ): each
            for each in columns
            if each.variable.name
        }

    def _named(self, *names: str) -> Column | None:
        every = ((name, each) for name in names for each in self._all)
        return next((each for name, each in every if plain_name(each.variable.name) == name), None)

    def _pair(self, xs: tuple[str, ...], ys: tuple[str, ...]) -> tuple[Column, Column] | None:
        x, y = self._named(*xs), self._named(*ys)
        return (x, y) if x and y else None

    @cached_property
    def times(self) -> RowTimes | None:
        return row_times(self._time_columns, self.row_numbers) if self._time_columns else None

    @cached_property
    def time(self) -> TimeAxis | None:
        return self.times.axis if self.times else None

    @cached_property
    def extent(self) -> Extent | None:
        """Raises ReadError if a row has no place."""
        degrees, own = (pair and self._bounds(*pair) for pair in (self.degrees, self.xy))
        if degrees and (max(-degrees.bottom, degrees.top) > 90 or degrees.right > 360):
            raise ReadError(f"its rows lie at {degrees.in_words(True)}, which is off the globe")
        own = own or degrees
        return Extent(own, degrees, degrees is not None) if own else None

    def _bounds(self, x: Column, y: Column) -> Bounds:
        (left, right), (bottom, top) = self._range(x), self._range(y)
        return Bounds(left, bottom, right, top)

    def _range(self, column: Column) -> tuple[float, float]:
        if column.variable.problem:
            raise ReadError(column.variable.problem)
        least, greatest = self.least_and_greatest(column.values)
        if math.isnan(least):
            code = next(code for code, value in enumerate(column.values) if math.isnan(value))
            row = self.row_numbers[first_row(column.codes, code)]
            text = column.texts[code] if column.texts else ""
            raise ReadError(bad_cell(row, column.variable.name, text, "gives no place"))
        return least, greatest

    def least_and_greatest(self, values: Sequence[float]) -> tuple[float, float]:
        """NaN if any value is."""
        return (math.nan, math.nan) if math.isnan(sum(values)) else (min(values), max(values))

    def header(self, variable: str | None) -> Header:
        """Raises ReadError."""
        variables, rows = tuple(self.columns), len(self.row_numbers)
        return Header(
            "table",
            Form.TABLE,
            variables,
            select(variables, variable),
            "1 row" if rows == 1 else f"{rows:,} rows",
            self.extent,
            self.time,
            key=self.key.variable.name if self.key else None,
            doubts=tuple(self._doubts()),
        )

    def _doubts(self) -> Iterator[str]:
        last = self.key.texts[self.key.codes[-1]] if self.key else ""
        if plain_name(last) in _SUMMARIES:
            yield f'its last row, "{last}", is read like any other; if it sums them up, remove it'


def _numbers_the_rows(column: Column) -> bool:
    """R and pandas write a first column with no heading, which counts the rows."""
    return not column.variable.name and not column.variable.is_text


def decoded(content: bytes) -> str:
    """Raises ReadError for what is not text."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ReadError(SAVE_AS_CSV)
    text = decode(content).text.lstrip("\ufeff")
    if text.lstrip()[:9].lower().startswith(("<!doctype", "<html", "<?xml")):
        raise ReadError("it is a web page, perhaps left by a download that failed")
    if text.startswith("version https://git-lfs"):
        raise ReadError("it is a Git LFS pointer, so run `git lfs pull`")
    return text


def with_headings(columns: Sequence[Column], offsets: Sequence[tuple[int, int]]) -> list[Column]:
    variables: list[Variable] = [
        each.variable._replace(heading=at) for each, at in zip(columns, offsets, strict=True)
    ]
    return [each._replace(variable=own) for each, own in zip(columns, variables, strict=True)]


def parse_table(content: bytes) -> Table:
    """Raises ReadError."""
    text = decoded(content)
    layout = find_layout(text)
    rows = data_rows(text, layout)
    columns = with_headings(columns_of(rows, layout), heading_offsets(text, layout.header))
    return Table(columns, [row.number for row in rows])


parse_small_table = lru_cache(32)(parse_table)
"""An editor checks a model at every keystroke, and its tables seldom change."""
