"""Selection vectors: the rows of a batch that reach one place in a handler."""

from __future__ import annotations

import weakref
from abc import ABC, abstractmethod
from functools import cached_property
from typing import TypeVar

import numpy as np

from ecorun.josh.engine.arrays.groups import Bools, at
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.engine.arrays.space import Space
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, ROW, Level, Many, Value
from ecorun.josh.ports import Indices

AnyValue = TypeVar("AnyValue", Many, Value)


class TooManyMembersError(Exception):
    """Listing the members for all rows at once would pass `Space.member_limit`."""

    def __init__(self, chunks: int) -> None:
        self.chunks = chunks


class View(Many, ABC):
    """Collections that many rows share the members of, with a rule for which ones each row sees.

    `data` holds every member that any row may see. Elementwise work is done on those once, and a
    reduction applies the rule without ever listing each row's members.
    """

    __slots__ = ()

    @property
    @abstractmethod
    def operand_level(self) -> Level:
        """The finest level that another operand may have without forcing a listing."""

    @abstractmethod
    def sees_like(self, other: View) -> bool:
        """Whether the other view has the same rule."""

    @abstractmethod
    def list_for(self, selection: Selection) -> Many:
        """Returns plain collections with the members that each selected row sees."""


class Selection:
    """All the rows of a batch, whose cells are given. Narrower selections derive from it.

    A *row* is an index into the batch. A *position* is an index into a selection, and so into the
    data of a ROW value that was evaluated for it.
    """

    def __init__(self, space: Space, batch_cells: Indices) -> None:
        self.space = space
        self._batch_cells = batch_cells

    @cached_property
    def rows(self) -> Indices | None:
        """The selected rows in rising order, or None if they are all."""
        return None

    @cached_property
    def size(self) -> int:
        return len(self._batch_cells if self.rows is None else self.rows)

    @cached_property
    def cells(self) -> Indices:
        if self.rows is None:
            return self._batch_cells
        if self._batch_cells is self.space.cells:
            return self.rows
        return at(self._batch_cells, self.rows)

    @cached_property
    def occupied_cells(self) -> Indices:
        return np.flatnonzero(np.bincount(self.cells))

    @cached_property
    def world_offsets(self) -> Indices:
        """The position at which each world's rows start, followed by the size."""
        if not self.space.is_stacked:
            return np.array([0, self.size])
        return self.cells.searchsorted(self.space.world_starts)

    def where(self, condition: Value) -> Selection | None:
        """Selects the rows for which a truth holds. Returns `self` for all, and None for none."""
        if condition.level is ROW:
            positions = condition.data.nonzero()[0]
            if len(positions) == self.size:
                return self
            return self.pick(positions) if len(positions) else None
        holding = np.count_nonzero(condition.data)
        if holding == len(condition.data):
            return self
        return self._in_cells(condition.data) if holding else None

    def masked(self, wanted: Bools) -> Selection | None:
        """Like `where`, but the rows are listed only if something asks for them."""
        size = int(np.count_nonzero(wanted))
        if size == self.size:
            return self
        return _ByMask(self, wanted, size) if size else None

    def unless(self, condition: Value) -> Selection | None:
        return self.where(condition.like(~condition.data))

    def pick(self, positions: Indices) -> Selection:
        return _ByPosition(self, positions)

    def positions_in(self, outer: Selection) -> Indices | None:
        """Finds these rows in an enclosing selection. Returns None if they are all of it."""
        if outer is self or self.rows is None:
            return None
        return self.rows if outer.rows is None else outer._position_of_row.take(self.rows)

    def cell_mask_in(self, outer: Selection) -> Bools | None:
        """Returns a mask of cells, if these rows are just those of `outer` in certain cells."""
        return None

    def spread(self, value: AnyValue) -> AnyValue:
        """Returns the value with one entry for each selected row."""
        if value.level is ROW:
            return value
        if isinstance(value, View):
            value = self.listed(value)
            if value.level is ROW:
                return value
        if value.level is CELL:
            if self.cells is self.space.cells:
                return value.at_level(ROW)
            return value.take(self.cells, self.admit)
        if isinstance(value, Many):
            return value.take(self._zeros, self.admit)
        return Value(ROW, np.full(self.size, value.data[0]))

    def broadcastable(self, value: AnyValue) -> AnyValue:
        """Like `spread`, but leaves a constant as it is, for NumPy to broadcast."""
        return value if value.level is CONSTANT and type(value) is Value else self.spread(value)

    def listed(self, value: AnyValue) -> AnyValue:
        """Turns a view into plain collections, and leaves any other value as it is."""
        return value.list_for(self) if isinstance(value, View) else value

    def entries(self, value: Value) -> Indices:
        """Tells which entry of the value each selected row sees."""
        if value.level is ROW:
            return np.arange(self.size)
        return self.cells if value.level is CELL else self._zeros

    def by_world(self, value: Value) -> Value | None:
        """Returns the value with one entry for each cell, if all rows of each world agree on it.

        Returns None if they disagree in every world. Callers choose an algorithm by the answer,
        so stacked worlds must all give the same one.
        """
        if value.level is CONSTANT:
            return value
        data, offsets = self.spread(value).data, self.world_offsets
        if not len(data):
            return None
        if not self.space.is_stacked:
            is_uniform = data[0] == data[-1] and (data == data[0]).all()
            return Value(CONSTANT, data[:1]) if is_uniform else None
        firsts = at(data, offsets[:-1])
        filled = offsets[:-1][offsets[:-1] < offsets[1:]]
        agree = np.logical_and.reduceat(data == firsts.repeat(np.diff(offsets)), filled)
        if agree.all():
            return Value(CELL, firsts.repeat(self.space.cells_per_world))
        if agree.any():
            self.space.require_alone()
        return None

    def admit(self, members: int) -> None:
        """Raises if this many members should not be listed for these rows at once."""
        limit = self.space.member_limit
        if limit and members > limit and self.size > 1:
            self.space.require_alone()
            raise TooManyMembersError(min(self.size, members // limit + 1))
        require_members(members)

    def _in_cells(self, cells: Bools) -> Selection | None:
        return _ByCell(self, cells)

    @cached_property
    def _position_of_row(self) -> Indices:
        positions = np.empty(len(self._batch_cells), np.intp)
        positions[self.rows] = np.arange(self.size)
        return positions

    @cached_property
    def _zeros(self) -> Indices:
        return np.zeros(self.size, np.intp)


class OtherRows(Selection):
    """Rows that a handler reads but does not run for. They are known only by their cells."""

    def admit(self, members: int) -> None:
        # Running the handler in chunks would not make these rows any fewer.
        require_members(members)


class _ByPosition(Selection):
    def __init__(self, parent: Selection, positions: Indices) -> None:
        super().__init__(parent.space, parent._batch_cells)
        self.rows = positions if parent.rows is None else at(parent.rows, positions)
        self.size = len(positions)
        self._parent = weakref.ref(parent)  # A long `:elif` chain must not keep all its links.
        self._in_parent = positions

    def positions_in(self, outer: Selection) -> Indices | None:
        return self._in_parent if self._parent() is outer else super().positions_in(outer)


class _ByMask(Selection):
    def __init__(self, parent: Selection, wanted: Bools, size: int) -> None:
        super().__init__(parent.space, parent._batch_cells)
        self.size = size
        self._parent_rows = parent.rows
        self._wanted = wanted

    @cached_property
    def rows(self) -> Indices | None:
        positions = self._wanted.nonzero()[0]
        return positions if self._parent_rows is None else at(self._parent_rows, positions)


class _ByCell(Selection):
    """The rows of a parent that lie in certain cells. There may be none.

    The rows are looked for only when a value differs between rows of one cell.
    """

    def __init__(self, parent: Selection, cells: Bools) -> None:
        super().__init__(parent.space, parent._batch_cells)
        self._parent = parent
        self._wanted = cells

    @cached_property
    def rows(self) -> Indices | None:
        outer = self._parent.rows
        return self._in_parent if outer is None else at(outer, self._in_parent)

    @cached_property
    def size(self) -> int:
        return len(self._in_parent)

    @cached_property
    def _in_parent(self) -> Indices:
        return self._parent.spread(Value(CELL, self._wanted)).data.nonzero()[0]

    def positions_in(self, outer: Selection) -> Indices | None:
        return self._in_parent if self._parent is outer else super().positions_in(outer)

    def cell_mask_in(self, outer: Selection) -> Bools | None:
        are_siblings = isinstance(outer, _ByCell) and outer._parent is self._parent
        return self._wanted if are_siblings or outer is self._parent else None

    def _in_cells(self, cells: Bools) -> Selection | None:
        both = cells & self._wanted
        return _ByCell(self._parent, both) if both.any() else None
