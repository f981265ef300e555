"""A sweep's table: a row for each point, replicate and step."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pyarrow as pa

from ecorun.josh.output import arrow
from ecorun.josh.study.experiment import Experiment
from ecorun.josh.study.factors import Point
from ecorun.josh.study.responses import Result
from ecorun.spreadsheet import csv_field

EXTENSIONS = (".csv", ".parquet")
_ROWS_AT_ONCE = 2**15


def write_table(
    path: str,
    extension: str,
    experiment: Experiment,
    points: Iterable[tuple[Point, Result]],
    metadata: Mapping[str, str],
    has_failures: bool,
) -> None:
    """The column `fault` is there only if some replicate failed. Raises OSError."""
    schema = _schema(experiment, has_failures).with_metadata(metadata)
    batches = (_batch(schema, experiment, *each) for each in points)
    with open(path, "wb") as file:
        if extension == ".parquet":
            from pyarrow import parquet

            with parquet.ParquetWriter(file, schema) as writer:
                for table in _grouped(batches):
                    writer.write_table(table)
        else:
            from pyarrow import csv

            file.write(",".join(map(csv_field, schema.names)).encode() + b"\n")
            for table in _grouped(batches):
                csv.write_csv(table, file, csv.WriteOptions(include_header=False))


def _schema(experiment: Experiment, has_failures: bool) -> pa.Schema:
    def number(name: str, unit: str) -> pa.Field:
        return pa.field(name, pa.float64(), metadata={"unit": unit} if unit else None)

    fields = [pa.field("point", pa.int64())]
    for each in experiment.factors:
        unit = "" if each.is_percent else each.unit
        fields.append(pa.field(each.name, pa.string()) if each.is_file else number(each.name, unit))
    fields += [pa.field(name, pa.int64()) for name in ("replicate", "step")]
    fields += [pa.field("time", pa.string())] if experiment.first.simulation.calendar else []
    taken = {"fault", *(each.name for each in fields)}
    for name, unit, *_ in experiment.responses:
        fields.append(number(f"export.{name}" if name in taken else name, unit))
    return pa.schema([*fields, *([pa.field("fault", pa.string())] if has_failures else [])])


def _batch(
    schema: pa.Schema, experiment: Experiment, point: Point, result: Result
) -> pa.RecordBatch:
    replicates, steps, _ = result.values.shape
    rows, numbers = replicates * steps, np.array(experiment.first.numbers)
    columns = [arrow.numbers(np.full(rows, result.number))]
    for factor, level in zip(experiment.factors, point, strict=True):
        if isinstance(level, str):
            columns.append(arrow.labelled(np.zeros(rows, np.intp), [factor.written(level)]))
        else:
            columns.append(arrow.numbers(np.full(rows, level)))
    columns += map(arrow.numbers, (numbers.repeat(steps), np.tile(result.steps, replicates)))
    if result.times:
        columns.append(arrow.labelled(np.tile(np.arange(steps), replicates), result.times))
    columns += (arrow.numbers(each, np.isnan(each)) for each in result.values.reshape(rows, -1).T)
    if len(columns) < len(schema):
        codes = np.full(replicates, -1)
        for code, failure in enumerate(result.failures):
            codes[failure.replicate - numbers[0]] = code
        messages = [failure.message for failure in result.failures]
        columns.append(arrow.labelled(codes.repeat(steps), messages))
    return pa.RecordBatch.from_arrays(columns, schema=schema)


def _grouped(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.Table]:
    waiting, rows = [], 0
    for batch in batches:
        waiting.append(batch)
        rows += len(batch)
        if rows >= _ROWS_AT_ONCE or len(waiting) >= 512:
            yield pa.Table.from_batches(waiting).combine_chunks()
            waiting, rows = [], 0
    if waiting:
        yield pa.Table.from_batches(waiting).combine_chunks()
