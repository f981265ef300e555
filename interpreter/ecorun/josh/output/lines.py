"""Tables as lines of CSV.

Turning numbers into text costs more than most models do, so each replicate does its own, and
nothing is turned twice: positions once for a run, and a constant column once for a step.
"""

from collections.abc import Iterator
from functools import cached_property
from pickle import PickleBuffer
from typing import TypeAlias

import numpy as np
import pyarrow as pa

from ecolang.josh.program.model import EntityKind, Simulation
from ecorun.josh.output import arrow
from ecorun.josh.output.table import Layout, Table
from ecorun.josh.ports import Column, Floats, Indices, Labels
from ecorun.spreadsheet import csv_field

_ROWS_AT_ONCE = 2**17
_REMEMBERED_CELLS = 4_000_000
_EXACT = 2.0**53

Field: TypeAlias = pa.Array | str
"""One string stands for a column that is the same all the way down."""


class Encoder:
    def __init__(self, layout: Layout, simulation: Simulation) -> None:
        self._simulation = simulation
        self._layout = layout

    def encode(self, table: Table, replicate: int, step: int) -> Iterator[bytes | PickleBuffer]:
        """Returns the lines of a table, in one part or more.

        NumPy's share of the work is done at once, and Arrow's as the parts are asked for. Another
        thread that asks for them then needs the GIL only a few times.
        """
        starts = range(0, len(table.cells), _ROWS_AT_ONCE)
        parts = [table.part(slice(start, start + _ROWS_AT_ONCE)) for start in starts]
        fields = [self._fields(part, replicate, step) for part in parts]
        return map(_lines, fields, [len(part.cells) for part in parts]) if parts else iter([b""])

    def _fields(self, part: Table, replicate: int, step: int) -> list[Field]:
        fields = [_field(column) for column in part.columns]
        if self._positions:
            fields += self._placed(part.cells)
        fields.append(f"{step},{replicate}")
        if self._simulation.calendar:
            fields.append(self._simulation.time_of(step))
        if part.ids is not None:
            fields.append(arrow.numbers(part.ids))
        return fields

    def _placed(self, cells: Indices) -> list[Field]:
        if len(self._positions[0]) > _REMEMBERED_CELLS:
            return [_field(each[cells]) for each in self._positions]
        if self._layout.kind is EntityKind.PATCH and cells[-1] - cells[0] == len(cells) - 1:
            return [self._every_position.slice(int(cells[0]), len(cells))]
        return [arrow.coded(cells, self._every_position)]

    @cached_property
    def _positions(self) -> list[Floats]:
        """They wait for the first rows, so that the engine may refuse a grid that is too large."""
        return list(self._layout.positions(self._simulation.grid).values())

    @cached_property
    def _every_position(self) -> pa.Array:
        return _joined([_field(each) for each in self._positions], len(self._positions[0]))


def _field(column: Column) -> Field:
    if isinstance(column, Labels):
        return arrow.coded(column.codes, arrow.texts([csv_field(name) for name in column.names]))
    if column[0] == column[-1] and (column == column[0]).all():
        text: str = arrow.as_text(_numbers(column[:1]))[0].as_py()
        return text
    return _numbers(column)


def _numbers(values: Floats) -> pa.Array:
    """Whole numbers become integers, which turn into text twice as fast."""
    if values[0].is_integer() and np.abs(values).max() < _EXACT:
        whole = values.astype(np.int64)
        if (whole == values).all():
            return arrow.numbers(whole)
    return arrow.numbers(values + 0.0, np.isnan(values))  # -0 + 0 is 0.


def _lines(fields: list[Field], rows: int) -> PickleBuffer:
    *others, last = fields
    ended = last + "\n" if isinstance(last, str) else arrow.joined([last, "\n"], "")
    _, offsets, data = _joined([*others, ended], rows).buffers()
    return PickleBuffer(data[: int(np.frombuffer(offsets, np.int32)[rows])])


def _joined(fields: list[Field], rows: int) -> pa.Array:
    merged: list[Field] = []
    for field in fields:
        if merged and isinstance(field, str) and isinstance(merged[-1], str):
            merged[-1] += "," + field
        else:
            merged.append(field)
    if len(merged) == 1 and isinstance(merged[0], str):
        return pa.repeat(arrow.texts([merged[0]])[0], rows)
    return arrow.joined(merged, ",")
