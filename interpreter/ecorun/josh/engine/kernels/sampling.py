"""Draws members of collections. Each row draws for itself, even from a shared collection."""

from collections.abc import Callable

import numpy as np

from ecolang.josh.builtins.operations import floor
from ecorun.josh.engine.arrays.alignment import SizeError
from ecorun.josh.engine.arrays.groups import Array, Bools, Groups, Listing, spans
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.sets import joined
from ecorun.josh.engine.arrays.streams import Stream
from ecorun.josh.engine.arrays.values import ROW, Many, Value
from ecorun.josh.ports import Floats, Indices

Streams = Callable[[int], Stream]
"""Returns one of the independent streams of a place that draws."""


def whole_numbers(numbers: Floats) -> Floats:
    """Rounds counts down, but not 28.999999999999996. A missing count is 0."""
    whole: Floats = np.fmax(floor(np, numbers), 0)
    return whole


def draw_one(many: Many, selection: Selection, stream: Stream, missing: object) -> Value:
    entries = selection.entries(many)
    shares = stream.sampler(selection).uniform()
    if not many.groups.total:
        return Value(ROW, np.full(selection.size, missing, many.data.dtype))
    data = many.data.take(_members_at(many, entries, shares, selection), mode="clip")
    data[many.groups.sizes.take(entries) == 0] = missing
    return Value(ROW, data)


def values_with_replacement(
    many: Many, counts: Indices, selection: Selection, stream: Stream
) -> Many:
    """Draws values by weight. Each stands for itself alone. An empty collection gives none."""
    groups, members = _with_replacement(many, counts, selection, stream)
    return Many(ROW, many.data.take(members), groups)


def agents_with_replacement(
    many: Many, counts: Indices, selection: Selection, streams: Streams
) -> Many:
    """Draws agents. Of weighted ones it draws as many as stand for the count, on average."""
    if many.weights is not None:
        entries = selection.entries(many)
        stand_for = many.groups.fold(np.add, many.weights, 0.0) / np.maximum(many.groups.sizes, 1)
        wanted = counts / np.maximum(stand_for.take(entries), 1)
        counts = (wanted + _rounding_draws(many, selection, streams)).astype(np.intp)
    evenly = Many(many.level, many.data, many.groups)
    return many.listed(_with_replacement(evenly, counts, selection, streams(0)), ROW)


def values_without_replacement(
    many: Many, counts: Indices, selection: Selection, stream: Stream
) -> Many:
    """Draws values by weight, from one group for each row that stands for at least its count."""
    order = _shuffled(many, many.weights, selection, stream)
    taken = np.minimum(counts, many.groups.sizes)
    groups, places = spans(many.groups.offsets[:-1], taken, selection.admit)
    members = order.take(places)
    if many.weights is None or (taken == counts).all():
        return Many(ROW, many.data.take(members), groups)
    # More values are wanted than there are members, so each member stands for a part of them.
    scale = (counts / many.groups.fold(np.add, many.weights, 1.0)).repeat(taken)
    weights = np.where((taken < counts).repeat(taken), many.weights.take(members) * scale, 1.0)
    return Many(ROW, many.data.take(members), groups, weights)


def agents_without_replacement(
    many: Many, counts: Indices, selection: Selection, streams: Streams
) -> Many:
    """Draws distinct agents, from one group for each row that stands for at least its count.

    Weighted agents are taken in a random order until they stand for the count. The one that would
    pass it is taken by chance, so that the count is met on average.
    """
    order = _shuffled(many, None, selection, streams(0))
    taken = np.minimum(counts, many.groups.sizes)
    if many.weights is not None:
        selection.space.require_alone()  # One running sum goes through all the groups.
        weights, sizes = many.weights.take(order), many.groups.sizes
        passed = np.concatenate(([0.0], weights.cumsum()))
        before = passed[:-1] - passed.take(many.groups.offsets[:-1]).repeat(sizes)
        chance = _rounding_draws(many, selection, streams).repeat(sizes)
        is_taken = before + weights * (1 - chance) <= counts.repeat(sizes) * (1 + 1e-9)
        taken = many.groups.kept(is_taken).sizes
    groups, places = spans(many.groups.offsets[:-1], taken, selection.admit)
    return many.listed(Listing(groups, order.take(places)), ROW)


def resampled(error: SizeError, draws: int, selection: Selection, streams: Streams) -> list[Value]:
    """Returns the operands, with `draws` values from each collection where their sizes differ."""
    counts = np.where(error.differ & error.sizes.all(axis=0), draws, 0)
    operands = list(error.operands)
    for index, many in enumerate(operands):
        if isinstance(many, Many):
            drawn = values_with_replacement(many, counts, selection, streams(index))
            operands[index] = joined(many.keep(~error.differ.repeat(many.groups.sizes)), drawn)
    return operands


def _with_replacement(many: Many, counts: Indices, selection: Selection, stream: Stream) -> Listing:
    entries = selection.entries(many)
    groups = Groups.of_sizes(counts * (many.groups.sizes.take(entries) > 0))
    selection.admit(groups.total)
    shares = stream.sampler(selection, groups).uniform()
    return Listing(groups, _members_at(many, entries.repeat(groups.sizes), shares, selection))


def _shuffled(many: Many, weights: Floats | None, selection: Selection, stream: Stream) -> Indices:
    """Returns the members in a random order within each group. Heavier ones tend to come first."""
    sampler = stream.sampler(selection, many.groups)
    keys: Array = sampler.uniform()
    if weights is not None:
        selection.space.require_alone()
        keys = 1 - (1 - keys) ** (1 / weights)
    owners = many.groups.owners
    if selection.space.is_stacked:
        # Counting groups from the world's first leaves its keys as many digits as it has alone.
        firsts = selection.world_offsets[:-1].repeat(np.diff(selection.world_offsets))
        owners = owners - firsts.take(owners)
    keys = owners + keys * 0.5
    order = np.empty(sampler.size, np.intp)
    for _, start, end in sampler.shares:
        order[start:end] = keys[start:end].argsort() + start
    return order


def _rounding_draws(many: Many, selection: Selection, streams: Streams) -> Floats:
    """Draws a number below 1 for each row whose collection has weights, and gives 0 to others."""
    heaviest = many.groups.fold(np.maximum, many.full_weights(), 1.0)
    is_weighted: Bools = heaviest.take(selection.entries(many)) > 1
    draws = np.zeros(selection.size)
    draws[is_weighted] = streams(1).sampler(selection, Groups.of_sizes(is_weighted)).uniform()
    return draws


def _members_at(many: Many, entries: Indices, shares: Floats, selection: Selection) -> Indices:
    """Finds the member that lies each share of the way through each group, by weight."""
    offsets = many.groups.offsets
    starts = offsets.take(entries)
    if many.weights is None:
        return starts + (shares * many.groups.sizes.take(entries)).astype(np.intp)
    selection.space.require_alone()  # One running sum goes through all the groups.
    ends = offsets.take(entries + 1)
    passed = np.concatenate(([0.0], many.weights.cumsum()))
    low, high = passed.take(starts), passed.take(ends)
    found = passed.searchsorted(low + shares * (high - low), side="right") - 1
    members: Indices = np.minimum(found, ends - 1)
    return members
