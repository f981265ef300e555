"""`ecolsp explain`: explains a kind of mistake, with examples."""

import re
import sys
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from ecolang.core.diagnostics import Code
from ecolang.core.suggest import nearest
from ecolang.rules import LANGUAGE_TITLES, Rule, rule
from ecolsp.cli.failure import CommandError, Status
from ecolsp.cli.report.concise import COLOURS
from ecolsp.cli.terminal import Colour, Terminal

EXAMPLES = """
  ecolsp explain                  list every code
  ecolsp explain unit-mismatch    what it means, and how to mend it
"""

_WIDTH = 88


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "code", nargs="?", metavar="CODE", help="the word in brackets, as in error[unit-mismatch]"
    )
    parser.add_argument(
        "--language", choices=list(LANGUAGE_TITLES), help="show only this language's examples"
    )


def execute(arguments: Namespace) -> int:
    terminal = Terminal(sys.stdout)
    if arguments.code is None:
        lines = _listing(terminal)
    else:
        lines = _explanation(rule(_code(arguments.code)), arguments.language, terminal)
    print("\n".join(lines))
    return Status.FINE


def _code(word: str) -> Code:
    """Takes a code however it was copied, even as `error[unit-mismatch]:`."""
    name = re.sub(r"^\w*\[|\]:?$", "", word.strip().lower()).replace("_", "-")
    known = [code.value for code in Code]
    if name in known:
        return Code(name)
    near = nearest(name, known) or next((code for code in known if name and name in code), None)
    advice = f"did you mean `{near}`?" if near else "`ecolsp explain` lists them"
    raise CommandError(f"there is no code `{word}`; {advice}")


def _listing(terminal: Terminal) -> Iterator[str]:
    code_width = max(map(len, Code))
    for entry in map(rule, Code):
        severity = entry.severities[0]
        painted = terminal.paint(severity.ljust(len("warning")), COLOURS[severity])
        yield f"{entry.code:<{code_width}}  {painted}  {entry.summary}"
    yield "\n`ecolsp explain CODE` says more about one."


def _explanation(entry: Rule, language: str | None, terminal: Terminal) -> Iterator[str]:
    title = terminal.paint(entry.code, COLOURS[entry.severities[0]])
    yield f"{title} ({entry.severity_text})"
    columns = min(terminal.columns or _WIDTH, _WIDTH)
    for paragraph in (entry.summary, *entry.explanation.split("\n\n")):
        yield "\n" + textwrap.fill(paragraph, columns, break_on_hyphens=False)
    chosen = [example for example in entry.examples if example.language == language]
    for name, wrong, right, files in chosen or entry.examples:
        blocks = [(f"With this in {file}:", Colour.BOLD, text) for file, text in files.items()]
        blocks.append((f"Wrong, in {LANGUAGE_TITLES[name]}:", Colour.RED, wrong))
        blocks.append(("Right:", Colour.GREEN, right))
        for caption, colour, text in blocks:
            yield f"\n{terminal.paint(caption, colour)}\n\n{textwrap.indent(text.rstrip(), '    ')}"
