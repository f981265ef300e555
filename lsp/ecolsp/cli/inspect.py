"""`ecolsp inspect`: says what a model or a data file holds."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from ecolang.core.memo import Memo
from ecolang.core.reader import ReadError
from ecolsp.cli.failure import CommandError, Status
from ecolsp.cli.inputs import add_input_arguments, given_inputs
from ecolsp.cli.terminal import Terminal
from ecolsp.config import config_for
from ecolsp.shared.contents import data_contents, model_contents
from ecorun.extras import MissingExtraError
from ecorun.reader import DataReader

EXAMPLES = """
  ecolsp inspect oak.josh     its simulations, settings, layers and exports
  ecolsp inspect rain.nc      its variables, with their units, extents and dates
"""

_NOT_JOSH = (".ecomod", ".eco", ".tbsl", ".jshc")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a Josh model, or a data file")
    parser.add_argument("--format", choices=("text", "json"), default="text", help="default: text")
    add_input_arguments(parser)


def execute(arguments: Namespace) -> int:
    path = os.path.abspath(arguments.file)
    if path.lower().endswith(_NOT_JOSH):
        raise CommandError(f"{arguments.file} is neither a Josh model nor data; try `ecolsp graph`")
    try:
        if path.lower().endswith(".josh"):
            options = given_inputs(arguments, config_for(path))
            contents = model_contents(path, DataReader(), options, Memo())
        else:
            contents = data_contents(path)
    except (ReadError, MissingExtraError) as error:
        raise CommandError(f"cannot read {arguments.file}: {error}") from error
    if arguments.format == "json":
        print(json.dumps(contents, indent=2))
    else:
        lines = _model_lines(contents) if "simulations" in contents else _data_lines(contents)
        print(*map(Terminal(sys.stdout).safe, lines), sep="\n")
    if contents.get("errors"):
        print(
            "The model has errors, so this may be incomplete; see `ecolsp check`.", file=sys.stderr
        )
        return Status.PROBLEMS
    return Status.FINE


def _model_lines(model: dict[str, Any]) -> Iterator[str]:
    sections = {
        "Simulations": [
            f"{each['name']}: {each['columns']:,} by {each['rows']:,} cells, "
            f"steps {each['first']} to {each['last']}"
            for each in model["simulations"]
        ],
        "Settings": [
            f"{each['name']} = {each['value']:g} {each['unit']}".rstrip()
            for each in model["settings"]
        ],
        "Layers": [
            f"{each['name']}: "
            + ", ".join(filter(None, [each["file"] or "not found", each["unit"], *each["about"]]))
            for each in model["layers"]
        ],
        "Exports": [
            f"{each['entity']}.{each['name']}: {each['type']}" for each in model["exports"]
        ],
    }
    for title, lines in sections.items():
        yield title
        yield from (f"  {line}" for line in lines or ["none"])


def _data_lines(file: dict[str, Any]) -> Iterator[str]:
    yield file["format"]
    for each in file["variables"]:
        kind = "text" if each["text"] else each["unit"] or "no unit"
        yield f"  {each['name'] or 'its values'} ({kind})"
        yield from (f"    {line}" for line in each["about"])
        yield from (f"    warning: {line}" for line in each["doubts"])
