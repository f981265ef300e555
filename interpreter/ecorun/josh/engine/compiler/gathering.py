"""Fetching one column's entries for the members of a collection, whatever their species."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.groups import Bools, Groups
from ecorun.josh.engine.arrays.values import ROW, TRUE, UNIFORM, Many, Value, scatter
from ecorun.josh.engine.world.population import Cohort, Column, Population, Species
from ecorun.josh.ports import Indices

Source = Callable[[Cohort, Callable[[], Indices | None]], Column | None]
"""Gives a cohort's column. It may ask which rows are wanted, where None is all of them."""


class Gathered(NamedTuple):
    value: Value
    """One entry for each id, or one for all if it is no collection."""
    absent: Bools | None


def gather(
    species: Species,
    ids: Indices,
    source: Source,
    filler: Value,
    adapt: Callable[[Population, Value, int], Value] | None = None,
) -> Gathered:
    """`adapt` brings a population's entries, of which it is told the number, to the common type."""
    values: list[tuple[Indices | None, Value]] = []
    gaps: list[tuple[Indices | None, Value]] = []
    for population, positions, own_ids in species.shares(ids):
        column = _fetch(population, own_ids, source)
        if column is None:
            gaps.append((positions, TRUE))
            continue
        value = adapt(population, column.value, len(own_ids)) if adapt else column.value
        values.append((positions, value))
        if column.unset is not None and column.unset.any():
            gaps.append((positions, Value(ROW, column.unset)))
    absent = scatter(len(ids), gaps).data if gaps else None
    if not values:
        return Gathered(repeated(filler, len(ids)), absent)
    return Gathered(values[0][1] if values[0][0] is None else scatter(len(ids), values), absent)


def repeated(value: Value, count: int) -> Value:
    """With an entry for each of `count` ids."""
    return value.take(np.zeros(count, np.intp)) if value.level is UNIFORM else value


def regrouped(of: Value, entries: Value) -> Value:
    """The entries of the ids in `of`, in its layout. Collections of collections are flattened."""
    if not isinstance(of, Many):
        return entries if entries.level is UNIFORM else entries.at_level(of.level)
    if not isinstance(entries, Many):
        if entries.level is UNIFORM:
            return of.like(np.full(len(of.data), entries.data[0]))
        return of.like(entries.data)
    weights = entries.weights
    if of.weights is not None:
        weights = of.weights.repeat(entries.groups.sizes) * entries.full_weights()
    if of.groups.is_one_each:
        return of.rebuilt(entries.data, entries.groups, weights)
    return of.rebuilt(entries.data, Groups(entries.groups.offsets.take(of.groups.offsets)), weights)


def _fetch(population: Population, ids: Indices, source: Source) -> Column | None:
    cohorts = population.spanning(ids)
    if len(cohorts) > 1:
        return population.look_up(cohorts, [source(c, _rows_among(c, ids)) for c in cohorts], ids)
    first = cohorts[0]
    rows = None if ids is first.ids else ids - first.first_id if first.first_id else ids
    column = source(first, lambda: rows)
    if column is None:
        return None
    unset = column.unset if column.unset is None or rows is None else column.unset.take(rows)
    return Column(first.entries(column.value, rows), unset)


def _rows_among(cohort: Cohort, ids: Indices) -> Callable[[], Indices]:
    def rows() -> Indices:
        shifted = ids - cohort.first_id
        return shifted[(shifted >= 0) & (shifted < cohort.size)]

    return rows
