"""A batch: entities of one kind that go through events together, with a column per attribute."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ecolang.josh.program.model import Entity
from ecorun.josh.engine.arrays.groups import Bools, Groups
from ecorun.josh.engine.arrays.neighbours import Neighbourhood
from ecorun.josh.engine.arrays.partials import Partial, merged_by_cell, merged_by_row
from ecorun.josh.engine.arrays.selections import OtherRows, Selection, View
from ecorun.josh.engine.arrays.space import Space
from ecorun.josh.engine.arrays.values import CONSTANT, ROW, Value
from ecorun.josh.ports import Indices

# The engine's own columns start with a space, which no attribute's name can.
WEIGHT = " weight"
"""How many each agent stands for. The column is absent where that is 1."""
ID = " id"
"""The number that an agent keeps for life. The column is absent if nothing will ask for it."""


class Column(NamedTuple):
    """The values of one attribute. An attribute that is set for no row has no column at all."""

    value: Value
    unset: Bools | None = None
    """Marks the rows that have no value yet."""


class Batch:
    """Its rows are in rising order of cell. The dead keep their rows until the step ends."""

    def __init__(self, entity: Entity, space: Space, cells: Indices, first_row: int = 0) -> None:
        self.entity = entity
        self.space = space
        self.cells = cells
        self.size = len(cells)
        self.first_row = first_row
        """Where the batch starts in its table."""
        self.all_rows = Selection(space, cells)
        self.living: Selection | None = self.all_rows
        self.alive: Bools | None = None
        """The validity mask, or None while all rows are alive."""
        self.now: dict[str, Column] = {}
        self.before = self.now
        """The columns as the present event began, which `prior` reads."""
        self.at_step_start: dict[str, Column] = {}
        """The columns that `within` reads."""
        self.origin: str | None = None
        """The name after `through` in the `create` that made these agents in this step."""
        self.birthplace = ""
        """Names the `create` that made these agents in this step, to give them their own draws."""
        self.given: dict[str, Value] = {}
        """By attribute, marks the newborn whose first value came from an inventory."""

    def copy(self) -> Batch:
        """Returns a batch that shares this one's arrays, which are never written to."""
        copied = copy.copy(self)
        copied.now = dict(self.now)
        copied.before = copied.now if self.before is self.now else self.before
        copied.at_step_start = dict(self.at_step_start)
        return copied

    @cached_property
    def table_rows(self) -> Indices:
        """The batch's rows in its table. Reading through this very array needs no look-up."""
        if self.cells is self.space.cells and not self.first_row:
            return self.cells
        return self.space.consecutive(self.first_row, self.size)

    @cached_property
    def by_cell(self) -> Groups:
        """A group of rows for each cell of the grid."""
        return Groups.of_sizes(np.bincount(self.cells, minlength=self.space.cell_count))

    def leave_alive(self, alive: Bools) -> None:
        self.alive = alive
        self.living = self.all_rows.masked(alive)

    def entries(self, value: Value, rows: Indices | None) -> Value:
        """Returns a column's entry for each of these rows, in any order, or one entry for all."""
        if value.level is ROW:
            return value if rows is None else value.take(rows)
        if value.level is CONSTANT and type(value) is Value:
            return value
        cells = self.cells if rows is None else self.cells.take(rows)
        return OtherRows(self.space, cells).spread(value)

    def store(self, name: str, partials: Sequence[Partial], holds_agents: bool) -> None:
        """Sets an attribute for the rows of each partial. Other rows keep what they had."""
        living, (selection, value) = self.living, partials[-1]
        if selection is living or selection is self.all_rows:
            if isinstance(value, Neighbourhood) and value.radius.level is not CONSTANT:
                self.space.require_alone()
            if holds_agents or not _can_be_stored(value):
                value = selection.spread(value)
            if value.level is ROW and selection is not self.all_rows:
                value = merged_by_row(self.all_rows, [Partial(selection, value)])
            self.now[name] = Column(value)
            return
        old = self.now.get(name)
        unset = self._left_unset(old, partials)
        kept = [] if old is None else [old.value]
        by_cell = living and merged_by_cell(
            living, [Partial(living, v) for v in kept] + [*partials]
        )
        by_row = [*(Partial(self.all_rows, value) for value in kept), *partials]
        self.now[name] = Column(by_cell or merged_by_row(self.all_rows, by_row), unset)

    def _left_unset(self, old: Column | None, partials: Sequence[Partial]) -> Bools | None:
        if old is not None and old.unset is None:
            return None
        unset = np.ones(self.size, np.bool_) if self.alive is None else self.alive.copy()
        if old is not None and old.unset is not None:
            unset &= old.unset
        for selection, _ in partials:
            unset[... if selection.rows is None else selection.rows] = False
        return unset if unset.any() else None


def _can_be_stored(value: Value) -> bool:
    """Whether the value means the same for any rows. Most views are for certain rows only."""
    if isinstance(value, Neighbourhood):
        return value.radius.level is CONSTANT
    return not isinstance(value, View)
