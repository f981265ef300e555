"""Checks a program and hands it to its language's interpreter.

An interpreter is a module with `execute(analysis, reader, options, observer, result)`. It fills
the result, and raises RunError or UsageError to end early. Its package may have a context manager
`warm_up(options)`, which is entered before the check.
"""

from contextlib import nullcontext
from importlib import import_module
from importlib.util import find_spec

from ecolang.core.language import Language
from ecolang.core.memo import Memo
from ecolang.core.reader import Reader
from ecorun.checking import check_for_run
from ecorun.job import Observer, RunError, RunOptions, RunResult, UsageError
from ecorun.record import source_files


def run(
    language: Language,
    path: str,
    reader: Reader,
    options: RunOptions,
    observer: Observer,
    memo: Memo | None = None,
) -> RunResult:
    """Raises ReadError if `path` cannot be read, and UsageError if the options do not suit it."""
    name = f"ecorun.{language.name}"
    package = import_module(name) if find_spec(name) else None  # Settings files have none.
    with getattr(package, "warm_up", nullcontext)(options):
        return _check_and_run(language, path, reader, options, observer, memo or Memo())


def _check_and_run(
    language: Language,
    path: str,
    reader: Reader,
    options: RunOptions,
    observer: Observer,
    memo: Memo,
) -> RunResult:
    analysis = check_for_run(language, path, reader, options, memo).analysis
    result = RunResult(list(analysis.diagnostics), analysis.sources)
    result.inputs += source_files(analysis.sources)
    observer.checked(analysis.diagnostics, analysis.sources)
    if not result.ok:
        return result
    if analysis.program is None:
        raise UsageError("this file holds nothing to run")
    interpreter = import_module(f"ecorun.{language.name}.execute")
    try:
        interpreter.execute(analysis, reader, options, observer, result)
    except RunError as error:
        result.diagnostics.append(error.diagnostic)
    return result
