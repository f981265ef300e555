"""Between steps, each table becomes one batch of its living rows, and references are renumbered.

Rows are ordered by cell and then by age, which is mostly the order in which patches hold them. A
patch's collection is then the batch's own `table_rows`, and reading through it costs nothing.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product

import numpy as np

from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind
from ecorun.josh.engine.arrays.groups import Array, Groups, at
from ecorun.josh.engine.arrays.sets import joined
from ecorun.josh.engine.arrays.values import CELL, Many, RowRange, constant
from ecorun.josh.engine.state.batches import WEIGHT, Batch, Column
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.engine.state.tables import Table
from ecorun.josh.ports import Indices


class _Renumbering:
    """How the rows of one table change."""

    def __init__(self, old_rows: Indices, old_size: int, new_rows: Indices) -> None:
        self.old_rows = old_rows
        self.old_size = old_size
        self.new_rows = new_rows

    def apply(self, rows: Indices) -> Indices:
        """Returns the new number of each row, or -1 for one that has gone."""
        is_in_order = rows is self.old_rows or np.array_equal(rows, self.old_rows)
        return self.new_rows if is_in_order else self._new_by_old.take(rows)

    @cached_property
    def _new_by_old(self) -> Indices:
        new = np.full(self.old_size, -1)
        new[self.old_rows] = self.new_rows
        return new


def compact(state: RunState, overwritten: Mapping[str, Collection[str]]) -> None:
    """`overwritten` names, by entity, the attributes whose present values nothing will read."""
    for batch in state.batches():
        batch.at_step_start = {}
        batch.origin = None
        for name in overwritten.get(batch.entity.name, ()):
            batch.now.pop(name, None)
    renumberings = {
        table.entity.name: _merge_batches(state, table)
        for table in state.tables_of(EntityKind.AGENT)
        if len(table.batches) > 1 or table.alive() is not None
    }
    for table in state.tables.values():
        table.look_ups.clear()
    for batch in state.batches():
        batch.birthplace = ""
        if renumberings:
            _renumber(state, batch, renumberings)
    if state.texts.crowded:
        state.texts.keep_only(_held_texts(state))


def _merge_batches(state: RunState, table: Table) -> _Renumbering:
    batches, old_size = table.batches, table.size
    # The order of births within an event is no part of the model, but their places are.
    ranked = sorted(batches, key=lambda batch: batch.birthplace)
    living = [batch for batch in ranked if batch.living is not None]
    if not living:
        table.batches = []
        return _Renumbering(np.empty(0, np.intp), old_size, np.empty(0, np.intp))
    members = _held_in_order(state, living) or _living_by_cell(living)
    latest = table.look_ups[-1].rows if table.look_ups else members.data[:0]
    is_looked_up = latest is members.data or np.array_equal(latest, members.data)
    order = latest if is_looked_up else members.data
    merged = Batch(table.entity, state.space, members.groups.owners)
    merged.by_cell = members.groups
    for name in dict.fromkeys(name for batch in batches for name in batch.now):
        default = Column(constant(1.0)) if name == WEIGHT else None
        columns = [batch.now.pop(name, default) for batch in batches]
        if column := table.look_up(batches, columns, order):
            value, unset = column
            merged.now[name] = Column(value, unset if unset is not None and unset.any() else None)
    table.batches = [merged]
    return _Renumbering(order, old_size, merged.table_rows)


def _held_in_order(state: RunState, batches: Sequence[Batch]) -> Many | None:
    """Finds a patch's collection that is known to be just what `_living_by_cell` would give."""
    for table in state.tables_of(EntityKind.PATCH):
        for patches, name in product(table.batches, table.holding):
            members = patches.now[name].value
            assert isinstance(members, Many)
            ranges = members.row_ranges
            if len(ranges) == len(batches) and all(map(_is_the_living, ranges, batches)):
                return members
    return None


def _is_the_living(rows: RowRange, batch: Batch) -> bool:
    """Which species the rows belong to does not matter, since only their numbers are wanted."""
    if rows.first != batch.first_row or not rows.groups.matches(batch.by_cell):
        return False
    if rows.wanted is None or batch.alive is None:
        return rows.wanted is batch.alive
    return np.array_equal(rows.wanted, batch.alive)


def _living_by_cell(batches: Sequence[Batch]) -> Many:
    """Returns the living rows of each cell. The first batch is mostly far the largest."""
    first, *later = batches
    groups = first.by_cell if first.alive is None else first.by_cell.kept(first.alive)
    members = Many(CELL, _living_rows(first), groups)
    if not later:
        return members
    rows = np.concatenate([_living_rows(batch) for batch in later])
    cells = np.concatenate([batch.living.cells for batch in later if batch.living])
    groups = Groups.of_sizes(np.bincount(cells, minlength=groups.count))
    return joined(members, Many(CELL, at(rows, cells.argsort(kind="stable")), groups))


def _living_rows(batch: Batch) -> Indices:
    rows = batch.living.rows if batch.living else None
    if rows is None:
        return batch.table_rows
    return rows + batch.first_row if batch.first_row else rows


def _renumber(state: RunState, batch: Batch, renumberings: Mapping[str, _Renumbering]) -> None:
    for name, codec in state.schema.agent_columns[batch.entity.name].items():
        column = batch.now.get(name)
        if column is None or not isinstance(members := column.value, Many):
            continue
        references: Array = members.data
        for entity, positions, rows in codec.unpack(members.data):
            if entity in renumberings:
                new = codec.pack(entity, renumberings[entity].apply(rows))
                if positions is None:
                    references = new
                else:
                    references = references.copy()
                    references[positions] = new
        if references is not members.data:
            members = members.like(references)
            is_whole = any(references is each.new_rows for each in renumberings.values())
            batch.now[name] = Column(members if is_whole else members.keep(references >= 0))


def _held_texts(state: RunState) -> Iterator[Array]:
    for batch in state.batches():
        for name, attribute in batch.entity.attributes.items():
            if attribute.type.kind is Kind.TEXT and name in batch.now:
                yield batch.now[name].value.data
