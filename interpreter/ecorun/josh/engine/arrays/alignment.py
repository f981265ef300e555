"""Brings the operands of an elementwise operation to one layout, at the coarsest level."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from numpy.random import Generator

from ecorun.josh.engine.arrays.askers import Askers
from ecorun.josh.engine.arrays.groups import Array, Bools
from ecorun.josh.engine.arrays.neighbours import Near
from ecorun.josh.engine.arrays.sampling import with_replacement
from ecorun.josh.engine.arrays.sets import joined
from ecorun.josh.engine.arrays.values import CELL, ROW, UNIFORM, Many, Value


class SizeError(Exception):
    """Collections cannot be paired. `operands` have one entry for each asker."""

    def __init__(self, operands: list[Value]) -> None:
        self.operands = operands
        self.sizes = np.array([many.groups.sizes for many in operands if isinstance(many, Many)])
        self.differ: Bools = (self.sizes != self.sizes[0]).any(axis=0)


def align(operands: Sequence[Value], askers: Askers) -> tuple[Value, list[Array]]:
    """A value with the layout of the result, and arrays that NumPy can broadcast to it."""
    finest = operands[0]
    for operand in operands:
        if type(operand) is not Value:
            return _align_collections(list(operands), askers)
        if operand.level > finest.level:
            finest = operand
    if finest.level is not ROW:
        return finest, [operand.data for operand in operands]
    return finest, [(askers.spread(o) if o.level is CELL else o).data for o in operands]


def side_by_side(operands: Sequence[Many], askers: Askers) -> list[Many]:
    """Plain collections with the same number of groups."""
    plain = [askers.plain(operand) for operand in operands]
    if all(operand.level is plain[0].level for operand in plain):
        return plain
    return [askers.spread(operand) for operand in plain]


def resampled(
    error: SizeError, draws: int, askers: Askers, stream: Callable[[int], Generator]
) -> list[Value]:
    """The operands, with `draws` values drawn from each collection wherever their sizes differ."""
    counts = np.where(error.differ & error.sizes.all(axis=0), draws, 0)
    operands = list(error.operands)
    for index, many in enumerate(operands):
        if isinstance(many, Many):
            drawn = with_replacement(many, counts, askers, stream(index))
            paired = many.keep(~error.differ.repeat(many.groups.sizes))
            operands[index] = joined(paired, Many(ROW, drawn.data, drawn.groups))
    return operands


def _align_collections(operands: list[Value], askers: Askers) -> tuple[Value, list[Array]]:
    if not _pair_up(operands):
        operands = [askers.plain(operand) for operand in operands]
    if not _pair_up(operands):
        operands = [askers.compact(operand) for operand in operands]
    if not _pair_up(operands):
        raise SizeError(operands)
    lists = [operand for operand in operands if isinstance(operand, Many)]
    layout = lists[0]
    weights = [many.weights for many in lists if many.weights is not None]
    if any(other is not layout.weights for other in weights):
        # `.count` has weights of 1, so a product with it is not weighed a second time.
        layout = layout.rebuilt(layout.data, layout.groups, reduce(np.minimum, weights))

    def member_by_member(operand: Value) -> Array:
        if isinstance(operand, Many) or operand.level is UNIFORM:
            return operand.data
        entries = askers.spread(operand) if layout.level is ROW else operand
        return entries.data.repeat(layout.groups.sizes)

    return layout, [member_by_member(operand) for operand in operands]


def _pair_up(operands: list[Value]) -> bool:
    """Whether the collections have one layout, and no other operand is finer than it."""
    first = next(operand for operand in operands if isinstance(operand, Many))
    finest = UNIFORM if isinstance(first, Near) else first.level
    return all(
        _alike(first, operand) if isinstance(operand, Many) else operand.level <= finest
        for operand in operands
    )


def _alike(first: Many, second: Many) -> bool:
    if type(first) is not type(second) or first.level is not second.level:
        return False
    if isinstance(first, Near) and isinstance(second, Near) and not first.reaches_like(second):
        return False
    return first.groups.matches(second.groups)
