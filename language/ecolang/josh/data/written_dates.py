"""Dates as people and programs write them: `2024-07-01`, `X2024.07`, `1 Jul 2024`, `31/07/2024`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ecolang.core.data.days import GREGORIAN, Day
from ecolang.core.data.time_axis import Dates, Period

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_CLOCK = (
    r"(?:(?:t|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::\d\d(?:\.\d+)?)? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_NAME = r"(?P<month>[a-z]{3,9})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4})"
_FORMS = (
    rf"x?{_YEAR}(?:[-/.](?P<month>\d\d?)(?:[-/.](?P<day>\d\d?))?)?",
    rf"x?{_YEAR}(?P<month>\d\d)(?P<day>\d\d)?",
    rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)(?P=mark) ?{_YEAR}",
    rf"(?P<month>\d\d?)[-/.]{_YEAR}",
    rf"{_WEEKDAY}(?:{_DAY}[- /]?)?{_NAME},?[- /]?{_YEAR}",
    rf"{_WEEKDAY}{_NAME} {_DAY},? {_YEAR}",
    rf"{_YEAR}[- /]{_NAME}(?:[- /]{_DAY})?",
)


class DateError(Exception):
    """The text at `index` cannot be read as a date. The message is a clause about that text."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


class WrittenDate(NamedTuple):
    day: Day
    precision: Period
    hours: float = 0.0


def month_number(text: str) -> int | None:
    """Of `7`, `Jul` or `July`."""
    word = text.strip().lower().removesuffix(".")
    if word.isascii() and word.isdigit():
        return int(word) if len(word) < 3 and 1 <= int(word) <= 12 else None
    named = (number for number, name in enumerate(_MONTHS, 1) if name.startswith(word))
    return next(named, None) if len(word) >= 3 else None


def parse_dates(texts: Sequence[str]) -> list[WrittenDate]:
    """Dates such as 03/04/2021 are read in the order that others among them show."""
    fields = [_fields(index, text) for index, text in enumerate(texts)]
    is_day_first = _is_day_first(fields)
    found = []
    for index, each in enumerate(fields):
        month, day = each.get("month"), each.get("day")
        if "first" in each:
            day, month = (each["first"], each["second"])[:: 1 if is_day_first else -1]
        date = Day(int(each["year"]), month_number(month or "1") or 0, int(day or 1))
        if not GREGORIAN.has(date):
            raise DateError(index, "is not a date that exists")
        hour = int(each.get("hour", 0))
        if "half" in each:
            hour = hour % 12 + 12 * (each["half"] == "pm")
        precision = Period.DAY if day else Period.MONTH if month else Period.YEAR
        found.append(WrittenDate(date, precision, hour + int(each.get("minute", 0)) / 60))
    return found


def dates_of(written: Sequence[WrittenDate]) -> Dates:
    moments = [GREGORIAN.number(each.day) + each.hours / 24 for each in written]
    finest = max((each.precision for each in written), key=lambda period: period.value)
    return Dates(GREGORIAN, moments, precision=finest)


def _fields(index: int, text: str) -> dict[str, str]:
    spelt = " ".join(text.lower().split())
    for form in _FORMS:
        if match := re.fullmatch(form + _CLOCK, spelt, re.ASCII):
            return {name: part for name, part in match.groupdict().items() if part}
    if re.fullmatch(r"\d{5}(\.\d+)?", spelt):
        raise DateError(index, "is a spreadsheet's number for a date; format it as 2021-04-03")
    raise DateError(index, "is not a date; write year-month-day, as in 2021-04-03")


def _is_day_first(fields: Sequence[dict[str, str]]) -> bool:
    pairs = {
        index: (int(each["first"]), int(each["second"]))
        for index, each in enumerate(fields)
        if "first" in each
    }
    # Nobody puts the month first between full stops.
    if any(first > 12 or fields[index]["mark"] == "." for index, (first, _) in pairs.items()):
        return True
    unclear = [index for index, (first, second) in pairs.items() if first != second]
    if unclear and not any(second > 12 for _, second in pairs.values()):
        cause = "could have the day or the month first; write year-month-day, as in 2021-04-03"
        raise DateError(unclear[0], cause)
    return False
