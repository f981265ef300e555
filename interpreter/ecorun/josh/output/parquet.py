"""Parquet, with the columns of CSV. Each carries its unit as metadata."""

from base64 import b64encode

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from ecolang.josh.program.types import Kind
from ecorun.josh.output import arrow
from ecorun.josh.output.formats import Contents
from ecorun.josh.output.table import SPECIES, Table
from ecorun.josh.ports import Column, Labels

_TYPES = {Kind.NUMBER: pa.float64(), Kind.TRUTH: pa.bool_(), Kind.TEXT: pa.string()}
_GROUP_ROWS = 2**18
_GROUP_STEPS = 2**12


class Writer:
    def __init__(self, path: str, contents: Contents) -> None:
        self._contents, layout = contents, contents.layout
        self._positions = layout.positions(contents.grid)
        fields = [
            pa.field(heading, _TYPES[kind], metadata={"unit": unit} if unit else None)
            for heading, (_, kind, unit, _) in zip(
                layout.headings(self._positions), layout.fields, strict=True
            )
        ]
        fields += [pa.field(SPECIES, pa.string())] if layout.names_species else []
        fields += [pa.field(name, pa.float64()) for name in self._positions]
        fields += [pa.field(name, pa.int64()) for name in ("step", "replicate")]
        closing = layout.closing_headings(contents.simulation)
        fields += [pa.field(n, pa.string() if n.endswith("time") else pa.int64()) for n in closing]
        self._schema = pa.schema(fields, metadata=contents.attributes)
        self._file = open(path, "wb")  # noqa: SIM115
        self._writer = parquet.ParquetWriter(self._file, self._schema)
        self._batches: list[pa.RecordBatch] = []
        self._rows = 0

    def write(self, replicate: int, step: int, data: Table) -> None:
        rows = len(data.cells)
        arrays = list(map(_array, data.columns, self._schema.types))
        arrays += [arrow.numbers(each[data.cells]) for each in self._positions.values()]
        arrays += [arrow.numbers(np.full(rows, each, np.int64)) for each in (step, replicate)]
        if (simulation := self._contents.simulation).calendar:
            arrays.append(arrow.labelled(np.zeros(rows, np.intp), [simulation.time_of(step)]))
        if data.ids is not None:
            arrays.append(arrow.numbers(data.ids))
        self._batches.append(pa.RecordBatch.from_arrays(arrays, schema=self._schema))
        self._rows += rows
        if self._rows >= _GROUP_ROWS or len(self._batches) >= _GROUP_STEPS:
            self._flush()

    def close(self) -> None:
        with self._file, self._writer:
            self._flush()
            # Arrow reads metadata from its own copy of the schema, so that is replaced too.
            closing = self._contents.closing_attributes()
            schema = self._schema.with_metadata(self._contents.attributes | closing)
            copy = {"ARROW:schema": b64encode(schema.serialize()).decode()}
            self._writer.add_key_value_metadata(closing | copy)

    def _flush(self) -> None:
        batches, self._batches, self._rows = self._batches, [], 0
        if batches:
            self._writer.write_table(pa.Table.from_batches(batches).combine_chunks())


def _array(column: Column, kind: pa.DataType) -> pa.Array:
    if not isinstance(column, Labels):
        return arrow.numbers(column, np.isnan(column))
    if kind == pa.bool_():
        return arrow.numbers(column.codes > 0, column.codes < 0)
    return arrow.labelled(column.codes, column.names)
