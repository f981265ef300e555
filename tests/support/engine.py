"""Runs Josh models held in memory straight through the engine."""

import math

import pytest

from ecorun.job import RunError
from ecorun.josh.engine import simulate
from ecorun.josh.engine.tuning import FASTEST
from ecorun.josh.ports import Labels, Replicate
from tests.support.analysis import analyze
from tests.support.running import model

UNITS = "start unit year  alias years  end unit  start unit cm  m = current / 100  end unit"


def source(patch, rest="", simulation="", size=(1, 1), steps=3, first=0):
    """A model on a flat grid of 10 m cells, `size` being its columns and rows."""
    grid = (
        "grid.size = 10 m  grid.low = 0 m latitude, 0 m longitude  "
        f"grid.high = {size[1] * 10} m latitude, {size[0] * 10} m longitude"
    )
    return model(patch, simulation, f"{rest}\n{UNITS}", grid, (first, first + steps - 1))


def organism(name, body):
    return f"start organism {name}\n{body}\nend organism\n"


def program_of(text, **options):
    analysis = analyze(text, **options)
    assert analysis.program, [d.message for d in analysis.diagnostics if d.severity == "error"]
    return analysis.program


class Run:
    """The frames of one replicate, and what it noted."""

    def __init__(self, text, seed=1, number=0, layers=None, tuning=FASTEST, **flags):
        program = program_of(text) if isinstance(text, str) else text
        self.printed = []
        self.replicate = Replicate(seed, number, layers, self._hear, **flags)
        simulation = next(iter(program.simulations.values()))
        self.frames = list(simulate(program, simulation, self.replicate, tuning))

    def _hear(self, label, text):
        self.printed += [(label, line) for line in text.splitlines()]

    def series(self, name, entity="Default"):
        """An export's first row, step by step."""
        return [self.cells(name, index, entity)[0] for index in range(len(self.frames))]

    def cells(self, name, index=-1, entity="Default"):
        """An export's rows in one step."""
        found = [rows for rows in self.frames[index].rows if rows.entity == entity]
        return plain(found[0].columns[name]) if found else []


def plain(column):
    """A list, with None for what is missing."""
    if isinstance(column, Labels):
        return [None if code < 0 else column.names[code] for code in column.codes.tolist()]
    return [None if math.isnan(number) else number for number in column.tolist()]


def run(patch, rest="", simulation="", size=(1, 1), steps=3, first=0, **options):
    return Run(source(patch, rest, simulation, size, steps, first), **options)


def value_of(expression, patch="", rest="", simulation=""):
    """What a patch works an expression out to in the first step."""
    return run(f"{patch}\nexport.it.step = {expression}", rest, simulation, steps=1).cells("it")[0]


def fault_of(text, **options):
    """The diagnostic that stops the run, and the source text that it points at."""
    with pytest.raises(RunError) as raised:
        Run(text, **options)
    found = raised.value.diagnostic
    return found, text[found.span.start : found.span.end]
