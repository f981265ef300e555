"""shade.josh in NumPy, sorting each cell's trees so that a running sum gives their shade."""

import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.baselines.common import centres, write_csv

SIDE, TREES = 10, 1000


def steps() -> Iterator[dict]:
    height = np.random.default_rng(1).uniform(1, 20, (SIDE * SIDE, TREES))
    leaf = np.ones_like(height)
    for _ in range(50):
        tallest_first = np.argsort(-height, axis=1)
        leaves = np.take_along_axis(leaf, tallest_first, axis=1)
        shade = np.empty_like(height)
        np.put_along_axis(shade, tallest_first, leaves.cumsum(axis=1) - leaves, axis=1)
        leaf, height = height / 20, height + 0.3 * 2.718281828 ** (-shade / TREES)
        yield {"height": height.mean(axis=1)}


if __name__ == "__main__":
    write_csv(sys.argv[1], centres(SIDE, SIDE, 10), steps())
