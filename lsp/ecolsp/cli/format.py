"""`ecolsp format`: lays models out in the standard way."""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from enum import Enum

from ecolang.core.diagnostics import Code
from ecolang.core.language import Language, Options
from ecolang.core.memo import Memo
from ecolang.core.reader import ReadError
from ecolang.core.source import Source
from ecolsp.cli.diff import print_diff
from ecolsp.cli.failure import Status
from ecolsp.cli.files import Files, add_file_arguments, named_files
from ecolsp.cli.report import write_report
from ecolsp.cli.terminal import Terminal
from ecolsp.shared.inputs import require_language
from ecolsp.shared.text import counted, shown_path

EXAMPLES = """
  ecolsp format                   every model in this folder and below
  ecolsp format oak.josh --diff   show what would change
  ecolsp format --check           for CI: exit with 1 if anything would change
"""


class _Outcome(Enum):
    CHANGED = "reformatted"
    SAME = "already formatted"
    BROKEN = "left alone because of syntax errors"
    FAILED = "could not be read or written"


def configure(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument(
        "--check", action="store_true", help="list the files that would change, and change none"
    )
    parser.add_argument(
        "--diff", action="store_true", help="show what would change, and change nothing"
    )


def execute(arguments: Namespace) -> int:
    files = named_files(arguments)
    is_dry = arguments.check or arguments.diff
    outcomes = Counter(_format(path, files, arguments) for path in files.paths)
    if not (is_dry or files.paths):  # Excluded text goes back down the pipe as it came.
        for path, piped in files.piped.items():
            files.save(path, piped.text, piped.text)
    sys.stdout.flush()
    if outcomes and not files.piped:
        words = {_Outcome.CHANGED: "would be reformatted"} if is_dry else {}
        tally = (
            f"{counted(outcomes[outcome], 'file')} {words.get(outcome, outcome.value)}"
            for outcome in _Outcome
            if outcomes[outcome]
        )
        print(f"{', '.join(tally)}.", file=sys.stderr)
    if files.failed:
        return Status.WRONG_CALL
    has_failed = outcomes[_Outcome.BROKEN] or (is_dry and outcomes[_Outcome.CHANGED])
    return Status.PROBLEMS if has_failed else Status.FINE


def _format(path: str, files: Files, arguments: Namespace) -> _Outcome:
    language = require_language(path)
    try:
        old = files.reader().text(path)
    except ReadError as error:
        files.fail(f"cannot read {shown_path(path)}: {error}")
        return _Outcome.FAILED
    formatted = language.format(Source(path, old))
    new = old if formatted is None else formatted
    if arguments.diff:
        print_diff(path, old, new, files.encoding(path))
    elif arguments.check:
        if new != old:
            print(f"Would reformat {Terminal(sys.stdout).safe(shown_path(path))}")
    # Even broken text goes back down a pipe, or an editor that filters through us would lose it.
    elif not files.save(path, old, new):
        return _Outcome.FAILED
    if formatted is None:
        _show_first_syntax_error(language, path, old, files)
        return _Outcome.BROKEN
    return _Outcome.SAME if new == old else _Outcome.CHANGED


def _show_first_syntax_error(language: Language, path: str, text: str, files: Files) -> None:
    analysis = language.analyze(path, files.reader({path: text}), Options(), Memo())
    causes = [
        found
        for found in analysis.diagnostics
        if found.span.path == path and found.code in (Code.SYNTAX, Code.TOO_LARGE)
    ]
    write_report(causes[:1], analysis.sources, "concise", sys.stderr)
