"""Merges the summaries of neighbouring cells, so that `within` never has to list neighbours."""

from collections.abc import Callable

import numpy as np

from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.ports import Indices

Merge = Callable[[Array, Array], object]
"""Merges the summaries in its second argument into those in its first."""


def stencil(cells: Array, half_widths: Indices, merge: Merge, empty: float) -> Array:
    """Merges, for each cell, every cell in reach. The last two axes are rows and columns.

    One strip grows wider as the rows come nearer, so the cost rises with the radius and not with
    the area. Unlike prefix sums this never subtracts: a huge or missing value harms only the cells
    that reach it, and it serves for `min` and `max` too.
    """
    result = np.full(cells.shape, empty)
    strip = cells.copy()
    width = 0
    for distance, half in reversed(list(enumerate(half_widths.tolist()))):
        if half < 0:
            continue
        while width < half:
            width += 1
            merge(strip[..., width:], cells[..., :-width])
            merge(strip[..., :-width], cells[..., width:])
        if distance:
            merge(result[..., distance:, :], strip[..., :-distance, :])
            merge(result[..., :-distance, :], strip[..., distance:, :])
        else:
            merge(result, strip)
    return result
