"""The view that `within` gives: for each row, the members of the cells round it."""

from __future__ import annotations

import numpy as np

from ecorun.josh.engine.arrays.groups import Admit, Array, Groups, Listing, spans
from ecorun.josh.engine.arrays.selections import Selection, View
from ecorun.josh.engine.arrays.space import Space
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, ROW, Level, Many, Value
from ecorun.josh.ports import Floats, Indices

NO_REACH = -1.0
"""The radius that reaches no cell, not even the row's own."""


class Neighbourhood(View):
    """Each group holds the members of one cell. A row sees all the groups that it reaches."""

    __slots__ = ("radius", "space")

    def __init__(self, members: Many, space: Space, radius: Value) -> None:
        super().__init__(CELL, members.data, members.groups, members.weights)
        self.space = space
        self.radius = radius
        """The radius, in cells."""

    def rebuilt(self, data: Array, groups: Groups, weights: Floats | None) -> Neighbourhood:
        return Neighbourhood(Many(CELL, data, groups, weights), self.space, self.radius)

    @property
    def varies_by_row(self) -> bool:
        return self.radius.level is ROW

    def narrow(self, rows: Indices | None) -> Neighbourhood:
        if not self.varies_by_row:
            return self
        return Neighbourhood(self, self.space, self.radius.narrow(rows))

    @property
    def operand_level(self) -> Level:
        # One member is seen from several cells, so it cannot be paired with the value of a cell.
        return CONSTANT

    def sees_like(self, other: View) -> bool:
        if not isinstance(other, Neighbourhood) or self.radius.level is not other.radius.level:
            return False
        return np.array_equal(self.radius.data, other.radius.data)

    def list_for(self, selection: Selection) -> Many:
        if self.varies_by_row or selection.size <= self.space.cell_count:
            radii = selection.broadcastable(self.radius).data
            return self.listed(self._in_reach(selection.cells, radii, selection.admit), ROW)
        return self.list_by_cell(selection)

    def list_by_cell(self, selection: Selection) -> Many:
        """Lists the members once for each occupied cell. The radius must not vary by row."""
        cells, radius = selection.occupied_cells, self.radius
        radii = radius.data if radius.level is CONSTANT else radius.data.take(cells)
        groups, members = self._in_reach(cells, radii, selection.admit)
        sizes = np.zeros(self.space.cell_count, np.intp)
        sizes[cells] = groups.sizes
        return self.listed(Listing(Groups.of_sizes(sizes), members), CELL)

    def _in_reach(self, cells: Indices, radii: Floats, admit: Admit) -> Listing:
        """Lists the members in reach of each of these cells. One radius may serve them all."""
        return self.groups.remembered(cells, radii, lambda: self._list(cells, radii, admit))

    def _list(self, cells: Indices, radii: Floats, admit: Admit) -> Listing:
        rows, columns = self.space.rows, self.space.columns
        admit(len(cells) * int(min(2 * radii.max(initial=0) + 2, 2 * rows)))
        halves = self.space.half_widths(radii)
        steps = np.arange(1 - halves.shape[1], halves.shape[1])
        halves = halves[:, np.abs(steps)]
        y, x = np.divmod(cells[:, None], columns)
        y_in_world = y % rows + steps
        reached = (y_in_world >= 0) & (y_in_world < rows) & (halves >= 0)
        # The members of neighbouring cells in one row of the grid lie side by side.
        first = ((y + steps) * columns + np.maximum(x - halves, 0)) * reached
        last = ((y + steps) * columns + np.minimum(x + halves + 1, columns)) * reached
        starts = self.groups.offsets.take(first.ravel())
        strips = spans(starts, self.groups.offsets.take(last.ravel()) - starts, admit)
        return Listing(Groups(strips.groups.offsets[:: len(steps)].copy()), strips.members)
