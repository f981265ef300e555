"""The little that is kept of a run: each export's mean at each step, and some thinned maps."""

import math
from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from typing import NamedTuple

import numpy as np

from ecolang.josh.program.model import EntityKind, Program, Simulation
from ecolang.josh.program.types import Kind
from ecorun.job import GridMap, Series
from ecorun.josh.output.table import Layout, Table, gather, layout_of, patch_types
from ecorun.josh.ports import Column, Floats, Frame, Labels

_MAP_SIDE = 400
_ANIMATED_MAP_SIDE = 128
_ANIMATED_VALUES = 1_500_000
"""Over all frames of all maps. An editor gets them as JSON."""
_MOST_LABELS = 8
"""Text with more values than this is a name or a note, and not a category worth a series."""


class Quantity(NamedTuple):
    layout: int
    column: int
    label: str | None = None
    """For text, the value whose share this is."""


class Tally(NamedTuple):
    """What one replicate gave."""

    means: dict[Quantity, Floats]
    """By step."""
    maps: Floats
    """By export, frame and thinned cell."""


class Survey:
    """What is tallied. It is the same in every process."""

    def __init__(
        self, program: Program, simulation: Simulation, steps: range, detailed: bool
    ) -> None:
        agents = [each for each in program.entities.values() if each.kind is EntityKind.AGENT]
        self.steps = steps
        self.layouts = [
            layout_of(EntityKind.PATCH, patch_types(program, simulation)),
            layout_of(EntityKind.SIMULATION, [program.entities[simulation.entity]]),
            *(layout_of(EntityKind.AGENT, [each]) for each in agents),
        ]
        fields = self.layouts[0].fields
        self.mapped = [index for index, field in enumerate(fields) if field.kind is not Kind.TEXT]
        grid = simulation.grid
        side = _ANIMATED_MAP_SIDE if detailed else _MAP_SIDE
        stride = math.ceil(max(grid.columns, grid.rows) / side)
        across, down = (np.arange(0, count, stride) for count in (grid.columns, grid.rows))
        self.columns, self.rows = len(across), len(down)
        self.cells = (down[:, np.newaxis] * grid.columns + across).ravel()
        affordable = _ANIMATED_VALUES // max(1, len(self.cells) * len(self.mapped))
        frames = max(1, affordable) if detailed else 1
        self.frames = steps[:: -math.ceil(len(steps) / frames)][::-1]


class Tallier:
    def __init__(self, survey: Survey, cell_count: int) -> None:
        self._survey = survey
        self._cell_count = cell_count
        self._labels: dict[Quantity, set[str]] = {}
        shape = (len(survey.mapped), len(survey.frames), len(survey.cells))
        self.tally = Tally({}, np.full(shape, np.nan))

    def add(self, frame: Frame) -> None:
        survey = self._survey
        for number, layout in enumerate(survey.layouts):
            if not layout.fields:
                continue
            table = gather(layout, frame, by_cell=False)
            for index, column in enumerate(table.columns):
                for quantity, mean in self._means(Quantity(number, index), layout, column):
                    if quantity not in self.tally.means:
                        self.tally.means[quantity] = np.full(len(survey.steps), np.nan)
                    self.tally.means[quantity][frame.step - survey.steps.start] = mean
            if number == 0 and frame.step in survey.frames:
                self._map(table, survey.frames.index(frame.step))

    def _means(
        self, quantity: Quantity, layout: Layout, column: Column
    ) -> Iterator[tuple[Quantity, float]]:
        if not isinstance(column, Labels):
            yield quantity, _mean(column)
            return
        if layout.fields[quantity.column].kind is Kind.TRUTH:
            yield quantity, _mean(_numbers(column))
            return
        counts = np.bincount(column.codes[column.codes >= 0])
        seen = self._labels.setdefault(quantity, set())
        # The plain quantity marks the steps that had text at all; elsewhere a share is missing.
        yield quantity, 0.0 if len(counts) else math.nan
        for code in np.flatnonzero(counts):
            if len(seen) > _MOST_LABELS:
                break
            seen.add(column.names[code])
            yield quantity._replace(label=column.names[code]), counts[code] / counts.sum()

    def _map(self, table: Table, frame: int) -> None:
        for place, index in enumerate(self._survey.mapped):
            values = np.full(self._cell_count, np.nan)
            values[table.cells] = _numbers(table.columns[index])
            self.tally.maps[place, frame] = values[self._survey.cells]


