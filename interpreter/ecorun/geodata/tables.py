"""Loads a table. A large one goes through pyarrow, if it is regular enough.

`ecolang.josh.data.tables` defines how a table is read. Whatever pyarrow would read otherwise, or
cannot read, goes back there, which is slower and can point at the cell.
"""

import codecs
import os
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from ecolang.core import limits
from ecolang.core.disk import DiskReader, cause_of
from ecolang.core.reader import ReadError, TooLargeError
from ecolang.josh.data.tables import numbers
from ecolang.josh.data.tables.columns import Cells, Column, columns_of, interpret, variable_of
from ecolang.josh.data.tables.layout import Layout, data_rows, find_layout, heading_offsets
from ecolang.josh.data.tables.table import (
    SMALL_BYTES,
    Table,
    decoded,
    parse_small_table,
    parse_table,
    with_headings,
)

if TYPE_CHECKING:
    import pyarrow as pa

_SAMPLE_BYTES = 2**15


class LargeTable(Table):
    """A table whose columns are NumPy arrays."""

    def least_and_greatest(self, values: Sequence[float]) -> tuple[float, float]:
        return float(np.min(values)), float(np.max(values))


def load_table(path: str) -> Table:
    """Raises ReadError."""
    start = DiskReader().head(path, SMALL_BYTES + 1)
    if len(start) <= SMALL_BYTES:
        return parse_small_table(start)
    try:
        status = os.stat(path)
    except OSError as error:
        raise ReadError(cause_of(error)) from error
    if status.st_size > limits.TABLE_BYTES:
        raise TooLargeError(f"it is larger than the limit of {limits.TABLE_BYTES:,} bytes")
    return _load_large(path, start, (status.st_size, status.st_mtime_ns, status.st_ino))


@lru_cache(4)
def _load_large(path: str, start: bytes, stamp: tuple[int, ...]) -> Table:
    """`stamp` changes with the file. The check and the run, and every column, share one load."""
    import pyarrow as pa

    try:
        table = _load_with_arrow(path, start)
    except (pa.ArrowException, ReadError, UnicodeError):
        table = None
    return table or parse_table(DiskReader().head(path, limits.TABLE_BYTES))


def _load_with_arrow(path: str, start: bytes) -> Table | None:
    """None if the table is not regular. The first rows tell which columns hold plain numbers."""
    import pyarrow as pa
    from pyarrow import csv

    lines = start[: start.rfind(b"\n", 0, _SAMPLE_BYTES) + 1]
    if b"\0" in lines or not lines:
        return None
    text = decoded(lines)
    is_utf8 = lines.removeprefix(codecs.BOM_UTF8) == text.encode()
    layout = find_layout(text)
    sample = columns_of(data_rows(text, layout), layout)
    marks = set().union(*(numbers.decimal_marks(each.texts) for each in sample))
    if len(marks) > 1 or len(sample) < 2:
        return None
    names = [str(index) for index in range(len(sample))]
    as_text = pa.dictionary(pa.int32(), pa.string())
    types = [pa.float64() if _is_plain(each, marks) else as_text for each in sample]
    table = csv.read_csv(
        pa.OSFile(path),
        csv.ReadOptions(
            column_names=names,
            skip_rows=layout.header.lines_before + 1,
            encoding="utf8" if is_utf8 else "cp1252",
        ),
        csv.ParseOptions(delimiter=layout.delimiter, newlines_in_values=b'"' in start),
        csv.ConvertOptions(
            column_types=dict(zip(names, types, strict=True)),
            null_values=numbers.MISSING_NUMBER,
            decimal_point=max(marks, default="."),
        ),
    )
    first = layout.header.number + 1
    rows = range(first, first + table.num_rows)
    columns = [
        _column(heading, chunks, rows, marks, layout)
        for heading, chunks in zip(layout.header.cells, table.columns, strict=True)
    ]
    found = [each for each in columns if each is not None]
    if len(found) < len(columns) or _has_empty_rows(found):
        return None
    return LargeTable(with_headings(found, heading_offsets(text, layout.header)), rows)


def _is_plain(column: Column, marks: set[str]) -> bool:
    """Whether pyarrow can parse its numbers. Times, and numbers that repeat, stay as texts."""
    variable = column.variable
    if variable.is_text or variable.problem or variable.name.lower().startswith("time"):
        return False
    given = [text for text in column.texts if text not in numbers.MISSING_NUMBER]
    simple = all(not text.strip("0123456789+-eE" + "".join(marks)) for text in given)
    return simple and len(given) > 200 and variable.name.lower() not in ("year", "date", "step")


def _column(
    heading: str, chunks: "pa.ChunkedArray", rows: range, marks: set[str], layout: Layout
) -> Column | None:
    """None if a cell needs a closer look."""
    import pyarrow as pa

    variable, array = variable_of(heading), chunks.combine_chunks()
    if array.type == pa.float64():
        values = _as_numpy(array, np.float64)
        if array.null_count:
            valid = np.frombuffer(array.buffers()[0], np.uint8)
            is_valid = np.unpackbits(valid, count=len(array), bitorder="little").view(bool)
            values = np.where(is_valid, values, np.nan)
        is_finite = np.count_nonzero(np.isfinite(values)) == len(array) - array.null_count
        return Column(variable, range(len(values)), (), values) if is_finite else None
    texts = [text.strip() for text in array.dictionary.to_pylist()]
    codes = _as_numpy(array.indices, np.int32)
    if any(text.startswith(("# ", "##", '"')) for text in texts):
        return None
    return interpret(variable, Cells(codes, texts), rows, marks, layout.delimiter)


def _as_numpy(array: "pa.Array", kind: type) -> Any:
    """`to_numpy` would import pandas, which takes longer than reading a million rows."""
    return np.frombuffer(array.buffers()[1], kind)[array.offset :][: len(array)]


def _has_empty_rows(columns: Sequence[Column]) -> bool:
    """Spreadsheets save an empty row as a row of delimiters."""
    rows = np.flatnonzero(_is_missing(columns[0], slice(None)))
    for column in columns[1:]:
        rows = rows[_is_missing(column, rows)]
    return bool(len(rows))


def _is_missing(column: Column, rows: Any) -> Any:
    if not column.texts:
        return np.isnan(cast("Any", column.values)[rows])
    return np.array([not text for text in column.texts])[cast("Any", column.codes)[rows]]
