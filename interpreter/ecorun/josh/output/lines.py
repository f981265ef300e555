"""Tables as lines of CSV.

Turning numbers into text costs more than most models do, so each replicate does its own, and
nothing is turned twice: positions once for a run, and a constant column once for a step.
"""

from collections.abc import Iterator
from functools import cached_property
from pickle import PickleBuffer

import numpy as np
import pyarrow as pa
from pyarrow import compute

from ecolang.josh.program.model import EntityKind, Simulation
from ecorun.josh.output import arrow
from ecorun.josh.output.table import Layout, Table
from ecorun.josh.ports import Column, Floats, Indices, Labels
from ecorun.spreadsheet import csv_field

_ROWS_AT_ONCE = 2**17
_REMEMBERED_CELLS = 4_000_000
_EXACT = 2.0**53


class Encoder:
    def __init__(self, layout: Layout, simulation: Simulation) -> None:
        self._simulation = simulation
        self._layout = layout
        self._positions = list(layout.positions(simulation.grid).values())

    def encode(self, table: Table, replicate: int, step: int) -> Iterator[bytes | PickleBuffer]:
        """The lines of a table, in one part or more."""
        if not len(table.cells):
            yield b""
        for start in range(0, len(table.cells), _ROWS_AT_ONCE):
            part = table.part(slice(start, start + _ROWS_AT_ONCE))
            fields = [_as_text(column) for column in part.columns]
            if self._positions:
                fields.append(self._placed(part.cells))
            fields.append(f"{step},{replicate}")
            if self._simulation.calendar:
                fields.append(self._simulation.time_of(step))
            if part.ids is not None:
                fields.append(arrow.numbers(part.ids).cast(pa.string()))
            lines = _joined([*fields[:-1], _ended(fields[-1])], len(part.cells))
            _, offsets, data = lines.buffers()
            yield PickleBuffer(data[: int(np.frombuffer(offsets, np.int32)[len(lines)])])

    def _placed(self, cells: Indices) -> pa.Array:
        if len(self._positions[0]) > _REMEMBERED_CELLS:
            return _joined([_as_text(each[cells]) for each in self._positions], len(cells))
        if self._layout.kind is EntityKind.PATCH and cells[-1] - cells[0] == len(cells) - 1:
            return self._every_position.slice(int(cells[0]), len(cells))
        return self._every_position.take(arrow.numbers(cells))

    @cached_property
    def _every_position(self) -> pa.Array:
        return _joined([_as_text(each) for each in self._positions], len(self._positions[0]))


def _as_text(column: Column) -> pa.Array | str:
    """One string stands for a column that is the same all the way down."""
    if isinstance(column, Labels):
        return arrow.labelled(column.codes, [csv_field(name) for name in column.names])
    if column[0] == column[-1] and (column == column[0]).all():
        text: str = _digits(column[:1])[0].as_py()
        return text
    return _digits(column)


def _ended(field: pa.Array | str) -> pa.Array | str:
    if isinstance(field, str):
        return field + "\n"
    line_end, nothing = arrow.texts(["\n", ""])
    return compute.binary_join_element_wise(field, line_end, nothing)


def _digits(values: Floats) -> pa.Array:
    """The shortest text that reads back as the same number. Whole numbers go twice as fast."""
    if values[0].is_integer() and np.abs(values).max() < _EXACT:
        whole = values.astype(np.int64)
        if (whole == values).all():
            return arrow.numbers(whole).cast(pa.string())
    return arrow.numbers(values + 0.0, np.isnan(values)).cast(pa.string())  # -0 + 0 is 0.


def _joined(fields: list[pa.Array | str], rows: int) -> pa.Array:
    merged: list[pa.Array | str] = []
    for field in fields:
        if merged and isinstance(field, str) and isinstance(merged[-1], str):
            merged[-1] += "," + field
        else:
            merged.append(field)
    if len(merged) == 1 and isinstance(merged[0], str):
        return pa.repeat(arrow.texts([merged[0]])[0], rows)
    operands = [
        arrow.texts([each])[0] if isinstance(each, str) else each for each in [*merged, ","]
    ]
    return compute.binary_join_element_wise(*operands, null_handling="replace")
