"""Pixels that each have their own longitude and latitude, as in regional climate models."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ecolang.core.reader import ReadError
from ecorun.geodata.raster import Bounds, Floats

_MOST_MOVES = 50


class Mesh:
    def __init__(self, longitudes: Floats, latitudes: Floats) -> None:
        if min(longitudes.shape) < 2 or not np.isfinite([longitudes, latitudes]).all():
            raise ReadError("some of its longitudes and latitudes are missing")
        self._longitudes, self._latitudes = longitudes, latitudes
        self.rows, self.columns = longitudes.shape
        self.bounds = Bounds(longitudes.min(), latitudes.min(), longitudes.max(), latitudes.max())

    @cached_property
    def _frames(self) -> tuple[Floats, ...]:
        """Each pixel as a point in space, with the ways down and across from it. These need no
        care at the poles or the date line."""
        points = _in_space(self._longitudes, self._latitudes)
        return points, *(np.gradient(points, axis=axis) for axis in (0, 1))

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        return self._longitudes[rows, columns], self._latitudes[rows, columns]

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """By Newton's method, from the pixel that is nearest to the middle of the points."""
        targets = _in_space(x, y)
        start = np.argmax(self._frames[0] @ targets.sum(axis=0))
        at = np.repeat([divmod(start, self.columns)], len(targets), axis=0)
        for _ in range(_MOST_MOVES):
            aim = np.nan_to_num(self._aim(at, targets))
            before, at = at, aim.clip(0, (self.rows - 1, self.columns - 1)).astype(np.intp)
            if np.abs(at - before).max() <= 1:
                break
        rows, columns = self._aim(at, targets).T
        return columns, rows

    def _aim(self, at: NDArray[np.intp], targets: Floats) -> Floats:
        """The row and column of each target, if the mesh went on as it is at that pixel."""
        points, down, across = (each[at[:, 0], at[:, 1]] for each in self._frames)
        normal = np.cross(down, across)
        duals = np.stack([np.cross(across, normal), np.cross(normal, down)], axis=1)
        with np.errstate(divide="ignore", invalid="ignore"):
            duals /= (normal**2).sum(axis=1)[:, None, None]
            moves = np.vecdot(duals, (targets - points)[:, None])
        is_this_side = (targets * points).sum(axis=1, keepdims=True) > 0
        return np.where(is_this_side, np.rint(at + moves), np.nan)


def _in_space(longitudes: Floats, latitudes: Floats) -> Floats:
    east, north = np.radians(longitudes), np.radians(latitudes)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)
