"""Pixels that each have their own longitude and latitude, as in regional climate models."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ecolang.core.data.header import Bounds
from ecolang.core.reader import ReadError
from ecorun.geodata.raster import Floats

_MOST_MOVES = 50
_STARTS_ALONG_A_SIDE = 32
_TARGETS_AT_ONCE = 4096


class Mesh:
    def __init__(self, longitudes: Floats, latitudes: Floats) -> None:
        if min(longitudes.shape) < 2 or not np.isfinite([longitudes, latitudes]).all():
            raise ReadError("some of its longitudes and latitudes are missing")
        self._longitudes, self._latitudes = longitudes, latitudes
        self.rows, self.columns = longitudes.shape
        # The pixels at the edge reach half a pixel beyond their centres.
        edges = [np.pad(each, 1, "reflect", reflect_type="odd") for each in (longitudes, latitudes)]
        (left, right), (bottom, top) = (
            ((outer.min() + inner.min()) / 2, (outer.max() + inner.max()) / 2)
            for outer, inner in zip(edges, (longitudes, latitudes), strict=True)
        )
        self.bounds = Bounds(left, max(bottom, -90), right, min(top, 90))

    @cached_property
    def _frames(self) -> tuple[Floats, ...]:
        """Each pixel as a point in space, with the ways down and across from it. These need no
        care at the poles or the date line."""
        points = in_space(self._longitudes, self._latitudes)
        return points, *(np.gradient(points, axis=axis) for axis in (0, 1))

    def centres(self, rows: slice, columns: slice) -> tuple[Floats, Floats]:
        return self._longitudes[rows, columns], self._latitudes[rows, columns]

    def locate(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """By Newton's method, from the pixel that is nearest to the middle of the points."""
        targets = in_space(x, y)
        start = np.argmax(self._frames[0] @ np.nansum(targets, axis=0))
        found = self._walk(np.repeat([divmod(start, self.columns)], len(targets), axis=0), targets)
        if self._is_ring:
            # A walk cannot cross the seam, nor the fold of an ocean mesh round its poles.
            lost = np.flatnonzero(~self._is_inside(found))
            for some in np.array_split(lost, len(lost) // _TARGETS_AT_ONCE + 1):
                found[some] = self._across_seams(targets[some])
        return found[:, 1], found[:, 0]

    @cached_property
    def _is_ring(self) -> bool:
        """Whether the mesh goes round the globe, so that its last column meets its first."""
        row = self._frames[0][self.rows // 2]
        steps = np.linalg.norm(np.diff(row, axis=0), axis=1)
        return bool(np.linalg.norm(row[0] - row[-1]) < min(3 * steps.max(), steps.sum() / 2))

    def _is_inside(self, found: Floats) -> NDArray[np.bool_]:
        return np.asarray(((found >= 0) & (found < (self.rows, self.columns))).all(axis=1))

    def _across_seams(self, targets: Floats) -> Floats:
        """Walks from the nearest of some pixels all over the mesh, then from the other side."""
        sides = (np.linspace(0, n - 1, _STARTS_ALONG_A_SIDE) for n in (self.rows, self.columns))
        starts = np.stack(np.meshgrid(*sides), axis=-1).reshape(-1, 2).astype(np.intp)
        at = starts[np.argmax(targets @ self._frames[0][starts[:, 0], starts[:, 1]].T, axis=1)]
        found = self._walk(at, targets)
        at[:, 1] = self.columns - 1 - at[:, 1]
        mirrored = self._walk(at, targets)
        found = np.where(self._is_inside(found)[:, None], found, mirrored)
        # Rounding can leave a sliver between the last column and the first.
        in_seam = (found[:, 1] == -1) | (found[:, 1] == self.columns)
        found[in_seam, 1] = found[in_seam, 1].clip(0, self.columns - 1)
        return found

    def _walk(self, at: NDArray[np.intp], targets: Floats) -> Floats:
        """The row and the column of each target, found from the pixels `at`."""
        for _ in range(_MOST_MOVES):
            aim = np.nan_to_num(self._aim(at, targets))
            before, at = at, aim.clip(0, (self.rows - 1, self.columns - 1)).astype(np.intp)
            if np.abs(at - before).max(initial=0) <= 1:
                break
        return self._aim(at, targets)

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


def in_space(longitudes: Floats, latitudes: Floats) -> Floats:
    east, north = np.radians(longitudes), np.radians(latitudes)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)
