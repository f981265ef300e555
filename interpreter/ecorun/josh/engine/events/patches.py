"""Gives each cell its type of patch, as a run begins."""

from collections.abc import Mapping

import numpy as np

from ecolang.josh.program.model import SETUP, EntityKind
from ecorun.job import fault
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.events.call import CompiledHandler
from ecorun.josh.engine.events.event import Event
from ecorun.josh.engine.events.tasks import call_handler
from ecorun.josh.engine.state.batches import Batch
from ecorun.josh.engine.state.run_state import RunState


def lay_patches(state: RunState, locations: Mapping[str, CompiledHandler]) -> list[Batch]:
    """Adds a batch for each type of patch that lies somewhere, and returns them."""
    space, tables = state.space, state.tables_of(EntityKind.PATCH)
    if not tables:
        return []
    state.require_room(tables[0].entity, space.cell_count)
    names = [table.entity.name for table in tables]
    chosen = np.full(space.cell_count, -1, np.int32)
    for index, name in enumerate(names):
        if name not in locations:
            continue
        here = _cells_where(locations[name], Batch(tables[index].entity, space, space.cells), state)
        if (taken := here & (chosen >= 0)).any():
            cell = int(taken.argmax())
            both = f"both {names[chosen[cell]]} and {name}"
            message = f"the `location` of {both} is true in {state.schema.cell_name(cell)}"
            advice = "a cell can have only one type of patch"
            raise fault(locations[name].source.span, message, help=advice)
        chosen[here] = index
    if (default := state.schema.simulation.default_patch) in names:
        chosen[chosen < 0] = names.index(default)
    batches = []
    for index, table in enumerate(tables):
        cells = np.flatnonzero(chosen == index)
        if len(cells):
            is_whole = len(cells) == space.cell_count
            batches.append(state.add_batch(table, space.cells if is_whole else cells))
    return batches


def _cells_where(location: CompiledHandler, grid: Batch, state: RunState) -> Bools:
    here = np.zeros(grid.size, np.bool_)
    for selection, value in call_handler(location, Event(SETUP, state, {}), grid, grid.all_rows):
        here[... if selection.rows is None else selection.rows] = selection.broadcastable(
            value
        ).data
    return here
