"""Values that cover only some rows, as the branches of a condition give, and how they merge."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.selections import Selection, View
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, FALSE, ROW, TRUE, Value, scatter


class Partial(NamedTuple):
    """A value, with the selection that it was evaluated for."""

    selection: Selection
    value: Value

    def narrowed_to(self, inner: Selection) -> Value:
        """Returns the value for a selection that lies inside this one."""
        value = self.value
        return value.narrow(inner.positions_in(self.selection)) if value.varies_by_row else value


def merged(selection: Selection, partials: Sequence[Partial]) -> Value:
    """Makes one value of partials that cover the selection. Where they overlap, the later wins."""
    last, value = partials[-1]
    if last is selection or (len(partials) == 1 and not value.varies_by_row):
        return value
    return merged_by_cell(selection, partials) or merged_by_row(selection, partials)


def merged_by_row(selection: Selection, partials: Sequence[Partial]) -> Value:
    if any(isinstance(value, View) for _, value in partials):
        selection.space.require_alone()  # Alone, a world might keep the view, and add up otherwise.
    parts = [(rows.positions_in(selection), rows.broadcastable(value)) for rows, value in partials]
    return scatter(selection.size, parts)


def merged_by_cell(selection: Selection, partials: Sequence[Partial]) -> Value | None:
    """Merges partials that differ only from cell to cell. Returns None for any others."""
    masks = [rows.cell_mask_in(selection) for rows, _ in partials]
    for (rows, value), mask in zip(partials, masks, strict=True):
        is_by_cell = mask is not None or rows is selection
        if type(value) is not Value or value.level is ROW or not is_by_cell:
            return None
    data: Array = partials[0].value.data
    for (_, value), mask in zip(partials[1:], masks[1:], strict=True):
        data = value.data if mask is None else np.where(mask, value.data, data)
    return Value(CONSTANT if len(data) == 1 else CELL, data)


def union(outer: Selection, selections: Sequence[Selection]) -> Selection | None:
    """Selects the rows of `outer` that are in any of the narrower selections."""
    if len(selections) < 2:
        return selections[0] if selections else None
    marks = [Partial(outer, FALSE), *(Partial(selection, TRUE) for selection in selections)]
    return outer.where(merged(outer, marks))
