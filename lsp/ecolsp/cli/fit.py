"""`ecolsp fit`: finds the values with which a model matches observations best."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ecolang.core.source import Source
from ecolang.josh.program.model import Program
from ecolsp.cli.failure import Status
from ecolsp.cli.questioning import checked_josh_model
from ecolsp.cli.run.summary import aligned, file_lines, number
from ecolsp.cli.studying import (
    add_study_arguments,
    as_wrong_calls,
    checked_plot_path,
    with_workers,
    write_remarks,
)
from ecolsp.cli.terminal import Terminal
from ecorun.checking import CheckedModel
from ecorun.job import RunError, UsageError
from ecorun.josh.study.factors import Factor, parse_factor
from ecorun.josh.study.settings_file import file_named_by, with_values
from ecorun.process import dedicate_process
from ecorun.staging import OutputError, Staging, writing

if TYPE_CHECKING:
    from ecorun.josh.study.fit import Fit

EXAMPLES = """
  ecolsp fit deer.josh --vary site.growth=0..1 --vary site.capacity=50..900 --to counts.csv
  ecolsp fit deer.josh --vary site.growth=0..1 --to counts.csv --write fitted.jshc
"""


def configure(parser: ArgumentParser) -> None:
    add_study_arguments(
        parser, "LOW..HIGH", "a setting, or an attribute with no event, and its range"
    )
    add = parser.add_argument_group("the fit").add_argument
    add(
        "--to",
        required=True,
        metavar="OBSERVED",
        help="a table with `step` or `year`, and columns named as exports",
    )
    add(
        "-o",
        "--write",
        metavar="PATH",
        help="save the settings file, with the best values, as this .jshc",
    )


def execute(arguments: Namespace) -> int:
    dedicate_process()
    # This loads NumPy, which must wait until the process is set up.
    from ecorun.josh.study.fit import fit

    with as_wrong_calls():
        factors = list(map(parse_factor, arguments.vary))
        plot = checked_plot_path(arguments)
        checked, options, console = checked_josh_model(arguments, "fit", factors)
        if checked is None:
            return Status.PROBLEMS
        saving = arguments.write and factors
        original = _settings_to_copy(checked, factors, arguments.write) if saving else None
        try:
            with console:
                observed = os.path.abspath(arguments.to)
                done = fit(checked, with_workers(options, arguments), factors, observed, console)
        except RunError as error:
            console.warned([error.diagnostic])
            return Status.PROBLEMS
        terminal = Terminal(sys.stdout)
        lines = (
            [json.dumps(done.as_json(), indent=2)]
            if arguments.format == "json"
            else _summary(done, terminal)
        )
        print(*lines, sep="\n", flush=True)
        write_remarks(done.remarks)
        files = _save(done, original, os.path.abspath(arguments.write)) if saving else []
        if plot:
            from ecorun.josh.study.plots import plot_fit

            files += plot_fit(done, plot)
    for line in file_lines(files):
        print(terminal.safe(line), file=sys.stderr)
    return Status.FINE


def _settings_to_copy(checked: CheckedModel, factors: list[Factor], path: str) -> Source | None:
    """Refuses now, and not after the search, a file that could not be written."""
    if not path.lower().endswith(".jshc"):
        raise OutputError(path, "the name of a settings file must end in .jshc")
    program, sources = checked.analysis.program, checked.analysis.sources
    if not isinstance(program, Program):
        raise UsageError("this file holds nothing to run")
    Staging(sources).check(path)
    name = file_named_by(factors, [key.rpartition(" ")[2] for key in program.entities])
    named = (each for each in sources if os.path.basename(each) == f"{name}.jshc")
    return sources.get(checked.given.data.get(name) or next(named, ""))


def _save(done: "Fit", original: Source | None, path: str) -> list[str]:
    with Staging(done.inputs) as staging:
        with writing(path), open(staging.reserve(path), "w", encoding="utf-8", newline="") as file:
            file.write(with_values(original, done.factors, done.best))
        return staging.publish()


def _summary(done: "Fit", terminal: Terminal) -> Iterator[str]:
    yield f"The best of {done.runs:,} runs, with seed {done.seed}"
    values = [
        [each.name, each.written(value, 5), " to ".join(map(each.written, each.bounds))]
        for each, value in zip(done.factors, done.best, strict=True)
    ]
    yield from aligned([["", "best", "range"], *values], terminal, range(0))
    errors = [
        [
            each.name,
            f"{number(each.error, each.percent)} {each.unit}".rstrip(),
            str(len(each.observed.values)),
        ]
        for each in done.matches
    ]
    yield ""
    yield from aligned(
        [["", "root mean square error", "observations"], *errors], terminal, range(0)
    )
