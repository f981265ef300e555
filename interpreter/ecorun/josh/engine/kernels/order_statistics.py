"""The reductions that need their members in order: `median`, `quantile` and `mode`.

A member that stands for several counts as that many equal members. An empty collection, and one
with a missing member, give a missing result.
"""

from collections.abc import Callable

import numpy as np

from ecolang.josh.builtins.operations import BINARY
from ecorun.josh.engine.arrays.groups import Array, Groups, at
from ecorun.josh.engine.arrays.texts import MISSING, Texts
from ecorun.josh.engine.arrays.values import Many
from ecorun.josh.ports import Floats


def quantile(many: Many, share: Array) -> Floats:
    """Interpolates between members as R's default does. `share` is for each group, or for all."""
    groups = many.groups
    if not groups.total:
        return np.full(groups.count, np.nan)
    values, weights = _sorted(many)
    starts, lasts = groups.offsets[:-1], groups.offsets[1:] - 1
    size = groups.sizes if weights is None else groups.fold(np.add, weights, 0.0)
    place = np.maximum(size - 1, 0) * np.clip(np.nan_to_num(share), 0, 1)
    below = np.floor(place)

    def member_at(rank: Array) -> Array:
        if weights is None:
            return at(values, np.minimum(starts + rank.astype(np.intp), lasts))
        passed = np.concatenate(([0.0], weights.cumsum()))
        found = passed.searchsorted(passed.take(starts) + rank + 1e-6, side="right") - 1
        return at(values, np.minimum(found, lasts))

    low, high = member_at(below), member_at(below + 1)
    result = np.where((place == below) | (low == high), low, low + (place - below) * (high - low))
    return np.where(_has_answer(groups, values) & ~np.isnan(share), result, np.nan)


def mode(many: Many) -> Floats:
    """Returns each group's commonest number, and of equally common ones the least."""
    groups = many.groups
    if not groups.total:
        return np.full(groups.count, np.nan)
    values, weights = _sorted(many)
    begins = np.ones(len(values), np.bool_)
    begins[1:] = ~BINARY["=="].compute(np, values[1:], values[:-1])
    begins[1:] |= groups.owners[1:] != groups.owners[:-1]
    starts, runs = np.flatnonzero(begins), groups.kept(begins)
    counts = np.add.reduceat(np.ones(len(values)) if weights is None else weights, starts)
    is_commonest = counts >= runs.fold(np.maximum, counts, 0.0).repeat(runs.sizes) * (1 - 1e-12)
    least = runs.fold(np.minimum, np.where(is_commonest, values.take(starts), np.inf), np.nan)
    return np.where(_has_answer(groups, values), least, np.nan)


def mode_of_texts(many: Many, texts: Texts) -> Array:
    """Returns the code of each group's commonest text, and of equals the first in the alphabet."""
    codes = np.unique(many.data[many.data >= 0])
    alphabetical = np.array([*sorted(codes.tolist(), key=texts.__getitem__), MISSING], np.int32)
    ranks = np.append(alphabetical[:-1].argsort(), np.nan)
    places = np.where(many.data >= 0, codes.searchsorted(many.data), len(codes))
    commonest = mode(many.like(ranks.take(places)))
    return alphabetical.take(np.nan_to_num(commonest, nan=len(codes)).astype(np.intp))


def _sorted(many: Many) -> tuple[Floats, Floats | None]:
    order = np.lexsort((many.data, many.groups.owners))
    weights = None if many.weights is None else many.weights.take(order)
    return many.data.take(order).astype(np.float64, copy=False), weights


def _has_answer(groups: Groups, values: Floats) -> Array:
    """Marks the groups that have members, none of them missing. Missing ones are sorted last."""
    has_answer: Array = (groups.sizes > 0) & ~np.isnan(at(values, groups.offsets[1:] - 1))
    return has_answer


ORDER_STATISTICS: dict[str, Callable[..., Floats]] = {
    "median": lambda many: quantile(many, np.array([0.5])),
    "quantile": quantile,
    "mode": mode,
}
