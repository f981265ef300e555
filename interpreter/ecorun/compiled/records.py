"""What a run records besides its printing: the trace file, and the range of each attribute."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TypeVar

from ecolang.core.language import Analysis
from ecolang.core.reader import Reader
from ecolang.core.source import Span
from ecorun.job import RunOptions, RunResult, UsageError, fault
from ecorun.spreadsheet import csv_field
from ecorun.staging import OutputError, Staging, writing

T = TypeVar("T")
WriteRow = Callable[[Sequence[str]], None]


@contextmanager
def tracing(
    analysis: Analysis,
    reader: Reader,
    options: RunOptions,
    result: RunResult,
    columns: Sequence[str],
) -> Iterator[WriteRow | None]:
    """Writes the rows of `--trace`, if it was asked for. Only a run that ends well keeps them."""
    if not options.trace:
        yield None
        return
    path = os.path.join(reader.working_folder, options.trace)
    begun = False
    try:
        with Staging(analysis.sources) as staging:
            with _csv_file(staging, path) as write_row:
                write_row(columns)
                begun = True
                yield write_row
            result.files += staging.publish()
    except OutputError as error:
        place = Span(analysis.root, 0, 0)
        raise (fault(place, str(error)) if begun else UsageError(str(error))) from error


@contextmanager
def _csv_file(staging: Staging, path: str) -> Iterator[WriteRow]:
    if not path.lower().endswith(".csv"):
        raise OutputError(path, "the name of a trace must end in .csv")
    temporary = staging.reserve(path)
    with writing(path):
        file = open(temporary, "w", encoding="utf-8", errors="replace", newline="")  # noqa: SIM115

    # Only the file's own failures are its to report: printing may fail meanwhile, too.
    def write_row(fields: Sequence[str]) -> None:
        with writing(path):
            file.write(",".join(map(csv_field, fields)) + "\n")

    try:
        yield write_row
        with writing(path):
            file.close()
    finally:
        with suppress(OSError):
            file.close()


def ranging(ranges: dict[str, tuple[float, float]]) -> Callable[[str, T], T]:
    """A function that passes a value on, and widens the range of a symbol to hold it."""

    def note(symbol: str, value: T) -> T:
        if isinstance(value, int | float) and not isinstance(value, bool):
            low, high = ranges.get(symbol) or (math.inf, -math.inf)
            if not low <= value <= high and math.isfinite(value):
                ranges[symbol] = (min(low, float(value)), max(high, float(value)))
        return value

    return note
