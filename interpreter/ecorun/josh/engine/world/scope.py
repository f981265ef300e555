"""The rows of a cohort that reach a place in a handler."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.askers import Askers, Space
from ecorun.josh.engine.arrays.groups import Array, Bools, at
from ecorun.josh.engine.arrays.values import CELL, FALSE, ROW, TRUE, UNIFORM, Value, scatter
from ecorun.josh.ports import Indices


class Scope(Askers):
    """Every row of a cohort whose rows lie in these cells. Narrower scopes derive from it."""

    def __init__(self, space: Space, cohort_cells: Indices) -> None:
        self.space = space
        self._cohort_cells = cohort_cells

    @cached_property
    def rows(self) -> Indices | None:
        """In rising order. None is all of them."""
        return None

    @cached_property
    def size(self) -> int:  # type: ignore[override]
        return len(self._cohort_cells if self.rows is None else self.rows)

    @cached_property
    def cells(self) -> Indices:  # type: ignore[override]
        if self.rows is None:
            return self._cohort_cells
        if self._cohort_cells is self.space.cells:
            return self.rows
        return at(self._cohort_cells, self.rows)

    def where(self, condition: Value) -> Scope | None:
        """Those for which it holds: this very scope if that is plainly all, and None if none."""
        if condition.level is ROW:
            positions = condition.data.nonzero()[0]
            if len(positions) == self.size:
                return self
            return self.pick(positions) if len(positions) else None
        holding = np.count_nonzero(condition.data)
        if holding == len(condition.data):
            return self
        return self._in_cells(condition.data) if holding else None

    def unless(self, condition: Value) -> Scope | None:
        return self.where(condition.like(~condition.data))

    def pick(self, positions: Indices) -> Scope:
        return Picked(self, positions)

    def positions_in(self, outer: Scope) -> Indices | None:
        """Where these askers are among those of an enclosing scope; None if they are all."""
        if outer is self or self.rows is None:
            return None
        return self.rows if outer.rows is None else outer._positions.take(self.rows)

    def cells_within(self, outer: Scope) -> Bools | None:
        """The cells, if these askers are just those of `outer` that are in certain cells."""
        return None

    def union(self, scopes: Sequence[Scope]) -> Scope | None:
        """The askers that are in any of these narrower scopes."""
        if len(scopes) < 2:
            return scopes[0] if scopes else None
        parts = [Part(self, FALSE), *(Part(scope, TRUE) for scope in scopes)]
        return self.where(merged(self, parts))

    def _in_cells(self, cells: Bools) -> Scope | None:
        return InCells(self, cells)

    @cached_property
    def _positions(self) -> Indices:
        positions = np.empty(len(self._cohort_cells), np.intp)
        positions[self.rows] = np.arange(self.size)
        return positions


class Picked(Scope):
    def __init__(self, parent: Scope, positions: Indices) -> None:
        super().__init__(parent.space, parent._cohort_cells)
        self.rows = positions if parent.rows is None else at(parent.rows, positions)
        self.size = len(positions)
        self._parent = weakref.ref(parent)  # A long `:elif` chain must not keep all its links.
        self._in_parent = positions

    def positions_in(self, outer: Scope) -> Indices | None:
        return self._in_parent if self._parent() is outer else super().positions_in(outer)


class InCells(Scope):
    """Its rows are looked for only once something differs between them. There may be none."""

    def __init__(self, parent: Scope, cells: Bools) -> None:
        super().__init__(parent.space, parent._cohort_cells)
        self._parent = parent
        self._wanted = cells

    @cached_property
    def rows(self) -> Indices | None:
        outer = self._parent.rows
        return self._in_parent if outer is None else at(outer, self._in_parent)

    @cached_property
    def _in_parent(self) -> Indices:
        return self._parent.spread(Value(CELL, self._wanted)).data.nonzero()[0]

    def positions_in(self, outer: Scope) -> Indices | None:
        return self._in_parent if self._parent is outer else super().positions_in(outer)

    def cells_within(self, outer: Scope) -> Bools | None:
        siblings = isinstance(outer, InCells) and outer._parent is self._parent
        return self._wanted if siblings or outer is self._parent else None

    def _in_cells(self, cells: Bools) -> Scope | None:
        both = cells & self._wanted
        return InCells(self._parent, both) if both.any() else None


class Part(NamedTuple):
    """The value that some askers came to."""

    scope: Scope
    value: Value

    def seen_from(self, inner: Scope) -> Value:
        value = self.value
        return value.narrow(inner.positions_in(self.scope)) if value.varies_by_row else value


def merged(scope: Scope, parts: Sequence[Part]) -> Value:
    """One value from parts that cover the scope. Where they overlap, the later wins."""
    last, value = parts[-1]
    if last is scope or (len(parts) == 1 and not value.varies_by_row):
        return value
    return merged_by_cell(scope, parts) or merged_by_row(scope, parts)


def merged_by_row(scope: Scope, parts: Sequence[Part]) -> Value:
    pieces = [(part.positions_in(scope), part.compact(value)) for part, value in parts]
    return scatter(scope.size, pieces)


def merged_by_cell(scope: Scope, parts: Sequence[Part]) -> Value | None:
    """None unless the parts differ only from cell to cell."""
    masks = [part.cells_within(scope) for part, _ in parts]
    for (part, value), mask in zip(parts, masks, strict=True):
        if type(value) is not Value or value.level is ROW or (mask is None and part is not scope):
            return None
    data: Array = parts[0].value.data
    for (_, value), mask in zip(parts[1:], masks[1:], strict=True):
        data = value.data if mask is None else np.where(mask, value.data, data)
    return Value(UNIFORM if len(data) == 1 else CELL, data)
