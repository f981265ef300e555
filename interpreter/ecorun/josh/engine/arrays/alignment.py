"""Brings the operands of an elementwise operation to one layout, at the coarsest level."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from ecorun.josh.engine.arrays.groups import Array, Bools
from ecorun.josh.engine.arrays.neighbours import Neighbourhood
from ecorun.josh.engine.arrays.selections import Selection, View
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, ROW, Many, Value


class SizeError(Exception):
    """Collections of different sizes cannot be paired. `operands` have an entry for each row."""

    def __init__(self, operands: list[Value]) -> None:
        self.operands = operands
        self.sizes = np.array([many.groups.sizes for many in operands if isinstance(many, Many)])
        self.differ: Bools = (self.sizes != self.sizes[0]).any(axis=0)


def align(operands: Sequence[Value], selection: Selection) -> tuple[Value, list[Array]]:
    """Returns a value with the layout of the result, and arrays that broadcast to it."""
    finest = operands[0]
    for operand in operands:
        if type(operand) is not Value:
            return _align_collections(list(operands), selection)
        if operand.level > finest.level:
            finest = operand
    if finest.level is not ROW:
        return finest, [operand.data for operand in operands]
    return finest, [(selection.spread(o) if o.level is CELL else o).data for o in operands]


def side_by_side(operands: Sequence[Many], selection: Selection) -> list[Many]:
    """Returns the operands as plain collections with the same number of groups."""
    plain = [selection.listed(operand) for operand in operands]
    if all(operand.level is plain[0].level for operand in plain):
        return plain
    return [selection.spread(operand) for operand in plain]


def are_paired(operands: Sequence[Value]) -> bool:
    """Whether the collections have one layout, and no other operand is finer than it."""
    first = next(operand for operand in operands if isinstance(operand, Many))
    finest = first.operand_level if isinstance(first, View) else first.level
    return all(
        _have_one_layout(first, operand) if isinstance(operand, Many) else operand.level <= finest
        for operand in operands
    )


def _align_collections(operands: list[Value], selection: Selection) -> tuple[Value, list[Array]]:
    if not are_paired(operands):
        operands = _kept_unlisted(operands, selection) or list(map(selection.listed, operands))
    if not are_paired(operands):
        operands = [selection.broadcastable(operand) for operand in operands]
    if not are_paired(operands):
        raise SizeError(operands)
    lists = [operand for operand in operands if isinstance(operand, Many)]
    layout = lists[0]
    weights = [many.weights for many in lists if many.weights is not None]
    if any(other is not layout.weights for other in weights):
        # `.count` has weights of 1, so a product with it is not weighed a second time.
        layout = layout.rebuilt(layout.data, layout.groups, reduce(np.minimum, weights))

    def member_by_member(operand: Value) -> Array:
        if isinstance(operand, Many) or operand.level is CONSTANT:
            return operand.data
        entries = selection.spread(operand) if layout.level is ROW else operand
        return entries.data.repeat(layout.groups.sizes)

    return layout, [member_by_member(operand) for operand in operands]


def _kept_unlisted(operands: list[Value], selection: Selection) -> list[Value] | None:
    """Pairs neighbourhoods with values that turn out to be the same all over a world."""
    lists = [operand for operand in operands if isinstance(operand, Many)]
    if not isinstance(lists[0], Neighbourhood) or not are_paired(lists):
        return None
    paired = []
    for operand in operands:
        if not isinstance(operand, Many):
            uniform = selection.by_world(operand)
            if uniform is None:
                return None
            operand = uniform
            if uniform.level is CELL:
                data = uniform.data.repeat(lists[0].groups.sizes)
                operand = lists[0].like(data)
        paired.append(operand)
    return paired


def _have_one_layout(first: Many, second: Many) -> bool:
    if type(first) is not type(second) or first.level is not second.level:
        return False
    if isinstance(first, View) and isinstance(second, View) and not first.sees_like(second):
        return False
    return first.groups.matches(second.groups)
