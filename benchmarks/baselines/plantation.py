import sys
from collections.abc import Iterator

import numpy as np

from benchmarks.baselines.common import centres, write_csv

PLACES = centres(160, 90, 100)


def steps() -> Iterator[dict]:
    random = np.random.default_rng(1)
    height = np.full((len(PLACES["x"]), 10), 0.2)
    growth = np.empty_like(height)
    comfort = 1 - (2 * (8 + PLACES["y"] / 9000 * 16) / 30 - 1) ** 2
    for step in range(100):
        rain = 300 + PLACES["x"] / 16000 * 600 - step
        moisture = 1 / (1 + np.exp(6 - 12 * (rain - 200) / 500))
        random.standard_normal(out=growth)
        growth *= 0.1
        growth += 1
        growth *= (0.5 * comfort * moisture)[:, None]
        height += growth
        yield {"meanHeight": height.mean(axis=1), "tallest": height.max(axis=1)}


if __name__ == "__main__":
    write_csv(sys.argv[1], PLACES, steps())
