"""`ecolsp run`: checks a model, then runs it."""

import os
import sys
import time
from argparse import Namespace

from ecolang.core.reader import ReadError
from ecolsp.cli.failure import CommandError, Status
from ecolsp.cli.files import require_model
from ecolsp.cli.run.arguments import EXAMPLES, configure, run_options
from ecolsp.cli.run.console import Console
from ecolsp.cli.run.records import changes, record_of, record_to_repeat, write_record
from ecolsp.cli.run.summary import write_summary
from ecolsp.cli.signals import tidy_on_termination
from ecolsp.cli.terminal import Terminal, complain
from ecolsp.config import config_for
from ecorun.extras import MissingExtraError
from ecorun.job import RunOptions, RunResult, UsageError
from ecorun.plot import check_plot, write_plot
from ecorun.process import dedicate_process
from ecorun.reader import DataReader
from ecorun.record import Record
from ecorun.run import run
from ecorun.staging import OutputError, Staging

__all__ = ["EXAMPLES", "configure", "execute"]


def execute(arguments: Namespace) -> int:
    started = time.monotonic()
    dedicate_process()
    repeated = record_to_repeat(arguments)
    arguments.file = repeated.model if repeated else arguments.file
    language = require_model(arguments.file)
    path = os.path.abspath(arguments.file)
    config = config_for(path)
    options = run_options(arguments, config, language.name)
    options = repeated.applied_to(options) if repeated else options
    reader = DataReader(allow_network=options.allow_network)
    console = Console(config, arguments.format, quiet=arguments.quiet, seed=options.seed)
    try:
        if arguments.plot:
            check_plot(arguments.plot)
        if arguments.record:
            Staging([path]).check(arguments.record)
        with tidy_on_termination(), console:
            result = run(language, path, reader, options, console)
    except ReadError as error:
        raise CommandError(f"cannot read {arguments.file}: {error}") from error
    except (UsageError, OutputError, MissingExtraError) as error:
        raise CommandError(str(error)) from error
    console.report_rest(result)
    seconds = time.monotonic() - started
    plotted = not arguments.plot or _plot(result, os.path.abspath(arguments.plot))
    recorded = not arguments.record or _record(path, options, result, arguments.record)
    if not arguments.quiet:
        write_summary(result, seconds, sys.stderr, began=console.began)
    if repeated:
        _compare(repeated, record_of(path, options, result), quiet=arguments.quiet)
    return Status.FINE if result.ok and plotted and recorded else Status.PROBLEMS


def _record(model: str, options: RunOptions, result: RunResult, path: str) -> bool:
    """A run that failed is recorded too, since that is a run which people want to see again."""
    try:
        record = record_of(model, options, result)
        result.files += write_record(record, os.path.abspath(path), result.files)
    except OutputError as error:
        complain(str(error))
        return False
    return True


def _compare(earlier: Record, now: Record, *, quiet: bool) -> None:
    found = changes(earlier, now)
    terminal = Terminal(sys.stderr)
    for sentence in found:
        print(terminal.safe(f"warning: not as recorded: {sentence}"), file=sys.stderr)
    if not (found or quiet):
        print("Every input is as it was recorded.", file=sys.stderr)


def _plot(result: RunResult, path: str) -> bool:
    if not (result.ok or result.series):
        return False
    try:
        result.files += write_plot(result, path, [*result.sources, *result.files])
    except OutputError as error:
        complain(str(error))
        return False
    return True
