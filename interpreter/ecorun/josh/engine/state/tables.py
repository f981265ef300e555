"""A table: all the entities of one name, as a list of batches.

An entity keeps its row for a whole step. The dead stay in place and the newborn come in further
batches, until `compaction` makes one batch of the living again.
"""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecolang.josh.program.model import Entity
from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.selections import OtherRows
from ecorun.josh.engine.arrays.values import CONSTANT, Many, Value, chain, constant, no_members
from ecorun.josh.engine.state.batches import Batch, Column
from ecorun.josh.engine.state.schema import holds_agents
from ecorun.josh.ports import Indices

_SAMPLED_ROWS = 500
_LOOK_UPS_KEPT = 8


class LookUp(NamedTuple):
    batches: Sequence[Batch]
    columns: Sequence[Column | None]
    rows: Indices
    found: Column


class Table:
    def __init__(self, entity: Entity) -> None:
        self.entity = entity
        self.batches: list[Batch] = []
        self.holding = [name for name, of in entity.attributes.items() if holds_agents(of.type)]
        """The attributes that keep agents alive."""
        self.durations: dict[str, float] = {}
        """When profiling, the milliseconds for each entity that each attribute last took."""
        self.look_ups: deque[LookUp] = deque(maxlen=_LOOK_UPS_KEPT)
        """This step's latest look-ups. What exports read is mostly what compaction needs next."""

    def copy(self) -> Table:
        copied = Table(self.entity)
        copied.batches = [batch.copy() for batch in self.batches]
        copied.durations = dict(self.durations)
        return copied

    @property
    def size(self) -> int:
        return self.batches[-1].first_row + self.batches[-1].size if self.batches else 0

    def spanning(self, rows: Indices) -> list[Batch]:
        """Returns consecutive batches that have all of these rows among them."""
        batches = self.batches
        if len(batches) == 1 or rows is batches[0].table_rows:
            return batches[:1]
        some = rows[:: len(rows) // _SAMPLED_ROWS + 1]
        if some.min() < batches[0].size and some.max() >= batches[-1].first_row:
            return batches[:]
        low, high = rows.min(), rows.max()
        return [b for b in batches if b.first_row <= high and low < b.first_row + b.size]

    def look_up(
        self, batches: Sequence[Batch], columns: Sequence[Column | None], rows: Indices
    ) -> Column | None:
        """Returns the entries of these rows in the columns of consecutive batches."""
        for known in self.look_ups:
            is_same = known.rows is rows and known.batches == batches
            if is_same and all(map(operator.is_, known.columns, columns)):
                return known.found
        whole = columns[0] if len(batches) == 1 else _concatenated(batches, columns)
        if whole is None:
            return None
        positions = rows - batches[0].first_row if batches[0].first_row else rows
        unset = None if whole.unset is None else whole.unset.take(positions)
        found = Column(whole.value.narrow(positions), unset)
        if len(found.value.data) <= self.size:
            self.look_ups.append(LookUp(batches, columns, rows, found))
        return found

    def alive(self) -> Bools | None:
        """Returns the validity mask of the whole table, or None if all its rows are alive."""
        if all(batch.alive is None for batch in self.batches):
            return None
        return np.concatenate(
            [np.ones(b.size, np.bool_) if b.alive is None else b.alive for b in self.batches]
        )


def _concatenated(batches: Sequence[Batch], columns: Sequence[Column | None]) -> Column | None:
    """Makes one column of those of consecutive batches."""
    present = [column for column in columns if column is not None]
    if not present:
        return None
    unset = None
    if len(present) < len(columns) or any(column.unset is not None for column in present):
        unset = np.concatenate([_unset(*pair) for pair in zip(batches, columns, strict=True)])
    first = present[0].value
    if all(_are_one_constant(first, column.value) for column in present):
        return Column(first, unset)
    dtype = first.data.dtype.type
    filler = no_members(dtype) if isinstance(first, Many) else constant(0, dtype)
    values = [
        OtherRows(batch.space, batch.cells).spread(column.value if column else filler)
        for batch, column in zip(batches, columns, strict=True)
    ]
    return Column(chain(values), unset)


def _unset(batch: Batch, column: Column | None) -> Bools:
    if column is None or column.unset is None:
        return np.full(batch.size, column is None)
    return column.unset


def _are_one_constant(first: Value, second: Value) -> bool:
    if first.level is not CONSTANT or second.level is not CONSTANT or type(first) is not Value:
        return False
    return bool(first.data[0] == second.data[0])
