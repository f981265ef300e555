"""Loading a table of a million rows, against pyarrow's own reader."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import repeat

import numpy as np
import pyarrow as pa
from pyarrow import csv

from benchmarks.harness import Ratio

_ROWS = 1_000_000


def measure() -> Iterator[Ratio]:
    from ecorun.geodata import tables

    random = np.random.default_rng(1)
    columns = {name: random.uniform(0, 1000, _ROWS).round(2) for name in ("x", "y", "height (m)")}
    species = random.choice(["oak", "pine", "birch"], _ROWS)
    with TemporaryDirectory() as folder:
        # A table is remembered by its file, so each try gets a new one.
        paths = [str(Path(folder, f"{number}.csv")) for number in range(5)]
        for path in paths:
            csv.write_csv(pa.table({"species": species, **columns}), path)
        unread = iter(paths)
        ours = min(
            repeat(lambda: tables.load_table(next(unread)).header("height"), number=1, repeat=5)
        )
        theirs = min(repeat(lambda: csv.read_csv(paths[0]), number=1, repeat=5))
    yield Ratio("a table of a million rows / pyarrow", ours, theirs, 3)
