"""Decides which time slices and which level of a file a read means.

The checker and the run both ask here, so that they cannot disagree. Refusals are ReadErrors.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ecolang.core.data.days import GREGORIAN, Day
from ecolang.core.data.header import Form, Header
from ecolang.core.data.time_axis import Dates, Period, TimeAxis
from ecolang.core.reader import ReadError
from ecolang.josh.data.written_dates import DateError, parse_dates
from ecolang.josh.program.layer_reads import When
from ecolang.josh.program.model import Layer, Simulation

AGGREGATES = ("mean", "sum", "min", "max")
AGGREGATE_ADVICE = 'say how to combine them with `source.aggregate`: "mean", "sum", "min" or "max"'
_ENOUGH = 0.99
"""The share of a step that counts as all of it. Daymet, for one, drops a day in leap years."""


class NoSliceError(ReadError):
    """The file does not reach as far as a read asks."""


class Doubt(NamedTuple):
    """A guess that a warning must own up to. A layer gets one warning for each topic."""

    topic: str
    clause: str


class Choice(NamedTuple):
    slices: tuple[int, ...] = (0,)
    level: int = 0
    doubts: tuple[Doubt, ...] = ()
    is_by_position: bool = False
    """The slice was found by counting steps, whatever its date."""


class Interval(NamedTuple):
    first: Day
    after: Day
    """The first day that is no longer in it."""
    label: str


class Chooser:
    """Chooses among the slices of one file, for one simulation."""

    def __init__(self, header: Header, layer: Layer, simulation: Simulation) -> None:
        self._header = header
        self._layer = layer
        self._simulation = simulation
        self._is_one_of_many = layer.location is None

    def choose(self, when: When, at: int | str, band: int | None) -> Choice:
        time = self._header.time
        if time is None:
            return self._without_time(when, at, band)
        if time.problem:
            raise ReadError(time.problem)
        if self._header.bands_are_slices and band is not None and when is not When.INDEX:
            return Choice((_band(band, time.size),))
        levels = self._header.levels
        if levels and band is None:
            raise ReadError(
                f"it varies along `{time.name}` and `{levels.name}`; pick one of the "
                f"{levels.size} levels with `source.band`, counting from 0"
            )
        level = _band(band or 0, levels.size if levels else 1)
        chosen = self._in_time(time, when, at)
        guessed = (Doubt("dates", time.guess),) if time.guess and when is not When.INDEX else ()
        return chosen._replace(level=level, doubts=chosen.doubts + guessed)

    def _without_time(self, when: When, at: int | str, band: int | None) -> Choice:
        levels = self._header.levels
        size = levels.size if levels else 1
        self._refuse_combining("it has no time axis")
        if when is When.INDEX and (levels or not self._is_one_of_many):
            return Choice(level=_band(int(at), size))
        if when in (When.YEAR, When.TIME) and not self._is_one_of_many:
            raise ReadError(f"it has no time axis, so `at {when.value}` has nothing to pick")
        if band is not None or levels is None:
            return Choice(level=_band(band or 0, size))
        by_step = levels.go_by_step and when is When.STEP
        taken = "they are read one to a step" if by_step else "the first is read"
        clause = (
            f"it has {size} levels of `{levels.name}`, which are not time, and {taken}; "
            "pick one with `source.band`, counting from 0"
        )
        level = self._position(int(at), size) if by_step else 0
        return Choice(level=level, doubts=(Doubt("levels", clause),))

    def _in_time(self, time: TimeAxis, when: When, at: int | str) -> Choice:
        if self._is_one_of_many and time.size == 1:
            return self._only_slice(time.dates, when, at)
        if when is When.INDEX:
            if not 0 <= int(at) < time.size:
                raise NoSliceError(f"it has no index {at}: it covers indices 0 to {time.size - 1}")
            return Choice((int(at),))
        is_by_step = self._header.form is Form.CELLS and time.is_steps
        if time.dates and not (is_by_step and when is When.STEP):
            if when is not When.STEP or self._runs_by_date(time.dates, int(at)):
                return self._by_date(time.dates, self._interval(when, at))
            self._refuse_combining("the steps of this run are not years, and it has no calendar")
            return self._by_position(time, int(at))
        self._refuse_combining(time.doubt or "its time slices have no dates")
        numbers = time.numbers or ()
        if when is When.TIME or (when is When.YEAR and not numbers):
            cause = time.doubt or "its time slices have no dates"
            raise ReadError(f"{cause}, so `at {when.value}` cannot pick one; use `at index`")
        if when is When.YEAR or time.is_steps or self._simulation.first_step in numbers:
            if at not in numbers:
                covered = f"{when.value}s {_numbers_in_words(numbers)}"
                raise NoSliceError(f"it has no {when.value} {at}: it covers {covered}")
            return Choice((numbers.index(at),))
        return self._by_position(time, int(at))

    def _runs_by_date(self, dates: Dates, step: int) -> bool:
        """Steps below 1000 are years too, if the file has the first of them."""
        years = [self._simulation.first_step, *([step] if self._is_one_of_many else ())]
        number = dates.calendar.number
        return self._simulation.is_dated or any(
            dates.within(number(Day(year)), number(Day(year + 1))) for year in years
        )

    def _by_position(self, time: TimeAxis, step: int) -> Choice:
        cause = time.doubt
        if self._is_one_of_many:
            cause = "its location changes in a run or a file with no dates"
        elif time.name.lower() in ("month", "day") and self._has_yearly_steps():
            cause = f"its slices are {time.name.lower()}s, and the steps are years"
        clause = f"{cause}, so its slices are counted from the first step of the run, one to a step"
        doubts = (Doubt("position", clause),) if cause else ()
        return Choice((self._position(step, time.size),), doubts=doubts, is_by_position=True)

    def _has_yearly_steps(self) -> bool:
        return self._simulation.is_dated and self._simulation.calendar is None

    def _position(self, step: int, size: int) -> int:
        steps = range(self._simulation.first_step, self._simulation.first_step + size)
        if step not in steps:
            raise NoSliceError(f"it has no step {step}: it covers steps {_numbers_in_words(steps)}")
        return step - steps.start

    def _refuse_combining(self, cause: str) -> None:
        if self._layer.aggregate or self._layer.months:
            key = "source.aggregate" if self._layer.aggregate else "source.months"
            raise ReadError(f"`{key}` goes by dates, but {cause}")

    def _only_slice(self, dates: Dates | None, when: When, at: int | str) -> Choice:
        """A file that was chosen for this step is read whatever its date."""
        if not dates or when is When.INDEX or (when is When.STEP and not self._simulation.is_dated):
            return Choice()
        wanted, day = self._interval(when, at), dates.day(0)
        start, end = map(dates.calendar.number, wanted[:2])
        is_of_the_year = day == Day(wanted.first.year)
        if dates.within(start, end) or dates.holding((start + end) / 2) or is_of_the_year:
            return Choice()
        clause = f"it is dated {dates.label(0)}, and is read for {wanted.label} all the same"
        return Choice(doubts=(Doubt("date", clause),))

    def _interval(self, when: When, at: int | str) -> Interval:
        calendar = self._simulation.calendar
        if when is When.TIME:
            try:
                [(day, precision, _)] = parse_dates([str(at)])
            except DateError as error:
                raise ReadError(f'"{at}" {error}') from None
            if not (self._layer.aggregate and self._simulation.is_dated):
                return Interval(*precision.around(day), str(at))
            at = calendar.step_of(day) if calendar else day.year
        if calendar is None or when is When.YEAR:
            return Interval(Day(int(at)), Day(int(at) + 1), f"year {at}")
        first = calendar.day_of(int(at))
        return Interval(first, calendar.day_of(int(at) + 1), f"step of {first}")

    def _by_date(self, dates: Dates, wanted: Interval) -> Choice:
        parts = [tuple(map(dates.calendar.number, each)) for each in self._kept_parts(wanted)]
        if not parts:
            raise NoSliceError(f"`source.months` keeps nothing of the {wanted.label}")
        if parts[0][0] == parts[-1][1]:
            raise NoSliceError(f"its calendar, `{dates.calendar}`, has no {wanted.first}")
        slices = [index for start, end in parts for index in dates.within(start, end)]
        slices = slices or dates.holding(sum(parts[0]) / 2)
        if not slices:
            gaps = " with gaps" if dates.has_gaps else ""
            way = "`at index 0` reads its one slice at any step"
            if len(dates.moments) > 1:
                way = "to use other dates on purpose, read it with `at index`"
            label = wanted.label if wanted.label[0].isalpha() else f"slice for {wanted.label}"
            raise NoSliceError(f"it has no {label}: it covers {dates.in_words()}{gaps}; {way}")
        if len(slices) > 1 and not self._layer.aggregate:
            raise ReadError(
                f"it has {len(slices):,} time slices in the {wanted.label}; {AGGREGATE_ADVICE}"
            )
        start, end = dates.span(slices[0])
        needed = sum(end - start for start, end in parts)
        if self._layer.months and end - start > max(needed, 31) + 1:
            raise ReadError("its time slices are longer than the months of `source.months`")
        covered = sum(dates.days_covered(*part) for part in parts)
        if end == start or covered >= _ENOUGH * needed:
            return Choice(tuple(slices))
        clause = f"it covers only {covered:.0f} of the {needed:.0f} days of the {wanted.label}"
        return Choice(tuple(slices), doubts=(Doubt("part", clause),))

    def _kept_parts(self, wanted: Interval) -> list[tuple[Day, Day]]:
        """The interval, less the months that `source.months` leaves out."""
        day, after = wanted.first, GREGORIAN.day(GREGORIAN.number(wanted.after))
        if self._layer.months is None:
            return [(day, after)]
        parts = []
        while day < after:
            following = min(Period.MONTH.around(day)[1], after)
            parts += [(day, following)] if day.month in self._layer.months else []
            day = following
        return parts


def _band(band: int, size: int) -> int:
    if not 0 <= band < size:
        has = "only band 0" if size == 1 else f"bands 0 to {size - 1}"
        raise NoSliceError(f"it has {has}, and no band {band}")
    return band


def _numbers_in_words(numbers: Sequence[int]) -> str:
    first, last = numbers[0], numbers[-1]
    if len(numbers) == 1:
        return f"{first} to {last}; `at index 0` reads its one slice at any step"
    if abs(last - first) < len(numbers):
        return f"{first} to {last}"
    shown = numbers if len(numbers) <= 6 else (*numbers[:3], "…", last)
    return f"{first} to {last} with gaps ({', '.join(map(str, shown))})"
