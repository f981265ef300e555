"""The cells of a run.

Several worlds (replicates, or points of a sweep) may run as one. Their grids are then *stacked*:
the cells of world 1 are numbered after those of world 0, and nothing reaches across.
"""

from functools import cached_property

import numpy as np

from ecorun.josh.ports import Floats, Indices

_SLACK = 1e-9  # A circle that just touches a cell reaches it, however the radius was rounded.


class NotStackableError(Exception):
    """The stacked worlds could come to other results than they give alone."""


class Space:
    def __init__(self, rows: int, columns: int, world_count: int = 1) -> None:
        self.rows = rows
        self.columns = columns
        self.world_count = world_count
        self.is_stacked = world_count > 1
        self.cells_per_world = rows * columns
        self.cell_count = self.cells_per_world * world_count
        self.member_limit: int | None = None
        """How many members may be listed at once, while a handler runs that could be chunked."""
        self._numbers = np.arange(0)

    @cached_property
    def cells(self) -> Indices:
        return np.arange(self.cell_count)

    @cached_property
    def world_starts(self) -> Indices:
        """The first cell of each world, followed by the number of cells."""
        return np.arange(self.world_count + 1) * self.cells_per_world

    @cached_property
    def world_of_cell(self) -> Indices:
        return self.cells // self.cells_per_world

    def require_alone(self) -> None:
        """Raises if the worlds are stacked, before work that would depend on the others."""
        if self.is_stacked:
            raise NotStackableError

    def consecutive(self, first: int, count: int) -> Indices:
        """Consecutive numbers, as a view of one array, so that no step has to make them afresh."""
        if len(self._numbers) < first + count:
            self._numbers = np.arange((first + count) * 9 // 8)
        return self._numbers[first : first + count]

    def is_consecutive(self, numbers: Indices) -> bool:
        """Whether these are some that `consecutive` gave. It does not look through them."""
        return numbers.base is self._numbers and numbers.flags.c_contiguous and len(numbers) > 0

    def half_widths(self, radii: Floats) -> Indices:
        """For each radius and each distance in rows, how many columns it reaches either way.

        The entry is -1 where the radius does not reach that row at all.
        """
        radii = np.minimum(radii, self.rows + self.columns)[:, None] + _SLACK
        depth = min(int(radii.max(initial=0) + 0.5), self.rows - 1)
        gaps = np.maximum(np.arange(depth + 1) - 0.5, 0)
        across = np.sqrt(np.maximum(radii * radii - gaps * gaps, 0)) + 0.5
        return np.where(gaps <= radii, np.minimum(across, self.columns - 1), -1).astype(np.intp)
