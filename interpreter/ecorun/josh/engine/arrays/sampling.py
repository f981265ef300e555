"""Drawing members of collections. Each asker draws for itself, even from a shared collection."""

import numpy as np
from numpy.random import Generator

from ecorun.josh.engine.arrays.askers import Askers
from ecorun.josh.engine.arrays.groups import Array, Groups, Listing, spans
from ecorun.josh.engine.arrays.values import ROW, Many, Value
from ecorun.josh.ports import Floats, Indices


def whole_numbers(numbers: Floats) -> Floats:
    """How many are meant: rounded down, as 28.999999999999996 is not, and 0 if missing."""
    whole: Floats = np.fmax(np.floor(numbers + np.minimum(np.abs(numbers) * 1e-12, 1e-3)), 0)
    return whole


def draw_one(many: Many, askers: Askers, stream: Generator, missing: object) -> Value:
    entries = askers.entries(many)
    shares = stream.random(askers.size)
    if not many.groups.total:
        return Value(ROW, np.full(askers.size, missing, many.data.dtype))
    data = many.data.take(_members(many, entries, shares), mode="clip")
    data[many.groups.sizes.take(entries) == 0] = missing
    return Value(ROW, data)


def with_replacement(many: Many, counts: Indices, askers: Askers, stream: Generator) -> Many:
    """An empty collection gives an empty one."""
    entries = askers.entries(many)
    groups = Groups.of_sizes(counts * (many.groups.sizes.take(entries) > 0))
    askers.admit(groups.total)
    members = _members(many, entries.repeat(groups.sizes), stream.random(groups.total))
    return many.listed(Listing(groups, members), ROW)


def without_replacement(many: Many, counts: Indices, askers: Askers, stream: Generator) -> Many:
    """`many` has one group for each asker, of at least its count."""
    keys: Array = stream.random(many.groups.total)
    if many.weights is not None:
        keys = 1 - (1 - keys) ** (1 / many.weights)  # Heavier members tend to come first.
    shuffled = np.argsort(many.groups.owners + keys * 0.5)
    groups, members = spans(many.groups.offsets[:-1], counts, askers.admit)
    return many.listed(Listing(groups, shuffled.take(members)), ROW)


def _members(many: Many, entries: Indices, shares: Floats) -> Indices:
    """The member that lies each share of the way through each group."""
    offsets = many.groups.offsets
    starts = offsets.take(entries)
    if many.weights is None:
        return starts + (shares * many.groups.sizes.take(entries)).astype(np.intp)
    ends = offsets.take(entries + 1)
    passed = np.concatenate(([0.0], many.weights.cumsum()))
    low, high = passed.take(starts), passed.take(ends)
    found = passed.searchsorted(low + shares * (high - low), side="right") - 1
    members: Indices = np.minimum(found, ends - 1)
    return members
