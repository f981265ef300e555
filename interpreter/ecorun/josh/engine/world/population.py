"""Entities, stored as one column for each attribute.

An entity's id is its row in its population, and holds for a whole step: the dead keep their rows
and the newborn come in further cohorts, until `settling` makes one cohort of the living again.
"""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ecolang.josh.program.model import Entity
from ecolang.josh.program.types import Kind, Shape, Type
from ecorun.josh.engine.arrays.askers import Residents, Space
from ecorun.josh.engine.arrays.groups import Bools, Groups
from ecorun.josh.engine.arrays.neighbours import Near
from ecorun.josh.engine.arrays.values import ROW, UNIFORM, Many, Value, chain, nothing, uniform
from ecorun.josh.engine.world.scope import Part, Scope, merged_by_cell, merged_by_row
from ecorun.josh.ports import Indices

if TYPE_CHECKING:
    from ecorun.josh.engine.world.rounds import Turn

WEIGHT = " weight"
"""The column of how many each agent stands for, where that is not 1. No attribute is so named."""
_GLANCE = 500
_LOOK_UPS_KEPT = 8

DTYPES: Mapping[Kind, type] = {
    Kind.NUMBER: np.float64,
    Kind.TRUTH: np.bool_,
    Kind.TEXT: np.int8,
    Kind.POSITION: np.complex128,
    Kind.ENTITY: np.intp,
}


def blank(of: Type) -> Value:
    """What fills the place of a value that no asker reaches."""
    if of.shape is Shape.ONE:
        return uniform(0, DTYPES[of.kind])
    return nothing(DTYPES[of.kind] if of.shape is Shape.MANY else np.float64)


def holds(of: Type) -> bool:
    """Whether an attribute of this type keeps its agents alive."""
    return of.kind is Kind.ENTITY and not of.seen_afar


class Column(NamedTuple):
    """A column that is set for no row is absent altogether."""

    value: Value
    unset: Bools | None = None


class Cohort:
    """Entities of one kind that go through events together, in rising order of cell."""

    def __init__(self, entity: Entity, space: Space, cells: Indices, first_id: int = 0) -> None:
        self.entity = entity
        self.cells = cells
        self.size = len(cells)
        self.first_id = first_id
        self.everyone = Scope(space, cells)
        self.living: Scope | None = self.everyone
        self.alive: Bools | None = None
        """None while all are."""
        self.now: dict[str, Column] = {}
        self.before = self.now
        self.at_step_start: dict[str, Column] = {}
        self.turn: Turn | None = None
        self.origin: str | None = None
        self.birthplace = ""
        """Names the `create` that made them in this step. Their draws are their own."""

    @cached_property
    def ids(self) -> Indices:
        """Reading through this very array needs no look-up."""
        if self.cells is self.everyone.space.cells and not self.first_id:
            return self.cells
        return self.everyone.space.numbered(self.first_id, self.size)

    @cached_property
    def by_cell(self) -> Groups:
        """A group of rows for each cell of the grid."""
        return Groups.of_sizes(np.bincount(self.cells, minlength=self.everyone.space.cell_count))

    def leave_alive(self, alive: Bools) -> None:
        self.alive = alive
        self.living = self.everyone.where(Value(ROW, alive))

    def entries(self, value: Value, rows: Indices | None) -> Value:
        """A column's entry for each of these rows, in any order, or one for all."""
        if value.level is ROW:
            return value if rows is None else value.take(rows)
        if value.level is UNIFORM and type(value) is Value:
            return value
        cells = self.cells if rows is None else self.cells.take(rows)
        return Residents(self.everyone.space, cells).spread(value)

    def store(self, name: str, parts: Sequence[Part], holding: bool) -> None:
        """Sets an attribute for the askers of each part. The others keep what they had."""
        living, (scope, value) = self.living, parts[-1]
        if scope is living or scope is self.everyone:
            if holding or (isinstance(value, Near) and value.radius.level is not UNIFORM):
                value = scope.spread(value)
            if value.level is ROW and scope is not self.everyone:
                value = merged_by_row(self.everyone, [Part(scope, value)])
            self.now[name] = Column(value)
            return
        old = self.now.get(name)
        unset = self._left_unset(old, parts)
        kept = [] if old is None else [old.value]
        by_cell = living and merged_by_cell(living, [*(Part(living, v) for v in kept), *parts])
        by_row = [*(Part(self.everyone, value) for value in kept), *parts]
        self.now[name] = Column(by_cell or merged_by_row(self.everyone, by_row), unset)

    def _left_unset(self, old: Column | None, parts: Sequence[Part]) -> Bools | None:
        if old is not None and old.unset is None:
            return None
        unset = np.ones(self.size, np.bool_) if self.alive is None else self.alive.copy()
        if old is not None and old.unset is not None:
            unset &= old.unset
        for scope, _ in parts:
            unset[... if scope.rows is None else scope.rows] = False
        return unset if unset.any() else None


