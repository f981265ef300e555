"""Collections gathered from the cells round each asker, and the stencil that reduces them."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.groups import Admit, Array, Groups, Listing, spans
from ecorun.josh.engine.arrays.values import CELL, ROW, Many, Value
from ecorun.josh.ports import Floats, Indices

NO_REACH = -1.0
"""The radius that reaches no cell, not even the asker's own."""
_SLACK = 1e-9  # A circle that just touches a cell reaches it, however the radius was rounded.


class Extent(NamedTuple):
    rows: int
    columns: int

    def half_widths(self, radii: Floats) -> Indices:
        """For each radius and each distance in rows, how many columns it reaches either way.

        -1 where it does not reach that row at all.
        """
        radii = np.minimum(radii, self.rows + self.columns)[:, None] + _SLACK
        depth = min(int(radii.max(initial=0) + 0.5), self.rows - 1)
        gaps = np.maximum(np.arange(depth + 1) - 0.5, 0)
        across = np.sqrt(np.maximum(radii * radii - gaps * gaps, 0)) + 0.5
        return np.where(gaps <= radii, np.minimum(across, self.columns - 1), -1).astype(np.intp)


class Near(Many):
    """The groups are those of the cells. An asker's collection is all the groups in its reach."""

    __slots__ = ("extent", "radius")

    def __init__(self, members: Many, extent: Extent, radius: Value) -> None:
        super().__init__(CELL, members.data, members.groups, members.weights)
        self.extent = extent
        self.radius = radius
        """In cells."""

    def rebuilt(self, data: Array, groups: Groups, weights: Floats | None) -> Near:
        return Near(Many(CELL, data, groups, weights), self.extent, self.radius)

    @property
    def varies_by_row(self) -> bool:
        return self.radius.level is ROW

    def narrow(self, rows: Indices | None) -> Near:
        return Near(self, self.extent, self.radius.narrow(rows)) if self.varies_by_row else self

    def reaches_like(self, other: Near) -> bool:
        mine, theirs = self.radius, other.radius
        return mine.level is theirs.level and np.array_equal(mine.data, theirs.data)

    def round(self, cells: Indices, radii: Floats, admit: Admit) -> Listing:
        """Lists the members in reach of each of these cells. One radius may serve them all."""
        return self.groups.remembered(cells, radii, lambda: self._round(cells, radii, admit))

    def _round(self, cells: Indices, radii: Floats, admit: Admit) -> Listing:
        rows, columns = self.extent
        admit(len(cells) * int(min(2 * radii.max(initial=0) + 2, 2 * rows)))
        halves = self.extent.half_widths(radii)
        steps = np.arange(1 - halves.shape[1], halves.shape[1])
        halves = halves[:, np.abs(steps)]
        y, x = np.divmod(cells[:, None], columns)
        y = y + steps
        reached = (y >= 0) & (y < rows) & (halves >= 0)
        # The members of neighbouring cells in one row of the grid lie side by side.
        first = (y * columns + np.maximum(x - halves, 0)) * reached
        last = (y * columns + np.minimum(x + halves + 1, columns)) * reached
        starts = self.groups.offsets.take(first.ravel())
        strips = spans(starts, self.groups.offsets.take(last.ravel()) - starts, admit)
        return Listing(Groups(strips.groups.offsets[:: len(steps)].copy()), strips.members)


Absorb = Callable[[Array, Array], object]
"""Merges the second array into the first, in place."""


def stencil(cells: Array, halves: Indices, absorb: Absorb, empty: float) -> Array:
    """Merges, for each cell, every cell in reach. The last two axes are rows and columns.

    One strip grows wider as the rows come nearer, so the cost rises with the radius and not with
    the area. Unlike prefix sums this never subtracts: a huge or missing value harms only the cells
    that reach it, and it serves for `min` and `max` too.
    """
    result = np.full(cells.shape, empty)
    strip = cells.copy()
    width = 0
    for distance, half in reversed(list(enumerate(halves.tolist()))):
        if half < 0:
            continue
        while width < half:
            width += 1
            absorb(strip[..., width:], cells[..., :-width])
            absorb(strip[..., :-width], cells[..., width:])
        if distance:
            absorb(result[..., distance:, :], strip[..., :-distance, :])
            absorb(result[..., :-distance, :], strip[..., distance:, :])
        else:
            absorb(result, strip)
    return result
