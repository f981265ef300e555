"""The little that is kept of a replicate: each export's mean at each step, and thinned maps."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ecolang.josh.program.model import EntityKind, Program, Simulation
from ecolang.josh.program.types import Kind
from ecorun.josh.output.table import Layout, Table, gather, layout_of, patch_types
from ecorun.josh.ports import Column, Floats, Frame, Labels

MOST_LABELS = 12
"""Text with more values than this is a name or a note, and not a category worth drawing."""

_MAP_SIDE = 400
_ANIMATED_MAP_SIDE = 128
_ANIMATED_VALUES = 1_500_000
"""The most values in all frames of all maps. An editor is sent every one."""


class Quantity(NamedTuple):
    layout: int
    column: int
    label: str | None = None
    """For text, the value whose share this is."""


@dataclass
class Tally:
    """What one replicate has given so far."""

    maps: Floats
    """By patch export, frame and thinned cell. Text is an index into its `labels`."""
    means: dict[Quantity, Floats] = field(default_factory=dict)
    """By step."""
    labels: dict[Quantity, list[str]] = field(default_factory=dict)
    """The values of each text, in the order in which they first came."""
    steps_done: int = 0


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
        grid, mapped = simulation.grid, len(self.layouts[0].fields)
        side = _ANIMATED_MAP_SIDE if detailed else _MAP_SIDE
        self.stride = math.ceil(max(grid.columns, grid.rows) / side)
        across, down = (np.arange(0, count, self.stride) for count in (grid.columns, grid.rows))
        self.columns, self.rows = len(across), len(down)
        self.cells = (down[:, np.newaxis] * grid.columns + across).ravel()
        affordable = _ANIMATED_VALUES // max(1, len(self.cells) * mapped)
        frames = max(1, affordable) if detailed else 1
        self.frames = steps[:: -math.ceil(len(steps) / frames)][::-1]
        self.map_shape = (mapped, len(self.frames), len(self.cells))

    def name_of(self, quantity: Quantity) -> str:
        """An export's own name, with its owner's in front where that is needed to tell it apart."""
        layout = self.layouts[quantity.layout]
        name = layout.fields[quantity.column].name
        if layout.kind is EntityKind.AGENT:
            return f"{layout.entities[0]}.{name}"
        is_shared = quantity.layout and any(each.name == name for each in self.layouts[0].fields)
        return f"meta.{name}" if is_shared else name


class Tallier:
    def __init__(self, survey: Survey, cell_count: int) -> None:
        self._survey = survey
        self._cell_count = cell_count
        self.tally = Tally(np.full(survey.map_shape, np.nan))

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
        self.tally.steps_done = frame.step - survey.steps.start + 1

    def _means(
        self, quantity: Quantity, layout: Layout, column: Column
    ) -> Iterator[tuple[Quantity, float]]:
        if not isinstance(column, Labels):
            yield quantity, _mean(column)
            return
        if layout.fields[quantity.column].kind is Kind.TRUTH:
            yield quantity, _mean(np.where(column.codes < 0, np.nan, column.codes))
            return
        counts = np.bincount(column.codes[column.codes >= 0])
        seen = self.tally.labels.setdefault(quantity, [])
        # The plain quantity marks the steps that had text at all; elsewhere a share is missing.
        yield quantity, 0.0 if len(counts) else math.nan
        for code in np.flatnonzero(counts):
            if len(seen) > MOST_LABELS:
                break
            label = column.names[code]
            if label not in seen:
                seen.append(label)
            yield quantity._replace(label=label), counts[code] / counts.sum()

    def _map(self, table: Table, frame: int) -> None:
        row_of_cell = np.full(self._cell_count, -1)
        row_of_cell[table.cells] = np.arange(len(table.cells))
        rows = row_of_cell[self._survey.cells]
        has_patch = rows >= 0
        for index, column in enumerate(table.part(rows[has_patch]).columns):
            self.tally.maps[index, frame, has_patch] = self._numbers(Quantity(0, index), column)

    def _numbers(self, quantity: Quantity, column: Column) -> Floats:
        """Truths count as 0 and 1, and a text as its place among the labels."""
        if not isinstance(column, Labels):
            return column
        known = self.tally.labels.get(quantity, column.names)
        places = [known.index(name) if name in known else np.nan for name in column.names]
        numbers: Floats = np.array([*places, np.nan], float)[np.maximum(column.codes, -1)]
        return numbers


def _mean(values: Floats) -> float:
    with np.errstate(all="ignore"):
        total = float(values.sum())
        if math.isnan(total):
            values = values[~np.isnan(values)]
            total = float(values.sum())
    return total / len(values) if len(values) else math.nan