def _end_to_end(cohorts: Sequence[Cohort], columns: Sequence[Column | None]) -> Column | None:
    """The columns of consecutive cohorts as one."""
    present = [column for column in columns if column is not None]
    if not present:
        return None
    unset = None
    if len(present) < len(columns) or any(column.unset is not None for column in present):
        unset = np.concatenate([_unset(*pair) for pair in zip(cohorts, columns, strict=True)])
    first = present[0].value
    if all(_same_for_all(first, column.value) for column in present):
        return Column(first, unset)
    dtype = first.data.dtype.type
    filler = nothing(dtype) if isinstance(first, Many) else uniform(0, dtype)
    values = [
        Residents(cohort.everyone.space, cohort.cells).spread(column.value if column else filler)
        for cohort, column in zip(cohorts, columns, strict=True)
    ]
    return Column(chain(values), unset)


def _unset(cohort: Cohort, column: Column | None) -> Bools:
    if column is None or column.unset is None:
        return np.full(cohort.size, column is None)
    return column.unset


def _same_for_all(first: Value, second: Value) -> bool:
    if first.level is not UNIFORM or second.level is not UNIFORM or type(first) is not Value:
        return False
    return bool(first.data[0] == second.data[0])


class LookUp(NamedTuple):
    cohorts: Sequence[Cohort]
    columns: Sequence[Column | None]
    ids: Indices
    found: Column


class Population:
    """All the entities of one name."""

    def __init__(self, entity: Entity, index: int) -> None:
        self.entity = entity
        self.index = index
        self.cohorts: list[Cohort] = []
        self.holding = [name for name, found in entity.attributes.items() if holds(found.type)]
        self.durations: dict[str, float] = {}
        """Milliseconds for each entity, by attribute, when it was last worked out."""
        self.look_ups: deque[LookUp] = deque(maxlen=_LOOK_UPS_KEPT)
        """The latest of this step. What its exports read is mostly what `settling` needs next."""

    @property
    def size(self) -> int:
        return self.cohorts[-1].first_id + self.cohorts[-1].size if self.cohorts else 0

    def spanning(self, ids: Indices) -> list[Cohort]:
        """Consecutive cohorts that have all of these ids among them."""
        if len(self.cohorts) == 1 or ids is self.cohorts[0].ids:
            return self.cohorts[:1]
        some = ids[:: len(ids) // _GLANCE + 1]
        if some.min() < self.cohorts[0].size and some.max() >= self.cohorts[-1].first_id:
            return self.cohorts[:]
        low, high = ids.min(), ids.max()
        return [c for c in self.cohorts if c.first_id <= high and low < c.first_id + c.size]

    def look_up(
        self, cohorts: Sequence[Cohort], columns: Sequence[Column | None], ids: Indices
    ) -> Column | None:
        """The entries of these ids in the columns of consecutive cohorts."""
        for known in self.look_ups:
            is_same = known.ids is ids and known.cohorts == cohorts
            if is_same and all(map(operator.is_, known.columns, columns)):
                return known.found
        whole = columns[0] if len(cohorts) == 1 else _end_to_end(cohorts, columns)
        if whole is None:
            return None
        rows = ids - cohorts[0].first_id if cohorts[0].first_id else ids
        found = Column(
            whole.value.narrow(rows), None if whole.unset is None else whole.unset.take(rows)
        )
        if len(found.value.data) <= self.size:
            self.look_ups.append(LookUp(cohorts, columns, ids, found))
        return found

    def alive(self) -> Bools | None:
        """By id. None if all are."""
        if all(cohort.alive is None for cohort in self.cohorts):
            return None
        return np.concatenate(
            [np.ones(c.size, np.bool_) if c.alive is None else c.alive for c in self.cohorts]
        )


class Share(NamedTuple):
    """The members of a collection that belong to one population."""

    population: Population
    positions: Indices | None
    """None if they are the whole collection."""
    ids: Indices


class Species:
    """Reads and writes the ids in values of one type.

    Where the type allows several populations, an id carries that of its own in its low bits.
    """

    def __init__(self, populations: Sequence[Population], bits: int) -> None:
        self.populations = populations
        self.mixed = len(populations) != 1
        self._bits = bits

    def pack(self, population: Population, ids: Indices) -> Indices:
        return (ids << self._bits) | population.index if self.mixed else ids

    def shares(self, ids: Indices) -> Iterator[Share]:
        """Only those that have members."""
        if not len(ids):
            return
        if not self.mixed:
            yield Share(self.populations[0], None, ids)
            return
        indices = ids & ((1 << self._bits) - 1)
        for population in self.populations:
            positions = np.flatnonzero(indices == population.index)
            if len(positions) == len(ids):
                yield Share(population, None, ids >> self._bits)
            elif len(positions):
                yield Share(population, positions, ids.take(positions) >> self._bits)

    def translate(self, ids: Indices, to: Species) -> Indices:
        if self.mixed == to.mixed or not len(ids):
            return ids
        return ids >> self._bits if self.mixed else to.pack(self.populations[0], ids)

    def living(self, many: Many) -> Many:
        """Without those that have gone during this step."""
        wanted = np.ones(len(many.data), np.bool_)
        for population, positions, ids in self.shares(many.data):
            if (alive := population.alive()) is not None:
                wanted[... if positions is None else positions] = alive.take(ids)
        return many.keep(wanted)
