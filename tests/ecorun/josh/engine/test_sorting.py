"""The sort of many lists at once, against Python's own stable sort."""

import math

import numpy as np
import pytest

from ecorun.josh.engine.arrays.sorting import sort_lines

POOLS = {
    "plain": np.linspace(-5, 5, 1001),
    "ties": [1.0, 2.0, -3.0],
    "last bits": [1 + n * 2.0**-52 for n in range(9)] + [-1 - n * 2.0**-52 for n in range(9)],
    "extremes": [math.inf, -math.inf, 0.0, 5e-324, -5e-324, 1.7e308, math.nan],
    "missing with a sign": [-math.nan, 1.0, -1.0],
}


@pytest.mark.parametrize("pool", POOLS)
@pytest.mark.parametrize("width", [2, 8, 256])
def test_lines_are_sorted_stably_with_missing_keys_last(pool, width):
    keys = np.random.default_rng(1).choice(POOLS[pool], (20, width))
    order, found = sort_lines(keys)
    flat = keys.ravel().tolist()
    for line, indices in enumerate(order.tolist()):
        places = range(line * width, (line + 1) * width)
        present = sorted((i for i in places if not math.isnan(flat[i])), key=flat.__getitem__)
        assert indices == present + [i for i in places if math.isnan(flat[i])]
    np.testing.assert_array_equal(found, keys.ravel()[order])
