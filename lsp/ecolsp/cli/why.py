"""`ecolsp why`: explains one value of a run, back to where it came from."""

import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace

from ecolsp.cli.argument_types import whole
from ecolsp.cli.failure import CommandError, Status
from ecolsp.cli.questioning import add_model_arguments, checked_josh_model
from ecolsp.cli.terminal import complain
from ecorun.job import UsageError
from ecorun.process import dedicate_process

EXAMPLES = """
  ecolsp why oak.josh water --step 37 --cell 4,2 --seed 1    one cell's value
  ecolsp why oak.josh water --first "water < 0 m" --seed 1   where it first goes wrong
  ecolsp why oak.josh Oak.height --agent 12 --seed 1         one agent, with its life story
"""


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the model")
    add("name", metavar="NAME", help="a patch's attribute, export.name or Species.attribute")
    add("--step", type=int, metavar="N", help="the step, at its end (default: the last)")
    add("--cell", type=_cell, metavar="COLUMN,ROW", help="the cell, counted from 0,0")
    add("--agent", type=whole(0, 2**62), metavar="ID", help="the agent, by its id")
    add("--first", metavar="CONDITION", help="take the first step, cell and agent where it holds")
    add("--depth", type=whole(0, 100), default=3, metavar="N", help="how far back (default: 3)")
    add("--format", choices=("text", "json"), default="text", help="how the answer is written")
    add("--simulation", metavar="NAME", help="which to run (default: the only one, else Main)")
    add("--replicate", type=whole(0, 10**9), default=0, metavar="N", help="which one (default: 0)")
    add_model_arguments(parser)


def execute(arguments: Namespace) -> int:
    dedicate_process()
    # These load NumPy, which must wait until the process is set up.
    from ecolsp.cli.report.explanation import write_explanation
    from ecorun.josh.why.question import NoAnswerError, Question, answer

    checked, options, console = checked_josh_model(arguments, "why")
    if checked is None:
        return Status.PROBLEMS
    question = Question(*(getattr(arguments, field) for field in Question._fields))
    try:
        with console:
            options = replace(options, first_replicate=arguments.replicate)
            found = answer(checked, options, question, console.progress)
    except UsageError as error:
        raise CommandError(str(error)) from error
    except NoAnswerError as error:
        complain(str(error))
        return Status.PROBLEMS
    if arguments.format == "json":
        print(json.dumps(found.as_json(), indent=2))
    else:
        write_explanation(found, sys.stdout)
    return Status.FINE


def _cell(text: str) -> tuple[int, int]:
    try:
        column, row = map(int, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"`{text}` should be a column and a row, such as 4,2") from None
    return column, row
