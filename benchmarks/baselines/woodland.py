import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.baselines.common import centres, sum_round, write_csv

SIDE = 100
CELLS = SIDE * SIDE
YOUNG, ADULT, DEAD = np.arange(3, dtype=np.int8)
random = np.random.default_rng(1)


def newborn(cell: np.ndarray, are_founders: bool) -> list[np.ndarray]:
    age = random.random(len(cell)) * 30 if are_founders else np.zeros(len(cell))
    return [cell, np.where(age > 10, ADULT, YOUNG), age, np.full(len(cell), 0.1)]


def grow(trees: list[np.ndarray], fire: np.ndarray) -> None:
    cell, state, age, height = trees
    age += 1
    young, adult = np.flatnonzero(state == YOUNG), np.flatnonzero(state == ADULT)
    height[young] += random.normal(0.3, 0.05, len(young))
    height[adult] = np.minimum(height[adult] + 0.1, 12)
    state[young[age[young] > 10]] = ADULT
    state[young[fire[cell[young]] | (random.random(len(young)) < 0.06)]] = DEAD
    state[adult[random.random(len(adult)) < np.where(fire, 0.5, 0.03)[cell[adult]]]] = DEAD


def steps() -> Iterator[dict]:
    trees = newborn(np.arange(CELLS).repeat(20), are_founders=True)
    adults = np.bincount(trees[0][trees[1] == ADULT], minlength=CELLS)
    for _ in range(50):
        living = trees[1] != DEAD
        trees = [column[living] for column in trees]
        fire = random.random(CELLS) < 0.02
        grow(trees, fire)
        count = np.bincount(trees[0], minlength=CELLS)
        seeds = sum_round(adults, SIDE, 1.5) * random.random(CELLS) * 0.04
        births = np.minimum(seeds.astype(int), 25 - count)
        young = newborn(np.arange(CELLS).repeat(births), are_founders=False)
        grow(young, fire)
        trees = [np.concatenate(pair) for pair in zip(trees, young, strict=True)]
        cell, state, _, height = trees
        adults = np.bincount(cell[state == ADULT], minlength=CELLS)
        yield {
            "trees": count + births,
            "adults": adults,
            "height": np.bincount(cell, height, CELLS),
        }


if __name__ == "__main__":
    write_csv(sys.argv[1], centres(SIDE, SIDE, 30), steps())
