"""Checking and running from Python."""

import operator
import os
import sys
import tempfile
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from ecolang.core.reader import ReadError
from ecolsp.api.common import Data, Finding, Path, data_entries, finding, open_model, raise_or_warn
from ecolsp.shared.checker import Checker
from ecolsp.shared.inputs import names_given
from ecorun.job import Observer, RunOptions, UsageError
from ecorun.reader import DataReader
from ecorun.run import run as run_program

if TYPE_CHECKING:
    import pyarrow as pa


def check(
    path: Path, *, data: Data = (), settings: Mapping[str, str | float] | None = None
) -> list[Finding]:
    """The errors, warnings and hints of a file and of all that it imports.

    Raises OSError if the file cannot be opened, and ValueError for a wrong argument.
    """
    file, _, config = open_model(path, data_entries(data), settings or {})
    found = Checker(DataReader(), lambda _: config).check([file])
    return [finding(each, found.sources) for each in found.diagnostics]


def run(
    path: Path,
    simulation: str | None = None,
    *,
    seed: int | None = None,
    replicates: int = 1,
    replicate_indices: Iterable[int] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    data: Data = (),
    settings: Mapping[str, str | float] | None = None,
    tags: Mapping[str, str] | None = None,
    steps: Iterable[int] | None = None,
    allow_network: bool = False,
    timeout: float | None = None,
) -> "pa.Table":
    """Runs a file and gives its patches' exports, or for EcoMod and TBSL its trace.

    The table takes the place of the model's own patch export. Its metadata holds the seed.
    Raises ModelError, OSError if the file cannot be opened, and ValueError for a wrong argument.
    """
    from pyarrow import csv, parquet

    entries = data_entries(data)
    file, language, config = open_model(path, entries, settings or {})
    with tempfile.TemporaryDirectory(prefix="ecolsp-") as folder:
        exports = language.name == "josh"
        table = os.path.join(folder, "table.parquet" if exports else "table.csv")
        options = RunOptions(
            simulation=simulation,
            seed=seed,
            replicates=replicates,
            jobs=jobs,
            scheduler=scheduler,
            data=config.inputs.data,
            data_meant=names_given(entries),
            data_folders=config.inputs.data_folders,
            settings=config.inputs.settings,
            tags={name: str(value) for name, value in (tags or {}).items()},
            output=table if exports else None,
            output_steps=None if steps is None else frozenset(map(int, steps)),
            trace=None if exports else table,
            allow_network=allow_network,
            timeout=timeout,
        )
        reader = DataReader(allow_network=allow_network)
        try:
            if replicate_indices is not None:
                options = options.only_replicates(map(operator.index, replicate_indices))
            result = run_program(language, file, reader, options, _Printer())
        except (UsageError, ReadError) as error:
            raise ValueError(f"cannot run {file}: {error}") from error
        raise_or_warn(result.diagnostics, result.sources)
        with open(table, "rb") as written:
            if exports:
                return parquet.ParquetFile(written).read()
            return csv.read_csv(written, parse_options=csv.ParseOptions(newlines_in_values=True))


class _Printer(Observer):
    def output(self, text: str) -> None:
        sys.stdout.write(text)
