"""`ecolsp run`: checks a model, then runs it."""

import os
import signal
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from ecolang.core.reader import ReadError
from ecolsp.cli.failure import CommandError, Status
from ecolsp.cli.files import require_model
from ecolsp.cli.run.arguments import EXAMPLES, configure, run_options
from ecolsp.cli.run.console import Console
from ecolsp.cli.run.summary import write_summary
from ecolsp.cli.terminal import complain
from ecolsp.config import config_for
from ecorun.extras import MissingExtraError
from ecorun.job import RunResult, UsageError
from ecorun.plot import check_plot, write_plot
from ecorun.process import dedicate_process
from ecorun.reader import DataReader
from ecorun.run import run
from ecorun.staging import OutputError

__all__ = ["EXAMPLES", "configure", "execute"]


def execute(arguments: Namespace) -> int:
    started = time.monotonic()
    dedicate_process()
    language = require_model(arguments.file)
    path = os.path.abspath(arguments.file)
    config = config_for(path)
    options = run_options(arguments, config, language.name)
    reader = DataReader(allow_network=options.allow_network)
    console = Console(config, arguments.format, quiet=arguments.quiet, seed=options.seed)
    try:
        if arguments.plot:
            check_plot(arguments.plot)
        with _tidy_on_termination(), console:
            result = run(language, path, reader, options, console)
    except ReadError as error:
        raise CommandError(f"cannot read {arguments.file}: {error}") from error
    except (UsageError, OutputError, MissingExtraError) as error:
        raise CommandError(str(error)) from error
    console.report_rest(result)
    seconds = time.monotonic() - started
    plotted = not arguments.plot or _plot(result, os.path.abspath(arguments.plot))
    if not arguments.quiet:
        write_summary(result, seconds, sys.stderr, began=console.began)
    return Status.FINE if result.ok and plotted else Status.PROBLEMS


def _plot(result: RunResult, path: str) -> bool:
    if not (result.ok or result.series):
        return False
    try:
        result.files += write_plot(result, path, [*result.sources, *result.files])
    except OutputError as error:
        complain(str(error))
        return False
    return True


@contextmanager
def _tidy_on_termination() -> Iterator[None]:
    """A job queue or a closed terminal ends a run by a signal. Half-written files must still go."""

    def leave(number: int, _: object) -> None:
        raise SystemExit(128 + number)

    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    handled = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in handled:
        signal.signal(number, leave)
    try:
        yield
    finally:
        for number in handled:
            signal.signal(number, signal.SIG_DFL)
