"""What an expression gives for the rows that it is evaluated for.

A value is stored at the coarsest level that tells its rows apart: rainfall has one entry for each
cell, however many trees read it. An array is never written to once it is in a value, so values,
and copies of a run, share arrays freely.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple, Self, cast

import numpy as np

from ecorun.josh.engine.arrays.groups import Admit, Array, Bools, Groups, Listing, at
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.ports import Floats, Indices


class Level(IntEnum):
    CONSTANT = 0  # One entry for all rows.
    CELL = 1  # One for each cell. Entries of cells with no selected row mean nothing.
    ROW = 2  # One for each selected row.


CONSTANT, CELL, ROW = Level


class Value:
    """Each entry is one number, truth, text code, position (a complex number) or reference."""

    __slots__ = ("data", "level")

    def __init__(self, level: Level, data: Array) -> None:
        self.level = level
        self.data = data

    def like(self, data: Array) -> Value:
        """Returns a value with other data in the same layout."""
        return Value(self.level, data)

    def at_level(self, level: Level) -> Value:
        """Returns the same entries, taken to be at another level."""
        return Value(level, self.data)

    def take(self, entries: Indices, admit: Admit = require_members) -> Value:
        return Value(ROW, at(self.data, entries))

    @property
    def varies_by_row(self) -> bool:
        return self.level is ROW

    def narrow(self, rows: Indices | None) -> Self:
        """Returns the value for the rows at these positions. None means all of them."""
        return self if rows is None or self.level is not ROW else cast(Self, self.take(rows))


class RowRange(NamedTuple):
    """Consecutive rows of a table, laid out in groups."""

    first: int
    groups: Groups
    wanted: Bools | None
    """Marks the rows that count, unless all do."""


class Many(Value):
    """Each entry is a collection. `weights` say how many each member stands for, if not 1."""

    __slots__ = ("groups", "row_ranges", "weights")

    def __init__(
        self, level: Level, data: Array, groups: Groups, weights: Floats | None = None
    ) -> None:
        self.level = level
        self.data = data
        self.groups = groups
        self.weights = weights
        self.row_ranges: tuple[RowRange, ...] = ()
        """Where it is known, each group is the same group of each of these in turn."""

    def rebuilt(self, data: Array, groups: Groups, weights: Floats | None) -> Many:
        """Returns a collection of the same class and level with other members."""
        return Many(self.level, data, groups, weights)

    def flattened(self, inner: Many) -> Many:
        """Replaces each member by the members of its entry in `inner`."""
        weights = inner.weights
        if self.weights is not None:
            weights = self.weights.repeat(inner.groups.sizes) * inner.full_weights()
        if self.groups.is_one_each:
            return self.rebuilt(inner.data, inner.groups, weights)
        groups = Groups(inner.groups.offsets.take(self.groups.offsets))
        return self.rebuilt(inner.data, groups, weights)

    def like(self, data: Array) -> Many:
        return self.rebuilt(data, self.groups, self.weights)

    def at_level(self, level: Level) -> Many:
        return Many(level, self.data, self.groups, self.weights)

    def take(self, entries: Indices, admit: Admit = require_members) -> Many:
        return self.listed(self.groups.select(entries, admit), ROW)

    def listed(self, listing: Listing, level: Level) -> Many:
        groups, members = listing
        weights = None if self.weights is None else self.weights.take(members)
        return Many(level, at(self.data, members), groups, weights)

    def keep(self, wanted: Bools) -> Many:
        """Returns the collections with only the wanted members."""
        members = wanted.nonzero()[0]
        if len(members) == len(wanted):
            return self
        weights = None if self.weights is None else self.weights.take(members)
        return self.rebuilt(at(self.data, members), self.groups.kept(wanted), weights)

    def keep_for_counting(self, wanted: Bools) -> Many:
        """Like `keep`, but only the sizes of the result are right, which saves picking members."""
        if self.weights is not None:
            return self.keep(wanted)
        groups = self.groups.kept(wanted)
        return self.rebuilt(self.data[: groups.total], groups, None)

    def full_weights(self) -> Floats:
        return np.ones(len(self.data)) if self.weights is None else self.weights


def constant(value: object, dtype: type | None = None) -> Value:
    return Value(CONSTANT, np.array([value], dtype))


TRUE, FALSE = constant(True), constant(False)


def no_members(dtype: type) -> Many:
    return Many(CONSTANT, np.empty(0, dtype), Groups(np.zeros(2, np.intp)))


def boxed(value: Value) -> Many:
    """Turns each entry into a collection of one."""
    return Many(value.level, value.data, Groups(np.arange(len(value.data) + 1)))


def chain(values: Sequence[Value]) -> Value:
    """Lays the entries of several values end to end."""
    data = np.concatenate([value.data for value in values])
    if not isinstance(values[0], Many):
        return Value(ROW, data)
    lists = cast(Sequence[Many], values)
    groups = Groups.of_sizes(np.concatenate([many.groups.sizes for many in lists]))
    if all(many.weights is None for many in lists):
        return Many(ROW, data, groups)
    return Many(ROW, data, groups, np.concatenate([many.full_weights() for many in lists]))


def scatter(size: int, parts: Sequence[tuple[Indices | None, Value]]) -> Value:
    """Puts the entries of each part at its positions, over those of earlier parts.

    None is every position. A part that is no collection may have one entry for all its
    positions. Those that no part names are zero or empty.
    """
    if isinstance(parts[0][1], Many):
        return _scatter_collections(size, cast(Sequence[tuple[Indices | None, Many]], parts))
    dtype = np.result_type(*{value.data.dtype for _, value in parts})
    data = np.empty(size, dtype) if parts[0][0] is None else np.zeros(size, dtype)
    for positions, value in parts:
        entries = value.data[0] if len(value.data) == 1 else value.data  # A scalar goes faster.
        data[... if positions is None else positions] = entries
    return Value(ROW, data)


def _scatter_collections(size: int, parts: Sequence[tuple[Indices | None, Many]]) -> Value:
    entries = np.zeros(size, np.intp)
    start = 1
    for positions, many in parts:
        end = start + many.groups.count
        entries[... if positions is None else positions] = np.arange(start, end)
        start = end
    empty = no_members(parts[0][1].data.dtype.type)
    return chain([empty, *(many for _, many in parts)]).take(entries)
