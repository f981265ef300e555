"""Asking why, and what if, from Python."""

import os
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ecolang.core.diagnostics import Diagnostic
from ecolang.core.reader import ReadError
from ecolsp.api.common import Data, Path, data_entries, open_model, raise_or_warn
from ecolsp.shared.inputs import names_given
from ecorun.checking import CheckedModel, check_for_run
from ecorun.job import Observer, RunError, RunOptions, UsageError
from ecorun.josh.study.factors import Factor, at_first_levels, parse_factor
from ecorun.reader import DataReader
from ecorun.staging import OutputError

if TYPE_CHECKING:
    import pyarrow as pa

Settings = Mapping[str, str | float] | None
Vary = Mapping[str, str | Iterable[str | float]]
"""Values as `--vary` writes them, a list of values, or a tuple of the two ends of a range."""


@dataclass(frozen=True)
class Fit:
    best: dict[str, float]
    """In the unit of each range. 50% is 0.5."""
    errors: dict[str, float]
    """The root mean square error of each export."""
    remarks: list[str]
    seed: int


def why(
    path: Path,
    name: str,
    *,
    step: int | None = None,
    cell: tuple[int, int] | None = None,
    agent: int | None = None,
    first: str | None = None,
    depth: int = 3,
    simulation: str | None = None,
    seed: int | None = None,
    replicate: int = 0,
    data: Data = (),
    settings: Settings = None,
    allow_network: bool = False,
) -> dict[str, Any]:
    """Explains one value of a run, as the tree that `ecolsp why --format json` prints.

    Raises LookupError if the run has no such value, and otherwise what `run` raises.
    """
    from ecorun.josh.why.question import NoAnswerError, Question, answer

    asked = RunOptions(simulation, seed, first_replicate=replicate, allow_network=allow_network)
    with _checked(path, asked, data, settings, {}) as (model, options, _, _):
        try:
            return answer(model, options, Question(name, step, cell, agent, first, depth)).as_json()
        except NoAnswerError as error:
            raise LookupError(str(error)) from error


def sweep(
    path: Path,
    simulation: str | None = None,
    *,
    vary: Vary,
    design: str = "grid",
    samples: int | None = None,
    steps: Iterable[int] | None = None,
    seed: int | None = None,
    replicates: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    data: Data = (),
    settings: Settings = None,
    allow_network: bool = False,
) -> "pa.Table":
    """Runs a model at many points, and gives a row for each point, replicate and step.

    The metadata holds the ranking as JSON, under `ecolsp_sweep`. Raises what `run` raises.
    """
    from pyarrow import parquet

    from ecorun.josh.study import designs, sweep

    kept = None if steps is None else frozenset(map(int, steps))
    asked = RunOptions(
        simulation,
        seed,
        replicates,
        0,
        jobs,
        scheduler,
        output_steps=kept,
        allow_network=allow_network,
    )
    with (
        _checked(path, asked, data, settings, vary) as (model, options, factors, observer),
        tempfile.TemporaryDirectory(prefix="ecolsp-") as folder,
    ):
        table = os.path.join(folder, "table.parquet")
        done = sweep.sweep(
            model, options, designs.Design(design, factors, samples, replicates), table, observer
        )
        failed = [f"{done.failed:,} points failed; the column `fault` says why"] * bool(done.failed)
        _warn([*failed, *done.remarks])
        with open(table, "rb") as written:
            return parquet.ParquetFile(written).read()


def fit(
    path: Path,
    simulation: str | None = None,
    *,
    vary: Vary,
    to: Path,
    seed: int | None = None,
    replicates: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    data: Data = (),
    settings: Settings = None,
    allow_network: bool = False,
) -> Fit:
    """Finds the values that match the table `to` best. Raises what `run` raises."""
    from ecorun.josh.study import fit

    asked = RunOptions(
        simulation, seed, replicates, 0, jobs, scheduler, allow_network=allow_network
    )
    with _checked(path, asked, data, settings, vary) as (model, options, factors, observer):
        done = fit.fit(model, options, factors, os.path.abspath(to), observer)
    _warn(done.remarks)
    found = done.as_json()
    return Fit(found["best"], found["errors"], done.remarks, done.seed)


class _Collector(Observer):
    def __init__(self) -> None:
        self.found: list[Diagnostic] = []

    def warned(self, diagnostics: Sequence[Diagnostic]) -> None:
        self.found += diagnostics


@contextmanager
def _checked(
    path: Path, asked: RunOptions, data: Data, settings: Settings, vary: Vary
) -> Iterator[tuple[CheckedModel, RunOptions, list[Factor], Observer]]:
    """Checks a Josh model, and turns what goes wrong in the block into Python's own errors."""
    entries, collector = data_entries(data), _Collector()
    file, language, config = open_model(path, entries, settings or {})
    if language.name != "josh":
        raise ValueError(f"this is for Josh models, and {file} is not one")
    inputs, reader = config.inputs, DataReader(allow_network=asked.allow_network)
    options = replace(
        asked,
        data=inputs.data,
        data_meant=names_given(entries),
        data_folders=inputs.data_folders,
        settings=inputs.settings,
    )
    try:
        factors = [parse_factor(f"{name}={_written(values)}") for name, values in vary.items()]
        model = check_for_run(language, file, reader, at_first_levels(options, factors))
        raise_or_warn(model.analysis.diagnostics, model.analysis.sources)
        try:
            yield model, options, factors, collector
        except RunError as error:
            collector.found.append(error.diagnostic)
    except (UsageError, ReadError, OutputError) as error:
        raise ValueError(f"cannot run {file}: {error}") from error
    raise_or_warn(collector.found, model.analysis.sources)


def _written(values: str | Iterable[str | float]) -> str:
    if isinstance(values, str):
        return values
    is_range = isinstance(values, tuple) and len(values) == 2
    return (" .. " if is_range else ",").join(map(str, values))


def _warn(remarks: Iterable[str]) -> None:
    for remark in remarks:
        warnings.warn(remark, stacklevel=3)
