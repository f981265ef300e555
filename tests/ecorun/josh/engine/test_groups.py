"""The layout of collections, against lists of lists."""

import numpy as np
import pytest

from ecorun.josh.engine.arrays.groups import Groups


@pytest.mark.parametrize("sizes", [[], [0], [1, 0, 2], [64], [63, 1, 0, 64, 0], [5, 300, 0, 129]])
@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_what_is_kept_of_each_group(sizes, share):
    chance = np.random.default_rng(1)
    flags = [chance.random(size) < share for size in sizes]
    kept = Groups.of_sizes(np.array(sizes, int)).kept(np.concatenate([np.ones(0, bool), *flags]))
    assert kept.sizes.tolist() == [sum(each.tolist()) for each in flags]
