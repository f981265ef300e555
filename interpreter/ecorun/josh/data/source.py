"""What every open data file offers to a run, and how several time slices become one."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

import numpy as np

from ecolang.josh.data.slices import Choice, Doubt
from ecolang.josh.program.model import Grid, Layer
from ecorun.josh.ports import Column, Floats, Indices

COMBINE = {"mean": np.add, "sum": np.add, "min": np.fmin, "max": np.fmax}
GAPS = Doubt("gaps", "some of its values within a step are missing, and the rest are combined")

_NO_DATA_MARKS = frozenset((-999, -999.9, -9999, -9999.9, -99999, -999999, -32768, -32767, 65535))
_HUGE = 1e19


class Context(NamedTuple):
    """What a source needs of the run that reads it."""

    layer: Layer
    grid: Grid
    warn: Callable[[Doubt], None]
    note: Callable[[str], None]
    """Adds a few words to the line on which the run lists the file."""

    def screened(self, values: Floats) -> Floats:
        """The same values, after a warning if the least or the greatest looks like no-data."""
        if values.size:
            for extreme in (float(np.fmin.reduce(values)), float(np.fmax.reduce(values))):
                if abs(extreme) >= _HUGE or round(extreme, 2) in _NO_DATA_MARKS:
                    clause = (
                        f"it holds {extreme:.6g}, which looks like a mark for no data but is not "
                        "declared as one, so it is read as a number"
                    )
                    self.warn(Doubt("no-data", clause))
        return values

    def combined(self, slices: Iterable[Floats]) -> Floats:
        """Applies `source.aggregate` one slice at a time, passing over missing values."""
        how, each = self.layer.aggregate or "sum", map(self.screened, slices)
        total, seen, present = next(each), 1, None
        for values in each:
            if present is None:
                present = (~np.isnan(total)).astype(np.intp)
                total = total.copy()
            is_present = ~np.isnan(values)
            np.copyto(total, values, where=present == 0)
            COMBINE[how](total, values, out=total, where=is_present & (present > 0))
            present += is_present
            seen += 1
        if present is None:
            return total
        if ((present > 0) & (present < seen)).any():
            self.warn(GAPS)
        return total / np.maximum(present, 1) if how == "mean" else total


class Source(Protocol):
    """One variable of an open file, as seen from the grid. Failures are raised as ReadError."""

    def centres(self, chosen: Choice) -> Column: ...

    def pixels(self, chosen: Choice) -> tuple[Indices, Column]: ...

    def close(self) -> None: ...


def one_each(grid: Grid, values: Column) -> tuple[Indices, Column]:
    """The pixels of a source that has a single value in each cell."""
    return np.arange(grid.columns * grid.rows + 1), values
