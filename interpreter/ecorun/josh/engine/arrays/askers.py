"""The entities that a value is worked out for, and how a coarser value is spread over them."""

from __future__ import annotations

from functools import cached_property
from typing import TypeVar

import numpy as np

from ecorun.josh.engine.arrays.groups import Array, Groups, Listing
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.engine.arrays.neighbours import Extent, Near
from ecorun.josh.engine.arrays.values import CELL, ROW, UNIFORM, Many, Value
from ecorun.josh.ports import Indices

AnyValue = TypeVar("AnyValue", Many, Value)


class TooWideError(Exception):
    """The askers had better be served in several batches."""

    def __init__(self, batches: int) -> None:
        self.batches = batches


class Space:
    """The grid, and the bound on what may be listed over it at once."""

    def __init__(self, extent: Extent) -> None:
        self.extent = extent
        self.cell_count = extent.rows * extent.columns
        self.batch_members: int | None = None
        """Set while the work in hand can be taken up again in batches."""
        self._numbers = np.arange(0)

    @cached_property
    def cells(self) -> Indices:
        return np.arange(self.cell_count)

    def numbered(self, first: int, count: int) -> Indices:
        """Consecutive ids. They are views of one array, so that no step makes them afresh."""
        if len(self._numbers) < first + count:
            self._numbers = np.arange((first + count) * 9 // 8)
        return self._numbers[first : first + count]


class Askers:
    space: Space
    size: int
    cells: Indices

    def admit(self, members: int) -> None:
        bound = self.space.batch_members
        if bound and members > bound and self.size > 1:
            raise TooWideError(min(self.size, members // bound + 1))
        require_members(members)

    def spread(self, value: AnyValue) -> AnyValue:
        """The value with one entry for each asker."""
        if value.level is ROW:
            return value
        if isinstance(value, Near):
            value = self.plain(value)
            if value.level is ROW:
                return value
        if value.level is CELL:
            if self.cells is self.space.cells:
                return value.at_level(ROW)
            return value.take(self.cells, self.admit)
        if isinstance(value, Many):
            return value.take(self._zeros, self.admit)
        return Value(ROW, np.full(self.size, value.data[0]))

    def compact(self, value: AnyValue) -> AnyValue:
        """Like `spread`, but one value for all is left for NumPy to broadcast."""
        return value if value.level is UNIFORM and type(value) is Value else self.spread(value)

    def entries(self, value: Value) -> Indices:
        """Which entry of a plain value each asker sees."""
        if value.level is ROW:
            return np.arange(self.size)
        return self.cells if value.level is CELL else self._zeros

    def plain(self, value: AnyValue) -> AnyValue:
        """The value with any neighbours listed: once for each cell, if its askers reach alike."""
        if not isinstance(value, Near):
            return value
        radius = value.radius
        if radius.level is ROW or self.size <= self.space.cell_count:
            listing = value.round(self.cells, self.compact(radius).data, self.admit)
            return value.listed(listing, ROW)
        occupied = self._occupied
        groups, members = value.round(occupied, _at(radius, occupied), self.admit)
        sizes = np.zeros(self.space.cell_count, np.intp)
        sizes[occupied] = groups.sizes
        return value.listed(Listing(Groups.of_sizes(sizes), members), CELL)

    @cached_property
    def _zeros(self) -> Indices:
        return np.zeros(self.size, np.intp)

    @cached_property
    def _occupied(self) -> Indices:
        return np.flatnonzero(np.bincount(self.cells))


def _at(value: Value, cells: Indices) -> Array:
    return value.data if value.level is UNIFORM else value.data.take(cells)


class Residents(Askers):
    """Askers known only by their cells."""

    def __init__(self, space: Space, cells: Indices) -> None:
        self.space = space
        self.cells = cells
        self.size = len(cells)

    def admit(self, members: int) -> None:
        """They are not those that run the handler, so batches of those would not help."""
        require_members(members)
