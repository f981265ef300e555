"""Between steps: each population becomes one cohort of its living members, with fresh ids.

Rows are ordered by cell, then by age, which is mostly the order in which patches hold them. A
patch's collection is then the cohort's own `ids`, and reading through it costs nothing.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from ecolang.josh.program.model import EntityKind
from ecolang.josh.program.types import Kind
from ecorun.josh.engine.arrays.groups import Array, Groups, at
from ecorun.josh.engine.arrays.sets import joined
from ecorun.josh.engine.arrays.values import CELL, Many, uniform
from ecorun.josh.engine.world.population import WEIGHT, Cohort, Column, Population
from ecorun.josh.engine.world.state import World
from ecorun.josh.ports import Indices


class _Move:
    """How the ids of one population change."""

    def __init__(self, order: Indices, old_size: int, ids: Indices) -> None:
        self.order = order
        self.old_size = old_size
        self.ids = ids

    def new_ids(self, old: Indices) -> Indices:
        """-1 for those that have gone."""
        in_order = old is self.order or np.array_equal(old, self.order)
        return self.ids if in_order else self._table.take(old)

    @cached_property
    def _table(self) -> Indices:
        table = np.full(self.old_size, -1)
        table[self.order] = self.ids
        return table


def settle(world: World, spent: Mapping[str, Collection[str]]) -> None:
    """`spent` names, by entity, the attributes whose present values nothing will read."""
    for cohort in world.cohorts():
        cohort.at_step_start = {}
        cohort.origin = None
        for name in spent.get(cohort.entity.name, ()):
            cohort.now.pop(name, None)
    moves = {}
    for population in world.of_kind(EntityKind.AGENT):
        if len(population.cohorts) > 1 or population.alive() is not None:
            moves[population] = _regroup(world, population)
    for population in world.populations.values():
        population.look_ups.clear()
    for cohort in world.cohorts():
        cohort.birthplace = ""
        if moves:
            _renumber(world, cohort, moves)
    if world.texts.crowded:
        world.texts.keep_only(_held_texts(world))


def _regroup(world: World, population: Population) -> _Move:
    cohorts, old_size = population.cohorts, population.size
    # By birthplace, since the order of births within an event is no part of the model.
    ranked = sorted(cohorts, key=lambda cohort: cohort.birthplace)
    living = [cohort for cohort in ranked if cohort.living is not None]
    if not living:
        population.cohorts = []
        return _Move(np.empty(0, np.intp), old_size, np.empty(0, np.intp))
    members = _by_cell(living)
    latest = population.look_ups[-1].ids if population.look_ups else members.data[:0]
    order = latest if np.array_equal(latest, members.data) else members.data
    merged = Cohort(population.entity, world.space, members.groups.owners)
    merged.by_cell = members.groups
    for name in dict.fromkeys(name for cohort in cohorts for name in cohort.now):
        default = Column(uniform(1.0)) if name == WEIGHT else None
        columns = [cohort.now.pop(name, default) for cohort in cohorts]
        if column := population.look_up(cohorts, columns, order):
            value, unset = column
            merged.now[name] = Column(value, unset if unset is not None and unset.any() else None)
    population.cohorts = [merged]
    return _Move(order, old_size, merged.ids)


def _by_cell(cohorts: Sequence[Cohort]) -> Many:
    """The ids of the living in each cell. The first cohort is mostly far the largest."""
    first, *later = cohorts
    groups = first.by_cell if first.alive is None else first.by_cell.kept(first.alive)
    members = Many(CELL, _living_ids(first), groups)
    if not later:
        return members
    ids = np.concatenate([_living_ids(cohort) for cohort in later])
    cells = np.concatenate([cohort.living.cells for cohort in later if cohort.living])
    groups = Groups.of_sizes(np.bincount(cells, minlength=groups.count))
    return joined(members, Many(CELL, at(ids, cells.argsort(kind="stable")), groups))


def _living_ids(cohort: Cohort) -> Indices:
    rows = cohort.living.rows if cohort.living else None
    if rows is None:
        return cohort.ids
    return rows + cohort.first_id if cohort.first_id else rows


def _renumber(world: World, cohort: Cohort, moves: Mapping[Population, _Move]) -> None:
    for name, attribute in cohort.entity.attributes.items():
        column = cohort.now.get(name) if attribute.type.kind is Kind.ENTITY else None
        if column is None or not isinstance(members := column.value, Many):
            continue
        species = world.species(attribute.type)
        ids: Array = members.data
        for population, positions, old in species.shares(members.data):
            if population in moves:
                new = species.pack(population, moves[population].new_ids(old))
                if positions is None:
                    ids = new
                else:
                    ids = ids.copy()
                    ids[positions] = new
        if ids is not members.data:
            members = members.like(ids)
            whole = any(ids is move.ids for move in moves.values())
            cohort.now[name] = Column(members if whole else members.keep(ids >= 0))


def _held_texts(world: World) -> Iterator[Array]:
    for cohort in world.cohorts():
        for name, attribute in cohort.entity.attributes.items():
            if attribute.type.kind is Kind.TEXT and name in cohort.now:
                yield cohort.now[name].value.data
