"""Lists the commands without importing them, since some are slow to import.

A command is a module or a package in this folder whose docstring's first line has the form
"`ecolsp NAME`: what it does." It has `configure(parser)`, `execute(arguments) -> int`, and
perhaps `EXAMPLES`.
"""

import os
import re
from collections.abc import Iterator
from contextlib import suppress

_HEADLINE = re.compile(r'"""`ecolsp (?P<name>\w+)`: (?P<summary>.+?)\.?(?:""")?$')


def _headlines(folder: str) -> Iterator[tuple[str, str]]:
    for entry in sorted(os.listdir(folder)):
        name, extension = os.path.splitext(entry)
        path = os.path.join(folder, entry, *([] if extension == ".py" else ["__init__.py"]))
        with suppress(OSError), open(path, encoding="utf-8") as module:
            if (headline := _HEADLINE.match(module.readline())) and headline["name"] == name:
                yield name, headline["summary"]


COMMANDS = dict(_headlines(os.path.dirname(__file__)))
"""Each command's summary, by its name."""
