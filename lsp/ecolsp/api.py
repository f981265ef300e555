"""Checking and running from Python. Both see a file as the command line does."""

import os
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ecolang.core.diagnostics import Diagnostic, Severity
from ecolang.core.language import Language
from ecolang.core.reader import ReadError
from ecolang.core.source import Source
from ecolsp.config import Config, ConfigError, config_for
from ecolsp.shared.checker import Checker
from ecolsp.shared.inputs import names_given, require_language, with_inputs
from ecolsp.shared.places import place_of
from ecolsp.shared.text import printable
from ecorun.job import Observer, RunOptions, UsageError
from ecorun.reader import DataReader
from ecorun.run import run as run_program

if TYPE_CHECKING:
    import pyarrow as pa

Path = str | os.PathLike[str]
Data = Path | Iterable[Path] | Mapping[str, Path]
"""One folder to search or several, or the file for each layer or settings file by its name."""


@dataclass(frozen=True)
class Finding:
    """One diagnostic. Lines and columns count from 1."""

    path: str
    line: int
    column: int
    end_line: int
    end_column: int
    severity: str
    code: str
    message: str
    help: str

    def __str__(self) -> str:
        place = f"{self.path}:{self.line}:{self.column}"
        return printable(f"{place}: {self.severity}[{self.code}] {self.message}")


class ModelError(Exception):
    """The model has errors, or its run failed."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        super().__init__(findings)
        self.findings = list(findings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


def check(
    path: Path, *, data: Data = (), settings: Mapping[str, str | float] | None = None
) -> list[Finding]:
    """The errors, warnings and hints of a file and of all that it imports.

    Raises OSError if the file cannot be opened, and ValueError for a wrong argument.
    """
    file, _, config = _open(path, _entries(data), settings or {})
    found = Checker(DataReader(), lambda _: config).check([file])
    return [_finding(each, found.sources) for each in found.diagnostics]


def run(
    path: Path,
    simulation: str | None = None,
    *,
    seed: int | None = None,
    replicates: int = 1,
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

    entries = _entries(data)
    file, language, config = _open(path, entries, settings or {})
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
            result = run_program(language, file, reader, options, _Printer())
        except (UsageError, ReadError) as error:
            raise ValueError(f"cannot run {file}: {error}") from error
        if not result.ok:
            errors = (each for each in result.diagnostics if each.severity is Severity.ERROR)
            raise ModelError([_finding(each, result.sources) for each in errors])
        for found in result.diagnostics:
            if found.severity is Severity.WARNING:
                text = str(_finding(found, result.sources))
                warnings.warn("; ".join(filter(None, (text, found.help))), stacklevel=2)
        with open(table, "rb") as written:
            if exports:
                return parquet.ParquetFile(written).read()
            return csv.read_csv(written, parse_options=csv.ParseOptions(newlines_in_values=True))


class _Printer(Observer):
    def output(self, text: str) -> None:
        sys.stdout.write(text)


def _open(
    path: Path, data: list[str], settings: Mapping[str, object]
) -> tuple[str, Language, Config]:
    file = os.path.abspath(os.path.expanduser(path))
    os.stat(file)  # So that a missing file raises what Python's own functions do.
    assignments = [f"{name}={value}" for name, value in settings.items()]
    try:
        language, config = require_language(file), config_for(file)
        inputs = with_inputs(config, data, assignments)
    except ConfigError as error:
        raise ValueError(str(error)) from error
    return file, language, replace(config, inputs=inputs)


def _entries(data: Data) -> list[str]:
    """As `--data` takes them."""
    if isinstance(data, Mapping):
        return [f"{name}={os.fspath(file)}" for name, file in data.items()]
    if isinstance(data, str | os.PathLike):
        return [os.fspath(data)]
    return [os.fspath(folder) for folder in data]


def _finding(found: Diagnostic, sources: Mapping[str, Source]) -> Finding:
    place = place_of(found.span, sources)
    return Finding(*place, found.severity.value, found.code.value, found.message, found.help)
