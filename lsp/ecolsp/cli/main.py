"""Picks the command. Each lives in its own module, imported only when it is the one asked for.

A command's module has `configure(parser)` and `execute(arguments) -> int`.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

COMMANDS = {
    "check": "find the mistakes in models",
    "run": "check a model, then run it",
    "format": "lay models out in the standard way",
    "explain": "explain a kind of mistake, with examples",
    "graph": "draw a model's states and dependencies",
    "new": "write a starter model",
    "serve": "start the language server, for an editor",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="ecolsp")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = import_module(f"ecolsp.cli.{name}")
            module.configure(command)
            command.set_defaults(execute=module.execute)
    arguments = parser.parse_args(words)
    status: int = arguments.execute(arguments)
    return status
