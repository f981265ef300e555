"""Makes a time axis of numbers: counts since an epoch, years, or digits such as 20200701."""

import math
import re
from collections.abc import Callable, Sequence

from ecolang.core.data.days import GREGORIAN, Day, DayCount
from ecolang.core.data.time_axis import Dates, Period, TimeAxis
from ecolang.josh.program.calendar import FIRST_YEAR_STEP

_SINCE = re.compile(
    r"(?P<unit>.+?)\s+(?:since|after|from)\s+"
    r"(?:(?P<digits>\d{8})|(?P<year>-?\d{1,6})(?:[-/](?P<month>\d\d?)(?:[-/](?P<day>\d\d?))?)?)"
    r"(?:(?:t|\s+)(?P<hour>\d\d?)(?::(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:\.\d+)?))?)?)?(?!\d).*"
)
_IN_A_DAY = {
    "d day": 1.0,
    "h hr hour": 24.0,
    "min minute": 1440.0,
    "s sec second": 86_400.0,
    "ms msec millisecond": 8.64e7,
    "us microsecond": 8.64e10,
    "ns nanosecond": 8.64e13,
    "week": 1 / 7,
}
_PER_DAY = {name: count for names, count in _IN_A_DAY.items() for name in names.split()}
_YEARS = re.compile(r"(calendar|common|growing)?[ _]?(a|y|yr|year|season)s?( (ad|ce|as %y.*))?")
_MONTHS = re.compile(r"(calendar)?[ _]?(mon|month)s?")
_NO_UNIT = re.compile(r"|1|-|unknown|none|count|index|level|(time[ _]?)?steps?")
_CALENDARS = {
    **{each.value: each for each in DayCount},
    **dict.fromkeys(("", "gregorian"), DayCount.STANDARD),
    **dict.fromkeys(("365_day", "365_days", "no_leap"), DayCount.NO_LEAP),
    **dict.fromkeys(("366_day", "366_days"), DayCount.ALL_LEAP),
    "360_days": DayCount.DAYS_360,
}
_FARTHEST = 1e10
"""In days. A date beyond it is a mark for no data."""
_DIGITS = re.compile(r"([12]\d{3})(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?")

Pairs = Sequence[tuple[float, float]]


def axis_of_numbers(
    name: str,
    values: Sequence[float],
    unit: str = "",
    calendar: str = "",
    bounds: Pairs | None = None,
) -> TimeAxis:
    """`bounds` are the start and the end of each slice, in the unit of the values.

    They are empty if the file has some that cannot be read.
    """
    size, spelt = len(values), unit.strip().lower()
    if not all(abs(value) < 1e20 for value in values):
        return TimeAxis(name, size, unit, doubt=f"some values of `{name}` are missing")
    guess = ""
    if bounds and all(start == end for start, end in bounds):
        bounds = None  # The slices are instants.
    if bounds is not None and not (bounds and all(-1e20 < a < b < 1e20 for a, b in bounds)):
        bounds, guess = None, f"the bounds of `{name}` are unusable, so slices go by its own values"
    if since := _SINCE.fullmatch(spelt):
        count = _CALENDARS.get(calendar.strip().lower())
        if count is None:
            return TimeAxis(name, size, unit, doubt=f"its calendar `{calendar}` is unknown")
        dates = _since_epoch(since, count, values, bounds)
    else:
        dates = _from_digits(values, spelt) or _from_years(name, values, spelt, bounds)
    if dates:
        return TimeAxis(name, size, unit, dates, guess=guess)
    if not (_NO_UNIT.fullmatch(spelt) or _YEARS.fullmatch(spelt)):
        return TimeAxis(name, size, unit, doubt=f"its time unit `{unit}` gives no dates")
    whole = [math.floor(value) for value in values]
    return TimeAxis(name, size, unit, numbers=whole if len(set(whole)) == size else None)


