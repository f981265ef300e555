"""What is drawn of a run in any language: quantities over time, and their maps."""

import math
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

Values = Sequence[float | None]
"""None is a missing value."""

_MOST_LINES = 6
_WIDEST_RATIO = 25
"""Beside a line that is this many times higher, a line looks flat."""


class Series(NamedTuple):
    """One quantity over time: its mean over the grid, then over replicates."""

    name: str
    unit: str
    steps: Sequence[int]
    mean: Values
    low: Values
    high: Values
    """The least and the greatest of the replicates."""
    percent: bool = False
    """Whether 0.25 is shown as 25%."""
    whole: str = ""
    """The text or state machine of which this is one value's share or count."""
    label: str = ""
    """That value."""
    clock: str = "step"
    """The language's word for one of `steps`."""
    dates: Sequence[str] = ()
    """The day on which each step begins, as ISO text, if the run has a calendar."""

    def moment(self, index: int) -> str:
        """One of the steps in words: `step 3`, or its date."""
        return self.dates[index] if self.dates else f"{self.clock} {self.steps[index]}"


class Extent(NamedTuple):
    """The outer edges of a map, in the coordinates that the model uses."""

    west: float
    east: float
    south: float
    north: float
    unit: str
    metres: float | None
    """The side of one square of the map, where that is known."""
    on_globe: bool
    """On the globe, row 0 is the northern one, and `east` holds for the southern row. Elsewhere
    rows follow `here.y`, so row 0 is the southern one."""


@dataclass(frozen=True, eq=False)
class Frames(Sequence[Values]):
    """A map's values as one buffer of doubles, which is far cheaper to send than lists."""

    doubles: bytes
    cells: int

    def __len__(self) -> int:
        return len(self.doubles) // (8 * self.cells)

    @overload
    def __getitem__(self, index: int) -> Values: ...
    @overload
    def __getitem__(self, index: slice) -> list[Values]: ...
    def __getitem__(self, index: int | slice) -> Values | list[Values]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        start = range(len(self))[index] * 8 * self.cells
        return finite(array("d", self.doubles[start : start + 8 * self.cells]))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __hash__(self) -> int:
        return hash(self.doubles)


class GridMap(NamedTuple):
    """One quantity over the grid, as the mean of the replicates, thinned to a bounded size."""

    name: str
    unit: str
    columns: int
    rows: int
    steps: Sequence[int]
    frames: Sequence[Values]
    """One for each step, row by row from cell (0, 0)."""
    percent: bool = False
    labels: Sequence[str] = ()
    """For text, the values are indices into these: each cell's commonest over the replicates."""
    stride: int = 1
    """Column i of the map is column `i * stride` of the grid, and rows likewise."""
    extent: Extent | None = None
    dates: Sequence[str] = ()
    """As in a Series."""


class Snapshot(NamedTuple):
    """What a run has gathered so far."""

    series: list[Series]
    maps: list[GridMap]
    replicates: int


def finite(values: Iterable[float | None]) -> list[float | None]:
    """The values as Python's own numbers, with None for NaN and the infinities."""
    return [float(each) if each is not None and math.isfinite(each) else None for each in values]


def charts(series: Iterable[Series]) -> list[list[Series]]:
    """Groups the parts of each whole, and the lines that can be read on one axis."""
    groups: list[list[Series]] = []
    for each in series:
        if group := next((group for group in groups if _belongs(each, group)), None):
            group.append(each)
        else:
            groups.append([each])
    return groups


def _belongs(series: Series, group: list[Series]) -> bool:
    first = group[0]
    if series.whole or first.whole:
        return series.whole == first.whole
    if (series.unit, series.percent) != (first.unit, first.percent) or len(group) >= _MOST_LINES:
        return False
    peaks = [peak for each in (*group, series) if (peak := _peak(each))]
    return not peaks or max(peaks) <= _WIDEST_RATIO * min(peaks)


def _peak(series: Series) -> float:
    return max((abs(value) for value in series.mean if value is not None), default=0.0)
