"""Reads the table that a model is fitted to, and lines it up with the steps and the exports."""

import os
from typing import NamedTuple

import numpy as np

from ecolang.core.data.header import Variable, plain_name
from ecolang.core.reader import ReadError
from ecolang.core.suggest import nearest
from ecolang.josh.data.tables.row_times import RowTimes
from ecolang.josh.data.tables.table import Table
from ecolang.josh.units.known import known_name
from ecorun.geodata.tables import load_table
from ecorun.job import UsageError
from ecorun.josh.data.stations import numbers_of
from ecorun.josh.job import Job
from ecorun.josh.ports import Floats, Indices
from ecorun.josh.study.responses import Response


class Observed(NamedTuple):
    """The measurements of one export."""

    response: int
    steps: Indices
    values: Floats
    """In the unit of the export."""


def read_observations(
    path: str, job: Job, responses: list[Response]
) -> tuple[list[Observed], list[str]]:
    """Also gives remarks on what was passed over or assumed. Raises UsageError."""
    try:
        return _matched(load_table(path), job, responses)
    except ReadError as error:
        raise UsageError(f"cannot fit to {os.path.basename(path)}: {error}") from error


def _matched(table: Table, job: Job, responses: list[Response]) -> tuple[list[Observed], list[str]]:
    names = {plain_name(each.name): index for index, each in enumerate(responses)}
    columns = {plain_name(each.name): each for each in table.columns}
    clock = columns.get("step") or columns.get("year")
    is_dated = "step" not in columns and ("month" in columns or clock is None)
    if is_dated and table.times and job.simulation.is_dated:
        steps = _steps_by_date(table.times, table, job)
    elif clock:
        steps = _steps(table, clock, job)
    else:
        raise ReadError("it needs a column `step` or `year`, or `date` if the run has dates")
    found, remarks = [], []
    for name, column in columns.items():
        index = names.get(name, names.get(name.removeprefix("export")))
        if column.is_coordinate or name == "replicate":
            continue
        if index is None:
            near = nearest(column.name, [each.name for each in responses])
            advice = f"; did you mean `{near}`?" if near else ""
            remarks.append(f"the column `{column.name}` is no export, and is passed over{advice}")
            continue
        values = _in_unit(_numbers(table, column), column, responses[index])
        if responses[index].percent and not column.unit and (values > 1).any():
            remarks.append(
                f"`{responses[index].name}` is a percentage, so the {np.nanmax(values):g} in its "
                f"column is taken as {100 * np.nanmax(values):g}%; "
                f"if it is {np.nanmax(values):g}%, call the column `{column.name} (%)`"
            )
        if (present := np.isfinite(values)).any():
            found.append(Observed(index, steps[present], values[present]))
        else:
            remarks.append(f"the column `{column.name}` has no numbers, and is passed over")
    if not found:
        listed = ", ".join(f"`{each.name}`" for each in responses)
        raise ReadError(f"none of its columns has numbers for an export: the model has {listed}")
    return found, remarks


def _numbers(table: Table, column: Variable) -> Floats:
    if column.problem or column.is_text:
        raise ReadError(column.problem or f"its column `{column.name}` holds text, and not numbers")
    return numbers_of(table.columns[column])


def _steps(table: Table, clock: Variable, job: Job) -> Indices:
    numbers = _numbers(table, clock)
    by_year = plain_name(clock.name) == "year" and job.simulation.calendar is not None
    known = {job.simulation.year_of(step) if by_year else step: step for step in job.steps}
    if len(known) < len(job.steps):
        raise ReadError("the run has several steps in a year, so the table needs a column `date`")
    for row, number in zip(table.row_numbers, numbers.tolist(), strict=True):
        if number not in known:
            covered = f"the run covers {min(known)} to {max(known)}"
            raise ReadError(f"row {row} is for {clock.name} {number:g}, but {covered}")
    return np.array([known[int(number)] for number in numbers])


def _steps_by_date(times: RowTimes, table: Table, job: Job) -> Indices:
    dates, calendar = times.axis.dates, job.simulation.calendar
    if dates is None or times.axis.problem:
        raise ReadError(times.axis.problem or "its times are not dates")
    days = [dates.calendar.day(int(moment)) for moment in dates.moments]
    of_slices = np.array([calendar.step_of(day) if calendar else day.year for day in days])
    steps: Indices = of_slices[np.asarray(times.slices)[np.asarray(times.codes)]]
    for row, step in zip(table.row_numbers, steps.tolist(), strict=True):
        if step not in job.steps:
            raise ReadError(f"the date in row {row} lies outside the run")
    return steps


def _in_unit(values: Floats, column: Variable, response: Response) -> Floats:
    if column.unit in ("%", "percent") and response.unit in ("", "%", "percent"):
        return values / 100
    if not column.unit or column.unit in (response.unit, "count"):
        return values
    source, target = known_name(column.unit), known_name(response.unit)
    if not (source and target and source.quantity == target.quantity):
        own = f"in {response.unit}" if response.unit else "a plain number"
        raise ReadError(f"its column `{column.name}` is in {column.unit}, but the export is {own}")
    return (values * source.scale + source.offset - target.offset) / target.scale