def axis_of_steps(steps: Sequence[int], name: str = "step", unit: str = "") -> TimeAxis:
    """Steps of a simulation, which are dates too where they are numbered as years."""
    dates = None
    if FIRST_YEAR_STEP <= steps[0] <= steps[-1] <= 9999:
        dates = _from_years(name, steps, "", None)
    return TimeAxis(name, len(steps), unit, dates, steps, is_steps=True)


def _since_epoch(
    since: re.Match[str], count: DayCount, values: Sequence[float], bounds: Pairs | None
) -> Dates | None:
    digits, unit = since["digits"], since["unit"]
    parts = (digits[:4], digits[4:6], digits[6:]) if digits else since.group("year", "month", "day")
    year, month, day = (int(part or 1) for part in parts)
    epoch = Day(year, month or 1, day or 1)  # Some tools write the start of a year as 1900-00-00.
    if epoch.month > 12 or epoch.day > 31:
        return None
    hour, minute, second = (float(part or 0) for part in since.group("hour", "minute", "second"))
    start = count.number(epoch) + (hour + (minute + second / 60) / 60) / 24
    if per_day := _PER_DAY.get(unit) or _PER_DAY.get(unit.removesuffix("s")):
        return _dates(count, lambda value: start + value / per_day, values, bounds)
    if _YEARS.fullmatch(unit):
        return _dates(count, lambda value: _later(count, epoch, 12 * value), values, bounds, 12)
    if _MONTHS.fullmatch(unit):
        return _dates(count, lambda value: _later(count, epoch, value), values, bounds, 1)
    return None


def _later(count: DayCount, epoch: Day, months: float) -> float:
    """Months and years have no fixed length, so they are counted on the calendar."""
    whole = math.floor(months + 1e-3)
    start, end = (
        count.number(epoch._replace(day=min(epoch.day, 28)).months_later(each))
        for each in (whole, whole + 1)
    )
    return start + max(months - whole, 0) * (end - start)


def _dates(
    count: DayCount,
    moment_of: Callable[[float], float],
    values: Sequence[float],
    bounds: Pairs | None,
    months_in_unit: int = 0,
) -> Dates | None:
    # Rounding keeps midnight from falling a hair into the day before.
    moments = [round(moment_of(value), 6) for value in values]
    if max(map(abs, moments)) > _FARTHEST:
        return None
    spans = [(round(moment_of(a), 6), round(moment_of(b), 6)) for a, b in bounds or ()]
    is_whole = months_in_unit and all(value % 1 == 0 for value in values)
    precision = {12: Period.YEAR, 1: Period.MONTH}[months_in_unit] if is_whole else None
    return Dates(count, moments, spans, precision)


def _from_years(
    name: str, values: Sequence[float], unit: str, bounds: Pairs | None
) -> Dates | None:
    """Small numbers may as well count slices, so they are years only beside larger ones."""
    says_years = _YEARS.fullmatch(unit) or (_NO_UNIT.fullmatch(unit) and "year" in name.lower())
    if not (says_years or _NO_UNIT.fullmatch(unit)) or max(values) > 9999:
        return None
    if (max if says_years else min)(values) < FIRST_YEAR_STEP:
        return None
    return _dates(GREGORIAN, lambda year: _later(GREGORIAN, Day(0), 12 * year), values, bounds, 12)


def _from_digits(values: Sequence[float], unit: str) -> Dates | None:
    if not (_NO_UNIT.fullmatch(unit) or "%y" in unit or "yyyy" in unit or unit == "date"):
        return None
    moments, has_days = [], False
    for value in values:
        match = _DIGITS.fullmatch(str(math.floor(value)))
        if match is None:
            return None
        has_days = bool(match[3])
        day = Day(int(match[1]), int(match[2]), int(match[3] or 1))
        # A model's 30 February must stay in February.
        last = GREGORIAN.number(Day(day.year, day.month).months_later(1)) - 1
        moments.append(min(GREGORIAN.number(day), last) + value % 1)
    return Dates(GREGORIAN, moments, precision=Period.DAY if has_days else Period.MONTH)
