"""Joining and subtracting collections. Both sides have the same number of groups."""

import numpy as np

from ecorun.josh.engine.arrays.groups import Array, Bools, Groups
from ecorun.josh.engine.arrays.memory import require_members
from ecorun.josh.engine.arrays.values import Many
from ecorun.josh.ports import Indices


def joined(left: Many, right: Many) -> Many:
    """Appends each group of `right` to the same group of `left`."""
    if not right.groups.total:
        return left
    if not left.groups.total:
        return right
    groups = Groups(left.groups.offsets + right.groups.offsets)
    require_members(groups.total)
    if right.groups.total <= left.groups.total:
        few, most, shifts = right, left, left.groups.offsets[1:]
    else:
        few, most, shifts = left, right, right.groups.offsets[:-1]
    places = shifts.repeat(few.groups.sizes) + np.arange(few.groups.total)
    others = np.ones(groups.total, np.bool_)
    others[places] = False

    def woven(of_few: Array, of_most: Array) -> Array:
        data = np.empty(groups.total, np.result_type(of_few, of_most))
        data[places] = of_few
        data[others] = of_most
        return data

    weighted = left.weights is not None or right.weights is not None
    weights = woven(few.full_weights(), most.full_weights()) if weighted else None
    return left.rebuilt(woven(few.data, most.data), groups, weights)


def distinct(many: Many) -> Many:
    """Keeps each reference once in its group, where it first comes."""
    references = many.data
    if len(references) < 2 or (references[1:] > references[:-1]).all():
        return many
    if _is_dense(references):
        seen = np.zeros(references.max() + 1, np.bool_)
        seen[references] = True
        if np.count_nonzero(seen) == len(references):
            return many
    first = np.zeros(len(references), np.bool_)
    first[np.unique(_pairs(many, references.max()), return_index=True)[1]] = True
    return many.keep(first)


def absent(many: Many, others: Many) -> Bools:
    """Tells for each reference in `many` whether the same group of `others` lacks it."""
    if not many.groups.total or not others.groups.total:
        return np.ones(many.groups.total, np.bool_)
    largest = max(many.data.max(), others.data.max())
    if _is_dense(many.data) and _is_dense(others.data):
        # Most often an agent is in one group only, and a table of owners is enough.
        owner = np.full(largest + 1, -1)
        owner[others.data] = others.groups.owners
        if np.array_equal(owner.take(others.data), others.groups.owners):
            return np.not_equal(owner.take(many.data), many.groups.owners)
    wanted, present = _pairs(many, largest), np.sort(_pairs(others, largest))
    return np.not_equal(present.take(present.searchsorted(wanted), mode="clip"), wanted)


def _is_dense(references: Indices) -> bool:
    """Whether a table with a place for every possible reference is worth making."""
    return bool(references.max() < 16 * len(references) + 1_000_000)


def _pairs(many: Many, largest: int) -> Indices:
    """Encodes each pair of a group and a reference as one number."""
    pairs: Indices = many.groups.owners * (largest + 1) + many.data
    return pairs
