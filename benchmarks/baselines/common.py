"""What the baselines share: a CSV writer and a sum over neighbours."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.csv


def write_csv(path: str, places: dict[str, np.ndarray], steps: Iterable[dict]) -> None:
    """The columns that say where a row is are formatted once, and serve for every step."""
    fixed = {f"position.{axis}": _arrow(data).cast(pa.string()) for axis, data in places.items()}
    size = len(places["x"])
    writer = None
    for step, exports in enumerate(steps):
        columns = {name: _arrow(data) for name, data in exports.items()} | fixed
        columns |= {"step": _arrow(np.full(size, step)), "replicate": _arrow(np.zeros(size, int))}
        table = pa.Table.from_arrays(list(columns.values()), list(columns))
        options = pyarrow.csv.WriteOptions(quoting_style="none")
        writer = writer or pyarrow.csv.CSVWriter(path, table.schema, write_options=options)
        writer.write_table(table)
    writer.close()


def _arrow(data: np.ndarray) -> pa.Array:
    """`pa.array` would import pandas, wherever that is installed."""
    kind = pa.from_numpy_dtype(data.dtype)
    return pa.Array.from_buffers(kind, len(data), [None, pa.py_buffer(data)])


def centres(columns: int, rows: int, size: float) -> dict[str, np.ndarray]:
    x, y = np.meshgrid(np.arange(columns) + 0.5, np.arange(rows) + 0.5)
    return {"x": x.ravel() * size, "y": y.ravel() * size}


def sum_round(cells: np.ndarray, side: int, radius: float) -> np.ndarray:
    """On a square grid, the sum over the cells that a circle round each centre touches."""
    reach = int(radius + 0.5)
    padded = np.pad(cells.reshape(side, side), reach)
    total = np.zeros((side, side))
    for j, i in np.ndindex(2 * reach + 1, 2 * reach + 1):
        if np.hypot(max(abs(i - reach) - 0.5, 0), max(abs(j - reach) - 0.5, 0)) <= radius:
            total += padded[j : j + side, i : i + side]
    return total.ravel()
