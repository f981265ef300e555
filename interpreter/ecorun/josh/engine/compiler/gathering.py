"""Fetches one column's entries for the members of a collection, whatever their species."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.groups import Bools
from ecorun.josh.engine.arrays.values import CONSTANT, ROW, TRUE, Many, Value, scatter
from ecorun.josh.engine.state.batches import Batch, Column
from ecorun.josh.engine.state.references import ReferenceCodec, TablePart
from ecorun.josh.engine.state.run_state import RunState
from ecorun.josh.engine.state.tables import Table
from ecorun.josh.ports import Indices

Source = Callable[[Batch, Callable[[], Indices | None]], Column | None]
"""Returns a batch's column. It may ask which rows are wanted, where None is all of them."""


class Gathered(NamedTuple):
    value: Value
    """One entry for each reference, or one for all if it is no collection."""
    absent: Bools | None
    """Marks the references whose entities have no value."""


def gather(
    state: RunState,
    codec: ReferenceCodec,
    references: Indices,
    source: Source,
    filler: Value,
    adapt: Callable[[TablePart, Value], Value] | None = None,
) -> Gathered:
    """`adapt` brings the entries from one table to the type that all must have."""
    values: list[tuple[Indices | None, Value]] = []
    gaps: list[tuple[Indices | None, Value]] = []
    for part in codec.unpack(references):
        column = _fetch(state.tables[part.entity], part.rows, source)
        if column is None:
            gaps.append((part.positions, TRUE))
            continue
        values.append((part.positions, adapt(part, column.value) if adapt else column.value))
        if column.unset is not None and column.unset.any():
            gaps.append((part.positions, Value(ROW, column.unset)))
    count = len(references)
    absent = scatter(count, gaps).data if gaps else None
    if not values:
        return Gathered(repeated(filler, count), absent)
    return Gathered(values[0][1] if values[0][0] is None else scatter(count, values), absent)


def repeated(value: Value, count: int) -> Value:
    """Returns the value with an entry for each of `count` references."""
    return value.take(np.zeros(count, np.intp)) if value.level is CONSTANT else value


def regrouped(of: Value, entries: Value) -> Value:
    """Puts the entries for the references in `of` into its layout, flattening collections."""
    if not isinstance(of, Many):
        return entries if entries.level is CONSTANT else entries.at_level(of.level)
    if isinstance(entries, Many):
        return of.flattened(entries)
    if entries.level is CONSTANT:
        return of.like(np.full(len(of.data), entries.data[0]))
    return of.like(entries.data)


def _fetch(table: Table, rows: Indices, source: Source) -> Column | None:
    batches = table.spanning(rows)
    if len(batches) > 1:
        return table.look_up(batches, [source(b, _rows_in(b, rows)) for b in batches], rows)
    batch = batches[0]
    own = None if rows is batch.table_rows else rows - batch.first_row if batch.first_row else rows
    column = source(batch, lambda: own)
    if column is None:
        return None
    unset = column.unset if column.unset is None or own is None else column.unset.take(own)
    return Column(batch.entries(column.value, own), unset)


def _rows_in(batch: Batch, table_rows: Indices) -> Callable[[], Indices]:
    def rows() -> Indices:
        shifted = table_rows - batch.first_row
        return shifted[(shifted >= 0) & (shifted < batch.size)]

    return rows
