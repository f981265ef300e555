"""A stable sort of many short lists at once, which is faster than NumPy's `argsort`."""

import numpy as np

from ecorun.josh.engine.arrays.groups import at
from ecorun.josh.ports import Floats, Indices

_ALL_BUT_SIGN = 2**63 - 1


def sort_lines(keys: Floats) -> tuple[Indices, Floats]:
    """Sorts each line of a matrix whose width is a power of two. Missing keys go last.

    Returns the flat index that each key came from, and the sorted keys.
    """
    width = keys.shape[1]
    # These integers are in the order of the keys. Their last bits make way for the column, so a
    # plain sort carries that along.
    bits = keys.view(np.int64)
    order = bits >> 63
    order &= _ALL_BUT_SIGN
    order ^= bits
    order &= -width
    order |= np.arange(width)
    order.sort(axis=1)
    order &= width - 1
    order += np.arange(0, keys.size, width)[:, None]
    found = at(keys.ravel(), order)
    # Keys that differ only in those bits may be out of order, and a NaN may have a minus sign.
    unsorted = np.flatnonzero((found[:, :-1] > found[:, 1:]).any(axis=1) | np.isnan(found[:, 0]))
    if len(unsorted):
        moves = found[unsorted].argsort(axis=1, kind="stable")
        order[unsorted] = np.take_along_axis(order[unsorted], moves, axis=1)
        found[unsorted] = at(keys.ravel(), order[unsorted])
    return order, found
