"""`count`, `sum`, `mean`, `std`, `min` and `max`, for every asker at once.

Each is a summary of a group that can be merged with another's, so the same definition serves a
plain collection and a stencil of cells.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ecorun.josh.engine.arrays.askers import Askers
from ecorun.josh.engine.arrays.groups import Array
from ecorun.josh.engine.arrays.neighbours import Absorb, Near, stencil
from ecorun.josh.engine.arrays.values import CELL, ROW, UNIFORM, Many, Value

_MOST_STENCILS = 64


class Reduction(NamedTuple):
    summarize: Callable[[Many], list[Array]]
    """Each array has one number for each group."""
    absorb: Absorb
    finish: Callable[..., Array]
    empty: float = 0.0


def reduce(function: str, many: Many, askers: Askers) -> Value:
    reduction = REDUCTIONS[function]
    if isinstance(many, Near):
        merged = _by_stencil(reduction, many, askers)
        if merged is not None:
            return merged
        many = askers.plain(many)
    return Value(many.level, reduction.finish(*reduction.summarize(many)))


def _by_stencil(reduction: Reduction, near: Near, askers: Askers) -> Value | None:
    """None if the askers' reaches are so varied that listing their neighbours is cheaper."""
    if near.radius.level is UNIFORM:
        shapes, shape_of = near.extent.half_widths(near.radius.data), None
    else:
        radii, radius_of = np.unique(askers.spread(near.radius).data, return_inverse=True)
        halves = near.extent.half_widths(radii)
        changes = np.ones(len(radii), np.bool_)
        changes[1:] = (halves[1:] != halves[:-1]).any(axis=1)
        shapes, shape_of = halves[changes], (changes.cumsum() - 1).take(radius_of)
        if len(shapes) > _MOST_STENCILS * max(1, askers.size // askers.space.cell_count):
            return None
    cells = np.stack(reduction.summarize(near)).reshape(-1, *near.extent)

    def merged(shape: Array) -> Array:
        return reduction.finish(*stencil(cells, shape, reduction.absorb, reduction.empty)).ravel()

    if shape_of is None:
        return Value(CELL, merged(shapes[0]))
    result = np.empty(askers.size)
    for index, shape in enumerate(shapes):
        rows = np.flatnonzero(shape_of == index)
        result[rows] = merged(shape).take(askers.cells.take(rows))
    return Value(ROW, result)


def _count(many: Many) -> Array:
    if many.weights is None:
        return many.groups.sizes.astype(np.float64)
    return many.groups.fold(np.add, many.weights, 0.0)


def _whole(counts: Array) -> Array:
    """Weights such as 1000 / 3 must add up to what was asked for."""
    nearest = np.rint(counts)
    return np.where(np.abs(counts - nearest) <= 1e-12 * nearest, nearest, counts)


def _total(many: Many, data: Array) -> Array:
    data = data.astype(np.float64, copy=False)
    return many.groups.fold(np.add, data if many.weights is None else data * many.weights, 0.0)


def _moments(many: Many) -> list[Array]:
    count = _count(many)
    mean = np.where(count > 0, _total(many, many.data) / count, 0.0)
    apart = many.data - mean.repeat(many.groups.sizes)
    return [count, mean, _total(many, apart * apart)]


def _absorb_moments(into: Array, other: Array) -> None:
    """The pairwise update of Chan, Golub and LeVeque, which loses nothing to a large mean."""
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
    """`max`, or with a sign of -1 `min`. The second summary is positive where there is any."""
    pick = np.maximum if sign > 0 else np.minimum

    def summarize(many: Many) -> list[Array]:
        best = many.groups.fold(pick, many.data.astype(np.float64, copy=False), -sign * np.inf)
        return [sign * best, many.groups.sizes]

    return Reduction(
        summarize,
        lambda into, other: np.maximum(into, other, out=into),
        lambda best, sizes: np.where(sizes > 0, sign * best, np.nan),
        -np.inf,
    )


REDUCTIONS = {
    "count": Reduction(lambda many: [_count(many)], _add, _whole),
    "sum": Reduction(lambda many: [_total(many, many.data)], _add, lambda total: total),
    "mean": Reduction(lambda many: [_total(many, many.data), _count(many)], _add, np.divide),
    "std": Reduction(_moments, _absorb_moments, _deviation),
    "min": _largest(-1.0),
    "max": _largest(1.0),
}
