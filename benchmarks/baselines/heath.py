import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.baselines.common import centres, sum_round, write_csv

SIDE = 100
CELLS = SIDE * SIDE
SEEDLING, FLOWERING, DEAD = np.arange(3, dtype=np.int8)
random = np.random.default_rng(1)


def newborn(cell: np.ndarray) -> list[np.ndarray]:
    size = len(cell)
    return [cell, np.full(size, SEEDLING), random.random(size) * 0.02, np.zeros(size)]


def grow(shrubs: list[np.ndarray], frost_risk: np.ndarray) -> None:
    cell, state, cover, flowers = shrubs
    young, old = np.flatnonzero(state == SEEDLING), np.flatnonzero(state == FLOWERING)
    grown = cover[young] + random.random(len(young)) * 0.01
    cover[young] = grown
    state[young[grown > 0.03]] = FLOWERING
    state[young[random.random(len(young)) < frost_risk[cell[young]]]] = DEAD
    flowers[old] = random.random(len(old)) * 20
    state[old[random.random(len(old)) < 0.08]] = DEAD


def steps() -> Iterator[dict]:
    shrubs = newborn(np.arange(CELLS).repeat(20))
    for _ in range(50):
        seed = sum_round(np.bincount(shrubs[0], shrubs[3], CELLS), SIDE, 2.5) / 1000
        frost_risk = np.where(random.random(CELLS) < 0.1, 0.4, 0.05)
        grow(shrubs, frost_risk)
        living = shrubs[1] != DEAD
        shrubs = [column[living] for column in shrubs]
        count = np.bincount(shrubs[0], minlength=CELLS)
        births = np.minimum(seed * random.random(CELLS) * 2, 24 - count).astype(int)
        young = newborn(np.arange(CELLS).repeat(births))
        grow(young, frost_risk)
        shrubs = [np.concatenate(pair) for pair in zip(shrubs, young, strict=True)]
        cell, state, cover, _ = shrubs
        yield {
            "shrubs": count + births,
            "flowering": np.bincount(cell[state == FLOWERING], minlength=CELLS),
            "cover": np.bincount(cell, cover, CELLS),
        }


if __name__ == "__main__":
    write_csv(sys.argv[1], centres(SIDE, SIDE, 10), steps())
