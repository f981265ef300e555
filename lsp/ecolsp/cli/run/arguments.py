"""The options of `ecolsp run`."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from ecolsp.cli.argument_types import (
    GREATEST_SEED,
    MOST_REPLICATES,
    replicate_list,
    seconds,
    step_set,
    whole,
)
from ecolsp.cli.failure import CommandError
from ecolsp.cli.inputs import add_input_arguments, given_inputs
from ecolsp.config import Config
from ecolsp.shared.inputs import names_given
from ecorun.job import GREATEST_REPLICATE, RunOptions, UsageError
from ecorun.plot import is_animated

EXAMPLES = """
  ecolsp run oak.josh                                  show a summary
  ecolsp run oak.josh --replicates 20 -o oak.parquet   save twenty replicates
  ecolsp run oak.josh Drought --plot oak.png           draw one of its simulations
  ecolsp run pond.ecomod --trace states.csv            record each change of state
"""


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help="the model")
    add(
        "simulation",
        metavar="SIMULATION",
        nargs="?",
        help="which to run (default: the only one, else Main)",
    )
    add(
        "--seed",
        type=whole(0, GREATEST_SEED),
        metavar="N",
        help="repeats a run exactly (default: the model's randSeed, else a new one)",
    )
    add("--keep-going", action="store_true", help="report each failed assertion once, and run on")
    add("--timeout", type=seconds, metavar="SECONDS", help="stop a run that takes longer")
    add_input_arguments(parser)
    add("--allow-network", action="store_true", help="download data from https:// locations")

    add = parser.add_argument_group("results").add_argument
    add(
        "-o",
        "--output",
        metavar="PATH",
        help="where the patches' exports go, in place of the model's own target: .csv, .parquet, "
        ".nc, .tif or .jshd; it may hold {replicate}, {step} and {variable}",
    )
    add(
        "--output-steps",
        type=step_set,
        metavar="STEPS",
        help="write only these steps, such as 0,10,20-25",
    )
    add(
        "--custom-tag",
        type=_tag,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="fills {NAME} in the paths of exports",
    )
    add("--plot", metavar="PATH", help="draw the results in a .png, .svg, .pdf or animated .gif")
    add("--trace", metavar="PATH", help="record states (EcoMod) or turns (TBSL) in a .csv file")
    add(
        "--record",
        metavar="PATH",
        help="note the seed, the options and every input in a .json file",
    )
    add("--repeat", metavar="PATH", help="run again what --record noted, and name what has changed")
    add("--profile", action="store_true", help="list the time that each handler takes")
    add("--format", choices=("full", "concise"), default="full", help="how mistakes are shown")
    add("-q", "--quiet", action="store_true", help="show no progress and no summary")

    group = parser.add_argument_group("replicates")
    add = group.add_argument
    add(
        "--replicates",
        type=whole(1, MOST_REPLICATES),
        default=1,
        metavar="N",
        help="how many times to run the simulation (default: 1)",
    )
    first = group.add_mutually_exclusive_group().add_argument
    first(
        "--replicate-start",
        type=whole(0, GREATEST_REPLICATE),
        metavar="N",
        help="the number of the first replicate, so that several jobs can share them out",
    )
    first(
        "--replicate-index",
        type=whole(0, GREATEST_REPLICATE),
        metavar="N",
        help="run only this one replicate",
    )
    first(
        "--replicate-indices",
        type=replicate_list,
        metavar="LIST",
        help="run only these replicates, such as 3,7,10-12",
    )
    add(
        "-j",
        "--jobs",
        type=whole(1, MOST_REPLICATES),
        metavar="N",
        help="how many run at once (default: one for each core)",
    )
    add("--scheduler", metavar="ADDRESS", help="run them on this Dask cluster")


def run_options(arguments: Namespace, config: Config, language: str) -> RunOptions:
    """Raises CommandError."""
    inputs = given_inputs(arguments, config)
    if arguments.quiet and arguments.profile:
        raise CommandError("`--quiet` would hide what `--profile` finds; leave one out")
    index = arguments.replicate_index
    if index is not None and arguments.replicates != 1:
        raise CommandError(
            "`--replicate-index` runs one replicate; for several, use `--replicate-start`"
        )
    options = RunOptions(
        simulation=arguments.simulation,
        seed=arguments.seed,
        replicates=arguments.replicates,
        first_replicate=(arguments.replicate_start or 0) if index is None else index,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        data=inputs.data,
        data_meant=names_given(arguments.data),
        data_folders=inputs.data_folders,
        settings=inputs.settings,
        tags=dict(arguments.custom_tag),
        output=arguments.output and os.path.expanduser(arguments.output),
        output_steps=arguments.output_steps,
        trace=arguments.trace and os.path.abspath(os.path.expanduser(arguments.trace)),
        keep_going=arguments.keep_going,
        allow_network=arguments.allow_network,
        profile=arguments.profile,
        timeout=arguments.timeout,
        # Josh always gathers what a still plot needs. The rest is gathered only when asked.
        detailed=bool(arguments.plot) and (language != "josh" or is_animated(arguments.plot)),
    )
    try:
        indices = arguments.replicate_indices
        return options.only_replicates(indices) if indices else options
    except UsageError as error:
        raise CommandError(f"`--replicate-indices`: {error}") from error


def _tag(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise ArgumentTypeError(f"`{text}` should be a name and a value, such as site=north")
    if name in ("replicate", "step", "variable", "timestamp"):
        raise ArgumentTypeError(f"`{{{name}}}` is filled in by the run itself")
    return name, value
