"""`ecolsp check`: finds the mistakes in models."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import TextIO

from ecolang.core.diagnostics import Diagnostic, Safety, Severity
from ecolang.fixing import Findings, fix_all
from ecolsp.cli.failure import Status
from ecolsp.cli.files import Files, add_file_arguments, named_files
from ecolsp.cli.inputs import add_input_arguments, given_inputs
from ecolsp.cli.report import FORMATS, write_report
from ecolsp.cli.summary import summarise
from ecolsp.config import Config, selectors
from ecolsp.shared.checker import Checker
from ecolsp.shared.text import counted

EXAMPLES = """
  ecolsp check                                every model in this folder and below
  ecolsp check oak.josh --fix                 mend what can safely be mended
  ecolsp check --extend-select java-engine    also show what the Java engine does otherwise
  ecolsp check --format github                annotate a pull request
"""

Check = Callable[[Mapping[str, str]], Findings]


def configure(parser: ArgumentParser) -> None:
    add_file_arguments(parser)
    parser.add_argument(
        "--format", choices=FORMATS, default="full", help="how to report (default: full)"
    )
    findings = parser.add_argument_group(
        "which findings",
        "CODES are separated by commas. Besides a code, each can be error, warning, hint or all.",
    )
    for flag, meaning in {
        "--select": "report only these",
        "--extend-select": "report these too",
        "--ignore": "do not report these",
    }.items():
        findings.add_argument(
            flag, action="extend", default=[], type=_codes, metavar="CODES", help=meaning
        )
    findings.add_argument(
        "--hints", action="store_true", help="show hints about style in full, even beside errors"
    )
    findings.add_argument(
        "--error-on-warning", action="store_true", help="exit with 1 for a warning too"
    )
    fixes = parser.add_argument_group("fixes")
    fixes.add_argument("--fix", action="store_true", help="apply the fixes that keep the meaning")
    fixes.add_argument(
        "--unsafe-fixes",
        action="store_true",
        help="with --fix or --diff, also apply guesses, such as the nearest name",
    )
    fixes.add_argument(
        "--diff", action="store_true", help="show what --fix would change, and change nothing"
    )
    add_input_arguments(parser)


def execute(arguments: Namespace) -> int:
    files = named_files(arguments)

    @cache
    def config_in(folder: str) -> Config:
        config = _with_selection(files.configs.in_folder(folder), arguments)
        return replace(config, inputs=given_inputs(arguments, config))

    def check(changed: Mapping[str, str]) -> Findings:
        return Checker(files.reader(changed), config_in).check(files.paths)

    def is_failure(found: Diagnostic) -> bool:
        if found.severity is Severity.WARNING:
            return config_in(os.path.dirname(found.span.path)).error_on_warning
        return found.severity is Severity.ERROR

    findings, mended = check({}), 0
    allowed = {Safety.SAFE, Safety.UNSAFE} if arguments.unsafe_fixes else {Safety.SAFE}
    if arguments.diff:
        has_failed = _show_diff(findings, check, allowed, files)
    else:
        if arguments.fix:
            findings, mended = _fix(findings, check, allowed, files)
        # When the fixed text takes standard output, the report makes way.
        stream = sys.stderr if arguments.fix and files.piped else sys.stdout
        held_back = _report(findings, arguments, stream)
        if arguments.format in ("full", "concise") and files.paths:
            summarise(findings, files.paths, mended=mended, held_back=held_back)
        has_failed = any(map(is_failure, findings.diagnostics))
    if files.failed:
        return Status.WRONG_CALL
    return Status.PROBLEMS if has_failed else Status.FINE


def _codes(text: str) -> frozenset[str]:
    try:
        return selectors(text.replace(",", " ").lower().split())
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from error


def _with_selection(config: Config, arguments: Namespace) -> Config:
    """`--select` starts afresh. The other flags add to the settings, and beat them."""
    if arguments.select:
        config = replace(config, select=frozenset(arguments.select), ignore=frozenset())
    return replace(
        config,
        select=config.select.union(arguments.extend_select),
        ignore=config.ignore.difference(arguments.extend_select).union(arguments.ignore),
        error_on_warning=config.error_on_warning or arguments.error_on_warning,
    )


def _fix(
    before: Findings, check: Check, allowed: set[Safety], files: Files
) -> tuple[Findings, int]:
    """What is left, and how many fixes were saved."""
    fixed = fix_all(before, check, allowed, set(files.paths))
    texts = {path: piped.text for path, piped in files.piped.items()} | fixed.texts
    saved = {
        path: text
        for path, text in texts.items()
        if files.save(path, (before.sources[path].text if path in fixed.texts else text), text)
    }
    remaining = fixed.remaining if saved == texts else check(saved)
    return remaining, sum(fixed.fixes[path] for path in saved)


def _show_diff(before: Findings, check: Check, allowed: set[Safety], files: Files) -> bool:
    """Whether anything would change."""
    from ecolsp.cli.diff import print_diff

    fixed = fix_all(before, check, allowed, set(files.paths))
    for path, text in sorted(fixed.texts.items()):
        print_diff(path, before.sources[path].text, text, files.encoding(path))
    sys.stdout.flush()
    fixes = counted(fixed.fixes.total(), "fix", "fixes")
    print(f"Would apply {fixes}." if fixed.texts else "Nothing to fix.", file=sys.stderr)
    return bool(fixed.texts)


def _report(findings: Findings, arguments: Namespace, stream: TextIO) -> bool:
    """Whether hints were held back. So as not to drown the rest, `full` gives each one line,
    and only once the errors are gone."""
    diagnostics, sources, _ = findings
    if arguments.format != "full" or arguments.hints:
        write_report(diagnostics, sources, arguments.format, stream)
        return False
    hints = [found for found in diagnostics if found.severity is Severity.HINT]
    serious = [found for found in diagnostics if found.severity is not Severity.HINT]
    write_report(serious, sources, "full", stream)
    if any(found.severity is Severity.ERROR for found in serious):
        return bool(hints)
    write_report(hints, sources, "concise", stream)
    return False
