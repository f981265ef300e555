"""Finds the delimiter and the header of a table, and cuts its text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ecolang.core.reader import ReadError
from ecolang.josh.data.tables.numbers import is_number

_DELIMITERS = "\t;|,"
_SAMPLE_ROWS = 200
_HINT = re.compile(r'"?sep=(.)"?[\r\n]')
_COORDINATE = re.compile(r"(?i)year|date|time|step|x|lon|longitude")


class Row(NamedTuple):
    number: int
    """As a spreadsheet counts: from 1, with the title and the empty rows."""
    lines_before: int
    cells: list[str]
    """Without the spaces around them."""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")


class Layout(NamedTuple):
    delimiter: str
    header: Row


def find_layout(text: str) -> Layout:
    """Raises ReadError."""
    hint = _HINT.match(text)
    samples = {each: _sample(text, each) for each in (hint[1] if hint else _DELIMITERS)}
    delimiter = max(samples, key=lambda each: _regularity(samples[each]))
    rows = samples[delimiter][bool(hint) :]
    if not rows:
        raise ReadError("it is empty")
    header = _header(rows)
    if header is None or (header is not rows[0] and _is_one_column(rows[0], header, delimiter)):
        # With one column, decimal commas look like delimiters.
        delimiter, header = ";", _header(_sample(text, ";")) if rows[0].filled == 1 else None
    if header is None:
        raise ReadError("it has no header; name its columns in the first row")
    return Layout(delimiter, header)


def _is_one_column(first: Row, header: Row, delimiter: str) -> bool:
    return delimiter == "," and first.filled == 1 and is_number(",".join(header.cells))


def data_rows(text: str, layout: Layout) -> list[Row]:
    """The rows below the header, each with as many cells as it has. Raises ReadError."""
    header, width = layout.header, len(layout.header.cells)
    rows = [row for row in _rows(text, layout.delimiter) if row.number > header.number]
    del rows[_start_of_notes(rows, header) :]
    for row in rows:
        if len(row.cells) != width:
            if any(row.cells[width:]):
                raise ReadError(
                    f"row {row.number} has {len(row.cells)} cells, but the header has {width}; "
                    f"a cell with `{layout.delimiter}` in it needs quotes around it"
                )
            row.cells[:] = (row.cells + [""] * width)[:width]
    return rows


def _start_of_notes(rows: Sequence[Row], header: Row) -> int:
    """Lines of text below the table, set off by an empty row, are not data."""
    start = len(rows)
    for index in range(len(rows) - 1, 0, -1):
        row = rows[index]
        if header.filled < 2 or row.filled > 1 or " " not in row.cells[0]:
            break
        if row.number > rows[index - 1].number + 1:
            start = index
    return start


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Those with something in them, apart from comments."""
    # The empty line at the end is swallowed by a quote that is never closed, which shows it up.
    lines = io.StringIO(text.rstrip("\x1a") + "\n\n", newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number, lines_before = 0, 0
    cells: list[str] = []
    try:
        for number, cells in enumerate(reader, 1):
            row = Row(number, lines_before, [cell.strip() for cell in cells])
            lines_before = reader.line_num
            is_comment = row.cells and re.match(r"#( |#|$)", row.cells[0]) and row.cells[0] != "#"
            if row.filled and not is_comment:
                yield row
    except csv.Error as error:
        raise ReadError(f"row {number + 1} has a quote that is never closed") from error
    if cells:
        raise ReadError(f"row {number} has a quote that is never closed")


def _sample(text: str, delimiter: str) -> list[Row]:
    found: list[Row] = []
    try:
        found.extend(islice(_rows(text[: 2**18], delimiter), _SAMPLE_ROWS))
    except ReadError:  # The sample may end inside quotes, or this may be the wrong delimiter.
        return found
    return found


def _regularity(rows: Sequence[Row]) -> float:
    """The share of the rows that are split, with more weight for those of the usual width."""
    widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
    return (widths.total() + max(widths.values(), default=0) / 100) / max(len(rows), 1)


def _header(rows: Sequence[Row]) -> Row | None:
    """The fullest row of words above the numbers. Titles and notes may stand above it."""
    usual = max(Counter(row.filled for row in rows).items(), key=lambda each: each[::-1])[0]
    words: list[Row] = []
    for row in rows:
        if not any(map(is_number, row.cells)):
            words.append(row)
        elif words and words[-1].filled >= min(usual, 2) and row.filled >= usual:
            break
    else:
        # Nothing but words, or years among the headings: the first row that is wide enough.
        wide = (row for row in rows if row.filled >= max(usual - 1, min(usual, 2)))
        first = next(wide)
        return None if all(is_number(cell) for cell in first.cells if cell) else first
    numbers = {row.number for row in rows}
    return max(
        words,
        key=lambda row: (
            row.filled > 1 and any(map(_COORDINATE.fullmatch, row.cells)),
            row.filled,
            row.number + 1 in numbers,
        ),
    )


def heading_offsets(text: str, header: Row) -> list[tuple[int, int]]:
    """Where each heading stands in the text."""
    lines = io.StringIO(text[: 2**18], newline="")
    position = sum(map(len, islice(lines, header.lines_before)))
    offsets = []
    for cell in header.cells:
        start = text.find(cell, position, position + 2**12)
        offsets.append((start, start + len(cell)) if start >= 0 else (position, position))
        position = offsets[-1][1]
    return offsets
