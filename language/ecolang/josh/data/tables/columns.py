"""The columns of a table: what their headings say, and whether they hold numbers or text."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple
from unicodedata import normalize

from ecolang.core.data.header import Variable
from ecolang.josh.data.tables import numbers
from ecolang.josh.data.tables.layout import Layout, Row

_HEADING = re.compile(r"(.+?)\s*(?:[(\uff08](.+)[)\uff09]|\[(.+)\])")
_DEGREES = re.compile(r"[°º]\s*([CF])")
_MOST_TEXTS_LISTED = 1000


class Column(NamedTuple):
    """A dictionary encoding: row i holds `texts[codes[i]]`, and `values[codes[i]]` as a number."""

    variable: Variable
    codes: Sequence[int]
    texts: Sequence[str]
    """The empty text is missing. A large table keeps no texts for columns of plain numbers."""
    values: Sequence[float]
    """NaN is missing, or not a number."""


class Cells(NamedTuple):
    """A column whose meaning is not known yet. `texts` are in the order of their first rows."""

    codes: Sequence[int]
    texts: Sequence[str]


def encode(cells: Iterable[str]) -> Cells:
    known: dict[str, int] = {}
    return Cells([known.setdefault(cell, len(known)) for cell in cells], list(known))


def variable_of(heading: str) -> Variable:
    """`Rain (mm)` is the column `Rain`, in mm."""
    heading = " ".join(normalize("NFC", heading).split())
    match = _HEADING.fullmatch(heading)
    if match is None:
        return Variable(heading)
    return Variable(match[1], _DEGREES.sub(r"\1", (match[2] or match[3]).strip()))


def columns_of(rows: Sequence[Row], layout: Layout) -> list[Column]:
    width = len(layout.header.cells)
    encoded = [encode(row.cells[index] for row in rows) for index in range(width)]
    marks = set().union(*(numbers.decimal_marks(each.texts) for each in encoded))
    row_numbers = [row.number for row in rows]
    return [
        interpret(variable_of(heading), cells, row_numbers, marks, layout.delimiter)
        for heading, cells in zip(layout.header.cells, encoded, strict=True)
    ]


def interpret(
    variable: Variable, cells: Cells, row_numbers: Sequence[int], marks: set[str], delimiter: str
) -> Column:
    """A column holds numbers if at least half of its different texts are numbers, or if it has a
    unit and any is. `marks` are the decimal marks that the whole table shows."""
    given = [text for text in cells.texts if text not in numbers.MISSING_NUMBER]
    numeric = list(filter(numbers.is_number, given))
    texts = ["" if text in numbers.MISSING_TEXT else text for text in cells.texts]
    is_measured = variable.unit and (numeric or any(map(_repeats_unit(variable.unit), given)))
    if 2 * len(numeric) < len(given) and not is_measured:
        # Some programs save an accent apart from its letter, and it would match nothing typed.
        texts = [normalize("NFC", text) for text in texts]
        listed = frozenset(filter(None, texts) if len(texts) <= _MOST_TEXTS_LISTED else ())
        text_column = variable._replace(is_text=True, unit=None, texts=listed)
        return Column(text_column, cells.codes, texts, [math.nan] * len(texts))
    decimal, is_sure = _decimal_mark(numeric, marks, delimiter)
    parsed = {text: numbers.parse_number(text, decimal) for text in given}
    is_percent = bool(numeric) and numeric[0].endswith("%")
    for text, value in parsed.items():
        cause = ""
        if value is None:
            is_mixed = numbers.is_number(text)
            cause = "has another decimal mark than the rest" if is_mixed else "is not a number"
            if not is_mixed and variable.unit and _repeats_unit(variable.unit)(text):
                cause += "; write the unit in the heading alone"
        elif not is_sure and numbers.is_ambiguous(text):
            cause = "could have a decimal mark or a mark for thousands; save it without the latter"
        elif text.endswith("%") != is_percent and variable.unit != "%":
            cause = "is not like the rest: some have `%` and some do not"
        if cause:
            row = row_numbers[first_row(cells.codes, cells.texts.index(text))]
            variable = variable._replace(problem=bad_cell(row, variable.name, text, cause))
            break
    if is_percent:
        variable = variable._replace(unit="%")
    values = [math.nan if (value := parsed.get(text)) is None else value for text in cells.texts]
    return Column(variable, cells.codes, texts, values)


def _repeats_unit(unit: str) -> Callable[[str], bool]:
    return lambda text: numbers.is_number(text.removesuffix(unit).rstrip(" °"))


def _decimal_mark(numeric: Sequence[str], marks: set[str], delimiter: str) -> tuple[str, bool]:
    """The mark that a column uses, and whether that is known well enough to read `1,500`."""
    own = numbers.decimal_marks(numeric)
    if own:
        return max(own), len(own) == 1
    has_commas = any("," in text for text in numeric)
    if has_commas and delimiter == ";":
        return ",", "." not in marks
    if has_commas:
        return "," if marks == {","} else ".", len(marks) == 1
    return ".", "," not in marks


def first_row(codes: Sequence[int], code: int) -> int:
    return next(row for row, each in enumerate(codes) if each == code)


def bad_cell(row: int, column: str, text: str, cause: str) -> str:
    shown = text if len(text) <= 40 else text[:40] + "…"
    return f"in row {row}, column `{column}`, {f'`{shown}`' if text else 'an empty cell'} {cause}"
