"""`ecolsp sweep`: runs a model over many values, and ranks what matters."""

import json
import math
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ecolsp.cli.argument_types import step_set, whole
from ecolsp.cli.failure import Status
from ecolsp.cli.questioning import checked_josh_model
from ecolsp.cli.run.summary import aligned, file_lines, number
from ecolsp.cli.signals import tidy_on_termination
from ecolsp.cli.studying import (
    add_study_arguments,
    as_wrong_calls,
    checked_plot_path,
    with_workers,
    write_remarks,
)
from ecolsp.cli.terminal import Terminal
from ecolsp.config import config_for
from ecolsp.shared.text import counted, shown_path
from ecorun.job import RunError, RunOptions
from ecorun.josh.study.factors import Factor, parse_factor
from ecorun.process import dedicate_process

if TYPE_CHECKING:
    from ecorun.josh.study.sweep import Sweep

EXAMPLES = """
  ecolsp sweep oak.josh --vary site.rain=300,400,500 -o oak.csv
  ecolsp sweep oak.josh --vary "Oak.gain=0 m..1 m" --vary site.fire=0%..9% --design sobol
  ecolsp sweep oak.josh --data site.jshc=dry.jshc,wet.jshc --cells "{site}.nc"
"""

_INDICES = {
    "first": "alone",
    "total": "in all",
    "correlation": "rank correlation",
    "mu_star": "mean effect",
    "sigma": "its spread",
}
_MOST_FAULTS_SHOWN = 3


def configure(parser: ArgumentParser) -> None:
    vary = "a setting, or an attribute with no event, and its values: 1,2,5 or 0..2 or 0..2:5"
    add_study_arguments(parser, "VALUES", vary)
    add = parser.add_argument_group("the sweep").add_argument
    add(
        "--design",
        choices=("grid", "lhs", "sobol", "morris"),
        default="grid",
        help="how points are chosen (default: grid, which is every combination)",
    )
    add("--samples", type=whole(1, 10**12), metavar="N", help="the size of the design")
    add("-o", "--output", metavar="PATH", help="the table of results: .csv or .parquet")
    add(
        "--output-steps",
        type=step_set,
        metavar="STEPS",
        help="keep only these steps, such as 0,10,20-25",
    )
    add("--cells", metavar="PATH", help="also export every cell, to a path that holds {point}")
    add("--resume", action="store_true", help="finish the sweep that was stopped on its way to -o")


def execute(arguments: Namespace) -> int:
    dedicate_process()
    from ecolsp.shared.scenarios import split_scenarios
    from ecorun.josh.replicates.launch import warm_up

    with as_wrong_calls(), tidy_on_termination():
        config = config_for(os.path.abspath(arguments.file))
        arguments.data, files = split_scenarios(arguments.data, config)
        factors = [*map(parse_factor, arguments.vary), *files]
        with warm_up(with_workers(RunOptions(), arguments), trials=2 * arguments.replicates):
            return _run(arguments, factors)


def _run(arguments: Namespace, factors: list[Factor]) -> int:
    # These load NumPy, which must wait until the process is set up.
    from ecorun.josh.study.designs import Design
    from ecorun.josh.study.journal import SUFFIX
    from ecorun.josh.study.sweep import sweep

    design = Design(arguments.design, factors, arguments.samples, arguments.replicates)
    plot = checked_plot_path(arguments)
    checked, options, console = checked_josh_model(arguments, "sweep", factors)
    if checked is None:
        return Status.PROBLEMS
    options = replace(
        with_workers(options, arguments),
        output=arguments.cells,
        output_steps=arguments.output_steps,
    )
    table = arguments.output and os.path.abspath(os.path.expanduser(arguments.output))
    try:
        with console:
            done = sweep(checked, options, design, table, console, resume=arguments.resume)
    except RunError as error:
        console.warned([error.diagnostic])
        return Status.PROBLEMS
    except (KeyboardInterrupt, SystemExit):
        if table and os.path.exists(table + SUFFIX):
            kept = f"The finished points are in {shown_path(table + SUFFIX)}"
            print(f"{kept}; add `--resume` to go on.", file=sys.stderr)
        raise
    if plot:
        from ecorun.josh.study.plots import plot_sweep

        done.files += plot_sweep(done, plot)
    _report(done, arguments.format)
    return Status.PROBLEMS if done.failed else Status.FINE


def _report(done: "Sweep", format: str) -> None:
    terminal = Terminal(sys.stdout)
    if format == "json":
        print(json.dumps(done.as_json(), indent=2))
    else:
        print(*_summary(done, terminal), sep="\n", flush=True)
    write_remarks((*_faults(done), *done.remarks))
    for line in file_lines(done.files):
        print(terminal.safe(line), file=sys.stderr)


def _summary(done: "Sweep", terminal: Terminal) -> Iterator[str]:
    replicates = counted(done.last.shape[1], "replicate")
    yield f"Ran {counted(done.design.size, 'point')}, each with {replicates} and seed {done.seed}"
    if done.early_step is not None:
        yield f"These figures are for step {done.early_step}, the last of `--output-steps`."
    for index, (name, unit, percent, _) in enumerate(done.responses):
        means = [
            each for each in done.last[:, :, index].mean(axis=1).tolist() if math.isfinite(each)
        ]
        if means:
            span = f"{number(min(means), percent)} to {number(max(means), percent)} {unit}".rstrip()
            yield from ("", terminal.safe(f"{name} ends at {span}"))
        if len(indices := done.sensitivity.get(name, {})) > 1:
            keys = [key for key in _INDICES if key in next(iter(indices.values()))]
            rows = [
                [factor, *(_index(found, key, percent) for key in keys)]
                for factor, found in indices.items()
            ]
            title = "share of its variance" if "total" in keys else ""
            yield from aligned(
                [[title, *map(_INDICES.__getitem__, keys)], *rows], terminal, range(0)
            )


def _index(found: dict[str, float], key: str, percent: bool) -> str:
    """With its 95% interval, if it has one. `percent` says that the export is a percentage."""
    values = [found[each] for each in (key, f"{key}_low", f"{key}_high") if each in found]
    if key in ("first", "total"):
        value, *ends = (f"{round(each * 100)}%" for each in values)
    elif percent and key != "correlation":
        value, *ends = (f"{each * 100:.3g}%" for each in values)
    else:
        value, *ends = (f"{each:.3g}" for each in values)
    return f"{value} ({' to '.join(ends)})" if ends else value


def _faults(done: "Sweep") -> Iterator[str]:
    shown = dict(list(done.failures.items())[:_MOST_FAULTS_SHOWN])
    for point, levels in enumerate(done.design.points() if shown else ()):
        if point in shown:
            pairs = zip(done.design.factors, levels, strict=True)
            where = ", ".join(f"{factor.name}={factor.written(level)}" for factor, level in pairs)
            yield f"point {point} ({where}) failed: {shown[point].message}"
    if done.failed > len(shown):
        yield f"{done.failed:,} points failed in all; the table's column `fault` says why"
