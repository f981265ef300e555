"""Reductions of collections, for every selected row at once.

Most are a summary of a group that can be merged with another group's, so that one definition
serves a plain collection and a stencil of cells.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.neighbours import Neighbourhood
from ecorun.josh.engine.arrays.ranks import Ranked
from ecorun.josh.engine.arrays.selections import Selection
from ecorun.josh.engine.arrays.values import CELL, CONSTANT, ROW, Many, Value
from ecorun.josh.engine.kernels.stencils import Merge, stencil

_MOST_STENCILS = 64


class Reduction(NamedTuple):
    summarize: Callable[[Many], list[Array]]
    """Returns arrays with one number for each group, or for each row of a Ranked collection."""
    merge: Merge
    finish: Callable[..., Array]
    empty: float = 0.0
    finish_weighted: Callable[..., Array] | None = None
    """It takes the place of `finish` where members have weights."""


def reduce(function: str, many: Many, selection: Selection) -> Value:
    reduction = REDUCTIONS[function]
    if reduction.finish_weighted and many.weights is not None:
        reduction = reduction._replace(finish=reduction.finish_weighted)
    if isinstance(many, Ranked):
        return Value(ROW, reduction.finish(*reduction.summarize(many)))
    if isinstance(many, Neighbourhood) and (merged := _by_stencil(reduction, many, selection)):
        return merged
    many = selection.listed(many)
    return Value(many.level, reduction.finish(*reduction.summarize(many)))


def _by_stencil(reduction: Reduction, near: Neighbourhood, selection: Selection) -> Value | None:
    """Returns None if the rows' radii are so varied that listing their neighbours is cheaper."""
    space = selection.space
    if near.radius.level is CONSTANT:
        shapes, shape_of = space.half_widths(near.radius.data), None
    else:
        radii, radius_of = np.unique(selection.spread(near.radius).data, return_inverse=True)
        halves = space.half_widths(radii)
        changes = np.ones(len(radii), np.bool_)
        changes[1:] = (halves[1:] != halves[:-1]).any(axis=1)
        shapes, shape_of = halves[changes], (changes.cumsum() - 1).take(radius_of)
        if len(shapes) > _MOST_STENCILS:
            space.require_alone()
        if len(shapes) > _MOST_STENCILS * max(1, selection.size // space.cell_count):
            return None
    summaries = np.stack(reduction.summarize(near))
    cells = summaries.reshape(len(summaries), space.world_count, space.rows, space.columns)

    def merged(shape: Array) -> Array:
        return reduction.finish(*stencil(cells, shape, reduction.merge, reduction.empty)).ravel()

    if shape_of is None:
        return Value(CELL, merged(shapes[0]))
    result = np.empty(selection.size)
    for index, shape in enumerate(shapes):
        positions = np.flatnonzero(shape_of == index)
        result[positions] = merged(shape).take(selection.cells.take(positions))
    return Value(ROW, result)


def _fold(many: Many, function: np.ufunc, data: Array, neutral: float) -> Array:
    if isinstance(many, Ranked):
        return many.running(function, data, neutral)
    return many.groups.fold(function, data, neutral)


def _sizes(many: Many) -> Array:
    return many.seen() if isinstance(many, Ranked) else many.groups.sizes


def _count(many: Many) -> Array:
    if many.weights is None:
        return _sizes(many).astype(np.float64)
    return _fold(many, np.add, many.weights, 0.0)


def _whole(counts: Array) -> Array:
    """Rounds away the error of weights such as 1000 / 3, which must add up to what was asked."""
    nearest = np.rint(counts)
    return np.where(np.abs(counts - nearest) <= 1e-12 * nearest, nearest, counts)


def _total(many: Many, data: Array) -> Array:
    data = data.astype(np.float64, copy=False)
    return _fold(many, np.add, data if many.weights is None else data * many.weights, 0.0)


def _moments(many: Many) -> list[Array]:
    """Returns the count, the mean and the sum of squared deviations from it."""
    count = _count(many)
    mean = np.where(count > 0, _total(many, many.data) / count, 0.0)
    if not isinstance(many, Ranked):
        apart = many.data - mean.repeat(many.groups.sizes)
        return [count, mean, _total(many, apart * apart)]
    # Each row has its own mean. Measuring from a member that all see keeps the digits instead.
    apart = many.data - many.first_in_order()
    squares = _total(many, apart * apart) - np.square(_total(many, apart)) / count
    return [count, mean, np.maximum(squares, 0)]


def _merge_moments(into: Array, other: Array) -> None:
    """This is the update of Chan, Golub and LeVeque, which loses nothing to a large mean."""
    count, mean, squares = into
    together = count + other[0]
    apart = other[1] - mean
    shift = apart * (other[0] / np.maximum(together, 1))
    squares += other[2] + apart * shift * count
    mean += shift
    count[...] = together


def _deviation(count: Array, _mean: Array, squares: Array) -> Array:
    return np.where(count > 0, np.sqrt(squares / np.where(count > 1, count - 1, 1)), np.nan)


def _add(into: Array, other: Array) -> None:
    into += other


def _largest(sign: float) -> Reduction:
    """Returns `max`, or with a sign of -1 `min`. Its second summary tells if there is a member."""
    pick = np.maximum if sign > 0 else np.minimum

    def summarize(many: Many) -> list[Array]:
        best = _fold(many, pick, many.data.astype(np.float64, copy=False), -sign * np.inf)
        return [sign * best, _sizes(many)]

    return Reduction(
        summarize,
        lambda into, other: np.maximum(into, other, out=into),
        lambda best, sizes: np.where(sizes > 0, sign * best, np.nan),
        -np.inf,
    )


REDUCTIONS = {
    "count": Reduction(
        lambda many: [_count(many)], _add, lambda count: count, finish_weighted=_whole
    ),
    "sum": Reduction(lambda many: [_total(many, many.data)], _add, lambda total: total),
    "mean": Reduction(lambda many: [_total(many, many.data), _count(many)], _add, np.divide),
    "std": Reduction(_moments, _merge_moments, _deviation),
    "min": _largest(-1.0),
    "max": _largest(1.0),
}
