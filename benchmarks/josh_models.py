"""Whole runs of Josh models, CSV included, against the same models written in NumPy."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow.csv

from benchmarks.harness import (
    ECOLSP,
    FOLDER,
    MEGABYTE,
    PYTHON,
    SHARED,
    BenchmarkError,
    Ratio,
    compare,
)

_TOLERANCE = 0.02
"""The two make different draws, so they agree only in the mean over the grid."""


def measure() -> Iterator[Ratio]:
    yield against_numpy(FOLDER / "models/plantation.josh", "plantation")
    yield against_numpy(FOLDER / "models/heath.josh", "heath")
    if (SHARED / "benchmarks").is_dir():
        data = SHARED / "corpus/forevertree/data"
        yield against_numpy(SHARED / "benchmarks/forevertree_1km.josh", "forevertree", data)
        yield against_numpy(SHARED / "benchmarks/woodland.josh", "woodland")
        yield against_numpy(SHARED / "benchmarks/shade.josh", "shade", target=1.5)


def against_numpy(model: Path, baseline: str, *arguments: Path, target: float = 1) -> Ratio:
    with TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ecolsp.csv"), Path(folder, "numpy.csv")
        ratio = compare(
            f"{model.name} / NumPy",
            [*ECOLSP, "run", model, "--seed", "1", "-o", ours],
            [*PYTHON, "-m", f"benchmarks.baselines.{baseline}", theirs, *arguments],
            target,
            peak_target=500 * MEGABYTE,
            cwd=FOLDER.parent,
        )
        require_same_results(ours, theirs)
    return ratio


def require_same_results(ours: Path, theirs: Path) -> None:
    first, second = pyarrow.csv.read_csv(ours), pyarrow.csv.read_csv(theirs)
    if first.column_names != second.column_names or len(first) != len(second):
        raise BenchmarkError("ecolsp and NumPy wrote different columns or numbers of rows")
    steps = len(first["step"].unique())
    for name in first.column_names:
        means = [table[name].to_numpy().reshape(steps, -1).mean(1) for table in (first, second)]
        if not np.allclose(*means, rtol=0, atol=_TOLERANCE * np.abs(means[1]).max()):
            raise BenchmarkError(f"ecolsp and NumPy disagree on `{name}`:\n{means[0]}\n{means[1]}")