class _Running:
    """The mean, the least and the greatest of some arrays, leaving out what is missing."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._sum, self._count = np.zeros(shape), np.zeros(shape)
        self.low, self.high = np.full(shape, np.nan), np.full(shape, np.nan)

    def add(self, values: Floats) -> None:
        known = np.isfinite(values)
        np.add(self._sum, values, out=self._sum, where=known)
        self._count += known
        np.fmin(self.low, values, out=self.low, where=known)
        np.fmax(self.high, values, out=self.high, where=known)

    @property
    def mean(self) -> Floats:
        with np.errstate(invalid="ignore"):
            # Rounding must not carry the mean of equal numbers outside them.
            return np.clip(self._sum / self._count, self.low, self.high)


class Totals:
    """The tallies of all replicates so far."""

    def __init__(
        self, program: Program, simulation: Simulation, steps: range, detailed: bool
    ) -> None:
        self._survey = survey = Survey(program, simulation, steps, detailed)
        self._means: dict[Quantity, _Running] = {}
        self._maps = _Running((len(survey.mapped), len(survey.frames), len(survey.cells)))

    def add(self, tally: Tally) -> None:
        # A label that a replicate never gave has a share of zero there: its plain quantity.
        for quantity in tally.means.keys() - self._means.keys():
            if quantity.label is not None:
                earlier = self._means.get(quantity._replace(label=None))
                self._means[quantity] = deepcopy(earlier) or _Running((len(self._survey.steps),))
        for quantity in tally.means.keys() - self._means.keys():
            self._means[quantity] = _Running((len(self._survey.steps),))
        with np.errstate(over="ignore"):
            self._maps.add(tally.maps)
            for quantity, running in self._means.items():
                plain = tally.means[quantity._replace(label=None)]
                own = tally.means.get(quantity, plain)
                running.add(np.where(np.isnan(own), plain, own))

    def series(self) -> list[Series]:
        labels = Counter(each[:2] for each in self._means if each.label is not None)
        patch_names = {field.name for field in self._survey.layouts[0].fields}
        found = []
        for quantity in sorted(self._means, key=lambda each: (*each[:2], each.label or "")):
            layout = self._survey.layouts[quantity.layout]
            name, kind, unit = layout.fields[quantity.column]
            if layout.kind is EntityKind.AGENT:
                name = f"{layout.entities[0]}.{name}"
            elif layout.kind is EntityKind.SIMULATION and name in patch_names:
                name = f"meta.{name}"
            if kind is Kind.TEXT:
                if quantity.label is None or labels[quantity[:2]] > _MOST_LABELS:
                    continue
                name = f'{name} == "{quantity.label}"'
            running = self._means[quantity]
            values = map(_listed, (running.mean, running.low, running.high))
            found.append(Series(name, unit, list(self._survey.steps), *values))
        return found

    def maps(self) -> list[GridMap]:
        survey = self._survey
        fields = [survey.layouts[0].fields[index] for index in survey.mapped]
        size = (survey.columns, survey.rows)
        return [
            GridMap(field.name, field.unit, *size, list(survey.frames), list(map(_listed, frames)))
            for field, frames in zip(fields, self._maps.mean, strict=True)
        ]


def _numbers(column: Column) -> Floats:
    """Truths count as 0 and 1."""
    if isinstance(column, Labels):
        return np.where(column.codes < 0, np.nan, column.codes)
    return column


def _mean(values: Floats) -> float:
    with np.errstate(all="ignore"):
        total = float(values.sum())
        if math.isnan(total):
            values = values[~np.isnan(values)]
            total = float(values.sum())
    return total / len(values) if len(values) else math.nan


def _listed(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
