"""Finds the agents that are still held, as the mark phase of a garbage collector does."""

from collections.abc import Collection, Sequence

import numpy as np

from ecolang.josh.program.dependencies import AttributeKey
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.row_ranges import ranges_in
from ecorun.josh.engine.arrays.values import ROW, Many, RowRange
from ecorun.josh.engine.state.batches import Batch
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.ports import Indices


def reachable(
    state: RunState,
    roots: Sequence[Batch],
    agents: Sequence[Batch],
    passed_over: Collection[AttributeKey] = (),
) -> dict[Batch, Bools]:
    """Marks the rows of `agents` that the roots hold, directly or through one another.

    The attributes that are `passed_over` count as holding no one.
    """
    marks = {
        name: np.zeros(state.tables[name].size, np.bool_)
        for name in {batch.entity.name for batch in agents}
    }
    held = {b: marks[b.entity.name][b.first_row : b.first_row + b.size] for b in agents}
    unvisited = {
        batch: np.ones(batch.size, np.bool_)
        for batch in agents
        if state.tables[batch.entity.name].holding
    }
    frontier: list[tuple[Batch, Indices | None]] = [(batch, None) for batch in roots]
    while frontier:
        for batch, rows in frontier:
            _mark_held_by(state, batch, rows, marks, passed_over)
        frontier = []
        for batch, waiting in unvisited.items():
            rows = (held[batch] & waiting).nonzero()[0]
            if len(rows):
                waiting[rows] = False
                frontier.append((batch, None if len(rows) == batch.size else rows))
    return held


def _mark_held_by(
    state: RunState,
    batch: Batch,
    rows: Indices | None,
    marks: dict[str, Bools],
    passed_over: Collection[AttributeKey],
) -> None:
    codecs = state.schema.agent_columns[batch.entity.name]
    for name in state.tables[batch.entity.name].holding:
        if (batch.entity.name, name) in passed_over:
            continue
        members = batch.now[name].value
        if members.level is ROW:
            members = members.narrow(rows)
        assert isinstance(members, Many)
        ranges = ranges_in(members, state.space)
        for entity, _, held in codecs[name].unpack(members.data):
            if entity in marks:
                _mark(marks[entity], held, ranges if held is members.data else ())


def _mark(marks: Bools, rows: Indices, ranges: Sequence[RowRange]) -> None:
    if not ranges:
        marks[rows] = True
    for first, groups, wanted in ranges:
        part = marks[first : first + groups.total]
        part[:] = True if wanted is None else part | wanted
