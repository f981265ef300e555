"""Runs a list of worlds in stacks. Each world gives exactly what it gives alone.

Whatever could break that promise raises NotStackableError, and so does any fault. The stack is then
halved and run again, so in the worst case each world ends up alone.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ecolang.josh.program.model import EXPORT, Program, Simulation
from ecolang.josh.program.types import Kind
from ecorun.job import RunError
from ecorun.josh.engine.arrays.space import NotStackableError
from ecorun.josh.engine.frames import used_labels
from ecorun.josh.engine.plan import Plan
from ecorun.josh.engine.run import Run
from ecorun.josh.engine.stacking.variants import Numbers, corresponding_numbers
from ecorun.josh.engine.state.schema import Schema
from ecorun.josh.engine.tuning import FASTEST, Tuning
from ecorun.josh.ports import Column, Frame, Indices, Labels, Replicate, Rows


class World(NamedTuple):
    """One replicate of one program."""

    program: Program
    simulation: Simulation
    replicate: Replicate


class Frames(NamedTuple):
    """The frames of several worlds after one step, with each world's rows after the last's."""

    step: int
    worlds: Sequence[int]
    """The index of each world among those that were given."""
    rows: tuple[Rows, ...]
    """Cells are numbered within their world."""
    offsets: tuple[Indices, ...]
    """For each of `rows`, where each world's start, with one more entry for the end."""
    text_exports: frozenset[tuple[str, str]]
    """The entities and names of the columns that are texts, and not truths."""

    def split(self) -> Iterator[tuple[int, Frame]]:
        """Yields each world's index, with the frame that `simulate` would give."""
        for place, world in enumerate(self.worlds):
            parts = (slice(*offsets[place : place + 2].tolist()) for offsets in self.offsets)
            pairs = zip(self.rows, parts, strict=True)
            rows = tuple(self._part(rows, part) for rows, part in pairs if part.start < part.stop)
            yield world, Frame(self.step, rows)

    def _part(self, rows: Rows, part: slice) -> Rows:
        def cut(name: str, column: Column) -> Column:
            if not isinstance(column, Labels):
                return column[part]
            if (rows.entity, name) in self.text_exports:
                return used_labels(column.codes[part], column.names)
            return Labels(column.codes[part], column.names)

        columns = {name: cut(name, column) for name, column in rows.columns.items()}
        ids = None if rows.ids is None else rows.ids[part]
        return Rows(rows.entity, rows.cells[part], columns, ids)


class Ended(NamedTuple):
    """These worlds will give no more frames."""

    worlds: Sequence[int]


def simulate_together(
    worlds: Sequence[World], tuning: Tuning = FASTEST
) -> Iterator[Frames | Ended]:
    """Yields each world's frames in order of step. The worlds end in the order given.

    A world's fault is not raised: it ends that world alone, and is put in its `replicate.fault`.
    """
    for stack in _stacks(worlds):
        yield from _run(worlds, stack, tuning, steps_done=0)


_Stack = list[tuple[int, Numbers]]
"""The index of each world, with its values for the numbers of the first world's program."""


def _stacks(worlds: Sequence[World]) -> Iterator[_Stack]:
    """Cuts the worlds into runs of consecutive ones that can share a plan."""
    stack: _Stack = []
    for index, world in enumerate(worlds):
        numbers = None
        if stack and not any(map(_is_measured, (worlds[stack[0][0]], world))):
            numbers = corresponding_numbers(worlds[stack[0][0]][:2], world[:2])
        if numbers is None and stack:
            yield stack
            stack = []
        stack.append((index, numbers or {}))
    if stack:
        yield stack


def _is_measured(world: World) -> bool:
    return world.replicate.profile or world.replicate.track_ranges


def _run(
    worlds: Sequence[World], stack: _Stack, tuning: Tuning, steps_done: int, model: int = -1
) -> Iterator[Frames | Ended]:
    """Runs a stack, and yields the steps after those done. `model` has the stack's program."""
    indices = [index for index, _ in stack]
    if model < 0 or len(stack) == 1:
        model, stack = indices[0], [(indices[0], {}), *stack[1:]]
    replicates = [worlds[index].replicate for index in indices]
    try:
        plan = _plan(worlds[model], stack, tuning)
    except NotStackableError:
        for alone in stack:
            yield from _run(worlds, [alone], tuning, steps_done)
        return
    run = Run(plan, replicates)
    try:
        for count in range(len(plan.steps)):
            run.run_step()
            if count == steps_done:
                frames = _frames(run, indices)
                steps_done += 1
                yield frames
        yield Ended(indices)
        return
    except (NotStackableError, RunError) as error:
        if isinstance(error, RunError) and len(stack) == 1:
            replicates[0].fault = error.diagnostic
            yield Ended(indices)
            return
    del run, plan
    for replicate in replicates:
        replicate.warnings.clear()
    for half in (stack[: len(stack) // 2], stack[len(stack) // 2 :]):
        yield from _run(worlds, half, tuning, steps_done, model)


def _plan(world: World, stack: _Stack, tuning: Tuning) -> Plan:
    differing = {
        literal for _, numbers in stack for literal in numbers if numbers[literal] != literal.value
    }
    varied = {
        literal: np.array([numbers.get(literal, literal.value) for _, numbers in stack], np.float64)
        for literal in differing
    }
    return Plan(Schema(world.program, world.simulation, tuning, len(stack)), varied)


def _frames(run: Run, indices: Sequence[int]) -> Frames:
    (step, rows), schema = run.frame(), run.plan.schema
    offsets = tuple(each.cells.searchsorted(schema.space.world_starts) for each in rows)
    if schema.space.is_stacked:
        rows = tuple(r._replace(cells=r.cells % schema.space.cells_per_world) for r in rows)
    texts = frozenset(
        (each.entity, name)
        for each in rows
        for name in each.columns
        if schema.entities[each.entity].attributes[EXPORT + name].type.kind is Kind.TEXT
    )
    return Frames(step, indices, rows, offsets, texts)
