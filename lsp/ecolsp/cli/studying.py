"""What `sweep` and `fit` share: their options, and how their failures are told."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ecolsp.cli.argument_types import MOST_REPLICATES, whole
from ecolsp.cli.failure import CommandError
from ecolsp.cli.questioning import add_model_arguments
from ecolsp.cli.terminal import Terminal
from ecorun.extras import MissingExtraError
from ecorun.job import RunOptions, UsageError
from ecorun.plot import check_plot, is_animated
from ecorun.staging import OutputError


def add_study_arguments(parser: ArgumentParser, values: str, vary_help: str) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the model")
    add(
        "simulation",
        metavar="SIMULATION",
        nargs="?",
        help="which to run (default: the only one, else Main)",
    )
    add("--vary", action="append", default=[], metavar=f"NAME={values}", help=vary_help)
    add("--plot", metavar="PATH", help="draw the results in a .png, .svg or .pdf file")
    add("--format", choices=("text", "json"), default="text", help="how the summary is written")
    add_model_arguments(parser)
    add = parser.add_argument_group("replicates").add_argument
    many = whole(1, MOST_REPLICATES)
    add("--replicates", type=many, default=1, metavar="N", help="runs of each point (default: 1)")
    add(
        "-j",
        "--jobs",
        type=many,
        metavar="N",
        help="how many run at once (default: one for each core)",
    )
    add("--scheduler", metavar="ADDRESS", help="run them on this Dask cluster")


def with_workers(options: RunOptions, arguments: Namespace) -> RunOptions:
    return replace(
        options, replicates=arguments.replicates, jobs=arguments.jobs, scheduler=arguments.scheduler
    )


def checked_plot_path(arguments: Namespace) -> str | None:
    path: str | None = arguments.plot
    if path is None:
        return None
    if is_animated(path):
        raise OutputError(path, "the name of this plot must end in .png, .svg or .pdf")
    check_plot(path)
    return os.path.abspath(path)


@contextmanager
def as_wrong_calls() -> Iterator[None]:
    try:
        yield
    except (UsageError, OutputError, MissingExtraError) as error:
        raise CommandError(str(error)) from error


def write_remarks(remarks: Iterable[str]) -> None:
    for remark in remarks:
        print(Terminal(sys.stderr).safe(f"warning: {remark}"), file=sys.stderr)
