"""What a study keeps of each run: the mean of every numeric export at every step."""

from typing import NamedTuple

import numpy as np

from ecolang.josh.program.types import Kind
from ecorun.josh.job import Job
from ecorun.josh.ports import Floats
from ecorun.josh.tally import Quantity, Survey, Tally


class Response(NamedTuple):
    name: str
    """As in the summary of a run."""
    unit: str
    percent: bool
    """Whether 0.25 is shown as 25%."""
    quantity: Quantity


class Failure(NamedTuple):
    replicate: int
    message: str


class Result(NamedTuple):
    """What came of one point."""

    number: int
    steps: list[int]
    times: list[str]
    """The date of each step, if the run has a calendar."""
    values: Floats
    """By replicate, step and response. All of a replicate that failed is NaN."""
    failures: list[Failure]


def responses_of(job: Job) -> list[Response]:
    survey = Survey(job.program, job.simulation, job.steps, False)
    return [
        Response(survey.name_of(Quantity(number, column)), unit, percent, Quantity(number, column))
        for number, layout in enumerate(survey.layouts)
        for column, (_, kind, unit, percent) in enumerate(layout.fields)
        if kind is not Kind.TEXT
    ]


def values_of(tally: Tally, responses: list[Response], job: Job) -> Floats:
    """By written step, and response."""
    rows = np.array(job.written_steps()) - job.steps.start
    return np.stack([tally.means[each.quantity][rows] for each in responses], axis=1)
