"""The calendar of a simulation: the date on which each step begins."""

import re
from typing import NamedTuple

from ecolang.core.data.days import GREGORIAN, Day

FIRST_YEAR_STEP = 1000
"""Steps that are numbered from here on are taken to be years."""

_INTERVAL = r"P(?:(\d{1,6})Y)?(?:(\d{1,6})M)?(?:(\d{1,6})W)?(?:(\d{1,6})D)?"
_MEAN_MONTH = 365.2425 / 12


class Calendar(NamedTuple):
    """Step 0 begins on `first`, and each step is so many months and days long."""

    first: Day
    months: int
    days: int

    @property
    def mean_days(self) -> float:
        """The length of a step."""
        return self.months * _MEAN_MONTH + self.days

    def day_of(self, step: int) -> Day:
        """Monthly steps from 31 January begin on the last day of each shorter month."""
        moved = self.first.months_later(step * self.months)
        last_of_month = GREGORIAN.number(Day(moved.year, moved.month).months_later(1)) - 1
        return GREGORIAN.day(min(GREGORIAN.number(moved), last_of_month) + step * self.days)

    def step_of(self, day: Day) -> int:
        """The step that a day falls in."""
        elapsed = GREGORIAN.number(day) - GREGORIAN.number(self.first)
        step = int(elapsed // self.mean_days) + 1
        while self.day_of(step) > day:
            step -= 1
        return step


def parse_interval(text: str) -> tuple[int, int] | None:
    """The months and the days of an ISO 8601 period such as `P1Y6M`, if it has any length."""
    match = re.fullmatch(_INTERVAL, text.strip().upper())
    if match is None:
        return None
    years, months, weeks, days = (int(part or 0) for part in match.groups())
    return (12 * years + months, 7 * weeks + days) if years or months or weeks or days else None
