"""Combines the tallies of a run's replicates into its series and maps."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ecolang.josh.globe import EARTH_RADIUS
from ecolang.josh.program.model import Grid, Program, Simulation
from ecolang.josh.program.types import Kind
from ecorun.josh.output.table import TRUTHS
from ecorun.josh.ports import Floats
from ecorun.josh.tally import MOST_LABELS, Quantity, Survey, Tally
from ecorun.series import Extent, Frames, GridMap, Series, Snapshot, finite


class _Running:
    """The mean, the least and the greatest of some arrays, leaving out what is missing."""

    def __init__(self) -> None:
        self._count: NDArray[np.int32] | None = None

    def add(self, values: Floats) -> None:
        known = np.isfinite(values)
        values = np.where(known, values, np.nan)
        if self._count is None:
            self._sum = self.low = self.high = values
            self._count = known.astype(np.int32)
            return
        with np.errstate(over="ignore"):
            self._sum = np.where(self._count, self._sum, 0.0) + np.where(known, values, 0.0)
        self._count += known
        self.low, self.high = np.fmin(self.low, values), np.fmax(self.high, values)

    def count_at(self, index: int) -> int:
        return 0 if self._count is None else int(self._count[index])

    @property
    def mean(self) -> Floats:
        if self._count is None or self.low is self.high:
            return self.low
        with np.errstate(invalid="ignore"):
            # Rounding must not carry the mean of equal numbers outside them.
            return np.clip(self._sum / self._count, self.low, self.high)


class _Votes:
    """How many replicates had each text in each cell."""

    def __init__(self) -> None:
        self._counts: dict[str, NDArray[np.int32]] = {}

    def add(self, places: Floats, labels: list[str]) -> None:
        for place, label in enumerate(labels):
            if label not in self._counts and len(self._counts) <= MOST_LABELS:
                self._counts[label] = np.zeros(places.shape, np.int32)
            if label in self._counts:
                self._counts[label] += places == place

    @property
    def labels(self) -> list[str]:
        """In alphabetical order, as the series are. There are none where there are too many."""
        return sorted(self._counts) if len(self._counts) <= MOST_LABELS else []

    def commonest(self) -> Floats:
        first, *others = (self._counts[label] for label in self.labels)
        most, winners = first, np.where(first, 0.0, np.nan)
        for place, counts in enumerate(others, 1):
            winners[counts > most] = place
            most = np.maximum(most, counts)
        return winners


class Totals:
    """The tallies of all replicates so far, over the steps that every one of them reached."""

    def __init__(
        self, program: Program, simulation: Simulation, steps: range, detailed: bool
    ) -> None:
        self._afresh: Callable[[], Totals] = partial(Totals, program, simulation, steps, detailed)
        self._simulation = simulation
        self._survey = survey = Survey(program, simulation, steps, detailed)
        self._extent = _extent(simulation.grid, survey)
        self._steps = steps
        self._replicates = 0
        self._under_way: Tally | None = None
        self._means: dict[Quantity, _Running] = {}
        self._maps = [
            _Votes() if field.kind is Kind.TEXT else _Running()
            for field in survey.layouts[0].fields
        ]

    def begin(self, tally: Tally) -> None:
        """Takes note of a tally that is still being filled."""
        self._under_way = tally

    def add(self, tally: Tally) -> None:
        self._replicates += 1
        self._steps = self._steps[: tally.steps_done]
        # A label that a replicate never gave has a share of zero there: its plain quantity.
        for quantity in tally.means.keys() - self._means.keys():
            if quantity.label is not None:
                earlier = self._means.get(quantity._replace(label=None))
                self._means[quantity] = deepcopy(earlier) or _Running()
        for quantity in tally.means.keys() - self._means.keys():
            self._means[quantity] = _Running()
        for quantity, running in self._means.items() if tally.steps_done else ():
            plain = tally.means[quantity._replace(label=None)]
            own = tally.means.get(quantity, plain)
            running.add(np.where(np.isnan(own), plain, own))
        for index, total in enumerate(self._maps):
            if isinstance(total, _Votes):
                total.add(tally.maps[index], tally.labels.get(Quantity(0, index), []))
            else:
                total.add(tally.maps[index])

    def snapshot(self) -> Snapshot:
        """The replicates that have ended or, until one has, the first as far as it has come."""
        if not self._replicates and self._under_way:
            first = self._afresh()
            first.add(self._under_way)
            return first.snapshot()
        return Snapshot(self.series(), self.maps(), self._replicates)

    def series(self) -> list[Series]:
        labels = Counter(each[:2] for each in self._means if each.label is not None)
        steps = list(self._steps)
        dates = self._dates(steps)
        found = []
        for quantity in sorted(self._means, key=lambda each: (*each[:2], each.label or "")):
            layout = self._survey.layouts[quantity.layout]
            _, kind, unit, percent = layout.fields[quantity.column]
            name = self._survey.name_of(quantity)
            running = self._means[quantity]
            mean, low, high = (
                finite(values[: len(steps)].tolist())
                for values in (running.mean, running.low, running.high)
            )
            series = Series(name, unit, steps, mean, low, high, percent, dates=dates)
            if kind is not Kind.TEXT:
                found.append(series)
            elif (label := quantity.label) is not None and labels[quantity[:2]] <= MOST_LABELS:
                found.append(series._replace(name=f'{name} == "{label}"', whole=name, label=label))
        return found if steps else []

    def _dates(self, steps: list[int]) -> list[str]:
        simulation = self._simulation
        return list(map(simulation.time_of, steps)) if simulation.calendar else []

    def maps(self) -> list[GridMap]:
        survey, layout = self._survey, self._survey.layouts[0]
        steps = [step for step in survey.frames if step in self._steps]
        if not (steps and self._replicates):
            return []
        found, dates = [], self._dates(steps)
        for (name, kind, unit, percent), total in zip(layout.fields, self._maps, strict=True):
            if isinstance(total, _Running):
                values = total.mean
                labels = list(TRUTHS) if kind is Kind.TRUTH and self._replicates == 1 else []
            elif labels := total.labels:
                values = total.commonest()
            else:
                continue
            frames = Frames(values[: len(steps)].tobytes(), len(survey.cells))
            shape = (survey.columns, survey.rows, steps, frames)
            found.append(
                GridMap(
                    name,
                    unit,
                    *shape,
                    percent and not labels,
                    labels,
                    survey.stride,
                    self._extent,
                    dates,
                )
            )
        return found

    def left_out(self) -> Iterator[str]:
        """What the series do not show, a sentence for each export."""
        labels = Counter(each[:2] for each in self._means if each.label is not None)
        for quantity in sorted(each for each in self._means if each.label is None):
            name, count = self._survey.name_of(quantity), labels[quantity[:2]]
            is_text = (
                self._survey.layouts[quantity.layout].fields[quantity.column].kind is Kind.TEXT
            )
            lacking = self._replicates - self._means[quantity].count_at(len(self._steps) - 1)
            if is_text and not count:
                yield f"`{name}` is missing at every step."
            elif count > MOST_LABELS:
                yield f"`{name}` has over {MOST_LABELS} different texts, too many to sum up."
            elif 0 < lacking < self._replicates:
                yield (
                    f"`{name}` ends with no value in {lacking} of the {self._replicates} "
                    "replicates, and its mean leaves those out."
                )


def _extent(grid: Grid, survey: Survey) -> Extent:
    across, down = survey.columns * survey.stride, survey.rows * survey.stride
    if grid.north_west:
        north, west = grid.north_west
        arc = math.degrees(grid.size / EARTH_RADIUS)
        southern_row = math.radians(north - (grid.rows - 0.5) * arc)
        east, south = west + across * arc / math.cos(southern_row), north - down * arc
        return Extent(west, east, south, north, "degrees", grid.size * survey.stride, on_globe=True)
    east, north = grid.x + across * grid.pitch, grid.y + down * grid.pitch
    # A size that differs from the pitch has been converted, and so is in metres too.
    metres = grid.size * survey.stride if grid.unit == "m" or grid.size != grid.pitch else None
    return Extent(grid.x, east, grid.y, north, grid.unit, metres, on_globe=False)
