"""Counts days in the calendars that climate models use, for any year.

`datetime` knows only the Gregorian calendar from the year 1, and cftime needs NumPy.
"""

import math
from enum import StrEnum
from itertools import accumulate
from typing import NamedTuple

_MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_DAYS_BEFORE_MONTH = (0, *accumulate(_MONTH_LENGTHS))


class Day(NamedTuple):
    year: int
    month: int = 1
    day: int = 1

    def __str__(self) -> str:
        return f"{self.year:04}-{self.month:02}-{self.day:02}"

    def months_later(self, months: int) -> "Day":
        """The same day of another month, which that month may be too short to have."""
        year, month = divmod(self.year * 12 + self.month - 1 + months, 12)
        return Day(year, month + 1, self.day)


_GREGORIAN_REFORM = Day(1582, 10, 15)


class DayCount(StrEnum):
    """A calendar, under its name in the CF conventions. Gregorian 0001-01-01 is day 0."""

    GREGORIAN = "proleptic_gregorian"
    STANDARD = "standard"  # Julian until the reform of 1582, and Gregorian since.
    JULIAN = "julian"
    NO_LEAP = "noleap"
    ALL_LEAP = "all_leap"
    DAYS_360 = "360_day"

    def number(self, day: Day) -> int:
        """A day that this calendar lacks, such as 30 February, counts as the next that it has."""
        if self is DayCount.STANDARD:
            return (DayCount.JULIAN if day < _GREGORIAN_REFORM else DayCount.GREGORIAN).number(day)
        first = self._first_of(day.year, day.month)
        if day.day <= 28:
            return first + day.day - 1
        return min(first + day.day - 1, self._first_of(*day.months_later(1)[:2]))

    def day(self, number: float) -> Day:
        """The day that a moment falls on."""
        whole = math.floor(number)
        if self is DayCount.STANDARD:
            is_early = whole < self.number(_GREGORIAN_REFORM)
            return (DayCount.JULIAN if is_early else DayCount.GREGORIAN).day(whole)
        days_in_400_years = self._first_of(401, 1) - self._first_of(1, 1)
        year = whole * 400 // days_in_400_years + 2
        while self._first_of(year, 1) > whole:
            year -= 1
        month = min((whole - self._first_of(year, 1)) // 29 + 1, 12)
        while self._first_of(year, month) > whole:
            month -= 1
        return Day(year, month, whole - self._first_of(year, month) + 1)

    def has(self, day: Day) -> bool:
        return 1 <= day.month <= 12 and day.day >= 1 and self.day(self.number(day)) == day

    def _first_of(self, year: int, month: int) -> int:
        if self is DayCount.DAYS_360:
            return (year - 1) * 360 + (month - 1) * 30
        februaries = year if month > 2 else year - 1
        if self is DayCount.GREGORIAN:
            leap_days = februaries // 4 - februaries // 100 + februaries // 400
        elif self is DayCount.JULIAN:
            leap_days = februaries // 4 - 2  # In the year 1 it was two days ahead.
        else:
            leap_days = februaries if self is DayCount.ALL_LEAP else 0
        return (year - 1) * 365 + _DAYS_BEFORE_MONTH[month - 1] + leap_days


GREGORIAN = DayCount.GREGORIAN
