"""The time axis of a table, from its columns `date`, `year`, `time` or `step`."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ecolang.core.data.days import GREGORIAN, Day
from ecolang.core.data.time_axis import Period, TimeAxis
from ecolang.josh.data.tables.columns import Column, bad_cell, first_row
from ecolang.josh.data.time_units import axis_of_numbers, axis_of_steps
from ecolang.josh.data.written_dates import (
    DateError,
    WrittenDate,
    dates_of,
    month_number,
    parse_dates,
)


class RowTimes(NamedTuple):
    """Each different time is one slice, and the earliest comes first."""

    axis: TimeAxis
    codes: Sequence[int] = ()
    slices: Sequence[int] = ()
    """Row i is in slice `slices[codes[i]]`."""


def time_columns(named: Callable[..., Column | None]) -> list[Column]:
    """A column of whole dates, or else the year with any month and day."""
    date, year = named("date", "datetime", "timestamp"), named("year", "yr")
    if year and not (date and date.variable.is_text):
        month = named("month")
        return list(filter(None, (year, month, month and named("day"))))
    return list(filter(None, (date, named("time"), named("step"))))[:1]


def row_times(columns: Sequence[Column], row_numbers: Sequence[int]) -> RowTimes:
    first = columns[0]
    name, codes = first.variable.name, first.codes
    texts = [[text] for text in first.texts]
    if len(columns) > 1:
        known: dict[tuple[int, ...], int] = {}
        rows = zip(*(map(int, each.codes) for each in columns), strict=True)
        codes = [known.setdefault(row, len(known)) for row in rows]
        texts = [[each.texts[at] for each, at in zip(columns, row, strict=True)] for row in known]
    try:
        if len(columns) == 1 and not first.variable.is_text:
            return _numbered(first)
        written = parse_dates(first.texts) if len(columns) == 1 else _assembled(texts)
    except DateError as error:
        row = row_numbers[first_row(codes, error.index)]
        text = "-".join(texts[error.index])
        return RowTimes(TimeAxis(name, 0, problem=bad_cell(row, name, text, str(error))))
    distinct = sorted(set(written), key=lambda each: (each.day, each.hours))
    slices = {date: index for index, date in enumerate(distinct)}
    axis = TimeAxis(name, len(distinct), dates=dates_of(distinct))
    return RowTimes(axis, codes, [slices[date] for date in written])


def _numbered(column: Column) -> RowTimes:
    name, unit = column.variable.name, column.variable.unit or ""
    for code, value in enumerate(column.values):
        if math.isnan(value):
            raise DateError(code, f"gives no {name.lower()}")
    distinct = sorted(set(column.values))
    axis = axis_of_numbers(name, distinct, unit)
    if name.lower() == "step" and axis.numbers:
        axis = axis_of_steps(axis.numbers, name)
    elif name.lower().startswith("date") and not axis.dates:
        parse_dates(column.texts)  # It says what is wrong with them.
    slices = {value: index for index, value in enumerate(distinct)}
    return RowTimes(axis, column.codes, [slices[value] for value in column.values])


def _assembled(texts: Sequence[Sequence[str]]) -> list[WrittenDate]:
    """Each date from its year, its month and perhaps its day."""
    found = []
    for index, parts in enumerate(texts):
        year, month, *day = (part.removesuffix(".0").removesuffix(",0") for part in parts)
        is_whole = all(part.isdecimal() and len(part) <= 4 for part in (year, *day))
        date = Day(int(year), month_number(month) or 0, *map(int, day)) if is_whole else None
        if date is None or not GREGORIAN.has(date):
            raise DateError(index, "is not a date that exists")
        found.append(WrittenDate(date, Period.DAY if day else Period.MONTH))
    return found
