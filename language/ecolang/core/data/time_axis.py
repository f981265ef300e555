"""The time slices of a data file: their dates if they have any, else their numbers."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from itertools import pairwise

from ecolang.core.data.days import Day, DayCount

_SECOND = 1 / 86_400


class Period(Enum):
    """A part of the calendar. Each value is the length of an ISO date that names one."""

    YEAR = 4
    MONTH = 7
    DAY = 10

    def around(self, day: Day) -> tuple[Day, Day]:
        """The first day of the period that holds `day`, and the first day after it."""
        if self is Period.YEAR:
            return Day(day.year), Day(day.year + 1)
        if self is Period.MONTH:
            return Day(day.year, day.month), Day(day.year, day.month).months_later(1)
        return day, day._replace(day=day.day + 1)

    def label(self, day: Day) -> str:
        return str(day.year) if self is Period.YEAR else str(day)[: self.value - 10 or None]


class Dates:
    """When each slice holds. Moments are day numbers of `calendar`, and parts of days."""

    def __init__(
        self,
        calendar: DayCount,
        moments: Sequence[float],
        bounds: Sequence[tuple[float, float]] | None = None,
        precision: Period | None = None,
    ) -> None:
        """`precision` is the period that the file's dates name, as `2024-07` names a month."""
        self.calendar = calendar
        self.moments = [(start + end) / 2 for start, end in bounds] if bounds else moments
        self._bounds = bounds
        self._precision = precision
        self._order = sorted(range(len(moments)), key=self.moments.__getitem__)
        self._rising = [self.moments[index] for index in self._order]

    @cached_property
    def _gap(self) -> float:
        """The usual number of days from one slice to the next. 0 if there is only one."""
        gaps = sorted(after - before for before, after in pairwise(self._rising) if after > before)
        return gaps[(len(gaps) - 1) // 2] if gaps else 0.0

    @cached_property
    def period(self) -> Period | None:
        """The part of the calendar that each slice stands for, judging by their spacing."""
        if self._precision in (Period.YEAR, Period.MONTH):
            return self._precision
        if self._gap >= 300:
            return Period.YEAR
        if 27 <= self._gap <= 32:
            return Period.MONTH
        return Period.DAY if 0.9 <= self._gap <= 1.1 else None if self._gap else self._precision

    def day(self, index: int) -> Day:
        return self.calendar.day(self.moments[index])

    def label(self, index: int) -> str:
        return (self.period or Period.DAY).label(self.day(index))

    @property
    def first(self) -> int:
        """The index of the earliest slice."""
        return self._order[0]

    @property
    def last(self) -> int:
        return self._order[-1]

    def span(self, index: int) -> tuple[float, float]:
        """From when until when a slice holds. A lone date with no bounds has no length."""
        moment = self.moments[index]
        if self._bounds:
            return self._bounds[index]
        if self.period is Period.DAY:
            return moment // 1, moment // 1 + 1
        if self.period:
            first, after = self.period.around(self.day(index))
            return self.calendar.number(first), self.calendar.number(after)
        # Seasons are 90 to 92 days long, so a slice may run a little over the usual gap.
        place = bisect_right(self._rising, moment)
        following = self._rising[place : place + 1]
        if following and following[0] - moment <= 1.1 * self._gap:
            return moment, following[0]
        return moment, moment + self._gap

    def within(self, start: float, end: float) -> list[int]:
        """The slices that are dated from `start` up to `end`, the earliest first."""
        return self._order[bisect_left(self._rising, start) : bisect_left(self._rising, end)]

    def holding(self, moment: float) -> list[int]:
        """The slices whose span includes a moment: of those on each side of it, the nearer."""
        after = bisect_right(self._rising, moment)
        sides = self._rising[max(after - 1, 0) : after + 1]
        for side in sorted(sides, key=lambda each: abs(each - moment)):
            found = self.within(side, side + _SECOND)
            start, end = self.span(found[0])
            if start <= moment < end:
                return found
        return []

    @cached_property
    def _covered(self) -> list[tuple[float, float]]:
        """The spans of all slices, joined where they meet."""
        joined: list[tuple[float, float]] = []
        for start, end in sorted(map(self.span, self._order)):
            # Bounds such as 1 to 31 January leave out the last day, and still mean all of it.
            slack = 1 + _SECOND if self._bounds and end - start > 6 else 2 * _SECOND
            if joined and start <= joined[-1][1] + slack:
                joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
            else:
                joined.append((start, end))
        return joined

    def days_covered(self, start: float, end: float) -> float:
        first = max(bisect_left(self._covered, (start,)) - 1, 0)
        near = self._covered[first : bisect_left(self._covered, (end,))]
        return sum(max(min(end, high) - max(start, low), 0) for low, high in near)

    def in_words(self) -> str:
        first, last = self.label(self.first), self.label(self.last)
        return first if first == last else f"{first} to {last}"

    @property
    def has_gaps(self) -> bool:
        return len(self._covered) > 1


@dataclass(frozen=True, eq=False)
class TimeAxis:
    name: str
    size: int
    unit: str = ""
    dates: Dates | None = None
    numbers: Sequence[int] | None = None
    """What the file calls each slice, if that is a whole number and not a date."""
    is_steps: bool = False
    """The numbers are steps of a simulation, so a slice is never read for another step."""
    doubt: str = ""
    """Why there are no dates, although the file seems to give some."""
    guess: str = ""
    """Why the dates may not be those that the file means."""
    problem: str = ""
    """Why the file cannot be read by time at all, such as a bad cell among a table's dates."""

    def label(self, index: int) -> str:
        if self.dates:
            return self.dates.label(index)
        return str(self.numbers[index] if self.numbers else index)

    def in_words(self) -> str:
        slices = "1 time slice" if self.size == 1 else f"{self.size:,} time slices"
        if self.dates:
            return f"{slices}, {self.dates.in_words()}"
        if self.numbers:
            word = "steps" if self.is_steps else "numbered"
            return f"{slices}, {word} {self.numbers[0]} to {self.numbers[-1]}"
        return f"{slices} with no dates"
