"""Pixels along one direction, known by their centres, which may rise or fall and be uneven."""

import numpy as np

from ecolang.core.data.header import Bounds
from ecolang.core.reader import ReadError
from ecorun.geodata.raster import Floats


class Axis:
    def __init__(self, name: str, centres: Floats, other: Floats) -> None:
        """A lone pixel is taken to be as wide as those of the `other` axis."""
        self.centres = centres
        self._sign = -1.0 if len(centres) > 1 and centres[0] > centres[-1] else 1.0
        rising = centres * self._sign
        gaps = np.diff(rising)
        if not (len(centres) and np.isfinite(centres).all() and (gaps > 0).all()):
            raise ReadError(f"its `{name}` coordinates are missing or out of order")
        ends = gaps if len(gaps) else np.abs(np.diff(other)) if len(other) > 1 else np.ones(1)
        first, last = rising[0] - ends[0] / 2, rising[-1] + ends[-1] / 2
        self._edges = np.concatenate(([first], rising[:-1] + gaps / 2, [last]))
        self.low, self.high = sorted((float(first * self._sign), float(last * self._sign)))

    def locate(self, points: Floats) -> Floats:
        """The pixel that each point is in: -1 before the first, and their number after the last."""
        passed = np.searchsorted(self._edges, points * self._sign, side="right")
        return np.asarray(passed - 1, dtype=np.float64)


class Lattice:
    """Pixels in straight rows and columns."""

    def __init__(self, x: Axis, y: Axis) -> None:
        self._x, self._y = x, y
        self.columns, self.rows = len(x.centres), len(y.centres)
        self.bounds = Bounds(x.low, y.low, x.high, y.high)

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return self._x.locate(x), self._y.locate(y)

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        x, y = np.meshgrid(self._x.centres[columns], self._y.centres[rows])
        return x, y
