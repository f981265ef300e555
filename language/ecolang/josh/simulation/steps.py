"""Works out the steps of a simulation, from their numbers or from a calendar."""

import math
from datetime import date
from typing import NamedTuple

from ecolang.core import limits
from ecolang.core.data.days import Day
from ecolang.core.diagnostics import Code, Diagnostic, Severity
from ecolang.core.source import Span
from ecolang.josh.model.declarations import HandlerDecl
from ecolang.josh.model.summary import ungrouped
from ecolang.josh.program.calendar import FIRST_YEAR_STEP, Calendar, parse_interval
from ecolang.josh.simulation.reading import BadSettingError, Settings
from ecolang.josh.simulation_keys import CALENDAR_KEYS
from ecolang.josh.units.algebra import PLAIN
from ecolang.josh.units.known import known, spoken

_DAY, _YEAR = 86_400, 365.25
"""In seconds, and in days."""
_DEFAULT_STEPS = (0, 10)
_EXAMPLES = {"time.low": "2030-01-01", "time.high": "2031-12-01", "time.interval": "P1M"}


class Steps(NamedTuple):
    first: int
    last: int
    calendar: Calendar | None


def read_steps(settings: Settings) -> Steps:
    kind = settings.text("time.type") if settings.gives_text("time.type") else None
    if kind is not None and kind[0].upper() == "ISO":
        return _dated(settings, kind[1])
    if kind is not None and kind[0].lower() != "count":
        message = f'`time.type` is "ISO" for a calendar of dates, and cannot be "{kind[0]}"'
        advice = "for numbered steps, leave it out and set `steps.low` and `steps.high`"
        raise settings.refuse(Code.BAD_GRID, kind[1], message, advice)
    for key in filter(settings.has, CALENDAR_KEYS[kind is not None :]):
        settings.ignore(settings.handler(key), ' without `time.type = "ISO"`')
        break
    return _numbered(settings)


def warn_of_other_period(
    settings: Settings, duration: HandlerDecl, count: int, steps: Steps
) -> None:
    """A duration counts steps whatever its unit, so `20 years` of monthly steps is 20 months."""
    value = settings.checked.records[duration].values.get(_extent_of_value(duration))
    period = known(value.ty.unit or PLAIN) if value else None
    calendar = steps.calendar
    if period and period.quantity == "time" and (calendar or steps.first >= FIRST_YEAR_STEP):
        days = calendar.mean_days if calendar else _YEAR
        wanted = round(count * period.scale / _DAY / days)
        if not math.isclose(wanted, count, rel_tol=0.02):
            message = (
                f"this is taken as {count:,} steps, but {count:,} {period.spoken} are {wanted:,}"
            )
            advice = f"a duration counts steps, so write `{wanted} count`"
            code, span = Code.UNCONVERTED_UNITS, duration.extent
            settings.report(Diagnostic(Severity.WARNING, code, span, message, help=advice))


def _extent_of_value(handler: HandlerDecl) -> tuple[int, int]:
    value = ungrouped(handler.placed.handler.arms[0].value)
    return value.start, value.end


def _numbered(settings: Settings) -> Steps:
    low, high = settings.whole("steps.low"), settings.whole("steps.high")
    first = _DEFAULT_STEPS[0] if low is None else low
    last = _DEFAULT_STEPS[1] if high is None else high
    for given in filter(None, map(settings.number, ("steps.high", "steps.low"))):
        quantity = known(given.unit)
        if quantity and quantity.quantity != "time":
            message = f"steps are counted, so they cannot be in {spoken(given.unit)}"
            raise settings.refuse(Code.UNIT_MISMATCH, given.span, message)
        if last < first and settings.entity.open:
            raise BadSettingError
        if last < first:
            message = f"the last step, {last}, comes before the first, {first}"
            advice = "`steps.high` is the number of the last step, not how many there are"
            raise settings.refuse(Code.BAD_GRID, given.span, message, advice)
        if last - first >= limits.STEPS:
            message = f"a run may have at most {limits.STEPS:,} steps"
            raise settings.refuse(Code.TOO_LARGE, given.span, message)
    return Steps(first, last, None)


def _dated(settings: Settings, type_span: Span) -> Steps:
    (low, _), (high, high_span), (interval, interval_span) = (
        _required(settings, key, type_span) for key in _EXAMPLES
    )
    first, last = _day(settings, "time.low"), _day(settings, "time.high")
    length = parse_interval(interval)
    if length is None:
        message = f'"{interval}" is not a period of whole years, months, weeks or days'
        advice = 'write "P1Y" for a year, "P1M" for a month, "P2W" for two weeks or "P1D" for a day'
        raise settings.refuse(Code.BAD_GRID, interval_span, message, advice)
    if last < first:
        message = f"the last date, {high}, comes before the first, {low}"
        raise settings.refuse(Code.BAD_GRID, high_span, message)
    for key in filter(settings.has, ("steps.low", "steps.high")):
        advice = "remove it; `time.low` and `time.high` take its place"
        settings.ignore(settings.handler(key), ", since the calendar gives the steps", advice)
    calendar = Calendar(first, *length)
    return Steps(0, calendar.step_of(last), calendar)


def _required(settings: Settings, key: str, type_span: Span) -> tuple[str, Span]:
    given = settings.text(key)
    if given is None and settings.entity.open:
        raise BadSettingError
    if given is None:
        message = f'a calendar needs `{key}`, as in `{key} = "{_EXAMPLES[key]}"`'
        raise settings.refuse(Code.BAD_GRID, type_span, message)
    return given


def _day(settings: Settings, key: str) -> Day:
    text, span = _required(settings, key, settings.entity.span)
    try:
        found = date.fromisoformat(text.strip())
    except ValueError:
        message = f'"{text}" is not a date that exists, written as year-month-day'
        advice = f'write it as in `{key} = "{_EXAMPLES[key]}"`'
        raise settings.refuse(Code.BAD_GRID, span, message, advice) from None
    return Day(found.year, found.month, found.day)
