"""NumPy arrays as Arrow arrays, and Arrow's kernels for text, without slow imports.

`pyarrow.array` would import pandas, which takes longer than writing a million rows. `Array.cast`
would import `pyarrow.compute`, which takes longer than writing a hundred thousand.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

try:
    from pyarrow._compute import CastOptions, JoinOptions, call_function
except ImportError:
    from pyarrow.compute import CastOptions, JoinOptions, call_function


def numbers(values: NDArray[Any], missing: NDArray[np.bool_] | None = None) -> pa.Array:
    """Truths too."""
    kind = pa.from_numpy_dtype(values.dtype)
    valid = None if missing is None or not missing.any() else _bits(~missing)
    data = _bits(values) if values.dtype == bool else pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(kind, len(values), [valid, data])


def texts(values: Sequence[str]) -> pa.Array:
    encoded = [value.encode(errors="replace") for value in values]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))]
    return pa.Array.from_buffers(pa.string(), len(values), buffers)


def coded(codes: NDArray[Any], names: pa.Array) -> pa.Array:
    """A negative code is null."""
    return pa.DictionaryArray.from_arrays(numbers(codes, codes < 0), names, safe=False)


def labelled(codes: NDArray[Any], names: Sequence[str]) -> pa.Array:
    return as_text(coded(codes, texts(names)))


def as_text(values: pa.Array) -> pa.Array:
    """A number becomes the shortest text that reads back as the same number."""
    if values.type == pa.string():
        return values
    return call_function("cast", [values], CastOptions.safe(pa.string()))


def joined(parts: Sequence[pa.Array | str], separator: str) -> pa.Array:
    """Joins the parts as text, row by row. A string is the same in every row; a null is empty."""
    operands = [
        texts([each])[0] if isinstance(each, str) else as_text(each) for each in [*parts, separator]
    ]
    return call_function("binary_join_element_wise", operands, JoinOptions("replace"))


def _bits(truths: NDArray[np.bool_]) -> pa.Buffer:
    return pa.py_buffer(np.packbits(truths, bitorder="little"))
