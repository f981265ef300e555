"""The rules page of the manual. `python -m ecolang.rules.manual docs/rules.md` writes it."""

import sys
from pathlib import Path

from ecolang.core.diagnostics import Code
from ecolang.rules import LANGUAGE_TITLES, rule

_INTRODUCTION = """\
# Rules

<!-- Generated from language/ecolang/rules by `python -m ecolang.rules.manual docs/rules.md`. -->

An **error** means that the run would fail, or that the language forbids it. A **warning** runs,
but is probably not what was meant. A **hint** is about style. `ecolsp explain CODE` prints a
section of this page, and [the command line](cli.md#choosing-findings) says how to turn a rule off.

| Code | Severity | Examples in | Finds |
|---|---|---|---|"""


def page() -> str:
    rules = [rule(code) for code in Code]
    rows = [
        f"| [`{entry.code}`](#{entry.code}) | {entry.severity_text} | "
        f"{', '.join(LANGUAGE_TITLES[example.language] for example in entry.examples)} | "
        f"{entry.summary} |"
        for entry in rules
    ]
    sections = [f"\n## {entry.code}\n\n{entry.markdown}" for entry in rules]
    return "\n".join([_INTRODUCTION, *rows, *sections, ""])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), encoding="utf-8", newline="\n")
